//! The versioned, compressed, checksummed wrapping of saves and of changes.

use crate::base::{Error, ErrorKind, Result};

/// A sensible limit on what a save or a packet of changes may unpack to: about 16 km² of burnt ground.
pub const SIZE_LIMIT: usize = 512 << 20;

const VERSION: u32 = 1;
/// The bytes of the header that the checksum covers: the magic, the version and the body's length.
const CHECKED_HEADER: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Save,
    Changes,
}

impl Kind {
    fn magic(self) -> &'static [u8; 8] {
        if self == Self::Save { b"SWARDSAV" } else { b"SWARDDIF" }
    }

    /// A packet is made in every frame, so it is packed for speed.
    fn deflate_level(self) -> u8 {
        if self == Self::Save { 4 } else { 1 }
    }

    fn name(self) -> &'static str {
        if self == Self::Save { "save" } else { "packet of changes" }
    }
}

pub(super) fn damaged(cause: &str) -> Error {
    Error::new(ErrorKind::Damaged, format!("the data is damaged: {cause}; use an earlier copy"))
}

fn checksum(header: &[u8], packed: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(header);
    hasher.update(packed);
    hasher.finalize()
}

/// Packs a body, and puts the header in front.
pub(super) fn wrap(kind: Kind, body: &[u8]) -> Vec<u8> {
    let packed = miniz_oxide::deflate::compress_to_vec(body, kind.deflate_level());
    let header = [&kind.magic()[..], &VERSION.to_le_bytes(), &(body.len() as u64).to_le_bytes()].concat();
    [&header[..], &checksum(&header, &packed).to_le_bytes(), &packed].concat()
}

/// The body, if the data is sound and unpacks to at most `limit` bytes.
pub(super) fn unwrap(kind: Kind, bytes: &[u8], limit: usize) -> Result<Vec<u8>> {
    let mut reader = Reader(bytes);
    if reader.take().ok().as_ref() != Some(kind.magic()) {
        return Err(Error::new(
            ErrorKind::Damaged,
            format!("this is not a Sward {}; check that it is the right file", kind.name()),
        ));
    }
    let version = u32::from_le_bytes(reader.take()?);
    if version > VERSION {
        let message = format!(
            "this {} has version {version}, and this release reads up to {VERSION}; upgrade Sward",
            kind.name()
        );
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    let length = reader.u64()?;
    let stated_checksum = u32::from_le_bytes(reader.take()?);
    if stated_checksum != checksum(&bytes[..CHECKED_HEADER], reader.0) || version == 0 {
        return Err(damaged("its checksum does not match"));
    }
    check_size(length, limit)?;
    let body = miniz_oxide::inflate::decompress_to_vec_with_limit(reader.0, length as usize);
    body.ok()
        .filter(|body| body.len() as u64 == length)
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
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    pub(super) fn slice(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or_else(|| damaged("it ends early"))
    }

    pub(super) fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.slice(N)?);
        Ok(bytes)
    }

    pub(super) fn u64(&mut self) -> Result<u64> {
        self.take().map(u64::from_le_bytes)
    }
}
