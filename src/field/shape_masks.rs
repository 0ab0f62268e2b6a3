//! Meshes, paths and outlines that a layer keeps off, or keeps to.

use std::sync::Arc;

use glam::DVec2;

use crate::base::{Area, Result};
use crate::settings::{choices, settings};
use crate::source::{Curve, Mesh, Outline, Polygon, Polygons};

/// The most metres of a path's width, and of a feather.
pub(super) const WIDEST: f64 = 10_000.0;

/// What a [`MeshMask`], a [`PathMask`] or an [`OutlineMask`] does to the ground that it covers.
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
        /// This says what it is, for whoever reads the world.
        pub name: Option<String> = None => key(Nothing).with_example("\"yard\"");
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
    #[non_exhaustive]
    pub struct PathMask {
        /// A layer's `along` finds it by this name, which several may share.
        pub name: Option<String> = None => key(Plants).compared_apart().with_example("\"road\"");
        /// Its centre line.
        pub curve: Arc<Curve> = curve;
        /// The path is this many metres from edge to edge. Its ends are round.
        pub width: f32 = 2.0 => key(Plants).within(0.0..=WIDEST).with_slider(0.1..=50.0);
        /// Plants go from none to all over this many metres beyond an exclude's edge, or inside an include's.
        pub feather: f32 = 0.0 => key(Plants).within(0.0..=WIDEST).with_slider(0.0..=10.0);
        /// Plants keep off an exclude, or grow only on includes. Where both cover the ground, the exclude wins.
        pub mode: MeshMaskMode = MeshMaskMode::Exclude => key(Plants);
    }
    fn with_defaults(curve: Arc<Curve>);
}

impl PathMask {
    /// A bare strip with a hard edge, along a [smooth curve](Curve::new) through the points.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec2>>, width: f32) -> Result<Self> {
        Ok(Self::of_curve(Curve::new(points)?, width))
    }

    /// The same along any curve, such as a [straight](Curve::straight) one.
    pub fn of_curve(curve: Curve, width: f32) -> Self {
        Self { width, ..Self::with_defaults(Arc::new(curve)) }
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

settings! {
    /// A field, a pond or a yard: filled polygons that decide where a layer grows.
    ///
    /// ```
    /// use sward::source::Polygon;
    /// use sward::{MeshMaskMode, OutlineMask, World};
    ///
    /// let field = Polygon::new([[0.0, 0.0], [120.0, 0.0], [60.0, 90.0]])?;
    /// let mut world = World::default();
    /// world.layers[0].outlines.push(OutlineMask::new([field], MeshMaskMode::Include));
    /// # Ok::<(), sward::Error>(())
    /// ```
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct OutlineMask {
        /// A layer's `along` finds it by this name, which several may share.
        pub name: Option<String> = None => key(Plants).compared_apart().with_example("\"road\"");
        /// The ground that it covers.
        pub polygons: Arc<Polygons> = polygons;
        /// Plants keep off an exclude, or grow only on includes. Where both cover the ground, the exclude wins.
        pub mode: MeshMaskMode = MeshMaskMode::Exclude => key(Plants);
        /// Plants go from none to all over this many metres beyond an exclude's edge, or inside an include's.
        pub feather: f32 = 0.0 => key(Plants).within(0.0..=WIDEST).with_slider(0.0..=10.0);
    }
    fn with_defaults(polygons: Arc<Polygons>);
}

impl OutlineMask {
    /// Indexes the polygons. Clones share the index.
    pub fn new(polygons: impl IntoIterator<Item = Polygon>, mode: MeshMaskMode) -> Self {
        Self { mode, ..Self::with_defaults(Arc::new(Polygons::new(polygons))) }
    }

    /// An area that neither it nor its feather reaches beyond.
    pub fn bounds(&self) -> Area {
        self.as_mesh().bounds()
    }

    /// A mesh mask that allows the same.
    pub(crate) fn as_mesh(&self) -> MeshMask {
        MeshMask { mode: self.mode, feather: self.feather, ..MeshMask::with_defaults(self.polygons.outline().clone()) }
    }
}
