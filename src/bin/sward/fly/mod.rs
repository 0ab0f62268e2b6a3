//! `sward fly`: flies a route with no window, checks the invariants in each frame, and reports the times.

mod chart;
mod log;
mod report;
mod scene;
mod verify;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use sward::flight::{Flight, Invariants};
use sward::{Frame, Governor, Options, Script, View};

use crate::failure::{Failure, Result};
use crate::trace::Recorder;
use crate::units::milliseconds;
use crate::{args, output, playback, worlds};
use log::{Log, Measure, Sample};
use report::Report;
use scene::Scene;

/// The seconds in a frame.
const DT: f64 = 1.0 / 60.0;
/// How many pictures `--pictures` leaves, unless `--every` is given.
const DEFAULT_PICTURES: u32 = 6;

/// Runs the command. `recorder` has to be adding up totals.
pub fn run(arguments: &args::Fly, options: Options, recorder: &Recorder) -> Result<()> {
    let mut run = Run::start(arguments, options)?;
    let mut log = Log::new(arguments.frames);
    // Loading is no part of the flight.
    recorder.take_totals();

    let progress = progress_bar(arguments.frames);
    let outcome = run.fly(&mut log, &progress);
    progress.finish_and_clear();

    if let Some(fault) = run.scene.grass.faults().next() {
        output::warn(fault);
    }
    playback::warn_of_ceiling(&run.scene.grass);
    if log.median(Measure::BladesDrawn) == 0.0 {
        output::warn("most frames had no grass in view; check --from, --speed and --frames");
    }

    // The files are written whatever the outcome: the figures are most wanted when something broke.
    let adapter = run.scene.graphics.as_ref().map_or("none".into(), |graphics| graphics.gpu.name());
    let report = Report { log, adapter, totals: recorder.take_totals() };
    if let Some(path) = &arguments.chart {
        output::write(path, chart::draw(&report.log))?;
    }
    if let Some(path) = &arguments.report {
        output::write(path, format!("{:#}\n", report.to_json(&run.scene.grass)))?;
    }
    outcome?;

    if arguments.verify {
        verify::against_cold_start(arguments, run.scene, run.camera)?;
    }
    Ok(report.print(&mut std::io::stdout())?)
}

fn frames_between_pictures(arguments: &args::Fly) -> u32 {
    arguments.every.unwrap_or(arguments.frames.div_ceil(DEFAULT_PICTURES))
}

/// Where a frame's picture goes, if it gets one.
fn picture_of(arguments: &args::Fly, frame: u32) -> Option<PathBuf> {
    let is_due = frame <= arguments.frames && frame.is_multiple_of(frames_between_pictures(arguments));
    Some(arguments.pictures.as_ref().filter(|_| is_due)?.join(format!("frame-{frame:05}.png")))
}

/// The first picture that it will write, and those that will replace a file.
pub fn pictures_to_try(arguments: &args::Fly) -> Vec<PathBuf> {
    let entries = arguments.pictures.iter().flat_map(std::fs::read_dir).flatten().flatten();
    let frame_of = |name: &str| name.strip_prefix("frame-")?.strip_suffix(".png")?.parse().ok();
    let existing = entries.filter_map(|entry| frame_of(entry.file_name().to_str()?));
    existing.chain([frames_between_pictures(arguments)]).filter_map(|frame| picture_of(arguments, frame)).collect()
}

fn progress_bar(frames: u32) -> ProgressBar {
    let style = ProgressStyle::with_template("flying {bar:40} {pos}/{len}, {eta} left");
    ProgressBar::new(frames.into()).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// A flight that is under way.
struct Run<'a> {
    arguments: &'a args::Fly,
    scene: Scene,
    flight: Flight,
    /// The flight's view in the last frame.
    camera: View,
    script: Option<Script>,
    invariants: Invariants,
    /// Thins the grass to hold `--blade-budget` or `--time-budget`.
    governor: Option<Governor>,
}

impl<'a> Run<'a> {
    /// Loads everything and compiles the pipelines, so that the first frame is like any other.
    fn start(arguments: &'a args::Fly, options: Options) -> Result<Self> {
        let file = worlds::open(arguments.world.as_deref())?;
        let from = arguments.from.unwrap_or_else(|| worlds::start_of(&file));
        let mut flight = Flight::new(arguments.path, from, arguments.speed);
        flight.height = arguments.height;
        flight.pitch = arguments.pitch;
        flight.viewport = arguments.size;
        flight.projection = arguments.framing.projection();
        flight.seed = arguments.seed as u64;

        // The script is read before a device is sought, so that a mistake in it shows at once.
        let mut grass = Scene::grass_for(arguments, file.world, options)?;
        let script = match &arguments.script {
            Some(path) => Some(playback::begin(&mut grass, Some(path), None)?),
            None => None,
        };
        let mut scene = Scene::new(arguments, grass)?;
        let camera = flight.start(&scene.grass);
        scene.load(camera)?;

        let budget = arguments.blade_budget.map(f64::from).or(arguments.time_budget);
        let governor = budget.map(Governor::new);
        Ok(Self { arguments, scene, flight, camera, script, invariants: Invariants::default(), governor })
    }

    /// Flies all the frames, or up to the first that fails.
    fn fly(&mut self, log: &mut Log, progress: &ProgressBar) -> Result<()> {
        let began = Instant::now();
        for frame in 1..=self.arguments.frames {
            self.camera = self.flight.advance(&mut self.scene.grass, DT)?;
            let sample = self.timed_frame()?;
            self.hold_budget(&sample)?;
            log.push(sample);
            self.invariants.check(&self.scene.grass).map_err(|broken| Failure::Run(broken.to_string()))?;
            self.save_picture_if_due(frame)?;
            progress.inc(1);

            // Give the workers their time. A frame that is drawn is slow enough as it is.
            if self.arguments.lockstep {
                tracing::info_span!("wait for the workers").in_scope(|| self.scene.grass.wait_for_workers());
            } else if self.arguments.no_render {
                let next_frame = Duration::from_secs_f64(f64::from(frame) * DT);
                std::thread::sleep(next_frame.saturating_sub(began.elapsed()));
            }
        }
        Ok(())
    }

    /// Does what a game would do for its grass in a frame, and times it.
    fn timed_frame(&mut self) -> Result<Sample> {
        let views = self.scene.views(self.camera);
        let grass = &mut self.scene.grass;
        let _span = tracing::info_span!("frame").entered();
        let began = Instant::now();

        // A script runs the simulation that the update otherwise would, so it counts as part of that.
        let mut dt = DT;
        let mut walkers = Vec::new();
        if let Some(script) = &self.script {
            let _span = tracing::info_span!("script").entered();
            script.play_until(grass, grass.time() + DT)?;
            walkers = script.interactors(grass, DT);
            // Playing has moved the clock, so the update must not.
            dt = 0.0;
        }
        let stats = *grass.update(&Frame::new(dt, &views).interactors(&walkers));
        let update_ms = milliseconds(began.elapsed());

        // Only the first walker is shown as a figure.
        let figure = walkers.first().map(|walker| walker.position);
        self.scene.draw(&self.camera, figure.as_slice())?;
        let frame_ms = milliseconds(began.elapsed());

        let render = self.scene.graphics.as_ref().map(|graphics| graphics.stage.stats());
        Ok(Sample { update_ms, frame_ms, stats, render })
    }

    /// Sets the next frame's density from what this one cost.
    fn hold_budget(&mut self, sample: &Sample) -> Result<()> {
        let Some(governor) = &mut self.governor else { return Ok(()) };
        let cost =
            if self.arguments.time_budget.is_some() { sample.frame_ms } else { sample.stats.listed_blades as f64 };
        Ok(self.scene.grass.set_density_scale(governor.update(cost, DT))?)
    }

    fn save_picture_if_due(&self, frame: u32) -> Result<()> {
        if let Some(graphics) = &self.scene.graphics
            && let Some(path) = picture_of(self.arguments, frame)
        {
            output::write_png(&path, &graphics.picture.read(&graphics.gpu)?)?;
        }
        Ok(())
    }
}
