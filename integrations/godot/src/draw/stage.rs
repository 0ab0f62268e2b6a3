//! All that draws one field.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use godot::classes::RenderingServer;
use godot::prelude::*;
use rustc_hash::FxHashMap;
use sward::record::{DrawCall, DrawKind, Format, Language, MaterialFunctions, Recorder, Recording};
use sward::record::{RendererOptions, Resource, ShaderBinding};
use sward::{Axes, Result};

use super::device::DevicePlayer;
use super::drawable::{Binder, Drawable};
use super::held::Held;
use super::opengl::OpenGlPlayer;
use super::player::Player;
use super::request::{Request, Style};
use super::shader::{DrawShader, Input, Setting, Subject};
use crate::convert;

/// A drawable is freed when it has not been drawn for so many frames.
const IDLE_FRAMES: u64 = 600;
/// For a view whose samples are not at the pixels' centres.
const MANY_SAMPLES: u32 = 4;

/// Which camera a draw is for, and in what part.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    camera: usize,
    subject: Subject,
    casts: bool,
}

/// The uniforms of `shaders/`.
struct Names {
    eye: StringName,
    camera: StringName,
    camera_count: StringName,
    poses: StringName,
    vertex_count: StringName,
}

/// Its members are dropped in this order, which frees each thing before what it uses.
pub struct Stage {
    /// Several layers may have draws of one kind, which then have a drawable each.
    drawables: FxHashMap<(Part, DrawKind), Vec<Drawable>>,
    shaders: FxHashMap<(Subject, DrawKind), DrawShader>,
    grounds: FxHashMap<Rid, Binder>,
    far_field_inputs: Vec<Input>,
    player: Box<dyn Player>,
    held: Held,
    recorder: Recorder,
    recording: Recording,
    style: Arc<Style>,
    /// Once lamps have cast shadows it stays so, since each change makes the shaders anew.
    has_had_lamps: bool,
    scenario: Rid,
    frame: u64,
    names: Names,
}

impl Stage {
    pub fn new() -> Result<Self> {
        let player: Box<dyn Player> = match RenderingServer::singleton().get_rendering_device() {
            Some(device) => Box::new(DevicePlayer::new(device)),
            None => Box::new(OpenGlPlayer::new().map_err(convert::invalid)?),
        };
        let mut options = RendererOptions::default();
        options.effects = true;
        options.material_functions = true;
        let far_field = MaterialFunctions::far_field(Axes::default())?.translate(Language::GlslEs(300))?;
        Ok(Self {
            drawables: FxHashMap::default(),
            shaders: FxHashMap::default(),
            grounds: FxHashMap::default(),
            far_field_inputs: Input::all(far_field.into_iter().flat_map(|stage| stage.bindings).collect()),
            recorder: Recorder::new(player.device(), &options)?,
            player,
            held: Held::default(),
            recording: Recording::default(),
            style: Arc::default(),
            has_had_lamps: false,
            scenario: Rid::Invalid,
            frame: 0,
            names: Names {
                eye: "sward_eye".into(),
                camera: "sward_camera".into(),
                camera_count: "sward_camera_count".into(),
                poses: "sward_poses".into(),
                vertex_count: "sward_vertex_count".into(),
            },
        })
    }

    pub fn draw(&mut self, request: &Request) -> Result<()> {
        self.frame += 1;
        self.follow_style(request);
        if !request.cameras.is_empty() {
            self.play(request)?;
        }
        for (camera, asked) in request.cameras.iter().enumerate() {
            let part = |subject, casts| Part { camera, subject, casts };
            self.show(request, part(Subject::Plants, false), asked.view)?;
            self.show(request, part(Subject::Effects, false), asked.view)?;
            if let Some(light) = asked.light {
                self.show(request, part(Subject::Plants, true), light)?;
            }
        }
        self.bind_grounds(request);
        for drawables in self.drawables.values_mut() {
            drawables.retain(|drawable| self.frame - drawable.last_frame < IDLE_FRAMES);
            drawables
                .iter_mut()
                .filter(|drawable| drawable.last_frame < self.frame)
                .for_each(|idle| idle.set_visible(false));
        }
        Ok(())
    }

    fn follow_style(&mut self, request: &Request) {
        if !self.has_had_lamps && request.cameras.iter().any(|camera| camera.has_lamps) {
            self.has_had_lamps = true;
            self.forget_shaders();
        }
        if !Arc::ptr_eq(&self.style, &request.style) || self.scenario != request.scenario {
            if self.style.code != request.style.code {
                self.forget_shaders();
            }
            self.drawables.values().flatten().for_each(|drawable| drawable.take_style(request));
            self.style = request.style.clone();
            self.scenario = request.scenario;
        }
    }

    fn forget_shaders(&mut self) {
        self.drawables.clear();
        self.shaders.clear();
    }

    fn play(&mut self, request: &Request) -> Result<()> {
        for camera in &request.cameras {
            for view in [Some(camera.view), camera.light].into_iter().flatten() {
                let setup = self.recorder.view_setup(view);
                let is_light = view != camera.view;
                setup.receiver = (is_light && !camera.has_lamps).then_some(camera.view);
                setup.rows = camera.rows;
                setup.samples = Some(if camera.is_plainly_sampled { 1 } else { MANY_SAMPLES });
                setup.detail = self.style.detail;
                setup.look = Some(camera.look);
            }
        }
        self.recorder.record(&request.snapshot, &mut self.recording);
        let played = self.recording.commands().iter().try_for_each(|command| {
            self.held.follow(command, &self.recording);
            self.player.carry_out(command, &self.recording, &self.held).map_err(|reason| command.refusal(reason))
        });
        self.player.finish();
        self.recording.clear();
        played
    }

    fn show(&mut self, request: &Request, part: Part, view: usize) -> Result<()> {
        let Self { drawables, shaders, player, held, recorder, names, .. } = self;
        let mut server = RenderingServer::singleton();
        let view_of = |view: usize| request.snapshot.draw_lists()[view].view();
        let eye = convert::vector(view_of(view).eye());
        let setting = Setting {
            options: recorder.options(),
            has_float_textures: player.has_float_textures(),
            users_code: &request.style.code,
            has_lamps: self.has_had_lamps,
        };
        for (kind, call) in recorder.draws(view, part.subject.target()) {
            let shader = match shaders.entry((part.subject, kind)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => place
                    .insert(DrawShader::new((part.subject, kind), &setting, |bound| filtering_of(bound, &call, held))?),
            };
            let of_kind = drawables.entry((part, kind)).or_default();
            let is_free = |drawable: &Drawable| drawable.last_frame < self.frame && drawable.has_mesh_of(&call, held);
            let index = of_kind.iter().position(is_free).unwrap_or_else(|| {
                of_kind.push(Drawable::new(shader.shader.get_rid(), &call, held, request, part.casts));
                of_kind.len() - 1
            });
            let drawable = &mut of_kind[index];
            drawable.last_frame = self.frame;
            drawable.binder.bind(drawable.material, &shader.inputs, call.bind_groups, held, &mut **player);
            drawable.show(&call, eye, &mut **player);

            let mut set =
                |name: &StringName, value: Variant| server.material_set_param(drawable.material, name, &value);
            set(&names.eye, eye.to_variant());
            set(&names.camera, (part.camera as i32).to_variant());
            // With one camera there is nothing to choose from.
            let choices = if request.cameras.len() > 1 { &request.cameras[..] } else { &[] };
            set(&names.camera_count, (choices.len() as i32).to_variant());
            if !choices.is_empty() {
                let views = choices.iter().map(|camera| view_of(camera.view));
                let poses = views.flat_map(|view| [view.eye(), -view.forward().as_dvec3()]).map(convert::vector);
                set(&names.poses, poses.collect::<PackedVector3Array>().to_variant());
            }
            if part.subject == Subject::Effects {
                set(&names.vertex_count, call.count.to_variant());
            }
        }
        Ok(())
    }

    /// They all get the first camera's far field.
    fn bind_grounds(&mut self, request: &Request) {
        let view = request.cameras.first().map(|camera| camera.view);
        let Some((view, far_field)) = view.and_then(|view| Some((view, self.recorder.far_field(view)?))) else {
            return;
        };
        let eye = convert::vector(request.snapshot.draw_lists()[view].view().eye());
        let groups = [Some((0, far_field.bind_group)), None];
        self.grounds.retain(|material, _| request.ground_materials.contains(material));
        for &material in &request.ground_materials {
            let binder = self.grounds.entry(material).or_default();
            binder.bind(material, &self.far_field_inputs, groups, &self.held, &mut *self.player);
            RenderingServer::singleton().material_set_param(material, &self.names.eye, &eye.to_variant());
        }
    }
}

/// Only the pictures of plants have mip levels, and only they are sRGB.
fn filtering_of(bound: &ShaderBinding, call: &DrawCall, held: &Held) -> super::dialect::Filtering {
    let sampler = match bound.sampler.and_then(|place| held.resource(call.bind_groups, place)) {
        Some(Resource::Sampler(sampler)) => sampler,
        _ => Default::default(),
    };
    (sampler, if sampler.blends_mip_levels { Format::Rgba8UnormSrgb } else { Format::Rgba8Unorm })
}
