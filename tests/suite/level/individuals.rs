//! Listing, changing, streaming and watching the plants that are somebody.

use std::collections::BTreeSet;

use sward::glam::DVec3;
use sward::state::{Brush, Effect};
use sward::{
    Action, ErrorKind, Fate, Frame, Grass, Individual, IndividualEvent, IndividualId, IndividualWatch, PlacedPlant,
    Script,
};

use super::*;

pub(super) fn wood() -> Grass {
    grass(world(WOOD), 0)
}

/// The oak that is nearest to a place.
pub(super) fn oak_near(grass: &Grass, place: [f64; 2]) -> Individual {
    let oaks = grass.individuals(Area::around(place, 30.0)).unwrap().into_iter().filter(|plant| plant.species == 0);
    oaks.min_by_key(|oak| (oak.id.place().distance(place.into()) * 1e3) as u64).unwrap()
}

/// The slot of the resident plant with an id's root, which is 1 for a stump.
fn drawn_slot(grass: &Grass, id: IndividualId) -> Option<u32> {
    let mut plants = grass.chunks().filter(|chunk| chunk.layer() == 1).flat_map(|chunk| chunk.placements());
    plants.find(|plant| plant.position.xz().distance(id.place()) < 0.002).map(|plant| plant.slot)
}

#[test]
fn each_plant_of_the_layer_is_listed_once_with_an_id_that_does_not_depend_on_the_area() {
    for keys in ["", "tufts = { spacing = 20, radius = 0 }"] {
        let grass = grass(world(&format!("{WOOD}{keys}")), 0);
        let (area, listed) = (square(128.0), grass.individuals(square(128.0)).unwrap());
        let ids = BTreeSet::from_iter(listed.iter().map(|plant| plant.id));
        assert!(ids.len() == listed.len() && ids.len() == plants_of(grass.world(), 1, area).len() && ids.len() > 200);
        let quarters = [[0.0, 0.0], [64.0, 0.0], [0.0, 64.0], [64.0, 64.0]].map(|corner| Area::new(corner, [64.0; 2]));
        assert!(
            ids == quarters
                .into_iter()
                .flat_map(|part| grass.individuals(part).unwrap())
                .map(|plant| plant.id)
                .collect()
        );
        for plant in listed.into_iter().step_by(9) {
            assert_eq!(grass.individual(plant.id.to_string().parse().unwrap()).unwrap(), Some(plant));
        }
    }
}

#[test]
fn an_id_outlasts_edits_that_leave_the_root_alone() {
    let mut grass = wood();
    let oak = oak_near(&grass, [5e5, 0.0]);
    grass.set_fate(oak.id, Fate::Felled).unwrap();
    let edit = |world: &mut World| {
        world.layers.reverse();
        world.layers[0].max_distance = 80.0;
        world.layers[0].species[0].set_height(20.0);
        world.layers[0].plants.push(PlacedPlant::new("oak", [0.0, 0.0]));
    };
    grass.edit(Area::NOWHERE, edit).unwrap();
    let after = grass.individual(oak.id).unwrap().unwrap();
    assert!(
        after.position == oak.position && after.layer == 0 && after.fate == Fate::Felled && after.drawn_height == 1.0
    );
}

#[test]
fn ids_in_rows_do_not_follow_the_clumps() {
    let ids_with = |clump: f32| {
        let grass =
            grass(world(&format!("layer = {{ density = 2, rows = {{}}, individual = true, clump = {clump} }}")), 0);
        Vec::from_iter(grass.individuals(square(9.0)).unwrap().into_iter().map(|plant| plant.id))
    };
    assert_eq!(ids_with(0.0), ids_with(0.9));
}

#[test]
fn a_plant_of_a_given_height_is_added_as_a_variant_that_can_be_so_high() {
    let mut world = world(WOOD);
    let oak = &mut world.layers[1].species[0];
    oak.variants = vec![sward::Variant::new(oak.mesh.clone().unwrap()); 2];
    oak.variants[0].scale = 0.1;
    let mut grass = grass(world, 0);
    for x in 0..12 {
        let mut plant = PlacedPlant::new("oak", [x.into(), 0.0]);
        plant.height = Some(8.0);
        let id = grass.add_individual("trees", &plant).unwrap();
        assert_eq!(grass.individual(id).unwrap().unwrap().variant, 1);
    }
}

#[test]
fn a_trunk_is_far_thinner_than_its_crown_and_a_stone_is_solid() {
    for plant in wood().individuals(square(60.0)).unwrap() {
        let shares = if plant.species == 0 { 0.01..0.08 } else { 0.3..0.6 };
        assert!(shares.contains(&(plant.trunk_radius / plant.width)), "{plant:?}");
    }
}

#[test]
fn a_fate_shows_in_the_next_update_at_any_distance_and_after_coming_back() {
    let mut grass = wood();
    let view = standing(0.0, 0.0);
    load(&mut grass, view);
    let before = resident(&grass);
    for id in [3.0, 45.0, 270.0].map(|x| oak_near(&grass, [x, 0.0]).id) {
        for (fate, slot) in
            [(Fate::Felled, Some(1)), (Fate::Hidden, None), (Fate::Picked, None), (Fate::Standing, Some(0))]
        {
            grass.set_fate(id, fate).unwrap();
            grass.update(&Frame::new(DT, &[view]));
            assert_eq!(drawn_slot(&grass, id), slot, "{fate:?}");
        }
    }
    assert!(resident(&grass) == before && grass.state().memory().bytes == 0);

    let id = oak_near(&grass, [3.0, 0.0]).id;
    for (fate, slot) in [(Fate::Felled, 1), (Fate::Standing, 0)] {
        load(&mut grass, standing(2000.0, 0.0));
        grass.set_fate(id, fate).unwrap();
        settle(&mut grass, view);
        assert_eq!(drawn_slot(&grass, id), Some(slot));
    }
}

#[test]
fn a_plant_can_be_added_where_its_layer_grows_nothing() {
    let mut grass = grass(world(&format!("{WOOD}size = [9, 9]")), 0);
    let view = standing(5000.0, 0.0);
    load(&mut grass, view);
    let mut plant = PlacedPlant::new("oak", [5020.0, -3.0]);
    (plant.height, plant.rotation) = (Some(5.0), Some(-60.0));
    let [first, second] = [(); 2].map(|()| grass.add_individual("trees", &plant).unwrap());
    grass.update(&Frame::new(DT, &[view]));
    let added = grass.individual(first).unwrap().unwrap();
    assert!(first != second && first.is_added() && drawn_slot(&grass, first) == Some(0));
    assert!(
        added.position.xz().distance(plant.at) < 0.002
            && (added.height - 5.0).abs() < 0.01
            && (added.yaw + 60.0).abs() < 1.0
    );

    [first, second].into_iter().for_each(|id| grass.set_fate(id, Fate::Picked).unwrap());
    grass.update(&Frame::new(DT, &[view]));
    assert_eq!((drawn_slot(&grass, first), grass.individual(first), grass.state().memory().bytes), (None, Ok(None), 0));
}

#[test]
fn bad_requests_are_refused_by_name_and_change_nothing() {
    let mut grass = wood();
    let mut giant = PlacedPlant::new("oak", [0.0, 0.0]);
    giant.height = Some(90.0);
    let elsewhere = IndividualId::from_bits(oak_near(&grass, [0.0, 0.0]).id.to_bits() ^ 1 << 20);
    let errors = [
        (grass.set_fate(elsewhere, Fate::Felled).err(), "id"),
        (grass.set_fate(IndividualId::from_bits(u128::MAX), Fate::Felled).err(), "id"),
        (grass.add_individual("grass", &PlacedPlant::default()).err(), "layer"),
        (grass.add_individual("trees", &PlacedPlant::new("elm", [0.0, 0.0])).err(), "species"),
        (grass.add_individual("trees", &PlacedPlant::new("oak", [f64::NAN, 0.0])).err(), "at"),
        (grass.add_individual("trees", &giant).err(), "height"),
        (grass.individuals(Area::EVERYWHERE).err(), "area"),
        (grass.individuals(Area::around([f64::NAN, 0.0], 1.0)).err(), "area"),
        ("12".parse::<IndividualId>().err(), "id"),
    ];
    for (error, key) in errors {
        assert_eq!(
            error.map(|error| (error.kind(), error.key().map(str::to_owned))),
            Some((ErrorKind::Invalid, Some(key.into())))
        );
    }
    assert_eq!(grass.state().memory().changed_individuals, 0);
    assert_refused(
        "layer = { individual = true, max_distance = 900, size = [9, 9] }",
        &["individual", "lower density"],
    );
}

/// How many of a layer's plants within `reach` of the eye the first view draws.
fn drawn_within(grass: &Grass, layer: usize, reach: f64) -> usize {
    let list = &grass.draw_lists()[0];
    let thinning = list.thinning(&grass.thinning()[layer]);
    let chunks = list.draws().iter().map(|draw| (grass.chunk(draw.chunk).unwrap(), draw.count as usize));
    let plants =
        chunks.filter(|(chunk, _)| chunk.layer() == layer).flat_map(|(chunk, count)| chunk.placements().take(count));
    plants
        .filter(|plant| plant.position.distance(list.view().eye()) < reach.min(thinning.cut_off(plant.rank).into()))
        .count()
}

#[test]
fn no_budget_or_quality_takes_an_individual_and_small_plants_go_before_large_ones() {
    let view = standing(0.0, 0.0);
    let counts = |text: &str, view, scale, memory_mb| {
        let mut world = world(&text.replace("density = 12", "density = 400"));
        world.stream.memory_mb = memory_mb;
        let mut grass = grass(world, 0);
        grass.set_density_scale(scale).unwrap();
        load(&mut grass, view);
        (0..30).for_each(|_| _ = grass.update(&Frame::new(DT, &[view])));
        [drawn_within(&grass, 0, 10.0), drawn_within(&grass, 1, 30.0), drawn_within(&grass, 1, 290.0)]
    };
    let [grass, near, far] = counts(WOOD, view, 1.0, 256.0);
    for (view, scale, memory_mb) in
        [(view, 0.001, 256.0), (view, 1.0, 0.1), (view.with_density(0.05).with_range(0.5), 1.0, 256.0)]
    {
        let [thinned, trees @ ..] = counts(WOOD, view, scale, memory_mb);
        assert!(
            thinned * 5 < grass && trees == [near, far] && near > 5,
            "{thinned} of {grass}, and {trees:?} of {far}"
        );
    }
    let [thinned, near_trees, _] = counts(&WOOD.replace("individual = true", ""), view, 0.02, 256.0);
    assert!(thinned * 20 < grass && near_trees == near, "{thinned} of {grass}, and {near_trees} of {near}");
}

#[test]
fn brushes_and_fire_leave_individuals_standing_and_find_no_fuel_in_them() {
    let mut grass = grass(world("layer = { density = 9, individual = true }"), 0);
    assert_eq!(grass.apply(&Brush::circle([0.0, 0.0], 5.0), Effect::Cut, 1.0).unwrap().blades, 0.0);
    grass.ignite([20.0, 0.0], 9.0, 3.0).and_then(|()| grass.advance(9.0)).unwrap();
    assert_eq!(grass.state().at([22.0, 0.0]).burn, 0.0);
    assert!(grass.individuals(square(25.0)).unwrap().iter().all(|plant| plant.drawn_height == plant.height));
}

#[test]
fn a_script_fells_those_of_its_layers_under_its_brush() {
    let mut grass = grass(world(&format!("{WOOD}[[layer]]\nname = 'posts'\ndensity = 0.1\nindividual = true")), 0);
    let mut script = Script::default();
    script.push(1.0, Action::fell(Brush::circle([0.0, 0.0], 20.0), vec!["tr*".into()])).unwrap();
    script.push(2.0, Action::fell(Brush::circle([0.0, 0.0], 1.0), vec!["grass".into()])).unwrap();
    script.play_until(&mut grass, 1.5).unwrap();
    for plant in grass.individuals(Area::around([0.0, 0.0], 30.0)).unwrap() {
        assert_eq!(plant.fate == Fate::Felled, plant.layer == 1 && plant.id.place().length() <= 20.0, "{plant:?}");
    }
    assert!(script.play_until(&mut grass, 3.0).unwrap_err().to_string().contains("individual = true"));
}

#[test]
fn a_watch_tells_of_each_plant_that_comes_changes_and_goes() {
    let (mut grass, mut watch) = (wood(), IndividualWatch::new(25.0).unwrap());
    let mut known = BTreeSet::new();
    for step in 0..60 {
        let players = [DVec3::new(f64::from(step) * 3.0, 9.0, 0.0), DVec3::new(0.0, 0.0, f64::from(step % 7))];
        for event in watch.update(&grass, &players) {
            match event {
                IndividualEvent::Entered(plant) => assert!(known.insert(plant.id)),
                IndividualEvent::Left(plant) => assert!(known.remove(&plant.id)),
                other => panic!("nothing has changed: {other:?}"),
            }
        }
        let distance =
            |id: IndividualId| players.iter().map(|at| at.xz().distance(id.place())).fold(f64::MAX, f64::min);
        let all = grass.individuals(Area::new([-40.0; 2], [260.0, 80.0])).unwrap();
        assert!(all.iter().all(|plant| known.contains(&plant.id) || distance(plant.id) > 25.0));
        assert!(known.iter().all(|&id| distance(id) <= 27.6) && known.len() > 10);
    }

    let (here, save, id) = ([DVec3::ZERO], grass.state().to_bytes(), oak_near(&grass, [0.0, 0.0]).id);
    watch.update(&grass, &here);
    assert_eq!(watch.update(&grass, &here), []);
    grass.set_fate(id, Fate::Felled).unwrap();
    assert!(matches!(watch.update(&grass, &here), [IndividualEvent::Changed(stump)] if stump.fate == Fate::Felled));
    grass.restore(&save, usize::MAX).unwrap();
    assert!(matches!(watch.update(&grass, &here), [IndividualEvent::Changed(tree)] if tree.fate == Fate::Standing));
    let count = watch.plants().count();
    assert_eq!(watch.update(&grass, &[]).len(), count);
}
