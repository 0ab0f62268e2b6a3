//! Conversions for what is shown to people.

use std::time::Duration;

/// Megabytes of 2²⁰ bytes, as in a world's `memory_mb`.
pub fn megabytes(bytes: usize) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}

/// Milliseconds, with their fraction.
pub fn milliseconds(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1e3
}
