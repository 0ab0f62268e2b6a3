//! World files and scripts as people write and save them.

use std::path::Path;

use sward::files::{WorldFile, load_script, load_world};
use sward::{Area, Script};

use crate::common::*;

/// Loads `w.toml` from a new folder of these files.
pub fn open(files: &[(&str, &[u8])]) -> (sward::Result<WorldFile>, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, bytes)).unwrap();
    }
    (load_world(folder.path().join("w.toml")), folder)
}

const ROAD: &[u8] = b"v 0 0 0\nv 4 0 0\nv 0 0 4\nf 1 2 3\n";
const CLEAN: &str = "[[layer]]\nname = \"pré\"\ndensity = 20.0\nsubdivision = 2\norientation = \"ground\"\n\n[[layer.mesh_mask]]\nmesh = \"new/track.obj\"\nmode = \"include\"\n";

#[test]
fn every_way_of_saving_gives_the_same_world() {
    let grown =
        |bytes: &[u8]| plants(&open(&[("w.toml", bytes), ("new/track.obj", ROAD)]).0.unwrap().world, square(5.0));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let marked = format!("\u{feff}{CLEAN}");
    let rewordings = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("new/track.obj", r"new\track.obj"),
        ("new/track.obj", r".\\new\\track.obj"),
        ("\"new/track.obj\"", r"'NEW\Track.OBJ'"),
        ("\"include\"", "\"Include\""),
        ("é", "e\u{301}"),
        ("20.0", "20"),
        ("subdivision = 2", "subdivision = 2.0"),
        ("[[layer]]", "[layer]"),
    ];
    let encodings = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
    ];
    let expected = grown(CLEAN.as_bytes());
    assert_near(expected.len() as f64, 160.0, 0.1);
    for (index, bytes) in
        rewordings.map(|(clean, other)| CLEAN.replace(clean, other).into_bytes()).iter().chain(&encodings).enumerate()
    {
        assert!(grown(bytes) == expected, "variant {index}");
    }
}

#[test]
fn a_mistake_is_named_with_its_line_and_its_cure() {
    let cases: [(&[u8], _, _); 22] = [
        (b"[[layer]]\n\ndenisty = 3", 3, "did you mean `density`"),
        (b"[[layer]]\ntoon = true", 2, "another table, since this one has along, altitude, altitude_fade, atlas,"),
        (b"\n[[event]]", 2, "this is a script"),
        (b"[[layers]]", 1, "did you mean `layer`"),
        (b"[[layer]]\n[[layer.species]]\nmax_height = { mean = 1, sprad = 2 }", 3, "did you mean `spread`"),
        (b"[[layer]]\n[layer.mask]\nimgae = 'a.png'", 3, "did you mean `image`"),
        (b"[[layer]]\nshape = 'crosss'", 2, "did you mean \"cross\""),
        (b"[[layer]]\n[[layer]]\nsubdivision = 33", 3, "from 1 to 32"),
        (b"[[layer]]\nstep = nan", 2, "layer[0].step"),
        (b"[[layer]]\ndensity = '3'", 2, "without quotes"),
        (b"[[layer]]\ndensity = 0,5", 2, "a point in decimals"),
        (b"[[layer]]\nsize = [1]", 2, "a list of 2"),
        (b"[[layer]]\nsize = [0, 5]", 2, "positive"),
        (b"[[layer]]\nname = 'a'\n[[layer]]\nname = 'a'", 4, "its own name"),
        (
            b"[[layer]]\nspecies = [{}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {}]",
            2,
            "from 1 to 16",
        ),
        (b"[[layer]]\nsize = [5, 5]\nmask.image = 'gone.png'", 3, "gone.png"),
        (b"[[layer]]\nmask.image = 'a.png'", 2, "a size"),
        (b"[terrain]\nnoise = {}\nheightmap = 'a.png'\n[[layer]]", 2, "keep one"),
        (b"[terrain]\nheightmap = 'h_{x}_{z}.png'\n[[layer]]", 2, "no tile"),
        (b"format = 2\nfuture = true", 1, "upgrade"),
        (b"[[layer]]\nname = 'pr\xe9'", 2, "UTF-8"),
        (b"[wind]\ndirection = [0, 0]\n[[layer]]", 2, "points nowhere"),
    ];
    for (text, line, cure) in cases {
        let error = open(&[("w.toml", text)]).0.unwrap_err();
        assert!(
            error.line() == Some(line) && error.to_string().contains(cure) && error.file().unwrap().ends_with("w.toml"),
            "{error}"
        );
    }
    assert!(open(&[("w.toml", b"")]).0.unwrap_err().to_string().contains("[[layer]]"));
    assert!(open(&[]).0.unwrap_err().to_string().contains("w.toml"));
}

#[test]
fn a_mesh_is_placed_and_doubted_if_it_stands_upright_or_leaves_nothing() {
    let load = |keys: &str, obj: &[u8]| {
        open(&[
            ("w.toml", format!("[[layer]]\nsize = [20, 20]\n[[layer.mesh_mask]]\nmesh = 'a.obj'\n{keys}").as_bytes()),
            ("a.obj", obj),
        ])
        .0
        .unwrap()
    };
    let turned = load("mode = 'include'\nposition = [5, 9, 10]\nrotation = 90\nscale = 2", ROAD);
    let found = plants(&turned.world, square(20.0));
    assert!(
        turned.warnings.is_empty()
            && found
                .iter()
                .all(|plant| Area::new([5.0, 2.0], [8.0, 8.0]).contains([plant.position.x, plant.position.z].into()))
    );
    assert_near(found.len() as f64, 32.0 * 64.0, 0.02);
    assert!(load("", b"v 0 0 0\nv 4 0 0\nv 0 4 0.1\nf 1 2 3\n").warnings[0].message.contains("Y up"));
    assert!(load("scale = 100", ROAD).warnings[0].message.contains("mesh masks allow nothing"));
}

#[test]
fn the_sample_worlds_load_without_a_warning() {
    for name in ["meadow.toml", "reference.toml", "pampas.toml", "stylised/world.toml", "starter/world.toml"] {
        assert_eq!(load_world(Path::new("world").join(name)).unwrap().warnings, [], "{name}");
    }
}

/// It names every key of format 1, and must open for good.
#[test]
fn the_format_1_fixture_opens_whole() {
    let world = load_world("tests/fixtures/format-1.toml").unwrap().world;
    let (layer, field) = (&world.layers[0], world.fields[0]);
    assert_eq!(
        (world.seed, world.stream.spawn_rate, world.wind.gust_size, world.recovery.melt, world.look.patch_size),
        (5, 32, 11.0, 30.0, 17.0)
    );
    assert_eq!(
        (
            layer.subdivision,
            layer.field_mask,
            layer.species[1].stiffness,
            layer.atlas.as_ref().unwrap().rows,
            field.mask,
            field.speed
        ),
        (2, 6, 0.7, 2, 2, 3.0)
    );
    assert_eq!(plants(&world, square(40.0)).len(), 2762);
}

fn script(text: &str) -> sward::Result<Script> {
    load_script(open(&[("s.toml", text.as_bytes()), ("a.obj", ROAD)]).1.path().join("s.toml"))
}

#[test]
fn a_script_does_each_thing_at_its_time_however_it_is_stepped() {
    let script = script(
        "event = [{ time = 2, do = 'Cut', at = [0, 0], to = [10, 0], radius = 1, amount = 0.5 }, { do = 'snow', at = [20, 20], shape = 'a.obj' },
        { time = 1, do = 'walk', at = [0, 9], to = [8, 9], duration = 4 }, { do = 'walk', at = [0, 15], to = [8, 15], y = 2 },
        { time = 9, do = 'wet' }, { do = 'weather', rain = 0.1 }, { time = 0.51, do = 'ignite', at = [-20, 0] }]",
    );
    let play = |steps: u32| {
        let (mut grass, script) = (grass(reference(), 0), script.as_ref().unwrap());
        script.start(&mut grass).unwrap();
        (1..=steps).for_each(|step| script.play_until(&mut grass, 3.0 * f64::from(step) / f64::from(steps)).unwrap());
        grass
    };
    let grass = play(1);
    let at = |x: f64, z: f64| grass.state().at([x, z]);
    assert!(
        at(9.0, 0.0).cut > 0.49
            && at(21.0, 21.0).snow == 1.0
            && at(23.0, 23.0).snow == 0.0
            && at(-20.0, 1.0).burn > 0.9
            && at(0.0, 0.0).wet < 0.11
    );
    assert_eq!([at(3.5, 9.0), at(5.5, 9.0), at(2.0, 15.0)].map(|found| found.trample > 0.9), [true, false, false]);
    assert!([90, 432].iter().all(|&steps| play(steps).state().to_bytes() == grass.state().to_bytes()));
}

#[test]
fn a_mistake_in_a_script_is_named_with_its_line() {
    for (key, cure) in [
        ("do = 'mow'", "use one of those"),
        ("do = 'ignit'", "did you mean \"ignite\""),
        ("raduis = 2", "`radius`"),
        ("amount = 3\ndo = 'cut'", "from 0 to 1"),
        ("amount = 1\ndo = 'weather'", "rain and snow"),
        ("time = -1\ndo = 'cut'", "time"),
    ] {
        let error = script(&format!("[[event]]\ndo = 'cut'\n[[event]]\n{key}")).unwrap_err();
        assert!(error.line() == Some(4) && error.to_string().contains(cure), "{error}");
    }
}

#[test]
fn a_host_that_cannot_block_learns_what_to_fetch_and_may_bring_tiles_late() {
    use std::path::{Path, PathBuf};
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
    use std::{io, sync::Arc};

    let terrain = "[terrain]\nheightmap = 't_{x}_{z}.r32'\nsize = [64, 64]\n[[layer]]\nshape = 'card'\n";
    let text = format!("{terrain}mask.image = 'm.png'\nmesh_mask = [{{ mesh = 'a/r.obj' }}, {{ mesh = 'a/r.obj' }}]");
    let named = sward::files::files_named_by(Path::new("w/world.toml"), text.as_bytes());
    assert_eq!(named, ["w/a/r.obj", "w/m.png"].map(PathBuf::from));

    let has_arrived = Arc::new(AtomicBool::new(true));
    let arrival = has_arrived.clone();
    let file = sward::files::load_world_with("world.toml", move |path| match path.extension() {
        Some(extension) if extension == "toml" => Ok(terrain.into()),
        _ if arrival.load(Relaxed) => Ok([7f32; 4].map(f32::to_le_bytes).concat()),
        _ => Err(io::ErrorKind::WouldBlock.into()),
    });
    let ground = file.unwrap().world.ground;
    has_arrived.store(false, Relaxed);
    assert_eq!(ground.height_at([100.0, 9.0].into()), Err(sward::source::SourceError::NotLoaded));
    has_arrived.store(true, Relaxed);
    assert_eq!(ground.height_at([100.0, 9.0].into()), Ok(Some(7.0)));
}
