//! The window, and all that is lost with its device.

use std::sync::Arc;

use winit::window::Window;

use super::backlog::Backlog;
use super::enlarger::Enlarger;
use super::overlay::Overlay;
use super::surface::WindowSurface;
use crate::args::{Drawing, Mode};
use crate::failure::Result;
use crate::output;
use crate::stage::{Gpu, Stage};

/// A window with all that draws in it. The fields are dropped in order, so each goes before what it was made from.
pub(super) struct Screen {
    pub(super) stage: Stage,
    pub(super) overlay: Overlay,
    pub(super) enlarger: Enlarger,
    pub(super) backlog: Backlog,
    pub(super) surface: WindowSurface,
    pub(super) gpu: Gpu,
    pub(super) window: Arc<Window>,
}

impl Screen {
    pub(super) async fn new(instance: wgpu::Instance, window: Arc<Window>, drawing: Drawing) -> Result<Self> {
        let (surface, gpu) = WindowSurface::with_device(instance, window.clone()).await?;
        // MSAA is too slow on a software rasteriser to be its default.
        let samples = drawing.msaa.unwrap_or(if gpu.is_software() { 1 } else { 4 });
        let stage = Stage::new(&gpu, surface.format, samples, drawing)?;
        let overlay = Overlay::new(&gpu, &window, surface.format);
        let enlarger = Enlarger::new(&gpu, surface.format);
        output::say(format_args!("Drawing on {}", gpu.name()));
        Ok(Self { stage, overlay, enlarger, backlog: Backlog::default(), surface, gpu, window })
    }

    /// Lets go of its device. That has to come before another is sought: a window can have only one surface, and Direct3D
    /// gives no device while a lost one is held.
    pub(super) fn without_device(self) -> BareScreen {
        let Stage { mode, drawing, .. } = self.stage;
        BareScreen { instance: self.surface.instance.clone(), window: self.window.clone(), mode, drawing }
    }
}

/// What is left of a screen whose device is lost.
pub(super) struct BareScreen {
    instance: wgpu::Instance,
    window: Arc<Window>,
    mode: Mode,
    drawing: Drawing,
}

impl BareScreen {
    /// The same window and settings on a new device.
    pub(super) async fn on_new_device(self) -> Result<Screen> {
        let mut screen = Screen::new(self.instance, self.window, self.drawing).await?;
        screen.stage.mode = self.mode;
        Ok(screen)
    }
}
