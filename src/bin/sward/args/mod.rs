//! The command line. The doc comments of commands and flags are the text of `--help`.

mod shaders;
mod values;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use sward::flight::Route;
use sward::glam::{DVec2, DVec3, UVec2};
use sward::render::Diagnostic;
use sward::{Area, Projection};

pub use shaders::{ShaderLanguage, Shaders};
pub use values::{FIELDS_OF_VIEW, ORTHOGRAPHIC_HEIGHTS, Probe, runs_backward};
use values::{
    area, count, detail, field_of_view, milliseconds, number, orthographic_height, place, point, positive, probe,
    samples, size,
};

/// Streaming, interactive grass for open worlds. With no command, it opens the built-in meadow.
#[derive(Parser)]
#[command(name = "sward", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Background threads; 0 for none [default: one less than the cores, from 1 to 4]
    #[arg(long, global = true, value_name = "N", allow_hyphen_values = true)]
    pub workers: Option<usize>,
    /// Write a trace that Perfetto opens
    #[arg(long, global = true, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Name each shader on stderr as it is compiled, to label a driver's statistics
    #[arg(long, global = true)]
    pub name_shaders: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Walk, fly and paint in a window
    View(View),
    /// Fly with no window, check the invariants, and report the times
    Fly(Fly),
    /// Time the standard scenes on this adapter, and print a table for a report
    Bench(Bench),
    /// Render one fully loaded, repeatable frame
    Shot(Shot),
    /// Print every blade in an area as CSV
    Scatter(Scatter),
    /// Run a script with no GPU, and print the grass's state as CSV
    Play(Play),
    /// Load and validate a world, all its tiles and a script, and say what was read
    Check {
        /// A world file [default: the built-in meadow]
        world: Option<PathBuf>,
        /// A script to check in it; a script alone is checked in the built-in meadow
        script: Option<PathBuf>,
    },
    /// Write a small commented world to start from
    New {
        /// The folder to write it in
        dir: PathBuf,
        /// Write this preset's keys out instead; `sward presets` lists them
        #[arg(long, value_name = "NAME")]
        preset: Option<String>,
    },
    /// Print the JSON Schema of a world file, for a text editor's completion
    Schema,
    /// Write the shaders in another language, with a description of their bindings
    Shaders(Shaders),
    /// List the built-in presets
    Presets {
        /// Also draw them all in one PNG, four to a row
        #[arg(long, value_name = "FILE")]
        gallery: Option<PathBuf>,
    },
}

/// How much a picture takes in.
#[derive(Args, Clone, Copy, Default)]
pub struct Framing {
    /// The view from top to bottom, in degrees [default: 60]
    #[arg(long, value_name = "DEGREES", value_parser = field_of_view, allow_hyphen_values = true)]
    fov: Option<f32>,
    /// An orthographic view, this high from top to bottom
    #[arg(long, value_name = "METRES", value_parser = orthographic_height, allow_hyphen_values = true)]
    #[arg(conflicts_with = "fov")]
    ortho: Option<f32>,
}

impl Framing {
    pub fn projection(self) -> Projection {
        self.ortho.map(Projection::Orthographic).or(self.fov.map(Projection::Perspective)).unwrap_or_default()
    }
}

/// How a picture is drawn.
#[derive(Args, Clone, Copy, Default)]
pub struct Drawing {
    /// Leave out the ground and the sky
    #[arg(long)]
    pub grass_only: bool,
    /// Use the path for adapters without compute
    #[arg(long)]
    pub baseline: bool,
    /// Skip grass that the terrain hides, at the cost of a depth prepass
    #[arg(long)]
    pub occlusion: bool,
    /// Draw that prepass without using it, as an engine that has one anyway does
    #[arg(long)]
    pub prepass: bool,
    /// Draw no shadows, whatever the world asks for
    #[arg(long)]
    pub no_shadows: bool,
    /// Draw no flames, smoke or clippings
    #[arg(long)]
    pub no_effects: bool,
    /// Let the library draw the far field over a plain terrain, as for an engine that leaves its shader alone
    #[arg(long)]
    pub canopy: bool,
    /// Samples in a pixel, 1 or 4 [default: 4 for a colour shot and for the window on a GPU, else 1]
    #[arg(long, value_name = "N", value_parser = samples)]
    pub msaa: Option<u32>,
    /// Multiplies the distances to which plants keep their detail; from 2, close blades are finer too [default: 1]
    #[arg(long, value_name = "N", value_parser = detail, allow_hyphen_values = true)]
    pub detail: Option<f32>,
}

/// The arguments of `sward view`.
#[derive(Args, Default)]
pub struct View {
    /// A world file, which is reloaded when it is saved [default: the built-in meadow]
    pub world: Option<PathBuf>,
    /// Where to start [default: the origin, or the middle of a bounded world]
    #[arg(long, value_name = "X,Z", value_parser = place, allow_hyphen_values = true)]
    pub from: Option<DVec2>,
    /// The window's size [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<UVec2>,
    /// Where F5 saves the grass's state and F9 loads it [default: sward.save]
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Draw fewer pixels and blades while frames take longer than this; 0 never does [default: 40]
    #[arg(long, value_name = "MS", value_parser = milliseconds, allow_hyphen_values = true)]
    pub frame_ms: Option<f64>,
    #[command(flatten)]
    pub framing: Framing,
    #[command(flatten)]
    pub drawing: Drawing,
}

/// The arguments of `sward fly`.
#[derive(Args)]
pub struct Fly {
    /// A world file [default: the built-in meadow]
    pub world: Option<PathBuf>,
    /// Frames of 1/60 s
    #[arg(long, default_value_t = 300, value_name = "N", value_parser = count(), allow_hyphen_values = true)]
    pub frames: u32,
    /// Metres a second
    #[arg(long, default_value_t = 10.0, value_name = "M/S", value_parser = number, allow_hyphen_values = true)]
    pub speed: f64,
    /// Where to start [default: the origin, or the middle of a bounded world]
    #[arg(long, value_name = "X,Z", value_parser = place, allow_hyphen_values = true)]
    pub from: Option<DVec2>,
    /// The picture's size
    #[arg(long, default_value = "1280x720", value_name = "WxH", value_parser = size)]
    pub size: UVec2,
    /// The route: straight, spin, zigzag, dive, teleport or mix
    #[arg(long, default_value = "straight")]
    pub path: Route,
    /// Decides the teleports and the mix
    #[arg(long, default_value_t = 0, allow_hyphen_values = true)]
    pub seed: i64,
    /// Metres above the ground
    #[arg(long, default_value_t = 1.7, value_parser = number, allow_hyphen_values = true)]
    pub height: f64,
    /// Degrees below the horizon
    #[arg(long, default_value_t = 10.0, value_parser = number, allow_hyphen_values = true)]
    pub pitch: f64,
    /// Play this script on the way
    #[arg(long, value_name = "FILE")]
    pub script: Option<PathBuf>,
    /// Write the figures as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Write a chart of frame time, queue depth and memory, as SVG
    #[arg(long, value_name = "FILE")]
    pub chart: Option<PathBuf>,
    /// Leave pictures in this folder
    #[arg(long, value_name = "DIR", conflicts_with = "no_render")]
    pub pictures: Option<PathBuf>,
    /// The frames between two pictures [default: a sixth of the flight]
    #[arg(long, value_name = "N", value_parser = count(), requires = "pictures")]
    pub every: Option<u32>,
    /// Stream only: needs no GPU, and is paced at 60 Hz
    #[arg(long)]
    pub no_render: bool,
    /// Wait for the workers instead of the clock
    #[arg(long)]
    pub lockstep: bool,
    /// At the end, check that the view is the same as after a cold start there
    #[arg(long)]
    pub verify: bool,
    /// Thin the grass to hold about this many listed blades
    #[arg(long, value_name = "N", value_parser = count())]
    pub blade_budget: Option<u32>,
    /// Thin the grass to hold about this many milliseconds a frame
    #[arg(long, value_name = "MS", value_parser = positive, allow_hyphen_values = true)]
    #[arg(conflicts_with = "blade_budget")]
    pub time_budget: Option<f64>,
    #[command(flatten)]
    pub framing: Framing,
    #[command(flatten)]
    pub drawing: Drawing,
}

/// The arguments of `sward bench`.
#[derive(Args)]
pub struct Bench {
    /// The scenes, with commas between them [default: all]
    #[arg(long, value_enum, value_delimiter = ',', ignore_case = true)]
    pub scene: Vec<BenchScene>,
    /// The sizes, likewise [default: 1280x720 to 3840x2160, or to 1920x1080 on a software rasteriser]
    #[arg(long, value_name = "WxH", value_parser = size, value_delimiter = ',')]
    pub size: Vec<UVec2>,
    /// The frames that are timed for each row [default: 240, or 15 on a software rasteriser]
    #[arg(long, value_name = "N", value_parser = count(), allow_hyphen_values = true)]
    pub frames: Option<u32>,
    /// Samples in a pixel, 1 or 4
    #[arg(long, default_value_t = 1, value_name = "N", value_parser = samples)]
    pub msaa: u32,
    /// Multiplies the distances to which plants keep their detail; from 2, close blades are finer too [default: 1]
    #[arg(long, value_name = "N", value_parser = detail, allow_hyphen_values = true)]
    pub detail: Option<f32>,
}

/// A standard scene.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum BenchScene {
    /// Flat, even grass with no ground, from eye height
    Reference,
    /// The same from 15 m, with ground
    Above,
    /// A flight over a meadow, with terrain, sky and shadows
    Game,
}

/// What a picture shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Mode {
    #[default]
    Color,
    /// Grass in white on black
    Coverage,
    /// Red, green and blue from the finest detail to the coarsest; heads and impostors in yellow
    Lod,
    /// A colour for each cell
    Cells,
    /// What the interaction map and the state have laid open
    Bending,
}

impl Mode {
    /// The renderer's flat colouring for it; `None` for the lit picture.
    pub fn diagnostic(self) -> Option<Diagnostic> {
        match self {
            Self::Color => None,
            Self::Coverage => Some(Diagnostic::Coverage),
            Self::Lod => Some(Diagnostic::Detail),
            Self::Cells => Some(Diagnostic::Cells),
            Self::Bending => Some(Diagnostic::Bending),
        }
    }
}

/// The arguments of `sward shot`.
#[derive(Args)]
pub struct Shot {
    /// A world file [default: the built-in meadow]
    pub world: Option<PathBuf>,
    /// Where the camera is [default: 1.7 m above the origin, or the middle of a bounded world]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub eye: Option<DVec3>,
    /// What it looks at [default: along +X, 10° down]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    pub look: Option<DVec3>,
    /// Count the Y of --eye and --look from the ground under the eye
    #[arg(long)]
    pub above_ground: bool,
    /// The picture's size
    #[arg(long, default_value = "1280x720", value_name = "WxH", value_parser = size)]
    pub size: UVec2,
    /// The moment, in seconds [default: 0, or the time of --load]
    #[arg(long, value_name = "T", value_parser = number, allow_hyphen_values = true)]
    pub time: Option<f64>,
    /// The PNG to write
    #[arg(long, default_value = "shot.png", value_name = "FILE")]
    pub out: PathBuf,
    /// Play this script up to --time
    #[arg(long, value_name = "FILE")]
    pub script: Option<PathBuf>,
    /// Start from this save
    #[arg(long, value_name = "FILE")]
    pub load: Option<PathBuf>,
    /// The middle of the interaction map [default: the eye, or with --ortho the middle of the picture]
    #[arg(long, value_name = "X,Z", value_parser = place, allow_hyphen_values = true)]
    pub player: Option<DVec2>,
    /// Draw everything that is loaded, in view or not
    #[arg(long)]
    pub no_cull: bool,
    /// Draw every plant within 120 m at full detail and shadowed, with 4 × 4 samples a pixel; very slow
    #[arg(long, conflicts_with_all = ["no_shadows", "msaa", "mode", "detail"])]
    pub truth: bool,
    /// What the picture shows
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub mode: Mode,
    #[command(flatten)]
    pub framing: Framing,
    #[command(flatten)]
    pub drawing: Drawing,
}

/// The arguments of `sward scatter`.
#[derive(Args)]
pub struct Scatter {
    /// A world file [default: the built-in meadow]
    pub world: Option<PathBuf>,
    /// The ground to list
    #[arg(long, value_name = "X0,Z0,X1,Z1", value_parser = area, allow_hyphen_values = true)]
    pub area: Area,
    /// List only this layer
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub layer: Option<String>,
}

/// The arguments of `sward play`.
#[derive(Args)]
pub struct Play {
    /// A world file, then a script; a script alone plays in the built-in meadow. With --load, either may be left out
    #[arg(value_name = "FILES", num_args = 1..=2, required_unless_present = "load")]
    pub files: Vec<PathBuf>,
    /// The time to stop at, in seconds [default: when the last event ends]
    #[arg(long, value_name = "T", value_parser = number, allow_hyphen_values = true)]
    pub until: Option<f64>,
    /// The grid of points to print, ends included
    #[arg(long, value_name = "X0,Z0,X1,Z1,STEP", value_parser = probe, allow_hyphen_values = true)]
    pub probe: Option<Probe>,
    /// Save the state at the end
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Resume from this save, skipping the events before it
    #[arg(long, value_name = "FILE")]
    pub load: Option<PathBuf>,
}
