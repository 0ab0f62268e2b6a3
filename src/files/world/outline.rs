//! The `outline` tables of a world, a region or a layer.

use std::sync::Arc;

use glam::DVec2;

use super::features::{FeatureKeys, Laid, number_in};
use super::loader::{Loader, require_readers};
use super::site::Terrain;
use super::species::compose_all;
use crate::base::{Error, Result, require};
use crate::field::{MeshMaskMode, OutlineMask};
use crate::files::geo::Feature;
use crate::files::table::Table;
use crate::settings::{Key, Settings, settings};
use crate::source::{MOST_ROW_ROTATION, Polygon, Polygons};

/// The `row_rotation` that follows each polygon's longest side.
const LONGEST_SIDE: &str = "longest";
/// Rows that are turned by this many degrees run as they did.
const HALF_TURN: f64 = 180.0;

settings! {
    /// The keys that become an outline's polygon.
    struct PolygonKeys {
        /// The outline is filled between these corners, each `[x, z]`. Its sides are straight, and may not cross.
        points: Option<Vec<DVec2>> = None => key(Plants).with_example("[[0, 0], [40, 0], [20, 30]]");
        /// Each of these lists has the corners of a hole in it.
        holes: Option<Vec<Vec<DVec2>>> = None => key(Plants).with_example("[[[18, 5], [22, 5], [20, 9]]]");
    }
    impl Default;
}

settings! {
    /// The keys that give each field its own direction of rows.
    #[derive(Debug)]
    struct RowKeys {
        /// Inside an include, rows run this many degrees about Y from +Z. With `"longest"`, they follow the longest side
        /// of each polygon.
        row_rotation: Option<f64> = None => key(Plants)
            .within(-MOST_ROW_ROTATION..=MOST_ROW_ROTATION)
            .with_slider(-180.0..=180.0)
            .or_word(LONGEST_SIDE)
            .by_default("that of the rows")
            .with_example("30");
        /// This property of a feature is the compass bearing of its rows, in degrees. One without it has `row_rotation`.
        row_bearing: Option<String> = None => key(Sources).with_example("\"bearing\"");
        follows_longest_side: bool = false;
    }
    impl Default;
}

pub(super) const KEYS: [&[Key]; 4] = [PolygonKeys::KEYS, FeatureKeys::KEYS, OutlineMask::KEYS, RowKeys::KEYS];

/// `mode` is the one that it has if the table names none.
pub(super) fn read(
    table: &mut Table<'_>,
    mode: MeshMaskMode,
    terrain: &Terrain,
    loader: &mut Loader<'_>,
) -> Result<OutlineMask> {
    let PolygonKeys { points, holes } = table.read()?;
    let keys: FeatureKeys = table.read()?;
    let rows = RowKeys { follows_longest_side: table.has_word("row_rotation", LONGEST_SIDE), ..table.read()? };
    let written = table.overrides::<OutlineMask>()?;
    table.refuse_unknown()?;

    let polygons = match (points, &keys.file) {
        (Some(points), None) => {
            let message = "this only applies to a file; remove it, or add one";
            table.refuse_all(FeatureKeys::KEYS, message)?;
            table.refuse("row_bearing", message)?;
            let polygon = Polygon::with_holes([vec![points], holes.unwrap_or_default()].concat())?;
            Arc::new(Polygons::new([rows.turned(polygon, None)?]))
        }
        (None, Some(name)) => {
            table.refuse("holes", "a file has its own holes; remove this")?;
            require_readers()?;
            let laid = keys.load(name, terrain, table, loader)?;
            let key = format!("polygons of {} {rows:?}", laid.identity);
            let (polygons, warnings) = loader.sources.keep(key, |_| polygons_of(&laid, &rows))?;
            loader.warn_all(&table.path_of("file"), warnings);
            polygons
        }
        (None, None) => {
            return Err(Error::invalid(
                "",
                "an outline needs corners; add points = [[0, 0], [40, 0], [20, 30]], or a file",
            ));
        }
        (Some(_), Some(_)) => {
            return Err(Error::invalid("file", "an outline has points or a file, not both; remove one"));
        }
    };
    loader.source_bytes += polygons.outline().bytes();
    let mut outline = written.over(OutlineMask { mode, ..OutlineMask::with_defaults(polygons) });
    compose_all(outline.name.as_mut_slice())?;
    for key in ["row_rotation", "row_bearing"] {
        if table.has(key) && outline.mode == MeshMaskMode::Exclude {
            loader.warn(&table.path_of(key), "nothing grows in an exclude; add mode = \"include\"".into());
        }
    }
    Ok(outline)
}

impl RowKeys {
    /// A compass bearing runs the other way round, and from −Z.
    fn turned(&self, polygon: Polygon, bearing: Option<f64>) -> Result<Polygon> {
        let of_side = self.follows_longest_side.then(|| polygon.longest_side_rotation());
        match bearing.map(|degrees| -degrees % HALF_TURN).or(of_side).or(self.row_rotation) {
            Some(degrees) => polygon.with_row_rotation(degrees),
            None => Ok(polygon),
        }
    }

    fn bearing_of(&self, feature: &Feature) -> Option<f64> {
        number_in(feature.properties.get(self.row_bearing.as_ref()?)?).filter(|degrees| degrees.is_finite())
    }
}

/// A line that ends where it begins counts as a polygon. It also gives warnings.
fn polygons_of(Laid { name, features, .. }: &Laid, rows: &RowKeys) -> Result<(Arc<Polygons>, Vec<String>)> {
    let mut polygons = Vec::new();
    let mut faulty = Vec::new();
    for feature in features {
        let loops = feature.lines.iter().filter(|line| line.len() > 3 && line.first() == line.last());
        for rings in feature.polygons.iter().cloned().chain(loops.map(|line| vec![line.clone()])) {
            let corner = rings.iter().flatten().next().copied();
            match Polygon::as_well_as_possible(rings) {
                Ok((polygon, is_sound)) => {
                    polygons.push(rows.turned(polygon, rows.bearing_of(feature))?);
                    faulty.extend(corner.filter(|_| !is_sound));
                }
                Err(_) => faulty.extend(corner),
            }
        }
    }
    require(!polygons.is_empty(), "file", || {
        format!("no feature that is picked of {name} is a polygon; for lines, write path in place of outline")
    })?;

    let mut warnings = Vec::new();
    if let Some(first) = faulty.first() {
        warnings.push(format!(
            "{} polygons of {name} have crossing sides, or too few or too many corners, and may be filled wrongly; mend \
             them, starting with the one at {first:.0}",
            faulty.len()
        ));
    }
    if let Some(property) =
        rows.row_bearing.as_ref().filter(|_| features.iter().all(|one| rows.bearing_of(one).is_none()))
    {
        warnings.push(format!("no feature that is picked of {name} has a number as `{property}`; check row_bearing"));
    }
    Ok((Arc::new(Polygons::new(polygons)), warnings))
}
