//! Worlds, views and measures that many tests use.

use std::collections::BTreeMap;
use std::sync::Arc;

use sward::files::load_world_with;
use sward::glam::{DVec2, DVec3};
use sward::source::{
    Channels, Ground, GroundSamples, ImageMask, Mesh, NoiseGround, Points, Raster, Samples, Sampling, SourceError,
};
use sward::{Area, Blade, Frame, Grass, LayerMask, Options, Placement, Scatter, View, World};

pub const DT: f64 = 1.0 / 60.0;

/// `.ci/arm` builds this file with no features, and without proptest.
#[cfg(feature = "cli")]
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 40, ..Config::default() }
}

/// A world from the text of a file that names no others.
pub fn world(text: &str) -> World {
    let text = text.to_owned();
    load_world_with("test.toml", move |_| Ok(text.clone().into())).unwrap().world
}

pub fn reference() -> World {
    world(include_str!("../../world/reference.toml"))
}

pub fn still(mut world: World) -> World {
    world.wind.strength = 0.0;
    world
}

/// Hills, a mask, clumps and three species: every stage of the kernel.
pub fn varied() -> World {
    let mut world = world(
        "[[layer]]\nclump = 0.6\nmax_distance = 60\nmax_slope = 25\nmask = { noise = { wavelength = 9 } }\n\
         species = [{ offset = { mean = 0.1, spread = 0.3 } }, { probability = 0.5 }, { max_height = 1.5, max_bend = 70, head = { size = 0.2 } }]",
    );
    world.ground = Arc::new(NoiseGround::new(12.0, 60.0, 4, 1).unwrap());
    world
}

pub fn grass(world: World, workers: usize) -> Grass {
    Grass::with_options(world, Options::with_workers(workers)).unwrap()
}

/// From eye height along +X, 10° down.
pub fn standing(x: f64, z: f64) -> View {
    facing(DVec3::new(x, 1.7, z), 0.0)
}

pub fn facing(eye: DVec3, degrees: f64) -> View {
    let level = DVec2::from_angle(degrees.to_radians());
    View::looking_at(eye, eye + DVec3::new(level.x, -10f64.to_radians().tan(), level.y) * 100.0, 60.0, 16.0 / 9.0)
}

pub fn load(grass: &mut Grass, view: View) {
    grass.load(&Frame::new(0.0, &[view])).unwrap();
}

pub fn loaded(world: World, view: View) -> Grass {
    let mut grass = grass(world, 1);
    load(&mut grass, view);
    grass
}

/// Updates until nothing is pending.
pub fn settle(grass: &mut Grass, view: View) {
    for _ in 0..5000 {
        if grass.update(&Frame::new(DT, &[view])).pending == 0 {
            return;
        }
        grass.wait_for_workers();
    }
    panic!("still pending: {:?}", grass.stats());
}

pub fn plants(world: &World, area: Area) -> Vec<Placement> {
    Scatter::new(world, 0).unwrap().placements(area).map(Result::unwrap).collect()
}

pub fn square(size: f64) -> Area {
    Area::new([0.0, 0.0], [size, size])
}

/// What the first view would draw, in order.
pub fn drawn(grass: &Grass) -> Vec<Blade> {
    grass.draw_lists()[0]
        .draws()
        .iter()
        .flat_map(|draw| &grass.chunk(draw.chunk).unwrap().blades()[..draw.count as usize])
        .copied()
        .collect()
}

/// The resident plants by their exact root.
pub fn resident(grass: &Grass) -> BTreeMap<[u64; 3], Placement> {
    grass.chunks().flat_map(|chunk| chunk.placements()).map(|plant| (root_of(&plant), plant)).collect()
}

pub fn root_of(plant: &Placement) -> [u64; 3] {
    plant.position.to_array().map(f64::to_bits)
}

#[track_caller]
pub fn assert_near(measured: f64, expected: f64, share: f64) {
    assert!((measured - expected).abs() <= expected.abs() * share, "{measured} is not within {share} of {expected}");
}

pub fn image_mask(columns: usize, channels: Channels, pixels: &[u8], area: Area, sampling: Sampling) -> LayerMask {
    let raster =
        Raster::new(columns, pixels.len() / columns / channels.count(), channels, Samples::U8(pixels.into())).unwrap();
    LayerMask::new(Arc::new(ImageMask::new(raster, area, sampling).unwrap()))
}

pub fn slab(area: Area, y: f64) -> Mesh {
    let corners =
        [(area.min.x, area.min.y), (area.max.x, area.min.y), (area.max.x, area.max.y), (area.min.x, area.max.y)];
    Mesh::new(corners.map(|(x, z)| DVec3::new(x, y, z)).into(), vec![[0, 1, 2], [0, 2, 3]]).unwrap()
}

/// A host's terrain: level at whatever height the function gives for each point.
pub struct HostGround<F>(pub F);

impl<F: Fn(DVec2) -> Result<f32, SourceError> + Send + Sync> Ground for HostGround<F> {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        points
            .iter()
            .enumerate()
            .try_for_each(|(index, point)| self.0(point).map(|height| out.set(index, height, [0.0; 2])))
    }
}

pub fn on_host_ground(height: impl Fn(DVec2) -> Result<f32, SourceError> + Send + Sync + 'static) -> World {
    let mut world = reference();
    world.ground = Arc::new(HostGround(height));
    world
}
