//! Works out how RAW data is laid out, and whether some other reading of it makes more sense.

use super::raw_layout::{RawLayout, RawOptions, RawType};
use super::raw_signs::{OCTAVE, has_even_low_byte, other_type_of};
use super::roughness::NOISY;
use crate::files::warning::FileWarning;

/// With fewer pixels, the data's looks say nothing.
const LEAST_PIXELS: usize = 64;
/// Another reading is better if this one is so many times rougher, and [`ROUGHNESS_MARGIN`] more.
const ROUGHNESS_FACTOR: f32 = 3.0;
const ROUGHNESS_MARGIN: f32 = 0.05;
/// The other byte order needs only this factor, since terraces and low hills are fairly smooth in both.
const SWAPPED_FACTOR: f32 = 1.7;
/// A guess is sure if every other layout is this many times rougher.
const SURE_FACTOR: f32 = 1.3;
/// Channels that are plainly such count as this much smoother, since repeating a sample smooths the other readings.
const INTERLEAVED_BONUS: f32 = 0.25;
/// No oblong is looked for that is more than this many times as long as it is wide.
const MOST_ASPECT: usize = 16;

/// How RAW data is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RawReading {
    pub(super) layout: RawLayout,
    /// Whether the layout was guessed, and another fits about as well.
    pub(crate) is_unsure: bool,
    /// One that makes more sense of the data.
    better: Option<RawLayout>,
    /// Whether it has only 8 bits that vary, as low hills in metres do with their bytes swapped.
    is_coarse: bool,
}

/// `None` if no layout fits, or none that would have to be guessed makes the most sense.
pub(super) fn choose(keys: &RawOptions, data: &[u8]) -> Option<RawReading> {
    let mut layouts = keys.layouts(data.len());
    let first = *layouts.first()?;
    // One channel of the stated type, or else of 16 bits, is never passed over: stored worlds depend on that.
    let is_usual =
        first.channels == keys.channels.unwrap_or(1) && first.sample_type == keys.sample_type.unwrap_or(RawType::U16);
    if is_usual {
        return Some(RawReading::new(first, false, data));
    }

    // Without a size, two channels are only told from a grid that is twice as long as it is wide if they are plain.
    layouts.retain(|&layout| {
        layout.channels != 2 || keys.channels.is_some() || keys.size.is_some() || is_interleaved(layout, data)
    });
    // So few pixels that each takes in a whole row of the true ones can look smooth by chance.
    let is_judged = |layout: &RawLayout| layout.size[0] * layout.size[1] >= LEAST_PIXELS;
    if layouts.iter().any(is_judged) {
        layouts.retain(is_judged);
    }
    // The byte order is not guessed, but a wrong one must not hide the right type.
    let score = |layout: RawLayout| roughness(layout, data).min(roughness(layout.swapped(), data));
    let mut scored: Vec<_> = layouts.into_iter().map(|layout| (layout, score(layout))).collect();
    scored.sort_by(|(_, a), (_, b)| a.total_cmp(b));
    let &(layout, least) = scored.first()?;
    let is_unsure = scored.get(1).is_some_and(|&(_, next)| next <= least * SURE_FACTOR);
    let is_oblong =
        keys.size.is_none() && likely_oblong(keys, data).is_some_and(|oblong| score(oblong) * SURE_FACTOR < least);
    let makes_sense = (least <= NOISY && !is_oblong) || !is_judged(&layout);
    makes_sense.then(|| RawReading::new(layout, is_unsure, data))
}

/// The oblong of one channel that makes the most sense of the data, if any makes some.
pub(super) fn likely_oblong(keys: &RawOptions, data: &[u8]) -> Option<RawLayout> {
    let types = keys.sample_type.map_or(vec![RawType::U16, RawType::F32, RawType::U8], |stated| vec![stated]);
    let oblongs =
        types.into_iter().filter_map(|sample_type| oblong_of(sample_type, keys.big_endian == Some(true), data));
    smoothest(oblongs, data).filter(|&(_, least)| least < NOISY / 2.0).map(|(layout, _)| layout)
}

impl RawReading {
    /// Says which keys would make more sense of the data, if any would.
    pub(crate) fn fault(&self) -> Option<String> {
        let RawLayout { sample_type, channels, size, big_endian } = self.layout;
        let other_order = if big_endian { "little" } else { "big" };
        if self.is_coarse {
            return Some(format!(
                "has a low byte that hardly changes; unless it was made from 8 bits, set byte_order = \"{other_order}\""
            ));
        }
        let better = self.better?;
        let keys = [
            (better.sample_type != sample_type, format!("raw_type = \"{}\"", better.sample_type.name())),
            (better.channels != channels, format!("raw_channels = {}", better.channels)),
            (better.size != size && better.size[0] != better.size[1], format!("raw_size = {:?}", better.size)),
            (better.big_endian != big_endian, format!("byte_order = \"{other_order}\"")),
        ];
        let keys: Vec<_> = keys.into_iter().filter_map(|(differs, key)| differs.then_some(key)).collect();
        let cure = if keys.is_empty() { "remove raw_size".into() } else { format!("set {}", keys.join(" and ")) };
        Some(format!("makes more sense read another way; {cure}"))
    }

    fn new(layout: RawLayout, is_unsure: bool, data: &[u8]) -> Self {
        let better = better_than(layout, data);
        Self { layout, is_unsure, better, is_coarse: better.is_none() && has_even_low_byte(layout, data) }
    }

    /// Half floats that hardly cross a power of two show no sign of it, but fill very little of the scale of 16 bits.
    /// `shares` are the least and the greatest sample, of that scale.
    pub(crate) fn warning_of_extremes(&self, shares: [f32; 2]) -> Option<FileWarning> {
        /// The codes of heights from a sixteenth of a metre to 16 km.
        const HEIGHTS: std::ops::Range<f32> = 11_264.0..29_696.0;
        const TEXT: &str =
            "fills very little of its 16 bits; if it holds half floats set raw_type = \"f16\", and if not \"u16\"";
        let [low, high] = shares.map(|share| share * f32::from(u16::MAX));
        let is_narrow = low < high && high - low < f32::from(OCTAVE) * 1.5 && HEIGHTS.contains(&low);
        let is_open = self.layout.sample_type == RawType::U16 && self.better.is_none();
        (is_open && is_narrow).then(|| FileWarning::new(TEXT).unless(&["raw_type"]))
    }

    pub(super) fn warnings(&self) -> Vec<FileWarning> {
        let RawLayout { sample_type, channels, size, big_endian } = self.layout;
        let name = sample_type.name();
        let guessed = format!(
            "could be laid out in several ways, and one is guessed; if it is right, say so with \
             raw_type = \"{name}\" and raw_channels = {channels}"
        );
        // The signs of another type are weaker than noise is, so the author's word settles them.
        let settled_by: &[&str] = match self.better {
            None => &["byte_order"],
            Some(better)
                if better.sample_type != sample_type && (better.size, better.big_endian) == (size, big_endian) =>
            {
                &["raw_type"]
            }
            Some(_) => &[],
        };
        let fault = self.fault().map(|text| FileWarning::new(text).unless(settled_by));
        self.is_unsure.then(|| FileWarning::new(guessed)).into_iter().chain(fault).collect()
    }
}

/// That of its roughest channel; 0 if none varies.
fn roughness(layout: RawLayout, data: &[u8]) -> f32 {
    let each = (0..layout.channels).filter_map(|channel| layout.grid(data, channel).roughness());
    match each.fold(0.0, f32::max) {
        roughest if roughest <= NOISY && is_interleaved(layout, data) => roughest * INTERLEAVED_BONUS,
        roughest => roughest,
    }
}

/// Whether its last channel is an alpha that is full, or its second repeats a first that often changes.
fn is_interleaved(layout: RawLayout, data: &[u8]) -> bool {
    /// Of the pairs of neighbours. In flat areas, any samples repeat.
    const LEAST_CHANGING_SHARE: f32 = 0.5;
    if layout.channels == 1 {
        return false;
    }
    let sampled = |channel| layout.grid(data, channel).neighbours().map(|(_, pair)| pair).collect::<Vec<_>>();
    let first = sampled(0);
    let changes = first.iter().filter(|[one, other]| one != other).count();
    let is_full = |value: &f32| *value == layout.sample_type.full_scale();
    sampled(layout.channels - 1).as_flattened().iter().all(is_full)
        || (first == sampled(1) && changes as f32 > LEAST_CHANGING_SHARE * first.len() as f32)
}

/// Of those that vary, the first unless a later one is surely smoother.
fn smoothest(layouts: impl Iterator<Item = RawLayout>, data: &[u8]) -> Option<(RawLayout, f32)> {
    let scored = layouts.map(|layout| (layout, roughness(layout, data))).filter(|&(_, roughness)| roughness > 0.0);
    scored.reduce(|best, next| if next.1 * SURE_FACTOR < best.1 { next } else { best })
}

/// One channel of this type, with the width at which samples are most like those in the next row.
fn oblong_of(sample_type: RawType, big_endian: bool, data: &[u8]) -> Option<RawLayout> {
    const SAMPLED: usize = 2000;
    let count = data.len() / sample_type.bytes();
    let with_width = |width: usize| RawLayout { sample_type, channels: 1, size: [width, count / width], big_endian };
    let widths = (count / MOST_ASPECT).isqrt().max(2)..=count.saturating_mul(MOST_ASPECT).isqrt().min(count / 2);
    let layouts = widths.map(with_width).filter(|layout| count >= LEAST_PIXELS && layout.bytes() == Some(data.len()));
    let mean_step = |layout: &RawLayout| {
        let places = (0..count - layout.size[0]).step_by((count / SAMPLED) | 1);
        let steps = places
            .clone()
            .map(|index| (layout.sample(data, index) - layout.sample(data, index + layout.size[0])).abs());
        steps.filter(|step| step.is_finite()).map(f64::from).sum::<f64>() / places.len() as f64
    };
    layouts.map(|layout| (layout, mean_step(&layout))).min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(layout, _)| layout)
}

/// A narrow oblong that is read with rows of several of its own is still smooth, but has a cliff where each of them ends.
fn has_cliff_at(column: usize, layout: RawLayout, data: &[u8]) -> bool {
    const CLIFF_STEPS: f32 = 8.0;
    let grid = layout.grid(data, 0);
    let step_to = |column: usize| -> f32 {
        grid.line(1, column - 1).zip(grid.line(1, column)).filter_map(|(one, other)| Some((one? - other?).abs())).sum()
    };
    (2..layout.size[0] - 1).contains(&column)
        && step_to(column) > CLIFF_STEPS * step_to(column - 1).midpoint(step_to(column + 1))
}

fn better_than(layout: RawLayout, data: &[u8]) -> Option<RawLayout> {
    if layout.size[0] * layout.size[1] < LEAST_PIXELS {
        return None;
    }
    let own = roughness(layout, data);
    let smoother = much_smoother(layout, own, data)
        .or_else(|| smoother_swapped(layout, own, data))
        .or_else(|| narrower(layout, data));
    other_type_of(smoother.unwrap_or(layout), data).or(smoother)
}

/// Any other layout of the same length, against which this one's roughness is noise.
fn much_smoother(layout: RawLayout, own: f32, data: &[u8]) -> Option<RawLayout> {
    if own <= ROUGHNESS_MARGIN {
        return None;
    }
    // The simpler changes come first.
    let in_order = |big_endian| RawOptions { big_endian: Some(big_endian), ..RawOptions::default() };
    let squares =
        in_order(layout.big_endian).layouts(data.len()).into_iter().flat_map(|square| [square, square.swapped()]);
    let oblongs = [false, true].into_iter().filter_map(|big_endian| likely_oblong(&in_order(big_endian), data));
    let (best, least) = smoothest([layout.swapped()].into_iter().chain(squares).chain(oblongs), data)?;
    (own > ROUGHNESS_FACTOR * least + ROUGHNESS_MARGIN).then_some(best)
}

fn smoother_swapped(layout: RawLayout, own: f32, data: &[u8]) -> Option<RawLayout> {
    let swapped = roughness(layout.swapped(), data);
    (swapped > 0.0 && own > SWAPPED_FACTOR * swapped).then(|| layout.swapped())
}

/// The oblong that has been read with several of its rows in each.
fn narrower(layout: RawLayout, data: &[u8]) -> Option<RawLayout> {
    let oblong = oblong_of(layout.sample_type, layout.big_endian, data).filter(|_| layout.channels == 1)?;
    has_cliff_at(oblong.size[0], layout, data).then_some(oblong)
}
