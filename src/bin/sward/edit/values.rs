//! Settings as TOML values. A form shows them for the keys that a file leaves to a default or a preset.

use std::fmt::Debug;

use sward::edit::Value;
use sward::{Color, Layer, Look, Species, Spread, Wind};

/// `None` unless it is a list of numbers.
pub fn numbers_in(value: &Value) -> Option<Vec<f64>> {
    let Value::List(values) = value else { return None };
    values.iter().map(Value::as_f64).collect()
}

pub fn color([red, green, blue]: [u8; 3]) -> Value {
    format!("#{red:02x}{green:02x}{blue:02x}").into()
}

/// What a world file calls a variant.
fn word(variant: impl Debug) -> Value {
    format!("{variant:?}").to_lowercase().into()
}

fn spread(Spread { mean, spread }: Spread) -> Value {
    Value::table([("mean", mean.into()), ("spread", spread.into())])
}

pub fn of_layer(layer: &Layer) -> Value {
    let mut values = vec![
        ("name", layer.name.as_str().into()),
        ("shape", word(layer.shape)),
        ("density", layer.density.into()),
        ("paint_only", layer.paint_only.into()),
        ("max_distance", layer.max_distance.into()),
        ("fade", layer.fade.into()),
        ("thinning", layer.thinning.into()),
        ("full_density_distance", layer.full_density_distance.into()),
        ("max_slope", layer.max_slope.into()),
        ("orientation", word(layer.orientation)),
        ("clump", layer.clump.into()),
        ("clump_size", layer.clump_size.into()),
        ("shadows", word(layer.shadows)),
    ];
    let tufts =
        layer.tufts.map(|tufts| Value::table([("spacing", tufts.spacing.into()), ("radius", tufts.radius.into())]));
    let rows = layer.rows.map(|rows| {
        Value::table([
            ("spacing", rows.spacing.into()),
            ("width", rows.width.into()),
            ("rotation", rows.rotation.into()),
        ])
    });
    values.extend(tufts.map(|tufts| ("tufts", tufts)));
    values.extend(rows.map(|rows| ("rows", rows)));
    Value::table(values)
}

pub fn of_species(layer: &Layer, species: &Species) -> Value {
    let [base, tip] = layer.colors_of(species).map(|linear| color(Color(linear).to_srgb()));
    let mut values = vec![
        ("probability", species.probability.into()),
        ("min_height", spread(species.min_height)),
        ("max_height", spread(species.max_height)),
        ("min_bend", spread(species.min_bend)),
        ("max_bend", spread(species.max_bend)),
        ("offset", spread(species.offset)),
        ("rotation", spread(species.rotation)),
        ("base_color", base),
        ("tip_color", tip),
        ("stiffness", species.stiffness.into()),
    ];
    match layer.mesh_of(species) {
        Some(mesh) => {
            values.extend([("stretch", spread(species.stretch)), ("inert", species.inert.into())]);
            values.extend(mesh.form().map(|(form, _)| ("form", form.name().into())));
        }
        None => values.extend([("aspect", spread(species.aspect))]),
    }
    values.extend(species.channel.map(|channel| ("channel", word(channel))));
    values.extend(species.head.map(|head| {
        let keys =
            [("shape", head.shape.name().into()), ("size", head.size.into()), ("color", color(head.color.to_srgb()))];
        ("head", Value::table(keys))
    }));
    Value::table(values)
}

pub fn of_wind(wind: &Wind) -> Value {
    Value::table([
        ("direction", Value::list(wind.direction.to_array())),
        ("strength", wind.strength.into()),
        ("speed", wind.speed.into()),
        ("gust_size", wind.gust_size.into()),
        ("vertical_strength", wind.vertical_strength.into()),
    ])
}

pub fn of_look(look: &Look) -> Value {
    Value::table([
        ("sun_direction", Value::list(look.sun_direction.to_array())),
        ("sun_color", color(look.sun_color.to_srgb())),
        ("sun_intensity", look.sun_intensity.into()),
        ("sky_color", color(look.sky_color.to_srgb())),
        ("soil_color", color(look.soil_color.to_srgb())),
        ("fog_density", look.fog_density.into()),
        ("exposure", look.exposure.into()),
        ("translucency", look.translucency.into()),
        ("sheen", look.sheen.into()),
        ("dryness", look.dryness.into()),
        ("toon", look.toon.into()),
        ("shadows", look.shadows.into()),
    ])
}
