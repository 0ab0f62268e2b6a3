//! Changed individuals in saves, in packets, and under the ceiling.

use proptest::prelude::*;
use sward::state::{Brush, Effect, Revision, SIZE_LIMIT};
use sward::{Color, ErrorKind, Fate, Grass, PlacedPlant};

use super::individuals::{oak_near, wood};
use super::*;

const SAVE: &[u8] = include_bytes!("../../fixtures/version-3.save");
const PACKET: &[u8] = include_bytes!("../../fixtures/version-3.changes");
const HEADER_BYTES: usize = 24;

/// What the fixtures hold.
fn worked_wood() -> Grass {
    let mut grass = wood();
    for (x, fate) in [(0.0, Fate::Felled), (40.0, Fate::Picked), (-9e5, Fate::Hidden)] {
        grass.set_fate(oak_near(&grass, [x, 0.0]).id, fate).unwrap();
    }
    grass.add_individual("trees", &PlacedPlant::new("oak", [2.5, -7.0])).unwrap();
    grass.apply(&Brush::circle([4.0, 4.0], 1.0), Effect::Cut, 1.0).unwrap();
    grass
}

fn version_of(bytes: &[u8]) -> u8 {
    bytes[8]
}

pub fn body_of(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::inflate::decompress_to_vec(&bytes[HEADER_BYTES..]).unwrap()
}

/// Like `model`, but with this body under a true checksum.
pub fn with_body(model: &[u8], body: &[u8]) -> Vec<u8> {
    let header = [&model[..12], &(body.len() as u64).to_le_bytes()].concat();
    let packed = miniz_oxide::deflate::compress_to_vec(body, 1);
    [&header[..], &crc32fast::hash(&[&header[..], &packed].concat()).to_le_bytes(), &packed].concat()
}

#[test]
fn the_version_3_fixtures_name_the_same_plants_as_ever() {
    let (expected, mut restored, mut follower) = (worked_wood(), wood(), wood());
    restored.restore(SAVE, SIZE_LIMIT).unwrap();
    follower.apply_changes(PACKET, SIZE_LIMIT).unwrap();
    for grass in [restored, follower] {
        for area in [Area::around([20.0, 0.0], 60.0), Area::around([-9e5, 0.0], 40.0)] {
            assert_eq!(grass.individuals(area), expected.individuals(area));
        }
        assert!(body_of(&grass.state().to_bytes()) == body_of(SAVE) && grass.state().mismatch().is_none());
    }
}

#[test]
fn only_changed_plants_cost_bytes_and_a_save_without_any_keeps_its_version() {
    let mut grass = wood();
    let (plain, plants) = (grass.state().to_bytes(), grass.individuals(square(100.0)).unwrap());
    plants.iter().for_each(|plant| grass.set_fate(plant.id, Fate::Felled).unwrap());
    let felled = grass.state().to_bytes();
    assert_eq!([&plain, &felled].map(|save| version_of(save)), [2, 3]);
    assert_eq!(body_of(&felled).len() - body_of(&plain).len(), 5 + 17 * plants.len());

    let seen = grass.state().revision();
    grass.set_fate(plants[0].id, Fate::Standing).unwrap();
    assert!(grass.state().changes_since(seen).len() < 120);
    grass.restore(&plain, SIZE_LIMIT).unwrap();
    assert!(grass.state().to_bytes() == plain && grass.individuals(square(100.0)).unwrap() == plants);
}

#[test]
fn changes_outlast_a_world_that_lacks_their_layer() {
    let mut lawn = grass(World::default(), 0);
    lawn.restore(SAVE, SIZE_LIMIT).unwrap();
    load(&mut lawn, standing(0.0, 0.0));
    let mut again = wood();
    again.restore(&lawn.state().to_bytes(), SIZE_LIMIT).unwrap();
    assert!(body_of(&again.state().to_bytes()) == body_of(SAVE));
}

#[test]
fn a_follower_that_has_missed_more_than_is_remembered_is_sent_everything() {
    let (mut server, mut follower) = (worked_wood(), wood());
    follower.apply_changes(&server.state().changes_since(Revision::default()), SIZE_LIMIT).unwrap();
    let seen = server.state().revision();
    server.set_fate(oak_near(&server, [0.0, 0.0]).id, Fate::Standing).unwrap();
    for step in 0..66_000 {
        let id = server.add_individual("trees", &PlacedPlant::new("oak", [f64::from(step), 99.0])).unwrap();
        server.set_fate(id, Fate::Picked).unwrap();
    }
    follower.apply_changes(&server.state().changes_since(seen), SIZE_LIMIT).unwrap();
    assert_eq!(follower.state().digest(Area::EVERYWHERE), server.state().digest(Area::EVERYWHERE));
}

#[test]
fn the_ceiling_holds_changed_plants_and_marks_together_and_drops_no_plant() {
    const CEILING: usize = 1 << 20;
    let paint = Effect::Paint(Color::default());
    for paints_first in [false, true] {
        let mut grass = grass(world(&format!("state.memory_mb = 1\n{WOOD}")), 0);
        let fill_with = |grass: &mut Grass, effect| {
            (0..400)
                .for_each(|step| _ = grass.apply(&Brush::circle([f64::from(step) * 8.0 + 4.0, 4.0], 1.0), effect, 1.0))
        };
        fill_with(&mut grass, if paints_first { paint } else { Effect::Wet });
        let plants = grass.individuals(square(700.0)).unwrap();
        let refusal = plants.iter().find_map(|plant| grass.set_fate(plant.id, Fate::Felled).err()).unwrap();
        let changed = grass.state().memory().changed_individuals;
        assert!(refusal.kind() == ErrorKind::Full && (paints_first || changed > 5000), "{changed}");
        [paint, Effect::Wet].into_iter().for_each(|effect| fill_with(&mut grass, effect));
        let memory = grass.state().memory();
        assert!(memory.bytes <= CEILING && memory.changed_individuals == changed, "{memory:?}");
    }
}

#[test]
fn a_section_from_a_later_release_asks_for_an_upgrade() {
    let later = with_body(SAVE, &[&body_of(SAVE)[..], &[200]].concat());
    assert_eq!(wood().restore(&later, SIZE_LIMIT).unwrap_err().kind(), ErrorKind::Unsupported);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_mutated_section_is_refused_untouched_or_is_drawn_and_saves_again(
        changes in prop::collection::vec((1..106usize, prop_oneof![Just(0), Just(0x7f), Just(0xff), any::<u8>()]), 1..4),
    ) {
        let mut body = body_of(SAVE);
        let length = body.len();
        changes.into_iter().for_each(|(from_end, value)| body[length - from_end] = value);
        static WORLD: std::sync::LazyLock<World> = std::sync::LazyLock::new(|| world(&WOOD.replace("density = 12", "density = 0").replace("= 300", "= 50")));
        let mut grass = grass(WORLD.clone(), 0);
        if grass.restore(&with_body(SAVE, &body), SIZE_LIMIT).is_err() {
            prop_assert_eq!(grass.state().memory().bytes, 0);
        }
        load(&mut grass, standing(0.0, 0.0));
        grass.individuals(Area::around([0.0, 0.0], 50.0)).unwrap();
        let again = grass.state().to_bytes();
        grass.restore(&again, SIZE_LIMIT).unwrap();
        prop_assert!(grass.state().to_bytes() == again);
    }
}
