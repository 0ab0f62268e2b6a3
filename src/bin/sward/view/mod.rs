//! `sward view`: a window in which to walk and fly through a world, and to edit it.

mod actions;
mod backlog;
mod controls;
mod editor;
mod enlarger;
mod fingers;
mod overlay;
mod pace;
mod panel;
mod player;
mod screen;
mod state_saves;
mod status;
mod surface;
mod viewer;
#[cfg(target_family = "wasm")]
mod web;

use std::sync::Arc;

use sward::glam::UVec2;
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

use crate::failure::{Failure, Result};
use crate::{args, worlds};
use editor::Editor;
use screen::Screen;
use surface::{WITHOUT_A_WINDOW, cannot_draw};
use viewer::Viewer;

const DEFAULT_SIZE: UVec2 = UVec2::new(1280, 720);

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
    let events = event_loop().map_err(cannot_draw)?;

    let (project, file) = worlds::open_project(arguments.world.as_deref())?;
    let viewer = Viewer::new(project, file, arguments, options)?;
    let mut app = App { arguments, viewer, screen: None, outcome: Ok(()) };
    let ended = events.run_app(&mut app);
    app.rescue();
    ended.map_err(cannot_draw)?;
    app.outcome
}

fn event_loop() -> std::result::Result<EventLoop<()>, winit::error::EventLoopError> {
    let mut builder = EventLoop::builder();
    // That menu's Quit ends the process at once. Without it, Cmd+Q reaches the editor, which asks first.
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
    builder.build()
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
    fn open_screen(&self, events: &ActiveEventLoop) -> Result<Screen> {
        let size = self.arguments.size.unwrap_or(DEFAULT_SIZE);
        let attributes =
            Window::default_attributes().with_title("Sward").with_inner_size(LogicalSize::new(size.x, size.y));
        let window = Arc::new(events.create_window(attributes).map_err(cannot_draw)?);
        let display = Box::new(events.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        pollster::block_on(Screen::new(instance, window, self.arguments.drawing))
    }

    /// Keeps unsaved work, unless it was the user who quit.
    fn rescue(&mut self) {
        if !self.viewer.is_done {
            self.viewer.with_editor(Editor::rescue);
        }
    }

    fn fail(&mut self, events: &ActiveEventLoop, failure: Failure) {
        self.outcome = Err(failure);
        events.exit();
    }

    fn handle(&mut self, event: &WindowEvent) -> Result<()> {
        let Some(screen) = &mut self.screen else { return Ok(()) };
        self.viewer.handle(event, screen)?;
        if let Some(lost) = self.screen.take_if(|screen| screen.gpu.is_lost()) {
            self.screen = Some(pollster::block_on(lost.without_device().on_new_device())?);
        }
        Ok(())
    }
}

impl ApplicationHandler for App<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        if self.screen.is_some() {
            return;
        }
        match self.open_screen(events) {
            Ok(screen) => self.screen = Some(screen),
            Err(failure) => self.fail(events, failure),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if events.exiting() {
            return;
        }
        if event == WindowEvent::Destroyed {
            return events.exit();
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
        // On macOS, the Dock's Quit never returns from here.
        self.rescue();
        // The surface has to go while the display is still connected.
        self.screen = None;
    }
}
