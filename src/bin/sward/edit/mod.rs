//! A world that is being edited, with no window in it.
//!
//! The world file's text is the one truth. Every edit changes that text, undoing puts an earlier text back, and the
//! grass grows what the text loads as. Images that the editor makes are never changed, only added under new names, so
//! each earlier text still finds its own.

mod address;
mod archive;
mod changes;
mod document;
mod draft;
pub mod dropped;
pub mod help;
pub mod keys;
pub mod layers;
mod paint_tiles;
mod project;
mod saving;
pub mod shapes;
mod store;
mod stroke;
#[cfg(test)]
mod tests;
pub mod values;
mod watch;

pub use address::Address;
pub use archive::{Files, is_archive, load_archived};
pub use document::Document;
pub use project::{Project, Reload};
pub use saving::Saved;
pub use stroke::{Brush, Effect, Stroke};
pub use watch::Watch;
