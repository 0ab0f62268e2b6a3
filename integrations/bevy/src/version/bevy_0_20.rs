//! All that is particular to Bevy 0.20.

use bevy::core_pipeline::prepass::ViewPrepassTextures;
use bevy::ecs::system::SystemParamItem;
use bevy::ecs::system::lifetimeless::SRes;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;
pub(crate) use bevy::render::view::ViewDepthStencilTexture as ViewDepth;
use bevy::shader::Shader;
pub(crate) use sward::wgpu30::{render as sward_render, wgpu};

use crate::GrassFarField;
use crate::render::FarFieldResources;

pub(crate) const LIT_IMPORTS: &str = include_str!("../../shaders/0.20/lit.wesl");
pub(crate) const DEFERRED_IMPORTS: &str = include_str!("../../shaders/0.20/deferred.wesl");
pub(crate) const GROUND_IMPORTS: &str = include_str!("../../shaders/0.20/ground.wesl");

pub(crate) fn shader(source: String, name: &str) -> Shader {
    Shader::from_wesl(source, format!("bevy_sward/{name}.wesl"))
}

pub(crate) fn prepass_depth(prepass: &ViewPrepassTextures) -> Option<&TextureView> {
    prepass.depth_only_view()
}

pub(crate) fn depth_texture(depth: &ViewDepth) -> &Texture {
    depth.texture()
}

impl AsBindGroup for GrassFarField {
    type Data = ();
    type Param = SRes<FarFieldResources>;

    fn label() -> &'static str {
        "sward ground"
    }

    fn bind_group_data(&self) {}

    fn bind_group_layout_entries(_: &RenderDevice, _: bool) -> Vec<BindGroupLayoutEntry> {
        sward_render::FarFieldCopy::layout_entries(Self::FIRST_BINDING)
    }

    fn build_bind_group(
        &self,
        _: &BindGroupLayout,
        device: &RenderDevice,
        resources: &mut SystemParamItem<'_, '_, Self::Param>,
        _: bool,
        output: &mut BindGroupBuilder,
    ) -> Result<(), AsBindGroupError> {
        use {OwnedBindingResource as Owned, UnpreparedBindingResource as Unprepared};
        for (binding, resource) in resources.bindings(device) {
            let resource = match resource {
                Owned::Buffer(buffer) => Unprepared::Buffer(buffer),
                Owned::TextureView(dimension, view) => Unprepared::TextureView(dimension, view),
                Owned::Sampler(kind, sampler) => Unprepared::Sampler(kind, sampler),
                _ => return Err(AsBindGroupError::CreateBindGroupDirectly),
            };
            output.binding_resources.push((binding, resource));
        }
        Ok(())
    }
}
