//! Builds the mesh of one square of terrain.
//!
//! Its outermost ring of vertices is a skirt: a rim that hangs down, to hide the cracks between squares of two sizes.

use sward::Area;
use sward::glam::{DVec2, Vec3};
use sward::source::{Ground, GroundSamples, Points};

use super::gpu::Gpu;
use super::mesh::{Mesh, Vertex};

/// The quads along a square's edge.
const QUADS: usize = 24;
/// The vertices along its edge, with one of the skirt at each end.
const SIDE: usize = QUADS + 3;
const VERTICES: usize = SIDE * SIDE;
/// How far the skirt hangs down, as a share of a quad's edge.
const SKIRT_DROP: f32 = 0.3;
/// How far it flares, as a share of its distance from the middle, so that no crack shows from straight above either.
const SKIRT_FLARE: f64 = 2e-3;
/// Samples stay this many metres short of the far edges, which may belong to a tile that is missing.
const EDGE_MARGIN: f64 = 1e-4;

/// The mesh of the ground in `area`, relative to its least corner. Where the ground fails there is a hole; the
/// grass reports the fault.
pub(super) fn build(gpu: &Gpu, ground: &dyn Ground, area: Area) -> Option<Mesh> {
    let square = Square { area, covered: area.intersection(ground.bounds()), spacing: area.size().x / QUADS as f64 };
    let mut grid = Vec::with_capacity(VERTICES);
    // The ground answers for a limited batch of points at a time.
    for first in (0..VERTICES).step_by(Points::MAX) {
        let batch = first..(first + Points::MAX).min(VERTICES);
        let (xs, zs): (Vec<f64>, Vec<f64>) = batch.clone().map(|index| square.place(index).into()).unzip();
        let mut samples = GroundSamples::default();
        ground.sample(&Points::new(&xs, &zs), &mut samples).ok()?;
        for index in batch {
            let sample = samples.get(index - first);
            grid.push(sample.map(|(height, slope)| square.vertex(index, height, slope)));
        }
    }
    Mesh::of_grid(gpu, SIDE, &grid)
}

/// Where a square's vertices lie. They are numbered row by row.
struct Square {
    area: Area,
    /// The part of it that has ground.
    covered: Area,
    /// The metres between two vertices.
    spacing: f64,
}

impl Square {
    /// Where the ground is sampled for a vertex. For the skirt, that is the edge that it hangs from.
    fn place(&self, index: usize) -> DVec2 {
        let steps = DVec2::new((index % SIDE) as f64, (index / SIDE) as f64) - 1.0;
        (self.area.min + steps * self.spacing).min(self.covered.max - EDGE_MARGIN).max(self.covered.min)
    }

    fn vertex(&self, index: usize, mut height: f32, [slope_x, slope_z]: [f32; 2]) -> Vertex {
        let mut place = self.place(index);
        let is_outermost = |step: usize| step == 0 || step == SIDE - 1;
        if is_outermost(index % SIDE) || is_outermost(index / SIDE) {
            place += (place - self.covered.centre()) * SKIRT_FLARE;
            height -= self.spacing as f32 * SKIRT_DROP;
        }
        let local = (place - self.area.min).as_vec2();
        Vertex { position: Vec3::new(local.x, height, local.y), normal: Vec3::new(-slope_x, 1.0, -slope_z).normalize() }
    }
}
