//! The `noise` tables of the terrain and of masks.

use crate::base::noise::{OCTAVE_COUNTS, WAVELENGTHS};
use crate::base::{Result, hash};
use crate::files::table::Table;
use crate::settings::{Schema, Settings, choices, settings};
use crate::source::{NoiseGround, NoiseKind, NoiseLattice, NoiseMask};

#[derive(Clone, Copy)]
enum Pattern {
    Gradient,
    Perlin,
    Worley,
    Billow,
    RidgedMulti,
}

choices!(Pattern {
    Gradient = "gradient",
    Perlin = "perlin",
    Worley = "worley",
    Billow = "billow",
    RidgedMulti = "ridged_multi",
});

impl Pattern {
    /// `None` for the built-in noise, which needs no lattice.
    fn on_lattice(self) -> Option<NoiseKind> {
        match self {
            Self::Gradient => None,
            Self::Perlin => Some(NoiseKind::Perlin),
            Self::Worley => Some(NoiseKind::Worley),
            Self::Billow => Some(NoiseKind::Billow),
            Self::RidgedMulti => Some(NoiseKind::RidgedMulti),
        }
    }
}

settings! {
    /// The keys of any noise.
    struct NoiseKeys {
        /// The noise has this pattern.
        kind: Pattern = Pattern::Gradient => key(Sources);
        /// Another seed gives other noise of the same kind. It is combined with the world's seed.
        seed: u64 = 0 => key(Sources);
    }
    impl Default;
}

settings! {
    /// The keys of noise that is ground.
    struct GroundKeys {
        /// Hills rise, and valleys sink, by up to about this many metres.
        amplitude: f32 = 30.0 => key(Sources).within(NoiseGround::AMPLITUDES).with_slider(0.0..=300.0);
        /// Hills are about this many metres apart.
        wavelength: f64 = 400.0 => key(Sources).within(WAVELENGTHS).with_slider(1.0..=2000.0);
        /// The noise has this many scales of detail.
        octaves: u32 = 5 => key(Sources).within(OCTAVE_COUNTS);
    }
    impl Default;
}

settings! {
    /// The keys of noise that is a mask.
    struct MaskKeys {
        /// Patches are about this many metres apart.
        wavelength: f64 = 50.0 => key(Sources).within(WAVELENGTHS).with_slider(1.0..=2000.0);
        /// The noise has this many scales of detail.
        octaves: u32 = 3 => key(Sources).within(OCTAVE_COUNTS);
        /// The noise is multiplied by this before it is clipped. More gives sharper edges and narrower lines.
        contrast: f32 = NoiseMask::PLAIN_CONTRAST => key(Sources).within(NoiseMask::CONTRASTS).with_slider(0.2..=50.0);
        /// The noise is folded, so that it is 0 along winding lines, like paths or streams, and rises to either side.
        ridged: bool = false => key(Sources);
    }
    impl Default;
}

pub(super) static GROUND_TABLE: Schema = Schema::new(&[GroundKeys::KEYS, NoiseKeys::KEYS]);
pub(super) static MASK_TABLE: Schema = Schema::new(&[MaskKeys::KEYS, NoiseKeys::KEYS]);

pub(super) fn read_ground(table: &mut Table<'_>, world_seed: u64) -> Result<NoiseGround> {
    let NoiseKeys { kind, seed } = table.read()?;
    let GroundKeys { amplitude, wavelength, octaves } = table.read()?;
    let seed = hash::combine(world_seed, seed);
    match kind.on_lattice() {
        None => NoiseGround::new(amplitude, wavelength, octaves, seed),
        Some(kind) => NoiseGround::from_lattice(NoiseLattice::of_kind(kind, wavelength, octaves, seed)?, amplitude),
    }
}

pub(super) fn read_mask(table: &mut Table<'_>, world_seed: u64) -> Result<NoiseMask> {
    let NoiseKeys { kind, seed } = table.read()?;
    let MaskKeys { wavelength, octaves, contrast, ridged } = table.read()?;
    // The world's seed is inverted, so that a mask does not follow hills of the same seed.
    let seed = hash::combine(!world_seed, seed);
    let mask = match kind.on_lattice() {
        None => NoiseMask::new(wavelength, octaves, seed)?,
        Some(kind) => NoiseMask::from_lattice(NoiseLattice::of_kind(kind, wavelength, octaves, seed)?),
    };
    let mask = mask.with_contrast(contrast)?;
    Ok(if ridged { mask.ridged() } else { mask })
}
