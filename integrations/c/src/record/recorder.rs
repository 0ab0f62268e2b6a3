//! The recorder, and the handing over of its commands.

use std::collections::VecDeque;

use sward::record::{
    Command, DrawKind, Language, MaterialFunctions, Pipeline, Readback, Recorder, Recording, RenderStats,
};
use sward::record::{Target, TargetId};
use sward::{Result, Snapshot};

use super::commands::{SWARD_NONE, SwardCommand, SwardCommandKind, SwardOperands, SwardReadBack, SwardReadPart};
use super::flatten::{Arena, Code};
use super::settings::{SwardDevice, SwardRecorderOptions, SwardTarget, SwardViewSetup};
use crate::SwardGrass;
use crate::boundary::{SwardStatus, answer, array, free, given, guard, invalid, item, text};

/// A read-back that is older than this many is forgotten, so that a host which never answers one loses nothing else.
const MOST_AWAITED: usize = 3;
/// A view's index has to be under this, since there is a setup for every index up to it.
const MOST_VIEWS: usize = 1024;

/// Turns each frame of a grass into commands for one back end, and remembers what that holds. After a lost device, make a
/// new one of each.
pub struct SwardRecorder {
    inner: Recorder,
    language: Language,
    targets: Vec<AddedTarget>,
    /// What has not been taken yet.
    pending: Recording,
    taken: Taken,
    /// Each with its ticket.
    awaited: VecDeque<(u64, Readback)>,
    last_ticket: u64,
}

struct AddedTarget {
    id: TargetId,
    target: Target,
    shaders: Shaders,
}

/// What a target's shaders are.
enum Shaders {
    /// Whole stages, with this shading of the host's, if it has any.
    Stages(Option<String>),
    Functions {
        has_float_textures: bool,
    },
}

/// The commands that the host was last given, and all that they point to.
#[derive(Default)]
struct Taken {
    recording: Recording,
    commands: Vec<SwardCommand>,
    arena: Arena,
    read_parts: Vec<SwardReadPart>,
}

/// A list of commands. It and all that it points to are borrowed until its recorder's next take or free.
#[repr(C)]
pub struct SwardCommands {
    /// The first.
    pub commands: *const SwardCommand,
    /// How many.
    pub count: usize,
}

/// The counters of the last frame that was recorded, over all its views.
#[repr(C)]
pub struct SwardRenderStats {
    /// Plants that survived culling, in the latest frame that was read back. Without compute, those that are listed.
    pub blades_drawn: usize,
    /// Their triangles.
    pub triangles: usize,
    /// Plants left out because a buffer was at its limit.
    pub overflow: usize,
    /// The draw calls in one draw of each view.
    pub draw_calls: usize,
    /// The compute dispatches that cull and pose.
    pub dispatches: usize,
    /// The flames, embers, puffs of smoke and clippings.
    pub particles: usize,
    /// All the bytes that are written.
    pub uploaded_bytes: usize,
    /// The size of the texture that holds the blades.
    pub pool_bytes: usize,
}

/// A pipeline in the host's language. `draw` is its kind and its target, if it is for one.
fn code_of(
    recorder: &Recorder,
    language: Language,
    pipeline: &Pipeline,
    draw: Option<(DrawKind, &AddedTarget)>,
) -> Result<Code> {
    let conventions = recorder.device().conventions;
    let shading = match draw {
        Some((kind, &AddedTarget { target, shaders: Shaders::Functions { has_float_textures }, .. })) => {
            let mut functions = MaterialFunctions::new(kind, &target, recorder.options(), conventions.axes)?;
            if has_float_textures {
                functions = functions.with_float_textures();
            }
            let varyings = functions.varyings().into();
            return Ok(Code { name: functions.name(), shaders: functions.translate(language)?, varyings });
        }
        Some((_, AddedTarget { shaders: Shaders::Stages(shading), .. })) => shading.as_ref(),
        None => None,
    };
    let whole = shading.map_or_else(|| pipeline.clone(), |shading| pipeline.clone().with_shading(shading));
    Ok(Code { name: whole.name(), shaders: whole.translate(language, conventions.clip_space)?, varyings: Vec::new() })
}

impl SwardRecorder {
    fn snapshot_of(&self, grass: Option<&SwardGrass>) -> Result<Snapshot> {
        let grass = given(grass, "grass")?;
        if grass.conventions != self.inner.device().conventions {
            return Err(invalid("this grass has other conventions than the recorder; make a recorder for it"));
        }
        Ok(grass.inner.snapshot())
    }

    /// On an error, nothing has been taken.
    fn take(&mut self) -> Result<SwardCommands> {
        let Self { inner, language, targets, pending, taken, awaited, last_ticket } = self;
        taken.recording.clear();
        taken.commands.clear();
        taken.arena.clear();
        let translate = |command: &Command| match command {
            Command::CreatePipeline { pipeline, target, description, .. } => code_of(
                inner,
                *language,
                description,
                inner.kind_of(*pipeline).zip(target.map(|id| &targets[id.index()])),
            ),
            _ => Err(command.refusal("it has no shaders")),
        };
        // If several frames have waited, only the last is counted.
        let last_readback = pending.commands().iter().rposition(|command| matches!(command, Command::ReadBack(_)));
        for (index, command) in pending.commands().iter().enumerate() {
            let Command::ReadBack(readback) = command else {
                taken.commands.push(taken.arena.command(command, pending, translate)?);
                continue;
            };
            if Some(index) == last_readback {
                *last_ticket += 1;
                awaited.truncate(MOST_AWAITED - 1);
                awaited.push_front((*last_ticket, readback.clone()));
                taken.push_readback(*last_ticket, readback);
            }
        }
        // The bytes that the commands point to stay where they are.
        std::mem::swap(pending, &mut taken.recording);
        Ok(SwardCommands { commands: taken.commands.as_ptr(), count: taken.commands.len() })
    }
}

impl Taken {
    fn push_readback(&mut self, ticket: u64, readback: &Readback) {
        self.read_parts.clear();
        self.read_parts.extend(readback.parts().iter().map(|&(buffer, size)| SwardReadPart { id: buffer.0, size }));
        let (parts, part_count) = (self.read_parts.as_ptr(), self.read_parts.len());
        let read_back = SwardReadBack { ticket, size: readback.size(), parts, part_count };
        self.commands.push(SwardCommand { kind: SwardCommandKind::ReadBack, with: SwardOperands { read_back } });
    }
}

/// Makes a recorder for grass with the conventions of this one, on such a device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_recorder_new(
    grass: Option<&SwardGrass>,
    device: Option<&SwardDevice>,
    options: Option<&SwardRecorderOptions>,
    out: *mut *mut SwardRecorder,
) -> SwardStatus {
    let make = || {
        let (device, language) = given(device, "device")?.in_sward(given(grass, "grass")?.conventions)?;
        Ok(Box::into_raw(Box::new(SwardRecorder {
            inner: Recorder::new(device, &given(options, "options")?.in_sward())?,
            language,
            targets: Vec::new(),
            pending: Recording::default(),
            taken: Taken::default(),
            awaited: VecDeque::with_capacity(MOST_AWAITED),
            last_ticket: 0,
        })))
    };
    unsafe { answer(out, make) }
}

/// Frees a recorder. Your back end frees what it holds.
#[unsafe(no_mangle)]
pub extern "C" fn sward_recorder_free(recorder: Option<Box<SwardRecorder>>) {
    free(recorder);
}

/// Takes on a kind of pass, and gives its number. They count from 0. A mistake in its shading is reported here.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_recorder_add_target(
    recorder: Option<&mut SwardRecorder>,
    target: Option<&SwardTarget>,
    out: *mut u32,
) -> SwardStatus {
    let add = || {
        let (recorder, described) = (given(recorder, "recorder")?, given(target, "target")?);
        let target = described.in_sward()?;
        let shading =
            (!described.shading.is_null()).then(|| unsafe { text(described.shading, "shading") }).transpose()?;
        let shaders = match described.has_functions {
            true => Shaders::Functions { has_float_textures: described.has_float_textures },
            false => Shaders::Stages(shading.map(Into::into)),
        };
        recorder.inner.check_target(&target)?;
        let (added, kind) = (AddedTarget { id: TargetId::default(), target, shaders }, DrawKind::default());
        code_of(
            &recorder.inner,
            recorder.language,
            &kind.pipeline(&target, recorder.inner.options()),
            Some((kind, &added)),
        )?;
        let id = recorder.inner.add_target(target)?;
        recorder.targets.push(AddedTarget { id, ..added });
        Ok(id.index() as u32)
    };
    unsafe { answer(out, add) }
}

/// Sets up the view with this index in the frame, until you do so again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_recorder_set_view(
    recorder: Option<&mut SwardRecorder>,
    view: usize,
    setup: Option<&SwardViewSetup>,
) -> SwardStatus {
    guard(|| {
        let (recorder, setup) = (&mut given(recorder, "recorder")?.inner, given(setup, "setup")?);
        if view >= MOST_VIEWS {
            return Err(invalid(format!("there can be no view {view}; give an index under {MOST_VIEWS}")));
        }
        let conventions = recorder.device().conventions;
        unsafe { setup.copy_to(recorder.view_setup(view), conventions) }
    })
}

/// Bakes all that the world needs, and records the making of its pipelines for the targets and the views that are set up.
#[unsafe(no_mangle)]
pub extern "C" fn sward_recorder_warm_up(
    recorder: Option<&mut SwardRecorder>,
    grass: Option<&SwardGrass>,
) -> SwardStatus {
    guard(|| {
        let recorder = given(recorder, "recorder")?;
        recorder.inner.warm_up(&recorder.snapshot_of(grass)?, &mut recorder.pending);
        Ok(())
    })
}

/// Records all of the grass's last update that comes before the draws. Play it outside your passes. To skip a frame,
/// do not record it.
#[unsafe(no_mangle)]
pub extern "C" fn sward_recorder_record(
    recorder: Option<&mut SwardRecorder>,
    grass: Option<&SwardGrass>,
) -> SwardStatus {
    guard(|| {
        let recorder = given(recorder, "recorder")?;
        recorder.inner.record(&recorder.snapshot_of(grass)?, &mut recorder.pending);
        Ok(())
    })
}

/// Records the culling of a view whose occluders are late. Play it between them and the view's draws.
#[unsafe(no_mangle)]
pub extern "C" fn sward_recorder_record_late_culling(recorder: Option<&mut SwardRecorder>, view: usize) -> SwardStatus {
    guard(|| {
        given(recorder, "recorder").map(|recorder| recorder.inner.record_late_culling(view, &mut recorder.pending))
    })
}

/// Records the draws of one view. Play them in a pass like that target. A view that was not in the last frame has none.
#[unsafe(no_mangle)]
pub extern "C" fn sward_recorder_record_draws(
    recorder: Option<&mut SwardRecorder>,
    view: usize,
    target: u32,
) -> SwardStatus {
    guard(|| {
        let recorder = given(recorder, "recorder")?;
        let id = item(&recorder.targets, target as usize, "target")?.id;
        recorder.inner.record_draws(view, id, &mut recorder.pending);
        Ok(())
    })
}

/// Gives all the commands that have been recorded since the last call. Carry out every one, in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_recorder_take(
    recorder: Option<&mut SwardRecorder>,
    out: *mut SwardCommands,
) -> SwardStatus {
    unsafe { answer(out, || given(recorder, "recorder")?.take()) }
}

/// Hands over the bytes that a read-back asked for. An answer to any but the last three is passed over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_recorder_deliver(
    recorder: Option<&mut SwardRecorder>,
    ticket: u64,
    data: *const u8,
    length: usize,
) -> SwardStatus {
    guard(|| {
        let bytes = unsafe { array(data, length, "data") }?;
        let found = given(recorder, "recorder")?.awaited.iter().find(|(awaited, _)| *awaited == ticket);
        found.map_or(Ok(()), |(_, readback)| readback.deliver(bytes))
    })
}

/// Makes the next frame upload everything afresh. Call it if you played commands but the GPU never got them.
#[unsafe(no_mangle)]
pub extern "C" fn sward_recorder_forget_uploads(recorder: Option<&mut SwardRecorder>) -> SwardStatus {
    guard(|| given(recorder, "recorder").map(|recorder| recorder.inner.forget_uploads()))
}

/// The bind group that the far field's functions read for a recorded view, or `SWARD_NONE`. Ask again in each frame.
/// `sward shaders --materials` writes those functions, for your terrain's own shader.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_recorder_far_field(
    recorder: Option<&SwardRecorder>,
    view: usize,
    out: *mut u32,
) -> SwardStatus {
    let find = || Ok(given(recorder, "recorder")?.inner.far_field(view).map_or(SWARD_NONE, |found| found.bind_group.0));
    unsafe { answer(out, find) }
}

/// The counters of the last frame that was recorded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_recorder_stats(
    recorder: Option<&SwardRecorder>,
    out: *mut SwardRenderStats,
) -> SwardStatus {
    let describe = |recorder: &SwardRecorder| {
        let stats = recorder.inner.stats();
        let RenderStats { blades_drawn, triangles, overflow, draw_calls, dispatches, particles, pool_bytes, .. } =
            stats;
        let uploaded_bytes = stats.uploaded_blade_bytes + stats.uploaded_other_bytes;
        SwardRenderStats {
            blades_drawn,
            triangles,
            overflow,
            draw_calls,
            dispatches,
            particles,
            uploaded_bytes,
            pool_bytes,
        }
    };
    unsafe { answer(out, || given(recorder, "recorder").map(describe)) }
}
