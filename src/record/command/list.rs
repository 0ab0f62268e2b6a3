//! The commands, and the list that holds them.

use std::fmt;
use std::ops::Range;

use glam::{UVec2, UVec3};

use super::pipeline::{Layout, Pipeline, PipelineId};
use super::readback::Readback;
use super::resources::{BindGroupId, BoundResource, BufferId, BufferUsage, TextureDescriptor, TextureId};
use crate::{Chunk, Error, ErrorKind};

/// A recording keeps room for this many bytes when it is cleared, or for as many as it just held.
const KEPT_BYTES: usize = 4 << 20;

/// Names a target that a recorder has taken on. It means nothing to another. The default names the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TargetId(pub(crate) usize);

impl TargetId {
    /// The number of targets that were taken on before it.
    pub fn index(self) -> usize {
        self.0
    }
}

/// The index and the bind group for each of a pipeline's [`bind_groups`](Pipeline::bind_groups).
pub type BindGroups = [Option<(u32, BindGroupId)>; 2];

/// The size of a draw's indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexFormat {
    /// Two bytes.
    Uint16,
    /// Four bytes.
    Uint32,
}

/// One draw, without its pipeline. Its vertices, indices and instances all count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrawCall {
    /// What its shaders read.
    pub bind_groups: BindGroups,
    /// If its pipeline has vertex buffers: each, with the byte at which it begins.
    pub vertex_buffers: Option<[(BufferId, u64); 2]>,
    /// Its indices, if it has any.
    pub indices: Option<(BufferId, IndexFormat)>,
    /// The indices in an instance, or else its vertices.
    pub count: u32,
    /// How many instances there are. In an indirect draw it is the most that there can be, and drawing that many gives
    /// the same picture more slowly.
    pub instances: u32,
    /// With compute, the buffer and the byte at which the GPU has left the five words of an indexed indirect draw.
    pub indirect: Option<(BufferId, u64)>,
}

impl DrawCall {
    /// One instance of so many vertices, which the shader makes from their indices.
    pub(crate) fn new(bind_groups: BindGroups, count: u32) -> Self {
        Self { bind_groups, vertex_buffers: None, indices: None, count, instances: 1, indirect: None }
    }
}

/// How many workgroups a dispatch has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workgroups {
    /// So many along X and Y, and one along Z.
    Direct(UVec2),
    /// The first three words of this buffer say.
    Indirect(BufferId),
}

/// Bytes that a command writes. [`Recording::bytes`] gives them.
#[derive(Clone)]
pub struct Data {
    /// Blades are most of what is uploaded, so they are shared rather than copied.
    chunk: Option<Chunk>,
    range: Range<usize>,
}

impl Data {
    /// These of the bytes of a chunk's blades.
    pub(crate) fn of_chunk(chunk: &Chunk, range: Range<usize>) -> Self {
        Self { chunk: Some(chunk.clone()), range }
    }

    pub(crate) fn len(&self) -> usize {
        self.range.len()
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes", self.len())
    }
}

/// One thing for a player to do. Each sees the results of all those before it.
///
/// A later release may add commands, but records them only for a device that asks for them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Command {
    /// Makes a buffer. Nothing depends on what it first holds.
    #[non_exhaustive]
    CreateBuffer {
        /// Its number.
        buffer: BufferId,
        /// For a debugger to show.
        label: &'static str,
        /// In bytes.
        size: u64,
        /// What it is used for.
        usage: BufferUsage,
    },
    /// Makes a texture that is **all zeros**.
    #[non_exhaustive]
    CreateTexture {
        /// Its number.
        texture: TextureId,
        /// What it is like.
        descriptor: TextureDescriptor,
    },
    /// Makes a bind group. What it binds is not freed before it is.
    #[non_exhaustive]
    CreateBindGroup {
        /// Its number.
        bind_group: BindGroupId,
        /// Its places.
        layout: &'static Layout,
        /// One for each of those.
        resources: Vec<BoundResource>,
    },
    /// Makes a pipeline, which is never freed.
    #[non_exhaustive]
    CreatePipeline {
        /// Its number.
        pipeline: PipelineId,
        /// The target whose draws it is for. It is `None` for the work that comes before those.
        target: Option<TargetId>,
        /// What it is made from.
        description: Box<Pipeline>,
    },
    /// Writes whole words into a buffer. In a frame, that comes before every use of the buffer.
    #[non_exhaustive]
    WriteBuffer {
        /// The buffer.
        buffer: BufferId,
        /// In bytes.
        offset: u64,
        /// The bytes.
        data: Data,
    },
    /// Writes a rectangle of texels.
    #[non_exhaustive]
    WriteTexture {
        /// The texture.
        texture: TextureId,
        /// 0 for the largest.
        mip_level: u32,
        /// Its first column, its first row, and its layer.
        origin: UVec3,
        /// Its width and height.
        size: UVec2,
        /// Row after row, with no gaps.
        data: Data,
    },
    /// Copies the first columns and rows of one plain texture to another of its format.
    #[non_exhaustive]
    CopyTexture {
        /// The source.
        from: TextureId,
        /// The destination.
        to: TextureId,
        /// The width and height to copy.
        size: UVec2,
    },
    /// Begins a pass that draws into the whole of one layer of a texture of Sward's own.
    #[non_exhaustive]
    BeginPass {
        /// The texture.
        texture: TextureId,
        /// 0 for a plain one.
        layer: u32,
        /// Whether it is set to zeros first.
        clears: bool,
    },
    /// Draws into that pass, or else into the host's.
    #[non_exhaustive]
    Draw {
        /// The pipeline.
        pipeline: PipelineId,
        /// All the rest.
        call: DrawCall,
    },
    /// Ends the pass that was begun.
    EndPass,
    /// Sets a buffer to zeros. Only a device with compute is given it.
    ClearBuffer(BufferId),
    /// Runs a compute shader. Only a device with compute is given it.
    #[non_exhaustive]
    Dispatch {
        /// The pipeline.
        pipeline: PipelineId,
        /// What it reads and writes.
        bind_groups: BindGroups,
        /// How many times.
        workgroups: Workgroups,
    },
    /// Reads buffers back, without waiting. Only a device with compute is given it, and a player may pass over it.
    ReadBack(Readback),
    /// Frees a buffer, once the GPU has finished with it.
    FreeBuffer(BufferId),
    /// Frees a texture, likewise.
    FreeTexture(TextureId),
    /// Frees a bind group, likewise.
    FreeBindGroup(BindGroupId),
}

impl Command {
    /// The name of its variant.
    pub fn name(&self) -> &'static str {
        match self {
            Self::CreateBuffer { .. } => "CreateBuffer",
            Self::CreateTexture { .. } => "CreateTexture",
            Self::CreateBindGroup { .. } => "CreateBindGroup",
            Self::CreatePipeline { .. } => "CreatePipeline",
            Self::WriteBuffer { .. } => "WriteBuffer",
            Self::WriteTexture { .. } => "WriteTexture",
            Self::CopyTexture { .. } => "CopyTexture",
            Self::BeginPass { .. } => "BeginPass",
            Self::Draw { .. } => "Draw",
            Self::EndPass => "EndPass",
            Self::ClearBuffer(_) => "ClearBuffer",
            Self::Dispatch { .. } => "Dispatch",
            Self::ReadBack(_) => "ReadBack",
            Self::FreeBuffer(_) => "FreeBuffer",
            Self::FreeTexture(_) => "FreeTexture",
            Self::FreeBindGroup(_) => "FreeBindGroup",
        }
    }

    /// The error for a player to return if it cannot carry this out.
    pub fn refusal(&self, reason: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Unsupported, format!("the command {} cannot be carried out: {reason}", self.name()))
    }
}

/// A list of commands, with the bytes that they write. It can be sent to the thread that plays it.
///
/// A recorder adds to it. Play each command once and in order, and then [`clear`](Self::clear) it for the next frame.
#[derive(Debug, Default)]
pub struct Recording {
    pub(crate) commands: Vec<Command>,
    bytes: Vec<u8>,
}

impl Recording {
    /// All that has been recorded since it was cleared.
    pub fn commands(&self) -> &[Command] {
        &self.commands
    }

    /// The bytes of one of its commands. They may begin at any address.
    pub fn bytes<'a>(&'a self, data: &'a Data) -> &'a [u8] {
        let all = data.chunk.as_ref().map_or(&self.bytes[..], Chunk::bytes);
        all.get(data.range.clone()).unwrap_or_default()
    }

    /// Empties it, and keeps its memory.
    pub fn clear(&mut self) {
        // A cold start's is given back in the next frame.
        self.bytes.shrink_to(KEPT_BYTES.max(2 * self.bytes.len()));
        self.commands.clear();
        self.bytes.clear();
    }

    pub(crate) fn hold(&mut self, bytes: &[u8]) -> Data {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        Data { chunk: None, range: start..self.bytes.len() }
    }
}
