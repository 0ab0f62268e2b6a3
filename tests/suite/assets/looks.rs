//! Cut-outs, the textures of parts, vertex colours, and the options of an MTL's maps.

use image::{ImageFormat, RgbImage};
use serde_json::{Value, json};
use sward::glam::Vec2;
use sward::plants::{Material, Wrap};

use super::*;
use crate::generated::{encoded, png};

fn open(keys: &str, name: &str, mesh: &[u8], library: &str) -> WorldFile {
    let files: [(&str, &[u8]); 6] = [
        (name, mesh),
        ("a.mtl", library.as_bytes()),
        ("green.jpg", &encoded(RgbImage::from_pixel(2, 2, [20, 160, 30].into()), ImageFormat::Jpeg)),
        ("left.png", &png(2, |x, _| [if x < 1.0 { 255 } else { 0 }])),
        ("red_left.png", &png(2, |x, _| if x < 1.0 { [255, 0, 0] } else { [0, 255, 0] })),
        ("leaf.png", &half_clear_png()),
    ];
    load(&format!("mesh = '{name}'\nmax_height = 1\n{keys}"), &files).unwrap()
}

/// The alphas of its texture's first two pixels.
fn alphas_of(material: &Material) -> [u8; 2] {
    let pixels = material.texture.as_ref().unwrap().pixels();
    [pixels[3], pixels[7]]
}

#[test]
fn a_masked_jpeg_is_told_of_opacity_which_then_works_alone() {
    let mesh = glb(|document| document["images"][0] = json!({ "uri": "green.jpg" }));
    assert_warns(&open("", "a.glb", &mesh, ""), &["opacity"]);
    let file = open("opacity = 'left.png'", "a.glb", &mesh, "");
    assert_warns(&file, &[]);
    let textured: Vec<_> = parts_of(&file).iter().filter(|part| part.material.texture.is_some()).collect();
    let [leaves] = textured[..] else { panic!("only the leaves are cut out") };
    assert!(alphas_of(&leaves.material) == [255, 0] && leaves.material.is_leaf && leaves.material.alpha_test > 0.0);
}

#[test]
fn each_part_can_have_its_own_images_and_a_material_keeps_its_colour() {
    let tree = format!("{TRIANGLE}o Trunk\n{FACE}o Leaves\n{FACE}");
    assert_warns(&open("texture = 'leaf.png'", "a.obj", tree.as_bytes(), ""), &["parts = "]);
    let parts = "parts = [{ name = 'Trunk', texture = 'green.jpg' }, { name = 'Lea*', texture = 'green.jpg', opacity = 'left.png' }]";
    let file = open(parts, "a.obj", tree.as_bytes(), "");
    assert_warns(&file, &[]);
    let mut looks: Vec<_> =
        parts_of(&file).iter().map(|part| (part.material.is_leaf, alphas_of(&part.material))).collect();
    looks.sort();
    assert_eq!(looks, [(false, [255, 255]), (true, [255, 0])]);
    assert_warns(
        &open("parts = [{ name = 'Root', leaf = true }]", "a.obj", tree.as_bytes(), ""),
        &["it has Leaves, Trunk"],
    );

    let brown = format!("mtllib a.mtl\n{TRIANGLE}o Leaves\n{FACE}o Trunk\nusemtl bark\n{FACE}");
    let file = open("texture = 'leaf.png'", "a.obj", brown.as_bytes(), "newmtl bark\nKd 0.3 0.1 0");
    let plain: Vec<_> = parts_of(&file).iter().filter(|part| part.material.texture.is_none()).collect();
    assert!(plain.len() == 1 && plain[0].material.color.0 == Vec3::new(0.3, 0.1, 0.0));
}

#[test]
fn weights_for_wind_in_vertex_colours_are_warned_of_and_can_be_ignored() {
    let weighted = b"v -1 0 0 0 0 0\nv 1 0 0 0 0 0\nv 0 1 0 0.5 0 0\nv 0 2 0.2 1 0 0\nf 1 2 3\nf 1 3 4";
    assert_warns(&open("", "a.obj", weighted, ""), &["vertex_colors = false"]);
    let file = open("vertex_colors = false", "a.obj", weighted, "");
    assert_warns(&file, &[]);
    assert!(parts_of(&file)[0].vertices.iter().all(|vertex| vertex.color.0 == Vec3::ONE));

    // A petal that is red all over is only red.
    assert_warns(&open("", "a.glb", &glb(|_: &mut Value| {}), ""), &[]);
}

#[test]
fn the_maps_of_an_mtl_follow_their_options() {
    let obj = format!("mtllib a.mtl\n{TRIANGLE}usemtl leaf\n{FACE}");
    let part_with = |lines: &str| {
        let file = open("", "a.obj", obj.as_bytes(), &format!("newmtl leaf\nKd 1 0 0\n{lines}"));
        assert_warns(&file, &[]);
        parts_of(&file)[0].clone()
    };
    let alone = part_with("map_d left.png").material;
    assert!(alone.color.0 == Vec3::X && alphas_of(&alone) == [255, 0] && alone.alpha_test > 0.0);
    assert_eq!(alphas_of(&part_with("map_Kd green.jpg\nmap_d -imfchan g red_left.png").material), [0, 255]);
    assert_eq!(alphas_of(&part_with("map_Kd green.jpg\nmap_d -mm 1 -1 left.png").material), [0, 255]);

    let laid = part_with("map_Kd -blendu off -o 0.25 -s 2 3 -t 0 0 0 -clamp on -texres 512 -bm 1 leaf.png");
    assert_eq!(laid.material.texture.unwrap().wraps(), [Wrap::Clamp; 2]);
    assert_eq!(laid.vertices[2].uv, Vec2::new(1.25, -2.0));
}
