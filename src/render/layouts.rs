use wgpu::{BindingType, SamplerBindingType, ShaderStages, TextureFormat, TextureSampleType};

use super::gpu::{self, UNIFORM, flat, layered, storage};

/// The bind group layouts, the samplers, and blanks to bind where a feature is not in use.
pub(super) struct Layouts {
    pub(super) scene: wgpu::BindGroupLayout,
    pub(super) draw: wgpu::BindGroupLayout,
    /// For culling and for posing. `None` without compute, as is `blank_storage`.
    pub(super) compute: Option<[wgpu::BindGroupLayout; 2]>,
    pub(super) repeating: wgpu::Sampler,
    pub(super) mipmapped: wgpu::Sampler,
    /// For standard depth, then for reversed.
    pub(super) comparing: [wgpu::Sampler; 2],
    pub(super) blank_integers: wgpu::TextureView,
    pub(super) blank_colors: wgpu::TextureView,
    pub(super) blank_depths: wgpu::TextureView,
    pub(super) blank_storage: Option<wgpu::Buffer>,
}

impl Layouts {
    pub(super) fn new(device: &wgpu::Device, compute: bool) -> Self {
        const COLOR: TextureSampleType = TextureSampleType::Float { filterable: true };
        const INTEGER: TextureSampleType = TextureSampleType::Uint;
        const FILTERING: BindingType = BindingType::Sampler(SamplerBindingType::Filtering);
        let (vertex, fragment, both) = (ShaderStages::VERTEX, ShaderStages::FRAGMENT, ShaderStages::VERTEX_FRAGMENT);
        let everywhere = if compute { both | ShaderStages::COMPUTE } else { both };
        let posing = |stage| {
            [
                (1, stage, flat(INTEGER)),
                (2, stage, flat(INTEGER)),
                (3, stage, layered(INTEGER)),
                (4, stage, layered(INTEGER)),
            ]
        };
        let mut draw = vec![(0, both, UNIFORM), (5, fragment, flat(COLOR)), (6, fragment, FILTERING)];
        if compute {
            draw.extend([(7, vertex, flat(INTEGER)), (8, vertex, UNIFORM)]);
        } else {
            draw.extend(posing(vertex));
        }
        let computing = compute.then(|| {
            let stage = ShaderStages::COMPUTE;
            let posed = BindingType::StorageTexture {
                access: wgpu::StorageTextureAccess::WriteOnly,
                format: TextureFormat::Rgba32Uint,
                view_dimension: wgpu::TextureViewDimension::D2,
            };
            let culling = [(5, storage(false)), (6, storage(false)), (7, storage(false)), (8, storage(true))];
            [("sward cull", &culling[..]), ("sward place", &[(5, storage(true)), (7, posed), (8, UNIFORM)])].map(
                |(label, own)| {
                    let own = own.iter().map(|&(binding, ty)| (binding, stage, ty));
                    let entries: Vec<_> = [(0, stage, UNIFORM)].into_iter().chain(posing(stage)).chain(own).collect();
                    gpu::layout(device, label, &entries)
                },
            )
        });
        let scene = [
            (0, everywhere, UNIFORM),
            (1, everywhere, layered(INTEGER)),
            (2, fragment, layered(COLOR)),
            (3, fragment, FILTERING),
            (4, fragment, layered(TextureSampleType::Depth)),
            (5, fragment, BindingType::Sampler(SamplerBindingType::Comparison)),
        ];
        let linear = wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        };
        let repeat = wgpu::AddressMode::Repeat;
        let blank = |format, usage| {
            gpu::texture_array(
                device,
                wgpu::TextureDescriptor { usage, ..gpu::descriptor("sward blank", [1, 1], format) },
                1,
            )
        };
        let sampled = wgpu::TextureUsages::TEXTURE_BINDING;
        Self {
            scene: gpu::layout(device, "sward scene", &scene),
            draw: gpu::layout(device, "sward draw", &draw),
            compute: computing,
            repeating: device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: repeat,
                address_mode_v: repeat,
                ..linear.clone()
            }),
            mipmapped: device.create_sampler(&wgpu::SamplerDescriptor {
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..linear.clone()
            }),
            comparing: [wgpu::CompareFunction::LessEqual, wgpu::CompareFunction::GreaterEqual].map(|compare| {
                device.create_sampler(&wgpu::SamplerDescriptor { compare: Some(compare), ..linear.clone() })
            }),
            blank_integers: blank(TextureFormat::Rgba32Uint, sampled),
            blank_colors: blank(TextureFormat::Rgba8Unorm, sampled),
            blank_depths: blank(TextureFormat::Depth32Float, sampled | wgpu::TextureUsages::RENDER_ATTACHMENT),
            blank_storage: compute.then(|| gpu::buffer(device, "sward blank", 16, wgpu::BufferUsages::STORAGE)),
        }
    }
}
