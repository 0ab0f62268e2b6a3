//! What one plant shows at each height, in one posture.

const SLICES: usize = 24;

/// What marks have made of a plant, each from 0 to 1.
#[derive(Clone, Copy)]
pub(crate) struct Posture {
    /// The share of its length that is left.
    pub(crate) kept: f32,
    pub(crate) pressed: f32,
}

impl Posture {
    pub(super) const WHOLE: Self = Self { kept: 1.0, pressed: 0.0 };
}

/// What one plant shows in one level slice, for each unit of the slice's thickness.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slice {
    /// The area of its leaves from the side, and from above.
    pub(crate) side: f32,
    pub(crate) plan: f32,
    /// That of its head, in square metres.
    pub(crate) head: f32,
}

impl Slice {
    #[inline]
    pub(super) fn lerp(self, other: Self, share: f32) -> Self {
        let mix = |one: f32, other: f32| one + (other - one) * share;
        Self { side: mix(self.side, other.side), plan: mix(self.plan, other.plan), head: mix(self.head, other.head) }
    }
}

/// Areas that lie between two heights.
pub(super) type Piece = ([f32; 2], Slice);

pub(super) struct Profile {
    /// Nothing is higher.
    pub(super) top: f32,
    slices_per_unit: f32,
    slices: [Slice; SLICES],
}

impl Profile {
    /// Spreads each piece evenly between its heights.
    pub(super) fn new(pieces: &[Piece]) -> Self {
        const LEAST_SPAN: f32 = 1e-3;
        let top = pieces.iter().flat_map(|(ends, _)| *ends).fold(0.0, f32::max) + LEAST_SPAN;
        let thickness = top / SLICES as f32;
        let mut slices = [Slice::default(); SLICES];
        for &([one, other], areas) in pieces {
            let low = one.min(other).max(0.0);
            let high = one.max(other).max(low + LEAST_SPAN);
            let reached = slices.iter_mut().enumerate().take((high / thickness) as usize + 1);
            for (index, slice) in reached.skip((low / thickness) as usize) {
                let overlap = high.min((index + 1) as f32 * thickness) - low.max(index as f32 * thickness);
                let share = overlap.max(0.0) / (high - low) / thickness;
                slice.side += areas.side * share;
                slice.plan += areas.plan * share;
                slice.head += areas.head * share;
            }
        }
        Self { top, slices_per_unit: thickness.recip(), slices }
    }

    /// The slice at a height. Above the plants it is empty.
    #[inline]
    pub(super) fn at(&self, height: f32) -> Slice {
        self.slices.get((height * self.slices_per_unit) as u32 as usize).copied().unwrap_or_default()
    }
}
