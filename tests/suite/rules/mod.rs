//! The rules that place plants by altitude, slope, stacked masks, paths and meshes, measured from generated plants.

mod ground;
mod masks;
mod running;
mod shapes;

use std::sync::Arc;

use sward::source::{Channels, FnGround, Mesh, Sampling};
use sward::{Area, Combine, LayerMask, MeshMask, MeshMaskMode, Scatter, World};

use crate::common::*;
use crate::pinned::mesh_mask;

/// The share by which a count may miss.
const TOLERANCE: f64 = 0.03;

/// The share of the first layer's density that grows in an area.
fn fill(world: &World, area: Area) -> f64 {
    plants(world, area).len() as f64 / (area.size().element_product() * world.layers[0].density)
}

/// A strip along Z, between two values of X.
fn strip(from: f64, to: f64) -> Area {
    Area::new([from, 0.0], [to - from, 128.0])
}

/// Each case is the X of a strip's two sides, and its fill.
#[track_caller]
fn assert_fills(world: &World, cases: &[(f64, f64, f64)]) {
    for &(from, to, expected) in cases {
        let found = fill(world, strip(from, to));
        let allowed = if expected == 0.0 { 0.0 } else { TOLERANCE * expected };
        assert!((found - expected).abs() <= allowed, "from {from} to {to}: {found}, not {expected}");
    }
}

fn layer(keys: &str) -> World {
    world(&format!("[[layer]]\ndensity = 200\n{keys}"))
}

/// On ground whose height and rise per metre are these functions of X.
fn on_profile(keys: &str, profile: fn(f64) -> [f64; 2]) -> World {
    let mut world = layer(keys);
    world.ground = Arc::new(FnGround(move |x, _| Some((profile(x)[0] as f32, [profile(x)[1] as f32, 0.0]))));
    world
}

fn even(level: u8, area: Area, combine: Combine) -> LayerMask {
    let mut mask = image_mask(1, Channels::Grey, &[level], area, Sampling::default());
    mask.combine = combine;
    mask
}

fn with_masks(masks: impl IntoIterator<Item = LayerMask>) -> World {
    let mut world = layer("");
    masks.into_iter().for_each(|mask| world.layers[0].add_mask(mask));
    world
}

fn joined(parts: &[Mesh]) -> Mesh {
    let positions = parts.iter().flat_map(Mesh::positions).copied().collect();
    let triangles =
        (0..parts.len() as u32).flat_map(|part| [[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|at| 4 * part + at)));
    Mesh::new(positions, triangles.collect()).unwrap()
}

fn long_slab(from: f64, to: f64, y: f64) -> Mesh {
    slab(Area::new([from, -50.0], [to - from, 250.0]), y)
}

fn with_mesh_masks<const N: usize>(masks: [MeshMask; N]) -> World {
    let mut world = layer("");
    world.layers[0].mesh_masks = masks.into();
    world
}

#[test]
fn a_mistaken_rule_is_named_with_its_line_and_its_cure() {
    for (keys, cure) in [
        ("altitude = [9, 1]", "lower end first"),
        ("altitude = [nan, 1]", "lower end first"),
        ("min_slope = 50\nmax_slope = 40", "above max_slope"),
        ("slope_fade = -1", "from 0 to 90"),
        ("path = [{ points = [[0, 0]] }]", "from 2 to"),
        ("path = [{ points = [[0, 0, 0], [1, 1, 1]] }]", "a list of 2"),
        ("path = [{ points = [[0, 0], [inf, 1]] }]", "finite"),
        ("path = [{ points = [[0, 0], [1, 1]], width = -2 }]", "path[0].width"),
        ("path = [{ width = 2 }]", "needs points"),
        ("mask = [{ noise = {} }, { noise = {}, combine = 'mulitply' }]", "did you mean \"multiply\""),
        ("mask = [{ noise = {} }, { noise = {}, threshold = 2 }]", "mask[1].threshold"),
        ("mask = { noise = {}, hollows = {} }", "exactly one"),
        ("mask = { noise = {}, channel = 'a' }", "no alpha"),
        ("mask.hollows.radius = 0", "hollows.radius"),
        ("mask.vertex_colors = true", "no vertex colours"),
        ("color_map = { amount = 1 }", "needs an image"),
        ("intersection = false\nterrain.height = 3", "remove one"),
    ] {
        let error = crate::world_files::open(&[("w.toml", format!("[[layer]]\n{keys}").as_bytes())]).0.unwrap_err();
        assert!(error.line() == Some(2) && error.to_string().contains(cure), "{error}");
    }
}

#[test]
fn the_valley_has_a_shore_a_meadow_a_tree_line_scree_and_a_track() {
    let file = sward::files::load_world("world/valley/world.toml").unwrap();
    assert!(file.warnings.is_empty() && file.sources.len() == 1, "{:?}", file.warnings);
    let grown = |name: &str, area: Area| -> Vec<_> {
        let layer = file.world.layers.iter().position(|layer| layer.name == name).unwrap();
        Scatter::new(&file.world, layer).unwrap().placements(area).map(Result::unwrap).collect()
    };
    let mountainside = Area::new([0.0, -700.0], [300.0, 700.0]);
    let trees = grown("wood", mountainside);
    let tree_line = trees.iter().map(|tree| tree.position.y).fold(0.0, f64::max);
    assert!(trees.len() > 300 && (130.0..=170.0).contains(&tree_line), "{} trees to {tree_line}", trees.len());
    let scree = grown("scree", mountainside);
    assert!(scree.len() > 1000 && scree.iter().all(|stone| stone.normal.y < 30f32.to_radians().cos()));
    let reeds = grown("reeds", Area::new([100.0, -20.0], [30.0, 40.0]));
    assert!(reeds.len() > 1000 && reeds.iter().all(|reed| reed.position.y.abs() < 0.56));
    assert_eq!(
        [[-25.0, 2.0], [-25.0, 8.0]].map(|at| grown("meadow", Area::around(at, 0.5)).len() > 140),
        [false, true]
    );
}
