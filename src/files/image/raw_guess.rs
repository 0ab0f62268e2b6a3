//! Works out how RAW data is laid out, and whether some other reading of it makes more sense.

use super::raw::RawKeys;
use super::raw_layout::{RawLayout, RawType};
use super::roughness::{Grid, NOISY};
use crate::files::caveat::Caveat;

/// With fewer pixels, the data's looks say nothing.
const LEAST_PIXELS: usize = 64;
/// Another reading is better if this one is so many times rougher, and [`ROUGHNESS_MARGIN`] more.
const ROUGHNESS_FACTOR: f32 = 3.0;
const ROUGHNESS_MARGIN: f32 = 0.05;
/// A guess is sure if every other layout is this many times rougher.
const SURE_FACTOR: f32 = 1.3;

/// The codes of a half float from one power of two to the next.
const OCTAVE: u16 = 1 << 10;

/// How RAW data is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RawReading {
    pub(super) layout: RawLayout,
    /// Whether the layout was guessed, and another fits about as well.
    pub(crate) is_unsure: bool,
    /// One that makes more sense of the data.
    better: Option<RawLayout>,
}

/// `None` if no layout fits, or none that would have to be guessed makes any sense.
pub(super) fn choose(keys: &RawKeys, data: &[u8]) -> Option<RawReading> {
    let layouts = keys.layouts(data.len());
    let first = *layouts.first()?;
    // One channel of the stated type, or else of 16 bits, is never passed over: stored worlds depend on that.
    let is_usual =
        first.channels == keys.channels.unwrap_or(1) && first.sample_type == keys.sample_type.unwrap_or(RawType::U16);
    if is_usual {
        return Some(RawReading { layout: first, is_unsure: false, better: better_than(first, data) });
    }

    // The byte order is not guessed, but a wrong one must not hide the right type.
    let swapped = |layout: RawLayout| RawLayout { big_endian: !layout.big_endian, ..layout };
    let score = |layout: RawLayout| (layout, roughness(layout, data).min(roughness(swapped(layout), data)));
    let mut scored: Vec<_> = layouts.into_iter().map(score).collect();
    scored.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    let (layout, least) = scored[0];
    let is_unsure = layout.channels == 2 || scored.get(1).is_some_and(|&(_, next)| next <= least * SURE_FACTOR);

    // An oblong of 16 bits has the length of a square of 8 or 32, and needs its size given.
    let side = (data.len() / 4).isqrt();
    let oblongs = [[2 * side, side], [side, 2 * side]].map(|size| RawLayout {
        sample_type: RawType::U16,
        channels: 1,
        size,
        ..layout
    });
    let may_be_oblong = keys.size.is_none() && keys.sample_type.is_none() && oblongs[0].bytes() == Some(data.len());
    let is_oblong = may_be_oblong && oblongs.into_iter().any(|oblong| score(oblong).1 * SURE_FACTOR < least);
    let makes_sense = (least <= NOISY && !is_oblong) || layout.size[0] * layout.size[1] < LEAST_PIXELS;
    makes_sense.then(|| RawReading { layout, is_unsure, better: better_than(layout, data) })
}

impl RawReading {
    /// Says which keys would make more sense of the data, if any would.
    pub(crate) fn fault(&self) -> Option<String> {
        let RawLayout { sample_type, channels, size, big_endian } = self.layout;
        let better = self.better?;
        let keys = [
            (better.sample_type != sample_type, format!("raw_type = \"{}\"", better.sample_type.name())),
            (better.channels != channels, format!("raw_channels = {}", better.channels)),
            (better.size != size && better.size[0] != better.size[1], format!("raw_size = {:?}", better.size)),
            (
                better.big_endian != big_endian,
                format!("byte_order = \"{}\"", if big_endian { "little" } else { "big" }),
            ),
        ];
        let keys: Vec<_> = keys.into_iter().filter_map(|(differs, key)| differs.then_some(key)).collect();
        let cure = if keys.is_empty() { "remove raw_size".into() } else { format!("set {}", keys.join(" and ")) };
        Some(format!("makes more sense read another way; {cure}"))
    }

    /// Half floats that hardly cross a power of two show no sign of it, but fill very little of the scale of 16 bits.
    /// `shares` are the least and the greatest sample, of that scale.
    pub(crate) fn caveat_of_extremes(&self, shares: [f32; 2]) -> Option<Caveat> {
        /// The codes of heights from a sixteenth of a metre to 16 km.
        const HEIGHTS: std::ops::Range<f32> = 11_264.0..29_696.0;
        const TEXT: &str =
            "fills very little of its 16 bits; if it holds half floats set raw_type = \"f16\", and if not \"u16\"";
        let [low, high] = shares.map(|share| share * f32::from(u16::MAX));
        let is_narrow = low < high && high - low < f32::from(OCTAVE) * 1.5 && HEIGHTS.contains(&low);
        let is_open = self.layout.sample_type == RawType::U16 && self.better.is_none();
        (is_open && is_narrow).then(|| Caveat::new(TEXT).unless(&["raw_type"]))
    }

    pub(super) fn caveats(&self) -> Vec<Caveat> {
        let RawLayout { sample_type, channels, .. } = self.layout;
        let name = sample_type.name();
        let guessed = format!(
            "could be laid out in several ways, and one is guessed; if it is right, say so with \
             raw_type = \"{name}\" and raw_channels = {channels}"
        );
        // The signs of another type are weaker than noise is, so the author's word settles them.
        let differs_in_type_alone =
            self.better.is_some_and(|better| RawLayout { sample_type, ..better } == self.layout);
        let settled_by: &[&str] = if differs_in_type_alone { &["raw_type"] } else { &[] };
        let fault = self.fault().map(|text| Caveat::new(text).unless(settled_by));
        self.is_unsure.then(|| Caveat::new(guessed)).into_iter().chain(fault).collect()
    }
}

fn grid_of(layout: RawLayout, data: &[u8], channel: usize) -> Grid<impl Fn(usize, usize) -> Option<f32>> {
    let at = move |column, row| {
        let value = layout.sample(data, (row * layout.size[0] + column) * layout.channels + channel);
        (value != f32::from(i16::MIN)).then_some(value)
    };
    Grid { size: layout.size, at }
}

/// The mean of the channels that vary; 0 if none does.
fn roughness(layout: RawLayout, data: &[u8]) -> f32 {
    let each: Vec<_> = (0..layout.channels).filter_map(|channel| grid_of(layout, data, channel).roughness()).collect();
    each.iter().sum::<f32>() / each.len().max(1) as f32
}

fn better_than(layout: RawLayout, data: &[u8]) -> Option<RawLayout> {
    let [columns, rows] = layout.size;
    if columns * rows < LEAST_PIXELS {
        return None;
    }
    let own = roughness(layout, data);
    let is_much_smoother = |other: f32| own > ROUGHNESS_FACTOR * other + ROUGHNESS_MARGIN;
    if is_much_smoother(0.0) {
        // The simplest change comes first, and is passed over only for one that is much better still.
        let mut others = vec![layout, RawLayout { size: [rows, columns], ..layout }];
        others.extend(RawKeys { big_endian: Some(layout.big_endian), ..RawKeys::default() }.layouts(data.len()));
        let in_both_orders = |other: RawLayout| [other, RawLayout { big_endian: !other.big_endian, ..other }];
        let scored = others.into_iter().flat_map(in_both_orders).map(|other| (other, roughness(other, data)));
        let candidates = scored.filter(|&(_, other)| other > 0.0 && is_much_smoother(other));
        let best = candidates.reduce(|best, next| if next.1 * ROUGHNESS_FACTOR < best.1 { next } else { best });
        if let Some((better, _)) = best {
            return Some(other_type_of(better, data).unwrap_or(better));
        }
    }
    other_type_of(layout, data)
}

/// Signed numbers and half floats are mostly smooth when they are read as unsigned, and have signs of their own.
fn other_type_of(layout: RawLayout, data: &[u8]) -> Option<RawLayout> {
    if layout.sample_type != RawType::U16 {
        return None;
    }
    let grid = grid_of(layout, data, 0);
    let pairs: Vec<_> = grid.neighbours().map(|(_, pair)| pair.map(|code| code as u16)).collect();
    let sample_type =
        if look_like_half_floats(&grid) { RawType::F16 } else { look_signed(&pairs).then_some(RawType::I16)? };
    Some(RawLayout { sample_type, ..layout })
}

/// Whether all the codes are heights on Earth if they are signed, and they cross 0 in small steps.
fn look_signed(pairs: &[[u16; 2]]) -> bool {
    const EARTH: u16 = 12_000;
    let is_on_earth = |code: &u16| code.cast_signed().unsigned_abs() < EARTH || code.cast_signed() == i16::MIN;
    // A mask that is only black and white would be 0 and -1.
    let is_below_zero = |code: u16| code.cast_signed() < -1;
    pairs.as_flattened().iter().all(is_on_earth) && pairs.iter().any(|&[a, b]| is_below_zero(a) != is_below_zero(b))
}

/// A half float's codes are half as dense after each power of two. So wherever a slope crosses one, the steps between
/// codes are twice as large below it as above it. Those of whole numbers are as often larger as smaller.
fn look_like_half_floats(grid: &Grid<impl Fn(usize, usize) -> Option<f32>>) -> bool {
    const INFINITY: u16 = 0x7c00;
    const MAGNITUDE: u16 = 0x7fff;
    /// How many standard deviations more than half of the crossings have to look so.
    const DEVIATIONS: f32 = 4.0;
    let [mut crossings, mut doublings] = [0f32; 2];
    for line in grid.lines() {
        let codes: Vec<_> = line.map(|code| code.unwrap_or(0.0) as u16 & MAGNITUDE).collect();
        if codes.iter().any(|&code| code >= INFINITY) {
            return false;
        }
        for ratio in (1..codes.len()).filter_map(|after| slope_ratio(&codes, after)) {
            crossings += 1.0;
            doublings += f32::from(ratio > std::f32::consts::SQRT_2);
        }
    }
    doublings > (crossings + DEVIATIONS * crossings.sqrt()) / 2.0
}

/// If the codes cross a power of two just before this place, how much steeper they are below it than above it.
fn slope_ratio(codes: &[u16], after: usize) -> Option<f32> {
    /// A gentle slope is measured over more samples, until it has risen by so many codes.
    const RUNS: [usize; 6] = [1, 2, 4, 8, 16, 32];
    const LEAST_RISE: f32 = 6.0;
    let before = after - 1;
    if (codes[before] / OCTAVE).abs_diff(codes[after] / OCTAVE) != 1 {
        return None;
    }
    let direction = if codes[after] > codes[before] { 1.0 } else { -1.0 };
    let rise = |from: usize, to: usize| Some((f32::from(*codes.get(to)?) - f32::from(codes[from])) * direction);
    let sides =
        RUNS.into_iter().map_while(|run| Some([rise(before.checked_sub(run)?, before)?, rise(after, after + run)?]));
    let [first, second] = sides.into_iter().find(|[first, second]| first + second >= 2.0 * LEAST_RISE)?;
    (first > 0.0 && second > 0.0).then(|| if direction > 0.0 { first / second } else { second / first })
}
