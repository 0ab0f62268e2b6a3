//! What a layer's mesh masks and paths allow. Includes unite, and excludes win.

use super::ramps::{Fade, greater, lesser};
use crate::base::{Area, BATCH, Lanes};
use crate::field::{Layer, MeshMask, MeshMaskMode, PathMask};
use crate::source::{GroundSamples, Points};

/// What a layer's shapes need.
pub(super) struct ShapeRules {
    /// The area around all its includes; `None` if it has none.
    pub(super) included: Option<Area>,
    /// Whether there are any.
    pub(super) is_used: bool,
    /// Whether all are meshes with a hard edge and no clearance.
    pub(super) are_plain: bool,
    /// Whether any has a clearance.
    pub(super) need_ground: bool,
}

impl ShapeRules {
    pub(super) fn new(layer: &Layer) -> Self {
        let meshes = layer.mesh_masks.iter().map(|mask| (mask.mode, mask.bounds()));
        let shapes = meshes.chain(layer.paths.iter().map(|path| (path.mode, path.bounds())));
        let includes = shapes.filter(|&(mode, _)| mode == MeshMaskMode::Include).map(|(_, bounds)| bounds);
        Self {
            included: includes.reduce(|all, one| all.union(one)),
            is_used: !(layer.mesh_masks.is_empty() && layer.paths.is_empty()),
            are_plain: layer.paths.is_empty() && layer.mesh_masks.iter().all(MeshMask::is_plain),
            need_ground: layer.mesh_masks.iter().any(|mask| mask.clearance.is_finite()),
        }
    }

    /// The share that they allow at each point; `None` if that is 1 everywhere. `ground` is read only if they need it.
    #[inline(always)]
    pub(super) fn shares(&self, layer: &Layer, points: &Points<'_>, ground: &GroundSamples) -> Option<Lanes<f32>> {
        let mut shares = Shares { included: self.included.map(|_| Lanes::splat(0.0)), left_clear: None };
        for mask in layer.mesh_masks.iter().filter(|mask| is_near(mask.bounds(), points)) {
            shares.add(mask.mode, mask.feather, &metres_outside_mesh(mask, points, ground));
        }
        for path in layer.paths.iter().filter(|path| is_near(path.bounds(), points)) {
            if let Some(outside) = metres_outside_path(path, points) {
                shares.add(path.mode, path.feather, &outside);
            }
        }
        if let (Some(included), Some(left_clear)) = (&mut shares.included, &shares.left_clear) {
            (0..BATCH).for_each(|i| included[i] *= left_clear[i]);
        }
        shares.included.or(shares.left_clear)
    }
}

/// What the shapes so far allow at each point. Each is `None` while it is 1 everywhere.
struct Shares {
    /// The most that any include allows.
    included: Option<Lanes<f32>>,
    /// The least that any exclude does.
    left_clear: Option<Lanes<f32>>,
}

impl Shares {
    /// Adds a shape that each point is so many metres `outside`.
    #[inline(always)]
    fn add(&mut self, mode: MeshMaskMode, feather: f32, outside: &Lanes<f32>) {
        let fade = Fade::over(feather);
        if let (MeshMaskMode::Include, Some(shares)) = (mode, &mut self.included) {
            (0..BATCH).for_each(|i| shares[i] = greater(shares[i], fade.at(-outside[i])));
        } else {
            let shares = self.left_clear.get_or_insert(Lanes::splat(1.0));
            (0..BATCH).for_each(|i| shares[i] = lesser(shares[i], fade.at(outside[i])));
        }
    }
}

/// It errs toward yes, since distances are rounded and no result may depend on the batch.
fn is_near(bounds: Area, points: &Points<'_>) -> bool {
    const MARGIN: f64 = 0.01;
    bounds.grown(MARGIN).touches(points.area())
}

/// Negative inside, and infinite where the feather does not reach.
fn metres_outside_mesh(mask: &MeshMask, points: &Points<'_>, ground: &GroundSamples) -> Lanes<f32> {
    let MeshMask { ref outline, mode, feather, clearance } = *mask;
    if clearance.is_finite() && mode == MeshMaskMode::Exclude {
        return outline.distances_to_low_parts(points, ground, clearance, feather);
    }
    let mut outside = outline.signed_distances(points, feather);
    if clearance.is_finite() {
        let to_low_parts = outline.distances_to_low_parts(points, ground, clearance, 0.0);
        (0..BATCH).for_each(|i| outside[i] = greater(outside[i], to_low_parts[i]));
    }
    outside
}

/// The same for a path; `None` if it reaches no point.
#[inline(always)]
fn metres_outside_path(path: &PathMask, points: &Points<'_>) -> Option<Lanes<f32>> {
    let mut outside = path.curve.distances(points, path.reach() as f32)?;
    outside.iter_mut().for_each(|distance| *distance -= path.width / 2.0);
    Some(outside)
}

/// For [plain](ShapeRules::are_plain) meshes: clears the cover outside all the including ones, if there are any, and
/// under each excluding one.
#[inline(always)]
pub(super) fn clear_by_plain_meshes(layer: &Layer, points: &Points<'_>, cover: &mut [f32]) {
    for (mode, grows_under) in [(MeshMaskMode::Include, true), (MeshMaskMode::Exclude, false)] {
        let mut under = [false; BATCH];
        let mut any = false;
        for mask in layer.mesh_masks.iter().filter(|mask| mask.mode == mode) {
            mask.outline.mark(points, &mut under);
            any = true;
        }
        if any {
            for (cover, &under) in cover.iter_mut().zip(&under) {
                *cover = if under == grows_under { *cover } else { 0.0 };
            }
        }
    }
}
