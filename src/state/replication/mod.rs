//! Sends each client the state around it, in datagrams that may be lost, repeated or reordered.
//!
//! A server's [`Feed`] remembers what one client has been sent, and sends the texels that differ. The client answers
//! with *receipts*, which list the datagrams that it has. The texels of a lost datagram are sent again with their values
//! as they are by then, so nothing is queued and nothing old is repeated.

mod ages;
mod baseline;
mod bits;
mod coding;
mod datagram;
mod feed;
mod in_flight;
mod interest;
mod patch;
mod predictions;
mod replica;
mod stream;

pub use feed::{Feed, FeedOptions, FeedStats};
pub use predictions::Prediction;
pub(super) use replica::Replica;
