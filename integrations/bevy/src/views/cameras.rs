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
/// The heights that are looked up to find where it meets the ground.
const GROUND_PROBES: u32 = 8;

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
    pub(super) layers: RenderLayers,
}

impl FieldCamera {
    /// Whether a ball may be between the four sides of its view.
    pub(super) fn may_see(&self, centre: DVec3, radius: f32) -> bool {
        let [x, y, _, w] = [0, 1, 2, 3].map(|row| self.view.clip_from_eye().row(row));
        let centre = (centre - self.view.eye()).as_vec3().extend(1.0);
        [w + x, w - x, w + y, w - y].iter().all(|side| side.dot(centre) >= -radius * side.truncate().length())
    }

    /// A light's view that draws the same plants as this camera does.
    pub(super) fn casting(&self, light: View) -> View {
        at_quality(light, self.quality).with_focus(self.view.focus()).casting_shadows(self.quality.shadow_distance)
    }
}

type MaySeeGrass = Or<(With<Camera3d>, With<GrassCamera>)>;

#[derive(SystemParam)]
pub(crate) struct Cameras<'w, 's> {
    cameras: Query<'w, 's, CameraData, MaySeeGrass>,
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
    pub(super) fn seeing(&self, world: &sward::World, layers: Option<&RenderLayers>) -> Vec<FieldCamera> {
        let sees = |camera: &CameraDataItem| {
            let shares_a_layer = camera.layers.unwrap_or_default().intersects(layers.unwrap_or_default());
            camera.camera.is_active
                && (camera.is_marked || !*self.uses_marks)
                && (shares_a_layer || (camera.is_marked && layers.is_none()))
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
        let view = if is_orthographic { view.with_even_detail() } else { view };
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
            layers: camera.layers.cloned().unwrap_or_default(),
        }
    }
}

fn at_quality(view: View, quality: GrassQuality) -> View {
    view.with_density(quality.density).with_range(quality.range)
}

/// About where a ray meets the ground; or its start, if it runs level or upward.
fn point_looked_at(eye: DVec3, forward: Dir3, world: &sward::World) -> DVec3 {
    let forward = DVec3::from(forward.as_dvec3().to_array());
    if -forward.y < LEAST_DESCENT {
        return eye;
    }
    let at_height = |height: f64| eye + forward * ((height - eye.y) / forward.y).max(0.0);
    let ground_under = |point: DVec3| world.ground.height_at([point.x, point.z].into()).ok().flatten().map(f64::from);

    let heights = world.ground.height_range();
    let mut height = ground_under(eye).unwrap_or(f64::from(heights.start().midpoint(*heights.end())));
    for _ in 0..GROUND_PROBES {
        // Half steps, since whole ones can overshoot back and forth on a slope.
        height = ground_under(at_height(height)).map_or(height, |ground| height.midpoint(ground));
    }
    at_height(height)
}
