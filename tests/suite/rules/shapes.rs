//! Paths, feathers and clearances.

use proptest::prelude::*;
use sward::PathMask;
use sward::glam::{DVec2, DVec3, Vec3Swizzles};

use super::*;

#[test]
fn a_path_has_its_width_and_its_feather_on_either_side_of_its_edge() {
    let path =
        |keys: &str| layer(&format!("[[layer.path]]\npoints = [[0, -50], [0, 20], [0, 300]]\nwidth = 6\n{keys}"));
    assert_fills(&path(""), &[(-4.0, -3.0, 1.0), (-3.0, 3.0, 0.0), (3.0, 4.0, 1.0)]);
    assert_fills(&path("feather = 4"), &[(-3.0, 3.0, 0.0), (3.0, 5.0, 0.25), (-7.0, -5.0, 0.75), (7.0, 8.0, 1.0)]);
    assert_fills(&path("feather = 2\nmode = 'include'"), &[(-1.0, 1.0, 1.0), (1.0, 3.0, 0.5), (3.0, 9.0, 0.0)]);
}

#[test]
fn a_path_is_a_smooth_curve_through_its_points() {
    // Through twelve points of a circle, a chord would be 0.68 m inside it.
    let points = (0..=12).map(|step| DVec2::from_angle(f64::from(step % 12 * 30).to_radians()) * 20.0);
    let mut ring = PathMask::new(points, 1.0).unwrap();
    ring.mode = MeshMaskMode::Include;
    let mut world = layer("");
    world.layers[0].paths.push(ring);
    let found = plants(&world, Area::around([0.0, 0.0], 30.0));
    assert_near(found.len() as f64, std::f64::consts::TAU * 20.0 * 200.0, 0.01);
    assert!(found.iter().all(|plant| (plant.position.xz().length() - 20.0).abs() < 0.56));
}

#[test]
fn a_mesh_is_feathered_at_its_outline_and_not_where_its_pieces_overlap() {
    use MeshMaskMode::{Exclude, Include};
    let mesh = joined(&[long_slab(0.0, 7.0, 0.0), long_slab(5.0, 12.0, 0.0)]);
    let road = mesh_mask(&mesh, Exclude, 4.0, f32::INFINITY);
    assert_fills(
        &with_mesh_masks([road.clone()]),
        &[(-2.0, 0.0, 0.25), (0.0, 12.0, 0.0), (14.0, 16.0, 0.75), (16.0, 17.0, 1.0)],
    );
    let bed = mesh_mask(&mesh, Include, 4.0, f32::INFINITY);
    assert_fills(&with_mesh_masks([bed]), &[(-1.0, 0.0, 0.0), (0.0, 2.0, 0.25), (4.0, 8.0, 1.0), (8.0, 10.0, 0.75)]);

    // Two roads have the verge of one, and excludes win over includes.
    let field = MeshMask::new(&long_slab(10.0, 20.0, 0.0), Include);
    assert_fills(
        &with_mesh_masks([road.clone(), field, road]),
        &[(10.0, 12.0, 0.0), (12.0, 16.0, 0.5), (20.0, 21.0, 0.0)],
    );
}

#[test]
fn grass_grows_under_a_bridge_and_over_a_tunnel_but_not_on_a_ramp() {
    use MeshMaskMode::{Exclude, Include};
    // It climbs a metre in two, from 5 m under the ground at 0 to 5 m over it at 20.
    let level = long_slab(0.0, 20.0, 0.0);
    let tilted = level.positions().iter().map(|at| DVec3::new(at.x, at.x / 2.0 - 5.0, at.z)).collect();
    let ramp = Mesh::new(tilted, level.triangles().into()).unwrap();
    let masked = |mode, feather| with_mesh_masks([mesh_mask(&ramp, mode, feather, 2.0)]);
    assert_fills(&masked(Exclude, 0.0), &[(4.0, 6.0, 1.0), (6.0, 14.0, 0.0), (14.0, 16.0, 1.0)]);
    assert_fills(&masked(Exclude, 2.0), &[(2.0, 4.0, 1.0), (4.0, 6.0, 0.5), (6.0, 14.0, 0.0), (14.0, 16.0, 0.5)]);
    assert_fills(&masked(Include, 0.0), &[(4.0, 6.0, 0.0), (6.0, 14.0, 1.0), (14.0, 16.0, 0.0)]);

    // On a hillside that it follows, all of it is near the ground, and so is its verge.
    let mut hillside = on_profile("", |x| [x / 2.0 - 5.0, 0.5]);
    hillside.layers[0].mesh_masks = vec![mesh_mask(&ramp, Exclude, 6.0, 0.5)];
    assert_fills(&hillside, &[(0.0, 20.0, 0.0), (20.0, 26.0, 0.5)]);
}

proptest! {
    #![proptest_config(seeded(24))]

    /// With many pieces near a batch, each point has a search of its own.
    #[test]
    fn any_path_clears_all_within_its_width_of_its_points(
        points in prop::collection::vec([-30.0..30.0f64, -30.0..30.0f64], 2..40),
        repeats in 0..3usize,
    ) {
        let mut world = world("[[layer]]\ndensity = 2");
        let repeated = points.iter().flat_map(|&point| std::iter::repeat_n(point, 1 + repeats));
        world.layers[0].paths.push(PathMask::new(repeated, 3.0).unwrap());
        let found = plants(&world, Area::around([0.0, 0.0], 60.0));
        let is_clear = |&point: &[f64; 2]| found.iter().all(|plant| plant.position.xz().distance(point.into()) >= 1.499);
        prop_assert!(found.len() > 15_000 && points.iter().all(is_clear));
    }
}
