//! Keeps the chunks of individuals as their changes say. A chunk's blades never change, so it is replaced.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::band::Entry;
use super::cache::ChunkKey;
use super::grown::GrownBlades;
use super::layer_stream::{LayerStream, Role};
use super::resident::{NewChunk, ResidentChunks};
use crate::base::Area;
use crate::individuals::{ChangeTable, IndividualId, Roster};
use crate::scatter::{Blade, Patch, Scatter};

#[derive(Default)]
pub(super) struct Amendments {
    /// The squares that have been grown in this update.
    pub(super) arrived: Vec<ChunkKey>,
    /// The table's revision that all other squares show. With `None`, they all have to be looked at.
    shown: Option<u64>,
}

impl Amendments {
    /// Call it when layers or species may have been renamed.
    pub(super) fn redo_all(&mut self) {
        self.shown = None;
    }

    /// `trace_number` is the last one that a chunk was given.
    pub(super) fn apply(
        &mut self,
        changes: &ChangeTable,
        streams: &mut [LayerStream],
        chunks: &mut ResidentChunks,
        trace_number: &mut u64,
    ) {
        let since = self.shown.replace(changes.revision()).filter(|&since| changes.remembers(since));
        for LayerStream { id, layer, role, scatter, bands, .. } in streams {
            let Some(roster) = Roster::new(scatter, *layer, changes) else { continue };
            for (index, band) in (0..).zip(bands) {
                let arrived = self.arrived.iter().filter(|key| key.stream == *id && key.band == index);
                let mut squares: FxHashSet<_> = arrived.map(|key| key.square).collect();
                match since {
                    None => squares.extend(band.entries.keys()),
                    Some(since) => {
                        for (changed, _) in changes.changed_since(since).filter(|&(changed, _)| roster.owns(changed)) {
                            squares
                                .extend(Area::around(changed.place(), IndividualId::PRECISION).squares(band.plan.size));
                        }
                    }
                }

                for square in squares {
                    let Some(entry) = band.entries.get_mut(&square) else { continue };
                    let patch = band.plan.patch(scatter, square);
                    let Some(grown) = new_blades(entry, &patch, scatter, &roster, chunks) else { continue };
                    let born = entry.chunk.map_or(ResidentChunks::LONG_AGO, |old| chunks.born(old));
                    entry.chunk.take().and_then(|old| chunks.remove(old));
                    if !grown.blades.is_empty() {
                        *trace_number += 1;
                        let chunk =
                            chunks.insert(*trace_number, NewChunk { layer: *layer, scatter, patch, grown, born });
                        entry.chunk = Some(chunk);
                        if *role != Role::Arriving {
                            chunks.show(chunk);
                        }
                    }
                }
            }
        }
        self.arrived.clear();
    }
}

/// What a square should show, unless it does so already or has not been grown.
fn new_blades(
    entry: &Entry,
    patch: &Patch,
    scatter: &Scatter,
    roster: &Roster<'_>,
    chunks: &ResidentChunks,
) -> Option<Arc<GrownBlades>> {
    let unamended = entry.unamended.as_ref()?;
    let wanted = roster.amend(patch, &unamended.blades, &unamended.map_colors).map_or(unamended.clone(), |plants| {
        let (blades, colors): (Vec<_>, Vec<_>) = plants.into_iter().unzip();
        let colors = if scatter.layer().has_map_colors() { colors } else { Vec::new() };
        let (heights, steepness) = (Blade::ground_heights(&blades), Blade::steepness(&blades));
        GrownBlades::new(blades, colors, heights, steepness)
    });
    let shown = entry.chunk.and_then(|id| chunks.table.get(id)).map_or(&[][..], |chunk| chunk.blades());
    (*shown != *wanted.blades).then_some(wanted)
}
