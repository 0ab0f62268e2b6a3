//! How fire spreads and what stops it.

use sward::glam::DVec2;
use sward::state::{Brush, Effect, Event, Weather};
use sward::{Area, Frame, MeshMask};

use crate::common::*;
use crate::pinned::{burn, reach};

#[test]
fn in_still_air_it_is_a_circle_that_grows_at_its_rate() {
    for (rate, seconds) in [(1.0, 12.0), (0.1, 100.0), (20.0, 1.0)] {
        let grass = burn(still(reference()), 100.0, rate, seconds, |_| {});
        let radii: Vec<_> = (0..360).step_by(15).map(|degrees| reach(&grass, degrees)).collect();
        radii.iter().for_each(|&radius| assert_near(radius, f64::from(rate) * seconds, 0.06));
        assert!(radii.iter().copied().fold(0.0, f64::max) < radii.iter().copied().fold(f64::MAX, f64::min) * 1.08);
    }
}

#[test]
fn wind_drives_it_and_its_radius_ends_it() {
    let mut grass = burn(reference(), 20.0, 1.0, 8.0, |_| {});
    assert!(reach(&grass, 0) > 12.0 && reach(&grass, 180) < 6.0);
    assert_near(reach(&grass, 90), 8.0, 0.08);
    grass.advance(60.0).unwrap();
    assert!(!grass.state().is_burning());
    (0..360).step_by(30).for_each(|degrees| assert_near(reach(&grass, degrees), 20.0, 0.02));
}

#[test]
fn roads_soaked_strips_and_stubble_stop_it_at_any_angle() {
    for degrees in [0, 27, 45] {
        let way = DVec2::from_angle(f64::from(degrees).to_radians());
        let strip = |width: f64| {
            slab(Area::new([6.0, -40.0], [width, 80.0]), 0.0)
                .placed(Default::default(), -f64::from(degrees), [1.0; 3].into())
                .unwrap()
        };
        let mut paved = reference();
        paved.layers[0].mesh_masks.push(MeshMask::new(&strip(2.0), Default::default()));
        let brushed = |effect, width| {
            burn(reference(), 15.0, 1.0, 40.0, |grass| {
                _ = grass.apply(&Brush::outline(sward::source::Outline::new(&strip(width))), effect, 1.0)
            })
        };
        for grass in [
            burn(paved, 15.0, 1.0, 40.0, |_| {}),
            brushed(Effect::Wet, 2.0),
            brushed(Effect::Wet, 1.0),
            brushed(Effect::Cut, 1.0),
        ] {
            assert!(grass.state().at(way * 5.5).burn > 0.5 && !grass.state().is_burning());
            assert!(
                (-12..=12).all(|along| grass.state().at(way * 8.3 + way.perp() * f64::from(along)).burn == 0.0),
                "{degrees}°"
            );
        }
    }
}

#[test]
fn damp_grass_only_slows_it_and_rain_puts_it_out() {
    let under = |rain| {
        reach(
            &burn(still(reference()), 50.0, 1.0, 10.0, |grass| grass.set_weather(Weather::new(rain, 0.0)).unwrap()),
            0,
        )
    };
    assert!((5.0..9.0).contains(&under(0.2)) && under(1.0) < 0.5);
}

#[test]
fn fires_merge_and_burnt_ground_does_not_burn_again() {
    let mut grass = burn(still(reference()), 8.0, 2.0, 0.0, |grass| grass.ignite([10.0, 0.0], 8.0, 2.0).unwrap());
    let mut ignitions = Vec::new();
    while grass.state().is_burning() {
        grass.update(&Frame::new(DT, &[]));
        ignitions.extend(grass.events().iter().map(|event| {
            if let Event::Burn { position: at, .. } = event { at.to_array().map(f64::to_bits) } else { [0; 3] }
        }));
    }
    assert!((-7..17).all(|x| grass.state().at([x.into(), 0.0]).burn > 0.9));
    // One event for each square metre of two overlapping discs.
    assert_near(ignitions.len() as f64, 350.0, 0.04);
    assert_eq!(ignitions.iter().collect::<std::collections::BTreeSet<_>>().len(), ignitions.len());
    grass.ignite([5.0, 0.0], 50.0, 2.0).unwrap();
    grass.advance(10.0).unwrap();
    assert!(reach(&grass, 180) < 8.2);
}

#[test]
fn it_ends_even_where_grass_regrows_at_once() {
    let grass = burn(world("[state]\nregrow = 0.1\n[[layer]]"), 1.0, 0.05, 20_000.0, |_| {});
    assert!(!grass.state().is_burning() && grass.state().tile_count() == 0);
}

#[test]
fn only_a_rough_fire_runs_ahead_in_thick_grass() {
    let mean_reach = |density: f64, roughness: f32| {
        let mut world = still(reference());
        (world.layers[0].density, world.fire_roughness) = (density, roughness);
        let grass = burn(world, 50.0, 1.0, 8.0, |_| {});
        (0..360).step_by(15).map(|degrees| reach(&grass, degrees)).sum::<f64>() / 24.0
    };
    assert_eq!(mean_reach(300.0, 0.0), mean_reach(5.0, 0.0));
    assert!(mean_reach(300.0, 1.0) > mean_reach(5.0, 1.0) * 2.5);
}
