//! The `noise` tables of the terrain and of masks.

use super::table::Table;
use crate::base::{Result, hash};
use crate::source::{NoiseGround, NoiseKind, NoiseLattice, NoiseMask};

/// `None` for the built-in noise.
fn read_kind(table: &mut Table<'_>) -> Result<Option<NoiseKind>> {
    let kinds = [
        ("gradient", None),
        ("perlin", Some(NoiseKind::Perlin)),
        ("worley", Some(NoiseKind::Worley)),
        ("billow", Some(NoiseKind::Billow)),
        ("ridged_multi", Some(NoiseKind::RidgedMulti)),
    ];
    Ok(table.choice("kind", &kinds)?.flatten())
}

pub(super) fn read_ground(table: &mut Table<'_>, world_seed: u64) -> Result<NoiseGround> {
    let seed = hash::combine(world_seed, table.get("seed")?.unwrap_or(0));
    let amplitude = table.get("amplitude")?.unwrap_or(30.0);
    let wavelength = table.get("wavelength")?.unwrap_or(400.0);
    let octaves = table.get("octaves")?.unwrap_or(5);
    match read_kind(table)? {
        None => NoiseGround::new(amplitude, wavelength, octaves, seed),
        Some(kind) => NoiseGround::from_lattice(NoiseLattice::of_kind(kind, wavelength, octaves, seed)?, amplitude),
    }
}

pub(super) fn read_mask(table: &mut Table<'_>, world_seed: u64) -> Result<NoiseMask> {
    // The world's seed is inverted, so that a mask does not follow hills of the same seed.
    let seed = hash::combine(!world_seed, table.get("seed")?.unwrap_or(0));
    let wavelength = table.get("wavelength")?.unwrap_or(50.0);
    let octaves = table.get("octaves")?.unwrap_or(3);
    let mask = match read_kind(table)? {
        None => NoiseMask::new(wavelength, octaves, seed)?,
        Some(kind) => NoiseMask::from_lattice(NoiseLattice::of_kind(kind, wavelength, octaves, seed)?),
    };
    let mask = mask.with_contrast(table.get("contrast")?.unwrap_or(1.0))?;
    let is_ridged = table.get("ridged")?.unwrap_or(false);
    Ok(if is_ridged { mask.ridged() } else { mask })
}
