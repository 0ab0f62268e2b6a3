//! Which objects of a file make the plant, where it stands, and how large it is.

use std::f32::consts::TAU;

use sward::plants::Level;

use super::*;
use crate::common::{plants, square};

/// An OBJ's object: a cone with so many sides, two units high, whose foot is at `foot`.
fn cone(name: &str, sides: u32, foot: [f32; 3]) -> String {
    let vertex = |offset: Vec3| {
        format!("v {}\n", (Vec3::from(foot) + offset).to_array().map(|along| along.to_string()).join(" "))
    };
    let rim = |side: u32| Vec3::X.rotate_y(side as f32 * TAU / sides as f32) * 0.5;
    let faces = (0..sides).map(|side| [rim(side), rim(side + 1), Vec3::Y * 2.0].map(vertex).concat() + "f -3 -2 -1\n");
    format!("o {name}\n{}", String::from_iter(faces))
}

fn open(keys: &str, objects: &[String]) -> sward::Result<WorldFile> {
    load(&format!("mesh = 'a.obj'\n{keys}"), &[("a.obj", objects.concat().as_bytes())])
}

fn upright(sides: u32) -> WorldFile {
    open("", &[cone("a", sides, [0.0; 3])]).unwrap()
}

fn triangles_of(file: &WorldFile) -> Vec<usize> {
    mesh_of(file).levels().iter().map(Level::triangles).collect()
}

#[test]
fn a_pack_is_warned_of_and_each_of_its_plants_stands_on_its_foot() {
    let pack =
        [cone("sedge_a", 4, [-3.0, 0.0, 0.0]), cone("sedge_b", 8, [0.0; 3]), cone("sedge_c", 12, [3.0, 0.5, 1.0])];
    assert_warns(&open("", &pack).unwrap(), &["sedge_a, sedge_b, sedge_c, as with objects = [\"sedge_a\"]"]);
    for (pattern, sides) in [("sedge_a", 4), ("*_b", 8), ("sedge_c", 12)] {
        let file = open(&format!("objects = ['{pattern}']"), &pack).unwrap();
        assert_warns(&file, &[]);
        assert_same_shape(&file, &upright(sides));
    }
    assert_warns(&open("objects = '*'\npivot = 'origin'", &pack).unwrap(), &[]);
    assert_refused(open("objects = 'reed'", &pack), "it has sedge_a, sedge_b, sedge_c");

    // A crown over a trunk is no pack.
    assert_warns(&open("", &[cone("Trunk", 4, [0.0; 3]), cone("Crown", 8, [0.6, 1.5, 0.0])]).unwrap(), &[]);
}

#[test]
fn a_plant_that_is_off_its_origin_is_cured_by_the_key_that_is_named() {
    for foot in [[2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, -1.9, 0.0], [-150.0, 0.0, 40.0]] {
        let moved = [cone("a", 8, foot)];
        let said = open("", &moved).map_or_else(|error| error.to_string(), |file| format!("{:?}", file.warnings));
        assert!(said.contains("add pivot = "), "{foot:?}: {said}");
        let cured = open("pivot = 'foot'", &moved).unwrap();
        assert_warns(&cured, &[]);
        assert_same_shape(&cured, &upright(8));
    }
}

#[test]
fn numbered_objects_are_levels_even_side_by_side_or_in_a_pack() {
    for (names, step) in
        [(["Bush_LOD0", "Bush_LOD1", "Bush_LOD2"], 0.0), (["bush.lod0", "bush.lod1", "bush.lod2"], 3.0)]
    {
        let levels = [(2, 4), (0, 32), (1, 8)].map(|(at, sides)| cone(names[at], sides, [at as f32 * step, 0.0, 0.0]));
        let file = open("", &levels).unwrap();
        assert_warns(&file, &[]);
        assert_eq!(triangles_of(&file), [32, 8, 4]);
        let mut vertices =
            mesh_of(&file).levels().iter().flat_map(|level| &level.parts).flat_map(|part| &part.vertices);
        assert!(vertices.all(|vertex| vertex.position.x.abs() < 0.26));
    }
    let six: Vec<_> = (0..6).map(|level| cone(&format!("Oak_LOD{level}"), 24 - 4 * level, [0.0; 3])).collect();
    assert_eq!(triangles_of(&open("", &six).unwrap()), [24, 12, 4]);

    let pack = [("A_LOD0", 12, 0.0), ("A_LOD1", 4, 0.0), ("B_LOD0", 16, 5.0), ("B_LOD1", 8, 5.0)];
    let pack = pack.map(|(name, sides, x)| cone(name, sides, [x, 0.0, 0.0]));
    assert_eq!(triangles_of(&open("objects = 'B'", &pack).unwrap()), [16, 8]);
}

#[test]
fn a_billboard_is_a_level_and_a_pot_is_in_every_level() {
    let side_by_side = [("Oak_LOD0", 32, 0.0), ("Oak_LOD1_Bark_LOD0", 16, 2.0), ("Oak_LOD2_Billboard", 4, 4.0)];
    let potted = [("Oak_LOD1", 32, 0.0), ("Oak_LOD2", 16, 0.0), ("Pot", 4, 0.0)];
    let unnumbered = [("Oak", 32, 0.0), ("Oak_LOD1", 16, 0.0), ("Oak_LOD2", 4, 0.0)];
    for (objects, triangles) in [(side_by_side, &[32, 16, 4][..]), (potted, &[36, 20]), (unnumbered, &[32, 16, 4])] {
        let file = open("", &objects.map(|(name, sides, x)| cone(name, sides, [x, 0.0, 0.0]))).unwrap();
        assert_warns(&file, &[]);
        assert_eq!(triangles_of(&file), triangles);
    }
}

#[test]
fn a_pack_is_found_inside_its_groups_and_a_tuft_of_blades_is_none() {
    let grouped = glb(|document| {
        let plant = |name: &str, x: u32| serde_json::json!({ "name": name, "mesh": 0, "translation": [x, 0, 0] });
        let groups = [("Ferns", [2, 3]), ("Bushes", [4, 5])]
            .map(|(name, children)| serde_json::json!({ "name": name, "children": children }));
        document["nodes"] =
            groups.into_iter().chain([plant("A", 0), plant("B", 3), plant("C", 6), plant("D", 9)]).collect();
        document["scenes"][0]["nodes"] = serde_json::json!([0, 1]);
    });
    assert_warns(&load("mesh = 'a'", &[("a", &grouped)]).unwrap(), &["its plants, A, B, C, D,"]);

    let blade = |index: u32| {
        let x = index as f32 * 0.02;
        format!("o Blade.{index}\nv {x} 0 0\nv {x} 0 0.01\nv {x} 0.5 0\nf -3 -2 -1\n")
    };
    assert_warns(&open("", &Vec::from_iter((0..6).map(blade))).unwrap(), &[]);
}

#[test]
fn collision_shapes_are_not_drawn() {
    let with = |name: &str| triangles_of(&open("", &[cone("Bush", 8, [0.0; 3]), cone(name, 4, [0.0; 3])]).unwrap())[0];
    for name in [
        "UCX_Bush_00",
        "UBX_Bush",
        "USP_Bush",
        "UCP_Bush",
        "Bush-colonly",
        "Bush-convcolonly",
        "Bush-colonly_Cube.002",
        "Bush_Collider",
    ] {
        assert_eq!(with(name), 8, "{name}");
    }
    // Godot draws these, and collides with them too.
    for name in ["Bush-col", "Bush-convcol", "Broccoli"] {
        assert_eq!(with(name), 12, "{name}");
    }
}

#[test]
fn a_tree_can_keep_the_height_that_it_was_modelled_at() {
    let tree: [(&str, &[u8]); 1] = [("a.obj", b"v -2 0 0\nv 2 0 0\nv 0 12 1\nf 1 2 3")];
    let small = load("mesh = 'a.obj'", &tree).unwrap();
    assert_warns(&small, &["12 m high in its file"]);
    assert!(small.notes[0].suggestions.iter().any(|suggestion| suggestion.key == "max_height"));
    assert_warns(&load("mesh = 'a.obj'\nmax_height = 3", &tree).unwrap(), &[]);

    let own = load("mesh = 'a.obj'\nmax_height = 'file'", &tree).unwrap();
    assert_warns(&own, &[]);
    assert!(plants(&own.world, square(6.0)).iter().all(|plant| (plant.height - 12.0).abs() < 0.05));
    assert_refused(load("form = 'fern'\nmax_height = 'file'", &[]), "for a mesh from a file");
}

#[test]
fn a_low_rosette_with_z_up_is_told_of_z_up_and_then_of_nothing() {
    let leaf = |leaf: u32| {
        let corners = [Vec3::ZERO, Vec3::new(0.2, 0.03, 0.07), Vec3::new(0.22, -0.03, -0.02)];
        let turned = corners.map(|corner| corner.rotate_z(leaf as f32 * TAU / 7.0));
        turned.map(|Vec3 { x, y, z }| format!("v {x} {y} {z}\n")).concat() + "f -3 -2 -1\n"
    };
    let rosette: Vec<_> = (0..7).map(leaf).collect();
    assert_warns(&open("", &rosette).unwrap(), &["add z_up = true"]);
    assert_warns(&open("z_up = true", &rosette).unwrap(), &[]);
}

#[test]
fn equal_meshes_are_one_in_memory() {
    let text = "[[layer]]\nshape = 'mesh'\ndensity = 1\nspecies = [{ mesh = 'a.obj' }, { mesh = 'b.obj' }]\n".repeat(2);
    let obj = cone("a", 8, [0.0; 3]);
    let files = [("w.toml", text.as_bytes()), ("a.obj", obj.as_bytes()), ("b.obj", obj.as_bytes())];
    let world = crate::world_files::open(&files).0.unwrap().world;
    let meshes: Vec<_> =
        world.layers.iter().flat_map(|layer| &layer.species).flat_map(|species| &species.mesh).collect();
    meshes[0].impostor();
    assert!(meshes.len() == 4 && meshes.iter().all(|mesh| mesh.has_impostor()));
}
