//! The three scenes that Sward is measured on.

use sward::World;
use sward::files::load_world_with;
use sward::flight::{Flight, Route};
use sward::glam::UVec2;

use crate::args::{BenchScene, Drawing};
use crate::failure::Result;

const REFERENCE: &[u8] = include_bytes!("../../../../world/reference.toml");
const GAME: &[u8] = include_bytes!("../../../../world/bench/game.toml");

/// In metres, and in degrees below the horizon.
const ABOVE_HEIGHT: f64 = 15.0;
const ABOVE_PITCH: f64 = 50.0;
/// In metres a second.
const GAME_SPEED: f64 = 5.0;

impl BenchScene {
    pub(super) fn world(self) -> Result<World> {
        let text = if self == Self::Game { GAME } else { REFERENCE };
        Ok(load_world_with(format!("{self:?}"), move |_| Ok(text.into()))?.world)
    }

    pub(super) fn drawing(self) -> Drawing {
        Drawing { grass_only: self == Self::Reference, ..Drawing::default() }
    }

    pub(super) fn flight(self, size: UVec2) -> Flight {
        let speed = if self == Self::Game { GAME_SPEED } else { 0.0 };
        let mut flight = Flight::new(Route::Straight, [0.0, 0.0], speed);
        flight.viewport = size;
        if self == Self::Above {
            flight.height = ABOVE_HEIGHT;
            flight.pitch = ABOVE_PITCH;
        }
        flight
    }
}
