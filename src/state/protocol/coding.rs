//! Patches as bits. `docs/formats.md` describes them.

use super::ages::Ages;
use super::bits::{BitReader, BitWriter, Scale, unzigzag, zigzag};
use super::patch::{Lane, Part, Patch, TexelSet};
use super::texel_coding::{Codes, RunCoder, read_codes, write_codes};
use crate::base::Result;
use crate::base::page::TEXELS;
use crate::state::basics::Moment;
use crate::state::storage::{impossible, in_reach};

const LANES: usize = Lane::ALL.len();

/// What both ends have learnt from the patches so far in one datagram.
#[derive(Clone, Copy, Default)]
pub(super) struct Coder {
    square: [i64; 2],
    /// A bit for each lane of the last patch.
    lanes: u64,
    runs: RunCoder,
    errors: [Scale; LANES],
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
                self.runs.write_texels(texels, out);
            }
            if !(repeated.is_some() && out.flag(repeats_codes)) {
                write_codes(&mut self.errors[*lane], texels, &codes, out);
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
                None => self.runs.read_texels(bits)?,
            };
            let codes = match repeated {
                Some((_, codes)) if bits.flag()? => codes,
                _ => read_codes(&mut self.errors[lane], &texels, bits)?,
            };
            let values = match are_ages {
                true => ages_of(lane, moment).and_then(|ages| convert(&codes, &texels, |code| ages.value(code))),
                false => Some(codes),
            };
            parts.push(Part { lane, texels, values: values.ok_or_else(impossible)? });
            last = Some((texels, codes));
        }
        Ok(Patch { square: self.square, clears, is_freshly_cut, parts, extras: Vec::new() })
    }
}
