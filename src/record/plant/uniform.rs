//! The Rust side of the structs in `shaders/plant/layer.wgsl`, and how they are filled.

use bytemuck::Zeroable;
use glam::{UVec2, UVec4, Vec2, Vec3, Vec3Swizzles};

use super::gpu::wgsl_struct;
use super::head::{HeadBearing, head_code};
use super::mesh_uniform::{MeshSpecies, MeshUniform};
use super::resident::{LOOK_ROWS, Living, turned_colors};
use super::scene::{CanopyParams, wrap};
use super::simplification::Simplification;
use crate::plants::PlantMesh;
use crate::snapshot::LayerSnapshot;
use crate::{Appearance, DrawList, Layer, Maturity, Shape, Species, SpeciesCoding};

/// A plant's *give* is the radians that a wind of strength 1 bends it by, before it resists. This is with no stiffness.
pub(super) const MOST_GIVE: f32 = 1.4;
/// A fade of no length is drawn as one of this many metres.
const SHORTEST_FADE: f32 = 1e-3;
/// Keeps a share that is divided by from being 0.
const LEAST_HEIGHT_SHARE: f32 = 1e-6;
/// What a layer has for its first look, if its plants are all as their uniforms say.
const NO_LOOKS: i32 = -1;
/// The built-in tufts are cut out at this alpha.
const TUFT_ALPHA_TEST: f32 = 0.5;

/// A shape's number in the shaders.
pub(super) const fn shape_code(shape: Shape) -> u32 {
    shape as u32
}

wgsl_struct! {
    struct SpeciesUniform as Species {
        height: Vec2,
        bend: Vec2,
        aspect: Vec2,
        yaw: Vec2,
        offset: Vec2,
        give: f32,
        head_size: f32,
        base_color: Vec3,
        head: u32,
        tip_color: Vec3,
        head_aspect: f32,
        head_color: Vec3,
        head_nod: f32,
        mean_color: Vec3,
        map_share: f32,
    }
}

wgsl_struct! {
    pub(crate) struct LayerUniform as Layer {
        species: [SpeciesUniform; Layer::MOST_SPECIES],
        canopy_params: CanopyParams,
        mesh: MeshUniform,
        pub(crate) first_groups: UVec4,
        pub(crate) posed_origin: Vec3,
        pub(crate) column_bits: u32,
        range: Vec2,
        detail_distances: Vec2,
        eye_cell: Vec2,
        cells_per_metre: f32,
        unit: f32,
        atlas_cell: Vec2,
        alpha_test: f32,
        alpha_boost: f32,
        inverse_fade: f32,
        full_density_distance: f32,
        sqrt_density: f32,
        most_widening: f32,
        follows_ground: f32,
        shape: u32,
        merging_fineness: f32,
        merging_leaf_area: f32,
        pub(crate) lit_size: UVec2,
        pub(crate) first_lit: u32,
        pub(crate) ranges_slot: u32,
        first_column: f32,
        is_individual: u32,
        first_window: i32,
        first_look: i32,
    }
}

impl SpeciesUniform {
    fn new(
        layer: &Layer,
        species: &Species,
        coding: &SpeciesCoding,
        mean_color: Vec3,
        appearance: &Appearance,
    ) -> Self {
        // A mesh's own uniform has its size, and what its own colours turn to.
        let mesh = layer.mesh_of(species);
        let [base_color, tip_color] = match mesh.is_some_and(PlantMesh::is_colored) {
            true => layer.colors_of(species),
            false => turned_colors(layer, species, mean_color, appearance),
        };
        let [height, width] =
            if mesh.is_some() { [1.0; 2] } else { [appearance.height, layer.width_share(appearance)] };
        let bearing = species.head.map_or_else(HeadBearing::default, |head| HeadBearing::of(head.shape));
        Self {
            height: Vec2::from(coding.height) * height,
            bend: coding.bend.map(f32::to_radians).into(),
            aspect: Vec2::from(coding.aspect) * (width / height.max(LEAST_HEIGHT_SHARE)),
            yaw: coding.yaw.map(f32::to_radians).into(),
            offset: coding.offset.into(),
            give: MOST_GIVE * (1.0 - species.stiffness),
            head_size: species
                .head
                .filter(|_| layer.shape != Shape::Mesh)
                .map_or(0.0, |head| head.size * appearance.heads),
            base_color,
            head: head_code(species.head.map(|head| head.shape)),
            tip_color,
            head_color: species.head.map_or(tip_color, |head| appearance.color_of_head(head.color.0)),
            head_aspect: bearing.aspect,
            head_nod: bearing.nod,
            mean_color,
            map_share: 1.0 - appearance.color.w,
        }
    }
}

/// What time has done to one layer.
#[derive(Clone, Copy)]
pub(crate) struct LayerLife {
    season: Option<f32>,
    first_window: u32,
    /// If its plants differ in age, the first row of their looks.
    first_row: Option<u32>,
}

impl LayerLife {
    /// For the layer of this index.
    pub(crate) fn new(living: &Living, layer: usize, season: Option<f32>) -> Self {
        Self { season, first_window: living.first_window(layer), first_row: living.looks.first_row(layer) }
    }

    /// The part of a species' appearance that its uniforms hold. The looks have the rest.
    fn in_uniforms(&self, layer: &Layer, species: &Species) -> Appearance {
        let cycle = layer.life_cycle(species);
        match self.first_row {
            None => cycle.appearance(if layer.is_sown() { Maturity::Bare } else { Maturity::Untouched }, self.season),
            Some(_) if layer.shape == Shape::Mesh => cycle.by_season(self.season),
            Some(_) => Appearance::PLAIN,
        }
    }
}

impl LayerUniform {
    /// For one bank of a layer. With `only`, that species takes the place of the first. The canopies are its own, and the main layer's. Where
    /// its work and its posed plants are is left to be filled in.
    pub(crate) fn new(
        shown: &LayerSnapshot,
        bank: usize,
        only: Option<MeshSpecies<'_>>,
        list: &DrawList,
        [own, main]: [&CanopyParams; 2],
        simplification: Simplification,
        life: LayerLife,
    ) -> Self {
        let view = list.view();
        let layer = shown.settings();
        let thinning = list.thinning(shown.thinning());
        let mut species = [SpeciesUniform::zeroed(); Layer::MOST_SPECIES];
        let first = only.map_or(bank * Layer::MOST_SPECIES, |only| only.index);
        for (uniform, variety) in species.iter_mut().zip(&shown.varieties()[first..]) {
            let mean_color = shown.mean_colors().nth(variety.species).unwrap_or_default();
            let settings = &layer.species[variety.species];
            *uniform =
                SpeciesUniform::new(layer, settings, &variety.coding, mean_color, &life.in_uniforms(layer, settings));
        }
        let first_species = only.map_or(first, |only| only.variety.species);
        let mesh_of = |only| {
            let mut mesh = MeshUniform::new(only, layer, own, view, &simplification);
            let appearance = life.in_uniforms(layer, &layer.species[first_species]);
            mesh.set_appearance(&only.mesh.source, species[0].mean_color, &appearance);
            mesh
        };
        let atlas = layer.atlas.as_ref();
        let atlas_cells = Vec2::new(layer.species.len() as f32, atlas.map_or(1.0, |atlas| atlas.rows as f32));
        Self {
            species,
            canopy_params: own.among(main),
            mesh: only.map_or(MeshUniform::zeroed(), mesh_of),
            range: thinning.range().into(),
            detail_distances: simplification.detail_distances,
            merging_fineness: simplification.fineness,
            merging_leaf_area: simplification.leaf_area,
            eye_cell: wrap::noise(view.eye().xz() / layer.step),
            cells_per_metre: layer.step.recip() as f32,
            unit: shown.unit() as f32,
            atlas_cell: atlas_cells.recip(),
            first_column: first as f32,
            is_individual: layer.individual.into(),
            alpha_test: atlas.map_or(TUFT_ALPHA_TEST, |atlas| atlas.alpha_test),
            alpha_boost: atlas.map_or(1.0, |atlas| atlas.alpha_boost),
            inverse_fade: thinning.fade().max(SHORTEST_FADE).recip(),
            full_density_distance: thinning.full_density_distance(),
            sqrt_density: thinning.sqrt_density(),
            most_widening: thinning.most_widening(),
            follows_ground: layer.lean_to_ground(),
            shape: shape_code(layer.shape),
            first_window: life.first_window as i32,
            first_look: life.first_row.map_or(NO_LOOKS, |row| (row + first_species as u32 * LOOK_ROWS) as i32),
            ..Self::zeroed()
        }
    }
}
