//! The two usual kinds of camera.

use glam::{Mat4, Vec3};

/// Where a perspective camera begins to see, in metres.
const NEAR_PLANE: f32 = 0.05;
/// How far ahead an orthographic camera sees, in metres, and the most that it sees behind, in heights of its picture.
const ORTHOGRAPHIC_DEPTH: f32 = 4000.0;
const MOST_HEIGHTS_BEHIND: f32 = 4.0;

/// How much a camera sees from the top of its picture to the bottom.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// So many degrees.
    Perspective(f32),
    /// So many metres.
    Orthographic(f32),
}

impl Default for Projection {
    /// 60°.
    fn default() -> Self {
        Self::Perspective(60.0)
    }
}

impl Projection {
    /// From positions relative to the eye to clip space, with reversed depth.
    pub(super) fn clip_from_eye(self, forward: Vec3, aspect: f32) -> Mat4 {
        let is_vertical = forward.x.abs() + forward.z.abs() < 1e-5;
        let up = if is_vertical { Vec3::NEG_Z } else { Vec3::Y };
        let clip_from_view = match self {
            Self::Perspective(fov) => Mat4::perspective_infinite_reverse_rh(fov.to_radians(), aspect, NEAR_PLANE),
            Self::Orthographic(height) => {
                let behind = height * heights_behind(forward);
                let [right, top] = [height * aspect / 2.0, height / 2.0];
                Mat4::orthographic_rh(-right, right, -top, top, ORTHOGRAPHIC_DEPTH + behind, -behind)
            }
        };
        clip_from_view * Mat4::look_to_rh(Vec3::ZERO, forward, up)
    }
}

/// An orthographic camera that looks down sees from behind its eye too, or the lower part of a tall picture would begin
/// under the ground. Its lowest ray begins half of the picture's height above the eye.
fn heights_behind(forward: Vec3) -> f32 {
    let descent = -forward.y;
    let level = forward.with_y(0.0).length();
    if descent > 0.0 { ((1.0 + level) / (2.0 * descent)).min(MOST_HEIGHTS_BEHIND) } else { 0.0 }
}
