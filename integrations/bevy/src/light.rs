//! Bevy's sun, ambient light, exposure, fog and shadows, as Sward takes them.

use bevy::camera::Exposure;
use bevy::ecs::system::SystemParam;
use bevy::light::cascade::Cascades;
use bevy::math::DVec3;
use bevy::pbr::{LightEntity, ViewLightEntities, ViewShadowBindings};
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::sync_world::RenderEntity;
use sward::render::{Fog, Shadows, ViewSetup};
use sward::{Look, View};

type Sun = (
    &'static DirectionalLight,
    &'static GlobalTransform,
    &'static InheritedVisibility,
    &'static Cascades,
    RenderEntity,
);
type Lens = (RenderEntity, Option<&'static Exposure>, Option<&'static AmbientLight>, Option<&'static DistanceFog>);

#[derive(SystemParam)]
pub(crate) struct Lighting<'w, 's> {
    suns: Extract<'w, 's, Query<'static, 'static, Sun>>,
    cameras: Extract<'w, 's, Query<'static, 'static, Lens>>,
    ambient: Extract<'w, 's, Res<'static, GlobalAmbientLight>>,
    /// From the last frame, since this one's are not made yet. Bevy keeps the texture while its size holds.
    shadow_maps: Query<'w, 's, (&'static ViewShadowBindings, &'static ViewLightEntities)>,
    shadow_views: Query<'w, 's, &'static LightEntity>,
}

fn linear(color: Color) -> sward::Color {
    sward::Color(color.to_linear().to_vec3())
}

impl Lighting<'_, '_> {
    /// Lights a camera's view, keeping what `look` says of the grass itself. Gives its render entity.
    pub(crate) fn set_up(&self, camera: Entity, mut look: Look, setup: &mut ViewSetup) -> Option<Entity> {
        let (view, exposure, ambient, fog) = self.cameras.get(camera).ok()?;
        let (color, brightness) =
            ambient.map_or((self.ambient.color, self.ambient.brightness), |own| (own.color, own.brightness));
        look.sky_color = linear(color);
        look.sky_intensity = brightness;
        look.exposure = exposure.copied().unwrap_or_default().exposure();
        look.sun_intensity = 0.0;
        look.fog_density = 0.0;
        setup.shadows = None;

        let brightest =
            self.suns.iter().filter(|sun| sun.2.get()).max_by(|a, b| a.0.illuminance.total_cmp(&b.0.illuminance));
        if let Some((light, transform, _, cascades, sun)) = brightest {
            (look.sun_direction, look.sun_color) = (*transform.back(), linear(light.color));
            look.sun_intensity = light.illuminance / std::f32::consts::PI;
            setup.shadows = cascades.cascades.get(&camera).filter(|_| light.shadow_maps_enabled).and_then(|cascades| {
                let views = cascades.iter().map(|cascade| {
                    View::from_matrices(DVec3::ZERO, cascade.world_from_cascade.inverse(), cascade.clip_from_cascade)
                });
                self.shadows(view, sun, views.collect())
            });
        }

        setup.fog = fog.map(|fog| match fog.falloff {
            FogFalloff::Linear { start, end } => Fog::Linear(start, end),
            FogFalloff::Exponential { density } => Fog::Exponential(density),
            FogFalloff::ExponentialSquared { density } => Fog::ExponentialSquared(density),
            FogFalloff::Atmospheric { extinction, .. } => Fog::Exponential(extinction.element_sum() / 3.0),
        });
        (look.fog_color, setup.fog_opacity) =
            fog.map_or((look.fog_color, 0.0), |fog| (linear(fog.color), fog.color.alpha()));
        setup.look = Some(look);
        Some(view)
    }

    fn shadows(&self, view: Entity, sun: Entity, cascades: Vec<View>) -> Option<Shadows> {
        let (maps, lights) = self.shadow_maps.get(view).ok()?;
        // Each cascade of each sun has a layer, in this order.
        let mut layers = self.shadow_views.iter_many(&lights.lights).filter_map(|light| match light {
            LightEntity::Directional { light_entity, .. } => Some(*light_entity),
            _ => None,
        });
        let mut shadows =
            Shadows::new(sward::wgpu::TextureView::clone(&maps.directional_light_depth_texture_view), cascades);
        (shadows.first_layer, shadows.reverse_z) = (layers.position(|light| light == sun)? as u32, true);
        Some(shadows)
    }
}
