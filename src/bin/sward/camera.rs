//! The camera that the commands share.

use sward::glam::{DVec3, UVec2};
use sward::{Projection, View, World};

/// The metres from the ground to the eye of someone who stands on it.
pub const EYE_HEIGHT: f64 = 1.7;

/// A camera for a picture of this many pixels.
pub fn looking_at(world: &World, eye: DVec3, target: DVec3, projection: Projection, size: UVec2) -> View {
    let aspect = size.x as f32 / size.y as f32;
    let view = View::projecting(eye, target, projection, aspect).with_viewport(size.x, size.y);
    if view.is_orthographic() { view.focused_on(&*world.ground) } else { view }
}
