//! The shadow maps that grass casts into.
//!
//! Bevy makes its own views of them only after extraction, too late for culling. So the same ones are worked out here,
//! under the names that Bevy will give them.

use std::f32::consts::FRAC_PI_2;

use bevy::camera::primitives::CUBE_MAP_FACES;
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::light::cascade::Cascades;
use bevy::light::{CascadeShadowConfig, spot_light_world_from_view};
use bevy::prelude::*;
use bevy::render::view::RetainedViewEntity;
use sward::{ShadowCasting, View};

use super::cameras::FieldCamera;
use super::{FieldViews, ViewKind};
use crate::GrassOrigin;

#[derive(QueryData)]
struct Light {
    entity: Entity,
    transform: &'static GlobalTransform,
    visibility: &'static InheritedVisibility,
    layers: Option<&'static RenderLayers>,
}

impl LightItem<'_, '_> {
    fn shines_on(&self, layers: &RenderLayers) -> bool {
        self.visibility.get() && self.layers.unwrap_or_default().intersects(layers)
    }
}

/// A point or a spot light that casts shadows.
struct LocalLight {
    entity: Entity,
    position: Vec3,
    /// Where each of its shadow maps is drawn from.
    faces: Vec<Mat4>,
    /// In radians.
    field_of_view: f32,
    near: f32,
    range: f32,
}

#[derive(SystemParam)]
pub(super) struct ShadowLights<'w, 's> {
    suns: Query<'w, 's, (Light, &'static DirectionalLight, &'static Cascades, &'static CascadeShadowConfig)>,
    points: Query<'w, 's, (Light, &'static PointLight)>,
    spots: Query<'w, 's, (Light, &'static SpotLight)>,
    origin: Res<'w, GrassOrigin>,
}

/// How far from a camera's focus any plant casts; 0 if none does.
fn casting_reach(camera: &FieldCamera, world: &sward::World) -> f32 {
    let near = camera.quality.shadow_distance;
    let reach_of = |layer: &sward::Layer| match layer.shadows {
        ShadowCasting::Near => near.min(layer.max_distance),
        ShadowCasting::Full if near > 0.0 => layer.max_distance,
        _ => 0.0,
    };
    world.layers.iter().map(reach_of).fold(0.0, f32::max)
}

impl ShadowLights<'_, '_> {
    /// Those of a sun in a camera's view, nearest first; none if it casts no shadows.
    pub(super) fn cascades(&self, sun: Entity, camera: Entity) -> impl Iterator<Item = View> {
        let casting = self.suns.get(sun).ok().filter(|(_, light, ..)| light.shadow_maps_enabled);
        let cascades = casting.and_then(|(_, _, cascades, _)| cascades.cascades.get(&camera)).into_iter().flatten();
        cascades.map(|cascade| self.origin.view(cascade.world_from_cascade, cascade.clip_from_cascade.to_cols_array()))
    }

    pub(super) fn add_views(
        &self,
        field: &mut FieldViews,
        cameras: &[FieldCamera],
        world: &sward::World,
        layers: &RenderLayers,
    ) {
        let mut local_lights = self.local_lights(layers);
        // The cameras are the field's first views.
        for (camera_index, camera) in cameras.iter().enumerate() {
            let reach = casting_reach(camera, world);
            if reach > 0.0 {
                self.add_cascades(field, camera, camera_index, reach, layers);
                // Cameras share these maps, so each goes to the first camera that is near it.
                for light in self.take_nearest(&mut local_lights, camera, reach) {
                    self.add_faces(field, camera, &light);
                }
            }
        }
    }

    fn add_cascades(
        &self,
        field: &mut FieldViews,
        camera: &FieldCamera,
        camera_index: usize,
        reach: f32,
        layers: &RenderLayers,
    ) {
        let deepest = camera.view.eye().distance(camera.view.focus()) as f32 + reach;
        for (sun, _, _, config) in
            self.suns.iter().filter(|(sun, ..)| sun.shines_on(layers) && sun.shines_on(&camera.layers))
        {
            // A later cascade holds the near plants too, but is only looked up for what lies beyond them.
            let starts =
                [0.0].into_iter().chain(config.bounds.iter().map(|end| end * (1.0 - config.overlap_proportion)));
            let needed = starts.take_while(|&start| start < deepest).count();
            for (index, cascade) in (0..).zip(self.cascades(sun.entity, camera.entity).take(needed)) {
                let id = RetainedViewEntity::new(sun.entity.into(), Some(camera.entity.into()), index);
                field.push(camera.casting(cascade), id, ViewKind::Cascade { camera: camera_index });
            }
        }
    }

    fn local_lights(&self, layers: &RenderLayers) -> Vec<LocalLight> {
        let mut lights = Vec::new();
        for (light, point) in
            self.points.iter().filter(|(light, point)| point.shadow_maps_enabled && light.shines_on(layers))
        {
            let position = light.transform.translation();
            let faces =
                CUBE_MAP_FACES.map(|face| Transform::from_translation(position).looking_to(face.target, face.up));
            lights.push(LocalLight {
                entity: light.entity,
                position,
                faces: faces.iter().map(Transform::to_matrix).collect(),
                field_of_view: FRAC_PI_2,
                near: point.shadow_map_near_z,
                range: point.range,
            });
        }
        for (light, spot) in
            self.spots.iter().filter(|(light, spot)| spot.shadow_maps_enabled && light.shines_on(layers))
        {
            lights.push(LocalLight {
                entity: light.entity,
                position: light.transform.translation(),
                faces: vec![spot_light_world_from_view(light.transform).into()],
                field_of_view: 2.0 * spot.outer_angle,
                near: spot.shadow_map_near_z,
                range: spot.range,
            });
        }
        lights
    }

    /// Removes those that reach the camera's view and its casting plants, as many as its quality allows.
    fn take_nearest(&self, lights: &mut Vec<LocalLight>, camera: &FieldCamera, reach: f32) -> Vec<LocalLight> {
        let focus = self.origin.to_local(camera.view.focus());
        lights.sort_by(|a, b| a.position.distance(focus).total_cmp(&b.position.distance(focus)));
        let reaching = lights.extract_if(.., |light| {
            light.position.distance(focus) < reach + light.range
                && camera.may_see(self.origin.to_world(light.position), light.range)
        });
        reaching.take(camera.quality.shadow_lights).collect()
    }

    fn add_faces(&self, field: &mut FieldViews, camera: &FieldCamera, light: &LocalLight) {
        use sward::glam::Mat4;
        let endless = Mat4::perspective_infinite_reverse_rh(light.field_of_view, 1.0, light.near);
        let within_range = Mat4::perspective_rh(light.field_of_view, 1.0, light.near, light.range);
        for (index, &face) in (0..).zip(&light.faces) {
            let [drawn, culled] = [endless, within_range].map(|lens| self.origin.view(face, lens.to_cols_array()));
            let id = RetainedViewEntity::new(light.entity.into(), None, index);
            field.push(camera.casting(drawn.culled_as(&culled)), id, ViewKind::LocalShadow);
        }
    }
}
