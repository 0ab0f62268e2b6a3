//! All that a player needs to make a pipeline.

use super::resources::Format;

/// Names a pipeline. Numbers start at 0, and last as long as the recorder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PipelineId(pub u32);

bitflags::bitflags! {
    /// Stages of a pipeline.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Stages: u32 {
        /// The vertex stage.
        const VERTEX = 1;
        /// The fragment stage.
        const FRAGMENT = 1 << 1;
        /// A compute shader.
        const COMPUTE = 1 << 2;
    }
}

impl Stages {
    pub(crate) const DRAW: Self = Self::VERTEX.union(Self::FRAGMENT);
}

/// What a shader gets from a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Texels {
    /// Floats, which it filters.
    Colors,
    /// Floats, which it only loads.
    Floats,
    /// Unsigned integers.
    Integers,
    /// Depths, which it compares.
    Depths,
}

/// The kind of resource that one place in a bind group takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BindingKind {
    /// A uniform buffer.
    Uniform,
    /// A storage buffer.
    Storage {
        /// Whether the shader may write to it.
        is_written: bool,
    },
    /// A 2D texture.
    Texture {
        /// What it holds.
        texels: Texels,
        /// Whether it is an array.
        is_array: bool,
        /// Only a host's occluders can be.
        is_multisampled: bool,
    },
    /// A plain texture that a compute shader writes to.
    StorageTexture(Format),
    /// A sampler.
    Sampler {
        /// Whether it is for a shadow map.
        compares: bool,
    },
}

/// One place in a bind group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LayoutEntry {
    /// Its number in the group.
    pub binding: u32,
    /// The stages that may use it.
    pub stages: Stages,
    /// What it takes.
    pub kind: BindingKind,
}

/// The places in a bind group.
#[derive(Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Layout {
    /// No other layout has it, so a player can keep its own by this.
    pub name: &'static str,
    /// A bind group of this layout has a resource for each, in this order.
    pub entries: &'static [LayoutEntry],
}

/// From one to four floats of a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexAttribute {
    /// The shader's input.
    pub location: u32,
    /// In bytes.
    pub offset: u32,
    /// How many there are.
    pub floats: u32,
}

/// How a buffer of vertices is laid out. Only the stamps of the interaction maps have any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexBuffer {
    /// The bytes from one element to the next.
    pub stride: u32,
    /// Whether it has an element for each instance, rather than for each vertex.
    pub is_per_instance: bool,
    /// The members of an element.
    pub attributes: &'static [VertexAttribute],
}

/// How a fragment's colour meets what is in its pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// It replaces it.
    Replace,
    /// It replaces the colour, while alpha is `new + old × (1 − new)`. Alpha is then the coverage, which must not make
    /// a hole in a picture that was opaque.
    KeepOpaque,
    /// All four channels are `new + old × (1 − new alpha)`.
    Premultiplied,
    /// Each channel is the greater of the two.
    Greatest,
}

/// How a pipeline draws. It takes a list of triangles, and culls no faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Raster {
    /// The entry point of the vertex stage.
    pub vertex: &'static str,
    /// That of the fragment stage, unless it needs none.
    pub fragment: Option<&'static str>,
    /// In the order of a draw's.
    pub vertex_buffers: &'static [VertexBuffer],
    /// The format of the texture, if it draws into one of Sward's own. Such a pass has no depth, and one sample.
    /// Otherwise it draws into the host's pass, and tests depth as the host does, letting equal depths through.
    pub own_format: Option<Format>,
    /// How colour is written.
    pub blend: Blend,
    /// Whether it writes depth.
    pub writes_depth: bool,
    /// Whether its alpha is the share of a pixel's samples that it covers.
    pub alpha_to_coverage: bool,
    /// Whether it draws into two layers at once, one for each eye.
    pub is_multiview: bool,
}

impl Raster {
    /// For a pass of Sward's own.
    pub(crate) fn own([vertex, fragment]: [&'static str; 2], format: Format) -> Self {
        Self {
            vertex,
            fragment: Some(fragment),
            vertex_buffers: &[],
            own_format: Some(format),
            blend: Blend::Replace,
            writes_depth: false,
            alpha_to_coverage: false,
            is_multiview: false,
        }
    }
}

/// What a pipeline runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    /// A compute shader with this entry point. It writes its shared memory before reading it.
    Compute(&'static str),
    /// A draw.
    Draw(Raster),
}

/// A shader, and the state that goes with it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pipeline {
    /// For a profiler to show. Several variants may have the same one.
    pub label: String,
    /// The source of all its stages. For a host's own shading, it still has to be joined to that.
    pub wgsl: String,
    /// The index and the layout of each of Sward's bind groups. There are one or two.
    pub bind_groups: Vec<(u32, &'static Layout)>,
    /// Its stages.
    pub program: Program,
}

impl Pipeline {
    /// A name that only this source has, such as `far-blades-colour-1a2b3c4d`. `sward shaders` names its files so, and
    /// a host that compiles them ahead of time finds them by it.
    pub fn name(&self) -> String {
        source_name(&self.label, &self.wgsl)
    }

    /// Puts the WGSL of a host's own shading in front, so that the line numbers in an error are the host's own.
    #[must_use]
    pub fn with_shading(self, wgsl: &str) -> Self {
        Self { wgsl: format!("{wgsl}\n{}", self.wgsl), ..self }
    }
}

pub(crate) fn source_name(label: &str, wgsl: &str) -> String {
    let words = label.split([' ', ',']).filter(|word| !["", "sward"].contains(word));
    let words: Vec<_> = words.map(|word| word.replace('\'', "")).collect();
    format!("{}-{:08x}", words.join("-"), crc32fast::hash(wgsl.as_bytes()))
}
