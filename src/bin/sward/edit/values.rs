//! Settings as TOML values. A form shows them for the keys that a file leaves to a default or a preset.

use std::fmt::{Debug, Display};

use sward::{Color, Layer, Look, Species, Spread, Wind};
use toml_edit::{Array, InlineTable, Value};

/// A number with no more digits than its type needs, and no point if it is whole.
pub fn number(value: impl Display) -> Value {
    let text = value.to_string();
    text.parse::<i64>().map_or_else(|_| text.parse().unwrap_or(f64::NAN).into(), Value::from)
}

pub fn numbers(values: impl IntoIterator<Item = impl Display>) -> Value {
    Array::from_iter(values.into_iter().map(number)).into()
}

pub fn number_in(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

/// `None` unless it is a list of numbers.
pub fn numbers_in(value: &Value) -> Option<Vec<f64>> {
    value.as_array()?.iter().map(number_in).collect()
}

/// The value on one line, without comments.
pub fn plain(value: &Value) -> String {
    match value {
        Value::Array(values) => format!("[{}]", values.iter().map(plain).collect::<Vec<_>>().join(", ")),
        Value::InlineTable(table) => {
            let entries: Vec<_> = table.iter().map(|(key, value)| format!("{key} = {}", plain(value))).collect();
            format!("{{ {} }}", entries.join(", "))
        }
        scalar => scalar.clone().decorated("", "").to_string(),
    }
}

pub fn color([red, green, blue]: [u8; 3]) -> Value {
    format!("#{red:02x}{green:02x}{blue:02x}").into()
}

pub fn table<const N: usize>(entries: [(&str, Value); N]) -> InlineTable {
    InlineTable::from_iter(entries)
}

/// What a world file calls a variant.
pub(super) fn word(variant: impl Debug) -> Value {
    format!("{variant:?}").to_lowercase().into()
}

fn spread(Spread { mean, spread }: Spread) -> Value {
    table([("mean", number(mean)), ("spread", number(spread))]).into()
}

pub fn of_layer(layer: &Layer) -> InlineTable {
    let mut values = table([
        ("name", (&layer.name).into()),
        ("shape", word(layer.shape)),
        ("density", number(layer.density)),
        ("paint_only", layer.paint_only.into()),
        ("max_distance", number(layer.max_distance)),
        ("fade", number(layer.fade)),
        ("thinning", layer.thinning.into()),
        ("full_density_distance", number(layer.full_density_distance)),
        ("max_slope", number(layer.max_slope)),
        ("orientation", word(layer.orientation)),
        ("clump", number(layer.clump)),
        ("clump_size", number(layer.clump_size)),
        ("shadows", word(layer.shadows)),
    ]);
    let tufts = layer.tufts.map(|tufts| table([("spacing", number(tufts.spacing)), ("radius", number(tufts.radius))]));
    let rows = layer.rows.map(|rows| {
        table([("spacing", number(rows.spacing)), ("width", number(rows.width)), ("rotation", number(rows.rotation))])
    });
    values.extend(tufts.map(|tufts| ("tufts", tufts)));
    values.extend(rows.map(|rows| ("rows", rows)));
    values
}

pub fn of_species(layer: &Layer, species: &Species) -> InlineTable {
    let [base, tip] = layer.colors_of(species).map(|linear| color(Color(linear).to_srgb()));
    let mut values = table([
        ("probability", number(species.probability)),
        ("min_height", spread(species.min_height)),
        ("max_height", spread(species.max_height)),
        ("min_bend", spread(species.min_bend)),
        ("max_bend", spread(species.max_bend)),
        ("offset", spread(species.offset)),
        ("rotation", spread(species.rotation)),
        ("base_color", base),
        ("tip_color", tip),
        ("stiffness", number(species.stiffness)),
    ]);
    match layer.mesh_of(species) {
        Some(mesh) => {
            values.extend([("stretch", spread(species.stretch)), ("inert", species.inert.into())]);
            values.extend(mesh.form().map(|(form, _)| ("form", form.name())));
        }
        None => values.extend([("aspect", spread(species.aspect))]),
    }
    values.extend(species.channel.map(|channel| ("channel", word(channel))));
    values.extend(species.head.map(|head| {
        let keys =
            [("shape", head.shape.name().into()), ("size", number(head.size)), ("color", color(head.color.to_srgb()))];
        ("head", table(keys))
    }));
    values
}

pub fn of_wind(wind: &Wind) -> InlineTable {
    table([
        ("direction", numbers(wind.direction.to_array())),
        ("strength", number(wind.strength)),
        ("speed", number(wind.speed)),
        ("gust_size", number(wind.gust_size)),
        ("vertical_strength", number(wind.vertical_strength)),
    ])
}

pub fn of_look(look: &Look) -> InlineTable {
    table([
        ("sun_direction", numbers(look.sun_direction.to_array())),
        ("sun_color", color(look.sun_color.to_srgb())),
        ("sun_intensity", number(look.sun_intensity)),
        ("sky_color", color(look.sky_color.to_srgb())),
        ("soil_color", color(look.soil_color.to_srgb())),
        ("fog_density", number(look.fog_density)),
        ("exposure", number(look.exposure)),
        ("translucency", number(look.translucency)),
        ("sheen", number(look.sheen)),
        ("dryness", number(look.dryness)),
        ("toon", look.toon.into()),
        ("shadows", look.shadows.into()),
    ])
}
