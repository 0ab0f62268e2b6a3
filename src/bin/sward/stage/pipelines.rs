//! The render pipelines for the terrain, the figures and the sky.

use super::gpu::DEPTH_FORMAT;
use super::mesh;
use super::shadow::COARSE_SLOPE_BIAS;

/// One pipeline for each way that the backdrop is drawn.
pub(super) struct Pipelines {
    /// Meshes, into the depth prepass.
    pub(super) depth: wgpu::RenderPipeline,
    /// Meshes, into each cascade of the shadow map.
    pub(super) near_shadow: wgpu::RenderPipeline,
    pub(super) middle_shadow: wgpu::RenderPipeline,
    pub(super) far_shadow: wgpu::RenderPipeline,
    /// Meshes, into the picture.
    pub(super) figure: wgpu::RenderPipeline,
    pub(super) terrain: wgpu::RenderPipeline,
    pub(super) water: wgpu::RenderPipeline,
    pub(super) sky: wgpu::RenderPipeline,
}

/// What all the pipelines are made from.
pub(super) struct PipelineInputs<'a> {
    pub(super) device: &'a wgpu::Device,
    pub(super) module: &'a wgpu::ShaderModule,
    pub(super) stage_layout: &'a wgpu::BindGroupLayout,
    pub(super) far_field_layout: &'a wgpu::BindGroupLayout,
    /// The picture's format.
    pub(super) format: wgpu::TextureFormat,
    /// The picture's samples in a pixel.
    pub(super) samples: u32,
}

/// What sets one pipeline apart.
#[derive(Clone, Copy)]
struct Variant {
    vertex: &'static str,
    /// `None` to draw depth alone.
    fragment: Option<&'static str>,
    buffers: &'static [wgpu::VertexBufferLayout<'static>],
    samples: u32,
    /// The texels' worth of a face's slope that it is pushed back by.
    slope_bias: f32,
    /// Whether it is blended over what is there, and leaves the depth alone.
    is_blended: bool,
}

impl Pipelines {
    pub(super) fn new(inputs: &PipelineInputs<'_>) -> Self {
        let depth = Variant {
            vertex: "solid_vertex",
            fragment: None,
            buffers: &mesh::BUFFER_LAYOUTS,
            samples: inputs.samples,
            slope_bias: 0.0,
            is_blended: false,
        };
        let coarse_shadow = Variant { samples: 1, slope_bias: COARSE_SLOPE_BIAS, ..depth };
        Self {
            depth: inputs.create(depth),
            near_shadow: inputs.create(Variant { vertex: "near_shadow_vertex", samples: 1, ..depth }),
            middle_shadow: inputs.create(Variant { vertex: "middle_shadow_vertex", ..coarse_shadow }),
            far_shadow: inputs.create(Variant { vertex: "far_shadow_vertex", ..coarse_shadow }),
            figure: inputs.create(Variant { fragment: Some("figure_fragment"), ..depth }),
            terrain: inputs.create(Variant { fragment: Some("terrain_fragment"), ..depth }),
            water: inputs.create(Variant { fragment: Some("water_fragment"), is_blended: true, ..depth }),
            sky: inputs.create(Variant { vertex: "sky_vertex", fragment: Some("sky_fragment"), buffers: &[], ..depth }),
        }
    }
}

impl PipelineInputs<'_> {
    fn create(&self, variant: Variant) -> wgpu::RenderPipeline {
        let shader = format!("command {}", variant.fragment.unwrap_or(variant.vertex));
        let _span = tracing::info_span!("compile", shader).entered();
        // In the order of their groups. Only fragment shaders read the far field.
        let mut bind_group_layouts = vec![Some(self.stage_layout)];
        if variant.fragment.is_some() {
            bind_group_layouts.push(Some(self.far_field_layout));
        }
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some("stage"),
            bind_group_layouts: &bind_group_layouts,
            immediate_size: 0,
        });

        let blend = variant.is_blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let targets = [Some(wgpu::ColorTargetState { blend, ..self.format.into() })];
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(variant.vertex),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: self.module,
                entry_point: Some(variant.vertex),
                compilation_options: Default::default(),
                buffers: variant.buffers,
            },
            primitive: Default::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(!variant.is_blended),
                // Equal passes too: for the terrain after its prepass, and for the sky on the far plane.
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: wgpu::DepthBiasState { slope_scale: -variant.slope_bias, ..Default::default() },
            }),
            multisample: wgpu::MultisampleState { count: variant.samples, ..Default::default() },
            fragment: variant.fragment.map(|entry_point| wgpu::FragmentState {
                module: self.module,
                entry_point: Some(entry_point),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
