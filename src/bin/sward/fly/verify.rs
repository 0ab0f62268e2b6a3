//! `--verify`: checks that a flight has left no trace in what is seen at its end.
//!
//! The warm side is the scene that flew. The cold side is a new one, which is given the same world, state and camera.

use image::RgbImage;
use sward::state::State;
use sward::{Blade, Grass, View};

use super::scene::Scene;
use crate::failure::{Failure, Result};
use crate::stage::CAMERA_VIEW;
use crate::{args, output};

/// The seconds in which bent grass springs back. A save does not hold bending, so the cold side could not show it.
const SETTLING_TIME: f64 = 10.0;
/// The saves here are the command's own, so any size is trusted.
const NO_SIZE_LIMIT: usize = usize::MAX;

/// Compares what `camera` sees of `warm`, fully loaded, with what it sees after a cold start.
pub(super) fn against_cold_start(arguments: &args::Fly, mut warm: Scene, camera: View) -> Result<()> {
    warm.grass.advance(SETTLING_TIME)?;
    let save = warm.grass.state().to_bytes();
    let world = warm.grass.world().clone();
    let options = warm.grass.options().clone();

    // A renderer rounds the state that it uploads by how long it has been running. A frame at time 0 makes it round
    // as a new one does, and uses up any blast that is still going. All that was streamed stays.
    warm.grass.restore(&State::default().to_bytes(), NO_SIZE_LIMIT)?;
    warm.load(camera)?;
    let warm_view = Capture::after_restoring(&mut warm, &save, camera)?;
    drop(warm);

    let mut cold = Scene::new(arguments, Grass::with_options(world, options)?)?;
    let cold_view = Capture::after_restoring(&mut cold, &save, camera)?;

    if let Some(difference) = warm_view.difference_from(&cold_view) {
        return Err(Failure::Run(format!(
            "the view at the end of the flight differs from a cold start there, in {difference}"
        )));
    }
    output::say("The view at the end is identical to a cold start there.");
    if cold_view.picture.is_none() {
        output::say("Only its blades were compared, since --no-render draws no picture.");
    }
    Ok(())
}

/// What a camera sees.
struct Capture {
    /// The blades of each draw, in order.
    draws: Vec<Vec<Blade>>,
    /// `None` with `--no-render`.
    picture: Option<RgbImage>,
}

impl Capture {
    /// Both sides take their state from one save, which also puts their wind in step.
    fn after_restoring(scene: &mut Scene, save: &[u8], camera: View) -> Result<Self> {
        scene.grass.restore(save, NO_SIZE_LIMIT)?;
        // Undoes the thinning of a budget or a mix.
        scene.grass.set_density_scale(1.0)?;
        // A save holds no smoke.
        if let Some(graphics) = &mut scene.graphics {
            graphics.stage.drawing.no_effects = true;
        }
        scene.load(camera)?;

        let mut draws = Vec::new();
        for draw in scene.grass.draw_lists()[CAMERA_VIEW].draws() {
            if let Some(chunk) = scene.grass.chunk(draw.chunk) {
                draws.push(chunk.blades()[..draw.count as usize].to_vec());
            }
        }
        let picture = scene.graphics.as_ref().map(|graphics| graphics.picture.read(&graphics.gpu)).transpose()?;
        Ok(Self { draws, picture })
    }

    /// What differs between the two, in words; `None` if nothing does.
    fn difference_from(&self, other: &Self) -> Option<String> {
        if self.draws != other.draws {
            return Some("its blades".into());
        }
        let pixels = self.picture.as_ref()?.pixels().zip(other.picture.as_ref()?.pixels());
        let differing = pixels.filter(|(ours, theirs)| ours != theirs).count();
        (differing > 0).then(|| format!("{differing} of its pixels"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_step_in_one_pixel_is_a_difference_and_so_is_a_draw() {
        let black = || Capture { draws: Vec::new(), picture: Some(RgbImage::new(4, 4)) };
        assert_eq!(black().difference_from(&black()), None);

        let mut speck = black();
        speck.picture.as_mut().unwrap().put_pixel(3, 2, image::Rgb([0, 1, 0]));
        assert_eq!(speck.difference_from(&black()).unwrap(), "1 of its pixels");

        let more = Capture { draws: vec![Vec::new()], ..black() };
        assert_eq!(more.difference_from(&black()).unwrap(), "its blades");
    }
}
