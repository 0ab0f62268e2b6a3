//! What wgpu's adapter and device allow, in the recorder's words.

use super::options::RendererOptions;
use super::wgpu;
use crate::record::Device;

pub(super) fn describe(device: &wgpu::Device) -> Device {
    let (limits, adapter) = (device.limits(), device.adapter_info());
    Device {
        most_texels: limits.max_texture_dimension_2d,
        most_buffer_bytes: limits.max_buffer_size,
        most_storage_bytes: limits.max_storage_buffer_binding_size,
        most_bind_groups: limits.max_bind_groups,
        has_compute: limits.max_compute_invocations_per_workgroup >= Device::COMPUTE_LANES
            && limits.max_compute_workgroup_size_x >= Device::COMPUTE_LANES
            && limits.max_storage_buffers_per_shader_stage >= Device::STORAGE_BUFFERS
            && limits.max_storage_textures_per_shader_stage >= 1,
        has_multiview: device.features().contains(wgpu::Features::MULTIVIEW) && limits.max_multiview_view_count >= 2,
        // OpenGL's always takes a GPU's way, so that this can be tested without one.
        is_software: adapter.device_type == wgpu::DeviceType::Cpu && adapter.backend != wgpu::Backend::Gl,
        ..Device::default()
    }
}

impl RendererOptions {
    /// The defaults, with compute and bending only if the adapter has all that they need.
    pub fn for_adapter(adapter: &wgpu::Adapter) -> Self {
        use wgpu::DownlevelFlags as Flags;
        let needed = Flags::COMPUTE_SHADERS | Flags::INDIRECT_EXECUTION;
        let compute = adapter.get_downlevel_capabilities().flags.contains(needed);
        let map_usages = adapter.get_texture_format_features(wgpu::TextureFormat::Rgba16Float).allowed_usages;
        let bending = map_usages.contains(wgpu::TextureUsages::RENDER_ATTACHMENT);
        Self { compute, bending, ..Self::default() }
    }
}
