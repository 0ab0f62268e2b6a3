//! The panel's sliders, which edit the wind, the light and the layers while the grass runs.

use std::ops::RangeInclusive;

use egui::emath::Numeric;
use egui::{Slider, SliderClamping, Ui};
use sward::glam::{Vec2, Vec3};
use sward::{Area, Grass, Layer, Look, Wind};

/// Shows the sliders, and gives the grass their values. It fails if the grass refuses one.
pub(super) fn show(ui: &mut Ui, grass: &mut Grass) -> sward::Result<()> {
    let mut wind = grass.world().wind;
    let mut look = grass.world().look;
    ui.collapsing("Wind", |ui| wind_sliders(ui, &mut wind));
    ui.collapsing("Light", |ui| look_sliders(ui, &mut look));
    grass.set_wind(wind)?;
    grass.set_look(look)?;

    for index in 0..grass.world().layers.len() {
        let mut layer = grass.world().layers[index].clone();
        let section = ui.collapsing(format!("Layer {}", layer.name), |ui| layer_sliders(ui, &mut layer));
        if section.body_returned == Some(true) {
            // No source has changed anywhere; the grass works out what the settings make stale.
            grass.edit(Area::NOWHERE, |world| world.layers[index] = layer)?;
        }
    }
    Ok(())
}

/// Shows a slider, and returns whether it was moved. A value from a file is left alone, even outside the range.
fn slider<T: Numeric>(ui: &mut Ui, name: &str, value: &mut T, range: RangeInclusive<T>) -> bool {
    let logarithmic = range.start().to_f64() > 0.0;
    let slider = Slider::new(value, range).text(name).logarithmic(logarithmic).clamping(SliderClamping::Edits);
    ui.add(slider).changed()
}

fn wind_sliders(ui: &mut Ui, wind: &mut Wind) {
    let mut heading = wind.direction.to_angle().to_degrees();
    if slider(ui, "direction", &mut heading, -180.0..=180.0) {
        wind.direction = Vec2::from_angle(heading.to_radians());
    }
    slider(ui, "strength", &mut wind.strength, 0.0..=1.5);
    slider(ui, "speed", &mut wind.speed, 0.0..=20.0);
    slider(ui, "gust size", &mut wind.gust_size, 1.0..=60.0);
    slider(ui, "vertical", &mut wind.vertical_strength, 0.0..=1.5);
}

fn look_sliders(ui: &mut Ui, look: &mut Look) {
    let sun = look.sun_direction.normalize();
    let mut bearing = sun.z.atan2(sun.x).to_degrees();
    let mut elevation = sun.y.asin().to_degrees();
    let turned = slider(ui, "sun bearing", &mut bearing, -180.0..=180.0);
    let raised = slider(ui, "sun height", &mut elevation, -5.0..=89.0);
    if turned || raised {
        let horizontal = Vec2::from_angle(bearing.to_radians());
        look.sun_direction = Vec3::new(horizontal.x, elevation.to_radians().tan(), horizontal.y);
    }
    slider(ui, "exposure", &mut look.exposure, 0.2..=4.0);
    slider(ui, "fog", &mut look.fog_density, 0.00005..=0.05);
    slider(ui, "translucency", &mut look.translucency, 0.0..=2.0);
    slider(ui, "sheen", &mut look.sheen, 0.0..=2.0);
    slider(ui, "dryness", &mut look.dryness, 0.0..=1.0);
    ui.horizontal(|ui| {
        ui.checkbox(&mut look.shadows, "Shadows");
        ui.checkbox(&mut look.toon, "Toon");
    });
}

/// Returns whether any was moved. Of the species, only the first has sliders.
fn layer_sliders(ui: &mut Ui, layer: &mut Layer) -> bool {
    let mut moved = slider(ui, "density", &mut layer.density, 0.1..=500.0);
    moved |= slider(ui, "max distance", &mut layer.max_distance, 10.0..=2000.0);
    moved |= slider(ui, "full density to", &mut layer.full_density_distance, 2.0..=60.0);
    moved |= slider(ui, "clump", &mut layer.clump, 0.0..=1.0);
    moved |= slider(ui, "clump size", &mut layer.clump_size, 0.2..=10.0);
    if let Some(species) = layer.species.first_mut() {
        moved |= slider(ui, "height", &mut species.max_height.mean, 0.05..=3.0);
        moved |= slider(ui, "stiffness", &mut species.stiffness, 0.0..=1.0);
    }
    moved
}
