//! Starting a script or a save, which `play`, `shot` and `fly` share.

use std::path::Path;

use sward::files::{ScriptFile, load_state};
use sward::{Grass, Script, World};

use crate::failure::{Failure, Result};
use crate::{claims, output};

/// A time this many seconds before the grass's is taken to be the same one, rounded.
const TIME_TOLERANCE: f64 = 1e-6;

/// Loads a script, and prints its warnings, with those that it has in this world.
pub fn open(path: &Path, world: &World) -> Result<ScriptFile> {
    let mut file = ScriptFile::load(path)?;
    claims::spare(&file.sources)?;
    file.warnings.extend(file.warnings_in(world)?);
    for warning in &file.warnings {
        output::warn(format_args!("{}, {warning}", path.display()));
    }
    Ok(file)
}

/// Loads a save, and warns if it was made in another world.
pub fn load(grass: &mut Grass, save: &Path) -> sward::Result<()> {
    load_state(grass, save)?;
    if let Some(mismatch) = grass.state().mismatch() {
        output::warn(format_args!("{}: {mismatch}", save.display()));
    }
    Ok(())
}

/// Loads the script, and either resumes a save or does what the script does at time 0. With no path, the script
/// is empty.
pub fn begin(grass: &mut Grass, script: Option<&Path>, save: Option<&Path>) -> Result<Script> {
    let script = match script {
        Some(path) => open(path, grass.world())?.script,
        None => Script::default(),
    };
    match save {
        Some(save) => load(grass, save)?,
        None => script.start(grass)?,
    }
    Ok(script)
}

/// The time to play up to, which was given with `flag`. One that the grass is already past is refused.
pub fn end_time(grass: &Grass, flag: &str, time: f64) -> Result<f64> {
    let now = grass.time();
    if time < now - TIME_TOLERANCE {
        return Err(Failure::Input(format!("{flag} {time} is before the start, at {now:.2} s; give a later time")));
    }
    Ok(time.max(now))
}

/// What to tell the user once the ceiling on the state's memory has changed what happened.
pub fn ceiling_warning(grass: &Grass) -> Option<String> {
    let memory = grass.state().memory();
    let effect = match (memory.recovered_early, memory.refused) {
        (0, 0) => return None,
        (_, 0) => "old marks have recovered early",
        (0, _) => "some new marks were left out",
        _ => "old marks have recovered early and some new ones were left out",
    };
    Some(format!("state.memory_mb was reached, so {effect}; raise it to keep them all"))
}

/// Prints that, at the end of a run.
pub fn warn_of_ceiling(grass: &Grass) {
    if let Some(warning) = ceiling_warning(grass) {
        output::warn(warning);
    }
}
