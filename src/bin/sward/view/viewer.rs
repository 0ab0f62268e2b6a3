//! The viewer's frame: input, reloads, the update and the picture.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use sward::files::{WorldFile, load_state, save_state};
use sward::glam::DVec2;
use sward::{Area, Frame, Grass, Interactor, Options, View};
use winit::event::{KeyEvent, MouseButton, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use super::panel::Panel;
use super::player::Player;
use super::screen::Screen;
use super::{actions, reload};
use crate::failure::Result;
use crate::output;
use crate::{args, stage, worlds};

/// Radians for a pixel of dragging.
const MOUSE_SPEED: f64 = 0.004;

pub(super) struct Viewer {
    pub(super) is_done: bool,
    grass: Grass,
    player: Player,
    panel: Panel,
    reloads: Option<Receiver<Result<WorldFile>>>,
    save: PathBuf,
    held: HashSet<KeyCode>,
    cursor: DVec2,
    dragging: bool,
    /// Destroys the device in the middle of the next frame, to show the recovery.
    loses_device: bool,
    /// Interactors that last for the next frame only.
    swings: Vec<Interactor>,
    frozen: Option<View>,
    last_frame: Option<Instant>,
}

impl Viewer {
    pub(super) fn new(arguments: &args::View, options: Options) -> Result<Self> {
        let file = worlds::open(arguments.world.as_deref())?;
        Ok(Self {
            is_done: false,
            player: Player::new(&file.world, arguments.from.map_or_else(|| worlds::start_of(&file), Into::into)),
            panel: Panel::default(),
            reloads: arguments.world.as_deref().map(|path| reload::watch(path, &file)),
            grass: Grass::with_options(file.world, stage::options_for(&arguments.drawing, options))?,
            save: arguments.save.clone().unwrap_or_else(|| "sward.save".into()),
            held: HashSet::new(),
            cursor: DVec2::ZERO,
            dragging: false,
            loses_device: false,
            swings: Vec::new(),
            frozen: None,
            last_frame: None,
        })
    }

    /// `taken` says that the panel has used the event. Releases count even so, or keys would stick.
    pub(super) fn input(&mut self, event: &WindowEvent, taken: bool) {
        match *event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.is_done = true,
            WindowEvent::Focused(false) => self.held.clear(),
            WindowEvent::MouseInput { state, button: MouseButton::Left | MouseButton::Right, .. } => {
                self.dragging = state.is_pressed() && !taken
            }
            WindowEvent::CursorMoved { position, .. } => {
                let before = std::mem::replace(&mut self.cursor, DVec2::new(position.x, position.y));
                self.player
                    .turn((self.cursor - before) * DVec2::new(MOUSE_SPEED, -MOUSE_SPEED) * f64::from(self.dragging));
            }
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, .. }, ..
            } => {
                if !state.is_pressed() {
                    self.held.remove(&key);
                } else if !taken && self.held.insert(key) {
                    let outcome = self.press(key).unwrap_or_else(|error| Some(error.to_string()));
                    outcome.into_iter().for_each(|said| self.tell(said));
                }
            }
            _ => {}
        }
    }

    fn tell(&mut self, said: String) {
        output::say(format_args!("{said}"));
        self.panel.status = said;
    }

    fn press(&mut self, key: KeyCode) -> sward::Result<Option<String>> {
        match key {
            KeyCode::Escape => self.is_done = true,
            KeyCode::KeyH => self.panel.hidden ^= true,
            KeyCode::KeyF => self.player.toggle_flight(self.grass.world()),
            KeyCode::F12 => self.loses_device = true,
            KeyCode::F5 => {
                return save_state(self.grass.state(), &self.save)
                    .map(|()| Some(format!("Saved {}", self.save.display())));
            }
            KeyCode::F9 => {
                return load_state(&mut self.grass, &self.save)
                    .map(|()| Some(format!("Loaded {}", self.save.display())));
            }
            _ => {}
        }
        let (said, swing) = actions::act(key, &self.player, &mut self.grass)?.unzip();
        self.swings.extend(swing.flatten());
        Ok(said)
    }

    fn reload(&mut self, screen: &mut Screen) {
        let Some(loaded) = self.reloads.as_ref().and_then(|reloads| reloads.try_iter().last()) else { return };
        self.panel.error = loaded
            .and_then(|file| Ok(self.grass.edit(Area::EVERYWHERE, |world| *world = file.world)?))
            .err()
            .map(|error| error.to_string());
        match self.panel.error.clone() {
            Some(error) => output::say(format_args!("error: {error}")),
            None => {
                screen.stage.forget_terrain();
                self.tell("Reloaded the world".into());
            }
        }
    }

    pub(super) fn frame(&mut self, screen: &mut Screen) -> Result<()> {
        let _span = tracing::info_span!("frame").entered();
        self.reload(screen);
        let Some(surface) = screen.surface.acquire(&screen.gpu)? else {
            std::thread::sleep(Duration::from_millis(20));
            return Ok(());
        };
        let elapsed = self.last_frame.replace(Instant::now()).map(|last| last.elapsed().as_secs_f64());
        let dt = elapsed.unwrap_or(0.0).min(Frame::LONGEST);
        self.panel.record(dt);
        self.player.step(self.grass.world(), &self.held, dt);

        let camera = self.player.view(self.grass.world(), [surface.texture.width(), surface.texture.height()]);
        self.frozen = self.panel.frozen.then(|| self.frozen.unwrap_or(camera));
        let views =
            screen.stage.views(self.frozen.map_or(camera, |frozen| camera.culled_as(&frozen)), self.grass.world());
        let (feet, mut interactors) = ([self.player.body.position], std::mem::take(&mut self.swings));
        interactors.push(self.player.body.clone());
        let frame = Frame::new(dt, &views).players(&feet).interactors(&interactors);
        if elapsed.is_some() {
            self.grass.update(&frame);
        } else if let Err(fault) = self.grass.load(&frame) {
            output::say(format_args!("warning: {fault}"));
        }

        let picture = surface.texture.create_view(&Default::default());
        let drawn = screen.stage.render(&screen.gpu, &self.grass, &camera, &feet, &picture);
        if std::mem::take(&mut self.loses_device) {
            screen.gpu.destroy();
        }
        if screen.gpu.is_lost() {
            // Dropping it unpresented would panic.
            surface.present();
            return Ok(());
        }
        screen.overlay.draw(&screen.gpu, &screen.window, &picture, |context| {
            self.panel.show(context, &mut self.grass, &mut screen.stage)
        });
        screen.window.pre_present_notify();
        surface.present();
        drawn
    }
}
