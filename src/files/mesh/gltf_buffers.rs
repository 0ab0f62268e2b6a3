//! The binary data of a glTF file, and the checks that make it safe to read.
//!
//! An accessor is a typed array that lies in a view, which is a range of a buffer. The `gltf` crate trusts an
//! accessor's type and size, and panics if they are wrong.

use glam::{Mat4, Vec3, Vec4};
use gltf::Accessor;
use gltf::accessor::{DataType, Dimensions, Item, Iter};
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

    /// The accessor's vectors, which may be quantised; `None` if they are of another length, or not all there.
    pub(super) fn vectors<const N: usize>(&self, accessor: &Accessor<'_>) -> Option<Vec<[f32; N]>>
    where
        [i8; N]: Item,
        [u8; N]: Item,
        [i16; N]: Item,
        [u16; N]: Item,
        [f32; N]: Item,
    {
        let dimensions = accessor.dimensions();
        let is_vector = matches!(dimensions, Dimensions::Vec2 | Dimensions::Vec3 | Dimensions::Vec4);
        if !is_vector || dimensions.multiplicity() != N || !self.holds(accessor) {
            return None;
        }
        match accessor.data_type() {
            DataType::I8 => self.widened(accessor, i8::MAX),
            DataType::U8 => self.widened(accessor, u8::MAX),
            DataType::I16 => self.widened(accessor, i16::MAX),
            DataType::U16 => self.widened(accessor, u16::MAX),
            DataType::F32 => Some(Iter::new(accessor.clone(), |buffer| self.bytes_of(&buffer))?.collect()),
            DataType::U32 => None,
        }
    }

    /// Integers as floats. If the accessor is normalised, `full_scale` is 1.
    fn widened<T: Into<f32>, const N: usize>(&self, accessor: &Accessor<'_>, full_scale: T) -> Option<Vec<[f32; N]>>
    where
        [T; N]: Item,
    {
        let full_scale = full_scale.into();
        let widen = |value: T| if accessor.normalized() { (value.into() / full_scale).max(-1.0) } else { value.into() };
        let vectors = Iter::<[T; N]>::new(accessor.clone(), |buffer| self.bytes_of(&buffer))?;
        Some(vectors.map(|vector| vector.map(widen)).collect())
    }

    /// The accessor's colours, from 0 to 1; `None` as for [`Self::vectors`].
    pub(super) fn colors(&self, accessor: &Accessor<'_>) -> Option<Vec<Vec4>> {
        // Some exporters do not say that whole numbers are normalised.
        let full_scale = match accessor.data_type() {
            DataType::U8 if !accessor.normalized() => u8::MAX.into(),
            DataType::U16 if !accessor.normalized() => u16::MAX.into(),
            _ => 1.0,
        };
        if let Some(opaque) = self.vectors::<3>(accessor) {
            return Some(opaque.into_iter().map(|color| (Vec3::from(color) / full_scale).extend(1.0)).collect());
        }
        Some(self.vectors::<4>(accessor)?.into_iter().map(|color| Vec4::from(color) / full_scale).collect())
    }

    /// The accessor's matrices; `None` as for [`Self::vectors`].
    pub(super) fn matrices(&self, accessor: &Accessor<'_>) -> Option<Vec<Mat4>> {
        if accessor.dimensions() != Dimensions::Mat4 || accessor.data_type() != DataType::F32 || !self.holds(accessor) {
            return None;
        }
        let columns = Iter::<[[f32; 4]; 4]>::new(accessor.clone(), |buffer| self.bytes_of(&buffer))?;
        Some(columns.map(|columns| Mat4::from_cols_array_2d(&columns)).collect())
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
