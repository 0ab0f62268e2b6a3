//! Meshes and paths that a layer keeps off, or keeps to.

use std::sync::Arc;

use glam::DVec2;

use crate::base::{Area, Result};
use crate::settings::{choices, settings};
use crate::source::{Curve, Mesh, Outline};

/// The most metres of a path's width, and of a feather.
const WIDEST: f64 = 10_000.0;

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

choices!(MeshMaskMode { Exclude = "exclude", Include = "include" });

impl MeshMaskMode {
    /// The metres by which a feather reaches beyond the covered ground.
    fn spread(self, feather: f32) -> f64 {
        if self == Self::Exclude { feather.into() } else { 0.0 }
    }
}

settings! {
    /// A road, a floor or a flower bed: a mesh whose outline decides where a layer grows.
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct MeshMask {
        /// The ground that it covers.
        pub outline: Arc<Outline> = outline;
        /// Plants keep off an exclude, or grow only on includes. Where both cover the ground, the exclude wins.
        pub mode: MeshMaskMode = MeshMaskMode::Exclude => key(Plants);
        /// Plants go from none to all over this many metres beyond an exclude's edge, or inside an include's.
        pub feather: f32 = 0.0 => key(Plants).within(0.0..=WIDEST).with_slider(0.0..=10.0);
        /// The mesh acts only where a face is within this many metres above or below the ground, so that grass can grow
        /// under a bridge.
        pub clearance: f32 = f32::INFINITY => key(Plants).within(0.0..=f64::INFINITY).with_example("2");
    }
    fn with_defaults(outline: Arc<Outline>);
}

impl MeshMask {
    /// Indexes the mesh, which is in world coordinates. Clones share the index.
    pub fn new(mesh: &Mesh, mode: MeshMaskMode) -> Self {
        Self { mode, ..Self::with_defaults(Arc::new(Outline::new(mesh))) }
    }

    /// An area that neither it nor its feather reaches beyond.
    pub fn bounds(&self) -> Area {
        self.outline.bounds().grown(self.mode.spread(self.feather))
    }

    /// Whether its outline is all that matters.
    pub(crate) fn is_plain(&self) -> bool {
        self.feather == 0.0 && self.clearance == f32::INFINITY
    }
}

settings! {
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
        pub curve: Arc<Curve> = curve;
        /// The path is this many metres from edge to edge. Its ends are round.
        pub width: f32 = 2.0 => key(Plants).within(0.0..=WIDEST).with_slider(0.1..=50.0);
        /// Plants go from none to all over this many metres beyond an exclude's edge, or inside an include's.
        #[cfg_attr(feature = "serde", serde(default))]
        pub feather: f32 = 0.0 => key(Plants).within(0.0..=WIDEST).with_slider(0.0..=10.0);
        /// Plants keep off an exclude, or grow only on includes. Where both cover the ground, the exclude wins.
        #[cfg_attr(feature = "serde", serde(default))]
        pub mode: MeshMaskMode = MeshMaskMode::Exclude => key(Plants);
    }
    fn with_defaults(curve: Arc<Curve>);
}

impl PathMask {
    /// A bare strip with a hard edge, along a [smooth curve](Curve::new) through the points.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec2>>, width: f32) -> Result<Self> {
        Ok(Self { width, ..Self::with_defaults(Arc::new(Curve::new(points)?)) })
    }

    /// An area that neither it nor its feather reaches beyond.
    pub fn bounds(&self) -> Area {
        self.curve.bounds().grown(self.reach())
    }

    /// The metres from its centre line within which it changes anything.
    pub(crate) fn reach(&self) -> f64 {
        f64::from(self.width) / 2.0 + self.mode.spread(self.feather)
    }
}
