//! The commands, as a back end reads them. Buffers, textures, bind groups and pipelines are each numbered from 0, and a
//! number is used again once it is freed.

use std::ffi::c_char;

use super::pipelines::{SwardCreatePipeline, SwardFormat, SwardLayout};
use super::settings::SwardHostTexture;

/// Stands for no buffer and no bind group.
pub const SWARD_NONE: u32 = 0xffff_ffff;

/// The buffer holds a shader's uniforms.
pub const SWARD_BUFFER_UNIFORM: u32 = 1;
/// It holds a draw's indices.
pub const SWARD_BUFFER_INDEX: u32 = 2;
/// It holds vertices or instances.
pub const SWARD_BUFFER_VERTEX: u32 = 4;
/// It is a compute shader's storage.
pub const SWARD_BUFFER_STORAGE: u32 = 8;
/// It holds the arguments of draws and dispatches.
pub const SWARD_BUFFER_INDIRECT: u32 = 16;
/// It may be read back.
pub const SWARD_BUFFER_COPIED: u32 = 32;

/// Makes a buffer. Nothing depends on what it first holds.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardCreateBuffer {
    /// Its number.
    pub id: u32,
    /// `SWARD_BUFFER` bits. Any buffer may also be written to.
    pub usage: u32,
    /// In bytes.
    pub size: u64,
    /// For a debugger to show.
    pub label: *const c_char,
}

/// Texels are written to the texture.
pub const SWARD_TEXTURE_WRITTEN: u32 = 1;
/// It is copied from or to.
pub const SWARD_TEXTURE_COPIED: u32 = 2;
/// A pass draws into it.
pub const SWARD_TEXTURE_DRAWN: u32 = 4;
/// A compute shader writes to it.
pub const SWARD_TEXTURE_STORAGE: u32 = 8;

/// Makes a 2D texture, or an array of them, that is all zeros.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardCreateTexture {
    /// Its number.
    pub id: u32,
    /// `SWARD_TEXTURE` bits. Any texture may also be read by a shader.
    pub usage: u32,
    /// Its width and height.
    pub size: [u32; 2],
    /// The layers of an array, which may be just one; or 0 for a plain texture.
    pub layers: u32,
    /// At least 1.
    pub mip_levels: u32,
    /// Of its texels.
    pub format: SwardFormat,
    /// For a debugger to show.
    pub label: *const c_char,
}

/// What a resource in a bind group is.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SwardResourceKind {
    /// A part of a buffer.
    Buffer,
    /// All of a texture.
    Texture,
    /// One of your own textures.
    HostTexture,
    /// A sampler, which filters linearly within a mip level.
    Sampler,
}

/// The sampler repeats its texture. Otherwise it clamps to the edge.
pub const SWARD_SAMPLER_REPEATS: u32 = 1;
/// It blends between mip levels. Otherwise the texture has only one.
pub const SWARD_SAMPLER_BLENDS_MIP_LEVELS: u32 = 2;
/// It compares, and passes a depth that is less or equal.
pub const SWARD_SAMPLER_LESS_EQUAL: u32 = 4;
/// It compares, and passes a depth that is greater or equal.
pub const SWARD_SAMPLER_GREATER_EQUAL: u32 = 8;

/// A resource, and its place in a bind group.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardResource {
    /// The number of that place.
    pub binding: u32,
    /// What it is.
    pub kind: SwardResourceKind,
    /// The number of a buffer or a texture, or the `SWARD_SAMPLER` bits of a sampler.
    pub id: u32,
    /// Where the part of a buffer begins; a multiple of 256.
    pub offset: u64,
    /// The bytes in that part.
    pub size: u64,
    /// Your own texture, as you gave it.
    pub host_texture: SwardHostTexture,
}

/// Makes a bind group. What it binds is not freed before it is.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardCreateBindGroup {
    /// Its number.
    pub id: u32,
    /// Its places.
    pub layout: SwardLayout,
    /// One for each of those, in their order.
    pub resources: *const SwardResource,
}

/// Writes whole words into a buffer. In a frame, that comes before every use of the buffer.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardWriteBuffer {
    /// The buffer.
    pub id: u32,
    /// In bytes.
    pub offset: u64,
    /// The bytes.
    pub data: *const u8,
    /// How many.
    pub length: usize,
}

/// Writes a rectangle of texels.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardWriteTexture {
    /// The texture.
    pub id: u32,
    /// 0 for the largest.
    pub mip_level: u32,
    /// Its first column, its first row, and its layer.
    pub origin: [u32; 3],
    /// Its width and height.
    pub size: [u32; 2],
    /// Row after row, with no gaps.
    pub data: *const u8,
    /// In bytes.
    pub length: usize,
}

/// Copies the first columns and rows of one plain texture to another of its format.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardCopyTexture {
    /// The source.
    pub from: u32,
    /// The destination.
    pub to: u32,
    /// The width and height to copy.
    pub size: [u32; 2],
}

/// Begins a pass that draws into the whole of one layer of a texture of Sward's own.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardBeginPass {
    /// The texture.
    pub id: u32,
    /// 0 for a plain one.
    pub layer: u32,
    /// Whether it is set to zeros first.
    pub clears: bool,
}

/// Draws into that pass, or else into yours. Vertices, indices and instances all count from 0.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardDrawCall {
    /// The pipeline.
    pub pipeline: u32,
    /// One for each of its `groups`, and then `SWARD_NONE`.
    pub bind_groups: [u32; 2],
    /// For a pipeline that has attributes; otherwise `SWARD_NONE`.
    pub vertex_buffers: [u32; 2],
    /// The byte at which each begins.
    pub vertex_offsets: [u64; 2],
    /// The buffer of indices, or `SWARD_NONE`.
    pub indices: u32,
    /// The bytes in one of those: 2 or 4.
    pub index_bytes: u32,
    /// The indices in an instance, or else its vertices.
    pub count: u32,
    /// How many instances there are. In an indirect draw it is the most that there can be, and drawing that many gives the
    /// same picture more slowly.
    pub instances: u32,
    /// The buffer in which the GPU has left the five words of an indexed indirect draw, or `SWARD_NONE`.
    pub indirect: u32,
    /// The byte at which they begin.
    pub indirect_offset: u64,
}

/// Runs a compute shader.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardDispatch {
    /// The pipeline.
    pub pipeline: u32,
    /// One for each of its `groups`, and then `SWARD_NONE`.
    pub bind_groups: [u32; 2],
    /// The workgroups along X and Y; there is one along Z.
    pub workgroups: [u32; 2],
    /// The buffer whose first three words say that instead, or `SWARD_NONE`.
    pub indirect: u32,
}

/// The first bytes of a buffer.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardReadPart {
    /// The buffer.
    pub id: u32,
    /// How many.
    pub size: u64,
}

/// Reads buffers back without waiting, for `sward_recorder_deliver`. Only the statistics need it, so you may pass over it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardReadBack {
    /// Give it back with the bytes.
    pub ticket: u64,
    /// The bytes in all the parts.
    pub size: u64,
    /// What to read, one after another.
    pub parts: *const SwardReadPart,
    /// Their number.
    pub part_count: usize,
}

/// What a command does. Each sees the results of all those before it. The last three are only for a device with compute.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SwardCommandKind {
    /// See `create_buffer`.
    CreateBuffer,
    /// See `create_texture`.
    CreateTexture,
    /// See `create_bind_group`.
    CreateBindGroup,
    /// See `create_pipeline`.
    CreatePipeline,
    /// See `write_buffer`.
    WriteBuffer,
    /// See `write_texture`.
    WriteTexture,
    /// See `copy_texture`.
    CopyTexture,
    /// See `begin_pass`.
    BeginPass,
    /// See `draw`.
    Draw,
    /// Ends the pass that was begun.
    EndPass,
    /// Frees the buffer `id`, once the GPU has finished with it.
    FreeBuffer,
    /// Frees the texture `id`, likewise.
    FreeTexture,
    /// Frees the bind group `id`, likewise.
    FreeBindGroup,
    /// Sets the buffer `id` to zeros.
    ClearBuffer,
    /// See `dispatch`.
    Dispatch,
    /// See `read_back`.
    ReadBack,
}

/// What a command acts on. Its kind says which member to read.
#[repr(C)]
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "each member's type says what it does")]
pub union SwardOperands {
    pub create_buffer: SwardCreateBuffer,
    pub create_texture: SwardCreateTexture,
    pub create_bind_group: SwardCreateBindGroup,
    pub create_pipeline: *const SwardCreatePipeline,
    pub write_buffer: SwardWriteBuffer,
    pub write_texture: SwardWriteTexture,
    pub copy_texture: SwardCopyTexture,
    pub begin_pass: SwardBeginPass,
    pub draw: SwardDrawCall,
    pub dispatch: SwardDispatch,
    pub read_back: SwardReadBack,
    pub id: u32,
}

/// One thing for your back end to do.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardCommand {
    /// What it does.
    pub kind: SwardCommandKind,
    /// What it acts on.
    pub with: SwardOperands,
}

/// The name of a `SwardCommandKind`, for your messages. It is never null, and lasts as long as the library is loaded.
#[unsafe(no_mangle)]
pub extern "C" fn sward_command_name(kind: u32) -> *const c_char {
    let names = [
        c"CreateBuffer",
        c"CreateTexture",
        c"CreateBindGroup",
        c"CreatePipeline",
        c"WriteBuffer",
        c"WriteTexture",
        c"CopyTexture",
        c"BeginPass",
        c"Draw",
        c"EndPass",
        c"FreeBuffer",
        c"FreeTexture",
        c"FreeBindGroup",
        c"ClearBuffer",
        c"Dispatch",
        c"ReadBack",
    ];
    names.get(kind as usize).unwrap_or(&c"(unknown)").as_ptr()
}
