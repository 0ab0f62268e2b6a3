//! The window, and all that is lost with its device.

use std::sync::Arc;

use sward::glam::UVec2;
use winit::dpi::LogicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::overlay::Overlay;
use super::surface::{WindowSurface, cannot_draw};
use crate::args::{self, Drawing};
use crate::failure::Result;
use crate::output;
use crate::stage::{Gpu, Stage};

const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);

/// A window with all that draws in it. The fields are dropped in order, so each goes before what it was made from.
pub(super) struct Screen {
    pub(super) stage: Stage,
    pub(super) overlay: Overlay,
    pub(super) surface: WindowSurface,
    pub(super) gpu: Gpu,
    pub(super) window: Arc<Window>,
}

impl Screen {
    pub(super) fn open(events: &ActiveEventLoop, arguments: &args::View) -> Result<Self> {
        let size = arguments.size.unwrap_or(DEFAULT_SIZE);
        let attributes =
            Window::default_attributes().with_title("Sward").with_inner_size(LogicalSize::new(size.x, size.y));
        let window = Arc::new(events.create_window(attributes).map_err(cannot_draw)?);
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        Self::new(instance, window, arguments.drawing)
    }

    fn new(instance: wgpu::Instance, window: Arc<Window>, drawing: Drawing) -> Result<Self> {
        let (surface, gpu) = WindowSurface::with_device(instance, window.clone())?;
        // MSAA is too slow on a software rasteriser to be its default.
        let samples = drawing.msaa.unwrap_or(if gpu.is_software() { 1 } else { 4 });
        let stage = Stage::new(&gpu, surface.format, samples, drawing)?;
        let overlay = Overlay::new(&gpu, &window, surface.format);
        output::say(format_args!("Drawing on {}", gpu.name()));
        Ok(Self { stage, overlay, surface, gpu, window })
    }

    /// The same window and settings on a new device.
    pub(super) fn on_new_device(self) -> Result<Self> {
        let instance = self.surface.instance.clone();
        let window = self.window.clone();
        let Stage { mode, drawing, .. } = self.stage;
        // The old one goes first: a window can have only one surface, and Direct3D gives no device while a lost one
        // is held.
        drop(self);
        let mut screen = Self::new(instance, window, drawing)?;
        screen.stage.mode = mode;
        Ok(screen)
    }
}
