//! The routes that a flight can take, and their names.

use std::str::FromStr;

use crate::base::{Error, Result};

/// The way that a [`Flight`](super::Flight) goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// Along +X.
    #[default]
    Straight,
    /// On the spot, two turns a second.
    Spin,
    /// To and fro across a cell border.
    Zigzag,
    /// Along +X, down from 2 km in five seconds and up again.
    Dive,
    /// To a place up to 50 km away, every third frame.
    Teleport,
    /// Stretches of all the others, with edits, fires and changes of settings.
    Mix,
}

impl Route {
    /// Each route with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("straight", Self::Straight),
        ("spin", Self::Spin),
        ("zigzag", Self::Zigzag),
        ("dive", Self::Dive),
        ("teleport", Self::Teleport),
        ("mix", Self::Mix),
    ];
}

impl FromStr for Route {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(&(_, route)) = Self::NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            return Ok(route);
        }
        let names: Vec<_> = Self::NAMED.iter().map(|&(name, _)| name).collect();
        Err(Error::invalid("", format!("use one of {}", names.join(", "))))
    }
}
