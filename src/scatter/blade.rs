use glam::{DVec3, Vec3};

use super::Patch;
use crate::field::Species;

/// One plant in 16 bytes: four `u32` words. [`Scatter::decode`](crate::Scatter::decode) reads it.
///
/// The layout is part of the API, so a host's shader can rely on it.
///
/// | Word | Bits | Field | Value |
/// |---|---|---|---|
/// | 0 | 0–19 | x | `patch.area().min.x + (code + 0.5) × patch.unit()` |
/// | 0 | 20–29 | height | `code / 1023` of the way through [`SpeciesCoding::height`] |
/// | 0 | 30–31 | species | its index in the layer |
/// | 1 | 0–19 | z | as x |
/// | 1 | 20–25, 26–31 | ground normal's X, Z | `code / 31 − 1` |
/// | 2 | 0–23 | ground height | `(code − 2²³) × 2 mm` |
/// | 2 | 24–31 | yaw | `(code + 0.5) / 256` through [`SpeciesCoding::yaw`] |
/// | 3 | 0–12 | rank | `((code + 0.5) / 8192)²` |
/// | 3 | 13–18 | bend | `code / 63` through [`SpeciesCoding::bend`] |
/// | 3 | 19–23 | aspect | `(code + 0.5) / 32` through [`SpeciesCoding::aspect`], not below 0 |
/// | 3 | 24–28 | tint | `code / 31`; neighbours in a clump share it |
/// | 3 | 29–30 | slot | the atlas row |
/// | 3 | 31 | flip | the picture is mirrored |
///
/// The offset along the normal is `((73 × yaw code + 151 × aspect code) mod 256 + 0.5) / 256` through
/// [`SpeciesCoding::offset`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Blade(pub [u32; 4]);

pub(super) const HEIGHT_STEPS: u32 = 1023;
pub(super) const BEND_STEPS: u32 = 63;
pub(super) const RANK_STEPS: u32 = 8192;
pub(super) const Y_STEPS_PER_METRE: f32 = 500.0;
pub(super) const Y_ZERO: u32 = 1 << 23;

/// The least and greatest value of each field that a [`Blade`] of one species can store.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SpeciesCoding {
    /// Metres.
    pub height: [f32; 2],
    /// Degrees.
    pub bend: [f32; 2],
    /// Width as a share of height.
    pub aspect: [f32; 2],
    /// Degrees.
    pub yaw: [f32; 2],
    /// Metres.
    pub offset: [f32; 2],
}

impl SpeciesCoding {
    pub(super) fn new(species: &Species) -> Self {
        let span = |[a, b]: [f32; 2], [c, d]: [f32; 2]| [a.min(c), b.max(d)];
        Self {
            height: span(species.min_height.ends(), species.max_height.ends()).map(|end| end.max(0.0)),
            bend: span(species.min_bend.ends(), species.max_bend.ends()),
            aspect: species.aspect.ends(),
            yaw: species.rotation.ends(),
            offset: species.offset.ends(),
        }
    }
}

/// A decoded [`Blade`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The index of its species in the layer.
    pub species: usize,
    /// Its root, with the species' offset applied.
    pub position: DVec3,
    /// The ground's normal there, to about a degree.
    pub normal: Vec3,
    /// Its length in metres.
    pub height: f32,
    /// Its width in metres.
    pub width: f32,
    /// Its facing, in degrees about Y from +Z.
    pub yaw: f32,
    /// Its lean toward that facing, in degrees.
    pub bend: f32,
    /// Its row in the atlas.
    pub slot: u32,
    /// Whether its picture is mirrored.
    pub flip: bool,
    /// From 0 to 1. Those under any rank are evenly spread, and thinning drops the highest first.
    pub rank: f32,
    /// From 0 to 1, for varying its colour.
    pub tint: f32,
}

fn metres_of(y_code: u32) -> f64 {
    (f64::from(y_code) - f64::from(Y_ZERO)) / f64::from(Y_STEPS_PER_METRE)
}

impl Blade {
    #[inline(always)]
    fn bits(self, word: usize, first: u32, count: u32) -> u32 {
        (self.0[word] >> first) & ((1 << count) - 1)
    }

    pub(crate) fn rank_code(self) -> u16 {
        self.bits(3, 0, 13) as u16
    }

    /// No blade whose root rank is below this has a code as high.
    #[inline]
    pub(crate) fn rank_code_above(root_rank: f32) -> u16 {
        (root_rank * RANK_STEPS as f32 + 0.51) as u16
    }

    /// The square root of the rank, which is inversely proportional to the distance it is drawn to.
    fn root_rank(self) -> f32 {
        (f32::from(self.rank_code()) + 0.5) / RANK_STEPS as f32
    }

    /// No blade of this rank or above stores a lower [`Self::root_rank`].
    pub(crate) fn least_root_rank(rank: f32) -> f32 {
        (rank.sqrt() - 0.51 / RANK_STEPS as f32).max(0.0)
    }

    /// The lowest and highest ground under the blades.
    #[inline(always)]
    pub(crate) fn ground_heights(blades: &[Self]) -> [f64; 2] {
        // Taking all four words alike is what lets this become vector code.
        let (mut low, mut high) = ([u32::MAX; 4], [0; 4]);
        for blade in blades {
            for word in 0..4 {
                (low[word], high[word]) = (low[word].min(blade.0[word] << 8), high[word].max(blade.0[word] << 8));
            }
        }
        std::hint::black_box([low, high]).map(|words| metres_of(words[2] >> 8))
    }

    pub(super) fn ground_place(self, patch: &Patch) -> glam::DVec2 {
        patch.locator()(self.bits(0, 0, 20), self.bits(1, 0, 20))
    }

    pub(crate) fn decode(self, patch: &Patch, codings: &[SpeciesCoding; 4]) -> Placement {
        let species = self.bits(0, 30, 2) as usize;
        let coding = &codings[species];
        let through = |[low, high]: [f32; 2], share: f32| low + (high - low) * share;
        let (yaw, aspect) = (self.bits(2, 24, 8), self.bits(3, 19, 5));
        let [x, z] = [20, 26].map(|first| self.bits(1, first, 6) as f32 / 31.0 - 1.0);
        let normal = Vec3::new(x, (1.0 - x * x - z * z).max(0.0).sqrt(), z);
        let offset = through(coding.offset, (((73 * yaw + 151 * aspect) & 255) as f32 + 0.5) / 256.0);
        let height = through(coding.height, self.bits(0, 20, 10) as f32 / HEIGHT_STEPS as f32);
        let place = self.ground_place(patch);
        Placement {
            species,
            position: DVec3::new(place.x, metres_of(self.bits(2, 0, 24)), place.y) + (normal * offset).as_dvec3(),
            normal,
            height,
            width: height * through(coding.aspect, (aspect as f32 + 0.5) / 32.0).max(0.0),
            yaw: through(coding.yaw, (yaw as f32 + 0.5) / 256.0),
            bend: through(coding.bend, self.bits(3, 13, 6) as f32 / BEND_STEPS as f32),
            slot: self.bits(3, 29, 2),
            flip: self.bits(3, 31, 1) == 1,
            rank: self.root_rank() * self.root_rank(),
            tint: self.bits(3, 24, 5) as f32 / 31.0,
        }
    }
}
