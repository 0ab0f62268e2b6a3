//! Meshes and paths that a layer keeps off, or keeps to.

use std::sync::Arc;

use glam::DVec2;

use crate::base::{Area, Check, Result};
use crate::source::{Curve, Mesh, Outline};

/// The most metres of a path's width, and of a feather.
const WIDEST: f32 = 10_000.0;

/// What a [`MeshMask`] or a [`PathMask`] does to the ground that it covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum MeshMaskMode {
    /// Nothing grows there. This wins over any include.
    #[default]
    Exclude,
    /// Grass grows only there, or under another include.
    Include,
}

impl MeshMaskMode {
    /// The metres by which a feather reaches beyond the covered ground.
    fn spread(self, feather: f32) -> f64 {
        if self == Self::Exclude { feather.into() } else { 0.0 }
    }
}

/// A road, a floor or a flower bed: a mesh whose outline decides where a layer grows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshMask {
    /// The ground that it covers.
    pub outline: Arc<Outline>,
    /// What it does there.
    pub mode: MeshMaskMode,
    /// The metres beyond an exclude's edge, or inside an include's, over which plants grow from none to all.
    pub feather: f32,
    /// It acts only where the mesh is within this many metres above or below the ground, so that grass grows under a
    /// bridge. With infinity it acts at any height.
    pub clearance: f32,
}

impl MeshMask {
    /// Indexes the mesh, which is in world coordinates. Clones share the index.
    pub fn new(mesh: &Mesh, mode: MeshMaskMode) -> Self {
        Self { outline: Arc::new(Outline::new(mesh)), mode, feather: 0.0, clearance: f32::INFINITY }
    }

    /// An area that neither it nor its feather reaches beyond.
    pub fn bounds(&self) -> Area {
        self.outline.bounds().grown(self.mode.spread(self.feather))
    }

    /// Whether its outline is all that matters.
    pub(crate) fn is_plain(&self) -> bool {
        self.feather == 0.0 && self.clearance == f32::INFINITY
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.feather.within("feather", 0.0..=WIDEST)?;
        self.clearance.within("clearance", 0.0..=f32::INFINITY)
    }
}

/// A track or a border: a strip along a curve, with round ends, that decides where a layer grows.
///
/// ```
/// let mut track = sward::PathMask::new([[0.0, 0.0], [40.0, 10.0], [80.0, 0.0]], 2.0)?;
/// track.feather = 1.5;
/// let mut world = sward::World::default();
/// world.layers[0].paths.push(track);
/// # Ok::<(), sward::Error>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct PathMask {
    /// Its centre line.
    #[cfg_attr(feature = "serde", serde(rename = "points", with = "super::stored::curve"))]
    pub curve: Arc<Curve>,
    /// From edge to edge, in metres.
    pub width: f32,
    /// As in [`MeshMask::feather`].
    #[cfg_attr(feature = "serde", serde(default))]
    pub feather: f32,
    /// What it does to the ground that it covers.
    #[cfg_attr(feature = "serde", serde(default))]
    pub mode: MeshMaskMode,
}

impl PathMask {
    /// A bare strip with a hard edge, along a [smooth curve](Curve::new) through the points.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec2>>, width: f32) -> Result<Self> {
        Ok(Self { curve: Arc::new(Curve::new(points)?), width, feather: 0.0, mode: MeshMaskMode::Exclude })
    }

    /// An area that neither it nor its feather reaches beyond.
    pub fn bounds(&self) -> Area {
        self.curve.bounds().grown(self.reach())
    }

    /// The metres from its centre line within which it changes anything.
    pub(crate) fn reach(&self) -> f64 {
        f64::from(self.width) / 2.0 + self.mode.spread(self.feather)
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.width.within("width", 0.0..=WIDEST)?;
        self.feather.within("feather", 0.0..=WIDEST)
    }
}
