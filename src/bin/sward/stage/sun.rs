//! The one shadow cascade.

use sward::View;
use sward::glam::{DMat3, Mat4, Vec3, Vec4Swizzles};

pub(super) const TEXELS: u32 = 2048;
/// Half the width of what it covers, in metres.
const RADIUS: f32 = 15.0;
const REACH: f32 = 60.0;
pub(super) const BIAS: f32 = 0.04;

/// A view from the sun of the ground ahead of the camera. It keeps the camera's thinning.
pub(super) fn view(camera: &View, toward_sun: Vec3) -> View {
    let up = if toward_sun.x.abs() + toward_sun.z.abs() < 1e-4 { Vec3::Z } else { Vec3::Y };
    let rotation = Mat4::look_to_rh(Vec3::ZERO, -toward_sun.normalize(), up);
    let ahead = camera.clip_from_eye().row(3).xyz() * Vec3::new(1.0, 0.0, 1.0);
    // Snapped to texels, so that shadows do not crawl as the camera moves.
    let (turn, texel) = (DMat3::from_mat4(rotation.as_dmat4()), f64::from(2.0 * RADIUS / TEXELS as f32));
    let centre = turn.inverse() * ((turn * (camera.eye() + (ahead * RADIUS * 0.6).as_dvec3()) / texel).round() * texel);
    let projection = Mat4::orthographic_rh(-RADIUS, RADIUS, -RADIUS, RADIUS, REACH, -REACH);
    let view = View::new(centre, projection * rotation).with_focus(camera.focus());
    if camera.culls() { view } else { view.without_culling() }
}
