//! The season, and what the presets make of it.

use sward::files::Preset;
use sward::{Frame, Layer};

use super::*;

fn over_the_year<T>(layer: &Layer, species: usize, read: impl Fn(sward::Appearance) -> T) -> [T; 4] {
    let cycle = layer.life_cycle(&layer.species[species]);
    [0.1, 0.3, 0.62, 0.87].map(|season| read(cycle.appearance(Maturity::Untouched, Some(season))))
}

#[test]
fn a_season_changes_in_every_frame_with_no_new_chunk_and_no_new_survey() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static READINGS: AtomicUsize = AtomicUsize::new(0);
    let mut grass = grass(on_host_ground(|_| Ok(READINGS.fetch_add(1, Relaxed) as f32 * 0.0)), 0);
    let views = [standing(0.0, 0.0)];
    load(&mut grass, views[0]);
    let summer = grass.standing_height(HERE).unwrap();
    let readings = READINGS.load(Relaxed);
    for step in 0..=20 {
        grass.set_season(3.0 + step as f32 * 0.045).unwrap();
        assert_eq!(grass.update(&Frame::new(DT, &views)).pending, 0);
    }
    assert!(grass.standing_height(HERE).unwrap() < 0.9 * summer && READINGS.load(Relaxed) == readings);
    assert!((grass.world().look.season.unwrap() - 0.9).abs() < 1e-4 && grass.set_season(f32::NAN).is_err());
}

#[test]
fn every_preset_has_a_year_and_with_no_season_looks_as_its_species_say() {
    for preset in Preset::ALL {
        let layer = preset.layer();
        let changes = (0..layer.species.len()).any(|species| {
            let looks = over_the_year(&layer, species, |look| look);
            looks.iter().any(|look| *look != looks[0])
        });
        assert!(changes && layer.growth.is_none(), "{preset:?}");
        for species in &layer.species {
            let plain = layer.life_cycle(species).appearance(Maturity::Untouched, None);
            assert_eq!([plain.height, plain.leaves, plain.heads], [1.0; 3], "{preset:?}");
        }
    }
}

#[test]
fn flowers_come_and_go_broad_leaves_fall_and_evergreens_stay() {
    let layers = world(
        "[[layer]]\nshape = 'mesh'\nspecies = [{ form = 'tree' }, { form = 'conifer' }]\n\
         [[layer]]\nspecies = [{ head = { shape = 'cup' }, bloom = [0.2, 0.4] },\
         { season = [{ at = 0.1, height = 0.25 }, { at = 0.62, height = 0.75 }] }]",
    )
    .layers;
    let [broad, needles] = [0, 1].map(|species| over_the_year(&layers[0], species, |look| look.leaves));
    assert!(broad[1] == 1.0 && broad[3] == 0.0 && needles == [1.0; 4], "{broad:?}, {needles:?}");
    assert_eq!(over_the_year(&layers[1], 0, |look| look.heads > 0.5), [false, true, false, false]);
    let own = over_the_year(&layers[1], 1, |look| look.height);
    assert!((own[0] - 0.25).abs() < 0.01 && (own[2] - 0.75).abs() < 0.01, "{own:?}");
}

#[test]
fn a_save_knows_that_a_game_has_ended_its_seasons() {
    let mut grass = farm();
    let before_seasons = grass.state().to_bytes();
    grass.set_season(0.2).unwrap();
    grass.set_season(None).unwrap();
    for (save, expected) in [(grass.state().to_bytes(), None), (before_seasons, Some(0.8))] {
        grass.set_season(0.8).unwrap();
        grass.restore(&save, sward::state::SIZE_LIMIT).unwrap();
        assert_eq!(grass.state().season(), expected);
    }
}
