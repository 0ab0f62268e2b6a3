//! What the renderer leaves out of a layer's blades because a view's pixels could not show it.

use glam::Vec2;

use super::view_setup::ViewSetup;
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

/// In pixels. It is `None` for a view whose plants are not simplified: an orthographic one, or one with full detail.
pub(crate) fn focal_length_of(camera: &DrawList, setup: &ViewSetup) -> Option<f32> {
    let view = camera.view();
    let rows = setup.rows.max(view.viewport().map_or(1, |pixels| pixels.y));
    let [nearest, furthest] = camera.lens().limits();
    let goes_by_distance = nearest < furthest && !view.is_orthographic() && !view.is_light();
    goes_by_distance.then(|| rows as f32 / view.picture_height() / camera.lens().zoom())
}

impl Simplification {
    /// For a list whose plants are seen with this focal length. A light takes its camera's, so that it casts from the
    /// plants that are seen.
    pub(crate) fn new(layer: &LayerSnapshot, snapshot: &Snapshot, list: &DrawList, focal_length: Option<f32>) -> Self {
        let mut detail_distances = Vec2::from(list.thinning(layer.thinning()).detail_distances());
        let Some(focal_length) = focal_length.filter(|_| layer.settings().shape == Shape::Blade) else {
            return Self { detail_distances, fineness: 0.0, leaf_area: 0.0 };
        };
        detail_distances *= (focal_length / FULL_DETAIL_FOCAL_LENGTHS).clamp(LEAST_DETAIL_SHARES, Vec2::ONE);
        // A diamond is within a shadow map's bias of the blade that it stands for.
        if list.view().is_light() {
            detail_distances.x = 0.0;
        }
        let leaf_area = leaf_area_around(layer, snapshot);
        let merges = layer.settings().thinning && leaf_area >= LEAST_MERGED_LEAF_AREA;
        let fineness = if merges { FINE_PIXELS / (focal_length * layer.foliage().plant_width) } else { 0.0 };
        Self { detail_distances, fineness, leaf_area }
    }

    /// At an apparent distance: from 0, the finest, to 2.
    pub(crate) fn detail_level(&self, apparent: f32) -> u8 {
        u8::from(apparent >= self.detail_distances.x) + u8::from(apparent >= self.detail_distances.y)
    }
}
