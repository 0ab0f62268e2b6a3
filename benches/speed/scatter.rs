//! Growing blades on one core.

use std::sync::Arc;

use sward::glam::DVec3;
use sward::source::{Channels, Heightmap, ImageMask, Mesh, Raster, Samples, Sampling};
use sward::{Area, Blade, Kernel, LayerMask, MeshMask, MeshMaskMode, Scatter, World};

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

fn grow(scatter: &Scatter, areas: &[Area], out: &mut Vec<Blade>) -> f64 {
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
