//! OpenEXR: the channels of its main layer, over its display window.
//!
//! The display window is the picture's frame. The data window is the rectangle for which pixels are stored, and may
//! be smaller or larger.

use std::io::Cursor;

use exr::prelude::{MetaData, ReadChannels, ReadLayers};

use super::decoded::{Image, MAX_IMAGE_BYTES, channels_of, zeroed_samples};
use crate::source::Samples;

pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    refuse_oversized(bytes)?;
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer();
    let file = reader.all_attributes().from_buffered(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let layer = file.layer_data;
    let display = file.attributes.display_window;

    // Pick up to four of the stored channels.
    let stored = &layer.channel_data.list;
    let names: Vec<_> = stored.iter().map(|channel| channel.name.to_string()).collect();
    let chosen = choose_channels(&names);
    let planes: Vec<_> = chosen.iter().map(|index| index.map(|index| &stored[index].sample_data)).collect();
    if planes.is_empty() || planes.iter().flatten().any(|plane| plane.len() != layer.size.area()) {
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
            *value = plane.map_or(0.0, |plane| plane.value_by_flat_index(row * layer.size.width() + column).to_f32());
        }
    }

    let used: Vec<_> = chosen.iter().flatten().map(|&index| names[index].as_str()).collect();
    let format = if used.len() < names.len() { format!("EXR ({})", used.join(" ")) } else { "EXR".into() };
    Ok(Image::new(size, channels, Samples::F32(values), &format))
}

/// Looks at the headers alone, before the crate allocates what they ask for.
fn refuse_oversized(bytes: &[u8]) -> Result<(), String> {
    let metadata = MetaData::read_from_buffered(Cursor::new(bytes), false).map_err(|error| error.to_string())?;
    for header in &metadata.headers {
        let pixels = header.layer_size.width().saturating_mul(header.layer_size.height());
        let pixel_bytes = header.channels.list.len() * size_of::<f32>();
        if pixels.saturating_mul(pixel_bytes) > MAX_IMAGE_BYTES {
            return Err("it is too large for one image".into());
        }
    }
    Ok(())
}

/// `position + shift`, if that is in `0..length`.
fn shifted_within(position: usize, shift: i64, length: usize) -> Option<usize> {
    usize::try_from(position as i64 + shift).ok().filter(|&shifted| shifted < length)
}

/// The two parts of `layer.channel`. The layer is empty if there is no dot.
struct ChannelName<'a> {
    layer: &'a str,
    channel: &'a str,
}

impl<'a> ChannelName<'a> {
    fn parse(name: &'a str) -> Self {
        let (layer, channel) = name.rsplit_once('.').unwrap_or(("", name));
        Self { layer, channel }
    }

    fn is(&self, channel: &str) -> bool {
        self.channel.eq_ignore_ascii_case(channel)
    }
}

/// The indices of the channels for grey or for red, green and blue, then alpha; `None` for a colour that is left out.
///
/// They come from the main layer: the one with no name, or else the first with red or luminance (`Y`).
fn choose_channels(names: &[String]) -> Vec<Option<usize>> {
    let names: Vec<_> = names.iter().map(|name| ChannelName::parse(name)).collect();
    let unnamed = names.iter().find(|name| name.layer.is_empty());
    let coloured = names.iter().find(|name| name.is("R") || name.is("Y"));
    let main_layer = unnamed.or(coloured).or(names.first()).map_or("", |name| name.layer);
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
