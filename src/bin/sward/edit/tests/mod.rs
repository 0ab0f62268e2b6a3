//! Edits real folders as the window does, and reads them back as any other program would.

mod dropping;
mod keys;
mod painting;
mod saving;
mod text;

use std::path::{Path, PathBuf};

use sward::glam::DVec2;
use sward::{Area, Grass, Options, Placement, Scatter, World};

use super::{Brush, Document, Effect, Project, Stroke};

/// Two species on endless hills, under a mask.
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

/// A world in a folder of its own, open in the editor.
struct Desk {
    folder: tempfile::TempDir,
    project: Project,
    grass: Grass,
}

impl Desk {
    fn new(text: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("world.toml"), text).unwrap();
        Self::open(folder, "world.toml")
    }

    fn open(folder: tempfile::TempDir, name: &str) -> Self {
        let (project, file) = Project::open(Some(&folder.path().join(name))).unwrap();
        Self { folder, project, grass: Grass::with_options(file.world, Options::with_workers(0)).unwrap() }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn catch_up(&mut self) {
        while self.project.catch_up(&mut self.grass).is_some() {}
    }

    /// One step, which has to load.
    fn edit(&mut self, change: impl FnOnce(&mut Document, &World)) {
        self.project.draft.edit("the edit", |document| change(document, self.grass.world()));
        self.project.draft.end_step();
        self.catch_up();
        assert_eq!(self.project.error, None, "{}", self.text());
    }

    fn undo(&mut self) {
        self.project.draft.undo().unwrap();
        self.catch_up();
    }

    fn text(&self) -> &str {
        self.project.draft.text()
    }

    /// A stroke through these places, on the first layer.
    fn stroke_with(&mut self, brush: Brush, effect: Effect, species: Option<usize>, places: &[[f64; 2]]) {
        let mut stroke = Stroke::new(self.grass.world(), 0, species, effect, brush).unwrap();
        places.iter().for_each(|&place| stroke.move_to(Some(place.into())).unwrap());
        self.project.commit(&stroke, &mut self.grass).unwrap();
    }

    /// The same with a brush that is 8 m wide, and full within 2 m of its centre.
    fn stroke(&mut self, effect: Effect, species: Option<usize>, places: &[[f64; 2]]) {
        self.stroke_with(Brush { size: 8.0, ..Brush::default() }, effect, species, places);
    }

    fn plants(&self) -> Vec<Placement> {
        plants_of(self.grass.world())
    }

    fn plants_on_disk(&self) -> Vec<Placement> {
        plants_of(&crate::worlds::open(Some(self.project.target())).unwrap().world)
    }

    /// The files in the folder and below it, in order.
    fn files(&self) -> Vec<PathBuf> {
        fn under(path: &Path) -> Vec<PathBuf> {
            let Ok(entries) = std::fs::read_dir(path) else { return vec![path.into()] };
            entries.flat_map(|entry| under(&entry.unwrap().path())).collect()
        }
        let mut files = under(self.folder.path());
        files.sort();
        files
    }
}

/// Those of all layers, around the origin.
fn plants_of(world: &World) -> Vec<Placement> {
    (0..world.layers.len()).flat_map(|layer| plants_in(world, layer, Area::around(DVec2::ZERO, 12.0))).collect()
}

fn plants_in(world: &World, layer: usize, area: Area) -> Vec<Placement> {
    Scatter::new(world, layer).unwrap().placements(area).map(Result::unwrap).collect()
}
