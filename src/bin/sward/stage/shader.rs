//! The stage's shader, which is joined from the files in `shaders/command/`, and its uniform.

use bytemuck::{Pod, Zeroable};
use sward::glam::{DMat4, DVec2, Mat4, Vec2, Vec3, Vec3Swizzles};
use sward::render::far_field_wgsl;
use sward::{Grass, View};

use super::noise::NOISE_PERIOD;
use super::shadow::Cascades;
use crate::args::Mode;

/// The bind group that holds the uniform.
pub(super) const STAGE_GROUP: u32 = 0;
/// The uniform's binding in it.
pub(super) const STAGE_BINDING: u32 = 0;
/// Those of the soil's noise and its sampler.
pub(super) const NOISE_BINDING: u32 = 1;
pub(super) const NOISE_SAMPLER_BINDING: u32 = 2;
/// The library's bind group, which gives the ground the look of the grass.
pub(super) const FAR_FIELD_GROUP: u32 = 1;

/// The metres in a cell of the ground's broadest noise.
const BROADEST_CELL: f64 = 32.0;
/// The units of noise that the clouds drift by in a second.
const CLOUD_SPEED: f64 = 0.01;
/// The seconds after which the clouds repeat.
const CLOUD_PERIOD: f64 = NOISE_PERIOD as f64 / CLOUD_SPEED;
/// How bright the ground and the sky are behind a diagnostic colouring of the grass.
const DIAGNOSTIC_BRIGHTNESS: f32 = 0.1;

/// The text of a file in `shaders/command/`: the built-in one, unless the feature `live-shaders` finds another.
macro_rules! file_text {
    ($name:literal) => {{
        let folder = cfg!(feature = "live-shaders").then(|| std::env::var("SWARD_SHADERS").ok()).flatten();
        let live = folder.and_then(|folder| std::fs::read_to_string(format!("{folder}/command/{}.wgsl", $name)).ok());
        live.unwrap_or_else(|| include_str!(concat!("../../../../shaders/command/", $name, ".wgsl")).into())
    }};
}

/// The whole shader. With `encode`, it converts its output to sRGB, for a target that does not.
/// With `plain_terrain`, the terrain shows no grass.
pub(super) fn source(encode: bool, plain_terrain: bool) -> String {
    let far_field = far_field_wgsl(FAR_FIELD_GROUP);
    let files = [
        file_text!("stage"),
        file_text!("noise"),
        file_text!("soil"),
        file_text!("solid"),
        file_text!("sky"),
        file_text!("water"),
    ]
    .concat();
    format!(
        "{far_field}
const STAGE_GROUP = {STAGE_GROUP}u;
const STAGE_BINDING = {STAGE_BINDING}u;
const NOISE_BINDING = {NOISE_BINDING}u;
const NOISE_SAMPLER_BINDING = {NOISE_SAMPLER_BINDING}u;
const NOISE_PERIOD = {NOISE_PERIOD}u;
const BROADEST_CELL = {BROADEST_CELL:?};
const CLOUD_SPEED = {CLOUD_SPEED:?};
const ENCODE = {encode};
const PLAIN_TERRAIN = {plain_terrain};
{files}"
    )
}

/// Laid out as `StageUniform` in `stage.wgsl`, which says what the fields are.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct StageUniform {
    clip_from_eye: Mat4,
    eye_from_clip: Mat4,
    shadow_from_eye: [Mat4; 3],
    soil_color: Vec3,
    brightness: f32,
    sky_color: Vec3,
    time: f32,
    sun_direction: Vec3,
    toon: f32,
    sun_color: Vec3,
    is_perspective: f32,
    forward: Vec3,
    water_height: f32,
    wrapped_eye: Vec2,
    _pad: Vec2,
}

impl StageUniform {
    /// The values for a frame that `camera` sees, and whose shadows are cast in these cascades.
    pub(super) fn new(grass: &Grass, camera: &View, cascades: Option<&Cascades>, mode: Mode) -> Self {
        let look = &grass.world().look;
        let eye = camera.eye();
        Self {
            clip_from_eye: camera.clip_from_eye(),
            eye_from_clip: camera.clip_from_eye().inverse(),
            shadow_from_eye: cascades
                .map_or([*camera; 3], |all| [all.near, all.middle.unwrap_or(all.near), all.far])
                .map(|sun| sun.clip_from_eye() * DMat4::from_translation(eye - sun.eye()).as_mat4()),
            soil_color: look.soil_color.0,
            brightness: match mode {
                Mode::Color => 1.0,
                Mode::Coverage => 0.0,
                Mode::Lod | Mode::Cells | Mode::Bending => DIAGNOSTIC_BRIGHTNESS,
            },
            sky_color: look.sky_color.0 * look.sky_intensity * look.exposure,
            time: (grass.time() % CLOUD_PERIOD) as f32,
            sun_direction: look.sun_direction.normalize(),
            toon: look.toon.into(),
            sun_color: look.sun_color.0 * look.sun_intensity * look.exposure,
            is_perspective: f32::from(!camera.is_orthographic()),
            forward: camera.forward(),
            water_height: look.water_level.map_or(f32::MIN, |level| (f64::from(level) - eye.y) as f32),
            wrapped_eye: eye.xz().rem_euclid(DVec2::splat(f64::from(NOISE_PERIOD) * BROADEST_CELL)).as_vec2(),
            ..Self::zeroed()
        }
    }
}

#[cfg(test)]
#[path = "../../../record/tests/translate.rs"]
mod translate;

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use naga::TypeInner;

    use super::*;

    #[test]
    fn the_uniform_is_laid_out_as_in_wgsl() {
        // Each field's name, offset and size.
        macro_rules! layout {
            ($($field:ident),*) => {
                [$((stringify!($field), offset_of!(StageUniform, $field), size_of_val(&StageUniform::zeroed().$field))),*]
            };
        }
        let in_rust = layout!(
            clip_from_eye,
            eye_from_clip,
            shadow_from_eye,
            soil_color,
            brightness,
            sky_color,
            time,
            sun_direction,
            toon,
            sun_color,
            is_perspective,
            forward,
            water_height,
            wrapped_eye
        );

        let (module, _) = translate::parse(&source(false, false));
        let (_, in_wgsl) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("StageUniform")).unwrap();
        let TypeInner::Struct { members, span } = &in_wgsl.inner else { panic!("StageUniform is no struct") };
        let in_wgsl: Vec<_> = members
            .iter()
            .map(|member| {
                let size = module.types[member.ty].inner.size(module.to_ctx());
                (member.name.as_deref().unwrap(), member.offset as usize, size as usize)
            })
            .collect();
        assert_eq!(in_wgsl, in_rust);
        assert_eq!(*span as usize, size_of::<StageUniform>());
    }

    #[test]
    fn the_shader_translates_for_every_backend() {
        for encode in [false, true] {
            for version in [translate::WEBGL2, translate::GLES_3_1] {
                translate::assert_translates("the stage", &source(encode, encode), version);
            }
        }
    }

    #[test]
    fn time_wraps_exactly_where_the_clouds_repeat() {
        assert_eq!(CLOUD_PERIOD, 25_600.0);
    }
}
