//! Declares a setting once: its name, type, default, range and help, and what a change to it invalidates.
//!
//! [`settings!`] declares a struct whose fields are keys of a world file. Validation, the loader, the test of what
//! regrows and the public `schema` module all work from the [`Settings`] that it implements.

// Without world files, only validation and the test of what regrows look at a key.
#![cfg_attr(not(feature = "presets"), allow(dead_code, unused_imports))]

mod declare;
mod key;
mod setting;
mod value;

pub(crate) use declare::{Accessor, Settings, all_grow_alike, settings};
/// Beside the loader's own `Table`, which is the TOML that it reads.
pub(crate) use key::Table as Schema;
pub(crate) use key::key;
pub use key::{Invalidates, Key, Kind, Table};
pub(crate) use setting::{Choice, Setting, choices};
pub use value::Value;
