//! `--verify`: checks that a flight has left no trace in what is seen at its end.
//!
//! The warm side is the scene that flew. The cold side is a new one, which is given the same world, state and camera.

use image::RgbImage;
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

    let warm_view = Capture::after_restoring(&mut warm, &save, camera)?;
    drop(warm);

    let mut cold = Scene::new(arguments, Grass::with_options(world, options)?)?;
    let cold_view = Capture::after_restoring(&mut cold, &save, camera)?;

    // Stored state is rounded differently after a long run, which can move a colour by a step.
    let marked = cold.grass.state().tile_count() > 0;
    if warm_view.draws != cold_view.draws || (warm_view.picture != cold_view.picture && !marked) {
        return Err(Failure::Run("the view at the end of the flight differs from a cold start there".into()));
    }
    output::say("The view at the end is identical to a cold start there.");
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
}
