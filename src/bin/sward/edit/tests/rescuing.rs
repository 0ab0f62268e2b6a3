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
