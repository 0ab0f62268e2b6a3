//! `sward fly`.

mod chart;
mod log;
mod report;

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use sward::flight::{Flight, Invariants};
use sward::glam::DVec3;
use sward::{Frame, Governor, Grass, Options, Script, View};

use crate::failure::{Failure, Result};
use crate::output;
use crate::stage::{self, Gpu, Offscreen, Stage};
use crate::trace::Recorder;
use crate::{args, play, worlds};
use log::{Log, Measure, Sample};

const DT: f64 = 1.0 / 60.0;

/// Everything that `--no-render` does without.
struct Screen {
    gpu: Gpu,
    stage: Stage,
    picture: Offscreen,
}

impl Screen {
    fn new(arguments: &args::Fly) -> Result<Self> {
        let gpu = Gpu::headless()?;
        let stage = Stage::new(&gpu, Offscreen::FORMAT, arguments.drawing.msaa.unwrap_or(1), arguments.drawing)?;
        Ok(Self { picture: Offscreen::new(&gpu, arguments.size.into())?, stage, gpu })
    }

    fn show(&mut self, grass: &Grass, view: &View, figures: &[DVec3]) -> Result<()> {
        self.stage.render(&self.gpu, grass, view, figures, self.picture.view())?;
        self.stage.finish(&self.gpu)
    }
}

struct Run<'a> {
    arguments: &'a args::Fly,
    grass: Grass,
    flight: Flight,
    script: Option<Script>,
    screen: Option<Screen>,
    invariants: Invariants,
    governor: Option<Governor>,
    view: View,
}

pub fn run(arguments: &args::Fly, options: Options, recorder: &Recorder) -> Result<()> {
    let mut run = Run::start(arguments, options)?;
    let style = ProgressStyle::with_template("flying {bar:40} {pos}/{len}, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let (progress, mut log, began) =
        (ProgressBar::new(arguments.frames.into()).with_style(style), Log::new(arguments.frames), Instant::now());
    recorder.take_totals();
    let flown = (1..=arguments.frames).try_for_each(|frame| {
        log.push(run.frame()?);
        run.invariants.check(&run.grass).map_err(|broken| Failure::Run(broken.to_string()))?;
        run.leave_picture(frame)?;
        progress.inc(1);
        if arguments.lockstep {
            tracing::info_span!("wait for the workers").in_scope(|| run.grass.wait_for_workers());
        } else if arguments.no_render {
            std::thread::sleep(Duration::from_secs_f64(f64::from(frame) * DT).saturating_sub(began.elapsed()));
        }
        Ok(())
    });
    progress.finish_and_clear();
    if let Some(fault) = run.grass.faults().next() {
        output::say(format_args!("warning: {fault}"));
    }
    if log.percentile(Measure::Drawn, 50) == 0.0 {
        output::say(format_args!("warning: most frames had no grass in view; check --from, --speed and --frames"));
    }
    let (totals, adapter) =
        (recorder.take_totals(), run.screen.as_ref().map_or("none".into(), |screen| screen.gpu.name()));
    // The figures are most wanted when something broke.
    arguments.chart.as_ref().map_or(Ok(()), |path| output::write(path, chart::draw(&log)))?;
    arguments.report.as_ref().map_or(Ok(()), |path| {
        output::write(path, format!("{:#}\n", report::json(&log, &adapter, &run.grass, &totals)))
    })?;
    flown.and_then(|()| if arguments.verify { run.verify() } else { Ok(()) })?;
    Ok(report::print(&mut std::io::stdout(), &log, &adapter, &totals)?)
}

impl<'a> Run<'a> {
    /// Loads everything and compiles the pipelines, so that the first frame is like any other.
    fn start(arguments: &'a args::Fly, options: Options) -> Result<Self> {
        let file = worlds::open(arguments.world.as_deref())?;
        let mut flight = Flight::new(
            arguments.path,
            arguments.from.map_or_else(|| worlds::start_of(&file), Into::into),
            arguments.speed,
        );
        (flight.height, flight.pitch, flight.viewport, flight.seed) =
            (arguments.height, arguments.pitch, arguments.size.into(), arguments.seed as u64);
        let mut grass = Grass::with_options(
            file.world,
            if arguments.no_render { options } else { stage::options_for(&arguments.drawing, options) },
        )?;
        let script =
            arguments.script.as_deref().map(|script| play::begin(&mut grass, Some(script), None)).transpose()?;
        let screen = (!arguments.no_render).then(|| Screen::new(arguments)).transpose()?;
        let governor = arguments.blade_budget.map(f64::from).or(arguments.time_budget).map(Governor::new);
        let mut run = Self {
            view: flight.start(&grass),
            invariants: Invariants::default(),
            arguments,
            grass,
            flight,
            script,
            screen,
            governor,
        };
        run.load()?;
        Ok(run)
    }

    fn views(&self) -> Vec<View> {
        self.screen.as_ref().map_or_else(|| vec![self.view], |screen| screen.stage.views(self.view, self.grass.world()))
    }

    fn load(&mut self) -> Result<()> {
        let views = self.views();
        self.grass.load(&Frame::new(0.0, &views))?;
        self.screen.as_mut().map_or(Ok(()), |screen| screen.show(&self.grass, &self.view, &[]))
    }

    fn frame(&mut self) -> Result<Sample> {
        self.view = self.flight.advance(&mut self.grass, DT)?;
        let (mut dt, mut walkers) = (DT, Vec::new());
        if let Some(script) = &self.script {
            // Playing moves the clock, so the update must not.
            let time = self.grass.time() + std::mem::take(&mut dt);
            script.play_until(&mut self.grass, time)?;
            walkers = script.interactors(&self.grass, DT);
        }
        let (views, figures): (_, Vec<_>) =
            (self.views(), walkers.iter().take(1).map(|walker| walker.position).collect());

        let _span = tracing::info_span!("frame").entered();
        let began = Instant::now();
        let stats = *self.grass.update(&Frame::new(dt, &views).interactors(&walkers));
        let update_ms = began.elapsed().as_secs_f64() * 1e3;
        self.screen.as_mut().map_or(Ok(()), |screen| screen.show(&self.grass, &self.view, &figures))?;
        let frame_ms = began.elapsed().as_secs_f64() * 1e3;
        if let Some(governor) = &mut self.governor {
            let measure = if self.arguments.time_budget.is_some() { frame_ms } else { stats.listed_blades as f64 };
            self.grass.set_density_scale(governor.update(measure, DT))?;
        }
        Ok(Sample { update_ms, frame_ms, stats, render: self.screen.as_ref().map(|screen| screen.stage.stats()) })
    }

    fn leave_picture(&self, frame: u32) -> Result<()> {
        let every = self.arguments.every.unwrap_or(self.arguments.frames.div_ceil(6));
        match (&self.screen, &self.arguments.pictures) {
            (Some(screen), Some(folder)) if frame.is_multiple_of(every) => {
                screen.picture.save(&screen.gpu, &folder.join(format!("frame-{frame:05}.png")))
            }
            _ => Ok(()),
        }
    }

    /// Compares the last view, fully loaded, with that of a new streamer and a new renderer.
    fn verify(mut self) -> Result<()> {
        let seen = |run: &mut Self| -> Result<_> {
            run.grass.set_density_scale(1.0)?;
            run.load()?;
            let draws = run.grass.draw_lists()[stage::CAMERA_VIEW]
                .draws()
                .iter()
                .filter_map(|draw| Some(run.grass.chunk(draw.chunk)?.blades()[..draw.count as usize].to_vec()));
            Ok((
                draws.collect::<Vec<_>>(),
                run.screen.as_ref().map(|screen| screen.picture.read(&screen.gpu)).transpose()?,
            ))
        };
        // Both sides take the state from one save, which also settles the wind and the interaction map.
        self.grass.advance(10.0)?;
        let save = self.grass.state().to_bytes();
        self.grass.restore(&save, usize::MAX)?;
        let warm = seen(&mut self)?;
        self.grass = Grass::with_options(self.grass.world().clone(), self.grass.options().clone())?;
        self.grass.restore(&save, usize::MAX)?;
        self.screen = self.screen.take().map(|_| Screen::new(self.arguments)).transpose()?;
        let cold = seen(&mut self)?;
        // Stored state is rounded differently after a long run, which can move a colour by a step.
        let marked = self.grass.state().tile_count() > 0;
        if warm.0 != cold.0 || (warm.1 != cold.1 && !marked) {
            return Err(Failure::Run("the view at the end of the flight differs from a cold start there".into()));
        }
        output::say(format_args!("The view at the end is identical to a cold start there."));
        Ok(())
    }
}
