//! Reads a TOML value as one of the kinds that a key can have.

use toml::de::DeValue;

use crate::base::Color;
use crate::settings::{Kind, Value};

/// `None` if it does not fit. A choice is read as any text, and a spread only as its bare mean.
pub(super) fn read(kind: Kind, toml: &DeValue<'_>) -> Option<Value> {
    match kind {
        Kind::Bool => toml.as_bool().map(Value::Bool),
        Kind::Integer { least, most } => {
            let number = whole_number(toml).filter(|number| (least.into()..=most.into()).contains(number))?;
            // Only a seed can be wider, and that keeps its bits.
            Some(Value::Integer(number as i64))
        }
        Kind::Number | Kind::Spread => number(toml).map(Value::Float),
        Kind::Text | Kind::Path | Kind::Choice(_) | Kind::OpenChoice(_) => Some(Value::Text(toml.as_str()?.into())),
        Kind::Color => toml.as_str().filter(|text| text.parse::<Color>().is_ok()).map(Value::from),
        Kind::List { item, length, or_one } => {
            let items = match toml.as_array() {
                Some(items) => items.iter().map(|one| read(*item, one.get_ref())).collect::<Option<_>>()?,
                None if or_one => vec![read(*item, toml)?; length.unwrap_or(1)],
                None => return None,
            };
            length.is_none_or(|length| items.len() == length).then_some(Value::List(items))
        }
        Kind::Map => {
            let entries = toml.as_table()?.iter();
            let entries = entries.map(|(key, value)| Some((key.get_ref().to_string(), map_entry(value.get_ref())?)));
            entries.collect::<Option<_>>().map(Value::Table)
        }
        Kind::Table(_) | Kind::Tables(_) => None,
    }
}

fn map_entry(toml: &DeValue<'_>) -> Option<Value> {
    let scalar = |toml| [Kind::Text, Kind::Number, Kind::Bool].into_iter().find_map(|kind| read(kind, toml));
    match toml.as_array() {
        Some(items) => items.iter().map(|item| scalar(item.get_ref())).collect::<Option<_>>().map(Value::List),
        None => scalar(toml),
    }
}

/// What to write instead of a value that does not fit.
pub(super) fn expected(kind: Kind) -> String {
    match kind {
        Kind::Bool => "true or false, without quotes".into(),
        Kind::Integer { least: 0, most } => format!("a whole number from 0 to {most}"),
        Kind::Integer { .. } => "a whole number".into(),
        Kind::Number => "a number, without quotes".into(),
        Kind::Spread => "a number, or { mean = 1, spread = 0.1 }".into(),
        Kind::Text | Kind::Path | Kind::Choice(_) | Kind::OpenChoice(_) => "text in quotes".into(),
        Kind::Color => "a colour such as \"#55aa33\"".into(),
        Kind::List { item: Kind::Number, length: Some(length), or_one: true } => {
            format!("a number, or a list of {length}")
        }
        Kind::List { item: Kind::Text | Kind::Path, or_one: true, .. } => "a name in quotes, or a list of them".into(),
        Kind::List { item, length: Some(length), .. } => {
            format!("a list of {length} in brackets, each {}", expected(*item))
        }
        Kind::List { item, length: None, .. } => format!("a list in brackets, each {}", expected(*item)),
        Kind::Map => "a table such as { crop = \"wheat\" }".into(),
        Kind::Table(_) | Kind::Tables(_) => ONE_TABLE.into(),
    }
}

/// What to write instead of a value that is no table.
pub(super) const ONE_TABLE: &str = "one table: a header in single brackets, or { key = value }";

fn number(toml: &DeValue<'_>) -> Option<f64> {
    match toml {
        DeValue::Float(float) => float.as_str().parse().ok(),
        DeValue::Integer(_) => whole_number(toml).map(|number| number as f64),
        _ => None,
    }
}

/// An integer, or a float with no fraction.
fn whole_number(toml: &DeValue<'_>) -> Option<i128> {
    match toml {
        DeValue::Integer(integer) => i128::from_str_radix(integer.as_str(), integer.radix()).ok(),
        _ => number(toml).filter(|number| number.fract() == 0.0).map(|number| number as i128),
    }
}
