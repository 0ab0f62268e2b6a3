//! The Rust side of the structs in `shaders/scene/scene.wgsl`, and how they are filled.

use bytemuck::Zeroable;
use glam::{DMat4, DVec2, IVec2, Mat4, UVec2, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::canopy_params::{self, CanopyParams, FieldTexels, MOST_SPACERS};
use super::detail_noise::DetailNoise;
use super::fog::Fog;
use super::gpu::wgsl_struct;
use super::resident::FocusClipmaps;
use super::view_setup::{Shadows, ViewSetup};
use super::wrap;
use crate::snapshot::clipmap::{self, COARSEST_LEVEL};
use crate::snapshot::{PageKey, WindState};
use crate::{Blade, DrawList, Frame, Look, Snapshot, View};

pub(super) const MOST_CASCADES: usize = 4;
/// The cosine and sine of the angle that noises are turned by.
pub(super) const NOISE_TURN: DVec2 = DVec2::new(0.8, 0.6);
/// The fine gusts are this many times smaller than the broad ones.
pub(super) const FINE_GUST_FREQUENCY: f64 = 2.6;
/// They also travel more slowly, so the pattern changes as it goes.
const FINE_GUST_PACE: f64 = 0.7;
/// Gusts come in swells, of this many to a gust's width, which show from much further away.
pub(super) const SWELL_FREQUENCY: f64 = 0.14;
/// Gusts show fully on the leaves once the wind's strength times this reaches 1.
const GUST_VISIBILITY: f32 = 1.8;
pub(crate) const GROUND_STEPS_PER_METRE: f64 = Blade::GROUND_STEPS_PER_METRE as f64;

wgsl_struct! {
    struct Air as Air {
        broad_gusts: Vec2,
        fine_gusts: Vec2,
        swell: Vec2,
        force: Vec2,
        strength: f32,
        gustiness: f32,
        vertical_strength: f32,
        time: f32,
    }
}

wgsl_struct! {
    pub(crate) struct MapWindow as MapWindow {
        pub(crate) corner: Vec2,
        pub(crate) player: Vec2,
        pub(crate) first_texel: IVec2,
        pub(crate) texels_per_metre: f32,
        pub(crate) half_extent: f32,
    }
}

wgsl_struct! {
    struct ClipmapLevel as ClipmapLevel {
        eye: Vec2,
        texels_per_metre: f32,
        _padding: f32,
    }
}

wgsl_struct! {
    pub(crate) struct SceneUniform as Scene {
        clip_from_eye: Mat4,
        last_clip_from_eye: Mat4,
        second_clip_from_eye: Mat4,
        last_second_clip_from_eye: Mat4,
        shadow_from_eye: [Mat4; MOST_CASCADES],
        air: Air,
        last_air: Air,
        maps: [MapWindow; Frame::MOST_PLAYERS],
        last_maps: [MapWindow; Frame::MOST_PLAYERS],
        clipmap: [ClipmapLevel; COARSEST_LEVEL as usize + 1],
        canopy_params: CanopyParams,
        spacers: [FieldTexels; MOST_SPACERS],
        detail_noise: DetailNoise,
        noise_eye: Vec4,
        recovered: Vec4,
        more_recovered: Vec2,
        lying: Vec2,
        focus: Vec3,
        gusts_per_metre: f32,
        toward_viewer: Vec3,
        patches_per_metre: f32,
        apparent_limits: Vec2,
        inverse_zoom: f32,
        spacer_count: i32,
        pixel_size: Vec2,
        verge: f32,
        eye_height: f32,
        sun_direction: Vec3,
        translucency: f32,
        sun: Vec3,
        sheen: f32,
        sky: Vec3,
        dryness: f32,
        soil: Vec3,
        toon: f32,
        dry_color: Vec3,
        fog_opacity: f32,
        fog_color: Vec3,
        exposure: f32,
        fog_start: f32,
        fog_linear_rate: f32,
        fog_density: f32,
        fog_density_squared: f32,
        patches: Vec2,
        jitter: Vec2,
        eye_height_code: i32,
        eye_height_rest: f32,
        state_levels: i32,
        cover_levels: i32,
        cascades: i32,
        first_cascade: i32,
        shadow_bias: f32,
        occluder_sign: f32,
        occluder_pixels: Vec2,
        first_life_window: i32,
        life_levels: i32,
    }
}

/// Where each interaction map lies, for one view.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct MapWindows {
    pub(crate) now: [MapWindow; Frame::MOST_PLAYERS],
    pub(crate) last: [MapWindow; Frame::MOST_PLAYERS],
}

/// All that one view's scene is made from.
pub(crate) struct SceneInputs<'a> {
    pub(crate) snapshot: &'a Snapshot,
    pub(crate) view: &'a View,
    pub(crate) list: &'a DrawList,
    pub(crate) setup: &'a ViewSetup,
    /// The setup's, or else the world's.
    pub(crate) look: &'a Look,
    pub(crate) clipmaps: &'a FocusClipmaps,
    pub(crate) maps: MapWindows,
    /// The second of two eyes, or else the view itself.
    pub(crate) second_eye: &'a View,
    /// As they were in the last frame that was prepared.
    pub(crate) last_second_eye: &'a View,
    pub(crate) last_view: &'a View,
    pub(crate) last_wind: &'a WindState,
    /// The size that the occluder pyramid covers, if there is one.
    pub(crate) occluder_pixels: Option<UVec2>,
    /// Whether the host's shadow map has its bottom in the first row.
    pub(crate) rows_run_up: bool,
}

impl SceneUniform {
    pub(crate) fn new(inputs: &SceneInputs<'_>) -> Self {
        let SceneInputs { snapshot, view, setup, look, .. } = *inputs;
        let mut scene = Self::zeroed();
        scene.set_camera(view, inputs.last_view);
        scene.second_clip_from_eye = clip_of(inputs.second_eye, view);
        scene.last_second_clip_from_eye = clip_of(inputs.last_second_eye, view);
        scene.apparent_limits = inputs.list.lens().limits().into();
        scene.inverse_zoom = inputs.list.lens().zoom().recip();
        scene.pixel_size = setup.pixel_size(view);
        scene.set_canopy_params(inputs);
        scene.detail_noise = DetailNoise::new(&scene.canopy_params);
        scene.set_wind(view, snapshot.wind(), inputs.last_wind);
        scene.set_clipmaps(view, inputs.clipmaps, snapshot);
        scene.set_look(view, look);
        scene.set_fog(setup.fog.unwrap_or(Fog::Exponential(look.fog_density)), setup.fog_opacity);
        // With no cascades, every position is outside the first one.
        scene.shadow_from_eye[0].w_axis = Vec4::W;
        if let Some(shadows) = &setup.shadows {
            scene.set_shadows(view, shadows, inputs.rows_run_up);
        }
        scene.maps = inputs.maps.now;
        scene.last_maps = inputs.maps.last;
        scene.occluder_pixels = inputs.occluder_pixels.unwrap_or_default().as_vec2();
        scene.occluder_sign = setup.occluders.as_ref().map_or(0.0, |occluders| occluders.nearer_sign());
        scene
    }

    fn set_camera(&mut self, view: &View, last: &View) {
        self.clip_from_eye = view.clip_from_eye();
        self.last_clip_from_eye = clip_of(last, view);
        self.jitter = view.jitter() - last.jitter();
        self.focus = (view.focus() - view.eye()).as_vec3();
        self.toward_viewer = toward_viewer(view);
        self.eye_height = view.eye().y as f32;
        let [plain, turned] = [view.eye().xz(), turned(view.eye().xz())].map(wrap::detail_noise);
        self.noise_eye = (plain, turned).into();

        // The clamp keeps the code from overflowing for an eye that is far outside the world.
        let eye_steps = (view.eye().y * GROUND_STEPS_PER_METRE).round().clamp(-1e9, 1e9);
        self.eye_height_code = eye_steps as i32 + Blade::GROUND_ZERO as i32;
        self.eye_height_rest = (view.eye().y - eye_steps / GROUND_STEPS_PER_METRE) as f32;
    }

    fn set_canopy_params(&mut self, inputs: &SceneInputs<'_>) {
        let SceneInputs { snapshot, view, list, setup, .. } = *inputs;
        let Some(layer) = canopy_params::main_layer(snapshot) else {
            self.canopy_params = CanopyParams::bare();
            return;
        };
        self.canopy_params = CanopyParams::new(layer, snapshot, list, setup);
        let (spacers, count) = canopy_params::spacers(layer, snapshot, view);
        self.spacers = spacers;
        self.spacer_count = count as i32;
    }

    fn set_wind(&mut self, view: &View, wind: &WindState, last: &WindState) {
        // The shader has one size of gust for both frames.
        self.gusts_per_metre = (1.0 / wind.gust_size) as f32;
        self.air = Air::new(wind, view.eye().xz(), wind.gust_size);
        self.last_air = Air::new(last, view.eye().xz(), wind.gust_size);
    }

    fn set_clipmaps(&mut self, view: &View, clipmaps: &FocusClipmaps, snapshot: &Snapshot) {
        for (level, grid) in (0..).zip(&mut self.clipmap) {
            let texels_per_metre = 1.0 / PageKey::texel_size(level);
            grid.eye = wrap::window(view.eye().xz() * texels_per_metre);
            grid.texels_per_metre = texels_per_metre as f32;
        }
        self.state_levels = clipmaps.state_levels() as i32;
        self.cover_levels = clipmap::far_field_levels(snapshot.far_field()).end as i32;
        [self.first_life_window, self.life_levels] = clipmaps.life_windows().map(u32::cast_signed);

        let [cut, wet, burn, snow, trample, heat] = clipmaps.state.recovered();
        self.recovered = Vec4::new(cut, wet, burn, snow);
        self.more_recovered = Vec2::new(trample, heat);
        let lying = snapshot.state().lying();
        self.lying = Vec2::new(lying.rain, lying.snow);
    }

    fn set_look(&mut self, view: &View, look: &Look) {
        self.sun_direction = look.sun_direction.normalize_or(Vec3::Y);
        self.sun = look.sun_color.0 * look.sun_intensity;
        self.sky = look.sky_color.0 * look.sky_intensity;
        self.soil = look.soil_color.0;
        self.fog_color = look.fog_color.0;
        self.exposure = look.exposure;
        self.translucency = look.translucency;
        self.sheen = look.sheen;
        self.verge = look.verge;
        self.toon = look.toon.into();
        self.dryness = look.dryness;
        self.dry_color = look.dry_color.0;
        self.patches_per_metre = 1.0 / look.patch_size;
        self.patches = wrap::noise(turned(view.eye().xz()) / f64::from(look.patch_size));
    }

    fn set_fog(&mut self, fog: Fog, opacity: f32) {
        self.fog_opacity = opacity;
        match fog {
            Fog::Linear(start, end) => {
                self.fog_start = start;
                self.fog_linear_rate = 1.0 / (end - start).max(1e-3);
            }
            Fog::Exponential(density) => self.fog_density = density,
            Fog::ExponentialSquared(density) => self.fog_density_squared = density * density,
        }
    }

    fn set_shadows(&mut self, view: &View, shadows: &Shadows, rows_run_up: bool) {
        for (matrix, cascade) in self.shadow_from_eye.iter_mut().zip(&shadows.cascades) {
            *matrix = clip_of(cascade, view);
            if rows_run_up {
                *matrix = Mat4::from_scale(Vec3::new(1.0, -1.0, 1.0)) * *matrix;
            }
        }
        self.cascades = shadows.cascades.len().min(MOST_CASCADES) as i32;
        self.first_cascade = shadows.first_layer as i32;
        self.shadow_bias = shadows.bias;
    }
}

impl Air {
    fn new(wind: &WindState, eye: DVec2, gust_size: f64) -> Self {
        let broad = turned(eye - wind.travelled) / gust_size;
        let fine = turned(eye - wind.travelled * FINE_GUST_PACE) / gust_size;
        Self {
            broad_gusts: wrap::noise(broad),
            fine_gusts: wrap::noise(turned(fine) * FINE_GUST_FREQUENCY),
            swell: wrap::noise(broad * SWELL_FREQUENCY),
            force: wind.force,
            strength: wind.force.length(),
            gustiness: (wind.force.length() * GUST_VISIBILITY).min(1.0),
            vertical_strength: wind.vertical_strength,
            time: wrap::time(wind.time),
        }
    }
}

/// As `turned` in `shaders/scene/math.wgsl`.
fn turned(at: DVec2) -> DVec2 {
    NOISE_TURN.rotate(at)
}

/// As in `Scene`.
pub(crate) fn toward_viewer(view: &View) -> Vec3 {
    if view.is_orthographic() { -view.forward() } else { Vec3::ZERO }
}

/// The matrix into the clip space of `other`, from positions relative to the eye of `view`.
pub(crate) fn clip_of(other: &View, view: &View) -> Mat4 {
    (other.clip_from_eye().as_dmat4() * DMat4::from_translation(view.eye() - other.eye())).as_mat4()
}
