//! The materials of an OBJ file, which are in *libraries* beside it.

use std::path::Path;

use glam::{Affine2, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::geometry::{ImageSource, Looks, MaterialSource};
use super::parsing::{parse_vector, rest_of, without_comment};
use crate::files::paths::{self, ReadFile};
use crate::files::text;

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
        material.opacity.take_if(|opacity| material.image.as_ref() == Some(opacity));
    }
}

fn read_library(text: &str, path: &Path, names: &MaterialNames, found: &mut [Option<MaterialSource>]) {
    let mut current = None;
    for line in text.lines().map(without_comment) {
        let keyword = line.split_whitespace().next().unwrap_or("").to_lowercase();
        let rest = rest_of(line);
        if keyword == "newmtl" {
            current = names.indices.get(rest).map(|&index| found[index].insert(MaterialSource::default()));
        }
        let Some(material) = current.as_deref_mut() else { continue };
        match &*keyword {
            // Exporters leave any colour beside a texture, and do not mean it as a tint.
            "kd" if material.image.is_none() => {
                material.color = parse_vector(rest.split_whitespace()).map_or(Vec3::ONE, |color| color.as_vec3());
            }
            "map_kd" => *material = MaterialSource { opacity: material.opacity.take(), ..textured(rest, path) },
            "map_d" => material.opacity = textured(rest, path).image,
            _ => {}
        }
    }
}

/// From what follows `map_Kd`: options such as `-s 2 2 1`, and then a file's name.
fn textured(statement: &str, library: &Path) -> MaterialSource {
    let mut material = MaterialSource::default();
    let [mut scale, mut offset] = [Vec2::ONE, Vec2::ZERO];
    let mut words = statement.split_whitespace().peekable();
    while let Some(option) = words.next_if(|word| word.starts_with('-')) {
        let is_value = |word: &&str| word.parse::<f32>().is_ok() || ["on", "off"].contains(word);
        let values: Vec<_> = std::iter::from_fn(|| words.next_if(is_value)).collect();
        let pair = |default: f32| {
            Vec2::from([0, 1].map(|at| values.get(at).and_then(|word| word.parse().ok()).unwrap_or(default)))
        };
        match option {
            "-s" => scale = pair(1.0),
            "-o" => offset = pair(0.0),
            "-clamp" => material.repeats = values != ["on"],
            _ => {}
        }
    }
    // The options count V up from the bottom.
    let offset = Vec2::new(offset.x, 1.0 - scale.y - offset.y);
    material.uv_transform = Affine2::from_scale_angle_translation(scale, 0.0, offset);
    material.image = Some(ImageSource::File(paths::beside(library, &words.collect::<Vec<_>>().join(" "))));
    material
}
