//! `sward view`.

mod actions;
mod overlay;
mod panel;
mod player;
mod reload;
mod screen;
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

pub fn has_display() -> bool {
    let named = |variable| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos")) || named("DISPLAY") || named("WAYLAND_DISPLAY")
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

struct App<'a> {
    arguments: &'a args::View,
    viewer: Viewer,
    screen: Option<Screen>,
    outcome: Result<()>,
}

impl App<'_> {
    fn stop_on(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.outcome = result;
            events.exit();
        }
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.screen.is_none() {
            let opened = Screen::open(events, self.arguments).map(|screen| self.screen = Some(screen));
            self.stop_on(events, opened);
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = self.screen.as_mut().filter(|_| !events.exiting()) else { return };
        let taken = screen.overlay.take(&screen.window, &event);
        self.viewer.input(&event, taken);
        let result = if event == WindowEvent::RedrawRequested { self.viewer.frame(screen) } else { Ok(()) };
        if self.viewer.is_done {
            events.exit();
        }
        self.stop_on(events, result);
        if let Some(lost) = self.screen.take_if(|screen| screen.gpu.is_lost()) {
            let renewed = lost.on_new_device().map(|screen| self.screen = Some(screen));
            self.stop_on(events, renewed);
        }
    }

    fn about_to_wait(&mut self, _: &ActiveEventLoop) {
        self.screen.iter().for_each(|screen| screen.window.request_redraw());
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface has to go while the display is still connected.
        self.screen = None;
    }
}
