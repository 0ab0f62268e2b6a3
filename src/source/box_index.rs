//! A spatial index that finds the shapes whose bounds touch an area.

use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use crate::base::Area;

/// Searches reach this many metres further than they are asked to, so that rounding loses nothing.
const MARGIN: f64 = 1e-3;

/// Shapes, each known by its place in the list that was indexed.
#[derive(Debug)]
pub(crate) struct BoxIndex(StaticAABB2DIndex);

/// Memory that one search after another can reuse.
#[derive(Default)]
pub(crate) struct Search(Vec<usize>);

impl BoxIndex {
    pub(crate) fn new(bounds: impl ExactSizeIterator<Item = Area>) -> Self {
        let mut builder = StaticAABB2DIndexBuilder::new(bounds.len());
        for Area { min, max } in bounds {
            builder.add(min.x, min.y, max.x, max.y);
        }
        Self(builder.build().expect("it was given as many finite boxes as it was promised"))
    }

    /// At least the shapes that come within `reach` of `area`.
    pub(crate) fn near<'a>(
        &'a self,
        area: Area,
        reach: f32,
        search: &'a mut Search,
    ) -> impl Iterator<Item = usize> + 'a {
        let Area { min, max } = area.grown(f64::from(reach) + MARGIN);
        self.0.query_iter_with_stack(min.x, min.y, max.x, max.y, &mut search.0)
    }
}
