//! Each language's own compiler. `scripts/test` installs them.

use std::io::Write;
use std::process::Command;

use sward::record::{Language, Stages};

#[track_caller]
fn run(program: &str, arguments: &[&str], code: &[u8]) -> String {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(code).unwrap();
    let output = Command::new(program).args(arguments).arg(file.path()).output();
    let output =
        output.unwrap_or_else(|error| panic!("these tests need {program}, which scripts/test installs: {error}"));
    let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program} refuses {}: {said}", file.keep().unwrap().1.display());
    said.into()
}

/// Panics unless a whole stage compiles. Apple's compiler runs only on its own systems, so MSL is not among these.
#[track_caller]
pub fn assert_compiles(language: Language, stage: Stages, entry_point: &str, code: &[u8]) {
    let stage = match stage {
        Stages::VERTEX => "vert",
        Stages::FRAGMENT => "frag",
        _ => "comp",
    };
    match language {
        Language::Wgsl => {
            let text = str::from_utf8(code).unwrap();
            let module = naga::front::wgsl::parse_str(text).unwrap();
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default())
                .validate(&module)
                .unwrap();
            assert!(module.entry_points.iter().any(|entry| entry.name == entry_point));
        }
        Language::SpirV => _ = run("spirv-val", &["--target-env", "vulkan1.0"], code),
        Language::Glsl(_) | Language::GlslEs(_) => _ = run("glslangValidator", &["-S", stage], code),
        Language::Hlsl => {
            let nowhere = tempfile::NamedTempFile::new().unwrap();
            let out = nowhere.path().to_str().unwrap();
            run(
                "glslangValidator",
                &["-D", "-V", "-Od", "--auto-map-locations", "-S", stage, "-e", entry_point, "-o", out],
                code,
            );
        }
        _ => panic!("there is no compiler for {language}"),
    }
}
