//! Saves, and packets of changes. `docs/formats.md` describes their bytes.

mod container;
mod extra_planes;
mod format;
mod packets;
mod saves;
mod sections;

pub(crate) use container::{Kind, Reader, damaged, impossible, in_range, unpack};
pub(crate) use extra_planes::parse_plane_id;
pub(crate) use format::{in_reach, parse_clock, parse_setting, write_clock, write_setting};
pub(crate) use packets::{HistoryId, Packet, PacketSequence};
pub(crate) use saves::{EncodedSave, ParsedSave};
pub(crate) use sections::{PLANES_TAG, Sections};
