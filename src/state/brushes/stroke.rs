//! What a brush does to one tile. It depends on nothing else, so a tile can be worked out again from its strokes.

use super::brush::{Brush, TouchedTexel};
use super::extra_operation::{Change, ExtraOperation, Site, Tending};
use crate::state::basics::{FULL, Moment, PlaneKind, Quantity, to_stored};
use crate::state::tiles::{Extras, PAINT_BIT, Tile, paint_over};

/// Grass under somebody who stands still is trodden down again once it has risen by this much.
const STANDING_SLACK: u16 = FULL / 8;

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    /// Raises a quantity to at least this amount.
    Raise(Quantity, f32),
    /// Raises trample likewise, but only now and then, so that standing still is not a change at every tick.
    TrampleInPlace(f32),
    Erase(Quantity),
    /// Lays this sRGB colour over what is there, with this opacity.
    Paint([u8; 3], f32),
    ErasePaint,
}

impl Operation {
    /// The bit of the channel that it adds to, or 0 if it erases.
    fn added_channel(self) -> u8 {
        match self {
            Self::Raise(quantity, _) => quantity.bit(),
            Self::TrampleInPlace(_) => Quantity::Trample.bit(),
            Self::Paint(..) => PAINT_BIT,
            Self::Erase(_) | Self::ErasePaint => 0,
        }
    }
}

/// One use of a valid brush.
pub(crate) struct Stroke {
    pub(crate) brush: Brush,
    /// What it does to the six quantities and the paint, and to the extra planes.
    shared: Option<Operation>,
    extra: Vec<ExtraOperation>,
    when: Moment,
}

impl Stroke {
    /// No two of `extra` may be for one layer.
    pub(super) fn new(brush: &Brush, shared: Option<Operation>, extra: Vec<ExtraOperation>, when: &Moment) -> Self {
        Self { brush: brush.clone(), shared, extra, when: *when }
    }

    /// The bit of the shared channel that it adds to, or 0.
    pub(crate) fn added_channel(&self) -> u8 {
        self.shared.map_or(0, Operation::added_channel)
    }

    pub(crate) fn has_extras(&self) -> bool {
        !self.extra.is_empty()
    }

    /// What it would do to the tile at a square. `None` if that is nothing, so that it need not be sent or uploaded.
    pub(crate) fn edit<'a>(
        &'a self,
        square: [i64; 2],
        tile: &Tile,
        touched: &'a [TouchedTexel],
    ) -> Option<TileEdit<'a>> {
        let shared = self.shared.filter(|&operation| self.changes(operation, tile, touched));
        let extras = self.changed_extras(square, tile, touched);
        (shared.is_some() || extras.is_some()).then_some(TileEdit { stroke: self, touched, shared, extras })
    }

    /// A tile's extra planes as it would leave them; `None` if that is as they are.
    pub(crate) fn changed_extras(&self, square: [i64; 2], tile: &Tile, touched: &[TouchedTexel]) -> Option<Extras> {
        let mut extras = self.has_extras().then(|| tile.extras.clone())?;
        let site = Site { brush: Some(&self.brush), square, touched };
        let changes = self.extra.iter().filter(|operation| operation.apply(tile, &mut extras, site, &self.when));
        (changes.count() > 0).then_some(extras)
    }

    fn changes(&self, operation: Operation, tile: &Tile, touched: &[TouchedTexel]) -> bool {
        let value = |quantity, texel: &TouchedTexel| tile.read(quantity, texel.index(), &self.when.counters);
        let paint = |texel: &TouchedTexel| tile.paint.as_ref().map_or([0; 4], |paint| paint[texel.index()]);
        let mut texels = touched.iter();
        match operation {
            Operation::Raise(quantity, amount) => {
                texels.any(|texel| to_stored(amount * texel.weight) > value(quantity, texel))
            }
            Operation::TrampleInPlace(amount) => texels.any(|texel| {
                let now = value(Quantity::Trample, texel);
                let rise = to_stored(amount * texel.weight).saturating_sub(now);
                let is_unmarked = now == 0 && rise > 0 && texel.weight == 1.0;
                rise > STANDING_SLACK || is_unmarked
            }),
            Operation::Erase(quantity) => texels.any(|texel| value(quantity, texel) > to_stored(1.0 - texel.weight)),
            // Paint never fades, so a stroke too faint to store would leave a blank plane for good.
            Operation::Paint(color, amount) => texels.any(|texel| {
                let [.., alpha] = paint_over([0; 4], color, amount * texel.weight);
                alpha > 0
            }),
            Operation::ErasePaint => texels.any(|texel| {
                let [.., alpha] = paint(texel);
                alpha > most_alpha_left(texel)
            }),
        }
    }

    fn apply(&self, operation: Operation, tile: &mut Tile, touched: &[TouchedTexel]) {
        match operation {
            Operation::Raise(quantity, amount) => self.raise(tile, touched, quantity, amount),
            Operation::TrampleInPlace(amount) => self.raise(tile, touched, Quantity::Trample, amount),
            Operation::Erase(quantity) => tile.plane_mut(quantity, &self.when.counters).rewrite(|values| {
                for texel in touched {
                    values[texel.index()] = values[texel.index()].min(to_stored(1.0 - texel.weight));
                }
            }),
            Operation::Paint(color, amount) => {
                let paint = tile.paint_mut();
                for texel in touched {
                    paint[texel.index()] = paint_over(paint[texel.index()], color, amount * texel.weight);
                }
            }
            Operation::ErasePaint => erase_paint(tile, touched),
        }
    }

    fn raise(&self, tile: &mut Tile, touched: &[TouchedTexel], quantity: Quantity, amount: f32) {
        let plane = tile.plane_mut(quantity, &self.when.counters);
        for texel in touched {
            plane.raise(texel.index(), to_stored(amount * texel.weight));
        }
        if quantity == Quantity::Cut {
            tile.last_cut = Some(self.when.tick);
        }
    }
}

/// What a stroke is about to do to one tile.
pub(crate) struct TileEdit<'a> {
    stroke: &'a Stroke,
    touched: &'a [TouchedTexel],
    shared: Option<Operation>,
    extras: Option<Extras>,
}

impl TileEdit<'_> {
    /// Whether any value may fall.
    pub(crate) fn lowers(&self) -> bool {
        self.extras.is_some() || self.stroke.added_channel() == 0
    }

    /// For the tile that it was worked out from.
    pub(crate) fn apply(self, tile: &mut Tile) {
        let Self { stroke, touched, shared, extras } = self;
        if let Some(operation) = shared {
            stroke.apply(operation, tile, touched);
        }
        let Some(extras) = extras else { return };
        tile.extras = extras;
        let cuts = |operation: &ExtraOperation| {
            matches!(operation.change, Change::Raise(PlaneKind::Cut, _) | Change::Tend(Tending::Harvest))
        };
        if stroke.extra.iter().any(cuts) {
            tile.last_cut = Some(stroke.when.tick);
        }
    }
}

fn most_alpha_left(texel: &TouchedTexel) -> u8 {
    ((1.0 - texel.weight) * 255.0) as u8
}

fn erase_paint(tile: &mut Tile, touched: &[TouchedTexel]) {
    let paint = tile.paint_mut();
    for texel in touched {
        let [.., alpha] = &mut paint[texel.index()];
        *alpha = (*alpha).min(most_alpha_left(texel));
    }
    if paint.iter().all(|&[.., alpha]| alpha == 0) {
        tile.paint = None;
    }
}
