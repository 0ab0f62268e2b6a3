//! The scene as Sward's world: what grass grows on, keeps off and bends around, and who looks at it.

mod bender;
mod cameras;
mod gathering;
mod markers;
mod scenery;
mod shape;
mod source;
mod terrain3d;

pub use bender::Bending;
pub use cameras::{Sight, SwardOnlookers};
pub use scenery::Scenery;
pub use source::Sources;
