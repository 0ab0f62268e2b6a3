//! Acting on the grass, asking about it, saving and replicating it.

use sward::Color;
use sward::state::{Brush, Condition, Effect, Revision, SIZE_LIMIT, Weather};

use crate::SwardGrass;
use crate::boundary::{SwardStatus, answer, array, given, guard, invalid};

/// Takes that share of the height off.
pub const SWARD_EFFECT_CUT: u32 = 0;
/// Soaks it.
pub const SWARD_EFFECT_WET: u32 = 1;
/// Covers it with snow.
pub const SWARD_EFFECT_SNOW: u32 = 2;
/// Treads it flat.
pub const SWARD_EFFECT_TRAMPLE: u32 = 3;
/// Colours it.
pub const SWARD_EFFECT_PAINT: u32 = 4;

/// A disc dragged along a line; a circle if both ends are equal.
#[repr(C)]
pub struct SwardStroke {
    /// X and Z.
    pub from: [f64; 2],
    /// X and Z.
    pub to: [f64; 2],
    /// It has its full amount within 80% of this, and none beyond it.
    pub radius: f64,
    /// One of the `SWARD_EFFECT` numbers.
    pub effect: u32,
    /// For paint: sRGB, as `0xrrggbb`.
    pub color: u32,
    /// From 0 to 1.
    pub amount: f32,
}

/// The state of the grass at a point. Each share runs from 0 to 1.
#[repr(C)]
pub struct SwardCondition {
    /// The share of its height that is missing.
    pub cut: f32,
    /// Includes rain.
    pub wet: f32,
    /// 1 when it catches fire, falling as it regrows.
    pub burn: f32,
    /// Includes snowfall.
    pub snow: f32,
    /// How flat it has been trodden.
    pub trample: f32,
    /// Above 0 while it is alight.
    pub heat: f32,
    /// How much paint covers it.
    pub paint: f32,
    /// That paint's colour, in sRGB.
    pub paint_color: [u8; 3],
}

/// Bytes that Sward made. Free them with `sward_bytes_free`.
#[repr(C)]
pub struct SwardBytes {
    /// The first.
    pub data: *mut u8,
    /// How many.
    pub length: usize,
}

impl From<Vec<u8>> for SwardBytes {
    fn from(bytes: Vec<u8>) -> Self {
        Self { length: bytes.len(), data: Box::into_raw(bytes.into_boxed_slice()).cast() }
    }
}

/// Frees bytes, which must be as they were given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_bytes_free(bytes: SwardBytes) {
    // SAFETY: they are the parts of the box that `from` gave up.
    drop(
        (!bytes.data.is_null())
            .then(|| unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(bytes.data, bytes.length)) }),
    );
}

/// Applies a stroke, and gives the clippings of a cut in whole blades. A cut calls the terrain on this thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_apply(
    grass: Option<&mut SwardGrass>,
    stroke: Option<&SwardStroke>,
    removed: *mut f64,
) -> SwardStatus {
    let apply = || {
        let &SwardStroke { from, to, radius, effect, color, amount } = given(stroke, "stroke")?;
        let effects = [Effect::Cut, Effect::Wet, Effect::Snow, Effect::Trample, Effect::Paint(Color::hex(color))];
        let effect = *effects
            .get(effect as usize)
            .ok_or_else(|| invalid(format!("there is no effect {effect}; use a SWARD_EFFECT number")))?;
        Ok(given(grass, "grass")?.0.apply(&Brush::stroke(from, to, radius), effect, amount)?.blades)
    };
    unsafe { answer(removed, apply) }
}

/// Lights a fire that spreads at `rate` metres a second, out to `radius`.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_ignite(
    grass: Option<&mut SwardGrass>,
    x: f64,
    z: f64,
    radius: f32,
    rate: f32,
) -> SwardStatus {
    guard(|| given(grass, "grass")?.0.ignite([x, z], radius, rate))
}

/// Sets the rain and snow over the whole world, each from 0 to 1.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_weather(grass: Option<&mut SwardGrass>, rain: f32, snow: f32) -> SwardStatus {
    guard(|| given(grass, "grass")?.0.set_weather(Weather::new(rain, snow)))
}

/// Lets time pass with no frame, blocking while fires run their course.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_advance(grass: Option<&mut SwardGrass>, seconds: f64) -> SwardStatus {
    guard(|| given(grass, "grass")?.0.advance(seconds))
}

/// The state at a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_condition(
    grass: Option<&SwardGrass>,
    x: f64,
    z: f64,
    out: *mut SwardCondition,
) -> SwardStatus {
    let condition = |grass: &SwardGrass| {
        let Condition { cut, wet, burn, snow, trample, heat, paint, paint_color, .. } = grass.0.state().at([x, z]);
        SwardCondition { cut, wet, burn, snow, trample, heat, paint, paint_color: paint_color.to_srgb() }
    };
    unsafe { answer(out, || given(grass, "grass").map(condition)) }
}

/// The mean height of what stands at a point. It may call the terrain on this thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_standing_height(
    grass: Option<&mut SwardGrass>,
    x: f64,
    z: f64,
    out: *mut f32,
) -> SwardStatus {
    unsafe { answer(out, || given(grass, "grass")?.0.standing_height([x, z])) }
}

/// The whole state, as the bytes of a save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_save(grass: Option<&SwardGrass>, out: *mut SwardBytes) -> SwardStatus {
    unsafe { answer(out, || Ok(given(grass, "grass")?.0.state().to_bytes().into())) }
}

/// Replaces the state with a save's. On an error nothing has changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_restore(
    grass: Option<&mut SwardGrass>,
    data: *const u8,
    length: usize,
) -> SwardStatus {
    guard(|| given(grass, "grass")?.0.restore(unsafe { array(data, length, "data") }?, SIZE_LIMIT))
}

/// The state tiles that changed after `*revision`, for a replica. Start from 0; this moves it on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_changes(
    grass: Option<&SwardGrass>,
    revision: Option<&mut u64>,
    out: *mut SwardBytes,
) -> SwardStatus {
    let changes = || {
        let (state, revision) = (given(grass, "grass")?.0.state(), given(revision, "revision")?);
        Ok(state.changes_since(Revision(std::mem::replace(revision, state.revision().0))).into())
    };
    unsafe { answer(out, changes) }
}

/// Takes in changes from another grass, in the order that they were made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_apply_changes(
    grass: Option<&mut SwardGrass>,
    data: *const u8,
    length: usize,
) -> SwardStatus {
    guard(|| given(grass, "grass")?.0.apply_changes(unsafe { array(data, length, "data") }?, SIZE_LIMIT))
}
