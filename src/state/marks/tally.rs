//! Adds up what one cut or harvest takes, tile by tile.

use super::events::{Clipping, CutSpot, Events, SquareMetres};
use crate::base::page::{PageKey, TEXEL};
use crate::field::{Growth, Maturity};
use crate::state::basics::{FULL, FuelMap, Growing, Lookup, Moment, Quantity, RecoveryCounters, to_stored};
use crate::state::brushes::{Choice, Effect, Removed, Taken, TouchedTexel};
use crate::state::tiles::{LayerTile, Tile};

const TEXEL_AREA: f64 = TEXEL * TEXEL;

pub(crate) struct Tally<'a, F> {
    /// `None` for a harvest.
    cut: Option<f32>,
    /// The keys of the layers that it acts on; `None` for all.
    layers: Option<Vec<u32>>,
    counters: RecoveryCounters,
    season: Option<f32>,
    fuel: &'a mut F,
    removed: Removed,
    taken: &'a mut Vec<Taken>,
}

/// What is taken from all the species on one texel.
#[derive(Default)]
struct TexelLoss {
    plants: f32,
    /// The species that loses the most, with how many.
    greatest: Option<(f32, CutSpot)>,
}

impl<'a, F: FuelMap> Tally<'a, F> {
    /// `None` for an effect that takes nothing. Otherwise it replaces what `taken` holds.
    pub(crate) fn new(
        choice: &Choice<'_>,
        amount: f32,
        (when, season): (&Moment, Option<f32>),
        fuel: &'a mut F,
        taken: &'a mut Vec<Taken>,
    ) -> Option<Self> {
        let cut = match choice.effect {
            Effect::Cut => Some(amount),
            Effect::Harvest => None,
            _ => return None,
        };
        let layers = (!choice.is_all || cut.is_none()).then(|| choice.layers().map(|layer| layer.key).collect());
        taken.clear();
        Some(Self { cut, layers, counters: when.counters, season, fuel, removed: Removed::default(), taken })
    }

    /// Counts what is about to be taken from one tile, and reports it.
    pub(crate) fn count(&mut self, square: [i64; 2], tile: &Tile, touched: &[TouchedTexel], events: &mut Events) {
        // If so, every layer is cut alike. The survey's totals then count, which are finer than those of its species.
        let is_plain = self.layers.is_none() && tile.extras.is_empty() && self.fuel.layers_with_own_cuts().is_empty();
        let mut reported = SquareMetres::default();
        for touch in touched {
            let depth = self.cut.map_or(FULL * u16::from(touch.is_tended()), |amount| to_stored(amount * touch.weight));
            let shared = Clipping::of(tile, touch.index(), depth, &self.counters);
            if depth == 0 || (is_plain && shared.is_none()) {
                continue;
            }
            let texel = PageKey { level: 0, square }.texel(touch.index());
            let Lookup::Found(vegetation) = self.fuel.vegetation(texel) else {
                self.removed.uncounted_area += TEXEL_AREA;
                continue;
            };
            if is_plain && vegetation.height == 0.0 {
                continue;
            }
            let loss = self.count_species(texel, tile, depth);
            let greatest = loss.greatest.map(|(_, spot)| spot);
            let (plants, spot) = match (shared.filter(|_| is_plain), greatest) {
                (Some(clipping), _) => {
                    let species = greatest.map_or([0; 2], |spot| spot.species);
                    let spot = CutSpot { clipping, ground: 0.0, height: vegetation.height, species };
                    (clipping.taken * vegetation.plants, spot)
                }
                (None, Some(spot)) => (loss.plants, spot),
                (None, None) => continue,
            };
            self.removed.area += TEXEL_AREA;
            self.removed.blades += f64::from(plants) * TEXEL * TEXEL;
            events.report_cut(texel, CutSpot { ground: vegetation.ground, ..spot }, &mut reported);
        }
    }

    /// Adds what each species on a texel loses to `taken`.
    fn count_species(&mut self, texel: [i64; 2], tile: &Tile, depth: u16) -> TexelLoss {
        let Self { layers, counters, season, fuel, taken, .. } = self;
        let (_, index) = PageKey::of_texel(0, texel);
        let mut loss = TexelLoss::default();
        fuel.species(texel, |Growing { scatter, layer, species, plants, height }| {
            if layers.as_ref().is_some_and(|keys| !keys.contains(&scatter.rules.key)) {
                return;
            }
            let marks = LayerTile::new(tile, counters, Some(scatter.rules));
            let maturity = marks.maturity(index);
            let missing = marks.value(Quantity::Cut, index).max(marks.value(Quantity::Burn, index));
            let stands = !matches!(maturity, Maturity::Bare | Maturity::Stubble(_));
            let Some(clipping) = Clipping::beyond(missing, depth).filter(|_| stands) else { return };

            let age = scatter.layer().life_cycle(&scatter.layer().species[species]).age(maturity, *season);
            let lost = plants * clipping.taken;
            let total = entry_for(taken, layer, species);
            total.plants += f64::from(lost) * TEXEL_AREA;
            total.ripe += f64::from(lost * age.map_or(1.0, Growth::ripeness)) * TEXEL_AREA;
            loss.plants += lost;
            if loss.greatest.is_none_or(|(most, _)| lost > most) {
                let height = height * age.map_or(1.0, |age| age.min(Growth::RIPE));
                loss.greatest = Some((lost, CutSpot { clipping, ground: 0.0, height, species: [layer, species] }));
            }
        });
        loss
    }

    pub(crate) fn removed(self) -> Removed {
        self.removed
    }
}

/// The list is in the order of layers and species.
fn entry_for(taken: &mut Vec<Taken>, layer: usize, species: usize) -> &mut Taken {
    let place = taken.binary_search_by_key(&(layer, species), |known| (known.layer, known.species));
    let place = place.unwrap_or_else(|place| {
        taken.insert(place, Taken { layer, species, ..Taken::default() });
        place
    });
    &mut taken[place]
}
