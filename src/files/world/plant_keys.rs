//! The keys of a species that name its mesh's files, and say how to read them.

use super::loader::{Loader, require_readers};
use crate::base::{Error, Result, require};
use crate::field::{Species, Variant};
use crate::files::mesh::listed;
use crate::files::plant::{LoadedPlant, PartLook, Pivot, PlantFiles, Reading};
use crate::files::remark::{Remark, Suggestion};
use crate::files::table::Table;
use crate::plants::PlantMesh;
use crate::settings::Invalidates::Sources;
use crate::settings::{Key, Kind, Schema, Settings, Value, settings};

/// A mesh that is so many units high is probably a tree in metres, which the default height would shrink to a weed.
const TREE_HEIGHTS: std::ops::RangeInclusive<f32> = 4.0..=120.0;

settings! {
    /// The keys of a mesh from a file, beside `parts`.
    pub(super) struct FileKeys {
        /// The plant is this glTF, GLB or OBJ file. A list gives its levels from finest to coarsest, in the same units.
        /// Of more than three, the first, the middle and the last are used.
        mesh: Option<Vec<String>> = None => key(Sources).file().or_one().with_example("\"plant.glb\"");
        /// Each plant is one of these files, in place of `mesh`. With `true`, it is one of the top objects of `mesh`.
        /// The tallest has the species' height, and the others keep their sizes beside it.
        variants: Option<Vec<String>> = None
            => key(Sources).file().or_kind(Kind::Bool).with_example("[\"a.glb\", \"b.glb\"]");
        /// Only the objects of the file with these names are used.
        objects: Option<Vec<String>> = None => key(Sources).or_one().by_default("all").with_example("[\"*\"]");
        /// The mesh stands on its own foot, or on its file's origin.
        pivot: Option<Pivot> = None => key(Sources).by_default("the foot with `objects`, and else the origin");
        /// The parts of the mesh that have no material show this image.
        texture: Option<String> = None => key(Sources).file().with_example("\"plant.png\"");
        /// This grey image takes the place of the alpha of `texture`, or of the mesh's own.
        opacity: Option<String> = None => key(Sources).file().with_example("\"opacity.png\"");
        /// The mesh's file has Z up.
        z_up: bool = false => key(Sources);
        /// With false, the mesh's vertex colours are ignored. They are often weights for wind.
        vertex_colors: bool = true => key(Sources);
    }
    impl Default;
}

settings! {
    /// The keys of one part of a mesh.
    struct PartKeys {
        /// The part is the objects, or the material, of this name.
        name: Option<String> = None => key(Sources).required().with_example("\"*\"");
        /// The part shows this image, in place of its own image and colour.
        texture: Option<String> = None => key(Sources).file().with_example("\"plant.png\"");
        /// This grey image cuts the part out.
        opacity: Option<String> = None => key(Sources).file().with_example("\"opacity.png\"");
        /// The part flutters, and light shines through it.
        leaf: Option<bool> = None => key(Sources).by_default("true if it is cut out").with_example("true");
    }
    impl Default;
}

pub(super) const PARTS: &[Key] =
    &[Key::tables("parts", &PART, Sources, "Each of these says how a part of the mesh looks.")
        .with_example("{ name = \"*\", leaf = false }")];
static PART: Schema = Schema::new(&[PartKeys::KEYS]);

/// What a species' files hold.
pub(super) struct Meshes {
    /// Its one mesh, or its first variant's.
    pub(super) first: PlantMesh,
    pub(super) variants: Vec<Variant>,
    /// That of the tallest, in the files' units.
    pub(super) height: f32,
}

/// Reads the files that a species' table names; `None` if it names none.
pub(super) fn read(table: &mut Table<'_>, loader: &mut Loader<'_>) -> Result<Option<Meshes>> {
    let FileKeys { mesh: names, variants, objects, pivot, texture, opacity, z_up, vertex_colors } = table.read()?;
    let parts = table.tables("parts", |_, table| read_part(table, loader))?;
    require(names.is_none() || variants.is_none(), "variants", || {
        "a list of variants takes the place of mesh; add that file to the list, and remove mesh".into()
    })?;
    let Some(names) = names.or(variants.clone()) else {
        let message = "this is for a mesh from a file; add mesh = \"plant.glb\", or remove it";
        require(!table.has_word("max_height", Species::AS_MODELLED), "max_height", || message.into())?;
        return table.refuse_all(&[FileKeys::KEYS, PARTS].concat(), message).map(|()| None);
    };
    require(objects.as_ref().is_none_or(|names| !names.is_empty()), "objects", || {
        "the list is empty; name at least one object".into()
    })?;
    require_readers()?;
    let files = PlantFiles {
        meshes: names.iter().map(|name| loader.path(name)).collect(),
        texture: texture.map(|name| loader.path(&name)),
        opacity: opacity.map(|name| loader.path(&name)),
        objects: objects.unwrap_or_default(),
        pivot,
        z_up,
        vertex_colors,
        parts,
    };
    if variants.is_some() {
        let of_each = files.meshes.iter().map(|path| PlantFiles { meshes: vec![path.clone()], ..files.clone() });
        return read_variants(&of_each.collect::<Vec<_>>(), table, loader).map(Some);
    }
    if table.other_value("variants") == Some(true) {
        return read_variants(&files.for_each_object(&mut loader.sources)?, table, loader).map(Some);
    }
    let Reading { plant, warnings } = files.read(&mut loader.sources)?;

    let key = table.path_of("mesh");
    loader.warn_all(&key, warnings.into_iter().filter(|warning| !table.settles(warning)).map(|warning| warning.text));
    let note = Remark::new(&key, format!("{}: {}", names.join(", "), description_of(&plant)));
    loader.notes.push(Remark { suggestions: suggestions(&plant, &files, table), ..note });
    if names.len() > 1 && seem_variants(&plant.mesh) {
        let message = "a list is read as detail levels, but these are not each coarser than the last; if they are \
                       different plants, write variants in place of mesh";
        loader.warn(&key, message.into());
    }
    Ok(Some(Meshes { first: plant.mesh, variants: Vec::new(), height: plant.height }))
}

/// Whether its first level is not much finer than its last.
fn seem_variants(mesh: &PlantMesh) -> bool {
    let triangles = || mesh.levels().iter().map(|level| level.triangles());
    triangles().next() <= triangles().next_back()
}

fn read_variants(each: &[PlantFiles], table: &Table<'_>, loader: &mut Loader<'_>) -> Result<Meshes> {
    let key = table.path_of("variants");
    let mut plants = Vec::new();
    for files in each {
        let Reading { plant, warnings } = files.read(&mut loader.sources).map_err(|error| match table.has("mesh") {
            true => error,
            false => Error::new(error.kind(), error.message()).under("variants"),
        })?;
        for warning in warnings.into_iter().filter(|warning| !table.settles(warning)) {
            if loader.warnings.iter().all(|given| given.key != key || given.message != warning.text) {
                loader.warn(&key, warning.text);
            }
        }
        let file = || files.meshes[0].file_name().unwrap_or_default().display().to_string();
        let name = if table.has("mesh") { files.objects.join(", ") } else { file() };
        loader.note(&key, format!("{name}: {}", description_of(&plant)));
        plants.push(plant);
    }
    let first =
        plants.first().ok_or_else(|| Error::invalid("variants", "the list is empty; name at least one file"))?;
    let height = plants.iter().map(|plant| plant.height).fold(0.0, f32::max);
    let variant_of = |plant: &LoadedPlant| Variant { mesh: plant.mesh.clone(), scale: plant.height / height };
    Ok(Meshes { first: first.mesh.clone(), variants: plants.iter().map(variant_of).collect(), height })
}

fn read_part(table: &mut Table<'_>, loader: &Loader<'_>) -> Result<PartLook> {
    let PartKeys { name, texture, opacity, leaf } = table.read()?;
    table.refuse_unknown()?;
    let name = name.ok_or_else(|| Error::invalid("", "a part needs a name; add name = \"Trunk\""))?;
    let [texture, opacity] = [texture, opacity].map(|name| name.map(|name| loader.path(&name)));
    Ok(PartLook { name, texture, opacity, leaf })
}

/// A height to three digits, since a file's floats are seldom round.
fn brief(height: f32) -> f32 {
    format!("{height:.2e}").parse().unwrap_or(height)
}

fn description_of(LoadedPlant { mesh, height, parts, .. }: &LoadedPlant) -> String {
    let triangles: Vec<_> = mesh.levels().iter().map(|level| level.triangles().to_string()).collect();
    let colors = if mesh.is_colored() { "its own colours" } else { "its species' colours" };
    let parts =
        listed(parts).filter(|_| parts.len() > 1).map_or(String::new(), |names| format!(", with the parts {names}"));
    format!(
        "{} triangles and an impostor, in {colors}; {} m high in the file{parts}",
        triangles.join(", "),
        brief(*height)
    )
}

/// For a species that no preset gives a height.
pub(super) fn warn_of_default_height(plant: &Meshes, table: &Table<'_>, loader: &mut Loader<'_>) {
    if !table.has("max_height") && TREE_HEIGHTS.contains(&plant.height) {
        let (own, usual) = (brief(plant.height), Species::default().max_height.mean);
        let message = format!(
            "the mesh is {own} m high in its file, but max_height is not given, so it grows {usual} m high; set \
             max_height = \"file\", or a height"
        );
        loader.warn(&table.path_of(if table.has("mesh") { "mesh" } else { "variants" }), message);
    }
}

/// The other ways to read the files.
fn suggestions(plant: &LoadedPlant, files: &PlantFiles, table: &Table<'_>) -> Vec<Suggestion> {
    let mut all = Vec::new();
    let mut add =
        |label: &str, key, value: Value| all.push(Suggestion { label: label.into(), key, value: value.to_string() });
    for names in plant.pack.iter().filter(|&names| *names != files.objects) {
        add(&format!("Only {}", names.join(" with ")), "objects", Value::list(names.iter().map(String::as_str)));
    }
    if plant.pack.len() > 1 && files.objects.is_empty() {
        add("Each as a variant", "variants", true.into());
    }
    if !table.has_word("max_height", Species::AS_MODELLED) {
        add(&format!("Its own height, {} m", brief(plant.height)), "max_height", Species::AS_MODELLED.into());
    }
    match files.stands_on_foot() {
        true => add("Stand on the file's origin", "pivot", "origin".into()),
        false => add("Stand on its foot", "pivot", "foot".into()),
    }
    add(if files.z_up { "Y is up" } else { "Z is up" }, "z_up", (!files.z_up).into());
    if plant.has_vertex_colors {
        let label = if files.vertex_colors { "Ignore vertex colours" } else { "Use vertex colours" };
        add(label, "vertex_colors", (!files.vertex_colors).into());
    }
    if plant.parts.len() > 1 && files.parts.is_empty() {
        let tables = plant.parts.iter().map(|name| Value::table([("name", name.as_str().into())]));
        add("Give each part its own look", "parts", Value::list(tables));
    }
    all
}
