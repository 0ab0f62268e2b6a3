//! Picks the squares of terrain to draw, from a quadtree that is finer toward the camera.

use std::collections::HashMap;
use std::sync::Arc;

use sward::glam::{DVec2, DVec3, I64Vec2, Vec3, Vec3Swizzles};
use sward::source::Ground;
use sward::{Area, Lens, View, World};

use super::gpu::Gpu;
use super::mesh::Mesh;
use super::terrain_mesh;

/// How far the terrain is drawn, in metres.
pub(super) const RANGE: f64 = 3000.0;
/// The edge of a square of level 0, in metres. It doubles with each level.
const FINEST_SIZE: f64 = 12.0;
/// The level of the quadtree's roots.
const ROOT_LEVEL: u32 = 8;
/// From this level up, squares near the camera are split whatever its height, so they need no mesh to decide by.
const ALWAYS_SPLIT_LEVEL: u32 = ROOT_LEVEL - 1;
/// A square is split when the camera is nearer than this many of its edges.
const SPLIT_DISTANCE: f64 = 1.25;
/// A square that casts a shadow is lowered by this many metres, and this share of its edge, so that a finer or a
/// coarser mesh of the same ground is not in its shadow.
const LEAST_CASTER_DROP: f64 = 0.3;
const CASTER_DROP_PER_METRE: f64 = 0.008;
/// The frames that an unused mesh is kept for.
const KEPT_FRAMES: u64 = 120;

/// A square of the quadtree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    level: u32,
    /// Its place among the squares of its level.
    index: I64Vec2,
}

impl Node {
    fn size_at(level: u32) -> f64 {
        FINEST_SIZE * f64::from(1 << level)
    }

    /// The roots that may be in range of `place`.
    fn roots_around(place: DVec2) -> Vec<Self> {
        let index_at = |place: DVec2| (place / Self::size_at(ROOT_LEVEL)).floor().as_i64vec2();
        let first = index_at(place - RANGE);
        let last = index_at(place + RANGE);
        let row = |z| (first.x..=last.x).map(move |x| Self { level: ROOT_LEVEL, index: I64Vec2::new(x, z) });
        (first.y..=last.y).flat_map(row).collect()
    }

    fn area(self) -> Area {
        let size = Self::size_at(self.level);
        Area::new(self.index.as_dvec2() * size, DVec2::splat(size))
    }

    fn children(self) -> [Self; 4] {
        [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE]
            .map(|offset| Self { level: self.level - 1, index: 2 * self.index + offset })
    }
}

struct CachedMesh {
    /// `None` where there is no ground.
    mesh: Option<Mesh>,
    /// The frame in which it was last asked for.
    last_used: u64,
}

/// A square of terrain to draw.
#[derive(Clone)]
pub(super) struct TerrainSquare {
    area: Area,
    pub(super) mesh: Mesh,
    /// Where the mesh's origin is in the world.
    pub(super) origin: DVec3,
    /// Metres from the camera.
    distance: f64,
}

impl TerrainSquare {
    pub(super) fn is_in(&self, view: &View) -> bool {
        is_in_view(view, self.area, &self.mesh)
    }
}

/// The meshes of the squares that were lately near the camera.
#[derive(Default)]
pub(super) struct Terrain {
    /// By the index of their ground in [`grounds_of`], and their square.
    cache: HashMap<(usize, Node), CachedMesh>,
    frame: u64,
    /// The squares that cast shadows, and the view from the sun that they were picked for.
    pub(super) casters: Vec<TerrainSquare>,
    casters_view: Option<View>,
}

impl Terrain {
    /// The squares in view, nearest first. Call it once a frame.
    pub(super) fn select(&mut self, gpu: &Gpu, world: &World, camera: &View, lens: Lens) -> Vec<TerrainSquare> {
        self.frame += 1;
        self.cache.retain(|_, cached| cached.last_used + KEPT_FRAMES > self.frame);
        self.squares_in(gpu, world, camera, lens)
    }

    /// Picks the casters for a view from the sun. Returns whether they are new.
    pub(super) fn select_casters(&mut self, gpu: &Gpu, world: &World, sun: &View) -> bool {
        if self.casters_view.replace(*sun) == Some(*sun) {
            return false;
        }
        self.casters = self.squares_in(gpu, world, sun, Lens::PLAIN);
        for square in &mut self.casters {
            square.origin.y -= LEAST_CASTER_DROP + square.area.size().x * CASTER_DROP_PER_METRE;
        }
        true
    }

    fn squares_in(&mut self, gpu: &Gpu, world: &World, camera: &View, lens: Lens) -> Vec<TerrainSquare> {
        let _span = tracing::info_span!("terrain").entered();
        let eye = camera.focus();
        let grounds = grounds_of(world);

        let mut selected = Vec::new();
        let roots = Node::roots_around(eye.xz());
        let mut unvisited: Vec<_> =
            (0..grounds.len()).flat_map(|index| roots.iter().map(move |&root| (index, root))).collect();
        while let Some((index, node)) = unvisited.pop() {
            let ground = &**grounds[index];
            let children = || node.children().map(|child| (index, child));
            let area = node.area();
            let horizontal = eye.xz().distance(eye.xz().clamp(area.min, area.max));
            if horizontal > RANGE || area.intersection(ground.bounds()).is_empty() {
                continue;
            }
            let split_distance = SPLIT_DISTANCE * Node::size_at(node.level);
            if node.level >= ALWAYS_SPLIT_LEVEL && horizontal < split_distance {
                unvisited.extend(children());
                continue;
            }

            // The mesh tells how far above or below the square the camera is.
            let mesh = self.mesh(gpu, ground, (index, node));
            let vertical = mesh.map_or(0.0, |mesh| eye.y - eye.y.clamp(mesh.lowest.into(), mesh.highest.into()));
            let distance = horizontal.hypot(vertical);
            let seen = mesh.filter(|mesh| is_in_view(camera, area, mesh));
            let apparent = if seen.is_some() { lens.apparent(distance as f32).into() } else { distance };
            if node.level > 0 && apparent.min(distance) < split_distance {
                unvisited.extend(children());
            } else if let Some(mesh) = seen {
                let origin = DVec3::new(area.min.x, 0.0, area.min.y);
                selected.push(TerrainSquare { area, mesh: mesh.clone(), origin, distance });
            }
        }

        selected.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        selected
    }

    /// A square's mesh, which is built if the cache lacks it.
    fn mesh(&mut self, gpu: &Gpu, ground: &dyn Ground, key @ (_, node): (usize, Node)) -> Option<&Mesh> {
        let build = || CachedMesh { mesh: terrain_mesh::build(gpu, ground, node.area()), last_used: 0 };
        let cached = self.cache.entry(key).or_insert_with(build);
        cached.last_used = self.frame;
        cached.mesh.as_ref()
    }
}

/// The world's ground, and then each other one that a layer has of its own.
fn grounds_of(world: &World) -> Vec<&Arc<dyn Ground>> {
    let mut grounds = vec![&world.ground];
    for own in world.layers.iter().filter_map(|layer| layer.ground.as_ref()) {
        if !grounds.iter().any(|known| Arc::ptr_eq(known, own)) {
            grounds.push(own);
        }
    }
    grounds
}

/// Whether the box around a square's mesh reaches inside all four sides of the frustum.
fn is_in_view(camera: &View, area: Area, mesh: &Mesh) -> bool {
    let middle_height = f64::from(mesh.lowest + mesh.highest) / 2.0;
    let centre = (DVec3::new(area.centre().x, middle_height, area.centre().y) - camera.eye()).as_vec3();
    let half_size = Vec3::new(area.size().x as f32, mesh.highest - mesh.lowest, area.size().y as f32) / 2.0;

    // The sides are where clip space has x = ±w and y = ±w.
    let [x, y, w] = [0, 1, 3].map(|row| camera.clip_from_eye().row(row));
    let sides = [w + x, w - x, w + y, w - y];
    sides.iter().all(|plane| plane.dot(centre.extend(1.0)) + plane.truncate().abs().dot(half_size) >= 0.0)
}
