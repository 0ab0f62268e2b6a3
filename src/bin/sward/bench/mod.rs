//! `sward bench`: times the standard scenes on this machine's adapter, and prints a table to paste into a report.

mod scenes;

use std::io::Write;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use sward::glam::UVec2;
use sward::render::RenderStats;
use sward::{Frame, Grass, Options};

use crate::args::{self, BenchScene};
use crate::failure::Result;
use crate::stage::{self, Gpu, Offscreen, Stage};
use crate::trace::{GpuPass, Recorder};
use crate::units::milliseconds;

/// The seconds in a frame.
const DT: f64 = 1.0 / 60.0;
const SIZES: [UVec2; 4] =
    [UVec2::new(1280, 720), UVec2::new(1920, 1080), UVec2::new(2560, 1440), UVec2::new(3840, 2160)];
const FRAMES: u32 = 240;
/// A software rasteriser gets the first few sizes, and fewer frames.
const SOFTWARE_SIZES: usize = 2;
const SOFTWARE_FRAMES: u32 = 15;
/// The first frame is drawn again for this long, so that pipelines are compiled and a GPU has raised its clock.
const WARM_UP: Duration = Duration::from_millis(500);
/// The passes that have a column.
const PASSES: [GpuPass; 3] = [GpuPass::Prepare, GpuPass::Shadows, GpuPass::Picture];

/// What one frame took, in milliseconds.
struct Sample {
    frame: f64,
    update: f64,
    /// `None` for a pass that was not drawn, or not timed.
    passes: [Option<f64>; PASSES.len()],
    stats: RenderStats,
}

/// What all rows share.
struct Bench<'a> {
    gpu: Gpu,
    options: Options,
    recorder: &'a Recorder,
    frames: u32,
    samples_in_pixel: u32,
    detail: Option<f32>,
}

/// Runs the command. `recorder` has to be adding up totals.
pub fn run(arguments: &args::Bench, options: Options, recorder: &Recorder) -> Result<()> {
    let gpu = Gpu::headless()?;
    let (usual_sizes, usual_frames) =
        if gpu.is_software() { (&SIZES[..SOFTWARE_SIZES], SOFTWARE_FRAMES) } else { (&SIZES[..], FRAMES) };
    let sizes = if arguments.size.is_empty() { usual_sizes } else { &arguments.size };
    let scenes = if arguments.scene.is_empty() { BenchScene::value_variants() } else { &arguments.scene };
    // A size that is too large is refused before anything is timed.
    let pictures = sizes.iter().map(|&size| Offscreen::new(&gpu, size)).collect::<Result<Vec<_>>>()?;
    let frames = arguments.frames.unwrap_or(usual_frames);
    let bench = Bench { gpu, options, recorder, frames, samples_in_pixel: arguments.msaa, detail: arguments.detail };

    let out = &mut std::io::stdout();
    bench.print_heading(out)?;
    for &scene in scenes {
        for (&size, picture) in sizes.iter().zip(&pictures) {
            print_row(out, scene, size, &bench.measure(scene, size, picture)?)?;
        }
    }
    Ok(())
}

impl Bench<'_> {
    fn measure(&self, scene: BenchScene, size: UVec2, picture: &Offscreen) -> Result<Vec<Sample>> {
        let gpu = &self.gpu;
        let options = stage::options_for(&scene.drawing(), self.options.clone());
        let mut grass = Grass::with_options(scene.world()?, options)?;
        let mut stage = Stage::new(gpu, Offscreen::FORMAT, self.samples_in_pixel, scene.drawing())?;
        stage.drawing.detail = self.detail;
        let mut flight = scene.flight(size);

        let camera = flight.start(&grass);
        grass.load(&Frame::new(0.0, &stage.views(camera, grass.world())))?;
        let began = Instant::now();
        while began.elapsed() < WARM_UP {
            stage.render(gpu, &grass, &camera, &[], picture.view())?;
            stage.finish(gpu)?;
        }
        self.recorder.take_totals();

        let mut samples = Vec::new();
        for _ in 0..self.frames {
            let camera = flight.advance(&mut grass, DT)?;
            let views = stage.views(camera, grass.world());
            let began = Instant::now();
            grass.update(&Frame::new(DT, &views));
            let update = milliseconds(began.elapsed());
            stage.render(gpu, &grass, &camera, &[], picture.view())?;
            stage.finish(gpu)?;
            let frame = milliseconds(began.elapsed());

            let totals = self.recorder.take_totals();
            let passes = PASSES.map(|pass| totals.of_pass(pass));
            samples.push(Sample { frame, update, passes, stats: stage.stats() });
            // A fast adapter must not outrun the workers, and so draw less.
            grass.wait_for_workers();
        }
        Ok(samples)
    }

    fn print_heading(&self, out: &mut impl Write) -> Result<()> {
        let info = self.gpu.adapter.get_info();
        let build = if cfg!(debug_assertions) { ", debug build" } else { "" };
        let (system, processor) = (std::env::consts::OS, std::env::consts::ARCH);
        writeln!(out, "- Sward {} on {system}, {processor}{build}", env!("CARGO_PKG_VERSION"))?;
        writeln!(out, "- Adapter: {}", self.gpu.name())?;
        writeln!(out, "- Driver: {}", format!("{} {}", info.driver, info.driver_info).trim())?;
        writeln!(out, "- Medians of {} frames, in ms; samples in a pixel: {}", self.frames, self.samples_in_pixel)?;
        if let Some(detail) = self.detail {
            writeln!(out, "- Detail: {detail}")?;
        }
        if !self.gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            writeln!(out, "- This adapter has no timestamps, so its passes are not timed")?;
        }
        let passes = PASSES.map(|pass| format!("GPU: {}", pass.name())).join(" | ");
        writeln!(out, "\n| Scene | Size | Frame | Update | {passes} | Plants | Triangles |")?;
        Ok(writeln!(out, "|---|---|---|---|{}---|---|", "---|".repeat(PASSES.len()))?)
    }
}

fn print_row(out: &mut impl Write, scene: BenchScene, size: UVec2, samples: &[Sample]) -> Result<()> {
    let cell = |decimals: usize, value_of: &dyn Fn(&Sample) -> Option<f64>| {
        let mut values: Vec<_> = samples.iter().filter_map(value_of).collect();
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).map_or("-".into(), |median| format!("{median:.decimals$}"))
    };
    let mut cells = vec![format!("{scene:?}"), format!("{}x{}", size.x, size.y)];
    cells.push(cell(3, &|sample| Some(sample.frame)));
    cells.push(cell(3, &|sample| Some(sample.update)));
    cells.extend((0..PASSES.len()).map(|pass| cell(3, &|sample| sample.passes[pass])));
    cells.push(cell(0, &|sample| Some(sample.stats.blades_drawn as f64)));
    cells.push(cell(0, &|sample| Some(sample.stats.triangles as f64)));
    Ok(writeln!(out, "| {} |", cells.join(" | "))?)
}
