//! The window at the right: the list of layers, and the forms of the chosen one, its species and the world.

use egui::{Align2, Button, CollapsingHeader, Id, ScrollArea, Ui, Vec2};
use sward::edit::{Address, Document, Project, Value};
use sward::files::Preset;
use sward::schema::{self, Table};
use sward::{Layer, World};

use super::form::Form;
use super::palette::Palette;
use super::selection::Selection;
use super::session::Session;
use super::{Scene, widgets};
use crate::edit::choices::{self, Choice};
use crate::view::overlay::{self, INSPECTOR, LEAST_SIZE, MARGIN, NOTICES, ROOMY_WIDTH, below_toolbar};

/// In egui's points.
const WIDTH: f32 = 330.0;
const SLIDER_WIDTH: f32 = 84.0;
/// The height that it leaves free, for its title and what is below it.
const FREE_HEIGHT: f32 = 110.0;
/// The part of that which its title and its frame take.
const TITLE_HEIGHT: f32 = 56.0;

const NO_PRESET: &str = "none";

/// A change to the lists of layers or species, and what to call it.
type Restructuring = (&'static str, Box<dyn FnOnce(&mut Document, &World)>);

/// What the user has asked for in one frame.
struct Wishes<'a> {
    project: &'a Project,
    palette: &'a mut Palette,
    form: Form<'a>,
    choice: Option<Choice>,
    restructuring: Option<Restructuring>,
    /// The layer to choose afterwards.
    layer: Option<usize>,
}

pub(super) fn show(context: &egui::Context, session: &mut Session, scene: &mut Scene<'_>) {
    let Some(document) = session.project.document() else { return };
    let world = scene.grass.world();
    let chosen = session.selection.layer;

    let values = schema::values_of(world);
    let form = Form { document, edits: Vec::new() };
    let mut wishes = Wishes {
        project: &session.project,
        palette: &mut session.palette,
        form,
        choice: None,
        restructuring: None,
        layer: None,
    };
    let screen = context.content_rect();
    let is_roomy = screen.width() >= ROOMY_WIDTH;
    let top = if is_roomy { MARGIN } else { below_toolbar(context) };
    let window = egui::Window::new("World").id(Id::new(INSPECTOR)).anchor(Align2::RIGHT_TOP, Vec2::new(-MARGIN, top));
    window.default_open(is_roomy).resizable(false).show(context, |ui| {
        ui.set_width(WIDTH);
        ui.spacing_mut().slider_width = SLIDER_WIDTH;
        let height = room_below(context, top);
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink([false, true]).show(
            ui,
            |ui| {
                wishes.layer_list(ui, world, chosen);
                ui.separator();
                wishes.layer_forms(ui, world, &values, chosen);
                ui.separator();
                wishes.form.show(ui, &Address::TOP, schema::world_file(), &values, &["format", "layer"]);
            },
        );
    });

    let Wishes { form: Form { edits, .. }, choice, restructuring, layer, .. } = wishes;
    for (label, change) in edits {
        session.project.edit(&label, change);
    }
    if let Some(choice) = choice {
        let outcome = session.choose(&choice, scene);
        scene.status.tell_failure(outcome);
    }
    if let Some((label, change)) = restructuring {
        let outcome = session.restructure(label, scene, change);
        scene.status.tell_failure(outcome);
    }
    if let Some(layer) = layer {
        session.selection = Selection::of_layer(layer.min(scene.grass.world().layers.len() - 1));
    }
}

/// The height of its forms, which end above the buttons, and above any notices that are under them.
fn room_below(context: &egui::Context, top: f32) -> f32 {
    let [own, notices] = [INSPECTOR, NOTICES].map(|name| overlay::rect_of(context, name));
    let in_the_way = notices.filter(|notices| own.is_some_and(|own| own.left() < notices.right()));
    let above_buttons = context.content_rect().height() - FREE_HEIGHT;
    let bottom = in_the_way.map_or(above_buttons, |notices| notices.top() - TITLE_HEIGHT);
    (bottom.min(above_buttons) - top).max(LEAST_SIZE)
}

impl Wishes<'_> {
    fn restructure(&mut self, label: &'static str, change: impl FnOnce(&mut Document, &World) + 'static) {
        self.restructuring = Some((label, Box::new(change)));
    }

    fn layer_list(&mut self, ui: &mut Ui, world: &World, chosen: usize) {
        let count = world.layers.len();
        for (index, layer) in world.layers.iter().enumerate() {
            ui.horizontal(|ui| {
                if ui.checkbox(&mut !layer.hidden, "").on_hover_text("Show or hide it").clicked() {
                    let hidden = !layer.hidden;
                    let label = if hidden { "hiding the layer" } else { "showing the layer" };
                    self.restructure(label, move |document, _| match hidden {
                        true => document.set(&Address::layer(index), "hidden", true),
                        false => document.unset(&Address::layer(index), "hidden"),
                    });
                }
                if ui.selectable_label(index == chosen, &layer.name).clicked() {
                    self.layer = Some(index);
                }
            });
        }
        ui.horizontal(|ui| {
            ui.menu_button("Add a layer", |ui| ScrollArea::vertical().show(ui, |ui| self.new_layers(ui, count)));
            for (name, other) in
                [("Up", chosen.checked_sub(1)), ("Down", Some(chosen + 1).filter(|&next| next < count))]
            {
                if ui.add_enabled(other.is_some(), Button::new(name)).clicked()
                    && let Some(other) = other
                {
                    self.restructure("moving the layer", move |text, world| {
                        text.swap_layer_with_next(world, chosen.min(other))
                    });
                    self.layer = Some(other);
                }
            }
            if ui.add_enabled(count > 1, Button::new("Remove")).clicked() {
                self.restructure("removing the layer", move |text, world| text.remove_layer(world, chosen));
                self.layer = Some(chosen);
            }
        });
    }

    fn new_layers(&mut self, ui: &mut Ui, count: usize) {
        for preset in [None].into_iter().chain(Preset::ALL.iter().copied().map(Some)) {
            if ui.add(self.palette.preset_button(ui.ctx(), preset)).clicked() {
                self.restructure("adding the layer", move |document, world| {
                    let keys = Value::table(preset.map(|preset| ("preset", preset.name().into())));
                    document.add_layer(world, preset.map_or("grass", Preset::name), keys);
                });
                self.layer = Some(count);
            }
        }
    }

    /// `values` are those of the whole world.
    fn layer_forms(&mut self, ui: &mut Ui, world: &World, values: &Value, index: usize) {
        let values = item(values, "layer", index);
        let layer = &world.layers[index];
        let document = self.form.document;
        CollapsingHeader::new(format!("Layer: {}", layer.name)).id_salt("layer").default_open(true).show(ui, |ui| {
            let elsewhere = ["preset", "hidden", "species", "paint"];
            self.form.show(ui, &Address::layer(index), keys_at("layer"), values, &elsewhere);
            ui.horizontal(|ui| self.preset(ui, index));
        });

        let inherited = document.preset_species(index);
        for (own, species) in layer.species.iter().enumerate() {
            CollapsingHeader::new(format!("Species: {}", species.name)).id_salt(("species", index, own)).show(
                ui,
                |ui| {
                    if own >= inherited {
                        ui.horizontal(|ui| self.species_name(ui, index, layer, own));
                    }
                    if let Some(table) = document.species_table(world, index, own) {
                        self.form.show(ui, &table, keys_at("layer.species"), item(values, "species", own), &["name"]);
                        let choice = widgets::choices(ui, choices::of_species(self.project, &table));
                        self.choice = self.choice.take().or(choice);
                    }
                },
            );
        }
        if layer.species.len() < Layer::SPECIES_LIMIT && ui.button("Add a species").clicked() {
            self.restructure("adding the species", move |document, world| document.add_species(world, index));
        }
    }

    /// It is no row of the form, since the paint has to pass to the new species.
    fn preset(&mut self, ui: &mut Ui, index: usize) {
        let written = self.form.document.get(&Address::layer(index), "preset");
        let chosen = if let Some(Value::Text(name)) = &written { name } else { NO_PRESET };
        let names: Vec<_> = [NO_PRESET].into_iter().chain(Preset::ALL.iter().map(|preset| preset.name())).collect();
        ui.label("preset");
        if let Some(Value::Text(name)) = widgets::choice(ui, Id::new(("preset", index)), chosen, &names) {
            let preset = Preset::named(&name).ok();
            self.restructure("the change of preset", move |text, world| text.set_preset(world, index, preset));
        }
    }

    fn species_name(&mut self, ui: &mut Ui, index: usize, layer: &Layer, own: usize) {
        ui.label("name");
        if let Some(name) = widgets::text(ui, Id::new(("name", &layer.name, own)), &layer.species[own].name) {
            self.restructure("renaming the species", move |text, world| text.rename_species(world, index, own, &name));
        }
        if layer.species.len() > 1 && ui.small_button("Remove").clicked() {
            self.restructure("removing the species", move |text, world| text.remove_species(world, index, own));
        }
    }
}

fn keys_at(path: &str) -> &'static Table {
    schema::world_file().at(path).expect("a world file has this table")
}

/// The values of one of a list of tables.
fn item<'a>(values: &'a Value, key: &str, index: usize) -> &'a Value {
    &values.get(key).expect("a world's values have its layers and their species").items()[index]
}
