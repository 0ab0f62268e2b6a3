//! Finds the ground under the cursor.

use godot::classes::Camera3D;
use godot::prelude::*;
use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::source::Ground;

use crate::convert;

/// A ray is followed for so many metres, in steps that begin at so many and grow by this factor.
const REACH: f64 = 4000.0;
const FIRST_STEP: f64 = 0.1;
const GROWTH: f64 = 1.02;
const HALVINGS: usize = 16;

pub fn ground_under(ground: &dyn Ground, camera: &Gd<Camera3D>, pixel: Vector2) -> Option<DVec3> {
    let [origin, way] = [camera.project_ray_origin(pixel), camera.project_ray_normal(pixel)].map(convert::point);
    let is_below = |metres: f64| {
        let point = origin + way * metres;
        ground.height_at(point.xz()).ok().flatten().map(|height| point.y <= height.into())
    };
    let ends = std::iter::successors(Some((0.0, FIRST_STEP)), |&(near, far)| Some((far, far + (far - near) * GROWTH)));
    // It has to go in from above, and not from the side through a hole.
    let goes_in = |&(near, far): &(f64, f64)| is_below(far) == Some(true) && is_below(near) == Some(false);
    let (mut near, mut far) = ends.take_while(|(near, _)| *near < REACH).find(goes_in)?;
    for _ in 0..HALVINGS {
        let middle = near.midpoint(far);
        *(if is_below(middle) == Some(true) { &mut far } else { &mut near }) = middle;
    }
    Some(origin + way * far)
}

/// The outline of a brush on the ground, in the camera's pixels.
pub fn ring(ground: &dyn Ground, camera: &Gd<Camera3D>, centre: DVec3, radius: f64) -> PackedVector2Array {
    const SIDES: u32 = 48;
    let points = (0..=SIDES).map(|side| {
        let (sin, cos) = (std::f64::consts::TAU * f64::from(side) / f64::from(SIDES)).sin_cos();
        let point = centre + DVec3::new(cos, 0.0, sin) * radius;
        convert::vector(point.with_y(ground.height_at(point.xz()).ok().flatten().map_or(point.y, f64::from)))
    });
    points.filter(|&point| !camera.is_position_behind(point)).map(|point| camera.unproject_position(point)).collect()
}

/// Where a place on the ground is in the camera's pixels; `None` if it is behind the camera, or over a hole.
pub fn pixel_of(ground: &dyn Ground, camera: &Gd<Camera3D>, place: DVec2) -> Option<Vector2> {
    let point = convert::vector(DVec3::new(place.x, ground.height_at(place).ok()??.into(), place.y));
    (!camera.is_position_behind(point)).then(|| camera.unproject_position(point))
}
