//! The events that wait to be published, and how a replica finds events in the tiles that it is sent.

use std::collections::VecDeque;

use glam::DVec3;

use crate::base::Area;
use crate::base::page::{PAGE_TEXELS, PageKey, TEXEL, TEXELS, texel_centre};
use crate::state::basics::{
    FULL, FuelMap, Growing, Lookup, Moment, PlaneId, PlaneKind, Quantity, RecoveryCounters, TICK_RATE, Vegetation,
    to_share,
};
use crate::state::tiles::Tile;

/// The most events kept between two updates.
const MOST_EVENTS: usize = 4096;
/// The texels along a metre.
const METRE_TEXELS: usize = (1.0 / TEXEL) as usize;
/// Enough remote events for that many events, if each is a whole square metre of cut.
const MOST_REMOTE_EVENTS: usize = MOST_EVENTS * METRE_TEXELS * METRE_TEXELS;
/// A cut of a smaller share is a sliver that has only just regrown, and is not worth a puff of clippings.
const LEAST_REPORTED_CUT: f32 = 0.05;
/// A replica that hears of a cut within this many ticks reports it. Later it is old ground that comes into view.
const FRESH_CUT_TICKS: u64 = 2 * TICK_RATE as u64;

/// Something that happened to the grass. A cut or a fire gives at most one on each square metre, for particles and sound.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Grass was cut or harvested.
    #[non_exhaustive]
    Cut {
        /// Where the clippings fall from.
        position: DVec3,
        /// The index of the layer that lost the most there.
        layer: usize,
        /// The index in that layer of the species that did.
        species: usize,
    },
    /// Grass caught fire.
    #[non_exhaustive]
    Burn {
        /// On the ground.
        position: DVec3,
    },
    /// A mark was made to recover early, to keep under [`World::state_memory_mb`](crate::World::state_memory_mb).
    #[non_exhaustive]
    Recovered {
        /// Its tile.
        area: Area,
        /// What was there. A lean counts as trample, and stubble as cut.
        quantity: Quantity,
    },
}

/// Whether a texel reports that it has caught fire. One texel in each square metre does.
pub(crate) fn reports_fire(texel: [i64; 2]) -> bool {
    texel.iter().all(|along| along % METRE_TEXELS as i64 == 0)
}

pub(crate) fn is_freshly_cut(tile: &Tile, tick: u64) -> bool {
    tile.last_cut.is_some_and(|last_cut| last_cut + FRESH_CUT_TICKS >= tick)
}

/// What a cut takes from one texel, in shares of the grass's height.
#[derive(Clone, Copy)]
pub(super) struct Clipping {
    /// All that is missing afterwards.
    depth: f32,
    pub(super) taken: f32,
}

impl Clipping {
    /// `None` if the grass is that short already.
    pub(super) fn of(tile: &Tile, index: usize, depth: u16, counters: &RecoveryCounters) -> Option<Self> {
        Self::beyond(tile.read(Quantity::Cut, index, counters).max(tile.read(Quantity::Burn, index, counters)), depth)
    }

    /// The same where this much was missing before.
    pub(super) fn beyond(missing: u16, depth: u16) -> Option<Self> {
        (depth > missing).then(|| Self { depth: to_share(depth), taken: to_share(depth) - to_share(missing) })
    }
}

/// A cut on one texel, as its event tells of it.
#[derive(Clone, Copy)]
pub(super) struct CutSpot {
    pub(super) clipping: Clipping,
    /// The height of the ground, and that of the plants above it.
    pub(super) ground: f32,
    pub(super) height: f32,
    /// The indices of the layer and the species that lost the most.
    pub(super) species: [usize; 2],
}

/// The square metres of one tile that have been reported.
#[derive(Default)]
pub(super) struct SquareMetres {
    square: [i64; 2],
    bits: u64,
}

impl SquareMetres {
    /// Returns whether the texel is the first of its square metre. A texel of another tile starts afresh.
    fn insert(&mut self, texel: [i64; 2]) -> bool {
        let (PageKey { square, .. }, index) = PageKey::of_texel(0, texel);
        let column = index % PAGE_TEXELS / METRE_TEXELS;
        let row = index / PAGE_TEXELS / METRE_TEXELS;
        let bit = 1 << (row * (PAGE_TEXELS / METRE_TEXELS) + column);
        let before = if square == self.square { self.bits } else { 0 };
        *self = Self { square, bits: before | bit };
        before & bit == 0
    }
}

/// A texel that a replica saw cut or catch fire. It becomes an event once the ground there is known.
struct RemoteEvent {
    texel: [i64; 2],
    /// `None` for fire.
    clipping: Option<Clipping>,
    /// The key of the one layer that was cut, if not all were.
    layer: Option<u32>,
}

impl RemoteEvent {
    /// Whether it may have happened to a species.
    fn concerns(&self, growing: &Growing<'_>) -> bool {
        let rules = &growing.scatter.rules;
        self.clipping.is_none() || self.layer.map_or(!rules.has_own_cuts(), |key| key == rules.key)
    }
}

#[derive(Default)]
pub(crate) struct Events {
    /// The latest events since the last update.
    unpublished: VecDeque<Event>,
    /// How many of the newest of those [`Self::copy_new`] has not yet copied.
    uncopied: usize,
    remote: Vec<RemoteEvent>,
}

impl Events {
    pub(crate) fn report(&mut self, event: Event) {
        if self.unpublished.len() == MOST_EVENTS {
            self.unpublished.pop_front();
        }
        self.unpublished.push_back(event);
        self.uncopied = (self.uncopied + 1).min(MOST_EVENTS);
    }

    pub(crate) fn report_fire(&mut self, texel: [i64; 2], vegetation: Vegetation) {
        let place = texel_centre(texel);
        self.report(Event::Burn { position: DVec3::new(place.x, vegetation.ground.into(), place.y) });
    }

    /// Reports a cut, unless it is slight or its square metre has been reported.
    pub(super) fn report_cut(&mut self, texel: [i64; 2], spot: CutSpot, done: &mut SquareMetres) {
        let CutSpot { clipping, ground, height, species: [layer, species] } = spot;
        if clipping.taken > LEAST_REPORTED_CUT && done.insert(texel) {
            let place = texel_centre(texel);
            let middle_of_clipping = ground + height * (1.0 - clipping.depth + clipping.taken / 2.0);
            self.report(Event::Cut {
                position: DVec3::new(place.x, middle_of_clipping.into(), place.y),
                layer,
                species,
            });
        }
    }

    /// Finds the cuts and fires in a tile that a replica showed as `before` and is sent as `after`.
    pub(crate) fn compare(&mut self, square: [i64; 2], [before, after]: [&Tile; 2], when: &Moment) {
        let page = PageKey { level: 0, square };
        let counters = &when.counters;
        if after.plane(Quantity::Heat).is_some() {
            // Heat arrives a few steps off if the replica's clock has run on, which is not a new fire.
            const LEAST_RISE: u16 = FULL / 4;
            for index in (0..TEXELS).filter(|&index| reports_fire(page.texel(index))) {
                let [was, is] = [before, after].map(|tile| tile.read(Quantity::Heat, index, counters));
                if is.saturating_sub(was) > LEAST_RISE {
                    self.remote.push(RemoteEvent { texel: page.texel(index), clipping: None, layer: None });
                }
            }
        }
        if is_freshly_cut(after, when.tick) {
            for (index, depth) in after.values(Quantity::Cut, counters).into_iter().enumerate() {
                if depth > 0
                    && let Some(clipping) = Clipping::of(before, index, depth, counters)
                    && clipping.taken > LEAST_REPORTED_CUT
                {
                    self.remote.push(RemoteEvent { texel: page.texel(index), clipping: Some(clipping), layer: None });
                }
            }
            self.compare_layers(page, [before, after], counters);
        }
        self.remote.truncate(MOST_REMOTE_EVENTS);
    }

    /// The same for the cuts and harvests of single layers.
    fn compare_layers(&mut self, page: PageKey, tiles: [&Tile; 2], counters: &RecoveryCounters) {
        let [before, after] = tiles;
        let value = |tile: &Tile, id, index| tile.extras.get(id).map_or(0, |plane| plane.mark(index, counters).value);
        let may_be_cut = |kind| matches!(kind, PlaneKind::Cut | PlaneKind::Stubble | PlaneKind::Youth);
        for id in after.extras.iter().map(|plane| plane.id).filter(|id| may_be_cut(id.kind)) {
            for index in 0..TEXELS {
                // Youth rises when plants are sown too, and stubble when they burn.
                let is_cut = match id.kind {
                    PlaneKind::Youth => value(after, PlaneId { kind: PlaneKind::FinalAge, ..id }, index) == 0,
                    _ => after.read(Quantity::Heat, index, counters) == 0,
                };
                let clipping = Clipping::beyond(value(before, id, index), value(after, id, index));
                if is_cut && clipping.is_some_and(|clipping| clipping.taken > LEAST_REPORTED_CUT) {
                    self.remote.push(RemoteEvent { texel: page.texel(index), clipping, layer: id.layer });
                }
            }
        }
    }

    /// Reports the remote events whose ground is known by now. The others go on waiting.
    pub(crate) fn locate_remote(&mut self, fuel: &mut impl FuelMap) {
        let mut reported = SquareMetres::default();
        let mut remote = std::mem::take(&mut self.remote);
        remote.retain(|event| {
            let RemoteEvent { texel, clipping, layer } = *event;
            let vegetation = match fuel.vegetation(texel) {
                Lookup::Found(vegetation) => vegetation,
                lookup => return matches!(lookup, Lookup::Coming),
            };
            let (mut most_plants, mut species, mut height) = (0.0, [0; 2], 0.0);
            let mut has_crop = false;
            fuel.species(texel, |growing| {
                has_crop |= growing.scatter.rules.is_sown();
                if event.concerns(&growing) && growing.plants > most_plants {
                    (most_plants, species, height) = (growing.plants, [growing.layer, growing.species], growing.height);
                }
            });
            let height = if layer.is_some() { height } else { vegetation.height };
            let ground = vegetation.ground;
            match clipping {
                Some(clipping) if height > 0.0 => {
                    self.report_cut(texel, CutSpot { clipping, ground, height, species }, &mut reported);
                }
                None if height > 0.0 || has_crop => self.report_fire(texel, vegetation),
                _ => {}
            }
            false
        });
        self.remote = remote;
    }

    /// Replaces `events` with those that were reported since the last call.
    pub(crate) fn publish(&mut self, events: &mut Vec<Event>) {
        events.clear();
        events.extend(self.unpublished.drain(..));
        self.uncopied = 0;
    }

    /// Replaces `events` with those that were neither published nor copied before. They are still published later.
    pub(crate) fn copy_new(&mut self, events: &mut Vec<Event>) {
        events.clear();
        events.extend(self.unpublished.range(self.unpublished.len() - self.uncopied..));
        self.uncopied = 0;
    }
}
