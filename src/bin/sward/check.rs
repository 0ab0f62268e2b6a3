//! `sward check`: loads and validates all of a world, and says what was read and what memory it needs.

use std::io::{self, Write};
use std::path::Path;

use sward::files::{FileKind, kind_of};
use sward::glam::DVec3;
use sward::{Frame, Grass, Options, Projection, View};

use crate::camera::EYE_HEIGHT;
use crate::failure::Result;
use crate::units::megabytes;
use crate::{output, playback, worlds};

/// From about so many, it may be the limit on squares of ground that thins the grass, whatever the memory.
const MANY_LAYERS: usize = 100;

/// Runs the command.
pub fn run(world: Option<&Path>, script: Option<&Path>, options: Options) -> Result<()> {
    let is_script_alone = script.is_none() && world.is_some_and(|path| kind_of(path) == Some(FileKind::Script));
    let (world, script) = if is_script_alone { (None, world) } else { (world, script) };
    let file = worlds::check(world)?;
    let mut warnings = file.warnings.len();
    let mut grass = Grass::with_options(file.world.clone(), options)?;
    let mut out = io::stdout();
    for note in &file.notes {
        writeln!(out, "{}: {}", note.key, note.message)?;
    }
    if let Some(path) = script {
        let script = playback::open(path, &file.world)?;
        warnings += script.warnings.len();
        writeln!(out, "script: its last event ends at {:.2} s", script.script.duration())?;
    }

    // Load what a camera needs at the start.
    let start = worlds::start_of(&file);
    let eye = worlds::ground_at(&file.world, start) + DVec3::Y * EYE_HEIGHT;
    let aspect = 1.0;
    let camera = View::projecting(eye, eye + DVec3::X, Projection::default(), aspect);
    let stats = *grass.load(&Frame::new(0.0, &[camera]))?;
    print_layers(&mut out, &grass)?;

    // Say what memory that took.
    let blades = megabytes(stats.resident_bytes);
    let tiles = megabytes(stats.tile_bytes);
    let sources = megabytes(file.source_bytes);
    let budget = file.world.stream.memory_mb;
    writeln!(out, "expected memory, for a camera at {:.0}, {:.0}:", start.x, start.y)?;
    writeln!(out, "  {blades:.1} MB of blades and {tiles:.1} MB of tiles, of a budget of {budget} MB")?;
    writeln!(out, "  {blades:.1} MB of blades on the GPU, and {sources:.1} MB of images and meshes")?;

    if stats.density_scale < 1.0 {
        let share = stats.density_scale * 100.0;
        let is_crowded = file.world.layers.len() > MANY_LAYERS;
        let crowd = if is_crowded { ". With so many layers no budget may do, so use fewer" } else { "" };
        output::warn(format_args!(
            "stream.memory_mb has room for {share:.1}% of the blades; raise it, or lower density or max_distance{crowd}"
        ));
        warnings += 1;
    }
    let plural = if warnings == 1 { "" } else { "s" };
    Ok(writeln!(out, "ok, with {warnings} warning{plural}")?)
}

fn print_layers(out: &mut impl Write, grass: &Grass) -> io::Result<()> {
    let mut counts = vec![0; grass.world().layers.len()];
    grass.chunks().for_each(|chunk| counts[chunk.layer()] += chunk.blades().len());
    for (layer, plants) in grass.world().layers.iter().zip(counts) {
        let sward::Layer { name, max_distance, .. } = layer;
        let spread = match &layer.along {
            Some(along) => format!("every {} m along {:?}", along.every, along.path),
            None => format!("{} per m²", layer.scattered_density()),
        };
        let species = layer.species.len();
        let remark = match (layer.hidden, layer.paint_only) {
            (true, _) => "; it is hidden",
            (_, true) => "; it grows only where it is painted",
            _ => "",
        };
        writeln!(
            out,
            "layer {name:?}: {species} species, {spread}, to {max_distance} m; {plants} plants loaded{remark}"
        )?;
    }
    Ok(())
}
