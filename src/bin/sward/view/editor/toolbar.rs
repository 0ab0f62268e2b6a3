//! The bar at the top: the tools, the present tool's settings, undo, redo and save.

use egui::{Align2, Area, Button, ComboBox, Frame, Id, PopupCloseBehavior, Slider, Ui, Vec2};
use sward::edit::{BrushMode, DrawingKind, Owner, Project};
use sward::{Color, FieldKind, MeshMaskMode, World};

use super::numbers;
use super::selection::Selection;
use super::session::Session;
use super::tools::{BRUSH_SIZES, DrawingStyle, TOOLS, Tool, Tools};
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
                ui.end_row();
                command = command_buttons(ui, &session.project);
            });
            if tools.tool != Tool::Look {
                ui.horizontal_wrapped(|ui| tool_settings(ui, tools, session, world));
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

fn tool_settings(ui: &mut Ui, tools: &mut Tools, session: &mut Session, world: &World) {
    let Session { selection, palette, .. } = session;
    match tools.tool {
        Tool::Look => {}
        Tool::Brush(mode) => {
            choose_layer(ui, selection, world);
            if world.layers.len() > 1 {
                choose_more_layers(ui, selection, world);
            }
            if selection.brushed_layers(world).len() <= 1 {
                palette.choose_species(ui, &world.layers[selection.layer], &mut selection.species, true);
            }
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
        Tool::Draw(kind) => {
            choose_layer(ui, selection, world);
            choose_owner(ui, selection, &mut tools.drawing_style, world);
            drawing_settings(ui, kind, &mut tools.drawing_style);
        }
        Tool::Plant => {
            choose_layer(ui, selection, world);
            palette.choose_species(ui, &world.layers[selection.layer], &mut selection.species, false);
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

/// The layers that a brush acts on beside the chosen one.
fn choose_more_layers(ui: &mut Ui, selection: &mut Selection, world: &World) {
    let others = || (0..world.layers.len()).filter(|&index| index != selection.layer);
    let title = match selection.brushed_layers(world).len() {
        0 | 1 => "alone".into(),
        count => format!("and {} more", count - 1),
    };
    let menu = ComboBox::from_id_salt("more layers").selected_text(title);
    menu.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| {
        let mut has_all = others().all(|index| selection.more_layers.contains(&index));
        if ui.checkbox(&mut has_all, "every layer").changed() {
            selection.more_layers = others().filter(|_| has_all).collect();
        }
        for index in others() {
            let is_changed =
                ui.checkbox(&mut selection.more_layers.contains(&index), &world.layers[index].name).changed();
            if is_changed && !selection.more_layers.remove(&index) {
                selection.more_layers.insert(index);
            }
        }
    });
}

/// What a new drawing belongs to.
fn choose_owner(ui: &mut Ui, selection: &mut Selection, style: &mut DrawingStyle, world: &World) {
    let name_of = |owner| match owner {
        Owner::World => "for the whole world".into(),
        Owner::Region(index) => format!("for region {}", world.regions[index].name),
        _ => "for this layer".to_owned(),
    };
    ComboBox::from_id_salt("owner").selected_text(name_of(selection.owner)).show_ui(ui, |ui| {
        let regions = (0..world.regions.len()).map(Owner::Region);
        for owner in [Owner::Layer(selection.layer), Owner::World].into_iter().chain(regions) {
            if ui.selectable_value(&mut selection.owner, owner, name_of(owner)).clicked() {
                style.mode =
                    if matches!(owner, Owner::Region(_)) { MeshMaskMode::Include } else { MeshMaskMode::Exclude };
            }
        }
    });
}

fn drawing_settings(ui: &mut Ui, kind: DrawingKind, style: &mut DrawingStyle) {
    ui.selectable_value(&mut style.mode, MeshMaskMode::Exclude, "Keep off").on_hover_text("Nothing grows on it");
    ui.selectable_value(&mut style.mode, MeshMaskMode::Include, "Keep to").on_hover_text("Plants grow only on it");
    if kind == DrawingKind::Path {
        ui.checkbox(&mut style.is_straight, "straight");
    }
    ui.end_row();
    if kind == DrawingKind::Path {
        let width = Slider::new(&mut style.width, 0.2..=30.0).logarithmic(true).max_decimals(1);
        show_sliders(ui, [("width", width.suffix(" m"))]);
    }
    show_sliders(ui, [("feather", Slider::new(&mut style.feather, 0.0..=10.0).max_decimals(1).suffix(" m"))]);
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
