//! The menus that list a world's layers and species, and the presets, with thumbnails.

use godot::classes::image::Format;
use godot::classes::{Image, ImageTexture, PopupMenu};
use godot::prelude::*;
use sward::edit::thumbnail;
use sward::{Layer, World};

use super::toolbar::Change;
use crate::field::keys::Chosen;

const PIXELS: u32 = 40;

fn texture_of(layer: &Layer, species: Option<usize>) -> Option<Gd<ImageTexture>> {
    let pixels = PackedByteArray::from(thumbnail(layer, species, PIXELS).ok()?);
    ImageTexture::create_from_image(&Image::create_from_data(
        PIXELS as i32,
        PIXELS as i32,
        false,
        Format::RGBA8,
        &pixels,
    )?)
}

fn set_icon(menu: &mut Gd<PopupMenu>, index: usize, layer: &Layer, species: Option<usize>) {
    if let Some(texture) = texture_of(layer, species) {
        menu.set_item_icon(index as i32, &texture);
    }
}

/// Each species of each layer, in the order of the palette.
pub fn choices(world: &World) -> impl Iterator<Item = Chosen> {
    let layers = world.layers.iter().enumerate();
    layers.flat_map(|(layer, settings)| (0..settings.species.len()).map(move |species| Chosen { layer, species }))
}

pub fn list_species(menu: &mut Gd<PopupMenu>, world: &World, chosen: Chosen) {
    menu.clear();
    for (index, choice) in choices(world).enumerate() {
        let layer = &world.layers[choice.layer];
        menu.add_radio_check_item(&format!("{}: {}", layer.name, layer.species[choice.species].name));
        menu.set_item_checked(index as i32, (choice.layer, choice.species) == (chosen.layer, chosen.species));
        set_icon(menu, index, layer, Some(choice.species));
    }
}

/// The names of the layers that are ticked.
pub fn ticked(menu: &Gd<PopupMenu>) -> Vec<String> {
    let ticked = (0..menu.get_item_count()).filter(|&index| menu.is_item_checked(index));
    ticked.map(|index| menu.get_item_text(index).to_string()).collect()
}

/// Those that were ticked stay so.
pub fn list_layers(menu: &mut Gd<PopupMenu>, world: &World) {
    let before = ticked(menu);
    menu.clear();
    for (index, layer) in world.layers.iter().enumerate() {
        menu.add_check_item(&layer.name);
        menu.set_item_checked(index as i32, before.contains(&layer.name));
        set_icon(menu, index, layer, None);
    }
}

/// Drawing all the presets takes a moment, so it waits until their menu is first opened.
pub fn picture_presets(menu: &mut Gd<PopupMenu>) {
    for (index, change) in Change::all().enumerate() {
        if let Change::AddLayer(preset) = change
            && menu.get_item_icon(index as i32).is_none()
        {
            set_icon(menu, index, &preset.layer(), None);
        }
    }
}
