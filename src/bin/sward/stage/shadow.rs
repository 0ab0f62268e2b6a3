//! The sun's shadow map, which has one cascade over the ground ahead of the camera.

use sward::View;
use sward::glam::{DMat3, Mat4, Vec3, Vec4Swizzles};
use sward::render::{Renderer, Shadows, Target, TargetId};

use super::gpu::{DEPTH_FORMAT, Gpu};
use crate::failure::Result;

/// The texels along the map's edge.
const TEXELS: u32 = 2048;
/// Half the width of what it covers, in metres.
const RADIUS: f32 = 15.0;
/// Half the depth of what it covers, along the sun's rays, in metres.
const HALF_DEPTH: f32 = 60.0;
/// How far ahead of the camera its middle is, as a share of the radius.
const LEAD: f32 = 0.6;
/// The metres that a surface is moved toward the sun by, to keep it out of its own shadow.
const BIAS: f32 = 0.04;

/// The view that the map is drawn from. It keeps the camera's thinning, so the same blades cast as are seen.
pub(super) fn sun_view(camera: &View, toward_sun: Vec3) -> View {
    let is_overhead = toward_sun.x.abs() + toward_sun.z.abs() < 1e-4;
    let up = if is_overhead { Vec3::Z } else { Vec3::Y };
    let rotation = Mat4::look_to_rh(Vec3::ZERO, -toward_sun.normalize(), up);

    // The last row of a perspective matrix is the direction that the camera faces.
    let ahead = camera.clip_from_eye().row(3).xyz().with_y(0.0);
    let centre = camera.eye() + (ahead * RADIUS * LEAD).as_dvec3();

    // Snap it to texels, so that shadows do not crawl as the camera moves.
    let sun_from_world = DMat3::from_mat4(rotation.as_dmat4());
    let texel = f64::from(2.0 * RADIUS / TEXELS as f32);
    let snapped = sun_from_world.inverse() * ((sun_from_world * centre / texel).round() * texel);

    // Near and far are swapped, for reversed depth.
    let projection = Mat4::orthographic_rh(-RADIUS, RADIUS, -RADIUS, RADIUS, HALF_DEPTH, -HALF_DEPTH);
    let view = View::new(snapped, projection * rotation).with_focus(camera.focus());
    // The map is small, so all that it holds counts as near.
    let view = view.casting_shadows(f32::INFINITY);
    if camera.culls() { view } else { view.without_culling() }
}

/// The map's texture, and the renderer's target for drawing grass into it.
#[derive(Clone)]
pub(super) struct ShadowMap {
    /// The texture as the renderer reads it: an array of cascades.
    cascades: wgpu::TextureView,
    /// Its first layer, to draw into.
    pub(super) attachment: wgpu::TextureView,
    pub(super) target: TargetId,
}

impl ShadowMap {
    pub(super) fn new(gpu: &Gpu, renderer: &mut Renderer) -> Result<Self> {
        // Two layers, since the GL backend cannot view one as an array.
        let size = wgpu::Extent3d { width: TEXELS, height: TEXELS, depth_or_array_layers: 2 };
        let cascades = gpu.attachment(size, DEPTH_FORMAT, 1, wgpu::TextureUsages::TEXTURE_BINDING);
        let attachment = cascades.texture().create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            array_layer_count: Some(1),
            ..Default::default()
        });
        let target = renderer.add_target(Target::depth_only(DEPTH_FORMAT).reverse_z())?;
        Ok(Self { cascades, attachment, target })
    }

    /// What the renderer needs to read the map, when it is drawn from the view `sun`.
    pub(super) fn shadows(&self, sun: View) -> Shadows {
        let mut shadows = Shadows::new(self.cascades.clone(), vec![sun]);
        shadows.reverse_z = true;
        shadows.bias = BIAS;
        shadows
    }
}
