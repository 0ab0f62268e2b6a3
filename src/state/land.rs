/// What grows on one texel before anything is done to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stand {
    pub(crate) ground: f32,
    /// 0 on bare ground.
    pub(crate) height: f32,
    /// Per square metre.
    pub(crate) plants: f32,
}

pub(crate) enum Lookup {
    Found(Stand),
    /// The answer is a moment away. The simulation waits for it, so that timing cannot change its course.
    Coming,
    /// There may be no answer for long.
    Unavailable,
}

/// How the simulation learns what grows where.
pub(crate) trait Land {
    fn stand(&mut self, texel: [i64; 2]) -> Lookup;

    /// Says that a texel will probably be asked for soon.
    fn expect(&mut self, texel: [i64; 2]);
}
