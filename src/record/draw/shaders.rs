//! The files in `shaders/draw/`, and the source of each variant.

use super::diagnostic::Diagnostic;
use super::gpu::Constant::{Float, Unsigned};
use super::gpu::{ShaderFile, shader_file};
use super::lit_vertices::MOST_LIT_VERTICES;
use super::options::RendererOptions;
use super::plant::head::HEAD_CODES;
use super::plant::shaders::{BOUND_LAYER, LAYER};
use super::plant::{Bucket, LayerFeatures, LodKind, bindings};
use super::resident::{IMPOSTOR_ALPHA_TEST, mesh_vertices};
use super::scene::shaders::{CANOPY, EYE, HOST_AXES, LIGHT, MATERIAL, OWN_VIEWER, PATTERNS, STATE, with_axes};
use super::strip::Strip;
use super::target::{ColorFormat, Output, Target};
use super::visibility::shaders::{PACKED, POSED, RANGES, posing_of, with_posing};
use crate::Axes;
use crate::plants::Impostor;

// Each of these two has a `fetch_plant`, for the vertex stage to call.

static FETCH_POSED: ShaderFile = ShaderFile { needs: &[&LAYER, &PACKED, &RANGES], ..shader_file!("draw/fetch_posed") };

static FETCH_BASELINE: ShaderFile = shader_file!("draw/fetch_baseline");

static HOST_EYE: ShaderFile = ShaderFile { needs: &[&HOST_AXES], ..shader_file!("draw/host_eye") };

static PLANT_MATERIAL: ShaderFile =
    ShaderFile { needs: &[&MATERIAL, &HOST_AXES], ..shader_file!("draw/plant_material") };

static OUTLINE: ShaderFile = ShaderFile { needs: &[&POSED], ..shader_file!("draw/outline") };

static VERTEX: ShaderFile =
    ShaderFile { needs: &[&OUTLINE, &LAYER, &CANOPY, &STATE, &LIGHT], ..shader_file!("draw/vertex") };

static LEAF: ShaderFile = ShaderFile { needs: &[&LIGHT], ..shader_file!("draw/leaf") };

static BLADE_DETAIL: ShaderFile = ShaderFile { needs: &[&VERTEX], ..shader_file!("draw/blade_detail") };

static STRIPES: ShaderFile = ShaderFile { needs: &[&VERTEX], ..shader_file!("draw/stripes") };

static CUTOUT: ShaderFile = ShaderFile {
    needs: &[&LAYER, &POSED],
    bindings: &[bindings::ATLAS, bindings::ATLAS_SAMPLER],
    ..shader_file!("draw/cutout")
};

static HEAD_CUTOUT: ShaderFile =
    ShaderFile { needs: &[&CUTOUT, &PATTERNS], constants: HEAD_CODES, ..shader_file!("draw/head_cutout") };

static DIAGNOSTIC: ShaderFile = ShaderFile {
    needs: &[&LAYER, &POSED],
    constants: &[
        ("SHOW_NOTHING", Unsigned(diagnostic_code(None))),
        ("SHOW_COVERAGE", Unsigned(diagnostic_code(Some(Diagnostic::Coverage)))),
        ("SHOW_DETAIL", Unsigned(diagnostic_code(Some(Diagnostic::Detail)))),
        ("SHOW_CELLS", Unsigned(diagnostic_code(Some(Diagnostic::Cells)))),
        ("SHOW_BENDING", Unsigned(diagnostic_code(Some(Diagnostic::Bending)))),
    ],
    ..shader_file!("draw/diagnostic")
};

static OUTPUT: ShaderFile = ShaderFile { needs: &[&LEAF, &DIAGNOSTIC, &MATERIAL], ..shader_file!("draw/output") };

static MESH_SHADE: ShaderFile =
    ShaderFile { needs: &[&LEAF, &CUTOUT, &CANOPY, &STATE, &DIAGNOSTIC], ..shader_file!("draw/mesh_shade") };

static MESH_ENTRY: ShaderFile = ShaderFile {
    needs: &[&MESH_SHADE],
    constants: &[("MESH_ROW", Unsigned(mesh_vertices::MESH_ROW))],
    bindings: &[bindings::VERTICES],
    ..shader_file!("draw/mesh_entry")
};

static MESH_LIGHT: ShaderFile = ShaderFile { needs: &[&MESH_SHADE], ..shader_file!("draw/mesh_light") };

static VIEWS: ShaderFile = ShaderFile {
    needs: &[&MESH_SHADE],
    constants: &[
        ("IMPOSTOR_VIEWS", Float(Impostor::VIEWS as f32)),
        ("VIEW_PIXELS", Float(Impostor::VIEW_PIXELS as f32)),
        ("IMPOSTOR_ALPHA_TEST", Float(IMPOSTOR_ALPHA_TEST)),
    ],
    ..shader_file!("draw/views")
};

// Each of these two has a `mesh_vertex_at` and a `mesh_cutout`.

static LEVEL: ShaderFile = ShaderFile {
    needs: &[&MESH_ENTRY],
    constants: &[
        ("LAYER_MASK", Unsigned(mesh_vertices::LAYER_MASK)),
        ("IS_LEAF_BIT", Unsigned(mesh_vertices::IS_LEAF_BIT)),
        ("IS_TINTED_BIT", Unsigned(mesh_vertices::IS_TINTED_BIT)),
        ("IS_TEXTURED_BIT", Unsigned(mesh_vertices::IS_TEXTURED_BIT)),
        ("MIRRORS_BIT", Unsigned(mesh_vertices::MIRRORS_BIT)),
        ("REPEATS_BIT", Unsigned(mesh_vertices::REPEATS_BIT)),
    ],
    ..shader_file!("draw/mesh_level")
};

static SPECK: ShaderFile = ShaderFile { needs: &[&MESH_ENTRY, &VIEWS], ..shader_file!("draw/speck") };

static LIT_TEXELS: ShaderFile = ShaderFile {
    needs: &[&FETCH_POSED],
    constants: &[("MOST_LIT_VERTICES", Unsigned(MOST_LIT_VERTICES))],
    ..shader_file!("draw/lit_texels")
};

static VERTEX_SURFACE: ShaderFile =
    ShaderFile { needs: &[&BLADE_DETAIL, &LEAF], ..shader_file!("draw/vertex_surface") };

// Each of these nine has a vertex stage.

static LIGHT_VERTICES: ShaderFile =
    ShaderFile { needs: &[&LIT_TEXELS, &VERTEX_SURFACE, &MATERIAL], ..shader_file!("draw/light_vertices") };

// The host's shading is joined to this too, and may call all that it usually can.
static PRELIT: ShaderFile =
    ShaderFile { needs: &[&LIT_TEXELS, &STRIPES, &LEAF, &CUTOUT, &MATERIAL], ..shader_file!("draw/prelit") };

static THIN_MATERIAL: ShaderFile =
    ShaderFile { needs: &[&VERTEX_SURFACE, &STRIPES], ..shader_file!("draw/thin_material") };

static VERTEX_LIT: ShaderFile =
    ShaderFile { needs: &[&BLADE_DETAIL, &STRIPES, &LEAF], ..shader_file!("draw/vertex_lit") };

static SURFACE: ShaderFile =
    ShaderFile { needs: &[&BLADE_DETAIL, &STRIPES, &OUTPUT, &HEAD_CUTOUT], ..shader_file!("draw/surface") };

static MESH_PLAIN: ShaderFile = ShaderFile { needs: &[&MESH_LIGHT], ..shader_file!("draw/mesh_plain") };

static MESH_LIT: ShaderFile = ShaderFile { needs: &[&MESH_LIGHT], ..shader_file!("draw/mesh_lit") };

static MESH_SURFACE: ShaderFile = ShaderFile { needs: &[&OUTPUT], ..shader_file!("draw/mesh_surface") };

static IMPOSTOR: ShaderFile = ShaderFile { needs: &[&VIEWS, &OUTPUT], ..shader_file!("draw/impostor") };

const fn diagnostic_code(diagnostic: Option<Diagnostic>) -> u32 {
    match diagnostic {
        None => 0,
        Some(diagnostic) => diagnostic as u32,
    }
}

/// All that a draw's pipeline is specialised on, besides its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DrawKey {
    pub(crate) features: LayerFeatures,
    pub(crate) bucket: Bucket,
    pub(crate) lod_kind: LodKind,
    pub(crate) shadows: bool,
    /// Flat bands of light need each fragment's own normal.
    pub(crate) toon: bool,
    /// Whether a host's shading lights it at its vertices, in a pass of their own or in a host's material.
    pub(crate) is_prelit: bool,
}

impl DrawKey {
    pub(crate) fn plainest() -> Self {
        Self {
            features: LayerFeatures::default(),
            bucket: Bucket::Coarsest,
            lod_kind: LodKind::Strip,
            shadows: false,
            toon: false,
            is_prelit: false,
        }
    }

    /// Whether vertex lighting would take in a bucket's blades, in a view that does or does not light its diamonds.
    pub(crate) fn can_prelight(bucket: Bucket, lights_diamonds: bool) -> bool {
        bucket != Bucket::Middle || lights_diamonds
    }

    /// Without what this target ignores, so that layers and views share a pipeline where they can.
    pub(crate) fn for_target(mut self, target: &Target, options: &RendererOptions) -> Self {
        if target.overlay().is_some() {
            return Self::plainest();
        }
        if self.bucket != Bucket::Heads {
            self.features.heads = 0;
        }
        self.features.is_fine &= self.bucket == Bucket::Finest;
        // The compute pass has already dealt with this.
        self.features.many_species &= !options.compute;
        // Only what is lit at its vertices differs by these, and a host's shading by the first.
        let may_be_vertex_lit = target.output.is_lit() && self.lod_kind != LodKind::Impostor;
        self.shadows &= may_be_vertex_lit || target.has_hosts_shading();
        self.toon &= may_be_vertex_lit;
        self.is_prelit &=
            self.is_thin() && options.compute && (target.lights_vertices() || target.follows_vertex_lighting);
        self
    }

    /// The same, unless the target leaves these plants out.
    pub(crate) fn drawn_in(self, target: &Target, options: &RendererOptions) -> Option<Self> {
        let key = self.for_target(target, options);
        (key.is_prelit || !target.lights_vertices()).then_some(key)
    }

    /// For a profiler to show. Several keys may have one name.
    pub(super) fn name(self, target: &Target) -> String {
        let output = match target.output {
            Output::Color(..) => "colour",
            Output::Depth => "depth",
            Output::Motion => "motion",
            Output::Host if self.is_prelit => "after vertex lighting",
            Output::Host => "host's shading",
            Output::VertexLighting => "vertex lighting",
            Output::Overlay(overlay, _) => return format!("sward {overlay:?}").to_lowercase(),
        };
        let plants = match (self.lod_kind, self.bucket) {
            (LodKind::Level { .. }, _) => "meshes",
            (LodKind::Impostor, _) => "impostors",
            (LodKind::Speck, _) => "specks",
            (LodKind::Strip, Bucket::Heads) => "heads",
            (LodKind::Strip, _) if self.features.cards > 0 => "cards",
            (LodKind::Strip, Bucket::Finest) => "close blades",
            (LodKind::Strip, Bucket::Middle) => "diamonds",
            (LodKind::Strip, Bucket::Coarsest) => "far blades",
        };
        format!("sward {plants}, {output}")
    }

    /// Whether it is of blades that are a few pixels wide, and have no detail across them but stripes.
    pub(crate) fn is_thin(self) -> bool {
        self.features.has_blades() && matches!(self.bucket, Bucket::Middle | Bucket::Coarsest)
    }

    fn strip(self) -> Strip {
        Strip::of(self.features, self.bucket)
    }

    /// Whether it discards no fragment, as is so of blades.
    pub(super) fn is_solid(self) -> bool {
        self.strip().tapers && !self.features.is_mesh
    }

    pub(super) fn uses_alpha_to_coverage(self, target: &Target) -> bool {
        !self.is_solid() && target.allows_alpha_to_coverage()
    }
}

/// What a draw's source is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// A pipeline of its own.
    Stages,
    /// A material of a host with these axes. Its vertex stage gives a position in those, rather than in clip space.
    #[cfg_attr(not(feature = "translate"), expect(dead_code, reason = "only the translator makes functions"))]
    Functions(Axes),
}

/// Sward's part of a draw's shader. For a host's shading, it calls a `shade` that it does not define.
pub(crate) fn source(key: DrawKey, target: &Target, options: &RendererOptions, form: Form) -> String {
    let strip = key.strip();
    let output = &target.output;
    let diagnostic = if let Output::Color(_, diagnostic) = *output { diagnostic } else { None };
    // With no shadow to look up, the canopy's shade on a blade changes slowly.
    let folds_at_vertices = matches!(output, Output::Host) && key.is_solid() && !key.shadows && !key.features.is_fine;
    // A host that has its own materials works out its own motion.
    let has_motion = options.motion_vectors && matches!(output, Output::Motion | Output::Host) && form == Form::Stages;
    let variant = with_posing(key.features.variant(target.scene_group, target.plant_group), options)
        .unsigned("BUCKET", key.bucket as u32)
        .unsigned("SEGMENTS", strip.segments)
        .unsigned("COARSER_SEGMENTS", strip.coarser_segments)
        .unsigned("STRIPS", strip.copies)
        .unsigned("STRIP_VERTICES", strip.vertices())
        .flag("TAPERS", strip.tapers)
        .flag("IS_CLOSE", strip.tapers && key.bucket == Bucket::Finest)
        .flag("IS_DIAMOND", strip.is_diamond())
        .flag("IS_FAR", strip.tapers && key.bucket == Bucket::Coarsest)
        .flag("IS_BAKED", key.lod_kind.is_baked())
        .flag("IS_TEXTURED", key.lod_kind == LodKind::Level { is_textured: true })
        .flag("SHADOWS", key.shadows)
        .flag("HAS_SHADOW_MAP", form == Form::Stages)
        .flag("ALPHA_TO_COVERAGE", key.uses_alpha_to_coverage(target))
        .flag("MOTION", has_motion)
        .flag("MULTIVIEW", target.is_multiview && !target.lights_vertices())
        .flag("CLAMP_DEPTH", target.clamps_depth)
        .flag("TONE_MAP", target.tone_map)
        .flag("ENCODE", output.color_format() == Some(ColorFormat::Unorm))
        .unsigned("DIAGNOSTIC", diagnostic_code(diagnostic))
        .flag("COLOR_OUTPUT", matches!(output, Output::Color(..)))
        .flag("DEPTH_OUTPUT", matches!(output, Output::Depth))
        .flag("MOTION_OUTPUT", matches!(output, Output::Motion))
        .flag("FOLDS_AT_VERTICES", folds_at_vertices)
        .flag("HOST_OUTPUT", matches!(output, Output::Host));

    let (variant, eye) = match form {
        Form::Stages => (variant.flag("AS_FUNCTIONS", false), &EYE),
        Form::Functions(axes) => (with_axes(variant, axes).flag("AS_FUNCTIONS", true), &HOST_EYE),
    };
    if let Some(overlay) = target.overlay() {
        return variant.compose(&[&OWN_VIEWER, eye, overlay.shader()]);
    }
    let mut files = vec![&OWN_VIEWER, eye, &BOUND_LAYER];
    files.extend((form != Form::Stages).then_some(&PLANT_MATERIAL));
    if form == Form::Stages && (target.lights_vertices() || key.is_prelit) {
        files.push(if target.lights_vertices() { &LIGHT_VERTICES } else { &PRELIT });
        return variant.compose(&files);
    }
    match options.compute {
        true => files.push(&FETCH_POSED),
        false => files.extend([posing_of(key.features), &FETCH_BASELINE]),
    }
    let is_vertex_lit = output.is_lit() && !key.toon && !key.features.is_fine;
    let mesh_stages = if is_vertex_lit { &MESH_LIT } else { &MESH_SURFACE };
    match key.lod_kind {
        LodKind::Strip if key.is_prelit => files.push(&THIN_MATERIAL),
        LodKind::Strip => files.push(if strip.tapers && is_vertex_lit { &VERTEX_LIT } else { &SURFACE }),
        LodKind::Level { is_textured: false } if is_vertex_lit => files.extend([&LEVEL, &MESH_PLAIN]),
        LodKind::Level { .. } => files.extend([&LEVEL, mesh_stages]),
        LodKind::Impostor => files.push(&IMPOSTOR),
        LodKind::Speck => files.extend([&SPECK, mesh_stages]),
    }
    variant.compose(&files)
}
