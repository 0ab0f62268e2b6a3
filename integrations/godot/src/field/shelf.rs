//! The editor's worlds that have been changed, and that no field has just now.
//!
//! The editor makes a scene's nodes anew when a scene inside it is saved, and an undo may go back to another file. The
//! field that next opens that file takes its world from here, with its unsaved work and the paint that an undo needs.

use std::cell::RefCell;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use sward::Area;

use super::living::Living;
use crate::scene::Sources;

thread_local! {
    /// It is `None` outside the editor.
    static SHELF: RefCell<Option<Vec<Living>>> = const { RefCell::new(None) };
}

static SAVES: AtomicU64 = AtomicU64::new(0);

/// Drops all that is on it. From then on it takes worlds only if it `stays_open`.
pub fn clear(stays_open: bool) {
    SHELF.set(stays_open.then(Vec::new));
}

pub fn put(mut living: Living) {
    if living.project.next_undo().is_some() {
        living.set_sources(Sources::default(), &[Area::EVERYWHERE]);
        SHELF.with_borrow_mut(|shelf| shelf.as_mut().map(|shelf| shelf.push(living)));
    }
}

pub fn take(path: &Path) -> Option<Living> {
    SHELF.with_borrow_mut(|shelf| {
        let shelf = shelf.as_mut()?;
        shelf.iter().rposition(|living| living.project.path() == path).map(|index| shelf.remove(index))
    })
}

/// Tells every field to look at its files, since another may share them.
pub fn note_save() {
    SAVES.fetch_add(1, Ordering::Relaxed);
}

pub fn saves() -> u64 {
    SAVES.load(Ordering::Relaxed)
}
