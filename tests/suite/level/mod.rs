//! The rules that a whole level is built from, each measured from the plants that grow.

mod apart;
mod individuals;
pub mod lasting;
mod placing;
mod shapes;
mod showcase;
mod slips;
mod varieties;

use sward::files::{WorldFile, load_world_with};
use sward::glam::{DVec2, Vec3Swizzles};
use sward::{Area, Placement, Scatter, World};

use crate::common::*;

/// Trees that are individuals, over grass that keeps clear of their roots.
pub const WOOD: &str = "
[[layer]]
name = 'grass'
density = 12
max_distance = 30
avoid = { layer = 'trees', distance = 0.8 }

[[layer]]
name = 'trees'
shape = 'mesh'
density = 0.02
max_distance = 300
individual = true
species = [{ name = 'oak', form = 'tree', min_height = 3, max_height = 9 }, { name = 'rock', form = 'stone' }]
";

fn plants_of(world: &World, layer: usize, area: Area) -> Vec<Placement> {
    Scatter::new(world, layer).unwrap().placements(area).map(Result::unwrap).collect()
}

fn roots_of(world: &World, layer: usize, area: Area) -> Vec<DVec2> {
    plants_of(world, layer, area).iter().map(|plant| plant.position.xz()).collect()
}

/// The plants on a square metre.
fn density_in(world: &World, layer: usize, area: Area) -> f64 {
    plants_of(world, layer, area).len() as f64 / area.size().element_product()
}

/// How far the nearest of `others` is that is not the root itself.
fn gap(root: DVec2, others: &[DVec2]) -> f64 {
    others.iter().filter(|&&other| other != root).map(|other| other.distance(root)).fold(f64::INFINITY, f64::min)
}

fn least_gap(roots: &[DVec2], others: &[DVec2]) -> f64 {
    roots.iter().map(|&root| gap(root, others)).fold(f64::INFINITY, f64::min)
}

/// A world whose every other file has this text.
fn load_with(text: &str, other: &str) -> sward::Result<WorldFile> {
    let (text, other) = (text.to_owned(), other.to_owned());
    load_world_with("w.toml", move |path| Ok(if path.ends_with("w.toml") { &text } else { &other }.clone().into()))
}

#[track_caller]
fn assert_refused(text: &str, words: &[&str]) {
    let error = load_with(text, "").expect_err("it is refused").to_string();
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}
