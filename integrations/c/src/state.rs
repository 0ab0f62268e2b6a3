//! Acting on the grass.

use sward::state::{Brush, Effect, Removed, Weather};
use sward::{Area, Axes, Color, Result};

use crate::SwardGrass;
use crate::boundary::{SwardStatus, answer, given, guard, invalid};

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
/// Lays it down along the stroke, or away from the centre of a circle.
pub const SWARD_EFFECT_LAY: u32 = 5;
/// Starts plants at an age of 0, whatever the amount. This and the next three act only on layers with `growth`.
pub const SWARD_EFFECT_SOW: u32 = 6;
/// Gives what stands there the amount as its age: 1 is ripe, and 2 is withered.
pub const SWARD_EFFECT_AGE: u32 = 7;
/// Adds the amount to its age.
pub const SWARD_EFFECT_HASTEN: u32 = 8;
/// Takes it, whatever the amount, and leaves stubble. `sward_grass_taken` has the yield.
pub const SWARD_EFFECT_HARVEST: u32 = 9;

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
    /// From 0 to 1, or to 2 for an age.
    pub amount: f32,
}

/// A stroke's brush, effect and amount.
pub(crate) fn parts_of(stroke: Option<&SwardStroke>, axes: Axes) -> Result<(Brush, Effect, f32)> {
    let &SwardStroke { from, to, radius, effect, color, amount } = given(stroke, "stroke")?;
    use Effect::{Age, Cut, Harvest, Hasten, Lay, Paint, Snow, Sow, Trample, Wet};
    let effects = [Cut, Wet, Snow, Trample, Paint(Color::hex(color)), Lay, Sow, Age, Hasten, Harvest];
    let effect = *effects
        .get(effect as usize)
        .ok_or_else(|| invalid(format!("there is no effect {effect}; use a SWARD_EFFECT number")))?;
    Ok((Brush::stroke(axes.on_ground(from), axes.on_ground(to), radius), effect, amount))
}

/// What a cut took.
#[repr(C)]
pub struct SwardRemoved {
    /// The square metres on which grass was shortened.
    pub area: f64,
    /// The clippings, counted in whole blades.
    pub blades: f64,
    /// The square metres that were cut where the ground was not surveyed yet, and so are in neither of the others.
    pub uncounted_area: f64,
}

impl From<Removed> for SwardRemoved {
    fn from(Removed { area, blades, uncounted_area, .. }: Removed) -> Self {
        Self { area, blades, uncounted_area }
    }
}

/// Applies a stroke, and gives the clippings of a cut in whole blades. A cut calls the terrain on this thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_apply(
    grass: Option<&mut SwardGrass>,
    stroke: Option<&SwardStroke>,
    removed: *mut f64,
) -> SwardStatus {
    let apply = || {
        let grass = given(grass, "grass")?;
        let (brush, effect, amount) = parts_of(stroke, grass.axes())?;
        Ok(grass.inner.apply(&brush, effect, amount)?.blades)
    };
    unsafe { answer(removed, apply) }
}

/// Has the same effect on the state, but never calls the terrain. A cut of ground that is not surveyed yet has no events.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_apply_without_blocking(
    grass: Option<&mut SwardGrass>,
    stroke: Option<&SwardStroke>,
    out: *mut SwardRemoved,
) -> SwardStatus {
    let apply = || {
        let grass = given(grass, "grass")?;
        let (brush, effect, amount) = parts_of(stroke, grass.axes())?;
        grass.inner.apply_without_blocking(&brush, effect, amount).map(Into::into)
    };
    unsafe { answer(out, apply) }
}

/// Takes a stroke's effect away under it. Its colour and its amount do not matter.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_erase(grass: Option<&mut SwardGrass>, stroke: Option<&SwardStroke>) -> SwardStatus {
    guard(|| {
        let grass = given(grass, "grass")?;
        let (brush, effect, _) = parts_of(stroke, grass.axes())?;
        grass.inner.erase(&brush, effect)
    })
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
    guard(|| given(grass, "grass").and_then(|grass| grass.inner.ignite(grass.axes().on_ground([x, z]), radius, rate)))
}

/// Sets the rain and snow over the whole world, each from 0 to 1.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_weather(grass: Option<&mut SwardGrass>, rain: f32, snow: f32) -> SwardStatus {
    guard(|| given(grass, "grass")?.inner.set_weather(Weather::new(rain, snow)))
}

/// Lets time pass with no frame, blocking while fires run their course.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_advance(grass: Option<&mut SwardGrass>, seconds: f64) -> SwardStatus {
    guard(|| given(grass, "grass")?.inner.advance(seconds))
}

/// Sets how many sparks one update may land while fire catches up: from 100, and 20,000 by default.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_fire_budget(grass: Option<&mut SwardGrass>, sparks: usize) -> SwardStatus {
    guard(|| given(grass, "grass")?.inner.set_fire_budget(sparks))
}

/// Sets the ceiling on the state's memory, as the world's `state.memory_mb` does. With 0 there is none.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_state_memory(grass: Option<&mut SwardGrass>, megabytes: f64) -> SwardStatus {
    guard(|| given(grass, "grass")?.inner.edit(Area::NOWHERE, |world| world.state_memory_mb = megabytes))
}
