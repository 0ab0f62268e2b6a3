//! A layer: what grows, how densely, and where.

use std::sync::Arc;

use super::Color;
use super::atlas::Atlas;
use super::color_map::ColorMap;
use super::mask::LayerMask;
use super::paint::Paint;
use super::planting::{Rows, Tufts};
use super::shape_masks::{MeshMask, PathMask};
use super::species::Species;
use crate::base::Area;
use crate::plants::PlantMesh;
use crate::source::Ground;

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
    /// Nothing grows on gentler ground, in degrees.
    pub min_slope: f32,
    /// The degrees inside the least and the greatest slope over which plants grow from none to all. A limit of 0 or 90
    /// has no fade.
    pub slope_fade: [f32; 2],
    /// The lowest and the highest ground that it grows on. Either may be infinite.
    #[cfg_attr(feature = "serde", serde(with = "super::stored::altitude"))]
    pub altitude: Option<[f32; 2]>,
    /// The metres inside each of those over which plants grow from none to all.
    pub altitude_fade: [f32; 2],
    /// What it is rooted in, instead of the world's ground: a roof, an island or the floor of a cave.
    #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Option::is_none"))]
    #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
    pub ground: Option<Arc<dyn Ground>>,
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
    /// The masks that follow it, each [combined](LayerMask::combine) with the result so far.
    #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Vec::is_empty"))]
    #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
    pub more_masks: Vec<LayerMask>,
    /// Meshes that it keeps off, or keeps to.
    #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Vec::is_empty"))]
    #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
    pub mesh_masks: Vec<MeshMask>,
    /// Paths that it keeps off, or keeps to.
    pub paths: Vec<PathMask>,
    /// Colours its plants by where they are rooted.
    #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Option::is_none"))]
    #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
    pub color_map: Option<ColorMap>,
    /// From one to four.
    pub species: Vec<Species>,
    /// What has been painted over its masks and colours: at most one for each species.
    #[cfg_attr(feature = "serde", serde(skip_deserializing, skip_serializing_if = "Vec::is_empty"))]
    #[cfg_attr(feature = "serde", serde(serialize_with = "super::stored::refuse_source"))]
    pub paint: Vec<Paint>,
    /// Whether it grows only where it is painted. Its masks are then ignored.
    pub paint_only: bool,
    /// A hidden layer keeps its settings, and grows nothing.
    pub hidden: bool,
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
            min_slope: 0.0,
            slope_fade: [0.0; 2],
            altitude: None,
            altitude_fade: [0.0; 2],
            ground: None,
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
            more_masks: Vec::new(),
            mesh_masks: Vec::new(),
            paths: Vec::new(),
            color_map: None,
            species: vec![Species::default()],
            paint: Vec::new(),
            paint_only: false,
            hidden: false,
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

    /// What has been painted of one of its species.
    pub fn paint_of(&self, species: &Species) -> Option<&Paint> {
        self.paint.iter().find(|paint| paint.species == species.name)
    }

    /// Whether it has a colour map or painted colours, so that its chunks have [`map_colors`](crate::Chunk::map_colors).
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

impl Default for Layer {
    fn default() -> Self {
        Self::new("grass")
    }
}
