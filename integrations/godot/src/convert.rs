//! Between Godot's types and Sward's.

use godot::global::Error as Code;
use godot::prelude::*;
use sward::glam::{DAffine3, DVec2, DVec3, Mat4, Vec3};

pub fn point(vector: Vector3) -> DVec3 {
    direction(vector).as_dvec3()
}

pub fn direction(vector: Vector3) -> Vec3 {
    Vec3::new(vector.x, vector.y, vector.z)
}

/// The place on the ground under a point.
pub fn place(vector: Vector3) -> DVec2 {
    DVec2::new(vector.x.into(), vector.z.into())
}

pub fn vector(point: DVec3) -> Vector3 {
    Vector3::from_array(point.as_vec3().into())
}

pub fn affine(transform: Transform3D) -> DAffine3 {
    let [x, y, z] = transform.basis.to_cols().map(point);
    DAffine3::from_cols(x, y, z, point(transform.origin))
}

pub fn matrix(projection: Projection) -> Mat4 {
    Mat4::from_cols_array_2d(&projection.cols.map(|column| column.to_array()))
}

/// Godot's colours are sRGB, and Sward's are linear.
pub fn linear(color: Color) -> sward::Color {
    let Color { r, g, b, .. } = color.srgb_to_linear();
    sward::Color(Vec3::new(r, g, b))
}

pub fn srgb(color: sward::Color) -> Color {
    Color::from_rgb(color.0.x, color.0.y, color.0.z).linear_to_srgb()
}

/// The names of the `layer` and the `species` with these indices. They are empty if the world has lost them since.
pub fn species(world: &sward::World, layer: usize, species: usize) -> VarDictionary {
    let [layer, species] = world.names_of(layer, species);
    vdict! { "layer" => layer, "species" => species }
}

/// The value, or else `None` with the error in Godot's log.
pub fn logged<T>(result: sward::Result<T>) -> Option<T> {
    result.inspect_err(|error| godot_error!("Sward: {error}")).ok()
}

/// Godot's code for how a call ended. The reason for a failure is in its log.
pub fn code(result: sward::Result<()>) -> Code {
    let kind = result.as_ref().err().map(sward::Error::kind);
    logged(result);
    match kind {
        None => Code::OK,
        Some(sward::ErrorKind::Io) => Code::ERR_FILE_CANT_OPEN,
        Some(sward::ErrorKind::Damaged) => Code::ERR_FILE_CORRUPT,
        Some(sward::ErrorKind::Unsupported) => Code::ERR_UNAVAILABLE,
        Some(sward::ErrorKind::Full) => Code::ERR_OUT_OF_MEMORY,
        Some(_) => Code::ERR_INVALID_PARAMETER,
    }
}

pub fn invalid(message: impl Into<String>) -> sward::Error {
    sward::Error::new(sward::ErrorKind::Invalid, message)
}
