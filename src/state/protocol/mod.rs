//! The datagrams that send each client the state around it. They may be lost, repeated or reordered.
//!
//! A server's feed remembers what one client has been sent, and sends *updates* with the texels that differ. The client
//! answers with *receipts*, which list the updates that it has. The texels of a lost update are sent again with their
//! values as they are by then, so nothing is queued and nothing old is repeated.

mod ages;
mod bits;
mod coding;
mod datagram;
mod extra_coding;
mod patch;
mod texel_coding;

pub(crate) use datagram::{AckWindow, Header, Link, Receipt, Update, UpdateWriter, WINDOW};
pub(crate) use patch::{Patch, Texels};
