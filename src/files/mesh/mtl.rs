//! The materials of an OBJ file, which are in *libraries* beside it.

use std::path::Path;

use glam::{Affine2, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::geometry::{ImageSource, Looks, MaterialSource, OpacitySource};
use super::parsing::{parse_vector, rest_of, without_comment};
use crate::files::paths::{self, ReadFile};
use crate::files::text;
use crate::plants::Wrap;
use crate::source::Channel;

/// The options of a map, each with the most words that follow it. Those of `-o`, `-s` and `-t` are numbers.
const OPTIONS: [(&str, usize); 14] = [
    ("-blendu", 1),
    ("-blendv", 1),
    ("-bm", 1),
    ("-boost", 1),
    ("-cc", 1),
    ("-clamp", 1),
    ("-colorspace", 1),
    ("-imfchan", 1),
    ("-mm", 2),
    ("-o", 3),
    ("-s", 3),
    ("-t", 3),
    ("-texres", 1),
    ("-type", 1),
];

/// What an OBJ file names.
#[derive(Default)]
pub(super) struct MaterialNames {
    pub(super) libraries: Vec<String>,
    /// The index of each material, in the order of their first use.
    indices: FxHashMap<String, usize>,
}

impl MaterialNames {
    pub(super) fn index_of(&mut self, name: &str) -> usize {
        let next = self.indices.len();
        *self.indices.entry(name.into()).or_insert(next)
    }
}

/// Fills in the materials that the OBJ file at `path` names. A triangle whose material is not found is left with none.
pub(super) fn resolve(names: &MaterialNames, path: &Path, read_file: ReadFile<'_>, looks: &mut Looks) {
    let mut found = vec![None; names.indices.len()];
    let mut has_libraries = !names.libraries.is_empty();
    for listed in names.libraries.iter().filter(|_| !names.indices.is_empty()) {
        // It is one name that may have spaces in it, unless each of its words is a library's.
        let is_list = listed.split_whitespace().all(|word| word.to_lowercase().ends_with(".mtl"));
        for name in if is_list { listed.split_whitespace().collect() } else { vec![&**listed] } {
            let library = paths::beside(path, name);
            match read_file(&library) {
                Ok(bytes) => read_library(&text::decode_lossy(&bytes), &library, names, &mut found),
                Err(error) => {
                    looks.warnings.push(format!("its materials are missing: {error}"));
                    has_libraries = false;
                }
            }
        }
    }

    let mut named: Vec<_> = names.indices.iter().collect();
    named.sort();
    for (name, &index) in named {
        // "None" is Blender's name for having none.
        if found[index].is_none() && has_libraries && !["None", "(null)"].contains(&&**name) {
            looks.warnings.push(format!("its material \"{name}\" is in none of its libraries; export it again"));
        }
    }
    for material in &mut looks.triangle_materials {
        material.take_if(|index| found[*index].is_none());
    }
    looks.materials = found.into_iter().map(Option::unwrap_or_default).collect();
    // Exporters name a texture as its own opacity map to say that it has an alpha.
    for material in &mut looks.materials {
        let is_alpha = |opacity: &OpacitySource| opacity.channel.is_none_or(|channel| channel == Channel::A);
        // Some write `d 0` beside a map, to say that only the map counts.
        if material.image.is_some() || material.opacity.is_some() {
            material.least_vertex_alpha = 0.0;
        }
        material.opacity.take_if(|opacity| material.image.as_ref() == Some(&opacity.image) && is_alpha(opacity));
    }
}

fn read_library(text: &str, path: &Path, names: &MaterialNames, found: &mut [Option<MaterialSource>]) {
    let mut current = None;
    for line in text.lines().map(without_comment) {
        let keyword = line.split_whitespace().next().unwrap_or("").to_lowercase();
        let rest = rest_of(line);
        if keyword == "newmtl" {
            let named = MaterialSource { name: rest.into(), ..MaterialSource::default() };
            current = names.indices.get(rest).map(|&index| found[index].insert(named));
        }
        let Some(material) = current.as_deref_mut() else { continue };
        match &*keyword {
            // Exporters leave any colour beside a texture, and do not mean it as a tint.
            "kd" if material.image.is_none() => {
                let grey = || rest.parse().ok().map(Vec3::splat);
                let color = parse_vector(rest.split_whitespace()).map(|color| color.as_vec3());
                material.color = color.or_else(grey).unwrap_or(Vec3::ONE);
            }
            "d" if rest.parse().is_ok_and(|alpha: f32| alpha < MaterialSource::FAINTEST) => {
                material.least_vertex_alpha = f32::INFINITY;
            }
            "map_kd" => {
                let map = Map::parse(rest, path);
                map.lay_on(material);
                material.color = Vec3::splat(map.range[1].clamp(0.0, 1.0));
                material.image = Some(map.image);
            }
            "map_d" | "map_opacity" => {
                let map = Map::parse(rest, path);
                // The two maps become one texture, which lies as the colours do.
                if material.image.is_none() {
                    map.lay_on(material);
                }
                material.opacity = Some(OpacitySource { image: map.image, channel: map.channel, range: map.range });
            }
            _ => {}
        }
    }
}

/// What follows `map_Kd` or `map_d`: options such as `-s 2 2 1`, and then a file's name.
struct Map {
    image: ImageSource,
    scale: Vec2,
    offset: Vec2,
    wrap: Wrap,
    channel: Option<Channel>,
    /// What black and white stand for.
    range: [f32; 2],
}

impl Map {
    fn parse(mut rest: &str, library: &Path) -> Self {
        let mut options = FxHashMap::default();
        while let Some((option, values)) = take_option(&mut rest) {
            options.insert(option, values);
        }
        let word = |option: &str| options.get(option).and_then(|values| values.first()).map(|word| word.to_lowercase());
        let pair =
            |option: &str, defaults: Vec2| {
                Vec2::from([0, 1].map(|at| {
                    options.get(option).and_then(|values| values.get(at)?.parse().ok()).unwrap_or(defaults[at])
                }))
            };
        let [base, gain] = pair("-mm", Vec2::Y).into();
        let channels = [("r", Channel::R), ("g", Channel::G), ("b", Channel::B), ("m", Channel::A)];
        let letter = word("-imfchan");
        Self {
            image: ImageSource::File(paths::beside(library, rest.trim_matches('"'))),
            scale: pair("-s", Vec2::ONE),
            offset: pair("-o", Vec2::ZERO),
            wrap: if word("-clamp").as_deref() == Some("on") { Wrap::Clamp } else { Wrap::Repeat },
            channel: channels
                .into_iter()
                .find_map(|(name, channel)| (letter.as_deref() == Some(name)).then_some(channel)),
            range: [base, base + gain],
        }
    }

    fn lay_on(&self, material: &mut MaterialSource) {
        // The options count V up from the bottom.
        let offset = Vec2::new(self.offset.x, 1.0 - self.scale.y - self.offset.y);
        material.uv_transform = Affine2::from_scale_angle_translation(self.scale, 0.0, offset);
        material.wraps = [self.wrap; 2];
    }
}

/// Takes an option and its values off the start of a statement. The last word is always left, for the file's name.
fn take_option<'a>(statement: &mut &'a str) -> Option<(&'a str, Vec<&'a str>)> {
    let mut take_word_if = |is_wanted: &dyn Fn(&str) -> bool| {
        let (word, rest) = statement.split_once(char::is_whitespace).filter(|(word, _)| is_wanted(word))?;
        *statement = rest.trim_start();
        Some(word)
    };
    let option = take_word_if(&|word| word.starts_with('-'))?;
    let most_values = OPTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(option)).map(|&(_, most)| most);
    let is_value = |word: &str| most_values == Some(1) || word.parse::<f32>().is_ok() || ["on", "off"].contains(&word);
    let values = std::iter::from_fn(|| take_word_if(&is_value)).take(most_values.unwrap_or(usize::MAX));
    Some((option, values.collect()))
}
