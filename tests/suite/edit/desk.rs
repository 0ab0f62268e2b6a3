//! A world in a folder of its own, open for editing. The command's tests share this file.

use std::path::{Path, PathBuf};

use sward::edit::{Brush, BrushMode, Document, Project};
use sward::files::load_world;
use sward::glam::DVec2;
use sward::{Area, Grass, Options, Placement, Scatter, World};

/// Two species on endless hills, under a mask.
pub const HILLS: &str = "\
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

pub struct Desk {
    pub folder: tempfile::TempDir,
    pub project: Project,
    pub grass: Grass,
}

impl Desk {
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("world.toml"), text).unwrap();
        Self::open(folder, "world.toml")
    }

    pub fn open(folder: tempfile::TempDir, name: &str) -> Self {
        let (project, file) = Project::open(folder.path().join(name)).unwrap();
        Self { folder, project, grass: Grass::with_options(file.world, Options::with_workers(0)).unwrap() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn wait(&mut self) {
        self.project.wait(&mut self.grass);
    }

    /// One step, which has to load.
    pub fn edit(&mut self, change: impl FnOnce(&mut Document, &World)) {
        self.project.edit("the edit", |document| change(document, self.grass.world()));
        self.project.end_step();
        self.wait();
        assert_eq!(self.project.error(), None, "{}", self.text());
    }

    pub fn undo(&mut self) {
        self.project.undo().unwrap();
        self.wait();
    }

    pub fn text(&self) -> &str {
        self.project.text()
    }

    /// A stroke through these places, on the first layer.
    pub fn stroke_with(&mut self, brush: Brush, species: Option<usize>, places: &[[f64; 2]]) {
        let mut stroke = self.project.begin_stroke(&self.grass, 0, species, brush).unwrap();
        places.iter().for_each(|&place| stroke.move_to(place).unwrap());
        self.project.end_stroke(&mut self.grass, stroke).unwrap();
    }

    /// The same with a brush that is 8 m wide, and full within 2 m of its centre.
    pub fn stroke(&mut self, mode: BrushMode, species: Option<usize>, places: &[[f64; 2]]) {
        self.stroke_with(brush(mode, 8.0, 1.0), species, places);
    }

    pub fn plants(&self) -> Vec<Placement> {
        plants_of(self.grass.world())
    }

    pub fn plants_on_disk(&self) -> Vec<Placement> {
        let path = self.project.path();
        let is_archive = path.extension().is_some_and(|extension| extension == "zip");
        let file = if is_archive { Project::open(path).unwrap().1 } else { load_world(path).unwrap() };
        plants_of(&file.world)
    }

    /// The tiles of paint on disk, in order.
    pub fn tiles(&self) -> Vec<PathBuf> {
        self.files().into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "png")).collect()
    }

    /// The files in the folder and below it, in order.
    pub fn files(&self) -> Vec<PathBuf> {
        fn under(path: &Path) -> Vec<PathBuf> {
            let Ok(entries) = std::fs::read_dir(path) else { return vec![path.into()] };
            entries.flat_map(|entry| under(&entry.unwrap().path())).collect()
        }
        let mut files = under(self.folder.path());
        files.sort();
        files
    }
}

/// A brush whose outer half is soft.
pub fn brush(mode: BrushMode, size: f64, strength: f32) -> Brush {
    let mut brush = Brush::new(mode);
    (brush.size, brush.strength, brush.falloff) = (size, strength, 0.5);
    brush
}

/// Those of all layers, around the origin.
fn plants_of(world: &World) -> Vec<Placement> {
    (0..world.layers.len()).flat_map(|layer| plants_in(world, layer, Area::around(DVec2::ZERO, 12.0))).collect()
}

pub fn plants_in(world: &World, layer: usize, area: Area) -> Vec<Placement> {
    Scatter::new(world, layer).unwrap().placements(area).map(Result::unwrap).collect()
}
