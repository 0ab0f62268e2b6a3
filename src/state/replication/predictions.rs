//! A replica's own strokes, which show until the server's answer has arrived.

use std::collections::VecDeque;
use std::sync::Arc;

use super::replica::Replica;
use crate::state::moment::TICK_RATE;
use crate::state::store::State;
use crate::state::stroke::Stroke;

/// A prediction that the server has not answered in this many ticks is dropped.
const PATIENCE_TICKS: u64 = 4 * TICK_RATE as u64;

/// Names one of a replica's predictions; the default is none. Send it to the server with the action, for [`Feed::confirm`](super::Feed::confirm).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Prediction(pub u64);

impl Prediction {
    fn new(session: u32, count: u32) -> Self {
        Self(u64::from(session) << u32::BITS | u64::from(count))
    }

    /// The replica's session, and how many it had made since it joined.
    pub(super) fn parts(self) -> (u32, u32) {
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
pub(in crate::state) struct Predictions {
    /// Oldest first.
    pending: VecDeque<Pending>,
    latest: Prediction,
    /// Ticks. Unlike the state's clock, the server does not set it.
    clock: u64,
}

impl Replica {
    pub(in crate::state) fn predict(&mut self, stroke: Arc<Stroke>) {
        let Predictions { pending, latest, clock } = &mut self.predictions;
        let (_, earlier) = latest.parts();
        let count = earlier.saturating_add(1);
        *latest = Prediction::new(self.session, count);
        pending.push_back(Pending { count, stroke, made_at: *clock });
    }
}

impl State {
    /// On a replica, the strokes of its own that still show on top of the server's state.
    pub fn pending_predictions(&self) -> usize {
        self.replica.as_ref().map_or(0, |replica| replica.predictions.pending.len())
    }

    /// On a replica, the number of its last stroke, whether that was predicted, applied or erased.
    pub fn latest_prediction(&self) -> Prediction {
        self.replica.as_ref().map_or_else(Prediction::default, |replica| replica.predictions.latest)
    }

    /// Lets ticks pass, and drops the predictions that have waited too long, or are among the first `answered`.
    pub(in crate::state) fn drop_predictions(&mut self, ticks: u64, answered: u32) {
        let Some(replica) = &mut self.replica else { return };
        let Predictions { pending, clock, .. } = &mut replica.predictions;
        *clock = clock.saturating_add(ticks);
        let is_over = |oldest: &mut Pending| oldest.count <= answered || *clock - oldest.made_at >= PATIENCE_TICKS;
        while let Some(oldest) = pending.pop_front_if(is_over) {
            self.provisional.retire(&mut self.tiles, &oldest.stroke);
        }
        self.provisional.refresh(&mut self.tiles);
    }
}
