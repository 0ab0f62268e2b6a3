//! `sward scatter`.

use std::io::{BufWriter, Write};

use sward::{Area, Placement, Scatter};

use crate::failure::{Failure, Result};
use crate::{args, worlds};

/// A name as one CSV field that a spreadsheet will not run as a formula.
fn field(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if name.contains([',', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}

pub fn run(arguments: &args::Scatter) -> Result<()> {
    let [x0, z0, x1, z1] = arguments.area;
    if x1 < x0 || z1 < z0 {
        return Err(Failure::Input(format!("--area {x0},{z0},{x1},{z1} runs backward; give the least corner first")));
    }
    let (area, world) =
        (Area { min: [x0, z0].into(), max: [x1, z1].into() }, worlds::open(arguments.world.as_deref())?.world);
    let chosen: Vec<_> = (0..world.layers.len())
        .filter(|&index| arguments.layer.as_ref().is_none_or(|name| *name == world.layers[index].name))
        .collect();
    if let Some(name) = arguments.layer.as_ref().filter(|_| chosen.is_empty()) {
        let names: Vec<_> = world.layers.iter().map(|layer| &layer.name).collect();
        return Err(Failure::Input(format!("--layer: there is no layer {name:?}; use one of {names:?}")));
    }
    let mut out = BufWriter::new(std::io::stdout().lock());
    writeln!(out, "layer,species,x,y,z,height,width,yaw,bend,slot,flip,rank")?;
    for index in chosen {
        let _span = tracing::info_span!("scatter", layer = world.layers[index].name).entered();
        let (scatter, layer) = (Scatter::new(&world, index)?, &world.layers[index]);
        let names: Vec<_> =
            layer.species.iter().map(|species| format!("{},{}", field(&layer.name), field(&species.name))).collect();
        for plant in scatter.placements(area) {
            let Placement { species, position, height, width, yaw, bend, slot, flip, rank, .. } = plant?;
            let ([x, y, z], names, flip) = (position.to_array(), &names[species], u8::from(flip));
            writeln!(
                out,
                "{names},{x:.4},{y:.4},{z:.4},{height:.4},{width:.4},{yaw:.2},{bend:.2},{slot},{flip},{rank:.8}"
            )?;
        }
    }
    Ok(out.flush()?)
}
