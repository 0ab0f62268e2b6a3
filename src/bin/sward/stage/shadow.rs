//! The sun's shadow map. Its near cascade lies over the ground ahead of the camera, and holds grass, figures and
//! terrain. Its far one holds only terrain, and so is drawn again only when it has to move. A world with trees gets
//! one between them, for those and the terrain.

use sward::glam::{DMat3, DVec3, Mat4, Vec3};
use sward::render::{Renderer, Shadows, Target, TargetId};
use sward::{Layer, ShadowCasting, Shape, View, World};

use super::gpu::{DEPTH_FORMAT, Gpu};
use crate::failure::Result;

/// How finely, and how far, shadows and terrain are drawn.
#[derive(Clone, Copy)]
pub struct Detail {
    /// The texels along the map's edge.
    texels: u32,
    /// Half the width of what the near cascade covers, in metres.
    near_radius: f32,
    /// Plants cast to this many times their height, within that. Further off, the canopy's shade does as well.
    casting_heights: f32,
    /// Whether the terrain gets as fine as the camera's lens asks.
    pub(super) terrain_follows_lens: bool,
}

impl Detail {
    pub(super) const USUAL: Self =
        Self { texels: 2048, near_radius: 15.0, casting_heights: 13.0, terrain_follows_lens: true };
    /// With full detail, the lens would ask for the finest terrain as far as the horizon.
    pub const TRUTH: Self =
        Self { texels: 8192, near_radius: 75.0, casting_heights: f32::MAX, terrain_follows_lens: false };
}

/// The near cascade's radius for an orthographic camera, in heights of its picture.
const ORTHOGRAPHIC_RADIUS: f32 = 2.0;
/// Shorter plants cast as far as those of this many metres.
const LEAST_CASTING_HEIGHT: f32 = 0.75;
/// Half the depth of what a cascade covers, along the sun's rays, in radii.
const HALF_DEPTH: f32 = 4.0;
/// How far ahead of the camera the near cascade's middle is, in radii.
const LEAD: f32 = 0.6;
/// Half the width of what the middle cascade covers, in metres.
const MIDDLE_RADIUS: f32 = 170.0;
/// Half the width of what the far cascade covers, and the steps that it moves in, in metres.
const FAR_RADIUS: f32 = 1400.0;
const FAR_STEP: f64 = 64.0;
/// The metres that a surface is moved toward the sun by, to keep it out of its own shadow.
const BIAS: f32 = 0.04;
/// In the cascades whose texels are larger than that, the texels' worth of a face's slope that it is pushed back by.
pub(super) const COARSE_SLOPE_BIAS: f32 = 1.5;

/// The views from the sun in one frame.
#[derive(Clone, Copy)]
pub(super) struct Cascades {
    pub(super) near: View,
    pub(super) middle: Option<View>,
    pub(super) far: View,
}

impl Cascades {
    fn in_order(&self) -> Vec<View> {
        [Some(self.near), self.middle, Some(self.far)].into_iter().flatten().collect()
    }
}

/// A view from the sun of a square around `centre`.
fn cascade(centre: DVec3, radius: f32, toward_sun: Vec3, detail: Detail) -> View {
    let is_overhead = toward_sun.x.abs() + toward_sun.z.abs() < 1e-4;
    let up = if is_overhead { Vec3::Z } else { Vec3::Y };
    let rotation = Mat4::look_to_rh(Vec3::ZERO, -toward_sun.normalize(), up);

    // Snap it to texels, so that shadows do not crawl as the camera moves.
    let sun_from_world = DMat3::from_mat4(rotation.as_dmat4());
    let texel = f64::from(2.0 * radius / detail.texels as f32);
    let snapped = sun_from_world.inverse() * ((sun_from_world * centre / texel).round() * texel);

    // Near and far are swapped, for reversed depth.
    let depth = radius * HALF_DEPTH;
    View::new(snapped, Mat4::orthographic_rh(-radius, radius, -radius, radius, depth, -depth) * rotation)
}

/// The views of the near cascade and of any middle one. They keep the camera's thinning, so the same plants cast as
/// are seen.
pub(super) fn sun_views(camera: &View, world: &World, detail: Detail) -> impl Iterator<Item = View> {
    let near_radius = match camera.is_orthographic() {
        true => (camera.picture_height() * ORTHOGRAPHIC_RADIUS).max(detail.near_radius),
        false => detail.near_radius,
    };
    let view_of = |radius: f32, casting_distance: f32| {
        let ahead = camera.eye() + (camera.forward().with_y(0.0) * radius * LEAD).as_dvec3();
        let centre = if camera.is_orthographic() { camera.focus() } else { ahead };
        let view = cascade(centre, radius, world.look.sun_direction, detail);
        let view = view.with_focus(camera.focus()).casting_shadows(casting_distance);
        if camera.culls() { view } else { view.without_culling() }
    };
    let heights = world.layers.iter().flat_map(|layer| &layer.species).map(|species| species.max_height.mean);
    let casting_distance = match camera.is_orthographic() {
        true => near_radius,
        false => (heights.fold(LEAST_CASTING_HEIGHT, f32::max) * detail.casting_heights).min(near_radius),
    };
    let casts_far = |layer: &Layer| layer.shape == Shape::Mesh && layer.shadows == ShadowCasting::Full;
    let has_middle = !camera.is_orthographic() && world.layers.iter().any(casts_far);
    std::iter::once(view_of(near_radius, casting_distance)).chain(has_middle.then(|| view_of(MIDDLE_RADIUS, 0.0)))
}

/// The far cascade's view. Its focus is its middle.
pub(super) fn far_view(camera: &View, toward_sun: Vec3, detail: Detail) -> View {
    let centre = (camera.focus() / FAR_STEP).round() * FAR_STEP;
    cascade(centre, FAR_RADIUS, toward_sun, detail).with_focus(centre)
}

/// The map's texture.
#[derive(Clone)]
pub(super) struct ShadowMap {
    /// As the renderer reads it: an array of cascades.
    cascades: wgpu::TextureView,
    /// Its layers, to draw into.
    pub(super) near: wgpu::TextureView,
    pub(super) middle: Option<wgpu::TextureView>,
    pub(super) far: wgpu::TextureView,
}

impl ShadowMap {
    pub(super) fn new(gpu: &Gpu, detail: Detail, has_middle: bool) -> Self {
        let texels = detail.texels.min(gpu.device.limits().max_texture_dimension_2d);
        let last = 1 + u32::from(has_middle);
        let size = wgpu::Extent3d { width: texels, height: texels, depth_or_array_layers: last + 1 };
        let cascades = gpu.attachment(size, DEPTH_FORMAT, 1, wgpu::TextureUsages::TEXTURE_BINDING);
        let layer = |base_array_layer| {
            cascades.texture().create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer,
                array_layer_count: Some(1),
                ..Default::default()
            })
        };
        Self { near: layer(0), middle: has_middle.then(|| layer(1)), far: layer(last), cascades }
    }

    /// What the renderer needs to read the map, when its cascades are drawn from these views.
    pub(super) fn shadows(&self, cascades: &Cascades) -> Shadows {
        let mut shadows = Shadows::new(self.cascades.clone(), cascades.in_order());
        shadows.reverse_z = true;
        shadows.bias = BIAS;
        shadows
    }
}

/// The renderer's targets for drawing plants into the near cascade, and into the middle one.
pub(super) fn add_targets(renderer: &mut Renderer) -> Result<[TargetId; 2]> {
    // A tree casts from far up the sun's rays when that is low.
    let near = Target::depth_only(DEPTH_FORMAT).reverse_z().with_depth_clamp();
    let mut middle = near.clone();
    middle.depth.bias.slope_scale = -COARSE_SLOPE_BIAS;
    Ok([renderer.add_target(near)?, renderer.add_target(middle)?])
}
