//! Where in a world its author has painted, and drawn paths and fields.

use sward::glam::{DVec2, Vec3Swizzles};
use sward::source::Canvas;
use sward::{Area, World};

/// What each tile of paint, each point of a path and each field covers.
fn pieces_of(world: &World) -> impl Iterator<Item = Area> {
    let paints = world.layers.iter().flat_map(|layer| &layer.paint);
    let tiles = paints.flat_map(|paint| [&paint.density, &paint.color]).flat_map(|canvas| {
        let side = canvas.pixel_size() * Canvas::TILE_PIXELS as f64;
        canvas.tile_indices().map(move |index| Area::new(index.map(|along| along as f64 * side), [side; 2]))
    });
    let paths = world.layers.iter().flat_map(|layer| &layer.paths);
    let points = paths
        .flat_map(|path| path.curve.points().iter().map(|&point| Area::around(point, f64::from(path.width) / 2.0)));
    let fields = world.fields.iter();
    let fields = fields.map(|field| Area::around(field.position.xz(), f64::from(field.size.xz().max_element()) / 2.0));
    tiles.chain(points).chain(fields)
}

/// The area that holds all of it, which is empty if there is none.
pub fn area_of(world: &World) -> Area {
    pieces_of(world).fold(Area::NOWHERE, |all, piece| all.union(piece))
}

/// The piece that is nearest the middle of it all, among those that have ground under them.
pub fn heart_of(world: &World) -> Option<DVec2> {
    let (middle, bounds) = (area_of(world).centre(), world.ground.bounds());
    let centres = pieces_of(world).map(|piece| piece.centre()).filter(|&centre| bounds.contains(centre));
    centres.min_by(|one, other| one.distance(middle).total_cmp(&other.distance(middle)))
}
