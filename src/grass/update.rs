//! One frame, and its blocking variants.

use glam::Vec3Swizzles;

use super::surveyor::Surveyor;
use super::{Frame, Grass, Stats, windows};
use crate::base::page::{PageKey, texel_at};
use crate::base::{Check, Error, ErrorKind, Result, is_in_world};
use crate::cull::DrawList;
use crate::scatter::Blade;
use crate::state::{Brush, Effect, Land, Lookup, TICK_RATE};
use crate::stream::Pace;

/// The tick that has been reached at `time`. The margin absorbs the rounding in a sum of frame times.
pub(super) fn tick_at(time: f64) -> u64 {
    (time * f64::from(TICK_RATE) + 1e-4) as u64
}

impl Grass {
    /// Runs one frame: streams under the budgets, simulates, and fills the draw lists.
    ///
    /// It never waits for a worker and, unless there are 0 workers, never calls the ground or a mask.
    pub fn update(&mut self, frame: &Frame<'_>) -> &Stats {
        let _span = tracing::info_span!("update").entered();
        let ignored = self.begin(frame);
        self.simulate(false);
        self.tread(false);
        self.step(frame, Pace::Frame);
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
        self.simulate(true);
        self.tread(true);
        self.streamer.retry(false);
        self.pages.retry(false);
        self.streamer.clock += 1e3;
        while self.step(frame, Pace::Load) {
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

    /// Lets any length of time pass with no frame, blocking while fires run their course.
    pub fn advance(&mut self, seconds: f64) -> Result<()> {
        seconds.within("time", 0.0..=1e9)?;
        self.pass_time(seconds);
        self.simulate(true);
        Ok(())
    }

    fn is_working(&self) -> bool {
        self.streamer.is_working(&self.workers) || self.pages.is_working(&self.workers)
    }

    fn pass_time(&mut self, seconds: f64) {
        self.time += seconds;
        self.unframed += seconds;
        self.wind.advance(&self.world.wind, seconds);
    }

    /// Takes in the frame and any edits. Returns how many of the frame's parts were unusable.
    fn begin(&mut self, frame: &Frame<'_>) -> usize {
        if let Some(changed) = self.edited.take() {
            self.streamer.configure(self.world.stream, &self.world.tiles);
            self.streamer.install(&self.scene, &changed);
        }
        self.workers.watch();
        self.pages.collect(&mut self.workers);
        self.pass_time(frame.dt);
        let dt = std::mem::take(&mut self.unframed);
        self.streamer.begin(frame.views, dt.min(Frame::LONGEST));

        let foci = frame.views.iter().filter(|view| view.is_valid()).map(|view| view.focus());
        self.players.clear();
        for place in frame
            .players
            .iter()
            .copied()
            .filter(|&place| is_in_world(place))
            .chain(foci.clone().filter(|_| frame.players.is_empty()))
        {
            if self.players.len() < Frame::MOST_PLAYERS && !(frame.players.is_empty() && self.players.contains(&place))
            {
                self.players.push(place);
            }
        }
        self.fields.clone_from(&self.world.fields);
        self.fields.extend(frame.fields.iter().filter(|field| field.validate().is_ok()));
        self.interactors.clear();
        self.interactors.extend(frame.interactors.iter().filter(|interactor| interactor.is_valid()).cloned());
        let given = frame.views.len() + frame.players.len() + frame.interactors.len() + frame.fields.len();
        let used =
            foci.count() + frame.players.len().min(self.players.len()) + self.interactors.len() + self.fields.len();
        self.blasts.retain(|blast| blast.age < blast.seconds);
        self.interactors.extend(self.blasts.iter_mut().map(|blast| blast.advance(dt)));
        given + self.world.fields.len() - used
    }

    /// Brings the state up to the present. Without `blocks` it does at most a couple of seconds of fire.
    fn simulate(&mut self, blocks: bool) {
        let _span = tracing::info_span!("simulate").entered();
        let most = if blocks || !self.state.is_burning() { u64::MAX } else { self.state.tick() + 64 };
        let mut surveyor = Surveyor::new(&mut self.pages, &self.fields, blocks);
        self.state.run_until(tick_at(self.time).min(most), self.world.wind.force(), &mut surveyor);
    }

    /// Leaves the tracks of heavy interactors that reach down into the grass.
    fn tread(&mut self, blocks: bool) {
        let mut surveyor = Surveyor::new(&mut self.pages, &self.fields, blocks);
        for walker in self.interactors.iter().filter(|interactor| interactor.weight > 0.0) {
            let [x, z] = texel_at(walker.position.xz());
            [[-8, -8], [8, -8], [-8, 8], [8, 8]].iter().for_each(|[dx, dz]| surveyor.expect([x + dx, z + dz]));
            let Lookup::Found(stand) = surveyor.stand([x, z]) else { continue };
            let clearance = (walker.position.y - f64::from(stand.ground)) as f32;
            let touches =
                clearance - walker.depth() < stand.height.max(0.2) * 0.5 && clearance + walker.radius.max(0.5) > 0.0;
            let track = Brush::stroke(walker.previous.xz(), walker.position.xz(), f64::from(walker.radius) * 0.6);
            if touches && track.validate().is_ok() {
                self.state.apply(&track, Effect::Trample, walker.weight.min(1.0), &mut surveyor);
            }
        }
    }

    /// One round of streaming. Returns whether another could bring more.
    fn step(&mut self, frame: &Frame<'_>, pace: Pace) -> bool {
        self.streamer.step(&mut self.workers, pace);
        if pace == Pace::Load {
            self.pages.collect(&mut self.workers);
        }
        let mut want = |keys: &mut dyn Iterator<Item = PageKey>| keys.for_each(|key| _ = self.pages.want(key));
        if cfg!(feature = "render") && !self.interactors.is_empty() {
            self.players.iter().for_each(|player| want(&mut windows::pages(windows::SURVEY_LEVEL, player.xz())));
        }
        if self.options.far_field > 0.0 {
            // Coarse levels first: each covers for all those inside it.
            for level in windows::far_field_levels(self.options.far_field).rev() {
                frame
                    .views
                    .iter()
                    .filter(|view| view.is_valid())
                    .for_each(|view| want(&mut windows::pages(level, view.focus().xz())));
            }
        }
        self.pages.dispatch(&mut self.workers, pace) | self.streamer.tally.unfinished
    }

    fn end(&mut self, frame: &Frame<'_>, ignored: usize) -> &Stats {
        self.streamer.end();
        self.pages.age(&mut self.workers);
        self.events.clear();
        self.events.append(&mut self.state.events);
        self.cull(frame);
        let (streamer, tally, tile_bytes) = (&self.streamer, self.streamer.tally, self.world.tiles.bytes());
        self.stats = Stats {
            resident_chunks: streamer.chunks.len(),
            resident_blades: streamer.chunks.bytes / size_of::<Blade>(),
            resident_bytes: streamer.chunks.bytes,
            cached_bytes: streamer.cached_bytes(),
            tile_bytes,
            memory_bytes: streamer.chunks.bytes + streamer.cached_bytes() + streamer.reserved_bytes() + tile_bytes,
            survey_bytes: self.pages.bytes(),
            spawned: tally.spawned,
            spawned_bytes: tally.spawned_bytes,
            pending: tally.pending,
            in_flight: streamer.in_flight(),
            late: tally.late,
            failed: tally.failed,
            density_scale: streamer.density_scale(),
            listed_blades: self.lists.iter().map(DrawList::blades).sum(),
            ignored,
        };
        let Stats { resident_blades, memory_bytes, spawned, pending, in_flight, late, listed_blades, .. } = self.stats;
        tracing::debug!(target: "sward::counters", resident_blades, memory_bytes, spawned, pending, in_flight, late, listed_blades);
        &self.stats
    }

    fn cull(&mut self, frame: &Frame<'_>) {
        let _span = tracing::info_span!("cull").entered();
        let scale = self.streamer.density_scale() * self.density_scale;
        self.thinning.clear();
        self.thinning
            .extend((0..).map_while(|layer| self.streamer.shown(layer)).map(|(_, thinning)| thinning.scaled(scale)));
        self.lists.truncate(frame.views.len());
        self.lists.extend(frame.views[self.lists.len()..].iter().map(|&view| DrawList::new(view)));
        for (list, &view) in self.lists.iter_mut().zip(frame.views) {
            list.fill(view, &self.streamer.chunks, &self.thinning, self.streamer.clock);
        }
    }
}
