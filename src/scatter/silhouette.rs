//! How much of a line of sight one species blocks, at each height.
//!
//! It follows the curve that `shaders/visibility/bend.wgsl` gives a plant in still air, over the species' range of heights
//! and bends. Lengths are shares of the species' mean height.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Vec2, Vec3};

use super::foliage::{CARDS_IN_A_CROSS, Leaves, PICTURE_FILL};
use crate::field::{Layer, Shape, Species, Spread};
use crate::plants::PlantMesh;

const SLICES: usize = 24;
/// So many heights and so many bends are tried, each in so many segments.
const SAMPLES: usize = 6;
const SEGMENTS: usize = 12;
/// The angles of a curve's two legs, as shares of the plant's lean.
const LEG_ANGLES: [f32; 2] = [0.22, 1.62];
/// The mean share of its width that a blade shows from the side, and of its level part, as it twists. The same for
/// cards and for the leaves of a mesh.
const BLADE_SHOWN: f32 = 0.7;
const TWIST_SHOWN: f32 = 0.3;
const CARD_SHOWN: f32 = 2.0 / PI;
const LEAF_SHOWN: f32 = 0.5;

/// What one plant shows in one level slice, for each unit of the slice's thickness.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slice {
    /// The area of its leaves from the side, and from above.
    pub(crate) side: f32,
    pub(crate) plan: f32,
    /// That of its head, in square metres.
    pub(crate) head: f32,
}

pub(crate) struct Silhouette {
    /// No plant is higher.
    pub(crate) top: f32,
    slices: [Slice; SLICES],
}

/// Values that are spread evenly over a range.
fn samples_of(Spread { mean, spread }: Spread) -> impl Iterator<Item = f32> + Clone {
    (0..SAMPLES).map(move |index| mean + spread * ((2 * index + 1) as f32 / SAMPLES as f32 - 1.0))
}

impl Silhouette {
    pub(super) fn new(layer: &Layer, species: &Species, leaves: &Leaves) -> Self {
        let mean = species.max_height.mean.max(f32::MIN_POSITIVE);
        let heights = Spread::new(1.0, (species.max_height.spread / mean).min(1.0));
        let head_size = species.head.filter(|_| layer.shape != Shape::Mesh).map_or(0.0, |head| head.size / mean);
        let mut silhouette = Self { top: 1.0 + heights.spread + head_size.min(1.0), slices: Default::default() };
        for height in samples_of(heights) {
            match layer.mesh_of(species) {
                Some(mesh) => silhouette.add_mesh(mesh, height, species.stretch.mean),
                None => samples_of(species.max_bend).for_each(|bend| {
                    let tip = silhouette.add_strip(layer.shape, species.aspect.mean.max(0.0), height, bend);
                    let head = Slice { head: leaves.head_area / (SAMPLES * SAMPLES) as f32, ..Slice::default() };
                    silhouette.add([tip, tip + head_size], head);
                }),
            }
        }
        silhouette
    }

    /// The metres that no plant of a species is higher than.
    pub(super) fn top_of(species: &Species) -> f32 {
        let [_, tallest] = species.max_height.ends();
        tallest.max(species.min_height.mean) + species.head.map_or(0.0, |head| head.size)
    }

    /// The slice at a height. Outside the plants it is empty.
    #[inline]
    pub(crate) fn at(&self, height: f32) -> Slice {
        self.slices.get((height * (SLICES as f32 / self.top)) as usize).copied().unwrap_or_default()
    }

    /// Adds one sample of a blade or a card. Returns the height of its tip.
    fn add_strip(&mut self, shape: Shape, aspect: f32, length: f32, bend: f32) -> f32 {
        let [lower, upper] = LEG_ANGLES.map(|share| share * bend.abs().to_radians().min(FRAC_PI_2));
        let leg = length * 1.5 / (1.0 + 2.0 * libm::cosf((upper - lower) / 2.0));
        let control = Vec2::from(libm::sincosf(lower)) * leg;
        let tip = control + Vec2::from(libm::sincosf(upper)) * leg;
        let point_at = |t: f32| control * (2.0 * t * (1.0 - t)) + tip * (t * t);

        for segment in 0..SEGMENTS {
            let [start, middle, end] = [0.0, 0.5, 1.0].map(|part| (segment as f32 + part) / SEGMENTS as f32);
            let [run, rise] = (point_at(end) - point_at(start)).abs().to_array();
            let [side, plan] = match shape {
                Shape::Cross => [rise * CARD_SHOWN, run].map(|shown| shown * PICTURE_FILL * CARDS_IN_A_CROSS),
                Shape::Card => [rise * CARD_SHOWN, run].map(|shown| shown * PICTURE_FILL),
                Shape::Billboard => [rise, run].map(|shown| shown * PICTURE_FILL),
                Shape::Blade | Shape::Mesh => {
                    let taper = (1.0 - middle * middle * middle) * (0.8 + 0.35 * middle);
                    [rise * BLADE_SHOWN + run * TWIST_SHOWN, run].map(|shown| shown * taper)
                }
            };
            let width = length * aspect / (SAMPLES * SAMPLES) as f32;
            self.add([point_at(start).y, point_at(end).y], Slice { side: side * width, plan: plan * width, head: 0.0 });
        }
        tip.y
    }

    /// Adds one sample of a mesh, whose leaves are taken to fill its hull, and to hide each other there.
    fn add_mesh(&mut self, mesh: &PlantMesh, height: f32, stretch: f32) {
        let (hull, leaf_area) = (mesh.hull(), mesh.surface().area * stretch * LEAF_SHOWN);
        let radii = hull.radii * hull.fill * Vec3::new(stretch, 1.0, stretch);
        let [side, plan] = [radii.y, radii.z].map(|radius| {
            let outline = (PI * radii.x * radius).max(f32::MIN_POSITIVE);
            outline * (1.0 - libm::expf(-leaf_area / outline)) * height * height / SAMPLES as f32
        });
        // Half of it is spread over all its height, and half over the middle of that.
        for reach in [radii.y, radii.y * 0.6] {
            let ends = [hull.centre.y - reach, hull.centre.y + reach].map(|end| end.clamp(0.0, 1.0) * height);
            self.add(ends, Slice { side: side / 2.0, plan: plan / 2.0, head: 0.0 });
        }
    }

    /// Spreads areas evenly between two heights.
    fn add(&mut self, [one, other]: [f32; 2], areas: Slice) {
        const LEAST_SPAN: f32 = 1e-3;
        let thickness = self.top / SLICES as f32;
        let low = one.min(other).max(0.0);
        let high = one.max(other).max(low + LEAST_SPAN);
        let reached = self.slices.iter_mut().enumerate().take((high / thickness) as usize + 1);
        for (index, slice) in reached.skip((low / thickness) as usize) {
            let overlap = high.min((index + 1) as f32 * thickness) - low.max(index as f32 * thickness);
            let share = overlap.max(0.0) / (high - low) / thickness;
            slice.side += areas.side * share;
            slice.plan += areas.plan * share;
            slice.head += areas.head * share;
        }
    }
}
