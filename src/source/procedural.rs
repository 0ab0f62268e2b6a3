//! Ground and masks that are computed rather than stored: a level, a function, and noise.

use std::ops::RangeInclusive;

use super::error::SourceError;
use super::ground::{Ground, GroundSamples, HEIGHT_LIMIT};
use super::mask::{Channel, MASK_FULL_SCALE, Mask};
use super::points::Points;
use crate::base::noise::{Octave, PEAK};
use crate::base::{Check, Result};

const WAVELENGTHS: RangeInclusive<f64> = 0.01..=1e7;
const OCTAVE_COUNTS: RangeInclusive<u32> = 1..=12;
const CONTRASTS: RangeInclusive<f32> = 0.0..=10_000.0;

/// Endless level ground at this height.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flat(pub f32);

impl Ground for Flat {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        let len = points.len();
        out.height[..len].fill(self.0);
        out.slope_x[..len].fill(0.0);
        out.slope_z[..len].fill(0.0);
        out.hole[..len].fill(false);
        Ok(())
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        self.0..=self.0
    }

    fn level(&self) -> Option<f32> {
        Some(self.0)
    }
}

/// Ground from a function of X and Z that gives the height and the rise per metre along each, or `None`
/// for a hole. Implement [`Ground`] yourself to answer in batches, or to say "not loaded yet".
#[derive(Clone, Copy, Debug)]
pub struct FnGround<F: Fn(f64, f64) -> Option<(f32, [f32; 2])>>(pub F);

impl<F: Fn(f64, f64) -> Option<(f32, [f32; 2])> + Send + Sync> Ground for FnGround<F> {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        for (index, point) in points.iter().enumerate() {
            if let Some((height, slope)) = self.0(point.x, point.y) {
                out.set(index, height, slope);
            }
        }
        Ok(())
    }
}

fn checked_octaves(amplitude: f32, wavelength: f64, count: u32, seed: u64) -> Result<Vec<Octave>> {
    wavelength.within("wavelength", WAVELENGTHS)?;
    count.within("octaves", OCTAVE_COUNTS)?;
    Ok(Octave::series(amplitude, wavelength, count, seed))
}

/// Endless rolling hills around height 0.
#[derive(Clone, Debug)]
pub struct NoiseGround {
    octaves: Vec<Octave>,
    amplitude: f32,
}

impl NoiseGround {
    /// Hills that rise up to about `amplitude`, about `wavelength` apart, with `octaves` scales of detail.
    pub fn new(amplitude: f32, wavelength: f64, octaves: u32, seed: u64) -> Result<Self> {
        amplitude.within("amplitude", 0.0..=(HEIGHT_LIMIT / 2.0))?;
        Ok(Self { octaves: checked_octaves(amplitude, wavelength, octaves, seed)?, amplitude })
    }
}

impl Ground for NoiseGround {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        // Start level, and add one octave at a time to the whole batch.
        Flat(0.0).sample(points, out)?;
        points.kernel.run(
            #[inline(always)]
            || {
                for &octave in &self.octaves {
                    let sums = out.height.iter_mut().zip(&mut *out.slope_x).zip(&mut *out.slope_z);
                    for (((height, slope_x), slope_z), (&x, &z)) in sums.zip(points.x().iter().zip(points.z())) {
                        let [value, along_x, along_z] = octave.at(x, z);
                        *height += value;
                        *slope_x += along_x;
                        *slope_z += along_z;
                    }
                }
            },
        );
        Ok(())
    }

    fn height_range(&self) -> RangeInclusive<f32> {
        -self.amplitude * PEAK..=self.amplitude * PEAK
    }
}

/// An endless grey mask of soft patches.
#[derive(Clone, Debug)]
pub struct NoiseMask {
    octaves: Vec<Octave>,
    ridged: bool,
    contrast: f32,
}

impl NoiseMask {
    /// Patches about `wavelength` apart, with values around the middle of the scale.
    pub fn new(wavelength: f64, octaves: u32, seed: u64) -> Result<Self> {
        Ok(Self { octaves: checked_octaves(1.0, wavelength, octaves, seed)?, ridged: false, contrast: 1.0 })
    }

    /// Multiplies the noise before it is clipped to the scale: more gives sharper edges and narrower lines.
    pub fn with_contrast(self, contrast: f32) -> Result<Self> {
        contrast.within("contrast", CONTRASTS)?;
        Ok(Self { contrast, ..self })
    }

    /// Folds the noise so that it is 0 along winding lines and rises to either side: paths and streams.
    #[must_use]
    pub fn ridged(mut self) -> Self {
        self.ridged = true;
        self
    }
}

impl Mask for NoiseMask {
    fn sample(&self, points: &Points<'_>, _: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        out.fill(0.0);
        points.kernel.run(
            #[inline(always)]
            || {
                for &octave in &self.octaves {
                    for (sum, (&x, &z)) in out.iter_mut().zip(points.x().iter().zip(points.z())) {
                        let [value, ..] = octave.at(x, z);
                        *sum += value;
                    }
                }
                for value in out {
                    let share =
                        if self.ridged { value.abs() * 2.0 * self.contrast } else { *value * self.contrast + 0.5 };
                    *value = (share * MASK_FULL_SCALE).clamp(0.0, MASK_FULL_SCALE);
                }
            },
        );
        Ok(())
    }
}
