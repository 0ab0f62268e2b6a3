//! Views of a glTF file's buffers that are compressed with meshoptimizer.
//!
//! Each is given a buffer of its own in the JSON, which is filled once the stored buffers have been read.

use bytemuck::cast_slice_mut;
use gltf::json::Value;
use optimesh::indexcodec::{decode_index_buffer, decode_index_sequence};
use optimesh::vertexcodec::decode_vertex_buffer;
use optimesh::vertexfilter;

use super::gltf_extensions::{self, MESHOPT};

/// The most bytes that all of a file's views may unpack to.
const MAX_BYTES: usize = 1 << 30;
/// The most bytes that the format allows a vertex.
const WIDEST_VERTEX: usize = 256;

/// A compressed view.
struct PackedView {
    /// Where its compressed bytes are.
    buffer: usize,
    offset: usize,
    length: usize,
    /// The bytes in each item, and the number of items.
    stride: usize,
    count: usize,
    mode: String,
    filter: String,
}

/// What a file has compressed.
#[derive(Default)]
pub(super) struct Compression {
    views: Vec<PackedView>,
    /// The buffers that only stand in for what is compressed, and have no data.
    placeholders: Vec<usize>,
}

fn extension_of(value: &Value) -> Option<&Value> {
    MESHOPT.iter().find_map(|name| value["extensions"].get(name))
}

impl Compression {
    /// Points each compressed view at a new buffer after the others. A file that does not require the extension has
    /// plain data too, and is left as it is.
    pub(super) fn redirect(json: &mut Value) -> Result<Self, String> {
        if !MESHOPT.iter().any(|name| gltf_extensions::is_required(json, name)) {
            return Ok(Self::default());
        }
        let mut buffers = json["buffers"].as_array().cloned().unwrap_or_default();
        let is_placeholder = |index: &usize| {
            let buffer = &buffers[*index];
            extension_of(buffer).is_some_and(|own| own["fallback"] == true) || (*index > 0 && buffer["uri"].is_null())
        };
        let mut placeholders: Vec<_> = (0..buffers.len()).filter(is_placeholder).collect();

        let mut views = Vec::new();
        let mut bytes_left = MAX_BYTES;
        for view in json.get_mut("bufferViews").and_then(Value::as_array_mut).into_iter().flatten() {
            let Some(packed) = extension_of(view).map(PackedView::of) else { continue };
            let bytes = packed.stride.saturating_mul(packed.count);
            bytes_left = bytes_left.checked_sub(bytes).ok_or("it would unpack to over 1 GiB")?;
            view["buffer"] = buffers.len().into();
            view["byteOffset"] = 0.into();
            placeholders.push(buffers.len());
            buffers.push([("byteLength", bytes.max(1))].into_iter().collect());
            views.push(packed);
        }
        json["buffers"] = buffers.into();
        Ok(Self { views, placeholders })
    }

    /// Whether the buffer with this index has nothing to read.
    pub(super) fn is_placeholder(&self, buffer: usize) -> bool {
        self.placeholders.binary_search(&buffer).is_ok()
    }

    /// Fills the last buffers from the others. One that cannot be unpacked stays empty, since it may never be needed.
    pub(super) fn unpack(&self, buffers: &mut [Vec<u8>]) {
        let (stored, unpacked) = buffers.split_at_mut(buffers.len() - self.views.len());
        for (view, unpacked) in self.views.iter().zip(unpacked) {
            let packed = stored.get(view.buffer).and_then(|buffer| buffer.get(view.offset..)?.get(..view.length));
            *unpacked = view.unpack(packed.unwrap_or_default()).unwrap_or_default();
        }
    }
}

impl PackedView {
    fn of(extension: &Value) -> Self {
        let number = |key: &str| extension[key].as_u64().map_or(0, |number| number.try_into().unwrap_or(usize::MAX));
        Self {
            buffer: number("buffer"),
            offset: number("byteOffset"),
            length: number("byteLength"),
            stride: number("byteStride"),
            count: number("count"),
            mode: extension["mode"].as_str().unwrap_or_default().into(),
            filter: extension["filter"].as_str().unwrap_or("NONE").into(),
        }
    }

    /// `None` if it is damaged. The codecs panic on a stride or a count that does not suit, so those are checked here.
    fn unpack(&self, packed: &[u8]) -> Option<Vec<u8>> {
        // Whole words, so that they can be read as any type of number.
        let bytes = self.stride * self.count;
        let mut words = vec![0u32; bytes.div_ceil(size_of::<u32>())];
        let out = &mut cast_slice_mut::<_, u8>(&mut words)[..bytes];
        let has_whole_triangles = self.count.is_multiple_of(3);
        match (&*self.mode, self.stride) {
            _ if bytes == 0 => return None,
            ("TRIANGLES", 2) if has_whole_triangles => decode_index_buffer::<u16>(cast_slice_mut(out), packed).ok()?,
            ("TRIANGLES", 4) if has_whole_triangles => decode_index_buffer::<u32>(cast_slice_mut(out), packed).ok()?,
            ("INDICES", 2) => decode_index_sequence::<u16>(cast_slice_mut(out), packed).ok()?,
            ("INDICES", 4) => decode_index_sequence::<u32>(cast_slice_mut(out), packed).ok()?,
            ("ATTRIBUTES", ..=WIDEST_VERTEX) if self.stride.is_multiple_of(size_of::<u32>()) => {
                decode_vertex_buffer(out, self.count, self.stride, packed).ok()?;
                self.undo_filter(out)?;
            }
            _ => return None,
        }
        Some(out.to_vec())
    }

    fn undo_filter(&self, vertices: &mut [u8]) -> Option<()> {
        match (&*self.filter, self.stride) {
            ("NONE", _) => {}
            ("OCTAHEDRAL", 4) => vertexfilter::decode_filter_oct8(cast_slice_mut(vertices)),
            ("OCTAHEDRAL", 8) => vertexfilter::decode_filter_oct16(cast_slice_mut(vertices)),
            ("QUATERNION", 8) => vertexfilter::decode_filter_quat(cast_slice_mut(vertices)),
            ("EXPONENTIAL", _) => vertexfilter::decode_filter_exp(cast_slice_mut(vertices)),
            ("COLOR", 4) => vertexfilter::decode_filter_color8(vertices),
            ("COLOR", 8) => vertexfilter::decode_filter_color16(cast_slice_mut(vertices)),
            _ => return None,
        }
        Some(())
    }
}
