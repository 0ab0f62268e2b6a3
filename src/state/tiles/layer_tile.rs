//! One tile as one layer has it: the marks that all layers share, together with its own.

use glam::Vec2;

use super::condition::Condition;
use super::extras::{ExtraPlane, Mark};
use super::tags::{lean_of, paint_of};
use super::tile::{Tile, paint_over};
use crate::base::page::TEXELS;
use crate::field::{LayerRules, Maturity};
use crate::state::basics::{
    FULL, PlaneId, PlaneKind, Quantity, RecoveryCounters, Weather, to_age, to_share, to_stored_age,
};

/// A harvest takes this much of a plant's height.
const HARVEST_CUT: u16 = FULL / 6 * 5;
/// What grows back by itself after a harvest is stubble until it has this age.
const SPROUTING_AGE: f32 = 0.12;

/// The state over one page, for one layer. Its texels are indexed as a [`StateTile`](super::StateTile)'s are, and an
/// index past the last is taken as that one.
#[derive(Clone, Copy)]
pub struct LayerTile<'a> {
    tile: &'a Tile,
    counters: &'a RecoveryCounters,
    /// `None` for the shared marks alone.
    rules: Option<LayerRules>,
    own: [Option<&'a ExtraPlane>; PlaneKind::ALL.len()],
    shared_lean: Option<&'a ExtraPlane>,
}

impl<'a> LayerTile<'a> {
    #[inline]
    pub(crate) fn new(tile: &'a Tile, counters: &'a RecoveryCounters, rules: Option<LayerRules>) -> Self {
        let mut layer = Self { tile, counters, rules, own: [None; _], shared_lean: None };
        for plane in tile.extras.iter() {
            if plane.id == PlaneId::SHARED_LEAN {
                layer.shared_lean = Some(plane);
            } else if plane.id.layer == rules.map(|rules| rules.key) {
                layer.own[plane.id.kind as usize] = Some(plane);
            }
        }
        layer
    }

    #[inline]
    fn mark(&self, plane: Option<&ExtraPlane>, index: usize) -> Mark {
        plane.map_or(Mark::default(), |plane| plane.mark(index.min(TEXELS - 1), self.counters))
    }

    /// A texel of one of the layer's own planes.
    #[inline]
    pub(crate) fn own(&self, kind: PlaneKind, index: usize) -> Mark {
        self.mark(self.own[kind as usize], index)
    }

    /// As [`StateTile::value`](super::StateTile::value). Stubble counts as cut.
    #[inline]
    pub fn value(&self, quantity: Quantity, index: usize) -> u16 {
        let shared = |quantity| self.tile.read(quantity, index.min(TEXELS - 1), self.counters);
        let own = PlaneKind::of(quantity).map_or(0, |kind| self.own(kind, index).value);
        let has_own_cuts = self.rules.is_some_and(|rules| rules.has_own_cuts());
        match quantity {
            // A burning crop keeps its height until the flames have taken it.
            Quantity::Cut if matches!(self.maturity(index), Maturity::Stubble(_)) && shared(Quantity::Heat) == 0 => {
                own.max(HARVEST_CUT)
            }
            Quantity::Cut | Quantity::Burn if has_own_cuts => own,
            _ => own.max(shared(quantity)),
        }
    }

    /// Its paint, in sRGB with the amount in alpha. The layer's own lies over that of all layers.
    #[inline]
    pub fn paint(&self, index: usize) -> [u8; 4] {
        let shared = self.tile.paint.as_ref().map_or([0; 4], |paint| paint[index.min(TEXELS - 1)]);
        match self.own(PlaneKind::Paint, index) {
            Mark { value: 0, .. } => shared,
            own => {
                let [red, green, blue, _] = paint_of(own);
                paint_over(shared, [red, green, blue], to_share(own.value))
            }
        }
    }

    /// As [`Condition::lean`].
    #[inline]
    pub fn lean(&self, index: usize) -> Vec2 {
        let [own, shared] = [self.own(PlaneKind::Lean, index), self.mark(self.shared_lean, index)];
        lean_of(if own.value >= shared.value { own } else { shared })
    }

    /// Whether any texel may have a lean.
    pub fn has_lean(&self) -> bool {
        self.shared_lean.or(self.own[PlaneKind::Lean as usize]).is_some()
    }

    /// How far its plants have grown.
    #[inline]
    pub fn maturity(&self, index: usize) -> Maturity {
        let Some(growth) = self.rules.and_then(|rules| rules.growth) else { return Maturity::Untouched };
        let [final_age, youth] = [PlaneKind::FinalAge, PlaneKind::Youth].map(|kind| self.own(kind, index).value);
        if final_age > 0 {
            return Maturity::Aged(to_age(final_age.saturating_sub(youth)));
        }
        if growth.sown {
            let stubble = self.own(PlaneKind::Stubble, index).value;
            return if stubble > 0 { Maturity::Stubble(to_share(stubble)) } else { Maturity::Bare };
        }
        match to_age(to_stored_age(growth.age).saturating_sub(youth)) {
            _ if youth == 0 => Maturity::Untouched,
            ..SPROUTING_AGE => Maturity::Stubble(1.0),
            age => Maturity::Aged(age),
        }
    }

    /// Everything at one texel, under the water and snow that lie everywhere.
    #[inline]
    pub(crate) fn condition(&self, index: usize, lying: Weather) -> Condition {
        self.bearing(index, lying).painted(self.paint(index))
    }

    /// The same without the paint, whose colour takes long to work out.
    #[inline]
    pub(crate) fn bearing(&self, index: usize, lying: Weather) -> Condition {
        let values = Quantity::ALL.map(|quantity| self.value(quantity, index));
        Condition { lean: self.lean(index), maturity: self.maturity(index), ..Condition::new(values, lying) }
    }
}

impl std::fmt::Debug for LayerTile<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LayerTile").finish_non_exhaustive()
    }
}
