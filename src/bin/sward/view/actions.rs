//! What the number keys do to the grass.

use sward::glam::Vec3Swizzles;
use sward::state::{Brush, Effect, Weather};
use sward::{Color, Grass, Interactor, InteractorShape};
use winit::keyboard::KeyCode;

use super::player::Player;

pub(super) const HELP: &str = "W A S D  move      Shift  hurry      Space  jump or rise      C  sink
Drag or arrows  look      F  fly or walk      H  hide this panel
1 cut    2 wet    3 paint    4 snow    5 trample    6 ignite    7 blast
R  rain      F5  save      F9  load      Esc  quit";

/// Does what the key stands for, ahead of the player. Returns what happened, and anything that bends grass.
pub(super) fn act(
    key: KeyCode,
    player: &Player,
    grass: &mut Grass,
) -> sward::Result<Option<(String, Option<Interactor>)>> {
    let (feet, facing) = (player.body.position, player.facing());
    let ahead = feet.xz() + facing * 2.5;
    let mut dab = |effect, name: &str| grass.apply(&Brush::circle(ahead, 1.8), effect, 1.0).map(|_| name.to_owned());
    let said = match key {
        KeyCode::Digit1 => {
            let removed = grass.apply(&Brush::arc(feet.xz(), 2.6, facing, 170.0), Effect::Cut, 0.8)?;
            let mut swing = Interactor::new(InteractorShape::Crescent, feet, 3.6);
            (swing.yaw, swing.jitter) = (facing.x.atan2(facing.y).to_degrees() as f32, 0.3);
            return Ok(Some((format!("Cut {:.0} blades", removed.blades), Some(swing))));
        }
        KeyCode::Digit2 => dab(Effect::Wet, "Wetted")?,
        KeyCode::Digit3 => dab(Effect::Paint(Color::hex(0x8a3fd0)), "Painted")?,
        KeyCode::Digit4 => dab(Effect::Snow, "Snowed on")?,
        KeyCode::Digit5 => dab(Effect::Trample, "Trampled")?,
        KeyCode::Digit6 => grass.ignite(ahead, 25.0, 1.0).map(|()| "Lit".into())?,
        KeyCode::Digit7 => grass.blast(feet, 12.0, 0.9).map(|()| "Blasted".into())?,
        KeyCode::KeyR => {
            let raining = grass.state().weather().rain > 0.0;
            grass.set_weather(Weather::new(f32::from(!raining), grass.state().weather().snow))?;
            if raining { "The rain stops" } else { "It rains" }.into()
        }
        _ => return Ok(None),
    };
    Ok(Some((format!("{said} at {:.1}, {:.1}", ahead.x, ahead.y), None)))
}
