//! What a TIFF's tags say that its samples mean.

use tiff::tags::Tag;

use super::decoded::{Image, Palette, zeroed_samples};
use super::geotiff::{FOOT, SURVEY_FOOT};
use super::tiff_tags::{Reader, extra_samples, number, numbers, orientation, photometric};
use crate::files::warning::FileWarning;
use crate::source::{Channel, Channels, Samples};

/// XML in which GDAL may give a scale and an offset for the samples.
const GDAL_METADATA: Tag = Tag::Unknown(42_112);
/// What GDAL's users call the units of heights, in lower case, each with its metres.
const UNIT_NAMES: [(&[&str], f64); 4] = [
    (&["m", "metre", "metres", "meter", "meters"], 1.0),
    (&["cm", "centimetre", "centimeter"], 0.01),
    (&["ft", "foot", "feet"], FOOT),
    (&["us survey foot", "us-ft", "ftus", "foot_us"], SURVEY_FOOT),
];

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
        image.masked_out = image.no_data.map(|void| image.channel(0).map(|index| index == void as f32).collect());
        image.samples = Samples::U8(colors);
        image.channels = Channels::Rgb;
        image.no_data = None;
    }
    Ok(())
}

/// Records the tags that some programs apply and others do not.
pub(super) fn note_tags(reader: &mut Reader<'_>, image: &mut Image) {
    let number_or = |reader: &mut Reader<'_>, tag, default| number(reader, tag, default).unwrap_or(default);
    image.is_turned = number_or(reader, Tag::Orientation, orientation::TOP_LEFT) > orientation::TOP_LEFT;

    // The tag lists the last of the file's channels, which may be more than the image keeps.
    let stored_channels = number_or(reader, Tag::SamplesPerPixel, 1) as usize;
    let extras = numbers(reader, Tag::ExtraSamples).unwrap_or_default();
    if let Some(alpha) = image.channels.position(Channel::A) {
        let kind = (alpha + extras.len()).checked_sub(stored_channels).and_then(|extra| extras.get(extra).copied());
        image.is_premultiplied = kind == Some(extra_samples::ASSOCIATED_ALPHA);
        image.has_false_alpha = kind.map_or(image.georeference.is_some(), |kind| kind == extra_samples::UNSPECIFIED);
    }

    let metadata = reader.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
    let number_of = |role: &str| gdal_item(&metadata, role).and_then(|text| text.parse().ok());
    image.scale_and_offset = [number_of("scale").unwrap_or(1.0), number_of("offset").unwrap_or(0.0)];
    let unit_name = gdal_item(&metadata, "unittype").unwrap_or_default().to_lowercase();
    let named_unit = UNIT_NAMES.iter().find(|(names, _)| names.contains(&&*unit_name));
    image.height_unit = image.height_unit.or(named_unit.map(|&(_, metres)| metres));

    if image.scale_and_offset != [1.0, 0.0] {
        let text = "has a GDAL scale or offset, which only a georeferenced terrain applies; apply it with \
                    `gdal_translate -unscale -ot Float32`";
        image.warnings.push(FileWarning::new(text).unless(&["georeferenced"]));
    }
    if stored_channels > image.channels.count() && image.palette.is_none() {
        let text =
            "has more than four channels, and the rest are ignored; pick those you need with `gdal_translate -b`";
        image.warnings.push(FileWarning::new(text));
    }
}

/// The text of the first XML element that has this role, as in `<Item role="scale">0.5</Item>`.
fn gdal_item<'a>(metadata: &'a str, role: &str) -> Option<&'a str> {
    let (_, after_role) = metadata.split_once(&format!("role=\"{role}\""))?;
    after_role.split(['>', '<']).nth(1).map(str::trim)
}
