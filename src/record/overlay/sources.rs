//! Where and when grass lately caught fire or was cut. Particles have no state: each follows from one of these.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Snapshot;
use crate::snapshot::{PageKey, clipmap};
use crate::state::{BURN_SECONDS, Event, Quantity, Revision, StateSnapshot};

/// A fire is followed in cells of this many texels a side.
const CELL_TEXELS: usize = 2;
pub(super) const CELLS_ACROSS: usize = PageKey::SIDE / CELL_TEXELS;
/// The seconds after which nothing is left of a flare's smoke, and of a cut's clippings.
pub(super) const FLARE_SECONDS: f64 = 7.0;
pub(super) const CUT_SECONDS: f64 = 1.8;
/// The most tiles that are searched for fire in a frame, and the most cuts that are remembered.
const MOST_SEARCHED_TILES: usize = 4096;
const MOST_CUTS: usize = 1024;

/// A place where something happened to the grass.
#[derive(Clone, Copy, Debug)]
pub(super) struct Source {
    /// On the ground.
    pub(super) position: DVec3,
    /// The height of the plants, or of the cut.
    pub(super) height: f32,
    /// On the wind's clock.
    pub(super) time: f64,
    pub(super) seed: u32,
}

/// The cells of one tile that lately caught.
pub(super) struct FireTile {
    /// Row by row.
    pub(super) flares: Box<[Option<Source>; CELLS_ACROSS * CELLS_ACROSS]>,
    pub(super) latest: Source,
}

#[derive(Default)]
pub(crate) struct EffectSources {
    pub(super) fires: FxHashMap<PageKey, FireTile>,
    pub(super) cuts: Vec<Source>,
    revision: Revision,
    /// The tiles that wait for a survey, which they do only while they burn.
    unsearched: FxHashSet<PageKey>,
    /// The events that were last taken in, and when, so that a frame which is prepared twice counts once.
    events: Vec<Event>,
    events_time: f64,
}

impl EffectSources {
    pub(crate) fn follow(&mut self, snapshot: &Snapshot) {
        let now = snapshot.wind().time;
        // A restored save can put the clock back.
        let lasts = |source: &Source, seconds: f64| (0.0..seconds).contains(&(now - source.time));
        self.fires.retain(|_, tile| lasts(&tile.latest, FLARE_SECONDS));
        self.cuts.retain(|cut| lasts(cut, CUT_SECONDS));

        // Fire is found in the state rather than the events, so that it shows in replicas and in restored saves.
        let state = snapshot.state();
        let since = if state.revision() < self.revision { Revision::default() } else { self.revision };
        for page in state.changed_tiles_unsorted(since).take(MOST_SEARCHED_TILES) {
            self.unsearched.insert(page);
        }
        let mut pages = std::mem::take(&mut self.unsearched);
        pages.retain(|&page| !self.find_flares(snapshot, page));
        self.unsearched = pages;
        self.revision = state.revision();
        self.take_cuts(snapshot);
    }

    /// Returns false if the tile burns where there is no survey yet.
    fn find_flares(&mut self, snapshot: &Snapshot, page: PageKey) -> bool {
        let Some(tile) = snapshot.state().tile(page) else { return true };
        for cell in 0..CELLS_ACROSS * CELLS_ACROSS {
            let index = (cell / CELLS_ACROSS * PageKey::SIDE + cell % CELLS_ACROSS) * CELL_TEXELS;
            let heat = f64::from(tile.value(Quantity::Heat, index)) / f64::from(StateSnapshot::FULL);
            if heat == 0.0 {
                continue;
            }
            let time = snapshot.wind().time - (1.0 - heat) * BURN_SECONDS;
            let known = self.fires.get(&page).and_then(|fire| fire.flares[cell]);
            if known.is_some_and(|known| (known.time - time).abs() < BURN_SECONDS / 2.0) {
                continue;
            }
            let place = page.centre_of(index);
            let Some([ground, height]) = ground_and_height(snapshot, place) else { return false };
            let flare = Source { position: place.extend(ground.into()).xzy(), height, time, seed: seed_at(place) };
            let empty = || FireTile { flares: Box::new([None; _]), latest: flare };
            let fire = self.fires.entry(page).or_insert_with(empty);
            fire.flares[cell] = Some(flare);
            if time > fire.latest.time {
                fire.latest = flare;
            }
        }
        true
    }

    fn take_cuts(&mut self, snapshot: &Snapshot) {
        let time = snapshot.wind().time;
        if time == self.events_time && snapshot.events() == self.events {
            return;
        }
        self.events_time = time;
        snapshot.events().clone_into(&mut self.events);
        for event in snapshot.events() {
            if let Event::Cut { position, .. } = *event
                && self.cuts.len() < MOST_CUTS
                && let Some([ground, _]) = ground_and_height(snapshot, position.xz())
            {
                let height = (position.y as f32 - ground).max(0.0);
                self.cuts.push(Source {
                    position: position.with_y(ground.into()),
                    height,
                    time,
                    seed: seed_at(position.xz()),
                });
            }
        }
    }
}

/// The ground's height and the plants', from the finest survey that there is.
fn ground_and_height(snapshot: &Snapshot, place: DVec2) -> Option<[f32; 2]> {
    (0..=clipmap::COARSEST_LEVEL).find_map(|level| {
        let texel = (place / PageKey::texel_size(level)).floor().as_i64vec2();
        let (page, index) = PageKey::of_texel(level, texel.into());
        let survey = snapshot.survey(page)?;
        Some([survey.ground()[index], survey.standing()[index]]).filter(|[ground, _]| ground.is_finite())
    })
}

fn seed_at(place: DVec2) -> u32 {
    use std::hash::BuildHasher;
    rustc_hash::FxBuildHasher.hash_one(place.to_array().map(f64::to_bits)) as u32
}
