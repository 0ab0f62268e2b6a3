//! The viewer's frame: input, reloads, the update and the picture.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use sward::files::{Saver, WorldFile};
use sward::glam::{DVec2, UVec2};
use sward::{Area, Frame, Grass, Interactor, Options, Projection, View};
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use super::panel::Panel;
use super::player::Player;
use super::screen::Screen;
use super::{actions, reload};
use crate::failure::Result;
use crate::stage::{self, Stage};
use crate::{args, output, playback, worlds};

/// The radians to the right and upward for a pixel of dragging. The cursor's Y runs down.
const TURN_PER_PIXEL: DVec2 = DVec2::new(0.004, -0.004);
/// How much a notch of the wheel magnifies, and the pixels of a touchpad's scrolling that count as one.
const ZOOM_PER_NOTCH: f32 = 1.15;
const PIXELS_PER_NOTCH: f32 = 50.0;
/// The pause after a frame with nothing to draw into, so that a hidden window does not spin a core.
const IDLE_PAUSE: Duration = Duration::from_millis(20);
const DEFAULT_SAVE: &str = "sward.save";

/// All of the viewer that outlives a lost device.
pub(super) struct Viewer {
    /// Whether the user has asked to quit.
    pub(super) is_done: bool,
    grass: Grass,
    player: Player,
    projection: Projection,
    panel: Panel,
    /// `None` for the built-in meadow, which has no file to watch.
    reloads: Option<Receiver<Result<WorldFile>>>,
    save_path: PathBuf,
    saver: Saver,
    held_keys: HashSet<KeyCode>,
    /// In pixels.
    cursor: DVec2,
    is_dragging: bool,
    /// Destroys the device in the middle of the next frame, to show the recovery.
    loses_device: bool,
    /// Interactors that last for the next frame only.
    swings: Vec<Interactor>,
    /// The camera as it was when the frustum was frozen.
    frozen_camera: Option<View>,
    /// When the last frame began; `None` before the first.
    last_frame: Option<Instant>,
}

impl Viewer {
    pub(super) fn new(arguments: &args::View, options: Options) -> Result<Self> {
        let file = worlds::open(arguments.world.as_deref())?;
        let start = arguments.from.unwrap_or_else(|| worlds::start_of(&file));
        let player = Player::new(&file.world, start);
        let reloads = arguments.world.as_deref().map(|path| reload::watch(path, &file));
        Ok(Self {
            is_done: false,
            grass: Grass::with_options(file.world, stage::options_for(&arguments.drawing, options))?,
            player,
            projection: arguments.framing.projection(),
            panel: Panel::default(),
            reloads,
            save_path: arguments.save.clone().unwrap_or_else(|| DEFAULT_SAVE.into()),
            saver: Saver::new()?,
            held_keys: HashSet::new(),
            cursor: DVec2::ZERO,
            is_dragging: false,
            loses_device: false,
            swings: Vec::new(),
            frozen_camera: None,
            last_frame: None,
        })
    }

    /// Takes in an event. `consumed` says that the panel has used it; releases count even so, or keys would stick.
    pub(super) fn input(&mut self, event: &WindowEvent, consumed: bool) {
        match *event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.is_done = true,
            WindowEvent::Focused(false) => self.held_keys.clear(),
            WindowEvent::MouseInput { state, button: MouseButton::Left | MouseButton::Right, .. } => {
                self.is_dragging = state.is_pressed() && !consumed;
            }
            WindowEvent::CursorMoved { position, .. } => {
                let cursor = DVec2::new(position.x, position.y);
                if self.is_dragging {
                    self.player.turn((cursor - self.cursor) * TURN_PER_PIXEL);
                }
                self.cursor = cursor;
            }
            WindowEvent::MouseWheel { delta, .. } if !consumed => self.zoom(delta),
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(key), state, .. }, ..
            } => self.key_input(key, state, consumed),
            _ => {}
        }
    }

    fn zoom(&mut self, delta: MouseScrollDelta) {
        let notches = match delta {
            MouseScrollDelta::LineDelta(_, lines) => lines,
            MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / PIXELS_PER_NOTCH,
        };
        let zoomed = |value: f32, limits: RangeInclusive<f32>| {
            (value / ZOOM_PER_NOTCH.powf(notches)).clamp(*limits.start(), *limits.end())
        };
        match &mut self.projection {
            Projection::Perspective(fov) => *fov = zoomed(*fov, args::FIELDS_OF_VIEW),
            Projection::Orthographic(height) => *height = zoomed(*height, args::ORTHOGRAPHIC_HEIGHTS),
            _ => {}
        }
    }

    fn key_input(&mut self, key: KeyCode, state: ElementState, consumed: bool) {
        if !state.is_pressed() {
            self.held_keys.remove(&key);
            return;
        }
        // A held key repeats, and only its first press acts.
        if consumed || self.held_keys.contains(&key) {
            return;
        }
        self.held_keys.insert(key);
        if let Err(error) = self.press(key) {
            self.tell(error.to_string());
        }
    }

    fn press(&mut self, key: KeyCode) -> sward::Result<()> {
        match key {
            KeyCode::Escape => self.is_done = true,
            KeyCode::KeyH => self.panel.hidden = !self.panel.hidden,
            KeyCode::KeyF => self.player.toggle_flying(self.grass.world()),
            KeyCode::F12 => self.loses_device = true,
            KeyCode::F5 => self.saver.write(self.grass.save(), &self.save_path),
            KeyCode::F9 => {
                self.report_saves(Saver::wait);
                playback::load(&mut self.grass, &self.save_path)?;
                self.tell(format!("Loaded {}", self.save_path.display()));
            }
            _ => {
                if let Some(outcome) = actions::act(key, &self.player, &mut self.grass)? {
                    self.swings.extend(outcome.swing);
                    self.tell(outcome.message);
                }
            }
        }
        Ok(())
    }

    /// Tells how each save went that `next` gives.
    fn report_saves(&mut self, next: fn(&mut Saver) -> Option<sward::Result<PathBuf>>) {
        while let Some(result) = next(&mut self.saver) {
            self.tell(result.map_or_else(|error| error.to_string(), |path| format!("Saved {}", path.display())));
        }
    }

    /// Shows a message in the panel and on stderr.
    fn tell(&mut self, message: String) {
        output::say(&message);
        self.panel.status = message;
    }

    /// Runs and presents one frame. If the device is lost on the way, it is for the caller to make a new screen.
    pub(super) fn frame(&mut self, screen: &mut Screen) -> Result<()> {
        let _span = tracing::info_span!("frame").entered();
        self.take_reload(&mut screen.stage);
        self.report_saves(Saver::poll);
        let Some(picture) = screen.surface.acquire(&screen.gpu)? else {
            std::thread::sleep(IDLE_PAUSE);
            return Ok(());
        };
        let size = UVec2::new(picture.texture.width(), picture.texture.height());
        let camera = self.update(&screen.stage, size);
        self.draw(screen, &camera, picture)
    }

    /// Takes in the newest world that has been reloaded, if any. After an error the last good one stays.
    fn take_reload(&mut self, stage: &mut Stage) {
        let Some(loaded) = self.reloads.as_ref().and_then(|reloads| reloads.try_iter().last()) else { return };
        let replace = |file: WorldFile| Ok(self.grass.edit(Area::EVERYWHERE, |world| *world = file.world)?);
        match loaded.and_then(replace) {
            Ok(()) => {
                stage.forget_terrain();
                self.panel.error = None;
                self.tell("Reloaded the world".into());
            }
            Err(error) => {
                output::say(format_args!("error: {error}"));
                self.panel.error = Some(error.to_string());
            }
        }
    }

    /// Moves the player and the grass on to the present, and gives the camera for a picture of this size.
    fn update(&mut self, stage: &Stage, size: UVec2) -> View {
        let now = Instant::now();
        let last_frame = self.last_frame.replace(now);
        let dt = last_frame.map_or(0.0, |last| (now - last).as_secs_f64()).min(Frame::LONGEST);
        self.panel.record_frame(dt);
        self.player.step(self.grass.world(), &self.held_keys, dt);

        let camera = self.player.camera(self.grass.world(), self.projection, size);
        let grass_view = if self.panel.freezes_frustum {
            camera.culled_as(self.frozen_camera.get_or_insert(camera))
        } else {
            self.frozen_camera = None;
            camera
        };

        let views = stage.views(grass_view, self.grass.world());
        let players = [self.player.body.position];
        let mut interactors = std::mem::take(&mut self.swings);
        interactors.push(self.player.body.clone());
        let frame = Frame::new(dt, &views).players(&players).interactors(&interactors);
        // The first frame waits for its grass, so that the window does not open on bare ground.
        if last_frame.is_some() {
            self.grass.update(&frame);
        } else if let Err(fault) = self.grass.load(&frame) {
            output::warn(fault);
        }
        camera
    }

    fn draw(&mut self, screen: &mut Screen, camera: &View, picture: wgpu::SurfaceTexture) -> Result<()> {
        let Screen { stage, overlay, gpu, window, .. } = screen;
        let target = picture.texture.create_view(&Default::default());
        let rendered = stage.render(gpu, &self.grass, camera, &[self.player.body.position], &target);
        if std::mem::take(&mut self.loses_device) {
            gpu.destroy();
        }
        if gpu.is_lost() {
            // Dropping it unpresented would panic.
            picture.present();
            return Ok(());
        }
        overlay.draw(gpu, window, &target, |context| self.panel.show(context, &mut self.grass, stage));
        window.pre_present_notify();
        picture.present();
        rendered
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        self.report_saves(Saver::wait);
    }
}
