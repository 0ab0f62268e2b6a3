//! The window at the right: the list of layers, and the forms of the chosen one, its species and the world.

use std::collections::HashMap;

use egui::{Align2, Button, CollapsingHeader, Id, ScrollArea, Ui, Vec2};
use sward::files::Preset;
use sward::{Layer, World};
use toml_edit::InlineTable;

use super::form::Form;
use super::{Editor, Scene, widgets};
use crate::edit::layers::{self, SpeciesTables};
use crate::edit::{Address, Document, keys, values};
use crate::view::overlay::{LEAST_SIZE, MARGIN, ROOMY_WIDTH, below_toolbar};

/// In egui's points.
const WIDTH: f32 = 330.0;
const SLIDER_WIDTH: f32 = 84.0;
/// The height that it leaves free, for its title and what is below it.
const FREE_HEIGHT: f32 = 110.0;

/// The number of species in each preset that has been asked about.
pub(super) type PresetSizes = HashMap<String, usize>;

/// A change to the lists of layers or species, and what to call it.
type Restructuring = (&'static str, Box<dyn FnOnce(&mut Document, &World)>);

/// What the user has asked for in one frame.
struct Wishes<'a> {
    form: Form<'a>,
    restructuring: Option<Restructuring>,
    /// The layer to choose afterwards.
    layer: Option<usize>,
}

impl Editor {
    pub(super) fn show_inspector(&mut self, context: &egui::Context, scene: &mut Scene<'_>) {
        let Some(document) = self.project.draft.document() else { return };
        let world = scene.grass.world();
        let preset = document.text_at(&Address::layer(self.layer), "preset");
        let inherited = preset
            .map_or(0, |name| *self.preset_sizes.entry(name.into()).or_insert_with(|| SpeciesTables::of_preset(name)));

        let mut wishes = Wishes { form: Form { document, edits: Vec::new() }, restructuring: None, layer: None };
        let screen = context.content_rect();
        let is_roomy = screen.width() >= ROOMY_WIDTH;
        let top = if is_roomy { MARGIN } else { below_toolbar(context) };
        let window = egui::Window::new("World").anchor(Align2::RIGHT_TOP, Vec2::new(-MARGIN, top));
        window.default_open(is_roomy).resizable(false).show(context, |ui| {
            ui.set_width(WIDTH);
            ui.spacing_mut().slider_width = SLIDER_WIDTH;
            let height = (screen.height() - top - FREE_HEIGHT).max(LEAST_SIZE);
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink([false, true]).show(
                ui,
                |ui| {
                    wishes.layer_list(ui, world, self.layer);
                    ui.separator();
                    wishes.layer_forms(ui, world, self.layer, inherited);
                    ui.separator();
                    let usual =
                        [("wind", values::of_wind(&world.wind).into()), ("look", values::of_look(&world.look).into())];
                    wishes.form.show(ui, &Address::TOP, &keys::WORLD, &values::table(usual));
                },
            );
        });

        let Wishes { form: Form { edits, .. }, restructuring, layer } = wishes;
        for (label, change) in edits {
            self.project.draft.edit(&label, change);
        }
        if let Some((label, change)) = restructuring {
            let outcome = self.restructure(label, scene, change);
            scene.status.tell_failure(outcome);
        }
        if let Some(layer) = layer {
            self.choose_layer(layer.min(scene.grass.world().layers.len() - 1));
        }
    }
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
                    self.restructure(label, move |document, _| layers::set_hidden(document, index, hidden));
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
                        layers::swap_with_next(text, world, chosen.min(other))
                    });
                    self.layer = Some(other);
                }
            }
            if ui.add_enabled(count > 1, Button::new("Remove")).clicked() {
                self.restructure("removing the layer", move |text, world| layers::remove(text, world, chosen));
                self.layer = Some(chosen);
            }
        });
    }

    fn new_layers(&mut self, ui: &mut Ui, count: usize) {
        for preset in [None].into_iter().chain(Preset::ALL.iter().copied().map(Some)) {
            if ui.button(preset.map_or("plain grass", Preset::name)).clicked() {
                self.restructure("adding the layer", move |document, world| match preset {
                    Some(preset) => layers::add_preset(document, world, preset),
                    None => drop(layers::add(document, world, "grass", InlineTable::new())),
                });
                self.layer = Some(count);
            }
        }
    }

    /// `inherited` is the number of species that the layer has from its preset.
    fn layer_forms(&mut self, ui: &mut Ui, world: &World, index: usize, inherited: usize) {
        let layer = &world.layers[index];
        let document = self.form.document;
        CollapsingHeader::new(format!("Layer: {}", layer.name)).id_salt("layer").default_open(true).show(ui, |ui| {
            self.form.show(ui, &Address::layer(index), &keys::LAYER, &values::of_layer(layer));
        });

        let tables = SpeciesTables::new(document, index, layer, inherited);
        for (own, species) in layer.species.iter().enumerate() {
            CollapsingHeader::new(format!("Species: {}", species.name)).id_salt(("species", index, own)).show(
                ui,
                |ui| {
                    if !tables.is_inherited(own) {
                        ui.horizontal(|ui| self.species_name(ui, &tables, layer, own));
                    }
                    self.form.show(
                        ui,
                        &tables.address(document, own),
                        &keys::SPECIES,
                        &values::of_species(layer, species),
                    );
                },
            );
        }
        if layer.species.len() < Layer::MOST_SPECIES && ui.button("Add a species").clicked() {
            let shape = layer.shape;
            self.restructure("adding the species", move |document, _| tables.add(document, shape));
        }
    }

    fn species_name(&mut self, ui: &mut Ui, tables: &SpeciesTables, layer: &Layer, own: usize) {
        ui.label("name");
        if let Some(name) = widgets::text(ui, Id::new(("name", &layer.name, own)), &layer.species[own].name) {
            let tables = tables.clone();
            self.restructure("renaming the species", move |document, _| tables.rename(document, own, &name));
        }
        if layer.species.len() > 1 && ui.small_button("Remove").clicked() {
            let (tables, layer) = (tables.clone(), layer.clone());
            self.restructure("removing the species", move |document, _| tables.remove(document, &layer, own));
        }
    }
}
