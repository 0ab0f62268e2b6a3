//! Plants in rows or in tufts stand behind each other, and leave gaps. A survey has only their mean.

use glam::DVec2;

use crate::field::{Layer, Shape};

/// Keeps a line along the rows, or straight down, from dividing by 0.
const LEAST_CROSSING: f64 = 1e-3;
/// The optical depth straight across a row of dense tufts. It is fitted to pictures.
const TUFTED_ROW_DEPTH: f64 = 1.9;

/// How a layer is bunched along one line.
pub(super) enum Bunching {
    Even,
    /// Meshes, which are so many metres apart, or less for a steep line. They are spread more evenly than by chance, so wide ones leave few gaps.
    Crowns {
        spacing: f32,
    },
    Tufts {
        /// The square metres of ground that each has, and the radius of its crown.
        ground: f32,
        radius: f32,
    },
    /// Lengths across them are in spacings, with the middle of a row at each whole number.
    Rows {
        /// Where the line starts, and how far across it gets in a metre.
        start: f64,
        per_metre: f64,
        /// The width of a row's roots, and the spacings in a metre.
        width: f32,
        scale: f32,
        /// The optical depth of a metre that the gaps between their tufts allow.
        most: Option<f32>,
    },
}

impl Bunching {
    /// For a line from a point, which goes so far over the ground in each metre.
    #[inline]
    pub(super) fn new(layer: &Layer, from: DVec2, way: DVec2) -> Self {
        match (layer.rows, layer.tufts) {
            (None, None) if layer.shape == Shape::Mesh => {
                Self::Crowns { spacing: (way.length() / layer.density.sqrt()) as f32 }
            }
            (None, None) => Self::Even,
            (None, Some(tufts)) => Self::Tufts { ground: tufts.spacing.powi(2) as f32, radius: tufts.radius as f32 },
            (Some(rows), tufts) => {
                let (sin, cos) = libm::sincos(rows.rotation.to_radians());
                let across = DVec2::new(cos, -sin) / rows.spacing;
                let width = rows.width + tufts.map_or(0.0, |tufts| 2.0 * tufts.radius);
                let [width, scale] = [width, 1.0].map(|metres| (metres / rows.spacing) as f32);
                let most = tufts.map(|_| (TUFTED_ROW_DEPTH / rows.spacing / way.length().max(LEAST_CROSSING)) as f32);
                Self::Rows { start: from.dot(across) + 0.5, per_metre: way.dot(across), width, scale, most }
            }
        }
    }

    /// The optical depth of a metre, where evenly spread plants would have `even`. Their leaves `reach` so many metres from
    /// their roots, and the stretch is `length` metres from `distance` along the line.
    #[inline(always)]
    pub(super) fn of(&self, even: f32, reach: f32, distance: f64, length: f32) -> f32 {
        /// How much more crowns hide once they touch. It is fitted to pictures.
        const CLOSING: f32 = 2.0;
        match *self {
            Self::Even => even,
            Self::Crowns { spacing } => even * (1.0 + CLOSING * (even * spacing).min(1.0).powi(2)),
            Self::Tufts { ground, radius } => saturated(even, (2.0 * radius + reach) / ground),
            Self::Rows { start, per_metre, width, scale, most } => {
                let even = most.map_or(even, |most| saturated(even, most));
                let fill = f64::from(width + reach * scale).clamp(LEAST_CROSSING, 1.0);
                // The spacings of row between the middle of one and a place.
                let rows_up_to = |place: f64| {
                    let nearest = (place + 0.5).floor();
                    nearest + ((place - nearest) / fill).clamp(-0.5, 0.5)
                };
                let first = start + per_metre * distance;
                let crossing = per_metre * f64::from(length);
                let crossing = if crossing.abs() < LEAST_CROSSING { LEAST_CROSSING } else { crossing };
                even * ((rows_up_to(first + crossing) - rows_up_to(first)) / crossing) as f32
            }
        }
    }
}

/// Is `even` while that is small, and never gets to `most`.
#[inline]
fn saturated(even: f32, most: f32) -> f32 {
    most * (1.0 - libm::expf(-even / most.max(f32::MIN_POSITIVE)))
}
