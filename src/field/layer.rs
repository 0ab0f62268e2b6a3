//! A layer: what grows, how densely, and where.

use std::sync::Arc;

use super::Color;
use super::atlas::Atlas;
use super::planting::{Rows, Tufts};
use super::species::Species;
use crate::base::{Area, Check, Result, require};
use crate::plants::PlantMesh;
use crate::source::{Channel, Channels, HEIGHT_LIMIT, Mask, Mesh, Outline};

/// What is drawn for each plant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Shape {
    /// A curved, tapered blade.
    #[default]
    Blade,
    /// Three crossed textured quads.
    Cross,
    /// One textured quad.
    Card,
    /// One textured quad that faces the camera.
    Billboard,
    /// Its species' [mesh](Species::mesh).
    Mesh,
}

impl Shape {
    /// Whether it shows a picture from an [`Atlas`].
    pub fn is_textured(self) -> bool {
        match self {
            Self::Blade | Self::Mesh => false,
            Self::Cross | Self::Card | Self::Billboard => true,
        }
    }
}

/// Which of a layer's plants are drawn in a [shadow view](crate::View::casting_shadows).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum ShadowCasting {
    /// None.
    Off,
    /// Those within the distance that the view gives.
    #[default]
    Near,
    /// All that the camera sees.
    Full,
}

/// Which way plants grow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Orientation {
    /// Toward the sky.
    #[default]
    Up,
    /// Along the ground's normal.
    Ground,
}

/// A mask, and how its values become amounts of grass.
#[derive(Clone)]
#[non_exhaustive]
pub struct LayerMask {
    /// Where the values come from.
    pub source: Arc<dyn Mask>,
    /// Replaces each value `v` with `255 − v`, first of all.
    pub invert: bool,
    /// Values outside it give 0; inside they are rescaled to 0..1, or give 1 if both ends are equal.
    pub range: [f32; 2],
    /// Rescaled values below it give 0.
    pub threshold: f32,
}

impl LayerMask {
    /// Uses the source's values as they are.
    pub fn new(source: Arc<dyn Mask>) -> Self {
        Self { source, invert: false, range: [0.0, 255.0], threshold: 0.0 }
    }

    fn validate(&self) -> Result<()> {
        let [low, high] = self.range;
        low.within("range", 0.0..=255.0)?;
        high.within("range", 0.0..=255.0)?;
        require(low <= high, "range", || format!("{low} is above {high}; put the lower end first, and use invert"))?;
        self.threshold.within("threshold", 0.0..=1.0)
    }
}

impl std::fmt::Debug for LayerMask {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { invert, range, threshold, .. } = self;
        write!(f, "LayerMask {{ invert: {invert}, range: {range:?}, threshold: {threshold}, .. }}")
    }
}

/// What a [`MeshMask`] does to the ground that it covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshMaskMode {
    /// Nothing grows there. This wins over any include.
    #[default]
    Exclude,
    /// Grass grows only there, or under another include.
    Include,
}

/// A road, a floor or a flower bed: a mesh whose outline decides where a layer grows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshMask {
    /// The ground that it covers.
    pub outline: Arc<Outline>,
    /// What it does there.
    pub mode: MeshMaskMode,
}

impl MeshMask {
    /// Indexes the mesh, which is in world coordinates. Clones share the index.
    pub fn new(mesh: &Mesh, mode: MeshMaskMode) -> Self {
        Self { outline: Arc::new(Outline::new(mesh)), mode }
    }
}

/// A field of up to four species that share a shape, a density and their masks.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Layer {
    /// Its name, unique in the world.
    pub name: String,
    /// What is drawn for each plant.
    pub shape: Shape,
    /// The ground that it is limited to. `None` is endless, or as large as the terrain.
    pub area: Option<Area>,
    /// Its seed. By default it is derived from the name.
    pub seed: Option<u64>,
    /// The edge of a cell, in metres.
    pub step: f64,
    /// The sub-cells along a cell's edge, from 1 to 32.
    pub subdivision: u32,
    /// Plants per square metre where the mask is full.
    pub density: f64,
    /// Nothing is drawn nearer.
    pub min_distance: f32,
    /// Nothing is drawn further away.
    pub max_distance: f32,
    /// The length of the fade inside each end.
    pub fade: f32,
    /// Draws fewer, wider blades with distance.
    pub thinning: bool,
    /// The distance at which thinning begins.
    pub full_density_distance: f32,
    /// Nothing grows on steeper ground, in degrees.
    pub max_slope: f32,
    /// Which way plants grow.
    pub orientation: Orientation,
    /// Whether it grows on the terrain. If not, it is a flat field at `elevation`.
    pub intersection: bool,
    /// The height of a field without `intersection`.
    pub elevation: f32,
    /// [`Field`](super::Field)s act on it when their mask shares a bit with this.
    pub field_mask: u32,
    /// How much neighbours share height, facing, colour and species, from 0 to 1.
    pub clump: f32,
    /// The distance between clumps, in metres.
    pub clump_size: f32,
    /// Gathers its plants into tufts. With tufts or rows, their spacing takes the place of `step / subdivision`.
    pub tufts: Option<Tufts>,
    /// Sows its plants, or its tufts, in rows.
    pub rows: Option<Rows>,
    /// Which of its plants cast shadows.
    pub shadows: ShadowCasting,
    /// The pictures on its cards. Without one they show a built-in tuft.
    pub atlas: Option<Atlas>,
    /// Where it grows, and how much.
    #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Option::is_none"))]
    #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
    pub mask: Option<LayerMask>,
    /// Meshes that it keeps off, or keeps to.
    #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Vec::is_empty"))]
    #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
    pub mesh_masks: Vec<MeshMask>,
    /// From one to four.
    pub species: Vec<Species>,
}

impl Layer {
    /// The most [`species`](Self::species) in a layer.
    pub const MOST_SPECIES: usize = 4;

    /// An endless lawn of one species, with this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            shape: Shape::Blade,
            area: None,
            seed: None,
            step: 16.0,
            subdivision: 1,
            density: 64.0,
            min_distance: 0.0,
            max_distance: 100.0,
            fade: 20.0,
            thinning: true,
            full_density_distance: 12.0,
            max_slope: 90.0,
            orientation: Orientation::Up,
            intersection: true,
            elevation: 0.0,
            field_mask: 1,
            clump: 0.0,
            clump_size: 1.0,
            tufts: None,
            rows: None,
            shadows: ShadowCasting::Near,
            atlas: None,
            mask: None,
            mesh_masks: Vec::new(),
            species: vec![Species::default()],
        }
    }

    /// An endless layer of meshes, with so many on a square metre. The larger they are, the further they are drawn.
    pub fn of_meshes(name: impl Into<String>, density: f64, species: Vec<Species>) -> Self {
        let mut layer = Self { shape: Shape::Mesh, density, species, ..Self::new(name) };
        layer.fit_distances_to_meshes();
        layer
    }

    /// Thinning is to begin only where the tallest species is a few pixels high.
    pub(crate) fn fit_distances_to_meshes(&mut self) {
        /// For each metre of height: where thinning begins, and where the range ends.
        const THINNING_START: f32 = 80.0;
        const RANGE: f32 = 250.0;
        const FURTHEST: f32 = 2000.0;
        const FADE_SHARE: f32 = 0.2;
        let tallest = self.species.iter().map(|species| species.max_height.mean).fold(0.0, f32::max);
        let plain = Self::default();
        self.full_density_distance = (tallest * THINNING_START).clamp(plain.full_density_distance, FURTHEST);
        self.max_distance = (tallest * RANGE).clamp(plain.max_distance, FURTHEST);
        self.fade = self.max_distance * FADE_SHARE;
    }

    /// The mesh that one of its species is drawn as; `None` unless its shape is [`Shape::Mesh`].
    pub fn mesh_of<'a>(&self, species: &'a Species) -> Option<&'a PlantMesh> {
        species.mesh.as_ref().filter(|_| self.shape == Shape::Mesh)
    }

    /// The square metres that a mesh of one of its species stands over, at its mean size; 0 for any other plant.
    pub(crate) fn footprint_of(&self, species: &Species) -> f32 {
        let width =
            self.mesh_of(species).map_or(0.0, PlantMesh::width) * species.stretch.mean * species.max_height.mean;
        width * width * std::f32::consts::FRAC_PI_4
    }

    /// Whether one of its species is a stone.
    pub(crate) fn is_inert(&self, species: &Species) -> bool {
        species.inert && self.shape == Shape::Mesh
    }

    /// The channel that species `index` reads in a mask with these channels.
    pub(crate) fn channel_of(&self, index: usize, channels: Channels) -> Channel {
        match (self.species[index].channel, channels) {
            (Some(Channel::A), Channels::GreyAlpha) => Channel::A,
            (_, Channels::Grey | Channels::GreyAlpha) => Channel::R,
            (named, _) => named.unwrap_or(Channel::ALL[index]),
        }
    }

    /// The linear colours at the root and at the tip of one of its species, with the defaults filled in: green, or
    /// white where they tint an atlas or a mesh's own colours.
    pub fn colors_of(&self, species: &Species) -> [glam::Vec3; 2] {
        const GREEN: [u32; 2] = [0x2c521d, 0x86a743];
        const WHITE: [u32; 2] = [0xffffff; 2];
        let has_atlas = self.shape.is_textured() && self.atlas.is_some();
        let is_tint = has_atlas || self.mesh_of(species).is_some_and(PlantMesh::is_colored);
        let [base, tip] = if is_tint { WHITE } else { GREEN }.map(Color::hex);
        [species.base_color.unwrap_or(base).0, species.tip_color.unwrap_or(tip).0]
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.area.map_or(Ok(()), |area| area.validate("size"))?;
        self.step.within("step", 0.01..=100_000.0)?;
        self.subdivision.within("subdivision", 1..=32)?;
        require(self.density == 0.0 || (1e-6..=1e5).contains(&self.density), "density", || {
            format!("{} is out of range; use 0, or from 0.000001 to 100000 plants per square metre", self.density)
        })?;
        self.max_distance.within("max_distance", 0.1..=20_000.0)?;
        require((0.0..self.max_distance).contains(&self.min_distance), "min_distance", || {
            format!(
                "{} leaves nothing to draw; use 0 or more, below max_distance ({})",
                self.min_distance, self.max_distance
            )
        })?;
        // Chunks cannot grow without limit, so this bounds how many of them a view holds.
        let furthest = 200_000.0 / self.density.sqrt();
        require(f64::from(self.max_distance) <= furthest, "max_distance", || {
            format!("{} is too far for density {}; use at most {furthest:.0}", self.max_distance, self.density)
        })?;
        self.fade.within("fade", 0.0..=20_000.0)?;
        self.full_density_distance.within("full_density_distance", 0.1..=20_000.0)?;
        self.max_slope.within("max_slope", 0.0..=90.0)?;
        self.elevation.within("elevation", -HEIGHT_LIMIT..=HEIGHT_LIMIT)?;
        self.clump.within("clump", 0.0..=1.0)?;
        self.clump_size.within("clump_size", 0.01..=10_000.0)?;
        self.rows.map_or(Ok(()), |rows| rows.validate(self.density)).map_err(|error| error.under("rows"))?;
        self.tufts
            .map_or(Ok(()), |tufts| tufts.validate(self.density, self.rows))
            .map_err(|error| error.under("tufts"))?;
        self.atlas.as_ref().map_or(Ok(()), Atlas::validate).map_err(|error| error.under("atlas"))?;
        self.mask.as_ref().map_or(Ok(()), LayerMask::validate).map_err(|error| error.under("mask"))?;
        require((1..=Self::MOST_SPECIES).contains(&self.species.len()), "species", || {
            let (most, given) = (Self::MOST_SPECIES, self.species.len());
            format!("a layer holds from 1 to {most} species, not {given}; put others in a second layer")
        })?;
        for index in 0..self.species.len() {
            self.validate_species(index).map_err(|error| error.under(&format!("species[{index}]")))?;
        }
        Ok(())
    }

    fn validate_species(&self, index: usize) -> Result<()> {
        let species = &self.species[index];
        species.validate()?;
        require(self.shape != Shape::Mesh || species.mesh.is_some(), "mesh", || {
            format!(
                "species \"{}\" has no mesh; add mesh = \"plant.glb\", or a form such as form = \"fern\"",
                species.name
            )
        })?;
        require(self.species[..index].iter().all(|other| other.name != species.name), "name", || {
            format!("two species are called \"{}\"; give each its own name", species.name)
        })?;
        let Some(channels) = self.mask.as_ref().map(|mask| mask.source.channels()) else { return Ok(()) };
        let channel = species.channel.unwrap_or(self.channel_of(index, channels));
        require(channels.position(channel).is_some(), "channel", || {
            format!(
                "species \"{}\" reads channel a, but the mask has no alpha; name r, g or b, or add one",
                species.name
            )
        })
    }
}

impl Default for Layer {
    fn default() -> Self {
        Self::new("grass")
    }
}
