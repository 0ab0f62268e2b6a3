//! The recorder and a host's axes, through the functions that C calls.
//!
//! Each `unsafe` is sound because every pointer is to a live local, or has just come from the library.

use std::ffi::{CStr, c_void};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

use sward::glam::{DVec3, Mat4, Vec3};
use sward::record::{BufferUsage, Stages, TextureUsage};
use sward::{Axes, Conventions};
use sward_c::*;

const ALL_AXES: [Axes; 4] = [Axes::YUpRightHanded, Axes::YUpLeftHanded, Axes::ZUpRightHanded, Axes::ZUpLeftHanded];

#[track_caller]
fn ok(status: SwardStatus) {
    assert_eq!(status, SwardStatus::Ok, "{}", last_error());
}

fn last_error() -> String {
    unsafe { CStr::from_ptr(sward_last_error()) }.to_string_lossy().into()
}

#[track_caller]
fn refused(status: SwardStatus, named: &str) {
    assert!(status != SwardStatus::Ok && last_error().contains(named), "{status:?}: {}", last_error());
}

/// What a function writes to its last argument.
#[track_caller]
fn output<T>(call: impl FnOnce(*mut T) -> SwardStatus) -> T {
    let mut value = MaybeUninit::uninit();
    ok(call(value.as_mut_ptr()));
    unsafe { value.assume_init() }
}

/// A slope that rises along Sward's Z, in the axes that `user` points to.
unsafe extern "C" fn slope(
    user: *mut c_void,
    _: *const f64,
    z: *const f64,
    count: usize,
    out: *mut SwardGroundSample,
) -> i32 {
    let rise = unsafe { *user.cast::<Axes>() }.ground_sign() / 8.0;
    for index in 0..count {
        let height = (unsafe { *z.add(index) } * rise) as f32;
        unsafe { out.add(index).write(SwardGroundSample { height, slope: [0.0, rise as f32], hole: false }) };
    }
    SWARD_GROUND_READY
}

struct Host {
    axes: Axes,
    grass: Box<SwardGrass>,
    recorder: Box<SwardRecorder>,
}

fn wgsl_device() -> SwardDevice {
    SwardDevice { language: SWARD_LANGUAGE_WGSL, has_compute: true, ..sward_default_device() }
}

impl Host {
    fn new(axes_number: usize) -> Self {
        static AXES: [Axes; 4] = ALL_AXES;
        let text = c"[[layer]]\ndensity = 20\nmax_distance = 30";
        let mut world = unsafe { Box::from_raw(output(|out| sward_world_parse(text.as_ptr(), out))) };
        let user = (&raw const AXES[axes_number]).cast_mut().cast();
        ok(sward_world_set_ground(Some(&mut world), Some(slope), None, user));
        ok(sward_world_set_conventions(Some(&mut world), axes_number as u32, SWARD_CLIP_SPACE_WEBGPU));
        let grass = unsafe { Box::from_raw(output(|out| sward_grass_new(Some(&world), 0, out))) };
        let options =
            SwardRecorderOptions { effects: true, material_functions: true, ..sward_default_recorder_options() };
        let make = |out| unsafe { sward_recorder_new(Some(&grass), Some(&wgsl_device()), Some(&options), out) };
        let recorder = unsafe { Box::from_raw(output(make)) };
        let mut host = Self { axes: AXES[axes_number], grass, recorder };
        ok(host.add_target(&sward_default_target(SWARD_OUTPUT_COLOR, SWARD_COLOR_SRGB)));
        host
    }

    fn add_target(&mut self, target: &SwardTarget) -> SwardStatus {
        unsafe { sward_recorder_add_target(Some(&mut self.recorder), Some(target), &mut 0) }
    }

    /// The same frame in any axes: a camera that looks along +X, and a swing of a blade to its right.
    fn load(&mut self) {
        let to_host = |vector: [f64; 3]| self.axes.to_host(vector).to_array();
        let own = Mat4::perspective_rh(1.0, 1.5, 0.1, 90.0) * Mat4::look_to_rh(Vec3::ZERO, Vec3::X, Vec3::Y);
        let host_from_sward = Conventions::new(self.axes, Default::default()).view(DVec3::ZERO, Mat4::IDENTITY);
        let clip_from_eye = (own * host_from_sward.clip_from_eye().transpose()).to_cols_array();
        let (eye, swing) = (to_host([0.0, 2.0, 1.0]), to_host([5.0, 0.5, 2.0]));
        let view = SwardView { eye, focus: eye, clip_from_eye };
        let view = SwardFrameView { view, pixels: [0; 2], near_shadows: 0.0, is_light: false, has_even_detail: false };
        let yaw = if self.axes.ground_sign() > 0.0 { 30.0 } else { 150.0 };
        let (shape, position, previous) = (SWARD_INTERACTOR_CRESCENT, swing, swing);
        let blade = SwardInteractor {
            position,
            previous,
            shape,
            radius: 1.0,
            yaw,
            strength: 1.0,
            jitter: 0.0,
            weight: 0.0,
            lay: 0.0,
        };
        let frame = SwardFrame {
            dt: 0.1,
            views: &view,
            view_count: 1,
            interactors: &blade,
            interactor_count: 1,
            players: eye.as_ptr(),
            player_count: 1,
        };
        ok(unsafe { sward_grass_load_frame(Some(&mut self.grass), Some(&frame)) });
    }

    fn record(&mut self, target: u32) -> &[SwardCommand] {
        ok(sward_recorder_record(Some(&mut self.recorder), Some(&self.grass)));
        ok(sward_recorder_record_draws(Some(&mut self.recorder), 0, target));
        let list = output(|out| unsafe { sward_recorder_take(Some(&mut self.recorder), out) });
        unsafe { std::slice::from_raw_parts(list.commands, list.count) }
    }
}

/// Of each command's kind, and of all that is uploaded.
fn digest(commands: &[SwardCommand]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for SwardCommand { kind, with } in commands {
        let bytes: &[u8] = match kind {
            SwardCommandKind::WriteBuffer => unsafe {
                std::slice::from_raw_parts(with.write_buffer.data, with.write_buffer.length)
            },
            SwardCommandKind::WriteTexture => unsafe {
                std::slice::from_raw_parts(with.write_texture.data, with.write_texture.length)
            },
            _ => &[],
        };
        (*kind as u32).hash(&mut hasher);
        // A change of sign turns 0 into −0.
        let words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
        words.for_each(|word| (if word == (-0f32).to_bits() { 0 } else { word }).hash(&mut hasher));
    }
    hasher.finish()
}

#[test]
fn hosts_with_any_axes_get_the_same_commands_and_their_own_answers() {
    let digests = [0, 1, 2, 3].map(|axes_number| {
        let mut host = Host::new(axes_number);
        let (axes, place) = (host.axes, host.axes.on_ground([6.0, 4.0]).to_array());
        let cut = SwardStroke { from: place, to: place, radius: 1.0, effect: SWARD_EFFECT_CUT, color: 0, amount: 1.0 };
        assert!(output(|out| unsafe { sward_grass_apply(Some(&mut host.grass), Some(&cut), out) }) > 0.0);
        ok(sward_grass_ignite(Some(&mut host.grass), 9.0, place[1], 1.0, 1.0));
        host.load();

        let grass = Some(&*host.grass);
        let cut_at = |z| output(|out| unsafe { sward_grass_condition(grass, place[0], z, out) }).cut;
        assert!(cut_at(place[1]) > 0.9 && cut_at(-place[1]) == 0.0, "{axes:?}");
        let ground = output(|out| unsafe { sward_grass_ground(grass, place.as_ptr(), 1, out) });
        assert_eq!((ground.height, ground.slope[1].signum()), (0.5, place[1].signum() as f32), "{axes:?}");
        let sun = Vec3::from(output(|out| unsafe { sward_grass_light(grass, out) }).sun_direction);
        assert_eq!(axes.to_sward(sun.as_dvec3()).as_vec3(), sward::Look::default().sun_direction);
        digest(host.record(0))
    });
    assert_eq!(digests, [digests[0]; 4]);
}

#[test]
fn a_steady_frame_allocates_nothing() {
    let mut host = Host::new(0);
    let allocations = [(); 12].map(|()| {
        host.load();
        allocation_counter::measure(|| _ = host.record(0)).count_total
    });
    assert!(allocations[0] > 0 && allocations[6..] == [0; 6], "{allocations:?}");
}

#[test]
fn a_target_with_functions_gives_those_and_their_varyings() {
    let mut host = Host::new(2);
    ok(host.add_target(&SwardTarget { has_functions: true, ..sward_default_target(SWARD_OUTPUT_SHADED, 0) }));
    host.load();
    let made = host.record(1).iter().filter(|command| command.kind == SwardCommandKind::CreatePipeline);
    let pipeline = made.map(|command| unsafe { *command.with.create_pipeline }).find(|made| made.target == 1).unwrap();
    let shaders = unsafe { std::slice::from_raw_parts(pipeline.shaders, pipeline.shader_count) };
    let names: Vec<_> = shaders.iter().map(|shader| unsafe { CStr::from_ptr(shader.entry_point) }).collect();
    assert_eq!(names, [c"sward_vertex", c"sward_surface"]);
    assert!(
        pipeline.varying_count > 0
            && unsafe { CStr::from_ptr(shaders[0].code) }.count_bytes() == shaders[0].code_length
    );
}

#[test]
fn bad_input_is_refused_by_name_and_changes_nothing() {
    let (mut host, mut untouched) = (Host::new(0), Host::new(0));
    let options = sward_default_recorder_options();
    let make =
        |device| unsafe { sward_recorder_new(Some(&host.grass), Some(&device), Some(&options), &mut null_mut()) };
    refused(make(SwardDevice { language: 9, ..wgsl_device() }), "SWARD_LANGUAGE");
    refused(make(SwardDevice { most_texels: 64, ..wgsl_device() }), "64");
    refused(make(SwardDevice { most_buffer_bytes: 0, ..wgsl_device() }), "0 bytes");
    refused(make(sward_default_device()), "sward_world_set_conventions");

    let shaded = || sward_default_target(SWARD_OUTPUT_SHADED, 0);
    refused(host.add_target(&sward_default_target(99, 0)), "SWARD_OUTPUT");
    refused(host.add_target(&sward_default_target(SWARD_OUTPUT_CANOPY, 0)), "canopy");
    refused(host.add_target(&shaded()), "shading");
    refused(host.add_target(&SwardTarget { shading: c"fn shade() { oops }".as_ptr(), ..shaded() }), "wgsl:1");

    let recorder = &mut *host.recorder;
    let mut set_view = |view, setup| unsafe { sward_recorder_set_view(Some(recorder), view, Some(&setup)) };
    refused(set_view(usize::MAX, sward_default_view_setup()), "view");
    refused(set_view(0, SwardViewSetup { fog: 7, ..sward_default_view_setup() }), "SWARD_FOG");
    refused(sward_recorder_record_draws(Some(recorder), 0, 5), "target 5");
    refused(sward_recorder_record(Some(recorder), None), "grass");
    refused(sward_recorder_record(Some(recorder), Some(&Host::new(1).grass)), "conventions");
    refused(unsafe { sward_recorder_take(Some(recorder), null_mut()) }, "output");
    refused(unsafe { sward_recorder_deliver(Some(recorder), 1, null(), 4) }, "data");

    host.load();
    untouched.load();
    assert_eq!(digest(host.record(0)), digest(untouched.record(0)));
}

#[test]
fn the_headers_bits_are_the_librarys() {
    let buffers = [
        SWARD_BUFFER_UNIFORM,
        SWARD_BUFFER_INDEX,
        SWARD_BUFFER_VERTEX,
        SWARD_BUFFER_STORAGE,
        SWARD_BUFFER_INDIRECT,
        SWARD_BUFFER_COPIED,
    ];
    assert!(BufferUsage::all().iter().map(|usage| usage.bits()).eq(buffers));
    let textures = [SWARD_TEXTURE_WRITTEN, SWARD_TEXTURE_COPIED, SWARD_TEXTURE_DRAWN, SWARD_TEXTURE_STORAGE];
    assert!(TextureUsage::all().iter().map(|usage| usage.bits()).eq(textures));
    assert!(Stages::all().iter().map(|stage| stage.bits()).eq([
        SWARD_STAGE_VERTEX,
        SWARD_STAGE_FRAGMENT,
        SWARD_STAGE_COMPUTE
    ]));
    for kind in [SwardCommandKind::CreateBuffer, SwardCommandKind::EndPass, SwardCommandKind::ReadBack] {
        assert_eq!(unsafe { CStr::from_ptr(sward_command_name(kind as u32)) }.to_string_lossy(), format!("{kind:?}"));
    }
}
