//! All that is particular to Bevy 0.19.

use bevy::core_pipeline::prepass::ViewPrepassTextures;
use bevy::ecs::system::SystemParamItem;
use bevy::ecs::system::lifetimeless::SRes;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;
pub(crate) use bevy::render::view::ViewDepthTexture as ViewDepth;
use bevy::shader::Shader;
pub(crate) use sward::{render as sward_render, wgpu};

use crate::GrassFarField;
use crate::render::FarFieldResources;

pub(crate) const LIT_IMPORTS: &str = include_str!("../../shaders/0.19/lit.wgsl");
pub(crate) const DEFERRED_IMPORTS: &str = include_str!("../../shaders/0.19/deferred.wgsl");
pub(crate) const GROUND_IMPORTS: &str = include_str!("../../shaders/0.19/ground.wgsl");

pub(crate) fn shader(source: String, name: &str) -> Shader {
    Shader::from_wgsl(source, format!("bevy_sward/{name}.wgsl"))
}

pub(crate) fn prepass_depth(prepass: &ViewPrepassTextures) -> Option<&TextureView> {
    prepass.depth_view()
}

pub(crate) fn depth_texture(depth: &ViewDepth) -> &Texture {
    &depth.texture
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

    fn unprepared_bind_group(
        &self,
        _: &BindGroupLayout,
        device: &RenderDevice,
        resources: &mut SystemParamItem<'_, '_, Self::Param>,
        _: bool,
    ) -> Result<UnpreparedBindGroup, AsBindGroupError> {
        Ok(UnpreparedBindGroup { bindings: BindingResources(resources.bindings(device)) })
    }
}
