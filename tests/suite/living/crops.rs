//! Sowing, ageing and harvesting.

use sward::state::Event;
use sward::{Area, Scatter};

use super::*;

#[test]
fn a_crop_is_bare_until_sown_and_then_grows_ripens_and_withers() {
    let mut grass = farm();
    let lawn = grass.standing_height(HERE).unwrap();
    assert!(maturity(&grass) == Maturity::Bare && lawn < 0.21);
    grass.sow(&plot(3.0)).unwrap();
    let heights = [0.2, 0.4, 0.6, 0.8].map(|age| {
        grass.advance(20.0).unwrap();
        assert_age(&grass, age);
        stands_at(&mut grass, HERE).iter().find(|stand| (stand.layer, stand.species) == (1, 0)).unwrap().height
    });
    assert!(heights.is_sorted() && heights[0] < 0.5 && heights[3] > 0.9, "{heights:?}");

    grass.sow(&plot(3.0)).unwrap();
    assert_age(&grass, 0.8);
    grass.advance(86_400.0).unwrap();
    assert_age(&grass, 2.0);
    assert_eq!(grass.state().of_layer_at("crop", HERE + 4.0).unwrap().maturity, Maturity::Bare);
    grass.erase(&plot(5.0), Effect::Sow).unwrap();
    assert_eq!((maturity(&grass), grass.standing_height(HERE).unwrap()), (Maturity::Bare, lawn));
}

#[test]
fn a_game_sets_and_speeds_an_age_but_only_of_what_stands() {
    let mut grass = farm();
    act(&mut grass, &plot(3.0), Effect::Age, 1.0);
    assert_eq!((maturity(&grass), grass.state().tile_count()), (Maturity::Bare, 0));
    grass.sow(&plot(3.0)).unwrap();
    act(&mut grass, &plot(4.0), Effect::Age, 0.5);
    act(&mut grass, &plot(4.0), Effect::Hasten, 0.25);
    assert_age(&grass, 0.75);

    let mut regrow = |change: fn(&mut sward::Growth), age| {
        grass.edit(Area::NOWHERE, |world| change(world.layers[1].growth.as_mut().unwrap())).unwrap();
        grass.advance(10.0).unwrap();
        assert_age(&grass, age);
    };
    regrow(|growth| growth.seconds = 0.0, 0.75);
    regrow(|growth| growth.seconds = 50.0, 0.95);
    assert!(grass.apply(&plot(1.0), Effect::Age, 2.5).is_err());
}

#[test]
fn a_crop_that_does_not_wither_stays_ripe() {
    let mut grass = grass(world(&FARM.replace("sown = true", "sown = true, withers = false")), 0);
    grass.sow(&plot(3.0)).unwrap();
    grass.advance(1e6).unwrap();
    assert_age(&grass, 1.0);
}

#[test]
fn a_harvest_yields_the_plants_of_each_species_by_their_ripeness_and_leaves_stubble() {
    const RADIUS: f64 = 10.0;
    let mut grass = farm();
    let plants: Vec<_> =
        Scatter::new(grass.world(), 1).unwrap().placements(Area::around(HERE, RADIUS)).flatten().collect();
    for (age, ripeness) in [(0.3, 0.0), (1.0, 1.0)] {
        grass.sow(&plot(2.0 * RADIUS)).unwrap();
        act(&mut grass, &plot(2.0 * RADIUS), Effect::Age, age);
        let square = sward::source::Outline::new(&slab(Area::around(HERE, RADIUS), 0.0));
        let taken = grass.harvest(&Brush::outline(square)).unwrap().to_vec();
        assert_eq!(taken.iter().map(|taken| (taken.layer, taken.species)).collect::<Vec<_>>(), [(1, 0), (1, 1)]);
        for taken in taken {
            let counted = plants.iter().filter(|plant| plant.species == taken.species).count() as f64;
            assert_near(taken.plants, counted, 0.05);
            assert_near(taken.ripe, counted * ripeness, 0.05);
        }
    }
    grass.advance(0.1).unwrap();
    assert!(grass.events().iter().any(|event| matches!(event, Event::Cut { layer: 1, species: 0, .. })));
    assert!(matches!(maturity(&grass), Maturity::Stubble(_)) && grass.harvest(&plot(3.0)).unwrap().is_empty());
    assert!(stands_at(&mut grass, HERE).iter().all(|stand| stand.height < 0.25));
    grass.advance(86_400.0).unwrap();
    assert_eq!(maturity(&grass), Maturity::Bare);
}

#[test]
fn a_layer_that_is_not_sown_comes_back_young_after_a_harvest() {
    let mut grass = grass(world(&FARM.replace("sown = true", "sown = false")), 0);
    assert!(grass.harvest(&plot(3.0)).unwrap()[0].ripe > 100.0);
    grass.advance(30.0).unwrap();
    assert_age(&grass, 0.3);
    grass.advance(86_400.0).unwrap();
    assert_eq!(stands_at(&mut grass, HERE)[0].ripeness, 1.0);
}

#[test]
fn fire_passes_over_bare_soil_and_shoots_and_kills_a_ripe_crop() {
    let only_crop = FARM.replace("density = 20", "density = 0").replace("seconds = 100", "seconds = 0");
    for (age, burns) in [(None, false), (Some(0.1), false), (Some(1.0), true)] {
        let mut grass = grass(world(&only_crop), 0);
        if let Some(age) = age {
            grass.sow(&plot(6.0)).unwrap();
            act(&mut grass, &plot(8.0), Effect::Age, age);
        }
        grass.ignite(HERE - 2.0, 6.0, 2.0).unwrap();
        grass.advance(20.0).unwrap();
        assert_eq!(grass.state().at(HERE).burn > 0.5, burns, "{age:?}");
        grass.advance(86_400.0).unwrap();
        assert_eq!(matches!(maturity(&grass), Maturity::Aged(_)), age.is_some() && !burns, "{age:?}");
    }
}

#[test]
fn ground_that_is_not_sown_has_no_state_and_no_draws() {
    let mut grass = farm();
    let crop_draws = |grass: &mut Grass| {
        load(grass, standing(0.0, 0.0));
        grass.draw_lists()[0].draws().iter().filter(|draw| grass.chunk(draw.chunk).unwrap().layer() == 1).count()
    };
    assert_eq!((crop_draws(&mut grass), grass.state().memory().bytes), (0, 0));
    grass.sow(&Brush::circle([10.0, 0.0], 2.0)).unwrap();
    assert!(crop_draws(&mut grass) > 0);
}
