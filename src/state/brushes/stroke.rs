//! What a brush does to one tile. It depends on nothing else, so a tile can be worked out again from its strokes.

use super::brush::{Brush, TouchedTexel};
use crate::state::basics::{FULL, Moment, Quantity, RecoveryCounters, to_stored};
use crate::state::tiles::{PAINT_BIT, Tile};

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
    pub(crate) fn added_channel(self) -> u8 {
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
    pub(crate) operation: Operation,
    tick: u64,
    counters: RecoveryCounters,
}

impl Stroke {
    pub(crate) fn new(brush: &Brush, operation: Operation, when: &Moment) -> Self {
        Self { brush: brush.clone(), operation, tick: when.tick, counters: when.counters }
    }

    /// Whether [`Self::apply`] is needed for a tile. One that it leaves as it is need not be sent or uploaded.
    pub(crate) fn changes(&self, tile: &Tile, touched: &[TouchedTexel]) -> bool {
        let value = |quantity, texel: &TouchedTexel| tile.read(quantity, texel.index(), &self.counters);
        let paint = |texel: &TouchedTexel| tile.paint.as_ref().map_or([0; 4], |paint| paint[texel.index()]);
        let mut texels = touched.iter();
        match self.operation {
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

    pub(crate) fn apply(&self, tile: &mut Tile, touched: &[TouchedTexel]) {
        match self.operation {
            Operation::Raise(quantity, amount) => self.raise(tile, touched, quantity, amount),
            Operation::TrampleInPlace(amount) => self.raise(tile, touched, Quantity::Trample, amount),
            Operation::Erase(quantity) => tile.plane_mut(quantity, &self.counters).rewrite(|values| {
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
        let plane = tile.plane_mut(quantity, &self.counters);
        for texel in touched {
            plane.raise(texel.index(), to_stored(amount * texel.weight));
        }
        if quantity == Quantity::Cut {
            tile.last_cut = Some(self.tick);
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

/// Lays `amount` of a colour over a texel of paint, which has its own amount in alpha.
fn paint_over([r, g, b, alpha]: [u8; 4], color: [u8; 3], amount: f32) -> [u8; 4] {
    let total = amount + f32::from(alpha) / 255.0 * (1.0 - amount);
    let share = amount / total.max(1e-6);
    let mix = |old: u8, new: u8| (f32::from(old) + (f32::from(new) - f32::from(old)) * share + 0.5) as u8;
    [mix(r, color[0]), mix(g, color[1]), mix(b, color[2]), (total * 255.0 + 0.5) as u8]
}
