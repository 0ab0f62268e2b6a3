//! Crops, seasons, leans and the queries, as the state has them. `drawing::living` has the pictures.

mod crops;
mod keeping;
mod layers;
mod queries;
mod years;

use sward::glam::DVec2;
use sward::state::{Brush, Effect};
use sward::{Grass, Maturity, Stand, Stands};

use crate::common::*;

/// A lawn, and a crop of two species over it that ripens in 100 s.
pub const FARM: &str = "wind.strength = 0\n\
    [[layer]]\nname = 'lawn'\ndensity = 20\nmax_distance = 20\nspecies = { min_height = 0.2, max_height = 0.2 }\n\
    [[layer]]\nname = 'crop'\ndensity = 40\nmax_distance = 20\ngrowth = { seconds = 100, sown = true }\n\
    species = [{ name = 'oats', probability = 3, min_height = 1, max_height = 1 }, { name = 'peas' }]\n";
const HERE: DVec2 = DVec2::new(2.0, 3.0);

pub fn farm() -> Grass {
    grass(world(FARM), 0)
}

fn plot(radius: f64) -> Brush {
    Brush::circle(HERE, radius)
}

fn act(grass: &mut Grass, brush: &Brush, effect: Effect, amount: f32) {
    grass.apply(brush, effect, amount).unwrap();
}

fn maturity(grass: &Grass) -> Maturity {
    grass.state().of_layer_at("crop", HERE).unwrap().maturity
}

#[track_caller]
fn assert_age(grass: &Grass, expected: f32) {
    let found = maturity(grass);
    assert!(matches!(found, Maturity::Aged(age) if (age - expected).abs() < 0.005), "{found:?} is not {expected}");
}

/// Asks until the ground has been surveyed.
pub fn when_known<T>(grass: &mut Grass, mut ask: impl FnMut(&mut Grass) -> Option<T>) -> T {
    let mut attempt = || ask(grass).or_else(|| grass.advance(0.0).map(|()| None).unwrap());
    (0..500).find_map(|_| attempt()).expect("the ground is never surveyed")
}

fn stands_at(grass: &mut Grass, point: DVec2) -> Vec<Stand> {
    when_known(grass, |grass| {
        let mut stands = Stands::default();
        grass.stands([point], &mut stands);
        stands.at(0).map(<[_]>::to_vec)
    })
}
