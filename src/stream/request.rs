//! A missing chunk on its way: first a request, then a job.

use super::cache::ChunkKey;
use super::workers::JobHandle;

/// The updates between two questions to a source that was not loaded.
pub(super) const RETRY_UPDATES: u64 = 8;

/// Whether a step is a frame, with its budgets, or part of a blocking load.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    Frame,
    Load,
}

/// With no threads, whether the frame has time for another job.
pub(crate) type HasTime<'a> = &'a dyn Fn() -> bool;

/// How soon a square could be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Urgency {
    InView,
    /// Within reach, so a turn of the head would show it.
    Around,
    /// Out of reach, and fetched because a camera is moving toward it.
    Ahead,
}

/// The least is grown first, and the greatest given up first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Priority {
    pub(super) urgency: Urgency,
    /// The bits of a distance that is not negative, which sort as it does.
    distance: u32,
}

impl Priority {
    pub(super) fn new(urgency: Urgency, distance: f32) -> Self {
        Self { urgency, distance: distance.to_bits() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    /// It can be started.
    Open,
    Growing,
    /// It waits to ask a source again.
    Waiting,
}

/// A wanted chunk that is not settled. The order is the order of growing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Request {
    pub(super) priority: Priority,
    pub(super) key: ChunkKey,
    pub(super) stage: Stage,
}

/// A chunk that the workers hold.
pub(super) struct Job {
    pub(super) key: ChunkKey,
    /// It becomes the chunk's trace number.
    pub(super) number: u64,
    pub(super) handle: JobHandle,
    /// The most memory that its result can take.
    pub(super) bytes: usize,
}
