//! From the window to the ground, and back.

use egui::{Pos2, Rect};
use sward::View;
use sward::glam::{DMat3, DVec2, DVec3, Vec3Swizzles, Vec4Swizzles};
use sward::source::Ground;

/// How far a ray is followed, in metres.
const RANGE: f64 = 3000.0;
/// Its steps are this share of the way so far, and at least this many metres.
const STEP_SHARE: f64 = 0.02;
const LEAST_STEP: f64 = 0.25;
/// How often the step in which it meets the ground is halved.
const HALVINGS: u32 = 16;
/// An orthographic picture also shows what is behind its eye, so its rays start this many of its heights back.
const HEIGHTS_BEHIND: f64 = 4.0;

/// A camera, and the part of the window that its picture fills.
pub(in crate::view) struct Projector {
    pub(in crate::view) camera: View,
    pub(in crate::view) screen: Rect,
}

impl Projector {
    /// `None` for a point behind the camera.
    pub(super) fn to_screen(&self, point: DVec3) -> Option<Pos2> {
        let clip = self.camera.clip_from_eye() * (point - self.camera.eye()).as_vec3().extend(1.0);
        (clip.w > 0.0).then(|| self.screen.lerp_inside([0.5 + clip.x / clip.w / 2.0, 0.5 - clip.y / clip.w / 2.0]))
    }

    /// The ground that shows at a place in the window. Holes are seen through.
    pub(super) fn pick(&self, ground: &dyn Ground, place: Pos2) -> Option<DVec3> {
        let (origin, direction) = self.ray(place);
        let is_below = |distance: f64| {
            let point = origin + direction * distance;
            on_ground(ground, point.xz()).map(|ground| point.y <= ground.y)
        };
        let is_orthographic = self.camera.is_orthographic();
        let mut near = if is_orthographic { -f64::from(self.camera.picture_height()) * HEIGHTS_BEHIND } else { 0.0 };
        let mut was_below = is_below(near);
        while near < RANGE {
            let mut far = near + (near.abs() * STEP_SHARE).max(LEAST_STEP);
            let is_now_below = is_below(far);
            if was_below == Some(false) && is_now_below == Some(true) {
                for _ in 0..HALVINGS {
                    let middle = near.midpoint(far);
                    *(if is_below(middle) == Some(true) { &mut far } else { &mut near }) = middle;
                }
                return on_ground(ground, (origin + direction * far).xz());
            }
            (near, was_below) = (far, is_now_below);
        }
        None
    }

    /// A point and a unit direction.
    fn ray(&self, place: Pos2) -> (DVec3, DVec3) {
        // The ray is where two planes meet: those on which X and Y of clip space have this place's shares of W.
        let share = (place - self.screen.center()) / self.screen.size() * 2.0;
        let [x, y, w] = [0, 1, 3].map(|row| self.camera.clip_from_eye().row(row).as_dvec4());
        let upright = x - w * f64::from(share.x);
        let level = y + w * f64::from(share.y);
        let forward = self.camera.forward().as_dvec3();
        let from_planes = DMat3::from_cols(upright.xyz(), level.xyz(), forward).transpose().inverse();
        let origin = from_planes * DVec3::new(-upright.w, -level.w, 0.0);
        (self.camera.eye() + origin, from_planes.z_axis.normalize())
    }
}

/// `None` over a hole, and where the ground is not loaded.
pub(super) fn on_ground(ground: &dyn Ground, place: DVec2) -> Option<DVec3> {
    Some(DVec3::new(place.x, ground.height_at(place).ok()??.into(), place.y))
}

#[cfg(test)]
mod tests {
    use sward::Projection;
    use sward::files::Preset;

    use super::*;

    #[test]
    fn a_picked_point_is_on_the_ground_and_under_the_cursor() {
        let ground = Preset::named("wheat").unwrap().world().ground;
        let screen = Rect::from_min_size(Pos2::ZERO, egui::vec2(800.0, 600.0));
        for start in [DVec2::ZERO, DVec2::new(9e6, -4e6)] {
            for projection in [Projection::Perspective(60.0), Projection::Orthographic(30.0)] {
                let eye = on_ground(&*ground, start).unwrap() + DVec3::Y * 6.0;
                let camera =
                    View::projecting(eye, eye + DVec3::new(80.0, -50.0, 30.0), projection, screen.aspect_ratio());
                let projector = Projector { camera, screen };
                for cursor in [Pos2::new(400.0, 300.0), Pos2::new(20.0, 580.0), Pos2::new(790.0, 200.0)] {
                    let point = projector.pick(&*ground, cursor).unwrap();
                    assert!(projector.to_screen(point).unwrap().distance(cursor) < 0.5, "{projection:?} at {cursor}");
                }
            }
        }
    }

    #[test]
    fn the_sky_is_no_ground() {
        let camera = View::looking_at(DVec3::Y, DVec3::new(10.0, 1.0, 0.0), 60.0, 1.0);
        let projector = Projector { camera, screen: Rect::from_min_size(Pos2::ZERO, egui::vec2(100.0, 100.0)) };
        assert_eq!(projector.pick(&sward::source::Flat(0.0), Pos2::new(50.0, 40.0)), None);
    }
}
