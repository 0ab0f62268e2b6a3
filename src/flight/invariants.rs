use rustc_hash::FxHashSet;

use crate::grass::Grass;
use crate::scatter::Scatter;
use crate::stream::{ChunkEvent, ChunkId};

/// A promise that the streaming layer did not keep.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an invariant broke in frame {frame}: {message}")]
#[non_exhaustive]
pub struct Broken {
    /// The number of checks before this one.
    pub frame: u64,
    /// Which promise, with the numbers.
    pub message: String,
}

/// Checks after each update that the budgets hold, the queues are bounded, the events add up to the
/// resident chunks, and what is drawn is what the world grows there now.
#[derive(Clone, Debug, Default)]
pub struct Invariants {
    mirror: FxHashSet<ChunkId>,
    frames: u64,
}

impl Invariants {
    /// Call it after every [`Grass::update`], and not after [`Grass::load`], which has no frame budgets.
    pub fn check(&mut self, grass: &Grass) -> Result<(), Broken> {
        let result = budgets(grass).and_then(|()| self.events(grass)).and_then(|()| self.draws(grass));
        self.frames += 1;
        result.map_err(|message| Broken { frame: self.frames - 1, message })
    }

    fn events(&mut self, grass: &Grass) -> Result<(), String> {
        if self.frames == 0 {
            self.mirror = grass.chunks().map(|chunk| chunk.id()).collect();
            return Ok(());
        }
        for event in grass.chunk_events() {
            let fits = match *event {
                ChunkEvent::Added(id) => self.mirror.insert(id) && grass.chunk(id).is_some(),
                ChunkEvent::Removed(id) => self.mirror.remove(&id) && grass.chunk(id).is_none(),
            };
            holds(fits, || format!("{event:?} does not follow from the events before it"))?;
        }
        let resident = grass.stats().resident_chunks;
        holds(self.mirror.len() == resident, || {
            format!("the events add up to {} chunks, not {resident}", self.mirror.len())
        })
    }

    fn draws(&self, grass: &Grass) -> Result<(), String> {
        for list in grass.draw_lists() {
            holds(list.draws().is_sorted_by(|a, b| a.distances[0] <= b.distances[0]), || {
                "a draw list is not front to back".into()
            })?;
            for (index, draw) in list.draws().iter().enumerate() {
                let chunk = grass.chunk(draw.chunk).ok_or("a draw names a chunk that has left")?;
                holds(draw.count as usize <= chunk.blades().len(), || "a draw is longer than its chunk".into())?;
                let in_range = draw.distances[0] <= grass.thinning()[draw.layer].cut_off(0.0) || !list.view().culls();
                holds(in_range, || format!("a chunk {} m away is drawn", draw.distances[0]))?;
                // Old blades may stand while new ones are pending. Otherwise one chunk a frame is grown again.
                let settled = grass.stats().pending + grass.stats().failed == 0 && grass.streamer.is_settled();
                if settled && index == self.frames as usize % list.draws().len() {
                    let mut fresh = Vec::new();
                    let grown = Scatter::of_valid(grass.world(), &grass.world().layers[draw.layer])
                        .grow(chunk.patch(), &mut fresh);
                    holds(grown.is_err() || fresh == chunk.blades(), || {
                        format!("the chunk over {:?} is stale", chunk.patch().area())
                    })?;
                }
            }
        }
        Ok(())
    }
}

fn holds(condition: bool, message: impl FnOnce() -> String) -> Result<(), String> {
    if condition { Ok(()) } else { Err(message()) }
}

fn budgets(grass: &Grass) -> Result<(), String> {
    let (stats, settings) = (grass.stats(), grass.world().stream);
    let megabytes = |bytes: usize| bytes as f64 / f64::from(1 << 20);
    holds(stats.spawned <= settings.spawn_rate as usize, || {
        format!("{} chunks spawned, over the rate of {}", stats.spawned, settings.spawn_rate)
    })?;
    holds(stats.spawned <= 1 || megabytes(stats.spawned_bytes) <= settings.upload_mb, || {
        format!("{} bytes spawned, over upload_mb", stats.spawned_bytes)
    })?;
    holds(megabytes(stats.memory_bytes) <= settings.memory_mb, || {
        format!("{} bytes are held, over memory_mb", stats.memory_bytes)
    })?;
    holds(stats.in_flight <= crate::stream::MOST_IN_FLIGHT, || format!("{} jobs are in flight", stats.in_flight))
}
