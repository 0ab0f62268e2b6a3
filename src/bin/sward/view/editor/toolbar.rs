//! The bar at the top: the tools, the present tool's settings, undo, redo and save.

use egui::{Align2, Area, Button, ComboBox, Frame, Id, Slider, Ui, Vec2};
use sward::edit::{BrushMode, Project};
use sward::{Color, FieldKind, World};

use super::numbers;
use super::selection::Selection;
use super::session::Session;
use super::tools::{BRUSH_SIZES, TOOLS, Tool, Tools};
use crate::IS_WEB;
use crate::view::overlay::{MARGIN, TOOLBAR, fitting_width};

/// In egui's points: the most that it spreads, so that it keeps clear of the inspector.
const WIDTH: f32 = 570.0;
const SLIDER_WIDTH: f32 = 64.0;

/// What a button of the bar asks for. Each has a key too.
#[derive(Clone, Copy)]
pub(super) enum Command {
    Undo,
    Redo,
    Save,
}

/// Returns the command that was clicked.
pub(super) fn show(
    context: &egui::Context,
    tools: &mut Tools,
    session: &mut Session,
    world: &World,
) -> Option<Command> {
    let mut command = None;
    Area::new(Id::new(TOOLBAR)).anchor(Align2::LEFT_TOP, Vec2::splat(MARGIN)).show(context, |ui| {
        Frame::window(ui.style()).show(ui, |ui| {
            ui.set_max_width(fitting_width(context, WIDTH));
            ui.spacing_mut().slider_width = SLIDER_WIDTH;
            ui.horizontal_wrapped(|ui| {
                for (tool, name, key, purpose) in TOOLS {
                    ui.selectable_value(&mut tools.tool, tool, name)
                        .on_hover_text(format!("{}: {purpose}", key.name()));
                }
                command = command_buttons(ui, &session.project);
            });
            if tools.tool != Tool::Look {
                ui.horizontal_wrapped(|ui| tool_settings(ui, tools, &mut session.selection, world));
            }
        });
    });
    command
}

fn command_buttons(ui: &mut Ui, project: &Project) -> Option<Command> {
    let mark = if project.has_unsaved_work() { "*" } else { "" };
    let save = format!("{}{mark}", if IS_WEB { "Download" } else { "Save" });
    let path = project.path().to_string_lossy();
    // Each has what it would act on, and is disabled without that.
    let buttons = [
        (Command::Undo, "Undo", "Ctrl+Z", project.next_undo()),
        (Command::Redo, "Redo", "Ctrl+Y", project.next_redo()),
        (Command::Save, &save, "Ctrl+S", Some(&path)),
    ];
    let mut clicked = None;
    for (command, name, keys, subject) in buttons {
        let tip = format!("{keys}: {name} {}", subject.unwrap_or_default());
        if ui.add_enabled(subject.is_some(), Button::new(name)).on_hover_text(tip).clicked() {
            clicked = Some(command);
        }
    }
    clicked
}

fn tool_settings(ui: &mut Ui, tools: &mut Tools, selection: &mut Selection, world: &World) {
    match tools.tool {
        Tool::Look => {}
        Tool::Brush(mode) => {
            choose_layer(ui, selection, world);
            choose_species(ui, selection, world);
            if mode == BrushMode::Color {
                let mut srgb = tools.brush.color.to_srgb();
                ui.color_edit_button_srgb(&mut srgb);
                tools.brush.color = Color::from_srgb(srgb);
            }
            ui.end_row();
            let size = Slider::new(&mut tools.brush.size, BRUSH_SIZES).logarithmic(true).max_decimals(1);
            let strength = Slider::new(&mut tools.brush.strength, 0.0..=1.0).fixed_decimals(2);
            let falloff = Slider::new(&mut tools.brush.falloff, 0.0..=1.0);
            show_sliders(ui, [("size", size.suffix(" m")), ("strength", strength), ("falloff", falloff)]);
        }
        Tool::Path => {
            choose_layer(ui, selection, world);
            let width = Slider::new(&mut tools.path_style.width, 0.2..=30.0).logarithmic(true).max_decimals(1);
            let feather = Slider::new(&mut tools.path_style.feather, 0.0..=10.0).max_decimals(1);
            show_sliders(ui, [("width", width.suffix(" m")), ("feather", feather.suffix(" m"))]);
        }
        Tool::Field => {
            ui.selectable_value(&mut tools.field_kind, FieldKind::Spacer, "Spacer").on_hover_text("It hides the grass");
            ui.selectable_value(&mut tools.field_kind, FieldKind::Animation, "Animation")
                .on_hover_text("It stirs the grass");
        }
    }
}

fn choose_layer(ui: &mut Ui, selection: &mut Selection, world: &World) {
    ComboBox::from_id_salt("layer").selected_text(&world.layers[selection.layer].name).show_ui(ui, |ui| {
        for (index, layer) in world.layers.iter().enumerate() {
            if ui.selectable_label(index == selection.layer, &layer.name).clicked() {
                *selection = Selection::of_layer(index);
            }
        }
    });
}

fn choose_species(ui: &mut Ui, selection: &mut Selection, world: &World) {
    let species = &world.layers[selection.layer].species;
    let name_of = |choice: Option<usize>| choice.map_or("all species", |index| &species[index].name);
    ComboBox::from_id_salt("species").selected_text(name_of(selection.species)).show_ui(ui, |ui| {
        for choice in [None].into_iter().chain((0..species.len()).map(Some)) {
            ui.selectable_value(&mut selection.species, choice, name_of(choice));
        }
    });
}

/// A slider does not wrap by itself, so on a narrow screen each gets a row.
fn show_sliders<const N: usize>(ui: &mut Ui, sliders: [(&str, Slider<'_>); N]) {
    let is_narrow = ui.max_rect().width() < WIDTH;
    for (name, slider) in sliders {
        if is_narrow && ui.cursor().left() > ui.max_rect().left() {
            ui.end_row();
        }
        ui.label(name);
        numbers::add_slider(ui, slider);
    }
}
