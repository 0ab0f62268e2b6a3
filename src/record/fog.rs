//! Fog. `render` compiles this file too; see `render/twins.rs`.

/// How fog thickens with distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Fog {
    /// From nothing at the first distance to everything at the second.
    Linear(f32, f32),
    /// `1 − exp(−density × distance)`.
    Exponential(f32),
    /// `1 − exp(−(density × distance)²)`.
    ExponentialSquared(f32),
}
