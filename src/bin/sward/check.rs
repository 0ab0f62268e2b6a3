//! `sward check`.

use std::io::Write;
use std::path::Path;

use sward::glam::DVec3;
use sward::{Area, Frame, Grass, Options, Scatter, View};

use crate::failure::{Failure, Result};
use crate::output;
use crate::units::megabytes;
use crate::worlds;

pub fn run(path: Option<&Path>, options: Options) -> Result<()> {
    let (file, mut out) = (worlds::open(path)?, std::io::stdout());
    let (world, mut grass) = (&file.world, Grass::with_options(file.world.clone(), options)?);
    file.notes.iter().try_for_each(|note| writeln!(out, "{}: {}", note.key, note.message))?;
    read_every_tile(&file)?;

    let start = worlds::start_of(&file);
    let eye = DVec3::new(start.x, worlds::ground_at(world, start).y + 1.7, start.y);
    let stats = *grass.load(&Frame::new(0.0, &[View::looking_at(eye, eye + DVec3::X, 60.0, 1.0)]))?;
    for (index, layer) in world.layers.iter().enumerate() {
        let blades: usize =
            grass.chunks().filter(|chunk| chunk.layer() == index).map(|chunk| chunk.blades().len()).sum();
        let (name, species) = (&layer.name, layer.species.len());
        writeln!(
            out,
            "layer {name:?}: {species} species, {} per m², to {} m; {blades} plants loaded",
            layer.density, layer.max_distance
        )?;
    }
    let [blades, tiles, sources] = [stats.resident_bytes, stats.tile_bytes, file.source_bytes].map(megabytes);
    writeln!(out, "expected memory, for a camera at {:.0}, {:.0}:", start.x, start.y)?;
    writeln!(
        out,
        "  {blades:.1} MB of blades and {tiles:.1} MB of tiles, of a budget of {} MB",
        world.stream.memory_mb
    )?;
    writeln!(out, "  {blades:.1} MB of blades on the GPU, and {sources:.1} MB of images and meshes")?;
    if stats.density_scale < 1.0 {
        let share = stats.density_scale * 100.0;
        output::say(format_args!(
            "warning: stream.memory_mb has room for {share:.1}% of the blades; raise it, or lower density or max_distance"
        ));
    }
    let warnings = file.warnings.len() + usize::from(stats.density_scale < 1.0);
    Ok(writeln!(out, "ok, with {warnings} warning{}", if warnings == 1 { "" } else { "s" })?)
}

/// Tiles load on demand, so a bad one would otherwise show only when somebody walks there.
fn read_every_tile(file: &sward::files::WorldFile) -> Result<()> {
    let layers = (0..file.world.layers.len())
        .map(|layer| Scatter::new(&file.world, layer))
        .collect::<sward::Result<Vec<_>>>()?;
    for middle in file.tile_areas.iter().map(Area::centre) {
        file.world.ground.height_at(middle).map_err(|error| Failure::Input(error.to_string()))?;
        for layer in &layers {
            layer.placements(Area::around(middle, 0.01)).try_for_each(|plant| plant.map(drop))?;
        }
    }
    Ok(())
}
