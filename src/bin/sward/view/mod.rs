//! `sward view`: a window in which to walk and fly through a world, and to edit it.

mod actions;
mod overlay;
mod panel;
mod player;
mod reload;
mod screen;
mod settings;
mod surface;
mod viewer;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::WindowId;

use crate::args;
use crate::failure::{Failure, Result};
use screen::Screen;
use surface::{WITHOUT_A_WINDOW, cannot_draw};
use viewer::Viewer;

/// Whether there seems to be a display. Windows and macOS always have one.
pub fn has_display() -> bool {
    let is_set = |variable| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

/// Runs the command, until the window is closed.
pub fn run(arguments: &args::View, options: sward::Options) -> Result<()> {
    // First, since a world can take a while to load.
    if !has_display() {
        return Err(Failure::Run(format!("there is no display to open a window on; {WITHOUT_A_WINDOW}")));
    }
    let events = EventLoop::new().map_err(cannot_draw)?;

    let viewer = Viewer::new(arguments, options)?;
    let mut app = App { arguments, viewer, screen: None, outcome: Ok(()) };
    events.run_app(&mut app).map_err(cannot_draw)?;
    app.outcome
}

/// Passes winit's events on to the viewer, and keeps a screen for it to draw on.
struct App<'a> {
    arguments: &'a args::View,
    viewer: Viewer,
    /// `None` until winit allows a window.
    screen: Option<Screen>,
    /// What the command ends with. winit's handlers cannot return it.
    outcome: Result<()>,
}

impl App<'_> {
    fn fail(&mut self, events: &ActiveEventLoop, failure: Failure) {
        self.outcome = Err(failure);
        events.exit();
    }

    fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        let Some(screen) = &mut self.screen else { return Ok(()) };
        let consumed = screen.overlay.consumes(&screen.window, event);
        self.viewer.input(event, consumed);
        if *event == WindowEvent::RedrawRequested {
            self.viewer.frame(screen)?;
        }
        if let Some(lost) = self.screen.take_if(|screen| screen.gpu.is_lost()) {
            self.screen = Some(lost.on_new_device()?);
        }
        Ok(())
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.screen.is_some() {
            return;
        }
        match Screen::open(events, self.arguments) {
            Ok(screen) => self.screen = Some(screen),
            Err(failure) => self.fail(events, failure),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if events.exiting() {
            return;
        }
        if let Err(failure) = self.handle(&event) {
            self.fail(events, failure);
        }
        if self.viewer.is_done {
            events.exit();
        }
    }

    fn about_to_wait(&mut self, _: &ActiveEventLoop) {
        if let Some(screen) = &self.screen {
            screen.window.request_redraw();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface has to go while the display is still connected.
        self.screen = None;
    }
}
