//! Shares and their soft edges, in arithmetic that becomes vector code and has the same bits on every processor.

/// Unlike `f32::min`, it is one instruction. With a NaN it gives `b`.
#[inline(always)]
pub(super) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The same for `f32::max`.
#[inline(always)]
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The greater of two shares, whose bits are in the same order as they are. Where [`greater`] is written back over one of
/// its arguments it becomes a masked store, which is slow with AMD's AVX2.
#[inline(always)]
pub(super) fn greater_share(a: f32, b: f32) -> f32 {
    f32::from_bits(a.to_bits().cast_signed().max(b.to_bits().cast_signed()).cast_unsigned())
}

/// Unlike `all`, this has no early exit, and so becomes vector code.
#[inline(always)]
pub(super) fn are_zero(shares: &[f32]) -> bool {
    shares.iter().fold(0, |bits, share| bits | share.to_bits()) == 0
}

/// An edge inside which a share rises evenly from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Fade {
    /// One over its width; infinite for a hard edge.
    steepness: f32,
}

impl Fade {
    pub(super) fn over(width: f32) -> Self {
        Self { steepness: width.abs().recip() }
    }

    /// The share at this depth inside the edge. Exactly on a hard edge the product is NaN, which gives 1.
    #[inline(always)]
    pub(super) fn at(self, depth: f32) -> f32 {
        greater(lesser(depth * self.steepness, 1.0), 0.0)
    }
}

/// The degrees of a slope with this rise per metre, to a thousandth.
#[inline(always)]
pub(super) fn degrees_of(rise: f32) -> f32 {
    /// Of the odd powers in the polynomial for the arc tangent from 0 to 1, highest first (Hastings, 1955).
    const TERMS: [f32; 5] = [0.020_835_1, -0.085_133, 0.180_141, -0.330_299_5, 0.999_866];
    let is_steep = rise > 1.0;
    let tangent = if is_steep { 1.0 / rise } else { rise };
    let series = TERMS.iter().fold(0.0, |sum, term| sum * (tangent * tangent) + term);
    let degrees = (series * tangent).to_degrees();
    if is_steep { 90.0 - degrees } else { degrees }
}

#[cfg(test)]
mod tests {
    #[test]
    fn slopes_are_within_a_thousandth_of_a_degree() {
        for tenth in 0..900 {
            let degrees = f64::from(tenth) / 10.0;
            assert!((f64::from(super::degrees_of(degrees.to_radians().tan() as f32)) - degrees).abs() < 1e-3);
        }
    }
}
