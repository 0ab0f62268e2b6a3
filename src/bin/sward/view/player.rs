//! The figure that walks, and the camera that follows it or flies free.

use std::collections::HashSet;

use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::{Interactor, InteractorShape, View, WORLD_EDGE, World};
use winit::keyboard::KeyCode;

use crate::worlds;

const WALKING_SPEED: f64 = 2.5;
const FLYING_SPEED: f64 = 20.0;
const HURRY: f64 = 4.0;
/// Radians a second, for the arrow keys.
const TURNING_SPEED: f64 = 1.6;

pub(super) struct Player {
    pub(super) body: Interactor,
    /// Radians from +X toward +Z, and above the horizon.
    yaw: f64,
    pitch: f64,
    /// Metres a second upward, in a jump.
    rising: f64,
    /// Where the camera is, when it has left the figure.
    pub(super) flying: Option<DVec3>,
}

impl Player {
    pub(super) fn new(world: &World, place: DVec2) -> Self {
        let mut body = Interactor::new(
            InteractorShape::Funnel,
            DVec3::new(place.x, worlds::height_at(world, place), place.y),
            0.8,
        );
        body.weight = 0.8;
        Self { body, yaw: 0.0, pitch: -0.2, rising: 0.0, flying: None }
    }

    pub(super) fn facing(&self) -> DVec2 {
        DVec2::from_angle(self.yaw)
    }

    fn forward(&self) -> DVec3 {
        let level = self.facing() * self.pitch.cos();
        DVec3::new(level.x, self.pitch.sin(), level.y)
    }

    /// By radians to the right and upward.
    pub(super) fn turn(&mut self, by: DVec2) {
        (self.yaw, self.pitch) = (self.yaw + by.x, (self.pitch + by.y).clamp(-1.55, 1.55));
    }

    /// Takes off, or lands the figure under the camera.
    pub(super) fn toggle_flight(&mut self, world: &World) {
        match self.flying.take() {
            Some(eye) => self.body = Self::new(world, eye.xz()).body,
            None => self.flying = Some(self.eye(world)),
        }
    }

    pub(super) fn step(&mut self, world: &World, held: &HashSet<KeyCode>, dt: f64) {
        let axis = |more: KeyCode, less: KeyCode| f64::from(held.contains(&more)) - f64::from(held.contains(&less));
        self.turn(
            DVec2::new(axis(KeyCode::ArrowRight, KeyCode::ArrowLeft), axis(KeyCode::ArrowUp, KeyCode::ArrowDown))
                * TURNING_SPEED
                * dt,
        );
        let hurried = held.contains(&KeyCode::ShiftLeft) || held.contains(&KeyCode::ShiftRight);
        let (wish, pace) = (
            DVec2::new(axis(KeyCode::KeyW, KeyCode::KeyS), axis(KeyCode::KeyD, KeyCode::KeyA)),
            if hurried { HURRY * dt } else { dt },
        );
        let (forward, right) = (self.forward(), self.facing().perp());
        let mut feet = self.body.position;
        if let Some(eye) = &mut self.flying {
            *eye += (forward * wish.x
                + DVec3::new(right.x, 0.0, right.y) * wish.y
                + DVec3::Y * axis(KeyCode::Space, KeyCode::KeyC))
                * FLYING_SPEED
                * pace;
            *eye = eye.clamp(DVec3::splat(-WORLD_EDGE), DVec3::splat(WORLD_EDGE));
            eye.y = eye.y.max(worlds::height_at(world, eye.xz()) + 0.3);
        } else {
            let place = feet.xz() + self.facing().rotate(wish.normalize_or_zero()) * WALKING_SPEED * pace;
            let (ground, grounded) = (worlds::height_at(world, place), self.rising == 0.0);
            self.rising =
                if grounded { 5.0 * f64::from(held.contains(&KeyCode::Space)) } else { self.rising - 12.0 * dt };
            feet = DVec3::new(place.x, feet.y + self.rising * dt, place.y);
            if self.rising == 0.0 || feet.y < ground {
                (feet.y, self.rising) = (ground, 0.0);
            }
            self.body.shape =
                if hurried && wish != DVec2::ZERO { InteractorShape::Dash } else { InteractorShape::Funnel };
        }
        self.body.move_to(feet);
    }

    fn eye(&self, world: &World) -> DVec3 {
        self.flying.unwrap_or_else(|| {
            let eye = self.body.position + DVec3::Y * 1.7 - self.forward() * 4.0;
            eye.with_y(eye.y.max(worlds::height_at(world, eye.xz()) + 0.9))
        })
    }

    pub(super) fn view(&self, world: &World, [width, height]: [u32; 2]) -> View {
        let eye = self.eye(world);
        View::looking_at(eye, eye + self.forward() * 100.0, 60.0, width as f32 / height as f32)
            .with_viewport(width, height)
    }
}
