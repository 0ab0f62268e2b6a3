//! The kinds of pass that grass is drawn in, and the shading of each.

use bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;
use bevy::core_pipeline::prepass::prepass_target_descriptors;
use bevy::pbr::MeshPipelineKey;

use crate::version::sward_render::{Shading, Target};
use crate::version::{self, wgpu};

/// When in a view's frame a field is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    Shadow,
    Prepass,
    Deferred,
    /// After Bevy's prepasses and in their place, for a camera whose grass they occlude.
    Late,
    VertexLighting,
    Opaque,
    /// The first and the last of what is blended.
    Canopy,
    Effects,
}

/// The textures of a prepass, besides depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PrepassOutputs {
    pub(super) normal: bool,
    pub(super) motion: bool,
    pub(super) g_buffer: bool,
}

impl PrepassOutputs {
    fn is_depth_only(self) -> bool {
        !(self.normal || self.motion || self.g_buffer)
    }

    /// It is written here because Bevy's versions spell conditional code differently.
    fn wgsl(self) -> String {
        let outputs = [
            (self.normal, "@location(0) normal: vec4<f32>", "prepass_normal(surface)"),
            (self.motion, "@location(1) motion: vec2<f32>", "surface.motion"),
            (
                self.g_buffer,
                "@location(2) g_buffer: vec4<u32>",
                "deferred_gbuffer_from_pbr_input(plant_input(surface))",
            ),
            (self.g_buffer, "@location(3) lighting_pass: u32", "pbr_input_new().material.deferred_lighting_pass_id"),
        ];
        let (members, values): (Vec<_>, Vec<_>) =
            outputs.into_iter().filter_map(|(is_on, member, value)| is_on.then_some((member, value))).unzip();
        let (members, values) = (members.join(", "), values.join(", "));
        format!(
            "{}\nstruct ShadeOutput {{ {members} }}\n\
             fn shade(surface: SwardSurface) -> ShadeOutput {{ return ShadeOutput({values}); }}",
            include_str!("../../shaders/prepass.wgsl")
        )
    }
}

/// All that a pipeline is specialised on, besides its plants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pass {
    Shadow {
        is_cascade: bool,
    },
    Prepass {
        outputs: PrepassOutputs,
        samples: u32,
    },
    /// Bevy's lighting, in a view that has this key.
    Lit {
        view: MeshPipelineKey,
        follows_prepass: bool,
    },
    /// The same, for the vertices of thin blades.
    LitVertices {
        view: MeshPipelineKey,
    },
    /// Sward's own shading.
    Plain {
        format: wgpu::TextureFormat,
        samples: u32,
        tone_map: bool,
        follows_prepass: bool,
    },
    /// The effects, or else the canopy.
    Overlay {
        is_effects: bool,
        format: wgpu::TextureFormat,
        samples: u32,
        tone_map: bool,
    },
}

/// The bind groups of Bevy's that a pass has before Sward's two.
#[derive(Clone, Copy)]
pub(super) enum BevyGroups {
    None,
    /// One, with only the view's uniform.
    View,
    /// The two that a mesh in such a view has.
    MeshView(MeshPipelineKey),
}

const PLANT_INPUT: &str = include_str!("../../shaders/plant.wgsl");
const LIT: &str = include_str!("../../shaders/lit.wgsl");
const LIT_VERTEX: &str = include_str!("../../shaders/lit_vertex.wgsl");

impl Pass {
    pub(super) fn bevy_groups(self) -> BevyGroups {
        match self {
            Self::Prepass { outputs: PrepassOutputs { g_buffer: true, .. }, .. } => BevyGroups::View,
            Self::Lit { view, .. } | Self::LitVertices { view } => BevyGroups::MeshView(view),
            _ => BevyGroups::None,
        }
    }

    /// Its shading has no source, since Bevy joins and compiles that: see [`Self::shading_source`].
    pub(super) fn target(self) -> Target {
        let shaded = |outputs| {
            let mut shading = Shading::new("", &[]);
            shading.outputs = outputs;
            Target::shaded(shading, CORE_3D_DEPTH_FORMAT)
        };
        let depth_only = Target::depth_only(CORE_3D_DEPTH_FORMAT);
        let after = |target: Target, follows_prepass| if follows_prepass { target.after_prepass() } else { target };
        let target = match self {
            Self::Shadow { is_cascade: true } => depth_only.with_depth_clamp(),
            Self::Shadow { is_cascade: false } => depth_only,
            Self::Prepass { outputs, samples } if outputs.is_depth_only() => depth_only.with_samples(samples),
            Self::Prepass { outputs: PrepassOutputs { normal, motion, g_buffer }, samples } => {
                shaded(prepass_target_descriptors(normal, motion, g_buffer)).with_samples(samples)
            }
            Self::Lit { view, follows_prepass } => after(
                shaded(vec![Some(view.target_format().into())])
                    .with_samples(view.msaa_samples())
                    .after_vertex_lighting(),
                follows_prepass,
            ),
            Self::LitVertices { .. } => Target::vertex_lighting(Shading::new("", &[])),
            Self::Plain { format, samples, tone_map, follows_prepass } => {
                let mut target = Target::color(format, CORE_3D_DEPTH_FORMAT).with_samples(samples);
                target.tone_map = tone_map;
                after(target, follows_prepass)
            }
            Self::Overlay { is_effects, format, samples, tone_map } => {
                let overlay = if is_effects { Target::effects } else { Target::canopy };
                let mut target = overlay(format, CORE_3D_DEPTH_FORMAT).with_samples(samples);
                target.tone_map = tone_map;
                target
            }
        };
        let first_free = match self.bevy_groups() {
            BevyGroups::None => 0,
            BevyGroups::View => 1,
            BevyGroups::MeshView(_) => 2,
        };
        target.reverse_z().with_bind_groups(first_free, first_free + 1)
    }

    /// What goes before Sward's half of the shader.
    pub(super) fn shading_source(self) -> String {
        match self {
            Self::Lit { .. } => [version::LIT_IMPORTS, PLANT_INPUT, LIT].concat(),
            Self::LitVertices { .. } => [version::LIT_IMPORTS, PLANT_INPUT, LIT_VERTEX].concat(),
            Self::Prepass { outputs, .. } if outputs.g_buffer => {
                [version::DEFERRED_IMPORTS, PLANT_INPUT, &outputs.wgsl()].concat()
            }
            Self::Prepass { outputs, .. } if !outputs.is_depth_only() => outputs.wgsl(),
            _ => String::new(),
        }
    }
}
