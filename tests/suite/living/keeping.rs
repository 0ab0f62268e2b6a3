//! All of it in saves and packets, at any frame rate, and under the ceiling.

use proptest::prelude::*;
use sward::state::SIZE_LIMIT;
use sward::{Area, Color, ErrorKind, Frame, World};

use super::*;
use crate::level::lasting::{body_of, with_body};

const SAVE: &[u8] = include_bytes!("../../fixtures/version-3-farm.save");
const PACKET: &[u8] = include_bytes!("../../fixtures/version-3-farm.changes");

/// What the fixtures hold. Each pause takes so many frames.
fn worked_farm(frames: u32, workers: usize) -> Grass {
    let mut grass = grass(world(FARM), workers);
    let steps = [
        (plot(1.5), Effect::Sow),
        (plot(1.0).on_layers(["lawn"]), Effect::Cut),
        (plot(1.0).on_layers(["crop"]), Effect::Paint(Color::hex(0x3366cc))),
        (Brush::stroke(HERE, HERE + 2.0, 0.5), Effect::Lay),
        (Brush::circle(HERE - 1.0, 0.5), Effect::Harvest),
    ];
    for (brush, effect) in steps {
        act(&mut grass, &brush, effect, 1.0);
        (0..frames).for_each(|_| _ = grass.update(&Frame::new(0.5 / f64::from(frames), &[])));
    }
    grass.set_season(0.4).unwrap();
    grass
}

#[test]
fn the_bits_are_the_same_at_any_frame_rate_and_are_those_of_the_fixtures() {
    for (frames, workers) in [(1, 0), (8, 1), (64, 2)] {
        assert!(body_of(&worked_farm(frames, workers).state().to_bytes()) == body_of(SAVE), "{frames}");
    }
}

#[test]
fn a_save_and_a_packet_have_the_future_of_the_game_that_wrote_them() {
    let (mut played, mut restored, mut follower) = (worked_farm(1, 0), farm(), farm());
    restored.restore(SAVE, SIZE_LIMIT).unwrap();
    follower.apply_changes(PACKET, SIZE_LIMIT).unwrap();
    played.advance(60.0).unwrap();
    for mut grass in [restored, follower] {
        grass.advance(60.0).unwrap();
        assert_age(&grass, 0.625);
        assert_eq!(grass.world().look.season, Some(0.4));
        assert_eq!(grass.state().digest(Area::EVERYWHERE), played.state().digest(Area::EVERYWHERE));
    }
}

#[test]
fn a_save_keeps_its_digest_in_a_world_whose_crop_ripens_in_another_time() {
    let mut slower = grass(world(&FARM.replace("seconds = 100", "seconds = 900")), 0);
    slower.restore(SAVE, SIZE_LIMIT).unwrap();
    assert_eq!(slower.state().digest(Area::EVERYWHERE), worked_farm(1, 0).state().digest(Area::EVERYWHERE));
}

#[test]
fn a_crop_outlasts_a_world_that_lacks_its_layer() {
    let mut lawn = grass(World::default(), 0);
    lawn.restore(SAVE, SIZE_LIMIT).unwrap();
    load(&mut lawn, standing(0.0, 0.0));
    let mut again = farm();
    again.restore(&lawn.state().to_bytes(), SIZE_LIMIT).unwrap();
    assert_age(&again, 0.025);
}

#[test]
fn the_ceiling_refuses_a_crop_that_it_has_no_room_for_and_drops_none() {
    let mut grass = grass(world(&format!("state.memory_mb = 0.25\n{FARM}")), 0);
    let along = |step: i32| Brush::circle(HERE + DVec2::X * 8.0 * f64::from(step), 1.0);
    let refusal = (0..200).find_map(|step| grass.sow(&along(step)).err()).unwrap();
    assert_eq!(refusal.kind(), ErrorKind::Full);
    (0..200).for_each(|step| _ = grass.apply(&along(-step), Effect::Lay, 1.0));
    assert!(grass.state().memory().bytes <= 1 << 18);
    assert_age(&grass, 0.0);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_mutated_save_is_refused_untouched_or_is_played_and_saves_again(
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..6),
    ) {
        let mut body = body_of(SAVE);
        // Most bytes are those of empty texels.
        let telling: Vec<_> = (0..body.len()).filter(|&at| body[at.saturating_sub(3)..=at].iter().any(|&byte| byte != 0)).collect();
        changes.into_iter().for_each(|(place, value)| body[*place.get(&telling)] = value);
        let mut grass = farm();
        if grass.restore(&with_body(SAVE, &body), SIZE_LIMIT).is_err() {
            prop_assert_eq!(grass.state().memory().bytes, 0);
        }
        grass.standing_height(HERE).unwrap();
        grass.harvest(&plot(1.0)).unwrap();
        let again = grass.state().to_bytes();
        grass.restore(&again, SIZE_LIMIT).unwrap();
        prop_assert!(grass.state().to_bytes() == again);
    }
}
