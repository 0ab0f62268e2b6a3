//! The binary data of a glTF file, and the checks that make it safe to read.
//!
//! An accessor is a typed array that lies in a view, which is a range of a buffer. The `gltf` crate trusts an
//! accessor's type and size, and panics if they are wrong.

use gltf::Accessor;
use gltf::accessor::{DataType, Dimensions};
use gltf::buffer::{Buffer, View};

/// An accessor with no view starts as zeros, so nothing but this bounds its count.
const MAX_ITEMS_WITHOUT_VIEW: usize = (1 << 24) - 1;

/// The bytes of each of a document's buffers.
pub(super) struct Buffers(pub(super) Vec<Vec<u8>>);

impl Buffers {
    pub(super) fn bytes_of(&self, buffer: &Buffer<'_>) -> Option<&[u8]> {
        self.0.get(buffer.index()).map(Vec::as_slice)
    }

    pub(super) fn bytes_in(&self, view: &View<'_>) -> Option<&[u8]> {
        self.bytes_of(&view.buffer())?.get(view.offset()..)?.get(..view.length())
    }

    /// Whether the accessor holds colours or texture coordinates of one of these lengths, for so many vertices.
    pub(super) fn can_read_shares(&self, accessor: &Accessor<'_>, dimensions: &[Dimensions], vertices: usize) -> bool {
        let is_share = matches!(accessor.data_type(), DataType::U8 | DataType::U16 | DataType::F32);
        is_share && dimensions.contains(&accessor.dimensions()) && accessor.count() == vertices && self.holds(accessor)
    }

    /// Whether the accessor holds whole vectors of floats.
    pub(super) fn can_read_floats(&self, accessor: &Accessor<'_>, dimensions: Dimensions) -> bool {
        accessor.data_type() == DataType::F32 && accessor.dimensions() == dimensions && self.holds(accessor)
    }

    /// Whether the accessor holds indices of vertices.
    pub(super) fn can_read_indices(&self, accessor: &Accessor<'_>) -> bool {
        let is_unsigned = matches!(accessor.data_type(), DataType::U8 | DataType::U16 | DataType::U32);
        is_unsigned && accessor.dimensions() == Dimensions::Scalar && self.holds(accessor)
    }

    /// Whether all of the accessor's data is there: its array, and any sparse items that replace some of that.
    fn holds(&self, accessor: &Accessor<'_>) -> bool {
        let holds_array = match accessor.view() {
            Some(view) => self.holds_items(&view, accessor.offset(), accessor.count(), accessor.size()),
            None => accessor.count() <= MAX_ITEMS_WITHOUT_VIEW,
        };
        let holds_sparse_items = accessor.sparse().is_none_or(|sparse| {
            let indices = sparse.indices();
            let values = sparse.values();
            self.holds_items(&indices.view(), indices.offset(), sparse.count(), indices.index_type().size())
                && self.holds_items(&values.view(), values.offset(), sparse.count(), accessor.size())
        });
        holds_array && holds_sparse_items
    }

    /// Whether `count` items from `offset` on lie inside the view, and the view inside its buffer.
    fn holds_items(&self, view: &View<'_>, offset: usize, count: usize, item_bytes: usize) -> bool {
        let Some(last) = count.checked_sub(1) else { return false };
        let stride = view.stride().unwrap_or(item_bytes);
        let items_end = last.saturating_mul(stride).saturating_add(offset).saturating_add(item_bytes);
        let view_end = view.offset().saturating_add(view.length());
        stride >= item_bytes && items_end <= view.length() && view_end <= self.0[view.buffer().index()].len()
    }
}
