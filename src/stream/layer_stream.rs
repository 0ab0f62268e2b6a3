//! The set of squares that one layer wants, kept up to date as the foci move.

use std::sync::Arc;

use super::Chunks;
use super::band::{Band, Entry, Plan, Status};
use super::cache::{Cache, Key};
use super::focus::Focus;
use crate::base::Area;
use crate::scatter::Scatter;
use crate::view::Thinning;

/// When a layer's settings change, its old blades stay until the new ones in view have all arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Shown,
    Arriving,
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

    /// Takes over an edited layer's settings if its chunks still fit them.
    pub(super) fn adopt(&mut self, edited: &Self) -> bool {
        let plans = self.bands.iter().map(|band| &band.plan);
        let fits = self.scatter.grows_like(&edited.scatter) && plans.eq(edited.bands.iter().map(|band| &band.plan));
        if fits {
            (self.scatter, self.thinning) = (edited.scatter.clone(), edited.thinning);
            self.bands.iter_mut().for_each(|band| band.scanned.1 = f64::NAN);
        }
        fits
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (Area, &Entry)> {
        self.bands
            .iter()
            .flat_map(|band| band.entries.iter().map(|(&square, entry)| (Area::square(square, band.plan.size), entry)))
    }

    /// Calls `change` on the entries that touch `area`, which may unsettle them.
    pub(super) fn unsettle(&mut self, area: Area, change: impl Fn(&mut Entry)) {
        for band in &mut self.bands {
            for (&square, entry) in
                band.entries.iter_mut().filter(|(square, _)| area.touches(Area::square(**square, band.plan.size)))
            {
                change(entry);
                entry.list(square, &mut band.unsettled);
            }
        }
    }

    /// Adds the squares that have come into reach and drops those left behind.
    pub(super) fn scan(&mut self, foci: &[Focus], density_scale: f32, chunks: &mut Chunks, cache: &mut Cache) {
        let (thinning, heights) = (self.thinning.scaled(density_scale), &self.scatter.heights);
        for (index, band) in self.bands.iter_mut().enumerate() {
            let reach = band.plan.reach(&thinning);
            if band.is_current(foci, reach) {
                continue;
            }
            let (size, slack) = (band.plan.size, band.plan.slack());
            let key = |square| Key { stream: self.id, band: index as u32, square };
            band.footprints.swap(0, 1);
            let [now, before] = &mut band.footprints;
            now.resize_with(foci.len(), Default::default);
            for (focus, footprints) in foci.iter().zip(&mut *now) {
                for (footprint, slack) in footprints.iter_mut().zip([slack, slack + band.plan.hysteresis()]) {
                    footprint.trace(focus, focus.ground_radius(reach, heights, slack), size, self.scatter.extent());
                }
            }
            // Every entry is kept by some focus, and every wanted square has one, so only the differences matter.
            for (index, [_, kept]) in before.iter().enumerate() {
                kept.beyond(now.get(index).map(|[_, kept]| kept), |square| {
                    if !now.iter().any(|[_, kept]| kept.contains(square))
                        && let Some(entry) = band.entries.remove(&square)
                    {
                        match (entry.chunk.and_then(|id| chunks.remove(id)), entry.status) {
                            (Some(crop), Status::Settled) => cache.put(key(square), Area::square(square, size), crop),
                            (None, Status::Settled) => cache.put_empty(key(square), Area::square(square, size)),
                            _ => {}
                        }
                    }
                });
            }
            for (index, [wanted, _]) in now.iter().enumerate() {
                wanted.beyond(before.get(index).map(|[wanted, _]| wanted), |square| {
                    let entry = band.entries.entry(square).or_insert_with(|| {
                        let known = cache.take_empty(key(square));
                        let status = if known { Status::Settled } else { Status::Missing };
                        Entry { status, chunk: None, known, stale: false, listed: false }
                    });
                    entry.list(square, &mut band.unsettled);
                });
            }
            band.scanned.0.clear();
            band.scanned.0.extend_from_slice(foci);
            band.scanned.1 = reach;
        }
    }

    pub(super) fn release(&self, chunks: &mut Chunks, cache: &mut Cache) {
        for id in self.entries().filter_map(|(_, entry)| entry.chunk) {
            chunks.remove(id);
        }
        cache.forget(|key, _| key.stream == self.id);
    }
}
