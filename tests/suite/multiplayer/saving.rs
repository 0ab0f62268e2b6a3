//! Saves that are taken now and written later, and what version 2 holds.

use sward::ErrorKind;
use sward::files::{Saver, load_state, load_state_within, write_save};
use sward::state::State;

use super::*;

#[test]
fn a_save_is_of_the_moment_it_was_taken_and_copies_no_tiles() {
    let mut grass = grass(reference(), 0);
    grass.apply(&Brush::circle([0.0, 0.0], 200.0), Effect::Snow, 0.1).unwrap();
    grass.ignite([0.0, 0.0], 9.0, 1.0).and_then(|()| grass.advance(1.0)).unwrap();
    let expected = grass.state().to_bytes();
    let mut save = None;
    let used = allocation_counter::measure(|| {
        save = Some(grass.save());
        dab(&mut grass, [50.0, 50.0], Effect::Snow);
    });
    assert!(used.bytes_total < 40 * grass.state().tile_count() as u64, "{used:?}");
    grass.advance(5.0).unwrap();
    assert!(std::thread::spawn(|| save.unwrap().into_bytes(SIZE_LIMIT)).join().unwrap().unwrap() == expected);
}

#[test]
fn a_save_of_a_fire_that_is_behind_is_that_of_one_that_kept_up() {
    let play = |is_stalled: bool| {
        let gate = Gate::default();
        let mut grass = grass(gate.world(Area::EVERYWHERE), 1);
        gate.set_closed(is_stalled);
        grass.ignite([0.0, 0.0], 9.0, 3.0).unwrap();
        frame(&mut grass, 1.0);
        pave(&mut grass, Area::new([1.0, -9.0], [4.0, 18.0]));
        dab(&mut grass, [-4.0, 0.0], Effect::Wet);
        grass.ignite([30.0, 0.0], 2.0, 3.0).unwrap();
        frame(&mut grass, 1.0);
        if !is_stalled {
            grass.advance(0.0).unwrap();
        }
        let saves = [saved(&grass), grass.state().to_bytes()];
        gate.set_closed(false);
        saves
    };
    let ([exact, brought_forward], [expected, _]) = (play(true), play(false));
    assert!(exact == expected);

    let mut resumed = grass(reference(), 0);
    resumed.restore(&brought_forward, SIZE_LIMIT).and_then(|()| resumed.advance(3.0)).unwrap();
    let state = resumed.state();
    assert!(state.at([-4.0, 0.0]).wet > 0.9 && state.at([0.0, 3.0]).burn > 0.9 && state.at([30.0, 0.0]).burn > 0.9);
}

#[test]
fn a_saver_writes_in_order_and_reports_each_failure() {
    let (folder, mut grass, mut saver) = (tempfile::tempdir().unwrap(), grass(reference(), 0), Saver::new().unwrap());
    let path = folder.path().join("grass.save");
    grass.apply(&Brush::circle([0.0, 0.0], 60.0), Effect::Snow, 1.0).unwrap();
    saver.write(grass.save(), &path);
    saver.write(grass.save(), folder.path().join("missing/grass.save"));
    grass.restore(&State::default().to_bytes(), SIZE_LIMIT).unwrap();
    saver.write(grass.save(), &path);
    assert_eq!(saver.wait().unwrap().unwrap(), path);
    assert_eq!(saver.wait().unwrap().unwrap_err().kind(), ErrorKind::Io);
    drop(saver);
    assert!(std::fs::read(&path).unwrap() == grass.state().to_bytes());

    let mut idle = Saver::new().unwrap();
    assert!(idle.poll().is_none() && idle.wait().is_none() && !idle.is_busy());
}

#[test]
fn what_is_written_under_a_limit_loads_under_it_and_nothing_else_is_written() {
    let (folder, mut grass) = (tempfile::tempdir().unwrap(), grass(reference(), 0));
    let path = folder.path().join("grass.save");
    dab(&mut grass, [4.0, 4.0], Effect::Snow);
    for is_burning in [false, true] {
        if is_burning {
            grass.ignite([30.0, 30.0], 3.0, 1.0).unwrap();
        }
        let least = (0..).find(|limit| grass.state().to_bytes_within(limit * 16).is_ok()).unwrap() * 16;
        write_save(grass.save(), &path, least).and_then(|()| load_state_within(&mut grass, &path, least)).unwrap();
        assert!(load_state_within(&mut grass, &path, least - 16).is_err());
        assert_eq!(write_save(grass.save(), &path, least - 16).unwrap_err().kind(), ErrorKind::Unsupported);
        load_state(&mut grass, &path).unwrap();
    }
}

#[test]
fn the_wind_that_steers_a_fire_is_saved() {
    let (mut unbroken, mut resumed) = (grass(reference(), 0), grass(reference(), 0));
    let mut wind = unbroken.world().wind;
    (wind.direction, wind.strength) = ([0.0, -3.0].into(), 1.0);
    unbroken.set_wind(wind).and_then(|()| unbroken.ignite([0.0, 0.0], 20.0, 1.0)).unwrap();
    resumed.restore(&unbroken.state().to_bytes(), SIZE_LIMIT).unwrap();
    [&mut unbroken, &mut resumed].into_iter().for_each(|grass| grass.advance(3.0).unwrap());
    assert!(resumed.world().wind == wind && resumed.state().to_bytes() == unbroken.state().to_bytes());
}

#[test]
fn a_save_of_another_world_loads_with_a_word() {
    let mut home = grass(world("[[layer]]"), 0);
    dab(&mut home, [0.0, 0.0], Effect::Snow);
    pave(&mut home, square(3.0));
    let cases = [
        ("[wind]\nstrength = 1\n[[layer]]\nmax_distance = 30", None),
        ("seed = 5\n[[layer]]", Some("its seed;")),
        ("[terrain]\nheight = 7\n[[layer]]", Some("its terrain;")),
        ("[[layer]]\n[[layer]]\nname = 'more'", Some("its layers;")),
        ("[state]\nfire_roughness = 1\n[[layer]]", Some("its rules")),
    ];
    for (text, expected) in cases {
        let mut other = grass(world(text), 0);
        other.restore(&home.state().to_bytes(), SIZE_LIMIT).unwrap();
        let mismatch = other.state().mismatch();
        assert_eq!(
            mismatch.is_some_and(|mismatch| mismatch.to_string().contains(expected.unwrap())),
            expected.is_some()
        );
        assert_eq!(
            mismatch.is_some_and(|mismatch| mismatch.grows_differently()),
            expected.is_some_and(|part| part.ends_with(';'))
        );
        assert_eq!(other.state().at([0.0, 0.0]).snow, 1.0);
    }
}
