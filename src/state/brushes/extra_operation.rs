//! What a brush does to a tile's extra planes.

use super::brush::{Brush, TouchedTexel};
use crate::base::page::PageKey;
use crate::field::{Growth, LayerRules, Maturity};
use crate::state::basics::{Moment, PlaneId, PlaneKind, to_age, to_stored, to_stored_age};
use crate::state::tiles::{Extras, LayerTile, Mark, Tile, mark_of_paint, paint_of, paint_over, tag_of_way};

/// A plant is sown or harvested whole, where a brush has at least this weight.
const LEAST_TENDED_WEIGHT: f32 = 0.5;
/// The planes that say how far plants have grown.
const GROWTH_KINDS: [PlaneKind; 3] = [PlaneKind::FinalAge, PlaneKind::Youth, PlaneKind::Stubble];

impl TouchedTexel {
    /// Whether sowing, setting an age and harvesting act on it.
    pub(crate) fn is_tended(&self) -> bool {
        self.weight >= LEAST_TENDED_WEIGHT
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Change {
    /// Raises a plane to at least this amount.
    Raise(PlaneKind, f32),
    Erase(PlaneKind),
    /// Lays this sRGB colour over what is there, with this opacity.
    Paint([u8; 3], f32),
    /// Lays plants down this far, unless they lie lower already.
    Lay(f32),
    Tend(Tending),
    /// What fire does to a layer that has cuts of its own.
    Burn,
}

/// A change to how far plants have grown.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tending {
    Sow,
    SetAge(f32),
    Hasten(f32),
    Harvest,
    /// Puts the layer back as the world has it.
    Undo,
}

/// One change, to one layer or with `None` to all.
#[derive(Clone, Copy)]
pub(crate) struct ExtraOperation {
    pub(crate) layer: Option<LayerRules>,
    pub(crate) change: Change,
}

/// The texels that an operation acts on.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    /// `None` for fire.
    pub(crate) brush: Option<&'a Brush>,
    pub(crate) square: [i64; 2],
    pub(crate) touched: &'a [TouchedTexel],
}

/// Writes one layer's planes from what a tile held before.
struct Writer<'a> {
    extras: &'a mut Extras,
    layer: Option<LayerRules>,
    moment: &'a Moment,
    touched: &'a [TouchedTexel],
    has_changed: bool,
}

impl Writer<'_> {
    /// `mark_of` gives a texel's new mark, or `None` to leave it.
    fn write(&mut self, kind: PlaneKind, mark_of: impl Fn(&TouchedTexel) -> Option<Mark>) {
        let id = PlaneId { layer: self.layer.map(|layer| layer.key), kind };
        let marks = self.touched.iter().filter_map(|texel| Some((texel.index(), mark_of(texel)?)));
        let rate = kind.rate(self.layer.as_ref(), self.moment);
        self.has_changed |= self.extras.write(id, rate, &self.moment.counters, marks);
    }
}

impl ExtraOperation {
    /// Changes `extras`, which are a copy of a tile's, or have been changed only for other layers. Returns whether it did.
    pub(crate) fn apply(&self, tile: &Tile, extras: &mut Extras, site: Site<'_>, moment: &Moment) -> bool {
        let before = LayerTile::new(tile, &moment.counters, self.layer);
        let id_of = |kind| PlaneId { layer: self.layer.map(|layer| layer.key), kind };
        let old = |kind, texel: &TouchedTexel| {
            tile.extras.get(id_of(kind)).map_or(Mark::default(), |plane| plane.mark(texel.index(), &moment.counters))
        };
        let is_bare = |texel: &TouchedTexel| before.maturity(texel.index()) == Maturity::Bare;
        let mut writer = Writer { extras, layer: self.layer, moment, touched: site.touched, has_changed: false };
        match self.change {
            Change::Raise(kind, amount) => writer.write(kind, |texel| {
                (!is_bare(texel)).then(|| old(kind, texel).value.max(to_stored(amount * texel.weight)).into())
            }),
            Change::Erase(kind) if tile.extras.get(id_of(kind)).is_none() => {}
            Change::Erase(kind) => writer.write(kind, |texel| {
                let Mark { value, tag } = old(kind, texel);
                Some(Mark::new(value.min(to_stored(1.0 - texel.weight)), tag))
            }),
            Change::Paint(color, amount) => writer.write(PlaneKind::Paint, |texel| {
                Some(mark_of_paint(paint_over(paint_of(old(PlaneKind::Paint, texel)), color, amount * texel.weight)))
            }),
            Change::Lay(amount) => {
                let one_way = site.brush.and_then(Brush::way).map(tag_of_way);
                let centre = site.brush.map(Brush::centre).unwrap_or_default();
                let outward = |index| tag_of_way(PageKey { level: 0, square: site.square }.centre_of(index) - centre);
                writer.write(PlaneKind::Lean, |texel| {
                    let value = to_stored(amount * texel.weight);
                    let is_lower = value >= old(PlaneKind::Lean, texel).value;
                    is_lower.then(|| Mark::new(value, one_way.unwrap_or_else(|| outward(texel.index()))))
                });
            }
            Change::Tend(tending) => tend(tending, &before, &mut writer),
            Change::Burn => {
                writer.write(PlaneKind::Burn, |texel| (!is_bare(texel)).then(|| to_stored(1.0).into()));
                if self.layer.is_some_and(|layer| layer.is_sown()) {
                    // Stubble burns away, and a crop becomes stubble.
                    let is_stubble =
                        |texel: &TouchedTexel| matches!(before.maturity(texel.index()), Maturity::Stubble(_));
                    tend(Tending::Harvest, &before, &mut writer);
                    writer.write(PlaneKind::Stubble, |texel| is_stubble(texel).then(Mark::default));
                }
            }
        }
        writer.has_changed
    }
}

fn tend(tending: Tending, before: &LayerTile<'_>, writer: &mut Writer<'_>) {
    let Some(growth) = writer.layer.and_then(|layer| layer.growth) else { return };
    let values_at = |texel: &TouchedTexel| tended(tending, &growth, before, texel);
    for (place, kind) in GROWTH_KINDS.into_iter().enumerate() {
        writer.write(kind, |texel| Some(values_at(texel)?[place].into()));
    }
    // New plants are whole.
    if tending == Tending::Sow {
        for kind in [PlaneKind::Cut, PlaneKind::Burn] {
            writer.write(kind, |texel| values_at(texel).map(|_| Mark::default()));
        }
    }
}

/// A texel's new values for [`GROWTH_KINDS`], or `None` if it is left as it is.
fn tended(tending: Tending, growth: &Growth, before: &LayerTile<'_>, texel: &TouchedTexel) -> Option<[u16; 3]> {
    let [final_age, youth, _] = GROWTH_KINDS.map(|kind| before.own(kind, texel.index()).value);
    let is_there = final_age > 0 || !growth.sown;
    let wild_age = to_stored_age(growth.age);
    let age = if final_age > 0 { final_age } else { wild_age }.saturating_sub(youth);
    let last_age = to_stored_age(growth.last_age());
    let aged = |age: u16| [last_age.max(age), last_age.saturating_sub(age), 0];
    match tending {
        Tending::Hasten(_) if !is_there => None,
        Tending::Hasten(by) => {
            let by = to_stored_age(by * texel.weight);
            match final_age == 0 && youth > 0 {
                // What grows back by itself stops where it would have.
                true => Some([0, youth.saturating_sub(by), 0]),
                false => (age < last_age && by > 0).then(|| aged(age.saturating_add(by).min(last_age))),
            }
        }
        _ if !texel.is_tended() => None,
        Tending::Undo => Some([0; 3]),
        // A seed drill that passes twice does not undo its first pass.
        Tending::Sow => (!(growth.sown && is_there)).then(|| aged(0)),
        _ if !is_there => None,
        Tending::SetAge(age) => Some(aged(to_stored_age(age))),
        Tending::Harvest if growth.sown => Some([0, 0, to_stored(to_age(age).min(Growth::RIPE))]),
        Tending::Harvest => Some([0, wild_age, 0]),
    }
}
