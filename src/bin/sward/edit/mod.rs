//! What the window adds to [`sward::edit`]: the forms' keys, uses for dropped files, and watching files.

pub mod dropped;
pub mod help;
pub mod keys;
#[cfg(test)]
mod tests;
pub mod values;
mod watch;

pub use watch::Watch;
