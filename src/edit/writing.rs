//! How what is drawn with the mouse is written in a world file.

use glam::DVec2;

use super::value::Value;
use crate::base::{Result, require};
use crate::settings::Settings;

/// Places are written to the centimetre.
const STEPS_PER_METRE: f64 = 100.0;

/// The keys that are named in `always`, and the others that differ from their defaults.
pub(super) fn keys_to_write<S: Settings>(settings: &S, always: &[&str]) -> Vec<(&'static str, Value)> {
    let values = S::fields().filter_map(|(key, field)| Some((key, (field.get)(settings)?)));
    values
        .filter(|(key, value)| always.contains(&key.name()) || key.default_value().as_ref() != Some(value))
        .map(|(key, value)| (key.name(), value))
        .collect()
}

pub(super) fn rounded(metres: f64) -> f64 {
    (metres * STEPS_PER_METRE).round() / STEPS_PER_METRE
}

pub(super) fn rounded_points(points: &[DVec2]) -> Vec<DVec2> {
    points.iter().map(|point| point.map(rounded)).collect()
}

pub(super) fn written_points(points: &[DVec2]) -> Value {
    Value::list(points.iter().map(|point| Value::list(point.to_array())))
}

pub(super) fn require_index(key: &str, index: usize, count: usize) -> Result<()> {
    require(index < count, key, || format!("there is no {key} {index}; there are {count}"))
}
