//! Drives the editor through egui's own events, with no window.

mod dropping;
mod keys;
mod level;

use std::path::PathBuf;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, Shape, Vec2};
use sward::edit::Project;
use sward::glam::{DVec2, DVec3};
use sward::{Grass, Options, Projection, View};

use super::{Editor, Projector, Scene};
use crate::view::fingers::Fingers;
use crate::view::overlay;
use crate::view::status::Status;

/// egui takes a few frames to lay out what is new.
const SETTLING_FRAMES: usize = 4;

/// An editor on a world that is only in memory, as in the playground.
struct Window {
    context: egui::Context,
    size: Vec2,
    editor: Editor,
    fingers: Fingers,
    grass: Grass,
    status: Status,
    /// Each text of the last frame, and where it is.
    texts: Vec<(String, Rect)>,
}

impl Window {
    fn new(text: &str) -> Self {
        let (project, file) = Project::of_files("meadow.zip", vec![("world.toml".into(), text.into())]).unwrap();
        let context = overlay::new_context();
        context.all_styles_mut(|style| style.animation_time = 0.0);
        let mut window = Self {
            context,
            size: Vec2::new(1280.0, 900.0),
            editor: Editor::new(project),
            fingers: Fingers::default(),
            grass: Grass::with_options(file.world, Options::with_workers(0)).unwrap(),
            status: Status::default(),
            texts: Vec::new(),
        };
        window.send([]);
        window
    }

    fn frame(&mut self, events: Vec<Event>) {
        let projector = self.projector();
        let screen = projector.screen;
        let mut scene = Scene { grass: &mut self.grass, status: &mut self.status, place: DVec2::ZERO };
        let output = self.context.run_ui(RawInput { screen_rect: Some(screen), events, ..RawInput::default() }, |ui| {
            self.editor.take_input(ui.ctx(), &projector, &mut scene);
            self.fingers.draw(ui.ctx());
            self.editor.show(ui.ctx(), &projector, &mut scene, true);
        });
        self.editor.session.wait(&mut scene);
        let text_of = |shape: egui::epaint::ClippedShape| match shape.shape {
            Shape::Text(text) => Some((text.galley.text().into(), text.visual_bounding_rect())),
            _ => None,
        };
        self.texts = output.shapes.into_iter().filter_map(text_of).collect();
    }

    /// Each event gets a frame of its own.
    fn send(&mut self, events: impl IntoIterator<Item = Event>) {
        events.into_iter().for_each(|event| self.frame(vec![event]));
        (0..SETTLING_FRAMES).for_each(|_| self.frame(Vec::new()));
    }

    /// Presses the key that has this letter and is at this place.
    fn press_at(&mut self, key: Key, place: Key, modifiers: Modifiers) {
        let event = |pressed| Event::Key { key, physical_key: Some(place), pressed, repeat: false, modifiers };
        self.send([true, false].map(event));
    }

    fn press(&mut self, key: Key) {
        self.press_at(key, key, Modifiers::NONE);
    }

    fn find(&self, start: &str) -> Option<Rect> {
        self.texts.iter().find(|(text, _)| text.starts_with(start)).map(|(_, rect)| *rect)
    }

    /// Clicks the first text that starts so.
    fn click(&mut self, start: &str) {
        let pos = self.find(start).unwrap_or_else(|| panic!("no {start:?} in {:#?}", self.texts)).center();
        self.drag(pos, pos);
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.send([Event::PointerMoved(from), button(from, true), Event::PointerMoved(to), button(to, false)]);
    }

    fn projector(&self) -> Projector {
        let screen = Rect::from_min_size(Pos2::ZERO, self.size);
        let camera = View::projecting(DVec3::Y * 9.0, DVec3::X * 9.0, Projection::default(), screen.aspect_ratio());
        Projector { camera, screen }
    }

    fn drop_files(&mut self, files: &[(&str, &[u8])]) {
        let files = files.iter().map(|&(name, bytes)| (PathBuf::from(name), bytes.to_vec())).collect();
        let mut scene = Scene { grass: &mut self.grass, status: &mut self.status, place: DVec2::ZERO };
        let outcome = self.editor.drop_files(files, &mut scene);
        self.status.tell_failure(outcome);
        self.send([]);
    }

    fn text(&self) -> &str {
        self.editor.session.project.text()
    }

    fn message(&self) -> &str {
        self.status.fresh().unwrap_or_default()
    }
}
