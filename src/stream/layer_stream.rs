//! The set of squares that one layer wants, kept up to date as the foci move.

use std::sync::Arc;

use super::band::{Band, Coverage, Entry, Plan, Status};
use super::cache::{ChunkCache, ChunkKey};
use super::chunk::ChunkId;
use super::focus::{Focus, VIEW_VOLUME_MARGIN};
use super::resident::ResidentChunks;
use crate::base::Area;
use crate::scatter::Scatter;
use crate::view::Thinning;

/// When a layer's settings change, its old blades stay until the new ones in view have all arrived. Until then the
/// layer has two streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The layer's only stream.
    Shown,
    /// The new one: growing, and not yet drawn.
    Arriving,
    /// The old one: drawn, and no longer growing.
    Leaving,
}

pub(super) struct LayerStream {
    pub(super) id: u32,
    pub(super) layer: usize,
    pub(super) role: Role,
    pub(super) scatter: Arc<Scatter>,
    pub(super) thinning: Thinning,
    pub(super) bands: Vec<Band>,
}

impl LayerStream {
    pub(super) fn new(id: u32, layer: usize, scatter: Arc<Scatter>) -> Self {
        let thinning = Thinning::new(&scatter);
        let bands = Plan::all_for(&scatter, &thinning).into_iter().map(Band::new).collect();
        Self { id, layer, role: Role::Shown, scatter, thinning, bands }
    }

    /// Whether it follows the foci and grows what they want.
    pub(super) fn is_live(&self) -> bool {
        self.role != Role::Leaving
    }

    /// Whether the memory budget may hold its chunks back.
    pub(super) fn yields_memory(&self) -> bool {
        !self.scatter.layer().individual
    }

    /// Takes over an edited layer's settings if its chunks still fit them.
    pub(super) fn adopt(&mut self, edited: &Self) -> bool {
        let plans = self.bands.iter().map(|band| &band.plan);
        let fits = self.scatter.grows_like(&edited.scatter) && plans.eq(edited.bands.iter().map(|band| &band.plan));
        if fits {
            self.scatter = edited.scatter.clone();
            self.thinning = edited.thinning;
            for band in &mut self.bands {
                band.scanned_thinning = None;
            }
        }
        fits
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (Area, &Entry)> {
        self.bands.iter().flat_map(|band| band.entries.iter().map(|(&square, entry)| (band.plan.area(square), entry)))
    }

    pub(super) fn chunk_ids(&self) -> impl Iterator<Item = ChunkId> {
        self.entries().filter_map(|(_, entry)| entry.chunk)
    }

    /// Calls `change` on the entries that touch `area`, which may unsettle them.
    pub(super) fn unsettle(&mut self, area: Area, change: impl Fn(&mut Entry)) {
        for band in &mut self.bands {
            for (&square, entry) in &mut band.entries {
                if area.touches(band.plan.area(square)) {
                    change(entry);
                    entry.list(square, &mut band.unsettled);
                }
            }
        }
    }

    /// Adds the squares that have come into reach and drops those left behind.
    ///
    /// Every entry is kept by some focus, and every wanted square has an entry, so only the differences from the last
    /// scan matter.
    pub(super) fn scan(&mut self, foci: &[Focus], density: f32, chunks: &mut ResidentChunks, cache: &mut ChunkCache) {
        let thinning = self.thinning.scaled(density);
        for (index, band) in (0..).zip(&mut self.bands) {
            if band.is_current(foci, &thinning) {
                continue;
            }
            let key = |square| ChunkKey { stream: self.id, band: index, square };
            cover(band, foci, &thinning, &self.scatter);
            drop_left_behind(band, key, chunks, cache);
            add_newly_wanted(band, key, cache);
        }
    }

    /// Gives up all its chunks.
    pub(super) fn release(&self, chunks: &mut ResidentChunks, cache: &mut ChunkCache) {
        for id in self.chunk_ids() {
            chunks.remove(id);
        }
        cache.forget(|key, _| key.stream == self.id);
    }
}

/// Works out the band's coverage for these foci, and keeps the last.
fn cover(band: &mut Band, foci: &[Focus], thinning: &Thinning, scatter: &Scatter) {
    std::mem::swap(&mut band.coverage, &mut band.last_coverage);
    band.coverage.resize_with(foci.len(), Coverage::default);
    let plan = &band.plan;
    for (focus, coverage) in foci.iter().zip(&mut band.coverage) {
        let reach = plan.reach_from(focus, thinning);
        let outline = focus.outline(reach, &scatter.heights);
        let margins = [plan.slack(), plan.slack() + plan.hysteresis()];
        for (footprint, margin) in [&mut coverage.wanted, &mut coverage.kept].into_iter().zip(margins) {
            footprint.trace(
                focus,
                focus.ground_radius(reach, &scatter.heights, margin),
                plan.size,
                scatter.streamed_area(),
            );
            if let Some(outline) = &outline {
                footprint.keep_inside(focus, outline, margin + VIEW_VOLUME_MARGIN, plan.size);
            }
        }
    }
    band.scanned_foci.clear();
    band.scanned_foci.extend_from_slice(foci);
    band.scanned_thinning = Some(*thinning);
}

fn drop_left_behind(
    band: &mut Band,
    key: impl Fn([i64; 2]) -> ChunkKey,
    chunks: &mut ResidentChunks,
    cache: &mut ChunkCache,
) {
    for (focus, before) in band.last_coverage.iter().enumerate() {
        let still_kept = band.coverage.get(focus).map(|now| &now.kept);
        before.kept.beyond(still_kept, |square| {
            if band.coverage.iter().any(|other| other.kept.contains(square)) {
                return;
            }
            let Some(entry) = band.entries.remove(&square) else { return };
            let grown = entry.chunk.and_then(|id| chunks.remove(id));
            match (entry.status, grown) {
                // Individuals may change while they are away.
                _ if entry.unamended.is_some() => {}
                (Status::Settled, Some(grown)) => cache.put(key(square), band.plan.area(square), grown),
                (Status::Settled, None) => cache.put_empty(key(square), band.plan.area(square)),
                _ => {}
            }
        });
    }
}

fn add_newly_wanted(band: &mut Band, key: impl Fn([i64; 2]) -> ChunkKey, cache: &mut ChunkCache) {
    for (focus, now) in band.coverage.iter().enumerate() {
        let already_wanted = band.last_coverage.get(focus).map(|before| &before.wanted);
        now.wanted.beyond(already_wanted, |square| {
            let entry = band.entries.entry(square).or_insert_with(|| Entry::new(cache.is_known_empty(key(square))));
            entry.list(square, &mut band.unsettled);
        });
    }
}
