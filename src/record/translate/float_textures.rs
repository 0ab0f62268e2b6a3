//! Rewrites WGSL so that it reads the bits of integers from textures of floats.

use super::text::{is_word, split_brackets};

const OF_INTEGERS: [&str; 2] = [": texture_2d<u32>", ": texture_2d_array<u32>"];
const LOAD: &str = "textureLoad";

pub(super) fn rewrite(wgsl: &str) -> String {
    // Both globals and parameters are declared so.
    let declarations = OF_INTEGERS.iter().flat_map(|declared| wgsl.match_indices(declared));
    let names: Vec<_> =
        declarations.filter_map(|(end, _)| wgsl[..end].rsplit(|letter| !is_word(letter)).next()).collect();

    let mut rewritten = with_casts(wgsl, &names);
    for declared in OF_INTEGERS {
        rewritten = rewritten.replace(declared, &declared.replace("u32", "f32"));
    }
    rewritten
}

/// Casts each load from these textures.
fn with_casts(mut text: &str, textures: &[&str]) -> String {
    let mut rewritten = String::new();
    while let Some((before, after)) = text.split_once(LOAD) {
        let (arguments, rest) = split_brackets(after);
        let load = format!("{LOAD}({})", with_casts(arguments, textures));
        let is_of_integers = arguments.split(',').next().is_some_and(|texture| textures.contains(&texture.trim()));
        rewritten += before;
        rewritten += &if is_of_integers { format!("bitcast<vec4<u32>>({load})") } else { load };
        text = rest;
    }
    rewritten + text
}
