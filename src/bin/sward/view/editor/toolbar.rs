//! The bar at the top: the tools, the present tool's settings, undo, redo and save.

use egui::{Align2, Area, Button, ComboBox, Frame, Id, Slider, Ui, Vec2};
use sward::{FieldKind, World};

use super::tools::{BRUSH_SIZES, TOOLS, Tool};
use super::{Editor, Scene};
use crate::IS_WEB;
use crate::edit::Effect;
use crate::view::overlay::{MARGIN, TOOLBAR, fitting_width};

/// In egui's points: the most that it spreads, so that it keeps clear of the inspector.
const WIDTH: f32 = 570.0;
const SLIDER_WIDTH: f32 = 64.0;

impl Editor {
    pub(super) fn show_toolbar(&mut self, context: &egui::Context, scene: &mut Scene<'_>) {
        Area::new(Id::new(TOOLBAR)).anchor(Align2::LEFT_TOP, Vec2::splat(MARGIN)).show(context, |ui| {
            Frame::window(ui.style()).show(ui, |ui| {
                ui.set_max_width(fitting_width(context, WIDTH));
                ui.spacing_mut().slider_width = SLIDER_WIDTH;
                ui.horizontal_wrapped(|ui| {
                    for (tool, name, key, purpose) in TOOLS {
                        ui.selectable_value(&mut self.tool, tool, name)
                            .on_hover_text(format!("{}: {purpose}", key.name()));
                    }
                    self.history_buttons(ui, scene);
                });
                if self.tool != Tool::Look {
                    ui.horizontal_wrapped(|ui| self.tool_settings(ui, scene.grass.world()));
                }
            });
        });
    }

    fn history_buttons(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let mut button = |name: &str, keys: &str, step: Option<&str>| {
            let tip = format!("{keys}: {name} {}", step.unwrap_or_default());
            ui.add_enabled(step.is_some(), Button::new(name)).on_hover_text(tip).clicked()
        };
        if button("Undo", "Ctrl+Z", self.project.draft.next_undo()) {
            self.undo(scene);
        }
        if button("Redo", "Ctrl+Y", self.project.draft.next_redo()) {
            self.redo(scene);
        }
        let mark = if self.project.has_unsaved_work() { "*" } else { "" };
        let name = format!("{}{mark}", if IS_WEB { "Download" } else { "Save" });
        if button(&name, "Ctrl+S", Some(&self.project.target().to_string_lossy())) {
            let saved = self.save(None, scene);
            scene.status.tell_failure(saved);
        }
    }

    fn tool_settings(&mut self, ui: &mut Ui, world: &World) {
        match self.tool {
            Tool::Look => {}
            Tool::Brush(effect) => {
                self.choose_target(ui, world);
                if effect == Effect::Color {
                    ui.color_edit_button_srgb(&mut self.brush.color);
                }
                ui.end_row();
                let size = Slider::new(&mut self.brush.size, BRUSH_SIZES).logarithmic(true).max_decimals(1);
                let strength = Slider::new(&mut self.brush.strength, 0.0..=1.0).fixed_decimals(2);
                let falloff = Slider::new(&mut self.brush.falloff, 0.0..=1.0);
                show_sliders(ui, [("size", size.suffix(" m")), ("strength", strength), ("falloff", falloff)]);
            }
            Tool::Path => {
                self.choose_target(ui, world);
                let width = Slider::new(&mut self.path_style.width, 0.2..=30.0).logarithmic(true).max_decimals(1);
                let feather = Slider::new(&mut self.path_style.feather, 0.0..=10.0).max_decimals(1);
                show_sliders(ui, [("width", width.suffix(" m")), ("feather", feather.suffix(" m"))]);
            }
            Tool::Field => {
                ui.selectable_value(&mut self.field_kind, FieldKind::Spacer, "Spacer")
                    .on_hover_text("It hides the grass");
                ui.selectable_value(&mut self.field_kind, FieldKind::Animation, "Animation")
                    .on_hover_text("It stirs the grass");
            }
        }
    }

    /// The layer, and for a brush the species.
    fn choose_target(&mut self, ui: &mut Ui, world: &World) {
        ComboBox::from_id_salt("layer").selected_text(&world.layers[self.layer].name).show_ui(ui, |ui| {
            for (index, layer) in world.layers.iter().enumerate() {
                if ui.selectable_label(index == self.layer, &layer.name).clicked() {
                    self.choose_layer(index);
                }
            }
        });
        if self.tool == Tool::Path {
            return;
        }
        let species = &world.layers[self.layer].species;
        let name_of = |choice: Option<usize>| choice.map_or("all species", |index| &species[index].name);
        ComboBox::from_id_salt("species").selected_text(name_of(self.species)).show_ui(ui, |ui| {
            for choice in [None].into_iter().chain((0..species.len()).map(Some)) {
                ui.selectable_value(&mut self.species, choice, name_of(choice));
            }
        });
    }

    pub(super) fn choose_layer(&mut self, index: usize) {
        self.layer = index;
        self.species = None;
        self.selected = None;
    }
}

/// A slider does not wrap by itself, so on a narrow screen each gets a row.
fn show_sliders<const N: usize>(ui: &mut Ui, sliders: [(&str, Slider<'_>); N]) {
    let is_narrow = ui.max_rect().width() < WIDTH;
    for (name, slider) in sliders {
        if is_narrow && ui.cursor().left() > ui.max_rect().left() {
            ui.end_row();
        }
        ui.label(name);
        ui.add(slider);
    }
}
