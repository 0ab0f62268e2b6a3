//! The strips or tiles of a TIFF, unpacked.
//!
//! The `tiff` crate reads the tags, but its own unpacking panics on planar tiles, refuses some LZW, scrambles
//! unnamed channels and reads sparse blocks from the header.

use std::io::Read;

/// How the samples in each block are stored.
#[derive(Clone, Copy)]
pub(super) struct Coding {
    pub(super) compression: u64,
    pub(super) predictor: u64,
    pub(super) big_endian: bool,
    pub(super) sample_bytes: usize,
    /// The samples of a pixel that are in one block.
    pub(super) stride: usize,
}

impl Coding {
    /// The first `size` bytes that a block holds.
    pub(super) fn unpack(&self, packed: &[u8], size: usize) -> Result<Vec<u8>, String> {
        let mut bytes = match self.compression {
            1 => packed.iter().copied().take(size).collect(),
            5 => unpack_lzw(packed, size),
            8 | 32_946 => miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(packed, size)
                .unwrap_or_else(|error| if error.output.len() == size { error.output } else { Vec::new() }),
            32_773 => unpack_runs(packed, size),
            50_000 => {
                let (mut bytes, decoder) = (Vec::new(), ruzstd::decoding::StreamingDecoder::new(packed));
                // What is missing after an error is noticed below.
                _ = decoder.map(|decoder| decoder.take(size as u64).read_to_end(&mut bytes));
                bytes
            }
            other => return Err(format!("its compression, number {other}, is not LZW, Deflate, PackBits or ZSTD")),
        };
        bytes.truncate(size);
        if bytes.len() == size { Ok(bytes) } else { Err("its pixels are damaged or cut short".into()) }
    }

    /// Turns one row of a block into the bits of its samples. Only the low `sample_bytes` of each count.
    pub(super) fn read_row(&self, row: &mut [u8], samples: &mut Vec<u64>) {
        let (count, join) = (row.len() / self.sample_bytes, |bits: u64, &byte: &u8| bits << 8 | u64::from(byte));
        samples.clear();
        if self.predictor == 3 {
            // Differences of bytes, with the highest bytes of all the samples first.
            (self.stride..row.len()).for_each(|at| row[at] = row[at].wrapping_add(row[at - self.stride]));
            return samples.extend((0..count).map(|first| row[first..].iter().step_by(count).fold(0, join)));
        }
        samples.extend(
            row.chunks_exact(self.sample_bytes).map(|bytes| {
                if self.big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rev().fold(0, join) }
            }),
        );
        if self.predictor == 2 {
            (self.stride..count).for_each(|at| samples[at] = samples[at].wrapping_add(samples[at - self.stride]));
        }
    }
}

fn unpack_lzw(mut packed: &[u8], size: usize) -> Vec<u8> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    let (mut bytes, mut piece) = (Vec::new(), [0; 1 << 14]);
    while bytes.len() < size {
        let step = decoder.decode_bytes(packed, &mut piece);
        packed = &packed[step.consumed_in..];
        bytes.extend_from_slice(&piece[..step.consumed_out]);
        if step.status.is_err() || step.consumed_in + step.consumed_out == 0 {
            break;
        }
    }
    bytes
}

/// PackBits.
fn unpack_runs(mut packed: &[u8], size: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while bytes.len() < size
        && let Some(&header) = packed.split_off_first()
    {
        match header {
            ..128 => bytes.extend_from_slice(packed.split_off(..=usize::from(header)).unwrap_or_default()),
            128 => {}
            _ => bytes.extend(packed.split_off_first().into_iter().cycle().take(257 - usize::from(header))),
        }
    }
    bytes
}
