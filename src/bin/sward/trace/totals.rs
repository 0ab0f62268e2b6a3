//! The time in each span, added up.

use std::collections::BTreeMap;

use super::{GPU_TOTAL, GpuPass};

/// Milliseconds by a span's path: the names of its ancestors, outermost first, and then its own.
#[derive(Default)]
pub struct Totals(BTreeMap<Vec<&'static str>, f64>);

impl Totals {
    pub(super) fn add(&mut self, path: &[&'static str], milliseconds: f64) {
        // `entry` would allocate a key for every span that ends.
        if let Some(total) = self.0.get_mut(path) {
            *total += milliseconds;
        } else {
            self.0.insert(path.into(), milliseconds);
        }
    }

    /// The milliseconds in the spans with this path, if there were any.
    pub fn get(&self, path: &[&'static str]) -> Option<f64> {
        self.0.get(path).copied()
    }

    /// The milliseconds in a pass on the GPU, if it was timed.
    pub fn of_pass(&self, pass: GpuPass) -> Option<f64> {
        self.get(&[GPU_TOTAL, pass.name()])
    }

    /// Each path with its milliseconds. A span's children come straight after it.
    pub fn iter(&self) -> impl Iterator<Item = (&[&'static str], f64)> {
        self.0.iter().map(|(path, &total)| (path.as_slice(), total))
    }
}
