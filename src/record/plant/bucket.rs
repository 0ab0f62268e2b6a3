//! The kinds of geometry that a layer is drawn with.

/// The plants of a layer that share one draw call: those at one detail level, or the heads. A mesh has no head, and
/// fills the buckets in order of distance.
///
/// Its number indexes the arrays and vectors that have a value for each, in Rust and in WGSL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Bucket {
    Finest,
    Middle,
    Coarsest,
    Heads,
}

impl Bucket {
    pub(crate) const COUNT: usize = 4;
    /// In the order that they are drawn.
    pub(crate) const ALL: [Self; Self::COUNT] = [Self::Finest, Self::Middle, Self::Coarsest, Self::Heads];

    /// As [`Thinning::detail_level`](crate::Thinning::detail_level) counts. Heads are drawn at every level.
    pub(crate) fn detail_level(self) -> Option<u8> {
        (self != Self::Heads).then_some(self as u8)
    }
}
