use sward::edit::{Address, BrushMode};

use super::{Desk, HILLS};
use crate::edit::Watch;

#[test]
fn a_change_on_disk_is_taken_in_unless_there_is_unsaved_work() {
    let mut desk = Desk::new(HILLS);
    let mut watch = Watch::new().unwrap();
    watch.update(&mut desk.project).unwrap();
    let mut change = |desk: &mut Desk, text: &str| {
        std::fs::write(desk.path("world.toml"), text).unwrap();
        let mut attempts = (0..6000).map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            watch.update(&mut desk.project).map(|()| desk.project.text() == text)
        });
        attempts.find(|outcome| !matches!(outcome, Ok(false))).unwrap()
    };
    change(&mut desk, "[[layer]]\ndensity = 2\n").unwrap();
    desk.wait();
    assert_eq!(desk.grass.world().layers[0].density, 2.0);
    desk.stroke(BrushMode::Erase, None, &[[0.0, 0.0]]);
    assert!(change(&mut desk, HILLS).unwrap_err().to_string().contains("edits are kept"));
    assert!(desk.text().contains("paint"));
}

#[test]
fn a_saved_tile_is_loaded_again_when_it_is_retouched_and_when_that_is_taken_back() {
    let mut desk = Desk::new("[[layer]]\n");
    let mut watch = Watch::new().unwrap();
    desk.stroke(BrushMode::Erase, None, &[[5.0, 5.0]]);
    desk.edit(|document, _| document.set(&Address::layer(0), "density", 9));
    watch.update(&mut desk.project).unwrap();
    desk.project.overwrite().unwrap();
    watch.look_again();
    watch.update(&mut desk.project).unwrap();

    let tile = desk.tiles().remove(0);
    image::GrayImage::new(128, 128).save(desk.path("black.png")).unwrap();
    for bytes in [desk.path("black.png"), tile.clone()].map(|path| std::fs::read(path).unwrap()) {
        let before = desk.plants();
        std::fs::write(&tile, bytes).unwrap();
        let mut reloads = (0..6000).map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            watch.update(&mut desk.project).unwrap();
            desk.project.wait(&mut desk.grass)
        });
        assert!(reloads.any(|reload| reload.is_some()));
        assert!(desk.plants() != before && desk.plants() == desk.plants_on_disk());
    }
}

#[test]
fn a_folder_that_is_replaced_is_missed_aloud_and_then_followed() {
    let folder = tempfile::tempdir().unwrap();
    let [level, old] = ["level", "old"].map(|name| folder.path().join(name));
    let write = |density: u32| {
        std::fs::create_dir_all(&level).unwrap();
        std::fs::write(level.join("world.toml"), format!("[[layer]]\ndensity = {density}\n")).unwrap();
    };
    write(1);
    let mut desk = Desk::open(folder, "level/world.toml");
    let mut watch = Watch::new().unwrap();
    watch.update(&mut desk.project).unwrap();
    let mut wait_for = |text: &str| {
        let mut attempts = (0..6000).map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            watch.update(&mut desk.project).map(|()| desk.project.text().contains(text))
        });
        attempts.find(|outcome| !matches!(outcome, Ok(false))).unwrap()
    };

    std::fs::rename(&level, &old).unwrap();
    assert!(wait_for("nothing").unwrap_err().to_string().contains("is gone"));
    for density in [2, 3] {
        write(density);
        wait_for(&format!("density = {density}")).unwrap();
    }
    std::fs::remove_dir_all(&level).unwrap();
    for density in [4, 5] {
        write(density);
        wait_for(&format!("density = {density}")).unwrap();
    }
}
