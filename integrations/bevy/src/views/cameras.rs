//! The cameras that see grass.

use bevy::camera::visibility::RenderLayers;
use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use sward::View;
use sward::glam::DVec3;

use crate::{GrassCamera, GrassFocus, GrassOcclusion, GrassOrigin, GrassQuality, GrassSettings, GrassShading};

/// An orthographic camera that looks down less steeply than this sine has no useful point on the ground.
const LEAST_DESCENT: f64 = 0.02;

#[derive(QueryData)]
struct CameraData {
    entity: Entity,
    camera: &'static Camera,
    transform: &'static GlobalTransform,
    layers: Option<&'static RenderLayers>,
    quality: Option<&'static GrassQuality>,
    shading: Option<&'static GrassShading>,
    focus: Option<&'static GrassFocus>,
    is_marked: Has<GrassCamera>,
    occludes: Has<GrassOcclusion>,
}

/// A camera, as it sees one field.
pub(super) struct FieldCamera {
    pub(super) entity: Entity,
    pub(super) view: View,
    pub(super) quality: GrassQuality,
    pub(super) shading: GrassShading,
    pub(super) occludes: bool,
}

impl FieldCamera {
    /// A light's view that draws the same plants as this camera does.
    pub(super) fn casting(&self, light: View) -> View {
        at_quality(light, self.quality).with_focus(self.view.focus()).casting_shadows(self.quality.shadow_distance)
    }
}

#[derive(SystemParam)]
pub(crate) struct Cameras<'w, 's> {
    cameras: Query<'w, 's, CameraData, With<Camera3d>>,
    settings: Res<'w, GrassSettings>,
    origin: Res<'w, GrassOrigin>,
    /// Whether the app has ever used [`GrassCamera`]. It stays set, so that taking the last mark off hides the grass.
    uses_marks: Local<'s, bool>,
}

impl Cameras<'_, '_> {
    pub(crate) fn notice_marks(&mut self) {
        *self.uses_marks |= self.cameras.iter().any(|camera| camera.is_marked);
    }

    /// In an order that lasts from frame to frame.
    pub(super) fn seeing(&self, world: &sward::World, layers: &RenderLayers) -> Vec<FieldCamera> {
        let sees = |camera: &CameraDataItem| {
            camera.camera.is_active
                && (camera.is_marked || !*self.uses_marks)
                && camera.layers.unwrap_or_default().intersects(layers)
        };
        let mut cameras: Vec<_> =
            self.cameras.iter().filter(sees).map(|camera| self.describe(&camera, world)).collect();
        cameras.sort_by_key(|camera| camera.entity);
        cameras
    }

    fn describe(&self, camera: &CameraDataItem, world: &sward::World) -> FieldCamera {
        let projection = camera.camera.clip_from_view();
        let pixels = camera.camera.physical_viewport_size().unwrap_or_default();
        let view = self.origin.view(camera.transform.to_matrix(), projection.to_cols_array());
        let is_orthographic = projection.w_axis.w == 1.0;
        let focus = match camera.focus {
            Some(&GrassFocus(point)) => self.origin.to_world(point),
            None if is_orthographic => point_looked_at(view.eye(), camera.transform.forward(), world),
            None => view.eye(),
        };
        let quality = camera.quality.copied().unwrap_or(self.settings.quality);
        FieldCamera {
            entity: camera.entity,
            view: at_quality(view, quality).with_viewport(pixels.x, pixels.y).with_focus(focus),
            quality,
            shading: camera.shading.copied().unwrap_or(self.settings.shading),
            occludes: camera.occludes,
        }
    }
}

fn at_quality(view: View, quality: GrassQuality) -> View {
    view.with_density(quality.density).with_range(quality.range)
}

/// It does not ask the ground for a height, since that might have to load a tile.
fn point_looked_at(eye: DVec3, forward: Dir3, world: &sward::World) -> DVec3 {
    let heights = world.ground.height_range();
    let mean_height = f64::from(heights.start() + heights.end()) / 2.0;
    let forward = DVec3::from(forward.as_dvec3().to_array());
    if -forward.y < LEAST_DESCENT { eye } else { eye + forward * ((mean_height - eye.y) / forward.y) }
}
