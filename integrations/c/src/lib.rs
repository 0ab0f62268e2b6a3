//! Sward for C and C++. `include/sward.h` is generated from these items, and states the contract.
//!
//! That contract is why each `unsafe` here is sound: a pointer is null or valid for its stated length, and
//! a handle is used by one mutating call at a time. Null and panics are caught in `boundary`.

mod boundary;
mod state;
mod stream;
mod world;

pub use boundary::*;
pub use state::*;
pub use stream::*;
pub use world::*;
