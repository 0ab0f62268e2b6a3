//! Surveys of the ground, taken by the workers for whoever asks and kept while they are used.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fault::Fault;
use super::prepared_world::PreparedWorld;
use super::request::{HasTime, Pace, RETRY_UPDATES};
use super::task::{Output, Task};
use super::workers::{JobHandle, Workers};
use crate::base::page::PageKey;
use crate::base::{Area, SharedTable, Table};
use crate::scatter::{SpeciesCover, Survey};
use crate::source::SourceError;

const MOST_IN_FLIGHT: usize = 48;
/// With no threads, the most surveys that one frame takes.
const INLINE_RATE: usize = 12;
/// The updates that an unused page is kept for, and how often such pages are looked for.
const KEPT_UPDATES: u64 = 90;
const SWEEP_UPDATES: u64 = 16;
/// The most recently used pages that outlast any amount of fetching, which needs no updates to age them.
const KEPT_FETCHES: u64 = 1024;

/// What grows over one page, found without growing it. Each slice has a value for each texel, row by row.
#[derive(Clone)]
pub struct SurveyPage {
    survey: Arc<Survey>,
    revision: u64,
}

impl SurveyPage {
    /// A number above 0 that no other survey of the same [`Grass`](crate::Grass) has.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The height at which the tallest plants are rooted, or else the terrain's; NaN over a hole.
    pub fn ground(&self) -> &[f32] {
        &self.survey.ground
    }

    /// The mean height of the tallest layer, before anything is done to it; 0 on bare ground.
    pub fn standing(&self) -> &[f32] {
        &self.survey.standing
    }

    /// The plants on a square metre.
    pub fn plants(&self) -> &[f32] {
        &self.survey.plants
    }

    /// The plants from afar. Alpha is [how much of the ground they hide](crate::snapshot::Foliage::EXTINCTION), and
    /// the rest is the square root of their linear colour, multiplied by alpha.
    pub fn cover(&self) -> &[[u8; 4]] {
        &self.survey.color
    }

    /// Each living species that grows on it, in the order of their layers. Only this has the layers that
    /// [have to be sown](crate::Layer::is_sown).
    pub fn species(&self) -> &[SpeciesCover] {
        &self.survey.species
    }
}

impl std::fmt::Debug for SurveyPage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SurveyPage").field("revision", &self.revision).finish_non_exhaustive()
    }
}

/// The finished surveys: the part that snapshots share.
#[derive(Clone, Default)]
pub(crate) struct SurveyTable {
    pages: FxHashMap<PageKey, SurveyPage>,
    last_revision: u64,
}

impl SurveyTable {
    pub(crate) fn get(&self, key: PageKey) -> Option<&SurveyPage> {
        self.pages.get(&key)
    }
}

impl Table for SurveyTable {
    type Key = PageKey;

    fn catch_up(&mut self, newer: &Self, edited: &[PageKey]) {
        for key in edited {
            match newer.pages.get(key) {
                Some(page) => self.pages.insert(*key, page.clone()),
                None => self.pages.remove(key),
            };
        }
        self.last_revision = newer.last_revision;
    }
}

pub(crate) enum SurveyState<'a> {
    Ready(&'a Survey),
    /// A worker will soon have it.
    Coming,
    /// A source is not loaded, or failed.
    Unavailable,
}

/// The two clocks that pages age by.
#[derive(Clone, Copy, Default)]
struct Age {
    updates: u64,
    /// Surveys taken on the caller's thread.
    fetches: u64,
}

/// Why a page's last survey failed, and in which update it was last tried.
struct Failure {
    error: SourceError,
    update: u64,
}

/// A page that somebody has asked for.
#[derive(Default)]
struct Entry {
    survey: Option<Arc<Survey>>,
    /// Whether a survey has been started since the last edit.
    is_current: bool,
    /// Whether its survey, or its failure, is from before an edit. Drawing goes on with it, but gameplay may not.
    is_outdated: bool,
    /// Whether it is among the `wanted`.
    is_listed: bool,
    handle: Option<JobHandle>,
    failure: Option<Failure>,
    last_used: Age,
    /// The memory that its survey takes.
    bytes: usize,
    /// The round of questions in which it was last fetched.
    last_round: u64,
}

impl Entry {
    /// Whether its source answered "not loaded".
    fn is_waiting(&self) -> bool {
        self.failure.as_ref().is_some_and(|failure| failure.error == SourceError::NotLoaded)
    }

    /// Whether it should be surveyed in this update.
    fn is_due(&self, update: u64) -> bool {
        let has_waited = self.failure.as_ref().is_some_and(|failure| failure.update + RETRY_UPDATES <= update);
        !self.is_current || (self.is_waiting() && has_waited)
    }

    /// Takes in a survey's result.
    fn settle(&mut self, key: PageKey, result: SurveyResult, update: u64, table: &mut SharedTable<SurveyTable>) {
        self.is_outdated &= !self.is_current;
        match result.and_then(Output::into_survey) {
            Ok(survey) => {
                let table = table.edit(key);
                table.last_revision += 1;
                table.pages.insert(key, SurveyPage { survey: survey.clone(), revision: table.last_revision });
                self.bytes = survey.bytes();
                self.survey = Some(survey);
                self.failure = None;
            }
            Err(error) => self.failure = Some(Failure { error, update }),
        }
    }

    fn state(&self) -> SurveyState<'_> {
        match (&self.survey, &self.failure) {
            _ if self.is_outdated => SurveyState::Coming,
            (_, Some(_)) => SurveyState::Unavailable,
            (Some(survey), None) => SurveyState::Ready(survey),
            (None, None) => SurveyState::Coming,
        }
    }
}

type SurveyResult = Result<Output, SourceError>;

pub(crate) struct Surveys {
    pub(crate) table: SharedTable<SurveyTable>,
    world: Arc<PreparedWorld>,
    entries: FxHashMap<PageKey, Entry>,
    /// In the order of asking, which is the order of urgency.
    wanted: Vec<PageKey>,
    in_flight: Vec<PageKey>,
    now: Age,
    round: u64,
}

impl Surveys {
    pub(crate) fn new(world: Arc<PreparedWorld>) -> Self {
        Self {
            table: SharedTable::default(),
            world,
            entries: FxHashMap::default(),
            wanted: Vec::new(),
            in_flight: Vec::new(),
            now: Age::default(),
            round: 0,
        }
    }

    /// The world that it surveys.
    pub(crate) fn world(&self) -> &Arc<PreparedWorld> {
        &self.world
    }

    /// Switches to an edited world, in which what grows inside `changed` is different.
    pub(crate) fn install(&mut self, world: Arc<PreparedWorld>, changed: Area) {
        self.world = world;
        for (_, entry) in self.entries.iter_mut().filter(|(key, _)| key.area().touches(changed)) {
            entry.is_current = false;
            entry.is_outdated = true;
        }
    }

    /// A second set for the world as it is now, which shares the finished pages of level 0 and which no snapshot sees.
    pub(crate) fn fork(&self) -> Self {
        let mut fork = Self::new(self.world.clone());
        for (&key, entry) in self.entries.iter().filter(|(key, _)| key.level == 0) {
            if let SurveyState::Ready(_) = entry.state() {
                fork.entries.insert(key, Entry { survey: entry.survey.clone(), is_current: true, ..Entry::default() });
            }
        }
        fork
    }

    /// Asks again where a source was not loaded, and also where one failed if `failures` is set.
    pub(crate) fn retry(&mut self, failures: bool) {
        for entry in self.entries.values_mut() {
            if entry.is_waiting() || (failures && entry.failure.is_some()) {
                entry.is_current = false;
            }
        }
    }

    /// Lets [`Self::fetch`] ask once more for each page that was not loaded.
    pub(crate) fn begin_round(&mut self) {
        self.round += 1;
    }

    /// The page as it is now. If it is missing or out of date, the next step asks for it.
    pub(crate) fn want(&mut self, key: PageKey) -> SurveyState<'_> {
        let entry = self.entries.entry(key).or_default();
        entry.last_used = self.now;
        if !entry.is_listed && entry.is_due(self.now.updates) {
            entry.is_listed = true;
            self.wanted.push(key);
        }
        entry.state()
    }

    /// The page, surveyed on this thread if it is missing or out of date.
    pub(crate) fn fetch(&mut self, key: PageKey) -> SurveyState<'_> {
        if self.now.fetches.is_multiple_of(KEPT_FETCHES) {
            self.now.fetches += 1;
            self.drop_long_unfetched();
        }
        let entry = self.entries.entry(key).or_default();
        entry.last_used = self.now;
        let may_have_loaded = entry.is_waiting() && entry.last_round != self.round;
        if entry.is_due(self.now.updates) || entry.handle.is_some() || may_have_loaded {
            self.now.fetches += 1;
            entry.last_round = self.round;
            entry.is_current = true;
            // Dropping the handle keeps an older job from overwriting this.
            entry.handle = None;
            let result = Task::Survey { world: self.world.clone(), page: key }.run();
            entry.settle(key, result, self.now.updates, &mut self.table);
        }
        entry.state()
    }

    fn drop_long_unfetched(&mut self) {
        let now = self.now.fetches;
        let is_old = |key: &PageKey, entry: &mut Entry| key.level == 0 && entry.last_used.fetches + KEPT_FETCHES <= now;
        for (key, _) in self.entries.extract_if(is_old) {
            self.table.edit(key).pages.remove(&key);
        }
    }

    /// Takes in the finished surveys.
    pub(crate) fn collect(&mut self, workers: &mut Workers) {
        self.in_flight.retain(|&key| {
            let Some(entry) = self.entries.get_mut(&key) else { return false };
            if let Some(handle) = entry.handle.take_if(|handle| workers.is_due(handle)) {
                entry.settle(key, workers.take_result(handle), self.now.updates, &mut self.table);
            }
            entry.handle.is_some()
        });
    }

    /// Starts what was wanted since the last call. Returns whether any of it is still to come.
    pub(crate) fn dispatch(&mut self, workers: &mut Workers, pace: Pace, has_time: HasTime<'_>) -> bool {
        let most = if workers.is_inline() && pace == Pace::Frame { INLINE_RATE } else { MOST_IN_FLIGHT };
        let is_unfinished = !self.wanted.is_empty() || !self.in_flight.is_empty();
        for key in self.wanted.drain(..) {
            let Some(entry) = self.entries.get_mut(&key) else { continue };
            entry.is_listed = false;
            let is_startable = self.in_flight.len() < most && entry.handle.is_none() && entry.is_due(self.now.updates);
            if is_startable && (!workers.is_inline() || self.in_flight.is_empty() || has_time()) {
                entry.handle = workers.submit(Task::Survey { world: self.world.clone(), page: key });
                entry.is_current = entry.handle.is_some();
                if let Some(failure) = &mut entry.failure {
                    failure.update = self.now.updates;
                }
                self.in_flight.push(key);
            }
        }
        if workers.is_inline() {
            self.collect(workers);
        }
        is_unfinished
    }

    /// Ends an update, and drops the pages up to this level that nobody has used for long.
    pub(crate) fn age(&mut self, workers: &mut Workers, coarsest: u32) {
        self.now.updates += 1;
        let now = self.now.updates;
        if now.is_multiple_of(SWEEP_UPDATES) {
            let is_old = |key: &PageKey, entry: &mut Entry| {
                key.level <= coarsest && entry.last_used.updates + KEPT_UPDATES < now
            };
            for (key, entry) in self.entries.extract_if(is_old) {
                self.table.edit(key).pages.remove(&key);
                if let Some(handle) = entry.handle {
                    workers.cancel(handle);
                }
            }
        }
        self.table.tidy();
    }

    pub(crate) fn is_working(&self, workers: &Workers) -> bool {
        let mut handles = self.in_flight.iter().filter_map(|key| self.entries.get(key)?.handle.as_ref());
        handles.any(|handle| !workers.is_due(handle))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.entries.values().map(|entry| entry.bytes).sum()
    }

    pub(crate) fn faults(&self) -> impl Iterator<Item = Fault> + '_ {
        self.entries.iter().filter_map(|(key, entry)| match &entry.failure.as_ref()?.error {
            SourceError::Failed(message) => Some(Fault { area: key.area(), message: message.as_str().into() }),
            SourceError::NotLoaded => None,
        })
    }
}
