//! One frame, and its blocking variant.

use glam::{DVec3, Vec3Swizzles};

use super::Grass;
use super::frame::Frame;
use super::stats::Stats;
use super::surveyor::OnMiss;
use crate::base::{Error, ErrorKind, Result, is_in_world};
use crate::cull::{Draw, DrawList};
use crate::snapshot::{LayerSnapshot, clipmap};
use crate::stream::{Chunk, HasTime, Pace, Surveys};

/// A load moves the streamer's clock on by this many seconds, so that every chunk has grown in.
const LOAD_SECONDS: f64 = 1e3;

impl Grass {
    /// Runs one frame: streams under the budgets, simulates, and fills the draw lists.
    ///
    /// It never waits for a worker and, unless there are 0 workers, never calls the ground or a mask.
    pub fn update(&mut self, frame: &Frame<'_>) -> &Stats {
        self.update_while(frame, || true)
    }

    /// As [`Self::update`], under a budget of time where there are no threads, as in a browser.
    ///
    /// With 0 workers it grows one chunk and takes one survey, and then more only while `has_time` says so. With
    /// workers it never asks. The clock is the host's, since not every platform has the same one.
    ///
    /// ```
    /// # use sward::{Frame, Grass, Options, World};
    /// # use std::time::{Duration, Instant};
    /// # let (mut grass, frame) = (Grass::with_options(World::default(), Options::with_workers(0))?, Frame::new(0.0, &[]));
    /// let deadline = Instant::now() + Duration::from_millis(4);
    /// grass.update_while(&frame, || Instant::now() < deadline);
    /// # Ok::<(), sward::Error>(())
    /// ```
    pub fn update_while(&mut self, frame: &Frame<'_>, has_time: impl Fn() -> bool) -> &Stats {
        let _span = tracing::info_span!("update").entered();
        let ignored = self.begin(frame);
        self.simulate(OnMiss::Defer);
        self.tread(OnMiss::Defer);
        self.stream(frame, Pace::Frame, &has_time);
        self.end(frame, ignored)
    }

    /// As [`Self::update`], but returns only when everything around the views is loaded and fully grown:
    /// for loading screens, teleports and captures.
    ///
    /// It does not wait for a source that answers "not loaded"; [`Stats::pending`] counts those chunks.
    /// The error is the first [fault](Self::faults), if there is one; all the rest has been loaded.
    pub fn load(&mut self, frame: &Frame<'_>) -> Result<&Stats> {
        let _span = tracing::info_span!("load").entered();
        let ignored = self.begin(frame);
        self.simulate(OnMiss::Block);
        self.tread(OnMiss::Block);
        self.streamer.retry(false);
        self.surveys.retry(false);
        self.streamer.clock += LOAD_SECONDS;
        while self.stream(frame, Pace::Load, &|| true) {
            if self.is_working() {
                self.workers.wait();
            }
        }
        self.end(frame, ignored);
        match self.faults().next() {
            Some(fault) => Err(Error::new(ErrorKind::Source, fault.to_string())),
            None => Ok(&self.stats),
        }
    }

    /// Waits until the workers have finished what they hold. Called between updates, it makes a run
    /// independent of the machine's speed, with the budgets still in force.
    pub fn wait_for_workers(&mut self) {
        while self.is_working() {
            self.workers.wait();
        }
    }

    fn is_working(&self) -> bool {
        self.streamer.is_working(&self.workers) || self.all_surveys().any(|surveys| surveys.is_working(&self.workers))
    }

    /// Takes in any edits, the finished surveys and the frame. Returns how many of the frame's parts were unusable.
    fn begin(&mut self, frame: &Frame<'_>) -> usize {
        if let Some(changed) = self.edited.take() {
            self.streamer.configure(self.world.stream, &self.world.tiles);
            self.streamer.install(&self.prepared, &changed);
        }
        self.workers.watch();
        if let Some(past) = &mut self.fuel.past_surveys {
            past.collect(&mut self.workers);
        }
        self.surveys.collect(&mut self.workers);
        self.pass_time(frame.dt);
        let dt = std::mem::take(&mut self.since_frame);
        self.streamer.begin(frame.views, dt.min(Frame::LONGEST));

        let data = self.frame.refill();
        let mut ignored = frame.views.len() - frame.foci().count();
        ignored += choose_players(frame, &mut data.players);

        data.fields.clone_from(&self.world.fields);
        data.fields.extend(frame.fields.iter().filter(|field| field.validate().is_ok()));
        ignored += self.world.fields.len() + frame.fields.len() - data.fields.len();
        self.fuel.note_fields(&data.fields, &mut self.state);

        data.interactors.clear();
        data.interactors.extend(frame.interactors.iter().filter(|interactor| interactor.is_valid()).cloned());
        ignored += frame.interactors.len() - data.interactors.len();
        self.blasts.retain(|blast| !blast.is_over_after(0.0));
        data.interactors.extend(self.blasts.iter_mut().map(|blast| blast.advance(dt)));
        ignored
    }

    /// One round of streaming. Returns whether another could bring more.
    fn stream(&mut self, frame: &Frame<'_>, pace: Pace, has_time: HasTime<'_>) -> bool {
        let more_chunks = self.streamer.step(&mut self.workers, pace, has_time);
        if pace == Pace::Load {
            self.surveys.collect(&mut self.workers);
        }
        if let Some(past) = &mut self.fuel.past_surveys {
            past.dispatch(&mut self.workers, pace, has_time);
        }
        self.request_surveys(frame);
        let more_surveys = self.surveys.dispatch(&mut self.workers, pace, has_time);
        more_chunks || more_surveys
    }

    /// Asks for the pages that drawing needs, the most urgent first.
    fn request_surveys(&mut self, frame: &Frame<'_>) {
        let mut request = |level, centre: DVec3| {
            for page in clipmap::pages(level, centre.xz()) {
                self.surveys.want(page);
            }
        };
        if self.options.survey_players && !self.frame.interactors.is_empty() {
            for &player in &self.frame.players {
                request(clipmap::FINEST_SURVEY_LEVEL, player);
            }
        }
        // Coarse levels first: each stands in for all those inside it.
        for level in clipmap::far_field_levels(self.options.far_field).rev() {
            for focus in frame.foci() {
                request(level, focus);
            }
        }
    }

    /// Publishes what the frame has done.
    fn end(&mut self, frame: &Frame<'_>, ignored: usize) -> &Stats {
        self.streamer.end(self.state.individuals());
        for surveys in self.fuel.past_surveys.iter_mut().chain([&mut self.surveys]) {
            surveys.age(&mut self.workers, clipmap::COARSEST_LEVEL);
        }
        self.state.events_mut().publish(&mut self.frame.edit().events);
        self.state.tidy();
        self.events_of_advance = None;
        self.is_between_frames = false;
        self.cull(frame);
        self.stats = self.count(ignored);
        let Stats { resident_blades, memory_bytes, spawned, pending, in_flight, late, listed_blades, .. } = self.stats;
        tracing::debug!(
            target: "sward::counters",
            resident_blades, memory_bytes, spawned, pending, in_flight, late, listed_blades
        );
        &self.stats
    }

    fn cull(&mut self, frame: &Frame<'_>) {
        let _span = tracing::info_span!("cull").entered();
        let data = self.frame.edit();
        let density = self.streamer.density_scale() * self.density_scale;
        data.layers.clear();
        self.thinning.clear();
        for (scatter, thinning) in self.streamer.shown_layers() {
            let thinning = thinning.scaled(density);
            data.layers.push(LayerSnapshot { scatter: scatter.clone(), thinning });
            self.thinning.push(thinning);
        }

        let streamer = &self.streamer;
        let lens_of = |index| streamer.lens(index);
        DrawList::fill_all(&mut data.lists, frame.views, lens_of, &streamer.chunks, &self.thinning, streamer.clock);

        // Where a crop has not been sown, there is nothing to draw.
        if data.layers.iter().any(|layer| layer.scatter.rules.is_sown()) {
            let may_show = |draw: &Draw| {
                let rules = data.layers[draw.layer].scatter.rules;
                let is_sown_under = |chunk: &Chunk| self.state.has_marks_in(rules, chunk.patch().area());
                !rules.is_sown() || streamer.chunks.table.get(draw.chunk).is_some_and(is_sown_under)
            };
            data.lists.iter_mut().for_each(|list| list.retain(may_show));
        }
    }

    fn count(&self, ignored: usize) -> Stats {
        let streamer = &self.streamer;
        let resident_bytes = streamer.chunks.bytes;
        let tile_bytes = self.world.tiles.bytes();
        Stats {
            resident_chunks: streamer.chunks.len(),
            resident_blades: streamer.chunks.blades,
            resident_bytes,
            cached_bytes: streamer.cached_bytes(),
            tile_bytes,
            memory_bytes: resident_bytes + streamer.cached_bytes() + streamer.reserved_bytes() + tile_bytes,
            survey_bytes: self.all_surveys().map(Surveys::bytes).sum(),
            spawned: streamer.counts.spawned,
            spawned_bytes: streamer.counts.spawned_bytes,
            pending: streamer.counts.pending,
            in_flight: streamer.in_flight(),
            late: streamer.counts.late,
            failed: streamer.counts.failed,
            density_scale: streamer.density_scale(),
            listed_blades: self.frame.lists.iter().map(DrawList::blades).sum(),
            ignored,
        }
    }
}

/// Takes the frame's players, or else its distinct foci. Returns how many of its players were left out.
fn choose_players(frame: &Frame<'_>, players: &mut Vec<DVec3>) -> usize {
    players.clear();
    if frame.players.is_empty() {
        for focus in frame.foci() {
            if players.len() < Frame::MOST_PLAYERS && !players.contains(&focus) {
                players.push(focus);
            }
        }
        return 0;
    }
    players.extend(frame.players.iter().filter(|&&place| is_in_world(place)).take(Frame::MOST_PLAYERS));
    frame.players.len() - players.len()
}
