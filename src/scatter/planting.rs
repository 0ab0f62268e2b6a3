//! Moves candidates into tufts and rows.
//!
//! The ground is cut into *plots*, which are squares of the sequence, and no patch is smaller than one. A root only
//! moves within its plot, so it stays in its patch, and few candidates are wasted. For rows, a plot is as wide as they are
//! apart along the axis that crosses them more squarely. Every line through it along that axis then meets exactly one.

use glam::{DVec2, Vec2Swizzles};

use super::candidates::Candidates;
use super::layout::{TINT, X, YAW, Z};
use super::patch::{GRID_BITS, Patch};
use super::sequence::Sequence;
use super::shaping::Rolls;
use super::spots::{self, Spots};
use crate::base::{Lanes, hash, round_to_bits};
use crate::field::Layer;

/// The shares of a plant's height and tint that it takes from its tuft.
pub(super) const SHARED_HEIGHT: f32 = 0.6;
const SHARED_TINT: f32 = 0.7;
/// The share of its lean that follows from how far out in the crown it is.
const FANNING: f32 = 0.75;
/// How far along a row a crown may stray, as a share of its stretch of that row.
const STRAY_ALONG_ROW: f64 = 0.3;

/// Rows in the units of plots. Their first axis is the one that crosses them more squarely.
#[derive(Clone, Copy)]
struct RowPlan {
    /// Whether that axis is Z.
    is_swapped: bool,
    /// How far a row moves along the first axis for a step along the second.
    slope: f64,
    width: f64,
    /// The crowns on a row in one plot, unless they have spots.
    crowns: f64,
    spots: Option<Spots>,
    /// How far along it each may stray, as a share of its stretch.
    stray: f64,
}

impl RowPlan {
    /// Between X and Z and its own axes, either way.
    fn swapped(&self, place: DVec2) -> DVec2 {
        if self.is_swapped { place.yx() } else { place }
    }

    /// Moves a place in a plot onto the row. How far across the plot it was decides how far across the row it is.
    fn snap(&self, plot: DVec2, place: DVec2) -> DVec2 {
        let place = self.swapped(place);
        let across = (self.swapped(plot).y + place.y) * self.slope + 0.5 + (place.x - 0.5) * self.width;
        self.swapped(place.with_x(across - across.floor()))
    }
}

pub(super) struct Planting {
    pub(super) sequence: Sequence,
    /// The bits of a root's X and Z that say where it is in its plot.
    plot_bits: u32,
    rows: Option<RowPlan>,
    /// In plots; `None` without tufts.
    crown_radius: Option<f64>,
    /// For each code of yaw, the way that it faces, for a species that may face any way.
    facings: Vec<DVec2>,
}

/// What a batch of candidates has from its tufts.
#[derive(Default)]
pub(super) struct Crowns {
    /// The random bits of each one's tuft.
    random: Lanes<u32>,
    /// The code of the way from the crown's middle to it, and how far out it is, from 0 to 1.
    pub(super) yaw: Lanes<u32>,
    outward: Lanes<f32>,
    /// Whether it has no spot, and does not grow.
    is_spare: Lanes<bool>,
}

impl Planting {
    /// `None` for a layer with neither tufts nor rows.
    pub(super) fn new(layer: &Layer, seed: u64) -> Option<Self> {
        let (plot_size, density, rows) = match layer.rows {
            None => (layer.tufts?.spacing, layer.density, None),
            Some(rows) => {
                let (sin, cos) = libm::sincos(rows.rotation.to_radians());
                let is_swapped = sin.abs() > cos.abs();
                let [across, along] = if is_swapped { [cos, sin] } else { [sin, cos] };
                let plot_size = rows.spacing / along.abs();
                let row_length = plot_size / along.abs();
                let crowns = layer.tufts.map_or(1.0, |tufts| (row_length / tufts.spacing).round().max(1.0));
                let stray = if rows.width > 0.0 { STRAY_ALONG_ROW } else { 0.0 };
                let width = rows.width / rows.spacing;
                let (density, spots) = match layer.tufts {
                    Some(tufts) => spots::plan(layer.density, plot_size, row_length / tufts.spacing),
                    None => (layer.density, None),
                };
                (plot_size, density, Some(RowPlan { is_swapped, slope: across / along, width, crowns, spots, stray }))
            }
        };
        let sequence = Sequence::new(seed, plot_size, density);
        let depth = sequence.depth_of(plot_size).clamp(*sequence.depths().start(), GRID_BITS);
        let facing_of = |code: u32| {
            let turns = (f64::from(code) + 0.5) / f64::from(YAW.codes()) - 0.5;
            DVec2::from(libm::sincos(turns * std::f64::consts::TAU))
        };
        Some(Self {
            sequence: sequence.no_deeper_than(depth),
            plot_bits: GRID_BITS - depth,
            rows,
            crown_radius: layer.tufts.map(|tufts| (tufts.radius / plot_size).min(0.5)),
            facings: (0..YAW.codes()).map(facing_of).collect(),
        })
    }

    /// The candidates' words must hold nothing beside X and Z yet.
    pub(super) fn move_roots(&self, patch: &Patch, candidates: &mut Candidates, crowns: &mut Crowns) {
        let bits = self.plot_bits;
        let steps = f64::from(1u32 << bits);
        let last_step = (1u32 << bits) - 1;
        let first_plot = patch.square.map(|square| square << (GRID_BITS - patch.depth) >> bits);
        for i in 0..candidates.len {
            let codes = [X, Z].map(|field| candidates.words[field.word][i]);
            let plot = [0, 1].map(|axis| first_plot[axis] + i64::from(codes[axis] >> bits));
            let place = DVec2::from(codes.map(|code| (f64::from(code & last_step) + 0.5) / steps));
            let moved = match self.crown_radius {
                Some(radius) => {
                    let ordinal = candidates.number(i) >> (2 * (GRID_BITS - bits));
                    self.place_in_tuft(plot, place, ordinal, radius, crowns, i)
                }
                None => self.on_row(plot, place),
            };
            for (axis, field) in [X, Z].into_iter().enumerate() {
                candidates.words[field.word][i] =
                    codes[axis] & !last_step | ((moved[axis] * steps) as u32).min(last_step);
            }
        }
    }

    /// Takes the cover of the candidates that have no spot.
    pub(super) fn drop_spares(&self, crowns: &Crowns, cover: &mut Lanes<f32>) {
        if self.rows.is_some_and(|rows| rows.spots.is_some()) {
            cover.iter_mut().zip(crowns.is_spare.iter()).for_each(|(cover, &is_spare)| *cover *= f32::from(!is_spare));
        }
    }

    fn on_row(&self, plot: [i64; 2], place: DVec2) -> DVec2 {
        self.rows.map_or(place, |rows| rows.snap(DVec2::from(plot.map(|index| index as f64)), place))
    }

    /// `ordinal` is the candidate's number among those of its plot.
    fn place_in_tuft(
        &self,
        plot: [i64; 2],
        place: DVec2,
        ordinal: u32,
        radius: f64,
        crowns: &mut Crowns,
        i: usize,
    ) -> DVec2 {
        let random_of = |crown: u64| {
            let seed = hash::combine(self.sequence.seed(), crown);
            plot.iter().fold(seed, |seed, &index| hash::combine(seed, index as u64))
        };
        // A row may have several crowns in a plot. Each takes the candidates of its own stretch, or those that it is dealt.
        let (place, count) = self.rows.map_or((place, 1.0), |rows| (rows.swapped(place), rows.crowns));
        let (crown, count, first, within) =
            match self.rows.and_then(|rows| Some((rows.spots?, plot[usize::from(!rows.is_swapped)]))) {
                Some((spots, along)) => {
                    let spot = spots.deal(along, ordinal, random_of);
                    crowns.is_spare[i] = spot.is_none();
                    (spot.unwrap_or(0).into(), spots.per_plot, spots.first_in(along), place.y)
                }
                None => ((place.y * count).floor(), count, 0.0, (place.y * count).fract()),
            };
        let random = random_of(crown as u64);
        let roll = DVec2::from([0, 16].map(|shift| f64::from(hash::unit(random as u32, shift, 16))));
        let middle = match self.rows {
            None => radius + roll * (1.0 - 2.0 * radius),
            Some(rows) => {
                let along = ((first + crown + 0.5 + (roll.y - 0.5) * rows.stray) / count).clamp(0.0, 1.0);
                let on_row = self.on_row(plot, rows.swapped(roll.with_y(along)));
                on_row.clamp(DVec2::splat(radius), DVec2::splat(1.0 - radius))
            }
        };

        // Where it was decides where in the crown it is, so ranks stay evenly spread.
        crowns.random[i] = (random >> 32) as u32;
        crowns.yaw[i] = (place.x * f64::from(YAW.codes())) as u32;
        let outward = within.sqrt();
        crowns.outward[i] = outward as f32;
        middle + self.facings[crowns.yaw[i] as usize] * (outward * radius)
    }
}

impl Crowns {
    /// Fans each candidate out from its crown, and lets a tuft grow or fail as one. Call it after the other rolls.
    pub(super) fn shape(&self, candidates: &mut Candidates, rolls: &mut Rolls) {
        let words = &mut candidates.words;
        for (i, &random) in self.random[..candidates.len].iter().enumerate() {
            let looks = hash::mix32(random);
            rolls.height[i] += (hash::unit(looks, 0, 16) - rolls.height[i]) * SHARED_HEIGHT;
            rolls.bend[i] += (self.outward[i] * self.outward[i] - rolls.bend[i]) * FANNING;

            let own_tint = TINT.unpack_centred(words[TINT.word][i]);
            let tint = own_tint + (hash::unit(looks, 16, 16) - own_tint) * SHARED_TINT;
            let tint_code = round_to_bits(tint * TINT.codes() as f32 - 0.5, TINT.max_code());
            words[TINT.word][i] = TINT.replace(words[TINT.word][i], tint_code);
            words[YAW.word][i] = YAW.replace(words[YAW.word][i], self.yaw[i]);
            candidates.random[i] = random;
        }
    }
}
