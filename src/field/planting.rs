//! Plants that are gathered into tufts, or sown in rows.

use std::ops::RangeInclusive;

use crate::base::{Result, require};
use crate::settings::{Settings, settings};

/// The metres between tufts, or between rows.
const SPACINGS: RangeInclusive<f64> = 0.02..=WIDEST_SPACING;
const WIDEST_SPACING: f64 = 100.0;
/// The plants on a square whose edge is that spacing. With fewer, roots could not be stored finely enough to keep to
/// the pattern; with more, that square would not fit in a chunk.
const PLANTS_PER_SQUARE: RangeInclusive<f64> = 0.05..=8000.0;
/// Along a row, tufts are at most this many times as far apart as the rows are.
const MOST_TUFT_SPACING: f64 = 1.5;

settings! {
    /// Gathers a layer's plants into tufts, each of which fans out from one crown. The layer's density stays as it is.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Tufts {
        /// Crowns are this many metres apart, on average. With rows, this is the distance along a row, and it is at
        /// most one and a half times the rows' spacing.
        pub spacing: f64 = 0.5 => key(Plants).within(SPACINGS).with_slider(0.05..=20.0).main();
        /// A root is at most this many metres from the middle of its crown. It is at most half the spacing of the tufts
        /// or the rows.
        pub radius: f64 = 0.01 => key(Plants)
            .within(0.0..=WIDEST_SPACING / 2.0)
            .checked_apart()
            .by_default("12% of `spacing`")
            .with_example("0.06")
            .with_slider(0.005..=5.0)
            .main();
    }
    impl Default;
}

impl Tufts {
    /// Crowns of this radius, so far apart.
    pub fn new(spacing: f64, radius: f64) -> Self {
        Self { spacing, radius }
    }

    pub(super) fn validate(&self, density: f64, rows: Option<Rows>) -> Result<()> {
        self.check_ranges()?;
        let Some(rows) = rows else {
            validate_spacing(self.spacing, density)?;
            return up_to("radius", self.radius, self.spacing / 2.0, "half the tufts' spacing");
        };
        up_to("spacing", self.spacing, rows.spacing * MOST_TUFT_SPACING, "one and a half times the rows' spacing")?;
        up_to("radius", self.radius, self.spacing.min(rows.spacing) / 2.0, "half the spacing of the tufts or the rows")
    }
}

settings! {
    /// Sows a layer's plants, or its [`Tufts`], in straight rows. The layer's density stays as it is.
    #[derive(Clone, Copy, Debug, PartialEq)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
    #[non_exhaustive]
    pub struct Rows {
        /// Rows are this many metres apart. The origin is midway between two.
        pub spacing: f64 = 0.5 => key(Plants).within(SPACINGS).with_slider(0.05..=20.0).main();
        /// A row's roots or crowns lie in a strip of this many metres, which is at most the spacing. With 0, crowns are
        /// also evenly spaced along the row.
        pub width: f64 = 0.02 => key(Plants)
            .within(0.0..=WIDEST_SPACING)
            .checked_apart()
            .by_default("20% of `spacing`")
            .with_example("0.1")
            .with_slider(0.005..=5.0)
            .main();
        /// Rows run this many degrees about Y from +Z. Unless that is along an axis, a crown may stand off its row by
        /// its radius.
        pub rotation: f64 = 0.0 => key(Plants).within(-720.0..=720.0).with_slider(-180.0..=180.0).main();
    }
    impl Default;
}

impl Rows {
    /// Rows along Z of this width, so far apart.
    pub fn new(spacing: f64, width: f64) -> Self {
        Self { spacing, width, ..Self::default() }
    }

    pub(super) fn validate(&self, density: f64) -> Result<()> {
        self.check_ranges()?;
        validate_spacing(self.spacing, density)?;
        up_to("width", self.width, self.spacing, "the rows' spacing")
    }
}

/// Checks a value whose limit follows from another, and says which.
fn up_to(key: &str, value: f64, most: f64, source: &str) -> Result<()> {
    require((0.0..=most).contains(&value), key, || {
        format!("{value} is out of range; use a value from 0 to {}, which is {source}", most as f32)
    })
}

fn validate_spacing(spacing: f64, density: f64) -> Result<()> {
    require(density == 0.0 || PLANTS_PER_SQUARE.contains(&(density * spacing * spacing)), "spacing", || {
        let [least, most] =
            [PLANTS_PER_SQUARE.start(), PLANTS_PER_SQUARE.end()].map(|plants| plants / (spacing * spacing));
        format!(
            "{spacing} does not suit a density of {density}; change it, or use a density from {least:.4} to {most:.0}"
        )
    })
}
