//! The sun's shadow map. Its near cascade lies over the ground ahead of the camera, and holds grass, figures and
//! terrain. Its far one holds only terrain, and so is drawn again only when it has to move.

use sward::View;
use sward::glam::{DMat3, DVec3, Mat4, Vec3};
use sward::render::{Renderer, Shadows, Target, TargetId};

use super::gpu::{DEPTH_FORMAT, Gpu};
use crate::failure::Result;

/// How finely, and how far, shadows and terrain are drawn.
#[derive(Clone, Copy)]
pub struct Detail {
    /// The texels along the map's edge.
    texels: u32,
    /// Half the width of what the near cascade covers, in metres. Grass casts to this distance.
    near_radius: f32,
    /// Whether the terrain gets as fine as the camera's lens asks.
    pub(super) terrain_follows_lens: bool,
}

impl Detail {
    pub(super) const USUAL: Self = Self { texels: 2048, near_radius: 15.0, terrain_follows_lens: true };
    /// With full detail, the lens would ask for the finest terrain as far as the horizon.
    pub const TRUTH: Self = Self { texels: 8192, near_radius: 75.0, terrain_follows_lens: false };
}

/// The near cascade's radius for an orthographic camera, in heights of its picture.
const ORTHOGRAPHIC_RADIUS: f32 = 2.0;
/// Half the depth of what a cascade covers, along the sun's rays, in radii.
const HALF_DEPTH: f32 = 4.0;
/// How far ahead of the camera the near cascade's middle is, in radii.
const LEAD: f32 = 0.6;
/// Half the width of what the far cascade covers, and the steps that it moves in, in metres.
const FAR_RADIUS: f32 = 1400.0;
const FAR_STEP: f64 = 64.0;
/// The metres that a surface is moved toward the sun by, to keep it out of its own shadow.
const BIAS: f32 = 0.04;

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

/// The near cascade's view. It keeps the camera's thinning, so the same blades cast as are seen.
pub(super) fn sun_view(camera: &View, toward_sun: Vec3, detail: Detail) -> View {
    let (centre, radius) = if camera.is_orthographic() {
        (camera.focus(), (camera.picture_height() * ORTHOGRAPHIC_RADIUS).max(detail.near_radius))
    } else {
        (camera.eye() + (camera.forward().with_y(0.0) * detail.near_radius * LEAD).as_dvec3(), detail.near_radius)
    };
    let view = cascade(centre, radius, toward_sun, detail).with_focus(camera.focus()).casting_shadows(radius);
    if camera.culls() { view } else { view.without_culling() }
}

/// The far cascade's view. Its focus is its middle.
pub(super) fn far_view(camera: &View, toward_sun: Vec3, detail: Detail) -> View {
    let centre = (camera.focus() / FAR_STEP).round() * FAR_STEP;
    cascade(centre, FAR_RADIUS, toward_sun, detail).with_focus(centre)
}

/// The map's texture, and the renderer's target for drawing grass into it.
#[derive(Clone)]
pub(super) struct ShadowMap {
    /// The texture as the renderer reads it: an array of cascades.
    cascades: wgpu::TextureView,
    /// Its layers, to draw into.
    pub(super) near: wgpu::TextureView,
    pub(super) far: wgpu::TextureView,
    pub(super) target: TargetId,
}

impl ShadowMap {
    pub(super) fn new(gpu: &Gpu, renderer: &mut Renderer, detail: Detail) -> Result<Self> {
        let texels = detail.texels.min(gpu.device.limits().max_texture_dimension_2d);
        let size = wgpu::Extent3d { width: texels, height: texels, depth_or_array_layers: 2 };
        let cascades = gpu.attachment(size, DEPTH_FORMAT, 1, wgpu::TextureUsages::TEXTURE_BINDING);
        let [near, far] = [0, 1].map(|base_array_layer| {
            cascades.texture().create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer,
                array_layer_count: Some(1),
                ..Default::default()
            })
        });
        let target = renderer.add_target(Target::depth_only(DEPTH_FORMAT).reverse_z())?;
        Ok(Self { cascades, near, far, target })
    }

    /// What the renderer needs to read the map, when its cascades are drawn from these views.
    pub(super) fn shadows(&self, cascades: [View; 2]) -> Shadows {
        let mut shadows = Shadows::new(self.cascades.clone(), cascades.into());
        shadows.reverse_z = true;
        shadows.bias = BIAS;
        shadows
    }
}
