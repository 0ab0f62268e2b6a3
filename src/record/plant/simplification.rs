//! What the renderer leaves out of a layer's blades because a view's pixels could not show it.

use glam::Vec2;

use super::view_setup::{USUAL_ROWS, ViewSetup};
use crate::snapshot::LayerSnapshot;
use crate::{DrawList, Shape, Snapshot};

/// With these focal lengths or more, blades become diamonds, and then triangles, where their layer's thinning says.
/// They are in pixels, at an apparent distance: 935 for 1,080 rows at 60°.
const FULL_DETAIL_FOCAL_LENGTHS: Vec2 = Vec2::new(710.0, 1150.0);
/// With less they do so nearer, down to these shares of those distances. Diamonds from as near as 3 m would be cheaper,
/// but their pixels are 1 to 4 levels further from a picture at full detail.
const LEAST_DETAIL_SHARES: Vec2 = Vec2::new(0.88, 0.54);
/// Far blades that would be drawn narrower than this many pixels are merged.
const FINE_PIXELS: f32 = 3.1;
/// With less leaf on a square metre, plants are seen one by one, and are never merged.
const LEAST_MERGED_LEAF_AREA: f32 = 0.3;
/// The plants of two layers hide each other if their heights differ by less than this factor.
const LIKE_HEIGHTS: f32 = 1.4;

#[derive(Clone, Copy)]
pub(crate) struct Simplification {
    /// In place of those of its thinning.
    pub(super) detail_distances: Vec2,
    /// Multiplies the distances at which the levels of a mesh take over.
    pub(crate) mesh_scale: f32,
    /// Times the apparent distance, it is how many times finer than [`FINE_PIXELS`] a blade is; 0 if none is merged.
    /// `shaders/visibility/merge.wgsl` has the rest.
    pub(super) fineness: f32,
    /// The leaf area that a merged blade would be seen among.
    pub(super) leaf_area: f32,
}

/// That of a layer of blades, and of all others of about its height that may grow with it.
fn leaf_area_around(layer: &LayerSnapshot, snapshot: &Snapshot) -> f32 {
    let mingles = |other: &&LayerSnapshot| {
        let areas = layer.settings().area.zip(other.settings().area);
        let heights = other.foliage().plant_height / layer.foliage().plant_height;
        other.settings().shape == Shape::Blade
            && (LIKE_HEIGHTS.recip()..LIKE_HEIGHTS).contains(&heights)
            && areas.is_none_or(|(own, other)| !own.intersection(other).is_empty())
    };
    snapshot.layers().iter().filter(mingles).map(|other| other.foliage().leaf_area).sum()
}

/// How much of a plant a camera's pixels can show.
#[derive(Clone, Copy)]
pub(crate) struct Sharpness {
    /// In pixels, at an apparent distance. It is `None` where that distance says nothing of a plant's size in pixels.
    focal_length: Option<f32>,
    /// How many times the usual rows it has; at least 1.
    enlargement: f32,
    /// As in its setup.
    detail: f32,
    /// Plants merge only where they are seen from the side, and an orthographic camera is taken to be overhead.
    may_merge: bool,
}

impl Sharpness {
    pub(crate) fn of(camera: &DrawList, setup: &ViewSetup) -> Self {
        let view = camera.view();
        let rows = setup.rows.max(view.viewport().map_or(1, |pixels| pixels.y)) as f32;
        let [nearest, furthest] = camera.lens().limits();
        let focal_length = match (view.is_orthographic(), nearest < furthest) {
            (false, true) => Some(rows / view.picture_height() / camera.lens().zoom()),
            (true, false) => Some(rows / view.picture_height() * nearest),
            _ => None,
        };
        Self {
            focal_length: focal_length.filter(|_| !view.is_light()),
            enlargement: if view.is_light() { 1.0 } else { (rows / USUAL_ROWS as f32).max(1.0) },
            detail: setup.usable_detail(),
            may_merge: !view.is_orthographic(),
        }
    }
}

impl Simplification {
    /// For a list whose plants are seen with this sharpness. A light takes its camera's, so that it casts from the
    /// plants that are seen.
    pub(crate) fn new(layer: &LayerSnapshot, snapshot: &Snapshot, list: &DrawList, sharpness: Sharpness) -> Self {
        // In a larger picture, a plant changes level at the size in pixels that it does with the usual rows.
        let Sharpness { enlargement, detail, .. } = sharpness;
        let mesh_scale = enlargement * detail;
        let mut detail_distances = Vec2::from(list.thinning(layer.thinning()).detail_distances()) * mesh_scale;
        let Some(focal_length) = sharpness.focal_length.filter(|_| layer.settings().shape == Shape::Blade) else {
            return Self { detail_distances, mesh_scale, fineness: 0.0, leaf_area: 0.0 };
        };
        let shares = focal_length / enlargement / FULL_DETAIL_FOCAL_LENGTHS;
        detail_distances *= shares.clamp(LEAST_DETAIL_SHARES, Vec2::ONE);
        // A diamond is within a shadow map's bias of the blade that it stands for.
        if list.view().is_light() {
            detail_distances.x = 0.0;
        }
        let leaf_area = leaf_area_around(layer, snapshot);
        let merges = sharpness.may_merge && layer.settings().thinning && leaf_area >= LEAST_MERGED_LEAF_AREA;
        let fineness = if merges { FINE_PIXELS / (focal_length * detail * layer.foliage().plant_width) } else { 0.0 };
        Self { detail_distances, mesh_scale, fineness, leaf_area }
    }

    /// At an apparent distance: from 0, the finest, to 2.
    pub(crate) fn detail_level(&self, apparent: f32) -> u8 {
        u8::from(apparent >= self.detail_distances.x) + u8::from(apparent >= self.detail_distances.y)
    }
}
