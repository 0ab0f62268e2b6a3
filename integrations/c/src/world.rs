//! Worlds, and a host's terrain.

use std::ffi::{CString, c_char, c_void};
use std::path::Path;
use std::sync::{Arc, LazyLock};

use sward::files::Preset;
use sward::source::{Ground, GroundSamples, Points, SourceError};
use sward::{Axes, Conventions, World};

use crate::boundary::{SwardStatus, answer, free, given, guard, text};
use crate::conventions::slope_in;

/// A description of a world's grass.
pub struct SwardWorld {
    inner: World,
    /// Takes the place of that world's, once the host's axes are known.
    ground: Option<Arc<HostGround>>,
    pub(crate) conventions: Conventions,
}

impl SwardWorld {
    fn boxed(inner: World) -> *mut Self {
        Box::into_raw(Box::new(Self { inner, ground: None, conventions: Conventions::default() }))
    }

    /// A copy for a host with these axes.
    pub(crate) fn for_axes(&self, axes: Axes) -> World {
        let mut world = self.inner.clone();
        if let Some(ground) = self.ground.clone() {
            world.ground = Arc::new(GroundInAxes { ground, axes });
        }
        world
    }
}

/// The ground at one point.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct SwardGroundSample {
    /// In metres.
    pub height: f32,
    /// The rise per metre along X and along Z.
    pub slope: [f32; 2],
    /// Set it where there is no ground. It starts false.
    pub hole: bool,
}

/// A terrain callback has answered for every point.
pub const SWARD_GROUND_READY: i32 = 0;
/// Its data is on its way, and Sward asks again shortly. Any other number is reported as a fault.
pub const SWARD_GROUND_NOT_LOADED: i32 = 1;

/// Fills `out` for `count` points, at most 256.
pub type SwardGroundFn = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        x: *const f64,
        z: *const f64,
        count: usize,
        out: *mut SwardGroundSample,
    ) -> i32,
>;
/// Called once, on any thread, when nothing can call the terrain callback any more.
pub type SwardReleaseFn = Option<unsafe extern "C" fn(user: *mut c_void)>;

struct HostGround {
    sample: SwardGroundFn,
    release: SwardReleaseFn,
    user: *mut c_void,
}

// SAFETY: the contract makes the callbacks, and so `user`, fit for any thread and for several at once.
unsafe impl Send for HostGround {}
// SAFETY: as above.
unsafe impl Sync for HostGround {}

struct GroundInAxes {
    ground: Arc<HostGround>,
    axes: Axes,
}

impl Ground for GroundInAxes {
    fn sample(&self, points: &Points<'_>, out: &mut GroundSamples) -> Result<(), SourceError> {
        let mut samples = [SwardGroundSample::default(); Points::MAX];
        let mut hosts_z = [0.0; Points::MAX];
        hosts_z.iter_mut().zip(points.z()).for_each(|(hosts, z)| *hosts = z * self.axes.ground_sign());
        // SAFETY: all three arrays hold at least `points.len()`.
        match self.ground.sample.map(|sample| unsafe {
            sample(self.ground.user, points.x().as_ptr(), hosts_z.as_ptr(), points.len(), samples.as_mut_ptr())
        }) {
            Some(SWARD_GROUND_READY) | None => {}
            Some(SWARD_GROUND_NOT_LOADED) => return Err(SourceError::NotLoaded),
            Some(code) => return Err(SourceError::Failed(format!("the terrain callback returned {code}"))),
        }
        for (index, sample) in samples[..points.len()].iter().enumerate().filter(|(_, sample)| !sample.hole) {
            out.set(index, sample.height, slope_in(self.axes, sample.slope));
        }
        Ok(())
    }
}

impl Drop for HostGround {
    fn drop(&mut self) {
        // SAFETY: this is the last use of `user`.
        self.release.into_iter().for_each(|release| unsafe { release(self.user) });
    }
}

/// Reads a world file, with the images and meshes that it names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_world_load(path: *const c_char, out: *mut *mut SwardWorld) -> SwardStatus {
    unsafe { answer(out, || Ok(SwardWorld::boxed(sward::files::load_world(text(path, "path")?)?.world))) }
}

/// Reads a world from the text of a world file. Paths in it are relative to the working folder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_world_parse(toml: *const c_char, out: *mut *mut SwardWorld) -> SwardStatus {
    const NAME: &str = "(text)";
    let parse = || {
        let toml = unsafe { text(toml, "toml") }?.to_owned();
        let read = move |path: &Path| {
            if path == Path::new(NAME) { Ok(toml.clone().into()) } else { sward::files::read_from_disk(path) }
        };
        Ok(SwardWorld::boxed(sward::files::load_world_with(NAME, read)?.world))
    };
    unsafe { answer(out, parse) }
}

/// The name of the built-in preset with this index, or null past the last. It lasts as long as the library is loaded.
#[unsafe(no_mangle)]
pub extern "C" fn sward_preset_name(index: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> =
        LazyLock::new(|| Preset::ALL.iter().map(|preset| CString::new(preset.name()).unwrap_or_default()).collect());
    NAMES.get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// Makes a flat world of one preset, such as "wheat". To change its keys, parse a world whose layer has `preset = "wheat"`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_world_preset(name: *const c_char, out: *mut *mut SwardWorld) -> SwardStatus {
    let make = || {
        let layer = Preset::named(unsafe { text(name, "name") }?)?.layer();
        Ok(SwardWorld::boxed(World::new([layer])))
    };
    unsafe { answer(out, make) }
}

/// Replaces the world's terrain with a callback. `release` may be null, and is not called if this fails.
#[unsafe(no_mangle)]
pub extern "C" fn sward_world_set_ground(
    world: Option<&mut SwardWorld>,
    sample: SwardGroundFn,
    release: SwardReleaseFn,
    user: *mut c_void,
) -> SwardStatus {
    guard(|| {
        given(sample, "sample")
            .and(given(world, "world"))
            .map(|world| world.ground = Some(Arc::new(HostGround { sample, release, user })))
    })
}

/// Frees a world. Grass that was made from it lives on.
#[unsafe(no_mangle)]
pub extern "C" fn sward_world_free(world: Option<Box<SwardWorld>>) {
    free(world);
}
