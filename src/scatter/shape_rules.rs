//! What a set of mesh masks, paths and outlines allows. Includes unite, and excludes win.

use super::ramps::{Fade, greater, lesser};
use crate::base::{Area, BATCH, Lanes};
use crate::field::{MeshMask, MeshMaskMode, OutlineMask, PathMask, Shapes};
use crate::source::{GroundSamples, Points};

/// The shapes of a layer, or of a region.
pub(crate) struct ShapeRules {
    pub(crate) shapes: Shapes,
    /// Its mesh masks, and its outlines as such.
    meshes: Vec<MeshMask>,
    /// The metres across every edge over which it fades, beside each shape's own feather.
    blend: f32,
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
    pub(super) fn new(shapes: Shapes, blend: f32) -> Self {
        let of_outlines = shapes.outlines.iter().map(OutlineMask::as_mesh);
        let meshes: Vec<_> = shapes.mesh_masks.iter().cloned().chain(of_outlines).collect();
        let all = meshes.iter().map(|mask| (mask.mode, mask.bounds()));
        let all = all.chain(shapes.paths.iter().map(|path| (path.mode, path.bounds())));
        let includes = all.filter(|&(mode, _)| mode == MeshMaskMode::Include).map(|(_, bounds)| bounds);
        Self {
            included: includes.reduce(|all, one| all.union(one)).map(|all| all.grown(f64::from(blend) / 2.0)),
            is_used: !(meshes.is_empty() && shapes.paths.is_empty()),
            are_plain: shapes.paths.is_empty() && meshes.iter().all(MeshMask::is_plain),
            need_ground: meshes.iter().any(|mask| mask.clearance.is_finite()),
            shapes,
            meshes,
            blend,
        }
    }

    /// The metres by which its blend reaches beyond a shape's own bounds.
    pub(crate) fn overhang(&self) -> f32 {
        self.blend / 2.0
    }

    /// The share that they allow at each point; `None` if that is 1 everywhere. `ground` is read only if they need it.
    #[inline(always)]
    pub(super) fn shares(&self, points: &Points<'_>, ground: &GroundSamples) -> Option<Lanes<f32>> {
        let overhang = self.overhang();
        let is_near = |bounds: Area| is_near(bounds.grown(overhang.into()), points);
        let mut shares =
            Shares { included: self.included.map(|_| Lanes::splat(0.0)), left_clear: None, blend: self.blend };
        for mask in self.meshes.iter().filter(|mask| is_near(mask.bounds())) {
            shares.add(mask.mode, mask.feather, &metres_outside_mesh(mask, overhang, points, ground));
        }
        for path in self.shapes.paths.iter().filter(|path| is_near(path.bounds())) {
            if let Some(outside) = metres_outside_path(path, overhang, points) {
                shares.add(path.mode, path.feather, &outside);
            }
        }
        if let (Some(included), Some(left_clear)) = (&mut shares.included, &shares.left_clear) {
            (0..BATCH).for_each(|i| included[i] *= left_clear[i]);
        }
        shares.included.or(shares.left_clear)
    }

    /// For [plain](Self::are_plain) meshes: clears the cover outside all the including ones, if there are any, and under
    /// each excluding one.
    #[inline(always)]
    pub(super) fn clear_by_plain_meshes(&self, points: &Points<'_>, cover: &mut [f32]) {
        for (mode, grows_under) in [(MeshMaskMode::Include, true), (MeshMaskMode::Exclude, false)] {
            let mut under = [false; BATCH];
            let mut any = false;
            for mask in self.meshes.iter().filter(|mask| mask.mode == mode) {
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
}

/// What the shapes so far allow at each point. Each is `None` while it is 1 everywhere.
struct Shares {
    /// The most that any include allows.
    included: Option<Lanes<f32>>,
    /// The least that any exclude does.
    left_clear: Option<Lanes<f32>>,
    blend: f32,
}

impl Shares {
    /// Adds a shape that each point is so many metres `outside`.
    #[inline(always)]
    fn add(&mut self, mode: MeshMaskMode, feather: f32, outside: &Lanes<f32>) {
        let fade = Fade::over(feather + self.blend);
        let overhang = self.blend / 2.0;
        match (mode, &mut self.included) {
            // Where two meet each gives a half, so the greater would leave a thin seam.
            (MeshMaskMode::Include, Some(shares)) if self.blend > 0.0 => {
                (0..BATCH).for_each(|i| shares[i] = lesser(shares[i] + fade.at(overhang - outside[i]), 1.0));
            }
            (MeshMaskMode::Include, Some(shares)) => {
                (0..BATCH).for_each(|i| shares[i] = greater(shares[i], fade.at(-outside[i])));
            }
            _ => {
                let shares = self.left_clear.get_or_insert(Lanes::splat(1.0));
                (0..BATCH).for_each(|i| shares[i] = lesser(shares[i], fade.at(outside[i] + overhang)));
            }
        }
    }
}

/// It errs toward yes, since distances are rounded and no result may depend on the batch.
pub(super) fn is_near(bounds: Area, points: &Points<'_>) -> bool {
    const MARGIN: f64 = 0.01;
    bounds.grown(MARGIN).touches(points.area())
}

/// Negative inside, and infinite where neither the feather nor the overhang reaches.
fn metres_outside_mesh(mask: &MeshMask, overhang: f32, points: &Points<'_>, ground: &GroundSamples) -> Lanes<f32> {
    let MeshMask { ref outline, mode, feather, clearance, .. } = *mask;
    if clearance.is_finite() && mode == MeshMaskMode::Exclude {
        return outline.distances_to_low_parts(points, ground, clearance, feather + overhang);
    }
    let mut outside = outline.signed_distances(points, feather + overhang);
    if clearance.is_finite() {
        let to_low_parts = outline.distances_to_low_parts(points, ground, clearance, overhang);
        (0..BATCH).for_each(|i| outside[i] = greater(outside[i], to_low_parts[i]));
    }
    outside
}

/// The same for a path; `None` if it reaches no point.
#[inline(always)]
fn metres_outside_path(path: &PathMask, overhang: f32, points: &Points<'_>) -> Option<Lanes<f32>> {
    let mut outside = path.curve.distances(points, path.reach() as f32 + overhang)?;
    outside.iter_mut().for_each(|distance| *distance -= path.width / 2.0);
    Some(outside)
}
