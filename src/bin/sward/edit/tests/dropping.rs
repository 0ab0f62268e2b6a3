use std::path::Path;

use sward::edit::BrushMode;
use sward::glam::{DVec2, DVec3};
use sward::{Field, FieldKind};

use super::{Desk, HILLS};
use crate::edit::dropped::{take_files, take_path};
use crate::edit::role::Role;
use crate::edit::work;

const WEDGE: &str = "v 0 0 0\nv 9 0 0\nv 0 1 9\nf 1 3 2\n";

fn drop_on(desk: &mut Desk, path: &Path) -> Role {
    let [file] = &take_path(&mut desk.project, path).unwrap()[..] else { panic!("one file was dropped") };
    file.apply(&mut desk.project, &mut desk.grass, 0, DVec2::ZERO).unwrap();
    file.role
}

#[test]
fn each_kind_of_file_is_used_and_saved_with_the_world() {
    let elsewhere = tempfile::tempdir().unwrap();
    let path = |name: &str| elsewhere.path().join(name);
    let slope = image::ImageBuffer::from_fn(33, 33, |x, _| image::Luma([x as u16 * 200]));
    slope.save(path("a.png")).unwrap();
    image::GrayImage::from_fn(8, 8, |x, _| [x as u8 * 36].into()).save(path("b.png")).unwrap();
    image::RgbaImage::from_fn(8, 8, |x, _| [0, 99, 0, x as u8 * 36].into()).save(path("c.png")).unwrap();
    ["fern.obj", "road.obj", "ground.obj"].iter().for_each(|name| std::fs::write(path(name), WEDGE).unwrap());

    let mut desk = Desk::new(HILLS);
    let drops = [
        ("b.png", Role::Mask),
        ("a.png", Role::Heightmap),
        ("c.png", Role::Card),
        ("fern.obj", Role::Plant),
        ("ground.obj", Role::Terrain),
        ("road.obj", Role::MeshMask),
    ];
    for (name, role) in drops {
        let before = desk.plants();
        assert_eq!(drop_on(&mut desk, &path(name)), role);
        desk.project.overwrite().unwrap();
        assert!(desk.plants() != before && desk.plants_on_disk() == desk.plants(), "{name}");
    }
    assert_eq!(desk.files(), ["a.png", "b.png", "c.png", "world.toml"].map(|name| desk.path(name)));
}

#[test]
fn a_dropped_file_overwrites_no_other_and_shows_its_warnings() {
    let elsewhere = tempfile::tempdir().unwrap();
    let card = elsewhere.path().join("card.png");
    image::RgbImage::new(8, 8).save(&card).unwrap();
    let mut desk = Desk::new(HILLS);
    std::fs::write(desk.path("card.png"), "Something else.").unwrap();

    assert_eq!(drop_on(&mut desk, &card), Role::Card);
    assert!(desk.project.warnings().iter().any(|warning| warning.message.contains("card-2.png has no alpha")));
    desk.project.overwrite().unwrap();
    assert_eq!(std::fs::read_to_string(desk.path("card.png")).unwrap(), "Something else.");
    assert_eq!(std::fs::read(desk.path("card-2.png")).unwrap(), std::fs::read(card).unwrap());
}

#[test]
fn a_mesh_that_is_dropped_with_its_companions_finds_them() {
    let mut desk = Desk::new(HILLS);
    std::fs::write(desk.path("fern.mtl"), "Something else.").unwrap();
    let mesh = format!("mtllib fern.mtl\nusemtl red\n{WEDGE}");
    let files = vec![("fern.mtl".into(), "newmtl red\nKd 1 0 0\n".into()), ("fern.obj".into(), mesh.into())];
    let [file] = &take_files(&mut desk.project, files)[..] else { panic!("only the mesh is to be used") };
    file.apply(&mut desk.project, &mut desk.grass, 0, DVec2::ZERO).unwrap();
    desk.project.overwrite().unwrap();
    let saved = sward::files::load_world(desk.path("world.toml")).unwrap().world;
    assert!(saved.layers[1].species[0].mesh.as_ref().unwrap().is_colored());
}

#[test]
fn a_new_heightmap_is_laid_under_the_work_in_one_step() {
    let mut desk = Desk::new("[[layer]]\n");
    let places = [[-900.0, 410.0], [-820.0, 400.0]];
    places.iter().for_each(|&place| desk.stroke(BrushMode::Erase, None, &[place]));
    let field = Field::new(FieldKind::Spacer, DVec3::new(-850.0, 1.0, 400.0), [4.0; 3].into());
    desk.project.add_field(&mut desk.grass, field).unwrap();
    let before = desk.text().to_owned();

    let high = image::ImageBuffer::from_fn(33, 33, |x, _| image::Luma([40_000 + x as u16]));
    high.save(desk.path("height.png")).unwrap();
    let path = desk.path("height.png");
    assert_eq!(drop_on(&mut desk, &path), Role::Heightmap);
    let world = desk.grass.world();
    let height_at = |place: [f64; 2]| world.ground.height_at(place.into()).unwrap();
    assert!(places.into_iter().all(|place| height_at(place).is_some()));
    let lift = world.fields[0].position.y - f64::from(height_at([-850.0, 400.0]).unwrap());
    assert!((lift - 1.0).abs() < 0.01, "{lift}");
    assert!(work::heart_of(world).unwrap().distance([-850.0, 400.0].into()) < 1.0);
    desk.undo();
    assert_eq!(desk.text(), before);
}
