//! `sward play`: runs a script with no GPU, and prints or saves the state that it leaves.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use sward::files::{FileKind, kind_of, save_state};
use sward::state::{Condition, State};
use sward::{Grass, Options};

use crate::args::{self, Probe};
use crate::failure::{Failure, Result};
use crate::{output, playback, worlds};

/// The share of a step by which a probe's last point may pass its end, so that rounding does not lose that point.
const STEP_TOLERANCE: f64 = 1e-6;

/// Runs the command.
pub fn run(arguments: &args::Play, options: Options) -> Result<()> {
    if let Some(Probe { area, step }) = arguments.probe
        && (step <= 0.0 || args::runs_backward(area))
    {
        return Err(Failure::Input("--probe covers nothing; give the least corner first, and a step above 0".into()));
    }

    // Play.
    let (world, script) = world_and_script(arguments);
    let mut grass = Grass::with_options(worlds::open_for_replay(world)?.world, options)?;
    let script = playback::begin(&mut grass, script, arguments.load.as_deref())?;
    let script_end = script.duration().max(grass.time());
    let until = playback::end_time(&grass, "--until", arguments.until.unwrap_or(script_end))?;
    script.play_until(&mut grass, until)?;
    if let Some(fault) = grass.faults().next() {
        return Err(Failure::Input(fault.to_string()));
    }
    if let Some(path) = &arguments.save {
        save_state(grass.state(), path)?;
    }

    // Explain a result that would puzzle.
    playback::warn_of_ceiling(&grass);
    if arguments.until.is_none() && grass.state().is_burning() {
        output::say(format_args!("Stopped at {until:.2} s with a fire still burning; give --until to go on."));
    }
    if arguments.probe.is_none() && arguments.save.is_none() {
        output::say(format_args!("Played {until:.2} s; give --probe or --save to see the result."));
    }

    Ok(print_csv(grass.state(), arguments.probe)?)
}

/// One file alone is the script, unless it is a world that a save is loaded into.
fn world_and_script(arguments: &args::Play) -> (Option<&Path>, Option<&Path>) {
    let is_world = |path: &Path| kind_of(worlds::file_at(path)) == Some(FileKind::World);
    match arguments.files.as_slice() {
        [world, script] => (Some(world), Some(script)),
        [world] if arguments.load.is_some() && is_world(world) => (Some(world), None),
        files => (None, files.first().map(|script| &**script)),
    }
}

/// Prints the header, and a row for each point of the probe.
fn print_csv(state: &State, probe: Option<Probe>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "x,z,cut,wet,burn,snow,trample")?;
    if let Some(Probe { area, step }) = probe {
        for z in steps(area.min.y, area.max.y, step) {
            for x in steps(area.min.x, area.max.x, step) {
                let Condition { cut, wet, burn, snow, trample, .. } = state.at([x, z]);
                writeln!(out, "{x:.4},{z:.4},{cut:.4},{wet:.4},{burn:.4},{snow:.4},{trample:.4}")?;
            }
        }
    }
    out.flush()
}

/// The numbers from `first` up to and including `last`, `step` apart.
fn steps(first: f64, last: f64, step: f64) -> impl Iterator<Item = f64> {
    let count = ((last - first) / step + STEP_TOLERANCE) as u64;
    (0..=count).map(move |index| first + index as f64 * step)
}
