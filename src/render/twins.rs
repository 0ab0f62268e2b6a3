//! The recorder's plain types, as each version of wgpu has them for itself.
//!
//! A program that uses two versions may implement one trait for the types of both, so they cannot be shared.

use super::diagnostic::Diagnostic;
use super::fog::Fog;
use super::options::RendererOptions;
use super::stats::RenderStats;
use crate::record;

/// Names a target that a renderer has taken on. It means nothing to another.
///
/// The default names the one that the renderer was made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TargetId(pub(super) usize);

/// The plants that share a pipeline in one [`Target`](super::Target): a shape at one detail level, or heads. The target of
/// an overlay has only one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DrawKind(pub(super) record::DrawKind);

impl From<DrawKind> for record::DrawKind {
    fn from(kind: DrawKind) -> Self {
        kind.0
    }
}

impl From<Fog> for record::Fog {
    fn from(fog: Fog) -> Self {
        match fog {
            Fog::Linear(start, end) => Self::Linear(start, end),
            Fog::Exponential(density) => Self::Exponential(density),
            Fog::ExponentialSquared(density) => Self::ExponentialSquared(density),
        }
    }
}

impl From<Diagnostic> for record::Diagnostic {
    fn from(diagnostic: Diagnostic) -> Self {
        match diagnostic {
            Diagnostic::Coverage => Self::Coverage,
            Diagnostic::Detail => Self::Detail,
            Diagnostic::Cells => Self::Cells,
            Diagnostic::Bending => Self::Bending,
        }
    }
}

/// Converts a struct both ways. A member that is not listed is an error.
macro_rules! convert {
    ($name:ident: $($member:ident),*) => {
        impl From<&record::$name> for $name {
            fn from(other: &record::$name) -> Self {
                Self { $($member: other.$member),* }
            }
        }

        impl From<&$name> for record::$name {
            fn from(other: &$name) -> Self {
                Self { $($member: other.$member),* }
            }
        }
    };
}

convert!(RendererOptions: compute, motion_vectors, most_plants, bending, effects, canopy, interaction_extent,
    interaction_texels, material_functions);
convert!(RenderStats: blades_drawn, vertices, triangles, overflow, draw_calls, dispatches, uploads,
    interaction_draw_calls, particles, uploaded_blade_bytes, uploaded_other_bytes, pool_bytes, pool_used_bytes,
    frame_bytes);
