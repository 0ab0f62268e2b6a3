//! A layer: what grows, how densely, and where.

use std::sync::Arc;

use glam::DVec2;

use super::Color;
use super::atlas::Atlas;
use super::avoid::Avoid;
use super::color_map::ColorMap;
use super::growth::{Growth, SLOWEST};
use super::mask::LayerMask;
use super::paint::Paint;
use super::placing::{Along, PlacedPlant};
use super::planting::{Rows, Tufts};
use super::shape_masks::{MeshMask, OutlineMask, PathMask};
use super::species::Species;
use crate::base::Area;
use crate::plants::PlantMesh;
use crate::settings::{Kind, choices, settings};
use crate::source::{Ground, HEIGHT_LIMIT, HEIGHTS};

/// The most metres of a distance from the camera.
const FURTHEST_DRAWN: f64 = 20_000.0;
/// The most plants on a square metre.
pub(super) const MOST_DENSITY: f64 = 1e5;

/// The most metres of a least distance between roots.
const WIDEST_SPACING: f64 = 500.0;
/// The most plants on a square whose edge is that distance. With more, they would have to stand in ranks and files.
const MOST_PACKING: f64 = 0.64;

/// The metres from which a plant counts as large.
const LEAST_LARGE_HEIGHT: f32 = 1.0;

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

choices!(Shape { Blade = "blade", Cross = "cross", Card = "card", Billboard = "billboard", Mesh = "mesh" });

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

choices!(ShadowCasting { Off = "off", Near = "near", Full = "full" });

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

choices!(Orientation { Up = "up", Ground = "ground" });

settings! {
    /// A field of up to 16 species that share a shape, a density and their masks.
    #[derive(Clone, Debug)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Layer {
        /// Its name, unique in the world.
        pub name: String = "grass".into();
        /// Each plant is drawn as a solid blade, three crossed quads, one quad, a quad that faces the camera, or a
        /// mesh.
        pub shape: Shape = Shape::Blade => key(Plants).compared_apart().main();
        /// The ground that it is limited to. `None` is endless, or as large as the terrain.
        pub area: Option<Area> = None;
        /// Another seed gives the layer other roots.
        pub seed: Option<u64> = None => key(Plants).by_default("from the name").with_example("0");
        /// Roots are laid out in square cells, whose edge is this many metres.
        pub step: f64 = 16.0 => key(Plants).within(0.01..=100_000.0).with_slider(1.0..=128.0).compared_apart();
        /// Each edge of a cell is cut into this many sub-cells.
        pub subdivision: u32 = 1 => key(Plants).within(1.0..=32.0).compared_apart();
        /// This many plants grow on a square metre where the mask is full. Fractions work, down to 0.000001.
        pub density: f64 = 64.0
            => key(Plants).within(0.0..=MOST_DENSITY).checked_apart().with_slider(0.005..=1000.0).main();
        /// Nothing is drawn nearer than this many metres. It has to be less than `max_distance`.
        pub min_distance: f32 = 0.0
            => key(Streaming).within(0.0..=FURTHEST_DRAWN).checked_apart().with_slider(0.0..=200.0);
        /// Nothing is drawn further away than this many metres.
        pub max_distance: f32 = 100.0 => key(Streaming).within(0.1..=FURTHEST_DRAWN).with_slider(10.0..=2000.0).main();
        /// Plants fade out over this many metres inside `min_distance` and `max_distance`.
        pub fade: f32 = 20.0 => key(Streaming).within(0.0..=FURTHEST_DRAWN).with_slider(0.0..=500.0).main();
        /// Fewer and wider plants are drawn with distance.
        pub thinning: bool = true => key(Streaming).main();
        /// Thinning begins at this distance. At twice the distance, a quarter of the plants are drawn.
        pub full_density_distance: f32 = 12.0
            => key(Streaming).within(0.1..=FURTHEST_DRAWN).with_slider(2.0..=500.0).main();
        /// Nothing grows on ground that is steeper than this many degrees.
        pub max_slope: f32 = 90.0 => key(Plants).within(0.0..=90.0).main();
        /// Nothing grows on ground that is gentler than this many degrees.
        pub min_slope: f32 = 0.0 => key(Plants).within(0.0..=90.0);
        /// Plants go from none to all over this many degrees inside `min_slope` and `max_slope`. A limit of 0 or 90 has
        /// no fade.
        pub slope_fade: [f32; 2] = [0.0; 2] => key(Plants).within(0.0..=90.0).or_one();
        /// Plants grow only on ground between these two heights. The first may be `-inf`, and the second `inf`.
        #[cfg_attr(feature = "serde", serde(with = "super::stored::altitude"))]
        pub altitude: Option<[f32; 2]> = None => key(Plants).with_example("[-1000, 1000]");
        /// Plants go from none to all over this many metres inside each end of `altitude`.
        pub altitude_fade: [f32; 2] = [0.0; 2] => key(Plants).within(0.0..=HEIGHT_LIMIT as f64).or_one();
        /// What it is rooted in, instead of the world's ground: a roof, an island or the floor of a cave.
        #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Option::is_none"))]
        #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
        pub ground: Option<Arc<dyn Ground>> = None;
        /// Plants grow straight up, or along the ground's normal. A number leans them that share of the way from the one
        /// to the other.
        ///
        /// In code, that number is [`ground_share`](Self::ground_share).
        pub orientation: Orientation = Orientation::Up => key(Drawing).or_kind(Kind::Number).within(0.0..=1.0).main();
        /// With [`Orientation::Ground`], how far plants lean to the ground's normal, from 0 to 1.
        pub ground_share: f32 = 1.0;
        /// The layer grows on the terrain. If it does not, it is a flat field at `elevation`.
        pub intersection: bool = true => key(Plants);
        /// A layer without `intersection` grows at this height.
        pub elevation: f32 = 0.0 => key(Plants).within(HEIGHTS);
        /// A field acts on the layer if the field's `mask` shares a bit with this.
        ///
        /// See [`Field`](super::Field).
        pub field_mask: u32 = 1 => key(Drawing);
        /// Neighbours share their height, facing, colour and species this much.
        pub clump: f32 = 0.0 => key(Plants).within(0.0..=1.0).main();
        /// Clumps are this many metres apart.
        pub clump_size: f32 = 1.0 => key(Plants).within(0.01..=10_000.0).with_slider(0.2..=50.0).main();
        /// Gathers its plants into tufts. With tufts or rows, their spacing takes the place of `step / subdivision`.
        pub tufts: Option<Tufts> = None;
        /// Sows its plants, or its tufts, in rows.
        pub rows: Option<Rows> = None;
        /// No two roots are nearer than this many metres. It takes the place of `step`, and limits the density to 0.64
        /// over its square.
        pub spacing: f64 = 0.0 => key(Plants).within(0.0..=WIDEST_SPACING).with_slider(0.0..=20.0).with_example("2");
        /// The other layers whose plants it keeps away from.
        pub avoid: Vec<Avoid> = Vec::new();
        /// The plants that would be rooted at these places, each `[x, z]`, do not grow. Editors list the ones that are
        /// deleted here.
        pub removed: Vec<DVec2> = Vec::new() => key(Plants).compared_apart().with_example("[[0, 0]]");
        /// Plants it along a path, in place of scattering it. Its density is then not used.
        pub along: Option<Along> = None;
        /// Plants that are placed by hand, beside the others.
        pub plants: Vec<PlacedPlant> = Vec::new();
        /// Each plant has a lasting identity, so that a game can list, fell, pick or hide it, or add another. Nothing
        /// thins such plants, brushes do not cut them, and fire only scorches them.
        ///
        /// See [`Grass::individuals`](crate::Grass::individuals).
        pub individual: bool = false => key(Plants).main();
        /// Lets a game sow, age and harvest it.
        pub growth: Option<Growth> = None;
        /// The layer takes this many seconds to recover from cuts and fire. With 0 it never does.
        pub regrow: Option<f64> = None
            => key(Nothing).within(0.0..=SLOWEST).by_default("that of `[state]`").with_example("600");
        /// Where the host draws the shadows of grass, no plants, the near ones or all of them cast. The host says how
        /// far near is.
        pub shadows: ShadowCasting = ShadowCasting::Near => key(Drawing).main();
        /// The pictures on its cards. Without one they show a built-in tuft.
        pub atlas: Option<Atlas> = None;
        /// Where it grows, and how much.
        #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Option::is_none"))]
        #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
        pub mask: Option<LayerMask> = None;
        /// The masks that follow it, each [combined](LayerMask::combine) with the result so far.
        #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Vec::is_empty"))]
        #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
        pub more_masks: Vec<LayerMask> = Vec::new();
        /// Meshes that it keeps off, or keeps to.
        #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Vec::is_empty"))]
        #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
        pub mesh_masks: Vec<MeshMask> = Vec::new();
        /// Paths that it keeps off, or keeps to.
        pub paths: Vec<PathMask> = Vec::new();
        /// Outlines that it keeps off, or keeps to.
        pub outlines: Vec<OutlineMask> = Vec::new();
        /// The layer grows only in the regions of these names.
        ///
        /// In a name `*` stands for any letters, and `!` in front leaves those regions out.
        pub regions: Vec<String> = Vec::new()
            => key(Plants).called("region").compared_apart().or_one().by_default("everywhere").with_example("\"*\"");
        /// Colours its plants by where they are rooted.
        #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Option::is_none"))]
        #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
        pub color_map: Option<ColorMap> = None;
        /// From one to [`Self::SPECIES_LIMIT`].
        pub species: Vec<Species> = vec![Species::default()];
        /// What has been painted over its masks and colours: at most one for each species.
        #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Vec::is_empty"))]
        #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
        pub paint: Vec<Paint> = Vec::new();
        /// The layer grows only where it is painted, and its masks are ignored.
        pub paint_only: bool = false => key(Plants).main();
        /// The layer keeps its settings, which are still checked, and grows nothing.
        pub hidden: bool = false => key(Plants);
    }
    impl Default;
}

impl Layer {
    /// The most [`species`](Self::species) in a layer.
    pub const SPECIES_LIMIT: usize = 16;
    /// The most species that a [`Blade`](crate::Blade) can tell apart, and so the most in one chunk. A layer with more
    /// has several [banks](crate::Chunk::bank) of chunks.
    pub const MOST_SPECIES: usize = 4;

    /// An endless lawn of one species, with this name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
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
        let tallest = self.stature();
        let plain = Self::default();
        self.full_density_distance = (tallest * THINNING_START).clamp(plain.full_density_distance, FURTHEST);
        self.max_distance = (tallest * RANGE).clamp(plain.max_distance, FURTHEST);
        self.fade = self.max_distance * FADE_SHARE;
    }

    /// The mesh that one of its species is drawn as, or that of its first variant; `None` unless its shape is
    /// [`Shape::Mesh`].
    pub fn mesh_of<'a>(&self, species: &'a Species) -> Option<&'a PlantMesh> {
        species.meshes().next().filter(|_| self.shape == Shape::Mesh)
    }

    /// The meshes of all its species and their variants, in order; none unless its shape is [`Shape::Mesh`].
    pub fn meshes(&self) -> impl Iterator<Item = &PlantMesh> + Clone {
        self.species.iter().filter(|_| self.shape == Shape::Mesh).flat_map(Species::meshes)
    }

    /// The square metres that a mesh of one of its species stands over, at its mean size; 0 for any other plant.
    pub(crate) fn footprint_of(&self, species: &Species) -> f32 {
        let width =
            self.mesh_of(species).map_or(0.0, PlantMesh::width) * species.stretch.mean * species.max_height.mean;
        width * width * std::f32::consts::FRAC_PI_4
    }

    /// The mean height of its tallest species.
    pub(crate) fn stature(&self) -> f32 {
        self.species.iter().map(|species| species.max_height.mean).fold(0.0, f32::max)
    }

    /// Whether its plants are seen one by one, as trees, shrubs and rocks are, so that one is missed if it goes.
    pub fn has_large_plants(&self) -> bool {
        self.shape != Shape::Blade && self.stature() >= LEAST_LARGE_HEIGHT
    }

    pub(crate) fn has_individual_meshes(&self) -> bool {
        self.individual && self.shape == Shape::Mesh
    }

    /// Whether one of its species is a stone.
    pub(crate) fn is_inert(&self, species: &Species) -> bool {
        species.inert && self.shape == Shape::Mesh
    }

    /// The plants that are scattered on a square metre where the masks are full.
    pub fn scattered_density(&self) -> f64 {
        if self.along.is_some() { 0.0 } else { self.density.min(MOST_PACKING / (self.spacing * self.spacing)) }
    }

    /// How far its plants lean from upright, 0, to the ground's normal, 1.
    pub fn lean_to_ground(&self) -> f32 {
        if self.orientation == Orientation::Ground { self.ground_share } else { 0.0 }
    }

    /// The way that a plant grows on ground with this normal, before its own bend.
    pub fn up_on(&self, normal: glam::Vec3) -> glam::Vec3 {
        glam::Vec3::Y.lerp(normal, self.lean_to_ground()).normalize_or(glam::Vec3::Y)
    }

    /// All its masks, in order.
    pub fn masks(&self) -> impl Iterator<Item = &LayerMask> + Clone {
        self.mask.iter().chain(&self.more_masks)
    }

    /// Adds a mask after those that it has.
    pub fn add_mask(&mut self, mask: LayerMask) {
        if self.masks().next().is_none() {
            self.mask = Some(mask);
        } else {
            self.more_masks.push(mask);
        }
    }

    /// What has been painted of one of its species, or else of [every species](Paint::EVERY_SPECIES).
    pub fn paint_of(&self, species: &Species) -> Option<&Paint> {
        self.paint_named(&species.name).or_else(|| self.paint_named(Paint::EVERY_SPECIES))
    }

    pub(crate) fn paint_named(&self, species: &str) -> Option<&Paint> {
        self.paint.iter().find(|paint| paint.species == species)
    }

    /// Whether it has a colour map or painted colours, so that its chunks have
    /// [`map_colors`](crate::Chunk::map_colors).
    pub fn has_map_colors(&self) -> bool {
        self.color_map.is_some() || self.paint.iter().any(|paint| !paint.color.is_blank())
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
}
