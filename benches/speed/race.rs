//! Timing several things in turn.

use std::time::Instant;

/// Something to time. It returns its own seconds, so that it can leave its set-up out.
pub type Runner<'a> = &'a mut dyn FnMut() -> f64;

pub fn timed<T>(work: impl FnOnce() -> T) -> f64 {
    let began = Instant::now();
    let _dropped_later = std::hint::black_box(work());
    began.elapsed().as_secs_f64()
}

pub fn percentile(seconds: &mut [f64], percent: usize) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[(seconds.len() - 1) * percent / 100]
}

/// Each runner's times over `rounds` turns, after one to warm up.
pub fn times<const N: usize>(rounds: usize, mut runners: [Runner<'_>; N]) -> [Vec<f64>; N] {
    let all: Vec<_> = (0..=rounds).map(|_| runners.each_mut().map(|runner| runner())).collect();
    std::array::from_fn(|runner| all[1..].iter().map(|round| round[runner]).collect())
}

pub fn medians<const N: usize>(rounds: usize, runners: [Runner<'_>; N]) -> [f64; N] {
    times(rounds, runners).map(|mut seconds| percentile(&mut seconds, 50))
}
