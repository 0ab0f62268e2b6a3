//! Reduces a host's depth to the pyramid that culling tests against. `shaders/visibility/pyramid.wgsl` has its layout.

use glam::UVec2;

use super::command::{
    BindingKind, BufferUsage, Command, Layout, LayoutEntry, Pipeline, PipelineId, Program, Stages, Workgroups,
};
use super::gpu::Constant::Unsigned;
use super::gpu::{Binding, Buffer, CachedBindGroup, Gpu, ShaderFile, Variant, kind, shader_file, wgsl_struct};
use super::view_setup::Occluders;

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
        rows_run_up: u32,
        _padding: u32,
    }
}

const fn entries(is_multisampled: bool) -> [LayoutEntry; 3] {
    // Bound as floats, since GLSL cannot load from a depth texture.
    let depth = BindingKind::Texture { texels: kind::FLOATS, is_array: false, is_multisampled };
    [
        DEPTH_SOURCE.entry(Stages::COMPUTE, kind::UNIFORM),
        DEPTH.entry(Stages::COMPUTE, depth),
        PYRAMID.entry(Stages::COMPUTE, kind::WRITE_STORAGE),
    ]
}

fn layout(multisampled: bool) -> &'static Layout {
    static PLAIN: Layout = Layout { name: LABEL, entries: &entries(false) };
    static MULTISAMPLED: Layout = Layout { name: "sward multisampled occluders", entries: &entries(true) };
    if multisampled { &MULTISAMPLED } else { &PLAIN }
}

/// What reduces one kind of depth texture.
pub(super) fn reducer(multisampled: bool) -> Pipeline {
    Pipeline {
        label: LABEL.into(),
        wgsl: source(multisampled),
        bind_groups: vec![(0, layout(multisampled))],
        program: Program::Compute("sward_reduce"),
    }
}

pub(crate) struct OccluderPyramid {
    pub(crate) tiles: Buffer,
    source: Buffer,
    bindings: CachedBindGroup,
    /// The pipeline and the workgroups that fill it in this frame.
    dispatch: Option<(PipelineId, UVec2)>,
}

impl OccluderPyramid {
    pub(crate) fn new(gpu: &mut Gpu<'_>) -> Self {
        Self {
            tiles: gpu.buffer_for::<f32>(LABEL, BufferUsage::STORAGE),
            source: gpu.buffer_for::<DepthSource>(LABEL, BufferUsage::UNIFORM),
            bindings: CachedBindGroup::default(),
            dispatch: None,
        }
    }

    /// Makes it ready to [`Self::reduce`]. Returns the pixels that it covers, or `None` if the view is not inside the
    /// depth.
    pub(crate) fn bind(
        &mut self,
        gpu: &mut Gpu<'_>,
        reducer: PipelineId,
        occluders: &Occluders,
        viewport: Option<UVec2>,
    ) -> Option<UVec2> {
        let available = occluders.depth.size.saturating_sub(occluders.corner);
        let size = viewport.unwrap_or(available);
        if size.cmpgt(available).any() || size.min_element() == 0 {
            return None;
        }

        let blocks = size.map(|pixels| pixels.div_ceil(BLOCK_PIXELS));
        let tiles = u64::from(blocks.element_product()) * u64::from(BLOCK_TILES);
        gpu.grow(&mut self.tiles, tiles * size_of::<f32>() as u64);
        let source = DepthSource {
            corner: occluders.corner,
            size,
            nearer: occluders.nearer_sign(),
            samples: occluders.depth.samples.max(1),
            rows_run_up: gpu.device.conventions.clip_space.rows_run_up().into(),
            _padding: 0,
        };
        gpu.write(&self.source, &source);
        let entries = [DEPTH_SOURCE.to(&self.source), DEPTH.to(occluders.depth), PYRAMID.to(&self.tiles)];
        self.bindings.update(gpu, layout(occluders.is_multisampled()), &entries);
        self.dispatch = Some((reducer, blocks));
        Some(size)
    }

    pub(crate) fn reduce(&self) -> Option<Command> {
        let (pipeline, blocks) = self.dispatch?;
        let bind_groups = [self.bindings.at(0), None];
        Some(Command::Dispatch { pipeline, bind_groups, workgroups: Workgroups::Direct(blocks) })
    }
}
