//! The Rust side of the struct in `shaders/plant/mesh.wgsl`, and how it is filled.

use std::f32::consts::PI;

use bytemuck::Zeroable;
use glam::{UVec4, Vec3, Vec4};

use super::bucket::Bucket;
use super::features::LayerFeatures;
use super::gpu::wgsl_struct;
use super::lod_kind::LodKind;
use super::resident::{ResidentMesh, has_root_states};
use super::scene::CanopyParams;
use super::simplification::Simplification;
use crate::plants::PlantMesh;
use crate::{Appearance, Layer, Species, Variety, View};

/// A level fades in over this share of the distance at which it takes over.
pub(crate) const LEVEL_FADE: f32 = 0.08;
/// Each plant's distances are longer or shorter by up to this share, so that they do not all change at once.
pub(crate) const LEVEL_SCATTER: f32 = 0.1;
/// How far an impostor's quad is moved toward the viewer, in hull space, so that the ground does not cut its near side
/// off. A light's is moved less, or the plant would be in its own shadow.
const CAMERA_LIFT: f32 = 0.7;
const LIGHT_LIFT: f32 = 0.1;
/// The greatest optical depth of the leaves from the hull's middle to its edge, and their share that faces a ray.
const MOST_THICKNESS: f32 = 1.2;
const FACING_SHARE: f32 = 0.5;
/// The most that a season multiplies a channel of a mesh's own colours by.
const MOST_LEAF_TINT: f32 = 10.0;
/// Keeps a colour that is divided by from being 0.
const DARKEST: f32 = 1e-4;
/// The start of a bucket that is not used.
const NEVER: f32 = 1e20;

/// One species of a layer of meshes, or one variant of it.
#[derive(Clone, Copy)]
pub(crate) struct MeshSpecies<'a> {
    /// Its place among the layer's varieties.
    pub(crate) index: usize,
    pub(crate) variety: Variety,
    pub(crate) mesh: &'a ResidentMesh,
}

impl MeshSpecies<'_> {
    pub(crate) fn lod_kinds(self) -> [Option<LodKind>; Bucket::COUNT] {
        LodKind::of_buckets(LayerFeatures::default(), Some(&self.mesh.source))
    }

    /// For each bucket, the apparent distance at which it takes over, for each metre of a plant's height.
    pub(crate) fn starts(self, settings: &Species, simplification: &Simplification) -> [f32; Bucket::COUNT] {
        let mesh = &self.mesh.source;
        let lod_kinds = self.lod_kinds();
        std::array::from_fn(|bucket| {
            let start = match lod_kinds[bucket] {
                Some(LodKind::Level { .. }) => mesh.levels()[bucket].start,
                Some(LodKind::Impostor) => mesh.impostor_start(),
                Some(LodKind::Speck) => mesh.speck_start(),
                Some(LodKind::Strip) | None => NEVER,
            };
            start * settings.stretch.mean.max(1.0) * simplification.mesh_scale
        })
    }
}

wgsl_struct! {
    pub(crate) struct MeshUniform as PlantMesh {
        starts: Vec4,
        first_vertices: UVec4,
        vertex_bits: UVec4,
        hull_centre: Vec3,
        hull_fill: f32,
        hull_radii: Vec3,
        thickness: f32,
        species: u32,
        is_alive: f32,
        width: f32,
        lift: f32,
        casting_end: f32,
        inverse_casting_fade: f32,
        first_view: u32,
        has_root_states: u32,
        leaf_tint: Vec3,
        leaves: f32,
        size: f32,
        blossom: f32,
        is_form: f32,
        turning: f32,
    }
}

impl MeshUniform {
    pub(super) fn new(
        only: MeshSpecies<'_>,
        layer: &Layer,
        own: &CanopyParams,
        view: &View,
        simplification: &Simplification,
    ) -> Self {
        let MeshSpecies { index, variety, mesh } = only;
        let species = &layer.species[variety.species];
        let hull = mesh.source.hull();
        let surface = mesh.source.surface();
        let cross_section = PI * hull.radii.x * hull.radii.x.midpoint(hull.radii.y) * hull.fill;
        let mut uniform = Self {
            starts: only.starts(species, simplification).into(),
            hull_centre: hull.centre,
            hull_fill: hull.fill,
            hull_radii: hull.radii,
            thickness: (surface.area * surface.leaf_share * FACING_SHARE / cross_section).min(MOST_THICKNESS),
            species: (index % Layer::MOST_SPECIES) as u32,
            is_alive: f32::from(!species.inert),
            width: mesh.source.width(),
            lift: if view.is_light() { LIGHT_LIFT } else { CAMERA_LIFT },
            casting_end: own.casting_end,
            inverse_casting_fade: own.inverse_casting_fade,
            first_view: mesh.first_view,
            has_root_states: has_root_states(layer).into(),
            ..Self::zeroed()
        };
        for (bucket, level) in mesh.levels.iter().enumerate() {
            uniform.first_vertices[bucket] = level.first_vertex;
            uniform.vertex_bits[bucket] = level.vertex_bits;
        }
        uniform
    }

    /// For a mesh of this mean colour.
    pub(super) fn set_appearance(&mut self, mesh: &PlantMesh, mean: Vec3, appearance: &Appearance) {
        let turned = appearance.leaf_color(mean, mean) / mean.max(Vec3::splat(DARKEST));
        let is_tinted = mesh.is_colored() && appearance.color.w > 0.0;
        self.leaf_tint = if is_tinted { turned.min(Vec3::splat(MOST_LEAF_TINT)) } else { Vec3::ONE };
        self.leaves = appearance.leaves;
        self.thickness *= appearance.leaves;
        self.size = appearance.height;
        self.is_form = f32::from(mesh.form().is_some());
        self.blossom = if mesh.form().is_some_and(|(_, blossom)| blossom.is_some()) { appearance.heads } else { 1.0 };
        // Leaves vary most where they turn red.
        let redness = (appearance.color.x - appearance.color.y).max(0.0) / appearance.color.x.max(DARKEST);
        self.turning = redness * appearance.color.w * appearance.leaves;
    }
}
