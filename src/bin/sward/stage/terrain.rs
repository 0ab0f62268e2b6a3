//! Picks the squares of terrain to draw: a quadtree that is finer toward the camera.

use std::collections::HashMap;

use sward::glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use sward::source::Ground;
use sward::{Area, View};

use super::Gpu;
use super::terrain_mesh::Shape;

/// How far the terrain is drawn, in metres.
pub(super) const RANGE: f64 = 3000.0;
const FINEST: f64 = 12.0;
const LEVELS: u32 = 8;
/// A square is split when the camera is nearer than this many of its edges.
const SPLIT: f64 = 1.25;
/// The frames that an unused square is kept for.
const KEPT_FOR: u64 = 120;

#[derive(Default)]
pub(super) struct Terrain {
    /// By level and place, with the frame in which each was last visited. `None` where there is no ground.
    squares: HashMap<(u32, [i64; 2]), (Option<Shape>, u64)>,
    frame: u64,
}

impl Terrain {
    /// The squares in view, nearest first, each with its corner in the world.
    pub(super) fn select(&mut self, gpu: &Gpu, ground: &dyn Ground, camera: &View) -> Vec<(Shape, DVec3)> {
        self.frame += 1;
        let (eye, bounds) = (camera.eye(), ground.bounds());
        let [first, last] =
            [-RANGE, RANGE].map(|reach| ((eye.xz() + reach) / size_of_level(LEVELS)).floor().as_i64vec2());
        let mut open: Vec<_> =
            (first.y..=last.y).flat_map(|z| (first.x..=last.x).map(move |x| (LEVELS, [x, z]))).collect();
        let mut chosen = Vec::new();
        while let Some((level, [x, z])) = open.pop() {
            let size = size_of_level(level);
            let area = Area::new(DVec2::new(x as f64, z as f64) * size, [size; 2]);
            let level_distance = eye.xz().distance(eye.xz().clamp(area.min, area.max));
            if level_distance > RANGE || area.intersection(bounds).is_empty() {
                continue;
            }
            // Large squares are always split near the camera, so they need no mesh to decide by.
            let mut heights = None;
            if level < LEVELS - 1 || level_distance >= SPLIT * size {
                let (shape, used) =
                    self.squares.entry((level, [x, z])).or_insert_with(|| (Shape::of_ground(gpu, ground, area), 0));
                *used = self.frame;
                heights = shape.clone().map(|shape| (shape.heights, shape));
            }
            let gap =
                heights.as_ref().map_or(0.0, |([low, high], _)| eye.y - eye.y.clamp((*low).into(), (*high).into()));
            let distance = level_distance.hypot(gap);
            if level > 0 && distance < SPLIT * size {
                open.extend((0..4).map(|quarter| (level - 1, [2 * x + quarter % 2, 2 * z + quarter / 2])));
            } else if let Some((_, shape)) = heights.filter(|(heights, _)| is_in_view(camera, area, *heights)) {
                chosen.push((distance, shape, DVec3::new(area.min.x, 0.0, area.min.y)));
            }
        }
        self.squares.retain(|_, (_, used)| *used + KEPT_FOR > self.frame);
        chosen.sort_by(|a, b| a.0.total_cmp(&b.0));
        chosen.into_iter().map(|(_, shape, corner)| (shape, corner)).collect()
    }
}

fn size_of_level(level: u32) -> f64 {
    FINEST * f64::from(1 << level)
}

fn is_in_view(camera: &View, area: Area, [low, high]: [f32; 2]) -> bool {
    let centre = (DVec3::new(area.centre().x, f64::from(low + high) / 2.0, area.centre().y) - camera.eye()).as_vec3();
    let half = Vec3::new(area.size().x as f32, high - low, area.size().y as f32) / 2.0;
    let [x, y, w] = [0, 1, 3].map(|row| camera.clip_from_eye().row(row));
    [w + x, w - x, w + y, w - y]
        .iter()
        .all(|plane| plane.dot(centre.extend(1.0)) + plane.truncate().abs().dot(half) >= 0.0)
}
