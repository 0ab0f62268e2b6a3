//! The promises that the streaming layer keeps in every frame.

use rustc_hash::FxHashSet;

use crate::cull::{Draw, DrawList};
use crate::field::StreamSettings;
use crate::grass::{Grass, Stats};
use crate::scatter::Scatter;
use crate::stream::{Chunk, ChunkEvent, ChunkId, MOST_IN_FLIGHT};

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
    /// The chunks that are resident, going by the events alone.
    resident: FxHashSet<ChunkId>,
    /// The checks so far.
    frames: u64,
}

/// The outcome of one check. The error is a [`Broken::message`].
type Verdict = Result<(), String>;

impl Invariants {
    /// Call it after every [`Grass::update`], and not after [`Grass::load`], which has no frame budgets.
    pub fn check(&mut self, grass: &Grass) -> Result<(), Broken> {
        let frame = self.frames;
        let verdict = self.check_frame(grass);
        self.frames += 1;
        verdict.map_err(|message| Broken { frame, message })
    }

    fn check_frame(&mut self, grass: &Grass) -> Verdict {
        check_budgets(grass)?;
        self.check_events(grass)?;
        for list in grass.draw_lists() {
            self.check_draws(grass, list)?;
        }
        Ok(())
    }

    fn check_events(&mut self, grass: &Grass) -> Verdict {
        // The events from before the first check are gone, so it starts from the chunks themselves.
        if self.frames == 0 {
            self.resident = grass.chunks().map(|chunk| chunk.id()).collect();
            return Ok(());
        }
        for event in grass.chunk_events() {
            let follows = match *event {
                ChunkEvent::Added(id) => self.resident.insert(id) && grass.chunk(id).is_some(),
                ChunkEvent::Removed(id) => self.resident.remove(&id) && grass.chunk(id).is_none(),
            };
            if !follows {
                return Err(format!("{event:?} does not follow from the events before it"));
            }
        }
        let counted = self.resident.len();
        let reported = grass.stats().resident_chunks;
        ensure(counted == reported, || format!("the events add up to {counted} chunks, not {reported}"))
    }

    fn check_draws(&self, grass: &Grass, list: &DrawList) -> Verdict {
        let draws = list.draws();
        ensure(draws.is_sorted_by_key(nearest_distance), || "a draw list is not front to back".into())?;

        // Old blades may stand while new ones are pending, so only a settled world can be held to them.
        let stats = grass.stats();
        let is_settled = stats.pending == 0 && stats.failed == 0 && grass.streamer.is_settled();
        for (index, draw) in draws.iter().enumerate() {
            let chunk = grass.chunk(draw.chunk).ok_or("a draw names a chunk that has left")?;
            ensure(draw.count as usize <= chunk.blades().len(), || "a draw is longer than its chunk".into())?;

            // The blade of rank 0 is the one that is seen from furthest away.
            let range = grass.thinning()[draw.layer].cut_off(0.0);
            let distance = nearest_distance(draw);
            ensure(distance <= range || !list.view().culls(), || format!("a chunk {distance} m away is drawn"))?;

            // Growing is slow, so the chunks take turns, one a frame.
            if is_settled && index == self.frames as usize % draws.len() {
                check_fresh(grass, draw.layer, chunk)?;
            }
        }
        Ok(())
    }
}

/// The metres from the view to the nearest point of a draw's chunk.
fn nearest_distance(draw: &Draw) -> f32 {
    draw.distances[0]
}

fn ensure(condition: bool, message: impl FnOnce() -> String) -> Verdict {
    if condition { Ok(()) } else { Err(message()) }
}

/// Grows a chunk again, and checks that its blades are the same. A source that fails now proves nothing.
fn check_fresh(grass: &Grass, layer: usize, chunk: &Chunk) -> Verdict {
    let world = grass.world();
    let mut fresh = Vec::new();
    let grown = Scatter::of_valid(world, &world.layers[layer]).grow(chunk.patch(), &mut fresh);
    ensure(grown.is_err() || fresh == chunk.blades(), || format!("the chunk over {:?} is stale", chunk.patch().area()))
}

fn check_budgets(grass: &Grass) -> Verdict {
    let Stats { spawned, spawned_bytes, memory_bytes, in_flight, .. } = *grass.stats();
    let StreamSettings { spawn_rate, upload_mb, memory_mb, .. } = grass.world().stream;
    let megabytes = |bytes: usize| bytes as f64 / f64::from(1 << 20);

    ensure(spawned <= spawn_rate as usize, || format!("{spawned} chunks spawned, over the rate of {spawn_rate}"))?;
    // One chunk is let through whatever its size, or a large one would never come.
    let uploads_fit = spawned <= 1 || megabytes(spawned_bytes) <= upload_mb;
    ensure(uploads_fit, || format!("{spawned_bytes} bytes spawned, over upload_mb"))?;
    ensure(megabytes(memory_bytes) <= memory_mb, || format!("{memory_bytes} bytes are held, over memory_mb"))?;
    ensure(in_flight <= MOST_IN_FLIGHT, || format!("{in_flight} jobs are in flight"))
}
