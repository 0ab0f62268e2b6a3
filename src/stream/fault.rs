//! How a source's failure is reported.

use std::sync::Arc;

use crate::base::Area;

/// An area where the ground or a mask failed, panicked or never answered.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Where grass is missing because of it.
    pub area: Area,
    /// What went wrong.
    pub message: Arc<str>,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Area { min, max } = self.area;
        write!(f, "{} (between {:.0}, {:.0} and {:.0}, {:.0})", self.message, min.x, min.y, max.x, max.y)
    }
}
