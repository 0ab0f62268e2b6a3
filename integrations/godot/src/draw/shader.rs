//! The spatial shader of one kind of draw.

use godot::classes::Shader;
use godot::prelude::*;
use sward::Axes;
use sward::record::{ColorFormat, DrawKind, MaterialFunctions, RendererOptions, ShaderBinding, Target};

use super::dialect::{self, Filtering, Translation};
use super::request::MOST_CAMERAS;

/// A draw with no indices is drawn as instances of so many vertices.
pub const RUN_VERTICES: u32 = 384;
/// A user's functions that have a say on the light of each pixel.
const PIXEL_HOOKS: [&str; 2] = ["custom_surface", "light"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Plants,
    Effects,
}

impl Subject {
    pub fn target(self) -> Target {
        match self {
            Self::Plants => Target::shaded(),
            Self::Effects => Target::effects(ColorFormat::Float),
        }
    }
}

/// What all of a stage's shaders are made for.
pub struct Setting<'a> {
    pub options: &'a RendererOptions,
    pub has_float_textures: bool,
    pub users_code: &'a str,
    /// Whether a light other than the sun casts shadows, which Godot leaves out where it lights vertices.
    pub has_lamps: bool,
}

/// Something that a material has to be given, under this name.
pub struct Input {
    pub name: StringName,
    pub binding: ShaderBinding,
}

impl Input {
    pub fn all(bindings: Vec<ShaderBinding>) -> Vec<Self> {
        bindings.into_iter().map(|binding| Self { name: StringName::from(&binding.name), binding }).collect()
    }
}

pub struct DrawShader {
    pub shader: Gd<Shader>,
    pub inputs: Vec<Input>,
}

impl DrawShader {
    pub fn new(
        (subject, kind): (Subject, DrawKind),
        setting: &Setting<'_>,
        filtering_of: impl Fn(&ShaderBinding) -> Filtering,
    ) -> sward::Result<Self> {
        let (options, axes) = (setting.options, Axes::default());
        let needs_pixels = setting.has_lamps || PIXEL_HOOKS.iter().any(|hook| defines(setting.users_code, hook));
        let thin = match subject {
            Subject::Plants if !needs_pixels => MaterialFunctions::for_vertex_lighting(kind, options, axes)?,
            _ => None,
        };
        let lights_vertices = thin.is_some();
        let mut functions = thin.map_or_else(|| MaterialFunctions::new(kind, &subject.target(), options, axes), Ok)?;
        if setting.has_float_textures {
            functions = functions.with_float_textures();
        }
        let Translation { code, bindings } = dialect::translate(&functions, filtering_of)?;
        let (modes, users_code, stages) = match subject {
            Subject::Plants => ("", setting.users_code, include_str!("../../shaders/plants.gdshaderinc")),
            Subject::Effects => {
                (", unshaded, blend_premul_alpha, fog_disabled", "", include_str!("../../shaders/effects.gdshaderinc"))
            }
        };
        let parts: [&str; _] = [
            &format!("shader_type spatial;\nrender_mode skip_vertex_transform, cull_disabled{modes};"),
            if lights_vertices { "render_mode vertex_lighting;\n#define SWARD_LIGHTS_VERTICES" } else { "" },
            &definitions(&functions, users_code),
            &code,
            include_str!("../../shaders/color.gdshaderinc"),
            include_str!("../../shaders/draw.gdshaderinc"),
            users_code,
            stages,
        ];
        let mut shader = Shader::new_gd();
        shader.set_code(&parts.join("\n"));
        Ok(Self { shader, inputs: Input::all(bindings) })
    }
}

fn defines(code: &str, function: &str) -> bool {
    let mut uncommented = code.lines().filter_map(|line| line.split("//").next());
    uncommented.any(|line| line.contains(&format!(" {function}(")))
}

/// The varyings, and the macros that the files in `shaders/` use.
fn definitions(functions: &MaterialFunctions, users_code: &str) -> String {
    let (mut text, mut passing, mut names) = (String::new(), String::new(), Vec::new());
    for varying in functions.varyings() {
        let (name, flat) = (&varying.name, if varying.is_flat { "flat " } else { "" });
        text += &format!("varying {flat}{} sward_{name};\n", dialect::type_name(&varying.type_name));
        passing += &format!("sward_{name} = sw_made.varyings.{name}; ");
        names.push(format!("sward_{name}"));
    }
    text +=
        &format!("#define SWARD_PASS_VARYINGS {passing}\n#define SWARD_VARYINGS SwardVaryings({})\n", names.join(", "));
    text += &format!("#define SWARD_MOST_POSES {}\n#define SWARD_RUN_VERTICES {RUN_VERTICES}\n", 2 * MOST_CAMERAS);
    for hook in ["custom_vertex", "custom_surface"] {
        if defines(users_code, hook) {
            text += &format!("#define SWARD_HAS_{}\n", hook.to_uppercase());
        }
    }
    text
}
