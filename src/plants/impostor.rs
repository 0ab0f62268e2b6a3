//! Pictures of a plant from all round, which stand in for it far away. `shaders/draw/impostor.wgsl` reads them.

use glam::{Vec2, Vec3};

use super::hull::Hull;
use super::mesh::PlantMesh;
use super::raster::{Hit, Raster};
use crate::base::{Color, SrgbTable, hash};

/// The samples along the edge of a pixel.
const SAMPLES: usize = 2;

/// A plant as it is seen from a grid of directions, in [hull space](Hull).
///
/// The grid is a hemi-octahedron. For the column and row `(u, v)`, scaled to run from -1 to 1, the direction toward the
/// viewer has `x = (u + v) / 2`, `z = (u − v) / 2` and `y = 1 − |x| − |z|`. Each view is upright, and just holds the
/// part of the hull that is inside [its cylinder](Hull::fill).
///
/// The three images are RGBA, [`Self::SIDE`] pixels square. They have the same alpha, which is how much of a pixel the
/// plant covers, and their other channels are encoded as sRGB.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Impostor {
    /// Its colour, before the species'.
    pub colors: Vec<u8>,
    /// Its normal in the mesh's own space, on the viewer's side, with -1..1 scaled to 0..1.
    pub normals: Vec<u8>,
    /// How much of it is leaf; the mean of its colour's channels, where that takes the species' colours; and how far it is toward the viewer, scaled
    /// as the normal is.
    pub details: Vec<u8>,
}

impl Impostor {
    /// The views along each edge of the grid. This and the next may differ in a later release.
    pub const VIEWS: u32 = 8;
    /// The pixels along the edge of one view.
    pub const VIEW_PIXELS: u32 = 64;
    /// The pixels along the edge of an image.
    pub const SIDE: u32 = Self::VIEWS * Self::VIEW_PIXELS;

    pub(super) fn bake(mesh: &PlantMesh) -> Self {
        let _span = tracing::info_span!("bake impostor").entered();
        let [views, pixels, side] = [Self::VIEWS, Self::VIEW_PIXELS, Self::SIDE].map(|count| count as usize);
        let painter = Painter { srgb: SrgbTable::new(), is_colored: mesh.is_colored() };
        let mut images = [(); 3].map(|()| vec![[0; 4]; side * side]);
        let mut raster = Raster::new(pixels * SAMPLES);
        for view in 0..views * views {
            let [column, row] = [view % views, view / views];
            let camera = Camera::new(mesh.hull(), column, row);
            raster.draw(&mesh.levels()[0].parts, |point| camera.project(point));
            for pixel in 0..pixels * pixels {
                let [x, y] = [pixel % pixels, pixel / pixels];
                let hits = (0..SAMPLES * SAMPLES).filter_map(|sample| {
                    raster.hits[(y * SAMPLES + sample / SAMPLES) * pixels * SAMPLES + x * SAMPLES + sample % SAMPLES]
                });
                let jitter = hash::unit(hash::of_grid_point(pixel as u32, view as u32, 0), 0, 8);
                for (image, value) in images.iter_mut().zip(painter.pixels_of(hits, camera.toward_viewer, jitter)) {
                    image[(row * pixels + y) * side + column * pixels + x] = value;
                }
            }
        }
        let [colors, normals, details] = images.map(Vec::into_flattened);
        Self { colors, normals, details }
    }
}

impl std::fmt::Debug for Impostor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Impostor").finish_non_exhaustive()
    }
}

/// One of the views.
struct Camera<'a> {
    hull: &'a Hull,
    /// In hull space, what a point's X, Y and depth are its products with.
    axes: [Vec3; 3],
    /// In the mesh's own space.
    toward_viewer: Vec3,
}

impl<'a> Camera<'a> {
    fn new(hull: &'a Hull, column: usize, row: usize) -> Self {
        let grid = Vec2::new(column as f32, row as f32) * (2.0 / (Impostor::VIEWS - 1) as f32) - 1.0;
        let [x, z] = [grid.x + grid.y, grid.x - grid.y].map(|sum| sum / 2.0);
        let toward = Vec3::new(x, (1.0 - x.abs() - z.abs()).max(0.0), z).normalize();
        let right = Vec3::Y.cross(toward).normalize();
        let up = toward.cross(right);
        let half_height = (hull.fill * (toward.y + up.y)).min(1.0);
        let axes = [right / (2.0 * hull.fill), -up / (2.0 * half_height), toward];
        Self { hull, axes, toward_viewer: (toward * hull.radii).normalize() }
    }

    fn project(&self, point: Vec3) -> Vec3 {
        let point = self.hull.space_of(point);
        Vec3::from(self.axes.map(|axis| axis.dot(point))) + Vec3::new(0.5, 0.5, 0.0)
    }
}

struct Painter {
    srgb: SrgbTable,
    is_colored: bool,
}

impl Painter {
    /// One pixel of each image, from those of its samples that hit the plant. `jitter` is from 0 to 1, and moves its
    /// alpha by less than a sample, so that some threshold keeps any share of the pixels.
    fn pixels_of<'a>(&self, hits: impl Iterator<Item = Hit<'a>>, toward_viewer: Vec3, jitter: f32) -> [[u8; 4]; 3] {
        let mut sums = [Vec3::ZERO; 3];
        let mut count = 0;
        for hit in hits {
            let material = &hit.part.material;
            let normal = hit.blend(|vertex| vertex.normal).normalize_or(Vec3::Y);
            let on_viewers_side = normal - toward_viewer * (2.0 * normal.dot(toward_viewer).min(0.0));
            let tinting = f32::from(material.takes_species_colors || self.is_colored);
            let Color(color) = material.color;
            let color = (self.srgb.decode(hit.texel) * color * hit.blend(|vertex| vertex.color.0)).min(Vec3::ONE);
            sums[0] += color;
            sums[1] += on_viewers_side * 0.5 + 0.5;
            sums[2] += Vec3::new(material.is_leaf.into(), tinting * color.element_sum() / 3.0, hit.depth * 0.5 + 0.5);
            count += 1;
        }
        if count == 0 {
            return [[0; 4]; 3];
        }
        let all = SAMPLES * SAMPLES;
        let covered = if count == all { 1.0 } else { (count as f32 + jitter - 0.5) / all as f32 };
        let alpha = (covered * f32::from(u8::MAX)).round() as u8;
        sums.map(|sum| {
            let [red, green, blue] = self.srgb.encode(sum / count as f32);
            [red, green, blue, alpha]
        })
    }
}
