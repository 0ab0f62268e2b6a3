//! The kinds of plant in a layer.

use super::Color;
use super::growth::Growth;
use super::head::Head;
use super::phase::Phase;
use super::year::Year;
use crate::base::{Check, Result, as_f32};
use crate::plants::PlantMesh;
use crate::settings::{Key, Kind, Setting, Settings, Value, settings};
use crate::source::Channel;

const VARIANT_SCALES: std::ops::RangeInclusive<f32> = 1e-3..=100.0;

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
}

impl Setting for Spread {
    const KIND: Kind = Kind::Spread;

    fn to_value(&self) -> Option<Value> {
        Some(Value::table([("mean", self.mean.into()), ("spread", self.spread.into())]))
    }

    fn from_value(value: Value) -> Option<Self> {
        let part = |name| f32::from_value(value.get(name)?.clone());
        Some(Self::new(part("mean")?, part("spread")?))
    }

    fn check(&self, key: &Key) -> Result<()> {
        let Some(means) = key.checked_range().map(as_f32) else { return Ok(()) };
        let widest = *means.end();
        self.mean.within(key.name(), means)?;
        self.spread.within("spread", 0.0..=widest).map_err(|error| error.under(key.name()))
    }
}

impl From<f32> for Spread {
    fn from(mean: f32) -> Self {
        Self::new(mean, 0.0)
    }
}

/// One of the meshes that a species' plants are shared evenly among.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variant {
    /// Its mesh.
    pub mesh: PlantMesh,
    /// Multiplies the species' heights, so that a low variant stays lower than a tall one.
    pub scale: f32,
}

impl Variant {
    /// One that is as high as its species.
    pub fn new(mesh: PlantMesh) -> Self {
        Self { mesh, scale: 1.0 }
    }
}

settings! {
    /// One kind of plant in a layer. `min_` values hold where the mask is faintest, `max_` where it is full.
    #[derive(Clone, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Species {
        /// Its name, unique in the layer.
        pub name: String = "grass".into();
        /// The species follows this channel of the layer's masks.
        ///
        /// By default, the species of a layer take red, green, blue and alpha in their order. Any more take red.
        pub channel: Option<Channel> = None
            => key(Plants).by_default("r, g, b and a, in the species' order, and then r").main();
        /// This is its weight against the other species.
        pub probability: f32 = 1.0 => key(Plants).within(0.0..=1e6).with_slider(0.0..=2.0).main();
        /// Plants are this many metres long where the mask is faintest.
        pub min_height: Spread = Spread::new(0.3, 0.1) => key(Plants).within(0.0..=500.0).with_slider(0.0..=3.0).main();
        /// Plants are this many metres long where the mask is full. With `"file"`, a mesh is as high as it was modelled.
        pub max_height: Spread = Spread::new(0.6, 0.15)
            => key(Plants).within(0.0..=500.0).with_slider(0.0..=3.0).or_word(Species::AS_MODELLED).main();
        /// Plants lean this many degrees toward their facing where the mask is faintest.
        pub min_bend: Spread = Spread::new(10.0, 10.0)
            => key(Plants).within(-180.0..=180.0).with_slider(0.0..=180.0).main();
        /// Plants lean this many degrees where the mask is full. A lean is drawn up to about 90 degrees.
        pub max_bend: Spread = Spread::new(25.0, 15.0)
            => key(Plants).within(-180.0..=180.0).with_slider(0.0..=180.0).main();
        /// A plant's width is this share of its height. A mesh has its own width, and uses `stretch` instead.
        pub aspect: Spread = Spread::new(0.05, 0.01)
            => key(Plants).within(0.0..=100.0).with_slider(0.0..=0.3).compared_apart().main();
        /// The root is moved this many metres along the ground's normal.
        pub offset: Spread = Spread::new(0.0, 0.0) => key(Plants).within(-500.0..=500.0).with_slider(0.0..=1.0).main();
        /// Plants face this many degrees about Y from +Z.
        pub rotation: Spread = Spread::new(0.0, 180.0)
            => key(Plants).within(-720.0..=720.0).with_slider(0.0..=360.0).main();
        /// Plants have this colour at the root. On an atlas, or a mesh with colours of its own, it is a tint.
        pub base_color: Option<Color> = None
            => key(Drawing).by_default("`\"#2c521d\"`, or white as a tint").with_example("\"#2c521d\"").main();
        /// Plants have this colour at the tip. On an atlas, or a mesh with colours of its own, it is a tint.
        pub tip_color: Option<Color> = None
            => key(Drawing).by_default("`\"#86a743\"`, or white as a tint").with_example("\"#86a743\"").main();
        /// At 0 a plant is limp, and at 1 the wind does not move it.
        pub stiffness: f32 = 0.3 => key(Drawing).within(0.0..=1.0).main();
        /// What each blade carries on its tip.
        pub head: Option<Head> = None;
        /// What each plant is in a [`Shape::Mesh`](super::Shape::Mesh) layer. Only a form's can be serialised.
        #[cfg_attr(feature = "serde", serde(with = "super::stored::mesh"))]
        pub mesh: Option<PlantMesh> = None;
        /// If there are any, they take the place of [`mesh`](Self::mesh). The first gives the species' look from afar.
        #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Vec::is_empty"))]
        #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_variants"))]
        pub variants: Vec<Variant> = Vec::new();
        /// The width of a mesh is multiplied by this.
        pub stretch: Spread = Spread::new(1.0, 0.0)
            => key(Plants).within(0.0..=100.0).with_slider(0.0..=3.0).compared_apart().main();
        /// A mesh is like a stone: wind, interactors and marks leave it alone, and it is no fuel.
        pub inert: bool = false => key(Drawing).main();
        /// The seasons change its leaves as they do those of this kind of plant.
        pub year: Option<Year> = None
            => key(Drawing).by_default("`\"grass\"`; a form's own; `\"evergreen\"` for a mesh from a file").main();
        /// Its heads or its blossom show between these two seasons. If the second is the earlier, they last over the new
        /// year.
        pub bloom: Option<[f32; 2]> = None
            => key(Drawing).within(0.0..=1.0).by_default("by the head or the form").with_example("[0.1, 0.5]");
        /// A year of its own, in place of [`year`](Self::year).
        pub seasons: Vec<Phase> = Vec::new();
        /// How it looks at each [age](Growth). With none, it is green until it ripens to its own colours.
        pub stages: Vec<Phase> = Vec::new();
    }
    impl Default;
}

impl Species {
    /// The `max_height` of a mesh that keeps its own size.
    pub(crate) const AS_MODELLED: &str = "file";
    /// The keys that a mesh has no use for, and those that only a mesh has.
    #[cfg(feature = "presets")]
    pub(crate) const NOT_FOR_MESHES: [&str; 2] = ["aspect", "head"];
    #[cfg(feature = "presets")]
    pub(crate) const ONLY_FOR_MESHES: [&str; 2] = ["stretch", "inert"];

    /// Plain green grass with this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Makes height the same wherever the species grows.
    pub fn set_height(&mut self, height: impl Into<Spread>) {
        self.max_height = height.into();
        self.min_height = self.max_height;
    }

    /// The mesh of each variant, or else its one mesh if it has any.
    pub fn meshes(&self) -> impl Iterator<Item = &PlantMesh> + Clone {
        let only = self.mesh.iter().filter(|_| self.variants.is_empty());
        self.variants.iter().map(|variant| &variant.mesh).chain(only)
    }

    /// The angle in the range of its `rotation` that faces as this one does.
    pub(crate) fn facing_like(&self, degrees: f32) -> Option<f32> {
        /// Allows for an angle that was rounded when it was written.
        const SLACK: f32 = 0.5;
        let [least, most] = self.rotation.ends();
        let like = least + (degrees - least + SLACK).rem_euclid(360.0) - SLACK;
        (like <= most + SLACK).then_some(like.clamp(least, most))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.check_ranges()?;
        Phase::validate_all(&self.seasons, "season", 1.0)?;
        Phase::validate_all(&self.stages, "stage", Growth::WITHERED)?;
        self.variants.len().within("variants", 0..=u16::MAX.into())?;
        self.variants.iter().try_for_each(|variant| variant.scale.within("variants", VARIANT_SCALES))?;
        self.head.map_or(Ok(()), |head| head.check_ranges()).map_err(|error| error.under("head"))
    }
}
