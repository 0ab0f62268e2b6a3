//! Sward's grass as an add-on for Godot 4.4 and later. Its manual is this folder's README.
//!
//! The comments on classes and their members are Godot's help too.

mod convert;
mod draw;
mod editor;
mod field;
mod scene;
mod synchronizer;

use godot::prelude::*;

struct Sward;

// SAFETY: it is the library's only entry point.
#[gdextension]
unsafe impl ExtensionLibrary for Sward {}
