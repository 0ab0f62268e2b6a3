//! Lines of sight, against what is drawn along them.

use std::f64::consts::PI;

use sward::glam::{DVec3, Mat4, Vec3};
use sward::state::{Brush, Effect};
use sward::{Grass, View};

use super::render::Diagnostic;
use super::rig::*;
use crate::common::*;
use crate::living::when_known;

const MOST_GAP: f32 = 0.1;
/// Bounds the range of a dense layer.
const MOST_PLANTS: f64 = 1.5e6;
const LINES: u32 = 256;

/// Lines that fill a window, and end in it.
#[derive(Debug)]
struct Bundle {
    /// Of the window's middle, and of the window.
    height: f64,
    size: [f64; 2],
    length: f64,
    /// The angle at which they come down.
    degrees: f64,
}

/// The share that is hidden, by the picture and by the query.
fn covers(rig: &mut Rig, grass: &mut Grass, bundle: &Bundle) -> [f32; 2] {
    let &Bundle { height, size, length, degrees } = bundle;
    let (fall, run) = degrees.to_radians().sin_cos();
    let (way, end) = (DVec3::new(run * 0.8, -fall, run * 0.6), DVec3::Y * height);
    let [half_width, half_height] = size.map(|side| side as f32 / 2.0);
    let projection = Mat4::orthographic_rh(-half_width, half_width, -half_height, half_height, length as f32, 0.0);
    let view = View::new(end - way * length, projection * Mat4::look_to_rh(Vec3::ZERO, way.as_vec3(), Vec3::Y));
    // What hides most is near the end, so that is drawn in detail.
    let drawn = rig.shot(grass, view.with_focus(end)).mean()[0];
    assert_eq!(grass.stats().density_scale, 1.0);

    let across = way.cross(DVec3::Y).normalize();
    let lines = (0..LINES).map(|line| {
        let [x, y] = [f64::from(line) / f64::from(LINES), (f64::from(line) * 0.618).fract()].map(|share| share - 0.5);
        let end = end + across * size[0] * x + across.cross(way) * size[1] * y;
        [end - way * length, end]
    });
    let mut shares = Vec::new();
    let sum = when_known(grass, |grass| {
        grass.sight(lines.clone(), &mut shares).unwrap();
        shares.iter().copied().sum::<Option<f32>>()
    });
    [drawn, sum / shares.len() as f32]
}

#[test]
fn they_agree_within_ten_points_for_blades_cards_meshes_and_what_has_happened_to_them() {
    let mut rig = Rig::showing(Diagnostic::Coverage);
    rig.size = [4096, 16].map(|side: u32| side.min(rig.device.limits().max_texture_dimension_2d));
    let mut misses = Vec::new();
    for (keys, mark) in [
        ("", None),
        ("preset = 'meadow'", None),
        ("preset = 'wheat'", None),
        ("preset = 'lawn'", None),
        ("preset = 'reeds'", None),
        ("preset = 'lavender'", None),
        ("preset = 'heath'", None),
        ("tufts.spacing = 0.8", None),
        ("shape = 'cross'\ndensity = 3\nspecies.aspect = 1", None),
        ("", Some((Effect::Cut, 0.5))),
        ("", Some((Effect::Lay, 0.5))),
        ("preset = 'wheat'\ngrowth.seconds = 0", Some((Effect::Age, 0.3))),
    ] {
        let mut world =
            still(world(&format!("stream.memory_mb = 1024\n[[layer]]\nfade = 0\nthinning = false\n{keys}")));
        world.layers[0].max_distance = (MOST_PLANTS / (PI * world.layers[0].density)).sqrt().min(70.0) as f32;
        let mut grass = grass(world, 0);
        if let Some((effect, amount)) = mark {
            grass.apply(&Brush::circle([0.0, 0.0], 60.0), effect, amount).unwrap();
            grass.advance(3.0).unwrap();
        }
        let standing =
            (0..16).map(|step| grass.standing_height([0.0, f64::from(step) / 4.0]).unwrap()).fold(0.0, f32::max);
        // The window is in proportion to the plants, and so are all but the longest lines.
        let standing = f64::from(standing);
        let size = [standing * 32.0, standing / 8.0];
        for (share, length, degrees) in [
            (0.4, standing, 0.0),
            (0.4, standing * 4.0, 0.0),
            (0.8, standing * 4.0, 0.0),
            (1.3, standing * 8.0, 0.0),
            (0.3, standing * 8.0, 20.0),
            (0.3, standing * 4.0, 60.0),
            (0.5, 50.0, 2.0),
            (1.0, 50.0, 1.0),
        ] {
            let bundle = Bundle { height: standing * share, size, length, degrees };
            let [drawn, said] = covers(&mut rig, &mut grass, &bundle);
            println!(
                "{keys:?} {mark:?} at {share}, {length:.1} m, {degrees}°: {drawn:.2} is drawn, and {said:.2} said"
            );
            if (drawn - said).abs() > MOST_GAP {
                misses.push((keys, mark, bundle));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:?}");
}
