//! The streaming layer alone: an engine keeps its own copy of the blades, and of the state, from events.
//!
//! It builds with `--no-default-features`.

use std::collections::HashMap;

use sward::glam::DVec3;
use sward::state::{Brush, Effect, Revision};
use sward::{ChunkEvent, ChunkId, Frame, Grass, View, World};

/// Stands for an engine's GPU buffers and textures.
#[derive(Default)]
struct Engine {
    buffers: HashMap<ChunkId, Vec<u8>>,
    /// The cut in the middle of each changed tile, by the tile's corner.
    cuts: HashMap<[i64; 2], f32>,
    seen: Revision,
}

impl Engine {
    fn follow(&mut self, grass: &Grass) {
        for event in grass.chunk_events() {
            match *event {
                ChunkEvent::Added(id) => self.buffers.extend(grass.chunk(id).map(|chunk| (id, chunk.bytes().to_vec()))),
                ChunkEvent::Removed(id) => drop(self.buffers.remove(&id)),
            }
        }
        for tile in grass.state().changed_tiles(self.seen) {
            self.cuts.insert(tile.min.as_i64vec2().into(), grass.state().at(tile.centre()).cut);
        }
        self.seen = grass.state().revision();
    }
}

fn main() -> sward::Result<()> {
    let (mut grass, mut engine) = (Grass::new(World::default())?, Engine::default());
    grass.apply(&Brush::circle([4.0, 4.0], 3.0), Effect::Cut, 1.0)?;
    for frame in 0..300 {
        let eye = DVec3::new(f64::from(frame), 1.7, 0.0);
        grass.update(&Frame::new(1.0 / 60.0, &[View::looking_at(eye, eye + DVec3::X, 60.0, 16.0 / 9.0)]));
        engine.follow(&grass);
        grass.wait_for_workers();
    }

    // Each draw is the first `count` blades of a buffer. A shader reads them as `Chunk::decode` does.
    let draws = grass.draw_lists()[0].draws();
    let bytes: usize = draws.iter().map(|draw| engine.buffers[&draw.chunk][..draw.count as usize * 16].len()).sum();
    assert!(
        grass.chunks().count() == engine.buffers.len()
            && grass.chunks().all(|chunk| engine.buffers[&chunk.id()] == chunk.bytes())
    );
    println!(
        "{} buffers mirrored exactly; {} draws of {bytes} bytes; state tiles: {:?}",
        engine.buffers.len(),
        draws.len(),
        engine.cuts
    );
    Ok(())
}
