//! Reduces a host's depth to the pyramid that culling tests against. `shaders/visibility/pyramid.wgsl` has its layout.

use glam::UVec2;

use super::gpu::Constant::Unsigned;
use super::gpu::{Binding, CachedBindGroup, Gpu, ShaderFile, Variant, create, kind, shader_file, wgsl_struct};
use super::view_setup::Occluders;
use super::wgpu::{self, ShaderStages};

const TILE_PIXELS: u32 = 8;
const TOP_LEVEL: u32 = 3;
const BLOCK_PIXELS: u32 = TILE_PIXELS << TOP_LEVEL;
/// Of all levels: 1 + 4 + 16 and so on.
const BLOCK_TILES: u32 = (4u32.pow(TOP_LEVEL + 1) - 1) / 3;

const DEPTH_SOURCE: Binding = Binding::new("DEPTH_SOURCE_BINDING", 0);
const DEPTH: Binding = Binding::new("DEPTH_BINDING", 1);
const PYRAMID: Binding = Binding::new("PYRAMID_BINDING", 2);

const LABEL: &str = "sward occluders";

pub(super) static PYRAMID_FILE: ShaderFile = ShaderFile {
    constants: &[
        ("TILE_PIXELS", Unsigned(TILE_PIXELS)),
        ("TOP_LEVEL", Unsigned(TOP_LEVEL)),
        ("BLOCK_TILES", Unsigned(BLOCK_TILES)),
    ],
    ..shader_file!("visibility/pyramid")
};

static OCCLUDERS_FILE: ShaderFile = ShaderFile {
    needs: &[&PYRAMID_FILE],
    bindings: &[DEPTH_SOURCE, DEPTH, PYRAMID],
    ..shader_file!("visibility/occluders")
};

pub(crate) fn source(multisampled: bool) -> String {
    Variant::default().flag("MULTISAMPLED", multisampled).compose(&[&OCCLUDERS_FILE])
}

wgsl_struct! {
    pub(crate) struct DepthSource as DepthSource {
        corner: UVec2,
        size: UVec2,
        nearer: f32,
        samples: u32,
    }
}

/// What reduces one kind of depth texture.
pub(crate) struct Reducer {
    layout: wgpu::BindGroupLayout,
    pipeline: wgpu::ComputePipeline,
}

impl Reducer {
    pub(super) fn new(device: &wgpu::Device, multisampled: bool) -> Self {
        // Bound as floats, since GLSL cannot load from a depth texture.
        let view_dimension = wgpu::TextureViewDimension::D2;
        let depth = wgpu::BindingType::Texture { sample_type: kind::FLOATS, view_dimension, multisampled };
        let entries = [
            DEPTH_SOURCE.entry(ShaderStages::COMPUTE, kind::UNIFORM),
            DEPTH.entry(ShaderStages::COMPUTE, depth),
            PYRAMID.entry(ShaderStages::COMPUTE, kind::WRITE_STORAGE),
        ];
        let layout = kind::layout(device, LABEL, &entries);
        Self { pipeline: create::compute_pipeline(device, LABEL, &[Some(&layout)], source(multisampled)), layout }
    }
}

pub(crate) struct OccluderPyramid {
    pub(crate) tiles: wgpu::Buffer,
    source: wgpu::Buffer,
    bindings: CachedBindGroup,
    /// The pipeline and the workgroups that fill it in this frame.
    dispatch: Option<(wgpu::ComputePipeline, UVec2)>,
}

impl OccluderPyramid {
    pub(crate) fn new(device: &wgpu::Device) -> Self {
        Self {
            tiles: create::buffer_for::<f32>(device, LABEL, wgpu::BufferUsages::STORAGE),
            source: create::uniform::<DepthSource>(device, LABEL),
            bindings: CachedBindGroup::default(),
            dispatch: None,
        }
    }

    /// Makes it ready to [`Self::reduce`]. Returns the pixels that it covers, or `None` if the view is not inside the
    /// depth.
    pub(crate) fn bind(
        &mut self,
        gpu: &mut Gpu<'_>,
        reducer: &Reducer,
        occluders: &Occluders,
        viewport: Option<UVec2>,
    ) -> Option<UVec2> {
        let texture = occluders.depth.texture();
        let available = UVec2::new(texture.width(), texture.height()).saturating_sub(occluders.corner);
        let size = viewport.unwrap_or(available);
        if size.cmpgt(available).any() || size.min_element() == 0 {
            return None;
        }

        let blocks = size.map(|pixels| pixels.div_ceil(BLOCK_PIXELS));
        let tiles = u64::from(blocks.element_product()) * u64::from(BLOCK_TILES);
        create::grow(gpu.device, &mut self.tiles, LABEL, tiles * size_of::<f32>() as u64);
        let samples = texture.sample_count();
        gpu.write(
            &self.source,
            &DepthSource { corner: occluders.corner, size, nearer: occluders.nearer_sign(), samples },
        );
        let entries = [DEPTH_SOURCE.to(&self.source), DEPTH.to(&occluders.depth), PYRAMID.to(&self.tiles)];
        self.bindings.update(gpu.device, &reducer.layout, &entries);
        self.dispatch = Some((reducer.pipeline.clone(), blocks));
        Some(size)
    }

    pub(crate) fn reduce(&self, encoder: &mut wgpu::CommandEncoder) {
        let Some((pipeline, blocks)) = &self.dispatch else { return };
        let mut pass = create::compute_pass(encoder, LABEL);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, self.bindings.get(), &[]);
        pass.dispatch_workgroups(blocks.x, blocks.y, 1);
    }
}
