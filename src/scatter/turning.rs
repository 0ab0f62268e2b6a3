//! Gives each field its own direction of rows.
//!
//! The rows are sown as everywhere else, and the whole pattern is then turned about the origin. So a patch takes its
//! candidates from the few squares that the turn brings onto it.

use glam::DVec2;

use super::candidates::Candidates;
use super::layout::{X, YAW, Z};
use super::patch::Patch;
use super::planting::Crowns;
use crate::base::{Area, BATCH, Lanes};
use crate::field::{MeshMaskMode, OutlineMask};
use crate::source::{Outline, Points};

/// The fields that may touch one patch, each with the degrees by which it turns the layer's rows. The last counts where
/// they overlap.
pub(super) struct Fields<'a>(Vec<(f64, &'a Outline)>);

impl<'a> Fields<'a> {
    /// `rotation` is that of the rows outside all of them.
    pub(super) fn near(outlines: &'a [OutlineMask], rotation: f64, area: Area) -> Self {
        let fields = outlines.iter().flat_map(|outline| outline.polygons.row_fields(area));
        Self(fields.map(|(own, ground)| (own - rotation, ground)).collect())
    }

    pub(super) fn turns_rows(outline: &OutlineMask) -> bool {
        outline.mode == MeshMaskMode::Include && outline.polygons.list().iter().any(|one| one.row_rotation().is_some())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each turn that some of an area may have, once.
    pub(super) fn turns_in(&self, area: Area) -> Vec<f64> {
        let covering = self.0.iter().rposition(|(_, ground)| ground.covers(area));
        let mut turns = if covering.is_some() { Vec::new() } else { vec![0.0] };
        for &(turn, _) in &self.0[covering.unwrap_or(0)..] {
            if !turns.contains(&turn) {
                turns.push(turn);
            }
        }
        turns
    }

    /// Takes the cover of the points that have another turn than this, and of those that it has moved `outside` the patch.
    pub(super) fn keep(&self, turn: f64, points: &Points<'_>, outside: &Lanes<bool>, cover: &mut Lanes<f32>) {
        let mut has_it = [turn == 0.0; BATCH];
        for &(own, ground) in &self.0 {
            let mut is_inside = [false; BATCH];
            ground.mark(points, &mut is_inside);
            (0..BATCH).for_each(|i| has_it[i] = if is_inside[i] { own == turn } else { has_it[i] });
        }
        (0..BATCH).for_each(|i| cover[i] *= f32::from(has_it[i] & !(outside[i] & (turn != 0.0))));
    }
}

/// A turn about Y.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// Where +X goes.
    x_axis: DVec2,
    /// The same in codes of yaw.
    yaw: u32,
}

impl Turn {
    pub(super) fn by(degrees: f64) -> Self {
        let (sin, cos) = libm::sincos(degrees.to_radians());
        let yaw = (degrees / 360.0 * f64::from(YAW.codes())).round() as i32;
        Self { x_axis: DVec2::new(cos, -sin), yaw: yaw.cast_unsigned() }
    }

    /// The squares of this edge that it may bring onto an area.
    pub(super) fn sources_of(self, area: Area, size: f64) -> impl Iterator<Item = [i64; 2]> {
        /// More than rounding can move a root.
        const MARGIN: f64 = 1e-4;
        let back = self.x_axis.with_y(-self.x_axis.y);
        let squares = turned(area, back).grown(MARGIN).squares(size);
        squares.filter(move |&square| turned(Area::square(square, size), self.x_axis).grown(MARGIN).touches(area))
    }

    /// Moves candidates of one patch into another, and notes which land outside it. Their words must hold nothing beside
    /// X and Z yet.
    pub(super) fn apply(
        self,
        [from, to]: [&Patch; 2],
        candidates: &mut Candidates,
        crowns: &mut Crowns,
        outside: &mut Lanes<bool>,
    ) {
        let locate = from.locator();
        // Roots keep to the middles of the coarse grid, so that they stay put when a placed plant makes it finer.
        let fine_bits = to.fine_bits;
        let off_middle = if fine_bits > 0 { from.unit() / 2.0 } else { 0.0 };
        let in_middle = |code: u32| ((code >> fine_bits) << fine_bits) | ((1 << fine_bits) >> 1);
        for i in 0..candidates.len {
            let place = locate(candidates.words[X.word][i], candidates.words[Z.word][i]) - off_middle;
            let codes = to.codes_at(self.x_axis.rotate(place)).map(|codes| codes.map(in_middle));
            outside[i] = codes.is_none();
            [candidates.words[X.word][i], candidates.words[Z.word][i]] = codes.unwrap_or_default();
            crowns.yaw[i] = crowns.yaw[i].wrapping_add(self.yaw) & YAW.max_code();
        }
    }
}

/// The bounds of an area that is turned so that +X goes to `x_axis`.
fn turned(area: Area, x_axis: DVec2) -> Area {
    let Area { min, max } = area;
    Area::of_points([min, min.with_x(max.x), min.with_y(max.y), max].map(|corner| x_axis.rotate(corner)))
}
