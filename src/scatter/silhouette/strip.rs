//! The pieces of a blade or a card. They follow the curve that `shaders/visibility/bend.wgsl` gives it in still air.

use std::f32::consts::FRAC_PI_2;

use glam::{FloatExt, Vec2};

use super::profile::{Piece, Posture, Slice};
use crate::field::{Atlas, Head, HeadShape, Layer, Shape};

const SEGMENTS: usize = 12;
/// The angles of a curve's two legs as shares of the plant's lean: when it is free, and when it is pressed.
const FREE_LEGS: Vec2 = Vec2::new(0.22, 1.62);
const PRESSED_LEGS: Vec2 = Vec2::new(0.86, 1.1);
/// The mean lean of a plant that is pressed flat, in radians.
const FLAT_LEAN: f32 = 1.33;
/// What the dead and the limp among them add to the mean lean of leaves.
const SAG: f32 = 0.05;
/// The mean share of its width that a blade shows: from the side, of its level part from the side, and from above.
const BLADE_SHOWN: f32 = 0.66;
const TWIST_SHOWN: f32 = 0.15;
const BLADE_SHOWN_ABOVE: f32 = 0.75;
/// The mean shares of their width that the cards of a cross show, from the widest to the narrowest.
const CARDS_SHOWN: [f32; 3] = [0.955, 0.7, 0.255];
/// A head is on average this share of its species' size.
const HEAD_SIZE: f32 = 0.85;
/// Nearly all of its area is in this share of its length, since it narrows and nods.
const HEAD_BODY: f32 = 0.72;

/// A species of blades or of cards.
pub(super) struct Strip {
    shape: Shape,
    aspect: f32,
    /// For a card, the share of its width that its picture fills in each segment.
    fills: [f32; SEGMENTS],
    /// Its head's length, and the share of that which lies below the tip.
    head_length: f32,
    head_overlap: f32,
    head_area: f32,
}

impl Strip {
    /// For the species of this index, whose head has this area.
    pub(super) fn new(layer: &Layer, index: usize, head_area: f32) -> Self {
        let species = &layer.species[index];
        let mut fills = [1.0; SEGMENTS];
        if layer.shape.is_textured() {
            let plain = || (Atlas::tufts(1), 0, 1);
            let (atlas, column, columns) =
                layer.atlas.clone().map_or_else(plain, |own| (own, index, layer.species.len()));
            fills =
                std::array::from_fn(|segment| atlas.fill_at(column, columns, (segment as f32 + 0.5) / SEGMENTS as f32));
        }
        let mean_height = species.max_height.mean.max(f32::MIN_POSITIVE);
        Self {
            shape: layer.shape,
            aspect: species.aspect.mean.max(0.0),
            fills,
            head_length: species.head.map_or(0.0, |head| (head.size * HEAD_SIZE / mean_height).min(1.0)),
            head_overlap: species.head.map_or(0.0, overlap_of),
            head_area: head_area * HEAD_SIZE * HEAD_SIZE,
        }
    }

    /// Adds one plant of a length and of a bend in degrees, which counts for `weight`. Lengths are shares of what a cut
    /// has kept.
    pub(super) fn add(&self, [length, bend]: [f32; 2], posture: Posture, weight: f32, pieces: &mut Vec<Piece>) {
        let Posture { kept, pressed } = posture;
        let flatness = pressed * (2.0 - pressed);
        let own_lean = ((bend.abs().to_radians() + SAG * f32::from(self.head_area == 0.0)) * kept).min(FRAC_PI_2);
        let lean = Vec2::new(own_lean * (1.0 - flatness), FLAT_LEAN * flatness).length();
        let [lower, upper] = (FREE_LEGS.lerp(PRESSED_LEGS, pressed) * lean).to_array();
        let leg = length * 1.5 / (1.0 + 2.0 * libm::cosf((upper - lower) / 2.0));
        let control = Vec2::from(libm::sincosf(lower)) * leg;
        let onward = Vec2::from(libm::sincosf(upper));
        let tip = control + onward * leg;
        let point_at = |t: f32| control * (2.0 * t * (1.0 - t)) + tip * (t * t);

        let width = length * self.aspect * weight;
        for segment in 0..SEGMENTS {
            let [start, middle, end] = [0.0, 0.5, 1.0].map(|part| (segment as f32 + part) / SEGMENTS as f32);
            let step = (point_at(end) - point_at(start)).abs();
            let [side, plan] = self.shown(middle * kept, step).map(|shown| shown * width);
            pieces.push(([point_at(start).y, point_at(end).y], Slice { side, plan, head: 0.0 }));
        }
        if self.head_area > 0.0 {
            let rise = self.head_length * HEAD_BODY * onward.y.lerp(1.0, self.head_overlap);
            let ends = [-self.head_overlap, 1.0 - self.head_overlap].map(|share| tip.y + rise * share);
            pieces.push((ends, Slice { head: self.head_area * weight, ..Slice::default() }));
        }
    }

    /// What a segment shows from the side and from above, for each unit of the plant's width. It is `along` the whole
    /// plant, and makes this step outward and upward.
    fn shown(&self, along: f32, Vec2 { x: run, y: rise }: Vec2) -> [f32; 2] {
        let fill = self.fills[(along * SEGMENTS as f32) as usize];
        let [widest, middle, narrowest] = CARDS_SHOWN;
        match self.shape {
            Shape::Blade | Shape::Mesh => {
                let taper = (1.0 - along * along * along) * (0.8 + 0.35 * along);
                [rise * BLADE_SHOWN + run * TWIST_SHOWN, run * BLADE_SHOWN_ABOVE].map(|shown| shown * taper)
            }
            Shape::Billboard => [rise * fill, run * fill],
            Shape::Card => [rise * fill * (widest + middle + narrowest) / 3.0, run * fill],
            Shape::Cross => {
                // The narrower cards stand in front of the wider.
                let clear = 1.0 - fill;
                let covered = fill * (widest + clear * (middle + clear * narrowest));
                [rise * covered, run * covered]
            }
        }
    }
}

/// A round head has the tip in its middle, a long one carries on from it, and one that nods hangs beside it.
fn overlap_of(head: Head) -> f32 {
    match head.shape {
        HeadShape::Flower | HeadShape::Cup | HeadShape::Star | HeadShape::Globe | HeadShape::Umbel => 0.5,
        HeadShape::Plume | HeadShape::Spike | HeadShape::Ear | HeadShape::Cattail => 0.12,
        HeadShape::Bell | HeadShape::Panicle => 0.5,
    }
}
