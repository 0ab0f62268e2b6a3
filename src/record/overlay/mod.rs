//! What is blended over a finished picture: the canopy over a host's own terrain, and the effects of fire and cutting.

mod kind;
mod particles;
mod polar_grid;
mod sources;
mod view;

pub(crate) use kind::Overlay;
#[cfg(test)]
pub(crate) use particles::Particle;
pub(crate) use sources::EffectSources;
pub(crate) use view::ViewOverlays;

use super::{command, gpu, options, resident, scene, view_setup};
