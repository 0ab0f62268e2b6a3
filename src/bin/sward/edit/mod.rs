//! What the window adds to [`sward::edit`]: uses for dropped files, and watching files.

pub mod dropped;
#[cfg(test)]
mod tests;
mod watch;

pub use watch::Watch;
