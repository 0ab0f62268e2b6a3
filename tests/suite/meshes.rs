//! Mesh masks, mesh ground, and the files that they come from.

use std::sync::Arc;

use proptest::prelude::*;
use sward::files::load_mesh;
use sward::glam::{DVec2, DVec3, Vec3Swizzles};
use sward::source::{Mesh, MeshGround, Outline};
use sward::{Area, MeshMask, MeshMaskMode, World};

use crate::common::*;

fn covers(mesh: &Mesh, point: DVec2) -> bool {
    mesh.triangles().iter().any(|triangle| {
        let [a, b, c] = triangle.map(|index| mesh.positions()[index as usize].xz() - point);
        let sides = [a.perp_dot(b), b.perp_dot(c), c.perp_dot(a)];
        sides.iter().all(|&side| side > 0.0) || sides.iter().all(|&side| side < 0.0)
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn mesh_masks_are_exact_for_any_triangles(
        corners in prop::collection::vec((-12.0..12.0, -12.0..12.0), 12),
        triangles in prop::collection::vec([0..12u32, 0..12u32, 0..12u32], 1..14),
        centre in prop::sample::select(vec![0.0, 1e7]),
        include: bool,
    ) {
        let mesh = Mesh::new(corners.iter().map(|&(x, z)| DVec3::new(centre + x, x, z)).collect(), triangles).unwrap();
        let (mut world, area) = (World::default(), Area::around([centre, 0.0], 13.0));
        let mut expected = plants(&world, area);
        expected.retain(|plant| covers(&mesh, plant.position.xz()) == include);
        world.layers[0].mesh_masks.push(MeshMask::new(&mesh, if include { MeshMaskMode::Include } else { MeshMaskMode::Exclude }));
        prop_assert!(plants(&world, area) == expected);
    }
}

#[test]
fn includes_unite_and_excludes_win() {
    let mut world = World::default();
    let masks =
        [([0.0, 0.0], MeshMaskMode::Include), ([4.0, 0.0], MeshMaskMode::Include), ([2.0, 4.0], MeshMaskMode::Exclude)];
    world.layers[0].mesh_masks =
        masks.map(|(corner, mode)| MeshMask::new(&slab(Area::new(corner, [8.0, 8.0]), 0.0), mode)).into();
    assert_eq!(plants(&world, Area::around([0.0, 0.0], 30.0)).len(), (12 * 8 - 8 * 4) * 64);
}

#[test]
fn a_huge_mesh_is_exact_to_a_millimetre() {
    let outline = Outline::new(&slab(Area::new([-40_000.0, 0.123], [80_000.0, 50_000.0]), 0.0));
    assert_eq!([0.1225, 0.1235, 49_000.0].map(|z| outline.contains(DVec2::new(777.0, z))), [false, true, true]);
}

#[test]
fn mesh_ground_is_its_topmost_surface() {
    let (floor, bridge) = (slab(square(16.0), 1.0), slab(Area::new([12.0, 0.0], [8.0, 4.0]), 6.0));
    let positions = [floor.positions(), bridge.positions()].concat();
    let mut world = World::default();
    world.ground = Arc::new(
        MeshGround::new(&Mesh::new(positions, vec![[0, 1, 2], [0, 2, 3], [4, 6, 5], [4, 7, 6]]).unwrap()).unwrap(),
    );
    let found = plants(&world, square(32.0));
    assert_eq!(found.len(), (16 * 16 + 4 * 4) * 64);
    assert!(
        found
            .iter()
            .all(|plant| plant.position.y == if plant.position.x > 12.0 && plant.position.z < 4.0 { 6.0 } else { 1.0 })
    );
}

fn mesh_from(name: &str, bytes: &[u8], beside: &[(&str, &[u8])]) -> sward::Result<Mesh> {
    let folder = tempfile::tempdir().unwrap();
    [(name, bytes)]
        .iter()
        .chain(beside)
        .for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    load_mesh(folder.path().join(name))
}

#[test]
fn an_obj_keeps_the_notch_of_a_concave_face_and_needs_no_materials() {
    let obj = "\u{feff}mtllib gone.mtl\r\nv 4 0 2\r\nv 2 0 2\r\nv 2 0 4\r\nv 0 0 4\r\nv 0 0 0\r\nv 4 0 0\r\nusemtl gone\r\nf 1 2 3 4 5 -1\r\n";
    let outline = Outline::new(&mesh_from("ROAD.OBJ", obj.as_bytes(), &[]).unwrap());
    assert_eq!([[1.0, 3.5], [3.5, 1.0], [2.3, 2.3]].map(|point| outline.contains(point.into())), [true, true, false]);
}

const GLTF: &str = r#"{"asset":{"version":"2.0"},"scene":0,"scenes":[{"nodes":[0]}],"extensionsRequired":["KHR_texture_transform"],
"nodes":[{"translation":[10,0,0],"children":[1]},{"mesh":0,"scale":[2,2,2],"rotation":[0,0.70710678,0,0.70710678]}],
"meshes":[{"primitives":[{"attributes":{"POSITION":0},"mode":5,"material":0}]}],
"materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":0}}}],"textures":[{"source":0}],"images":[{"uri":"gone.png"}],
"accessors":[{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3","min":[0,0,0],"max":[3,0,1]}],
"bufferViews":[{"buffer":0,"byteLength":48}],"buffers":[{"uri":"the%20data.bin","byteLength":48}]}"#;

fn strip() -> Vec<u8> {
    [0f32, 0.0, 0.0, 0.0, 0.0, 1.0, 3.0, 0.0, 0.0, 3.0, 0.0, 1.0].into_iter().flat_map(f32::to_le_bytes).collect()
}

#[test]
fn gltf_and_glb_apply_nested_transforms_without_their_textures() {
    let mut json = GLTF.replace(r#""uri":"the%20data.bin","#, "").into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |value: usize| (value as u32).to_le_bytes();
    let glb = [
        &b"glTF"[..],
        &word(2),
        &word(28 + json.len() + 48),
        &word(json.len()),
        b"JSON",
        &json,
        &word(48),
        b"BIN\0",
        &strip(),
    ]
    .concat();
    for mesh in
        [mesh_from("a.gltf", GLTF.as_bytes(), &[("the data.bin", &strip())]), mesh_from("misnamed.obj", &glb, &[])]
    {
        let mesh = mesh.unwrap();
        assert_eq!(mesh.triangles().len(), 2);
        assert!(
            mesh.bounds().min.distance([10.0, -6.0].into()) < 1e-5
                && mesh.bounds().max.distance([12.0, 0.0].into()) < 1e-5
        );
    }
    assert!((0..glb.len()).all(|length| mesh_from("cut.glb", &glb[..length], &[]).is_err()));
}

#[test]
fn broken_meshes_are_refused_by_name() {
    let faults = [
        (r#""count":4"#, r#""count":400"#),
        (r#""count":4"#, r#""count":0"#),
        ("5126", "5123"),
        (r#""POSITION":0"#, r#""POSITION":9"#),
        (r#"{"mesh":0"#, r#"{"children":[0],"mesh":0"#),
        ("KHR_texture_transform", "KHR_draco_mesh_compression"),
    ];
    for (sound, broken) in faults {
        let error =
            mesh_from("bad.gltf", GLTF.replace(sound, broken).as_bytes(), &[("the data.bin", &strip())]).unwrap_err();
        assert!(error.to_string().contains("bad.gltf"), "{error}");
    }
    for obj in ["v 0 0 0\nf 1 2 3", "v 0 0 0", "v nan 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3", ""] {
        assert!(mesh_from("bad.obj", obj.as_bytes(), &[]).unwrap_err().to_string().contains("bad.obj"));
    }
}

#[test]
fn an_obj_is_only_its_faces_however_the_rest_is_written() {
    let obj = "mtllib maps\\\nv 0 0 0 1 0 0\nv 2 0 0 1 0 0 1\nv 0 \\\n 0 2\nv 9 0 9\nvt 0.5\nvn -nan(ind) 0 0\nusemtl\n\
               l 1 2 4 3\np 4\nf 1/1/1 2//1 3 # the road\n";
    let mesh = mesh_from("a.obj", obj.as_bytes(), &[]).unwrap();
    assert_eq!((mesh.triangles().len(), mesh.bounds()), (1, square(2.0)));
    let failures = [
        ("v 0 0 0\n\nf 1 1 2", "line 3"),
        ("v 0,5 0 0", "a point in decimals"),
        ("Kaydara FBX Binary  \0", "FBX"),
        ("version https://git-lfs.github.com/spec/v1", "git lfs pull"),
    ];
    for (obj, cause) in failures {
        assert!(mesh_from("a.obj", obj.as_bytes(), &[]).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn gltf_takes_custom_attributes_empty_parts_instances_and_far_places() {
    let with = |sound: &str, other: &str| {
        assert!(GLTF.contains(sound));
        mesh_from("a.gltf", GLTF.replace(sound, other).as_bytes(), &[("the data.bin", &strip())]).unwrap()
    };
    let plain = with("", "");
    assert_eq!(with(r#""POSITION":0"#, r#""POSITION":0,"_BATCHID":0"#), plain);
    assert_eq!(with(r#"{"nodes":[0]}"#, r#"{"nodes":[0]},{}"#), plain);
    assert_eq!(with(r#""primitives":["#, r#""primitives":[{"attributes":{}},"#), plain);
    assert!((with("[10,0,0]", "[4500000.24,0,0]").bounds().min.x - 4_500_000.24).abs() < 1e-4);
    let instanced =
        with(r#""mesh":0"#, r#""mesh":0,"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":0}}}"#);
    assert!(instanced.triangles().len() == 8 && instanced.bounds().size().distance(plain.bounds().size() * 2.0) < 1e-4);
}

#[test]
fn a_malformed_gltf_transform_is_an_error() {
    let faults = [("[10,0,0]", "[10,0]"), ("[2,2,2]", r#""big""#), ("[0,0.70710678,", "["), ("translation", "matrix")];
    for file in faults.map(|(sound, other)| GLTF.replace(sound, other)) {
        assert!(mesh_from("a.gltf", file.as_bytes(), &[("the data.bin", &strip())]).is_err(), "{file}");
    }
}

#[test]
fn mesh_ground_is_exact_where_small_triangles_crowd_over_huge_ones() {
    let height = |x: f64, z: f64| 5.0 + x * 0.1 - z * 0.05;
    let mut positions = slab(Area::around([0.0, 0.0], 1e4), -1.0).positions().to_vec();
    positions.extend(
        (0..41 * 41)
            .map(|index| (f64::from(index % 41), f64::from(index / 41)))
            .map(|(x, z)| DVec3::new(x, height(x, z), z)),
    );
    let quads = (0..40 * 41).filter(|index| index % 41 < 40).map(|index| index + 4);
    let triangles =
        quads.flat_map(|at| [[at, at + 1, at + 41], [at + 1, at + 42, at + 41]]).chain([[0, 1, 2], [0, 2, 3]]);
    let mut world = World::default();
    world.ground = Arc::new(MeshGround::new(&Mesh::new(positions, triangles.collect()).unwrap()).unwrap());
    let found = plants(&world, Area::new([-8.0, -8.0], [56.0, 16.0]));
    assert_eq!(found.len(), 56 * 16 * 64);
    for DVec3 { x, y, z } in found.iter().map(|plant| plant.position) {
        assert!((y - if square(40.0).contains([x, z].into()) { height(x, z) } else { -1.0 }).abs() < 0.002, "{x}, {z}");
    }
}
