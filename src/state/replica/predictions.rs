//! A replica's own strokes, which show until the server's answer has arrived.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::state::basics::TICK_RATE;
use crate::state::brushes::Stroke;
use crate::state::marks::Marks;

/// A prediction that the server has not answered in this many ticks is dropped.
const PATIENCE_TICKS: u64 = 4 * TICK_RATE as u64;

/// Names one of a replica's predictions; the default is none. Send it to the server with the action, for
/// [`Feed::confirm`](crate::state::Feed::confirm).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Prediction(pub u64);

impl Prediction {
    fn new(session: u32, count: u32) -> Self {
        Self(u64::from(session) << u32::BITS | u64::from(count))
    }

    /// The replica's session, and how many it had made since it joined.
    pub(crate) fn parts(self) -> (u32, u32) {
        ((self.0 >> u32::BITS) as u32, self.0 as u32)
    }
}

struct Pending {
    count: u32,
    stroke: Arc<Stroke>,
    /// On the predictions' clock.
    made_at: u64,
}

#[derive(Default)]
pub(super) struct Predictions {
    /// Oldest first.
    pending: VecDeque<Pending>,
    latest: Prediction,
    /// The ticks that have passed here. Unlike the state's clock, it is never set by the server.
    clock: u64,
}

impl Predictions {
    pub(super) fn len(&self) -> usize {
        self.pending.len()
    }

    pub(super) fn latest(&self) -> Prediction {
        self.latest
    }

    /// Numbers a stroke that shows on the provisional tiles.
    pub(super) fn push(&mut self, session: u32, stroke: Arc<Stroke>) {
        let (_, earlier) = self.latest.parts();
        let count = earlier.saturating_add(1);
        self.latest = Prediction::new(session, count);
        self.pending.push_back(Pending { count, stroke, made_at: self.clock });
    }

    /// Lets time pass, and drops the predictions that have waited too long.
    pub(super) fn pass_ticks(&mut self, ticks: u64, marks: &mut Marks) {
        self.clock = self.clock.saturating_add(ticks);
        self.retire(0, marks);
    }

    /// Drops the predictions that are among the first `answered`, and those that have waited too long.
    pub(super) fn retire(&mut self, answered: u32, marks: &mut Marks) {
        let is_over = |oldest: &mut Pending| oldest.count <= answered || self.clock - oldest.made_at >= PATIENCE_TICKS;
        while let Some(oldest) = self.pending.pop_front_if(is_over) {
            marks.retire_provisional(&oldest.stroke);
        }
        marks.refresh_provisional();
    }
}
