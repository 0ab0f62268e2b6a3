//! The capacity of the texture of posed plants.
//!
//! Only the GPU knows how many of the listed plants survive, and the CPU hears of it a few frames late. So the texture
//! holds all that are listed until a count has come, and again after anything that could raise the count at a stroke.

use std::sync::{Arc, Mutex, PoisonError};

/// The capacity is this many times the most survivors lately, and so many more.
const HEADROOM: f32 = 1.5;
const SPARE_PLANTS: u32 = 2048;
/// A count says nothing about a list that is this many times as long as its own.
const MOST_GROWTH: f32 = 1.2;
/// The frames for which the greatest count is remembered.
const PEAK_FRAMES: u32 = 600;
/// The capacity shrinks once it has been this many times too large for so many frames.
const TOO_LARGE: f32 = 1.25;
const SHRINK_FRAMES: u32 = 30;

/// What the GPU found in one frame.
#[derive(Clone, Copy)]
struct SurvivorCount {
    survivors: u32,
    /// The most that there could have been.
    listed: u32,
}

/// Where the count of one frame's survivors is reported.
pub(crate) struct SurvivorReporter {
    listed: u32,
    latest: Arc<Mutex<Option<SurvivorCount>>>,
}

impl SurvivorReporter {
    pub(crate) fn report(&self, survivors: u32) {
        *self.latest.lock().unwrap_or_else(PoisonError::into_inner) =
            Some(SurvivorCount { survivors, listed: self.listed });
    }
}

#[derive(Default)]
pub(super) struct PoseCapacity {
    plants: u32,
    listed: u32,
    latest: Arc<Mutex<Option<SurvivorCount>>>,
    peak: Option<SurvivorCount>,
    peak_age: u32,
    frames_too_large: u32,
}

impl PoseCapacity {
    /// Forgets the counts so far, and those that are on their way.
    pub(super) fn forget(&mut self) {
        self.latest = Arc::default();
        self.peak = None;
    }

    /// The capacity for a frame where at most `listed` can survive.
    pub(super) fn fit(&mut self, listed: u32) -> u32 {
        self.listed = listed;
        self.follow_peak();
        let telling = self.peak.filter(|peak| listed as f32 <= peak.listed as f32 * MOST_GROWTH);
        let needed =
            telling.map_or(listed, |peak| (peak.survivors as f32 * HEADROOM) as u32 + SPARE_PLANTS).min(listed);

        let is_too_large = self.plants as f32 > needed as f32 * TOO_LARGE;
        self.frames_too_large = if is_too_large { self.frames_too_large + 1 } else { 0 };
        if self.plants < needed || self.frames_too_large > SHRINK_FRAMES {
            // A sixteenth to spare keeps it from changing at every step of the camera.
            self.plants = needed + needed / 16;
        }
        self.plants
    }

    fn follow_peak(&mut self) {
        self.peak_age = self.peak_age.saturating_add(1);
        let Some(latest) = self.latest.lock().unwrap_or_else(PoisonError::into_inner).take() else { return };
        let peak = self.peak.filter(|_| self.peak_age < PEAK_FRAMES).unwrap_or(latest);
        if latest.survivors >= peak.survivors {
            self.peak_age = 0;
        }
        self.peak = Some(SurvivorCount {
            survivors: peak.survivors.max(latest.survivors),
            listed: peak.listed.max(latest.listed),
        });
    }

    /// For the frame that was last fitted.
    pub(super) fn survivor_reporter(&self) -> SurvivorReporter {
        SurvivorReporter { listed: self.listed, latest: self.latest.clone() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The capacity after a second of frames in which so many were listed, and so many survived.
    fn after_a_second(capacity: &mut PoseCapacity, listed: u32, survivors: u32) -> u32 {
        for _ in 0..60 {
            capacity.fit(listed);
            capacity.survivor_reporter().report(survivors);
        }
        capacity.fit(listed)
    }

    #[test]
    fn it_shrinks_to_the_survivors_and_outlasts_a_glance_at_the_ground() {
        let mut capacity = PoseCapacity::default();
        assert!(capacity.fit(200_000) >= 200_000);
        let settled = after_a_second(&mut capacity, 200_000, 20_000);
        assert!((30_000..35_000).contains(&settled), "{settled}");
        assert_eq!(after_a_second(&mut capacity, 40_000, 500), settled);
        assert_eq!(capacity.fit(200_000), settled);
    }

    #[test]
    fn a_longer_list_or_a_cut_gets_capacity_for_all_at_once() {
        let mut capacity = PoseCapacity::default();
        after_a_second(&mut capacity, 100_000, 1_000);
        assert!(capacity.fit(130_000) >= 130_000);

        after_a_second(&mut capacity, 100_000, 1_000);
        let from_before_the_cut = capacity.survivor_reporter();
        capacity.forget();
        from_before_the_cut.report(1_000);
        assert!(capacity.fit(100_000) >= 100_000);
    }
}
