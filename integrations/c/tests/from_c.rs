//! The header, and programs in C and C++. They need `cc`, `c++`, `valgrind`, and Mesa with its headers.

use std::path::{Path, PathBuf};
use std::process::Command;

use sward::glam::{DVec3, Mat4};
use sward::source::FnGround;
use sward::state::{Brush, Effect};
use sward::{Frame, Grass, View, World};

#[test]
fn the_header_is_up_to_date() {
    let (config, mut header) = (cbindgen::Config::from_file("cbindgen.toml").unwrap(), Vec::new());
    cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate().unwrap().write(&mut header);
    if std::env::var_os("SWARD_UPDATE_HEADER").is_some() {
        std::fs::write("include/sward.h", &header).unwrap();
    }
    assert!(std::fs::read("include/sward.h").unwrap() == header, "run the tests with SWARD_UPDATE_HEADER=1");
}

/// What the example does, in Rust.
fn expected() -> String {
    let mut world = World::default();
    (world.layers[0].density, world.layers[0].max_distance) = (16.0, 30.0);
    world.ground = std::sync::Arc::new(FnGround(|x, z| (z < 5.0).then_some(((x * 0.125) as f32, [0.125, 0.0]))));
    let matrix = Mat4::from_cols_array(&[1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 0., -1., 0., 0., 0.1, 0.]);
    let mut grass = Grass::new(world).unwrap();
    let blades = grass.load(&Frame::new(0.0, &[View::new(DVec3::Y * 2.0, matrix)])).unwrap().resident_blades;
    let cut = grass.apply(&Brush::stroke([0.0, 0.0], [4.0, 0.0], 1.0), Effect::Cut, 0.5).unwrap().blades;
    let draws = grass.draw_lists()[0].draws();
    let words = draws
        .iter()
        .flat_map(|draw| &grass.chunk(draw.chunk).unwrap().blades()[..draw.count as usize])
        .flat_map(|blade| blade.0);
    let hash = words.fold(0u64, |hash, word| (hash ^ u64::from(word)).wrapping_mul(0x100_0000_01b3));
    assert!(blades > 10_000);
    format!("{blades} blades, {} draws, hash {hash:016x}, cut {cut:.0}\n", draws.len())
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Cargo builds the libraries beside the test itself.
fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

fn compile(source: &str, compiler: &str, language: [&str; 3], library: &str) -> PathBuf {
    compile_with(source, compiler, language, library, &[])
}

/// `more` are further sources, and their libraries.
fn compile_with(source: &str, compiler: &str, language: [&str; 3], library: &str, more: &[&str]) -> PathBuf {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}-{compiler}", source.replace('/', "-")));
    let flags = ["-Wall", "-Wextra", "-Werror", "-Iinclude", source, "-x", "none"];
    run(Command::new(compiler)
        .args(language)
        .args(flags)
        .args(more)
        .arg(libraries().join(library))
        .args(["-lm", "-lpthread", "-ldl", "-o"])
        .arg(&program));
    program
}

fn under_valgrind(program: &Path) -> Command {
    let mut command = Command::new("valgrind");
    command.args(["--quiet", "--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite,indirect"]);
    command.arg(program);
    command
}

#[test]
fn c_with_the_static_library_gets_rusts_blades_and_is_clean_under_valgrind() {
    let program = compile("examples/walk.c", "cc", ["-std=c99", "-x", "c"], "libsward_c.a");
    assert_eq!(run(&mut under_valgrind(&program)), expected());
}

#[test]
fn c_replicates_predicts_saves_and_keeps_to_limits() {
    let program = compile("tests/multiplayer.c", "cc", ["-std=c99", "-x", "c"], "libsward_c.a");
    let save = program.with_extension("save");
    let _ = std::fs::remove_file(&save);
    run(under_valgrind(&program).arg(&save));
    let mut grass = Grass::new(World::default()).unwrap();
    sward::files::load_state(&mut grass, save).unwrap();
    assert_eq!(grass.state().at([4.0, 4.0]).paint_color.to_srgb(), [0x33, 0x66, 0xcc]);
}

#[test]
fn c_lists_watches_fells_and_adds_individuals() {
    let program = compile("tests/individuals.c", "cc", ["-std=c99", "-x", "c"], "libsward_c.a");
    assert_eq!(run(&mut under_valgrind(&program)), "");
}

#[test]
fn c_sows_lays_looks_through_and_harvests_a_crop() {
    let program = compile("tests/farming.c", "cc", ["-std=c99", "-x", "c"], "libsward_c.a");
    assert_eq!(run(&mut under_valgrind(&program)), "");
}

#[test]
fn cpp_with_the_shared_library_gets_rusts_blades() {
    let program = compile("examples/walk.c", "c++", ["-std=c++17", "-x", "c++"], "libsward_c.so");
    assert_eq!(run(Command::new(program).env("LD_LIBRARY_PATH", libraries())), expected());
}

#[test]
fn c_gets_the_colours_of_a_colour_map() {
    let program = compile("tests/map_colors.c", "cc", ["-std=c99", "-x", "c"], "libsward_c.so");
    let folder = env!("CARGO_TARGET_TMPDIR");
    std::fs::write(Path::new(folder).join("ground.raw"), [200, 100, 50]).unwrap();
    let printed = |keys: &str| {
        let world = format!("[[layer]]\ndensity = 1\nsize = [9, 9]\norigin = [0, -9]\n{keys}");
        run(Command::new(&program).arg(world).current_dir(folder).env("LD_LIBRARY_PATH", libraries()))
    };
    assert_eq!(["", "color_map = { image = 'ground.raw', amount = 0.2 }"].map(printed), ["none", "200 100 50 51"]);
}

/// A glTF of one triangle whose vertices are compressed with meshopt, and its buffer.
fn compressed_road() -> (String, Vec<u8>) {
    let vertices = [0f32, 0., 0., 0., 0., 1., 1., 0., 0.].map(f32::to_le_bytes);
    let mut packed = vec![0; optimesh::vertexcodec::encode_vertex_buffer_bound(3, 12)];
    let length = optimesh::vertexcodec::encode_vertex_buffer(&mut packed, vertices.as_flattened(), 3, 12);
    packed.truncate(length);
    let document = r#"{
        "asset": { "version": "2.0" }, "extensionsRequired": ["EXT_meshopt_compression"],
        "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 0, 1] }],
        "bufferViews": [{ "buffer": 1, "byteLength": 36, "extensions": { "EXT_meshopt_compression":
            { "buffer": 0, "byteLength": LENGTH, "byteStride": 12, "count": 3, "mode": "ATTRIBUTES" } } }],
        "buffers": [{ "uri": "ROAD.bin", "byteLength": LENGTH }, { "byteLength": 36 }]
    }"#;
    (document.replace("LENGTH", &length.to_string()), packed)
}

#[test]
fn c_reads_paths_in_any_letter_case_and_meshes_that_are_compressed() {
    let program = compile("tests/map_colors.c", "c++", ["-std=c++17", "-x", "c++"], "libsward_c.so");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (document, buffer) = compressed_road();
    std::fs::create_dir_all(folder.join("Art")).unwrap();
    for (name, bytes) in [("Art/road.gltf", document.into()), ("Art/road.bin", buffer), ("Art/Tint.raw", vec![9, 8, 7])]
    {
        std::fs::write(folder.join(name), bytes).unwrap();
    }
    let world = "[[layer]]\ndensity = 1\nsize = [9, 9]\norigin = [0, -9]\n\
                 mesh_mask.mesh = 'art/Road.gltf'\ncolor_map.image = 'ART/tint.raw'";
    assert_eq!(
        run(Command::new(&program).arg(world).current_dir(folder).env("LD_LIBRARY_PATH", libraries())),
        "9 8 7 255"
    );
}

#[test]
fn the_back_end_for_opengl_draws_with_compute_and_on_version_3_3() {
    let more = ["-Ibackends", "backends/sward_gl.c", "-lEGL", "-lGL"];
    let program = compile_with("tests/opengl.c", "cc", ["-std=c99", "-x", "c"], "libsward_c.so", &more);
    let on = |version| {
        run(Command::new(&program).env("LD_LIBRARY_PATH", libraries()).env("MESA_GL_VERSION_OVERRIDE", version))
    };
    assert_eq!(["4.3", "3.3"].map(on), ["with compute", "without"]);
}

#[test]
fn the_back_end_compiles_as_c_and_cpp_with_each_kind_of_header() {
    for language in [["cc", "-std=c99", "c"], ["c++", "-std=c++11", "c++"]] {
        for header in ["", "-DSWARD_GL_HEADER=<GLES3/gl3.h>", "-DSWARD_GL_HEADER=<GLES3/gl31.h>"] {
            let flags =
                ["-Wall", "-Wextra", "-Werror", "-pedantic", "-fsyntax-only", "-Iinclude", "backends/sward_gl.c"];
            let [compiler, standard, name] = language;
            run(Command::new(compiler).args([standard, "-x", name]).args(header.split_terminator(' ')).args(flags));
        }
    }
}
