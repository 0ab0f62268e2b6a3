//! `sward shot`.

use std::io::Write;

use sward::glam::{DVec3, Vec3Swizzles};
use sward::{Frame, Grass, Options, View};

use crate::args::{self, Mode};
use crate::failure::{Failure, Result};
use crate::output;
use crate::stage::{self, Gpu, Offscreen, Stage};
use crate::{playback, worlds};

/// The interaction map is run for this many frames before the picture, which is as long as it remembers.
const RUN_UP: u32 = 120;
const DT: f64 = 1.0 / 30.0;

pub fn run(arguments: &args::Shot, options: Options) -> Result<()> {
    let file = worlds::open(arguments.world.as_deref())?;
    let place = arguments.eye.map_or_else(|| worlds::start_of(&file), |[x, _, z]| [x, z].into());
    let ground = DVec3::Y * worlds::ground_at(&file.world, place).y;
    let lifted = |point: [f64; 3]| DVec3::from(point) + if arguments.above_ground { ground } else { DVec3::ZERO };
    let eye = arguments.eye.map_or(DVec3::new(place.x, 1.7, place.y) + ground, lifted);
    let target = arguments.look.map_or(eye + DVec3::new(1.0, -10f64.to_radians().tan(), 0.0), lifted);
    let [width, height] = arguments.size;
    let view = View::looking_at(eye, target, 60.0, width as f32 / height as f32).with_viewport(width, height);
    if !view.is_valid() {
        return Err(Failure::Input(
            "--look is where the eye is, or that is past the world's edge; give two places inside it".into(),
        ));
    }
    if eye.y < ground.y {
        let depth = ground.y - eye.y;
        output::say(format_args!("warning: --eye is {depth:.1} m under the ground; raise it, or add --above-ground"));
    }
    if arguments.out.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("png")) {
        output::say(format_args!("warning: {} will hold a PNG, whatever its name", arguments.out.display()));
    }
    let view = if arguments.no_cull { view.without_culling() } else { view };
    let player = arguments.player.map_or(eye.xz(), Into::into);
    let players = [DVec3::new(player.x, worlds::ground_at(&file.world, player).y, player.y)];

    let mut grass = Grass::with_options(file.world, stage::options_for(&arguments.drawing, options))?;
    let script = playback::begin(&mut grass, arguments.script.as_deref(), arguments.load.as_deref())?;
    let time = playback::end_time(&grass, "--time", arguments.time.unwrap_or(grass.time()))?;
    let gpu = Gpu::headless()?;
    let samples = arguments.drawing.msaa.unwrap_or(if arguments.mode == Mode::Color { 4 } else { 1 });
    let (picture, mut stage) = (
        Offscreen::new(&gpu, arguments.size.into())?,
        Stage::new(&gpu, Offscreen::FORMAT, samples, arguments.drawing)?,
    );
    stage.mode = arguments.mode;

    let views = stage.views(view, grass.world());
    let start = grass.time();
    for frame in (0..=RUN_UP).rev().filter(|&frame| frame == 0 || time - f64::from(frame) * DT >= start - 1e-9) {
        script.play_until(&mut grass, (time - f64::from(frame) * DT).max(start))?;
        let walkers = script.interactors(&grass, DT);
        if frame == 0 {
            grass.load(&Frame::new(0.0, &views).players(&players).interactors(&walkers))?;
            stage.render(&gpu, &grass, &view, &[], picture.view())?;
        } else {
            grass.load(&Frame::new(0.0, &[]).players(&players).interactors(&walkers))?;
            stage.prepare_only(&gpu, &grass);
        }
    }
    picture.save(&gpu, &arguments.out)?;
    Ok(writeln!(std::io::stdout(), "{}", arguments.out.display())?)
}
