//! The noises of the `noise` crate that a world file can name.

use std::sync::Arc;

use glam::DVec2;
use noise::core::worley::{ReturnType, worley_2d};
use noise::permutationtable::NoiseHasher;
use noise::{Billow, Fbm, MultiFractal, NoiseFn, Perlin, RidgedMulti, Seedable};

use super::noise_lattice::NoiseLattice;
use crate::base::noise::check_scales;
use crate::base::{Result, hash};

// Stored worlds depend on these, so none is left to the crate's defaults.
/// Each octave is this many times finer than the last. Not being 2 keeps their grids from lining up.
const LACUNARITY: f64 = 2.1;
/// And this many times as strong.
const PERSISTENCE: f64 = 0.5;
/// The lattice has this many nodes in a cell of the finest octave, and at least so many in one of the broadest.
const NODES_IN_FINEST: f64 = 3.0;
const NODES_IN_BROADEST: f64 = 12.0;
/// Octaves with cells under this many metres are left out: they would cost much, and hardly show in grass.
const FINEST_CELL: f64 = 2.0;

/// A pattern for [`NoiseLattice::of_kind`]. All but Worley repeat after 256 wavelengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum NoiseKind {
    /// Soft hills and hollows.
    Perlin,
    /// Round hollows that meet in crests: the distance to the nearest of some scattered points.
    Worley,
    /// Rounded lumps with creases between them.
    Billow,
    /// Sharp, branching crests.
    RidgedMulti,
}

/// A noise that is built once for all threads.
#[derive(Clone)]
struct SharedNoise(Arc<dyn NoiseFn<f64, 2> + Send + Sync>);

impl NoiseFn<f64, 2> for SharedNoise {
    fn get(&self, point: [f64; 2]) -> f64 {
        self.0.get(point)
    }
}

/// The crate's Worley distance. Its own `Worley` holds an `Rc`, and so cannot be shared.
#[derive(Default)]
struct WorleyDistance {
    seed: u32,
}

impl Seedable for WorleyDistance {
    fn set_seed(self, seed: u32) -> Self {
        Self { seed }
    }

    fn seed(&self) -> u32 {
        self.seed
    }
}

/// The byte that places a cell's point. Unlike the crate's table of them, this can be inlined.
impl NoiseHasher for WorleyDistance {
    #[inline(always)]
    fn hash(&self, cell: &[isize]) -> usize {
        hash::of_grid_point(cell[0] as u32, cell[1] as u32, self.seed).to_le_bytes()[0].into()
    }
}

impl NoiseFn<f64, 2> for WorleyDistance {
    fn get(&self, point: [f64; 2]) -> f64 {
        // With squared distances the crate can skip most neighbours. It maps 0..1 to -1..1.
        let distance_squared =
            |from: &[f64], to: &[f64]| DVec2::from_slice(from).distance_squared(DVec2::from_slice(to));
        let mapped = worley_2d(self, distance_squared, ReturnType::Distance, point.into());
        let squared = (mapped + 1.0) * 0.5;
        squared.sqrt() * 2.0 - 1.0
    }
}

impl NoiseKind {
    fn build(self, wavelength: f64, octaves: usize, seed: u32) -> SharedNoise {
        fn scaled<N: MultiFractal>(noise: N, wavelength: f64, octaves: usize) -> N {
            let noise = noise.set_octaves(octaves).set_persistence(PERSISTENCE);
            noise.set_frequency(wavelength.recip()).set_lacunarity(LACUNARITY)
        }
        SharedNoise(match self {
            Self::Perlin => Arc::new(scaled(Fbm::<Perlin>::new(seed), wavelength, octaves)),
            Self::Worley => Arc::new(scaled(Fbm::<WorleyDistance>::new(seed), wavelength, octaves)),
            Self::Billow => Arc::new(scaled(Billow::<Perlin>::new(seed), wavelength, octaves)),
            Self::RidgedMulti => Arc::new(scaled(RidgedMulti::<Perlin>::new(seed), wavelength, octaves)),
        })
    }
}

impl NoiseLattice {
    /// Noise from -1 to 1, with features about `wavelength` metres apart and `octaves` scales of detail. Scales after
    /// the first are left out where they would be finer than 2 m.
    pub fn of_kind(kind: NoiseKind, wavelength: f64, octaves: u32, seed: u64) -> Result<Self> {
        check_scales(wavelength, octaves)?;
        let mut finest = wavelength;
        let mut kept = 1;
        while kept < octaves as usize && finest / LACUNARITY >= FINEST_CELL {
            finest /= LACUNARITY;
            kept += 1;
        }
        let spacing =
            (finest / NODES_IN_FINEST).min((wavelength / NODES_IN_BROADEST).max(FINEST_CELL / NODES_IN_FINEST));
        // The crate adds each octave's number to the seed, which must not overflow.
        let seed = hash::combine(seed, 0) as u32 / 2;
        let noise = kind.build(wavelength, kept, seed);
        Self::new(spacing, move || noise.clone())?.with_range(-1.0..=1.0)
    }
}
