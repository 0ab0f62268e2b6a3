//! The thumbnails that species and presets are picked by.

use std::collections::HashMap;

use egui::{Button, ColorImage, Context, Image, TextureHandle, TextureOptions, Ui, Vec2};
use sward::edit::thumbnail;
use sward::files::Preset;
use sward::{Atlas, Layer, Shape, Species};

/// The edge of a thumbnail in egui's points, and in pixels.
const SIZE: f32 = 36.0;
const PIXELS: u32 = 72;

/// All that a layer's thumbnails depend on.
type Looks = (Shape, Vec<Species>, Option<Atlas>);

/// Makes each thumbnail when it is first shown.
#[derive(Default)]
pub(super) struct Palette {
    presets: HashMap<&'static str, TextureHandle>,
    /// Those of the layer that was last shown: of all its species, and then of each.
    species: Vec<TextureHandle>,
    shown: Option<Looks>,
}

fn texture_of(context: &Context, layer: &Layer, species: Option<usize>) -> TextureHandle {
    let size = [PIXELS as usize; 2];
    let image = match thumbnail(layer, species, PIXELS) {
        Ok(pixels) => ColorImage::from_rgba_unmultiplied(size, &pixels),
        Err(_) => ColorImage::filled(size, egui::Color32::TRANSPARENT),
    };
    context.load_texture("thumbnail", image, TextureOptions::LINEAR)
}

fn image_of(texture: &TextureHandle) -> Image<'static> {
    Image::new((texture.id(), Vec2::splat(SIZE)))
}

impl Palette {
    /// A button for a new layer of a preset, or with `None` of plain grass.
    pub(super) fn preset_button(&mut self, context: &Context, preset: Option<Preset>) -> Button<'static> {
        let name = preset.map_or("plain grass", Preset::name);
        let draw = || texture_of(context, &preset.map_or_else(Layer::default, Preset::layer), None);
        Button::image_and_text(image_of(self.presets.entry(name).or_insert_with(draw)), name)
    }

    /// A button for each of a layer's species, after one for all of them if that `may_be_all`.
    pub(super) fn choose_species(&mut self, ui: &mut Ui, layer: &Layer, chosen: &mut Option<usize>, may_be_all: bool) {
        let choices = || [None].into_iter().chain((0..layer.species.len()).map(Some));
        let is_shown =
            |(shape, species, atlas): &Looks| (*shape, species, atlas) == (layer.shape, &layer.species, &layer.atlas);
        if !self.shown.as_ref().is_some_and(is_shown) {
            self.species = choices().map(|choice| texture_of(ui.ctx(), layer, choice)).collect();
            self.shown = Some((layer.shape, layer.species.clone(), layer.atlas.clone()));
        }

        let shown_as_chosen = if may_be_all && layer.species.len() > 1 { *chosen } else { chosen.or(Some(0)) };
        let name_of = |choice: Option<usize>| choice.map_or("all species", |index| &layer.species[index].name);
        for (choice, texture) in choices().zip(&self.species) {
            if choice.is_some() || (may_be_all && layer.species.len() > 1) {
                let button = Button::image(image_of(texture)).selected(choice == shown_as_chosen);
                if ui.add(button).on_hover_text(name_of(choice)).clicked() {
                    *chosen = choice;
                }
            }
        }
        ui.label(name_of(shown_as_chosen));
    }
}
