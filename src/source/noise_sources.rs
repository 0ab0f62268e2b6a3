//! Ground and masks made of noise: the built-in one, or any on a lattice.

use std::ops::RangeInclusive;

use super::error::SourceError;
use super::ground::{Ground, GroundSamples, HEIGHT_LIMIT};
use super::mask::{Channel, MASK_FULL_SCALE, Mask};
use super::noise_lattice::{NoiseLattice, NoiseSamples};
use super::points::Points;
use super::procedural::Flat;
use crate::base::noise::{Cells, Octave, PEAK, check_scales};
use crate::base::{Check, Lanes, Result, as_f32};

/// Brings noise from -1 to 1 to the width of a mask's scale.
const MASK_AMPLITUDE: f32 = 0.5;

#[derive(Clone, Debug)]
enum Noise {
    /// Their weights include the amplitude.
    BuiltIn(Vec<Octave>),
    Lattice(NoiseLattice),
}

impl Noise {
    fn built_in(amplitude: f32, wavelength: f64, octaves: u32, seed: u64) -> Result<Self> {
        check_scales(wavelength, octaves)?;
        Ok(Self::BuiltIn(Octave::series(amplitude, wavelength, octaves, seed)))
    }
}

/// Endless rolling hills around height 0.
#[derive(Clone, Debug)]
pub struct NoiseGround {
    noise: Noise,
    amplitude: f32,
}

impl NoiseGround {
    pub(crate) const AMPLITUDES: RangeInclusive<f64> = 0.0..=HEIGHT_LIMIT as f64 / 2.0;

    /// Hills that rise up to about `amplitude`, about `wavelength` apart, with `octaves` scales of detail.
    pub fn new(amplitude: f32, wavelength: f64, octaves: u32, seed: u64) -> Result<Self> {
        amplitude.within("amplitude", as_f32(Self::AMPLITUDES))?;
        Ok(Self { noise: Noise::built_in(amplitude, wavelength, octaves, seed)?, amplitude })
    }

    /// Ground whose height is this noise times `amplitude`.
    pub fn from_lattice(lattice: NoiseLattice, amplitude: f32) -> Result<Self> {
        amplitude.within("amplitude", as_f32(Self::AMPLITUDES))?;
        Ok(Self { noise: Noise::Lattice(lattice), amplitude })
    }
}

#[inline(always)]
fn add_octaves(octaves: &[Octave], points: &Points<'_>, out: &mut GroundSamples) {
    let cells = &mut Cells::default();
    for &octave in octaves {
        octave.sample(
            points.x(),
            points.z(),
            cells,
            #[inline(always)]
            |i, [value, along_x, along_z]| {
                out.height[i] += value;
                out.slope_x[i] += along_x;
                out.slope_z[i] += along_z;
            },
        );
    }
}

impl Ground for NoiseGround {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        Flat(0.0).sample(points, out)?;
        match &self.noise {
            Noise::BuiltIn(octaves) => points.kernel.run(
                #[inline(always)]
                || add_octaves(octaves, points, out),
            ),
            Noise::Lattice(lattice) => {
                let NoiseSamples { value, slope_x, slope_z } = &lattice.sample(points)?;
                for (sums, values) in
                    [(&mut out.height, value), (&mut out.slope_x, slope_x), (&mut out.slope_z, slope_z)]
                {
                    for (sum, value) in sums.iter_mut().zip(&values[..points.len()]) {
                        *sum = value * self.amplitude;
                    }
                }
            }
        }
        Ok(())
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        match &self.noise {
            Noise::BuiltIn(_) => -self.amplitude * PEAK..=self.amplitude * PEAK,
            Noise::Lattice(lattice) => {
                let scaled = |value: f32| (value * self.amplitude).clamp(-HEIGHT_LIMIT, HEIGHT_LIMIT);
                lattice
                    .range()
                    .map_or(-HEIGHT_LIMIT..=HEIGHT_LIMIT, |range| scaled(*range.start())..=scaled(*range.end()))
            }
        }
    }
}

/// An endless grey mask of soft patches.
#[derive(Clone, Debug)]
pub struct NoiseMask {
    noise: Noise,
    ridged: bool,
    contrast: f32,
}

impl NoiseMask {
    pub(crate) const CONTRASTS: RangeInclusive<f64> = 0.0..=10_000.0;
    pub(crate) const PLAIN_CONTRAST: f32 = 1.0;

    /// Patches about `wavelength` apart, with values around the middle of the scale.
    pub fn new(wavelength: f64, octaves: u32, seed: u64) -> Result<Self> {
        Ok(Self {
            noise: Noise::built_in(1.0, wavelength, octaves, seed)?,
            ridged: false,
            contrast: Self::PLAIN_CONTRAST,
        })
    }

    /// A mask that is black where this noise is -1, and white where it is 1.
    pub fn from_lattice(lattice: NoiseLattice) -> Self {
        Self { noise: Noise::Lattice(lattice), ridged: false, contrast: Self::PLAIN_CONTRAST }
    }

    /// Multiplies the noise before it is clipped to the scale: more gives sharper edges and narrower lines.
    pub fn with_contrast(self, contrast: f32) -> Result<Self> {
        contrast.within("contrast", as_f32(Self::CONTRASTS))?;
        Ok(Self { contrast, ..self })
    }

    /// Folds the noise so that it is 0 along winding lines and rises to either side: paths and streams.
    #[must_use]
    pub fn ridged(mut self) -> Self {
        self.ridged = true;
        self
    }

    /// The mask's value for noise that lies around 0.
    #[inline(always)]
    fn level_of(&self, noise: f32) -> f32 {
        let share = if self.ridged { noise.abs() * 2.0 * self.contrast } else { noise * self.contrast + 0.5 };
        (share * MASK_FULL_SCALE).clamp(0.0, MASK_FULL_SCALE)
    }
}

impl Mask for NoiseMask {
    fn sample(&self, points: &Points<'_>, _: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        out.fill(0.0);
        match &self.noise {
            Noise::BuiltIn(octaves) => points.kernel.run(
                #[inline(always)]
                || {
                    let cells = &mut Cells::default();
                    let mut sums = <Lanes<f32>>::default();
                    for &octave in octaves {
                        octave.sample(
                            points.x(),
                            points.z(),
                            cells,
                            #[inline(always)]
                            |i, [value, ..]| sums[i] += value,
                        );
                    }
                    for (level, &sum) in out.iter_mut().zip(&*sums) {
                        *level = self.level_of(sum);
                    }
                },
            ),
            Noise::Lattice(lattice) => {
                let samples = lattice.sample(points)?;
                for (level, value) in out.iter_mut().zip(&samples.value[..points.len()]) {
                    *level = self.level_of(value * MASK_AMPLITUDE);
                }
            }
        }
        Ok(())
    }
}
