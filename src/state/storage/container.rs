//! The versioned, compressed, checksummed wrapping of saves and of changes.

use std::ops::RangeInclusive;

use miniz_oxide::deflate::core::{CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params};

use crate::base::{Error, ErrorKind, Result};

/// The latest version, in which sections may end the body. Every earlier one is read.
const VERSION: u32 = 3;
/// What is written when there are no sections.
const VERSION_BEFORE_SECTIONS: u32 = 2;
/// The bytes of the header that the checksum covers: the magic, the version and the body's length.
const CHECKED_HEADER: usize = 20;
const HEADER: usize = CHECKED_HEADER + size_of::<u32>();
/// A body is compressed in pieces of about this many bytes, so that it is never in memory whole.
const PIECE: usize = 256 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Save,
    Changes,
}

impl Kind {
    fn magic(self) -> &'static [u8; 8] {
        if self == Self::Save { b"SWARDSAV" } else { b"SWARDDIF" }
    }

    /// A packet is made in every frame, so it is packed for speed.
    fn deflate_level(self) -> i32 {
        if self == Self::Save { 4 } else { 1 }
    }

    fn name(self) -> &'static str {
        if self == Self::Save { "save" } else { "packet of changes" }
    }
}

pub(crate) fn damaged(cause: &str) -> Error {
    Error::new(ErrorKind::Damaged, format!("the data is damaged: {cause}; use an earlier copy"))
}

pub(crate) fn impossible() -> Error {
    damaged("a number in it is impossible")
}

pub(crate) fn in_range<T: PartialOrd>(value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) { Ok(value) } else { Err(impossible()) }
}

fn checksum(header: &[u8], packed: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(header);
    hasher.update(packed);
    hasher.finalize()
}

/// Compresses a body as it is written.
pub(crate) struct Packer {
    kind: Kind,
    /// Whether the body ends in sections.
    pub(crate) has_sections: bool,
    compressor: Box<CompressorOxide>,
    /// The part of the body that is not yet compressed. Write to its end.
    pub(crate) body: Vec<u8>,
    /// The bytes of the body before that.
    compressed_length: u64,
    /// Space for the header, followed by what is compressed so far.
    output: Vec<u8>,
}

impl Packer {
    pub(crate) fn new(kind: Kind) -> Self {
        // No window bits mean raw DEFLATE, and the strategy is the default.
        let compressor = Box::new(CompressorOxide::new(create_comp_flags_from_zip_params(kind.deflate_level(), 0, 0)));
        Self { kind, has_sections: false, compressor, body: Vec::new(), compressed_length: 0, output: vec![0; HEADER] }
    }

    pub(crate) fn body_length(&self) -> u64 {
        self.compressed_length + self.body.len() as u64
    }

    /// Compresses the body so far, once it has reached the size of a piece. Call it regularly during a long body.
    pub(crate) fn compress_if_full(&mut self) {
        if self.body.len() >= PIECE {
            self.compress(TDEFLFlush::None);
        }
    }

    fn compress(&mut self, flush: TDEFLFlush) {
        // It can fail only if the output is refused.
        compress_to_output(&mut self.compressor, &self.body, flush, |packed| {
            self.output.extend_from_slice(packed);
            true
        });
        self.compressed_length = self.body_length();
        self.body.clear();
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.compress(TDEFLFlush::Finish);
        let version = if self.has_sections { VERSION } else { VERSION_BEFORE_SECTIONS };
        let mut header = [&self.kind.magic()[..], &version.to_le_bytes(), &self.body_length().to_le_bytes()].concat();
        header.extend(checksum(&header, &self.output[HEADER..]).to_le_bytes());
        self.output[..HEADER].copy_from_slice(&header);
        self.output
    }
}

/// An unpacked save or packet.
pub(crate) struct Body {
    pub(crate) version: u32,
    pub(crate) bytes: Vec<u8>,
}

impl Body {
    pub(crate) fn may_have_sections(&self) -> bool {
        self.version > VERSION_BEFORE_SECTIONS
    }
}

/// Fails unless the data is sound, and unpacks to at most `limit` bytes.
pub(crate) fn unpack(kind: Kind, bytes: &[u8], limit: usize) -> Result<Body> {
    let mut reader = Reader(bytes);
    if reader.take().ok().as_ref() != Some(kind.magic()) {
        return Err(Error::new(
            ErrorKind::Damaged,
            format!("this is not a Sward {}; check that it is the right file", kind.name()),
        ));
    }
    let version = reader.u32()?;
    if version > VERSION {
        let message = format!(
            "this {} has version {version}, and this release reads up to {VERSION}; upgrade Sward",
            kind.name()
        );
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    let length = reader.u64()?;
    let stated_checksum = reader.u32()?;
    if stated_checksum != checksum(&bytes[..CHECKED_HEADER], reader.0) || version == 0 {
        return Err(damaged("its checksum does not match"));
    }
    check_size(length, limit)?;
    let body = miniz_oxide::inflate::decompress_to_vec_with_limit(reader.0, length as usize);
    body.ok()
        .filter(|body| body.len() as u64 == length)
        .map(|bytes| Body { version, bytes })
        .ok_or_else(|| damaged("it does not unpack to the size it states"))
}

pub(super) fn check_size(bytes: u64, limit: usize) -> Result<()> {
    if bytes > limit as u64 {
        let message =
            format!("the data claims to need {bytes} bytes, over the limit of {limit}; raise that if you trust it");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok(())
}

/// Little-endian numbers from the front of a slice.
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl<'a> Reader<'a> {
    pub(crate) fn slice(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or_else(|| damaged("it ends early"))
    }

    pub(crate) fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.slice(N)?);
        Ok(bytes)
    }

    pub(crate) fn u8(&mut self) -> Result<u8> {
        self.take().map(u8::from_le_bytes)
    }

    pub(crate) fn u32(&mut self) -> Result<u32> {
        self.take().map(u32::from_le_bytes)
    }

    pub(crate) fn u64(&mut self) -> Result<u64> {
        self.take().map(u64::from_le_bytes)
    }
}
