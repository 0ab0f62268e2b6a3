//! The sun and the sky: Bevy's atmosphere, or in a browser, a painted dome.

use bevy::anti_alias::taa::TemporalAntiAliasing;
use bevy::light::atmosphere::ScatteringMedium;
use bevy::light::{Atmosphere, AtmosphereEnvironmentMapLight, NotShadowCaster};
use bevy::pbr::AtmosphereSettings;
use bevy::prelude::*;

/// It needs compute shaders, which WebGL2 lacks, and its light needs more storage textures than WebGPU promises.
const HAS_ATMOSPHERE: bool = !cfg!(target_family = "wasm");

/// The way that the sunlight travels.
const SUNLIGHT: Vec3 = Vec3::new(0.42, -0.035, 1.0);
/// The lux of the sun above the air.
const SUN_LUX: f32 = 120_000.0;

/// What the air would leave of the sun, and the light that it would scatter.
const LOW_SUN: Color = Color::linear_rgb(0.36, 0.15, 0.03);
const SKYLIGHT: Color = Color::linear_rgb(1.0, 0.9, 0.8);
const SKYLIGHT_NITS: f32 = 1100.0;
const HORIZON: LinearRgba = LinearRgba::rgb(1.3, 0.72, 0.27);
const ZENITH: LinearRgba = LinearRgba::rgb(0.3, 0.42, 0.6);
/// How quickly the horizon's colour gives way with height.
const GLOW_FALLOFF: f32 = 7.0;
/// It encloses the land.
const DOME_RADIUS: f32 = 4000.0;
const DOME_SECTORS: u32 = 32;
const DOME_STACKS: u32 = 96;

pub fn spawn(mut commands: Commands, assets: Res<AssetServer>, camera: Single<Entity, With<Camera>>) {
    let mut sun = DirectionalLight { illuminance: SUN_LUX, shadow_maps_enabled: true, ..default() };
    if HAS_ATMOSPHERE {
        commands.spawn(Atmosphere::earth(assets.add(ScatteringMedium::earth(256, 256))));
        commands.insert_resource(GlobalAmbientLight::NONE);
        commands.entity(*camera).insert((
            (AtmosphereSettings::default(), AtmosphereEnvironmentMapLight { size: UVec2::splat(32), ..default() }),
            // A browser keeps MSAA, since WebGL2 cannot copy the depth that this needs.
            (TemporalAntiAliasing::default(), Msaa::Off),
        ));
    } else {
        sun.color = LOW_SUN;
        commands.insert_resource(GlobalAmbientLight { color: SKYLIGHT, brightness: SKYLIGHT_NITS, ..default() });
        let paint = StandardMaterial { unlit: true, cull_mode: None, ..default() };
        commands.spawn((Mesh3d(assets.add(dome())), MeshMaterial3d(assets.add(paint)), NotShadowCaster));
    }
    commands.spawn((sun, Transform::default().looking_to(SUNLIGHT, Vec3::Y)));
}

fn dome() -> Mesh {
    let upright = Quat::from_rotation_arc(Vec3::Z, Vec3::Y);
    let mesh = Sphere::new(DOME_RADIUS).mesh().uv(DOME_SECTORS, DOME_STACKS).rotated_by(upright);
    let places = mesh.attribute(Mesh::ATTRIBUTE_POSITION).and_then(|values| values.as_float3()).unwrap_or_default();
    let glow_at = |height: f32| (-GLOW_FALLOFF * height.max(0.0) / DOME_RADIUS).exp();
    let colors: Vec<_> = places.iter().map(|&[_, y, _]| ZENITH.mix(&HORIZON, glow_at(y)).to_vec4()).collect();
    mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors)
}
