//! The camera that follows a route. Lengths are in metres.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, UVec2};

use super::edits;
use super::random::Random;
use super::route::Route;
use crate::base::{Area, Result};
use crate::grass::Grass;
use crate::view::{Projection, View};

/// How far ahead the camera's target is. Far from the origin, a near one would round its direction.
const TARGET_DISTANCE: f64 = 100.0;

const SPIN_TURNS_PER_SECOND: f64 = 2.0;
/// The size of a cell to zigzag by, in a world with no layer to take it from.
const DEFAULT_CELL_SIZE: f64 = 16.0;
/// How far a dive's top is above its bottom.
const DIVE_HEIGHT: f64 = 2000.0;
/// The seconds from one top to the next.
const DIVE_PERIOD: f64 = 10.0;
/// The degrees below the horizon that the camera looks at the top.
const DIVE_PITCH: f64 = 80.0;
/// The frames from one teleport to the next.
const TELEPORT_FRAMES: u64 = 3;
/// How far from the start a teleport may land, along each axis.
const TELEPORT_REACH: f64 = 50_000.0;
/// The frames in each leg of a mix.
const LEG_FRAMES: u64 = 40;
/// The routes that those legs take.
const LEGS: [Route; 5] = [Route::Straight, Route::Spin, Route::Zigzag, Route::Dive, Route::Teleport];

/// A camera on a route. The same settings give the same flight.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flight {
    /// Metres above the ground; 1.7 at first.
    pub height: f64,
    /// Degrees below the horizon; 10 at first.
    pub pitch: f64,
    /// The pixels of its view; 1280×720 at first.
    pub viewport: UVec2,
    /// How much it sees; 60° at first. An orthographic camera has its focus on the ground.
    pub projection: Projection,
    /// Decides where it teleports to, and what a mix does.
    pub seed: u64,
    route: Route,
    /// The route for the present: `route` itself, or in a mix, that of the leg it is on.
    leg: Route,
    /// Where it started.
    origin: DVec2,
    /// Where it is over the ground.
    place: DVec2,
    /// Metres a second.
    speed: f64,
    /// Radians from +X toward +Z.
    heading: f64,
    /// The height of the last ground that it was over.
    ground_height: f64,
    /// Seconds since the start.
    time: f64,
    /// Frames since the start.
    frames: u64,
}

impl Flight {
    /// A flight from `from`, at `speed` metres a second.
    pub fn new(route: Route, from: impl Into<DVec2>, speed: f64) -> Self {
        let origin = from.into();
        Self {
            height: 1.7,
            pitch: 10.0,
            viewport: UVec2::new(1280, 720),
            projection: Projection::default(),
            seed: 0,
            route,
            leg: route,
            origin,
            place: origin,
            speed,
            heading: 0.0,
            ground_height: 0.0,
            time: 0.0,
            frames: 0,
        }
    }

    /// The view before the first frame, already under way, for [`Grass::load`].
    pub fn start(&mut self, grass: &Grass) -> View {
        let travels = matches!(self.route, Route::Straight | Route::Dive);
        let speed = if travels { self.speed } else { 0.0 };
        self.follow_ground(grass);
        self.view(grass).with_velocity(DVec3::X * speed)
    }

    /// Moves on by a frame of `dt` seconds and gives its view. A mix also edits the grass.
    pub fn advance(&mut self, grass: &mut Grass, dt: f64) -> Result<View> {
        self.time += dt;
        self.frames += 1;
        let mut random = Random::new(self.seed, self.frames);

        if self.route == Route::Mix {
            // Frames count from 1.
            if self.frames % LEG_FRAMES == 1 {
                self.leg = random.pick(LEGS);
                self.heading = random.between(0.0, TAU);
            }
            edits::maybe_edit(grass, self.place, &mut random)?;
        }

        match self.leg {
            Route::Straight | Route::Dive | Route::Mix => {
                self.place += DVec2::from_angle(self.heading) * self.speed * dt;
            }
            Route::Spin => self.heading += SPIN_TURNS_PER_SECOND * TAU * dt,
            Route::Zigzag => self.zigzag(grass, dt),
            Route::Teleport if self.frames.is_multiple_of(TELEPORT_FRAMES) => self.teleport(grass, &mut random),
            Route::Teleport => {}
        }
        self.follow_ground(grass);
        Ok(self.view(grass))
    }

    /// Steps to the other side of the nearest border between the first layer's cells.
    fn zigzag(&mut self, grass: &Grass, dt: f64) {
        let cell_size = grass.world().layers.first().map_or(DEFAULT_CELL_SIZE, |layer| layer.step);
        let border = (self.place.x / cell_size).round() * cell_size;
        let side = if self.frames.is_multiple_of(2) { 0.5 } else { -0.5 };
        // At any speed, it stays nearest to this border.
        let furthest = cell_size / 4.0;
        self.place.x = border + (side * self.speed * dt).clamp(-furthest, furthest);
    }

    /// Jumps to a random place, which is on the ground if any is in reach.
    fn teleport(&mut self, grass: &Grass, random: &mut Random) {
        let in_reach = Area::around(self.origin, TELEPORT_REACH);
        let on_ground = in_reach.intersection(grass.world().ground.bounds());
        let area = if on_ground.is_empty() { in_reach } else { on_ground };
        self.place.x = random.between(area.min.x, area.max.x);
        self.place.y = random.between(area.min.y, area.max.y);
    }

    /// Over a hole, or off the terrain, it keeps its height.
    fn follow_ground(&mut self, grass: &Grass) {
        if let Ok(Some(height)) = grass.world().ground.height_at(self.place) {
            self.ground_height = height.into();
        }
    }

    /// How high it is in a dive, from 0 at the bottom to 1 at the top. Squaring keeps it longer near the grass.
    fn dive_share(&self) -> f64 {
        if self.leg == Route::Dive { (0.5 + 0.5 * (self.time * TAU / DIVE_PERIOD).cos()).powi(2) } else { 0.0 }
    }

    fn view(&self, grass: &Grass) -> View {
        let dive_share = self.dive_share();
        let eye = DVec3::new(self.place.x, self.ground_height + self.height + DIVE_HEIGHT * dive_share, self.place.y);

        // The higher it is, the more steeply it looks down.
        let pitch = (self.pitch + (DIVE_PITCH - self.pitch) * dive_share.sqrt()).to_radians();
        let horizontal = DVec2::from_angle(self.heading) * pitch.cos();
        let forward = DVec3::new(horizontal.x, -pitch.sin(), horizontal.y);

        let UVec2 { x: width, y: height } = self.viewport;
        let aspect = width as f32 / height as f32;
        let view = View::projecting(eye, eye + forward * TARGET_DISTANCE, self.projection, aspect);
        let view = view.with_viewport(width, height);
        if view.is_orthographic() { view.focused_on(&*grass.world().ground) } else { view }
    }
}
