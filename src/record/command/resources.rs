//! Buffers, textures and samplers, and the numbers that commands know them by.

use glam::UVec2;

macro_rules! numbers {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        ///
        /// Numbers start at 0 and are used again once they are freed, so a player can keep its own things in an array.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $name(pub u32);
    )*};
}

numbers! {
    /// Names a buffer.
    BufferId,
    /// Names a texture.
    TextureId,
    /// Names a bind group: the resources that a shader reads, bound together.
    BindGroupId,
}

bitflags::bitflags! {
    /// What a buffer is used for. Any may also be written to.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct BufferUsage: u32 {
        /// A shader's uniforms.
        const UNIFORM = 1;
        /// A draw's indices.
        const INDEX = 1 << 1;
        /// A draw's vertices or instances.
        const VERTEX = 1 << 2;
        /// A compute shader's storage.
        const STORAGE = 1 << 3;
        /// The arguments of a draw or a dispatch.
        const INDIRECT = 1 << 4;
        /// It is read back, or a host may copy it.
        const COPIED = 1 << 5;
    }

    /// What a texture is used for. Any may also be read by a shader.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct TextureUsage: u32 {
        /// Texels are written to it.
        const WRITTEN = 1;
        /// It is copied from or to. Only such a texture is written in many small pieces.
        const COPIED = 1 << 1;
        /// A pass draws into it.
        const DRAWN = 1 << 2;
        /// A compute shader writes to it.
        const STORAGE = 1 << 3;
    }
}

/// The format of a texture's texels, by its name in WebGPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Four bytes, which are filtered.
    Rgba8Unorm,
    /// The same, in sRGB.
    Rgba8UnormSrgb,
    /// Four half floats, which are drawn and blended.
    Rgba16Float,
    /// Two floats, which are never filtered.
    Rg32Float,
    /// Two words.
    Rg32Uint,
    /// Four words.
    Rgba32Uint,
    /// Only the blank that stands in for a shadow map has it.
    Depth32Float,
}

impl Format {
    /// The bytes in a texel.
    pub fn bytes(self) -> u32 {
        match self {
            Self::Rgba8Unorm | Self::Rgba8UnormSrgb | Self::Depth32Float => 4,
            Self::Rgba16Float | Self::Rg32Float | Self::Rg32Uint => 8,
            Self::Rgba32Uint => 16,
        }
    }
}

/// A 2D texture, or an array of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextureDescriptor {
    /// For a debugger to show.
    pub label: &'static str,
    /// Its width and height.
    pub size: UVec2,
    /// The layers of an array, which may be just one. It is `None` for a plain texture.
    pub layers: Option<u32>,
    /// At least 1.
    pub mip_levels: u32,
    /// Of its texels.
    pub format: Format,
    /// What it is used for.
    pub usage: TextureUsage,
}

impl TextureDescriptor {
    /// A plain texture that is written to.
    pub(crate) fn new(label: &'static str, size: impl Into<UVec2>, format: Format) -> Self {
        Self { label, size: size.into(), layers: None, mip_levels: 1, format, usage: TextureUsage::WRITTEN }
    }

    pub(crate) fn with_layers(self, layers: u32) -> Self {
        Self { layers: Some(layers.max(1)), ..self }
    }

    pub(crate) fn with_usage(self, usage: TextureUsage) -> Self {
        Self { usage, ..self }
    }

    /// The size of its first mip level.
    pub(crate) fn bytes(&self) -> usize {
        let texels = self.size.as_u64vec2().element_product() * u64::from(self.layers.unwrap_or(1));
        (texels * u64::from(self.format.bytes())) as usize
    }
}

/// When a depth passes a sampler's test against the one in a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Compare {
    /// For standard depth.
    LessEqual,
    /// For reversed depth.
    GreaterEqual,
}

/// How a texture is sampled. All samplers filter linearly within a mip level, and there are only a few in all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sampler {
    /// Whether the texture repeats. If not, it is clamped to its edge.
    pub repeats: bool,
    /// Whether it blends between mip levels. If not, the texture has only one.
    pub blends_mip_levels: bool,
    /// For a shadow map.
    pub compare: Option<Compare>,
}

/// One of the host's own textures of depth: a shadow map, or its occluders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct HostTexture {
    /// Any number by which the player will know it. Give another when the texture is replaced.
    pub id: u64,
    /// Its width and height.
    pub size: UVec2,
    /// The samples in a pixel.
    pub samples: u32,
}

impl HostTexture {
    /// One that is not multisampled.
    pub fn new(id: u64, size: impl Into<UVec2>) -> Self {
        Self { id, size: size.into(), samples: 1 }
    }

    /// The same, with this many samples in a pixel.
    #[must_use]
    pub fn with_samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }
}

/// Something that a shader reads or writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resource {
    /// A part of a buffer.
    Buffer {
        /// The buffer.
        buffer: BufferId,
        /// In bytes; a multiple of 256.
        offset: u64,
        /// In bytes.
        size: u64,
    },
    /// All of a texture.
    Texture(TextureId),
    /// One of the host's.
    HostTexture(HostTexture),
    /// A sampler.
    Sampler(Sampler),
}

/// A resource, and its place in a bind group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BoundResource {
    /// The number of that place.
    pub binding: u32,
    /// What is bound there.
    pub resource: Resource,
}
