//! Patches as bits. `docs/formats.md` describes them.

use super::ages::Ages;
use super::bits::{BitReader, BitWriter, Scale, unzigzag, zigzag};
use super::patch::{Lane, Part, Patch, TexelSet};
use crate::base::Result;
use crate::base::page::{PAGE_TEXELS, TEXELS};
use crate::state::basics::Moment;
use crate::state::storage::{impossible, in_range, in_reach};

const LANES: usize = Lane::ALL.len();

/// A part's values, or their ages.
type Codes = [u16; TEXELS];

/// What both ends have learnt from the patches so far in one datagram.
#[derive(Clone, Copy, Default)]
pub(super) struct Coder {
    square: [i64; 2],
    /// A bit for each lane of the last patch.
    lanes: u64,
    gaps: Scale,
    runs: Scale,
    errors: [Scale; LANES],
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

fn ages_of(lane: usize, moment: &Moment) -> Option<Ages> {
    match Lane::ALL[lane] {
        Lane::Quantity(quantity) => Ages::of(quantity, moment),
        Lane::Paint(_) => None,
    }
}

/// Converts the numbers at these texels, and leaves the rest 0. `None` if any of them cannot be.
fn convert(numbers: &Codes, texels: &TexelSet, convert: impl Fn(u16) -> Option<u16>) -> Option<Codes> {
    let mut converted = [0; TEXELS];
    for index in texels.iter() {
        converted[index] = convert(numbers[index])?;
    }
    Some(converted)
}

impl Coder {
    pub(super) fn write(&mut self, patch: &Patch, moment: &Moment, out: &mut BitWriter) {
        for (along, last) in patch.square.into_iter().zip(self.square) {
            out.number(zigzag(along - last));
        }
        self.square = patch.square;
        out.flag(patch.clears);
        out.flag(patch.is_freshly_cut);
        let lanes = patch.parts.iter().fold(0, |lanes, part| lanes | 1 << part.lane);
        if out.flag(lanes != self.lanes) {
            out.bits(lanes, LANES as u32);
        }
        self.lanes = lanes;

        let mut last: Option<(TexelSet, Codes)> = None;
        for Part { lane, texels, values } in &patch.parts {
            let ages = ages_of(*lane, moment).and_then(|ages| convert(values, texels, |value| ages.code(value)));
            out.flag(ages.is_some());
            let codes = ages.unwrap_or(*values);
            let repeated = last.as_ref().filter(|(last_texels, _)| last_texels == texels);
            let repeats_codes =
                repeated.is_some_and(|(_, last)| texels.iter().all(|index| last[index] == codes[index]));
            if !(last.is_some() && out.flag(repeated.is_some())) {
                self.write_texels(texels, out);
            }
            if !(repeated.is_some() && out.flag(repeats_codes)) {
                self.write_codes(*lane, texels, &codes, out);
            }
            last = Some((*texels, codes));
        }
    }

    pub(super) fn read(&mut self, moment: &Moment, bits: &mut BitReader<'_>) -> Result<Patch> {
        for along in &mut self.square {
            *along = in_reach(*along + unzigzag(bits.number()?))?;
        }
        let clears = bits.flag()?;
        let is_freshly_cut = bits.flag()?;
        if bits.flag()? {
            self.lanes = bits.bits(LANES as u32)?;
        }

        let mut parts = Vec::new();
        let mut last: Option<(TexelSet, Codes)> = None;
        let lanes = self.lanes;
        for lane in (0..LANES).filter(|lane| lanes >> lane & 1 == 1) {
            let are_ages = bits.flag()?;
            let repeated = if last.is_some() && bits.flag()? { last } else { None };
            let texels = match repeated {
                Some((texels, _)) => texels,
                None => self.read_texels(bits)?,
            };
            let codes = match repeated {
                Some((_, codes)) if bits.flag()? => codes,
                _ => self.read_codes(lane, &texels, bits)?,
            };
            let values = match are_ages {
                true => ages_of(lane, moment).and_then(|ages| convert(&codes, &texels, |code| ages.value(code))),
                false => Some(codes),
            };
            parts.push(Part { lane, texels, values: values.ok_or_else(impossible)? });
            last = Some((texels, codes));
        }
        Ok(Patch { square: self.square, clears, is_freshly_cut, parts })
    }

    /// As runs of neighbouring indices, each with the gap before it and its length.
    fn write_texels(&mut self, texels: &TexelSet, out: &mut BitWriter) {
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

    fn read_texels(&mut self, bits: &mut BitReader<'_>) -> Result<TexelSet> {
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

    /// As the errors of [`guess`]. Where those are mostly 0, a 0 is followed by the number of further ones.
    fn write_codes(&mut self, lane: usize, texels: &TexelSet, codes: &Codes, out: &mut BitWriter) {
        let scale = &mut self.errors[lane];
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

    fn read_codes(&mut self, lane: usize, texels: &TexelSet, bits: &mut BitReader<'_>) -> Result<Codes> {
        let scale = &mut self.errors[lane];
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
            previous =
                u16::try_from(guess(&codes, texels, index, previous) + unzigzag(error)).map_err(|_| impossible())?;
            codes[index] = previous;
        }
        in_range(zeros_left, 0..=0)?;
        Ok(codes)
    }
}
