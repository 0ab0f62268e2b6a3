//! The leaves over a batch of a survey's texels, summed over the layers, and the colours that they come to.

use super::foliage::Foliage;
use super::ramps::{greater, lesser};
use crate::base::{BATCH, Kernel, Lanes, round_to_bits};

/// Keeps the mean colour of bare ground a number.
const LEAST_WEIGHT: f32 = 1e-9;

#[derive(Default)]
pub(super) struct Covers {
    /// On a square metre.
    pub(super) leaf_area: Lanes<f32>,
    /// Of leaves and heads.
    pub(super) weight: Lanes<f32>,
    /// Red, green and blue.
    pub(super) weighted_color: [Lanes<f32>; 3],
    /// The height of the ground that they stand on.
    pub(super) level: Lanes<f32>,
}

impl Covers {
    /// As in [`Survey::color`](super::Survey::color).
    pub(super) fn write_texels(&self, kernel: Kernel, texels: &mut [[u8; 4]]) {
        let hidden = self.hidden_shares();
        kernel.run(
            #[inline(always)]
            || {
                for (i, texel) in texels[..BATCH].iter_mut().enumerate() {
                    let mut bytes = 0;
                    for (channel, weighted) in self.weighted_color.iter().enumerate() {
                        let mean = lesser(weighted[i] / greater(self.weight[i], LEAST_WEIGHT), 1.0);
                        // Multiplied by the alpha, so that filtering toward bare ground does not darken it.
                        bytes |= to_byte(mean.sqrt() * hidden[i]) << (u8::BITS as usize * channel);
                    }
                    *texel = (bytes | to_byte(hidden[i]) << (3 * u8::BITS)).to_le_bytes();
                }
            },
        );
    }

    /// How much of the ground the leaves hide. Neighbours are often alike, and then share one exponential.
    fn hidden_shares(&self) -> Lanes<f32> {
        let mut shares = Lanes::default();
        let mut first = 0;
        for run in self.leaf_area.chunk_by(f32::eq) {
            shares[first..][..run.len()].fill(1.0 - (-run[0] * Foliage::EXTINCTION).exp());
            first += run.len();
        }
        shares
    }
}

/// A share from 0 to 1, with halves rounded up.
#[inline(always)]
fn to_byte(share: f32) -> u32 {
    round_to_bits((share * f32::from(u8::MAX) + 0.5).floor(), u8::MAX.into())
}
