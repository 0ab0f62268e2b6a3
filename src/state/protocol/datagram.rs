//! The two kinds of datagram: a server's updates, and a client's receipts. `docs/formats.md` describes them.

use super::bits::{BitReader, BitWriter};
use super::coding::Coder;
use super::extra_coding::{ExtraCoder, MOST_EXTRA_PARTS};
use super::patch::Patch;
use crate::base::{Error, ErrorKind, Result};
use crate::individuals::{Change, IndividualId};
use crate::state::basics::{LAST_TICK, Moment, RecoveryCounters, SIZE_LIMIT};
use crate::state::storage::{
    PLANES_TAG, Reader, Sections, damaged, in_range, parse_clock, parse_setting, write_clock, write_setting,
};

const UPDATE_TAG: [u8; 2] = *b"SU";
const RECEIPT_TAG: [u8; 2] = *b"SR";
/// The latest version, in which sections may end an update. Every earlier one is read.
const VERSION: u8 = 2;
/// What is written when there are no sections.
const VERSION_BEFORE_SECTIONS: u8 = 1;
const CHECKSUM_BYTES: usize = size_of::<u32>();
/// The most patches in an update, which bounds what a short one can unpack to.
const MOST_PATCHES: usize = 256;
/// A receipt lists this many of the latest datagrams.
pub(crate) const WINDOW: u64 = u128::BITS as u64;

/// Names one run of updates. A client counts its `session` up when it starts again, and a feed draws a new `stream`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Link {
    pub(crate) session: u32,
    pub(crate) stream: u32,
}

fn begin(tag: [u8; 2], link: Link) -> Vec<u8> {
    [&tag[..], &[VERSION_BEFORE_SECTIONS], &link.session.to_le_bytes(), &link.stream.to_le_bytes()].concat()
}

fn seal(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// Checks a datagram, and gives its version, its link and what follows that.
fn open<'a>(tag: [u8; 2], name: &str, datagram: &'a [u8]) -> Result<(u8, Link, Reader<'a>)> {
    let parts = datagram.split_last_chunk::<CHECKSUM_BYTES>().filter(|(bytes, _)| bytes.starts_with(&tag));
    let Some((bytes, checksum)) = parts else {
        return Err(Error::new(ErrorKind::Damaged, format!("this is not a Sward {name}; check where it was routed")));
    };
    if crc32fast::hash(bytes) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum does not match"));
    }
    let mut reader = Reader(&bytes[tag.len()..]);
    let version = reader.u8()?;
    if !(VERSION_BEFORE_SECTIONS..=VERSION).contains(&version) {
        let message =
            format!("this {name} has version {version}, and this release reads up to {VERSION}; upgrade Sward");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok((version, Link { session: reader.u32()?, stream: reader.u32()? }, reader))
}

/// What an update says before its patches.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub(crate) link: Link,
    /// Counts the updates of a link, from 1.
    pub(crate) sequence: u64,
    /// An *anchor* is a moment that later ones follow from, until the weather or the rules change. This counts them.
    pub(crate) anchor_number: u64,
    /// It is left out once the client has it.
    pub(crate) anchor: Option<Moment>,
    pub(crate) ticks_after_anchor: u64,
    /// The client's predictions up to this one have been answered by what it already has; 0 says nothing.
    pub(crate) confirmed: u32,
}

/// Fills an update.
pub(crate) struct UpdateWriter {
    bits: BitWriter,
    coder: Coder,
    /// The section of the patches' extra parts, without its tag and its last bit.
    extra_bits: BitWriter,
    extra_coder: ExtraCoder,
    /// For the patches, with that section.
    most_bits: usize,
    patches: usize,
    sections: Sections,
}

impl UpdateWriter {
    pub(crate) fn new(header: &Header, most_bytes: usize) -> Self {
        let mut bytes = begin(UPDATE_TAG, header.link);
        bytes.push(header.anchor.is_some().into());
        if let Some(anchor) = &header.anchor {
            write_setting(anchor.setting, &mut bytes);
            write_clock(anchor, &mut bytes);
            bytes.extend(anchor.rates.into_iter().flat_map(|rate| (rate as u32).to_le_bytes()));
        }
        let mut bits = BitWriter::after(bytes);
        for number in [header.sequence, header.anchor_number, header.ticks_after_anchor, header.confirmed.into()] {
            bits.number(number);
        }
        // One bit is kept to end the patches.
        let most_bits = (most_bytes - CHECKSUM_BYTES) * 8 - 1;
        Self {
            bits,
            coder: Coder::default(),
            extra_bits: BitWriter::after(Vec::new()),
            extra_coder: ExtraCoder::default(),
            most_bits,
            patches: 0,
            sections: Sections::default(),
        }
    }

    /// Whether it has no patch and no individual.
    pub(crate) fn is_empty(&self) -> bool {
        self.patches == 0 && self.sections.individuals.is_empty()
    }

    fn used_bits(&self) -> usize {
        let extra_bytes = match self.extra_bits.len() {
            0 => 0,
            bits => size_of_val(&PLANES_TAG) + (bits + 1).div_ceil(8),
        };
        self.bits.len() + extra_bytes * 8
    }

    /// Call it first, when there is sure to be room.
    pub(crate) fn add_season(&mut self, season: Option<f32>) {
        self.most_bits -= Sections::SEASON_BYTES * 8;
        self.sections.season = Some(season);
    }

    /// The bytes that are left for patches.
    pub(crate) fn free_bytes(&self) -> usize {
        if self.patches < MOST_PATCHES { self.most_bits.saturating_sub(self.used_bits()) / 8 } else { 0 }
    }

    /// Returns false if it does not fit.
    pub(crate) fn add(&mut self, patch: &Patch, moment: &Moment) -> bool {
        let (length, extra_length) = (self.bits.len(), self.extra_bits.len());
        let (mut coder, mut extra_coder) = (self.coder, self.extra_coder);
        self.bits.flag(true);
        coder.write(patch, moment, &mut self.bits);
        for part in &patch.extras {
            extra_coder.write(self.patches, part, &mut self.extra_bits);
        }
        let fits =
            self.used_bits() <= self.most_bits && self.patches < MOST_PATCHES && extra_coder.parts <= MOST_EXTRA_PARTS;
        if fits {
            (self.coder, self.extra_coder) = (coder, extra_coder);
            self.patches += 1;
        } else {
            self.bits.truncate(length);
            self.extra_bits.truncate(extra_length);
        }
        fits
    }

    /// Returns false if that would leave fewer than `spare_bytes` for patches.
    pub(crate) fn add_individual(&mut self, id: IndividualId, change: Option<Change>, spare_bytes: usize) -> bool {
        let bytes = self.sections.bytes_to_add(change);
        let fits = bytes + spare_bytes <= self.free_bytes();
        if fits {
            self.most_bits -= bytes * 8;
            self.sections.individuals.push((id, change));
        }
        fits
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.bits.flag(false);
        let mut bytes = self.bits.into_bytes();
        let plain_length = bytes.len();
        self.sections.write(&mut bytes);
        if self.extra_coder.parts > 0 {
            self.extra_bits.flag(false);
            bytes.push(PLANES_TAG);
            bytes.extend(self.extra_bits.into_bytes());
        }
        if bytes.len() > plain_length {
            bytes[UPDATE_TAG.len()] = VERSION;
        }
        seal(bytes)
    }
}

/// An update whose patches are still to be read, since that needs its moment.
pub(crate) struct Update<'a> {
    pub(crate) header: Header,
    version: u8,
    bits: BitReader<'a>,
}

impl<'a> Update<'a> {
    /// The fields of a moment that an anchor does not hold are taken from `rest`.
    pub(crate) fn parse(datagram: &'a [u8], rest: Moment) -> Result<Self> {
        let (version, link, mut reader) = open(UPDATE_TAG, "update", datagram)?;
        let mut anchor = None;
        if in_range(reader.u8()?, 0..=1)? == 1 {
            let setting = parse_setting(&mut reader)?;
            let mut moment = parse_clock(&mut reader, Moment { setting, ..rest })?;
            for rate in &mut moment.rates {
                *rate = in_range(reader.u32()?.into(), 0..=RecoveryCounters::FULL)?;
            }
            anchor = Some(moment);
        }
        let mut bits = BitReader::new(reader.0);
        let header = Header {
            link,
            anchor,
            sequence: in_range(bits.number()?, 1..=u64::MAX)?,
            anchor_number: bits.number()?,
            ticks_after_anchor: in_range(bits.number()?, 0..=LAST_TICK)?,
            confirmed: in_range(bits.number()?, 0..=u32::MAX.into())? as u32,
        };
        Ok(Self { header, version, bits })
    }

    pub(crate) fn contents(mut self, moment: &Moment) -> Result<(Vec<Patch>, Sections)> {
        let mut coder = Coder::default();
        let mut patches = Vec::new();
        while self.bits.flag()? {
            in_range(patches.len() + 1, 1..=MOST_PATCHES)?;
            patches.push(coder.read(moment, &mut self.bits)?);
        }
        let rest = if self.version > VERSION_BEFORE_SECTIONS { self.bits.take_rest() } else { &[] };
        self.bits.finish()?;
        let sections = Sections::parse(&mut Reader(rest), SIZE_LIMIT, |reader| {
            let mut bits = BitReader::new(reader.0);
            ExtraCoder::read_all(&mut bits, &mut patches)?;
            reader.0 = bits.take_rest();
            Ok(())
        })?;
        Ok((patches, sections))
    }
}

/// Which of the latest updates a client has applied in full.
#[derive(Clone, Copy, Default)]
pub(crate) struct AckWindow {
    /// The greatest sequence number that has arrived, or 0.
    pub(crate) newest: u64,
    /// A bit for that one, and then for each before it.
    bits: u128,
}

impl AckWindow {
    /// Whether an update is too old to be listed.
    pub(crate) fn has_left_window(&self, sequence: u64) -> bool {
        self.newest.saturating_sub(sequence) >= WINDOW
    }

    pub(crate) fn contains(&self, sequence: u64) -> bool {
        self.newest.checked_sub(sequence).is_some_and(|age| age < WINDOW && self.bits >> age & 1 == 1)
    }

    /// Notes an update that has not left the window.
    pub(crate) fn note(&mut self, sequence: u64, is_applied: bool) {
        self.bits = self.bits.unbounded_shl(sequence.saturating_sub(self.newest).min(WINDOW) as u32);
        self.newest = self.newest.max(sequence);
        self.bits |= u128::from(is_applied) << (self.newest - sequence);
    }
}

pub(crate) struct Receipt {
    pub(crate) link: Link,
    pub(crate) applied: AckWindow,
}

impl Receipt {
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = begin(RECEIPT_TAG, self.link);
        bytes.extend(self.applied.newest.to_le_bytes());
        bytes.extend(self.applied.bits.to_le_bytes());
        seal(bytes)
    }

    pub(crate) fn parse(datagram: &[u8]) -> Result<Self> {
        let (_, link, mut reader) = open(RECEIPT_TAG, "receipt", datagram)?;
        let applied = AckWindow { newest: reader.u64()?, bits: u128::from_le_bytes(reader.take()?) };
        BitReader::new(reader.0).finish()?;
        Ok(Self { link, applied })
    }
}
