//! What the simulation needs to know about the world: how much grass stands where.

/// What grows on one texel before anything is done to it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stand {
    /// The height of the ground.
    pub(crate) ground: f32,
    /// The height of the grass above it; 0 on bare ground.
    pub(crate) height: f32,
    /// Plants per square metre.
    pub(crate) plants: f32,
}

/// The answer to a question about one texel.
pub(crate) enum Lookup {
    Found(Stand),
    /// The answer is a moment away. The simulation waits for it, so that timing cannot change its course.
    Coming,
    /// There may be no answer for long.
    Unavailable,
}

/// Tells fire and cuts what grows on each texel.
pub(crate) trait FuelMap {
    fn stand(&mut self, texel: [i64; 2]) -> Lookup;

    /// Says that a texel will probably be asked for soon.
    fn prefetch(&mut self, texel: [i64; 2]);
}
