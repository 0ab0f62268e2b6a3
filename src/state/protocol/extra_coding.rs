//! The extra parts of an update's patches as bits, which are in a section of their own. `docs/formats.md` describes them.

use super::bits::{BitReader, BitWriter, Scale};
use super::patch::{ExtraPart, Patch, TexelSet};
use super::texel_coding::{RunCoder, read_codes, write_codes};
use crate::base::Result;
use crate::base::page::TEXELS;
use crate::state::basics::{PlaneKind, RecoveryCounters};
use crate::state::storage::{impossible, in_range, parse_plane_id};

/// The most extra parts in an update, which bounds what a short one can unpack to.
pub(super) const MOST_EXTRA_PARTS: usize = 512;
const CODE_BITS: u32 = 4;

/// What both ends have learnt from the extra parts so far in one datagram.
#[derive(Clone, Copy, Default)]
pub(super) struct ExtraCoder {
    /// Of the last part: the place of its patch, its layer and its texels.
    place: usize,
    layer: Option<u32>,
    texels: Option<TexelSet>,
    runs: RunCoder,
    /// For each kind of plane: its last rate, and the errors of its values and of its tags.
    rates: [u32; PlaneKind::ALL.len()],
    errors: [[Scale; 2]; PlaneKind::ALL.len()],
    pub(super) parts: usize,
}

impl ExtraCoder {
    /// For a part of the patch at this place in the update.
    pub(super) fn write(&mut self, place: usize, part: &ExtraPart, out: &mut BitWriter) {
        let ExtraPart { id, rate, texels, marks } = part;
        out.flag(true);
        out.number((place - std::mem::replace(&mut self.place, place)) as u64);
        out.bits(id.code().into(), CODE_BITS);
        if let Some(layer) = id.layer
            && out.flag(self.layer.replace(layer) != Some(layer))
        {
            out.bits(layer.into(), u32::BITS);
        }
        if out.flag(std::mem::replace(&mut self.rates[id.kind as usize], *rate) != *rate) {
            out.number((*rate).into());
        }
        if out.flag(self.texels.replace(*texels) != Some(*texels)) {
            self.runs.write_texels(texels, out);
        }
        for (scale, codes) in self.errors[id.kind as usize].iter_mut().zip(marks).take(id.kind.arrays()) {
            write_codes(scale, texels, codes, out);
        }
        self.parts += 1;
    }

    /// Reads all the parts into their patches.
    pub(super) fn read_all(bits: &mut BitReader<'_>, patches: &mut [Patch]) -> Result<()> {
        let mut coder = Self::default();
        while bits.flag()? {
            coder.parts = in_range(coder.parts + 1, 1..=MOST_EXTRA_PARTS)?;
            coder.place += in_range(bits.number()?, 0..=patches.len() as u64)? as usize;
            let part = coder.read(bits)?;
            patches.get_mut(coder.place).ok_or_else(impossible)?.extras.push(part);
        }
        Ok(())
    }

    fn read(&mut self, bits: &mut BitReader<'_>) -> Result<ExtraPart> {
        let id = parse_plane_id(bits.bits(CODE_BITS)? as u8, || {
            if bits.flag()? {
                self.layer = Some(bits.bits(u32::BITS)? as u32);
            }
            self.layer.ok_or_else(impossible)
        })?;
        let rate = &mut self.rates[id.kind as usize];
        if bits.flag()? {
            *rate = in_range(bits.number()?, 0..=RecoveryCounters::FULL)? as u32;
        }
        if bits.flag()? {
            self.texels = Some(self.runs.read_texels(bits)?);
        }
        let texels = self.texels.ok_or_else(impossible)?;
        let mut marks = [[0; TEXELS]; 2];
        for (scale, codes) in self.errors[id.kind as usize].iter_mut().zip(&mut marks).take(id.kind.arrays()) {
            *codes = read_codes(scale, &texels, bits)?;
        }
        Ok(ExtraPart { id, rate: *rate, texels, marks })
    }
}
