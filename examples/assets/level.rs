//! The ground and the map of the sample level.

use std::path::Path;

use image::{ImageBuffer, Luma};
use sward::glam::Vec2;
use sward::source::{Ground, NoiseGround};

use crate::{Outcome, smoothstep};

/// It is a square of this many metres around the origin, with a height for each so many.
const SIZE: u32 = 2048;
const SPACING: u32 = 4;
const HEIGHTS: [f32; 2] = [-4.0, 60.0];
const MARSH: Vec2 = Vec2::new(170.0, 230.0);
const MARSH_RADIUS: f32 = 130.0;

/// Each is a property, and then corners as X and Z.
type Shape = (&'static str, &'static [[i32; 2]]);

const ROADS: [Shape; 2] = [
    (r#""kind": "road""#, &[[-1024, -40], [-420, 0], [0, 0], [70, 10], [260, 10], [520, 110], [1024, 90]]),
    (r#""kind": "road""#, &[[0, 0], [-8, -150], [-60, -420], [-40, -1024]]),
];
const PLOTS: [Shape; 9] = [
    (r#""crop": "wheat""#, &[[-250, -14], [-24, -14], [-26, -140], [-230, -120]]),
    (r#""crop": "wheat""#, &[[-410, -16], [-262, -14], [-240, -150], [-300, -330], [-450, -300]]),
    (r#""crop": "wheat""#, &[[-380, 14], [-190, 14], [-120, 220], [-300, 270]]),
    (r#""crop": "lavender""#, &[[-176, 14], [-40, 14], [-20, 120], [-130, 150]]),
    (r#""crop": "lavender""#, &[[-222, -134], [-28, -154], [-52, -280], [-270, -290]]),
    (r#""crop": "apples""#, &[[12, -44], [66, -50], [56, -170], [2, -160]]),
    (r#""kind": "yard""#, &[[4, -4], [40, 2], [38, -26], [6, -28]]),
    (r#""kind": "yard""#, &[[-26, 2], [8, 2], [6, 30], [-22, 26]]),
    (r#""kind": "wood""#, &[[215, -70], [480, -40], [900, -200], [950, -900], [300, -950], [120, -520], [150, -240]]),
];

fn river_x(z: f32) -> f32 {
    130.0 + 40.0 * (z / 130.0).sin() + 12.0 * (z / 47.0).sin()
}

/// A map's second number is north, which is −Z.
fn feature(property: &str, is_polygon: bool, points: impl Iterator<Item = Vec2>) -> String {
    let mut points: Vec<_> = points.map(|point| format!("[{:.0}, {:.0}]", point.x, 0.0 - point.y)).collect();
    let geometry = if is_polygon {
        points.push(points[0].clone());
        format!(r#""type": "Polygon", "coordinates": [[{}]]"#, points.join(", "))
    } else {
        format!(r#""type": "LineString", "coordinates": [{}]"#, points.join(", "))
    };
    format!(r#"{{ "type": "Feature", "properties": {{ {property} }}, "geometry": {{ {geometry} }} }}"#)
}

fn map() -> String {
    let drawn = |is_polygon| {
        move |(property, corners): Shape| {
            feature(property, is_polygon, corners.iter().map(|&[x, z]| Vec2::new(x as f32, z as f32)))
        }
    };
    let river = (-32..=32).map(|step| step as f32 * 32.0).map(|z| Vec2::new(river_x(z), z));
    let marsh =
        (0..9).map(|corner| MARSH + Vec2::from_angle(corner as f32 / 9.0 * std::f32::consts::TAU) * MARSH_RADIUS);
    let waters = [feature(r#""kind": "river""#, false, river), feature(r#""kind": "marsh""#, true, marsh)];
    let features = [&ROADS.map(drawn(false))[..], &PLOTS.map(drawn(true)), &waters].concat();
    format!("{{ \"type\": \"FeatureCollection\", \"features\": [\n{}\n] }}\n", features.join(",\n"))
}

/// A plain that rises away from a river, whose water is at height 0.
pub fn draw(folder: &Path) -> Outcome {
    let (hills, hummocks) = (NoiseGround::new(1.0, 420.0, 3, 4)?, NoiseGround::new(1.0, 30.0, 2, 5)?);
    let noise_at = |noise: &NoiseGround, place: Vec2| noise.height_at(place.as_dvec2()).ok().flatten().unwrap_or(0.0);
    let height_at = |place: Vec2| {
        let from_river = (place.x - river_x(place.y)).abs();
        let plain = 1.3 + smoothstep(60.0, 900.0, from_river) * (30.0 + 26.0 * noise_at(&hills, place));
        let dryness = smoothstep(0.6, 1.3, place.distance(MARSH) / MARSH_RADIUS);
        let land = plain * dryness + (1.0 - dryness) * 0.6 * noise_at(&hummocks, place);
        land - (land + 1.5) * (1.0 - smoothstep(4.0, 18.0, from_river))
    };
    let [lowest, highest] = HEIGHTS;
    let heights = ImageBuffer::from_fn(SIZE / SPACING + 1, SIZE / SPACING + 1, |x, y| {
        let height = height_at(Vec2::new(x as f32, y as f32) * SPACING as f32 - SIZE as f32 / 2.0);
        Luma([((height - lowest) / (highest - lowest) * f32::from(u16::MAX)) as u16])
    });
    heights.save(folder.join("heights.png"))?;
    Ok(std::fs::write(folder.join("map.geojson"), map())?)
}
