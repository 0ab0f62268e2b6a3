//! `sward play`, and what it shares with `shot`.

use std::io::{BufWriter, Write};

use sward::files::save_state;
use sward::state::Condition;
use sward::{Grass, Options};

use crate::failure::{Failure, Result};
use crate::output;
use crate::{args, playback, worlds};

pub fn run(arguments: &args::Play, options: Options) -> Result<()> {
    if arguments.probe.is_some_and(|[x0, z0, x1, z1, step]| step <= 0.0 || x1 < x0 || z1 < z0) {
        return Err(Failure::Input("--probe covers nothing; give the least corner first, and a step above 0".into()));
    }
    let (script, world) = (arguments.files.last(), arguments.files.first().filter(|_| arguments.files.len() > 1));
    let mut grass = Grass::with_options(worlds::open(world.map(AsRef::as_ref))?.world, options)?;
    let script = playback::begin(&mut grass, script.map(AsRef::as_ref), arguments.load.as_deref())?;
    let until = playback::end_time(&grass, "--until", arguments.until.unwrap_or(script.duration().max(grass.time())))?;
    script.play_until(&mut grass, until)?;
    if let Some(fault) = grass.faults().next() {
        return Err(Failure::Input(fault.to_string()));
    }
    arguments.save.as_ref().map_or(Ok(()), |path| save_state(grass.state(), path))?;
    if arguments.until.is_none() && grass.state().is_burning() {
        output::say(format_args!("Stopped at {until:.2} s with a fire still burning; give --until to go on."));
    }
    if arguments.probe.is_none() && arguments.save.is_none() {
        output::say(format_args!("Played {until:.2} s; give --probe or --save to see the result."));
    }

    let mut out = BufWriter::new(std::io::stdout().lock());
    writeln!(out, "x,z,cut,wet,burn,snow,trample")?;
    if let Some([x0, z0, x1, z1, step]) = arguments.probe {
        let steps =
            |from: f64, to: f64| (0..=((to - from) / step + 1e-6) as u64).map(move |index| from + index as f64 * step);
        for (x, z) in steps(z0, z1).flat_map(|z| steps(x0, x1).map(move |x| (x, z))) {
            let Condition { cut, wet, burn, snow, trample, .. } = grass.state().at([x, z]);
            writeln!(out, "{x:.4},{z:.4},{cut:.4},{wet:.4},{burn:.4},{snow:.4},{trample:.4}")?;
        }
    }
    Ok(out.flush()?)
}
