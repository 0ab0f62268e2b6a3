//! The player for Compatibility. Godot has no way there to write a part of a texture or to draw into one of integers, so
//! this calls OpenGL itself, and hands its textures to Godot by their names.
//!
//! Each `unsafe` in this folder is a call of OpenGL. It is sound because a player lives on Godot's thread for rendering,
//! whose context is current and outlives it, and because the recorder gives as many bytes as each write says.

mod loading;
mod program;
mod textures;

use std::rc::Rc;

use glow::HasContext;
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::record::{BindingKind, Blend, BufferId, BufferUsage, Command, Device, DrawCall, IndexFormat, PipelineId};
use sward::record::{Recording, Resource, TextureId};
use sward::{Axes, ClipSpace, Conventions};

use self::program::Program;
use self::textures::Textures;
use super::held::Held;
use super::player::{Outcome, Player};

pub struct OpenGlPlayer {
    gl: Rc<glow::Context>,
    textures: Textures,
    programs: FxHashMap<PipelineId, Program>,
    /// Only those that a pass of Sward's own has used, each with whether it has been written to since.
    buffers: FxHashMap<BufferId, (glow::Buffer, bool)>,
    vertex_array: glow::VertexArray,
}

impl OpenGlPlayer {
    pub fn new() -> Outcome<Self> {
        let gl = Rc::new(loading::load()?);
        Ok(Self {
            textures: Textures::new(gl.clone())?,
            programs: FxHashMap::default(),
            buffers: FxHashMap::default(),
            vertex_array: unsafe { gl.create_vertex_array() }?,
            gl,
        })
    }

    /// Binds a buffer with its latest bytes.
    fn bind_buffer(&mut self, target: u32, id: BufferId, held: &Held) -> Outcome<glow::Buffer> {
        let (buffer, is_stale) = match self.buffers.get(&id) {
            Some(&known) => known,
            None => (unsafe { self.gl.create_buffer() }?, true),
        };
        self.buffers.insert(id, (buffer, false));
        unsafe { self.gl.bind_buffer(target, Some(buffer)) };
        if is_stale {
            let is_fixed = held.buffer(id).usage.contains(BufferUsage::INDEX);
            let usage = if is_fixed { glow::STATIC_DRAW } else { glow::STREAM_DRAW };
            unsafe { self.gl.buffer_data_u8_slice(target, &held.buffer(id).bytes, usage) };
        }
        Ok(buffer)
    }

    fn bind_resources(&mut self, program: &Program, call: &DrawCall, held: &Held) -> Outcome {
        for bound in program.bindings.iter() {
            match (bound.kind, held.resource(call.bind_groups, (bound.group, bound.binding))) {
                (BindingKind::Uniform, Some(Resource::Buffer { buffer, offset, size })) => {
                    let buffer = Some(self.bind_buffer(glow::UNIFORM_BUFFER, buffer, held)?);
                    let slot = bound.slot + program::FIRST_UNIFORM_SLOT;
                    unsafe {
                        self.gl.bind_buffer_range(glow::UNIFORM_BUFFER, slot, buffer, offset as i32, size as i32)
                    };
                }
                (_, Some(Resource::Texture(texture))) => _ = self.textures.bind(texture, bound.slot),
                (_, resource) => return Err(format!("the add-on cannot bind {resource:?}")),
            }
        }
        Ok(())
    }

    fn draw(&mut self, id: PipelineId, call: &DrawCall, held: &Held) -> Outcome {
        let (gl, program) = (self.gl.clone(), self.programs[&id].clone());
        unsafe { gl.use_program(Some(program.name)) };
        unsafe { gl.bind_vertex_array(Some(self.vertex_array)) };
        self.bind_resources(&program, call, held)?;
        let buffers = program.raster.vertex_buffers;
        for (layout, (buffer, start)) in buffers.iter().zip(call.vertex_buffers.into_iter().flatten()) {
            self.bind_buffer(glow::ARRAY_BUFFER, buffer, held)?;
            for attribute in layout.attributes {
                let (location, offset) = (attribute.location, (start + u64::from(attribute.offset)) as i32);
                let (floats, stride) = (attribute.floats as i32, layout.stride as i32);
                unsafe { gl.vertex_attrib_pointer_f32(location, floats, glow::FLOAT, false, stride, offset) };
                unsafe { gl.vertex_attrib_divisor(location, layout.is_per_instance.into()) };
                unsafe { gl.enable_vertex_attrib_array(location) };
            }
        }
        if program.raster.blend == Blend::Greatest {
            unsafe { gl.enable(glow::BLEND) };
            unsafe { gl.blend_equation(glow::MAX) };
        }
        let (count, instances) = (call.count as i32, call.instances as i32);
        match call.indices {
            Some((buffer, format)) => {
                self.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, buffer, held)?;
                let kind = if format == IndexFormat::Uint16 { glow::UNSIGNED_SHORT } else { glow::UNSIGNED_INT };
                unsafe { gl.draw_elements_instanced(glow::TRIANGLES, count, kind, 0, instances) };
            }
            None => unsafe { gl.draw_arrays_instanced(glow::TRIANGLES, 0, count, instances) },
        }
        for attribute in buffers.iter().flat_map(|layout| layout.attributes) {
            unsafe { gl.disable_vertex_attrib_array(attribute.location) };
        }
        unsafe { gl.disable(glow::BLEND) };
        unsafe { gl.blend_equation(glow::FUNC_ADD) };
        unsafe { gl.bind_vertex_array(None) };
        unsafe { gl.use_program(None) };
        Ok(())
    }

    fn free_buffer(&mut self, id: BufferId) {
        if let Some((buffer, _)) = self.buffers.remove(&id) {
            unsafe { self.gl.delete_buffer(buffer) };
        }
    }
}

impl Player for OpenGlPlayer {
    fn device(&self) -> Device {
        let mut described = Device::default();
        described.conventions = Conventions::new(Axes::default(), ClipSpace::OpenGl);
        described.most_texels = unsafe { self.gl.get_parameter_i32(glow::MAX_TEXTURE_SIZE) } as u32;
        described
    }

    fn has_float_textures(&self) -> bool {
        false
    }

    fn carry_out(&mut self, command: &Command, recording: &Recording, held: &Held) -> Outcome {
        match *command {
            Command::CreateTexture { texture, descriptor, .. } => self.textures.create(texture, descriptor)?,
            Command::CreatePipeline { pipeline, ref description, .. } => {
                self.programs.insert(pipeline, Program::new(&self.gl, description)?);
            }
            Command::WriteBuffer { buffer, .. } => {
                _ = self.buffers.entry(buffer).and_modify(|(_, is_stale)| *is_stale = true)
            }
            Command::WriteTexture { texture, mip_level, origin, size, ref data, .. } => {
                self.textures.write(texture, mip_level, (origin, size), recording.bytes(data))?;
            }
            Command::CopyTexture { from, to, size, .. } => self.textures.copy(from, to, size),
            Command::BeginPass { texture, layer, clears, .. } => self.textures.begin_pass(texture, layer, clears)?,
            Command::Draw { pipeline, ref call, .. } => self.draw(pipeline, call, held)?,
            Command::EndPass => self.textures.end_pass(),
            Command::FreeBuffer(buffer) => self.free_buffer(buffer),
            Command::FreeTexture(texture) => self.textures.free(texture),
            Command::CreateBuffer { .. } | Command::CreateBindGroup { .. } | Command::FreeBindGroup(_) => {}
            _ => return Err("Compatibility has no such thing".into()),
        }
        Ok(())
    }

    fn finish(&mut self) {
        self.textures.restore_mip_levels();
    }

    fn texture(&mut self, texture: TextureId) -> Rid {
        self.textures.for_materials(texture)
    }
}

impl Drop for OpenGlPlayer {
    fn drop(&mut self) {
        self.buffers.values().for_each(|&(buffer, _)| unsafe { self.gl.delete_buffer(buffer) });
        self.programs.values().for_each(|program| unsafe { self.gl.delete_program(program.name) });
        unsafe { self.gl.delete_vertex_array(self.vertex_array) };
    }
}
