//! Plants as asset sites ship them, from files that the tests write.

mod gltf;
mod looks;
mod packs;

use sward::files::WorldFile;
use sward::glam::Vec3;

use crate::generated::{assert_refused, assert_warns};
use crate::plant_files::{FACE, TRIANGLE, glb, half_clear_png, load, mesh_of, parts_of};

/// The vertices of its finest level, at a height of 1.
fn positions_of(file: &WorldFile) -> Vec<Vec3> {
    parts_of(file).iter().flat_map(|part| &part.vertices).map(|vertex| vertex.position).collect()
}

#[track_caller]
fn assert_same_shape(file: &WorldFile, other: &WorldFile) {
    let [found, right] = [file, other].map(positions_of);
    let is_near = |(one, other): (&Vec3, &Vec3)| one.abs_diff_eq(*other, 1e-4);
    assert!(found.len() == right.len() && found.iter().zip(&right).all(is_near), "{found:?} is not {right:?}");
}
