//! The strips or tiles of a TIFF, unpacked.
//!
//! The `tiff` crate reads the tags, but its own unpacking panics on planar tiles, refuses some LZW, scrambles
//! unnamed channels and reads sparse blocks from the header.

use std::io::Read;

use super::decoded::packed_samples;
use super::tiff_tags::{compression, predictor};

pub(super) const DAMAGED: &str = "its pixels are damaged or cut short";

/// How the samples in each block are stored.
#[derive(Clone, Copy)]
pub(super) struct BlockCoding {
    /// One of [`compression`].
    pub(super) compression: u64,
    /// One of [`predictor`].
    pub(super) predictor: u64,
    pub(super) big_endian: bool,
    /// Whether each stored byte has its bits the other way round, as fax programs write them.
    pub(super) has_reversed_bits: bool,
    /// Whole bytes, or 1, 2 or 4.
    pub(super) sample_bits: u32,
    /// The samples of a pixel that are in one block.
    pub(super) channels: usize,
}

impl BlockCoding {
    /// The first `size` bytes that a block holds.
    pub(super) fn unpack(&self, packed: &[u8], size: usize) -> Result<Vec<u8>, String> {
        let reversed: Option<Vec<_>> =
            self.has_reversed_bits.then(|| packed.iter().map(|byte| byte.reverse_bits()).collect());
        let packed = reversed.as_deref().unwrap_or(packed);
        // Each of these gives too few bytes if the data is damaged.
        let mut bytes = match self.compression {
            compression::NONE => packed[..packed.len().min(size)].to_vec(),
            compression::LZW => unpack_lzw(packed, size),
            compression::DEFLATE | compression::OLD_DEFLATE => unpack_deflate(packed, size),
            compression::PACK_BITS => unpack_pack_bits(packed, size),
            compression::ZSTD => unpack_zstd(packed, size),
            other => {
                let name = compression::name_of(other);
                let cure = "convert it with `gdal_translate -co COMPRESS=DEFLATE IN OUT.tif`";
                return Err(format!("its compression, {name}, is not LZW, Deflate, PackBits, ZSTD or JPEG; {cure}"));
            }
        };
        bytes.truncate(size);
        if bytes.len() == size { Ok(bytes) } else { Err(DAMAGED.into()) }
    }

    /// Replaces `samples` with the bits of those in one row of a block. Only the low `sample_bits` of each count.
    pub(super) fn read_row(&self, row: &mut [u8], samples: &mut Vec<u64>) {
        samples.clear();
        if self.sample_bits < u8::BITS {
            return samples.extend(packed_samples(row, self.sample_bits).map(u64::from));
        }
        let sample_bytes = (self.sample_bits / u8::BITS) as usize;
        let count = row.len() / sample_bytes;
        if self.predictor == predictor::FLOATING_POINT {
            for at in self.channels..row.len() {
                row[at] = row[at].wrapping_add(row[at - self.channels]);
            }
            samples.extend((0..count).map(|first| join_bytes(row[first..].iter().step_by(count))));
            return;
        }
        for bytes in row.chunks_exact(sample_bytes) {
            samples.push(if self.big_endian { join_bytes(bytes.iter()) } else { join_bytes(bytes.iter().rev()) });
        }
        if self.predictor == predictor::HORIZONTAL {
            for at in self.channels..count {
                samples[at] = samples[at].wrapping_add(samples[at - self.channels]);
            }
        }
    }
}

/// The number that has these bytes, highest first.
fn join_bytes<'a>(bytes: impl Iterator<Item = &'a u8>) -> u64 {
    bytes.fold(0, |bits, &byte| bits << u8::BITS | u64::from(byte))
}

fn unpack_lzw(mut packed: &[u8], size: usize) -> Vec<u8> {
    const SYMBOL_BITS: u8 = 8;
    const BUFFER_BYTES: usize = 16 << 10;
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, SYMBOL_BITS);
    let mut buffer = [0; BUFFER_BYTES];
    let mut bytes = Vec::new();
    while bytes.len() < size {
        let step = decoder.decode_bytes(packed, &mut buffer);
        packed = &packed[step.consumed_in..];
        bytes.extend_from_slice(&buffer[..step.consumed_out]);
        if step.status.is_err() || step.consumed_in + step.consumed_out == 0 {
            break;
        }
    }
    bytes
}

fn unpack_deflate(packed: &[u8], size: usize) -> Vec<u8> {
    match miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(packed, size) {
        Ok(bytes) => bytes,
        // A tile that overhangs the image holds more than is wanted.
        Err(error) if error.output.len() == size => error.output,
        Err(_) => Vec::new(),
    }
}

fn unpack_zstd(packed: &[u8], size: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    if let Ok(decoder) = ruzstd::decoding::StreamingDecoder::new(packed) {
        // The caller notices what is missing after an error.
        _ = decoder.take(size as u64).read_to_end(&mut bytes);
    }
    bytes
}

/// Run-length coding. A signed header `n` is followed by `n + 1` plain bytes, or if negative by one byte to repeat
/// `1 - n` times.
fn unpack_pack_bits(mut packed: &[u8], size: usize) -> Vec<u8> {
    const PADDING: i8 = -128;
    let mut bytes = Vec::new();
    while bytes.len() < size
        && let Some(&header) = packed.split_off_first()
    {
        let header = header.cast_signed();
        let count = usize::from(header.unsigned_abs()) + 1;
        if header >= 0 {
            bytes.extend_from_slice(packed.split_off(..count).unwrap_or_default());
        } else if header != PADDING
            && let Some(&byte) = packed.split_off_first()
        {
            bytes.resize(bytes.len() + count, byte);
        }
    }
    bytes
}
