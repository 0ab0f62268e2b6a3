//! The reference field in bevy_grass.

use bevy::prelude::*;
use bevy_grass::prelude::*;

use crate::Setting;

fn style() -> GrassStyle {
    let meadow = GrassStyle::MEADOW;
    GrassStyle { density: 64.0, blade: GrassBlade { height: Vec2::splat(0.6), width: 0.03, ..meadow.blade }, ..meadow }
}

/// Thinned as Sward's world is, from 12 m.
const THINNED: GrassSettings = GrassSettings {
    lod1_start: 0.12,
    lod2_start: 0.3,
    lod2_density: 0.32,
    fade_density: 0.04,
    max_widening: 3.2,
    blade_rows: [4, 2, 1],
    readback_interval: 2,
    ..GrassSettings::HIGH
};

/// Thinned further, to the blades that Sward draws once it has merged them, and as much wider as keeps their cover.
const SAME_COUNT: GrassSettings = GrassSettings {
    lod1_start: 0.074,
    lod2_start: 0.14,
    fade_start: 0.26,
    lod2_density: 0.2,
    fade_density: 0.035,
    mid_range_density: 1.0,
    min_width_px: 3.5,
    blade_rows: [3, 1, 1],
    ..THINNED
};

const UNTHINNED: GrassSettings = GrassSettings {
    lod2_density: 1.0,
    fade_density: 1.0,
    mid_range_density: 1.0,
    min_width_px: 0.0,
    instance_capacity: 2_000_000,
    ..THINNED
};

pub fn add(world: &mut World, setting: &Setting) {
    let thinning = match (setting.has("unthinned"), setting.has("same-count")) {
        (true, _) => UNTHINNED,
        (false, true) => SAME_COUNT,
        (false, false) => THINNED,
    };
    let shadows = if setting.has("shadows") { GrassShadows::Near } else { GrassShadows::Off };
    world.insert_resource(GrassSettings { shadows, ..thinning });
    let style = world.add_asset(style());
    world.spawn(GrassField { size: Vec2::splat(256.0), style, ..default() });
}

pub fn ground_material(world: &mut World, soil: StandardMaterial) -> MeshMaterial3d<FarGrassMaterial> {
    MeshMaterial3d(world.add_asset(FarGrassMaterial { base: soil, extension: FarGrass::new(&style()) }))
}

/// 0 if the app does not have it.
pub fn blades_drawn(world: &World) -> usize {
    world.get_resource::<GrassStats>().map_or(0, |stats| stats.gpu.blades.iter().sum::<u32>() as usize)
}

pub fn calm_wind(world: &mut World) {
    world.insert_resource(GrassWind { strength: 0.0, ..GrassWind::CALM });
}
