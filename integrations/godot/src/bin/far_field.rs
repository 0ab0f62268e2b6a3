//! Prints `far_field.gdshaderinc`, which `scripts/godot` puts in the add-on.

#[path = "../draw/dialect.rs"]
#[allow(dead_code, reason = "the add-on uses the rest")]
mod dialect;

use sward::Axes;
use sward::record::{Format, MaterialFunctions, Sampler};

fn main() -> sward::Result<()> {
    let mut sampler = Sampler::default();
    sampler.repeats = true;
    let functions = MaterialFunctions::far_field(Axes::default())?;
    let [with_integers, with_floats] = [functions.clone(), functions.with_float_textures()]
        .map(|functions| dialect::translate(&functions, |_| (sampler, Format::Rgba8Unorm)));
    let template = include_str!("../../shaders/far_field.gdshaderinc");
    let filled = template.replace("// COMPATIBILITY", &with_integers?.code).replace("// DEVICE", &with_floats?.code);
    print!("{}", filled.replace("// COLOR", include_str!("../../shaders/color.gdshaderinc")));
    Ok(())
}
