//! A draw as two functions, for an engine that owns its materials.

use naga::{Binding, Interpolation, Module, Sampling, StructMember, TypeInner};

use super::command::{Pipeline, Stages, source_name};
use super::draw::DrawKind;
use super::draw::far_field::FAR_FIELD;
use super::draw::shaders::Form;
use super::gpu::{ShaderFile, Variant, shader_file};
use super::language::{Language, Shader};
use super::options::RendererOptions;
use super::plain_uniforms::{self, plain_type_name};
use super::scene::shaders::{HOST_AXES, with_axes};
use super::stage::{Outcome, Stage, parse};
use super::target::{Output, Target};
use super::text::{replace_name, without_attributes};
use super::translation::{Pass, write};
use super::{float_textures, glsl, hlsl};
use crate::{Axes, ClipSpace, Error, ErrorKind, Result};

static GROUND: ShaderFile = ShaderFile { needs: &[&FAR_FIELD, &HOST_AXES], ..shader_file!("draw/ground_material") };

const STAGE_ATTRIBUTES: [&str; 6] = ["vertex", "fragment", "builtin", "location", "interpolate", "invariant"];

/// A function that a host calls, and an entry point that calls it, since a translator keeps only what one needs.
struct Function {
    name: &'static str,
    stage: Stages,
    call: &'static str,
}

const VERTEX: Function = Function { name: "sward_vertex", stage: Stages::VERTEX, call: "_ = sward_vertex(0u, 0u);" };
const SURFACE: Function =
    Function { name: "sward_surface", stage: Stages::FRAGMENT, call: "_ = sward_surface(SwardVaryings(), vec2(0.0));" };
const GROUND_MATERIAL: Function = Function {
    name: "sward_ground_material",
    stage: Stages::FRAGMENT,
    call: "_ = sward_has_far_field(); _ = sward_ground_material(vec3(0.0), vec3(0.0), vec3(0.0));",
};

impl Function {
    fn entry_point(&self) -> &'static str {
        if self.stage == Stages::VERTEX { "sward_calling_vertex" } else { "sward_calling_fragment" }
    }

    fn caller(&self) -> String {
        let (name, call) = (self.entry_point(), self.call);
        match self.stage {
            Stages::VERTEX => {
                format!("@vertex fn {name}() -> @builtin(position) vec4<f32> {{ {call} return vec4(0.0); }}\n")
            }
            _ => format!("@fragment fn {name}() {{ {call} }}\n"),
        }
    }
}

/// A member of `SwardVaryings`, which the host passes from its vertex stage to its fragment stage.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Varying {
    /// The same in every language: `varying_a`, `varying_b` and so on.
    pub name: String,
    /// As WGSL has it, such as `vec3<f32>` or `u32`.
    pub type_name: String,
    /// Whether it is the same over a triangle, and must not be interpolated.
    pub is_flat: bool,
    /// Whether it should be interpolated at the centroid. Without that, thin blades can sparkle under multisampling.
    pub is_centroid: bool,
}

/// Shader code for an engine's own material, whose inputs are only textures and plain uniforms.
///
/// | For | Functions |
/// |---|---|
/// | Plants | `sward_vertex(vertex: u32, instance: u32) -> SwardVertex`, and `sward_surface(varyings: SwardVaryings, pixel: vec2f) -> SwardMaterial` |
/// | Effects and the canopy | The same, but the surface is a `vec4f` of premultiplied colour |
/// | A terrain | `sward_has_far_field() -> bool`, and `sward_ground_material(position, normal, soil: vec3f) -> SwardMaterial` |
///
/// `SwardVertex` has a `position` and the `varyings`. Positions are relative to the view's eye. They and all normals are
/// in the host's axes. `sward_surface` discards what is cut out.
///
/// Each uniform is an array of `vec4<u32>`. Set it to the bytes of the part of a buffer that the draw binds there, which
/// only [`WriteBuffer`](super::super::Command::WriteBuffer) ever changes.
#[derive(Clone)]
pub struct MaterialFunctions {
    label: String,
    wgsl: String,
    varyings: Vec<Varying>,
    functions: &'static [Function],
}

impl MaterialFunctions {
    /// For the draws of one kind into [`Target::shaded`], [`Target::effects`] or [`Target::canopy`]. The options need
    /// [`material_functions`](RendererOptions::material_functions).
    pub fn new(mut kind: DrawKind, target: &Target, options: &RendererOptions, axes: Axes) -> Result<Self> {
        kind.0.is_prelit = false;
        Self::of(kind, target, options, axes)
    }

    /// Cheaper functions for the draws of thin blades into [`Target::shaded`]; `None` for any other kind.
    ///
    /// They work the material out at the vertices, and `SwardVertex` has that `material` too, for an engine that can light
    /// it there. Thin blades fill few of their pixels' quads, so that saves much of their cost.
    pub fn for_vertex_lighting(mut kind: DrawKind, options: &RendererOptions, axes: Axes) -> Result<Option<Self>> {
        kind.0.is_prelit = true;
        kind.0.is_thin().then(|| Self::of(kind, &Target::shaded(), options, axes)).transpose()
    }

    fn of(mut kind: DrawKind, target: &Target, options: &RendererOptions, axes: Axes) -> Result<Self> {
        if !options.material_functions {
            return Err(Error::invalid("material_functions", "the functions need it; set it in the options"));
        }
        let is_shaded = target.output == Output::Host && !target.follows_vertex_lighting;
        if !(is_shaded || target.overlay().is_some()) || target.is_multiview {
            return Err(Error::invalid(
                "target",
                "it has no functions; give a plain one that is shaded, or an overlay",
            ));
        }
        // The host has its own shadows.
        kind.0.shadows = false;
        let mut target = *target;
        target.clamps_depth = false;
        let Pipeline { label, wgsl, .. } = kind.pipeline_in(Form::Functions(axes), &target, options);
        let label = label.replace(", host's shading", "").replace(", after", ",") + " material";
        let result = if is_shaded { "SwardMaterial" } else { "vec4<f32>" };
        let (wgsl, varyings) =
            as_functions(&wgsl, result, kind.0.is_prelit).map_err(|reason| broken(&label, &reason))?;
        Ok(Self { label, wgsl, varyings, functions: &[VERTEX, SURFACE] })
    }

    /// For a terrain's material. It reads the bind group of a view's [`FarField`](super::super::FarField), as group 0.
    pub fn far_field(axes: Axes) -> Result<Self> {
        let variant = Variant::default().flag("HAS_SHADOW_MAP", false).unsigned("SCENE_GROUP", 0);
        let wgsl = with_axes(variant, axes).compose(&[&GROUND]);
        let label = "sward ground material";
        let wgsl = plain_uniforms::rewrite(&wgsl, &parse(&wgsl).map_err(|reason| broken(label, &reason))?);
        Ok(Self { label: label.into(), wgsl, varyings: Vec::new(), functions: &[GROUND_MATERIAL] })
    }

    /// The same for an engine that has no textures of integers. It keeps their bits in textures of 32-bit floats instead,
    /// and must neither filter nor convert those.
    #[must_use]
    pub fn with_float_textures(mut self) -> Self {
        self.wgsl = float_textures::rewrite(&self.wgsl);
        self
    }

    /// A name that only this source has, as for a [pipeline](Pipeline::name).
    pub fn name(&self) -> String {
        source_name(&self.label, &self.wgsl)
    }

    /// The members of `SwardVaryings`, in order.
    pub fn varyings(&self) -> &[Varying] {
        &self.varyings
    }

    /// The code for each stage that has a function, to put in front of the host's own. It has no entry point, and in
    /// GLSL no version and no default precision. In WGSL each stage has all of it. SPIR-V and MSL have no such form.
    pub fn translate(&self, language: Language) -> Result<Vec<Shader>> {
        self.try_translate(language).map_err(|reason| language.refusal(&self.label, reason))
    }

    fn try_translate(&self, language: Language) -> Outcome<Vec<Shader>> {
        if matches!(language, Language::SpirV | Language::Msl) {
            return Err("it has no global textures for a function to read; give WGSL, GLSL or HLSL".into());
        }
        let wgsl = &self.wgsl;
        let callers: String = self.functions.iter().map(Function::caller).collect();
        let entry_points: Vec<_> = self.functions.iter().map(Function::entry_point).collect();
        let stages = Stage::all(&glsl::prepare(&format!("{wgsl}{callers}"), language), &entry_points, language)?;
        let places = stages.iter().flat_map(Stage::places);
        let names: Vec<_> = places.map(|(place, bound)| ((place.group, place.binding), bound.name.clone())).collect();
        let pass = Pass { clip_space: ClipSpace::WebGpu, is_own: false, is_multiview: false };
        let mut shaders = write(stages, wgsl, language, pass)?;
        for (shader, function) in shaders.iter_mut().zip(self.functions) {
            match language {
                Language::Glsl(_) | Language::GlslEs(_) => glsl::into_functions(shader, &names),
                Language::Hlsl => hlsl::into_functions(shader),
                _ => {}
            }
            shader.entry_point = function.name.into();
        }
        Ok(shaders)
    }
}

impl std::fmt::Debug for MaterialFunctions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("MaterialFunctions").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// Only a shader that is being worked on can fail so.
fn broken(label: &str, reason: &str) -> Error {
    Error::new(ErrorKind::Invalid, format!("`{label}` cannot be made: {reason}"))
}

fn members_of<'a>(module: &'a Module, name: &str) -> Outcome<&'a [StructMember]> {
    match module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)) {
        Some((_, naga::Type { inner: TypeInner::Struct { members, .. }, .. })) => Ok(members),
        _ => Err(format!("it has no struct `{name}`")),
    }
}

/// Makes plain functions of a draw's two stages, and adds the two that a host calls. The second gives a `result`, and
/// with `is_prelit` so does the first.
fn as_functions(wgsl: &str, result: &str, is_prelit: bool) -> Outcome<(String, Vec<Varying>)> {
    let module = parse(wgsl)?;
    let mut varyings = Vec::new();
    let (mut position, mut outputs, mut locations) = (String::new(), Vec::new(), Vec::new());
    for member in members_of(&module, "sward__VertexOutput")? {
        let output = format!("out.{}", member.name.as_deref().unwrap_or_default());
        let Some(Binding::Location { location, interpolation, sampling, .. }) = member.binding else {
            position = output;
            continue;
        };
        varyings.push(Varying {
            name: format!("varying_{}", char::from(b'a' + varyings.len() as u8)),
            type_name: plain_type_name(&module.types[member.ty].inner).unwrap_or_default(),
            is_flat: interpolation == Some(Interpolation::Flat),
            is_centroid: sampling == Some(Sampling::Centroid),
        });
        outputs.push(output);
        locations.push(location);
    }
    let input_of = |member: &StructMember| match member.binding {
        Some(Binding::Location { location, .. }) => {
            let index = locations.iter().position(|&known| known == location);
            index.map(|index| format!("varyings.{}", varyings[index].name)).ok_or("an input has no output")
        }
        _ => Ok("vec4(pixel, 0.0, 1.0)".into()),
    };
    let inputs = members_of(&module, "sward__FragmentInput")?.iter().map(input_of).collect::<Result<Vec<_>, _>>()?;

    let members: Vec<_> = varyings.iter().map(|varying| format!("{}: {}", varying.name, varying.type_name)).collect();
    let [members, outputs, inputs] = [members, outputs, inputs].map(|list| list.join(", "));
    let stages = replace_name(&without_attributes(wgsl, &STAGE_ATTRIBUTES), "sward_vertex", "sward__vertex_stage");
    let stages = replace_name(&stages, "sward_fragment", "sward__fragment_stage");
    let (material_member, material) = match is_prelit {
        true => (", material: SwardMaterial", ", sward_surface(varyings, vec2(0.0))"),
        false => ("", ""),
    };
    let functions = format!(
        "struct SwardVaryings {{ {members} }}
struct SwardVertex {{ position: vec3<f32>, varyings: SwardVaryings{material_member} }}
fn sward_vertex(vertex: u32, instance: u32) -> SwardVertex {{
    let out = sward__vertex_stage(sward__VertexInput(vertex, instance));
    let varyings = SwardVaryings({outputs});
    return SwardVertex({position}.xyz, varyings{material});
}}
fn sward_surface(varyings: SwardVaryings, pixel: vec2<f32>) -> {result} {{
    return sward__fragment_stage(sward__FragmentInput({inputs}));
}}
"
    );
    Ok((plain_uniforms::rewrite(&stages, &module) + &functions, varyings))
}
