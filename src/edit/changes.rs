//! What has to be made again when one text takes the place of another. `Grass::edit` finds the rest by itself.

use super::address::Address;
use super::document::Document;

/// The keys of the top table that decide the ground, and those of a layer.
const WORLD_GROUND: [&str; 2] = ["seed", "terrain"];
const LAYER_GROUND: [&str; 1] = ["terrain"];
/// The keys of a layer that decide what its other sources answer.
const LAYER_SOURCES: [&str; 4] = ["preset", "mask", "mesh_mask", "color_map"];

/// From the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    /// Only settings, paths, fields or paint.
    Settings,
    /// A mask or a colour map, anywhere.
    Sources,
    Ground,
}

impl Change {
    pub(super) fn between(old: &str, new: &str) -> Self {
        let (Ok(old), Ok(new)) = (old.parse::<Document>(), new.parse::<Document>()) else { return Self::Ground };
        // As text, since `no_data = nan` would differ from itself.
        let written = |document: &Document, table: &Address, key: &str| Some(document.get(table, key)?.to_string());
        let differ = |table: &Address, keys: &[&str]| {
            keys.iter().any(|key| written(&old, table, key) != written(&new, table, key))
        };
        let [old_count, new_count] = [&old, &new].map(|document| document.count(&Address::TOP, "layer"));
        let any_layer = |count: usize, keys| (0..count).any(|index| differ(&Address::layer(index), keys));
        if differ(&Address::TOP, &WORLD_GROUND) || any_layer(old_count.max(new_count), &LAYER_GROUND) {
            Self::Ground
        } else if any_layer(old_count.min(new_count), &LAYER_SOURCES) {
            Self::Sources
        } else {
            Self::Settings
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Change;

    const HILLS: &str = "\
# Hills.
[terrain]
noise = { amplitude = 9, wavelength = 90 }

[[layer]]
density = 20 # sparse
mask = { noise = { wavelength = 9, contrast = 9 } }

[[layer.species]]
name = \"grass\"

[[layer.species]]
name = \"poppy\"
";

    #[test]
    fn only_a_change_of_a_source_regrows_everything() {
        let cases = [
            ("# sparse", "# thin", Change::Settings),
            ("density = 20", "density = 20\npath = [{ points = [[0, 0], [1, 1]] }]", Change::Settings),
            ("\"poppy\"\n", "\"poppy\"\n[[layer]]\nmask = { noise = {} }\n", Change::Settings),
            ("wavelength = 9,", "wavelength  =  9 ,", Change::Settings),
            ("contrast = 9", "contrast = 8", Change::Sources),
            ("amplitude = 9", "amplitude = 8", Change::Ground),
            ("# Hills.", "seed = 1", Change::Ground),
        ];
        for (old, new, expected) in cases {
            assert_eq!(Change::between(HILLS, &HILLS.replace(old, new)), expected, "{new}");
        }
        let with_voids = HILLS.replace("[terrain]", "[terrain]\nno_data = nan");
        assert_eq!(Change::between(&with_voids, &with_voids), Change::Settings);
    }
}
