//! Plants that have an age: how a layer grows, and how far it has got at one place.

use crate::settings::settings;

/// The most seconds of any growth or recovery.
pub(super) const SLOWEST: f64 = 1e8;

settings! {
    /// Lets a game sow, age and harvest a layer. Its species' [`stages`](super::Species::stages) say how each age looks.
    ///
    /// An age is 0 at sowing, [`RIPE`](Self::RIPE) when ripe and [`WITHERED`](Self::WITHERED) at the end.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Growth {
        /// Plants take this many seconds from sowing, at age 0, to ripeness, at age 1. With 0 only the game ages them.
        pub seconds: f64 = 600.0 => key(Nothing).within(0.0..=SLOWEST).with_slider(1.0..=3600.0).main();
        /// The layer is bare until it is sown, and again after a harvest or a fire. Otherwise it stands from the start,
        /// and grows back after a harvest.
        pub sown: bool = false => key(Drawing).main();
        /// What a game has sown or aged goes on past ripeness, and has withered at age 2. Otherwise it stays ripe.
        pub withers: bool = true => key(Nothing).main();
        /// Where a layer that is not `sown` is left alone, its plants have this age.
        pub age: f32 = Growth::RIPE => key(Drawing).within(0.0..=Growth::WITHERED as f64).main();
    }
    impl Default;
}

impl Growth {
    /// The age at which a harvest yields the most.
    pub const RIPE: f32 = 1.0;
    /// The greatest age.
    pub const WITHERED: f32 = 2.0;
    /// A harvest yields something from the first of these ages on, and loses some from the second on.
    const FIRST_YIELD: f32 = 0.6;
    const OVERRIPE: f32 = 1.3;

    /// For a crop that is bare until it is sown, and ripe so many seconds later.
    pub fn sown(seconds: f64) -> Self {
        Self { seconds, sown: true, ..Self::default() }
    }

    /// The share of a full yield that plants of an age give. It rises from 0 at 0.6 to 1 at ripeness, and falls from
    /// 1.3 to 0 once they have withered.
    pub fn ripeness(age: f32) -> f32 {
        let rising = (age - Self::FIRST_YIELD) / (Self::RIPE - Self::FIRST_YIELD);
        let falling = (Self::WITHERED - age) / (Self::WITHERED - Self::OVERRIPE);
        rising.min(falling).clamp(0.0, 1.0)
    }

    /// The age at which what a game has sown stops.
    pub(crate) fn last_age(&self) -> f32 {
        if self.withers { Self::WITHERED } else { Self::RIPE }
    }
}

/// How far one layer's plants have grown at a place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Maturity {
    /// Nobody has sown, aged or harvested them, so they are as the world has them.
    #[default]
    Untouched,
    /// The layer has to be sown, and is not.
    Bare,
    /// They have this [age](Growth).
    Aged(f32),
    /// They have been harvested or burnt. The number is the share of their full size that the stalks had, and falls as
    /// those rot.
    Stubble(f32),
}
