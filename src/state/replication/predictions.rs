//! A replica's own strokes, which show until the server's answer has arrived.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::state::clock::TICK_RATE;
use crate::state::store::State;
use crate::state::stroke::Stroke;

/// A prediction that the server has not answered in this many ticks is dropped.
const PATIENCE_TICKS: u64 = 4 * TICK_RATE as u64;

/// Numbers a replica's predictions, from 1. Send it to the server with the action, for [`Feed::confirm`](super::Feed::confirm).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Prediction(pub u32);

struct Pending {
    number: Prediction,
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

impl Predictions {
    pub(in crate::state) fn push(&mut self, stroke: Arc<Stroke>) {
        self.latest.0 = self.latest.0.saturating_add(1);
        self.pending.push_back(Pending { number: self.latest, stroke, made_at: self.clock });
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

    /// Lets ticks pass, and drops the predictions that have waited too long, or are answered.
    pub(in crate::state) fn drop_predictions(&mut self, ticks: u64, answered: Prediction) {
        let Some(replica) = &mut self.replica else { return };
        let Predictions { pending, clock, .. } = &mut replica.predictions;
        *clock = clock.saturating_add(ticks);
        let is_over = |oldest: &mut Pending| oldest.number <= answered || *clock - oldest.made_at >= PATIENCE_TICKS;
        while let Some(oldest) = pending.pop_front_if(is_over) {
            self.previews.retire(&mut self.tiles, &oldest.stroke);
        }
        self.previews.refresh(&mut self.tiles);
    }
}
