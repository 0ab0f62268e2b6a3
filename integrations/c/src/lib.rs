//! Sward for C and C++. `include/sward.h` is generated from these items, and states the contract.
//!
//! That contract is why each `unsafe` here is sound: a pointer is null or valid for its stated length, and
//! a handle is used by one mutating call at a time. Null and panics are caught in `boundary`.

mod boundary;
mod bytes;
mod queries;
mod replication;
mod saving;
mod state;
mod stream;
mod world;

pub use boundary::*;
pub use bytes::*;
pub use queries::*;
pub use replication::*;
pub use saving::*;
pub use state::*;
pub use stream::*;
pub use world::*;
