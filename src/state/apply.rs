//! What a brush does to the state.

use glam::DVec3;

use super::brush::{Brush, TouchedTexel};
use super::condition::Event;
use super::fuel::{FuelMap, Lookup};
use super::quantity::{Quantity, to_share, to_stored};
use super::store::State;
use crate::base::page::{PAGE_TEXELS, PageKey, TEXEL, TEXELS, texel_centre};
use crate::field::Color;

/// The texels along a metre.
const METRE_TEXELS: usize = (1.0 / TEXEL) as usize;
/// A cut of a smaller share is a sliver that has only just regrown, and is not worth a puff of clippings.
const LEAST_REPORTED_CUT: f32 = 0.05;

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

/// What a cut took. Grass that was already as short, and bare ground, add nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Removed {
    /// The square metres on which grass was shortened.
    pub area: f64,
    /// The clippings, counted in whole blades.
    pub blades: f64,
}

/// Where in a tile an effect is kept.
#[derive(Clone, Copy)]
enum Channel {
    Quantity(Quantity),
    Paint(Color),
}

impl Effect {
    fn channel(self) -> Channel {
        match self {
            Self::Cut => Channel::Quantity(Quantity::Cut),
            Self::Wet => Channel::Quantity(Quantity::Wet),
            Self::Snow => Channel::Quantity(Quantity::Snow),
            Self::Trample => Channel::Quantity(Quantity::Trample),
            Self::Paint(color) => Channel::Paint(color),
        }
    }
}

impl State {
    /// Raises the effect to `amount` under a valid brush. Only a cut asks `fuel` anything.
    pub(crate) fn apply(&mut self, brush: &Brush, effect: Effect, amount: f32, fuel: &mut impl FuelMap) -> Removed {
        let mut removed = Removed::default();
        brush.for_each_tile(|square, touched| {
            if effect == Effect::Cut {
                self.count_clippings(square, touched, amount, fuel, &mut removed);
            }
            match effect.channel() {
                Channel::Quantity(quantity) => self.raise(square, touched, quantity, amount),
                Channel::Paint(color) => self.paint(square, touched, color, amount),
            }
        });
        removed
    }

    /// Takes the effect away under a valid brush.
    pub(crate) fn erase(&mut self, brush: &Brush, effect: Effect) {
        brush.for_each_tile(|square, touched| {
            let Some(tile) = self.tiles.get(square) else { return };
            match effect.channel() {
                Channel::Quantity(quantity) if tile.plane(quantity).is_some() => self.lower(square, touched, quantity),
                Channel::Paint(_) if tile.paint.is_some() => self.erase_paint(square, touched),
                _ => {}
            }
        });
    }

    fn raise(&mut self, square: [i64; 2], touched: &[TouchedTexel], quantity: Quantity, amount: f32) {
        let plane = self.tiles.change_plane(square, quantity);
        for texel in touched {
            let least = to_stored(amount * texel.weight);
            plane.set(texel.index(), plane.get(texel.index()).max(least));
        }
    }

    fn lower(&mut self, square: [i64; 2], touched: &[TouchedTexel], quantity: Quantity) {
        let plane = self.tiles.change_plane(square, quantity);
        for texel in touched {
            let most = to_stored(1.0 - texel.weight);
            plane.set(texel.index(), plane.get(texel.index()).min(most));
        }
    }

    fn paint(&mut self, square: [i64; 2], touched: &[TouchedTexel], color: Color, amount: f32) {
        let color = color.to_srgb();
        // Paint never fades, so a stroke too faint to store would leave a blank plane for good.
        let shows = |texel: &TouchedTexel| {
            let [.., alpha] = paint_over([0; 4], color, amount * texel.weight);
            alpha > 0
        };
        if !touched.iter().any(shows) {
            return;
        }
        let paint = self.tiles.change(square).paint_mut();
        for texel in touched {
            paint[texel.index()] = paint_over(paint[texel.index()], color, amount * texel.weight);
        }
    }

    fn erase_paint(&mut self, square: [i64; 2], touched: &[TouchedTexel]) {
        let tile = self.tiles.change(square);
        let paint: &mut [_; TEXELS] = tile.paint_mut();
        for texel in touched {
            let [.., alpha] = &mut paint[texel.index()];
            *alpha = (*alpha).min(((1.0 - texel.weight) * 255.0) as u8);
        }
        if paint.iter().all(|&[.., alpha]| alpha == 0) {
            tile.paint = None;
        }
        tile.is_tombstone = true;
    }

    /// Adds what a cut is about to take from one tile to `removed`, and reports it once for each square metre.
    fn count_clippings(
        &mut self,
        square: [i64; 2],
        touched: &[TouchedTexel],
        amount: f32,
        fuel: &mut impl FuelMap,
        removed: &mut Removed,
    ) {
        // One bit for each square metre of the tile.
        let mut reported = 0u64;
        for touch in touched {
            let texel = PageKey { level: 0, square }.texel(touch.index());
            let depth = amount * touch.weight;
            let [cut, burn] = self.tiles.shares(texel, [Quantity::Cut, Quantity::Burn]);
            let taken = to_share(to_stored(depth)) - cut.max(burn);
            if taken > 0.0
                && let Lookup::Found(stand) = fuel.stand(texel)
                && stand.height > 0.0
            {
                removed.area += TEXEL * TEXEL;
                removed.blades += f64::from(taken * stand.plants) * TEXEL * TEXEL;
                let metre = square_metre_bit(touch.index());
                if reported & metre == 0 && taken > LEAST_REPORTED_CUT {
                    reported |= metre;
                    let place = texel_centre(texel);
                    let middle_of_clipping = stand.ground + stand.height * (1.0 - depth + taken / 2.0);
                    self.report(Event::Cut { position: DVec3::new(place.x, middle_of_clipping.into(), place.y) });
                }
            }
        }
    }
}

/// A bit that the texels in one square metre of a tile share.
fn square_metre_bit(index: usize) -> u64 {
    let column = index % PAGE_TEXELS / METRE_TEXELS;
    let row = index / PAGE_TEXELS / METRE_TEXELS;
    1 << (row * (PAGE_TEXELS / METRE_TEXELS) + column)
}

/// Lays `amount` of a colour over a texel of paint, which has its own amount in alpha.
fn paint_over([r, g, b, alpha]: [u8; 4], color: [u8; 3], amount: f32) -> [u8; 4] {
    let total = amount + f32::from(alpha) / 255.0 * (1.0 - amount);
    let share = amount / total.max(1e-6);
    let mix = |old: u8, new: u8| (f32::from(old) + (f32::from(new) - f32::from(old)) * share + 0.5) as u8;
    [mix(r, color[0]), mix(g, color[1]), mix(b, color[2]), (total * 255.0 + 0.5) as u8]
}
