//! The changed individuals that one client has been sent.
//!
//! A felled tree shows from far away, so a client gets those of its area and of all that it can see from there.

use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::Area;
use crate::individuals::{BLOCK_SIZE, ChangeTable, IndividualId};
use crate::state::protocol::UpdateWriter;

#[derive(Default)]
pub(super) struct SentIndividuals {
    /// The blocks that the client follows, each with the changed plants in it that it holds or is owed.
    followed: FxHashMap<[i64; 2], FxHashSet<IndividualId>>,
    /// The plants that are to be sent as they are by then.
    outdated: FxHashSet<IndividualId>,
    /// Those, in this round, with the most urgent last.
    queue: Vec<IndividualId>,
    /// The table's revision and the wanted blocks in the last round.
    seen: u64,
    wanted: Option<Area>,
}

impl SentIndividuals {
    pub(super) fn backlog(&self) -> usize {
        self.outdated.len()
    }

    pub(super) fn has_queue(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Finds the plants that changed, came into an area or left it since the last round.
    pub(super) fn scan(&mut self, table: &ChangeTable, area: Area) {
        let whole_blocks = Area {
            min: (area.min / BLOCK_SIZE).floor() * BLOCK_SIZE,
            max: (area.max / BLOCK_SIZE).ceil() * BLOCK_SIZE,
        };
        if self.wanted.replace(whole_blocks) != Some(whole_blocks) || table.revision() != self.seen {
            self.follow(table, whole_blocks);
        }
        self.seen = table.revision();
        self.order_queue(area.centre());
    }

    fn follow(&mut self, table: &ChangeTable, wanted: Area) {
        // A block is kept a little longer than it is wanted, so that pacing over an edge sends nothing twice.
        let kept = wanted.grown(BLOCK_SIZE);
        let is_remembered = table.remembers(self.seen);
        self.followed.retain(|&square, held| {
            let stays = is_remembered && kept.contains(Area::square(square, BLOCK_SIZE).centre());
            if !stays {
                self.outdated.extend(held.iter());
            }
            stays
        });

        for (square, block) in table.blocks_in(kept) {
            let is_followed = self.followed.contains_key(&square);
            let since = if is_followed { self.seen } else { 0 };
            let is_wanted = is_followed || wanted.contains(Area::square(square, BLOCK_SIZE).centre());
            if !is_wanted || block.revision <= since {
                continue;
            }
            let held = self.followed.entry(square).or_default();
            for (&id, record) in block.records.iter().filter(|(_, record)| record.revision > since) {
                if record.change.is_some() {
                    held.insert(id);
                } else if !held.remove(&id) {
                    continue;
                }
                self.outdated.insert(id);
            }
        }
    }

    /// Puts the nearest last. It takes only as many as a round could ever send, so that a long backlog stays cheap.
    fn order_queue(&mut self, centre: DVec2) {
        const LONGEST_QUEUE: usize = 4096;
        const NEAR_DISTANCES: [f64; 3] = [64.0, 256.0, f64::INFINITY];
        self.queue.clear();
        let mut nearer = f64::NEG_INFINITY;
        for further in NEAR_DISTANCES {
            // With no area there is no centre, and all count as nearest.
            let is_in_ring = |id: &&IndividualId| (nearer..further).contains(&id.place().distance(centre).max(0.0));
            self.queue.extend(self.outdated.iter().filter(is_in_ring).take(LONGEST_QUEUE - self.queue.len()));
            nearer = further;
        }
        self.queue.reverse();
    }

    /// Takes plants off the queue into an update, until only `spare_bytes` of it are left. Returns those.
    pub(super) fn fill(
        &mut self,
        update: &mut UpdateWriter,
        table: &ChangeTable,
        spare_bytes: usize,
    ) -> Vec<IndividualId> {
        let mut sent = Vec::new();
        while let Some(&id) = self.queue.last() {
            let change = table.get(id).filter(|_| self.followed.contains_key(&ChangeTable::square_of(id)));
            if !update.add_individual(id, change, spare_bytes) {
                break;
            }
            self.queue.pop();
            self.outdated.remove(&id);
            sent.push(id);
        }
        sent
    }

    /// Marks the plants of a lost update to be sent again.
    pub(super) fn lose(&mut self, ids: Vec<IndividualId>) {
        self.outdated.extend(ids);
    }
}
