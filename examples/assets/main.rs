//! Draws the images and meshes of the sample worlds.
//!
//! With a folder as its argument it writes a tiled world of 16 × 16 km there instead.

mod level;

use std::error::Error;
use std::fmt::Write;
use std::path::Path;

use image::{ImageBuffer, Luma, Rgb, Rgba};
use sward::glam::{Vec2, Vec3};
use sward::source::{Ground, GroundSamples, NoiseGround, Points};

type Outcome = Result<(), Box<dyn Error>>;

fn main() -> Outcome {
    match std::env::args_os().nth(1) {
        Some(folder) => large_world(Path::new(&folder)),
        None => {
            let world = Path::new(env!("CARGO_MANIFEST_DIR")).join("world");
            starter(&world.join("starter"))?;
            forest_edge(&world.join("forest-edge"))?;
            valley(&world.join("valley"))?;
            level::draw(&world.join("level"))?;
            Ok(ImageBuffer::from_fn(2 * CELL, 2 * CELL, atlas_pixel).save(world.join("stylised/tufts.png"))?)
        }
    }
}

fn starter(folder: &Path) -> Outcome {
    let mask = ImageBuffer::from_fn(256, 256, |x, y| {
        let at = (Vec2::new(x as f32, y as f32) + 0.5) / 128.0 - 1.0;
        let field = ((0.9 + 0.06 * (at.to_angle() * 5.0).sin() - at.length()) * 9.0).clamp(0.0, 1.0);
        let flowers = ((at.x * 11.0).sin() * (at.y * 9.0 + 1.0).sin() * 2.0 - 0.8).clamp(0.0, 1.0);
        Rgb([field, field * flowers, 0.0].map(|level| (level * 255.0) as u8))
    });
    mask.save(folder.join("mask.png"))?;
    let mut road = String::new();
    for step in 0..=40 {
        let z = f64::from(step) * 2.0 - 40.0;
        let x = 11.0 + 5.0 * (z / 11.0).sin();
        writeln!(road, "v {:.3} 0 {z}\nv {:.3} 0 {z}", x - 1.5, x + 1.5)?;
    }
    (0..40)
        .try_for_each(|step| writeln!(road, "f {} {} {} {}", 2 * step + 1, 2 * step + 3, 2 * step + 4, 2 * step + 2))?;
    Ok(std::fs::write(folder.join("road.obj"), road)?)
}

/// The forest edge is a square of this many metres around the origin.
const FOREST_SIZE: u32 = 768;
const FOREST_HEIGHTS: [f32; 2] = [-4.0, 96.0];
const POND: Vec2 = Vec2::new(15.0, 4.0);
const POND_RADII: Vec2 = Vec2::new(9.0, 12.0);

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// A bowl of hills around a pond at height 0. The mask has the meadow in red, the woods in green and the reeds in blue.
fn forest_edge(folder: &Path) -> Outcome {
    let hills = NoiseGround::new(1.0, 170.0, 3, 1)?;
    let woods = NoiseGround::new(1.0, 110.0, 3, 2)?;
    let ragged = NoiseGround::new(1.0, 13.0, 2, 3)?;
    let noise_at = |noise: &NoiseGround, place: Vec2| noise.height_at(place.as_dvec2()).ok().flatten().unwrap_or(0.0);
    // It is 1 on the shore.
    let from_pond = |place: Vec2| ((place - POND) / POND_RADII).length() + 0.3 * noise_at(&ragged, place);
    let height_at = |place: Vec2| {
        let rise = smoothstep(25.0, 400.0, place.distance(POND));
        let land = 0.7 + rise * (42.0 + 45.0 * noise_at(&hills, place)) + 0.3 * noise_at(&ragged, place);
        land - 1.4 * (1.0 - smoothstep(0.4, 1.6, from_pond(place)))
    };
    let corner = Vec2::splat(FOREST_SIZE as f32 / -2.0);

    let [lowest, highest] = FOREST_HEIGHTS;
    let heights = ImageBuffer::from_fn(FOREST_SIZE / 2 + 1, FOREST_SIZE / 2 + 1, |x, y| {
        let height = height_at(corner + Vec2::new(x as f32, y as f32) * 2.0);
        Luma([((height - lowest) / (highest - lowest) * f32::from(u16::MAX)) as u16])
    });
    let cover = ImageBuffer::from_fn(FOREST_SIZE, FOREST_SIZE, |x, y| {
        let place = corner + Vec2::new(x as f32, y as f32) + 0.5;
        let height = height_at(place);
        // The wood runs along the pond's far side and round to its left. Further off, it has clearings.
        let near_wood = ((place.x - 33.0).max(-place.y - 12.0 + place.x.min(0.0) * 0.5) / 40.0).clamp(-0.5, 0.5);
        let far_wood = noise_at(&woods, place) * 1.6 + 0.12;
        let depth = near_wood + (far_wood - near_wood) * smoothstep(70.0, 130.0, place.distance(POND));
        let wood = smoothstep(-0.2, 0.2, depth + 0.15 * noise_at(&ragged, place));
        let land = smoothstep(-0.03, 0.15, height);
        let beds = smoothstep(-0.1, 0.1, noise_at(&ragged, place * 1.3 + 50.0) + (place.x - POND.x + 6.0) * 0.06);
        let reeds = smoothstep(-0.5, -0.3, height) * (1.0 - smoothstep(0.25, 0.5, height)) * beds;
        let meadow = land * (1.0 - 0.8 * smoothstep(0.45, 0.9, wood));
        // Few levels keep the file small.
        Rgb([meadow, wood * land, reeds].map(|share| (share * 15.0).round() as u8 * 17))
    });
    std::fs::create_dir_all(folder)?;
    heights.save(folder.join("heights.png"))?;
    Ok(cover.save(folder.join("cover.png"))?)
}

/// The valley is a square of this many metres around the origin, with so many steps along it.
const VALLEY_SIZE: f32 = 1920.0;
const VALLEY_STEPS: u32 = 512;
const VALLEY_HEIGHTS: [f32; 2] = [-10.0, 490.0];
const LAKE: Vec2 = Vec2::new(130.0, 48.0);
const LAKE_RADII: Vec2 = Vec2::new(125.0, 48.0);

/// A glacier's trough along X, closed at both ends, with a lake at height 0.
fn valley(folder: &Path) -> Outcome {
    let spurs = NoiseGround::new(1.0, 420.0, 2, 11)?;
    let knolls = NoiseGround::new(1.0, 60.0, 3, 12)?;
    let crests: Vec<_> = [330.0, 150.0, 64.0, 27.0]
        .iter()
        .map(|&size| NoiseGround::new(1.0, size, 1, size as u64))
        .collect::<Result<_, _>>()?;
    let noise_at = |noise: &NoiseGround, place: Vec2| noise.height_at(place.as_dvec2()).ok().flatten().unwrap_or(0.0);
    let height_at = |place: Vec2| {
        let from_floor =
            ((place - Vec2::new(-60.0, 20.0)) * Vec2::new(0.72, 1.0)).length() + 130.0 * noise_at(&spurs, place);
        let wall = smoothstep(90.0, 780.0, from_floor);
        // Folded noise makes sharp crests, with gullies between them.
        let folds = crests
            .iter()
            .zip([95.0, 42.0, 15.0, 4.5])
            .map(|(noise, rise)| rise * (0.5 - 2.2 * noise_at(noise, place).abs()));
        let mountains = 330.0 * wall + folds.sum::<f32>() * wall.powf(0.9);
        let floor = 3.0 + 0.02 * (-place.x).max(0.0) + 2.6 * noise_at(&knolls, place);
        let from_lake = ((place - LAKE) / LAKE_RADII).length() + 0.35 * noise_at(&knolls, place * 0.7 + 300.0);
        let land = smoothstep(0.55, 1.6, from_lake);
        (floor + mountains) * land - 2.2 * (1.0 - land)
    };

    let [lowest, highest] = VALLEY_HEIGHTS;
    let heights = ImageBuffer::from_fn(VALLEY_STEPS + 1, VALLEY_STEPS + 1, |x, y| {
        let height = height_at((Vec2::new(x as f32, y as f32) / VALLEY_STEPS as f32 - 0.5) * VALLEY_SIZE);
        Luma([((height - lowest) / (highest - lowest) * f32::from(u16::MAX)) as u16])
    });
    std::fs::create_dir_all(folder)?;
    Ok(heights.save(folder.join("heights.png"))?)
}

/// The pixels along an edge of one picture in the atlas.
const CELL: u32 = 256;

/// Two columns, tufts and blossoms, of two variants each. Later leaves and petals cover earlier ones.
fn atlas_pixel(x: u32, y: u32) -> Rgba<u8> {
    let (blossoms, variant) = (x >= CELL, y / CELL);
    let at = Vec2::new((x % CELL) as f32, (CELL - 1 - y % CELL) as f32) / CELL as f32;
    let (mut color, mut alpha) = (Vec3::ZERO, 0f32);
    let mut paint = |depth_inside: f32, paint: Vec3| {
        let cover = (depth_inside * CELL as f32 + 0.5).clamp(0.0, 1.0);
        alpha += cover * (1.0 - alpha);
        color = color.lerp(paint, cover / alpha.max(1e-6));
    };
    let random = |leaf: u32, salt: f32| (((leaf + 17 * variant + 1) as f32 * salt).sin() * 437.58).rem_euclid(1.0);
    let fan_of = |leaf: u32| (leaf * 5 % 13) as f32 / 6.0 - 1.0;
    let spine = |leaf: u32, along: f32| {
        0.5 + fan_of(leaf) * (0.2 + 0.24 * along * along) + (random(leaf, 3.1) - 0.5) * 0.07 * along
    };
    let height_of = |leaf: u32| 0.96 - 0.3 * fan_of(leaf).powi(2) - 0.3 * random(leaf, 1.3);
    for leaf in 0..13 {
        let along = at.y / (height_of(leaf) * if blossoms { 0.72 } else { 1.0 });
        let green = Vec3::new(74.0, 140.0, 52.0).lerp(Vec3::new(158.0, 205.0, 78.0), at.y.powf(0.8) * 1.15)
            * (0.93 + 0.1 * random(leaf, 7.7));
        paint(0.034 * (1.0 - along.powi(3)) - (at.x - spine(leaf, along)).abs(), green);
    }
    for stalk in [1, 4, 7].into_iter().filter(|_| blossoms) {
        let head = Vec2::new(spine(stalk, 1.0), 0.9 - 0.2 * random(stalk, 5.9));
        paint((0.006 - (at.x - spine(stalk, at.y / head.y)).abs()).min(head.y - at.y), Vec3::new(110.0, 170.0, 64.0));
        let petals = [Vec3::new(255.0, 250.0, 240.0), Vec3::new(255.0, 150.0, 190.0)][variant as usize];
        paint(0.045 + 0.03 * ((at - head).to_angle() * 2.5).sin().abs() - at.distance(head), petals);
        paint(0.02 - at.distance(head), Vec3::new(255.0, 205.0, 50.0));
    }
    Rgba(color.extend(alpha * 255.0).to_array().map(|level| level as u8))
}

const LARGE_WORLD: &str = r#"format = 1
stream = { memory_mb = 48 }
terrain = { heightmap = "h_{x}_{z}.png", size = [1024, 1024], height_range = [-200, 200] }

[[layer]]
max_distance = 500
fade = 200
max_slope = 35
mask = { image = "m_{x}_{z}.png" }
"#;

/// 256 heightmap tiles and 256 mask tiles: 200 MB in memory, for a budget of 48.
fn large_world(folder: &Path) -> Outcome {
    let (hills, patches) = (NoiseGround::new(130.0, 1500.0, 6, 1)?, NoiseGround::new(1.0, 160.0, 2, 2)?);
    std::fs::create_dir_all(folder)?;
    for (x, z) in (0..256).map(|tile| (tile % 16, tile / 16)) {
        let heights =
            grid(&hills, [x, z], 513, 0.0)?.into_iter().map(|height| ((height / 400.0 + 0.5) * 65_535.0) as u16);
        ImageBuffer::<Luma<u16>, Vec<_>>::from_raw(513, 513, heights.collect())
            .ok_or("too few heights")?
            .save(folder.join(format!("h_{x}_{z}.png")))?;
        let cover = grid(&patches, [x, z], 512, 1.0)?.into_iter().map(|level| ((level * 8.0 + 3.0) * 255.0) as u8);
        image::GrayImage::from_raw(512, 512, cover.collect())
            .ok_or("too few pixels")?
            .save(folder.join(format!("m_{x}_{z}.png")))?;
    }
    Ok(std::fs::write(folder.join("world.toml"), LARGE_WORLD)?)
}

/// A tile's samples, 2 m apart, the first `inset` metres from its corner.
fn grid(ground: &impl Ground, tile: [u32; 2], side: u32, inset: f64) -> Result<Vec<f32>, Box<dyn Error>> {
    let along = |axis: usize, index: u32| f64::from(tile[axis] * 1024 + index * 2) + inset;
    let (x, z): (Vec<_>, Vec<_>) =
        (0..side * side).map(|index| (along(0, index % side), along(1, index / side))).unzip();
    let (mut values, mut samples) = (Vec::new(), GroundSamples::default());
    for (x, z) in x.chunks(Points::MAX).zip(z.chunks(Points::MAX)) {
        ground.sample(&Points::new(x, z), &mut samples)?;
        values.extend((0..x.len()).filter_map(|index| Some(samples.get(index)?.0)));
    }
    Ok(values)
}
