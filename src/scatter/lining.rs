//! The places of the plants along a path.

use glam::DVec2;
use rustc_hash::FxHashMap;

use crate::base::{Area, hash};
use crate::field::Along;
use crate::source::{Curve, Points};

/// Lengths that differ by this many metres differ only by rounding.
const ROUNDING: f64 = 1e-6;
/// A plant beside a line is left out if it is nearer to any line than this share of its offset, as it would be inside a
/// corner or on a crossing.
const LEAST_OFFSET_SHARE: f64 = 0.9;

/// Where plants stand along these lines, in order.
pub(super) fn places_along(along: &Along, lines: &[Vec<DVec2>], seed: u64) -> Vec<DVec2> {
    // Each side is a line of its own, so that no limit on a line's points applies.
    let sides: Vec<_> = lines.iter().flat_map(|line| line.windows(2)).map(Vec::from).collect();
    let Ok(network) = Curve::of_lines(&sides, true) else { return Vec::new() };
    let is_on_network = |place: DVec2, offset: f64| {
        let distances =
            network.distances(&Points::new(&[place.x], &[place.y]), (offset.abs() * LEAST_OFFSET_SHARE) as f32);
        distances.is_some_and(|distances| distances[0].is_finite())
    };

    // Lines that meet, or share an edge, would each put a plant there.
    let gaps = along.offsets.iter().flat_map(|one| along.offsets.iter().map(move |other| (one - other).abs()));
    let mut taken = Taken::new(gaps.filter(|&gap| gap > ROUNDING).fold(along.every, f64::min) / 2.0);
    let mut places = Vec::new();
    for (centre, heading) in lines.iter().flat_map(|line| stations(line, along.every)) {
        for &offset in &along.offsets {
            let place = centre + heading.perp() * offset;
            if !is_on_network(place, offset) && taken.insert(place) {
                let random = hash::mix32(random_at(place, seed));
                let stray = DVec2::from([0, 16].map(|shift| f64::from(hash::unit(random, shift, 16)))) * 2.0 - 1.0;
                places.push(place + heading.rotate(stray) * along.jitter);
            }
        }
    }
    places
}

/// The random bits of a plant that is not scattered.
pub(super) fn random_at(place: DVec2, seed: u64) -> u32 {
    // Adding 0 turns -0 into 0.
    (place + 0.0).to_array().into_iter().fold(seed, |seed, along| hash::combine(seed, along.to_bits())) as u32
}

/// The points that are `every` metres apart along a line, each with the way that it runs there.
fn stations(line: &[DVec2], every: f64) -> Vec<(DVec2, DVec2)> {
    let mut stations = Vec::new();
    let mut travelled = 0.0;
    for &[from, to] in line.array_windows() {
        let (heading, length) = (to - from).normalize_and_length();
        while stations.len() as f64 * every <= travelled + length + ROUNDING {
            stations.push((from + heading * (stations.len() as f64 * every - travelled), heading));
        }
        travelled += length;
    }
    stations
}

/// Places that are all some least distance apart.
pub(super) struct Taken {
    least: f64,
    by_square: FxHashMap<[i64; 2], Vec<DVec2>>,
}

impl Taken {
    pub(super) fn new(least: f64) -> Self {
        Self { least, by_square: FxHashMap::default() }
    }

    /// Returns whether there was room for it.
    pub(super) fn insert(&mut self, place: DVec2) -> bool {
        let size = 2.0 * self.least;
        let mut near =
            Area::around(place, self.least).squares(size).filter_map(|square| self.by_square.get(&square)).flatten();
        let has_room = near.all(|other| other.distance(place) >= self.least - ROUNDING);
        drop(near);
        if has_room {
            self.by_square.entry((place / size).floor().as_i64vec2().into()).or_default().push(place);
        }
        has_room
    }
}
