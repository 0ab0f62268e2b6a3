//! Writes the commands of one call to the recorder.

use bytemuck::Pod;
use glam::UVec2;

use super::command::{BufferUsage, Command, Data, Format, Pipeline, PipelineId, Recording, TargetId};
use super::command::{TextureDescriptor, TextureUsage};
use super::device::Device;
use super::handles::{Buffer, Kind, Numbers, Texture};

/// The GPU, as the stages see it. All uploads go through it, so that they are counted.
pub(crate) struct Gpu<'a> {
    pub(crate) device: &'a Device,
    pub(super) numbers: &'a mut Numbers,
    pub(crate) recording: &'a mut Recording,
    uploaded: usize,
    /// The writes so far.
    pub(crate) uploads: usize,
}

impl<'a> Gpu<'a> {
    pub(crate) fn new(device: &'a Device, numbers: &'a mut Numbers, recording: &'a mut Recording) -> Self {
        Self { device, numbers, recording, uploaded: 0, uploads: 0 }
    }

    pub(crate) fn push(&mut self, command: Command) {
        self.recording.commands.push(command);
    }

    /// The bytes uploaded since the last call.
    pub(crate) fn take_uploaded(&mut self) -> usize {
        std::mem::take(&mut self.uploaded)
    }

    /// Frees the resources whose handles have been dropped.
    pub(crate) fn free_dropped(&mut self) {
        self.numbers.free_dropped(&mut self.recording.commands);
    }

    pub(crate) fn pipeline(&mut self, target: Option<TargetId>, description: Pipeline) -> PipelineId {
        let pipeline = self.numbers.next_pipeline();
        self.push(Command::CreatePipeline { pipeline, target, description: Box::new(description) });
        pipeline
    }

    pub(crate) fn buffer(&mut self, label: &'static str, size: u64, usage: BufferUsage) -> Buffer {
        let made = Buffer { lease: self.numbers.lease(Kind::Buffer).into(), label, usage, size };
        self.push(Command::CreateBuffer { buffer: made.id(), label, size, usage });
        made
    }

    /// A buffer with room for one `T`.
    pub(crate) fn buffer_for<T>(&mut self, label: &'static str, usage: BufferUsage) -> Buffer {
        self.buffer(label, size_of::<T>() as u64, usage)
    }

    /// A buffer with these contents.
    pub(crate) fn buffer_of<T: Pod>(&mut self, label: &'static str, usage: BufferUsage, values: &[T]) -> Buffer {
        let buffer = self.buffer(label, size_of_val(values) as u64, usage);
        self.write_slice(&buffer, 0, values);
        buffer
    }

    /// Replaces a buffer that is smaller than `size` with an empty one that has room to spare, within the device's limit.
    pub(crate) fn grow(&mut self, held: &mut Buffer, size: u64) {
        const ALIGNMENT: u64 = 16;
        let padded = (size + size / 8).next_multiple_of(ALIGNMENT).min(self.device.most_buffer_bytes);
        if held.size < size.min(padded) {
            *held = self.buffer(held.label, padded, held.usage);
        }
    }

    pub(crate) fn texture(&mut self, descriptor: TextureDescriptor) -> Texture {
        let made = Texture { lease: self.numbers.lease(Kind::Texture).into(), descriptor };
        self.push(Command::CreateTexture { texture: made.id(), descriptor });
        made
    }

    /// An array of one texel of zero, to bind where a feature is not in use.
    pub(crate) fn blank_array(&mut self, format: Format) -> Texture {
        self.texture(
            TextureDescriptor::new("sward blank", [1, 1], format).with_layers(1).with_usage(TextureUsage::empty()),
        )
    }

    /// Writes values into a buffer, from `offset` bytes on.
    pub(crate) fn write_slice<T: Pod>(&mut self, buffer: &Buffer, offset: u64, values: &[T]) {
        let data = self.recording.hold(bytemuck::cast_slice(values));
        self.count(&data);
        self.push(Command::WriteBuffer { buffer: buffer.id(), offset, data });
    }

    /// Writes a value at the start of a buffer.
    pub(crate) fn write<T: Pod>(&mut self, buffer: &Buffer, value: &T) {
        self.write_slice(buffer, 0, std::slice::from_ref(value));
    }

    /// Writes whole rows of `width` texels, from the corner `[x, y, layer]`.
    pub(crate) fn write_texels<T: Pod>(
        &mut self,
        texture: &Texture,
        mip_level: u32,
        corner: [u32; 3],
        width: u32,
        texels: &[T],
    ) {
        let data = self.recording.hold(bytemuck::cast_slice(texels));
        self.write_data(texture, mip_level, corner, width, data);
    }

    /// The same, with bytes that are held already.
    pub(crate) fn write_data(&mut self, texture: &Texture, mip_level: u32, corner: [u32; 3], width: u32, data: Data) {
        let size = UVec2::new(width, data.len() as u32 / (width * texture.format.bytes()));
        self.count(&data);
        self.push(Command::WriteTexture { texture: texture.id(), mip_level, origin: corner.into(), size, data });
    }

    fn count(&mut self, data: &Data) {
        self.uploaded += data.len();
        self.uploads += 1;
    }
}
