//! Plants that are somebody.

use std::ffi::c_char;

use sward::{Axes, Fate, Individual, IndividualEvent, IndividualId, IndividualWatch, PlacedPlant};

use crate::SwardGrass;
use crate::boundary::{SwardStatus, answer, area, array, choice, free, given, guard, invalid, text};
use crate::conventions::{area_in, yaw_in};

/// It is whole.
pub const SWARD_FATE_STANDING: u32 = 0;
/// A stump is left of a living mesh, and nothing of any other plant.
pub const SWARD_FATE_FELLED: u32 = 1;
/// Nothing is left of it. One that you added is forgotten, and its id with it.
pub const SWARD_FATE_PICKED: u32 = 2;
/// It is not drawn, since you have put an object of your own there.
pub const SWARD_FATE_HIDDEN: u32 = 3;

/// It was listed, and is no event.
pub const SWARD_INDIVIDUAL_LISTED: u32 = 0;
/// It has come into range, or has been added there.
pub const SWARD_INDIVIDUAL_ENTERED: u32 = 1;
/// It has another fate, or the world was edited.
pub const SWARD_INDIVIDUAL_CHANGED: u32 = 2;
/// It is out of range, or is no more.
pub const SWARD_INDIVIDUAL_LEFT: u32 = 3;

/// Names one plant of a layer with `individual = true`, on every machine and in every run.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SwardIndividualId {
    /// Its upper 64 bits.
    pub high: u64,
    /// The rest.
    pub low: u64,
}

impl From<IndividualId> for SwardIndividualId {
    fn from(id: IndividualId) -> Self {
        Self { high: (id.to_bits() >> u64::BITS) as u64, low: id.to_bits() as u64 }
    }
}

impl From<SwardIndividualId> for IndividualId {
    fn from(SwardIndividualId { high, low }: SwardIndividualId) -> Self {
        Self::from_bits(u128::from(high) << u64::BITS | u128::from(low))
    }
}

/// One such plant. Lengths are metres and angles degrees.
#[repr(C)]
pub struct SwardIndividual {
    /// Its lasting name.
    pub id: SwardIndividualId,
    /// Its root.
    pub position: [f64; 3],
    /// The way that it grows, before any bend or wind.
    pub up: [f32; 3],
    /// Its facing, about Y from +Z.
    pub yaw: f32,
    /// Its height when it is whole.
    pub height: f32,
    /// Its width, crown and all.
    pub width: f32,
    /// The radius of its trunk, or of the whole of a stone. It is 0 for a plant that is all leaves.
    pub trunk_radius: f32,
    /// The height of what is drawn of it: all, a stump's, or 0.
    pub drawn_height: f32,
    /// The index of its layer.
    pub layer: u32,
    /// The index of its species in that.
    pub species: u32,
    /// The index of its variant in that.
    pub variant: u32,
    /// One of the `SWARD_FATE` numbers.
    pub fate: u32,
    /// One of the `SWARD_INDIVIDUAL` numbers.
    pub event: u32,
}

impl SwardIndividual {
    fn new(plant: &Individual, event: u32, axes: Axes) -> Self {
        Self {
            id: plant.id.into(),
            position: axes.to_host(plant.position).into(),
            up: axes.to_host(plant.up.as_dvec3()).as_vec3().into(),
            yaw: yaw_in(axes, plant.yaw),
            height: plant.height,
            width: plant.width,
            trunk_radius: plant.trunk_radius,
            drawn_height: plant.drawn_height,
            layer: plant.layer as u32,
            species: plant.species as u32,
            variant: plant.variant as u32,
            fate: plant.fate as u32,
            event,
        }
    }
}

/// A list of individuals, which you own.
pub struct SwardIndividuals(Vec<SwardIndividual>);

fn list_of(plants: impl Iterator<Item = SwardIndividual>) -> *mut SwardIndividuals {
    Box::into_raw(Box::new(SwardIndividuals(plants.collect())))
}

/// How many plants a list has; 0 for null.
#[unsafe(no_mangle)]
pub extern "C" fn sward_individuals_count(list: Option<&SwardIndividuals>) -> usize {
    list.map_or(0, |list| list.0.len())
}

/// The first of them. They last until the list is freed.
#[unsafe(no_mangle)]
pub extern "C" fn sward_individuals_data(list: Option<&SwardIndividuals>) -> *const SwardIndividual {
    list.map_or(std::ptr::null(), |list| list.0.as_ptr())
}

/// Frees a list.
#[unsafe(no_mangle)]
pub extern "C" fn sward_individuals_free(list: Option<Box<SwardIndividuals>>) {
    free(list);
}

/// Lists the individuals that are rooted in a rectangle, whatever their fate. It calls the terrain on this thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_individuals(
    grass: Option<&SwardGrass>,
    min_x: f64,
    min_z: f64,
    max_x: f64,
    max_z: f64,
    out: *mut *mut SwardIndividuals,
) -> SwardStatus {
    let list = || {
        let grass = given(grass, "grass")?;
        let plants = grass.inner.individuals(area_in(grass.axes(), area(min_x, min_z, max_x, max_z)))?;
        Ok(list_of(plants.iter().map(|plant| SwardIndividual::new(plant, SWARD_INDIVIDUAL_LISTED, grass.axes()))))
    };
    unsafe { answer(out, list) }
}

/// One of them. It is `SWARD_STATUS_INVALID` if this world has no such plant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_individual(
    grass: Option<&SwardGrass>,
    id: SwardIndividualId,
    out: *mut SwardIndividual,
) -> SwardStatus {
    let find = || {
        let (grass, id) = (given(grass, "grass")?, id.into());
        let plant = grass.inner.individual(id)?.ok_or_else(|| invalid(format!("this world has no plant {id}")))?;
        Ok(SwardIndividual::new(&plant, SWARD_INDIVIDUAL_LISTED, grass.axes()))
    };
    unsafe { answer(out, find) }
}

/// Gives a plant one of the `SWARD_FATE` numbers. That is saved and replicated. A replica cannot.
#[unsafe(no_mangle)]
pub extern "C" fn sward_grass_set_fate(
    grass: Option<&mut SwardGrass>,
    id: SwardIndividualId,
    fate: u32,
) -> SwardStatus {
    guard(|| given(grass, "grass")?.inner.set_fate(id.into(), choice(Fate::ALL.iter().copied(), fate, "SWARD_FATE")?))
}

/// Adds a plant to a layer of individuals. With a null `species` it is of the first. A `height` or a `yaw` of NaN is left
/// to chance. A replica cannot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_add_individual(
    grass: Option<&mut SwardGrass>,
    layer: *const c_char,
    species: *const c_char,
    x: f64,
    z: f64,
    height: f32,
    yaw: f32,
    out: *mut SwardIndividualId,
) -> SwardStatus {
    let add = || {
        let grass = given(grass, "grass")?;
        let mut plant = PlacedPlant::default();
        plant.species = (!species.is_null()).then(|| unsafe { text(species, "species") }).transpose()?.map(Into::into);
        plant.at = grass.axes().on_ground([x, z]);
        plant.height = Some(height).filter(|height| !height.is_nan());
        plant.rotation = Some(yaw_in(grass.axes(), yaw)).filter(|yaw| !yaw.is_nan());
        grass.inner.add_individual(unsafe { text(layer, "layer") }?, &plant).map(Into::into)
    };
    unsafe { answer(out, add) }
}

/// Follows the individuals around some places, so that you can give them colliders.
pub struct SwardWatch(IndividualWatch);

/// For the plants within `range` metres of a place, along the ground. They leave at a tenth more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_watch_new(range: f64, out: *mut *mut SwardWatch) -> SwardStatus {
    unsafe { answer(out, || Ok(Box::into_raw(Box::new(SwardWatch(IndividualWatch::new(range)?))))) }
}

/// Frees a watch.
#[unsafe(no_mangle)]
pub extern "C" fn sward_watch_free(watch: Option<Box<SwardWatch>>) {
    free(watch);
}

/// Lists the plants that have entered, changed or left since the last call. The `count` places are given as X, Y, Z, X and
/// so on. It calls the terrain on this thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_watch_update(
    watch: Option<&mut SwardWatch>,
    grass: Option<&SwardGrass>,
    places: *const f64,
    count: usize,
    out: *mut *mut SwardIndividuals,
) -> SwardStatus {
    let update = || {
        let (watch, grass) = (given(watch, "watch")?, given(grass, "grass")?);
        let places = unsafe { array(places.cast::<[f64; 3]>(), count, "places") }?;
        let places: Vec<_> = places.iter().map(|&place| grass.axes().to_sward(place)).collect();
        Ok(list_of(watch.0.update(&grass.inner, &places).iter().map(|event| {
            let kind = match event {
                IndividualEvent::Entered(_) => SWARD_INDIVIDUAL_ENTERED,
                IndividualEvent::Left(_) => SWARD_INDIVIDUAL_LEFT,
                _ => SWARD_INDIVIDUAL_CHANGED,
            };
            SwardIndividual::new(event.plant(), kind, grass.axes())
        })))
    };
    unsafe { answer(out, update) }
}
