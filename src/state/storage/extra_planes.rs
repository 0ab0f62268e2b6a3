//! The section of a save or a packet that holds its tiles' extra planes.

use super::container::{Packer, Reader, impossible, in_range};
use super::sections::PLANES_TAG;
use crate::base::Result;
use crate::base::page::TEXELS;
use crate::state::basics::{PlaneId, RecoveryCounters};
use crate::state::tiles::{ExtraPlane, Tile};

const ARRAY_BYTES: usize = TEXELS * size_of::<u16>();

/// Writes the section, unless the tiles have no extra plane. Returns whether it did.
pub(super) fn write(tiles: &[([i64; 2], &Tile)], now: &RecoveryCounters, packer: &mut Packer) -> bool {
    let planes =
        (0u32..).zip(tiles).flat_map(|(place, (_, tile))| tile.extras.visible(now).map(move |plane| (place, plane)));
    let count = planes.clone().count() as u32;
    if count == 0 {
        return false;
    }
    packer.body.push(PLANES_TAG);
    packer.body.extend(count.to_le_bytes());
    for (place, plane) in planes {
        let body = &mut packer.body;
        body.extend(place.to_le_bytes());
        body.push(plane.id.code());
        body.extend(plane.id.layer.into_iter().chain([plane.rate]).flat_map(u32::to_le_bytes));
        for array in &plane.marks(now)[..plane.arrays()] {
            body.extend(array.map(u16::to_le_bytes).as_flattened());
        }
        packer.compress_if_full();
    }
    true
}

/// An extra plane that has been checked. Its texels are still borrowed.
pub(super) struct StoredPlane<'a> {
    id: PlaneId,
    rate: u32,
    arrays: &'a [u8],
}

/// The id that has this code. `read_layer` is asked for its layer, if it has one.
pub(crate) fn parse_plane_id(code: u8, read_layer: impl FnOnce() -> Result<u32>) -> Result<PlaneId> {
    if code == PlaneId::SHARED_LEAN.code() {
        return Ok(PlaneId::SHARED_LEAN);
    }
    Ok(PlaneId { kind: PlaneId::kind_of(code).ok_or_else(impossible)?, layer: Some(read_layer()?) })
}

/// Reads the section, and gives each plane to `add` with its tile's place among so many.
pub(super) fn parse<'a>(
    reader: &mut Reader<'a>,
    tile_count: usize,
    mut add: impl FnMut(usize, StoredPlane<'a>),
) -> Result<()> {
    let mut last = None;
    for _ in 0..reader.u32()? {
        let place = reader.u32()? as usize;
        let id = parse_plane_id(reader.u8()?, || reader.u32())?;
        let rate = in_range(reader.u32()?, 0..=RecoveryCounters::FULL as u32)?;
        if place >= tile_count || last.replace((place, id)) >= Some((place, id)) {
            return Err(impossible());
        }
        let arrays = reader.slice(ARRAY_BYTES * id.kind.arrays())?;
        add(place, StoredPlane { id, rate, arrays });
    }
    Ok(())
}

impl StoredPlane<'_> {
    /// The plane, whose values are those at this time.
    pub(super) fn to_plane(&self, now: &RecoveryCounters) -> ExtraPlane {
        let mut arrays = [[0; TEXELS]; 2];
        for (number, bytes) in arrays.as_flattened_mut().iter_mut().zip(self.arrays.as_chunks().0) {
            *number = u16::from_le_bytes(*bytes);
        }
        ExtraPlane::new(self.id, self.rate, arrays, now)
    }
}
