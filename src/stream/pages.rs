//! Surveys of the ground, taken by the workers for whoever asks and kept while they are used.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::schedule::PATIENCE;
use super::workers::{Output, Task, Ticket};
use super::{Fault, Pace, Scene, Workers};
use crate::base::Area;
use crate::base::page::PageKey;
use crate::scatter::Survey;
use crate::source::SourceError;

const MOST_IN_FLIGHT: usize = 48;
/// With no threads, the most surveys that one frame takes.
const INLINE_RATE: usize = 12;
/// The steps that an unused page is kept for.
const KEPT_FOR: u64 = 90;

/// The most recently used pages that outlast any amount of fetching, which needs no frames to age them.
const FETCHED_PAGES: u64 = 1024;

pub(crate) enum PageState<'a> {
    /// Perhaps from before an edit.
    Ready(&'a Survey),
    /// A worker will soon have it.
    Coming,
    /// A source is not loaded, or failed.
    Unavailable,
}

#[derive(Default)]
struct Page {
    survey: Option<Box<Survey>>,
    /// Changes whenever the survey does.
    revision: u64,
    current: bool,
    ticket: Option<Ticket>,
    /// Why the last survey failed, and in which step.
    error: Option<(SourceError, u64)>,
    /// The step, and the count of fetched surveys, at its last use.
    used: [u64; 2],
    /// The round of questions in which it was last fetched.
    round: u64,
    listed: bool,
}

impl Page {
    fn is_waiting(&self) -> bool {
        matches!(self.error, Some((SourceError::NotLoaded, _)))
    }

    fn is_due(&self, now: u64) -> bool {
        match &self.error {
            None => !self.current,
            Some((_, step)) => !self.current || (self.is_waiting() && step + PATIENCE <= now),
        }
    }

    fn settle(&mut self, result: Result<Output, SourceError>, now: u64, revision: &mut u64) {
        *revision += 1;
        match result.and_then(Output::into_survey) {
            Ok(survey) => (self.survey, self.revision, self.error) = (Some(survey), *revision, None),
            Err(error) => self.error = Some((error, now)),
        }
    }

    fn state(&self) -> PageState<'_> {
        match (&self.survey, &self.error) {
            (Some(survey), _) => PageState::Ready(survey),
            (None, None) => PageState::Coming,
            (None, Some(_)) => PageState::Unavailable,
        }
    }
}

pub(crate) struct Pages {
    scene: Arc<Scene>,
    pages: FxHashMap<PageKey, Page>,
    /// In the order of asking, which is the order of urgency.
    wanted: Vec<PageKey>,
    in_flight: Vec<PageKey>,
    steps: u64,
    fetched: u64,
    round: u64,
    revision: u64,
}

impl Pages {
    pub(crate) fn new(scene: Arc<Scene>) -> Self {
        Self {
            scene,
            pages: FxHashMap::default(),
            wanted: Vec::new(),
            in_flight: Vec::new(),
            steps: 0,
            fetched: 0,
            round: 0,
            revision: 0,
        }
    }

    pub(crate) fn install(&mut self, scene: Arc<Scene>, changed: Area) {
        self.scene = scene;
        self.pages.iter_mut().filter(|(key, _)| key.area().touches(changed)).for_each(|(_, page)| page.current = false);
    }

    /// Asks again where a source was not loaded, and also where one failed if `failures` is set.
    pub(crate) fn retry(&mut self, failures: bool) {
        self.pages
            .values_mut()
            .filter(|page| page.is_waiting() || (failures && page.error.is_some()))
            .for_each(|page| page.current = false);
    }

    /// Lets [`Self::fetch`] ask once more for each page that was not loaded.
    pub(crate) fn begin_round(&mut self) {
        self.round += 1;
    }

    /// The page as it is now. If it is missing or out of date, the next step asks for it.
    pub(crate) fn want(&mut self, key: PageKey) -> PageState<'_> {
        let page = self.pages.entry(key).or_default();
        page.used = [self.steps, self.fetched];
        if !page.listed && page.is_due(self.steps) {
            page.listed = true;
            self.wanted.push(key);
        }
        page.state()
    }

    /// The page, surveyed on this thread if it is missing or out of date.
    pub(crate) fn fetch(&mut self, key: PageKey) -> PageState<'_> {
        if self.fetched.is_multiple_of(FETCHED_PAGES) {
            self.fetched += 1;
            self.pages.retain(|key, page| key.level > 0 || page.used[1] + FETCHED_PAGES > self.fetched);
        }
        let page = self.pages.entry(key).or_default();
        page.used = [self.steps, self.fetched];
        if page.is_due(self.steps) || page.ticket.is_some() || (page.is_waiting() && page.round != self.round) {
            (page.round, self.fetched) = (self.round, self.fetched + 1);
            // Dropping the ticket keeps an older job from overwriting this.
            (page.ticket, page.current) = (None, true);
            page.settle(Task::Survey(self.scene.clone(), key).run(), self.steps, &mut self.revision);
        }
        page.state()
    }

    /// The survey, with a number that changes whenever it does.
    #[cfg(feature = "render")]
    pub(crate) fn get(&self, key: PageKey) -> Option<(&Survey, u64)> {
        let page = self.pages.get(&key)?;
        Some((page.survey.as_deref()?, page.revision))
    }

    /// Takes in the finished surveys.
    pub(crate) fn collect(&mut self, workers: &mut Workers) {
        self.in_flight.retain(|key| {
            let Some(page) = self.pages.get_mut(key) else { return false };
            if let Some(ticket) = page.ticket.take_if(|ticket| workers.is_due(ticket)) {
                page.settle(workers.redeem(ticket), self.steps, &mut self.revision);
            }
            page.ticket.is_some()
        });
    }

    /// Starts what was wanted since the last call. Returns whether any of it is still to come.
    pub(crate) fn dispatch(&mut self, workers: &mut Workers, pace: Pace) -> bool {
        let most = if workers.is_inline() && pace == Pace::Frame { INLINE_RATE } else { MOST_IN_FLIGHT };
        let unfinished = !self.wanted.is_empty() || !self.in_flight.is_empty();
        for key in self.wanted.drain(..) {
            let Some(page) = self.pages.get_mut(&key) else { continue };
            page.listed = false;
            if self.in_flight.len() < most && page.ticket.is_none() && page.is_due(self.steps) {
                page.ticket = workers.submit(Task::Survey(self.scene.clone(), key));
                page.current = page.ticket.is_some();
                page.error.iter_mut().for_each(|(_, step)| *step = self.steps);
                self.in_flight.push(key);
            }
        }
        if workers.is_inline() {
            self.collect(workers);
        }
        unfinished
    }

    /// Lets a step of time pass, and drops the pages that nobody has used for long.
    pub(crate) fn age(&mut self, workers: &mut Workers) {
        self.steps += 1;
        if self.steps.is_multiple_of(16) {
            for (_, page) in self.pages.extract_if(|_, page| page.used[0] + KEPT_FOR < self.steps) {
                page.ticket.into_iter().for_each(|ticket| workers.cancel(ticket));
            }
        }
    }

    pub(crate) fn is_working(&self, workers: &Workers) -> bool {
        self.in_flight
            .iter()
            .filter_map(|key| self.pages.get(key)?.ticket.as_ref())
            .any(|ticket| !workers.is_due(ticket))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.pages.len() * size_of::<Survey>()
    }

    pub(crate) fn faults(&self) -> impl Iterator<Item = Fault> + '_ {
        self.pages.iter().filter_map(|(key, page)| match &page.error {
            Some((SourceError::Failed(message), _)) => {
                Some(Fault { area: key.area(), message: message.as_str().into() })
            }
            _ => None,
        })
    }
}
