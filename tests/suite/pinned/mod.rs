//! Results that are the same on every processor and in every release. If one changes, users' data has broken.
//!
//! `.ci/arm` runs these on aarch64 too, so they use only [`crate::common`], the `files` feature and the crates
//! that it links.

mod plants;
mod scenes;
mod state;

pub use scenes::*;
