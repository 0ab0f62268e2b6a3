//! The window's surface, which is configured or made again whenever it stops giving pictures.

use std::fmt::Display;
use std::sync::Arc;

use sward::glam::UVec2;
use wgpu::CurrentSurfaceTexture as Answer;
use winit::window::Window;

use crate::IS_WEB;
use crate::failure::{Failure, Result};
use crate::stage::Gpu;

/// What to do for a user who can have no window.
pub(super) const WITHOUT_A_WINDOW: &str = "use `sward fly` or `sward shot`";
/// The most times that the surface is asked for a picture in one frame.
const ATTEMPTS_PER_FRAME: u32 = 2;
/// After this many errors in a row, which is about a second of them, the viewer gives up.
const MOST_ERRORS: u32 = 50 * ATTEMPTS_PER_FRAME;

/// The failure for a window that cannot be opened or drawn in.
pub(super) fn cannot_draw(cause: impl Display) -> Failure {
    Failure::Run(format!("cannot draw in a window: {cause}; {WITHOUT_A_WINDOW}"))
}

/// A surface that outlives resizes and its own loss, but not its device's.
pub(super) struct WindowSurface {
    /// `None` after it was lost.
    surface: Option<wgpu::Surface<'static>>,
    /// The format that its pictures are drawn in, which is sRGB if it can be.
    pub(super) format: wgpu::TextureFormat,
    /// The format that they are stored in. WebGPU offers sRGB only as a view of another.
    stored_format: wgpu::TextureFormat,
    /// The size that it is configured for; `None` if it has to be configured again.
    configured: Option<UVec2>,
    /// The attempts in a row that wgpu has given an error for.
    errors: u32,
    pub(super) instance: wgpu::Instance,
    window: Arc<Window>,
}

/// What a surface needs after it has answered.
#[derive(Debug, PartialEq)]
enum Remedy {
    /// Only time will help.
    Wait,
    Configure,
    Replace,
}

impl WindowSurface {
    /// A surface for the window, and a device that can present to it.
    pub(super) async fn with_device(instance: wgpu::Instance, window: Arc<Window>) -> Result<(Self, Gpu)> {
        let surface = instance.create_surface(window.clone()).map_err(cannot_draw)?;
        let gpu = Gpu::new(&instance, Some(&surface)).await?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        let preferred = formats.iter().find(|format| format.is_srgb()).or(formats.first());
        let stored_format = *preferred.ok_or_else(|| cannot_draw("its surface has no format"))?;
        let has_views =
            gpu.adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::SURFACE_VIEW_FORMATS);
        let format = if has_views { stored_format.add_srgb_suffix() } else { stored_format };
        Ok((Self { surface: Some(surface), format, stored_format, configured: None, errors: 0, instance, window }, gpu))
    }

    /// What to draw one of its pictures through.
    pub(super) fn view_of(&self, picture: &wgpu::SurfaceTexture) -> wgpu::TextureView {
        picture.texture.create_view(&wgpu::TextureViewDescriptor { format: Some(self.format), ..Default::default() })
    }

    /// The next picture to draw into, or `None` if this frame has to be skipped.
    pub(super) fn acquire(&mut self, gpu: &Gpu) -> Result<Option<wgpu::SurfaceTexture>> {
        first_picture(|| self.attempt(gpu))
    }

    /// Asks for a picture once. What the answer calls for is done at the start of the next attempt.
    fn attempt(&mut self, gpu: &Gpu) -> Result<Answer> {
        if gpu.is_lost() {
            return Ok(Answer::Lost);
        }
        let pixels = self.window.inner_size();
        let longest = gpu.device.limits().max_texture_dimension_2d;
        let Some(size) = drawable_size(UVec2::new(pixels.width, pixels.height), longest) else {
            return Ok(Answer::Occluded);
        };
        let surface = match self.surface.take() {
            Some(surface) => surface,
            None => self.instance.create_surface(self.window.clone()).map_err(cannot_draw)?,
        };

        let mut error = None;
        if self.configured != Some(size) {
            let configuration = self.configuration(gpu, &surface, size)?;
            error = catch_error(gpu, || surface.configure(&gpu.device, &configuration));
            self.configured = Some(size);
        }
        // Asking a surface that was never configured panics, so one that refused counts as lost.
        let mut answer = Answer::Lost;
        if error.is_none() && !gpu.is_lost() {
            error = catch_error(gpu, || answer = surface.get_current_texture());
        }
        self.count_error(error)?;

        match remedy_for(&answer) {
            None | Some(Remedy::Wait) => self.surface = Some(surface),
            Some(Remedy::Configure) => {
                self.surface = Some(surface);
                self.configured = None;
            }
            Some(Remedy::Replace) => self.configured = None,
        }
        Ok(answer)
    }

    fn configuration(&self, gpu: &Gpu, surface: &wgpu::Surface<'_>, size: UVec2) -> Result<wgpu::SurfaceConfiguration> {
        let default = surface.get_default_config(&gpu.adapter, size.x, size.y);
        let default = default.ok_or_else(|| cannot_draw("its surface is not supported"))?;
        Ok(wgpu::SurfaceConfiguration {
            format: self.stored_format,
            view_formats: Vec::from_iter((self.format != self.stored_format).then_some(self.format)),
            present_mode: wgpu::PresentMode::AutoVsync,
            ..default
        })
    }

    /// Fails once there have been too many errors in a row.
    fn count_error(&mut self, error: Option<wgpu::Error>) -> Result<()> {
        let Some(error) = error else {
            self.errors = 0;
            return Ok(());
        };
        self.errors += 1;
        if self.errors < MOST_ERRORS { Ok(()) } else { Err(cannot_draw(error)) }
    }
}

/// Makes attempts until one gives a picture. A surface that needs mending, as after each resize, is asked again at
/// once, so that it costs no frame.
fn first_picture(mut attempt: impl FnMut() -> Result<Answer>) -> Result<Option<wgpu::SurfaceTexture>> {
    for _ in 0..ATTEMPTS_PER_FRAME {
        match attempt()? {
            Answer::Success(picture) | Answer::Suboptimal(picture) => return Ok(Some(picture)),
            answer if remedy_for(&answer) == Some(Remedy::Wait) => break,
            _ => {}
        }
    }
    Ok(None)
}

fn remedy_for(answer: &Answer) -> Option<Remedy> {
    match answer {
        Answer::Success(_) => None,
        Answer::Timeout | Answer::Occluded => Some(Remedy::Wait),
        Answer::Suboptimal(_) | Answer::Outdated | Answer::Validation => Some(Remedy::Configure),
        Answer::Lost => Some(Remedy::Replace),
    }
}

/// The size to draw at, or `None` for a minimised window, whose surface cannot be configured.
fn drawable_size(window: UVec2, longest: u32) -> Option<UVec2> {
    (window.min_element() > 0).then(|| window.min(UVec2::splat(longest)))
}

/// Gives any validation error of `action` to the caller, so that one which passes does not end the viewer later.
fn catch_error(gpu: &Gpu, action: impl FnOnce()) -> Option<wgpu::Error> {
    // A page cannot wait for the answer, and its canvas is never out of date.
    if IS_WEB {
        action();
        return None;
    }
    let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
    action();
    pollster::block_on(scope.pop())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lost_surface_is_replaced_and_an_outdated_one_configured() {
        assert_eq!(remedy_for(&Answer::Lost), Some(Remedy::Replace));
        assert_eq!(remedy_for(&Answer::Outdated), Some(Remedy::Configure));
        assert_eq!(remedy_for(&Answer::Timeout), Some(Remedy::Wait));
        assert_eq!(remedy_for(&Answer::Occluded), Some(Remedy::Wait));
    }

    #[test]
    fn a_mended_surface_is_asked_again_in_the_same_frame() {
        let attempts_while = |answer: fn() -> Answer| {
            let mut attempts = 0;
            let picture = first_picture(|| {
                attempts += 1;
                Ok(answer())
            });
            assert!(picture.unwrap().is_none());
            attempts
        };
        assert_eq!(attempts_while(|| Answer::Outdated), 2);
        assert_eq!(attempts_while(|| Answer::Lost), 2);
        assert_eq!(attempts_while(|| Answer::Occluded), 1);
    }

    #[test]
    fn a_minimised_window_is_not_drawn_and_a_huge_one_is_clamped() {
        assert_eq!(drawable_size(UVec2::ZERO, 8192), None);
        assert_eq!(drawable_size(UVec2::new(640, 0), 8192), None);
        assert_eq!(drawable_size(UVec2::new(9000, 480), 8192), Some(UVec2::new(8192, 480)));
    }
}
