//! Plants that are not scattered: those along a path, and those that are placed by hand.

use glam::DVec2;

use super::species::Species;
use crate::base::{Error, Result, is_in_world, require};
use crate::settings::{Settings, settings};

/// The most metres between plants along a path, and from it.
const FURTHEST: f64 = 10_000.0;

settings! {
    /// Plants a layer at even steps along a path, in place of scattering it: an avenue, a hedge or a fence.
    #[derive(Clone, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Along {
        /// Plants line every path and outline of this name, in the world, its regions or the layer.
        pub path: String = String::new() => key(Plants).required().with_example("\"road\"").main();
        /// Plants are this many metres apart along the line, from its first point on.
        pub every: f64 = 10.0 => key(Plants).within(0.01..=FURTHEST).with_slider(0.2..=50.0).main();
        /// There is a file of plants at each of these metres to the right of the line, or to its left if negative.
        pub offsets: Vec<f64> = vec![0.0] => key(Plants).within(-FURTHEST..=FURTHEST).or_one().with_example("[-4, 4]").main();
        /// Each plant strays from its place by up to this many metres, along and across the line.
        pub jitter: f64 = 0.0 => key(Plants).within(0.0..=FURTHEST).with_slider(0.0..=3.0).main();
    }
    impl Default;
}

impl Along {
    /// The most plants in one layer, since all their places are held in memory.
    pub const MOST_PLANTS: usize = 1_000_000;

    /// One file of plants on the line of this name, so many metres apart.
    pub fn new(path: impl Into<String>, every: f64) -> Self {
        Self { path: path.into(), every, ..Self::default() }
    }

    /// `lines` are those that it names.
    pub(super) fn validate(&self, lines: &[Vec<DVec2>]) -> Result<()> {
        self.check_ranges()?;
        require(!self.offsets.is_empty(), "offsets", || "the list is empty; give [0] for plants on the line".into())?;
        let length: f64 = lines.iter().flat_map(|line| line.array_windows()).map(|&[from, to]| from.distance(to)).sum();
        let plants = (length / self.every + lines.len() as f64) * self.offsets.len() as f64;
        require(plants <= Self::MOST_PLANTS as f64, "every", || {
            format!(
                "that makes {plants:.0} plants, of at most {}; raise it, or scatter them on a path that includes",
                Self::MOST_PLANTS
            )
        })
    }
}

settings! {
    /// One plant at a chosen place. It grows whatever its layer's masks, shapes and rules say, if there is ground.
    #[derive(Clone, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct PlacedPlant {
        /// The plant is of the species with this name.
        pub species: Option<String> = None => key(Plants).by_default("the layer's first").with_example("\"grass\"");
        /// Its root is at this X and Z.
        pub at: DVec2 = DVec2::ZERO => key(Plants).required().main();
        /// It is this many metres high.
        pub height: Option<f32> = None
            => key(Plants).within(0.001..=500.0).with_slider(0.1..=30.0).by_default("by chance").with_example("2");
        /// It faces this many degrees about Y from +Z. Its species' `rotation` has to allow that.
        pub rotation: Option<f32> = None
            => key(Plants).within(-720.0..=720.0).with_slider(-180.0..=180.0).by_default("by chance").with_example("0");
        /// It is this one of its species' variants, counted from 0.
        pub variant: Option<u32> = None => key(Plants).by_default("by chance").with_example("0");
    }
    impl Default;
}

impl PlacedPlant {
    /// One of this species, whose size and facing are left to chance.
    pub fn new(species: impl Into<String>, at: impl Into<DVec2>) -> Self {
        Self { species: Some(species.into()), at: at.into(), ..Self::default() }
    }

    /// The index of its species among a layer's.
    pub(crate) fn species_among(&self, all: &[Species]) -> Option<usize> {
        self.species.as_ref().map_or(Some(0), |name| all.iter().position(|species| species.name == *name))
    }

    /// Returns the index of its species among a layer's.
    pub(crate) fn validate(&self, all: &[Species]) -> Result<usize> {
        self.check_ranges()?;
        require(is_in_world(self.at.extend(0.0)), "at", || {
            format!("{} is not in the world; give finite numbers", self.at)
        })?;
        let index = self.species_among(all).ok_or_else(|| {
            let known = super::names::listed(all.iter().map(|species| &species.name));
            Error::invalid("species", format!("the layer has no such species; name one of {known}"))
        })?;
        let species = &all[index];
        let variants = species.variants.len().max(1);
        require(self.variant.is_none_or(|variant| (variant as usize) < variants), "variant", || {
            format!("species \"{}\" has {variants}, counted from 0", species.name)
        })?;
        require(self.rotation.is_none_or(|degrees| species.facing_like(degrees).is_some()), "rotation", || {
            let [least, most] = species.rotation.ends();
            format!("species \"{}\" only faces from {least} to {most}; widen the spread of its rotation", species.name)
        })?;
        Ok(index)
    }
}
