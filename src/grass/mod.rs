//! [`Grass`], which ties streaming, culling and state into one frame.

mod edit;
mod frame;
mod gameplay;
mod interactor;
mod options;
mod script;
mod stats;
mod surveyor;
mod update;
mod wind_clock;
pub(crate) mod windows;

use std::sync::Arc;

use glam::DVec3;

pub use frame::Frame;
pub use interactor::{Interactor, InteractorShape};
pub use options::Options;
pub use script::{Action, Script};
pub use stats::Stats;
#[cfg(feature = "render")]
pub(crate) use wind_clock::WindClock;

use crate::base::{Area, Result};
use crate::cull::DrawList;
use crate::field::{Field, World};
use crate::state::{Event, State};
use crate::stream::{Chunk, ChunkEvent, ChunkId, Fault, Pages, Scene, Streamer, Workers};
use crate::view::Thinning;

/// A world's living grass: what is loaded around the views, and what has been done to it.
///
/// Call [`update`](Self::update) once a frame. Then hand it to a renderer, or read the
/// [`draw_lists`](Self::draw_lists) and [`chunk_events`](Self::chunk_events) yourself.
pub struct Grass {
    world: World,
    options: Options,
    scene: Arc<Scene>,
    /// Where the sources changed since the last update; `None` if there was no edit at all.
    edited: Option<Vec<Area>>,
    pub(crate) streamer: Streamer,
    pub(crate) pages: Pages,
    workers: Workers,
    state: State,
    /// Seconds. The state's clock trails it while a fire waits for a survey.
    time: f64,
    /// The seconds that have passed since the last frame.
    unframed: f64,
    pub(crate) wind: wind_clock::WindClock,
    blasts: Vec<interactor::Blast>,
    density_scale: f32,
    lists: Vec<DrawList>,
    thinning: Vec<Thinning>,
    pub(crate) players: Vec<DVec3>,
    pub(crate) interactors: Vec<Interactor>,
    /// The world's, then the frame's.
    pub(crate) fields: Vec<Field>,
    events: Vec<Event>,
    stats: Stats,
    /// Tells a renderer that it has been handed another `Grass`.
    #[cfg(feature = "render")]
    pub(crate) identity: u64,
}

impl Grass {
    /// Starts the workers. Nothing is grown until the first update.
    pub fn new(world: World) -> Result<Self> {
        Self::with_options(world, Options::default())
    }

    /// As [`Self::new`], with a choice of workers and more.
    pub fn with_options(world: World, options: Options) -> Result<Self> {
        #[cfg(feature = "render")]
        static MADE: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(1);
        world.validate()?;
        options.validate()?;
        let scene = Scene::new(&world, options.kernel);
        let mut grass = Self {
            edited: Some(Vec::new()),
            streamer: Streamer::default(),
            pages: Pages::new(scene.clone()),
            workers: Workers::new(options.workers, options.source_timeout)?,
            state: State::default(),
            time: 0.0,
            unframed: 0.0,
            wind: wind_clock::WindClock::settled(&world.wind, 0.0),
            blasts: Vec::new(),
            density_scale: 1.0,
            lists: Vec::new(),
            thinning: Vec::new(),
            players: Vec::new(),
            interactors: Vec::new(),
            fields: world.fields.clone(),
            events: Vec::new(),
            stats: Stats::default(),
            #[cfg(feature = "render")]
            identity: MADE.fetch_add(1, std::sync::atomic::Ordering::Relaxed),
            world,
            options,
            scene,
        };
        grass.state.set_recovery(&grass.world.recovery);
        grass.streamer.configure(grass.world.stream, &grass.world.tiles);
        Ok(grass)
    }

    /// The world as last edited.
    pub fn world(&self) -> &World {
        &self.world
    }

    /// The options that it was made with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The seconds since the world began.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The counters of the last update.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// A list for each view of the last update, in the same order.
    pub fn draw_lists(&self) -> &[DrawList] {
        &self.lists
    }

    /// How each layer's plants thin in the last update's draw lists.
    pub fn thinning(&self) -> &[Thinning] {
        &self.thinning
    }

    /// The chunks that came and went in the last update, in order.
    pub fn chunk_events(&self) -> &[ChunkEvent] {
        &self.streamer.chunks.events
    }

    /// A resident chunk.
    pub fn chunk(&self, id: ChunkId) -> Option<&Chunk> {
        self.streamer.chunks.get(id)
    }

    /// All resident chunks, for a mirror that starts late.
    pub fn chunks(&self) -> impl Iterator<Item = &Chunk> {
        self.streamer.chunks.iter()
    }

    /// The wanted areas where a source has failed. The rest of the world streams on.
    pub fn faults(&self) -> impl Iterator<Item = Fault> + '_ {
        self.streamer.faults().chain(self.pages.faults())
    }

    /// What has been done to the grass.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The cuts and ignitions in the last update and just before it, up to 4,096.
    pub fn events(&self) -> &[Event] {
        &self.events
    }
}

impl std::fmt::Debug for Grass {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Grass").field("time", &self.time).field("stats", &self.stats).finish_non_exhaustive()
    }
}
