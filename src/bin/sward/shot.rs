//! `sward shot`: draws one fully loaded, repeatable frame.

use std::io::Write;

use sward::files::WorldFile;
use sward::glam::{DVec3, UVec2, Vec3Swizzles};
use sward::{Frame, Grass, Options, View};

use crate::args::{self, Mode};
use crate::camera::{self, EYE_HEIGHT};
use crate::failure::{Failure, Result};
use crate::stage::{self, Detail, Gpu, Offscreen, Stage};
use crate::{output, playback, truth, worlds};

/// The interaction map is run for this many frames before the picture, which is as long as it remembers.
const WARM_UP_FRAMES: u32 = 120;
/// The seconds in each of them.
const DT: f64 = 1.0 / 30.0;
/// A frame this many seconds before the start is at the start, but for rounding.
const TIME_TOLERANCE: f64 = 1e-9;
/// The degrees below the horizon that the camera looks without `--look`.
const DEFAULT_PITCH: f64 = 10.0;

/// Runs the command.
pub fn run(arguments: &args::Shot, options: Options) -> Result<()> {
    let mut file = match arguments.load {
        Some(_) => worlds::open_for_replay(arguments.world.as_deref())?,
        None => worlds::open(arguments.world.as_deref())?,
    };
    let size = arguments.size * if arguments.truth { truth::SAMPLES_ACROSS } else { 1 };
    let mut camera = place_camera(arguments, &file, size)?;
    if arguments.truth {
        truth::prepare(&mut file.world);
        camera = camera.with_full_detail();
    }
    if arguments.out.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
        output::warn(format_args!("{} will hold a PNG, whatever its name", arguments.out.display()));
    }
    let players = [worlds::ground_at(&file.world, arguments.player.unwrap_or(camera.focus().xz()))];

    // Read the rest of the input before a device is sought, so that a mistake in it shows at once.
    let mut grass = Grass::with_options(file.world, stage::options_for(&arguments.drawing, options))?;
    let script = playback::begin(&mut grass, arguments.script.as_deref(), arguments.load.as_deref())?;
    let start = grass.time();
    let end = playback::end_time(&grass, "--time", arguments.time.unwrap_or(start))?;

    // MSAA would blend the flat colours of a diagnostic mode.
    let samples =
        arguments.drawing.msaa.unwrap_or(if arguments.mode == Mode::Color && !arguments.truth { 4 } else { 1 });
    let gpu = Gpu::headless()?;
    let picture = Offscreen::new(&gpu, size).map_err(|failure| match failure {
        Failure::Input(reason) if arguments.truth => {
            Failure::Input(format!("with --truth, which enlarges it, {reason}"))
        }
        failure => failure,
    })?;
    let mut stage = Stage::new(&gpu, Offscreen::FORMAT, samples, arguments.drawing)?;
    stage.mode = arguments.mode;
    if arguments.truth {
        stage.detail = Detail::TRUTH;
    }

    let play_and_load = |grass: &mut Grass, time: f64, views: &[View]| -> Result<()> {
        script.play_until(grass, time)?;
        let walkers = script.interactors(grass, DT);
        grass.load(&Frame::new(0.0, views).players(&players).interactors(&walkers))?;
        Ok(())
    };

    // Warm up the interaction map. These frames have no view, so they grow no blades.
    for frames_left in (1..=WARM_UP_FRAMES).rev() {
        let time = end - f64::from(frames_left) * DT;
        if time >= start - TIME_TOLERANCE {
            play_and_load(&mut grass, time.max(start), &[])?;
            stage.prepare_only(&gpu, &grass);
        }
    }

    // Draw the picture.
    let views = stage.views(camera, grass.world());
    play_and_load(&mut grass, end, &views)?;
    playback::warn_of_ceiling(&grass);
    if arguments.truth && grass.stats().density_scale < 1.0 {
        output::warn("this world has too many plants for --truth, so it is thinned; narrow the view with --fov");
    }
    stage.render(&gpu, &grass, &camera, &[], picture.view())?;
    let pixels = picture.read(&gpu)?;
    output::write_png(&arguments.out, &if arguments.truth { truth::resolve(&pixels) } else { pixels })?;
    Ok(writeln!(std::io::stdout(), "{}", arguments.out.display())?)
}

/// The camera that the flags ask for. It warns if that is under the ground.
fn place_camera(arguments: &args::Shot, file: &WorldFile, size: UVec2) -> Result<View> {
    let place = arguments.eye.map_or_else(|| worlds::start_of(file), |eye| eye.xz());
    let ground = worlds::ground_at(&file.world, place);
    let lift = if arguments.above_ground { DVec3::Y * ground.y } else { DVec3::ZERO };
    let eye = match arguments.eye {
        Some(eye) => eye + lift,
        None => ground + DVec3::Y * EYE_HEIGHT,
    };
    let target = match arguments.look {
        Some(look) => look + lift,
        None => eye + DVec3::new(1.0, -DEFAULT_PITCH.to_radians().tan(), 0.0),
    };

    let camera = camera::looking_at(&file.world, eye, target, arguments.framing.projection(), size);
    if !camera.is_valid() {
        return Err(Failure::Input(
            "--look is where the eye is, or that is past the world's edge; give two places inside it".into(),
        ));
    }
    if eye.y < ground.y {
        let depth = ground.y - eye.y;
        output::warn(format_args!("--eye is {depth:.1} m under the ground; raise it, or add --above-ground"));
    }
    Ok(if arguments.no_cull { camera.without_culling() } else { camera })
}
