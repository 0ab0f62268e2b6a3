//! The keys that say how to decode an image, which heightmaps, masks and colour maps share.

use super::image::{Decoding, NamedChannels, Palette, RawKeys};
use super::table::Table;
use crate::base::Result;
use crate::source::Channel;

pub(super) const CHANNELS: [(&str, Channel); 4] =
    [("r", Channel::R), ("g", Channel::G), ("b", Channel::B), ("a", Channel::A)];

/// What a world file calls a channel.
pub(super) fn name_of(channel: Channel) -> &'static str {
    CHANNELS[channel as usize].0
}

/// Reads `channel`, and the keys of RAW data. A channel's letter is returned, and any other name is left to the decoding.
pub(super) fn read(table: &mut Table<'_>, unless_named: NamedChannels) -> Result<(Decoding, Option<Channel>)> {
    let name = table.get::<String>("channel")?.map(|name| name.trim().to_owned());
    let letter =
        CHANNELS.iter().find(|(letter, _)| name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(letter)));
    let channels = match (name, letter) {
        (None, _) => unless_named,
        (Some(_), Some(_)) => NamedChannels::Colors,
        (Some(name), None) => NamedChannels::One(name),
    };
    Ok((Decoding { raw: RawKeys::read(table)?, channels, palette: None }, letter.map(|&(_, channel)| channel)))
}

pub(super) fn read_palette(table: &mut Table<'_>) -> Result<Option<Palette>> {
    table.choice("palette", &[("colors", Palette::Colors), ("indices", Palette::Indices)])
}

/// Reads the keys of an image that is colours to look at.
pub(super) fn read_for_picture(table: &mut Table<'_>) -> Result<Decoding> {
    Ok(Decoding { raw: RawKeys::read(table)?, ..Decoding::of_picture() })
}
