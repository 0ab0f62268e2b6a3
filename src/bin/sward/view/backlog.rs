//! Counts the frames that the GPU has yet to draw.
//!
//! A window's surface makes the viewer wait for those. A browser takes any number, and would then answer each key
//! many frames late.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::IS_WEB;
use crate::stage::Gpu;

/// One that is being drawn, and one that is ready to be.
const MOST_FRAMES: u32 = 2;

#[derive(Default)]
pub(super) struct Backlog(Arc<AtomicU32>);

impl Backlog {
    /// Call it after a frame's last submit.
    pub(super) fn add_frame(&self, gpu: &Gpu) {
        if IS_WEB {
            let frames = self.0.clone();
            frames.fetch_add(1, Ordering::Relaxed);
            gpu.queue.on_submitted_work_done(move || _ = frames.fetch_sub(1, Ordering::Relaxed));
        }
    }

    pub(super) fn is_full(&self, gpu: &Gpu) -> bool {
        let is_full = || self.0.load(Ordering::Relaxed) >= MOST_FRAMES;
        if is_full() && !gpu.is_lost() {
            // WebGL2 tells of finished work only when it is asked.
            _ = gpu.device.poll(wgpu::PollType::Poll);
        }
        is_full()
    }
}
