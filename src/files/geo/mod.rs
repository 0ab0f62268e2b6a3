//! Where on Earth an image or a shape lies.

mod crs;
mod geojson;
mod georeference;
mod transform;

pub(super) use crs::{Crs, Datum, Unit};
pub(super) use geojson::{Feature, GeoJson};
pub(super) use georeference::{Georeference, metres_per_degree, nearest_turn};
pub(super) use transform::{HAS_PROJECTIONS, Transform};
