//! What the window adds to [`sward::edit`] that needs no screen: uses for dropped files, watching files, and a rescue.

pub mod choices;
pub mod dropped;
mod folders;
pub mod rescue;
pub mod role;
mod terrain;
#[cfg(test)]
mod tests;
mod watch;
pub mod wording;
pub mod work;

pub use watch::Watch;
