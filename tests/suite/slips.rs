//! Worlds and scripts that are valid, but cannot be what was meant.

use sward::files::ScriptFile;

use crate::common::*;
use crate::generated::*;
use crate::world_files::open;

#[test]
fn a_slip_in_a_layer_is_warned_of() {
    let ground = "v 0 0 0\nv 0 0 10\nv 10 0 10\nv 10 0 0\nf 1 2 3 4";
    let cases: [(_, &[&str]); 12] = [
        ("size = [40, 10]", &["mostly off its terrain: only 25%"]),
        ("size = [12, 12]", &[]),
        ("size = [40, 10]\nintersection = false", &[]),
        ("species = [{ min_height = 5, max_height = 0.5 }]", &["min_height of 5"]),
        ("species = [{ max_height = 0.1 }]", &[]),
        ("species = [{ max_height = 0.1 }]\nmask.noise = {}", &["min_height of 0.3"]),
        ("altitude = [5, 9]", &["at that altitude"]),
        ("min_slope = 5", &["so steep"]),
        ("path = [{ points = [[50, 0], [60, 0]], mode = 'include' }]", &["paths allow nothing"]),
        ("altitude_fade = 2", &["no band to fade"]),
        ("slope_fade = 2", &["no limit to fade"]),
        ("mask = { noise = {}, flip_z = true }", &["only an image"]),
    ];
    for (keys, warnings) in cases {
        assert_warns(
            &with_file(&format!("terrain.mesh = 'g'\n[[layer]]\n{keys}"), "g", ground.as_bytes()).unwrap(),
            warnings,
        );
    }
}

fn script(text: &str) -> ScriptFile {
    ScriptFile::load(open(&[("s.toml", text.as_bytes())]).1.path().join("s.toml")).unwrap()
}

#[test]
fn a_key_that_an_event_does_not_use_is_warned_of() {
    for (verb, used, unused) in [
        ("cut", "to = [1, 1]", "color = '#fff'"),
        ("wet", "amount = 0.5", "duration = 4"),
        ("paint", "color = '#fff'", "rotation = 4"),
        ("trample", "shape = 'crescent'\nrotation = 4", "to = [1, 1]"),
        ("ignite", "rate = 2", "amount = 0.5"),
        ("walk", "jitter = 1", "rate = 2"),
        ("weather", "snow = 1", "radius = 3"),
    ] {
        let warnings = script(&format!("[[event]]\n{unused}\ndo = '{verb}'\ntime = 1\n{used}")).warnings;
        let key = format!("event[0].{}", unused.split(' ').next().unwrap());
        assert!(warnings.len() == 1 && warnings[0].key == key && warnings[0].line == Some(2), "{warnings:?}");
    }
    for name in ["world/walk.toml", "world/starter/script.toml"] {
        assert_eq!(ScriptFile::load(name).unwrap().warnings, []);
    }
}

#[test]
fn an_ignite_is_warned_of_just_where_nothing_would_burn() {
    let field = world("[[layer]]\nsize = [8, 8]");
    for x in [4.0, 8.1, 8.3, 30.0] {
        let file = script(&format!("[[event]]\ndo = 'ignite'\nat = [{x}, 4]"));
        let mut grass = grass(field.clone(), 0);
        file.script.start(&mut grass).unwrap();
        grass.advance(1.0).unwrap();
        let lines: Vec<_> = file.warnings_in(&field).unwrap().iter().map(|warning| warning.line).collect();
        assert_eq!(lines, if grass.state().is_burning() { vec![] } else { vec![Some(3)] }, "at {x}");
    }
}
