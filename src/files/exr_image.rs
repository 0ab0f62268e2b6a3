//! OpenEXR: the channels of its main layer, over its display window.

use std::io::Cursor;

use exr::prelude::{MetaData, ReadChannels, ReadLayers};

use super::image::{Image, MOST_BYTES, channels_of, zeros};
use crate::source::Samples;

pub(super) fn decode(bytes: &[u8]) -> Result<Image, String> {
    let headers = MetaData::read_from_buffered(Cursor::new(bytes), false).map_err(|error| error.to_string())?.headers;
    if headers.iter().any(|header| {
        header.layer_size.0.saturating_mul(header.layer_size.1).saturating_mul(header.channels.list.len() * 4)
            > MOST_BYTES
    }) {
        return Err("it is too large for one image".into());
    }
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer();
    let file = reader.all_attributes().from_buffered(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let (layer, window) = (file.layer_data, file.attributes.display_window);
    let names: Vec<_> = layer.channel_data.list.iter().map(|channel| channel.name.to_string()).collect();
    let chosen = choose(&names);
    let planes: Vec<_> =
        chosen.iter().map(|index| index.map(|index| &layer.channel_data.list[index].sample_data)).collect();
    if planes.is_empty() || planes.iter().flatten().any(|plane| plane.len() != layer.size.area()) {
        return Err("its channels are missing or subsampled".into());
    }

    // What the data window leaves out is a hole, or bare.
    let mut values = zeros([window.size.0, window.size.1, planes.len()])?;
    let shift = [window.position.0, window.position.1].map(i64::from);
    let shift = [
        shift[0] - i64::from(layer.attributes.layer_position.0),
        shift[1] - i64::from(layer.attributes.layer_position.1),
    ];
    for (index, pixel) in values.chunks_exact_mut(planes.len()).enumerate() {
        let inside =
            |along: usize, shift: i64, size: usize| usize::try_from(along as i64 + shift).ok().filter(|&at| at < size);
        let place = inside(index % window.size.0, shift[0], layer.size.0).zip(inside(
            index / window.size.0,
            shift[1],
            layer.size.1,
        ));
        for (value, plane) in pixel.iter_mut().zip(&planes) {
            *value = place.map_or(f32::NAN, |(column, row)| {
                plane.map_or(0.0, |plane| plane.value_by_flat_index(row * layer.size.0 + column).to_f32())
            });
        }
    }
    let used: Vec<_> = chosen.iter().flatten().map(|&index| names[index].as_str()).collect();
    let format = if used.len() < names.len() { format!("EXR ({})", used.join(" ")) } else { "EXR".into() };
    Ok(Image::new([window.size.0, window.size.1], channels_of(planes.len()), Samples::F32(values), &format))
}

/// The channels for grey or for red, green and blue, then alpha; `None` for a colour that is left out.
///
/// Names are `layer.channel`. The main layer is the one with no name, or else the first with a colour.
fn choose(names: &[String]) -> Vec<Option<usize>> {
    let parts: Vec<_> = names.iter().map(|name| name.rsplit_once('.').unwrap_or(("", name))).collect();
    let is_colour = |channel: &str| ["R", "Y"].iter().any(|name| channel.eq_ignore_ascii_case(name));
    let main =
        parts.iter().min_by_key(|(layer, channel)| (!layer.is_empty(), !is_colour(channel))).map_or("", |part| part.0);
    let named =
        |name: &str| parts.iter().position(|(layer, channel)| *layer == main && channel.eq_ignore_ascii_case(name));
    let mut chosen = match ["R", "G", "B"].map(named) {
        colours @ [Some(_), Some(_), _] => colours.to_vec(),
        [red, ..] => {
            named("Y").or(red).or(parts.iter().rposition(|part| part.0 == main)).into_iter().map(Some).collect()
        }
    };
    let alpha = named("A").filter(|&alpha| !chosen.contains(&Some(alpha)));
    chosen.extend(alpha.map(Some));
    chosen
}
