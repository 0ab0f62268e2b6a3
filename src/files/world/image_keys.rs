//! The keys that say how to decode an image, which heightmaps, masks and colour maps share.

use crate::base::Result;
use crate::files::image::{Decoding, NamedChannels, RawOptions, RawType};
use crate::files::table::Table;
use crate::settings::{Choice, choices, settings};
use crate::source::Channel;

#[derive(Clone, Copy, PartialEq)]
enum ByteOrder {
    Little,
    Big,
}

choices!(ByteOrder { Little = "little", Big = "big" });

settings! {
    /// The keys that stand in for the header that RAW data lacks.
    pub(super) struct RawKeys {
        /// RAW data has this many columns and rows.
        raw_size: Option<[u32; 2]> = None
            => key(Sources).by_default("a square that fits the length").with_example("[1025, 1025]");
        /// Each sample of RAW data has this type.
        raw_type: Option<RawType> = None
            => key(Sources).by_default("from the extension and the length").with_example("\"u16\"");
        /// Each pixel of RAW data has this many samples.
        raw_channels: Option<u32> = None
            => key(Sources).within(1.0..=4.0).by_default("from the length").with_example("1");
        /// The samples of RAW data have this byte order.
        byte_order: Option<ByteOrder> = None => key(Sources).by_default("little, or big for `.hgt`");
    }
    impl Default;
}

fn read_raw(table: &mut Table<'_>) -> Result<RawOptions> {
    let RawKeys { raw_size, raw_type, raw_channels, byte_order } = table.read()?;
    Ok(RawOptions {
        sample_type: raw_type,
        channels: raw_channels.map(|count| count as usize),
        size: raw_size,
        big_endian: byte_order.map(|order| order == ByteOrder::Big),
    })
}

/// Reads the keys of RAW data. If the table's `channel` is a letter, that is returned. Any other name is left to the
/// decoding.
pub(super) fn read(
    table: &mut Table<'_>,
    channel: Option<&str>,
    unless_named: NamedChannels,
) -> Result<(Decoding, Option<Channel>)> {
    let name = channel.map(str::trim);
    let letter =
        Channel::ALL.into_iter().find(|letter| name.is_some_and(|name| name.eq_ignore_ascii_case(letter.word())));
    let channels = match (name, letter) {
        (None, _) => unless_named,
        (Some(_), Some(_)) => NamedChannels::Colors,
        (Some(name), None) => NamedChannels::One(name.into()),
    };
    Ok((Decoding { raw: read_raw(table)?, channels, ..Decoding::default() }, letter))
}

/// Reads the keys of an image that is colours to look at.
pub(super) fn read_for_picture(table: &mut Table<'_>) -> Result<Decoding> {
    Ok(Decoding { raw: read_raw(table)?, ..Decoding::of_picture() })
}
