//! Bevy's sun, ambient light, exposure and fog, as Sward takes them.
//!
//! Sward's own shading needs all of them. Bevy's needs only the sun's direction, for the light that passes through leaves.

use bevy::camera::Exposure;
use bevy::camera::visibility::RenderLayers;
use bevy::ecs::system::SystemParam;
use bevy::light::Atmosphere;
use bevy::light::atmosphere::ScatteringMedium;
use bevy::pbr::AtmosphereSettings;
use bevy::prelude::*;
use sward::Look;

use crate::atmosphere::transmittance;
use crate::space::color_of;
use crate::version::sward_render::Fog;

type Sun = (Entity, &'static DirectionalLight, &'static GlobalTransform, &'static InheritedVisibility, Layers);
type Layers = Option<&'static RenderLayers>;
type Lens = (Option<&'static Exposure>, Option<&'static AmbientLight>, Option<&'static DistanceFog>, Layers);

/// The light in one camera's view.
#[derive(Clone, Debug)]
pub(crate) struct CameraLight {
    pub(crate) look: Look,
    pub(crate) fog: Option<Fog>,
    pub(crate) fog_opacity: f32,
    /// The brightest directional light.
    pub(crate) sun: Option<Entity>,
}

#[derive(SystemParam)]
pub(crate) struct Lighting<'w, 's> {
    suns: Query<'w, 's, Sun>,
    lenses: Query<'w, 's, Lens>,
    ambient: Option<Res<'w, GlobalAmbientLight>>,
    in_air: Query<'w, 's, &'static GlobalTransform, With<AtmosphereSettings>>,
    planets: Query<'w, 's, (&'static Atmosphere, &'static GlobalTransform)>,
    media: Option<Res<'w, Assets<ScatteringMedium>>>,
}

impl Lighting<'_, '_> {
    /// It keeps what `look` says of the grass itself.
    pub(crate) fn of(&self, camera: Entity, mut look: Look) -> CameraLight {
        let (exposure, own_ambient, fog, layers) = self.lenses.get(camera).unwrap_or_default();
        look.exposure = exposure.copied().unwrap_or_default().exposure();

        let own_sky = own_ambient.map(|ambient| (ambient.color, ambient.brightness));
        let global_sky = self.ambient.as_ref().map(|ambient| (ambient.color, ambient.brightness));
        let (sky_color, sky_intensity) = own_sky.or(global_sky).unwrap_or_default();
        look.sky_color = color_of(sky_color);
        look.sky_intensity = sky_intensity;

        look.fog_density = 0.0;
        look.fog_color = fog.map_or(look.fog_color, |fog| color_of(fog.color));
        let sun = self.take_brightest_sun(camera, layers.unwrap_or_default(), &mut look);
        CameraLight { look, fog: fog.map(falloff_of), fog_opacity: fog.map_or(0.0, |fog| fog.color.alpha()), sun }
    }

    fn take_brightest_sun(&self, camera: Entity, seen_layers: &RenderLayers, look: &mut Look) -> Option<Entity> {
        // With none, it is night.
        look.sun_direction = sward::glam::Vec3::NEG_Y;
        look.sun_intensity = 0.0;
        let mut brightest = None;
        let mut most_lux = 0.0;
        for (entity, light, transform, visibility, layers) in &self.suns {
            let color =
                light.color.to_linear().to_vec3() * self.dimming(camera, *transform.back()).unwrap_or(Vec3::ONE);
            let lux = light.illuminance * color.max_element();
            if lux > most_lux && visibility.get() && layers.unwrap_or_default().intersects(seen_layers) {
                brightest = Some(entity);
                most_lux = lux;
                look.sun_direction = transform.back().to_array().into();
                look.sun_color = sward::Color(color.to_array().into());
                look.sun_intensity = light.illuminance / std::f32::consts::PI;
            }
        }
        brightest
    }

    /// `None` if the camera is under no atmosphere.
    fn dimming(&self, camera: Entity, toward_sun: Vec3) -> Option<Vec3> {
        let eye = self.in_air.get(camera).ok()?.translation();
        let distance = |planet: &GlobalTransform| planet.translation().distance(eye);
        let (atmosphere, planet) = self.planets.iter().min_by(|(_, a), (_, b)| distance(a).total_cmp(&distance(b)))?;
        let medium = self.media.as_ref()?.get(&atmosphere.medium)?;
        let planet_from_local = planet.to_matrix().as_dmat4().inverse();
        let place = planet_from_local.transform_point3(eye.as_dvec3());
        let sun = planet_from_local.transform_vector3(toward_sun.as_dvec3()).normalize();
        Some(transmittance(atmosphere, medium, place, sun).as_vec3())
    }
}

fn falloff_of(fog: &DistanceFog) -> Fog {
    match fog.falloff {
        FogFalloff::Linear { start, end } => Fog::Linear(start, end),
        FogFalloff::Exponential { density } => Fog::Exponential(density),
        FogFalloff::ExponentialSquared { density } => Fog::ExponentialSquared(density),
        FogFalloff::Atmospheric { extinction, .. } => Fog::Exponential(extinction.element_sum() / 3.0),
    }
}
