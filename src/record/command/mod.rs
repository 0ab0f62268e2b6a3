//! The data that a recorder writes and a player reads. There is nothing of grass in it.

mod list;
mod pipeline;
mod readback;
mod resources;

pub use list::{BindGroups, Command, Data, DrawCall, IndexFormat, Recording, TargetId, Workgroups};
#[cfg(feature = "translate")]
pub(crate) use pipeline::source_name;
pub use pipeline::{
    BindingKind, Blend, Layout, LayoutEntry, Pipeline, PipelineId, Program, Raster, Stages, Texels, VertexAttribute,
    VertexBuffer,
};
pub use readback::Readback;
pub(crate) use readback::Receiver;
pub use resources::{
    BindGroupId, BoundResource, BufferId, BufferUsage, Compare, Format, HostTexture, Resource, Sampler,
    TextureDescriptor, TextureId, TextureUsage,
};
