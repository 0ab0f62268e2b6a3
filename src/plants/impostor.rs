//! Pictures of a plant from all round, which stand in for it far away. `shaders/draw/impostor.wgsl` reads them.

use glam::{Vec2, Vec3};

use super::hull::Hull;
use super::mesh::PlantMesh;
use super::raster::{Hit, Raster};
use crate::base::{SrgbTable, hash};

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
#[derive(Clone, PartialEq)]
#[non_exhaustive]
pub struct Impostor {
    /// Its colour, before the species'.
    pub colors: Vec<u8>,
    /// Its normal in the mesh's own space, on the viewer's side, with -1..1 scaled to 0..1.
    pub normals: Vec<u8>,
    /// How much of it is leaf; the mean of its colour's channels, where that takes the species' colours; and how far
    /// it is toward the viewer, scaled as the normal is.
    pub details: Vec<u8>,
    /// For each view, row by row.
    pub means: Vec<ViewMean>,
}

/// What one view of an [`Impostor`] shows, on the whole.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ViewMean {
    /// The least and the greatest corner of what is covered, from (0, 0) at the view's top left to (1, 1).
    pub bounds: [Vec2; 2],
    /// In the mesh's own space.
    pub position: Vec3,
    /// In that space too. It is shorter the more it varies.
    pub normal: Vec3,
    /// The square of the distance from the middle, in hull space.
    pub outward: f32,
    /// The share that is leaf.
    pub leaf: f32,
    /// The share of each channel of its colour that takes the species' colours.
    pub tinting: Vec3,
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
        let srgb = SrgbTable::new();
        let mut images = [(); 3].map(|()| vec![[0; 4]; side * side]);
        let tints_all = mesh.is_colored();
        let mut means = Vec::new();
        let mut raster = Raster::new(pixels * SAMPLES);
        for view in 0..views * views {
            let [column, row] = [view % views, view / views];
            let camera = Camera::new(mesh.hull(), column, row);
            raster.draw(&mesh.levels()[0].parts, |point| camera.project(point));

            let mut whole = Sum::default();
            let mut bounds = [Vec2::ONE, Vec2::ZERO];
            for pixel in 0..pixels * pixels {
                let [x, y] = [pixel % pixels, pixel / pixels];
                let mut sum = Sum::default();
                for sample in 0..SAMPLES * SAMPLES {
                    let index = (y * SAMPLES + sample / SAMPLES) * pixels * SAMPLES + x * SAMPLES + sample % SAMPLES;
                    if let Some(hit) = &raster.hits[index] {
                        sum.add(&Sum::of(hit, &camera, &srgb, tints_all));
                    }
                }
                if sum.count == 0.0 {
                    continue;
                }
                whole.add(&sum);
                let corner = Vec2::new(x as f32, y as f32);
                bounds = [bounds[0].min(corner / pixels as f32), bounds[1].max((corner + 1.0) / pixels as f32)];
                let jitter = hash::unit(hash::of_grid_point(pixel as u32, view as u32, 0), 0, 8);
                for (image, value) in images.iter_mut().zip(sum.pixels(&srgb, jitter)) {
                    image[(row * pixels + y) * side + column * pixels + x] = value;
                }
            }
            means.push(if whole.count > 0.0 { whole.mean(bounds) } else { ViewMean::default() });
        }
        let [colors, normals, details] = images.map(Vec::into_flattened);
        Self { colors, normals, details, means }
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

/// What some samples have hit, added up.
#[derive(Default)]
struct Sum {
    count: f32,
    color: Vec3,
    /// The part of that which takes the species' colours.
    tinted_color: Vec3,
    position: Vec3,
    normal: Vec3,
    leaf: f32,
    depth: f32,
    outward: f32,
}

impl Sum {
    /// With `tints_all`, every part takes the species' colours.
    fn of(hit: &Hit<'_>, camera: &Camera<'_>, srgb: &SrgbTable, tints_all: bool) -> Self {
        let material = &hit.part.material;
        let color = (srgb.decode(hit.texel) * material.color.0 * hit.blend(|vertex| vertex.color.0)).min(Vec3::ONE);
        let normal = hit.blend(|vertex| vertex.normal).normalize_or(Vec3::Y);
        let position = hit.blend(|vertex| vertex.position);
        Self {
            count: 1.0,
            color,
            tinted_color: color * f32::from(material.takes_species_colors || tints_all),
            position,
            normal: normal - camera.toward_viewer * (2.0 * normal.dot(camera.toward_viewer).min(0.0)),
            leaf: material.is_leaf.into(),
            depth: hit.depth,
            outward: camera.hull.space_of(position).length_squared(),
        }
    }

    fn add(&mut self, other: &Self) {
        self.count += other.count;
        self.color += other.color;
        self.tinted_color += other.tinted_color;
        self.position += other.position;
        self.normal += other.normal;
        self.leaf += other.leaf;
        self.depth += other.depth;
        self.outward += other.outward;
    }

    /// One pixel of each image. `jitter` is from 0 to 1, and moves its alpha by less than a sample, so that some
    /// threshold keeps any share of the pixels.
    fn pixels(&self, srgb: &SrgbTable, jitter: f32) -> [[u8; 4]; 3] {
        let all = (SAMPLES * SAMPLES) as f32;
        let covered = if self.count == all { 1.0 } else { (self.count + jitter - 0.5) / all };
        let details = Vec3::new(self.leaf, self.tinted_color.element_sum() / 3.0, self.depth.midpoint(self.count));
        [self.color, (self.normal + self.count) / 2.0, details].map(|sum| {
            let [red, green, blue] = srgb.encode(sum / self.count);
            [red, green, blue, (covered * f32::from(u8::MAX)).round() as u8]
        })
    }

    fn mean(&self, bounds: [Vec2; 2]) -> ViewMean {
        ViewMean {
            bounds,
            position: self.position / self.count,
            normal: self.normal / self.count,
            outward: self.outward / self.count,
            leaf: self.leaf / self.count,
            tinting: self.tinted_color / self.color.max(Vec3::splat(f32::MIN_POSITIVE)),
        }
    }
}
