//! Puts shader files together.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::scene_uniform::TIME_PERIOD;
use super::station::STATE_SPAN;
use crate::base::page::{PAGE_TEXELS, TEXEL};
use crate::grass::windows;

macro_rules! shader {
    ($name:literal) => {
        include_str!(concat!("../../shaders/", $name, ".wgsl"))
    };
}
pub(super) use shader;

/// Shader source under construction.
#[derive(Default)]
pub(super) struct Source {
    text: String,
    flags: Vec<&'static str>,
}

impl Source {
    /// The measures of the windows of state and surveys.
    pub(super) fn of_windows() -> Self {
        let mut source = Self::default();
        source.constant("WINDOW_TEXELS", format_args!("{}", windows::WINDOW_PAGES as usize * PAGE_TEXELS));
        source.constant("COARSEST_LEVEL", format_args!("{}", windows::COARSEST_LEVEL));
        source.float("WINDOW_REACH", windows::reach(0));
        source.float("SURVEY_TEXEL", TEXEL as f32 * (1 << windows::SURVEY_LEVEL) as f32);
        source
    }

    /// The scene's bindings at `group`, with its state and light.
    pub(super) fn of_scene(group: u32) -> Self {
        let mut source = Self::of_windows();
        source.uint("SCENE_GROUP", group);
        source.float("STATE_SPAN", STATE_SPAN as f32).float("TIME_PERIOD", TIME_PERIOD as f32);
        source.add(&[shader!("scene"), shader!("state"), shader!("light")]);
        source
    }

    pub(super) fn constant(&mut self, name: &str, value: std::fmt::Arguments<'_>) -> &mut Self {
        let _ = writeln!(self.text, "const {name} = {value};");
        self
    }

    pub(super) fn uint(&mut self, name: &str, value: u32) -> &mut Self {
        self.constant(name, format_args!("{value}u"))
    }

    pub(super) fn float(&mut self, name: &str, value: f32) -> &mut Self {
        self.constant(name, format_args!("{value:?}"))
    }

    /// Defines a constant, and decides the `//if NAME` … `//end` blocks of files added later.
    pub(super) fn flag(&mut self, name: &'static str, set: bool) -> &mut Self {
        self.flags.extend(set.then_some(name));
        self.constant(name, format_args!("{set}"))
    }

    pub(super) fn add(&mut self, files: &[&str]) -> &mut Self {
        let mut included = true;
        for line in files.iter().flat_map(|file| file.lines()) {
            if let Some(flag) = line.trim().strip_prefix("//if ") {
                included = self.flags.contains(&flag);
            } else if line.trim() == "//end" {
                included = true;
            } else if included {
                self.text.extend([line, "\n"]);
            }
        }
        self
    }

    /// The source, with a prefix on each private name, so that a host's code can never collide with one.
    pub(super) fn finish(&self) -> String {
        let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
        let declared = self.text.lines().filter(|line| !line.starts_with([' ', '/'])).filter_map(|line| {
            let mut words = line.split(' ').skip_while(|word| word.starts_with('@'));
            let keyword = words.next()?.split('<').next()?;
            let name = words.find(|word| !word.ends_with('>'))?.split(|letter| !is_word(letter)).next()?;
            ["fn", "struct", "const", "var"].contains(&keyword).then_some(name)
        });
        let private: FxHashSet<_> = declared.filter(|name| !name.to_lowercase().starts_with("sward")).collect();
        let mut finished = String::new();
        for piece in self.text.split_inclusive(|letter| !is_word(letter)) {
            if private.contains(piece.trim_end_matches(|letter| !is_word(letter))) {
                finished.push_str("sward__");
            }
            finished.push_str(piece);
        }
        finished
    }
}

/// WGSL for a host's terrain shader, so that the ground takes on the grass's colour, gusts and burns and
/// nobody can see where the blades end. Put it in front of your own source.
///
/// Bind [`Renderer::far_field`](super::Renderer::far_field) at `group`, and set
/// [`Options::far_field`](crate::Options::far_field). Positions are relative to the view's eye.
///
/// | Function | Gives |
/// |---|---|
/// | `sward_ground(position, normal, soil: vec3f) -> SwardSurface` | the ground's albedo, occlusion, gloss and emission |
/// | `sward_shade(surface) -> vec3f` | the built-in shading of it, with shadows and fog |
/// | `sward_sunlight(position) -> f32` | 0 in shadow, 1 in the sun |
/// | `sward_haze(direction) -> vec3f` | the fog's colour |
/// | `sward_tone_map(color)`, `sward_encode(color)` | the steps from linear light to a display |
/// | `sward_clip(position) -> vec4f` | clip space |
pub fn far_field_wgsl(group: u32) -> String {
    Source::of_scene(group).add(&[shader!("far_field")]).finish()
}
