//! Works out which ground an edit touches, beyond what the host says.

use std::sync::Arc;

use crate::base::Area;
use crate::field::{Layer, MeshMask, PathMask, World};
use crate::settings::Settings;

/// More areas than this are joined with their neighbours along the path, since each is tested against every chunk.
const MOST_PATH_AREAS: usize = 256;

/// The metres by which a change to the ground spreads in a world.
pub(super) fn spread_in(world: &World) -> f64 {
    let reaches = world.layers.iter().flat_map(Layer::masks).map(|mask| mask.source.ground_reach());
    reaches.fold(0.0, f32::max).into()
}

/// Where the paint and the paths of two layers differ, and those of their mesh masks that have a feather or a clearance.
pub(super) fn differences(old: &Layer, new: &Layer) -> Vec<Area> {
    let mut areas = repainted(old, new);
    for (one, other) in [(old, new), (new, old)] {
        let is_in_other = |mask: &MeshMask| other.mesh_masks.iter().any(|candidate| are_same_mask(mask, candidate));
        let masks = one.mesh_masks.iter().filter(|mask| !mask.is_plain() && !is_in_other(mask));
        areas.extend(masks.map(MeshMask::bounds));

        for (index, path) in one.paths.iter().enumerate() {
            if !other.paths.iter().any(|same| Arc::ptr_eq(&path.curve, &same.curve) && path.grows_like(same)) {
                areas.extend(own_stretches(path, other.paths.get(index)));
            }
        }
    }
    areas
}

/// Where a species has other paint than the one that was in its place.
fn repainted(old: &Layer, new: &Layer) -> Vec<Area> {
    let mut areas = Vec::new();
    for (old_species, new_species) in old.species.iter().zip(&new.species) {
        match (old.paint_of(old_species), new.paint_of(new_species)) {
            (Some(before), Some(after)) => {
                areas.extend(before.density.differences(&after.density));
                areas.extend(before.color.differences(&after.color));
            }
            (Some(only), None) | (None, Some(only)) => {
                areas.extend(only.density.painted_areas().into_iter().chain(only.color.painted_areas()));
            }
            (None, None) => {}
        }
    }
    areas
}

fn are_same_mask(a: &MeshMask, b: &MeshMask) -> bool {
    Arc::ptr_eq(&a.outline, &b.outline) && a.grows_like(b)
}

/// The ground along those parts of a path that its counterpart lacks.
fn own_stretches(path: &PathMask, counterpart: Option<&PathMask>) -> Vec<Area> {
    let shared = counterpart.filter(|other| path.grows_like(other)).map(|other| &*other.curve);
    let pieces: Vec<_> = path.curve.pieces_not_in(shared).collect();
    let joined = pieces.chunks(pieces.len().div_ceil(MOST_PATH_AREAS).max(1));
    joined.map(|run| run.iter().fold(Area::NOWHERE, |all, &piece| all.union(piece)).grown(path.reach())).collect()
}
