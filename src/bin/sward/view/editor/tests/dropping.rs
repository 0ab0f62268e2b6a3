use std::io::Cursor;

use egui::{Key, Modifiers, Vec2};
use image::{DynamicImage, GrayImage, ImageFormat, RgbImage};

use super::Window;
use crate::view::overlay::{INSPECTOR, NOTICES, STICK, TOOLBAR, rect_of};

const HILLS: &str = "[terrain]\nnoise = { amplitude = 2, wavelength = 90 }\n\n[[layer]]\n";

/// An OBJ of upright triangles, each with its name, its place along X and its height.
fn triangles(objects: &[(&str, f32, f32)]) -> Vec<u8> {
    let object = |&(name, x, height): &(&str, f32, f32)| {
        let corners = format!("v {} 0 0\nv {} 0 0.5\nv {x} {height} 0\n", x - 1.0, x + 1.0);
        format!("o {name}\n{corners}vt 0 0\nvt 1 0\nvt 0 1\nf -3/-3 -2/-2 -1/-1\n")
    };
    objects.iter().map(object).collect::<String>().into()
}

fn png(image: impl Into<DynamicImage>) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn green() -> Vec<u8> {
    png(RgbImage::from_pixel(8, 8, [30, 120, 20].into()))
}

fn half_white() -> Vec<u8> {
    png(GrayImage::from_fn(8, 8, |x, _| [if x < 4 { 0 } else { 255 }].into()))
}

#[test]
fn a_file_that_cannot_be_used_changes_nothing_and_is_named() {
    let gltf = br#"{"asset":{"version":"2.0"},"buffers":[{"uri":"fern.bin","byteLength":8}]}"#;
    let files: [(&str, &[u8]); 6] = [
        ("notes.txt", b"Buy seed."),
        // As long as RAW data of 4 by 4 samples.
        ("readme", &[b'x'; 32]),
        ("mask.png", b"\x89PNG\r\n\x1a\n"),
        ("empty.tif", b""),
        ("fern.glb", b"glTF"),
        ("fern.gltf", gltf),
    ];
    let mut window = Window::new(HILLS);
    for (name, bytes) in files {
        window.drop_files(&[(name, bytes)]);
        let message = window.message();
        assert!(message.starts_with(&format!("{name} cannot be used")), "{message}");
        assert!(["meadow.zip", "world.toml", "entity"].iter().all(|word| !message.contains(word)), "{message}");
        assert!(window.text() == HILLS && window.editor.session.project.next_undo().is_none(), "{name}");
    }
}

#[test]
fn a_dropped_pack_offers_its_plants_and_its_height() {
    let mut window = Window::new(HILLS);
    window.drop_files(&[("ferns.obj", &triangles(&[("Small", 0.0, 2.0), ("Tall", 9.0, 6.0)]))]);
    window.click("Only Tall");
    window.click("Its own height, 6 m");
    assert_eq!(window.grass.world().layers[1].species[0].max_height.mean, 6.0);
    assert!(window.editor.session.project.warnings().is_empty());

    // Another role takes the choices back too.
    window.click("mesh mask");
    assert!(window.grass.world().layers.len() == 1 && window.text().contains("mesh_mask"));
    window.press_at(Key::Z, Key::Z, Modifiers::COMMAND);
    assert_eq!(window.text(), HILLS);
}

#[test]
fn a_plant_far_from_its_origin_is_stood_on_its_foot() {
    let mut window = Window::new(HILLS);
    window.drop_files(&[("fern.obj", &triangles(&[("Fern", 900.0, 2.0)]))]);
    assert_eq!(window.message(), "Used fern.obj as a plant");
    assert!(window.text().contains("pivot = \"foot\""));
}

#[test]
fn images_that_come_with_a_plant_or_after_it_become_its_own() {
    let mesh = triangles(&[("Trunk", 0.0, 2.0), ("Leaves", 0.1, 2.0)]);
    let mut window = Window::new(HILLS);
    window.drop_files(&[("tree.obj", &mesh), ("bark.png", &green())]);
    window.click("bark.png as the plant's texture");
    assert!(window.grass.world().layers[1].species[0].mesh.as_ref().unwrap().is_colored());

    window.drop_files(&[("leaf_opacity.png", &half_white())]);
    assert_eq!(window.message(), "Used leaf_opacity.png as a plant's cut-out");
    window.click("Leaves");
    let text = window.text();
    assert!(
        text.find("opacity =") > text.find("name = \"Leaves\"") && text.matches("opacity =").count() == 1,
        "{text}"
    );
}

#[test]
fn notices_lie_over_no_panel_and_no_control() {
    for size in [[1280.0, 720.0], [1000.0, 600.0], [380.0, 700.0]] {
        let mut window = Window::new(HILLS);
        (window.size, window.fingers.has_touch) = (Vec2::from(size), true);
        window.send([]);
        // It has no alpha, which is warned of.
        window.drop_files(&[("card.png", &green())]);
        assert!(window.find("Warnings").is_some() && window.find("Add a layer").is_some());
        let notices = rect_of(&window.context, NOTICES).unwrap();
        assert!(window.context.content_rect().contains_rect(notices));
        for name in [TOOLBAR, INSPECTOR, STICK] {
            let other = rect_of(&window.context, name).unwrap();
            assert!(!other.intersects(notices), "{name} at {other} and {notices}, in {size:?}");
        }
    }
}
