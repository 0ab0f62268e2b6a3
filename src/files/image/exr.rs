//! OpenEXR: the channels of its main layer or one named channel, over its display window.
//!
//! The display window is the picture's frame. The data window is the rectangle for which pixels are stored, and may
//! be smaller or larger.

use std::io::Cursor;

use exr::prelude::{AnyChannels, FlatSamples, IntegerBounds, Layer, MetaData, ReadChannels, ReadLayers, Sample};

use super::decoded::{Image, channels_of, zeroed_samples};
use super::limits::{MAX_IMAGE_BYTES, too_large};
use crate::files::warning::FileWarning;
use crate::source::Samples;

const HEIGHT: &str = "height";
/// The most names of channels that a message lists.
const MOST_LISTED: usize = 8;

/// Which of an EXR's named channels are read.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum NamedChannels {
    /// Its colours, or its grey.
    #[default]
    Colors,
    /// The one called `height`, if it has one.
    HeightOrColors,
    /// This one, as grey. Other formats have no names to choose by.
    One(String),
}

/// With `keeps_bits`, each sample is a float that has the bits of the stored number, not its value.
pub(super) fn decode(bytes: &[u8], wanted: &NamedChannels, keeps_bits: bool) -> Result<Image, String> {
    // Pick a part of the file, and up to four of its channels.
    let parts = channel_names(bytes)?;
    let all_names = || parts.iter().flatten().map(|name| &*name.whole);
    let (part, chosen) = match wanted {
        NamedChannels::One(name) => find_channel(&parts, name)
            .ok_or_else(|| format!("it has no channel \"{name}\"; name one of {}", listed(all_names())))?,
        NamedChannels::HeightOrColors
            if has_height(&parts)
                && let Some(found) = find_channel(&parts, HEIGHT) =>
        {
            found
        }
        _ => {
            let first = parts.iter().position(|names| !names.is_empty()).ok_or("it has only deep data")?;
            (first, choose_colors(&parts[first]))
        }
    };
    let (layer, display) = read_part(bytes, &parts, part).map_err(complaint)?;
    let stored = &layer.channel_data.list;
    let planes: Vec<_> = chosen.iter().map(|index| Some(&stored.get((*index)?)?.sample_data)).collect();
    if planes.iter().all(Option::is_none) || planes.iter().flatten().any(|plane| plane.len() != layer.size.area()) {
        return Err("its channels are missing or subsampled".into());
    }

    // Copy the data window into the display window. What it leaves out is NaN: a hole, or bare.
    let size = [display.size.width(), display.size.height()];
    let channels = channels_of(planes.len());
    let shift_x = i64::from(display.position.x()) - i64::from(layer.attributes.layer_position.x());
    let shift_y = i64::from(display.position.y()) - i64::from(layer.attributes.layer_position.y());
    let mut values = zeroed_samples(size, channels)?;
    for (index, pixel) in values.chunks_exact_mut(planes.len()).enumerate() {
        let column = shifted_within(index % display.size.width(), shift_x, layer.size.width());
        let row = shifted_within(index / display.size.width(), shift_y, layer.size.height());
        let Some((column, row)) = column.zip(row) else {
            pixel.fill(f32::NAN);
            continue;
        };
        for (value, plane) in pixel.iter_mut().zip(&planes) {
            *value = match plane.map(|plane| plane.value_by_flat_index(row * layer.size.width() + column)) {
                Some(Sample::U32(bits)) if keeps_bits => f32::from_bits(bits),
                Some(Sample::F16(half)) if keeps_bits => f32::from_bits(half.to_bits().into()),
                sample => sample.map_or(0.0, Sample::to_f32),
            };
        }
    }

    let used: Vec<_> = chosen.iter().flatten().map(|&index| &parts[part][index]).collect();
    let unused: Vec<_> = all_names().filter(|name| used.iter().all(|used| used.whole != *name)).collect();
    let format = match unused.is_empty() {
        true => "EXR".into(),
        false => format!("EXR ({})", listed(used.iter().map(|name| &*name.whole))),
    };
    let mut image = Image { is_premultiplied: true, ..Image::new(size, channels, Samples::F32(values), &format) };
    let has_read_height = *wanted == NamedChannels::HeightOrColors && used[0].answers_to(HEIGHT);
    if !unused.is_empty() && !has_read_height {
        let text = format!("also has {}, which is ignored; say what to read with channel", listed(unused.into_iter()));
        image.warnings.push(FileWarning::new(text).unless(&["channel"]));
    }
    Ok(image)
}

fn complaint(error: exr::error::Error) -> String {
    match error {
        exr::error::Error::NotSupported(_) => {
            format!("{error}; save it again as a flat EXR with ZIP or PIZ compression")
        }
        _ => error.to_string(),
    }
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.take(MOST_LISTED).collect::<Vec<_>>().join(", ")
}

/// The names of the channels of each part of the file; none for a part of deep data. It looks at the headers alone,
/// before the crate allocates what they ask for.
fn channel_names(bytes: &[u8]) -> Result<Vec<Vec<ChannelName>>, String> {
    let metadata = MetaData::read_from_buffered(Cursor::new(bytes), false).map_err(complaint)?;
    let mut all_bytes = 0usize;
    let mut parts = Vec::new();
    for header in &metadata.headers {
        let pixels = header.layer_size.width().saturating_mul(header.layer_size.height());
        all_bytes = all_bytes.saturating_add(pixels.saturating_mul(header.channels.list.len() * size_of::<f32>()));
        if all_bytes > MAX_IMAGE_BYTES {
            return Err(too_large([header.layer_size.width(), header.layer_size.height()]));
        }
        let part_name = header.own_attributes.layer_name.as_ref().map(ToString::to_string).unwrap_or_default();
        let channels = header.channels.list.iter().filter(|_| !header.deep);
        parts.push(channels.map(|channel| ChannelName::new(&part_name, channel.name.to_string())).collect());
    }
    Ok(parts)
}

/// A part's pixels, and the file's display window.
fn read_part(
    bytes: &[u8],
    parts: &[Vec<ChannelName>],
    part: usize,
) -> exr::error::Result<(Layer<AnyChannels<FlatSamples>>, IntegerBounds)> {
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels();
    if parts[..part].iter().all(Vec::is_empty) {
        let file = reader.first_valid_layer().all_attributes().from_buffered(Cursor::new(bytes))?;
        return Ok((file.layer_data, file.attributes.display_window));
    }
    let mut file = reader.all_layers().all_attributes().from_buffered(Cursor::new(bytes))?;
    Ok((file.layer_data.swap_remove(part), file.attributes.display_window))
}

/// `position + shift`, if that is in `0..length`.
fn shifted_within(position: usize, shift: i64, length: usize) -> Option<usize> {
    usize::try_from(position as i64 + shift).ok().filter(|&shifted| shifted < length)
}

/// A channel's name, which may be `layer.channel`.
struct ChannelName {
    /// With the name of its part of the file in front, if it has no layer of its own.
    whole: String,
    /// Empty if there is no dot in the stored name.
    layer: String,
    channel: String,
}

impl ChannelName {
    fn new(part: &str, stored: String) -> Self {
        let (layer, channel) = stored.rsplit_once('.').unwrap_or(("", &stored));
        let whole = if layer.is_empty() && !part.is_empty() { format!("{part}.{channel}") } else { stored.clone() };
        Self { whole, layer: layer.into(), channel: channel.into() }
    }

    fn is(&self, channel: &str) -> bool {
        self.channel.eq_ignore_ascii_case(channel)
    }

    /// Whether this is its name, in whole or in part, or that of its layer.
    fn answers_to(&self, name: &str) -> bool {
        self.whole.eq_ignore_ascii_case(name) || self.whole.split('.').any(|piece| piece.eq_ignore_ascii_case(name))
    }
}

/// Whether a channel or a layer is called `height`. One such as `water.height` counts only if there are no colours.
fn has_height(parts: &[Vec<ChannelName>]) -> bool {
    let names = || parts.iter().flatten();
    let is_named_so =
        |name: &ChannelName| name.whole.split('.').next().is_some_and(|first| first.eq_ignore_ascii_case(HEIGHT));
    names().any(is_named_so) || !names().any(|name| name.is("R") || name.is("Y"))
}

/// The part that a name means, and in it the one channel and then any alpha. Of a layer, that is its red or its grey.
fn find_channel(parts: &[Vec<ChannelName>], wanted: &str) -> Option<(usize, Vec<Option<usize>>)> {
    let numbered = parts.iter().enumerate().flat_map(|(part, names)| (0..names.len()).map(move |index| (part, index)));
    let (part, index) =
        numbered.filter(|&(part, index)| parts[part][index].answers_to(wanted)).min_by_key(|&(part, index)| {
            let name = &parts[part][index];
            (!name.whole.eq_ignore_ascii_case(wanted), !(name.is(wanted) || name.is("R") || name.is("Y")))
        })?;
    let names = &parts[part];
    let alpha =
        names.iter().position(|name| name.layer == names[index].layer && name.is("A")).filter(|&alpha| alpha != index);
    Some((part, [index].into_iter().chain(alpha).map(Some).collect()))
}

/// The indices of the channels for grey or for red, green and blue, then alpha; `None` for a colour that is left out.
///
/// They come from the main layer: the one with no name, or else the first with red or luminance (`Y`).
fn choose_colors(names: &[ChannelName]) -> Vec<Option<usize>> {
    let unnamed = names.iter().find(|name| name.layer.is_empty());
    let coloured = names.iter().find(|name| name.is("R") || name.is("Y"));
    let main_layer = unnamed.or(coloured).or(names.first()).map_or("", |name| &name.layer);
    let index_of = |channel: &str| names.iter().position(|name| name.layer == main_layer && name.is(channel));

    let [red, green, blue] = ["R", "G", "B"].map(index_of);
    let last = names.iter().rposition(|name| name.layer == main_layer);
    let mut chosen = Vec::new();
    if red.is_some() && green.is_some() {
        chosen.extend([red, green, blue]);
    } else if let Some(grey) = index_of("Y").or(red).or(last) {
        chosen.push(Some(grey));
    }
    let alpha = index_of("A");
    if alpha.is_some() && !chosen.contains(&alpha) {
        chosen.push(alpha);
    }
    chosen
}
