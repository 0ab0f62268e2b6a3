//! The window, and all that is lost with its surface or its device.

use std::sync::Arc;

use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::overlay::Overlay;
use crate::args::{self, Drawing};
use crate::failure::{Failure, Result};
use crate::output;
use crate::stage::{Gpu, Stage};

const MOST_FAILURES: u32 = 50;

pub(super) struct Screen {
    pub(super) stage: Stage,
    pub(super) overlay: Overlay,
    /// `None` after it was lost.
    surface: Option<wgpu::Surface<'static>>,
    format: wgpu::TextureFormat,
    /// The size that the surface was last configured for.
    configured: Option<[u32; 2]>,
    /// The frames in a row that the surface has given an error for.
    failures: u32,
    pub(super) gpu: Gpu,
    instance: wgpu::Instance,
    pub(super) window: Arc<Window>,
}

/// What to do about a surface that gave no picture.
#[derive(Debug, PartialEq)]
enum Remedy {
    Wait,
    Configure,
    Replace,
}

fn remedy_for(answer: &wgpu::CurrentSurfaceTexture) -> Option<Remedy> {
    use wgpu::CurrentSurfaceTexture as Answer;
    match answer {
        Answer::Success(_) => None,
        Answer::Timeout | Answer::Occluded => Some(Remedy::Wait),
        Answer::Suboptimal(_) | Answer::Outdated | Answer::Validation => Some(Remedy::Configure),
        Answer::Lost => Some(Remedy::Replace),
    }
}

/// The size to draw at, or `None` for a minimised window, whose surface cannot be configured.
fn drawable(size: [u32; 2], most: u32) -> Option<[u32; 2]> {
    (!size.contains(&0)).then(|| size.map(|pixels| pixels.min(most)))
}

fn no_window(error: impl std::fmt::Display) -> Failure {
    Failure::Run(format!("cannot draw in a window: {error}; use `sward fly` or `sward shot`"))
}

impl Screen {
    pub(super) fn open(events: &ActiveEventLoop, arguments: &args::View) -> Result<Self> {
        let [width, height] = arguments.size.unwrap_or([1280, 720]);
        let attributes = Window::default_attributes()
            .with_title("Sward")
            .with_inner_size(winit::dpi::LogicalSize::new(width, height));
        let window = Arc::new(events.create_window(attributes).map_err(no_window)?);
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(
            events.owned_display_handle(),
        )));
        Self::on_new_device(instance, window, arguments.drawing)
    }

    fn on_new_device(instance: wgpu::Instance, window: Arc<Window>, drawing: Drawing) -> Result<Self> {
        let surface = instance.create_surface(window.clone()).map_err(no_window)?;
        let gpu = Gpu::new(&instance, Some(&surface))?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        let format = *formats
            .iter()
            .find(|format| format.is_srgb())
            .or(formats.first())
            .ok_or_else(|| no_window("its surface has no format"))?;
        let stage = Stage::new(&gpu, format, drawing.msaa.unwrap_or(if gpu.is_software() { 1 } else { 4 }), drawing)?;
        output::say(format_args!("Drawing on {}", gpu.name()));
        Ok(Self {
            overlay: Overlay::new(&gpu, &window, format),
            stage,
            surface: Some(surface),
            format,
            configured: None,
            failures: 0,
            gpu,
            instance,
            window,
        })
    }

    /// The same window on a new device. The old one goes first: a window can have only one surface, and Direct3D
    /// gives no device while a lost one is held.
    pub(super) fn renewed(self) -> Result<Self> {
        let (instance, window, mode, drawing) =
            (self.instance.clone(), self.window.clone(), self.stage.mode, self.stage.drawing);
        drop(self);
        let mut screen = Self::on_new_device(instance, window, drawing)?;
        screen.stage.mode = mode;
        Ok(screen)
    }

    /// The next picture to draw into, or `None` if this frame has to be skipped.
    pub(super) fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let Some(size) = drawable(self.window.inner_size().into(), self.gpu.device.limits().max_texture_dimension_2d)
        else {
            return Ok(None);
        };
        let surface = self
            .surface
            .take()
            .map_or_else(|| self.instance.create_surface(self.window.clone()).map_err(no_window), Ok)?;
        // Scoped, so that an error which passes does not end the viewer later.
        let scope = self.gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
        if self.configured.replace(size) != Some(size) {
            let default = surface
                .get_default_config(&self.gpu.adapter, size[0], size[1])
                .ok_or_else(|| no_window("its surface is not supported"))?;
            surface.configure(
                &self.gpu.device,
                &wgpu::SurfaceConfiguration {
                    format: self.format,
                    present_mode: wgpu::PresentMode::AutoVsync,
                    ..default
                },
            );
        }
        // Asking a surface that was never configured panics.
        let mut error = pollster::block_on(scope.pop());
        let mut answer = wgpu::CurrentSurfaceTexture::Lost;
        if error.is_none() && !self.gpu.is_lost() {
            let scope = self.gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
            answer = surface.get_current_texture();
            error = pollster::block_on(scope.pop());
        }
        self.failures = if error.is_some() { self.failures + 1 } else { 0 };
        if let Some(error) = error.filter(|_| self.failures >= MOST_FAILURES) {
            return Err(no_window(error));
        }
        let remedy = remedy_for(&answer);
        self.configured.take_if(|_| matches!(remedy, Some(Remedy::Configure | Remedy::Replace)));
        self.surface = (remedy != Some(Remedy::Replace)).then_some(surface);
        Ok(match answer {
            wgpu::CurrentSurfaceTexture::Success(picture) | wgpu::CurrentSurfaceTexture::Suboptimal(picture) => {
                Some(picture)
            }
            _ => None,
        })
    }
}

#[cfg(test)]
mod tests {
    use wgpu::CurrentSurfaceTexture as Answer;

    use super::*;

    #[test]
    fn a_lost_surface_is_replaced_and_an_outdated_one_configured() {
        let remedies =
            [Answer::Lost, Answer::Outdated, Answer::Timeout, Answer::Occluded].map(|answer| remedy_for(&answer));
        assert_eq!(remedies, [Remedy::Replace, Remedy::Configure, Remedy::Wait, Remedy::Wait].map(Some));
    }

    #[test]
    fn a_minimised_window_is_not_drawn_and_a_huge_one_is_clamped() {
        assert_eq!([[0, 0], [640, 0], [9000, 480]].map(|size| drawable(size, 8192)), [None, None, Some([8192, 480])]);
    }
}
