//! Scripted cameras that stress the streaming layer, and the invariants that it must keep under them.
//!
//! ```
//! use sward::flight::{Flight, Invariants, Route};
//! use sward::{Frame, Grass, World};
//!
//! let mut grass = Grass::new(World::default())?;
//! let mut flight = Flight::new(Route::Zigzag, [0.0, 0.0], 50.0);
//! let mut invariants = Invariants::default();
//! for _ in 0..100 {
//!     let view = flight.advance(&mut grass, 1.0 / 60.0)?;
//!     grass.update(&Frame::new(1.0 / 60.0, &[view]));
//!     invariants.check(&grass).expect("an invariant broke");
//! }
//! # Ok::<(), sward::Error>(())
//! ```

mod camera;
mod edits;
mod invariants;
mod random;
mod route;

pub use camera::Flight;
pub use invariants::{Broken, Invariants};
pub use route::Route;
