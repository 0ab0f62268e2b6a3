//! Without compute, the CPU finds the plants that may show at each level of a mesh. It errs toward listing one, and
//! `shaders/visibility/sort_meshes.wgsl` has the last word.

use glam::DVec3;

use super::plant::mesh_uniform::{LEVEL_FADE, LEVEL_SCATTER};
use super::plant::{Bucket, MeshSpecies, Simplification};
use crate::snapshot::LayerSnapshot;
use crate::{Draw, DrawList, Frustum, Placement, Thinning, Variety};

/// Allows for the CPU and the GPU rounding differently.
const SLACK: f32 = 0.01;

pub(super) struct MeshSelection {
    variety: Variety,
    starts: [f32; Bucket::COUNT],
    thinning: Thinning,
    frustum: Frustum,
    focus: DVec3,
}

impl MeshSelection {
    pub(super) fn new(
        layer: &LayerSnapshot,
        only: MeshSpecies<'_>,
        list: &DrawList,
        simplification: &Simplification,
    ) -> Self {
        Self {
            variety: only.variety,
            starts: only.starts(&layer.settings().species[only.variety.species], simplification),
            thinning: list.thinning(layer.thinning()),
            frustum: Frustum::new(list.view()),
            focus: list.view().focus(),
        }
    }

    /// Whether a draw can have any plant in a bucket.
    pub(super) fn may_hold(&self, draw: &Draw, bucket: usize) -> bool {
        // A root may stand off the ground.
        let margin = self.thinning.margin(0.0);
        self.overlaps([draw.distances[0] - margin, draw.distances[1] + margin], self.variety.coding.height, bucket)
    }

    pub(super) fn may_show(&self, plant: &Placement, bucket: usize) -> bool {
        let distance = plant.position.distance(self.focus) as f32;
        let reach = plant.height * Thinning::CURVE_OVERSHOOT + plant.width * Thinning::SIDEWAYS_REACH;
        (plant.species, plant.variant) == (self.variety.species, self.variety.variant)
            && self.overlaps([distance; 2], [plant.height; 2], bucket)
            && distance <= self.thinning.cut_off(plant.rank) * (1.0 + SLACK)
            && self.frustum.sees_box(plant.position, glam::Vec3::splat(reach))
    }

    fn overlaps(&self, distances: [f32; 2], [shortest, tallest]: [f32; 2], bucket: usize) -> bool {
        let [near, far] = distances.map(|distance| self.thinning.lens().apparent(distance));
        let start = self.starts[bucket] * shortest * (1.0 - LEVEL_FADE) * (1.0 - LEVEL_SCATTER - SLACK);
        let end =
            self.starts.get(bucket + 1).map_or(f32::INFINITY, |end| end * tallest * (1.0 + LEVEL_SCATTER + SLACK));
        far >= start && near <= end
    }
}
