//! The packed form of a plant, and its decoding.

use glam::{DVec2, DVec3, Vec3};

use super::layout::{
    ASPECT, BEND, BitField, FLIP, GROUND, GROUND_STEPS_PER_METRE, GROUND_ZERO, HEIGHT, NORMAL_X, NORMAL_Z, NORMAL_ZERO,
    RANK, SLOT, SPECIES, TINT, X, YAW, Z,
};
use super::patch::Patch;
use super::variety::{Bank, Variety};
use crate::base::hash;

/// One plant in 16 bytes: four `u32` words. [`Scatter::decode`](crate::Scatter::decode) reads it.
///
/// The layout is part of the API, so a host's shader can rely on it.
///
/// | Word | Bits | Field | Value |
/// |---|---|---|---|
/// | 0 | 0–19 | x | `patch.area().min.x + (code + 0.5) × patch.unit()` |
/// | 0 | 20–29 | height | `code / 1023` of the way through [`SpeciesCoding::height`] |
/// | 0 | 30–31 | species | its index in the layer, or with more than four in [`Chunk::varieties`](crate::Chunk::varieties) |
/// | 1 | 0–19 | z | as x |
/// | 1 | 20–25, 26–31 | ground normal's X, Z | `code / 31 − 1` |
/// | 2 | 0–23 | ground height | `(code − 2²³) × 2 mm` |
/// | 2 | 24–31 | yaw | `(code + 0.5) / 256` through [`SpeciesCoding::yaw`] |
/// | 3 | 0–12 | rank | `((code + 0.5) / 8192)²` |
/// | 3 | 13–18 | bend | `code / 63` through [`SpeciesCoding::bend`] |
/// | 3 | 19–23 | aspect | `(code + 0.5) / 32` through [`SpeciesCoding::aspect`], not below 0 |
/// | 3 | 24–28 | tint | `code / 31`; neighbours in a clump share it |
/// | 3 | 29–30 | slot | the atlas row; of an [individual](crate::Layer::individual) mesh, 1 for a stump |
/// | 3 | 31 | flip | the picture is mirrored |
///
/// The offset along the normal is `((73 × yaw code + 151 × aspect code) mod 256 + 0.5) / 256` through
/// [`SpeciesCoding::offset`].
///
/// [`SpeciesCoding::height`]: crate::SpeciesCoding::height
/// [`SpeciesCoding::yaw`]: crate::SpeciesCoding::yaw
/// [`SpeciesCoding::bend`]: crate::SpeciesCoding::bend
/// [`SpeciesCoding::aspect`]: crate::SpeciesCoding::aspect
/// [`SpeciesCoding::offset`]: crate::SpeciesCoding::offset
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Blade(pub [u32; 4]);

/// The most by which storing a rank moves it, in codes: a half, and a little for the error of floats.
const RANK_ROUNDING: f32 = 0.51;

/// A decoded [`Blade`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The index of its species in the layer.
    pub species: usize,
    /// The index of its [variant](crate::Species::variants) in that; 0 if there are none.
    pub variant: usize,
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
    /// Its row in the atlas. Of an [individual](crate::Layer::individual) mesh, it is 1 for a stump.
    pub slot: u32,
    /// Whether its picture is mirrored.
    pub flip: bool,
    /// From 0 to 1. Those under any rank are evenly spread, and thinning drops the highest first.
    pub rank: f32,
    /// From 0 to 1, for varying its colour.
    pub tint: f32,
}

fn ground_height_of(code: u32) -> f64 {
    (f64::from(code) - f64::from(GROUND_ZERO)) / f64::from(GROUND_STEPS_PER_METRE)
}

/// The value that is `share` of the way through a range.
fn through([low, high]: [f32; 2], share: f32) -> f32 {
    low + (high - low) * share
}

impl Blade {
    /// The ground's height is stored in so many steps to a metre.
    pub const GROUND_STEPS_PER_METRE: f32 = GROUND_STEPS_PER_METRE;
    /// The stored height of ground that is at 0.
    pub const GROUND_ZERO: u32 = GROUND_ZERO;

    #[inline(always)]
    fn code(self, field: BitField) -> u32 {
        field.unpack(self.0[field.word])
    }

    /// A field whose least and greatest codes stand for exactly 0 and 1.
    fn share(self, field: BitField) -> f32 {
        self.code(field) as f32 / field.max_code() as f32
    }

    /// A field whose codes stand for the middles of equal steps from 0 to 1.
    fn centred_share(self, field: BitField) -> f32 {
        field.unpack_centred(self.0[field.word])
    }

    /// Its stored *root rank*: the square root of its rank, which is inversely proportional to the distance that it is
    /// drawn to.
    pub(crate) fn rank_code(self) -> u16 {
        self.code(RANK) as u16
    }

    /// Sorts blades by rank, and those of one rank in a fixed order.
    pub(super) fn order(self) -> (u16, [u32; 2]) {
        (self.rank_code(), [self.0[X.word], self.0[Z.word]])
    }

    /// No blade whose root rank is below this has a code as high.
    #[inline]
    pub(crate) fn rank_code_above(sqrt_rank: f32) -> u16 {
        (sqrt_rank * RANK.codes() as f32 + RANK_ROUNDING) as u16
    }

    /// No blade of this rank or above stores a lower root rank.
    pub(crate) fn least_sqrt_rank(rank: f32) -> f32 {
        (rank.sqrt() - RANK_ROUNDING / RANK.codes() as f32).max(0.0)
    }

    /// The lowest and highest ground under the blades.
    #[inline(always)]
    pub(crate) fn ground_heights(blades: &[Self]) -> [f64; 2] {
        /// Shifting by this drops the rest of the word.
        const ABOVE: u32 = u32::BITS - GROUND.bits;
        // Taking all four words alike is what lets this become vector code, and `black_box` keeps all four in use.
        let mut low = [u32::MAX; 4];
        let mut high = [0; 4];
        for blade in blades {
            for word in 0..4 {
                low[word] = low[word].min(blade.0[word] << ABOVE);
                high[word] = high[word].max(blade.0[word] << ABOVE);
            }
        }
        std::hint::black_box([low, high]).map(|words| ground_height_of(words[GROUND.word] >> ABOVE))
    }

    /// The sine of the steepest ground under the blades.
    #[inline(always)]
    pub(crate) fn steepness(blades: &[Self]) -> f32 {
        let squared = |blade: &Self| {
            let [x, z] = [NORMAL_X, NORMAL_Z].map(|field| blade.code(field) as i32 - NORMAL_ZERO as i32);
            x * x + z * z
        };
        (blades.iter().map(squared).fold(0, i32::max) as f32).sqrt() / NORMAL_ZERO as f32
    }

    /// The codes of its yaw and its aspect, which tell it from another plant with the same root.
    pub(crate) fn form_codes(self) -> [u32; 2] {
        [self.code(YAW), self.code(ASPECT)]
    }

    /// What is left of an individual mesh that is felled.
    pub(crate) fn as_stump(mut self) -> Self {
        self.0[SLOT.word] = SLOT.replace(self.0[SLOT.word], 1);
        self
    }

    /// The index of its variety in its chunk's bank.
    pub(super) fn place_in_bank(self) -> usize {
        self.code(SPECIES) as usize
    }

    /// The X and Z of its root, before the species' offset.
    pub(crate) fn ground_place(self, patch: &Patch) -> DVec2 {
        patch.locator()(self.code(X), self.code(Z))
    }

    fn normal(self) -> Vec3 {
        let [x, z] = [NORMAL_X, NORMAL_Z].map(|field| self.code(field) as f32 / NORMAL_ZERO as f32 - 1.0);
        Vec3::new(x, (1.0 - x * x - z * z).max(0.0).sqrt(), z)
    }

    /// The offset has no bits of its own, and is mixed from those of two other random fields.
    fn offset_share(self) -> f32 {
        hash::unit(73 * self.code(YAW) + 151 * self.code(ASPECT), 0, 8)
    }

    pub(crate) fn decode(self, patch: &Patch, bank: &Bank) -> Placement {
        // Only a blade of another layer can name a variety that the bank lacks.
        let unknown = Variety { species: self.place_in_bank(), ..Variety::default() };
        let Variety { species, variant, coding } = bank.varieties.get(self.place_in_bank()).copied().unwrap_or(unknown);
        let place = self.ground_place(patch);
        let on_ground = DVec3::new(place.x, ground_height_of(self.code(GROUND)), place.y);
        let normal = self.normal();
        let offset = through(coding.offset, self.offset_share());
        let height = through(coding.height, self.share(HEIGHT));
        let aspect = through(coding.aspect, self.centred_share(ASPECT)).max(0.0);
        let sqrt_rank = self.centred_share(RANK);
        Placement {
            species,
            variant,
            position: on_ground + (normal * offset).as_dvec3(),
            normal,
            height,
            width: height * aspect,
            yaw: through(coding.yaw, self.centred_share(YAW)),
            bend: through(coding.bend, self.share(BEND)),
            slot: self.code(SLOT),
            flip: self.code(FLIP) == 1,
            rank: sqrt_rank * sqrt_rank,
            tint: self.share(TINT),
        }
    }
}
