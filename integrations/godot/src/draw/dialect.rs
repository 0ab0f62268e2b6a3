//! Turns material functions into Godot's shading language, which is GLSL ES with no implicit conversions and a few gaps.
//!
//! It calls nothing of Godot's, so that `bin/far_field.rs` can use it too.

use std::sync::LazyLock;

use regex_lite::{Captures, Regex};
use sward::record::{Format, Language, MaterialFunctions, Sampler, ShaderBinding};

/// Each pattern of GLSL that Godot lacks, and what it has instead.
const REWRITES: [(&str, &str); 8] = [
    (r"highp ", ""),
    // Members keep their names, unless those are reserved.
    (r"\b(instance|global|light|vertex|fragment)\b", "sw_$1"),
    (r"vec4\((\w+) & 0xFFu[^/]*/ 255\.0", "unpackUnorm4x8($1)"),
    (r"vec4\(ivec4\((\w+) << 24[^/]*/ 127\.0", "sward_signed_bytes($1)"),
    (r"unpackSnorm2x16", "sward_signed_halves"),
    (r"\bmat(?:(2)x2|(3)x3|(4)x4)\b", "mat$1$2$3"),
    // Sward multiplies by no matrix that is not square.
    (r"\bmat(\d)x(\d)\b", "vec$2[$1]"),
    (r"return (sward_\w+)\[(\d+)\]\((.*)\);", "$1 sw_all[$2] = {$3}; return sw_all;"),
];

/// Compatibility has functions of its own for these, which take the numbers to have an offset rather than a sign.
const UNPACKING: &str = "
vec2 sward_signed_halves(uint sw_bits) {
    return max(vec2(ivec2(uvec2(sw_bits) << uvec2(16u, 0u)) >> 16) / 32767.0, vec2(-1.0));
}
vec4 sward_signed_bytes(uint sw_bits) {
    return vec4(ivec4(uvec4(sw_bits) << uvec4(24u, 16u, 8u, 0u)) >> 24) / 127.0;
}
";

macro_rules! pattern {
    ($text:literal) => {{
        static PATTERN: LazyLock<Regex> = LazyLock::new(|| Regex::new($text).expect("it is fixed"));
        &*PATTERN
    }};
}

/// The functions of all stages, as one text.
pub struct Translation {
    pub code: String,
    pub bindings: Vec<ShaderBinding>,
}

/// How a texture is filtered, and its format.
pub type Filtering = (Sampler, Format);

/// `filtering_of` is asked about each texture that is sampled.
pub fn translate(
    functions: &MaterialFunctions,
    filtering_of: impl Fn(&ShaderBinding) -> Filtering,
) -> sward::Result<Translation> {
    let stages = functions.translate(Language::GlslEs(300))?;
    let mut bindings: Vec<ShaderBinding> = Vec::new();
    for bound in stages.iter().flat_map(|stage| &stage.bindings) {
        match bindings.iter_mut().find(|known| known.name == bound.name) {
            Some(known) => known.sampler = known.sampler.or(bound.sampler),
            None => bindings.push(bound.clone()),
        }
    }
    let texts: Vec<_> = stages.iter().map(|stage| String::from_utf8_lossy(&stage.code)).collect();
    let mut code = with_converted_layers(&with_own_locals(&merged(&texts.concat())));
    for (pattern, replacement) in REWRITES {
        code = Regex::new(pattern).expect("it is fixed").replace_all(&code, replacement).into();
    }
    let with_hints = |found: &Captures<'_>| {
        let sampled = bindings.iter().find(|bound| bound.name == found[2] && bound.sampler.is_some());
        format!(
            "{} {} : {};",
            &found[1],
            &found[2],
            sampled.map_or("filter_nearest".into(), |bound| hints(filtering_of(bound)))
        )
    };
    let code = UNPACKING.to_owned() + &pattern!(r"(uniform u?sampler\w+) (\w+);").replace_all(&code, with_hints);
    Ok(Translation { code, bindings })
}

/// The name in Godot of one of WGSL's scalars or vectors.
pub fn type_name(wgsl: &str) -> String {
    let (prefix, scalar) = match wgsl.trim_end_matches('>').rsplit('<').next() {
        Some("u32") => ("u", "uint"),
        Some("i32") => ("i", "int"),
        _ => ("", "float"),
    };
    wgsl.split_once('<').map_or(scalar.into(), |(vector, _)| format!("{prefix}{vector}"))
}

fn hints((sampler, format): Filtering) -> String {
    let color = if format == Format::Rgba8UnormSrgb { "source_color, " } else { "" };
    let filter = if sampler.blends_mip_levels { "filter_linear_mipmap" } else { "filter_linear" };
    format!("{color}{filter}, {}", if sampler.repeats { "repeat_enable" } else { "repeat_disable" })
}

/// Keeps the first declaration of each name, since Godot has one text for all stages.
fn merged(text: &str) -> String {
    let (mut names, mut kept) = (std::collections::HashSet::new(), String::new());
    let (mut depth, mut is_new) = (0, false);
    for line in text.lines().filter(|line| !line.is_empty()) {
        if depth == 0 {
            let head = line.split(['(', '=', ';', '{']).next().unwrap_or_default();
            let name = head.split_whitespace().last().unwrap_or_default();
            is_new = names.insert(name.to_owned());
        }
        depth += line.matches('{').count() as i32 - line.matches('}').count() as i32;
        if is_new {
            kept.extend([line, "\n"]);
        }
    }
    kept
}

/// Puts a prefix on each parameter and local. Godot lets none have the name of a global, and those are the user's to choose.
fn with_own_locals(text: &str) -> String {
    let declaration =
        pattern!(r"\b(?:bool|float|u?int|[biu]?vec\d|mat\dx\d|u?sampler\w+|[Ss]ward\w+)(?:\[\d+\])? ([a-z]\w*)");
    let is_function = |item: &str| item.lines().next().is_some_and(|head| head.ends_with(") {"));
    let mut renamed = String::new();
    // Each line of a declaration but its first is indented, or closes it.
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    for item in lines.chunk_by(|_, next| next.starts_with([' ', '}'])).map(<[_]>::concat) {
        let declared = declaration.captures_iter(&item).filter_map(|found| Some(found.get(1)?.as_str()));
        let locals: Vec<_> = declared.filter(|name| is_function(&item) && !name.starts_with("sward")).collect();
        let rename =
            |word: &Captures<'_>| format!("{}{}", if locals.contains(&&word[0]) { "sw_" } else { "" }, &word[0]);
        renamed += &pattern!(r"\.?\w+").replace_all(&item, rename);
    }
    renamed
}

/// Converts the layer in each lookup in an array of textures, which GLSL does by itself.
fn with_converted_layers(mut text: &str) -> String {
    let mut converted = String::new();
    while let Some(found) = pattern!(r"\b(?:texture\w*|texelFetch)\(\w+, (i?)vec3\(").captures(text) {
        let start = found.get(0).map_or(0, |whole| whole.end());
        let (mut depth, mut last_comma, mut end) = (0, start, text.len());
        for (index, letter) in text.char_indices().skip_while(|(index, _)| *index < start) {
            match letter {
                '(' | '[' => depth += 1,
                ')' | ']' if depth > 0 => depth -= 1,
                ',' if depth == 0 => last_comma = index + 1,
                ')' => {
                    end = index;
                    break;
                }
                _ => {}
            }
        }
        let scalar = if found[1].is_empty() { "float" } else { "int" };
        converted += &format!("{} {scalar}({})", &text[..last_comma], text[last_comma..end].trim());
        text = &text[end..];
    }
    converted + text
}
