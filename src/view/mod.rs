//! Cameras, and the rules that say what a camera should see of a layer.

mod camera;
mod conventions;
mod frustum;
mod lens;
mod projection;
mod stereo;
mod thinning;

pub use camera::View;
pub(crate) use camera::{forward_of, is_orthographic};
pub use conventions::{Axes, ClipSpace, Conventions};
pub(crate) use frustum::Bounds;
pub use frustum::Frustum;
pub use lens::Lens;
pub use projection::Projection;
pub use stereo::StereoPair;
pub use thinning::Thinning;
