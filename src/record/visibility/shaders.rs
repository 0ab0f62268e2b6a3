//! The files in `shaders/visibility/`, and the source of each step of the compute pass.

use super::device::Device;
use super::gpu::Constant::{Float, Integer, Unsigned};
use super::gpu::{ShaderFile, Variant, shader_file};
use super::occlusion::PYRAMID_FILE;
use super::options::RendererOptions;
use super::plant::mesh_uniform::{LEVEL_FADE, LEVEL_SCATTER};
use super::plant::shaders::{BLADE, BUCKETS, LAYER};
use super::plant::{LayerFeatures, MERGING_CONSTANTS, bindings};
use super::posed::posed_texels;
use super::resident::PAGE_BLADES;
use super::resident::{LOOK_ROWS, MOST_CARD_TINT};
use super::scene::shaders::{CANOPY, COVER, PATTERNS, SCENE, STATE};
use super::work_list::{
    COUNT_BITS, FIELD_COUNT_BITS, FIELD_TEXELS, FIRST_BLADE_BITS, GROUP_TEXELS, LISTING_TEXELS, WORK_WIDTH,
};
use crate::Thinning;

/// The bind groups of the compute pass, which is Sward's own.
pub(super) const SCENE_GROUP: u32 = 0;
pub(super) const PLANT_GROUP: u32 = 1;
/// Workgroups are dispatched in rows of this many.
pub(super) const DISPATCH_WIDTH: u32 = 32_768;
/// In a workgroup, unless it marks.
pub(crate) const LANES: u32 = 64;
/// A software rasteriser fetches a batch's settings for each lane apart, so it marks with few, which take turns.
const SOFTWARE_MARKING_LANES: u32 = 16;

/// The lanes that mark one page.
pub(super) fn marking_lanes(device: &Device) -> u32 {
    const _: () = assert!(PAGE_BLADES == Device::COMPUTE_LANES);
    if device.is_software { SOFTWARE_MARKING_LANES } else { PAGE_BLADES }
}

static WORK: ShaderFile = ShaderFile {
    constants: &[
        ("COUNT_BITS", Unsigned(COUNT_BITS)),
        ("LISTING_TEXELS", Unsigned(LISTING_TEXELS)),
        ("WORK_WIDTH", Unsigned(WORK_WIDTH)),
        ("FIRST_BLADE_BITS", Unsigned(FIRST_BLADE_BITS)),
        ("GROUP_TEXELS", Unsigned(GROUP_TEXELS)),
        ("FIELD_TEXELS", Unsigned(FIELD_TEXELS)),
        ("FIELD_COUNT_BITS", Unsigned(FIELD_COUNT_BITS)),
    ],
    bindings: &[bindings::WORK],
    ..shader_file!("visibility/work")
};

static GROUP: ShaderFile = ShaderFile { needs: &[&WORK, &BLADE], ..shader_file!("visibility/group") };

static BATCH: ShaderFile =
    ShaderFile { needs: &[&LAYER, &SCENE], bindings: &[bindings::BATCHES], ..shader_file!("visibility/batch") };

static MERGE: ShaderFile =
    ShaderFile { needs: &[&BLADE, &CANOPY], constants: MERGING_CONSTANTS, ..shader_file!("visibility/merge") };

static THIN: ShaderFile = ShaderFile {
    needs: &[&GROUP, &CANOPY, &MERGE],
    constants: &[("LEAST_CUT_OFF", Float(Thinning::LEAST_CUT_OFF))],
    ..shader_file!("visibility/thin")
};

// Each of these two has a `buckets_of`.

static SORT_STRIPS: ShaderFile = ShaderFile { needs: &[&THIN], ..shader_file!("visibility/sort_strips") };

static SORT_MESHES: ShaderFile = ShaderFile {
    needs: &[&THIN],
    constants: &[("LEVEL_FADE", Float(LEVEL_FADE)), ("LEVEL_SCATTER", Float(LEVEL_SCATTER))],
    ..shader_file!("visibility/sort_meshes")
};

// Culling.

static BOUNDS: ShaderFile = ShaderFile {
    needs: &[&THIN, &BATCH, &PYRAMID_FILE],
    constants: &[
        ("CURVE_OVERSHOOT", Float(Thinning::CURVE_OVERSHOOT)),
        ("SIDEWAYS_REACH", Float(Thinning::SIDEWAYS_REACH)),
    ],
    bindings: &[bindings::OCCLUDERS],
    ..shader_file!("visibility/bounds")
};

static TALLY: ShaderFile = ShaderFile {
    needs: &[&BUCKETS],
    bindings: &[bindings::TOTALS, bindings::TALLIES],
    ..shader_file!("visibility/tally")
};

static DISPATCH: ShaderFile = ShaderFile {
    constants: &[("DISPATCH_WIDTH", Unsigned(DISPATCH_WIDTH)), ("LANES", Unsigned(LANES))],
    ..shader_file!("visibility/dispatch")
};

pub(crate) static RANGES: ShaderFile =
    ShaderFile { bindings: &[bindings::RANGES], ..shader_file!("visibility/ranges") };

static COUNTS: ShaderFile =
    ShaderFile { needs: &[&TALLY], bindings: &[bindings::COUNTS], ..shader_file!("visibility/counts") };

static PREFIX: ShaderFile = ShaderFile { needs: &[&DISPATCH], ..shader_file!("visibility/prefix") };

static MARK: ShaderFile = ShaderFile { needs: &[&BOUNDS, &COUNTS, &DISPATCH], ..shader_file!("visibility/mark") };

static ADD_UP: ShaderFile = ShaderFile {
    needs: &[&WORK, &COUNTS, &PREFIX, &RANGES],
    bindings: &[bindings::ARGUMENTS],
    ..shader_file!("visibility/add_up")
};

static SURVIVOR: ShaderFile =
    ShaderFile { needs: &[&BUCKETS], bindings: &[bindings::SURVIVORS], ..shader_file!("visibility/survivor") };

static LIST: ShaderFile =
    ShaderFile { needs: &[&WORK, &TALLY, &DISPATCH, &RANGES, &SURVIVOR], ..shader_file!("visibility/list") };

// Posing.

pub(crate) static POSED: ShaderFile = shader_file!("visibility/posed");

pub(crate) static PACKED: ShaderFile =
    ShaderFile { needs: &[&POSED, &LAYER], bindings: &[bindings::POSED], ..shader_file!("visibility/packed") };

static PUSH: ShaderFile = ShaderFile {
    needs: &[&SCENE],
    bindings: &[bindings::SPRINGS, bindings::LAST_SPRINGS],
    ..shader_file!("visibility/push")
};

static BEND: ShaderFile = ShaderFile { needs: &[&THIN, &PATTERNS], ..shader_file!("visibility/bend") };

static COLOR: ShaderFile = ShaderFile { needs: &[&BLADE, &CANOPY, &STATE], ..shader_file!("visibility/color") };

static VERGE: ShaderFile = ShaderFile { needs: &[&BLADE, &COVER, &PATTERNS], ..shader_file!("visibility/verge") };

static LIFE: ShaderFile = ShaderFile {
    needs: &[&BLADE, &COVER],
    constants: &[("LOOK_ROWS", Integer(LOOK_ROWS)), ("MOST_CARD_TINT", Float(MOST_CARD_TINT))],
    ..shader_file!("visibility/life")
};

static POSE: ShaderFile =
    ShaderFile { needs: &[&BEND, &PUSH, &POSED, &COLOR, &VERGE, &LIFE], ..shader_file!("visibility/pose") };

// Each of these two has a `pose_in_bucket`.

static HEAD: ShaderFile = ShaderFile { needs: &[&POSE, &SORT_STRIPS], ..shader_file!("visibility/head") };

static POSE_MESH: ShaderFile = ShaderFile { needs: &[&POSE, &SORT_MESHES], ..shader_file!("visibility/pose_mesh") };

static PLACE: ShaderFile =
    ShaderFile { needs: &[&BATCH, &TALLY, &PACKED, &RANGES, &DISPATCH, &SURVIVOR], ..shader_file!("visibility/place") };

static PUBLISH: ShaderFile = ShaderFile {
    needs: &[&TALLY, &RANGES, &DISPATCH],
    bindings: &[bindings::POSED],
    ..shader_file!("visibility/publish")
};

/// The file that sorts a layer's plants into buckets, and poses them.
pub(crate) fn posing_of(features: LayerFeatures) -> &'static ShaderFile {
    if features.is_mesh { &POSE_MESH } else { &HEAD }
}

/// Adds the constants that posing takes from the options.
pub(crate) fn with_posing(variant: Variant, options: &RendererOptions) -> Variant {
    variant.unsigned("POSED_TEXELS", posed_texels(options)).constant("MAP_TEXELS", Integer(options.interaction_texels))
}

/// A dispatch of the compute pass. Each has the shader of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Mark,
    AddUp,
    List,
    Place,
    Publish,
}

impl Step {
    pub(crate) const ALL: [Self; 5] = [Self::Mark, Self::AddUp, Self::List, Self::Place, Self::Publish];

    pub(crate) fn is_taken(self, options: &RendererOptions) -> bool {
        self != Self::Publish || options.material_functions
    }

    pub(super) fn entry_point(self) -> &'static str {
        match self {
            Self::Mark => "sward_mark",
            Self::AddUp => "sward_add_up",
            Self::List => "sward_list",
            Self::Place => "sward_place",
            Self::Publish => "sward_publish",
        }
    }
}

/// All that the compute pass is specialised on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CullKey {
    pub(crate) features: LayerFeatures,
    /// Whether plants are tested against the view at all, and whether against occluders.
    pub(crate) culls: bool,
    pub(crate) occlusion: bool,
}

impl CullKey {
    /// Without what this step ignores, so that layers and views share its pipeline where they can.
    pub(crate) fn for_step(self, step: Step) -> Self {
        let features = LayerFeatures { cards: 0, is_fine: false, ..self.features.without_head_shapes() };
        match step {
            Step::Mark => Self { features, ..self },
            Step::AddUp | Step::List | Step::Publish => Self::default(),
            Step::Place => Self { features, ..Self::default() },
        }
    }
}

pub(crate) fn source(step: Step, key: CullKey, options: &RendererOptions, marking_lanes: u32) -> String {
    let variant = key.features.variant(SCENE_GROUP, PLANT_GROUP).unsigned("MARKING_LANES", marking_lanes);
    let sorting = if key.features.is_mesh { &SORT_MESHES } else { &SORT_STRIPS };
    match step {
        Step::Mark => variant.flag("CULLS", key.culls).flag("OCCLUSION", key.occlusion).compose(&[sorting, &MARK]),
        Step::AddUp => variant.compose(&[&ADD_UP]),
        Step::List => variant.compose(&[&LIST]),
        Step::Place => with_posing(variant, options)
            .flag("MOTION", options.motion_vectors)
            .compose(&[posing_of(key.features), &PLACE]),
        Step::Publish => with_posing(variant, options).compose(&[&PUBLISH]),
    }
}
