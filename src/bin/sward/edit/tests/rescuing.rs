use sward::edit::{Address, BrushMode};

use super::{Desk, HILLS};
use crate::edit::rescue::save_copy;

#[test]
fn a_rescue_keeps_the_last_good_world_and_overwrites_nothing() {
    let mut desk = Desk::new(HILLS);
    std::fs::write(desk.path("world-rescued-1.toml"), "# Earlier.").unwrap();
    desk.stroke(BrushMode::Erase, None, &[[0.0, 0.0]]);
    let painted = desk.plants();
    desk.project.edit("a mistake", |document| document.set(&Address::layer(0), "density", -1));

    let copy = save_copy(&mut desk.project, &mut desk.grass).unwrap();
    assert_eq!(copy, desk.path("world-rescued-2.toml"));
    assert_eq!(std::fs::read_to_string(desk.path("world.toml")).unwrap(), HILLS);
    assert!(Desk::open(desk.folder, "world-rescued-2.toml").plants() == painted);
}

#[test]
fn a_file_that_has_gone_costs_a_rescue_no_stroke() {
    let mut desk = Desk::new(HILLS);
    let (road, text) = (desk.path("road.obj"), "v 0 0 0\nv 9 0 0\nv 0 0 9\nf 1 3 2");
    std::fs::write(&road, text).unwrap();
    desk.edit(|document, _| document.set(&Address::layer(0).child("mesh_mask"), "mesh", "road.obj"));
    desk.stroke(BrushMode::Erase, None, &[[-5.0, 0.0]]);
    let painted = desk.plants();
    std::fs::remove_file(&road).unwrap();
    desk.project.files_changed(std::slice::from_ref(&road)).unwrap();

    save_copy(&mut desk.project, &mut desk.grass).unwrap();
    std::fs::write(&road, text).unwrap();
    assert!(Desk::open(desk.folder, "world-rescued-1.toml").plants() == painted);
}
