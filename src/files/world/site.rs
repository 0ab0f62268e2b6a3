//! Where a layer stands: its terrain, with what its masks need to know of that.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::channel_facts::ChannelFacts;
use super::map_frame::MapFrame;
use crate::base::Area;
use crate::field::Layer;
use crate::source::Ground;

/// A layer that is being read, and the terrain that it stands on.
pub(super) struct Site<'a> {
    pub(super) layer: &'a Layer,
    pub(super) terrain: &'a Terrain,
}

/// A ground, with what the masks that lie on it need to know.
#[derive(Clone)]
pub(super) struct Terrain {
    pub(super) ground: Arc<dyn Ground>,
    /// `None` if it is endless.
    pub(super) extent: Option<Extent>,
    /// The keys by which its image is flipped or its tiles are renumbered.
    pub(super) laying_keys: Vec<&'static str>,
    /// Where it is on Earth, if its image says.
    pub(super) frame: Option<MapFrame>,
    /// Of a mesh's vertices, if they have colours.
    pub(super) colors: Option<ChannelFacts>,
    /// What three more of its tiles take, until a mask that looks around each point has counted that.
    pub(super) neighbour_bytes: Rc<Cell<usize>>,
}

/// Where a terrain lies, which is where a mask lies unless it or its layer says otherwise.
#[derive(Clone)]
pub(super) struct Extent {
    /// That of the tile at its origin, if it is tiled.
    pub(super) area: Area,
    /// Those of the tiles on disk, if it is tiled.
    pub(super) tiles: Option<Vec<Area>>,
}

impl Terrain {
    pub(super) fn new(ground: Arc<dyn Ground>, extent: Option<Extent>) -> Self {
        Self { ground, extent, laying_keys: Vec::new(), frame: None, colors: None, neighbour_bytes: Rc::default() }
    }

    /// Whether the images that have coordinates are laid by them.
    pub(super) fn is_georeferenced(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.is_followed)
    }

    pub(super) fn is_tiled(&self) -> bool {
        self.extent.as_ref().is_some_and(|extent| extent.tiles.is_some())
    }
}
