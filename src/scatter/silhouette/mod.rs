//! How much of a line of sight one species blocks, at each height.
//!
//! It is the mean over the species' range of heights and bends. Lengths are shares of the species' mean height.

mod profile;
mod strip;

use glam::Vec2;
pub(crate) use profile::Posture;
use profile::{Piece, Profile, Slice};
use strip::Strip;

use super::foliage::Leaves;
use super::planting::SHARED_HEIGHT;
use crate::field::{Layer, Species, Spread};
use crate::plants::{Band, PlantMesh};

/// So many heights and so many bends are tried.
const SAMPLES: usize = 6;
/// The profiles of a plant that is pressed, in even steps up to flat.
const PRESSINGS: usize = 4;
/// The share of a plant that is kept in the profile of stubble.
const STUBBLE: f32 = 0.5;
/// The share of its height that a mesh loses when it is pressed flat.
const MESH_FLATTENING: f32 = 0.85;
/// How widely a clump's height varies, as a share of how widely a single plant's does.
const CLUMP_SPREAD: f32 = 0.75;

pub(crate) struct Silhouette {
    /// No plant is higher.
    pub(crate) top: f32,
    /// How far the leaves reach out from the root, on average.
    pub(crate) reach: f32,
    stubble: Profile,
    /// From upright to flat.
    pressed: [Profile; PRESSINGS + 1],
}

/// Values that are spread evenly over a range.
fn samples_of(Spread { mean, spread }: Spread) -> impl Iterator<Item = f32> + Clone {
    (0..SAMPLES).map(move |index| mean + spread * ((2 * index + 1) as f32 / SAMPLES as f32 - 1.0))
}

impl Silhouette {
    /// For the species of this index.
    pub(super) fn new(layer: &Layer, index: usize, leaves: &Leaves) -> Self {
        let species = &layer.species[index];
        // A plant's height is part its own and part its clump's or its tuft's, which seldom err the same way.
        let shared = if layer.tufts.is_some() { SHARED_HEIGHT } else { 0.0 };
        let narrowing = Vec2::new(1.0 - layer.clump, layer.clump * CLUMP_SPREAD).length()
            * Vec2::new(1.0 - shared, shared).length();
        let spread = species.max_height.spread / species.max_height.mean.max(f32::MIN_POSITIVE);
        let heights = Spread::new(1.0, spread.min(1.0) * narrowing);
        let (mesh, strip) = (layer.mesh_of(species), Strip::new(layer, index, leaves.head_area));

        let profile_in = |posture: Posture| {
            let mut pieces = Vec::new();
            for height in samples_of(heights) {
                match mesh {
                    Some(mesh) => add_mesh(mesh, [height, species.stretch.mean], posture, &mut pieces),
                    None => samples_of(species.max_bend).for_each(|bend| {
                        strip.add([height, bend], posture, 1.0 / (SAMPLES * SAMPLES) as f32, &mut pieces);
                    }),
                }
            }
            Profile::new(&pieces)
        };
        let pressed: [_; PRESSINGS + 1] = std::array::from_fn(|step| {
            profile_in(Posture { pressed: step as f32 / PRESSINGS as f32, ..Posture::WHOLE })
        });
        let stubble = profile_in(Posture { kept: STUBBLE, ..Posture::WHOLE });
        let reach = mesh.map_or(libm::sinf(species.max_bend.mean.abs().to_radians()), |mesh| {
            mesh.width() * species.stretch.mean / 2.0
        });
        Self { top: pressed[0].top.max(stubble.top), reach, stubble, pressed }
    }

    /// The metres that no plant of a species is higher than.
    pub(super) fn top_of(species: &Species) -> f32 {
        let [_, tallest] = species.max_height.ends();
        tallest.max(species.min_height.mean) + species.head.map_or(0.0, |head| head.size)
    }

    /// The slice at a share of the length that is kept. Above the plants it is empty.
    #[inline(always)]
    pub(crate) fn at(&self, height: f32, Posture { kept, pressed }: Posture) -> Slice {
        let mut upright = self.pressed[0].at(height);
        if kept < 1.0 {
            upright = upright.lerp(self.stubble.at(height), ((1.0 - kept) / (1.0 - STUBBLE)).min(1.0));
        }
        if pressed == 0.0 {
            return upright;
        }
        let steps = pressed * PRESSINGS as f32;
        let below = (steps as usize).min(PRESSINGS - 1);
        let less_pressed = if below == 0 { upright } else { self.pressed[below].at(height) };
        less_pressed.lerp(self.pressed[below + 1].at(height), steps - below as f32)
    }
}

/// Adds one sample of a mesh, of a height and a stretch.
fn add_mesh(mesh: &PlantMesh, [height, stretch]: [f32; 2], posture: Posture, pieces: &mut Vec<Piece>) {
    let squashing = 1.0 - MESH_FLATTENING * posture.pressed;
    let area = height * height * stretch / (SAMPLES as f32 * posture.kept);
    let thickness = height * squashing / (Band::COUNT as f32 * posture.kept);
    let kept_bands = mesh.bands().iter().take((posture.kept * Band::COUNT as f32) as usize);
    pieces.extend(kept_bands.enumerate().map(|(index, band)| {
        let ends = [index, index + 1].map(|edge| edge as f32 * thickness);
        (ends, Slice { side: band.side * area * squashing, plan: band.plan * area * stretch, head: 0.0 })
    }));
}
