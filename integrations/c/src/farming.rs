//! Strokes on chosen layers, their yields, and the season.

use std::ffi::c_char;

use sward::state::{Brush, Effect};
use sward::{Maturity, Result};

use crate::boundary::{SwardStatus, answer, array, given, guard, item, text};
use crate::state::parts_of;
use crate::{SwardCondition, SwardGrass, SwardRemoved, SwardSpeciesIndex, SwardStroke};

/// What a stroke may have besides. All zeros ask for nothing.
#[repr(C)]
pub struct SwardStrokeOptions {
    /// The names of the layers that it acts on. In a name `*` stands for any letters, and `!` in front leaves those out.
    pub layers: *const *const c_char,
    /// Their number. With none, it acts on all.
    pub layer_count: usize,
    /// The way that it lays plants down, as X and Z, in place of its own.
    pub toward: [f64; 2],
    /// Whether it is applied as `sward_grass_apply_without_blocking` does.
    pub never_blocks: bool,
}

unsafe fn parts_with(
    grass: &SwardGrass,
    stroke: Option<&SwardStroke>,
    options: &SwardStrokeOptions,
) -> Result<(Brush, Effect, f32)> {
    let (mut brush, effect, amount) = parts_of(stroke, grass.axes())?;
    if options.toward != [0.0; 2] {
        brush = brush.toward(grass.axes().on_ground(options.toward));
    }
    let names = unsafe { array(options.layers, options.layer_count, "layers") }?;
    let names = names.iter().map(|&name| unsafe { text(name, "a layer's name") }).collect::<Result<Vec<_>>>()?;
    Ok((brush.on_layers(names), effect, amount))
}

/// Applies a stroke with options. On a replica it is a prediction, as any other stroke is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_apply_with(
    grass: Option<&mut SwardGrass>,
    stroke: Option<&SwardStroke>,
    options: Option<&SwardStrokeOptions>,
    out: *mut SwardRemoved,
) -> SwardStatus {
    let apply = || {
        let (grass, options) = (given(grass, "grass")?, given(options, "options")?);
        let (brush, effect, amount) = unsafe { parts_with(grass, stroke, options) }?;
        let removed = match options.never_blocks {
            true => grass.inner.apply_without_blocking(&brush, effect, amount),
            false => grass.inner.apply(&brush, effect, amount),
        };
        removed.map(Into::into)
    };
    unsafe { answer(out, apply) }
}

/// Takes a stroke's effect away under it. Where layers are chosen, only the marks that they have of their own go.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_erase_with(
    grass: Option<&mut SwardGrass>,
    stroke: Option<&SwardStroke>,
    options: Option<&SwardStrokeOptions>,
) -> SwardStatus {
    guard(|| {
        let grass = given(grass, "grass")?;
        let (brush, effect, _) = unsafe { parts_with(grass, stroke, given(options, "options")?) }?;
        grass.inner.erase(&brush, effect)
    })
}

/// What a cut or a harvest took of one species.
#[repr(C)]
pub struct SwardTaken {
    /// Which.
    pub of: SwardSpeciesIndex,
    /// The clippings, counted in whole plants.
    pub plants: f64,
    /// The yield: those plants, each weighed by its ripeness.
    pub ripe: f64,
}

/// How many species the last cut or harvest took something of; 0 for null.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_taken_count(grass: Option<&SwardGrass>) -> usize {
    grass.map_or(0, |grass| grass.inner.taken().len())
}

/// What it took of one of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_taken(
    grass: Option<&SwardGrass>,
    index: usize,
    out: *mut SwardTaken,
) -> SwardStatus {
    let find = || {
        let taken = item(given(grass, "grass")?.inner.taken(), index, "species taken")?;
        Ok(SwardTaken {
            of: SwardSpeciesIndex::new(taken.layer, taken.species),
            plants: taken.plants,
            ripe: taken.ripe,
        })
    };
    unsafe { answer(out, find) }
}

/// Nobody has sown, aged or harvested the plants, so they are as the world has them.
pub const SWARD_MATURITY_UNTOUCHED: u32 = 0;
/// The layer has to be sown, and is not.
pub const SWARD_MATURITY_BARE: u32 = 1;
/// They have an age of their own.
pub const SWARD_MATURITY_AGED: u32 = 2;
/// They have been harvested or burnt.
pub const SWARD_MATURITY_STUBBLE: u32 = 3;

/// The state of one layer at a point.
#[repr(C)]
pub struct SwardLayerCondition {
    /// The marks that all layers share, with its own.
    pub marks: SwardCondition,
    /// The way, in X and Z, that its plants have been laid down. The length is how far.
    pub lean: [f32; 2],
    /// One of the `SWARD_MATURITY` numbers.
    pub maturity: u32,
    /// For `SWARD_MATURITY_AGED`, their age, and otherwise NaN.
    pub age: f32,
}

/// The state at a point of the layer of this name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_layer_condition(
    grass: Option<&SwardGrass>,
    layer: *const c_char,
    x: f64,
    z: f64,
    out: *mut SwardLayerCondition,
) -> SwardStatus {
    let find = || {
        let grass = given(grass, "grass")?;
        let found =
            grass.inner.state().of_layer_at(unsafe { text(layer, "layer") }?, grass.axes().on_ground([x, z]))?;
        let (maturity, age) = match found.maturity {
            Maturity::Bare => (SWARD_MATURITY_BARE, f32::NAN),
            Maturity::Aged(age) => (SWARD_MATURITY_AGED, age),
            Maturity::Stubble(_) => (SWARD_MATURITY_STUBBLE, f32::NAN),
            _ => (SWARD_MATURITY_UNTOUCHED, f32::NAN),
        };
        let lean = grass.axes().on_ground(found.lean.as_dvec2()).as_vec2().into();
        Ok(SwardLayerCondition { marks: found.into(), lean, maturity, age })
    };
    unsafe { answer(out, find) }
}

/// Sets the time of year: 0 is the start of spring, and 0.5 of autumn. With NaN there is no season.
///
/// It may change in every frame, and is saved and replicated. A replica cannot set it.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_season(grass: Option<&mut SwardGrass>, season: f32) -> SwardStatus {
    guard(|| given(grass, "grass")?.inner.set_season(Some(season).filter(|season| !season.is_nan())))
}

/// The time of year. It is NaN if there is none, and for null.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_season(grass: Option<&SwardGrass>) -> f32 {
    grass.and_then(|grass| grass.inner.state().season()).unwrap_or(f32::NAN)
}
