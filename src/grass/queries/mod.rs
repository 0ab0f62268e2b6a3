//! What stands where, and what it hides: from the surveys and the state, with no GPU and no loaded chunk.

mod bunching;
mod figure;
mod inquiry;
mod sight;
mod stands;

pub(super) use inquiry::Sizes;
pub use sight::RayHit;
pub use stands::{Stand, Stands};
