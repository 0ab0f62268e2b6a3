//! What edits keep: paint as species come and go, and all that was made of unchanged files.

use std::sync::Arc;

use sward::edit::{Address, BrushMode};
use sward::files::{Preset, load_world};
use sward::{Area, World};

use super::{Desk, HILLS, plants_in};
use crate::generated::png;

fn count_near(world: &World, place: [f64; 2]) -> usize {
    plants_in(world, 0, Area::around(place, 1.2)).len()
}

#[test]
fn a_new_species_keeps_out_of_a_clearing() {
    // Paint for each species by its name is how earlier releases saved it.
    for strokes in [&[None][..], &[Some(0), Some(1)]] {
        let mut desk = Desk::new(HILLS.replace("mask =", "# mask ="));
        strokes.iter().for_each(|&species| desk.stroke(BrushMode::Erase, species, &[[0.0, 0.0]]));
        desk.edit(|document, world| document.add_species(world, 0));
        assert!(
            count_near(desk.grass.world(), [0.0, 0.0]) == 0 && desk.plants().iter().any(|plant| plant.species == 2)
        );
    }
}

#[test]
fn a_painted_bed_outlasts_any_change_of_preset() {
    for species in [None, Some(0)] {
        let mut desk = Desk::new("[[layer]]\npreset = 'lawn'\npaint_only = true\ndensity = 20\n");
        desk.stroke(BrushMode::Add, species, &[[0.0, 0.0]]);
        for preset in ["wheat", "meadow", "none", "lawn"] {
            desk.edit(|document, world| document.set_preset(world, 0, Preset::named(preset).ok()));
            let world = desk.grass.world();
            assert!(count_near(world, [0.0, 0.0]) > 20 && count_near(world, [9.0, 0.0]) == 0, "{species:?}, {preset}");
            assert_eq!(desk.project.warnings(), []);
        }
    }
}

#[test]
fn an_edit_keeps_the_meshes_and_images_whose_files_are_unchanged() {
    let folder = tempfile::tempdir().unwrap();
    let text = "terrain = { heightmap = 'h.png', height_range = [0, 1] }\n[[layer]]\nshape = 'mesh'\ndensity = 1\nspecies.mesh = 'a.obj'";
    let fern = |height: u32| format!("v -1 0 0\nv 1 0 0\nv 0 {height} 1\nf 1 2 3");
    for (name, bytes) in [("world.toml", text.into()), ("a.obj", fern(2).into()), ("h.png", png(9, |x, _| [x as u8]))] {
        std::fs::write::<_, Vec<u8>>(folder.path().join(name), bytes).unwrap();
    }
    let mut desk = Desk::open(folder, "world.toml");
    let mesh_in = |desk: &Desk| desk.grass.world().layers[0].species[0].mesh.clone().unwrap();
    let (first, ground) = (mesh_in(&desk), desk.grass.world().ground.clone());

    desk.edit(|document, _| document.set(&Address::layer(0), "density", 2));
    desk.undo();
    assert!(std::ptr::eq(mesh_in(&desk).levels(), first.levels()) && Arc::ptr_eq(&desk.grass.world().ground, &ground));

    std::fs::write(desk.path("a.obj"), fern(3)).unwrap();
    desk.project.files_changed(&[desk.path("a.obj")]).unwrap();
    desk.wait();
    assert!(mesh_in(&desk) != first && mesh_in(&desk).has_impostor());
}

#[test]
fn an_edit_that_is_only_tried_changes_nothing_if_it_fails() {
    let mut desk = Desk::new(HILLS);
    let mut set = |density: f64| {
        desk.project.try_edit("it", &mut desk.grass, |document, _| document.set(&Address::layer(0), "density", density))
    };
    set(7.0).unwrap();
    assert_eq!(set(-1.0).unwrap_err().key(), Some("layer[0].density"));
    assert!(desk.grass.world().layers[0].density == 7.0 && desk.project.error().is_none());
    desk.undo();
    assert_eq!(desk.text(), HILLS);
}

#[test]
fn much_paint_streams_and_a_save_or_an_undo_decodes_little_of_it() {
    const TILES: usize = 600;
    const ALL_BYTES: u64 = TILES as u64 * 128 * 128 * 4;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bare.png"), png(128, |_, _| [0, 255])).unwrap();
    let tiles: String = (0..TILES).map(|x| format!("{{ tile = [{x}, 0], image = 'bare.png' }},\n")).collect();
    let text = format!("[[layer]]\ndensity = 20\n[[layer.paint]]\nspecies = 'grass'\ndensity = [{tiles}]");
    std::fs::write(folder.path().join("world.toml"), text).unwrap();
    let far = [32.0 * (TILES - 9) as f64, 16.0];

    let mut desk = Desk::open(folder, "world.toml");
    assert!(count_near(desk.grass.world(), far) == 0 && count_near(desk.grass.world(), [far[0], 48.0]) > 0);
    desk.stroke(BrushMode::Add, Some(0), &[far]);
    let used = allocation_counter::measure(|| desk.project.overwrite().unwrap());
    assert!(used.bytes_max < ALL_BYTES / 4, "{used:?}");
    let saved = load_world(desk.path("world.toml")).unwrap();
    assert!(count_near(&saved.world, far) > 0 && (saved.source_bytes as u64) < ALL_BYTES / 4);
    desk.undo();
    assert_eq!(count_near(desk.grass.world(), far), 0);
}

#[test]
fn a_world_that_is_read_through_a_function_can_be_edited() {
    let read = |path: &std::path::Path| match path.to_str() {
        Some("pack/world.toml") => Ok(b"[[layer]]\nsize = [9, 9]\norigin = [0, 0]\nmask.image = 'mask.raw'".to_vec()),
        Some("pack/mask.raw") => Ok(vec![255; 4]),
        _ => Err(std::io::ErrorKind::NotFound.into()),
    };
    let (mut project, file) = sward::edit::Project::open_with("pack/world.toml", read).unwrap();
    let mut grass = sward::Grass::new(file.world).unwrap();
    project.edit("density", |document| document.set(&sward::edit::Address::layer(0), "density", 7));
    project.wait(&mut grass);
    assert!(project.error().is_none() && grass.world().layers[0].density == 7.0);
    assert!(grass.world().layers[0].mask.is_some());
    let missing = sward::edit::Project::open_with("pack/other.toml", read).unwrap_err();
    assert!(missing.to_string().contains("other.toml"), "{missing}");
}

#[test]
fn what_a_tool_lays_over_the_world_outlasts_each_load() {
    let read = |_: &std::path::Path| Ok(b"[[layer]]\ndensity = 5\n".to_vec());
    let (mut project, file) = sward::edit::Project::open_with("world.toml", read).unwrap();
    let mut grass = sward::Grass::new(file.world).unwrap();
    project.edit("density", |document| document.set(&sward::edit::Address::layer(0), "density", 7));
    project.wait_with(&mut grass, |world| world.seed = 99);
    assert_eq!((grass.world().seed, grass.world().layers[0].density), (99, 7.0));
    assert!(!project.text().contains("seed"), "{}", project.text());
}
