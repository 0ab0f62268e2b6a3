//! Plants that have an age: how a layer grows, and how far it has got at one place.

use super::layer::Layer;
use super::world::SLOWEST;
use crate::base::hash;
use crate::settings::settings;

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

/// All that the state has to know of a layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LayerRules {
    /// What stands for its name in a save.
    pub(crate) key: u32,
    pub(crate) regrow: Option<f64>,
    pub(crate) growth: Option<Growth>,
}

impl LayerRules {
    pub(crate) fn of(layer: &Layer) -> Self {
        Self { key: hash::name_key(&layer.name), regrow: layer.regrow, growth: layer.growth }
    }

    pub(crate) fn is_sown(&self) -> bool {
        self.growth.is_some_and(|growth| growth.sown)
    }

    /// As [`Layer::has_own_cuts`].
    pub(crate) fn has_own_cuts(&self) -> bool {
        self.regrow.is_some() || self.is_sown()
    }
}

impl Layer {
    /// Whether it is bare until a game sows it.
    pub fn is_sown(&self) -> bool {
        self.growth.is_some_and(|growth| growth.sown)
    }

    /// Whether it keeps cuts and burns of its own, in place of those that the other layers share. It does if it has its
    /// own time to regrow, or is sown.
    pub fn has_own_cuts(&self) -> bool {
        self.regrow.is_some() || self.is_sown()
    }
}
