//! Sets of meshes, paths and outlines: those that a world shares among its layers, and all that act on one.

use glam::DVec2;

use super::names;
use super::shape_masks::{MeshMask, OutlineMask, PathMask};
use crate::base::Result;
use crate::settings::Settings;
use crate::source::Polygon;

/// A path, a mesh mask or an outline of the whole world. It acts on each of its layers as if it were that one's own.
///
/// ```
/// use sward::{PathMask, SharedShape, World};
///
/// let mut world = World::default();
/// world.paths.push(SharedShape::new(PathMask::new([[0.0, 0.0], [80.0, 0.0]], 4.0)?));
/// # Ok::<(), sward::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SharedShape<S> {
    /// The path, mesh mask or outline.
    pub shape: S,
    /// The names of its layers. In one `*` stands for any letters, and `!` in front leaves those layers out.
    pub layers: Vec<String>,
}

impl<S> SharedShape<S> {
    /// For every layer.
    pub fn new(shape: S) -> Self {
        Self { shape, layers: vec!["*".into()] }
    }

    /// Whether it acts on the layer of this name.
    pub fn acts_on(&self, layer: &str) -> bool {
        names::picks(&self.layers, layer)
    }
}

/// Shapes that act together: includes unite, and excludes win.
#[derive(Clone, Default)]
pub(crate) struct Shapes {
    pub(crate) mesh_masks: Vec<MeshMask>,
    pub(crate) paths: Vec<PathMask>,
    pub(crate) outlines: Vec<OutlineMask>,
}

/// The lines of the paths, and the edges of the outlines, that have this name.
pub(super) fn lines_named<'a>(
    name: &str,
    paths: impl Iterator<Item = &'a PathMask>,
    outlines: impl Iterator<Item = &'a OutlineMask>,
) -> Vec<Vec<DVec2>> {
    let of_paths = paths.filter(|path| path.name.as_deref() == Some(name)).flat_map(|path| path.curve.traces());
    let polygons =
        outlines.filter(|outline| outline.name.as_deref() == Some(name)).flat_map(|outline| outline.polygons.list());
    of_paths.chain(polygons.flat_map(Polygon::rings).map(|ring| [ring, &ring[..1]].concat())).collect()
}

/// Checks each of a list of shapes, which a world file has under `key`.
pub(super) fn validate_each<'a, S: Settings>(key: &str, shapes: impl IntoIterator<Item = &'a S>) -> Result<()> {
    let check =
        |(index, shape): (usize, &S)| shape.check_ranges().map_err(|error| error.under(&format!("{key}[{index}]")));
    shapes.into_iter().enumerate().try_for_each(check)
}
