//! Godot, up to 4.7 at least, never frees the commands of an indirect MultiMesh.

use std::sync::OnceLock;

use godot::classes::rendering_device::{ShaderStage, UniformType};
use godot::classes::{RdShaderSource, RdUniform, RenderingDevice, RenderingServer};
use godot::prelude::*;

const READER: &str = "#version 450\nlayout(binding = 0) buffer Any { uint word; };\nvoid main() { word = 0u; }";

/// Frees a MultiMesh, and then its commands unless Godot has.
pub fn free_indirect(multimesh: Rid) {
    static ARE_LEFT: OnceLock<bool> = OnceLock::new();
    let mut server = RenderingServer::singleton();
    let commands = server.multimesh_get_command_buffer_rd_rid(multimesh);
    let Some(mut device) = server.get_rendering_device() else { return server.free_rid(multimesh) };
    let mut free = Some(|| server.free_rid(multimesh));
    let mut free_once = || free.take().map_or((), |mut free| free());
    let are_left = *ARE_LEFT.get_or_init(|| outlives(&mut device, commands, &mut free_once));
    free_once();
    if are_left {
        device.free_rid(commands);
    }
}

/// Whether a buffer is still there after some work. Only a uniform set, which goes with its buffer, can be asked that.
fn outlives(device: &mut RenderingDevice, buffer: Rid, work: impl FnOnce()) -> bool {
    let (mut source, mut uniform) = (RdShaderSource::new_gd(), RdUniform::new_gd());
    source.set_stage_source(ShaderStage::COMPUTE, READER);
    uniform.set_uniform_type(UniformType::STORAGE_BUFFER);
    uniform.add_id(buffer);
    let Some(code) = device.shader_compile_spirv_from_source(&source) else { return false };
    let shader = device.shader_create_from_spirv(&code);
    let set = device.uniform_set_create(&array![&uniform], shader, 0);
    work();
    let is_there = device.uniform_set_is_valid(set);
    super::free(device, shader);
    is_there
}
