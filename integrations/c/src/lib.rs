//! Sward for C and C++. `include/sward.h` is generated from these items, and states the contract.
//!
//! That contract is why each `unsafe` here is sound: a pointer is null or valid for its stated length, and
//! a handle is used by one mutating call at a time. Null and panics are caught in `boundary`.

mod boundary;
mod bytes;
mod conventions;
mod farming;
mod frame;
mod individuals;
mod queries;
mod record;
mod replication;
mod saving;
mod scenery;
mod sight;
mod state;
mod stream;
mod world;

pub use boundary::*;
pub use bytes::*;
pub use conventions::*;
pub use farming::*;
pub use frame::*;
pub use individuals::*;
pub use queries::*;
pub use record::*;
pub use replication::*;
pub use saving::*;
pub use scenery::*;
pub use sight::*;
pub use state::*;
pub use stream::*;
pub use world::*;
