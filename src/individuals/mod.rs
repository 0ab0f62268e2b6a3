//! Plants that are somebody: those of a layer that is marked [`individual`](crate::Layer::individual).
//!
//! Such a plant is still a pure function of its place, and so is its `id`. Nothing is stored for it until a game makes
//! a `change`, which goes into the `table`. A `roster` joins the two, to list a layer's plants and to amend its chunks.

mod change;
mod id;
mod individual;
mod roster;
mod table;

pub(crate) use change::{Addition, Change};
pub use id::IndividualId;
pub use individual::{Fate, Individual};
pub(crate) use roster::Roster;
pub(crate) use table::{BLOCK_SIZE, ChangeTable};
