//! Using a brush on the state.

use std::sync::Arc;

use super::brush::{Brush, TouchedTexel};
use super::events::{Clipping, SquareMetres};
use super::fuel::{FuelMap, Lookup};
use super::quantity::{Quantity, to_stored};
use super::store::State;
use super::stroke::{Operation, Stroke};
use super::timeline::Action;
use crate::base::Result;
use crate::base::page::{PageKey, TEXEL};
use crate::field::Color;

/// What a [`Brush`] does.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Effect {
    /// Takes that share of the height off.
    Cut,
    /// Soaks it.
    Wet,
    /// Covers it with snow.
    Snow,
    /// Treads it flat.
    Trample,
    /// Colours it, for good.
    Paint(Color),
}

impl Effect {
    /// The operation that raises it to an amount, or with none erases it.
    fn operation(self, amount: Option<f32>) -> Operation {
        let quantity = match self {
            Self::Cut => Quantity::Cut,
            Self::Wet => Quantity::Wet,
            Self::Snow => Quantity::Snow,
            Self::Trample => Quantity::Trample,
            Self::Paint(color) => {
                return amount.map_or(Operation::ErasePaint, |amount| Operation::Paint(color.to_srgb(), amount));
            }
        };
        amount.map_or(Operation::Erase(quantity), |amount| Operation::Raise(quantity, amount))
    }
}

/// What a cut took. Grass that was already as short, and bare ground, add nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Removed {
    /// The square metres on which grass was shortened.
    pub area: f64,
    /// The clippings, counted in whole blades.
    pub blades: f64,
    /// The square metres that were cut where it was not known what grows, and so are in neither of the others.
    pub uncounted_area: f64,
}

impl State {
    /// Raises the effect to `amount` under a valid brush. Only a cut asks `fuel` anything.
    pub(crate) fn apply(
        &mut self,
        brush: &Brush,
        effect: Effect,
        amount: f32,
        fuel: &mut impl FuelMap,
    ) -> Result<Removed> {
        let operation = effect.operation(Some(amount));
        self.require_room(brush, operation)?;
        let mut removed = Removed::default();
        self.lay(brush, operation, |state, square, touched| {
            if effect == Effect::Cut {
                state.count_clippings(square, touched, amount, fuel, &mut removed);
            }
        });
        Ok(removed)
    }

    /// Takes the effect away under a valid brush.
    pub(crate) fn erase(&mut self, brush: &Brush, effect: Effect) {
        self.lay(brush, effect.operation(None), |_, _, _| {});
    }

    /// Makes a stroke at the present. `before` sees each tile first.
    pub(super) fn lay(
        &mut self,
        brush: &Brush,
        operation: Operation,
        mut before: impl FnMut(&mut Self, [i64; 2], &[TouchedTexel]),
    ) {
        let stroke = Stroke::new(brush, operation, &self.now);
        if self.replica.is_none() && !self.is_behind() {
            if self.make_room_for(&stroke) {
                brush.for_each_tile(|square, touched| {
                    before(self, square, touched);
                    self.commit_in_tile(&stroke, square, touched);
                });
            }
            return;
        }
        let stroke = Arc::new(stroke);
        brush.for_each_tile(|square, touched| {
            before(self, square, touched);
            self.provisional.add(&mut self.tiles, &stroke, square, touched);
        });
        match &mut self.replica {
            Some(replica) => replica.predict(stroke),
            None => self.postpone(Action::Stroke(stroke)),
        }
    }

    /// Makes one tile's part of a stroke for good, when the committed clock is at the stroke's tick.
    pub(super) fn commit_in_tile(&mut self, stroke: &Stroke, square: [i64; 2], touched: &[TouchedTexel]) {
        if !stroke.changes(self.tiles.table.committed(square), touched) {
            return;
        }
        if stroke.operation.added_channel() == 0 {
            self.tiles.rewrite(square, |tile| stroke.apply(tile, touched));
            self.tiles.expire(&self.committed.counters);
        } else {
            self.tiles.raise(square, |tile| stroke.apply(tile, touched));
            self.keep_under_ceiling();
        }
    }

    /// Adds what a cut is about to take from one tile to `removed`, and reports it.
    fn count_clippings(
        &mut self,
        square: [i64; 2],
        touched: &[TouchedTexel],
        amount: f32,
        fuel: &mut impl FuelMap,
        removed: &mut Removed,
    ) {
        let tile = self.tiles.table.shown(square);
        let mut reported = SquareMetres::default();
        for touch in touched {
            let depth = to_stored(amount * touch.weight);
            let Some(clipping) = Clipping::of(tile, touch.index(), depth, &self.now.counters) else { continue };
            let texel = PageKey { level: 0, square }.texel(touch.index());
            match fuel.vegetation(texel) {
                Lookup::Found(vegetation) if vegetation.height > 0.0 => {
                    removed.area += TEXEL * TEXEL;
                    removed.blades += f64::from(clipping.taken * vegetation.plants) * TEXEL * TEXEL;
                    self.events.report_cut(texel, clipping, vegetation, &mut reported);
                }
                Lookup::Found(_) => {}
                Lookup::Coming | Lookup::Unavailable => removed.uncounted_area += TEXEL * TEXEL,
            }
        }
    }
}
