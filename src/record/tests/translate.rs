//! Takes WGSL through naga, as each of wgpu's backends would.

use naga::back::{glsl, hlsl, msl};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ShaderStage};

/// The GLSL ES of WebGL2, and the first that has compute.
pub(crate) const WEBGL2: glsl::Version = glsl::Version::Embedded { version: 300, is_webgl: true };
pub(crate) const GLES_3_1: glsl::Version = glsl::Version::new_gles(310);

pub(crate) fn parse(source: &str) -> (Module, ModuleInfo) {
    let module =
        naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let validated =
        Validator::new(ValidationFlags::all(), Capabilities::default() | Capabilities::MULTIVIEW).validate(&module);
    (module, validated.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source))))
}

/// Panics unless the source can be written as MSL, HLSL and this GLSL ES.
pub(crate) fn assert_translates(name: &str, source: &str, glsl_version: glsl::Version) {
    let (module, info) = parse(source);

    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    let (_, written) = msl::write_string(&module, &info, &options, &Default::default())
        .unwrap_or_else(|error| panic!("{name} as MSL: {error}"));
    assert!(written.entry_point_names.iter().all(Result::is_ok), "{name} as MSL: {:?}", written.entry_point_names);

    let written = hlsl::Writer::new(&mut String::new(), &Default::default(), &Default::default())
        .write(&module, &info, None)
        .unwrap_or_else(|error| panic!("{name} as HLSL: {error}"));
    assert!(written.entry_point_names.iter().all(Result::is_ok), "{name} as HLSL: {:?}", written.entry_point_names);

    for entry in &module.entry_points {
        let options = glsl::Options { version: glsl_version, ..Default::default() };
        let pipeline =
            glsl::PipelineOptions { shader_stage: entry.stage, entry_point: entry.name.clone(), multiview: None };
        let mut text = String::new();
        glsl::Writer::new(&mut text, &module, &info, &options, &pipeline, Default::default())
            .and_then(|mut writer| writer.write())
            .unwrap_or_else(|error| panic!("{name}, {} as GLSL ES: {error}", entry.name));
        // Adreno refuses this.
        let is_invariant = entry.stage == ShaderStage::Fragment && text.contains("invariant");
        assert!(!is_invariant, "{name}, {}: a fragment's input is invariant", entry.name);
    }
}
