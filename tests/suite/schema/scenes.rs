//! Small world files that have every table between them, and changes to one key of them.

use std::io::Cursor;
use std::path::Path;

use image::{ImageFormat, Rgba, RgbaImage};
use sward::World;
use sward::files::load_world_with;
use toml_edit::{DocumentMut, Item, TableLike, Value};

const TEXTS: &[&str] = &[
    // The tables that name no files.
    r#"
    terrain = { noise = { amplitude = 3, wavelength = 9, octaves = 2 } }
    wind = {}
    look = {}
    stream = {}
    state = {}
    field = [{}]
    [[layer]]
    size = [12, 12]
    density = 3
    clump = 0.5
    max_slope = 40
    altitude = [-1, 1]
    mask = { noise = { wavelength = 5, contrast = 3 } }
    path = { points = [[0, 0], [12, 12]] }
    species = [{ head = {} }, {}]
    "#,
    r#"
    [[layer]]
    size = [12, 12]
    density = 3
    growth = {}
    species = { head = {}, stage = { at = 0.5 }, season = { at = 0.5 } }
    "#,
    // The shapes of the whole world, regions, and plants that keep apart or are placed.
    r#"
    path = { name = "road", points = [[0, 0], [6, 5], [12, 0]] }
    outline = { name = "pond", points = [[0, 6], [6, 6], [6, 12], [0, 12]] }
    mesh_mask = { mesh = "a.obj" }
    region = [{ name = "marsh", outline = { points = [[2, 0], [45, 0], [20, 45]] } }, { name = "other", outline = { points = [[0, 0], [9, 0], [0, 9]] } }]
    [[layer]]
    size = [12, 12]
    density = 3
    region = ["marsh", "other"]
    avoid = { layer = "rocks" }
    [[layer]]
    name = "rocks"
    size = [12, 12]
    density = 0.1
    [[layer]]
    name = "other"
    size = [12, 12]
    along = { path = "road", every = 3 }
    "#,
    r#"
    path = [{ name = "road", points = [[0, 0], [12, 12]] }, { name = "other", points = [[0, 9], [12, 9]] }]
    outline = { name = "road", points = [[0, 6], [6, 6], [6, 12], [0, 12]] }
    [[layer]]
    shape = "mesh"
    max_distance = 100
    along = { path = "road", every = 2 }
    path = { name = "road", points = [[0, 3], [9, 3], [9, 9]] }
    outline = { name = "road", points = [[9, 0], [12, 0], [12, 3]] }
    plant = { at = [3, 4] }
    species = [{ name = "grass", variants = ["a.obj", "other.obj"] }, { name = "other", form = "stone" }]
    "#,
    r#"
    outline = { points = [[0, 0], [40, 0], [20, 30]], mode = "include" }
    layer = { size = [30, 12], density = 3, rows = { spacing = 0.7 } }
    "#,
    r#"
    layer = { size = [30, 12], density = 3, rows = { spacing = 0.7 }, outline = { points = [[0, 0], [40, 0], [20, 30]], mode = "include" } }
    "#,
    r#"
    region = [{ name = "rest", mask = { noise = { wavelength = 5 } } }, { name = "pond", outline = { points = [[0, 0], [9, 0], [0, 9]] } }, { name = "reeds", outline = { points = [[0, 0], [2, 0], [0, 2]] } }]
    layer = { size = [12, 12], density = 3, region = "*s*" }
    "#,
    // Cards, and images on the ground.
    r#"
    terrain = { heightmap = "a.png", size = [16, 16], height_range = [0, 2] }
    [[layer]]
    size = [12, 12]
    density = 3
    shape = "card"
    atlas = { image = "a.png" }
    color_map = { image = "a.png" }
    mask = { image = "a.png" }
    mesh_mask = { mesh = "a.obj" }
    species = [{}]
    paint = { species = "grass", density = { tile = [0, 0], image = "a.png" } }
    "#,
    r#"
    [[layer]]
    size = [12, 12]
    density = 3
    intersection = false
    tufts = { spacing = 0.7 }
    rows = { spacing = 0.7 }
    "#,
    r#"
    terrain = { noise = { amplitude = 3, wavelength = 9, octaves = 2 } }
    layer = { size = [12, 12], density = 3, mask = { hollows = { radius = 3 } } }
    "#,
    r#"
    terrain = { noise = { amplitude = 3, wavelength = 9, octaves = 2 } }
    layer = { size = [12, 12], density = 3, mask = { ridges = { radius = 3 } } }
    "#,
    r#"
    terrain = { mesh = "a.obj" }
    layer = { size = [12, 12], density = 3, shape = "mesh", max_distance = 100, species = { mesh = "a.obj" } }
    "#,
    r#"
    [[layer]]
    size = [12, 12]
    density = 3
    shape = "mesh"
    max_distance = 100
    species = { mesh = "a.obj", parts = { name = "floor" } }
    "#,
    r#"
    terrain = {}
    layer = { size = [12, 12], density = 3, shape = "mesh", max_distance = 100, species = { form = "stone" } }
    "#,
    "layer = { size = [12, 12], density = 3 }",
];

/// The text of a world file. Whatever image or mesh it names exists, and those of other names differ.
#[derive(Clone)]
pub struct Scene(DocumentMut);

impl Scene {
    /// Those that have the table at `path`.
    pub fn all_with(path: &str) -> Vec<Self> {
        let mut scenes: Vec<_> = TEXTS.iter().map(|text| Self(text.parse().unwrap())).collect();
        scenes.retain_mut(|scene| scene.table(path).is_some());
        assert!(!scenes.is_empty(), "add a scene that has the table {path}");
        scenes
    }

    /// In a list of tables, it takes the first.
    fn table(&mut self, path: &str) -> Option<&mut dyn TableLike> {
        let mut item = self.0.as_item_mut();
        for name in path.split('.').filter(|name| !name.is_empty()) {
            item = item.as_table_like_mut()?.get_mut(name)?;
            if item.is_array() || item.is_array_of_tables() {
                item = item.get_mut(0)?;
            }
        }
        item.as_table_like_mut()
    }

    pub fn get(&self, path: &str, key: &str) -> Option<Value> {
        self.clone().table(path)?.get(key)?.as_value().cloned()
    }

    pub fn with(&self, path: &str, key: &str, value: Value) -> Self {
        let mut scene = self.clone();
        scene.table(path).unwrap().insert(key, Item::Value(value));
        scene
    }

    pub fn without(&self, path: &str, key: &str) -> Self {
        let mut scene = self.clone();
        scene.table(path).unwrap().remove(key);
        scene
    }

    pub fn text(&self) -> String {
        self.0.to_string()
    }

    pub fn load(&self) -> sward::Result<World> {
        let text = self.text();
        let read = move |path: &Path| Ok(if path == Path::new("world") { text.clone().into() } else { file(path) });
        load_world_with("world", read).map(|file| file.world)
    }
}

fn file(path: &Path) -> Vec<u8> {
    let variety = path.to_string_lossy().len() as u32;
    if path.extension().is_some_and(|extension| extension != "png") {
        return format!("o floor\nv 1 3 1\nv 1 4 {variety}\nv {variety} 5 2\nf 1 2 3\n").into();
    }
    let pixel = |x: u32, z: u32| Rgba([x * variety + z, z * 2, x + z, 255 - x * 2].map(|value| value as u8));
    let mut png = Cursor::new(Vec::new());
    RgbaImage::from_fn(128, 128, pixel).write_to(&mut png, ImageFormat::Png).unwrap();
    png.into_inner()
}
