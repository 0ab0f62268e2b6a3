//! What the number keys and R do to the grass.

use sward::glam::{DVec2, Vec3Swizzles};
use sward::state::{Brush, Effect, Weather};
use sward::{Color, Grass, Interactor, InteractorShape};
use winit::keyboard::KeyCode;

use super::player::Player;

/// How far ahead of the player a brush or a fire lands. Lengths here are in metres.
const REACH: f64 = 2.5;
const BRUSH_RADIUS: f64 = 1.8;
/// Violet, in sRGB.
const PAINT: u32 = 0x8a3fd0;

const CUT_RADIUS: f64 = 2.6;
/// The share of their height that blades lose to a cut.
const CUT_DEPTH: f32 = 0.8;
/// A cut's swing bends the grass further out than it cuts.
const SWING_RADIUS: f32 = 3.6;
const SWING_JITTER: f32 = 0.3;
const SWING_DEGREES: f64 = 170.0;

const FIRE_RADIUS: f32 = 25.0;
/// Metres a second.
const FIRE_SPEED: f32 = 1.0;
const BLAST_RADIUS: f32 = 12.0;
const BLAST_SECONDS: f64 = 0.9;

/// What came of a key.
pub(super) struct Outcome {
    /// What to tell the user.
    pub(super) message: String,
    /// Something that bends the grass for one frame.
    pub(super) swing: Option<Interactor>,
}

/// Does what the key stands for, at or ahead of the player. `None` if it stands for nothing.
pub(super) fn act(key: KeyCode, player: &Player, grass: &mut Grass) -> sward::Result<Option<Outcome>> {
    let feet = player.body.position;
    let ahead = feet.xz() + player.facing() * REACH;
    let done = match key {
        KeyCode::Digit1 => return cut(player, grass).map(Some),
        KeyCode::Digit2 => {
            brush(grass, ahead, Effect::Wet)?;
            "Wetted"
        }
        KeyCode::Digit3 => {
            brush(grass, ahead, Effect::Paint(Color::hex(PAINT)))?;
            "Painted"
        }
        KeyCode::Digit4 => {
            brush(grass, ahead, Effect::Snow)?;
            "Snowed on"
        }
        KeyCode::Digit5 => {
            brush(grass, ahead, Effect::Trample)?;
            "Trampled"
        }
        KeyCode::Digit6 => {
            grass.ignite(ahead, FIRE_RADIUS, FIRE_SPEED)?;
            "Lit"
        }
        KeyCode::Digit7 => {
            grass.blast(feet, BLAST_RADIUS, BLAST_SECONDS)?;
            "Blasted"
        }
        KeyCode::KeyR => toggle_rain(grass)?,
        _ => return Ok(None),
    };
    Ok(Some(Outcome { message: format!("{done} at {:.1}, {:.1}", ahead.x, ahead.y), swing: None }))
}

/// Applies an effect in full, in a circle.
fn brush(grass: &mut Grass, centre: DVec2, effect: Effect) -> sward::Result<()> {
    grass.apply(&Brush::circle(centre, BRUSH_RADIUS), effect, 1.0)?;
    Ok(())
}

/// Cuts an arc in front of the player, as with a sword.
fn cut(player: &Player, grass: &mut Grass) -> sward::Result<Outcome> {
    let feet = player.body.position;
    let facing = player.facing();
    let removed = grass.apply(&Brush::arc(feet.xz(), CUT_RADIUS, facing, SWING_DEGREES), Effect::Cut, CUT_DEPTH)?;

    let mut swing = Interactor::new(InteractorShape::Crescent, feet, SWING_RADIUS);
    // An interactor's yaw runs from +Z toward +X.
    swing.yaw = facing.x.atan2(facing.y).to_degrees() as f32;
    swing.jitter = SWING_JITTER;
    Ok(Outcome { message: format!("Cut {:.0} blades", removed.blades), swing: Some(swing) })
}

/// Starts or stops the rain, and says which.
fn toggle_rain(grass: &mut Grass) -> sward::Result<&'static str> {
    let Weather { rain, snow, .. } = grass.state().weather();
    let was_raining = rain > 0.0;
    grass.set_weather(Weather::new(if was_raining { 0.0 } else { 1.0 }, snow))?;
    Ok(if was_raining { "The rain stops" } else { "It rains" })
}
