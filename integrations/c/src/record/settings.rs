//! What a host tells a recorder: its device, its options, its targets and its views.

use std::ffi::c_char;

use sward::glam::Vec2;
use sward::record::{
    ColorFormat, Device, Fog, HostTexture, Language, Occluders, RendererOptions, Shadows, Target, ViewSetup,
};
use sward::{ClipSpace, Conventions, Result};

use crate::SwardView;
use crate::boundary::{array, choice, invalid};

/// WGSL.
pub const SWARD_LANGUAGE_WGSL: u32 = 0;
/// SPIR-V 1.0, for Vulkan. A bind group is a descriptor set.
pub const SWARD_LANGUAGE_SPIRV: u32 = 1;
/// OpenGL's GLSL: from version 330, or from 430 with compute.
pub const SWARD_LANGUAGE_GLSL: u32 = 2;
/// GLSL ES: from version 300, or from 310 with compute.
pub const SWARD_LANGUAGE_GLSL_ES: u32 = 3;
/// HLSL of shader model 5.0.
pub const SWARD_LANGUAGE_HLSL: u32 = 4;
/// Metal's language, in version 2.1.
pub const SWARD_LANGUAGE_MSL: u32 = 5;

/// What your device can do. Start from `sward_default_device`.
#[repr(C)]
pub struct SwardDevice {
    /// One of the `SWARD_LANGUAGE` numbers.
    pub language: u32,
    /// For either kind of GLSL.
    pub glsl_version: u32,
    /// The most texels along a texture's edge; at least 2,048.
    pub most_texels: u32,
    /// The bind groups that a pipeline can have.
    pub most_bind_groups: u32,
    /// The size of the largest buffer.
    pub most_buffer_bytes: u64,
    /// The most of one that a compute shader can be given as storage.
    pub most_storage_bytes: u64,
    /// Whether it has indirect draws, and compute shaders with 128 lanes, four storage buffers and one storage texture.
    pub has_compute: bool,
    /// Whether one pass can draw into two layers.
    pub has_multiview: bool,
    /// Whether it is a software rasteriser, for which culling has a variant.
    pub is_software: bool,
}

/// The least that Sward draws on: OpenGL ES 3.0, with no compute.
#[unsafe(no_mangle)]
pub extern "C" fn sward_default_device() -> SwardDevice {
    let Device { most_texels, most_bind_groups, most_buffer_bytes, most_storage_bytes, .. } = Device::default();
    SwardDevice {
        language: SWARD_LANGUAGE_GLSL_ES,
        glsl_version: 300,
        most_texels,
        most_bind_groups,
        most_buffer_bytes,
        most_storage_bytes,
        has_compute: false,
        has_multiview: false,
        is_software: false,
    }
}

impl SwardDevice {
    pub(super) fn in_sward(&self, conventions: Conventions) -> Result<(Device, Language)> {
        use Language::{Glsl, GlslEs, Hlsl, Msl, SpirV, Wgsl};
        let version = self.glsl_version.try_into().unwrap_or(u16::MAX);
        let language =
            choice([Wgsl, SpirV, Glsl(version), GlslEs(version), Hlsl, Msl], self.language, "SWARD_LANGUAGE")?;
        if !language.allows(conventions.clip_space) {
            let cure = "give the world its API's with sward_world_set_conventions";
            return Err(invalid(format!(
                "{language} does not go with the clip space {:?}; {cure}",
                conventions.clip_space
            )));
        }
        if self.has_compute && matches!(language, Glsl(..430) | GlslEs(..310)) {
            return Err(invalid(format!("{language} has no compute; clear `has_compute`, or give a later version")));
        }
        let mut device = Device::default();
        device.conventions = conventions;
        device.most_texels = self.most_texels;
        device.most_bind_groups = self.most_bind_groups;
        device.most_buffer_bytes = self.most_buffer_bytes;
        device.most_storage_bytes = self.most_storage_bytes;
        device.has_compute = self.has_compute;
        device.has_multiview = self.has_multiview;
        device.is_software = self.is_software;
        Ok((device, language))
    }
}

/// What a recorder may use. Start from `sward_default_recorder_options`.
#[repr(C)]
pub struct SwardRecorderOptions {
    /// With compute, the most plants that one view draws of one layer.
    pub most_plants: u32,
    /// The width of an interaction map in metres, up to 90.
    pub interaction_extent: f32,
    /// The texels along that width; a power of two.
    pub interaction_texels: u32,
    /// Whether interactors bend the grass. You have to be able to draw into `SWARD_FORMAT_RGBA16_FLOAT`, and blend there.
    pub bending: bool,
    /// For a target of `SWARD_OUTPUT_MOTION`.
    pub motion_vectors: bool,
    /// For a target of `SWARD_OUTPUT_EFFECTS`.
    pub effects: bool,
    /// For a target of `SWARD_OUTPUT_CANOPY`.
    pub canopy: bool,
    /// For a target that `has_functions`.
    pub material_functions: bool,
}

/// Bending, and none of what only some targets need.
#[unsafe(no_mangle)]
pub extern "C" fn sward_default_recorder_options() -> SwardRecorderOptions {
    let options = RendererOptions::default();
    SwardRecorderOptions {
        most_plants: options.most_plants,
        interaction_extent: options.interaction_extent,
        interaction_texels: options.interaction_texels,
        bending: options.bending,
        motion_vectors: options.motion_vectors,
        effects: options.effects,
        canopy: options.canopy,
        material_functions: options.material_functions,
    }
}

impl SwardRecorderOptions {
    pub(super) fn in_sward(&self) -> RendererOptions {
        let mut options = RendererOptions::default();
        options.most_plants = self.most_plants;
        options.interaction_extent = self.interaction_extent;
        options.interaction_texels = self.interaction_texels;
        options.bending = self.bending;
        options.motion_vectors = self.motion_vectors;
        options.effects = self.effects;
        options.canopy = self.canopy;
        options.material_functions = self.material_functions;
        options
    }
}

/// Plants in Sward's own light.
pub const SWARD_OUTPUT_COLOR: u32 = 0;
/// Their depth alone, for a shadow map or a prepass.
pub const SWARD_OUTPUT_DEPTH: u32 = 1;
/// In red and green, how far each pixel has moved since the last frame, in UV units whose V runs down the picture.
pub const SWARD_OUTPUT_MOTION: u32 = 2;
/// Plants in your own `shading`, or in your own materials.
pub const SWARD_OUTPUT_SHADED: u32 = 3;
/// Your own `shading`, run for the vertices of thin blades. Its draws come with a pass of their own.
pub const SWARD_OUTPUT_VERTEX_LIGHTING: u32 = 4;
/// Flames, smoke and clippings. Draw them after all that is opaque, and after the sky.
pub const SWARD_OUTPUT_EFFECTS: u32 = 5;
/// The far field, blended over your terrain. Draw it after all that is opaque. It needs `sward_grass_set_far_field`.
pub const SWARD_OUTPUT_CANOPY: u32 = 6;

/// The pass draws into floats, which get linear light.
pub const SWARD_COLOR_FLOAT: u32 = 0;
/// It draws into a format that encodes sRGB as it is written to.
pub const SWARD_COLOR_SRGB: u32 = 1;
/// It draws into any other, for which the shader encodes sRGB.
pub const SWARD_COLOR_UNORM: u32 = 2;

/// A kind of pass that you draw grass into. Start from `sward_default_target`.
#[repr(C)]
pub struct SwardTarget {
    /// One of the `SWARD_OUTPUT` numbers.
    pub output: u32,
    /// One of the `SWARD_COLOR` numbers.
    pub color: u32,
    /// The samples in a pixel.
    pub samples: u32,
    /// The index of the bind group of a view's scene, and of a layer's plants. Your `shading` has the others.
    pub bind_groups: [u32; 2],
    /// WGSL with a `struct ShadeOutput` and `fn shade(surface: SwardSurface) -> ShadeOutput`, or null. The surface, and
    /// the `sward_` functions that it may call, are in Sward's own axes.
    pub shading: *const c_char,
    /// Whether light is squeezed into 0..1.
    pub tone_map: bool,
    /// Whether depth is written. Clear it after a depth prepass of the same grass.
    pub writes_depth: bool,
    /// Whether the format has an alpha that can be blended.
    pub blends_alpha: bool,
    /// Whether plants beyond a light's near or far plane are flattened onto it.
    pub clamps_depth: bool,
    /// Whether it draws both eyes at once.
    pub is_multiview: bool,
    /// Whether your `shading` has already lit thin blades, in a target of `SWARD_OUTPUT_VERTEX_LIGHTING`.
    pub follows_vertex_lighting: bool,
    /// Whether its shaders are functions for your own materials, rather than whole stages.
    pub has_functions: bool,
    /// Whether those read the bits of integers from textures of 32-bit floats.
    pub has_float_textures: bool,
}

fn plain_target(output: u32, color: u32) -> Result<Target> {
    let format = choice([ColorFormat::Float, ColorFormat::Srgb, ColorFormat::Unorm], color, "SWARD_COLOR")?;
    let all = [
        Target::color(format),
        Target::depth_only(),
        Target::motion(),
        Target::shaded(),
        Target::vertex_lighting(),
        Target::effects(format),
        Target::canopy(format),
    ];
    choice(all, output, "SWARD_OUTPUT")
}

/// The usual target with this `SWARD_OUTPUT` and this `SWARD_COLOR`. A wrong number is refused when it is added.
#[unsafe(no_mangle)]
pub extern "C" fn sward_default_target(output: u32, color: u32) -> SwardTarget {
    let plain = plain_target(output, color).unwrap_or(Target::depth_only());
    SwardTarget {
        output,
        color,
        samples: plain.samples,
        bind_groups: [0, 1],
        shading: std::ptr::null(),
        tone_map: plain.tone_map,
        writes_depth: plain.writes_depth,
        blends_alpha: plain.blends_alpha,
        clamps_depth: false,
        is_multiview: false,
        follows_vertex_lighting: false,
        has_functions: false,
        has_float_textures: false,
    }
}

impl SwardTarget {
    pub(super) fn in_sward(&self) -> Result<Target> {
        let [scene, plants] = self.bind_groups;
        let mut target =
            plain_target(self.output, self.color)?.with_samples(self.samples).with_bind_groups(scene, plants);
        target.tone_map = self.tone_map;
        target.writes_depth = self.writes_depth;
        target.blends_alpha = self.blends_alpha;
        if self.clamps_depth {
            target = target.with_depth_clamp();
        }
        if self.is_multiview {
            target = target.with_multiview();
        }
        if self.follows_vertex_lighting {
            target = target.after_vertex_lighting();
        }
        let needs_shading =
            [SWARD_OUTPUT_SHADED, SWARD_OUTPUT_VERTEX_LIGHTING].contains(&self.output) && !self.has_functions;
        match (needs_shading, self.shading.is_null()) {
            (true, true) => Err(invalid("this target needs `shading`, or `has_functions`")),
            (false, false) => Err(invalid("this target has no use for `shading`; leave it null")),
            _ => Ok(target),
        }
    }
}

/// One of your own textures of depth.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardHostTexture {
    /// Any number by which your back end will know it. Give another when the texture is replaced.
    pub id: u64,
    /// Its width and height.
    pub size: [u32; 2],
    /// The samples in a pixel.
    pub samples: u32,
}

impl From<SwardHostTexture> for HostTexture {
    fn from(texture: SwardHostTexture) -> Self {
        Self::new(texture.id, texture.size).with_samples(texture.samples)
    }
}

/// Your shadow map, for grass to receive.
#[repr(C)]
pub struct SwardShadows {
    /// It is an array, even if it has one layer.
    pub map: SwardHostTexture,
    /// The views that its layers were drawn from, nearest first; up to four are used.
    pub cascades: *const SwardView,
    /// Their number.
    pub cascade_count: usize,
    /// The layer of the first.
    pub first_layer: u32,
    /// How far toward the sun a point is moved before it is tested, in metres; about 0.05.
    pub bias: f32,
    /// Whether nearer the light is greater.
    pub reverse_z: bool,
}

/// Your depth for this frame, so that grass behind your hills and walls is skipped. It needs compute.
#[repr(C)]
pub struct SwardOccluders {
    /// It may be multisampled.
    pub depth: SwardHostTexture,
    /// The first column and row of the view in it.
    pub corner: [u32; 2],
    /// Whether nearer is greater.
    pub reverse_z: bool,
    /// Whether you draw them only after playing the frame. Then use `sward_recorder_record_late_culling`.
    pub is_late: bool,
}

/// The fog of the world's light.
pub const SWARD_FOG_WORLD: u32 = 0;
/// From nothing at the first distance to everything at the second.
pub const SWARD_FOG_LINEAR: u32 = 1;
/// `1 - exp(-density * distance)`.
pub const SWARD_FOG_EXPONENTIAL: u32 = 2;
/// `1 - exp(-(density * distance)^2)`.
pub const SWARD_FOG_EXPONENTIAL_SQUARED: u32 = 3;

/// What you add to one view. Start from `sward_default_view_setup`.
#[repr(C)]
pub struct SwardViewSetup {
    /// The shadows that fall on grass, or null.
    pub shadows: *const SwardShadows,
    /// What hides grass, or null.
    pub occluders: *const SwardOccluders,
    /// The rows of pixels that it is drawn at.
    pub rows: u32,
    /// The samples in one of those, or 0 to go by the targets.
    pub samples: u32,
    /// Multiplies the distances to which plants keep their detail.
    pub detail: f32,
    /// Shifts the picture for temporal anti-aliasing, in your normalised device coordinates. Leave it out of the matrix.
    pub jitter: [f32; 2],
    /// One of the `SWARD_FOG` numbers.
    pub fog: u32,
    /// The two distances of that fog, or else its density.
    pub fog_values: [f32; 2],
    /// The most that fog hides, from 0 to 1.
    pub fog_opacity: f32,
    /// For a light: the index of the only camera that sees its shadows, or -1.
    pub receiver: i32,
    /// Whether this is another camera than the last frame had at its index.
    pub is_cut: bool,
    /// Whether it is drawn into a target of `SWARD_OUTPUT_VERTEX_LIGHTING`.
    pub vertex_lighting: bool,
}

/// The setup that every view begins with.
#[unsafe(no_mangle)]
pub extern "C" fn sward_default_view_setup() -> SwardViewSetup {
    let ViewSetup { rows, detail, fog_opacity, .. } = ViewSetup::default();
    SwardViewSetup {
        shadows: std::ptr::null(),
        occluders: std::ptr::null(),
        rows,
        samples: 0,
        detail,
        jitter: [0.0; 2],
        fog: SWARD_FOG_WORLD,
        fog_values: [0.0; 2],
        fog_opacity,
        receiver: -1,
        is_cut: false,
        vertex_lighting: false,
    }
}

impl SwardViewSetup {
    /// On an error, `setup` is as it was.
    pub(super) unsafe fn copy_to(&self, setup: &mut ViewSetup, conventions: Conventions) -> Result<()> {
        let [first, second] = self.fog_values;
        let fogs = [
            None,
            Some(Fog::Linear(first, second)),
            Some(Fog::Exponential(first)),
            Some(Fog::ExponentialSquared(first)),
        ];
        let fog = choice(fogs, self.fog, "SWARD_FOG")?;
        // SAFETY: by the contract, each is null or valid.
        let (shadows, occluders) = unsafe { (self.shadows.as_ref(), self.occluders.as_ref()) };
        let views =
            shadows.map(|shadows| unsafe { array(shadows.cascades, shadows.cascade_count, "cascades") }).transpose()?;

        let mut cascades = setup.shadows.take().map(|shadows| shadows.cascades).unwrap_or_default();
        cascades.clear();
        cascades.extend(views.unwrap_or_default().iter().map(|view| view.in_sward(conventions)));
        setup.shadows = shadows.map(|given| {
            let mut shadows = Shadows::new(given.map.into(), cascades);
            shadows.first_layer = given.first_layer;
            shadows.bias = given.bias;
            shadows.reverse_z = given.reverse_z;
            shadows
        });
        setup.occluders = occluders.map(|given| {
            let mut occluders = Occluders::new(given.depth.into(), given.reverse_z);
            occluders.corner = given.corner.into();
            occluders.late = given.is_late;
            occluders
        });
        let y_sign = if conventions.clip_space == ClipSpace::Vulkan { -1.0 } else { 1.0 };
        setup.jitter = Vec2::from(self.jitter) * Vec2::new(1.0, y_sign);
        setup.rows = self.rows;
        setup.samples = Some(self.samples).filter(|&samples| samples > 0);
        setup.detail = self.detail;
        setup.fog = fog;
        setup.fog_opacity = self.fog_opacity;
        setup.receiver = self.receiver.try_into().ok();
        setup.is_cut = self.is_cut;
        setup.vertex_lighting = self.vertex_lighting;
        Ok(())
    }
}
