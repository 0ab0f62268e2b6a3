//! Growing blades on one core.

use std::sync::Arc;

use sward::glam::DVec3;
use sward::source::{
    Channels, Curvature, Heightmap, ImageMask, Mesh, NoiseGround, NoiseKind, NoiseLattice, NoiseMask, Raster, Samples,
    Sampling,
};
use sward::{
    Area, Blade, Combine, Frame, Grass, Kernel, LayerMask, MeshMask, MeshMaskMode, Options, PathMask, Scatter, View,
    World,
};

use crate::race::{medians, timed};

/// A 16-bit heightmap and an 8-bit mask that keeps nine blades in ten, over 4 km.
pub fn mapped_world() -> World {
    let area = Area::around([0.0, 0.0], 2048.0);
    let waves = |side: usize| {
        (0..side * side).map(move |index| ((index % side) as f32 * 0.11).sin() * ((index / side) as f32 * 0.07).cos())
    };
    let heights = Raster::new(
        2049,
        2049,
        Channels::Grey,
        Samples::U16(waves(2049).map(|wave| (wave * 9000.0 + 30_000.0) as u16).collect()),
    );
    let cover = Raster::new(
        2048,
        2048,
        Channels::Grey,
        Samples::U8(waves(2048).map(|wave| (wave * 25.0 + 230.0) as u8).collect()),
    );
    let mut world = World::default();
    world.ground = Arc::new(Heightmap::new(heights.unwrap(), area, [-30.0, 30.0]).unwrap());
    world.layers[0].mask =
        Some(LayerMask::new(Arc::new(ImageMask::new(cover.unwrap(), area, Sampling::default()).unwrap())));
    world
}

pub fn grow(scatter: &Scatter, areas: &[Area], out: &mut Vec<Blade>) -> f64 {
    out.clear();
    timed(|| areas.iter().flat_map(|&area| scatter.patches(area)).for_each(|patch| scatter.grow(&patch, out).unwrap()))
}

pub fn kernels() {
    let (world, area) = (mapped_world(), [Area::around([0.0, 0.0], 96.0)]);
    let [scalar, vector] =
        [Kernel::Scalar, Kernel::Vector].map(|kernel| Scatter::new(&world, 0).unwrap().with_kernel(kernel));
    let (mut first, mut second, mut source) = (Vec::new(), Vec::new(), Vec::new());
    grow(&vector, &area, &mut source);
    let mut copy = source.clone();
    let seconds = medians(
        21,
        [&mut || grow(&scalar, &area, &mut first), &mut || grow(&vector, &area, &mut second), &mut || {
            timed(|| std::hint::black_box(&mut copy).copy_from_slice(&source))
        }],
    );
    assert!(first == second);
    let [scalar, vector, memcpy] = seconds.map(|seconds| source.len() as f64 / seconds / 1e6);
    println!(
        "  {} blades with a mask and a heightmap: scalar {scalar:.0}, vector {vector:.0}, memcpy {memcpy:.0} M blades/s",
        source.len()
    );
    println!("  vector / scalar: {:.2}×; vector / memcpy: {:.0}%", vector / scalar, 100.0 * vector / memcpy);
}

pub fn rules() {
    let area = [Area::around([0.0, 0.0], 96.0)];
    let one_mask = mapped_world();
    let image = one_mask.layers[0].mask.clone().unwrap();
    let noise = LayerMask::new(Arc::new(NoiseMask::new(50.0, 3, 1).unwrap()));
    let hollows = LayerMask::new(Arc::new(Curvature::hollows(10.0, 0.5).unwrap()));
    // The band's fade and the winding path's verge both lie in the area.
    let ruled = |third: &LayerMask| {
        let mut world = one_mask.clone();
        let layer = &mut world.layers[0];
        for (mask, combine) in [(&image, Combine::Min), (third, Combine::Max)] {
            layer.add_mask(mask.clone());
            layer.more_masks.last_mut().unwrap().combine = combine;
        }
        layer.altitude = Some([-11.0, 30.0]);
        layer.altitude_fade = [2.0; 2];
        let bends = (-50..=50).map(|step| [f64::from(step) * 20.0, 30.0 * f64::from(step).sin()]);
        layer.paths.push(PathMask::new(bends, 2.0).unwrap());
        layer.paths[0].feather = 2.0;
        world
    };
    let load = |world: &World| {
        let mut world = world.clone();
        world.layers[0].max_distance = 1000.0;
        let mut grass = Grass::with_options(world, Options::with_workers(0)).unwrap();
        let view = View::looking_at(DVec3::Y * 5.0, DVec3::X * 100.0, 60.0, 16.0 / 9.0);
        timed(|| grass.load(&Frame::new(0.0, &[view])).unwrap().resident_blades)
    };
    println!("  three masks, a band and a path, as a share of the speed of one image mask:");
    for (name, third) in
        [("three images", &image), ("two images and noise", &noise), ("two images and hollows", &hollows)]
    {
        let world = ruled(third);
        let [plain, with_rules] = [&one_mask, &world].map(|world| Scatter::new(world, 0).unwrap());
        let (mut first, mut second) = (Vec::new(), Vec::new());
        let [alone, ruled] =
            medians(21, [&mut || grow(&plain, &area, &mut first), &mut || grow(&with_rules, &area, &mut second)]);
        let [alone_load, ruled_load] = medians(9, [&mut || load(&one_mask), &mut || load(&world)]);
        println!(
            "  {name}: {:.2} at full density, where {:.0}% as many grow; {:.2} for a thinned load of 1,000 m",
            alone / ruled,
            100.0 * second.len() as f64 / first.len() as f64,
            alone_load / ruled_load
        );
    }
}

/// A world file's default hills and mask, of this kind or of the built-in one.
fn noise_world(kind: Option<NoiseKind>) -> World {
    let lattice = |kind, wavelength, octaves| NoiseLattice::of_kind(kind, wavelength, octaves, 1).unwrap();
    let (ground, mask) = match kind {
        None => (NoiseGround::new(30.0, 400.0, 5, 1), NoiseMask::new(50.0, 3, 1).unwrap()),
        Some(kind) => {
            (NoiseGround::from_lattice(lattice(kind, 400.0, 5), 30.0), NoiseMask::from_lattice(lattice(kind, 50.0, 3)))
        }
    };
    let mut world = World::default();
    world.ground = Arc::new(ground.unwrap());
    // With no contrast the mask is a half everywhere, so that each kind grows as many blades.
    world.layers[0].mask = Some(LayerMask::new(Arc::new(mask.with_contrast(0.0).unwrap())));
    world.layers[0].max_slope = 90.0;
    world
}

pub fn noises() {
    // Each round has a new world, so that filling the lattice is in the time.
    let area = [Area::around([0.0, 0.0], 96.0)];
    let grow_new = |kind, out: &mut Vec<Blade>| grow(&Scatter::new(&noise_world(kind), 0).unwrap(), &area, out);
    let load_new = |kind| {
        let mut world = noise_world(kind);
        world.layers[0].max_distance = 1000.0;
        let mut grass = Grass::with_options(world, Options::with_workers(0)).unwrap();
        let view = View::looking_at(DVec3::Y * 30.0, DVec3::X * 100.0, 60.0, 16.0 / 9.0);
        timed(|| grass.load(&Frame::new(0.0, &[view])).unwrap().resident_blades)
    };
    println!("  hills and a mask of each kind, as times the built-in noise's time:");
    for kind in [NoiseKind::Perlin, NoiseKind::Worley, NoiseKind::Billow, NoiseKind::RidgedMulti] {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        let [built_in, other] =
            medians(15, [&mut || grow_new(None, &mut first), &mut || grow_new(Some(kind), &mut second)]);
        assert_eq!(first.len(), second.len());
        let [built_in_load, other_load] = medians(9, [&mut || load_new(None), &mut || load_new(Some(kind))]);
        println!(
            "  {kind:?}: {:.2}× at full density, {:.2}× for a thinned load of 1,000 m ({:.0} ms)",
            other / built_in,
            other_load / built_in_load,
            other_load * 1e3
        );
    }
}

pub fn roads() {
    // Fifty winding roads, 6 m wide and 80 m apart, of 2,000 quads each.
    let middle = |road: u32, x: f64| f64::from(road) * 80.0 - 2000.0 + 9.0 * (x / 40.0).sin();
    let edge = |index: u32| {
        let x = f64::from(index / 2 % 2001) * 2.0 - 2000.0;
        DVec3::new(x, 0.0, middle(index / 4002, x) + f64::from(index % 2) * 6.0 - 3.0)
    };
    let quads = (0..50).flat_map(|road| (0..2000).map(move |step| road * 4002 + step * 2));
    let mesh = Mesh::new(
        (0..50 * 4002).map(edge).collect(),
        quads.flat_map(|at| [[at, at + 1, at + 2], [at + 1, at + 3, at + 2]]).collect(),
    )
    .unwrap();
    let mut world = mapped_world();
    let plain = Scatter::new(&world, 0).unwrap();
    let indexing = timed(|| world.layers[0].mesh_masks.push(MeshMask::new(&mesh, MeshMaskMode::Exclude)));
    let (paved, megabytes) = (Scatter::new(&world, 0).unwrap(), world.layers[0].mesh_masks[0].outline.bytes() >> 20);
    println!("  {} triangles, indexed in {indexing:.2} s and {megabytes} MB", mesh.triangles().len());
    for (place, offset) in [("that a road crosses", 0.0), ("between the roads", 40.0)] {
        let cell = |index: i32| {
            Area::new(
                [f64::from(index) * 16.0, ((middle(25, f64::from(index) * 16.0 + 8.0) + offset) / 16.0).floor() * 16.0],
                [16.0; 2],
            )
        };
        let (cells, mut first, mut second): (Vec<_>, _, _) = ((-30..30).map(cell).collect(), Vec::new(), Vec::new());
        let [without, with] =
            medians(31, [&mut || grow(&plain, &cells, &mut first), &mut || grow(&paved, &cells, &mut second)]);
        println!(
            "  in cells {place}: {:.2}× the time, for {:.0}% of the blades",
            with / without,
            100.0 * second.len() as f64 / first.len() as f64
        );
    }
}
