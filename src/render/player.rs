//! Carries out a recorder's commands on wgpu.

use glam::{UVec2, UVec3};

use super::host_textures::HostTextures;
use super::layouts::Layouts;
use super::readback::Reader;
use super::resources::{Numbered, Resources, Texture};
use super::staging::Staging;
use super::{convert, create, wgpu};
use crate::record::{Command, DrawCall, Pipeline, PipelineId, Program, Recording, TextureId, Workgroups};

/// What `prepare` borrows from the host.
pub(super) struct Submission<'a> {
    pub(super) device: &'a wgpu::Device,
    pub(super) queue: &'a wgpu::Queue,
    pub(super) encoder: &'a mut wgpu::CommandEncoder,
}

pub(super) struct Player {
    pub(super) device: wgpu::Device,
    pub(super) layouts: Layouts,
    pub(super) resources: Resources,
    /// Those of the host's passes are in `draw_pipelines`.
    render_pipelines: Numbered<wgpu::RenderPipeline>,
    compute_pipelines: Numbered<wgpu::ComputePipeline>,
    reader: Reader,
}

/// Whether two commands go into one of wgpu's passes.
fn share_a_pass(first: &Command, second: &Command) -> bool {
    use Command::{BeginPass, Dispatch, Draw, EndPass};
    matches!(
        (first, second),
        (BeginPass { .. } | Draw { .. }, Draw { .. } | EndPass) | (Dispatch { .. }, Dispatch { .. })
    )
}

fn extent(size: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 }
}

impl Player {
    pub(super) fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            layouts: Layouts::default(),
            resources: Resources::default(),
            render_pipelines: Numbered::default(),
            compute_pipelines: Numbered::default(),
            reader: Reader::default(),
        }
    }

    /// Plays a recording that only makes and frees things, and so needs no queue.
    pub(super) fn make(&mut self, device: &wgpu::Device, recording: &Recording, hosts: &HostTextures) {
        recording.commands().iter().for_each(|command| self.make_or_free(device, command, hosts));
    }

    /// Plays a frame. Returns its writes to the queue.
    pub(super) fn play(&mut self, submission: Submission<'_>, recording: &Recording, hosts: &HostTextures) -> usize {
        let _span = tracing::info_span!("play").entered();
        let Submission { device, queue, encoder } = submission;
        let mut staging = Staging::default();
        let mut uploads = 0;
        for run in recording.commands().chunk_by(share_a_pass) {
            let may_read_texels =
                matches!(run[0], Command::CopyTexture { .. } | Command::BeginPass { .. } | Command::Dispatch { .. });
            if may_read_texels || staging.is_full() {
                uploads += usize::from(staging.flush(device, queue, encoder));
            }
            match run[0] {
                Command::WriteBuffer { buffer, offset, ref data } => {
                    queue.write_buffer(self.resources.buffer(buffer), offset, recording.bytes(data));
                    uploads += 1;
                }
                Command::WriteTexture { texture, mip_level, origin: UVec3 { x, y, z }, size, ref data } => {
                    let Texture { view, is_staged, .. } = self.resources.textures.get(texture.0);
                    let (origin, bytes) = (wgpu::Origin3d { x, y, z }, recording.bytes(data));
                    let row = bytes.len() / size.y as usize;
                    if *is_staged {
                        staging.push(view.texture(), origin, size.x, bytes.chunks_exact(row));
                        continue;
                    }
                    let to = wgpu::TexelCopyTextureInfo { mip_level, origin, ..view.texture().as_image_copy() };
                    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row as u32), ..Default::default() };
                    queue.write_texture(to, bytes, layout, extent(size));
                    uploads += 1;
                }
                Command::CopyTexture { from, to, size } => {
                    let [from, to] = [from, to].map(|texture| self.resources.view(texture).texture().as_image_copy());
                    encoder.copy_texture_to_texture(from, to, extent(size));
                }
                Command::BeginPass { texture, layer, clears } => {
                    let mut pass = self.begin_pass(encoder, texture, layer, clears);
                    for command in run {
                        if let Command::Draw { pipeline, call } = command {
                            self.draw(&mut pass, self.render_pipelines.get(pipeline.0), call);
                        }
                    }
                }
                Command::ClearBuffer(_) | Command::Dispatch { .. } => self.play_culling(encoder, run),
                Command::ReadBack(ref readback) => self.reader.read(device, encoder, &self.resources, readback),
                ref command => self.make_or_free(device, command, hosts),
            }
        }
        uploads + usize::from(staging.flush(device, queue, encoder))
    }

    /// Plays commands that only clear buffers and dispatch.
    pub(super) fn play_culling(&self, encoder: &mut wgpu::CommandEncoder, commands: &[Command]) {
        for run in commands.chunk_by(share_a_pass) {
            if let Command::ClearBuffer(buffer) = run[0] {
                encoder.clear_buffer(self.resources.buffer(buffer), 0, None);
                continue;
            }
            let descriptor = wgpu::ComputePassDescriptor { label: Some("sward cull"), timestamp_writes: None };
            let mut pass = encoder.begin_compute_pass(&descriptor);
            for command in run {
                let &Command::Dispatch { pipeline, bind_groups, workgroups } = command else {
                    tracing::error!("{}", command.refusal("it came among those of culling"));
                    continue;
                };
                pass.set_pipeline(self.compute_pipelines.get(pipeline.0));
                for (index, group) in bind_groups.into_iter().flatten() {
                    pass.set_bind_group(index, self.resources.bind_group(group), &[]);
                }
                match workgroups {
                    Workgroups::Direct(count) => pass.dispatch_workgroups(count.x, count.y, 1),
                    Workgroups::Indirect(buffer) => pass.dispatch_workgroups_indirect(self.resources.buffer(buffer), 0),
                }
            }
        }
    }

    pub(super) fn begin_pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        texture: TextureId,
        layer: u32,
        clears: bool,
    ) -> wgpu::RenderPass<'a> {
        let view = &self.resources.textures.get(texture.0).attachments[layer as usize];
        let load = if clears { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let color = wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("sward"),
            color_attachments: &[Some(color)],
            ..Default::default()
        })
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass<'_>, pipeline: &wgpu::RenderPipeline, call: &DrawCall) {
        pass.set_pipeline(pipeline);
        for (index, group) in call.bind_groups.into_iter().flatten() {
            pass.set_bind_group(index, self.resources.bind_group(group), &[]);
        }
        for (slot, (buffer, offset)) in (0..).zip(call.vertex_buffers.into_iter().flatten()) {
            pass.set_vertex_buffer(slot, self.resources.buffer(buffer).slice(offset..));
        }
        let Some((indices, format)) = call.indices else { return pass.draw(0..call.count, 0..call.instances) };
        pass.set_index_buffer(self.resources.buffer(indices).slice(..), convert::index_format(format));
        match call.indirect {
            Some((buffer, offset)) => pass.draw_indexed_indirect(self.resources.buffer(buffer), offset),
            None => pass.draw_indexed(0..call.count, 0, 0..call.instances),
        }
    }

    fn make_or_free(&mut self, device: &wgpu::Device, command: &Command, hosts: &HostTextures) {
        let resources = &mut self.resources;
        match *command {
            Command::CreateBuffer { buffer, label, size, usage } => {
                resources
                    .buffers
                    .set(buffer.0, Some(create::buffer(device, label, size, convert::buffer_usages(usage))));
            }
            Command::CreateTexture { texture, ref descriptor } => {
                resources.textures.set(texture.0, Some(Texture::new(device, descriptor)));
            }
            Command::CreateBindGroup { bind_group, layout, resources: ref bound } => {
                let made = resources.bind(device, self.layouts.get(device, layout), bound, hosts);
                resources.bind_groups.set(bind_group.0, Some(made));
            }
            Command::CreatePipeline { pipeline, target: None, ref description } => {
                self.make_pipeline(device, pipeline, description);
            }
            Command::FreeBuffer(buffer) => resources.buffers.set(buffer.0, None),
            Command::FreeTexture(texture) => resources.textures.set(texture.0, None),
            Command::FreeBindGroup(bind_group) => resources.bind_groups.set(bind_group.0, None),
            _ => tracing::error!("{}", command.refusal("wgpu's player does not expect it here")),
        }
    }

    fn make_pipeline(&mut self, device: &wgpu::Device, id: PipelineId, description: &Pipeline) {
        let _span = create::compiling(&description.label);
        // Those of Sward's own passes count from 0.
        let groups: Vec<_> =
            description.bind_groups.iter().map(|(_, layout)| self.layouts.get(device, layout).clone()).collect();
        let layout = create::pipeline_layout(device, &groups.iter().map(Some).collect::<Vec<_>>());
        match &description.program {
            Program::Compute(entry_point) => {
                let made = create::compute_pipeline(device, description, entry_point, &layout);
                self.compute_pipelines.set(id.0, Some(made));
            }
            Program::Draw(raster) => {
                let make = |format| create::own_render_pipeline(device, description, (raster, format), &layout);
                self.render_pipelines.set(id.0, raster.own_format.map(make));
            }
        }
    }
}
