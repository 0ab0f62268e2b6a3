//! `sward scatter`: prints every plant in an area as CSV.

use std::io::{BufWriter, Write};

use sward::glam::{DVec2, DVec3};
use sward::{Area, Placement, Scatter, World};

use crate::failure::{Failure, Result};
use crate::{args, worlds};

/// Runs the command.
pub fn run(arguments: &args::Scatter) -> Result<()> {
    let area = arguments.area;
    if args::runs_backward(area) {
        let DVec2 { x: x0, y: z0 } = area.min;
        let DVec2 { x: x1, y: z1 } = area.max;
        return Err(Failure::Input(format!("--area {x0},{z0},{x1},{z1} runs backward; give the least corner first")));
    }
    let world = worlds::open(arguments.world.as_deref())?.world;
    let layers = chosen_layers(&world, arguments.layer.as_deref())?;

    let mut out = BufWriter::new(std::io::stdout().lock());
    print(&mut out, &world, layers, area)?;
    Ok(out.flush()?)
}

/// Prints the header, and the plants of the layers with these indices.
pub fn print(out: &mut impl Write, world: &World, layers: impl IntoIterator<Item = usize>, area: Area) -> Result<()> {
    writeln!(out, "layer,species,x,y,z,height,width,yaw,bend,slot,flip,rank")?;
    let scatters = Scatter::of_all_layers(world)?;
    layers.into_iter().try_for_each(|layer| print_layer(out, &scatters[layer], area))
}

/// The indices of the layers with this name, or with no name, of them all.
fn chosen_layers(world: &World, name: Option<&str>) -> Result<Vec<usize>> {
    let all = 0..world.layers.len();
    let Some(name) = name else { return Ok(all.collect()) };
    let chosen: Vec<_> = all.filter(|&index| world.layers[index].name == name).collect();
    if chosen.is_empty() {
        let names: Vec<_> = world.layers.iter().map(|layer| &layer.name).collect();
        return Err(Failure::Input(format!("--layer: there is no layer {name:?}; use one of {names:?}")));
    }
    Ok(chosen)
}

fn print_layer(out: &mut impl Write, scatter: &Scatter, area: Area) -> Result<()> {
    let layer = scatter.layer();
    let _span = tracing::info_span!("scatter", layer = layer.name).entered();
    // The first two columns, for each species.
    let layer_name = csv_field(&layer.name);
    let names: Vec<_> =
        layer.species.iter().map(|species| format!("{layer_name},{}", csv_field(&species.name))).collect();

    for plant in scatter.placements(area) {
        let Placement { species, position, height, width, yaw, bend, slot, flip, rank, .. } = plant?;
        let names = &names[species];
        let DVec3 { x, y, z } = position;
        let flip = u8::from(flip);
        writeln!(
            out,
            "{names},{x:.4},{y:.4},{z:.4},{height:.4},{width:.4},{yaw:.2},{bend:.2},{slot},{flip},{rank:.8}"
        )?;
    }
    Ok(())
}

/// A name as one CSV field that a spreadsheet will not run as a formula.
fn csv_field(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if name.contains([',', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}
