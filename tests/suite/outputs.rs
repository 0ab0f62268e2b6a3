//! No command writes over one of its inputs, or finds out only after its work that it cannot write.

use crate::command::Folder;
use crate::generated::png;

const WORLD: &str = "[[layer]]\nsize = [4, 4]\nmask.image = 'Mask.png'\nmesh_mask.mesh = 'road.obj'";
const FIRE: &str = "[[event]]\ndo = 'ignite'\nradius = 60\nrate = 4";

fn folder() -> Folder {
    let folder =
        Folder::with(&[("world.toml", WORLD), ("s.toml", FIRE), ("road.obj", "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 3 2")]);
    std::fs::write(folder.0.path().join("mask.png"), png(2, |x, _| [x as u8 * 255])).unwrap();
    folder
}

/// What it says as it is refused.
#[track_caller]
fn refusal(folder: &Folder, words: &str) -> String {
    let output = folder.command(words).output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{words}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_output_that_is_an_input_is_refused_and_left_as_it_was() {
    let folder = folder();
    folder.run("play world.toml s.toml --save a.save");
    let path = |name: &str| folder.0.path().join(name);
    std::fs::hard_link(path("world.toml"), path("linked.png")).unwrap();
    std::fs::hard_link(path("mask.png"), path("frame-00002.png")).unwrap();
    let contents = || ["world.toml", "s.toml", "mask.png", "road.obj", "a.save"].map(|name| folder.read(name));
    let before = contents();
    for words in [
        "play world.toml s.toml --save world.toml",
        "play . s.toml --save ./world.toml",
        "play s.toml --save s.toml",
        "play world.toml s.toml --save road.obj",
        "shot world.toml --out mask.png",
        "shot world.toml --out linked.png",
        "shot world.toml --load a.save --out a.save",
        "fly world.toml --no-render --report world.toml",
        "fly world.toml --no-render --script s.toml --chart s.toml",
        "fly world.toml --frames 4 --every 1 --pictures .",
        "view world.toml --save world.toml",
        "check world.toml --trace world.toml",
        "scatter world.toml --area 0,0,1,1 --trace mask.png",
    ] {
        let said = refusal(&folder, words);
        assert!(said.contains("would overwrite") && contents() == before, "{words}: {said}");
    }
    std::fs::write(path("slip.toml"), format!("{WORLD}\ndensty = 1")).unwrap();
    assert!(refusal(&folder, "check slip.toml --trace road.obj").contains("densty") && contents() == before);
    assert!(refusal(&folder, "fly --no-render --report a.json --chart ./a.json").contains("would both write"));

    // A save is carried on in its own file.
    folder.run("play world.toml --load a.save --until 2 --save a.save");
    assert!(contents() != before);
}

#[test]
fn an_output_is_tried_before_anything_is_read() {
    let folder = folder();
    for words in [
        "shot missing.toml --out road.obj/a.png",
        "shot missing.toml --out .",
        "fly missing.toml --report road.obj/a/b.json",
        "fly missing.toml --chart road.obj/b.svg",
        "fly missing.toml --pictures road.obj",
        "presets --gallery road.obj/a.png",
    ] {
        assert!(refusal(&folder, words).contains("cannot write"), "{words}");
    }
    assert!(refusal(&folder, "play missing.toml s.toml --save nowhere/a.save").contains("cannot save"));
    assert!(refusal(&folder, "shot missing.toml --out new/a.png").contains("cannot read"));
    assert!(!folder.0.path().join("new").exists());
}

#[test]
fn a_run_that_reaches_the_ceiling_on_marks_says_so() {
    let folder = Folder::with(&[("w.toml", "state.memory_mb = 0.5\n[[layer]]"), ("s.toml", FIRE)]);
    assert!(!folder.stderr_of("play w.toml s.toml --until 1").contains("warning"));
    assert!(folder.stderr_of("play w.toml s.toml --until 20").contains("warning: state.memory_mb was reached"));
}
