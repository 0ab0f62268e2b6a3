//! [`Grass`], which ties streaming, culling and state into one frame.

mod blast;
mod edit;
mod fire_budget;
mod frame;
mod fuel_history;
mod gameplay;
mod helping;
mod individuals;
mod options;
mod probe;
mod queries;
mod replica;
mod save;
mod schedule;
mod script;
mod simulate;
mod spacers;
mod stats;
mod surveyor;
mod touched;
mod update;
mod watch;

use std::sync::Arc;

use blast::Blast;
use fire_budget::FireBudget;
pub use frame::Frame;
use fuel_history::FuelHistory;
pub use options::Options;
pub use probe::Reading;
pub use queries::{RayHit, Stand, Stands};
pub use save::Save;
pub use script::{Action, Script};
pub use stats::Stats;
pub use watch::{IndividualEvent, IndividualWatch};

use crate::base::{Area, Recycled, Result};
use crate::cull::DrawList;
use crate::field::World;
use crate::plants::MeshSet;
use crate::snapshot::{FrameData, GrassId, Snapshot, WindState};
use crate::state::{Event, State, Taken};
use crate::stream::{Chunk, ChunkEvent, ChunkId, Fault, HelpersJobs, PreparedWorld, Streamer, Surveys, Workers};
use crate::view::Thinning;

/// A world's living grass: what is loaded around the views, and what has been done to it.
///
/// Call [`update`](Self::update) once a frame. Then hand it, or a [`snapshot`](Self::snapshot) of it, to a renderer.
pub struct Grass {
    id: GrassId,
    world: World,
    /// The world's. An edit keeps those that it has again, and so their impostors.
    meshes: MeshSet,
    options: Options,
    prepared: Arc<PreparedWorld>,
    /// Where the sources changed since the last update; `None` if there was no edit at all.
    edited: Option<Vec<Area>>,
    pub(crate) streamer: Streamer,
    surveys: Surveys,
    workers: Workers,
    state: State,
    fuel: FuelHistory,
    fire_budget: FireBudget,
    /// Seconds.
    time: f64,
    /// The seconds that have passed since the last frame.
    since_frame: f64,
    /// Whether time has been advanced since the last frame, or there has been none.
    is_between_frames: bool,
    /// The events of the last advance. They are reported in place of the last frame's, until the next frame.
    events_of_advance: Option<Vec<Event>>,
    wind: WindState,
    blasts: Vec<Blast>,
    /// What the last cut or harvest took.
    taken: Vec<Taken>,
    sizes: queries::Sizes,
    density_scale: f32,
    // What the last update published.
    frame: Recycled<FrameData>,
    thinning: Vec<Thinning>,
    stats: Stats,
}

impl Grass {
    /// Starts the workers. Nothing is grown until the first update.
    pub fn new(world: World) -> Result<Self> {
        Self::with_options(world, Options::default())
    }

    /// As [`Self::new`], with a choice of workers and more.
    pub fn with_options(mut world: World, options: Options) -> Result<Self> {
        world.validate()?;
        options.validate()?;
        let meshes = world.share_meshes(&MeshSet::default());
        let prepared = PreparedWorld::new(&world, options.kernel);
        let mut grass = Self {
            id: GrassId::unique(),
            edited: Some(Vec::new()),
            streamer: Streamer::default(),
            surveys: Surveys::new(prepared.clone()),
            workers: Workers::new(options.workers, options.source_timeout)?,
            state: State::default(),
            fuel: FuelHistory::default(),
            fire_budget: FireBudget::new(Self::DEFAULT_FIRE_BUDGET),
            time: 0.0,
            since_frame: 0.0,
            is_between_frames: true,
            events_of_advance: None,
            wind: WindState::settled(&world.wind, 0.0),
            blasts: Vec::new(),
            taken: Vec::new(),
            sizes: queries::Sizes::default(),
            density_scale: 1.0,
            frame: Recycled::default(),
            thinning: Vec::new(),
            stats: Stats::default(),
            world,
            meshes,
            options,
            prepared,
        };
        grass.workers.helper = grass.options.has_helper.then(|| HelpersJobs::new(grass.prepared.clone()));
        grass.frame.edit().fields.clone_from(&grass.world.fields);
        grass.fuel.note_fields(&grass.world.fields, &mut grass.state);
        grass.state.configure(&grass.world);
        grass.streamer.configure(grass.world.stream, &grass.world.tiles);
        Ok(grass)
    }

    /// All that a renderer needs to draw the last update, with the state and the look as they are now.
    ///
    /// It copies no blades and allocates nothing. Later updates leave it as it is.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            grass: self.id,
            frame: self.frame.share(),
            chunks: self.streamer.chunks.table.share(),
            surveys: self.surveys.table.share(),
            world: self.prepared.clone(),
            state: self.state.snapshot(),
            wind: self.wind,
            look: self.world.look,
            far_field: self.options.far_field,
        }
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
        &self.frame.lists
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
        self.streamer.chunks.table.get(id)
    }

    /// All resident chunks, for a mirror that starts late.
    pub fn chunks(&self) -> impl Iterator<Item = &Chunk> {
        self.streamer.chunks.table.iter()
    }

    /// The wanted areas where a source has failed. The rest of the world streams on.
    pub fn faults(&self) -> impl Iterator<Item = Fault> + '_ {
        self.streamer.faults().chain(self.surveys.faults())
    }

    /// What has been done to the grass.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// What happened in the last update and just before it: the latest 4,096 events. Where there are no frames, the
    /// same for the last [`advance`](Self::advance).
    pub fn events(&self) -> &[Event] {
        self.events_of_advance.as_ref().unwrap_or(&self.frame.events)
    }
}

impl std::fmt::Debug for Grass {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Grass").field("time", &self.time).field("stats", &self.stats).finish_non_exhaustive()
    }
}
