//! `sward shaders`: writes the shaders that a world needs in one language, with a description of their bindings.

use std::io::Write;
use std::path::Path;

use serde_json::{Value as Json, json};
use sward::files::Preset;
use sward::record::{BindingKind, Command, Device, HostTexture, Language, MaterialFunctions, Occluders, Pipeline};
use sward::record::{Program, Recorder, Recording, RendererOptions, Shader, ShaderBinding, Shadows, Stages, Target};
use sward::{Conventions, Grass, Options, Snapshot, World};

use crate::args::{ShaderLanguage, Shaders};
use crate::failure::{Failure, Result};
use crate::{output, worlds};

/// The file that describes the others.
pub const INDEX: &str = "shaders.json";

/// Runs the command.
pub fn run(arguments: &Shaders) -> Result<()> {
    let language = language_of(arguments)?;
    let mut recorder = recorder_for(arguments, language)?;
    let (mut recording, mut materials) = (Recording::default(), Vec::new());
    for world in worlds_of(arguments)? {
        let snapshot = Grass::with_options(world, Options::with_workers(0))?.snapshot();
        recorder.warm_up(&snapshot, &mut recording);
        if arguments.materials {
            materials.extend(materials_of(&snapshot, &recorder, arguments)?);
        }
    }

    // All is translated first, so that a refusal leaves nothing half written.
    let mut entries = Entries::default();
    for command in recording.commands() {
        if let Command::CreatePipeline { description, .. } = command {
            let translate = || description.translate(language, language.clip_space());
            entries.add(description.name(), describe_pipeline(description), translate)?;
        }
    }
    for material in &materials {
        entries.add(material.name(), describe_material(material), || material.translate(language))?;
    }
    let count = entries.0.len();
    entries.write(&arguments.out, language)?;
    Ok(writeln!(
        std::io::stdout(),
        "{count} shaders in {language}, described in {}",
        arguments.out.join(INDEX).display()
    )?)
}

fn language_of(arguments: &Shaders) -> Result<Language> {
    let least_glsl = Language::Glsl(if arguments.baseline { 330 } else { 430 });
    Ok(match (arguments.language, arguments.glsl) {
        (ShaderLanguage::Glsl, version) => version.unwrap_or(least_glsl),
        (_, Some(_)) => return Err(Failure::Input("--glsl is only for --language glsl".into())),
        (ShaderLanguage::Wgsl, _) => Language::Wgsl,
        (ShaderLanguage::Spirv, _) => Language::SpirV,
        (ShaderLanguage::Hlsl, _) => Language::Hlsl,
        (ShaderLanguage::Msl, _) => Language::Msl,
    })
}

fn worlds_of(arguments: &Shaders) -> Result<Vec<World>> {
    Ok(match &arguments.world {
        Some(path) => vec![worlds::open(Some(path))?.world],
        None => Preset::ALL.iter().map(|preset| World::new([preset.layer()])).collect(),
    })
}

/// One with the targets and the views of a usual host.
fn recorder_for(arguments: &Shaders, language: Language) -> Result<Recorder> {
    let mut device = Device::default();
    device.has_compute = !arguments.baseline;
    device.conventions = Conventions::new(arguments.axes.into(), language.clip_space());
    let mut options = RendererOptions::default();
    options.effects = true;
    options.canopy = true;
    options.motion_vectors = arguments.motion_vectors;
    options.material_functions = arguments.materials;
    let mut recorder = Recorder::new(device, &options)?;

    let format = arguments.format.into();
    let colored =
        [Target::color, Target::effects, Target::canopy].map(|kind| kind(format).with_samples(arguments.samples));
    let motion = arguments.motion_vectors.then(Target::motion);
    for target in colored.into_iter().chain([Target::depth_only()]).chain(motion).filter(|_| !arguments.materials) {
        recorder.add_target(target)?;
    }
    // The first view has neither of these.
    let depth = HostTexture::new(0, [1, 1]);
    recorder.view_setup(1).shadows = Some(Shadows::new(depth, Vec::new()));
    recorder.view_setup(1).occluders = Some(Occluders::new(depth.with_samples(arguments.samples), false));
    for view in 0..2 {
        recorder.view_setup(view).detail = arguments.detail;
    }
    Ok(recorder)
}

fn materials_of(snapshot: &Snapshot, recorder: &Recorder, arguments: &Shaders) -> Result<Vec<MaterialFunctions>> {
    let axes = arguments.axes.into();
    let mut all = vec![MaterialFunctions::far_field(axes)?];
    for target in [Target::shaded(), Target::effects(arguments.format.into())] {
        let mut kinds = Vec::new();
        for kind in recorder.upcoming_kinds(snapshot, target) {
            if !kinds.contains(&kind) {
                kinds.push(kind);
                all.push(MaterialFunctions::new(kind, &target, recorder.options(), axes)?);
            }
        }
    }
    let stored =
        |material: MaterialFunctions| if arguments.float_textures { material.with_float_textures() } else { material };
    Ok(all.into_iter().map(stored).collect())
}

/// A pipeline or a material.
struct Entry {
    name: String,
    description: Json,
    shaders: Vec<Shader>,
}

#[derive(Default)]
struct Entries(Vec<Entry>);

impl Entries {
    /// Adds one, unless it has one of that name, and so of that source.
    fn add(
        &mut self,
        name: String,
        description: Json,
        translate: impl FnOnce() -> sward::Result<Vec<Shader>>,
    ) -> Result<()> {
        if self.0.iter().all(|entry| entry.name != name) {
            self.0.push(Entry { name, description, shaders: translate()? });
        }
        Ok(())
    }

    fn write(self, folder: &Path, language: Language) -> Result<()> {
        let mut index = serde_json::Map::new();
        for Entry { name, mut description, shaders } in self.0 {
            let mut stages = Vec::new();
            for shader in &shaders {
                let file = file_name(&name, shader.stage, language);
                output::write(&folder.join(&file), &shader.code)?;
                let bindings: Vec<_> = shader.bindings.iter().map(describe_binding).collect();
                let stage = stage_names(shader.stage)[0];
                stages.push(
                    json!({ "stage": stage, "file": file, "entry_point": shader.entry_point, "lanes": shader.lanes, "bindings": bindings }),
                );
            }
            description["stages"] = stages.into();
            index.insert(name, description);
        }
        output::write(
            &folder.join(INDEX),
            format!("{:#}\n", json!({ "language": language.to_string(), "shaders": index })),
        )
    }
}

/// In full, and as the tools for GLSL abbreviate it.
fn stage_names(stage: Stages) -> [&'static str; 2] {
    match stage {
        Stages::VERTEX => ["vertex", "vert"],
        Stages::FRAGMENT => ["fragment", "frag"],
        _ => ["compute", "comp"],
    }
}

fn file_name(name: &str, stage: Stages, language: Language) -> String {
    let extension = match language {
        // One file has all the stages.
        Language::Wgsl => return format!("{name}.wgsl"),
        Language::SpirV => "spv",
        Language::Hlsl => "hlsl",
        Language::Msl => "metal",
        _ => "glsl",
    };
    format!("{name}.{}.{extension}", stage_names(stage)[1])
}

/// The name of a value of one of the library's enums.
fn word(value: impl std::fmt::Debug) -> String {
    format!("{value:?}").to_lowercase()
}

fn describe_pipeline(pipeline: &Pipeline) -> Json {
    let Program::Draw(raster) = pipeline.program else { return json!({ "kind": "compute" }) };
    let buffers = raster.vertex_buffers.iter().map(|buffer| {
        let attributes = buffer.attributes.iter();
        let attributes = attributes.map(|one| json!({ "location": one.location, "offset": one.offset, "floats": one.floats }));
        json!({ "stride": buffer.stride, "is_per_instance": buffer.is_per_instance, "attributes": Json::from_iter(attributes) })
    });
    json!({
        "kind": "draw",
        "own_format": raster.own_format.map(word),
        "blend": word(raster.blend),
        "writes_depth": raster.writes_depth,
        "alpha_to_coverage": raster.alpha_to_coverage,
        "vertex_buffers": Json::from_iter(buffers),
    })
}

fn describe_material(material: &MaterialFunctions) -> Json {
    let varyings = material.varyings().iter().map(|varying| {
        json!({ "name": varying.name, "type": varying.type_name, "is_flat": varying.is_flat, "is_centroid": varying.is_centroid })
    });
    json!({ "kind": "material", "varyings": Json::from_iter(varyings) })
}

fn describe_binding(bound: &ShaderBinding) -> Json {
    let mut described = match bound.kind {
        BindingKind::Uniform => json!({ "kind": "uniform", "bytes": bound.bytes }),
        BindingKind::Storage { is_written } => json!({ "kind": "storage", "is_written": is_written }),
        BindingKind::Texture { texels, is_array, is_multisampled } => json!({
            "kind": "texture",
            "texels": word(texels),
            "is_array": is_array,
            "is_multisampled": is_multisampled,
            "sampler": bound.sampler.map(|(group, binding)| json!({ "group": group, "binding": binding })),
        }),
        BindingKind::StorageTexture(format) => json!({ "kind": "storage_texture", "format": word(format) }),
        BindingKind::Sampler { compares } => json!({ "kind": "sampler", "compares": compares }),
        other => json!({ "kind": word(other) }),
    };
    described["name"] = bound.name.as_str().into();
    described["group"] = bound.group.into();
    described["binding"] = bound.binding.into();
    described["slot"] = bound.slot.into();
    described
}
