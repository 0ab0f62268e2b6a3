//! `sward shaders`.

use serde_json::Value;
use sward::record::{Language, Stages};

use super::compilers::assert_compiles;
use crate::command::Folder;

fn written(folder: &Folder, flags: &str) -> serde_json::Map<String, Value> {
    let said = folder.run(&format!("shaders {flags} --out made"));
    let index: Value = serde_json::from_slice(&folder.read("made/shaders.json")).unwrap();
    let shaders = index["shaders"].as_object().unwrap().clone();
    assert!(said.starts_with(&format!("{} shaders in {}", shaders.len(), index["language"].as_str().unwrap())));
    shaders
}

#[test]
fn it_writes_each_language_with_a_description_that_leads_to_every_stage() {
    let languages = [
        ("wgsl", Language::Wgsl),
        ("spirv", Language::SpirV),
        ("glsl", Language::Glsl(430)),
        ("glsl --baseline --glsl 300es", Language::GlslEs(300)),
        ("hlsl", Language::Hlsl),
        ("msl", Language::Msl),
    ];
    for (flags, language) in languages {
        let folder = Folder::with(&[("world.toml", "[[layer]]")]);
        let shaders = written(&folder, &format!("world.toml --language {flags}"));
        assert_eq!(shaders.values().any(|shader| shader["kind"] == "compute"), !flags.contains("baseline"));
        for stage in shaders.values().flat_map(|shader| shader["stages"].as_array().unwrap()) {
            assert!(!folder.read(format!("made/{}", stage["file"].as_str().unwrap())).is_empty());
        }

        let (_, blades) = shaders.iter().find(|(name, _)| name.starts_with("close-blades-colour-")).unwrap();
        let vertex = &blades["stages"][0];
        let scene = &vertex["bindings"][0];
        assert!(scene["kind"] == "uniform" && scene["group"] == 0 && scene["bytes"].as_u64() > Some(0), "{scene}");
        if language != Language::Msl {
            let code = folder.read(format!("made/{}", vertex["file"].as_str().unwrap()));
            assert_compiles(language, Stages::VERTEX, vertex["entry_point"].as_str().unwrap(), &code);
        }
    }
}

#[test]
fn it_writes_materials_for_every_preset() {
    let shaders = written(&Folder::with(&[]), "--language glsl --materials --float-textures --axes z-up-left-handed");
    for start in ["ground-material", "far-blades-material", "impostors-material", "effects-material"] {
        let (_, found) = shaders.iter().find(|(name, _)| name.starts_with(start)).expect(start);
        assert_eq!(found["varyings"].as_array().unwrap().is_empty(), start == "ground-material");
    }
    assert!(shaders.keys().all(|name| !name.contains("colour")));
}

#[test]
fn it_refuses_what_cannot_be_written_and_leaves_nothing() {
    let folder = Folder::with(&[("world.toml", "[[layer]]"), ("bad.toml", "[[layer]]\ndenisty = 1")]);
    for (flags, reason) in [
        ("world.toml --language glsl --glsl 330", "cannot be written in GLSL 330"),
        ("world.toml --language hlsl --glsl 330", "--glsl is only for"),
        ("world.toml --language glsl --glsl 120", "give 330"),
        ("world.toml --language spirv --materials", "give WGSL, GLSL or HLSL"),
        ("bad.toml --language wgsl", "denisty"),
    ] {
        let output = folder.command(&format!("shaders {flags} --out made")).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(reason), "{flags}: {said}");
        assert!(!folder.0.path().join("made").exists());
    }
}
