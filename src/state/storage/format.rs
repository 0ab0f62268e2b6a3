//! The parts that the bodies of saves and of packets are made of. `docs/formats.md` describes them byte by byte.

use std::sync::Arc;

use glam::Vec2;

use super::container::{Body, Packer, Reader, check_size, damaged, impossible, in_range};
use super::extra_planes::{self, StoredPlane};
use super::sections::Sections;
use crate::base::Result;
use crate::base::page::TEXELS;
use crate::field::Wind;
use crate::state::basics::{Fingerprint, LAST_TICK, Moment, Precipitation, Quantity, RecoveryCounters, Setting};
use crate::state::fire::{DIRECTIONS, Flame, IN_PLACE, Spark, TIME_BITS};
use crate::state::marks::{Marks, is_freshly_cut};
use crate::state::tiles::{EXTRAS_BIT, PAINT_BIT, Paint, Plane, Tile};

/// In the flags of a packet's tile, after those of its channels.
const FRESH_CUT_BIT: u8 = PAINT_BIT << 1;
const PLANE_BYTES: usize = TEXELS * size_of::<u16>();
/// No square or texel is further from the origin.
const FURTHEST: i64 = 1 << 40;
/// What a tile and a spark count for against the size limit. They take far more in memory than in the file.
const TILE_COST: u64 = 256;
const SPARK_COST: u64 = 512;

/// One coordinate of a square or a texel.
pub(crate) fn in_reach(along: i64) -> Result<i64> {
    in_range(along, -FURTHEST..=FURTHEST)
}

pub(crate) fn write_setting(setting: Option<Setting>, body: &mut Vec<u8>) {
    body.push(setting.is_some().into());
    if let Some(Setting { world, wind_direction, wind_strength }) = setting {
        body.extend(world.0.into_iter().flat_map(u32::to_le_bytes));
        body.extend([wind_direction.x, wind_direction.y, wind_strength].into_iter().flat_map(f32::to_le_bytes));
    }
}

pub(crate) fn parse_setting(reader: &mut Reader<'_>) -> Result<Option<Setting>> {
    if in_range(reader.u8()?, 0..=1)? == 0 {
        return Ok(None);
    }
    let mut world = Fingerprint::default();
    for part in &mut world.0 {
        *part = reader.u32()?;
    }
    let mut number = || reader.u32().map(f32::from_bits);
    let setting = Setting { world, wind_direction: Vec2::new(number()?, number()?), wind_strength: number()? };
    setting.steer(Wind::default()).validate().map_err(|_| impossible())?;
    Ok(Some(setting))
}

/// Writes the tick, the counters and the weather.
pub(crate) fn write_clock(moment: &Moment, body: &mut Vec<u8>) {
    body.extend(moment.tick.to_le_bytes());
    body.extend(moment.counters.quantities.into_iter().flat_map(u64::to_le_bytes));
    for precipitation in [moment.rain, moment.snow] {
        body.extend(precipitation.falling.to_le_bytes());
        body.extend(precipitation.lying.to_le_bytes());
    }
}

/// Reads the tick, the counters and the weather. The other fields are taken from `rest`.
pub(crate) fn parse_clock(reader: &mut Reader<'_>, rest: Moment) -> Result<Moment> {
    let tick = in_range(reader.u64()?, 0..=LAST_TICK)?;
    let mut counters = RecoveryCounters { tick, ..RecoveryCounters::default() };
    for counter in &mut counters.quantities {
        *counter = reader.u64()?;
    }
    let mut stored = || reader.take().map(u16::from_le_bytes);
    let rain = Precipitation { falling: stored()?, lying: stored()? };
    let snow = Precipitation { falling: stored()?, lying: stored()? };
    Ok(Moment { tick, counters, rain, snow, ..rest })
}

/// The clock, tiles, sparks and sections, with which every version of a save or a packet ends.
pub(crate) struct Contents<'a> {
    pub(crate) moment: &'a Moment,
    pub(crate) tiles: Vec<([i64; 2], &'a Tile)>,
    pub(crate) sparks: Vec<Spark>,
    pub(crate) sections: Sections,
    /// Whether tiles say that they were just cut, as those of a packet do.
    pub(crate) marks_cuts: bool,
}

impl Contents<'_> {
    /// Returns the least size limit that they can be read under.
    pub(crate) fn write(mut self, packer: &mut Packer) -> u64 {
        write_clock(self.moment, &mut packer.body);

        packer.body.extend((self.tiles.len() as u64).to_le_bytes());
        self.tiles.sort_unstable_by_key(|&(square, _)| square);
        for &(square, tile) in &self.tiles {
            self.write_tile(square, tile, &mut packer.body);
            packer.compress_if_full();
        }

        packer.body.extend((self.sparks.len() as u64).to_le_bytes());
        for spark in &self.sparks {
            write_spark(spark, &mut packer.body);
            packer.compress_if_full();
        }

        self.sections.write(&mut packer.body);
        let has_planes = extra_planes::write(&self.tiles, &self.moment.counters, packer);
        packer.has_sections = has_planes || !self.sections.is_empty();
        let counted =
            [self.tiles.len() as u64 * TILE_COST, self.sparks.len() as u64 * SPARK_COST, self.sections.size()];
        counted.into_iter().fold(packer.body_length(), u64::max)
    }

    fn write_tile(&self, square: [i64; 2], tile: &Tile, body: &mut Vec<u8>) {
        let Moment { tick, counters, .. } = self.moment;
        let channels = tile.visible_channels(counters) & !EXTRAS_BIT;
        body.extend(square.into_iter().flat_map(i64::to_le_bytes));
        body.push(if self.marks_cuts && is_freshly_cut(tile, *tick) { channels | FRESH_CUT_BIT } else { channels });
        for quantity in Quantity::ALL.into_iter().filter(|quantity| channels & quantity.bit() != 0) {
            body.extend(tile.values(quantity, counters).map(u16::to_le_bytes).as_flattened());
        }
        if let Some(paint) = &tile.paint {
            body.extend(paint.as_flattened());
        }
    }
}

fn write_spark(spark: &Spark, body: &mut Vec<u8>) {
    let Spark { texel, time, direction, flame } = *spark;
    let Flame { offset, radius, rate, vigour, range } = flame;
    body.extend(texel.into_iter().flat_map(i64::to_le_bytes));
    body.extend(time.to_le_bytes());
    body.extend(direction.map(|step| step as u8));
    body.extend([offset.x, offset.y, radius, rate, vigour, range].into_iter().flat_map(f32::to_le_bytes));
}

/// [`Contents`] that have been checked. Their planes are still borrowed, so that nothing changes until all is sound.
pub(crate) struct StoredContents<'a> {
    pub(crate) moment: Moment,
    pub(crate) tiles: Vec<StoredTile<'a>>,
    pub(crate) sparks: Vec<Spark>,
    pub(crate) sections: Sections,
}

impl<'a> StoredContents<'a> {
    /// Reads to the end of a body. The fields of the moment that are not stored are taken from `rest`.
    pub(crate) fn parse(
        body: &Body,
        mut reader: Reader<'a>,
        rest: Moment,
        marks_cuts: bool,
        limit: usize,
    ) -> Result<Self> {
        let reader = &mut reader;
        let moment = parse_clock(reader, rest)?;
        let most_flags = if marks_cuts { u8::MAX } else { FRESH_CUT_BIT - 1 };
        let tile_count = parse_count(reader, TILE_COST, limit)?;
        let mut tiles = (0..tile_count).map(|_| StoredTile::parse(reader, most_flags)).collect::<Result<Vec<_>>>()?;
        let spark_count = parse_count(reader, SPARK_COST, limit)?;
        let sparks = (0..spark_count).map(|_| parse_spark(reader, moment.tick)).collect::<Result<_>>()?;
        let parse_planes = |reader: &mut Reader<'a>| {
            extra_planes::parse(reader, tiles.len(), |place, plane| tiles[place].extras.push(plane))
        };
        let sections =
            if body.may_have_sections() { Sections::parse(reader, limit, parse_planes)? } else { Sections::default() };
        if !reader.0.is_empty() {
            return Err(damaged("there are bytes after its end"));
        }
        Ok(Self { moment, tiles, sparks, sections })
    }

    /// Makes its changes to individuals, and gives its moment the ceiling that those leave. If it `is_whole`, all other
    /// changes are undone.
    pub(crate) fn load_individuals(&mut self, is_whole: bool, marks: &mut Marks) {
        if is_whole {
            marks.clear_individuals_but(&self.sections.individuals);
        }
        for &(id, change) in &self.sections.individuals {
            marks.set_individual(id, change);
        }
        self.moment.ceiling = marks.tile_ceiling();
    }

    pub(crate) fn squares(&self) -> Vec<[i64; 2]> {
        self.tiles.iter().map(|stored| stored.square).collect()
    }
}

pub(crate) struct StoredTile<'a> {
    pub(crate) square: [i64; 2],
    flags: u8,
    planes: &'a [u8],
    paint: &'a [u8],
    extras: Vec<StoredPlane<'a>>,
}

impl<'a> StoredTile<'a> {
    fn parse(reader: &mut Reader<'a>, most_flags: u8) -> Result<Self> {
        let square = parse_place(reader)?;
        let flags = in_range(reader.u8()?, 0..=most_flags)?;
        let planes = reader.slice((flags & (PAINT_BIT - 1)).count_ones() as usize * PLANE_BYTES)?;
        let paint = reader.slice(if flags & PAINT_BIT != 0 { size_of::<Paint>() } else { 0 })?;
        Ok(Self { square, flags, planes, paint, extras: Vec::new() })
    }

    /// The tile, whose values are those at this moment.
    pub(crate) fn to_tile(&self, moment: &Moment) -> Tile {
        let mut tile = Tile { last_cut: (self.flags & FRESH_CUT_BIT != 0).then_some(moment.tick), ..Tile::default() };
        let quantities = Quantity::ALL.into_iter().filter(|quantity| self.flags & quantity.bit() != 0);
        for (quantity, bytes) in quantities.zip(self.planes.chunks_exact(PLANE_BYTES)) {
            let values = std::array::from_fn(|index| u16::from_le_bytes(bytes.as_chunks().0[index]));
            tile.planes[quantity as usize] = Some(Arc::new(Plane::new(values, moment.counters.steps(quantity))));
        }
        if self.flags & PAINT_BIT != 0 {
            tile.paint_mut().as_flattened_mut().copy_from_slice(self.paint);
        }
        let extras = self.extras.iter().map(|stored| stored.to_plane(&moment.counters));
        extras.filter(|plane| !plane.is_empty(&moment.counters)).for_each(|plane| tile.extras.insert(plane));
        tile
    }
}

/// A square or a texel.
fn parse_place(reader: &mut Reader<'_>) -> Result<[i64; 2]> {
    let mut along = || in_reach(i64::from_le_bytes(reader.take()?));
    Ok([along()?, along()?])
}

/// A spark of a state whose clock is at `tick`.
fn parse_spark(reader: &mut Reader<'_>, tick: u64) -> Result<Spark> {
    let texel = parse_place(reader)?;
    let time = in_range(reader.u64()?, tick << TIME_BITS..=(2 * LAST_TICK) << TIME_BITS)?;
    let direction = reader.take()?.map(|step| step as i8);
    if direction != IN_PLACE && !DIRECTIONS.contains(&direction) {
        return Err(impossible());
    }
    let mut number = |range| in_range(f32::from_le_bytes(reader.take()?), range);
    let flame = Flame {
        offset: Vec2::new(number(-1e6..=1e6)?, number(-1e6..=1e6)?),
        radius: number(Spark::RADII)?,
        rate: number(Spark::RATES)?,
        vigour: number(0.0..=1.0)?,
        range: number(0.0..=1e7)?,
    };
    Ok(Spark { texel, time, direction, flame })
}

/// The number of things that follow, if that many at this cost each are within the limit.
fn parse_count(reader: &mut Reader<'_>, cost: u64, limit: usize) -> Result<u64> {
    let count = reader.u64()?;
    check_size(count.saturating_mul(cost), limit)?;
    Ok(count)
}
