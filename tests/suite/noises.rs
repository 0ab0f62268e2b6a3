//! Grounds and masks from the `noise` crate, and from plain functions.

use std::sync::Arc;

use sward::World;
use sward::glam::DVec2;
use sward::noise::{Constant, NoiseFn, Perlin, ScalePoint, Worley};
use sward::source::{
    Channel, Ground, GroundSamples, HeightFn, Mask, NoiseGround, NoiseKind, NoiseLattice, NoiseMask, Points,
};

use crate::common::*;

const KINDS: [NoiseKind; 4] = [NoiseKind::Perlin, NoiseKind::Worley, NoiseKind::Billow, NoiseKind::RidgedMulti];

fn sample(ground: &dyn Ground, points: &[DVec2]) -> Vec<(f32, [f32; 2])> {
    let (x, z): (Vec<_>, Vec<_>) = points.iter().map(|point| (point.x, point.y)).unzip();
    let mut out = GroundSamples::default();
    ground.sample(&Points::new(&x, &z), &mut out).unwrap();
    (0..points.len()).map(|index| out.get(index).unwrap()).collect()
}

/// A spiral of 200 points, about so many metres apart.
fn spiral(centre: DVec2, step: f64) -> Vec<DVec2> {
    (0..200).map(f64::from).map(|turn| centre + DVec2::from_angle(turn * 2.4) * turn.sqrt() * step).collect()
}

fn hills(kind: NoiseKind) -> NoiseGround {
    NoiseGround::from_lattice(NoiseLattice::of_kind(kind, 60.0, 4, 5).unwrap(), 10.0).unwrap()
}

#[test]
fn a_lattice_follows_its_noise_and_has_the_slopes_of_its_heights() {
    let make = || ScalePoint::new(Perlin::new(3)).set_scale(1.0 / 40.0);
    let ground = NoiseGround::from_lattice(NoiseLattice::new(1.0, make).unwrap(), 10.0).unwrap();
    let points = spiral(DVec2::new(-7.0, 3.0), 3.0);
    for (&point, (height, slope)) in points.iter().zip(sample(&ground, &points)) {
        assert!((f64::from(height) - 10.0 * make().get(point.to_array())).abs() < 0.03, "{point}");
        for (axis, slope) in [DVec2::X, DVec2::Y].into_iter().zip(slope) {
            let [behind, ahead] = [-0.05, 0.05].map(|step| ground.height_at(point + axis * step).unwrap().unwrap());
            assert!(((ahead - behind) / 0.1 - slope).abs() < 0.002, "{point}");
        }
    }
}

#[test]
fn a_point_has_the_same_bits_in_a_dense_batch_a_sparse_one_and_alone() {
    for kind in KINDS {
        for centre in [DVec2::ZERO, DVec2::new(-9e6, 7e6)] {
            let ground = hills(kind);
            // The second half lies on the borders between neighbourhoods.
            let mut points = spiral(centre, 1.0);
            points.extend((0..50).map(|step| centre + f64::from(step - 25) * 60.0 / 2.1f64.powi(3) / 6.0));
            let dense = sample(&ground, &points);
            points.push(centre + 1e5);
            assert_eq!(sample(&ground, &points)[..dense.len()], dense);
            assert_eq!(sample(&hills(kind), &points[77..78]), dense[77..78]);
            assert!(dense.iter().all(|(height, _)| ground.height_range().contains(height)));
            assert!(dense.iter().any(|(height, _)| (height - dense[0].0).abs() > 1.0));
        }
    }
}

#[test]
fn the_built_in_noise_is_the_default_kind() {
    let [plain, named] = ["", "kind = 'gradient'"].map(|kind| world(&format!("[terrain.noise]\n{kind}\n[[layer]]")));
    assert_eq!(plants(&plain, square(8.0)), plants(&named, square(8.0)));
}

#[test]
fn a_mask_spans_minus_one_to_one_and_may_be_a_noise_that_threads_cannot_share() {
    let level = |lattice: sward::Result<NoiseLattice>, x: f64| {
        let mut out = [0.0];
        NoiseMask::from_lattice(lattice.unwrap()).sample(&Points::new(&[x], &[0.3]), Channel::R, &mut out).unwrap();
        out[0]
    };
    let levels = [-3.0, -1.0, 0.0, 1.0].map(|value| level(NoiseLattice::new(1.0, move || Constant::new(value)), 0.0));
    assert_eq!(levels, [0.0, 0.0, 127.5, 255.0]);
    let cells = || NoiseLattice::new(0.1, || Worley::new(1));
    assert_ne!(level(cells(), 0.0), level(cells(), 5.0));
    // The crate would panic at these.
    assert!([f64::NAN, f64::INFINITY, 1e300].into_iter().all(|x| level(cells(), x).is_nan()));
}

#[test]
fn any_allowed_scale_can_be_sampled_and_others_are_refused() {
    for kind in KINDS {
        for (wavelength, octaves) in [(0.01, 1), (0.01, 12), (1e7, 1), (1e7, 12)] {
            let lattice = NoiseLattice::of_kind(kind, wavelength, octaves, u64::MAX).unwrap();
            let ground = NoiseGround::from_lattice(lattice, 1.0).unwrap();
            let samples = sample(&ground, &spiral(DVec2::splat(sward::WORLD_EDGE - 99.0), 1.0));
            assert!(samples.iter().all(|(height, _)| height.abs() <= 1.0));
        }
    }
    let key = |result: sward::Result<NoiseLattice>| result.unwrap_err().key().unwrap().to_owned();
    assert_eq!(key(NoiseLattice::new(f64::NAN, Perlin::default)), "spacing");
    assert_eq!(key(NoiseLattice::of_kind(NoiseKind::Perlin, 9.0, 0, 0)), "octaves");
    assert_eq!(key(NoiseLattice::new(1.0, Perlin::default).unwrap().with_range(1.0..=f32::NAN)), "range");
}

#[test]
fn a_height_function_gets_its_slopes_even_beside_a_hole() {
    let ramp = HeightFn::new(|x, z| (x > 0.0).then_some(1000.0 + 0.5 * x - 0.25 * z));
    for (height, slope) in sample(&ramp, &[DVec2::new(0.01, 0.0), DVec2::new(40.0, 80.0)]) {
        assert!((height - 1000.0).abs() < 0.01 && slope == [0.5, -0.25]);
    }
    assert_eq!(ramp.height_at(DVec2::NEG_X).unwrap(), None);

    let mut world = World::default();
    world.ground = Arc::new(HeightFn::new(|x, _| x * x / 20.0));
    world.layers[0].max_slope = 45.0;
    let furthest = plants(&world, square(16.0)).iter().map(|plant| plant.position.x).fold(0.0, f64::max);
    assert_near(furthest, 10.0, 0.005);
}
