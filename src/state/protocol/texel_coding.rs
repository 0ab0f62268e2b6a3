//! A set of texels, and their values, as bits.

use super::bits::{BitReader, BitWriter, Scale, unzigzag, zigzag};
use super::patch::TexelSet;
use crate::base::Result;
use crate::base::page::{PAGE_TEXELS, TEXELS};
use crate::state::storage::{impossible, in_range};

/// A part's values, or their ages.
pub(super) type Codes = [u16; TEXELS];

/// What both ends have learnt of the sets of texels so far.
#[derive(Clone, Copy, Default)]
pub(super) struct RunCoder {
    gaps: Scale,
    runs: Scale,
}

/// A guess at a texel's code from those before it in the same part.
#[inline]
fn guess(codes: &Codes, texels: &TexelSet, index: usize, previous: u16) -> i64 {
    let known = |back: usize| index.checked_sub(back).filter(|&other| texels.contains(other)).map(|other| codes[other]);
    let has_left = !index.is_multiple_of(PAGE_TEXELS);
    let [left, corner] = [1, PAGE_TEXELS + 1].map(|back| known(back).filter(|_| has_left));
    match (left, known(PAGE_TEXELS), corner) {
        (Some(left), Some(above), Some(corner)) => i64::from(left) + i64::from(above) - i64::from(corner),
        (left, above, _) => left.or(above).unwrap_or(previous).into(),
    }
}

impl RunCoder {
    /// As runs of neighbouring indices, each with the gap before it and its length.
    pub(super) fn write_texels(&mut self, texels: &TexelSet, out: &mut BitWriter) {
        let starts = texels.iter().filter(|&index| index == 0 || !texels.contains(index - 1));
        let ends = || texels.iter().map(|index| index + 1).filter(|&end| end == TEXELS || !texels.contains(end));
        out.number(ends().count() as u64 - 1);
        let mut last_end = 0;
        for (start, end) in starts.zip(ends()) {
            out.scaled((start - last_end) as u64, &mut self.gaps);
            out.scaled((end - start - 1) as u64, &mut self.runs);
            last_end = end;
        }
    }

    pub(super) fn read_texels(&mut self, bits: &mut BitReader<'_>) -> Result<TexelSet> {
        let mut texels = TexelSet::default();
        let mut end = 0;
        for _ in 0..=bits.number()? {
            let start = end + bits.scaled(&mut self.gaps)?;
            end = in_range(start + bits.scaled(&mut self.runs)? + 1, 0..=TEXELS as u64)?;
            for index in start..end {
                texels.insert(index as usize);
            }
        }
        Ok(texels)
    }
}

/// As the errors of [`guess`]. Where those are mostly 0, a 0 is followed by the number of further ones.
pub(super) fn write_codes(scale: &mut Scale, texels: &TexelSet, codes: &Codes, out: &mut BitWriter) {
    let mut previous = 0;
    let errors = texels.iter().map(|index| {
        let guessed = guess(codes, texels, index, std::mem::replace(&mut previous, codes[index]));
        zigzag(i64::from(codes[index]) - guessed)
    });
    let mut errors = errors.peekable();
    while let Some(error) = errors.next() {
        out.scaled(error, scale);
        if error == 0 && scale.order() == 0 {
            out.number(std::iter::from_fn(|| errors.next_if_eq(&0)).count() as u64);
        }
    }
}

pub(super) fn read_codes(scale: &mut Scale, texels: &TexelSet, bits: &mut BitReader<'_>) -> Result<Codes> {
    let mut codes = [0; TEXELS];
    let mut previous = 0;
    let mut zeros_left = 0;
    for index in texels.iter() {
        let mut error = 0;
        if zeros_left > 0 {
            zeros_left -= 1;
        } else {
            error = bits.scaled(scale)?;
            if error == 0 && scale.order() == 0 {
                zeros_left = bits.number()?;
            }
        }
        previous = u16::try_from(guess(&codes, texels, index, previous) + unzigzag(error)).map_err(|_| impossible())?;
        codes[index] = previous;
    }
    in_range(zeros_left, 0..=0)?;
    Ok(codes)
}
