//! What stands where, what it hides, and what a ray meets. `drawing::sight` compares them with pictures.

use sward::RayHit;
use sward::glam::DVec3;

use super::*;

fn level(height: f64, length: f64) -> [DVec3; 2] {
    [0.0, length].map(|x| DVec3::new(HERE.x + x, height, HERE.y))
}

fn hidden(grass: &mut Grass, line: [DVec3; 2]) -> f32 {
    let mut shares = Vec::new();
    when_known(grass, |grass| grass.sight([line], &mut shares).map(|()| shares[0]).unwrap())
}

fn hit(grass: &mut Grass, ray: [DVec3; 2]) -> RayHit {
    let mut hits = Vec::new();
    when_known(grass, |grass| {
        grass.raycast([ray], &mut hits).unwrap();
        Some(hits[0]).filter(|&hit| hit != RayHit::Unknown)
    })
}

fn ripe_farm() -> Grass {
    let mut grass = farm();
    grass.sow(&plot(20.0)).unwrap();
    act(&mut grass, &plot(30.0), Effect::Age, 1.0);
    grass
}

#[test]
fn stands_name_the_species_with_their_numbers_heights_and_ripeness() {
    let stands = stands_at(&mut ripe_farm(), HERE);
    assert_eq!(stands.iter().map(|stand| (stand.layer, stand.species)).collect::<Vec<_>>(), [(1, 0), (0, 0), (1, 1)]);
    for (stand, plants) in stands.iter().zip([30.0, 20.0, 10.0]) {
        assert_near(stand.plants.into(), plants, 0.05);
    }
    assert_near(stands[0].height.into(), 1.0, 0.03);
    assert!(stands[0].ripeness == 1.0 && stands[0].age.is_some() && stands[1].age.is_none());
}

#[test]
fn no_query_reads_the_ground_on_the_callers_thread() {
    let caller = std::thread::current().id();
    let ground = move |_| if std::thread::current().id() == caller { panic!("it blocks") } else { Ok(0.0) };
    let mut grass = grass(on_host_ground(ground), 1);
    let (mut stands, mut shares, mut hits) = (Stands::default(), Vec::new(), Vec::new());
    let mut ask = |grass: &mut Grass| {
        grass.stands([HERE], &mut stands);
        grass.sight([level(0.2, 50.0)], &mut shares).unwrap();
        grass.raycast([level(0.2, 50.0)], &mut hits).unwrap();
        [stands.at(0).is_some(), shares[0].is_some(), hits[0] != RayHit::Unknown]
    };
    assert_eq!(ask(&mut grass), [false; 3]);
    for _ in 0..4 {
        grass.update(&sward::Frame::new(DT, &[]));
        grass.wait_for_workers();
    }
    assert_eq!(ask(&mut grass), [true; 3]);
}

#[test]
fn more_is_hidden_further_off_and_lower_down_and_less_once_it_is_cut_laid_or_harvested() {
    let mut grass = ripe_farm();
    let [near, far, high, over] =
        [(0.4, 1.0), (0.4, 4.0), (0.9, 1.0), (1.5, 9.0)].map(|(y, x)| hidden(&mut grass, level(y, x)));
    assert!(over == 0.0 && high < near && near < far && far > 0.5, "{over}, {high}, {near}, {far}");
    for effect in [Effect::Cut, Effect::Lay, Effect::Trample, Effect::Harvest] {
        let mut grass = ripe_farm();
        act(&mut grass, &plot(9.0), effect, 1.0);
        assert!(hidden(&mut grass, level(0.6, 4.0)) < 0.05, "{effect:?}");
    }
}

#[test]
fn a_ray_meets_the_crop_a_hill_or_nothing() {
    let mut grass = ripe_farm();
    let RayHit::Plants { position, layer: 1, species: 0, .. } = hit(&mut grass, level(0.6, 15.0)) else { panic!() };
    assert_near(hidden(&mut grass, [level(0.6, 0.0)[0], position]).into(), 0.5, 0.1);
    assert_eq!(hit(&mut grass, level(2.0, 15.0)), RayHit::Nothing);

    let mut world = on_host_ground(|point| Ok(point.x as f32 / 4.0));
    world.layers[0].density = 0.0;
    let mut bare = crate::common::grass(world, 0);
    let RayHit::Ground { position, .. } = hit(&mut bare, level(3.0, 50.0)) else { panic!() };
    assert!((position.x - 12.0).abs() < 0.5 && hidden(&mut bare, level(3.0, 50.0)) == 1.0, "{position}");
}

#[test]
fn odd_lines_are_answered_or_refused() {
    let mut grass = ripe_farm();
    assert_eq!(hidden(&mut grass, level(0.4, 0.0)), 0.0);
    assert!(hidden(&mut grass, [DVec3::Y * 900.0, DVec3::Y * 0.01]) < 1.0);
    for line in [level(f64::NAN, 1.0), level(0.4, 3000.0), level(0.4, f64::INFINITY)] {
        assert!(grass.sight([line], &mut Vec::new()).is_err() && grass.raycast([line], &mut Vec::new()).is_err());
    }
}
