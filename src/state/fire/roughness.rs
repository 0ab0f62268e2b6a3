//! How uneven fuel makes a fire's front ragged. It uses only exact arithmetic, so a fire is the same everywhere.

use glam::FloatExt;

use crate::base::noise;
use crate::base::page::texel_centre;
use crate::state::basics::{FuelMap, Lookup, Vegetation};

/// The metres between tufts, between patches and between swathes of drier grass, and how much each counts.
const DRYNESS_OCTAVES: [(f64, f32); 3] = [(1.3, 0.55), (3.7, 0.8), (11.0, 0.4)];
const DRYNESS_SEED: u32 = 0xf17e;
/// Fire takes this many times as long through the driest grass, and through the greenest.
const DRIEST_SLOWNESS: f32 = 0.5;
const GREENEST_SLOWNESS: f32 = 8.0;
/// Fire runs at its set rate through this many metres of plant on a square metre.
const USUAL_THICKNESS: f32 = 40.0;
/// It takes this many times as long through the thickest grass, and through the thinnest.
const THICKEST_SLOWNESS: f32 = 0.6;
const THINNEST_SLOWNESS: f32 = 3.0;
/// In the greenest grass it stops this share short of its radius.
const GREENEST_SHORTFALL: f32 = 0.45;

/// How well one texel burns.
#[derive(Clone, Copy)]
pub(super) struct Flammability {
    /// Multiplies the time that fire takes to cross it.
    pub(super) slowness: f32,
    /// The share of its radius that a fire reaches from there.
    pub(super) reach: f32,
}

impl Flammability {
    /// With a `roughness` of 0, both numbers are exactly 1.
    pub(super) fn at(texel: [i64; 2], fuel: &mut impl FuelMap, roughness: f32) -> Self {
        let Some(Lookup::Found(mut vegetation)) = (roughness > 0.0).then(|| fuel.vegetation(texel)) else {
            return Self { slowness: 1.0, reach: 1.0 };
        };
        // Only a crop can burn on bare ground.
        if vegetation.height == 0.0 {
            fuel.species(texel, |growing| {
                vegetation.plants = vegetation.plants.max(growing.plants);
                vegetation.height = vegetation.height.max(growing.height);
            });
        }
        let greenness = greenness_at(texel);
        let by_dryness = DRIEST_SLOWNESS.lerp(GREENEST_SLOWNESS, greenness * greenness * greenness);
        Self {
            slowness: 1.0.lerp(by_dryness * by_thickness(vegetation), roughness),
            reach: 1.0 - GREENEST_SHORTFALL * greenness * roughness,
        }
    }
}

/// From 0 for the driest grass to 1 for the greenest.
fn greenness_at(texel: [i64; 2]) -> f32 {
    let place = texel_centre(texel);
    let octaves = (0..).zip(DRYNESS_OCTAVES).map(|(index, (wavelength, weight))| {
        noise::gradient(place.x / wavelength, place.y / wavelength, DRYNESS_SEED + index)[0] * weight
    });
    (0.5 + octaves.sum::<f32>()).clamp(0.0, 1.0)
}

fn by_thickness(vegetation: Vegetation) -> f32 {
    // The thickness at which half of the difference between the two ends is left.
    const HALFWAY: f32 = USUAL_THICKNESS * (1.0 - THICKEST_SLOWNESS) / (THINNEST_SLOWNESS - 1.0);
    THICKEST_SLOWNESS.lerp(THINNEST_SLOWNESS, HALFWAY / (HALFWAY + vegetation.plants * vegetation.height))
}
