//! What a key of a world file holds.

use std::fmt;
use std::str::FromStr;

use crate::base::{Error, ErrorKind, Result};

/// What a key of a world file holds, without its comments and its layout. It is printed and parsed as TOML.
///
/// A number that is converted to one has no more digits than its type needs, and no point if it is whole.
///
/// ```
/// use sward::edit::Value;
///
/// let height = Value::table([("mean", 0.7_f32.into()), ("spread", 0.0.into())]);
/// assert_eq!(height.to_string(), "{ mean = 0.7, spread = 0 }");
/// assert_eq!("{mean=0.7, spread=0}".parse(), Ok(height));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Bool(bool),
    /// A number with no point.
    Integer(i64),
    /// Any other number.
    Float(f64),
    /// A name, a file, a colour or a choice.
    Text(String),
    /// Values in square brackets, or the tables under headers such as `[[layer]]`.
    List(Vec<Value>),
    /// Keys and their values, in the file's order.
    Table(Vec<(String, Value)>),
}

impl Value {
    /// A list of these values.
    pub fn list(values: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }

    /// A table of these keys.
    pub fn table<'a>(entries: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::Table(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }

    /// What it has under a key, if it is a table.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().find(|&(own, _)| own == key).map(|(_, value)| value)
    }

    /// The keys and values of a table. Any other value has none.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &Self)> {
        let entries = if let Self::Table(entries) = self { &entries[..] } else { &[] };
        entries.iter().map(|(key, value)| (key.as_str(), value))
    }

    /// The number that it is, with or without a point.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(whole) => Some(whole as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    /// It goes through the number's shortest text, so that `0.1_f32` is not written as 0.10000000149.
    fn number(number: impl fmt::Display) -> Self {
        let text = number.to_string();
        text.parse().map_or_else(|_| Self::Float(text.parse().unwrap_or(f64::NAN)), Self::Integer)
    }

    pub(super) fn from_toml(value: &toml_edit::Value) -> Self {
        use toml_edit::Value as Toml;
        match value {
            Toml::Boolean(own) => Self::Bool(*own.value()),
            Toml::Integer(own) => Self::Integer(*own.value()),
            Toml::Float(own) => Self::Float(*own.value()),
            Toml::String(own) => Self::Text(own.value().clone()),
            // No key takes a date.
            Toml::Datetime(own) => Self::Text(own.value().to_string()),
            Toml::Array(values) => Self::list(values.iter().map(Self::from_toml)),
            Toml::InlineTable(table) => Self::table(table.iter().map(|(key, value)| (key, Self::from_toml(value)))),
        }
    }

    pub(super) fn to_toml(&self) -> toml_edit::Value {
        match self {
            Self::Bool(own) => (*own).into(),
            Self::Integer(own) => (*own).into(),
            Self::Float(own) => (*own).into(),
            Self::Text(own) => own.into(),
            Self::List(values) => values.iter().map(Self::to_toml).collect(),
            Self::Table(_) => self.to_toml_table().into(),
        }
    }

    pub(super) fn to_toml_table(&self) -> toml_edit::InlineTable {
        self.entries().map(|(key, value)| (key, value.to_toml())).collect()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.to_toml())
    }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.trim().parse().map(|value| Self::from_toml(&value)).map_err(not_toml)
    }
}

pub(super) fn not_toml(error: toml_edit::TomlError) -> Error {
    Error::new(ErrorKind::Invalid, format!("this is not TOML: {}", error.message()))
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Integer(value)
    }
}

impl From<f32> for Value {
    fn from(value: f32) -> Self {
        Self::number(value)
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::number(value)
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::Text(value.into())
    }
}

impl From<String> for Value {
    fn from(value: String) -> Self {
        Self::Text(value)
    }
}
