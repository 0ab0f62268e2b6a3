//! The body of a save or of a packet of changes. `docs/interaction.md` describes it byte by byte.

use std::ops::RangeInclusive;

use glam::Vec2;

use super::container::{self, Kind, Reader, damaged};
use super::quantity::{Quantity, RecoveryCounters};
use super::sparks::{HOPS, NO_HOP, Spark, SparkQueue, TIME_BITS};
use super::store::{LAST_TICK, Precipitation, Revision, State};
use super::tiles::{Paint, Tile};
use crate::base::Result;
use crate::base::page::TEXELS;

/// In a tile's flags, after a bit for each quantity.
const PAINT_BIT: u8 = 1 << Quantity::COUNT;
const ALL_FLAGS: u8 = PAINT_BIT * 2 - 1;
const PLANE_BYTES: usize = TEXELS * size_of::<u16>();
/// No square or texel is further from the origin.
const FURTHEST: i64 = 1 << 40;
/// What a tile and a spark count for against the size limit. They take far more in memory than in the file.
const TILE_COST: u64 = 256;
const SPARK_COST: u64 = 512;

/// A checked body whose planes are still borrowed, so that nothing changes until all of it is known to be sound.
struct Body<'a> {
    tick: u64,
    counters: RecoveryCounters,
    rain: Precipitation,
    snow: Precipitation,
    tiles: Vec<StoredTile<'a>>,
    sparks: Vec<Spark>,
}

struct StoredTile<'a> {
    square: [i64; 2],
    /// Which planes it has, and whether it has paint.
    flags: u8,
    planes: &'a [u8],
    paint: &'a [u8],
}

impl State {
    /// The whole state, with any fires in progress. Equal states give equal bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.encode(Kind::Save, self.tiles.table.squares().collect())
    }

    /// As [`Self::to_bytes`], but fails if restoring the bytes under this limit would.
    #[cfg(feature = "files")]
    pub(crate) fn to_bytes_within(&self, limit: usize) -> Result<Vec<u8>> {
        let bytes = self.to_bytes();
        Body::parse(Reader(&container::unwrap(Kind::Save, &bytes, limit)?), limit)?;
        Ok(bytes)
    }

    /// The clock, the weather and the tiles changed after `since`, for
    /// [`Grass::apply_changes`](crate::Grass::apply_changes) on a replica. It leaves out unlanded sparks,
    /// so a replica shows a fire without spreading it.
    pub fn changes_since(&self, since: Revision) -> Vec<u8> {
        self.encode(Kind::Changes, self.tiles.table.changed_since(since.0).collect())
    }

    fn encode(&self, kind: Kind, mut squares: Vec<[i64; 2]>) -> Vec<u8> {
        // The clock and the weather.
        let mut body = Vec::from(self.tick.to_le_bytes());
        for counter in self.tiles.counters.0 {
            body.extend(counter.to_le_bytes());
        }
        for precipitation in [self.rain, self.snow] {
            body.extend(precipitation.falling.to_le_bytes());
            body.extend(precipitation.lying.to_le_bytes());
        }

        // The tiles. Their number is known only afterwards.
        let count_place = body.len()..body.len() + size_of::<u64>();
        body.resize(count_place.end, 0);
        let mut count = 0u64;
        squares.sort_unstable();
        for square in squares {
            let Some(tile) = self.tiles.get(square) else { continue };
            let start = body.len();
            // A blank tile tells a replica to clear its own; a save has no use for one.
            if self.encode_tile(square, tile, &mut body) || kind == Kind::Changes {
                count += 1;
            } else {
                body.truncate(start);
            }
        }
        body[count_place].copy_from_slice(&count.to_le_bytes());

        // The sparks.
        let sparks = || self.sparks.iter().filter(|_| kind == Kind::Save);
        body.extend((sparks().count() as u64).to_le_bytes());
        for spark in sparks() {
            encode_spark(spark, &mut body);
        }
        container::wrap(kind, &body)
    }

    /// Returns whether the tile holds anything.
    fn encode_tile(&self, square: [i64; 2], tile: &Tile, body: &mut Vec<u8>) -> bool {
        body.extend(square.into_iter().flat_map(i64::to_le_bytes));
        let flags = body.len();
        body.push(0);
        for quantity in Quantity::ALL {
            let Some(plane) = tile.plane(quantity) else { continue };
            let values = plane.values_at(self.tiles.counters.steps(quantity));
            if values.iter().any(|&value| value > 0) {
                body[flags] |= quantity.bit();
                body.extend(values.into_iter().flat_map(u16::to_le_bytes));
            }
        }
        if let Some(paint) = &tile.paint {
            body[flags] |= PAINT_BIT;
            body.extend(paint.as_flattened());
        }
        body[flags] != 0
    }

    /// Takes in a save, replacing everything. On an error nothing has changed.
    pub(crate) fn restore(&mut self, bytes: &[u8], limit: usize) -> Result<()> {
        self.decode(Kind::Save, bytes, limit)
    }

    /// Takes in a packet of changes. On an error nothing has changed.
    pub(crate) fn merge(&mut self, bytes: &[u8], limit: usize) -> Result<()> {
        self.decode(Kind::Changes, bytes, limit)
    }

    fn decode(&mut self, kind: Kind, bytes: &[u8], limit: usize) -> Result<()> {
        let unpacked = container::unwrap(kind, bytes, limit)?;
        let body = Body::parse(Reader(&unpacked), limit)?;
        if kind == Kind::Save {
            let held: Vec<_> = self.tiles.table.squares().collect();
            for square in held {
                self.tiles.wipe(square);
            }
        }
        self.tick = body.tick;
        self.tiles.counters = body.counters;
        self.rain = body.rain;
        self.snow = body.snow;
        for tile in &body.tiles {
            self.decode_tile(kind, tile);
        }
        self.sparks = SparkQueue::default();
        for spark in body.sparks {
            self.sparks.push(spark);
        }
        self.tiles.expire();
        Ok(())
    }

    fn decode_tile(&mut self, kind: Kind, stored: &StoredTile<'_>) {
        // A replica may hold something here that the save does not, and has to hear of it however late it asks.
        let replaces_another = kind == Kind::Save && self.tiles.get(stored.square).is_some();
        self.tiles.wipe(stored.square);
        let quantities = Quantity::ALL.into_iter().filter(|quantity| stored.flags & quantity.bit() != 0);
        for (quantity, bytes) in quantities.zip(stored.planes.chunks_exact(PLANE_BYTES)) {
            let plane = self.tiles.change_plane(stored.square, quantity);
            for (index, &value) in bytes.as_chunks().0.iter().enumerate() {
                plane.set(index, u16::from_le_bytes(value));
            }
        }
        let tile = self.tiles.change(stored.square);
        tile.is_tombstone = replaces_another || stored.flags == 0;
        if stored.flags & PAINT_BIT != 0 {
            tile.paint_mut().as_flattened_mut().copy_from_slice(stored.paint);
        }
    }
}

fn encode_spark(spark: &Spark, body: &mut Vec<u8>) {
    let Spark { texel, time, hop, offset, radius, rate, vigour, range } = *spark;
    body.extend(texel.into_iter().flat_map(i64::to_le_bytes));
    body.extend(time.to_le_bytes());
    body.extend(hop.map(|step| step as u8));
    body.extend([offset.x, offset.y, radius, rate, vigour, range].into_iter().flat_map(f32::to_le_bytes));
}

fn impossible() -> crate::base::Error {
    damaged("a number in it is impossible")
}

fn in_range<T: PartialOrd>(value: T, range: RangeInclusive<T>) -> Result<T> {
    if range.contains(&value) { Ok(value) } else { Err(impossible()) }
}

/// A square or a texel.
fn parse_place(reader: &mut Reader<'_>) -> Result<[i64; 2]> {
    let mut along = || in_range(i64::from_le_bytes(reader.take()?), -FURTHEST..=FURTHEST);
    Ok([along()?, along()?])
}

fn parse_precipitation(reader: &mut Reader<'_>) -> Result<Precipitation> {
    Ok(Precipitation { falling: u16::from_le_bytes(reader.take()?), lying: u16::from_le_bytes(reader.take()?) })
}

fn parse_tile<'a>(reader: &mut Reader<'a>) -> Result<StoredTile<'a>> {
    let square = parse_place(reader)?;
    let flags = in_range(u8::from_le_bytes(reader.take()?), 0..=ALL_FLAGS)?;
    let planes = reader.slice((flags & !PAINT_BIT).count_ones() as usize * PLANE_BYTES)?;
    let paint = reader.slice(if flags & PAINT_BIT != 0 { size_of::<Paint>() } else { 0 })?;
    Ok(StoredTile { square, flags, planes, paint })
}

/// A spark of a state whose clock is at `tick`.
fn parse_spark(reader: &mut Reader<'_>, tick: u64) -> Result<Spark> {
    let texel = parse_place(reader)?;
    let time = in_range(reader.u64()?, tick << TIME_BITS..=(2 * LAST_TICK) << TIME_BITS)?;
    let hop = reader.take()?.map(|step| step as i8);
    if hop != NO_HOP && !HOPS.contains(&hop) {
        return Err(impossible());
    }
    let mut number = |range| in_range(f32::from_le_bytes(reader.take()?), range);
    Ok(Spark {
        texel,
        time,
        hop,
        offset: Vec2::new(number(-1e6..=1e6)?, number(-1e6..=1e6)?),
        radius: number(Spark::RADII)?,
        rate: number(Spark::RATES)?,
        vigour: number(0.0..=1.0)?,
        range: number(0.0..=1e7)?,
    })
}

/// The number of things that follow, if that many at this cost each are within the limit.
fn parse_count(reader: &mut Reader<'_>, cost: u64, limit: usize) -> Result<u64> {
    let count = reader.u64()?;
    container::check_size(count.saturating_mul(cost), limit)?;
    Ok(count)
}

impl<'a> Body<'a> {
    fn parse(mut reader: Reader<'a>, limit: usize) -> Result<Self> {
        let reader = &mut reader;
        let tick = in_range(reader.u64()?, 0..=LAST_TICK)?;
        let mut counters = RecoveryCounters::default();
        for counter in &mut counters.0 {
            *counter = reader.u64()?;
        }
        let rain = parse_precipitation(reader)?;
        let snow = parse_precipitation(reader)?;
        let tile_count = parse_count(reader, TILE_COST, limit)?;
        let tiles = (0..tile_count).map(|_| parse_tile(reader)).collect::<Result<_>>()?;
        let spark_count = parse_count(reader, SPARK_COST, limit)?;
        let sparks = (0..spark_count).map(|_| parse_spark(reader, tick)).collect::<Result<_>>()?;
        if !reader.0.is_empty() {
            return Err(damaged("there are bytes after its end"));
        }
        Ok(Self { tick, counters, rain, snow, tiles, sparks })
    }
}

#[cfg(all(test, feature = "files"))]
mod tests {
    use super::{Quantity, State};

    #[test]
    fn a_state_that_could_not_be_restored_is_not_written() {
        let mut state = State::default();
        state.tiles.change_plane([0, 0], Quantity::Snow).set(0, 1);
        assert!(state.to_bytes_within(2000).is_err() && state.to_bytes_within(3000).is_ok());
    }
}
