//! Puts a new terrain under the work that a world has already.

use std::path::Path;

use sward::edit::{Address, Document, Project, Reload, Value};
use sward::glam::{DVec2, Vec3Swizzles};
use sward::{Area, Grass, World};

use super::dropped::{LABEL, first_that_loads};
use super::work;
use crate::worlds::has_extension;

/// The files that may say where on Earth they lie.
const MAP_EXTENSIONS: [&str; 4] = ["tif", "tiff", "asc", "hgt"];
/// Heights are written to so many steps in a metre.
const STEPS_PER_METRE: f64 = 100.0;

/// A way to read a new heightmap.
struct Attempt {
    is_georeferenced: bool,
    /// The keys of an earlier heightmap that stay.
    kept: &'static [&'static str],
}

fn terrain_table() -> Address {
    Address::TOP.child("terrain")
}

/// Replaces the terrain with a heightmap, which is laid under the world's work, or else under `place`.
pub(super) fn use_heightmap(
    name: &str,
    project: &mut Project,
    grass: &mut Grass,
    place: DVec2,
) -> sward::Result<Reload> {
    let before = grass.world().clone();
    let has_key =
        |project: &Project, key| project.document().is_some_and(|document| document.has(&terrain_table(), key));
    let keeps_size = has_key(project, "heightmap") && has_key(project, "size");
    let may_be_map = !keeps_size && MAP_EXTENSIONS.iter().any(|extension| has_extension(Path::new(name), extension));

    let as_map = may_be_map.then_some(Attempt { is_georeferenced: true, kept: &["origin"] });
    let as_image = [&["origin", "size", "height_range"][..], &["origin", "size"]]
        .map(|kept| Attempt { is_georeferenced: false, kept });
    let attempts = as_map.into_iter().chain(as_image);
    let reload = first_that_loads(project, grass, attempts, |document, _, attempt| {
        replace(document, "heightmap", name, attempt.kept);
        if attempt.is_georeferenced {
            document.set(&terrain_table(), "georeferenced", true);
        }
    })?;

    let work = Some(work::area_of(&before)).filter(|area| !area.is_empty()).unwrap_or(Area::around(place, 0.0));
    let stays_put = keeps_size || (has_key(project, "origin") && covers(grass.world().ground.bounds(), work));
    if !stays_put {
        let may_stretch = !has_key(project, "georeferenced");
        // If it cannot lie there, it stays where it has loaded.
        _ = project.try_edit(LABEL, grass, |document, world| lay_under(document, world, work, may_stretch));
    }
    seat_fields(project, grass, &before);
    Ok(reload)
}

/// Replaces the terrain with a mesh, which lies where it was modelled.
pub(super) fn use_mesh(name: &str, project: &mut Project, grass: &mut Grass) -> sward::Result<Reload> {
    let before = grass.world().clone();
    let reload = project.try_edit(LABEL, grass, |document, _| replace(document, "mesh", name, &[]))?;
    seat_fields(project, grass, &before);
    Ok(reload)
}

/// If the terrain was of the same kind, the keys in `kept` stay.
fn replace(document: &mut Document, kind: &str, name: &str, kept: &[&str]) {
    let terrain = terrain_table();
    let is_same_kind = document.has(&terrain, kind);
    let stays = |key: &str| key == kind || (is_same_kind && kept.contains(&key));
    let old = document.get(&Address::TOP, "terrain");
    for (key, _) in old.iter().flat_map(Value::entries).filter(|(key, _)| !stays(key)) {
        document.unset(&terrain, key);
    }
    document.set(&terrain, kind, name);
}

fn covers(outer: Area, inner: Area) -> bool {
    outer.union(inner) == outer
}

/// Centres the heightmap on `work`. One that has no true size is enlarged until it covers that.
fn lay_under(document: &mut Document, world: &World, work: Area, may_stretch: bool) {
    let mut size = world.ground.bounds().size();
    // A metre each side is lost to rounding the origin.
    let shortfall = (work.grown(1.0).size() / size).max_element();
    if may_stretch && shortfall > 1.0 {
        size = (size * shortfall).ceil();
        document.set(&terrain_table(), "size", Value::list(size.to_array()));
    }
    document.set(&terrain_table(), "origin", Value::list((work.centre() - size / 2.0).round().to_array()));
}

/// Keeps each field as far above the ground as it was in `before`.
fn seat_fields(project: &mut Project, grass: &mut Grass, before: &World) {
    // A field that cannot be moved stays as it is.
    _ = project.try_edit(LABEL, grass, |document, world| {
        for (index, field) in world.fields.iter().enumerate() {
            let height_in = |world: &World| world.ground.height_at(field.position.xz()).ok().flatten().map(f64::from);
            if let Some((old, new)) = height_in(before).zip(height_in(world)).filter(|(old, new)| old != new) {
                let height = ((field.position.y + new - old) * STEPS_PER_METRE).round() / STEPS_PER_METRE;
                let position = Value::list(field.position.with_y(height).to_array());
                document.set(&Address::TOP.item("field", index), "position", position);
            }
        }
    });
}
