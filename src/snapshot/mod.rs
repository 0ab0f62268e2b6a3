//! One frame of a [`Grass`](crate::Grass), for any renderer on any thread.
//!
//! [`Grass::snapshot`](crate::Grass::snapshot) gives a [`Snapshot`]. It is all that the built-in renderer reads, so
//! your own can do whatever that does. Each snapshot is whole: a renderer may skip any number of them, or start with
//! any one.
//!
//! ```
//! use sward::glam::DVec3;
//! use sward::snapshot::ChunkCursor;
//! use sward::{ChunkEvent, Frame, Grass, View, World};
//!
//! let mut grass = Grass::new(World::default())?;
//! grass.load(&Frame::new(0.0, &[View::looking_at(DVec3::Y, DVec3::X, 60.0, 1.5)]))?;
//! let snapshot = grass.snapshot();
//!
//! let render_thread = std::thread::spawn(move || {
//!     let mut cursor = ChunkCursor::default();
//!     let mut uploaded = 0;
//!     for event in cursor.advance(&snapshot) {
//!         match *event {
//!             ChunkEvent::Added(id) => uploaded += snapshot.chunk(id).map_or(0, |chunk| chunk.bytes().len()),
//!             ChunkEvent::Removed(_) => { /* free its buffer */ }
//!         }
//!     }
//!     uploaded
//! });
//! assert_eq!(render_thread.join().unwrap(), grass.stats().resident_bytes);
//! # Ok::<(), sward::Error>(())
//! ```
//!
//! | To draw | Read | It has changed when |
//! |---|---|---|
//! | Blades | [`Snapshot::chunk`] | A [`ChunkCursor`] says so |
//! | Which, and how thinned | [`Snapshot::draw_lists`], [`Snapshot::layers`] | Every frame |
//! | Motion | [`Snapshot::wind`], [`Snapshot::fields`], [`Snapshot::interactors`] | Every frame |
//! | Cuts, water, fire and paint | [`Snapshot::state`] | [`changed_tiles`](crate::state::StateSnapshot::changed_tiles) lists it |
//! | The far field | [`Snapshot::survey`], over a [`clipmap`] | Its [`revision`](SurveyPage::revision) differs |

pub mod clipmap;
mod cursor;
mod layer;
mod value;
mod wind;

pub use cursor::ChunkCursor;
pub use layer::LayerSnapshot;
pub(crate) use value::FrameData;
pub use value::{GrassId, Snapshot};
pub use wind::WindState;

pub use crate::base::page::PageKey;
pub use crate::scatter::{Foliage, SpeciesCover};
pub use crate::stream::SurveyPage;
