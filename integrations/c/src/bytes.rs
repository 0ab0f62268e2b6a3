//! Bytes that pass to the host.

/// Bytes that Sward made. Free them with `sward_bytes_free`.
#[repr(C)]
pub struct SwardBytes {
    /// The first.
    pub data: *mut u8,
    /// How many.
    pub length: usize,
}

impl From<Vec<u8>> for SwardBytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self { length: bytes.len(), data: Box::into_raw(bytes.into_boxed_slice()).cast() }
    }
}

/// Frees bytes, which must be as they were given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_bytes_free(bytes: SwardBytes) {
    // SAFETY: they are the parts of the box that `from` gave up.
    drop(
        (!bytes.data.is_null())
            .then(|| unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(bytes.data, bytes.length)) }),
    );
}
