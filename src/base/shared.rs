//! Values that a snapshot shares for the price of a reference count, and that their owner goes on changing.
//!
//! Both keep the copy that they last gave away, and use it again once every snapshot has let go of it. So a renderer
//! that holds each frame until the next one costs the update neither a whole copy nor an allocation.

use std::ops::Deref;
use std::sync::Arc;

fn is_shared<T>(value: &Arc<T>) -> bool {
    Arc::strong_count(value) > 1
}

/// A value that is written afresh in every update.
#[derive(Default)]
pub(crate) struct Recycled<T> {
    current: Arc<T>,
    spare: Arc<T>,
}

impl<T: Clone + Default> Recycled<T> {
    pub(crate) fn share(&self) -> Arc<T> {
        self.current.clone()
    }

    /// The value, for filling again. What it holds is left over from some earlier update.
    pub(crate) fn refill(&mut self) -> &mut T {
        if is_shared(&self.current) {
            std::mem::swap(&mut self.current, &mut self.spare);
        }
        if is_shared(&self.current) {
            self.current = Arc::default();
        }
        self.edit()
    }

    /// The value as it is, for changing. It is copied if a snapshot holds it.
    pub(crate) fn edit(&mut self) -> &mut T {
        Arc::make_mut(&mut self.current)
    }
}

impl<T> Deref for Recycled<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.current
    }
}

/// A collection of which a few entries change at a time.
pub(crate) trait Table: Clone {
    /// Names an entry.
    type Key: Copy + PartialEq;

    /// Becomes equal to `newer`, which differs from it only by edits to these entries, in this order.
    fn catch_up(&mut self, newer: &Self, edited: &[Self::Key]);
}

/// A [`Table`] whose owner pays only for the entries that changed while a snapshot held it.
pub(crate) struct SharedTable<T: Table> {
    current: Arc<T>,
    /// An older copy, and the entries that have been edited since it was current.
    spare: Option<Arc<T>>,
    missed: Vec<T::Key>,
    /// The calls of [`Self::tidy`] since the spare was last needed.
    idle_updates: u32,
}

impl<T: Table> SharedTable<T> {
    /// A spare that has missed more edits, or that is not needed for more updates, is not worth keeping.
    const MOST_MISSED: usize = 1 << 14;
    const MOST_IDLE_UPDATES: u32 = 64;

    pub(crate) fn share(&self) -> Arc<T> {
        self.current.clone()
    }

    /// Another owner of the same entries, whose edits are its own.
    pub(crate) fn fork(&self) -> Self {
        Self { current: self.share(), spare: None, missed: Vec::new(), idle_updates: 0 }
    }

    /// The table, for changing only the entry that `key` names.
    #[inline]
    pub(crate) fn edit(&mut self, key: T::Key) -> &mut T {
        if is_shared(&self.current) {
            self.leave_to_snapshots();
        }
        if self.missed.len() >= Self::MOST_MISSED {
            self.drop_spare();
        }
        if self.spare.is_some() && self.missed.last() != Some(&key) {
            self.missed.push(key);
        }
        Arc::make_mut(&mut self.current)
    }

    /// Call it once an update, so that the spare does not keep removed entries alive.
    pub(crate) fn tidy(&mut self) {
        self.idle_updates = self.idle_updates.saturating_add(1);
        if self.idle_updates > Self::MOST_IDLE_UPDATES {
            self.drop_spare();
        } else if !self.missed.is_empty() {
            self.refresh_spare();
        }
    }

    /// Goes on with another copy, and keeps the shared one as the spare.
    fn leave_to_snapshots(&mut self) {
        let is_fresh = self.refresh_spare();
        let next = self.spare.take().filter(|_| is_fresh).unwrap_or_else(|| Arc::new(T::clone(&self.current)));
        self.spare = Some(std::mem::replace(&mut self.current, next));
        self.missed.clear();
        self.idle_updates = 0;
    }

    /// Brings the spare up to date. Returns false if there is none, or a snapshot still holds it.
    fn refresh_spare(&mut self) -> bool {
        let Some(spare) = self.spare.as_mut().and_then(Arc::get_mut) else { return false };
        spare.catch_up(&self.current, &self.missed);
        self.missed.clear();
        true
    }

    fn drop_spare(&mut self) {
        self.spare = None;
        self.missed.clear();
    }
}

impl<T: Table + Default> Default for SharedTable<T> {
    fn default() -> Self {
        Self { current: Arc::default(), spare: None, missed: Vec::new(), idle_updates: 0 }
    }
}

impl<T: Table> Deref for SharedTable<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.current
    }
}
