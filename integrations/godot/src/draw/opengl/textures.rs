//! Textures on OpenGL, and the passes that draw into them.

use std::rc::Rc;

use glow::{HasContext, PixelUnpackData};
use godot::classes::rendering_server::TextureType;
use godot::classes::{RenderingServer, image};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::glam::{UVec2, UVec3};
use sward::record::{Format, TextureDescriptor, TextureId};

use crate::draw::player::Outcome;

/// The internal format, the channels and their type.
fn parts_of(format: Format) -> Outcome<(u32, u32, u32)> {
    Ok(match format {
        Format::Rgba8Unorm => (glow::RGBA8, glow::RGBA, glow::UNSIGNED_BYTE),
        Format::Rgba8UnormSrgb => (glow::SRGB8_ALPHA8, glow::RGBA, glow::UNSIGNED_BYTE),
        Format::Rgba16Float => (glow::RGBA16F, glow::RGBA, glow::HALF_FLOAT),
        Format::Rg32Float => (glow::RG32F, glow::RG, glow::FLOAT),
        Format::Rg32Uint => (glow::RG32UI, glow::RG_INTEGER, glow::UNSIGNED_INT),
        Format::Rgba32Uint => (glow::RGBA32UI, glow::RGBA_INTEGER, glow::UNSIGNED_INT),
        Format::Depth32Float => (glow::DEPTH_COMPONENT32F, glow::DEPTH_COMPONENT, glow::FLOAT),
        _ => return Err(format!("the add-on does not know {format:?}")),
    })
}

#[derive(Clone, Copy)]
pub struct Texture {
    name: glow::Texture,
    target: u32,
    descriptor: TextureDescriptor,
    for_materials: Option<Rid>,
}

pub struct Textures {
    gl: Rc<glow::Context>,
    all: FxHashMap<TextureId, Texture>,
    framebuffer: glow::Framebuffer,
    /// Godot's, while one of Sward's passes is open.
    outer_framebuffer: Option<glow::Framebuffer>,
}

impl Textures {
    pub fn new(gl: Rc<glow::Context>) -> Outcome<Self> {
        Ok(Self {
            framebuffer: unsafe { gl.create_framebuffer() }?,
            gl,
            all: FxHashMap::default(),
            outer_framebuffer: None,
        })
    }

    pub fn bind(&self, id: TextureId, unit: u32) -> Texture {
        let texture = self.all[&id];
        unsafe { self.gl.active_texture(glow::TEXTURE0 + unit) };
        unsafe { self.gl.bind_texture(texture.target, Some(texture.name)) };
        texture
    }

    pub fn create(&mut self, id: TextureId, descriptor: TextureDescriptor) -> Outcome {
        let (internal, channels, kind) = parts_of(descriptor.format)?;
        let target = if descriptor.layers.is_some() { glow::TEXTURE_2D_ARRAY } else { glow::TEXTURE_2D };
        self.all.insert(
            id,
            Texture { name: unsafe { self.gl.create_texture() }?, target, descriptor, for_materials: None },
        );
        self.bind(id, 0);
        let layers = descriptor.layers.unwrap_or(1);
        // The large ones are of integers, which the GPU can clear by itself.
        let is_cleared = kind == glow::UNSIGNED_INT;
        let bytes = descriptor.size.element_product() as usize * (layers * descriptor.format.bytes()) as usize;
        let zeros = (!is_cleared).then(|| vec![0; bytes]);
        for level in 0..descriptor.mip_levels as i32 {
            let [width, height] = (descriptor.size >> level).max(UVec2::ONE).as_ivec2().into();
            let (texels, internal) = (PixelUnpackData::Slice(zeros.as_deref()), internal as i32);
            match descriptor.layers {
                Some(layers) => unsafe {
                    self.gl.tex_image_3d(
                        target,
                        level,
                        internal,
                        width,
                        height,
                        layers as i32,
                        0,
                        channels,
                        kind,
                        texels,
                    );
                },
                None => unsafe {
                    self.gl.tex_image_2d(target, level, internal, width, height, 0, channels, kind, texels)
                },
            }
        }
        for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
            unsafe { self.gl.tex_parameter_i32(target, filter, glow::NEAREST as i32) };
        }
        for layer in (0..layers).filter(|_| is_cleared) {
            self.begin_pass(id, layer, true)?;
            self.end_pass();
        }
        Ok(())
    }

    pub fn for_materials(&mut self, id: TextureId) -> Rid {
        let Some(Texture { name, descriptor, for_materials, .. }) = self.all.get_mut(&id) else { return Rid::Invalid };
        *for_materials.get_or_insert_with(|| {
            let kind = if descriptor.layers.is_some() { TextureType::LAYERED } else { TextureType::TYPE_2D };
            let ([width, height], handle) = (descriptor.size.as_ivec2().into(), name.0.get().into());
            // Godot only binds it, so any format will do.
            let mut server = RenderingServer::singleton();
            let making =
                server.texture_create_from_native_handle_ex(kind, image::Format::RGBA8, handle, width, height, 1);
            making.layers(descriptor.layers.unwrap_or(1) as i32).done()
        })
    }

    /// Godot takes a texture that it has not made to have one mip level, and sets it so when it first draws with it.
    pub fn restore_mip_levels(&self) {
        for (&id, _) in self.all.iter().filter(|(_, texture)| texture.descriptor.mip_levels > 1) {
            let Texture { target, descriptor, .. } = self.bind(id, 0);
            unsafe { self.gl.tex_parameter_i32(target, glow::TEXTURE_MAX_LEVEL, descriptor.mip_levels as i32 - 1) };
            unsafe { self.gl.tex_parameter_i32(target, glow::TEXTURE_MIN_FILTER, glow::LINEAR_MIPMAP_LINEAR as i32) };
        }
    }

    pub fn write(&self, id: TextureId, mip_level: u32, (origin, size): (UVec3, UVec2), bytes: &[u8]) -> Outcome {
        let Texture { target, descriptor, .. } = self.bind(id, 0);
        let (_, channels, kind) = parts_of(descriptor.format)?;
        let ([x, y, layer], [width, height]) = (origin.as_ivec3().into(), size.as_ivec2().into());
        let (level, texels) = (mip_level as i32, PixelUnpackData::Slice(Some(bytes)));
        match descriptor.layers {
            Some(_) => unsafe {
                self.gl.tex_sub_image_3d(target, level, x, y, layer, width, height, 1, channels, kind, texels)
            },
            None => unsafe { self.gl.tex_sub_image_2d(target, level, x, y, width, height, channels, kind, texels) },
        }
        Ok(())
    }

    pub fn copy(&mut self, from: TextureId, to: TextureId, size: UVec2) {
        self.attach(from, 0);
        let Texture { target, .. } = self.bind(to, 0);
        unsafe { self.gl.copy_tex_sub_image_2d(target, 0, 0, 0, 0, 0, size.x as i32, size.y as i32) };
        self.end_pass();
    }

    fn attach(&mut self, id: TextureId, layer: u32) -> TextureDescriptor {
        let (gl, Texture { name, target, descriptor, .. }) = (&self.gl, self.all[&id]);
        self.outer_framebuffer = unsafe { gl.get_parameter_framebuffer(glow::FRAMEBUFFER_BINDING) };
        unsafe { gl.bind_framebuffer(glow::FRAMEBUFFER, Some(self.framebuffer)) };
        match descriptor.layers {
            Some(_) => unsafe {
                gl.framebuffer_texture_layer(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, Some(name), 0, layer as i32)
            },
            None => unsafe {
                gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, target, Some(name), 0)
            },
        }
        descriptor
    }

    /// Godot sets all of this state again as it begins to draw.
    pub fn begin_pass(&mut self, id: TextureId, layer: u32, clears: bool) -> Outcome {
        let (TextureDescriptor { size, format, .. }, gl) = (self.attach(id, layer), &self.gl);
        if unsafe { gl.check_framebuffer_status(glow::FRAMEBUFFER) } != glow::FRAMEBUFFER_COMPLETE {
            self.end_pass();
            return Err(format!("this OpenGL cannot draw into {format:?}"));
        }
        unsafe { gl.viewport(0, 0, size.x as i32, size.y as i32) };
        unsafe { gl.color_mask(true, true, true, true) };
        [glow::SCISSOR_TEST, glow::CULL_FACE, glow::BLEND].into_iter().for_each(|state| unsafe { gl.disable(state) });
        match parts_of(format)? {
            (.., glow::UNSIGNED_INT) if clears => unsafe { gl.clear_buffer_u32_slice(glow::COLOR, 0, &[0; 4]) },
            _ if clears => unsafe { gl.clear_buffer_f32_slice(glow::COLOR, 0, &[0.0; 4]) },
            _ => {}
        }
        Ok(())
    }

    pub fn end_pass(&self) {
        // A texture that stays attached could not be freed.
        unsafe {
            self.gl.framebuffer_texture_2d(glow::FRAMEBUFFER, glow::COLOR_ATTACHMENT0, glow::TEXTURE_2D, None, 0)
        };
        unsafe { self.gl.bind_framebuffer(glow::FRAMEBUFFER, self.outer_framebuffer) };
    }

    pub fn free(&mut self, id: TextureId) {
        if let Some(texture) = self.all.remove(&id) {
            texture.for_materials.inspect(|&rid| RenderingServer::singleton().free_rid(rid));
            unsafe { self.gl.delete_texture(texture.name) };
        }
    }
}

impl Drop for Textures {
    fn drop(&mut self) {
        self.all.keys().copied().collect::<Vec<_>>().into_iter().for_each(|id| self.free(id));
        unsafe { self.gl.delete_framebuffer(self.framebuffer) };
    }
}
