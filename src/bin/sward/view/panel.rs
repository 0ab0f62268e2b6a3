//! The panel of live settings and counters.

use std::collections::VecDeque;

use clap::ValueEnum;
use egui::{CollapsingHeader, Slider, Ui};
use sward::glam::{Vec2, Vec3};
use sward::{Area, Grass, Layer, Look, Wind};

use crate::args::Mode;
use crate::stage::Stage;
use crate::units::megabytes;

const PLOTTED_FRAMES: usize = 180;

#[derive(Default)]
pub(super) struct Panel {
    pub(super) hidden: bool,
    /// Keeps culling for the view as it was, to look at it from outside.
    pub(super) frozen: bool,
    /// Why the last reload or setting was refused.
    pub(super) error: Option<String>,
    pub(super) status: String,
    frame_ms: VecDeque<f32>,
}

impl Panel {
    pub(super) fn record(&mut self, dt: f64) {
        self.frame_ms.truncate(PLOTTED_FRAMES - 1);
        self.frame_ms.push_front(dt as f32 * 1e3);
    }

    pub(super) fn show(&mut self, context: &egui::Context, grass: &mut Grass, stage: &mut Stage) {
        if let Some(error) = self.error.clone().or_else(|| grass.faults().next().map(|fault| fault.to_string())) {
            let window = egui::Window::new("The last good world is still shown")
                .anchor(egui::Align2::CENTER_BOTTOM, [0.0, -16.0]);
            window
                .collapsible(false)
                .resizable(false)
                .default_width(640.0)
                .show(context, |ui| ui.colored_label(egui::Color32::LIGHT_RED, error));
        }
        if self.hidden {
            return;
        }
        egui::Window::new("Sward").default_pos([8.0, 8.0]).resizable(false).default_width(290.0).show(context, |ui| {
            self.plot(ui);
            counters(ui, grass, stage);
            ui.horizontal_wrapped(|ui| {
                Mode::value_variants()
                    .iter()
                    .for_each(|&mode| _ = ui.selectable_value(&mut stage.mode, mode, format!("{mode:?}")))
            });
            ui.horizontal(|ui| {
                (
                    ui.checkbox(&mut self.frozen, "Freeze the frustum"),
                    ui.checkbox(&mut stage.drawing.occlusion, "Occlusion"),
                )
            });
            if let Err(error) = settings(ui, grass) {
                self.status = error.to_string();
            }
            CollapsingHeader::new("Keys").default_open(true).show(ui, |ui| ui.small(super::actions::HELP));
            ui.label(&self.status);
        });
    }

    fn plot(&self, ui: &mut Ui) {
        let (most, mean) = (
            self.frame_ms.iter().copied().fold(1.0, f32::max),
            self.frame_ms.iter().sum::<f32>() / self.frame_ms.len().max(1) as f32,
        );
        ui.label(format!("{mean:.1} ms a frame, at most {most:.1}"));
        let (response, painter) = ui.allocate_painter(egui::vec2(280.0, 36.0), egui::Sense::hover());
        let point = |(age, ms): (usize, &f32)| {
            response.rect.lerp_inside([1.0 - age as f32 / PLOTTED_FRAMES as f32, 1.0 - ms / most])
        };
        painter.rect_filled(response.rect, 2.0, ui.visuals().extreme_bg_color);
        painter.line(self.frame_ms.iter().enumerate().map(point).collect(), (1.0, egui::Color32::LIGHT_GREEN));
    }
}

fn counters(ui: &mut Ui, grass: &Grass, stage: &Stage) {
    let (stats, drawn) = (grass.stats(), stage.stats());
    ui.label(format!(
        "{} blades drawn in {} calls, of {} resident",
        drawn.blades_drawn, drawn.draw_calls, stats.resident_blades
    ));
    ui.label(format!(
        "{} chunks; {} pending, {} late, {} failed",
        stats.resident_chunks, stats.pending, stats.late, stats.failed
    ));
    ui.label(format!(
        "{:.1} MB held, {:.0}% density, {} state tiles",
        megabytes(stats.memory_bytes),
        stats.density_scale * 100.0,
        grass.state().tile_count()
    ));
}

/// A slider that leaves a value from a file alone, even outside its own range.
fn slide<T: egui::emath::Numeric>(ui: &mut Ui, name: &str, value: &mut T, range: std::ops::RangeInclusive<T>) -> bool {
    let logarithmic = range.start().to_f64() > 0.0;
    ui.add(Slider::new(value, range).text(name).logarithmic(logarithmic).clamping(egui::SliderClamping::Edits))
        .changed()
}

fn settings(ui: &mut Ui, grass: &mut Grass) -> sward::Result<()> {
    let (mut wind, mut look) = (grass.world().wind, grass.world().look);
    ui.collapsing("Wind", |ui| wind_settings(ui, &mut wind));
    ui.collapsing("Light", |ui| look_settings(ui, &mut look));
    grass.set_wind(wind).and(grass.set_look(look))?;
    for index in 0..grass.world().layers.len() {
        let mut layer = grass.world().layers[index].clone();
        if ui.collapsing(format!("Layer {}", layer.name), |ui| layer_settings(ui, &mut layer)).body_returned
            == Some(true)
        {
            grass.edit(Area::NOWHERE, |world| world.layers[index] = layer)?;
        }
    }
    Ok(())
}

fn wind_settings(ui: &mut Ui, wind: &mut Wind) {
    let mut heading = wind.direction.to_angle().to_degrees();
    if slide(ui, "direction", &mut heading, -180.0..=180.0) {
        wind.direction = Vec2::from_angle(heading.to_radians());
    }
    slide(ui, "strength", &mut wind.strength, 0.0..=1.5);
    slide(ui, "speed", &mut wind.speed, 0.0..=20.0);
    slide(ui, "gust size", &mut wind.gust_size, 1.0..=60.0);
    slide(ui, "vertical", &mut wind.vertical_strength, 0.0..=1.5);
}

fn look_settings(ui: &mut Ui, look: &mut Look) {
    let sun = look.sun_direction.normalize();
    let (mut bearing, mut elevation) = (sun.z.atan2(sun.x).to_degrees(), sun.y.asin().to_degrees());
    if slide(ui, "sun bearing", &mut bearing, -180.0..=180.0) | slide(ui, "sun height", &mut elevation, -5.0..=89.0) {
        let level = Vec2::from_angle(bearing.to_radians());
        look.sun_direction = Vec3::new(level.x, elevation.to_radians().tan(), level.y);
    }
    slide(ui, "exposure", &mut look.exposure, 0.2..=4.0);
    slide(ui, "fog", &mut look.fog_density, 0.00005..=0.05);
    slide(ui, "translucency", &mut look.translucency, 0.0..=2.0);
    slide(ui, "sheen", &mut look.sheen, 0.0..=2.0);
    slide(ui, "dryness", &mut look.dryness, 0.0..=1.0);
    ui.horizontal(|ui| (ui.checkbox(&mut look.shadows, "Shadows"), ui.checkbox(&mut look.toon, "Toon")));
}

fn layer_settings(ui: &mut Ui, layer: &mut Layer) -> bool {
    slide(ui, "density", &mut layer.density, 0.1..=500.0)
        | slide(ui, "max distance", &mut layer.max_distance, 10.0..=2000.0)
        | slide(ui, "full density to", &mut layer.full_density_distance, 2.0..=60.0)
        | slide(ui, "clump", &mut layer.clump, 0.0..=1.0)
        | slide(ui, "clump size", &mut layer.clump_size, 0.2..=10.0)
        | slide(ui, "height", &mut layer.species[0].max_height.mean, 0.05..=3.0)
        | slide(ui, "stiffness", &mut layer.species[0].stiffness, 0.0..=1.0)
}
