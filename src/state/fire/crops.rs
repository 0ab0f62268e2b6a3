//! Fire among layers that have marks of their own.

use crate::base::page::PageKey;
use crate::field::Maturity;
use crate::scatter::LEAST_PLANTS;
use crate::state::basics::{FuelMap, Moment, Quantity, to_share};
use crate::state::brushes::{Change, ExtraOperation, Site, TouchedTexel};
use crate::state::marks::Marks;
use crate::state::tiles::{LayerTile, Tile};

/// Grass that is cut this far is a firebreak.
pub(super) const FIREBREAK_CUT: f32 = 0.8;
/// Younger plants are too short and too green to burn.
const LEAST_BURNING_AGE: f32 = 0.25;

/// How wet the driest layer is that can burn on a texel; `None` if none can. `has_wild_fuel` says whether anything grows
/// there without being sown. The texel's survey must be at hand.
pub(super) fn driest_fuel(
    texel: [i64; 2],
    tile: &Tile,
    has_wild_fuel: bool,
    moment: &Moment,
    fuel: &mut impl FuelMap,
) -> Option<f32> {
    let (_, index) = PageKey::of_texel(0, texel);
    let [mut wild_plants, mut standing_plants] = [0.0; 2];
    let mut driest: f32 = 1.0;
    fuel.species(texel, |growing| {
        let rules = growing.scatter.rules;
        let marks = LayerTile::new(tile, &moment.counters, Some(rules));
        let share = |quantity| to_share(marks.value(quantity, index));
        let is_grown = match marks.maturity(index) {
            Maturity::Untouched => has_wild_fuel,
            Maturity::Aged(age) => age >= LEAST_BURNING_AGE,
            Maturity::Bare | Maturity::Stubble(_) => false,
        };
        let is_burnt = rules.has_own_cuts() && share(Quantity::Burn) >= FIREBREAK_CUT;
        wild_plants += if rules.is_sown() { 0.0 } else { growing.plants };
        if is_grown && !is_burnt && share(Quantity::Cut) < FIREBREAK_CUT {
            standing_plants += growing.plants;
            driest = driest.min(share(Quantity::Wet).max(share(Quantity::Snow)));
        }
    });
    // A thicket is fuel with fewer plants.
    let least_plants = if has_wild_fuel { LEAST_PLANTS.min(wild_plants) } else { LEAST_PLANTS };
    let share = |quantity| to_share(tile.read(quantity, index, &moment.counters));
    match least_plants > 0.0 {
        true => (standing_plants >= least_plants).then_some(driest),
        // What grows there is on a storey that the survey's species leave out.
        false => (share(Quantity::Cut) < FIREBREAK_CUT).then(|| share(Quantity::Wet).max(share(Quantity::Snow))),
    }
}

/// Burns a texel that has caught fire in each layer that has cuts of its own. That kills a crop.
pub(super) fn burn_layers(texel: [i64; 2], marks: &mut Marks, moment: &Moment, fuel: &impl FuelMap) {
    let (PageKey { square, .. }, index) = PageKey::of_texel(0, texel);
    let site = Site { brush: None, square, touched: &[TouchedTexel::whole(index as u16)] };
    for &layer in fuel.layers_with_own_cuts() {
        marks.change_extras(ExtraOperation { layer: Some(layer), change: Change::Burn }, site, moment);
    }
}
