//! Where on Earth an image lies.

mod crs;
mod georeference;
mod transform;

pub(super) use crs::{Crs, Datum, Unit};
pub(super) use georeference::Georeference;
pub(super) use transform::{HAS_PROJECTIONS, Transform};
