//! What a host says of its device.

use crate::Conventions;

/// What a player's device can do. The default is the least that Sward draws on: WebGL2, or OpenGL ES 3.0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// The host's axes and clip space. Make its views with [`Conventions::view`].
    pub conventions: Conventions,
    /// The most texels along a texture's edge; at least 2,048.
    pub most_texels: u32,
    /// The size of the largest buffer; at least 64 KiB.
    pub most_buffer_bytes: u64,
    /// The most of one that a compute shader can be given as storage; likewise.
    pub most_storage_bytes: u64,
    /// The bind groups that a pipeline can have.
    pub most_bind_groups: u32,
    /// Whether it has indirect draws, and compute shaders with [`Self::COMPUTE_LANES`] lanes in a workgroup,
    /// [`Self::STORAGE_BUFFERS`] storage buffers and one storage texture.
    pub has_compute: bool,
    /// Whether one pass can draw into two layers.
    pub has_multiview: bool,
    /// Whether it is a software rasteriser. Culling then has a variant that suits one, with the same results.
    pub is_software: bool,
}

impl Device {
    /// The lanes in the largest workgroup.
    pub const COMPUTE_LANES: u32 = 128;
    /// The storage buffers of the compute shader that binds the most.
    pub const STORAGE_BUFFERS: u32 = 4;
}

impl Default for Device {
    fn default() -> Self {
        Self {
            conventions: Conventions::default(),
            most_texels: 2048,
            most_buffer_bytes: 256 << 20,
            most_storage_bytes: 128 << 20,
            most_bind_groups: 4,
            has_compute: false,
            has_multiview: false,
            is_software: false,
        }
    }
}
