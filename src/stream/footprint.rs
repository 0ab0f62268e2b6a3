//! The squares that a focus reaches, as a run of columns in each row, so that two can be compared cheaply.

use std::ops::Range;

use glam::{DVec2, Vec3Swizzles};

use super::focus::Focus;
use super::view_volume::Outline;
use crate::base::Area;

#[derive(Default)]
pub(super) struct Footprint {
    first_row: i64,
    rows: Vec<Range<i64>>,
}

/// The least and greatest X within `radius` of the line `from` to `to`, between two values of Z.
fn cross_section(from: DVec2, to: DVec2, radius: f64, [near, far]: [f64; 2]) -> [f64; 2] {
    let mut least = f64::INFINITY;
    let mut greatest = f64::NEG_INFINITY;
    let mut reach = |x: f64, half_width: f64| {
        least = least.min(x - half_width);
        greatest = greatest.max(x + half_width);
    };
    for end in [from, to] {
        let gap = (near - end.y).max(end.y - far).max(0.0);
        if gap <= radius {
            reach(end.x, (radius * radius - gap * gap).sqrt());
        }
    }
    // The shape is convex, so only its round ends and the crossings of its straight sides can be extreme.
    let way = to - from;
    if way.y != 0.0 {
        let aside = way.perp().normalize_or_zero() * radius;
        for (start, z) in [(from + aside, near), (from + aside, far), (from - aside, near), (from - aside, far)] {
            let along = (z - start.y) / way.y;
            if (0.0..=1.0).contains(&along) {
                reach(start.x + way.x * along, 0.0);
            }
        }
    }
    [least, greatest]
}

impl Footprint {
    /// Becomes the squares of edge `size` that touch `extent` and come within `radius` of the focus on its way.
    pub(super) fn trace(&mut self, focus: &Focus, radius: Option<f64>, size: f64, extent: Area) {
        self.rows.clear();
        let Some(radius) = radius else { return };
        let near = focus.path().grown(radius).intersection(extent);
        let index = |along: f64| (along / size).floor() as i64;
        if near.is_empty() {
            return;
        }
        self.first_row = index(near.min.y);
        self.rows.extend((self.first_row..index(near.max.y) + 1).map(|row| {
            let edges = [row as f64 * size, (row + 1) as f64 * size];
            let [least, greatest] = cross_section(focus.now.xz(), focus.soon.xz(), radius, edges);
            let least = least.max(near.min.x);
            let greatest = greatest.min(near.max.x);
            if least <= greatest { index(least)..index(greatest) + 1 } else { 0..0 }
        }));
    }

    /// Keeps the squares that come within `margin` of a convex outline, which moves with the focus on its way.
    pub(super) fn keep_inside(&mut self, focus: &Focus, outline: &Outline, margin: f64, size: f64) {
        for (row, columns) in (self.first_row..).zip(&mut self.rows) {
            let edges = [row as f64 * size, (row + 1) as f64 * size];
            let (now, soon) = (focus.now.xz(), focus.soon.xz());
            // Its edges at both ends of the way, and the lines that its corners take between them.
            let lines = outline
                .edges()
                .flat_map(|[from, to]| [[now + from, now + to], [soon + from, soon + to], [now + from, soon + from]]);
            let sections = lines.map(|[from, to]| cross_section(from, to, margin, edges));
            let widest = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a.min(c), b.max(d)];
            let [least, greatest] = sections.fold([f64::INFINITY, f64::NEG_INFINITY], widest).map(|x| x / size);
            let start = columns.start.max(least.floor() as i64);
            let end = columns.end.min((greatest.floor() as i64).saturating_add(1));
            *columns = if start < end { start..end } else { 0..0 };
        }
    }

    fn row(&self, row: i64) -> Range<i64> {
        usize::try_from(row - self.first_row).ok().and_then(|index| self.rows.get(index)).cloned().unwrap_or(0..0)
    }

    pub(super) fn contains(&self, [column, row]: [i64; 2]) -> bool {
        self.row(row).contains(&column)
    }

    /// Visits its squares that `other` lacks.
    pub(super) fn beyond(&self, other: Option<&Self>, mut visit: impl FnMut([i64; 2])) {
        for (row, own) in (self.first_row..).zip(&self.rows) {
            let shared = other.map_or(0..0, |other| other.row(row));
            for column in (own.start..own.end.min(shared.start)).chain(own.start.max(shared.end)..own.end) {
                visit([column, row]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::base::hash;

    #[test]
    fn it_holds_exactly_the_squares_near_the_way() {
        for seed in 0..200 {
            let roll = |salt| f64::from(hash::unit(hash::combine(seed, salt) as u32, 0, 16)) * 60.0 - 30.0;
            let now = DVec3::new(roll(0), 0.0, roll(1));
            let way = DVec3::new(roll(2), 0.0, roll(3)) * DVec3::new((seed % 2) as f64, 0.0, (seed / 2 % 2) as f64);
            let (radius, mut footprint) = (roll(4).abs() / 2.0 + 0.1, Footprint::default());
            footprint.trace(
                &Focus { now, soon: now + way, lens: crate::Lens::PLAIN, view_volume: None },
                Some(radius),
                4.0,
                Area::EVERYWHERE,
            );
            for square in Area::around(DVec2::ZERO, 80.0).squares(4.0) {
                let places = (0..=200).map(|step| (now + way * f64::from(step) / 200.0).xz());
                let gap = places
                    .map(|place| Area::square(square, 4.0).distance_squared(place))
                    .fold(f64::MAX, f64::min)
                    .sqrt();
                assert!(
                    footprint.contains(square) == (gap <= radius) || (gap - radius).abs() < 0.11,
                    "{seed}: {square:?}"
                );
            }
        }
    }
}
