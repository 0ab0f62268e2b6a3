//! How the node's properties make its world and its style.

use std::sync::Arc;

use godot::classes::{Engine, Texture};
use godot::global::Error as Code;
use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyInfo, PropertyUsageFlags as Usage};
use rustc_hash::FxHashMap;
use sward::files::Preset;

use super::SwardField;
use super::keys::{self, Chosen, Place};
use super::living::{self, Living, Origin};
use super::shelf;
use crate::convert::{self, invalid};
use crate::draw::{Parameter, Style};
use crate::scene::Scenery;

pub const EDITED_LAYER: &str = "edited_layer";
pub const EDITED_SPECIES: &str = "edited_species";

/// What the inspector and the brushes have to remember.
#[derive(Default)]
pub struct Editing {
    chosen: Chosen,
    /// What each key that the text left out was, before it was first set. Setting that again takes the key out again.
    first_values: FxHashMap<(usize, usize, String), Variant>,
    /// The names of the properties that the inspector was last given.
    listed: Vec<StringName>,
    is_painting: bool,
}

impl Editing {
    fn slot(&self, path: &str) -> (usize, usize, String) {
        let chosen_if = |prefix, index| if path.starts_with(prefix) { index } else { 0 };
        (chosen_if("layer/", self.chosen.layer), chosen_if("layer/species/", self.chosen.species), path.into())
    }

    pub fn first_value(&self, path: &str) -> Option<Variant> {
        self.first_values.get(&self.slot(path)).cloned()
    }
}

#[godot_api(secondary)]
impl SwardField {
    /// The value of one of the [SwardWorld]'s keys, such as `wind.strength` or `layer[1].species[0].min_height`.
    #[func]
    fn get_setting(&mut self, path: GString) -> Variant {
        convert::logged(self.place_of(&path.to_string())).map(|place| place.variant()).unwrap_or_default()
    }

    /// Changes one, and `null` gives it its default. It takes effect within a few frames, and only what has to regrows. A value of
    /// the wrong type or out of range is an error. If the world refuses another, the grass stays as it was until that is mended,
    /// and [method get_warnings] says why.
    #[func]
    fn set_setting(&mut self, path: GString, value: Variant) -> Code {
        let place = self.place_of(&path.to_string());
        let write = |place: Place| {
            let value = place.value_of(&value)?;
            value.iter().try_for_each(|value| place.check_range(value))?;
            self.living().map(|living| place.write(living, value))
        };
        convert::code(place.and_then(write))
    }

    /// Writes changes to the [member world] file. The editor does so when it saves the scene.
    #[func]
    pub fn save_world(&mut self) -> Code {
        if self.world.is_empty() || living::is_packed(&self.world) {
            return convert::code(Err(invalid("only a `world` file that is not in the game's pack can be saved")));
        }
        convert::code(self.living.as_mut().map_or(Ok(()), Living::save))
    }
}

impl SwardField {
    /// Its world, which is opened when it is first needed.
    pub fn living(&mut self) -> sward::Result<&mut Living> {
        if self.living.is_none() && self.refusal.is_none() {
            let origin = match (self.world.is_empty(), self.world_text.is_empty()) {
                (false, _) => Origin::File(&self.world),
                (true, false) => Origin::Text(&self.world_text),
                (true, true) => Origin::Preset(&self.preset),
            };
            match Living::open(&origin) {
                Ok(living) => self.living = Some(living),
                Err(error) => self.refusal = Some(error.to_string()),
            }
            self.scenery = Scenery::default();
            self.announce();
        }
        self.living
            .as_mut()
            .ok_or_else(|| invalid(format!("the field has no world: {}", self.refusal.as_deref().unwrap_or_default())))
    }

    /// The same with the scene's ground in it, for what may come before the first frame.
    pub fn grass(&mut self) -> sward::Result<&mut sward::Grass> {
        self.living()?;
        let scene = self.presence.as_ref().and_then(|_| self.base().get_world_3d());
        if let (Some(living), Some(presence), Some(scene)) = (&mut self.living, &self.presence, scene)
            && self.scenery.is_new()
        {
            presence.follow_scene(living, &mut self.scenery, &scene, true);
        }
        Ok(&mut self.living()?.grass)
    }

    pub fn chosen(&self) -> Chosen {
        self.editing.chosen
    }

    pub fn world_path(&self) -> &GString {
        &self.world
    }

    /// No text is loaded during a stroke.
    pub fn set_painting(&mut self, is_painting: bool) {
        self.editing.is_painting = is_painting;
    }

    fn place_of(&mut self, path: &str) -> sward::Result<Place> {
        let found = Place::find(self.living()?, path, Chosen::default());
        found.ok_or_else(|| invalid(format!("the world has no key `{path}`; SwardWorld in the help lists them")))
    }

    /// Tells the editor, or else the log, how the last load went.
    fn announce(&mut self) {
        if !Engine::singleton().is_editor_hint() {
            return self.get_warnings().as_slice().iter().for_each(|warning| godot_warn!("Sward: {warning}"));
        }
        let layers = self.living.as_ref().map_or(&[][..], |living| &living.grass.world().layers);
        let chosen = &mut self.editing.chosen;
        chosen.layer = chosen.layer.min(layers.len().saturating_sub(1));
        chosen.species =
            chosen.species.min(layers.get(chosen.layer).map_or(0, |layer| layer.species.len().saturating_sub(1)));
        // A new list would end the drag of a slider.
        let names = |all: Vec<PropertyInfo>| {
            all.into_iter().flat_map(|info| [info.property_name, (&info.hint_info.hint_string).into()])
        };
        let listed: Vec<_> = names(self.key_properties()).collect();
        if std::mem::replace(&mut self.editing.listed, listed.clone()) != listed {
            self.base_mut().call_deferred("notify_property_list_changed", &[]);
        }
        self.base_mut().call_deferred("update_configuration_warnings", &[]);
    }

    pub fn follow_text(&mut self, waits: bool) {
        let is_due = !self.editing.is_painting;
        if self.living().is_ok_and(|living| is_due && living.follow_text(waits).is_some()) {
            self.announce();
        }
    }

    pub(super) fn follow_disk(&mut self) {
        self.refusal = None;
        convert::logged(self.living.as_mut().map_or(Ok(()), Living::follow_disk));
    }

    pub fn has_unsaved_world(&self) -> bool {
        !self.world.is_empty() && self.living.as_ref().is_some_and(|living| living.project.has_unsaved_work())
    }

    pub(super) fn close(&mut self) {
        self.living.take().filter(|_| !self.world.is_empty()).into_iter().for_each(shelf::put);
        self.refusal = None;
        self.editing = Editing::default();
    }

    pub(super) fn choose_preset(&mut self, preset: GString) {
        if self.preset != preset && self.world.is_empty() {
            self.left_texts.insert(self.preset.clone(), self.get_world_text());
            self.world_text = self.left_texts.get(&preset).cloned().unwrap_or_default();
            self.close();
        }
        self.preset = preset;
    }

    pub(super) fn choose_world(&mut self, world: GString) {
        // The inspector gives a file that Godot has imported by its ID.
        let world = if world.begins_with("uid://") { path_of(&world) } else { world };
        if self.world != world {
            if self.world.is_empty() {
                self.world_text = self.get_world_text();
            } else if Engine::singleton().is_editor_hint() {
                self.save_world();
            }
            self.close();
            self.world = world;
        }
    }

    pub(super) fn choose_text(&mut self, text: GString) {
        match self.living.as_mut().filter(|_| !text.is_empty()) {
            Some(living) => living.project.set_text("the text", text.to_string()),
            None if self.world.is_empty() => self.close(),
            None => {}
        }
        if self.world.is_empty() {
            self.world_text = text;
        }
    }

    pub(super) fn adjust_property(&self, property: &mut PropertyInfo) {
        let has_file = !self.world.is_empty();
        if property.property_name == "preset" {
            let names: Vec<_> = Preset::ALL.iter().map(|preset| preset.name()).collect();
            property.hint_info.hint = PropertyHint::ENUM;
            property.hint_info.hint_string = (&names.join(",")).into();
            property.usage = if has_file { Usage::STORAGE } else { Usage::DEFAULT };
        } else if property.property_name == "world_text" {
            let is_presets = Preset::named(&self.preset.to_string())
                .is_ok_and(|preset| self.get_world_text() == living::text_of(preset).as_str());
            property.usage = if has_file || is_presets { Usage::EDITOR } else { Usage::DEFAULT };
        }
    }

    pub(super) fn key_properties(&self) -> Vec<PropertyInfo> {
        let Some(living) = &self.living else { return Vec::new() };
        let (layers, chosen) = (&living.grass.world().layers, self.editing.chosen);
        let choice = |name, names: Vec<&str>| {
            let names: Vec<_> = names.iter().map(|name| name.replace([',', ':'], " ")).collect();
            keys::property(name, VariantType::INT, (PropertyHint::ENUM, names.join(",")), Usage::EDITOR)
        };
        let species = layers.get(chosen.layer).into_iter().flat_map(|layer| &layer.species);
        let mut all = vec![
            keys::property(
                keys::CATEGORY,
                VariantType::NIL,
                (PropertyHint::NONE, keys::CATEGORY.into()),
                Usage::CATEGORY,
            ),
            choice(EDITED_LAYER, layers.iter().map(|layer| &*layer.name).collect()),
            choice(EDITED_SPECIES, species.map(|species| &*species.name).collect()),
        ];
        all.extend(keys::properties(living, chosen));
        all
    }

    pub(super) fn read_property(&self, path: &str) -> Option<Variant> {
        match path {
            EDITED_LAYER => Some((self.editing.chosen.layer as i64).to_variant()),
            EDITED_SPECIES => Some((self.editing.chosen.species as i64).to_variant()),
            _ => Some(Place::find(self.living.as_ref()?, path, self.editing.chosen)?.variant()),
        }
    }

    pub(super) fn write_property(&mut self, path: &str, value: &Variant) -> bool {
        if [EDITED_LAYER, EDITED_SPECIES].contains(&path) {
            // An undo may just have brought that layer back.
            self.follow_text(true);
            let Chosen { layer, species } = &mut self.editing.chosen;
            *(if path == EDITED_LAYER { layer } else { species }) = value.try_to::<u32>().unwrap_or(0) as usize;
            self.editing.listed.clear();
            self.announce();
            return true;
        }
        let is_key = sward::schema::world_file().key(path.split('/').next().unwrap_or_default()).is_some();
        let (chosen, slot) = (self.editing.chosen, self.editing.slot(path));
        let Some(place) = is_key.then(|| Place::find(self.living().ok()?, path, chosen)).flatten() else {
            return false;
        };
        if !place.is_written {
            self.editing.first_values.entry(slot.clone()).or_insert_with(|| place.variant());
        }
        let is_as_at_first = self.editing.first_values.get(&slot) == Some(value);
        // TOML that is still being typed is passed over.
        if let (Ok(value), Some(living)) = (place.value_of(value), &mut self.living) {
            place.write(living, value.filter(|_| !is_as_at_first));
        }
        true
    }

    /// Makes a new style only if it differs, which tells the stage so.
    pub(super) fn follow_style(&mut self) {
        let parameter_of = |value: Variant| match value.try_to::<Gd<Texture>>() {
            Ok(texture) => Parameter::Texture(texture.get_rid()),
            Err(_) => Parameter::Encoded(godot::global::var_to_bytes(&value).to_vec()),
        };
        let style = Style {
            layers: self.layers,
            detail: self.detail,
            code: self.custom_shader.as_ref().map(|code| code.get_code().to_string()).unwrap_or_default(),
            parameters: self
                .custom_parameters
                .iter_shared()
                .map(|(name, value)| (name.to_string(), parameter_of(value)))
                .collect(),
        };
        if *self.style != style {
            self.style = Arc::new(style);
        }
    }
}

fn path_of(id: &GString) -> GString {
    let ids = godot::classes::ResourceUid::singleton();
    let number = ids.text_to_id(id);
    if ids.has_id(number) { ids.get_id_path(number) } else { id.clone() }
}
