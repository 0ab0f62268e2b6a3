//! [`Snapshot`] itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec3;

use super::layer::LayerSnapshot;
use super::wind::WindState;
use crate::base::page::PageKey;
use crate::cull::DrawList;
use crate::field::{Field, Interactor, Layer, Look};
use crate::state::{Event, StateSnapshot};
use crate::stream::{Chunk, ChunkId, ChunkTable, PreparedWorld, SurveyPage, SurveyTable};

/// Names one [`Grass`](crate::Grass) in this process. Chunk ids and revisions mean something only within one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GrassId(u64);

impl GrassId {
    pub(crate) fn unique() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self(MADE.fetch_add(1, Ordering::Relaxed))
    }
}

/// What each update writes afresh.
#[derive(Clone, Default)]
pub(crate) struct FrameData {
    pub(crate) lists: Vec<DrawList>,
    pub(crate) layers: Vec<LayerSnapshot>,
    pub(crate) players: Vec<DVec3>,
    pub(crate) interactors: Vec<Interactor>,
    /// The world's, then the frame's.
    pub(crate) fields: Vec<Field>,
    pub(crate) events: Vec<Event>,
}

/// All that drawing one frame needs. It never changes, and can be sent to any thread.
///
/// It shares the blades, the state and the surveys with its `Grass`, so taking or cloning one copies none of them.
/// While it is held it keeps alive what the `Grass` has since let go of, outside `memory_mb`.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) grass: GrassId,
    pub(crate) frame: Arc<FrameData>,
    pub(crate) chunks: Arc<ChunkTable>,
    pub(crate) surveys: Arc<SurveyTable>,
    pub(crate) world: Arc<PreparedWorld>,
    pub(crate) state: StateSnapshot,
    pub(crate) wind: WindState,
    pub(crate) look: Look,
    pub(crate) far_field: f32,
}

impl Snapshot {
    /// The grass that it was taken of. A renderer that is handed another starts afresh.
    pub fn grass_id(&self) -> GrassId {
        self.grass
    }

    /// A list for each view of the last update, in the same order.
    pub fn draw_lists(&self) -> &[DrawList] {
        &self.frame.lists
    }

    /// The layers that the draw lists refer to. After an edit, a layer keeps its old settings here until its new
    /// blades have arrived.
    pub fn layers(&self) -> &[LayerSnapshot] {
        &self.frame.layers
    }

    /// The layers as last edited, for compiling what they will need ahead of time.
    pub fn upcoming_layers(&self) -> impl Iterator<Item = &Layer> + Clone {
        self.world.layers.iter().map(|scatter| scatter.layer())
    }

    /// A resident chunk.
    pub fn chunk(&self, id: ChunkId) -> Option<&Chunk> {
        self.chunks.get(id)
    }

    /// All resident chunks.
    pub fn chunks(&self) -> impl Iterator<Item = &Chunk> {
        self.chunks.iter()
    }

    /// The world's light and colour.
    pub fn look(&self) -> &Look {
        &self.look
    }

    /// The wind as it blows now.
    pub fn wind(&self) -> &WindState {
        &self.wind
    }

    /// The world's spacers and animation fields, then the frame's. All are valid.
    pub fn fields(&self) -> &[Field] {
        &self.frame.fields
    }

    /// The frame's usable interactors, and a ring for each blast.
    pub fn interactors(&self) -> &[Interactor] {
        &self.frame.interactors
    }

    /// The places that interaction maps follow; at most [`Frame::MOST_PLAYERS`](crate::Frame::MOST_PLAYERS).
    pub fn players(&self) -> &[DVec3] {
        &self.frame.players
    }

    /// What has been done to the grass.
    pub fn state(&self) -> &StateSnapshot {
        &self.state
    }

    /// The cuts and ignitions of its update, as [`Grass::events`](crate::Grass::events) gave them.
    pub fn events(&self) -> &[Event] {
        &self.frame.events
    }

    /// How far around each view the far field is surveyed: [`Options::far_field`](crate::Options::far_field).
    pub fn far_field(&self) -> f32 {
        self.far_field
    }

    /// A page's survey, once a worker has taken it. The [`clipmap`](super::clipmap) module says which are asked for.
    pub fn survey(&self, page: PageKey) -> Option<&SurveyPage> {
        self.surveys.get(page)
    }
}

impl std::fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Snapshot").field("grass", &self.grass).field("time", &self.wind.time).finish_non_exhaustive()
    }
}
