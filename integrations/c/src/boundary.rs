//! Statuses, messages, and the checks on what comes in.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use sward::{Area, Error, ErrorKind, Result};

/// How a call ended.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SwardStatus {
    /// It worked.
    Ok,
    /// A setting or an argument is wrong.
    Invalid,
    /// A file could not be read.
    Io,
    /// Stored data is not what it claims to be.
    Damaged,
    /// The data is from a newer release, or too large.
    Unsupported,
    /// The ground or a mask could not answer.
    Source,
    /// A fault in Sward itself. Free the handle and report it.
    Internal,
    /// A packet of changes follows one that never came. Ask for those since `followed_revision`.
    Gap,
    /// The ceiling on the state's memory leaves no room.
    Full,
}

thread_local!(static MESSAGE: RefCell<CString> = RefCell::default());

/// Why this thread's last failing call failed. It is never null, and lasts until the next one fails.
#[unsafe(no_mangle)]
pub extern "C" fn sward_last_error() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(crate) fn guard(work: impl FnOnce() -> Result<()>) -> SwardStatus {
    let (status, message) = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => return SwardStatus::Ok,
        Ok(Err(error)) => (status_of(error.kind()), error.to_string()),
        Err(_) => (SwardStatus::Internal, "Sward panicked; the details are on stderr".into()),
    };
    let _ = MESSAGE.try_with(|held| held.replace(CString::new(message.replace('\0', " ")).unwrap_or_default()));
    status
}

/// Drops what a handle owns, which runs the host's callbacks and joins threads.
pub(crate) fn free<T>(handle: Option<Box<T>>) {
    let _ = catch_unwind(AssertUnwindSafe(|| drop(handle)));
}

fn status_of(kind: ErrorKind) -> SwardStatus {
    match kind {
        ErrorKind::Io => SwardStatus::Io,
        ErrorKind::Damaged => SwardStatus::Damaged,
        ErrorKind::Unsupported => SwardStatus::Unsupported,
        ErrorKind::Source => SwardStatus::Source,
        ErrorKind::Gap => SwardStatus::Gap,
        ErrorKind::Full => SwardStatus::Full,
        _ => SwardStatus::Invalid,
    }
}

pub(crate) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Invalid, message)
}

pub(crate) fn given<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| invalid(format!("{name} is null; pass a valid pointer")))
}

pub(crate) fn item<'a, T>(items: &'a [T], index: usize, kind: &str) -> Result<&'a T> {
    items.get(index).ok_or_else(|| invalid(format!("there is no {kind} {index}; there are {}", items.len())))
}

/// The one of these that a number from the header stands for.
pub(crate) fn choice<T>(all: impl IntoIterator<Item = T>, number: u32, prefix: &str) -> Result<T> {
    all.into_iter().nth(number as usize).ok_or_else(|| invalid(format!("{number} is none of the {prefix} numbers")))
}

pub(crate) fn area(min_x: f64, min_z: f64, max_x: f64, max_z: f64) -> Area {
    Area { min: [min_x, min_z].into(), max: [max_x, max_z].into() }
}

pub(crate) unsafe fn array<'a, T>(first: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    // SAFETY: not null, and so by the contract valid for `count`.
    if count == 0 {
        Ok(&[])
    } else {
        given((!first.is_null()).then(|| unsafe { std::slice::from_raw_parts(first, count) }), name)
    }
}

/// Writes `values` into an array of the host's that has room for them all.
pub(crate) unsafe fn fill<T>(out: *mut T, values: impl ExactSizeIterator<Item = T>) -> Result<()> {
    given((values.len() == 0 || !out.is_null()).then_some(()), "the output")?;
    for (index, value) in values.enumerate() {
        // SAFETY: not null, and so by the contract valid for that many. It may be uninitialised, which `write` allows.
        unsafe { out.add(index).write(value) };
    }
    Ok(())
}

pub(crate) unsafe fn text<'a>(first: *const c_char, name: &str) -> Result<&'a str> {
    // SAFETY: not null, and so by the contract ended by a 0.
    let bytes = given((!first.is_null()).then(|| unsafe { CStr::from_ptr(first) }), name)?;
    bytes.to_str().map_err(|_| invalid(format!("{name} is not UTF-8")))
}

/// Writes what `make` gives. The output is checked first, so that nothing is made and then lost.
pub(crate) unsafe fn answer<T>(out: *mut T, make: impl FnOnce() -> Result<T>) -> SwardStatus {
    // SAFETY: not null, and so by the contract valid. It may be uninitialised, which `write` allows.
    guard(|| {
        given(std::ptr::NonNull::new(out), "the output").and_then(|out| make().map(|value| unsafe { out.write(value) }))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(super::guard(|| std::panic::resume_unwind(Box::new(()))), super::SwardStatus::Internal);
    }
}
