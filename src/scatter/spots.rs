//! Deals candidates to the crowns along a row, where each crown has only a few plants, as in an orchard.
//!
//! Where crowns have many, each takes those that happen to lie in its stretch of the row. With few, that would stack two
//! on one root and leave the next one empty.

use crate::base::hash;

/// Crowns with fewer plants than this are dealt them.
const FEWEST_BY_CHANCE: f64 = 4.0;
/// A density that is within this share of whole plants for each crown was meant as that, as 0.067 is for 1 in 15.
const TYPING_ERROR: f64 = 0.02;
/// Numbers that are this near differ only by rounding.
const ROUNDING: f64 = 1e-9;

/// The places of the crowns along a row. They are evenly spaced from the origin, whatever the plots.
#[derive(Clone, Copy)]
pub(super) struct Spots {
    /// On average. A plot has one of the two whole numbers around this.
    pub(super) per_plot: f64,
    plants_each: f64,
}

/// The density of candidates for a layer with this density of plants, and their spots if they need dealing.
pub(super) fn plan(density: f64, plot_size: f64, crowns_per_plot: f64) -> (f64, Option<Spots>) {
    let snapped = |number: f64, share: f64| {
        if (number - number.round()).abs() <= number * share { number.round() } else { number }
    };
    let per_plot = snapped(crowns_per_plot, ROUNDING);
    let plot_area = plot_size * plot_size;
    let typed = density * plot_area / per_plot;
    let plants_each = snapped(typed, TYPING_ERROR);
    if density == 0.0 || plants_each >= FEWEST_BY_CHANCE {
        return (density, None);
    }
    // Every plot has as many candidates as the next, so a plot of one crown needs no dealing.
    if per_plot == 1.0 {
        let is_as_typed = (plants_each - typed).abs() <= ROUNDING;
        return (if is_as_typed { density } else { plants_each / plot_area }, None);
    }
    (per_plot.ceil() * plants_each.ceil() / plot_area, Some(Spots { per_plot, plants_each }))
}

impl Spots {
    /// The number, counted from the origin, of the first spot in the plot with this index along the rows.
    fn number_from(self, plot: i64) -> f64 {
        (plot as f64 * self.per_plot - 0.5).ceil()
    }

    /// Where the stretch of that spot begins, in stretches from the plot's edge.
    pub(super) fn first_in(self, plot: i64) -> f64 {
        self.number_from(plot) - plot as f64 * self.per_plot
    }

    /// The spot in its plot of the candidate that has this number there; `None` if that one is spare.
    ///
    /// `random_of` gives the plot's own random bits for a spot.
    pub(super) fn deal(self, plot: i64, ordinal: u32, random_of: impl Fn(u64) -> u64) -> Option<u32> {
        let places = self.per_plot.ceil() as u32;
        // Each plot begins elsewhere, so that thinning takes no one place in all of them.
        let turn = (u64::from(ordinal) + (random_of(u64::MAX) >> u32::BITS))
            % u64::from(places * self.plants_each.ceil() as u32);
        let (spot, round) = (turn as u32 % places, turn as u32 / places);
        let is_in_plot = f64::from(spot) < self.number_from(plot + 1) - self.number_from(plot);
        let chance = hash::unit(hash::mix32(random_of(spot.into()) as u32), 0, 16);
        (is_in_plot && f64::from(round) + f64::from(chance) < self.plants_each).then_some(spot)
    }
}
