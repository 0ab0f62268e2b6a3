//! The keys of a world file as properties, from the schema.
//!
//! The inspector shows one layer and one species at a time, so a property's name is its key's path, such as
//! `layer/species/min_height`. A script names any of them, as in `layer[1].species[0].min_height`.

use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyHintInfo, PropertyInfo, PropertyUsageFlags};
use sward::edit::Address;
use sward::schema::{self, Key, Kind, Table, Value};

use super::living::Living;
use crate::convert::invalid;

/// Godot finds the help of the properties that follow a category under that category's name, if its hint has that too.
pub const CATEGORY: &str = "SwardWorld";
const LAYER: &str = "layer";
const SPECIES: &str = "species";
/// The file's version, which is not for editing.
const HIDDEN: &str = "format";
/// The beginnings of the paths of keys that Godot's own lights and environment take the place of.
const GODOTS_OWN: [&str; 7] =
    ["look/sun_", "look/sky_", "look/fog_", "look/exposure", "look/toon", "look/shadows", "look/water_level"];

/// The layer and the species that a path with no indices means.
#[derive(Clone, Copy, Default)]
pub struct Chosen {
    pub layer: usize,
    pub species: usize,
}

/// One key of a running world.
pub struct Place {
    table: Address,
    key: &'static Key,
    /// What the file writes, or else what a preset or a default gives.
    pub value: Option<Value>,
    pub is_written: bool,
}

/// Whether its own keys are properties. Any other table is edited as TOML.
fn is_opened(key: &Key) -> bool {
    matches!(key.kind(), Kind::Table(_)) || [LAYER, SPECIES].contains(&key.name())
}

impl Place {
    /// `None` if there is no such key, layer or species.
    pub fn find(living: &Living, path: &str, chosen: Chosen) -> Option<Self> {
        let (mut schema, mut table, mut values) = (schema::world_file(), Address::TOP, Some(&living.values));
        let (mut steps, mut layer) = (path.split(['/', '.']).peekable(), 0);
        loop {
            let step = steps.next()?;
            let (name, index) = match step.strip_suffix(']').and_then(|step| step.split_once('[')) {
                Some((name, index)) => (name, Some(index.parse().ok()?)),
                None => (step, None),
            };
            let (key, document) = (schema.key(name)?, living.project.document()?);
            values = values.and_then(|values| values.get(name));
            if steps.peek().is_none() {
                let written = document.get(&table, name);
                let (is_written, value) =
                    (written.is_some(), written.or(values.cloned()).or_else(|| key.default_value()));
                return index.is_none().then_some(Self { table, key, value, is_written });
            }
            schema = key.kind().table()?;
            if let Kind::Table(_) = key.kind() {
                table = table.child(name);
                continue;
            }
            let index = index.unwrap_or(if name == LAYER {
                chosen.layer
            } else if name == SPECIES {
                chosen.species
            } else {
                0
            });
            values = values.and_then(|values| values.items().get(index));
            (values.is_some() || index < document.count(&table, name)).then_some(())?;
            layer = if name == LAYER { index } else { layer };
            table = if name == SPECIES {
                document.species_table(living.grass.world(), layer, index)?
            } else {
                table.item(name, index)
            };
        }
    }

    fn form(&self) -> Form {
        let is_word = |word: &str| self.value == Some(Value::Text(word.into()));
        let is_unset = self.value.is_none() && !matches!(form_of(self.key), Form::Text | Form::Color);
        let is_of_other_kind = self.key.other_kind().is_some() && self.value.as_ref().and_then(Value::as_f64).is_some();
        if is_unset || is_of_other_kind || self.key.word().is_some_and(is_word) {
            Form::Toml
        } else {
            form_of(self.key)
        }
    }

    pub fn variant(&self) -> Variant {
        let number = |value: Option<&Value>| value.and_then(Value::as_f64).unwrap_or_default();
        let (value, text) = (self.value.as_ref(), if let Some(Value::Text(text)) = &self.value { text } else { "" });
        let item = |index| number(value.and_then(|value| value.items().get(index))) as f32;
        match self.form() {
            Form::Bool => (value == Some(&Value::Bool(true))).to_variant(),
            Form::Integer => if let Some(&Value::Integer(whole)) = value { whole } else { 0 }.to_variant(),
            Form::Number => number(value).to_variant(),
            Form::Spread => {
                let part = |name| value.and_then(|value| value.get(name));
                Vector2::new(number(part("mean").or(value)) as f32, number(part("spread")) as f32).to_variant()
            }
            Form::Pair => Vector2::new(item(0), item(1)).to_variant(),
            Form::Triple => Vector3::new(item(0), item(1), item(2)).to_variant(),
            Form::Color => Color::from_html(text).unwrap_or(Color::BLACK).to_variant(),
            Form::Text => text.to_variant(),
            Form::Toml => value.map(ToString::to_string).unwrap_or_default().to_variant(),
        }
    }

    /// `None` removes the key.
    pub fn value_of(&self, variant: &Variant) -> sward::Result<Option<Value>> {
        let text = variant.try_to::<GString>().map(|text| text.to_string());
        let is_number = |text: &String| text.trim().parse::<f64>().is_ok();
        let form = match form_of(self.key) {
            Form::Text if self.key.other_kind().is_some() && text.is_err() => Form::Number,
            Form::Text if self.key.other_kind().is_some() && text.as_ref().is_ok_and(is_number) => Form::Toml,
            Form::Text => Form::Text,
            // Any other key may be given as TOML too.
            form => {
                if text.is_ok() {
                    Form::Toml
                } else {
                    form
                }
            }
        };
        if variant.is_nil() || text.as_ref().is_ok_and(String::is_empty) {
            return Ok(None);
        }
        // Godot's sliders give a float's digits in a double.
        let number = || variant.try_to_relaxed::<f32>().ok().map(Value::from);
        let value = match form {
            Form::Bool => variant.try_to().ok().map(Value::Bool),
            Form::Integer => variant.try_to_relaxed().ok().map(Value::Integer),
            Form::Number => number(),
            Form::Spread => {
                let pair = variant.try_to::<Vector2>().ok();
                pair.map(|pair| Value::table([("mean", pair.x.into()), ("spread", pair.y.into())])).or_else(number)
            }
            Form::Pair => variant.try_to::<Vector2>().ok().map(|pair| Value::list(pair.to_array())),
            Form::Triple => variant.try_to::<Vector3>().ok().map(|triple| Value::list(triple.to_array())),
            Form::Color => {
                variant.try_to::<Color>().ok().map(|color| Value::Text(format!("#{}", color.to_html_without_alpha())))
            }
            Form::Text => text.ok().map(Value::Text),
            Form::Toml => text.ok().map(|text| text.parse()).transpose()?,
        };
        value
            .map(Some)
            .ok_or_else(|| invalid(format!("`{}` takes a {:?}, not {variant}", self.key.name(), form.variant_type())))
    }

    /// Refuses a number that no world would take.
    pub fn check_range(&self, value: &Value) -> sward::Result<()> {
        match value.as_f64().zip(self.key.range()) {
            Some((number, range)) if !range.contains(&number) => Err(invalid(format!(
                "`{}` is from {} to {}, not {number}",
                self.key.name(),
                range.start(),
                range.end()
            ))),
            _ => Ok(()),
        }
    }

    pub fn write(&self, living: &mut Living, value: Option<Value>) {
        let (name, world) = (self.key.name(), living.grass.world());
        let layer = (0..world.layers.len()).find(|&layer| self.table == Address::layer(layer));
        let is_in_step = living.project.require_shown().is_ok();
        living.project.edit(name, |document| match (value, layer) {
            // That keeps the layer's paint.
            (Some(Value::Text(preset)), Some(layer))
                if name == "preset" && is_in_step && sward::files::Preset::named(&preset).is_ok() =>
            {
                document.set_preset(world, layer, sward::files::Preset::named(&preset).ok());
            }
            (Some(value), _) => {
                // A table would be merged into the one that is there.
                if matches!(value, Value::Table(_)) {
                    document.unset(&self.table, name);
                }
                document.set(&self.table, name, value);
            }
            (None, _) => document.unset(&self.table, name),
        });
    }
}

/// How a key is shown.
#[derive(Clone, Copy)]
pub enum Form {
    Bool,
    Integer,
    Number,
    /// The mean and the spread.
    Spread,
    Pair,
    Triple,
    Color,
    Text,
    Toml,
}

pub fn form_of(key: &Key) -> Form {
    match key.kind() {
        Kind::Bool => Form::Bool,
        Kind::Integer { .. } => Form::Integer,
        Kind::Number => Form::Number,
        Kind::Spread => Form::Spread,
        Kind::List { item: Kind::Number, length: Some(2), or_one: false, .. } => Form::Pair,
        Kind::List { item: Kind::Number, length: Some(3), or_one: false, .. } => Form::Triple,
        Kind::Color => Form::Color,
        Kind::Text | Kind::Path | Kind::Choice(_) | Kind::OpenChoice(_) => Form::Text,
        _ => Form::Toml,
    }
}

impl Form {
    pub fn variant_type(self) -> VariantType {
        match self {
            Self::Bool => VariantType::BOOL,
            Self::Integer => VariantType::INT,
            Self::Number => VariantType::FLOAT,
            Self::Spread | Self::Pair => VariantType::VECTOR2,
            Self::Triple => VariantType::VECTOR3,
            Self::Color => VariantType::COLOR,
            Self::Text | Self::Toml => VariantType::STRING,
        }
    }
}

pub fn property(
    name: &str,
    variant_type: VariantType,
    (hint, text): (PropertyHint, String),
    usage: PropertyUsageFlags,
) -> PropertyInfo {
    let hint_info = PropertyHintInfo { hint, hint_string: (&text).into() };
    PropertyInfo { variant_type, class_name: StringName::default(), property_name: name.into(), hint_info, usage }
}

fn hint_of(key: &Key, form: Form) -> (PropertyHint, String) {
    match (form, key.kind(), key.slider()) {
        (form @ (Form::Integer | Form::Number), _, Some(slider)) => {
            let range = key.range().unwrap_or(f64::MIN..=f64::MAX);
            let step = if matches!(form, Form::Integer) { 1.0 } else { 0.001 };
            let less = if range.start() < slider.start() { ",or_less" } else { "" };
            let greater = if range.end() > slider.end() { ",or_greater" } else { "" };
            (PropertyHint::RANGE, format!("{},{},{step}{less}{greater}", slider.start(), slider.end()))
        }
        (Form::Text, Kind::Choice(words), _) => (PropertyHint::ENUM, words.join(",")),
        (Form::Text, Kind::OpenChoice(words), _) => (PropertyHint::ENUM_SUGGESTION, words.join(",")),
        (Form::Color, ..) => (PropertyHint::COLOR_NO_ALPHA, String::new()),
        (Form::Toml, ..) => (PropertyHint::PLACEHOLDER_TEXT, key.example_toml()),
        _ => (PropertyHint::NONE, String::new()),
    }
}

/// Calls `visit` with each key's path. That says whether to go on into a table's own keys.
pub fn walk(table: &Table, prefix: &str, visit: &mut impl FnMut(&str, &'static Key) -> bool) {
    // Godot would begin a section anew for a plain key that follows a table.
    let (tables, plain): (Vec<&Key>, Vec<&Key>) =
        table.keys().filter(|key| key.name() != HIDDEN).partition(|key| is_opened(key));
    for key in plain.into_iter().chain(tables) {
        let path = format!("{prefix}{}", key.name());
        if GODOTS_OWN.iter().any(|start| path.starts_with(start)) {
            continue;
        }
        if let (true, Some(inner)) = (visit(&path, key) && is_opened(key), key.kind().table()) {
            walk(inner, &format!("{path}/"), visit);
        }
    }
}

/// They are not stored with the scene, since the world's text has them.
pub fn properties(living: &Living, chosen: Chosen) -> Vec<PropertyInfo> {
    let mut all = Vec::new();
    walk(schema::world_file(), "", &mut |path, key| {
        let Some(place) = Place::find(living, path, chosen) else { return false };
        let has_keys = is_opened(key) && matches!(place.value, Some(Value::Table(_) | Value::List(_)));
        let is_of_other_shape =
            path.starts_with("layer/species/") && !place.is_written && is_unused(living, chosen, key);
        if !(has_keys || is_of_other_shape) {
            all.push(property(
                path,
                place.form().variant_type(),
                hint_of(key, place.form()),
                PropertyUsageFlags::EDITOR,
            ));
        }
        has_keys
    });
    all
}

/// Whether a species' key has a default that the layer's shape makes no use of.
fn is_unused(living: &Living, chosen: Chosen, key: &Key) -> bool {
    let layer = living.values.get(LAYER).and_then(|layers| layers.items().get(chosen.layer));
    let species = layer.and_then(|layer| layer.get(SPECIES)?.items().get(chosen.species));
    key.default_value().is_some() && species.is_some_and(|species| species.get(key.name()).is_none())
}
