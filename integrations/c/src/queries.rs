//! Asking about the grass's state.

use sward::Axes;
use sward::state::{Condition, Event, Quantity};

use crate::SwardGrass;
use crate::boundary::{SwardStatus, answer, area, array, fill, given, guard, invalid, item};
use crate::conventions::area_in;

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

impl From<Condition> for SwardCondition {
    fn from(Condition { cut, wet, burn, snow, trample, heat, paint, paint_color, .. }: Condition) -> Self {
        Self { cut, wet, burn, snow, trample, heat, paint, paint_color: paint_color.to_srgb() }
    }
}

/// The state at a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_condition(
    grass: Option<&SwardGrass>,
    x: f64,
    z: f64,
    out: *mut SwardCondition,
) -> SwardStatus {
    unsafe {
        answer(out, || given(grass, "grass").map(|grass| grass.inner.state().at(grass.axes().on_ground([x, z])).into()))
    }
}

/// The mean height of what stands at a point. It may call the terrain on this thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_standing_height(
    grass: Option<&mut SwardGrass>,
    x: f64,
    z: f64,
    out: *mut f32,
) -> SwardStatus {
    unsafe {
        answer(out, || {
            given(grass, "grass").and_then(|grass| grass.inner.standing_height(grass.axes().on_ground([x, z])))
        })
    }
}

/// What `sward_grass_probe` found at one point.
#[repr(C)]
pub struct SwardReading {
    /// It is always known.
    pub condition: SwardCondition,
    /// The mean height of what stands there, or 0 if that is not known.
    pub standing_height: f32,
    /// False until the ground there has been surveyed, a few updates or advances after it is first asked about.
    pub is_height_known: bool,
}

/// Fills `out` for `count` points, given as X, Z, X, Z and so on. It never calls the terrain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_probe(
    grass: Option<&mut SwardGrass>,
    points: *const f64,
    count: usize,
    out: *mut SwardReading,
) -> SwardStatus {
    guard(|| {
        let points = unsafe { array(points.cast::<[f64; 2]>(), count, "points") }?;
        let mut readings = Vec::new();
        let grass = given(grass, "grass")?;
        let axes = grass.axes();
        grass.inner.probe(points.iter().map(|&point| axes.on_ground(point)), &mut readings);
        let readings = readings.into_iter().map(|reading| SwardReading {
            condition: reading.condition.into(),
            standing_height: reading.standing_height.unwrap_or(0.0),
            is_height_known: reading.standing_height.is_some(),
        });
        unsafe { fill(out, readings) }
    })
}

/// Grass was cut. The position is where the clippings fall from.
pub const SWARD_STATE_EVENT_CUT: u32 = 0;
/// Grass caught fire. The position is on the ground.
pub const SWARD_STATE_EVENT_BURN: u32 = 1;
/// A mark was made to recover early, to keep under the ceiling. The position is the middle of its 8 m tile, with a Y of 0.
pub const SWARD_STATE_EVENT_RECOVERED: u32 = 2;
/// A kind that this header has no number for.
pub const SWARD_STATE_EVENT_OTHER: u32 = 255;

/// Something that happened to the grass. A cut or a fire gives at most one on each square metre.
#[repr(C)]
pub struct SwardStateEvent {
    /// One of the `SWARD_STATE_EVENT` numbers. Pass over one that you do not know.
    pub kind: u32,
    /// What it changed, counted as in `SwardCondition`: 0 for cut, and then wet, burn, snow, trample and heat.
    pub quantity: u32,
    /// Where it happened.
    pub position: [f64; 3],
}

impl SwardStateEvent {
    fn new(event: &Event, axes: Axes) -> Self {
        let (kind, quantity, position) = match *event {
            Event::Cut { position, .. } => (SWARD_STATE_EVENT_CUT, Quantity::Cut, position.into()),
            Event::Burn { position, .. } => (SWARD_STATE_EVENT_BURN, Quantity::Burn, position.into()),
            Event::Recovered { area, quantity, .. } => {
                (SWARD_STATE_EVENT_RECOVERED, quantity, [area.centre().x, 0.0, area.centre().y])
            }
            _ => (SWARD_STATE_EVENT_OTHER, Quantity::Cut, [0.0; 3]),
        };
        Self { kind, quantity: quantity as u32, position: axes.to_host(position).into() }
    }
}

/// One of the things that happened in the last update and just before it. Where there are no updates, the same for the
/// last advance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_state_event(
    grass: Option<&SwardGrass>,
    index: usize,
    out: *mut SwardStateEvent,
) -> SwardStatus {
    let find =
        |grass: &SwardGrass| Ok(SwardStateEvent::new(item(grass.inner.events(), index, "state event")?, grass.axes()));
    unsafe { answer(out, || given(grass, "grass").and_then(find)) }
}

/// Names a species by its place in the world.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct SwardSpeciesIndex {
    /// The index of its layer.
    pub layer: u32,
    /// Its own index in that.
    pub species: u32,
}

impl SwardSpeciesIndex {
    pub(crate) fn new(layer: usize, species: usize) -> Self {
        Self { layer: layer as u32, species: species as u32 }
    }
}

/// The species that lost the most to an event of the kind `SWARD_STATE_EVENT_CUT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_state_event_species(
    grass: Option<&SwardGrass>,
    index: usize,
    out: *mut SwardSpeciesIndex,
) -> SwardStatus {
    let find = |grass: &SwardGrass| match *item(grass.inner.events(), index, "state event")? {
        Event::Cut { layer, species, .. } => Ok(SwardSpeciesIndex::new(layer, species)),
        _ => Err(invalid(format!("state event {index} is no cut, so it has no species"))),
    };
    unsafe { answer(out, || given(grass, "grass").and_then(find)) }
}

/// The state's counters.
#[repr(C)]
pub struct SwardStateStats {
    /// The events for `sward_grass_state_event`.
    pub events: usize,
    /// The 8 m tiles that are held.
    pub tiles: usize,
    /// All that the ceiling limits.
    pub memory_bytes: usize,
    /// The part of it that never recovers.
    pub lasting_bytes: usize,
    /// How often one quantity on one tile was made to recover early.
    pub recovered_early: u64,
    /// How often there was no room for a spark, a stroke that was applied while fire was behind, or a replica's tile.
    pub refused: u64,
    /// The ticks, of 30 a second, that are simulated in full. On a replica, the last that the server told of.
    pub tick: u64,
    /// After `SWARD_STATUS_GAP`, the revision to ask the server for the changes since.
    pub followed_revision: u64,
    /// On a replica, the number of its last stroke, whether that was predicted, applied or erased.
    pub latest_prediction: u64,
    /// On a replica, its own strokes that still show on top of the server's state.
    pub pending_predictions: usize,
    /// Whether any fire is still spreading.
    pub is_burning: bool,
    /// Whether fire or a footstep has still to catch up with the present.
    pub is_behind: bool,
}

/// The state's counters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_state_stats(grass: Option<&SwardGrass>, out: *mut SwardStateStats) -> SwardStatus {
    let stats = |grass: &SwardGrass| {
        let state = grass.inner.state();
        let memory = state.memory();
        SwardStateStats {
            events: grass.inner.events().len(),
            tiles: state.tile_count(),
            memory_bytes: memory.bytes,
            lasting_bytes: memory.lasting_bytes,
            recovered_early: memory.recovered_early,
            refused: memory.refused,
            tick: state.tick(),
            followed_revision: state.followed_revision().0,
            latest_prediction: state.latest_prediction().0,
            pending_predictions: state.pending_predictions(),
            is_burning: state.is_burning(),
            is_behind: state.is_behind(),
        }
    };
    unsafe { answer(out, || given(grass, "grass").map(stats)) }
}

/// A hash of the weather and of every tile that a rectangle touches. A replica that has caught up has its server's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_digest(
    grass: Option<&SwardGrass>,
    min_x: f64,
    min_z: f64,
    max_x: f64,
    max_z: f64,
    out: *mut u64,
) -> SwardStatus {
    let digest =
        |grass: &SwardGrass| grass.inner.state().digest(area_in(grass.axes(), area(min_x, min_z, max_x, max_z)));
    unsafe { answer(out, || given(grass, "grass").map(digest)) }
}
