//! The body of a save or of a packet of changes. `docs/interaction.md` describes it byte by byte.

use std::ops::RangeInclusive;

use glam::Vec2;

use super::container::{self, Kind, Reader, damaged};
use super::fire::{Fire, HOPS, Spark, TIME_BITS};
use super::store::{Blanket, LAST_TICK};
use super::tiles::{Quantity, Tile};
use super::{Revision, State};
use crate::base::Result;
use crate::base::page::TEXELS;

const PAINT_BIT: u8 = 1 << 6;
const FURTHEST: i64 = 1 << 40;

/// A checked body whose planes are still borrowed, so that nothing changes until all of it is known to be sound.
struct Body<'a> {
    tick: u64,
    recovered: [u64; 6],
    blankets: [Blanket; 2],
    /// Each tile's square, which planes it has, and their bytes.
    tiles: Vec<([i64; 2], u8, &'a [u8])>,
    sparks: Vec<Spark>,
}

impl State {
    /// The whole state, with any fires in progress. Equal states give equal bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.encode(Kind::Save, self.tiles.by_change.keys().copied().collect())
    }

    /// As [`Self::to_bytes`], but fails if restoring the bytes under this limit would.
    #[cfg(feature = "files")]
    pub(crate) fn to_bytes_within(&self, limit: usize) -> Result<Vec<u8>> {
        let bytes = self.to_bytes();
        Body::parse(Reader(&container::unwrap(Kind::Save, &bytes, limit)?), limit).map(|_| ())?;
        Ok(bytes)
    }

    /// The clock, the weather and the tiles changed after `since`, for
    /// [`Grass::apply_changes`](crate::Grass::apply_changes) on a replica. It leaves out unlanded sparks,
    /// so a replica shows a fire without spreading it.
    pub fn changes_since(&self, since: Revision) -> Vec<u8> {
        self.encode(Kind::Changes, self.tiles.changed_since(since.0).collect())
    }

    fn encode(&self, kind: Kind, mut squares: Vec<[i64; 2]>) -> Vec<u8> {
        let mut body = Vec::new();
        body.extend([self.tick].iter().chain(&self.tiles.recovered).flat_map(|number| number.to_le_bytes()));
        body.extend(
            self.blankets.iter().flat_map(|blanket| [blanket.falling, blanket.lying]).flat_map(u16::to_le_bytes),
        );
        let (count_at, mut count) = (body.len(), 0u64);
        body.extend([0; 8]);
        squares.sort_unstable();
        for (square, tile) in squares.into_iter().filter_map(|square| Some((square, self.tiles.tile(square)?))) {
            let start = body.len();
            // A blank tile tells a replica to clear its own; a save has no use for one.
            if self.encode_tile(square, tile, &mut body) || kind == Kind::Changes {
                count += 1;
            } else {
                body.truncate(start);
            }
        }
        body[count_at..count_at + 8].copy_from_slice(&count.to_le_bytes());
        let sparks = || self.fire.sparks().filter(|_| kind == Kind::Save);
        body.extend((sparks().count() as u64).to_le_bytes());
        for spark in sparks() {
            body.extend(spark.texel.iter().flat_map(|along| along.to_le_bytes()).chain(spark.time.to_le_bytes()));
            body.extend(spark.hop.map(|step| step as u8));
            let Spark { offset, radius, rate, vigour, range, .. } = *spark;
            body.extend([offset.x, offset.y, radius, rate, vigour, range].into_iter().flat_map(f32::to_le_bytes));
        }
        container::wrap(kind, &body)
    }

    /// Returns whether the tile holds anything.
    fn encode_tile(&self, square: [i64; 2], tile: &Tile, body: &mut Vec<u8>) -> bool {
        body.extend(square.into_iter().flat_map(i64::to_le_bytes));
        let flags = body.len();
        body.push(0);
        for (quantity, plane) in Quantity::ALL.into_iter().zip(&tile.planes) {
            let values = plane.as_ref().map(|plane| plane.values_at(self.tiles.mark(quantity)));
            if let Some(values) = values.filter(|values| values.iter().any(|&value| value > 0)) {
                body[flags] |= 1 << quantity as u8;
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

    pub(crate) fn merge(&mut self, bytes: &[u8], limit: usize) -> Result<()> {
        self.decode(Kind::Changes, bytes, limit)
    }

    fn decode(&mut self, kind: Kind, bytes: &[u8], limit: usize) -> Result<()> {
        let unpacked = container::unwrap(kind, bytes, limit)?;
        let body = Body::parse(Reader(&unpacked), limit)?;
        if kind == Kind::Save {
            let held: Vec<_> = self.tiles.by_change.keys().copied().collect();
            held.into_iter().for_each(|square| self.tiles.wipe(square));
        }
        (self.tick, self.tiles.recovered, self.blankets) = (body.tick, body.recovered, body.blankets);
        for (square, flags, bytes) in body.tiles {
            // A replica may hold something here that the save does not, and has to hear of it however late it asks.
            let replaced = kind == Kind::Save && self.tiles.tile(square).is_some();
            self.tiles.wipe(square);
            let mut planes = bytes.chunks_exact(2 * TEXELS);
            for (quantity, values) in
                Quantity::ALL.into_iter().filter(|&quantity| flags >> quantity as u8 & 1 == 1).zip(&mut planes)
            {
                let plane = self.tiles.change_plane(square, quantity);
                values
                    .as_chunks()
                    .0
                    .iter()
                    .enumerate()
                    .for_each(|(index, &value)| plane.set(index, u16::from_le_bytes(value)));
            }
            let tile = self.tiles.change(square);
            tile.kept = replaced || flags == 0;
            if flags & PAINT_BIT != 0 {
                let paint = bytes[bytes.len() - 4 * TEXELS..].as_chunks().0;
                tile.paint = Some(Box::new(std::array::from_fn(|index| paint[index])));
            }
        }
        self.fire = Fire::default();
        body.sparks.into_iter().for_each(|spark| self.fire.throw(spark));
        self.tiles.expire();
        Ok(())
    }
}

fn in_range<T: PartialOrd>(value: T, range: RangeInclusive<T>) -> Result<T> {
    range.contains(&value).then_some(value).ok_or_else(|| damaged("a number in it is impossible"))
}

fn read_pair(reader: &mut Reader<'_>) -> Result<[i64; 2]> {
    let mut along = || in_range(i64::from_le_bytes(reader.take()?), -FURTHEST..=FURTHEST);
    Ok([along()?, along()?])
}

impl<'a> Body<'a> {
    fn parse(mut reader: Reader<'a>, limit: usize) -> Result<Self> {
        let tick = in_range(reader.u64()?, 0..=LAST_TICK)?;
        let mut body =
            Self { tick, recovered: [0; 6], blankets: Default::default(), tiles: Vec::new(), sparks: Vec::new() };
        for counter in &mut body.recovered {
            *counter = reader.u64()?;
        }
        for blanket in &mut body.blankets {
            *blanket =
                Blanket { falling: u16::from_le_bytes(reader.take()?), lying: u16::from_le_bytes(reader.take()?) };
        }
        let count = reader.u64()?;
        // A blank tile is 17 bytes here and far more in memory.
        container::check_size(count.saturating_mul(256), limit)?;
        for _ in 0..count {
            let (square, flags) = (read_pair(&mut reader)?, in_range(reader.take::<1>()?[0], 0..=PAINT_BIT * 2 - 1)?);
            let planes = flags.count_ones() as usize + usize::from(flags & PAINT_BIT != 0);
            body.tiles.push((square, flags, reader.slice(planes * 2 * TEXELS)?));
        }
        let count = reader.u64()?;
        container::check_size(count.saturating_mul(512), limit)?;
        for _ in 0..count {
            body.sparks.push(Self::parse_spark(&mut reader, tick)?);
        }
        if reader.0.is_empty() { Ok(body) } else { Err(damaged("there are bytes after its end")) }
    }

    fn parse_spark(reader: &mut Reader<'_>, tick: u64) -> Result<Spark> {
        let texel = read_pair(reader)?;
        let time = in_range(reader.u64()?, tick << TIME_BITS..=(2 * LAST_TICK) << TIME_BITS)?;
        let hop = reader.take()?.map(|step| step as i8);
        in_range(hop == [0, 0] || HOPS.contains(&hop), true..=true)?;
        let mut number = |range| in_range(f32::from_le_bytes(reader.take()?), range);
        Ok(Spark {
            offset: Vec2::new(number(-1e6..=1e6)?, number(-1e6..=1e6)?),
            radius: number(0.0..=Spark::FURTHEST)?,
            rate: number(Spark::RATES)?,
            vigour: number(0.0..=1.0)?,
            range: number(0.0..=1e7)?,
            texel,
            time,
            hop,
        })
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
