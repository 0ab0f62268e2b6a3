//! The twin of `Scene` in `scene.wgsl`. Whatever grows without bound is wrapped here, in `f64`.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Mat4, Vec3, Vec3Swizzles, Vec4Swizzles};

use super::{Fog, ViewSetup};
use crate::base::page::TEXEL;
use crate::field::Look;
use crate::grass::WindClock;
use crate::grass::windows::COARSEST_LEVEL;
use crate::view::View;

/// Time is wrapped to this many seconds, and every wave in the shaders has whole cycles in it.
pub(super) const TIME_PERIOD: f64 = 64.0;

/// `turned` in the shaders is its twin.
fn turned(at: DVec2) -> DVec2 {
    DVec2::new(0.8 * at.x - 0.6 * at.y, 0.6 * at.x + 0.8 * at.y)
}

/// Noises and windows alike repeat every 256 units.
pub(super) fn wrapped(at: DVec2) -> [f32; 2] {
    at.rem_euclid(DVec2::splat(256.0)).as_vec2().into()
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Air {
    gusts: [[f32; 2]; 2],
    force: [f32; 2],
    vertical: f32,
    time: f32,
}

impl Air {
    fn new(wind: &WindClock, eye: DVec2, gust_size: f64) -> Self {
        // The fine gusts travel more slowly, so the pattern changes as it goes.
        let [broad, fine] = [1.0, 0.7].map(|pace| turned(eye - wind.travelled * pace) / gust_size);
        let gusts = [wrapped(broad), wrapped(turned(fine) * 2.6)];
        Self {
            gusts,
            force: wind.force.into(),
            vertical: wind.vertical,
            time: wind.time.rem_euclid(TIME_PERIOD) as f32,
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct BendWindow {
    pub(super) corner: [f32; 2],
    pub(super) player: [f32; 2],
    pub(super) first: [i32; 2],
    pub(super) per_metre: f32,
    pub(super) half_extent: f32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SceneUniform {
    clip_from_eye: [f32; 16],
    last_clip_from_eye: [f32; 16],
    shadow_from_eye: [[f32; 16]; 4],
    /// This frame's, then the last one's; likewise `bends`.
    air: [Air; 2],
    pub(super) bends: [[BendWindow; 4]; 2],
    windows: [[f32; 4]; COARSEST_LEVEL as usize + 1],
    pub(super) recovered: [f32; 6],
    pub(super) lying: [f32; 2],
    /// Each a vector, with a number in its spare lane.
    focus_and_per_gust: [f32; 4],
    toward_viewer_and_per_patch: [f32; 4],
    sun_direction_and_translucency: [f32; 4],
    sun_and_sheen: [f32; 4],
    sky_and_dryness: [f32; 4],
    soil_and_toon: [f32; 4],
    dry_color_and_fog_opacity: [f32; 4],
    fog_color_and_exposure: [f32; 4],
    fog: [f32; 4],
    patches: [f32; 2],
    pub(super) pixels: [f32; 2],
    jitter: [f32; 2],
    eye_height_code: i32,
    eye_height_rest: f32,
    pub(super) state_levels: u32,
    pub(super) cover_levels: u32,
    cascades: u32,
    first_cascade: u32,
    shadow_bias: f32,
    occluder_sign: f32,
    pub(super) occluder_pixels: [f32; 2],
}

/// Another view's matrix, for positions relative to this view's eye.
fn seen_from(other: &View, view: &View) -> [f32; 16] {
    (other.clip_from_eye().as_dmat4() * glam::DMat4::from_translation(view.eye() - other.eye()))
        .as_mat4()
        .to_cols_array()
}

fn toward_orthographic_viewer(matrix: Mat4) -> Vec3 {
    if matrix.row(3).xyz() == Vec3::ZERO {
        matrix.row(0).xyz().normalize().cross(matrix.row(1).xyz().normalize())
    } else {
        Vec3::ZERO
    }
}

impl SceneUniform {
    /// Each pair is this frame's, then the last one's. The fields that others own are left at zero.
    pub(super) fn new([view, last]: [&View; 2], winds: [&WindClock; 2], look: &Look, setup: &ViewSetup) -> Self {
        let (eye, gust_size) = (view.eye(), winds[0].gust_size);
        let cascades = setup.shadows.iter().flat_map(|shadows| &shadows.cascades).take(4);
        let mut shadow_from_eye = [[0.0; 16]; 4];
        shadow_from_eye
            .iter_mut()
            .zip(cascades.clone())
            .for_each(|(matrix, cascade)| *matrix = seen_from(cascade, view));
        // A blade's height is a whole number of 2 mm steps, from which the eye's is taken exactly.
        let eye_steps = (eye.y * 500.0).round().clamp(-1e9, 1e9);
        Self {
            clip_from_eye: view.clip_from_eye().to_cols_array(),
            last_clip_from_eye: seen_from(last, view),
            shadow_from_eye,
            air: winds.map(|wind| Air::new(wind, eye.xz(), gust_size)),
            windows: std::array::from_fn(|level| {
                let per_metre = 1.0 / (TEXEL * f64::from(1 << level));
                let [x, z] = wrapped(eye.xz() * per_metre);
                [x, z, per_metre as f32, 0.0]
            }),
            focus_and_per_gust: (view.focus() - eye).extend(1.0 / gust_size).as_vec4().into(),
            toward_viewer_and_per_patch: toward_orthographic_viewer(view.clip_from_eye())
                .extend(1.0 / look.patch_size)
                .into(),
            sun_direction_and_translucency: look.sun_direction.normalize_or(Vec3::Y).extend(look.translucency).into(),
            sun_and_sheen: (look.sun_color.0 * look.sun_intensity).extend(look.sheen).into(),
            sky_and_dryness: (look.sky_color.0 * look.sky_intensity).extend(look.dryness).into(),
            soil_and_toon: look.soil_color.0.extend(look.toon.into()).into(),
            dry_color_and_fog_opacity: look.dry_color.0.extend(setup.fog_opacity).into(),
            fog_color_and_exposure: look.fog_color.0.extend(look.exposure).into(),
            fog: match setup.fog.unwrap_or(Fog::Exponential(look.fog_density)) {
                Fog::Linear(start, end) => [start, 1.0 / (end - start).max(1e-3), 0.0, 0.0],
                Fog::Exponential(density) => [0.0, 0.0, density, 0.0],
                Fog::ExponentialSquared(density) => [0.0, 0.0, 0.0, density * density],
            },
            patches: wrapped(turned(eye.xz()) / f64::from(look.patch_size)),
            jitter: (view.jitter() - last.jitter()).into(),
            eye_height_code: eye_steps as i32 + (1 << 23),
            eye_height_rest: (eye.y - eye_steps / 500.0) as f32,
            cascades: cascades.count() as u32,
            first_cascade: setup.shadows.as_ref().map_or(0, |shadows| shadows.first_layer),
            shadow_bias: setup.shadows.as_ref().map_or(0.0, |shadows| shadows.bias),
            occluder_sign: if setup.occluders.as_ref().is_some_and(|occluders| occluders.reverse_z) {
                1.0
            } else {
                -1.0
            },
            ..Self::zeroed()
        }
    }
}
