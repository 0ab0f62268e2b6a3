//! The worlds, games and stored bytes that results are pinned for. Other tests borrow them.

use sward::glam::DVec2;
use sward::source::{Channels, Mesh, Sampling};
use sward::state::{Brush, Effect, Weather};
use sward::{Area, Color, ColorMap, Grass, MeshMask, MeshMaskMode, World};

use crate::common::*;

pub const VERSION_1: &[u8] = include_bytes!("../../fixtures/version-1.save");

/// Snow, paint, a cut and a fire, with an anchor.
pub const UPDATE: &[u8] = include_bytes!("../../fixtures/version-1.update");
pub const SESSION: std::ops::Range<usize> = 3..7;

/// A datagram with a true checksum in place of its own.
pub fn sealed(datagram: &[u8]) -> Vec<u8> {
    let bytes = &datagram[..datagram.len() - 4];
    [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat()
}

/// A new replica, and the fixture as if it had been made for that one.
pub fn addressed() -> (Grass, Vec<u8>) {
    let mut replica = grass(World::default(), 0);
    replica.join();
    let mut update = UPDATE.to_vec();
    update[SESSION].copy_from_slice(&replica.receipt().unwrap()[SESSION]);
    (replica, sealed(&update))
}

pub fn mesh_mask(mesh: &Mesh, mode: MeshMaskMode, feather: f32, clearance: f32) -> MeshMask {
    let mut mask = MeshMask::new(mesh, mode);
    mask.feather = feather;
    mask.clearance = clearance;
    mask
}

/// Every kind of rule at once, on hills.
pub fn ruled() -> World {
    let mut world = world(
        "terrain.noise = { amplitude = 6, wavelength = 40 }\n[[layer]]\ndensity = 20\nmax_distance = 60\n\
         altitude = [-2, 2]\naltitude_fade = 1\nmin_slope = 2\nmax_slope = 25\nslope_fade = 3\nspecies = [{}, {}]\n\
         mask = [{ noise.wavelength = 9 }, { hollows.radius = 3, combine = 'add' }]\n\
         path = [{ points = [[-30, -20], [-8, 3], [9, -4], [30, 25]], feather = 1.5 }]",
    );
    let layer = &mut world.layers[0];
    layer.mesh_masks.push(mesh_mask(&slab(Area::new([-9.0, 6.0], [20.0, 4.0]), 0.5), MeshMaskMode::Exclude, 2.0, 1.0));
    layer.mesh_masks.push(mesh_mask(
        &slab(Area::around([0.0, 0.0], 27.0), 0.0),
        MeshMaskMode::Include,
        5.0,
        f32::INFINITY,
    ));
    layer.color_map =
        Some(ColorMap::new(image_mask(2, Channels::Grey, &[0, 255], square(20.0), Sampling::default()).source));
    world
}

/// Something of every kind, and a fire that has just been lit.
pub fn busy(workers: usize) -> Grass {
    let mut grass = grass(
        world("[[layer]]\nmask = { noise = { wavelength = 7, contrast = 3 }, threshold = 0.2, invert = true }"),
        workers,
    );
    let effects = [Effect::Cut, Effect::Wet, Effect::Snow, Effect::Trample, Effect::Paint(Color::hex(0x3366cc))];
    for (index, effect) in (0..).zip(effects) {
        grass.apply(&Brush::circle([f64::from(index) * 5.0 - 10.0, -6.0], 2.0), effect, 0.75).unwrap();
    }
    grass.set_weather(Weather::new(0.1, 0.0)).unwrap();
    (-1..=1).for_each(|x| grass.ignite([f64::from(x) * 4.0, 1.0], 14.0, 1.5).unwrap());
    grass
}

pub fn after(seconds: f64) -> Grass {
    let mut grass = busy(0);
    grass.advance(seconds).unwrap();
    grass
}

pub fn burn(world: World, radius: f32, rate: f32, seconds: f64, prepare: impl FnOnce(&mut Grass)) -> Grass {
    let mut grass = grass(world, 0);
    prepare(&mut grass);
    grass.ignite([0.0, 0.0], radius, rate).unwrap();
    grass.advance(seconds).unwrap();
    grass
}

/// How far the burnt ground reaches in a direction.
pub fn reach(grass: &Grass, degrees: i32) -> f64 {
    let way = DVec2::from_angle(f64::from(degrees).to_radians());
    (0..2000)
        .map(|step| f64::from(step) * 0.05)
        .rfind(|&distance| grass.state().at(way * distance).burn > 0.5)
        .unwrap_or(0.0)
}
