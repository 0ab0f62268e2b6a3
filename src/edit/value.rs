//! Converts between a [`Value`] and the TOML of a document.

use std::str::FromStr;

use crate::base::{Error, ErrorKind, Result};
pub use crate::settings::Value;

impl Value {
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

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.trim().parse().map(|value| Self::from_toml(&value)).map_err(not_toml)
    }
}

pub(super) fn not_toml(error: toml_edit::TomlError) -> Error {
    Error::new(ErrorKind::Invalid, format!("this is not TOML: {}", error.message()))
}
