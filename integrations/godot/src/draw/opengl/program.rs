//! The programs of Sward's own passes.

use std::rc::Rc;

use glow::HasContext;
use sward::ClipSpace;
use sward::record::{self, BindingKind, Language, Pipeline, Raster, ShaderBinding, Stages};

use crate::draw::player::Outcome;

/// Godot keeps its own buffers bound below this.
pub const FIRST_UNIFORM_SLOT: u32 = 20;

#[derive(Clone)]
pub struct Program {
    pub name: glow::Program,
    pub raster: Raster,
    pub bindings: Rc<[ShaderBinding]>,
}

impl Program {
    pub fn new(gl: &glow::Context, description: &Pipeline) -> Outcome<Self> {
        let record::Program::Draw(raster) = description.program else { return Err("it needs compute".into()) };
        let language = if gl.version().is_embedded { Language::GlslEs(300) } else { Language::Glsl(330) };
        let stages = description.translate(language, ClipSpace::OpenGl).map_err(|error| error.to_string())?;
        let (name, mut log) = (unsafe { gl.create_program() }?, String::new());
        for stage in &stages {
            let kind = if stage.stage == Stages::VERTEX { glow::VERTEX_SHADER } else { glow::FRAGMENT_SHADER };
            unsafe {
                let shader = gl.create_shader(kind)?;
                gl.shader_source(shader, &String::from_utf8_lossy(&stage.code));
                gl.compile_shader(shader);
                log += &gl.get_shader_info_log(shader);
                gl.attach_shader(name, shader);
                gl.delete_shader(shader);
            }
        }
        unsafe {
            gl.link_program(name);
            if !gl.get_program_link_status(name) {
                log += &gl.get_program_info_log(name);
                gl.delete_program(name);
                return Err(log);
            }
            gl.use_program(Some(name));
        }
        let bindings: Rc<[_]> = stages.into_iter().flat_map(|stage| stage.bindings).collect();
        for bound in bindings.iter() {
            if bound.kind != BindingKind::Uniform {
                unsafe { gl.uniform_1_i32(gl.get_uniform_location(name, &bound.name).as_ref(), bound.slot as i32) };
            } else if let Some(block) = unsafe { gl.get_uniform_block_index(name, &bound.name) } {
                unsafe { gl.uniform_block_binding(name, block, FIRST_UNIFORM_SLOT + bound.slot) };
            }
        }
        unsafe { gl.use_program(None) };
        Ok(Self { name, raster, bindings })
    }
}
