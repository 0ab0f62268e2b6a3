//! What a snapshot promises to a renderer, with no GPU.

use std::collections::HashSet;

use proptest::prelude::*;
use sward::snapshot::ChunkCursor;
use sward::state::{Brush, Effect};
use sward::{ChunkEvent, Frame, Snapshot};

use crate::common::*;

fn drawn_blades(snapshot: &Snapshot) -> Vec<sward::Blade> {
    let draws = snapshot.draw_lists()[0].draws().iter();
    draws.flat_map(|draw| &snapshot.chunk(draw.chunk).unwrap().blades()[..draw.count as usize]).copied().collect()
}

#[test]
fn a_snapshot_never_changes() {
    let mut grass = loaded(reference(), standing(0.0, 0.0));
    grass.apply(&Brush::circle([5.0, 0.0], 2.0), Effect::Cut, 0.5).unwrap();
    let snapshot = grass.snapshot();
    let (blades, condition, time) = (drawn(&grass), grass.state().at([5.0, 0.0]), snapshot.wind().time);
    assert!(blades.len() > 10_000 && condition.cut > 0.4);

    grass.apply(&Brush::circle([5.0, 0.0], 2.0), Effect::Cut, 1.0).unwrap();
    grass.edit(sward::Area::EVERYWHERE, |world| world.layers[0].density = 3.0).unwrap();
    settle(&mut grass, standing(5000.0, 0.0));
    grass.advance(100.0).unwrap();
    assert_eq!(drawn_blades(&snapshot), blades);
    assert_eq!(snapshot.state().at([5.0, 0.0]), condition);
    assert_eq!(snapshot.wind().time, time);
    assert_ne!(snapshot.layers()[0].settings().density, 3.0);
}

#[test]
fn a_cursor_leads_from_any_snapshot_to_any_other() {
    let mut snapshots = Vec::new();
    for start in [0.0, 40.0] {
        let mut grass = grass(varied(), 0);
        for step in 0..20 {
            grass.update(&Frame::new(DT, &[standing(start + f64::from(step) * 7.0, 0.0)]));
            snapshots.push(grass.snapshot());
        }
    }
    proptest!(seeded(64), |(order in prop::collection::vec(0..snapshots.len(), 1..12))| {
        let mut cursor = ChunkCursor::default();
        let mut held = HashSet::new();
        for snapshot in order.into_iter().map(|index| &snapshots[index]) {
            for event in cursor.advance(snapshot) {
                match *event {
                    ChunkEvent::Added(id) => assert!(held.insert(id)),
                    ChunkEvent::Removed(id) => assert!(held.remove(&id)),
                }
            }
            assert_eq!(held, snapshot.chunks().map(|chunk| chunk.id()).collect());
            assert!(cursor.advance(snapshot).is_empty());
        }
    });
}

#[test]
fn a_steady_frame_allocates_nothing_while_a_render_thread_holds_the_last() {
    let mut grass = loaded(reference(), standing(0.0, 0.0));
    let mut held = grass.snapshot();
    let mut allocations = 0;
    for frame in 0..2300 {
        let views = [standing(f64::from(frame) * 50.0 * DT, 0.0)];
        let counted = allocation_counter::measure(|| {
            grass.update(&Frame::new(DT, &views));
            held = grass.snapshot();
        });
        grass.wait_for_workers();
        // Tables stop growing once the cache has turned over.
        if frame >= 2000 {
            allocations += counted.count_total;
        }
    }
    assert_eq!(allocations, 0);
    assert_eq!(drawn_blades(&held), drawn(&grass));
}
