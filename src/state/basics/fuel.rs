//! What the simulation needs to know about the world: how much grass stands where.

use crate::base::page::PAGE_TEXELS;
use crate::field::LayerRules;
use crate::scatter::Scatter;

/// What grows on one texel before anything is done to it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Vegetation {
    /// The height of the ground.
    pub(crate) ground: f32,
    /// The height of the grass above it; 0 on bare ground.
    pub(crate) height: f32,
    /// Plants per square metre.
    pub(crate) plants: f32,
}

/// One species on one texel, before anything is done to it.
#[derive(Clone, Copy)]
pub(crate) struct Growing<'a> {
    pub(crate) scatter: &'a Scatter,
    /// Its layer's index, and its own in that.
    pub(crate) layer: usize,
    pub(crate) species: usize,
    /// On a square metre.
    pub(crate) plants: f32,
    pub(crate) height: f32,
}

/// The answer to a question about one texel.
pub(crate) enum Lookup<T = Vegetation> {
    Found(T),
    /// The answer is a moment away. The simulation waits for it, so that timing cannot change the result.
    Coming,
    /// There may be no answer for long.
    Unavailable,
}

impl<T> Lookup<T> {
    #[inline]
    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Lookup<U> {
        match self {
            Self::Found(found) => Lookup::Found(change(found)),
            Self::Coming => Lookup::Coming,
            Self::Unavailable => Lookup::Unavailable,
        }
    }
}

/// Tells fire and cuts what grows on each texel.
pub(crate) trait FuelMap {
    fn vegetation(&mut self, texel: [i64; 2]) -> Lookup;

    /// Whether anything grows on a texel. This is quicker than [`Self::vegetation`].
    fn has_fuel(&mut self, texel: [i64; 2]) -> Lookup<bool>;

    /// A bit for each texel of a page that is known to have fuel. The others have to be asked about.
    fn known_fuel(&mut self, square: [i64; 2]) -> [u32; PAGE_TEXELS];

    /// Visits each species on a texel, with those that have yet to be sown, and without individuals.
    fn species(&mut self, texel: [i64; 2], visit: impl FnMut(Growing<'_>)) -> Lookup<()>;

    /// The layers that [have cuts of their own](crate::Layer::has_own_cuts).
    fn layers_with_own_cuts(&self) -> &[LayerRules];

    /// Says that a texel will probably be asked for soon.
    fn prefetch(&mut self, texel: [i64; 2]);

    /// Prefetches the four corners of the square that reaches this many texels from a texel.
    fn prefetch_around(&mut self, [x, z]: [i64; 2], reach: i64) {
        for [side_x, side_z] in [[1, 1], [-1, 1], [-1, -1], [1, -1]] {
            self.prefetch([x + side_x * reach, z + side_z * reach]);
        }
    }
}

/// The fuel as it was at the tick that the simulation has reached, which may be before some edits.
pub(crate) trait PastFuel: FuelMap {
    /// Applies the oldest edit that is waiting. The simulation calls it once for each `State::await_fuel_change`.
    fn pass_change(&mut self);
}
