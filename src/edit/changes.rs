//! What has to be made again when one text takes the place of another. `Grass::edit` finds the rest by itself.

use super::address::Address;
use super::document::Document;
use crate::schema::{self, Invalidates, Key, Table};

/// The keys of the top table that decide the ground, and those of a layer.
const WORLD_GROUND: [&str; 2] = ["seed", "terrain"];
const LAYER_GROUND: [&str; 1] = ["terrain"];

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
        let layer_sources = layer_sources();
        let [old_count, new_count] = [&old, &new].map(|document| document.count(&Address::TOP, "layer"));
        let any_layer = |count: usize, keys| (0..count).any(|index| differ(&Address::layer(index), keys));
        let mut regions = (0..new.count(&Address::TOP, "region")).map(|index| Address::TOP.item("region", index));
        let mut has_other_region_masks = || regions.any(|region| differ(&region, &["mask"]));
        if differ(&Address::TOP, &WORLD_GROUND) || any_layer(old_count.max(new_count), &LAYER_GROUND) {
            Self::Ground
        } else if any_layer(old_count.min(new_count), &layer_sources) || has_other_region_masks() {
            Self::Sources
        } else {
            Self::Settings
        }
    }
}

/// The keys of a layer that decide what its sources answer.
fn layer_sources() -> Vec<&'static str> {
    let keys = schema::world_file().at("layer").into_iter().flat_map(Table::keys);
    let sources = keys.filter(|key| key.invalidates() == Invalidates::Sources).map(Key::name);
    // An atlas has no place on the ground, and a preset may bring masks.
    sources.filter(|&name| name != "atlas").chain(["preset"]).collect()
}

#[cfg(test)]
mod tests {
    use super::Change;

    const WORLD: &str = "\
# Hills.
[terrain]
noise = { amplitude = 9, wavelength = 90 }

[[layer]]
density = 20 # sparse
mask = { noise = { wavelength = 9, contrast = 9 } }
# The end.
";

    #[test]
    fn only_a_change_of_a_source_regrows_everything() {
        let cases = [
            ("# sparse", "# thin", Change::Settings),
            ("density = 20", "density = 20\npath = [{ points = [[0, 0], [1, 1]] }]", Change::Settings),
            ("# The end.", "[[layer]]\nmask = { noise = {} }", Change::Settings),
            ("# The end.", "atlas = { image = 'card.png' }", Change::Settings),
            ("# The end.", "color_map = { image = 'colors.png' }", Change::Sources),
            ("# The end.", "preset = 'lawn'", Change::Sources),
            ("wavelength = 9,", "wavelength  =  9 ,", Change::Settings),
            ("contrast = 9", "contrast = 8", Change::Sources),
            ("amplitude = 9", "amplitude = 8", Change::Ground),
            ("# Hills.", "seed = 1", Change::Ground),
        ];
        for (old, new, expected) in cases {
            assert_eq!(Change::between(WORLD, &WORLD.replace(old, new)), expected, "{new}");
        }
        let with_voids = WORLD.replace("[terrain]", "[terrain]\nno_data = nan");
        assert_eq!(Change::between(&with_voids, &with_voids), Change::Settings);
    }
}
