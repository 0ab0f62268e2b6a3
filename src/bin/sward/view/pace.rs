//! Keeps the window responsive on a slow adapter, by drawing fewer blades into fewer pixels, and at last no shadows.

use sward::Governor;
use sward::glam::UVec2;

/// The least share of a full frame's work. The pixels take that share, and the blades its square root.
const LEAST_QUALITY: f32 = 1.0 / 64.0;
/// Below this share the picture shrinks no further, and the shadows go instead.
const POOR_QUALITY: f32 = 1.0 / 16.0;
/// The picture's edges move in steps of this share, since each change makes new textures.
const SCALE_STEP: f32 = 1.0 / 8.0;
/// The governor follows at most so many seconds in one call, so a longer frame takes several, up to a limit.
const GOVERNOR_STEP: f64 = 0.1;
const MOST_STEPS: f64 = 5.0;

pub(super) struct Pace {
    /// `None` if there is no budget.
    governor: Option<Governor>,
    /// Seconds.
    last_frame: f64,
    quality: f32,
    scale: f32,
    skips_shadows: bool,
}

impl Pace {
    /// Holds frames to so many milliseconds; 0 leaves them as they are.
    pub(super) fn new(budget_ms: f64) -> Self {
        let governor = (budget_ms > 0.0).then(|| Governor::new(budget_ms / 1e3).with_floor(LEAST_QUALITY));
        Self { governor, last_frame: 0.0, quality: 1.0, scale: 1.0, skips_shadows: false }
    }

    /// Takes in the length of a frame, in seconds.
    pub(super) fn record(&mut self, seconds: f64) {
        let Some(governor) = &mut self.governor else { return };
        // One long frame is a load or a new shader, which a lower quality would not cure.
        let seconds = seconds.min(std::mem::replace(&mut self.last_frame, seconds));
        let steps = (seconds / GOVERNOR_STEP).ceil().clamp(1.0, MOST_STEPS);
        for _ in 0..steps as u32 {
            self.quality = governor.update(seconds, seconds / steps);
        }
        // Shadows cost the same at any size, so they come back only when there is time to spare.
        let is_poor = self.quality < POOR_QUALITY;
        self.skips_shadows = is_poor || (self.skips_shadows && self.quality < 1.0);
        // It waits for a whole step, so that it does not flicker between two.
        let wanted = self.quality.max(POOR_QUALITY).sqrt();
        if (wanted - self.scale).abs() >= SCALE_STEP || self.quality == 1.0 || is_poor {
            self.scale = (wanted / SCALE_STEP).round() * SCALE_STEP;
        }
    }

    /// For [`sward::Grass::set_density_scale`].
    pub(super) fn density(&self) -> f32 {
        self.quality.sqrt()
    }

    /// The picture's edges, as a share of the window's.
    pub(super) fn scale(&self) -> f32 {
        self.scale
    }

    pub(super) fn skips_shadows(&self) -> bool {
        self.skips_shadows
    }

    pub(super) fn picture_size(&self, window: UVec2) -> UVec2 {
        (window.as_vec2() * self.scale).ceil().as_uvec2()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs 400 frames, each of which would take so many seconds at full quality. Returns the length of the last.
    fn run(pace: &mut Pace, full: f64) -> f64 {
        const REFRESH: f64 = 1.0 / 60.0;
        let length = |pace: &Pace| REFRESH.max(full * f64::from(pace.scale().powi(2) + pace.density()) / 2.0);
        for _ in 0..400 {
            pace.record(length(pace));
        }
        length(pace)
    }

    #[test]
    fn slow_frames_come_down_to_the_budget_and_fast_ones_get_everything_back() {
        let mut pace = Pace::new(40.0);
        assert!((0.03..0.05).contains(&run(&mut pace, 0.15)));
        assert!(pace.scale() < 0.6 && pace.density() < 0.6 && !pace.skips_shadows());
        run(&mut pace, 2.0);
        assert_eq!((pace.scale(), pace.density(), pace.skips_shadows()), (0.25, 0.125, true));
        run(&mut pace, 0.016);
        assert!(!pace.skips_shadows());
        assert_eq!((pace.picture_size(UVec2::new(1281, 719)), pace.density()), (UVec2::new(1281, 719), 1.0));
    }

    #[test]
    fn neither_one_long_frame_nor_a_budget_of_0_changes_the_picture() {
        let mut pace = Pace::new(40.0);
        run(&mut pace, 0.016);
        [3.0, 0.016, 0.016].into_iter().for_each(|seconds| pace.record(seconds));
        assert_eq!(pace.density(), 1.0);
        assert_eq!(run(&mut Pace::new(0.0), 2.0), 2.0);
    }
}
