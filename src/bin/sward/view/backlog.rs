//! Counts the frames that the GPU has yet to draw.
//!
//! A window's surface makes the viewer wait for those. A browser takes any number, and would then answer each key
//! many frames late.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use web_time::Instant;

use crate::IS_WEB;
use crate::stage::Gpu;

/// One that is being drawn, and one that is ready to be.
const MOST_FRAMES: usize = 2;
/// Even a fast GPU's frames are reported some refreshes late, so any number may wait for this long.
const PATIENCE: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Backlog {
    /// When each was submitted, oldest first.
    submits: VecDeque<Instant>,
    /// How many of those have been drawn.
    drawn: Arc<AtomicUsize>,
}

impl Backlog {
    /// Call it after a frame's last submit.
    pub(super) fn add_frame(&mut self, gpu: &Gpu) {
        if IS_WEB {
            self.submits.push_back(Instant::now());
            let drawn = self.drawn.clone();
            gpu.queue.on_submitted_work_done(move || _ = drawn.fetch_add(1, Ordering::Relaxed));
        }
    }

    pub(super) fn is_full(&mut self, gpu: &Gpu) -> bool {
        if !self.submits.is_empty() && !gpu.is_lost() {
            // WebGL2 tells of finished work only when it is asked.
            _ = gpu.device.poll(wgpu::PollType::Poll);
        }
        self.submits.drain(..self.drawn.swap(0, Ordering::Relaxed));
        self.submits.len() >= MOST_FRAMES && self.submits[0].elapsed() > PATIENCE
    }
}
