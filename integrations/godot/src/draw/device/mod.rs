//! The player for Forward+ and Mobile, on Godot's `RenderingDevice`.

mod buffers;
mod leak;
mod pipelines;
mod textures;

use godot::classes::rendering_device::{DeviceType, DrawFlags, Limit, UniformType};
use godot::classes::{RdSamplerState, RdUniform, RenderingDevice, RenderingServer};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::record::{BindGroupId, BindGroups, BindingKind, BufferId, Command, Device, DrawCall, PipelineId};
use sward::record::{Recording, Resource, Sampler, ShaderBinding, TextureId, Workgroups};
use sward::{Axes, ClipSpace, Conventions};

use self::buffers::{Buffers, Role};
pub use self::leak::free_indirect;
use self::pipelines::Pipeline;
use self::textures::Textures;
use super::held::Held;
use super::player::{Outcome, Player};

/// The indices and the instances of an indirect draw. Godot keeps the rest.
const ARGUMENT_BYTES: u32 = 8;

/// Frees what the device has made, and is safe with a thing that it failed to make.
fn free(device: &mut RenderingDevice, rid: Rid) {
    if rid.is_valid() {
        device.free_rid(rid);
    }
}

fn made(rid: Rid) -> Outcome<Rid> {
    if rid.is_valid() { Ok(rid) } else { Err("Godot has refused it, and says why above".into()) }
}

pub struct DevicePlayer {
    device: Gd<RenderingDevice>,
    buffers: Buffers,
    textures: Textures,
    pipelines: FxHashMap<PipelineId, Pipeline>,
    samplers: FxHashMap<Sampler, Rid>,
    /// Godot makes a set for one shader, with only what that uses.
    uniform_sets: FxHashMap<(PipelineId, BindGroupId), Rid>,
    /// The framebuffer of the pass that is open, and whether it is still to be cleared.
    pass: Option<(Rid, bool)>,
}

impl DevicePlayer {
    pub fn new(device: Gd<RenderingDevice>) -> Self {
        Self {
            buffers: Buffers::new(device.clone()),
            textures: Textures::new(device.clone()),
            device,
            pipelines: FxHashMap::default(),
            samplers: FxHashMap::default(),
            uniform_sets: FxHashMap::default(),
            pass: None,
        }
    }

    fn sampler(&mut self, sampler: Sampler) -> Rid {
        use godot::classes::rendering_device::{SamplerFilter, SamplerRepeatMode};
        *self.samplers.entry(sampler).or_insert_with(|| {
            let mut state = RdSamplerState::new_gd();
            let repeat = if sampler.repeats { SamplerRepeatMode::REPEAT } else { SamplerRepeatMode::CLAMP_TO_EDGE };
            state.set_mag_filter(SamplerFilter::LINEAR);
            state.set_min_filter(SamplerFilter::LINEAR);
            state.set_repeat_u(repeat);
            state.set_repeat_v(repeat);
            self.device.sampler_create(&state)
        })
    }

    fn uniform(&mut self, bound: &ShaderBinding, groups: BindGroups, held: &Held) -> Outcome<Gd<RdUniform>> {
        let (kind, rid) = match (bound.kind, held.resource(groups, (bound.group, bound.binding))) {
            (BindingKind::Uniform, Some(Resource::Buffer { buffer, offset: 0, .. })) => {
                (UniformType::UNIFORM_BUFFER, self.buffers.get(buffer, Role::Uniform, held)?)
            }
            (BindingKind::Storage { .. }, Some(Resource::Buffer { buffer, offset: 0, .. })) => {
                (UniformType::STORAGE_BUFFER, self.buffers.storage(buffer))
            }
            (BindingKind::Texture { .. }, Some(Resource::Texture(texture))) => {
                (UniformType::TEXTURE, self.textures.own(texture))
            }
            (BindingKind::StorageTexture(_), Some(Resource::Texture(texture))) => {
                (UniformType::IMAGE, self.textures.own(texture))
            }
            (_, Some(Resource::Sampler(sampler))) => (UniformType::SAMPLER, self.sampler(sampler)),
            (_, resource) => return Err(format!("Godot cannot bind {resource:?}")),
        };
        let mut uniform = RdUniform::new_gd();
        uniform.set_binding(bound.binding as i32);
        uniform.set_uniform_type(kind);
        uniform.add_id(rid);
        Ok(uniform)
    }

    /// Each with its index.
    fn uniform_sets(&mut self, id: PipelineId, groups: BindGroups, held: &Held) -> Outcome<[Option<(Rid, u32)>; 2]> {
        let mut sets = [None; 2];
        for (set, (index, group)) in sets.iter_mut().zip(groups.into_iter().flatten()) {
            if !self.uniform_sets.contains_key(&(id, group)) {
                let Pipeline { shader, ref bindings, .. } = self.pipelines[&id];
                let used: Vec<_> = bindings.iter().filter(|bound| bound.group == index).cloned().collect();
                let uniforms =
                    used.iter().map(|bound| self.uniform(bound, groups, held)).collect::<Outcome<Array<_>>>()?;
                let is_unused = uniforms.is_empty();
                let rid = if is_unused {
                    Rid::Invalid
                } else {
                    made(self.device.uniform_set_create(&uniforms, shader, index))?
                };
                self.uniform_sets.insert((id, group), rid);
            }
            *set = Some((self.uniform_sets[&(id, group)], index)).filter(|(rid, _)| rid.is_valid());
        }
        Ok(sets)
    }

    fn dispatch(&mut self, id: PipelineId, groups: BindGroups, workgroups: Workgroups, held: &Held) -> Outcome {
        let sets = self.uniform_sets(id, groups, held)?;
        let list = self.device.compute_list_begin();
        self.device.compute_list_bind_compute_pipeline(list, self.pipelines[&id].pipeline);
        for (set, index) in sets.into_iter().flatten() {
            self.device.compute_list_bind_uniform_set(list, set, index);
        }
        match workgroups {
            Workgroups::Direct(count) => self.device.compute_list_dispatch(list, count.x, count.y, 1),
            Workgroups::Indirect(buffer) => {
                self.device.compute_list_dispatch_indirect(list, self.buffers.storage(buffer), 0)
            }
        }
        self.device.compute_list_end();
        Ok(())
    }

    /// Begins a list of draws in the open pass. Only the first clears it.
    fn begin_draws(&mut self) -> Outcome<i64> {
        let (framebuffer, clears) = self.pass.as_mut().ok_or("no pass is open")?;
        let flags = if std::mem::take(clears) { DrawFlags::CLEAR_COLOR_0 } else { DrawFlags::DEFAULT_ALL };
        let zeros = PackedColorArray::from([Color::TRANSPARENT_BLACK]);
        Ok(self.device.draw_list_begin_ex(*framebuffer).draw_flags(flags).clear_color_values(&zeros).done())
    }

    /// Each draw has a list of its own, since Godot can fill no buffer while one is open.
    fn draw(&mut self, id: PipelineId, call: &DrawCall, held: &Held) -> Outcome {
        let sets = self.uniform_sets(id, call.bind_groups, held)?;
        let Pipeline { pipeline, vertex_format, vertex_sources, .. } = &self.pipelines[&id];
        let (pipeline, vertices) = (*pipeline, self.buffers.vertex_array(call, *vertex_format, vertex_sources, held)?);
        let indices = self.buffers.index_array(call, held)?;
        let list = self.begin_draws()?;
        let device = &mut self.device;
        device.draw_list_bind_render_pipeline(list, pipeline);
        sets.into_iter().flatten().for_each(|(set, index)| device.draw_list_bind_uniform_set(list, set, index));
        vertices.inspect(|&array| device.draw_list_bind_vertex_array(list, array));
        indices.inspect(|&array| device.draw_list_bind_index_array(list, array));
        let made_from_numbers = if vertices.is_none() { call.count } else { 0 };
        device
            .draw_list_draw_ex(list, indices.is_some(), call.instances)
            .procedural_vertex_count(made_from_numbers)
            .done();
        device.draw_list_end();
        [vertices, indices].into_iter().flatten().for_each(|array| device.free_rid(array));
        Ok(())
    }
}

impl Player for DevicePlayer {
    fn device(&self) -> Device {
        let mut described = Device::default();
        described.conventions = Conventions::new(Axes::default(), ClipSpace::Vulkan);
        described.most_texels = self.device.limit_get(Limit::MAX_TEXTURE_SIZE_2D) as u32;
        described.has_compute = true;
        described.is_software = RenderingServer::singleton().get_video_adapter_type() == DeviceType::CPU;
        described
    }

    /// Godot takes no texture of integers from its device.
    fn has_float_textures(&self) -> bool {
        true
    }

    fn carry_out(&mut self, command: &Command, recording: &Recording, held: &Held) -> Outcome {
        match *command {
            Command::CreateBuffer { buffer, size, usage, .. } => self.buffers.create(buffer, size, usage)?,
            Command::CreateTexture { texture, descriptor, .. } => self.textures.create(texture, descriptor)?,
            Command::CreatePipeline { pipeline, ref description, .. } => {
                self.pipelines.insert(pipeline, Pipeline::new(&mut self.device, description)?);
            }
            Command::WriteBuffer { buffer, offset, ref data, .. } => {
                self.buffers.write(buffer, offset, recording.bytes(data))
            }
            Command::WriteTexture { texture, mip_level, origin, size, ref data, .. } => {
                self.textures.write(texture, mip_level, (origin, size), recording.bytes(data))?;
            }
            Command::CopyTexture { from, to, size, .. } => self.textures.copy(from, to, size),
            Command::BeginPass { texture, layer, clears, .. } => {
                self.pass = Some((self.textures.framebuffer(texture, layer)?, clears))
            }
            Command::Draw { pipeline, ref call, .. } => self.draw(pipeline, call, held)?,
            Command::EndPass => {
                if self.pass.is_some_and(|(_, clears)| clears) {
                    self.begin_draws()?;
                    self.device.draw_list_end();
                }
                self.pass = None;
            }
            Command::ClearBuffer(buffer) => self.buffers.clear(buffer),
            Command::Dispatch { pipeline, bind_groups, workgroups, .. } => {
                self.dispatch(pipeline, bind_groups, workgroups, held)?
            }
            Command::FreeBuffer(buffer) => self.buffers.free(buffer),
            Command::FreeTexture(texture) => self.textures.free(texture),
            Command::FreeBindGroup(freed) => {
                let sets = self.uniform_sets.extract_if(|(_, group), _| *group == freed);
                sets.for_each(|(_, set)| free(&mut self.device, set));
            }
            Command::CreateBindGroup { .. } | Command::ReadBack(_) => {}
            _ => return Err("the add-on does not know it".into()),
        }
        Ok(())
    }

    fn texture(&mut self, texture: TextureId) -> Rid {
        self.textures.for_materials(texture)
    }

    fn copy_arguments(&mut self, (buffer, offset): (BufferId, u64), multimesh: Rid) {
        let commands = RenderingServer::singleton().multimesh_get_command_buffer_rd_rid(multimesh);
        self.device.buffer_copy(self.buffers.storage(buffer), commands, offset as u32, 0, ARGUMENT_BYTES);
    }
}

impl Drop for DevicePlayer {
    fn drop(&mut self) {
        // A shader takes its pipeline and its uniform sets with it.
        let shaders = self.pipelines.values().map(|pipeline| pipeline.shader);
        shaders.chain(self.samplers.values().copied()).for_each(|rid| free(&mut self.device, rid));
    }
}
