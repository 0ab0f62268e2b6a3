//! Plants' meshes from glTF, GLB and OBJ files that the tests write.

use std::collections::HashMap;
use std::io::Cursor;

use proptest::prelude::*;
use serde_json::{Value, json};
use sward::Color;
use sward::files::{WorldFile, load_world_with};
use sward::glam::{Vec2, Vec3};
use sward::plants::{Level, Part, PlantMesh, Vertex};

use crate::common::*;

/// A triangle two units high, with texture coordinates.
pub const TRIANGLE: &str = "v -1 0 0\nv 1 0 0\nv 0 2 0\nvt 0 0\nvt 1 0\nvt 0.5 1\n";
pub const FACE: &str = "f 1/1 2/2 3/3\n";

pub fn load(species: &str, files: &[(&str, &[u8])]) -> sward::Result<WorldFile> {
    let mut files: HashMap<_, _> = files.iter().map(|&(name, bytes)| (name.to_owned(), bytes.to_vec())).collect();
    files.insert(
        "w.toml".into(),
        format!("[[layer]]\nshape = 'mesh'\ndensity = 1\n[[layer.species]]\n{species}").into(),
    );
    load_world_with("w.toml", move |path| {
        files.get(path.to_str().unwrap()).cloned().ok_or_else(|| std::io::ErrorKind::NotFound.into())
    })
}

pub fn mesh_of(file: &WorldFile) -> &PlantMesh {
    file.world.layers[0].species[0].mesh.as_ref().unwrap()
}

pub fn parts_of(file: &WorldFile) -> &[Part] {
    &mesh_of(file).levels()[0].parts
}

pub fn warnings_of(file: &WorldFile) -> String {
    file.warnings.iter().map(|warning| format!("{warning}\n")).collect()
}

fn png(width: u32, pixel: [u8; 4]) -> Vec<u8> {
    encoded(&image::RgbaImage::from_pixel(width, 1, pixel.into()))
}

pub fn half_clear_png() -> Vec<u8> {
    encoded(&image::RgbaImage::from_raw(2, 1, vec![10, 200, 30, 255, 0, 0, 0, 0]).unwrap())
}

fn encoded(image: &image::RgbaImage) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// A GLB of three primitives: one cut out of an image in the file, one with a colour, and one with vertex colours.
pub fn glb(change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let floats = [-1f32, 0., 0., 1., 0., 0., 0., 2., 0., 0., 1., 1., 1., 0.5, 0.];
    let colors = [255u8, 0, 0, 255].repeat(3);
    let image = half_clear_png();
    let mut data = [floats.map(f32::to_le_bytes).as_flattened(), &colors, &image].concat();
    data.resize(data.len().next_multiple_of(4), 0);
    let view = |offset: usize, length: usize| json!({ "buffer": 0, "byteOffset": offset, "byteLength": length });
    let transform =
        json!({ "offset": [0.5, 0], "scale": [2, 2], "rotation": std::f64::consts::FRAC_PI_2, "texCoord": 1 });
    let mut document = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0, "scale": [50, 100, 50] }],
        "meshes": [{ "primitives": [
            { "attributes": { "POSITION": 0, "TEXCOORD_1": 1 }, "material": 0 },
            { "attributes": { "POSITION": 0 }, "material": 1 },
            { "attributes": { "POSITION": 0, "COLOR_0": 2 } },
        ] }],
        "materials": [
            {
                "pbrMetallicRoughness": { "baseColorTexture": { "index": 0, "extensions": { "KHR_texture_transform": transform } } },
                "alphaMode": "MASK", "alphaCutoff": 0.25, "doubleSided": true,
            },
            { "pbrMetallicRoughness": { "baseColorFactor": [0.5, 0.25, 0, 1] } },
        ],
        "textures": [{ "source": 0, "sampler": 0 }],
        "samplers": [{ "wrapS": 33071, "wrapT": 33071 }],
        "images": [{ "bufferView": 3, "mimeType": "image/png" }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [-1, 0, 0], "max": [1, 2, 0] },
            { "bufferView": 1, "componentType": 5126, "count": 3, "type": "VEC2" },
            { "bufferView": 2, "componentType": 5121, "count": 3, "type": "VEC4", "normalized": true },
        ],
        "bufferViews": [view(0, 36), view(36, 24), view(60, 12), view(72, image.len())],
        "buffers": [{ "byteLength": data.len() }],
    });
    change(&mut document);
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    let header = [&b"glTF"[..], &word(2), &word(28 + text.len() + data.len())].concat();
    [&header[..], &word(text.len()), b"JSON", &text, &word(data.len()), b"BIN\0", &data].concat()
}

#[test]
fn a_glb_keeps_its_primitives_textures_transforms_and_colours() {
    let file = load("mesh = 'a.glb'", &[("a.glb", &glb(|_| {}))]).unwrap();
    assert_eq!(warnings_of(&file), "");
    let [painted, leaves, bark] = parts_of(&file) else { panic!("{:?}", mesh_of(&file)) };
    assert!(mesh_of(&file).is_colored() && mesh_of(&file).width() == 0.5);
    assert_eq!(leaves.vertices[2].position, Vec3::Y);

    let texture = leaves.material.texture.as_ref().unwrap();
    assert_eq!((texture.size(), texture.repeats, &texture.pixels()[..4]), ([2, 1], false, &[10, 200, 30, 255][..]));
    assert_eq!((leaves.material.alpha_test, leaves.material.is_leaf), (0.25, true));
    // (1, 1) is doubled, turned to (2, -2), and moved.
    assert!(leaves.vertices[1].uv.abs_diff_eq(Vec2::new(2.5, -2.0), 1e-5), "{}", leaves.vertices[1].uv);
    assert_eq!((bark.material.color, bark.material.is_leaf), (Color(Vec3::new(0.5, 0.25, 0.0)), false));
    assert_eq!(painted.vertices[0].color, Color(Vec3::X));
}

#[test]
fn an_obj_takes_its_library_or_else_the_texture_or_the_species_colours() {
    let leaf = half_clear_png();
    let obj = format!("mtllib my plant.mtl\n{TRIANGLE}usemtl Material #25\n{FACE}usemtl bark\n{FACE}");
    let library = "newmtl bark\nKd 0.5 0.25 0\nnewmtl Material #25\nKd 0 0 0\nmap_d maps/a leaf.png\nmap_Kd -s 2 1 1 maps\\a leaf.png # a note";
    let files = [("a.obj", obj.as_bytes()), ("my plant.mtl", library.as_bytes()), ("maps/a leaf.png", &leaf)];
    let file = load("mesh = 'a.obj'", &files).unwrap();
    let [leaves, bark] = parts_of(&file) else { panic!("{}", warnings_of(&file)) };
    assert!(leaves.material.is_leaf && leaves.material.color.0 == Vec3::ONE && leaves.material.alpha_test == 0.5);
    assert_eq!((leaves.vertices[1].uv, bark.material.color.0), (Vec2::new(2.0, 1.0), Vec3::new(0.5, 0.25, 0.0)));
    assert_eq!((warnings_of(&file), file.sources.len()), (String::new(), 3));

    // Two libraries, and a path from another computer.
    let obj = format!("mtllib a.mtl b.mtl\n{TRIANGLE}usemtl leaf\n{FACE}");
    let library = b"newmtl leaf\nmap_Kd C:\\art\\leaf.png";
    let file =
        load("mesh = 'a.obj'", &[("a.obj", obj.as_bytes()), ("a.mtl", b""), ("b.mtl", library), ("leaf.png", &leaf)])
            .unwrap();
    assert!(parts_of(&file)[0].material.texture.is_some(), "{}", warnings_of(&file));

    let bare = format!("{TRIANGLE}{FACE}");
    let files = [("a.obj", bare.as_bytes()), ("leaf.png", &leaf)];
    let [textured, plain] =
        ["mesh = 'a.obj'\ntexture = 'leaf.png'", "mesh = 'a.obj'"].map(|keys| load(keys, &files).unwrap());
    assert!(parts_of(&textured)[0].material.texture.is_some() && parts_of(&plain)[0].material.takes_species_colors);
    let [white, green] =
        [textured, plain].map(|file| file.world.layers[0].colors_of(&file.world.layers[0].species[0])[1]);
    assert!(white == Vec3::ONE && green.y > 1.5 * green.x);
}

#[test]
fn levels_come_from_a_list_or_are_made() {
    // A ball of 3,200 triangles.
    let corner = |index: u32| {
        let [round, up] = [index % 41, index / 41].map(|step| step as f32 / 40.0 * std::f32::consts::PI);
        Vertex::at(Vec3::new((2.0 * round).sin() * up.sin(), 1.0 - up.cos(), (2.0 * round).cos() * up.sin()))
    };
    let quads = (0..1600).map(|quad| quad + quad / 40);
    let triangles = quads.flat_map(|low| [[low, low + 1, low + 42], [low, low + 42, low + 41]]).collect();
    let ball = Part::new((0..41 * 41).map(corner).collect(), triangles)
        .with_material(sward::plants::Material::solid(Color::hex(0)));
    let mesh = PlantMesh::new(vec![ball]).unwrap();
    let [finest, middle, coarsest] = mesh.levels() else { panic!("{mesh:?}") };
    assert!(middle.triangles() * 3 < finest.triangles() && coarsest.triangles() < middle.triangles(), "{mesh:?}");
    assert!(middle.start < coarsest.start && coarsest.start < mesh.impostor_start());
    let middles = coarsest.parts[0].triangles.iter().map(|corners| {
        corners.iter().map(|&corner| coarsest.parts[0].vertices[corner as usize].position).sum::<Vec3>() / 3.0
    });
    assert!(middles.into_iter().all(|middle| middle.distance(Vec3::Y * 0.5) > 0.46));

    let [fine, coarse] = [3, 1].map(|faces| format!("{TRIANGLE}{}", FACE.repeat(faces)));
    let files = [("lod/a.obj", fine.as_bytes()), ("lod/b.obj", coarse.as_bytes())];
    let listed = load("mesh = [\"lod\\a.obj\", \"lod\\b.obj\"]", &files).unwrap();
    assert_eq!(mesh_of(&listed).levels().iter().map(Level::triangles).collect::<Vec<_>>(), [3, 1]);

    assert!(warnings_of(&load("mesh = ['lod/b.obj', 'lod/a.obj']", &files).unwrap()).contains("a.obj: it has more"));
    let files = [("m", fine.as_bytes()), ("cm", b"v -100 0 0\nv 100 0 0\nv 0 200 0\nf 1 2 3")];
    for (list, words) in [("['m', 'cm']", "m, cm: level 2 is 100.000 times"), ("['cm', 'm']", "level 2 is 0.010 times")]
    {
        let error = load(&format!("mesh = {list}"), &files).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_mesh_that_cannot_be_used_is_refused_with_its_cure() {
    let huge = format!("{TRIANGLE}{}", FACE.repeat(PlantMesh::MOST_TRIANGLES + 1));
    let textured = "mesh = 'a'\ntexture = 'wide.png'";
    for (keys, text, key, words) in [
        ("mesh = 'a'", &*huge, "mesh", "100001 triangles; decimate"),
        ("mesh = 'a'", TRIANGLE, "mesh", "no triangles"),
        ("mesh = 'a'", "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3", "mesh", "export it with Y up"),
        ("mesh = 'a'", "v 0 0 0\nv 1 nan 0\nv 0 1 1\nf 1 2 3", "mesh", "NaN"),
        ("mesh = 'a'", "v 900 0 0\nv 901 0 0\nv 900 1 1\nf 1 2 3", "mesh", "with its foot there"),
        ("mesh = 'b'", "", "mesh", "cannot read b"),
        ("mesh = []", "", "mesh", "at least one"),
        (textured, "", "texture", "at most 4096×4096"),
        ("mesh = 'a'\nform = 'fern'", "", "mesh", "not both"),
        ("form = 'fren'", "", "form", "did you mean \"fern\""),
        ("stiffness = 1", "", "mesh", "has no mesh"),
    ] {
        let error = load(keys, &[("a", text.as_bytes()), ("wide.png", &png(4097, [0; 4]))]).unwrap_err();
        assert_eq!(error.key(), Some(&*format!("layer[0].species[0].{key}")), "{error}");
        assert!(error.to_string().contains(words) && error.line().is_some(), "{error}");
    }
}

#[test]
fn a_mesh_that_looks_wrong_is_warned_of_and_still_loads() {
    let lying = "v -1 -1 0\nv 1 1 0\nv 0 0 3\nf 1 2 3".as_bytes();
    let missing = glb(|document| document["images"][0] = json!({ "uri": "my%20leaf.png" }));
    let no_uvs = glb(|document| document["meshes"][0]["primitives"][0]["attributes"] = json!({ "POSITION": 0 }));
    let no_library = format!("mtllib a.mtl\n{TRIANGLE}usemtl leaf\n{FACE}");
    let no_material = format!("mtllib empty.mtl\n{TRIANGLE}usemtl leaf\n{FACE}");
    let [opaque, clear] = [255, 0].map(|alpha| png(1, [alpha; 4]));
    for (keys, bytes, words) in [
        ("", lying, "as if Z were up"),
        ("z_up = true", "v -1 0 -1\nv 1 0 1\nv 0 3 0\nf 1 2 3".as_bytes(), "as if Y were up already"),
        ("", "v 9 0 0\nv 10 0 0\nv 9 1 1\nf 1 2 3".as_bytes(), "far from its origin"),
        ("", &missing, "its texture is missing, so it takes its species' colours: cannot read my leaf.png"),
        ("texture = 'leaf.png'", &missing, "its texture is missing, so it takes `texture`"),
        (
            "texture = 'leaf.png'",
            &glb(|document| document["meshes"][0]["primitives"][2]["material"] = json!(1)),
            "`texture` is not used",
        ),
        ("", &no_uvs, "no texture coordinates"),
        ("", no_library.as_bytes(), "its materials are missing"),
        ("z_up = true", "v 9 0 0\nv 10 1 0\nv 9.5 0 1\nf 1 2 3".as_bytes(), "far from its origin"),
        ("", "v -1 -9 -1\nv 1 -9 1\nv 0 1 0\nf 1 2 3".as_bytes(), "mostly below its origin"),
        ("texture = 'clear.png'", format!("{TRIANGLE}{FACE}").as_bytes(), "cuts all of it out"),
        ("texture = 'leaf.png'", &glb(|document| document["images"][0] = json!({ "bufferView": 0 })), "an image in a"),
        ("", no_material.as_bytes(), "\"leaf\" is in none of its libraries"),
        ("aspect = 1", &glb(|_| {}), "use stretch"),
        ("blossom = '#fff'", &glb(|_| {}), "only the forms"),
    ] {
        let file = load(
            &format!("mesh = 'a'\n{keys}"),
            &[("a", bytes), ("leaf.png", &opaque), ("clear.png", &clear), ("empty.mtl", b"")],
        )
        .unwrap();
        let warnings = warnings_of(&file);
        assert!(warnings.contains(words) && warnings.starts_with("line "), "{words}: {warnings}");
    }

    let frond = b"v 0 0 0\nv .2 .12 .6\nv 0 .1 1\nv -.2 .12 .6\nf 1 2 3 4";
    assert_eq!(warnings_of(&load("mesh = 'a'", &[("a", frond)]).unwrap()), "");
    let turned = load("mesh = 'a'\nz_up = true", &[("a", lying)]).unwrap();
    assert_eq!((warnings_of(&turned), parts_of(&turned)[0].vertices[2].position), (String::new(), Vec3::Y));
    let blades = load_world_with("w.toml", |_| Ok("[[layer]]\nspecies = [{ form = 'fern' }]".into())).unwrap();
    assert!(warnings_of(&blades).contains("shape = \"mesh\""));
}

/// Every place in a document that holds no list or table.
fn leaves_of<'a>(value: &'a mut Value, found: &mut Vec<&'a mut Value>) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| leaves_of(item, found)),
        Value::Object(entries) => entries.values_mut().for_each(|item| leaves_of(item, found)),
        leaf => found.push(leaf),
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_damaged_glb_is_refused_or_gives_a_sound_mesh(slips in prop::collection::vec((any::<prop::sample::Index>(), 0..9usize), 1..3)) {
        let values = [json!(null), json!(0), json!(1), json!(2), json!(-1), json!(5121), json!(1e39), json!("VEC2"), json!([])];
        let bytes = glb(|document| {
            let mut leaves = Vec::new();
            leaves_of(document, &mut leaves);
            for (place, value) in &slips {
                **place.get_mut(&mut leaves) = values[*value].clone();
            }
        });
        if let Ok(file) = load("mesh = 'a'", &[("a", &bytes)]) {
            let mesh = mesh_of(&file);
            prop_assert!(mesh.width().is_finite() && mesh.hull().radii.is_finite() && mesh.surface().area.is_finite());
        }
    }
}
