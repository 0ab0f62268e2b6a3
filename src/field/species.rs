//! The kinds of plant in a layer.

use std::ops::RangeInclusive;

use super::Color;
use super::head::Head;
use crate::base::{Check, Result};
use crate::plants::PlantMesh;
use crate::source::Channel;

/// A value that is uniform in `mean ± spread`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
pub struct Spread {
    /// The middle.
    pub mean: f32,
    /// How far a value may be from it.
    pub spread: f32,
}

impl Spread {
    /// `mean ± spread`.
    pub const fn new(mean: f32, spread: f32) -> Self {
        Self { mean, spread }
    }

    pub(crate) fn ends(self) -> [f32; 2] {
        [self.mean - self.spread, self.mean + self.spread]
    }

    fn validate(self, key: &str, means: RangeInclusive<f32>) -> Result<()> {
        let widest = *means.end();
        self.mean.within(key, means)?;
        self.spread.within("spread", 0.0..=widest).map_err(|error| error.under(key))
    }
}

impl From<f32> for Spread {
    fn from(mean: f32) -> Self {
        Self::new(mean, 0.0)
    }
}

/// One kind of plant in a layer. `min_` values hold where the mask is faintest, `max_` where it is full.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Species {
    /// Its name, unique in the layer.
    pub name: String,
    /// The mask channel that it follows. By default, red, green, blue and alpha in the species' order.
    pub channel: Option<Channel>,
    /// Its weight against the other species.
    pub probability: f32,
    /// Length in metres.
    pub min_height: Spread,
    /// Length in metres.
    pub max_height: Spread,
    /// Lean in degrees.
    pub min_bend: Spread,
    /// Lean in degrees.
    pub max_bend: Spread,
    /// Width as a share of height. A mesh has its own, and [`Self::stretch`].
    pub aspect: Spread,
    /// How far the root is moved along the ground's normal, in metres.
    pub offset: Spread,
    /// Facing, in degrees about Y from +Z.
    pub rotation: Spread,
    /// The colour at the root. On an atlas, or a mesh with colours of its own, it is a tint.
    pub base_color: Option<Color>,
    /// The colour at the tip. On an atlas, or a mesh with colours of its own, it is a tint.
    pub tip_color: Option<Color>,
    /// From 0, limp, to 1, unmoved by wind.
    pub stiffness: f32,
    /// What each blade carries on its tip.
    pub head: Option<Head>,
    /// What each plant is in a [`Shape::Mesh`](super::Shape::Mesh) layer. Only a form's can be serialised.
    #[cfg_attr(feature = "serde", serde(with = "super::stored::mesh"))]
    pub mesh: Option<PlantMesh>,
    /// Multiplies the width of its mesh.
    pub stretch: Spread,
    /// Makes a mesh a stone: nothing moves or marks it, and it is no fuel.
    pub inert: bool,
}

impl Species {
    /// Plain green grass with this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            channel: None,
            probability: 1.0,
            min_height: Spread::new(0.3, 0.1),
            max_height: Spread::new(0.6, 0.15),
            min_bend: Spread::new(10.0, 10.0),
            max_bend: Spread::new(25.0, 15.0),
            aspect: Spread::new(0.05, 0.01),
            offset: Spread::new(0.0, 0.0),
            rotation: Spread::new(0.0, 180.0),
            base_color: None,
            tip_color: None,
            stiffness: 0.3,
            head: None,
            mesh: None,
            stretch: Spread::new(1.0, 0.0),
            inert: false,
        }
    }

    /// Makes height the same wherever the species grows.
    pub fn set_height(&mut self, height: impl Into<Spread>) {
        self.max_height = height.into();
        self.min_height = self.max_height;
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.probability.within("probability", 0.0..=1e6)?;
        self.min_height.validate("min_height", 0.0..=500.0)?;
        self.max_height.validate("max_height", 0.0..=500.0)?;
        self.min_bend.validate("min_bend", -180.0..=180.0)?;
        self.max_bend.validate("max_bend", -180.0..=180.0)?;
        self.aspect.validate("aspect", 0.0..=100.0)?;
        self.stretch.validate("stretch", 0.0..=100.0)?;
        self.offset.validate("offset", -500.0..=500.0)?;
        self.rotation.validate("rotation", -720.0..=720.0)?;
        self.base_color.map_or(Ok(()), |color| color.validate("base_color"))?;
        self.tip_color.map_or(Ok(()), |color| color.validate("tip_color"))?;
        if let Some(head) = self.head {
            head.size.within("head.size", 0.0..=10.0)?;
            head.color.validate("head.color")?;
        }
        self.stiffness.within("stiffness", 0.0..=1.0)
    }
}

impl Default for Species {
    fn default() -> Self {
        Self::new("grass")
    }
}
