//! The `path` tables of a world, a region or a layer.

use std::sync::Arc;

use glam::DVec2;

use super::features::{FeatureKeys, Laid};
use super::loader::{Loader, require_readers};
use super::site::Terrain;
use super::species::compose_all;
use crate::base::{Error, Result, require};
use crate::field::{MeshMaskMode, PathMask};
use crate::files::table::Table;
use crate::settings::{Key, Settings, settings};
use crate::source::{Curve, Points};

/// A turn of this many degrees or more is a corner, which a curve should not be taken round.
const CORNER_DEGREES: f64 = 80.0;
/// Nor should it swing off its points' line by more than its width, and this many metres.
const LEAST_SWING: f32 = 3.0;

settings! {
    /// The keys that become a path's curve.
    struct CurveKeys {
        /// The path runs through these points, each `[x, z]`. It has from 2 to 20,000 of them, and is a loop if the last
        /// is the first.
        points: Option<Vec<DVec2>> = None => key(Plants).with_example("[[0, 0], [40, 10]]");
        /// The path is made of straight segments. If not, it is a smooth curve.
        straight: Option<bool> = None => key(Plants).by_default("true from a `file`, and else false").with_example("true");
    }
    impl Default;
}

pub(super) const KEYS: [&[Key]; 3] = [CurveKeys::KEYS, FeatureKeys::KEYS, PathMask::KEYS];

/// `mode` is the one that it has if the table names none.
pub(super) fn read(
    table: &mut Table<'_>,
    mode: MeshMaskMode,
    terrain: &Terrain,
    loader: &mut Loader<'_>,
) -> Result<PathMask> {
    let CurveKeys { points, straight } = table.read()?;
    let keys: FeatureKeys = table.read()?;
    let written = table.overrides::<PathMask>()?;
    table.refuse_unknown()?;

    let curve = match (points, &keys.file) {
        (Some(points), None) => {
            table.refuse_all(FeatureKeys::KEYS, "this only applies to a file; remove it, or add one")?;
            Arc::new(Curve::of_lines(&[points], straight.unwrap_or(false))?)
        }
        (None, Some(name)) => {
            require_readers()?;
            let laid = keys.load(name, terrain, table, loader)?;
            let is_straight = straight.unwrap_or(true);
            let key = format!("curve of {} {is_straight}", laid.identity);
            loader.sources.keep(key, |_| curve_of(laid, is_straight).map(Arc::new))?
        }
        (None, None) => {
            return Err(Error::invalid("", "a path needs points; add points = [[0, 0], [40, 10]], or a file"));
        }
        (Some(_), Some(_)) => return Err(Error::invalid("file", "a path has points or a file, not both; remove one")),
    };
    let mut path = written.over(PathMask { mode, ..PathMask::with_defaults(curve) });
    compose_all(path.name.as_mut_slice())?;
    if keys.file.is_none() && straight.is_none() {
        warn_of_curve(&path, table, loader);
    }
    Ok(path)
}

/// A polygon gives its border and the edges of its holes.
fn curve_of(Laid { name, features, .. }: Laid, is_straight: bool) -> Result<Curve> {
    let lines = features
        .into_iter()
        .flat_map(|feature| feature.lines.into_iter().chain(feature.polygons.into_iter().flatten()));
    let lines: Vec<_> = lines.filter(|line| line.len() > 1).collect();
    require(!lines.is_empty(), "file", || format!("no feature that is picked of {name} is a line or a polygon"))?;
    Curve::of_lines(&lines, is_straight).map_err(|error| Error::invalid("file", format!("{name}: {}", error.message())))
}

fn warn_of_curve(path: &PathMask, table: &Table<'_>, loader: &mut Loader<'_>) {
    let points = path.curve.points();
    let is_loop = points.len() > 3 && points.first() == points.last();
    if is_loop && path.mode == MeshMaskMode::Include && !table.has("width") {
        let message = "a loop is only a band; to fill it, write outline in place of path, or else give it a width";
        loader.warn(&table.path_of("points"), message.into());
    } else if let Some(corner) = first_missed_corner(path) {
        let message = format!(
            "the curve swings wide of the corner at {corner}; add straight = true for segments, or straight = false"
        );
        loader.warn(&table.path_of("points"), message);
    }
}

fn first_missed_corner(path: &PathMask) -> Option<DVec2> {
    let is_missed = |middle: DVec2| {
        let distances = path.curve.distances(&Points::new(&[middle.x], &[middle.y]), path.width.max(LEAST_SWING));
        distances.is_none_or(|distances| distances[0].is_infinite())
    };
    path.curve.points().array_windows().find_map(|&[before, corner, after]| {
        let cosine = (corner - before).normalize_or_zero().dot((after - corner).normalize_or_zero());
        let is_corner = cosine < libm::cos(CORNER_DEGREES.to_radians());
        (is_corner && (is_missed(before.midpoint(corner)) || is_missed(corner.midpoint(after)))).then_some(corner)
    })
}
