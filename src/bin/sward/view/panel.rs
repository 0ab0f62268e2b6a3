//! The panel of counters and switches, and the buttons to play with. Lengths are in egui's points.

use std::collections::VecDeque;

use clap::ValueEnum;
use egui::{Align2, Area, CollapsingHeader, Color32, Id, Stroke, Ui, Vec2};
use sward::render::RenderStats;
use sward::{Grass, Stats};
use winit::keyboard::KeyCode;

use super::overlay::{MARGIN, below_toolbar};
use super::pace::Pace;
use crate::args::Mode;
use crate::stage::Stage;
use crate::units::megabytes;

const KEYS: &str = "W A S D  move      Shift  hurry      Space  jump or rise      C  sink
Drag or arrows  look      F  fly or walk      H  hide the panels      Home  back to your work
1 cut    2 wet    3 paint    4 snow    5 trample    6 ignite    7 blast
R  rain      F5  save the marks      F9  load them      Esc  quit";
/// What the buttons at the bottom are called, and the keys that they stand for.
const BUTTONS: [(&str, KeyCode); 6] = [
    ("Home", KeyCode::Home),
    ("Cut", KeyCode::Digit1),
    ("Fire", KeyCode::Digit6),
    ("Blast", KeyCode::Digit7),
    ("Rain", KeyCode::KeyR),
    ("Fly", KeyCode::KeyF),
];
/// Large enough for a finger.
const BUTTON_SIZE: Vec2 = Vec2::new(52.0, 32.0);

const PANEL_WIDTH: f32 = 290.0;
const PLOT_SIZE: Vec2 = Vec2::new(280.0, 36.0);
const PLOT_CORNER_RADIUS: f32 = 2.0;
const PLOTTED_FRAMES: usize = 180;

/// What the panel keeps between frames.
#[derive(Default)]
pub(super) struct Panel {
    pub(super) hidden: bool,
    /// Keeps culling for the view as it was, to look at it from outside.
    pub(super) freezes_frustum: bool,
    /// The lengths of the last frames, newest first.
    frame_ms: VecDeque<f32>,
}

impl Panel {
    /// Adds a frame of this many seconds to the plot.
    pub(super) fn record_frame(&mut self, dt: f64) {
        self.frame_ms.truncate(PLOTTED_FRAMES - 1);
        self.frame_ms.push_front(dt as f32 * 1e3);
    }

    /// Adds the widgets, and applies the switches. Returns the key that a pressed button stands for.
    pub(super) fn show(
        &mut self,
        context: &egui::Context,
        grass: &Grass,
        stage: &mut Stage,
        pace: &Pace,
    ) -> Option<KeyCode> {
        let corner = Vec2::new(MARGIN, below_toolbar(context));
        let window = egui::Window::new("Keys and counters")
            .anchor(Align2::LEFT_TOP, corner)
            .constrain(false)
            .default_open(false);
        window.resizable(false).default_width(PANEL_WIDTH).show(context, |ui| {
            CollapsingHeader::new("Keys").default_open(true).show(ui, |ui| ui.small(KEYS));
            self.show_frame_times(ui);
            show_counters(ui, grass, stage);
            ui.label(format!(
                "Paced to {:.0}% of the resolution and {:.0}% of the blades",
                pace.scale() * 100.0,
                pace.density() * 100.0
            ));
            self.show_switches(ui, stage);
        });

        let buttons = Area::new(Id::new("buttons")).anchor(Align2::RIGHT_BOTTOM, Vec2::splat(-MARGIN));
        let row = |ui: &mut Ui| {
            let pressed =
                BUTTONS.into_iter().filter(|(name, _)| ui.add_sized(BUTTON_SIZE, egui::Button::new(*name)).clicked());
            pressed.last().map(|(_, key)| key)
        };
        buttons.show(context, |ui| ui.horizontal(row).inner).inner
    }

    fn show_frame_times(&self, ui: &mut Ui) {
        let most = self.frame_ms.iter().copied().fold(1.0, f32::max);
        let mean = self.frame_ms.iter().sum::<f32>() / self.frame_ms.len().max(1) as f32;
        ui.label(format!("{mean:.1} ms a frame, at most {most:.1}"));

        // The newest frame is at the right, and the slowest touches the top.
        let (response, painter) = ui.allocate_painter(PLOT_SIZE, egui::Sense::hover());
        let plot = response.rect;
        let point =
            |(age, ms): (usize, &f32)| plot.lerp_inside([1.0 - age as f32 / PLOTTED_FRAMES as f32, 1.0 - ms / most]);
        let points = self.frame_ms.iter().enumerate().map(point).collect();
        painter.rect_filled(plot, PLOT_CORNER_RADIUS, ui.visuals().extreme_bg_color);
        painter.line(points, Stroke { width: 1.0, color: Color32::LIGHT_GREEN });
    }

    fn show_switches(&mut self, ui: &mut Ui, stage: &mut Stage) {
        ui.horizontal_wrapped(|ui| {
            for &mode in Mode::value_variants() {
                ui.selectable_value(&mut stage.mode, mode, format!("{mode:?}"));
            }
        });
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.freezes_frustum, "Freeze the frustum");
            ui.checkbox(&mut stage.drawing.occlusion, "Occlusion");
        });
    }
}

fn show_counters(ui: &mut Ui, grass: &Grass, stage: &Stage) {
    let RenderStats { blades_drawn, draw_calls, .. } = stage.stats();
    let Stats { resident_blades, resident_chunks, pending, late, failed, memory_bytes, density_scale, .. } =
        *grass.stats();
    let held = megabytes(memory_bytes);
    let density = density_scale * 100.0;
    let tiles = grass.state().tile_count();
    ui.label(format!("{blades_drawn} blades drawn in {draw_calls} calls, of {resident_blades} resident"));
    ui.label(format!("{resident_chunks} chunks; {pending} pending, {late} late, {failed} failed"));
    ui.label(format!("{held:.1} MB held, {density:.0}% density, {tiles} state tiles"));
}
