//! The twins of `Species` and `Layer` in `blade.wgsl`.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec3Swizzles};

use super::work_list::WorkList;
use crate::field::{HeadShape, Orientation};
use crate::scatter::Scatter;
use crate::view::{Thinning, View};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SpeciesUniform {
    /// Height, bend, aspect, yaw and offset.
    ranges: [[f32; 2]; 5],
    give: f32,
    head_size: f32,
    base_color: [f32; 3],
    head: u32,
    tip_color: [f32; 4],
    head_color: [f32; 4],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LayerUniform {
    species: [SpeciesUniform; 4],
    first_groups: [u32; 4],
    range: [f32; 2],
    details: [f32; 2],
    cells: [f32; 3],
    unit: f32,
    atlas_cell: [f32; 2],
    alpha_test: f32,
    alpha_boost: f32,
    per_fade: f32,
    full: f32,
    root_scale: f32,
    most_widening: f32,
    follows_ground: f32,
    shape: u32,
    groups: u32,
    capacity: u32,
}

impl LayerUniform {
    pub(super) fn new(scatter: &Scatter, thinning: &Thinning, view: &View, work: &WorkList, capacity: u32) -> Self {
        let layer = scatter.layer();
        let mut species = [SpeciesUniform::zeroed(); 4];
        for (uniform, (kind, coding)) in species.iter_mut().zip(layer.species.iter().zip(scatter.codings())) {
            let [base, tip] = layer.colors_of(kind);
            *uniform = SpeciesUniform {
                ranges: [
                    coding.height,
                    coding.bend.map(f32::to_radians),
                    coding.aspect,
                    coding.yaw.map(f32::to_radians),
                    coding.offset,
                ],
                give: 1.4 * (1.0 - kind.stiffness),
                head_size: kind.head.map_or(0.0, |head| head.size),
                base_color: base.into(),
                head: kind.head.map_or(0, |head| if head.shape == HeadShape::Flower { 1 } else { 2 }),
                tip_color: tip.extend(1.0).into(),
                head_color: kind.head.map_or(tip, |head| head.color.0).extend(1.0).into(),
            };
        }
        let atlas = layer.atlas.as_ref();
        Self {
            species,
            first_groups: work.sections.map(|[first, _]| first),
            range: thinning.range,
            details: thinning.details,
            cells: (view.eye().xz() / layer.step)
                .rem_euclid(DVec2::splat(256.0))
                .extend(1.0 / layer.step)
                .as_vec3()
                .into(),
            unit: scatter.sequence.patch(0, [0; 2], 0..0).unit() as f32,
            atlas_cell: [1.0 / layer.species.len() as f32, 1.0 / atlas.map_or(1.0, |atlas| atlas.rows as f32)],
            alpha_test: atlas.map_or(0.5, |atlas| atlas.alpha_test),
            alpha_boost: atlas.map_or(1.0, |atlas| atlas.alpha_boost),
            per_fade: 1.0 / thinning.fade.max(1e-3),
            full: thinning.full,
            root_scale: thinning.root_scale,
            most_widening: thinning.most_widening,
            follows_ground: f32::from(layer.orientation == Orientation::Ground),
            shape: layer.shape as u32,
            groups: work.sections[0][1],
            capacity,
        }
    }
}
