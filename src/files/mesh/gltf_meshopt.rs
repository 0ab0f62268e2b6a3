//! Views of a glTF file's buffers that are compressed with meshoptimizer.
//!
//! Each is given a buffer of its own in the JSON, which is filled once the stored buffers have been read.

use gltf::json::Value;

const EXTENSIONS: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
/// The most bytes that all of a file's views may unpack to.
const MAX_BYTES: usize = 1 << 30;

/// A compressed view.
#[cfg_attr(
    not(all(feature = "meshopt", not(target_family = "wasm"))),
    allow(dead_code, reason = "it cannot be unpacked")
)]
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
    EXTENSIONS.iter().find_map(|name| value["extensions"].get(name))
}

impl Compression {
    /// Points each compressed view at a new buffer after the others. A file that does not require the extension has
    /// plain data too, and is left as it is.
    pub(super) fn redirect(json: &mut Value) -> Result<Self, String> {
        let is_required = |name: &Value| name.as_str().is_some_and(|name| EXTENSIONS.contains(&name));
        if !json["extensionsRequired"].as_array().is_some_and(|names| names.iter().any(is_required)) {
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
    pub(super) fn unpack(&self, buffers: &mut [Vec<u8>]) -> Result<(), String> {
        let (stored, unpacked) = buffers.split_at_mut(buffers.len() - self.views.len());
        for (view, unpacked) in self.views.iter().zip(unpacked) {
            let packed = stored.get(view.buffer).and_then(|buffer| buffer.get(view.offset..)?.get(..view.length));
            *unpacked = codec::unpack(view, packed.unwrap_or_default())?.unwrap_or_default();
        }
        Ok(())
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
}

#[cfg(all(feature = "meshopt", not(target_family = "wasm")))]
mod codec {
    use bytemuck::{cast_slice, cast_slice_mut};

    use super::PackedView;

    /// `None` if it is damaged. The library aborts on a stride or a count that does not suit, so those are checked here.
    pub(super) fn unpack(view: &PackedView, packed: &[u8]) -> Result<Option<Vec<u8>>, String> {
        fn bytes_of<T: bytemuck::Pod>(items: meshopt::Result<Vec<T>>) -> Option<Vec<u8>> {
            Some(cast_slice(&items.ok()?).to_vec())
        }
        let count = view.count;
        Ok(match (&*view.mode, view.stride) {
            ("TRIANGLES", 2) if count.is_multiple_of(3) => bytes_of(meshopt::decode_index_buffer::<u16>(packed, count)),
            ("TRIANGLES", 4) if count.is_multiple_of(3) => bytes_of(meshopt::decode_index_buffer::<u32>(packed, count)),
            ("INDICES", 2) => bytes_of(meshopt::decode_index_sequence::<u16>(packed, count)),
            ("INDICES", 4) => bytes_of(meshopt::decode_index_sequence::<u32>(packed, count)),
            ("ATTRIBUTES", _) => attributes(view, packed).map(|words| cast_slice(&words).to_vec()),
            _ => None,
        })
    }

    fn attributes(view: &PackedView, packed: &[u8]) -> Option<Vec<u32>> {
        /// The crate takes the stride from a type.
        macro_rules! by_stride {
            ($($words:literal)*) => {
                match view.stride {
                    $(stride if stride == $words * size_of::<u32>() => {
                        meshopt::decode_vertex_buffer::<[u32; $words]>(packed, view.count).ok()?.into_flattened()
                    })*
                    _ => return None,
                }
            };
        }
        let mut words = by_stride!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
        match (&*view.filter, view.stride) {
            ("NONE", _) => {}
            ("OCTAHEDRAL", 4) => meshopt::decode_filter_oct::<i8>(cast_slice_mut(&mut words)),
            ("OCTAHEDRAL", 8) => meshopt::decode_filter_oct::<i16>(cast_slice_mut(&mut words)),
            ("QUATERNION", 8) => meshopt::decode_filter_quat(cast_slice_mut(&mut words)),
            ("EXPONENTIAL", _) => meshopt::decode_filter_exp::<1>(cast_slice_mut(&mut words)),
            ("COLOR", 4) => meshopt::decode_filter_color::<u8>(cast_slice_mut(&mut words)),
            ("COLOR", 8) => meshopt::decode_filter_color::<u16>(cast_slice_mut(&mut words)),
            _ => return None,
        }
        Some(words)
    }
}

#[cfg(not(all(feature = "meshopt", not(target_family = "wasm"))))]
mod codec {
    pub(super) fn unpack(_: &super::PackedView, _: &[u8]) -> Result<Option<Vec<u8>>, String> {
        Err("it is compressed with meshopt, which needs Sward's `meshopt` feature and is not read in a browser".into())
    }
}
