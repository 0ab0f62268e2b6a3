//! DirectDraw surfaces: the largest level of the first picture, plain or in blocks of 4 × 4 pixels.

use ddsfile::{Caps2, Dds, DxgiFormat, PixelFormat, PixelFormatFlags};

use super::decoded::{Image, channels_of, is_colour, zeroed_samples};
use super::raw_layout::{RawLayout, RawType};
use crate::files::warning::FileWarning;
use crate::source::{Channels, Samples};

/// The pixels along a block's side.
const BLOCK_SIDE: usize = 4;
const CUT_SHORT: &str = "its pixels are cut short";

/// Unpacks a block into rows that are so many values apart.
type UnpackBlock<T> = fn(&[u8], &mut [T], usize);

/// How the pixels are stored.
enum Storage {
    /// In blocks of so many bytes, which give so many channels.
    Blocks(usize, usize, UnpackBlock<u8>),
    /// BC6H, whose blocks give floats.
    FloatBlocks(UnpackBlock<f32>),
    /// As so many samples of one type.
    Samples(RawType, usize),
    /// In so many bytes, with these bits for red or grey, green, blue and alpha.
    Bits(usize, [u32; 4]),
}

pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    let dds = Dds::read(bytes).map_err(|error| error.to_string())?;
    let size = [dds.header.width as usize, dds.header.height as usize];
    let format = &dds.header.spf;
    let storage = match (&dds.header10, &format.fourcc) {
        (Some(header), _) => of_dxgi(header.dxgi_format).ok_or(format!("{:?}", header.dxgi_format)),
        (None, Some(code)) => of_code(code.0).ok_or(code.0.to_le_bytes().escape_ascii().to_string()),
        (None, None) => of_bit_masks(format).ok_or(format!("{:?}", format.flags)),
    };
    let storage =
        storage.map_err(|name| format!("its DDS format, {name}, is not read; convert it with `texconv -ft png`"))?;

    let data = &dds.data;
    let (channels, samples) = match storage {
        Storage::Blocks(block_bytes, count, unpack) => {
            (channels_of(count), Samples::U8(unpack_blocks(data, size, block_bytes, count, unpack)?))
        }
        Storage::FloatBlocks(unpack) => (Channels::Rgb, Samples::F32(unpack_blocks(data, size, 16, 3, unpack)?)),
        Storage::Samples(sample_type, channels) => {
            let layout = RawLayout { sample_type, channels, size, big_endian: false };
            let image = Image::of_raw(&layout, layout.bytes().and_then(|length| data.get(..length)).ok_or(CUT_SHORT)?)?;
            (image.channels, image.samples)
        }
        Storage::Bits(pixel_bytes, masks) => unpack_bits(data, size, pixel_bytes, masks)?,
    };
    let mut image = Image::new(size, channels, samples, "DDS");
    if matches!(storage, Storage::Blocks(_, 2, _)) {
        image.take_pair_for_red_and_green();
    }
    image.is_lossy = match storage {
        Storage::Blocks(..) | Storage::FloatBlocks(_) => true,
        // Colours that share two bytes are rounded differently.
        Storage::Bits(pixel_bytes, _) => pixel_bytes == 2 && is_colour(channels),
        Storage::Samples(..) => false,
    };
    let is_array = dds.header10.as_ref().is_some_and(|header| header.array_size > 1);
    if is_array || dds.header.caps2.intersects(Caps2::CUBEMAP | Caps2::VOLUME) {
        image
            .warnings
            .push(FileWarning::new("has several pictures, and only the first is read; save each as its own file"));
    }
    Ok(image)
}

fn of_dxgi(format: DxgiFormat) -> Option<Storage> {
    use DxgiFormat as Dxgi;
    Some(match format {
        Dxgi::BC1_Typeless | Dxgi::BC1_UNorm | Dxgi::BC1_UNorm_sRGB => Storage::Blocks(8, 4, bcdec_rs::bc1),
        Dxgi::BC2_Typeless | Dxgi::BC2_UNorm | Dxgi::BC2_UNorm_sRGB => Storage::Blocks(16, 4, bcdec_rs::bc2),
        Dxgi::BC3_Typeless | Dxgi::BC3_UNorm | Dxgi::BC3_UNorm_sRGB => Storage::Blocks(16, 4, bcdec_rs::bc3),
        Dxgi::BC4_Typeless | Dxgi::BC4_UNorm => {
            Storage::Blocks(8, 1, |from, to, row| bcdec_rs::bc4(from, to, row, false))
        }
        Dxgi::BC5_Typeless | Dxgi::BC5_UNorm => {
            Storage::Blocks(16, 2, |from, to, row| bcdec_rs::bc5(from, to, row, false))
        }
        Dxgi::BC6H_UF16 => Storage::FloatBlocks(|from, to, row| bcdec_rs::bc6h_float(from, to, row, false)),
        Dxgi::BC7_Typeless | Dxgi::BC7_UNorm | Dxgi::BC7_UNorm_sRGB => Storage::Blocks(16, 4, bcdec_rs::bc7),
        Dxgi::R8_UNorm | Dxgi::R8_UInt | Dxgi::A8_UNorm => Storage::Samples(RawType::U8, 1),
        Dxgi::R8G8_UNorm | Dxgi::R8G8_UInt => Storage::Samples(RawType::U8, 2),
        Dxgi::R8G8B8A8_UNorm | Dxgi::R8G8B8A8_UNorm_sRGB | Dxgi::R8G8B8A8_UInt => Storage::Samples(RawType::U8, 4),
        Dxgi::B8G8R8A8_UNorm | Dxgi::B8G8R8A8_UNorm_sRGB => Storage::Bits(4, [0xff_0000, 0xff00, 0xff, 0xff00_0000]),
        Dxgi::B8G8R8X8_UNorm | Dxgi::B8G8R8X8_UNorm_sRGB => Storage::Bits(4, [0xff_0000, 0xff00, 0xff, 0]),
        Dxgi::B5G6R5_UNorm => Storage::Bits(2, [0xf800, 0x7e0, 0x1f, 0]),
        Dxgi::R10G10B10A2_UNorm => Storage::Bits(4, [0x3ff, 0xf_fc00, 0x3ff0_0000, 0xc000_0000]),
        Dxgi::R16_UNorm | Dxgi::R16_UInt => Storage::Samples(RawType::U16, 1),
        Dxgi::R16G16_UNorm | Dxgi::R16G16_UInt => Storage::Samples(RawType::U16, 2),
        Dxgi::R16G16B16A16_UNorm | Dxgi::R16G16B16A16_UInt => Storage::Samples(RawType::U16, 4),
        Dxgi::R16_Float => Storage::Samples(RawType::F16, 1),
        Dxgi::R16G16_Float => Storage::Samples(RawType::F16, 2),
        Dxgi::R16G16B16A16_Float => Storage::Samples(RawType::F16, 4),
        Dxgi::R32_Float => Storage::Samples(RawType::F32, 1),
        Dxgi::R32G32_Float => Storage::Samples(RawType::F32, 2),
        Dxgi::R32G32B32_Float => Storage::Samples(RawType::F32, 3),
        Dxgi::R32G32B32A32_Float => Storage::Samples(RawType::F32, 4),
        _ => return None,
    })
}

/// An older file names its format by four letters, or by its number in Direct3D 9.
fn of_code(code: u32) -> Option<Storage> {
    of_dxgi(match (&code.to_le_bytes(), code) {
        (b"DXT1", _) => DxgiFormat::BC1_UNorm,
        (b"DXT2" | b"DXT3", _) => DxgiFormat::BC2_UNorm,
        (b"DXT4" | b"DXT5", _) => DxgiFormat::BC3_UNorm,
        (b"ATI1" | b"BC4U", _) => DxgiFormat::BC4_UNorm,
        (b"ATI2" | b"BC5U", _) => DxgiFormat::BC5_UNorm,
        (_, 36) => DxgiFormat::R16G16B16A16_UNorm,
        (_, 111) => DxgiFormat::R16_Float,
        (_, 112) => DxgiFormat::R16G16_Float,
        (_, 113) => DxgiFormat::R16G16B16A16_Float,
        (_, 114) => DxgiFormat::R32_Float,
        (_, 115) => DxgiFormat::R32G32_Float,
        (_, 116) => DxgiFormat::R32G32B32A32_Float,
        _ => return None,
    })
}

fn of_bit_masks(format: &PixelFormat) -> Option<Storage> {
    let Some(bits) = format.rgb_bit_count else {
        return format.flags.contains(PixelFormatFlags::ALPHA).then_some(Storage::Samples(RawType::U8, 1));
    };
    if !matches!(bits, 8 | 16 | 24 | 32) {
        return None;
    }
    // Pillow gives the alpha's bits as if a pixel had 32. The crate gives none for grey, which has all that alpha leaves.
    let unused_bits = u32::BITS - bits;
    let all = u32::MAX >> unused_bits;
    let alpha = format
        .a_bit_mask
        .map_or(0, |mask| if mask & all == 0 && bits == 16 { mask >> unused_bits } else { mask & all });
    let first = format.r_bit_mask.unwrap_or(all & !alpha);
    let masks = [first, format.g_bit_mask.unwrap_or(0), format.b_bit_mask.unwrap_or(0), alpha];
    Some(Storage::Bits((bits / u8::BITS) as usize, masks))
}

fn unpack_blocks<T: bytemuck::Pod>(
    data: &[u8],
    size @ [width, height]: [usize; 2],
    block_bytes: usize,
    channels: usize,
    unpack: UnpackBlock<T>,
) -> Result<Vec<T>, String> {
    let [across, down] = size.map(|pixels| pixels.div_ceil(BLOCK_SIDE));
    let data = data.get(..across.saturating_mul(down).saturating_mul(block_bytes)).ok_or(CUT_SHORT)?;
    let mut values = zeroed_samples(size, channels_of(channels))?;
    let block_row = BLOCK_SIDE * channels;
    let mut unpacked = vec![T::zeroed(); BLOCK_SIDE * block_row];
    for (index, block) in data.chunks_exact(block_bytes).enumerate() {
        unpack(block, &mut unpacked, block_row);
        // Blocks at the edges may overhang the image.
        let left = index % across * BLOCK_SIDE;
        let top = index / across * BLOCK_SIDE;
        let kept = BLOCK_SIDE.min(width - left) * channels;
        for (row, from) in (top..height).zip(unpacked.chunks_exact(block_row)) {
            values[(row * width + left) * channels..][..kept].copy_from_slice(&from[..kept]);
        }
    }
    Ok(values)
}

fn unpack_bits(
    data: &[u8],
    size: [usize; 2],
    pixel_bytes: usize,
    masks: [u32; 4],
) -> Result<(Channels, Samples), String> {
    let data = data.get(..size[0].saturating_mul(size[1]).saturating_mul(pixel_bytes)).ok_or(CUT_SHORT)?;
    let [_, green, blue, alpha] = masks;
    let colours = if green | blue == 0 { 1 } else { 3 };
    let masks: Vec<_> = masks[..colours].iter().copied().chain((alpha != 0).then_some(alpha)).collect();
    let channels = channels_of(masks.len());
    let mut samples = match masks.iter().any(|mask| mask.count_ones() > u8::BITS) {
        true => Samples::U16(zeroed_samples(size, channels)?),
        false => Samples::U8(zeroed_samples(size, channels)?),
    };
    let full_scale = f64::from(samples.full_scale());
    for (pixel, bytes) in data.chunks_exact(pixel_bytes).enumerate() {
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << u8::BITS | u32::from(byte));
        for (channel, &mask) in masks.iter().enumerate() {
            let share = f64::from(bits & mask) / f64::from(mask.max(1));
            samples.set(pixel * masks.len() + channel, (share * full_scale) as f32);
        }
    }
    Ok((channels, samples))
}
