//! What heavy use costs: each job at a usual size, and at ten times that.

use std::io::{Cursor, Write};
use std::path::Path;

use image::{GrayAlphaImage, ImageFormat};
use sward::edit::{Address, Brush, BrushMode, Project};
use sward::files::{check_world, load_script, load_world};
use sward::glam::{DVec3, Vec3};
use sward::{Field, FieldKind, Frame, Grass, Options, Scatter, View, World};

use crate::race::{medians, timed};

const ROUNDS: usize = 5;

/// Prints the times of a job at `usual` and at ten times that. `prepare` gives what runs it once and returns its seconds.
fn compare<Job: FnMut() -> f64>(name: &str, usual: usize, prepare: impl Fn(usize) -> Job) {
    let [small, large] = medians(ROUNDS, [&mut prepare(usual), &mut prepare(usual * 10)]).map(|seconds| seconds * 1e3);
    println!("  {name}: {small:.2} ms for {usual}, {large:.2} ms for {}: {:.1}×", usual * 10, large / small);
}

fn folder_with(files: impl IntoIterator<Item = (String, Vec<u8>)>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.into_iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

fn without_workers(world: World) -> Grass {
    Grass::with_options(world, Options::with_workers(0)).unwrap()
}

fn megabytes(bytes: i64) -> f64 {
    bytes as f64 / 1e6
}

pub fn all() {
    scripts();
    layers();
    spacers();
    meshes();
    paint();
    archives();
}

fn scripts() {
    compare("events in a script, read and played", 2000, |count| {
        let event = |index| {
            format!("[[event]]\ntime = {}\ndo = 'wet'\nat = [{}, 0]\nradius = 0.5\n", index as f64 * 0.1, index % 50)
        };
        let folder = folder_with([("s.toml".into(), String::from_iter((0..count).map(event)).into())]);
        move || {
            let mut grass = without_workers(World::default());
            timed(|| {
                let script = load_script(folder.path().join("s.toml")).unwrap();
                script.start(&mut grass).and_then(|()| script.play_until(&mut grass, script.duration())).unwrap();
            })
        }
    });
}

fn layers() {
    compare("layers, checked and loaded", 50, |count| {
        let text = "[[layer]]\ndensity = 0.1\n".repeat(count);
        let folder = folder_with([("w.toml".into(), text.into())]);
        let views = [View::looking_at(DVec3::Y, DVec3::X, 60.0, 1.0)];
        move || {
            timed(|| {
                let world = check_world(folder.path().join("w.toml")).unwrap().world;
                let scatters = Scatter::of_all_layers(&world).unwrap();
                (scatters, without_workers(world).load(&Frame::new(0.0, &views)).unwrap().resident_blades)
            })
        }
    });
}

fn spacers() {
    let fire_beside = |count: usize| {
        let mut world = World::default();
        let spacer = |index| Field::new(FieldKind::Spacer, DVec3::new(1e4 + index as f64, 0.0, 0.0), Vec3::splat(2.0));
        world.fields = (0..count).map(spacer).collect();
        move || {
            let mut grass = without_workers(world.clone());
            timed(|| grass.ignite([0.0, 0.0], 30.0, 2.0).and_then(|()| grass.advance(15.0)).unwrap())
        }
    };
    let [none, usual, many] = medians(ROUNDS, [&mut fire_beside(0), &mut fire_beside(500), &mut fire_beside(5000)]);
    println!(
        "  a fire with spacers 10 km away: {:.2}× as long for 500 as for none, {:.2}× for 5000",
        usual / none,
        many / none
    );
}

/// A world of so many species, in layers of four, which all use the same four files.
fn wood(species: usize) -> tempfile::TempDir {
    let leaf = |leaf: u32, height: u32| {
        let [x, z] = [0.0, 1.6].map(|phase| (leaf as f32 * 2.4 + phase).sin());
        format!("v 0 0 0\nv {x} {height} {z}\nv {z} {} {x}\nf -3 -2 -1\n", height as f32 * 0.8)
    };
    let mesh =
        |file: u32| (format!("{file}.obj"), String::from_iter((0..500).map(|index| leaf(index, file + 1))).into());
    let four: Vec<_> = (0..4).map(|file| format!("{{ mesh = '{file}.obj', max_height = 1 }}")).collect();
    let layer = format!("[[layer]]\nshape = 'mesh'\ndensity = 0.01\nspecies = [{}]\n", four.join(", "));
    folder_with((0..4).map(mesh).chain([("world.toml".into(), layer.repeat(species / 4).into())]))
}

fn bake_impostors(world: &World) {
    let meshes = world.layers.iter().flat_map(|layer| &layer.species).flat_map(|species| &species.mesh);
    meshes.for_each(|mesh| _ = mesh.impostor());
}

fn load_and_bake(folder: &Path) -> World {
    let world = load_world(folder.join("world.toml")).unwrap().world;
    bake_impostors(&world);
    world
}

fn meshes() {
    compare("species of four files, loaded and baked", 8, |count| {
        let folder = wood(count);
        move || timed(|| load_and_bake(folder.path()))
    });
    let [few, many] = [8, 80].map(|count| {
        let (folder, mut world) = (wood(count), None);
        megabytes(allocation_counter::measure(|| world = Some(load_and_bake(folder.path()))).bytes_current)
    });
    println!("    they hold {few:.1} MB for 8 and {many:.1} MB for 80, which is {:.1} MB for each file", few / 4.0);

    compare("species, with one edit and its undo", 8, |count| {
        let folder = wood(count);
        let (mut project, file) = Project::open(folder.path()).unwrap();
        let mut grass = without_workers(file.world);
        move || {
            let _kept = &folder;
            let mut show = |project: &mut Project| {
                project.wait(&mut grass);
                bake_impostors(grass.world());
            };
            timed(|| {
                project.edit("it", |document| document.set(&Address::layer(0), "density", 0.02));
                show(&mut project);
                project.undo();
                show(&mut project);
            })
        }
    });
}

/// A world with so many tiles of paint, open for editing.
struct Painted {
    _folder: tempfile::TempDir,
    project: Project,
    grass: Grass,
    strokes: u32,
}

impl Painted {
    fn new(tiles: usize) -> Self {
        let mut png = Cursor::new(Vec::new());
        GrayAlphaImage::from_fn(128, 128, |x, z| [(x ^ z) as u8, u8::MAX].into())
            .write_to(&mut png, ImageFormat::Png)
            .unwrap();
        let entry = |tile| format!("{{ tile = [{}, {}], image = '{tile}.png' }},\n", tile % 70, tile / 70);
        let text = format!(
            "[[layer]]\n[[layer.paint]]\nspecies = 'grass'\ndensity = [{}]",
            String::from_iter((0..tiles).map(entry))
        );
        let images = (0..tiles).map(|tile| (format!("{tile}.png"), png.get_ref().clone()));
        let folder = folder_with(images.chain([("world.toml".into(), text.into())]));
        let (project, file) = Project::open(folder.path()).unwrap();
        Self { _folder: folder, project, grass: without_workers(file.world), strokes: 0 }
    }

    fn stroke(&mut self) {
        self.strokes += 1;
        let mut stroke = self.project.begin_stroke(&self.grass, 0, Some(0), Brush::new(BrushMode::Erase)).unwrap();
        stroke.move_to([f64::from(self.strokes) * 32.0 + 16.0, 16.0]).unwrap();
        assert!(self.project.end_stroke(&mut self.grass, stroke).unwrap());
    }

    fn save(&mut self) {
        self.project.overwrite().unwrap();
    }

    fn undo(&mut self) {
        self.project.undo();
        self.project.wait(&mut self.grass);
    }
}

fn paint() {
    compare("tiles of paint, with one stroke", 500, |tiles| {
        let mut painted = Painted::new(tiles);
        move || timed(|| painted.stroke())
    });
    for (name, step) in [("save", Painted::save as fn(&mut Painted)), ("undo", Painted::undo)] {
        compare(&format!("tiles of paint, with its {name}"), 500, |tiles| {
            let mut painted = Painted::new(tiles);
            move || {
                painted.stroke();
                timed(|| step(&mut painted))
            }
        });
    }
    for tiles in [500, 5000] {
        let mut opened = None;
        let held = megabytes(allocation_counter::measure(|| opened = Some(Painted::new(tiles))).bytes_current);
        let painted = opened.as_mut().unwrap();
        let added = allocation_counter::measure(|| {
            painted.stroke();
            painted.save();
        });
        println!(
            "    {tiles} tiles hold {held:.1} MB, and a stroke with its save adds {:.2} MB",
            megabytes(added.bytes_current)
        );
    }
}

/// A world, and so many files of a megabyte that it does not use.
fn archive(megabytes: usize) -> tempfile::TempDir {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let photos = (0..megabytes).map(|index| (format!("{index}.raw"), vec![0xee; 1_000_000]));
    for (name, bytes) in photos.chain([("world.toml".into(), b"[[layer]]".to_vec())]) {
        archive.start_file(name, stored).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    folder_with([("w.zip".into(), archive.finish().unwrap().into_inner())])
}

fn archives() {
    let check =
        |folder: &Path| (sward::files::kind_of(folder.join("w.zip")), Project::check(folder.join("w.zip")).unwrap());
    compare("megabytes in a ZIP, checked", 20, |size| {
        let folder = archive(size);
        move || timed(|| check(folder.path()))
    });
    let folder = archive(200);
    let most = allocation_counter::measure(|| _ = check(folder.path())).bytes_max;
    println!("    200 MB take at most {:.0} MB of memory", megabytes(most as i64));
}
