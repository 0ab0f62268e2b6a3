//! Data that is smooth when it is read as unsigned 16 bits may still be something else. Each kind has a sign of its own.

use super::raw_layout::{RawLayout, RawType};
use super::roughness::Grid;

/// The codes of a half float from one power of two to the next.
pub(super) const OCTAVE: u16 = 1 << 10;

/// The layout that data which is read as unsigned 16 bits shows the signs of.
pub(super) fn other_type_of(layout: RawLayout, data: &[u8]) -> Option<RawLayout> {
    if layout.sample_type != RawType::U16 {
        return None;
    }
    let pairs = pairs_of(layout, data);
    let two_channels = RawLayout { sample_type: RawType::U8, channels: 2, ..layout };
    if layout.channels == 1 && has_full_alpha(&pairs) {
        return Some(two_channels);
    }
    if !are_bytes_untied(&pairs) {
        return other_number_in(layout, data);
    }
    if layout.channels == 1 && are_bytes_untied(&pairs_of(layout.swapped(), data)) {
        return Some(two_channels);
    }
    other_number_in(layout.swapped(), data).or(Some(layout.swapped()))
}

fn pairs_of(layout: RawLayout, data: &[u8]) -> Vec<[u16; 2]> {
    layout.grid(data, 0).neighbours().map(|(_, pair)| pair.map(|code| code as u16)).collect()
}

fn other_number_in(layout: RawLayout, data: &[u8]) -> Option<RawLayout> {
    let sample_type = match look_like_half_floats(&layout.grid(data, 0)) {
        true => RawType::F16,
        false => look_signed(&pairs_of(layout, data)).then_some(RawType::I16)?,
    };
    Some(RawLayout { sample_type, ..layout })
}

/// Whether it is whole numbers of 16 bits that often change, but hardly ever in their low byte.
pub(super) fn has_even_low_byte(layout: RawLayout, data: &[u8]) -> bool {
    const LEAST_CHANGES: usize = 24;
    const LEAST_SHARE: f32 = 0.9;
    if !matches!(layout.sample_type, RawType::U16 | RawType::I16) {
        return false;
    }
    let grid = layout.grid(data, 0);
    let changes: Vec<_> =
        grid.neighbours().map(|(_, [one, other])| (one - other) as i32).filter(|&change| change != 0).collect();
    let in_high_byte = changes.iter().filter(|&&change| change as u8 == 0).count();
    changes.len() >= LEAST_CHANGES && in_high_byte as f32 > LEAST_SHARE * changes.len() as f32
}

/// Whether the codes vary, and their high byte is always full.
fn has_full_alpha(pairs: &[[u16; 2]]) -> bool {
    pairs.as_flattened().iter().all(|code| code.to_be_bytes()[0] == u8::MAX)
        && pairs.iter().any(|[one, other]| one != other)
}

/// In a number, the low byte wraps round or is noise wherever the high one changes. It does not if the two are swapped,
/// or are two channels.
fn are_bytes_untied(pairs: &[[u16; 2]]) -> bool {
    const SMALL_STEP: u8 = 24;
    const LEAST_CHANGES: usize = 40;
    const LEAST_SHARE: f32 = 0.9;
    let bytes = || pairs.iter().map(|pair| pair.map(u16::to_le_bytes));
    // Few levels that were stretched to 16 bits have a low byte that is even, or follows the high one.
    let mut low_of_high = [None; 1 << u8::BITS];
    let has_own_low_byte = bytes().any(|[[low, high], _]| *low_of_high[usize::from(high)].get_or_insert(low) != low);
    let changes: Vec<_> = bytes().filter(|[a, b]| a[1] != b[1]).map(|[a, b]| a[0].abs_diff(b[0])).collect();
    let untied = changes.iter().filter(|&&step| step < SMALL_STEP).count();
    has_own_low_byte && changes.len() >= LEAST_CHANGES && untied as f32 > LEAST_SHARE * changes.len() as f32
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
