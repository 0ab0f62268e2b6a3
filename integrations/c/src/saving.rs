//! Saves, and packets of changes to the whole world.

use std::ffi::c_char;

use sward::state::Revision;
use sward::{Result, Save};

use crate::boundary::{SwardStatus, answer, array, free, given, guard, invalid, text};
use crate::{SwardBytes, SwardGrass};

/// Sets the most bytes that its saves and packets of changes may unpack to; 512 MiB by default. A larger state is
/// neither saved nor taken in, with `SWARD_STATUS_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_size_limit(grass: Option<&mut SwardGrass>, bytes: usize) -> SwardStatus {
    guard(|| given(grass, "grass").map(|grass| grass.size_limit = bytes))
}

/// The whole state, as the bytes of a save. It does on this thread what `sward_save_bytes` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_save(grass: Option<&SwardGrass>, out: *mut SwardBytes) -> SwardStatus {
    let save = |grass: &SwardGrass| grass.inner.save().into_bytes(grass.size_limit);
    unsafe { answer(out, || given(grass, "grass").and_then(save).map(Into::into)) }
}

/// Replaces the state with a save's. On an error nothing has changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_restore(
    grass: Option<&mut SwardGrass>,
    data: *const u8,
    length: usize,
) -> SwardStatus {
    guard(|| {
        let grass = given(grass, "grass")?;
        grass.inner.restore(unsafe { array(data, length, "data") }?, grass.size_limit)
    })
}

/// Fails with `SWARD_STATUS_INVALID` if its last save or packet was made in another world. The message says how that
/// one differs. Such a state is taken in all the same.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_check_world(grass: Option<&SwardGrass>) -> SwardStatus {
    guard(|| match given(grass, "grass")?.inner.state().mismatch() {
        Some(mismatch) => Err(invalid(mismatch.to_string())),
        None => Ok(()),
    })
}

/// A state as it was at one moment. It does not need its grass any more, and can be used once, on any thread. A
/// failure uses it too.
pub struct SwardSave {
    /// `None` once it is used.
    inner: Option<Save>,
    size_limit: usize,
}

fn use_up(save: Option<&mut SwardSave>) -> Result<(Save, usize)> {
    let save = given(save, "save")?;
    let inner = save.inner.take().ok_or_else(|| invalid("this save has been used; take another"))?;
    Ok((inner, save.size_limit))
}

/// Takes the state as it is now, without copying its tiles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_take_save(grass: Option<&SwardGrass>, out: *mut *mut SwardSave) -> SwardStatus {
    let take = |grass: &SwardGrass| SwardSave { inner: Some(grass.inner.save()), size_limit: grass.size_limit };
    unsafe { answer(out, || Ok(Box::into_raw(Box::new(take(given(grass, "grass")?))))) }
}

/// Compresses a save. If a fire was behind, it calls the terrain on this thread to catch up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_save_bytes(save: Option<&mut SwardSave>, out: *mut SwardBytes) -> SwardStatus {
    unsafe { answer(out, || use_up(save).and_then(|(save, size_limit)| save.into_bytes(size_limit)).map(Into::into)) }
}

/// The same, into a file. A crash or a full disk leaves an earlier file whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_save_write(save: Option<&mut SwardSave>, path: *const c_char) -> SwardStatus {
    guard(|| {
        let path = unsafe { text(path, "path") }?;
        let (save, size_limit) = use_up(save)?;
        sward::files::write_save(save, path, size_limit)
    })
}

/// Frees a save, whether or not it was used.
#[unsafe(no_mangle)]
pub extern "C" fn sward_save_free(save: Option<Box<SwardSave>>) {
    free(save);
}

/// The state tiles that changed after `*revision`, for a replica. Start from 0; this moves it on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_changes(
    grass: Option<&SwardGrass>,
    revision: Option<&mut u64>,
    out: *mut SwardBytes,
) -> SwardStatus {
    let changes = || {
        let (state, revision) = (given(grass, "grass")?.inner.state(), given(revision, "revision")?);
        Ok(state.changes_since(Revision(std::mem::replace(revision, state.revision().0))).into())
    };
    unsafe { answer(out, changes) }
}

/// Takes in changes from another grass. A late or repeated packet changes nothing, and one that follows a lost packet
/// is refused with `SWARD_STATUS_GAP`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_apply_changes(
    grass: Option<&mut SwardGrass>,
    data: *const u8,
    length: usize,
) -> SwardStatus {
    guard(|| {
        let grass = given(grass, "grass")?;
        grass.inner.apply_changes(unsafe { array(data, length, "data") }?, grass.size_limit)
    })
}
