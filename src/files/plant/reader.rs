//! Reads a plant's files, and puts its levels together.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3Swizzles};

use super::files::{LoadedPlant, PlantFiles};
use super::level::{Level, Piece};
use super::materials::Painter;
use super::model::{Model, Plant};
use super::stance::{self, Bounds};
use crate::base::{Error, Result, require};
use crate::files::mesh;
use crate::files::paths;
use crate::files::sources::Sources;
use crate::files::warning::FileWarning;
use crate::plants::{Part, PlantMesh, triangle_count};

/// A plant, and its warnings with the keys that settle them.
#[derive(Clone)]
pub(in crate::files) struct Reading {
    pub(in crate::files) plant: LoadedPlant,
    pub(in crate::files) warnings: Vec<FileWarning>,
}

impl PlantFiles {
    /// Reads them from the disk.
    pub fn load(&self) -> Result<LoadedPlant> {
        Ok(self.read(&mut Sources::new(Arc::new(paths::read_from_disk), Arc::default()))?.plant)
    }

    /// The same files for each top object of the first, or for each that is picked.
    pub(in crate::files) fn for_each_object(&self, sources: &mut Sources) -> Result<Vec<Self>> {
        let Some(path) = self.meshes.first() else { return Ok(vec![self.clone()]) };
        let names: Vec<_> = sources.keep(format!("objects of {self:?}"), |sources| {
            let geometry = mesh::read_geometry(path, &mut |path| sources.read(path), mesh::Reading::Looks);
            let model = Model::new(geometry.map_err(|error| error.under("mesh"))?, self);
            let objects =
                if self.objects.is_empty() { model.top_objects() } else { model.picked_objects(&self.objects) };
            Ok(objects.into_iter().map(|object| object.names).collect())
        })?;
        if names.len() <= 1 {
            // If there is none, reading them says what is wrong.
            return Ok(vec![self.clone()]);
        }
        require(names.iter().flatten().all(|name| !name.is_empty()), "variants", || {
            format!("an object of {} has no name; name each, or list a file for each variant", path.display())
        })?;
        Ok(names.into_iter().map(|objects| Self { objects, ..self.clone() }).collect())
    }

    pub(in crate::files) fn read(&self, sources: &mut Sources) -> Result<Reading> {
        sources.keep(format!("plant {self:?}"), |sources| {
            let painter = Painter::new(self, sources)?;
            let reader = Reader { files: self, sources, painter, found: Found::default() };
            reader.read().map_err(|error| if error.key() == Some("objects") { error } else { error.under("mesh") })
        })
    }
}

/// What has been found in a plant's files so far.
#[derive(Default)]
struct Found {
    levels: Vec<Vec<Part>>,
    /// For each plant that is picked, the bounds of its finest level and the point that is put at the root.
    footings: Vec<(Bounds, DVec3)>,
    pack: Vec<Vec<String>>,
    part_names: BTreeSet<String>,
    looks_used: BTreeSet<usize>,
    has_vertex_colors: bool,
    warnings: Vec<FileWarning>,
    /// Those of the warnings' cures that may also mend a mesh that is refused.
    cures: Vec<String>,
}

struct Reader<'a> {
    files: &'a PlantFiles,
    sources: &'a mut Sources,
    painter: Painter<'a>,
    found: Found,
}

/// The first, the middle and the last of more levels than are drawn.
fn fewer<T: Clone>(levels: &[T]) -> Vec<T> {
    if levels.len() <= PlantMesh::MOST_LEVELS {
        return levels.into();
    }
    [0, levels.len() / 2, levels.len() - 1].map(|index| levels[index].clone()).into()
}

impl Reader<'_> {
    fn read(mut self) -> Result<Reading> {
        let paths = fewer(&self.files.meshes);
        require(!paths.is_empty(), "", || "the list is empty; name at least one file".into())?;
        if paths.len() < self.files.meshes.len() {
            let most = PlantMesh::MOST_LEVELS;
            let text = format!("only {most} levels are drawn: the first, the last, and this one between them");
            self.warn(&paths[1], [FileWarning::new(text)]);
        }
        for path in &paths {
            self.add_file(path)?;
        }
        self.warn_of_unused_keys(&paths[0]);

        let mut levels = std::mem::take(&mut self.found.levels);
        let vertices = levels[0].iter().flat_map(|part| &part.vertices);
        let height = vertices.map(|vertex| vertex.position.y).fold(0.0, f32::max);
        let mesh = if levels.len() == 1 { PlantMesh::new(levels.remove(0)) } else { PlantMesh::from_levels(levels) };
        let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        let mesh = mesh.map_err(|error| self.refusal(&names.join(", "), &error))?;
        if mesh.surface().area == 0.0 {
            let text = "its texture's alpha cuts all of it out, or it has no area; check its UVs";
            self.warn(&paths[0], [FileWarning::new(text)]);
        }

        let Found { pack, part_names, has_vertex_colors, warnings, .. } = self.found;
        let texts = warnings.iter().map(|warning| warning.text.clone()).collect();
        let parts = part_names.into_iter().collect();
        Ok(Reading { plant: LoadedPlant { mesh, warnings: texts, height, pack, parts, has_vertex_colors }, warnings })
    }

    fn refusal(&self, files: &str, error: &Error) -> Error {
        let cures: String = self.found.cures.iter().map(|cure| format!(". Or {cure}")).collect();
        Error::new(error.kind(), format!("{files}: {error}{cures}"))
    }

    fn warn(&mut self, path: &Path, warnings: impl IntoIterator<Item = FileWarning>) {
        for warning in warnings {
            let text = format!("{}: {}", path.file_name().unwrap_or_default().display(), warning.text);
            let warning = FileWarning { text, ..warning };
            if !self.found.warnings.contains(&warning) {
                self.found.warnings.push(warning);
            }
        }
    }

    /// Adds the file's finest level. If it is the only file, it adds its other levels too.
    fn add_file(&mut self, path: &Path) -> Result<()> {
        let geometry = mesh::read_geometry(path, &mut |path| self.sources.read(path), mesh::Reading::Looks)?;
        self.found.has_vertex_colors |= geometry.looks.colors.iter().any(Option::is_some);
        let mut model = Model::new(geometry, self.files);
        self.warn(path, std::mem::take(&mut model.warnings));
        let plants = self.pick(&model, path)?;
        self.check_stance(&model, &plants, path);

        let numbers: BTreeSet<_> = plants.iter().flat_map(|plant| model.levels_of(plant)).collect();
        let numbers = if self.files.meshes.len() == 1 { fewer(&Vec::from_iter(numbers)) } else { Vec::new() };
        self.add_level(&model, &plants, 0, path)?;
        numbers.into_iter().skip(1).try_for_each(|number| self.add_level(&model, &plants, number, path))
    }

    fn pick(&mut self, model: &Model, path: &Path) -> Result<Vec<Plant>> {
        let patterns = &self.files.objects;
        if self.found.levels.is_empty() {
            let pack = model.pack();
            if pack.len() > 1 && pack.iter().flat_map(|plant| &plant.names).all(|name| !name.is_empty()) {
                self.found.pack = pack.into_iter().map(|plant| plant.names).collect();
            }
        }
        if patterns.is_empty() {
            self.warn_of_pack(path);
            return Ok(vec![model.whole()]);
        }

        let plants = model.picked(patterns);
        let names = model.listed_names();
        require(!plants.is_empty(), "objects", || {
            let cure =
                names.as_ref().map_or("it names none, so remove the key".into(), |names| format!("it has {names}"));
            format!("this picks no triangle of {}; {cure}", path.display())
        })?;
        for pattern in patterns.iter().filter(|&pattern| model.picked(std::slice::from_ref(pattern)).is_empty()) {
            let names = names.as_deref().unwrap_or("no names");
            self.warn(path, [FileWarning::new(format!("\"{pattern}\" in `objects` matches nothing; it has {names}"))]);
        }
        Ok(plants)
    }

    fn warn_of_pack(&mut self, path: &Path) {
        let pack = &self.found.pack;
        let Some(first) = pack.first().filter(|_| self.found.levels.is_empty()) else { return };
        let names =
            mesh::listed(&pack.iter().map(|names| names.join(" with ")).collect::<Vec<_>>()).unwrap_or_default();
        let cure = format!("pick one of its plants, {names}, as with objects = {first:?}");
        let text = format!(
            "it holds {} plants, which are drawn as one; {cure}, or keep them together with objects = [\"*\"] and \
             pivot = \"origin\", or mix them with variants = true",
            pack.len()
        );
        self.found.cures.push(cure);
        self.warn(path, [FileWarning::new(text)]);
    }

    /// Gives one warning at most, since the cure of each changes what the next would see.
    fn check_stance(&mut self, model: &Model, plants: &[Plant], path: &Path) {
        let finest: Vec<_> = plants.iter().flat_map(|plant| model.at_level(plant, 0)).collect();
        let bounds = Bounds::of(model.points(&finest));
        let stands_on_foot = self.files.stands_on_foot();
        let origin = if stands_on_foot { plants[0].origin } else { DVec3::ZERO };
        if let Some(warning) = stance::warning_of_axes(bounds.seen_from(origin), self.files.z_up) {
            self.found.cures.push(if self.files.z_up { "remove z_up" } else { "add z_up = true" }.into());
            self.warn(path, [warning]);
        } else if !stands_on_foot
            && self.found.cures.is_empty()
            && let Some(warning) = stance::warning_of_place(bounds)
        {
            self.found.cures.push("add pivot = \"foot\"".into());
            self.warn(path, [warning]);
        }
    }

    fn add_level(&mut self, model: &Model, plants: &[Plant], number: u32, path: &Path) -> Result<()> {
        let pieces: Vec<_> = (0..plants.len()).map(|index| self.piece_of(model, plants, index, number)).collect();
        let triangles = pieces.iter().map(|piece| piece.triangles.len()).sum();
        PlantMesh::check_triangles(triangles).map_err(|error| self.refusal(&path.display().to_string(), &error))?;
        if self.found.levels.last().is_some_and(|finer| triangles > triangle_count(finer)) {
            self.warn(
                path,
                [FileWarning::new("it has more triangles than the level before it; list the finest first")],
            );
        }

        let level = Level::new(model, &pieces, self.files);
        let sketches = level.sketches();
        let materials = self.painter.materials(&sketches, path, self.sources)?;
        let objects: BTreeSet<_> = sketches.iter().flat_map(|part| &part.objects).collect();
        let of_materials = sketches.iter().filter_map(|part| Some(&part.source?.name));
        let names: Vec<_> =
            if objects.len() < sketches.len() { of_materials.collect() } else { objects.into_iter().collect() };
        self.found.part_names.extend(names.into_iter().filter(|name| !name.is_empty()).cloned());
        self.found.looks_used.extend(level.looks_used());

        let mut warnings = std::mem::take(&mut self.painter.warnings);
        self.found.levels.push(level.into_parts(materials, &mut warnings));
        self.warn(path, warnings);
        Ok(())
    }

    /// One of the plants at a level. Every level of a plant stands where its finest does.
    fn piece_of(&mut self, model: &Model, plants: &[Plant], index: usize, number: u32) -> Piece {
        let stands_on_foot = self.files.stands_on_foot();
        if index == self.found.footings.len() {
            let (bounds, foot) = model.footing_of(&plants[index]);
            self.found.footings.push((bounds, if stands_on_foot { foot } else { DVec3::ZERO }));
        }
        let (finest, root) = self.found.footings[index];
        let triangles = model.at_level(&plants[index], number);

        // Artists lay the levels out side by side, to show them.
        let shift = (Bounds::of(model.points(&triangles)).centre() - finest.centre()).with_y(0.0);
        let is_beside = (stands_on_foot || number > 0) && shift.xz().length() > finest.width() / 2.0;
        Piece { triangles, root: if is_beside { root + shift } else { root } }
    }

    fn warn_of_unused_keys(&mut self, path: &Path) {
        if self.painter.has_unused_texture() {
            let text =
                "it has textures of its own, so `texture` is not used; remove that, or use `parts` to replace one";
            self.warn(path, [FileWarning::new(text)]);
        }
        let names = mesh::listed(&self.found.part_names).unwrap_or_else(|| "no names".into());
        for (index, look) in self.files.parts.iter().enumerate() {
            if !self.found.looks_used.contains(&index) {
                let text = format!(
                    "\"{}\" in `parts` matches nothing, or only what a later entry does; it has {names}",
                    look.name
                );
                self.warn(path, [FileWarning::new(text)]);
            }
        }
    }
}
