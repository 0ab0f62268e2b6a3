//! The Rust side of the structs in `shaders/plant/layer.wgsl`, and how they are filled.

use bytemuck::Zeroable;
use glam::{UVec2, UVec4, Vec2, Vec3, Vec3Swizzles};

use super::gpu::wgsl_struct;
use super::head::{HeadBearing, head_code};
use super::mesh_uniform::{MeshSpecies, MeshUniform};
use super::scene::{CanopyParams, wrap};
use super::simplification::Simplification;
use crate::snapshot::LayerSnapshot;
use crate::{DrawList, Layer, Shape, Species, SpeciesCoding};

/// A plant's *give* is the radians that a wind of strength 1 bends it by, before it resists. This is with no stiffness.
pub(super) const MOST_GIVE: f32 = 1.4;
/// A fade of no length is drawn as one of this many metres.
const SHORTEST_FADE: f32 = 1e-3;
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
        _padding: f32,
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
        _padding: [f32; 2],
    }
}

impl SpeciesUniform {
    fn new(layer: &Layer, species: &Species, coding: &SpeciesCoding, mean_color: Vec3) -> Self {
        let [base_color, tip_color] = layer.colors_of(species);
        let bearing = species.head.map_or_else(HeadBearing::default, |head| HeadBearing::of(head.shape));
        Self {
            height: coding.height.into(),
            bend: coding.bend.map(f32::to_radians).into(),
            aspect: coding.aspect.into(),
            yaw: coding.yaw.map(f32::to_radians).into(),
            offset: coding.offset.into(),
            give: MOST_GIVE * (1.0 - species.stiffness),
            head_size: species.head.filter(|_| layer.shape != Shape::Mesh).map_or(0.0, |head| head.size),
            base_color,
            head: head_code(species.head.map(|head| head.shape)),
            tip_color,
            head_color: species.head.map_or(tip_color, |head| head.color.0),
            head_aspect: bearing.aspect,
            head_nod: bearing.nod,
            mean_color,
            ..Self::zeroed()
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
    ) -> Self {
        let view = list.view();
        let layer = shown.settings();
        let thinning = list.thinning(shown.thinning());
        let mut species = [SpeciesUniform::zeroed(); Layer::MOST_SPECIES];
        let first = only.map_or(bank * Layer::MOST_SPECIES, |only| only.index);
        for (uniform, variety) in species.iter_mut().zip(&shown.varieties()[first..]) {
            let mean_color = shown.mean_colors().nth(variety.species).unwrap_or_default();
            *uniform = SpeciesUniform::new(layer, &layer.species[variety.species], &variety.coding, mean_color);
        }
        let atlas = layer.atlas.as_ref();
        let atlas_cells = Vec2::new(layer.species.len() as f32, atlas.map_or(1.0, |atlas| atlas.rows as f32));
        Self {
            species,
            canopy_params: own.among(main),
            mesh: only.map_or(MeshUniform::zeroed(), |only| MeshUniform::new(only, layer, own, view, &simplification)),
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
            ..Self::zeroed()
        }
    }
}
