//! What a TIFF's tags say that its samples mean.

use glam::DVec2;
use tiff::tags::Tag;

use super::decoded::{Image, Palette, Spacing, zeroed_samples};
use super::tiff_tags::{Reader, extra_samples, number, numbers, orientation, photometric, subfile_type};
use crate::files::warning::FileWarning;
use crate::source::{Channels, Samples};

/// XML in which GDAL may give a scale and an offset for the samples.
const GDAL_METADATA: Tag = Tag::Unknown(42_112);
/// No more pages than this are looked at.
const MOST_PAGES: usize = 64;

/// Turns samples of so many bits into what is wanted of them: a palette's colours, or greys that fill their scale.
pub(super) fn apply_palette(
    reader: &mut Reader<'_>,
    image: &mut Image,
    bits: u32,
    wanted: Option<Palette>,
) -> Result<(), String> {
    if number(reader, Tag::PhotometricInterpretation, photometric::BLACK_IS_ZERO)? != photometric::PALETTE {
        let is_short_grey = bits < u8::BITS && wanted != Some(Palette::Indices);
        if is_short_grey && let Samples::U8(levels) = &mut image.samples {
            let stretch = u8::MAX / ((1 << bits) - 1);
            levels.iter_mut().for_each(|level| *level = level.saturating_mul(stretch));
        }
        return Ok(());
    }

    // The map is all the reds, then the greens, then the blues, in 16 bits.
    let map = numbers(reader, Tag::ColorMap)?;
    let entries = 1 << bits;
    if map.len() != 3 * entries {
        return Err("its palette is cut short".into());
    }
    let color_of =
        |index: f32| [0, 1, 2].map(|channel| (map[channel * entries + index as usize % entries] >> u8::BITS) as u8);
    let is_grey = image.channel(0).map(color_of).all(|[red, green, blue]| red == green && green == blue);
    let palette = wanted.unwrap_or(if is_grey { Palette::Colors } else { Palette::Indices });
    image.palette = Some(palette);
    if palette == Palette::Colors {
        let mut colors = zeroed_samples(image.size, Channels::Rgb)?;
        for (color, index) in colors.as_chunks_mut().0.iter_mut().zip(image.channel(0)) {
            *color = color_of(index);
        }
        image.samples = Samples::U8(colors);
        image.channels = Channels::Rgb;
        image.no_data = None;
    }
    Ok(())
}

/// Records the tags that some programs apply and others do not. It leaves the reader on a later page.
pub(super) fn note_tags(reader: &mut Reader<'_>, image: &mut Image) {
    let number_or = |reader: &mut Reader<'_>, tag, default| number(reader, tag, default).unwrap_or(default);
    image.is_turned = number_or(reader, Tag::Orientation, orientation::TOP_LEFT) > orientation::TOP_LEFT;
    image.is_premultiplied = number_or(reader, Tag::ExtraSamples, 0) == extra_samples::ASSOCIATED_ALPHA;
    if let Ok([x, z, ..]) = reader.get_tag_f64_vec(Tag::ModelPixelScaleTag).as_deref() {
        image.spacing = Spacing::of_cells(DVec2::new(*x, *z), false);
    }

    let metadata = reader.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
    let is_scaled = gdal_values(&metadata, "role=\"scale\"").any(|scale| scale != 1.0);
    let is_offset = gdal_values(&metadata, "role=\"offset\"").any(|offset| offset != 0.0);
    let has_more_bands = number_or(reader, Tag::SamplesPerPixel, 1) > image.channels.count() as u64;
    let mut has_more_pages = false;
    for _ in 0..MOST_PAGES {
        if reader.more_images() && reader.next_image().is_ok() {
            has_more_pages |= number_or(reader, Tag::NewSubfileType, 0) & subfile_type::OVERVIEW == 0;
        }
    }
    let warnings = [
        (
            is_scaled || is_offset,
            "has a GDAL scale or offset, which is ignored; apply it with `gdal_translate -unscale -ot Float32`",
        ),
        (
            has_more_bands && image.palette.is_none(),
            "has more than four channels, and the rest are ignored; pick those you need with `gdal_translate -b`",
        ),
        (has_more_pages, "has more pages or a mask, and only its first page is read; save each as its own file"),
    ];
    image.warnings.extend(warnings.into_iter().filter(|&(holds, _)| holds).map(|(_, text)| FileWarning::new(text)));
}

/// The number in each XML element that has this attribute, as in `<Item role="scale">0.5</Item>`.
fn gdal_values(metadata: &str, attribute: &str) -> impl Iterator<Item = f64> {
    metadata.split(attribute).skip(1).filter_map(|after_attribute| {
        let content = after_attribute.split(['>', '<']).nth(1)?;
        content.trim().parse().ok()
    })
}
