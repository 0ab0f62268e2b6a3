//! Works out which ground an edit touches, beyond what the host says.

use std::sync::Arc;

use glam::DVec2;
use rustc_hash::FxHashSet;

use crate::base::Area;
use crate::field::{Layer, MeshMask, OutlineMask, PathMask, Shapes, World};
use crate::scatter::Scatter;
use crate::settings::Settings;
use crate::stream::PreparedWorld;

/// More areas than this are joined with their neighbours, since each is tested against every chunk.
const MOST_AREAS: usize = 256;

/// The metres by which a change to the ground spreads in a world, through its masks and the layers that avoid others.
pub(super) fn spread_in(world: &World, prepared: &PreparedWorld) -> f64 {
    let by_avoiding = prepared.layers.iter().map(|scatter| scatter.grower.spread()).fold(0.0, f64::max);
    let of_regions = world.regions.iter().flat_map(|region| &region.masks);
    let masks = world.layers.iter().flat_map(Layer::masks).chain(of_regions);
    by_avoiding + f64::from(masks.map(|mask| mask.source.ground_reach()).fold(0.0, f32::max))
}

/// Where the paint and the shapes of two layers differ, with those of their regions.
pub(super) fn differences(old: &Scatter, new: &Scatter) -> Vec<Area> {
    let mut areas = repainted(old.layer(), new.layer());
    for (one, other) in [(old, new), (new, old)] {
        // The host names the area of a layer's own plain mesh masks, of which it may have changed only a corner.
        let own = &one.layer().mesh_masks;
        let is_hosts = |index: usize| own.get(index).is_some_and(MeshMask::is_plain);
        areas.extend(own_parts(&one.grower.rules.shapes.shapes, &other.grower.rules.shapes.shapes, &is_hosts));
        areas.extend(own_plants(one, other));

        let [own, others] =
            [one, other].map(|scatter| scatter.grower.rules.regions.iter().flat_map(|rules| rules.territories()));
        for (own, other) in own.zip(others) {
            let parts = own_parts(&own.shapes.shapes, &other.shapes.shapes, &|_| false);
            areas.extend(parts.iter().map(|area| area.grown(own.shapes.overhang().into())));
        }
    }
    areas
}

/// The ground under the listed plants that `one` has and `other` lacks: those that are placed, removed or along a path.
fn own_plants(one: &Scatter, other: &Scatter) -> Vec<Area> {
    /// More than a stored root is from its place.
    const MARGIN: f64 = 0.01;
    let listed = |scatter: &Scatter| {
        let lined = scatter.grower.arrangement.lining.iter().flat_map(|sites| &sites.places);
        let places = lined.map(|&place| (place, 0)).chain(scatter.layer().removed.iter().map(|&place| (place, 1)));
        let saplings = scatter.grower.placed.iter().flat_map(|placed| &placed.saplings);
        places.chain(saplings.map(|sapling| (sapling.place, sapling.looks()))).collect::<Vec<_>>()
    };
    let key_of = |&(place, looks): &(DVec2, u64)| [place.x.to_bits(), place.y.to_bits(), looks];
    let shared: FxHashSet<_> = listed(other).iter().map(key_of).collect();
    let own = listed(one).into_iter().filter(|plant| !shared.contains(&key_of(plant)));
    joined(&own.map(|(place, _)| Area::around(place, MARGIN)).collect::<Vec<_>>()).collect()
}

/// At most [`MOST_AREAS`] that cover these, of which neighbours in the list are usually near each other.
fn joined(areas: &[Area]) -> impl Iterator<Item = Area> {
    let runs = areas.chunks(areas.len().div_ceil(MOST_AREAS).max(1));
    runs.map(|run| run.iter().fold(Area::NOWHERE, |all, &area| all.union(area)))
}

/// The ground under what `one` has and `other` lacks. `is_left_out` takes the index of a mesh mask.
fn own_parts(one: &Shapes, other: &Shapes, is_left_out: &dyn Fn(usize) -> bool) -> Vec<Area> {
    let mut areas = Vec::new();
    for (index, mask) in one.mesh_masks.iter().enumerate() {
        if !is_left_out(index) && !other.mesh_masks.iter().any(|candidate| are_same_mask(mask, candidate)) {
            areas.push(mask.bounds());
        }
    }
    for (index, path) in one.paths.iter().enumerate() {
        if !other.paths.iter().any(|same| Arc::ptr_eq(&path.curve, &same.curve) && path.grows_like(same)) {
            areas.extend(own_stretches(path, other.paths.get(index)));
        }
    }
    // Their order counts, since the last of two fields turns the rows.
    for (index, outline) in one.outlines.iter().enumerate() {
        if !other.outlines.get(index).is_some_and(|counterpart| are_same_outline(outline, counterpart)) {
            areas.push(outline.bounds());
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
    a.grows_like(b) && a.outline.is_like(&b.outline)
}

fn are_same_outline(a: &OutlineMask, b: &OutlineMask) -> bool {
    (Arc::ptr_eq(&a.polygons, &b.polygons) || a.polygons.list() == b.polygons.list()) && a.grows_like(b)
}

/// The ground along those parts of a path that its counterpart lacks.
fn own_stretches(path: &PathMask, counterpart: Option<&PathMask>) -> Vec<Area> {
    let shared = counterpart.filter(|other| path.grows_like(other)).map(|other| &*other.curve);
    let pieces: Vec<_> = path.curve.pieces_not_in(shared).collect();
    joined(&pieces).map(|area| area.grown(path.reach())).collect()
}
