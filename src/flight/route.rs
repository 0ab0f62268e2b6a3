use std::f64::consts::TAU;
use std::str::FromStr;

use glam::{DVec2, DVec3, UVec2};

use super::mischief::{self, Dice};
use crate::base::{Area, Error, Result};
use crate::grass::Grass;
use crate::view::View;

/// The way that a [`Flight`] goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// Along +X.
    #[default]
    Straight,
    /// On the spot, two turns a second.
    Spin,
    /// To and fro across a cell border.
    Zigzag,
    /// Along +X, down from 2 km in five seconds and up again.
    Dive,
    /// To a place up to 50 km away, every third frame.
    Teleport,
    /// Stretches of all the others, with edits, fires and changes of settings.
    Mix,
}

impl Route {
    /// Each route with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("straight", Self::Straight),
        ("spin", Self::Spin),
        ("zigzag", Self::Zigzag),
        ("dive", Self::Dive),
        ("teleport", Self::Teleport),
        ("mix", Self::Mix),
    ];
}

impl FromStr for Route {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, route)| *route);
        found.ok_or_else(|| {
            Error::invalid(
                "",
                format!("use one of {}", Self::NAMED.iter().map(|named| named.0).collect::<Vec<_>>().join(", ")),
            )
        })
    }
}

/// A camera on a route, with a view of 60° from top to bottom. The same settings give the same flight.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flight {
    /// Metres above the ground; 1.7 at first.
    pub height: f64,
    /// Degrees below the horizon; 10 at first.
    pub pitch: f64,
    /// The pixels of its view; 1280×720 at first.
    pub viewport: UVec2,
    /// Decides where it teleports to, and what a mix does.
    pub seed: u64,
    route: Route,
    leg: Route,
    home: DVec2,
    place: DVec2,
    speed: f64,
    heading: f64,
    ground: f64,
    time: f64,
    frames: u64,
}

impl Flight {
    /// A flight from `from`, at `speed` metres a second.
    pub fn new(route: Route, from: impl Into<DVec2>, speed: f64) -> Self {
        let home = from.into();
        let viewport = UVec2::new(1280, 720);
        Self {
            height: 1.7,
            pitch: 10.0,
            viewport,
            seed: 0,
            route,
            leg: route,
            home,
            place: home,
            speed,
            heading: 0.0,
            ground: 0.0,
            time: 0.0,
            frames: 0,
        }
    }

    /// The view before the first frame, already under way, for [`Grass::load`].
    pub fn start(&mut self, grass: &Grass) -> View {
        let moves = matches!(self.route, Route::Straight | Route::Dive);
        self.view(grass).with_velocity(DVec3::X * if moves { self.speed } else { 0.0 })
    }

    /// Moves on by a frame and gives its view. A mix also edits the grass.
    pub fn advance(&mut self, grass: &mut Grass, dt: f64) -> Result<View> {
        (self.time, self.frames) = (self.time + dt, self.frames + 1);
        let mut dice = Dice::new(self.seed, self.frames);
        if self.route == Route::Mix {
            if self.frames % 40 == 1 {
                (self.leg, self.heading) = (Route::NAMED[dice.below(5)].1, dice.between(0.0, TAU));
            }
            mischief::make(grass, self.place, &mut dice)?;
        }
        match self.leg {
            Route::Spin => self.heading += 2.0 * TAU * dt,
            Route::Zigzag => {
                let step = grass.world().layers.first().map_or(16.0, |layer| layer.step);
                let side = if self.frames.is_multiple_of(2) { 0.5 } else { -0.5 };
                self.place.x =
                    (self.place.x / step).round() * step + (side * self.speed * dt).clamp(-step / 4.0, step / 4.0);
            }
            Route::Teleport if self.frames.is_multiple_of(3) => {
                let near = Area::around(self.home, 50_000.0);
                let area = Some(near.intersection(grass.world().ground.bounds()))
                    .filter(|area| !area.is_empty())
                    .unwrap_or(near);
                self.place = DVec2::new(dice.between(area.min.x, area.max.x), dice.between(area.min.y, area.max.y));
            }
            Route::Teleport => {}
            _ => self.place += DVec2::from_angle(self.heading) * self.speed * dt,
        }
        Ok(self.view(grass))
    }

    fn view(&mut self, grass: &Grass) -> View {
        // Over a hole, or off the terrain, it keeps its height.
        self.ground = grass.world().ground.height_at(self.place).ok().flatten().map_or(self.ground, f64::from);
        let aloft = if self.leg == Route::Dive { (0.5 + 0.5 * (self.time * TAU / 10.0).cos()).powi(2) } else { 0.0 };
        let eye = DVec3::new(self.place.x, self.ground + self.height + 2000.0 * aloft, self.place.y);
        let (pitch, level) =
            ((self.pitch + (80.0 - self.pitch) * aloft.sqrt()).to_radians(), DVec2::from_angle(self.heading));
        let forward = DVec3::new(level.x * pitch.cos(), -pitch.sin(), level.y * pitch.cos());
        let UVec2 { x: width, y: height } = self.viewport;
        View::looking_at(eye, eye + forward * 100.0, 60.0, width as f32 / height as f32).with_viewport(width, height)
    }
}
