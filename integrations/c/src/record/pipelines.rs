//! A pipeline, as a back end reads it.

use std::ffi::c_char;

/// The format of a texture's texels.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SwardFormat {
    /// No texture.
    None,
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

/// The vertex stage.
pub const SWARD_STAGE_VERTEX: u32 = 1;
/// The fragment stage.
pub const SWARD_STAGE_FRAGMENT: u32 = 2;
/// A compute shader.
pub const SWARD_STAGE_COMPUTE: u32 = 4;

/// The kind of resource that a place in a bind group takes.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SwardBindingKind {
    /// A uniform buffer.
    Uniform,
    /// A storage buffer that is only read.
    ReadStorage,
    /// One that is written too.
    WriteStorage,
    /// A texture of floats that is filtered.
    ColorTexture,
    /// A texture of floats that is only loaded from.
    FloatTexture,
    /// A texture of unsigned integers.
    IntegerTexture,
    /// A texture of depths, which are compared.
    DepthTexture,
    /// A texture of `SWARD_FORMAT_RGBA32_UINT` that a compute shader writes to.
    StorageTexture,
    /// A sampler that filters.
    Sampler,
    /// One that compares.
    ComparingSampler,
}

/// One place in a bind group.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardLayoutEntry {
    /// Its number in the group.
    pub binding: u32,
    /// The `SWARD_STAGE` bits of those that may use it.
    pub stages: u32,
    /// What it takes.
    pub kind: SwardBindingKind,
    /// Whether a texture is an array.
    pub is_array: bool,
    /// Whether a texture is multisampled.
    pub is_multisampled: bool,
}

/// The places in a bind group.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardLayout {
    /// No other layout has it, so you can keep your own by this.
    pub name: *const c_char,
    /// Its places.
    pub entries: *const SwardLayoutEntry,
    /// Their number.
    pub entry_count: usize,
}

/// Where a shader expects one resource.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardShaderBinding {
    /// The name of its variable. In a pipeline's GLSL, a buffer has the name of its block.
    pub name: *const c_char,
    /// The index of its bind group.
    pub group: u32,
    /// Its place in that group, and its kind.
    pub entry: SwardLayoutEntry,
    /// Its register in HLSL, its index in MSL, or its unit or binding point in GLSL. All stages of a pipeline agree.
    pub slot: u32,
    /// The size of a uniform buffer.
    pub bytes: u32,
    /// For a texture that is sampled, the group and the binding of its sampler. GLSL lists no samplers of their own.
    pub sampler: [u32; 2],
    /// Whether there is such a sampler.
    pub is_sampled: bool,
}

/// One stage of a pipeline, or a function for that stage of your own material.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardShader {
    /// One of the `SWARD_STAGE` bits.
    pub stage: u32,
    /// The size of a compute shader's workgroup along X and Y, which Metal has to be told.
    pub lanes: [u32; 2],
    /// The name of its entry point, or of the function.
    pub entry_point: *const c_char,
    /// Its text, or the words of SPIR-V. It is aligned for those, and a 0 follows it.
    pub code: *const c_char,
    /// In bytes, without that 0.
    pub code_length: usize,
    /// All that it uses.
    pub bindings: *const SwardShaderBinding,
    /// Their number.
    pub binding_count: usize,
}

/// A member of `SwardVaryings`, which your material passes from its vertex stage to its fragment stage.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardVarying {
    /// The same in every language.
    pub name: *const c_char,
    /// As WGSL has it, such as `vec3<f32>` or `u32`.
    pub type_name: *const c_char,
    /// Whether it must not be interpolated.
    pub is_flat: bool,
    /// Whether it should be interpolated at the centroid.
    pub is_centroid: bool,
}

/// From one to four floats of a vertex or an instance.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardAttribute {
    /// The shader's input.
    pub location: u32,
    /// How many floats.
    pub floats: u32,
    /// Which of a draw's two vertex buffers it is in.
    pub buffer: u32,
    /// The bytes from one element of that buffer to the next.
    pub stride: u32,
    /// The bytes before it in an element.
    pub offset: u32,
    /// Whether there is an element for each instance, rather than for each vertex.
    pub is_per_instance: bool,
}

/// How a fragment's colour meets what is in its pixel.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SwardBlend {
    /// It replaces it.
    Replace,
    /// It replaces the colour, while alpha is `new + old * (1 - new)`.
    KeepOpaque,
    /// All four channels are `new + old * (1 - new alpha)`.
    Premultiplied,
    /// Each channel is the greater of the two.
    Greatest,
}

/// Makes a pipeline, which is never freed. One that draws takes a list of triangles, and culls no faces.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardCreatePipeline {
    /// Its number.
    pub id: u32,
    /// The target whose draws it is for, or -1 for the work that comes before those.
    pub target: i32,
    /// Only this source has it. `sward shaders` names its files so.
    pub name: *const c_char,
    /// A compute shader; or a vertex stage, and then any fragment stage.
    pub shaders: *const SwardShader,
    /// Their number.
    pub shader_count: usize,
    /// The index of each of Sward's bind groups.
    pub groups: [u32; 2],
    /// Their layouts.
    pub layouts: [SwardLayout; 2],
    /// Whether there are one or two.
    pub group_count: u32,
    /// Its vertex attributes. Only the stamps of the interaction maps have any.
    pub attributes: *const SwardAttribute,
    /// Their number.
    pub attribute_count: usize,
    /// For a target that `has_functions`, the members of `SwardVaryings`.
    pub varyings: *const SwardVarying,
    /// Their number.
    pub varying_count: usize,
    /// The format of the texture, if it draws in a pass of Sward's own, which has no depth and one sample. Otherwise it
    /// tests depth as you do, and has to let equal depths through.
    pub own_format: SwardFormat,
    /// How colour is written.
    pub blend: SwardBlend,
    /// Whether it writes depth.
    pub writes_depth: bool,
    /// Whether its alpha is the share of a pixel's samples that it covers.
    pub alpha_to_coverage: bool,
    /// Whether it draws into two layers at once.
    pub is_multiview: bool,
}
