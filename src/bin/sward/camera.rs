//! The camera that the commands share.

use sward::View;
use sward::glam::{DVec3, UVec2};

/// The metres from the ground to the eye of someone who stands on it.
pub const EYE_HEIGHT: f64 = 1.7;
/// The degrees from the top of a picture to its bottom.
pub const FIELD_OF_VIEW: f32 = 60.0;

/// A camera for a picture of this many pixels.
pub fn looking_at(eye: DVec3, target: DVec3, size: UVec2) -> View {
    let aspect = size.x as f32 / size.y as f32;
    View::looking_at(eye, target, FIELD_OF_VIEW, aspect).with_viewport(size.x, size.y)
}
