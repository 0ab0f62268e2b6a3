//! A request for bytes that only the GPU has.

use std::fmt;
use std::sync::Arc;

use super::resources::BufferId;
use crate::{Error, Result};

/// Whatever is waiting for the bytes.
pub(crate) trait Receiver: Send + Sync {
    fn parts(&self) -> &[(BufferId, u64)];

    /// There are as many as the parts ask for.
    fn receive(&self, bytes: &[u8]);
}

/// Asks for the counts of plants in a recorder's statistics. Nothing that is drawn depends on them.
///
/// Keep a clone until the GPU has finished, and then [`deliver`](Self::deliver) on any thread. Dropping it instead is
/// harmless. While a few are kept, no more are asked for.
#[derive(Clone)]
pub struct Readback(pub(crate) Arc<dyn Receiver>);

impl Readback {
    /// The buffers to read, each with how many of its first bytes.
    pub fn parts(&self) -> &[(BufferId, u64)] {
        self.0.parts()
    }

    /// The bytes in all the parts.
    pub fn size(&self) -> u64 {
        self.parts().iter().map(|(_, size)| size).sum()
    }

    /// Hands over the bytes of one part after another.
    pub fn deliver(&self, bytes: &[u8]) -> Result<()> {
        if bytes.len() as u64 != self.size() {
            let message = format!("{} were given, but {} were asked for", bytes.len(), self.size());
            return Err(Error::invalid("bytes", message));
        }
        self.0.receive(bytes);
        Ok(())
    }
}

impl fmt::Debug for Readback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Readback").field(&self.parts()).finish()
    }
}
