//! What stands where, and what it hides. None of it calls the terrain.

use sward::glam::DVec3;
use sward::{Axes, RayHit, Result, Stand, Stands};

use crate::boundary::{SwardStatus, array, fill, given, guard};
use crate::{SwardGrass, SwardSpeciesIndex};

/// One species around a point, on average.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct SwardStand {
    /// Which.
    pub of: SwardSpeciesIndex,
    /// On a square metre. It is 0 in a place of the output that no species fills, and NaN until the ground is surveyed.
    pub plants: f32,
    /// Their mean height as they stand now, in metres.
    pub height: f32,
    /// Their age. It is NaN for stubble, and for a species that has none.
    pub age: f32,
    /// The share of a full yield that they would give.
    pub ripeness: f32,
}

impl From<&Stand> for SwardStand {
    fn from(&Stand { layer, species, plants, height, age, ripeness, .. }: &Stand) -> Self {
        Self { of: SwardSpeciesIndex::new(layer, species), plants, height, age: age.unwrap_or(f32::NAN), ripeness }
    }
}

/// Gives the `most` species that are the most plentiful at each of `count` points, which are given as X, Z, X, Z and so
/// on. `out` has room for `count * most`. Ground is surveyed a few updates or advances after it is first asked about.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_stands(
    grass: Option<&mut SwardGrass>,
    points: *const f64,
    count: usize,
    most: usize,
    out: *mut SwardStand,
) -> SwardStatus {
    guard(|| {
        let points = unsafe { array(points.cast::<[f64; 2]>(), count, "points") }?;
        let grass = given(grass, "grass")?;
        let (axes, mut stands) = (grass.axes(), Stands::default());
        grass.inner.stands(points.iter().map(|&point| axes.on_ground(point)), &mut stands);
        let stand_in = |place: usize| match stands.at(place / most) {
            Some(found) => found.get(place % most).map(SwardStand::from).unwrap_or_default(),
            None => SwardStand { plants: f32::NAN, ..SwardStand::default() },
        };
        unsafe { fill(out, (0..count * most).map(stand_in)) }
    })
}

/// A straight line of up to 2 km.
#[repr(C)]
pub struct SwardLine {
    /// Where it starts.
    pub from: [f64; 3],
    /// Where it ends.
    pub to: [f64; 3],
}

unsafe fn ends_of(lines: *const SwardLine, count: usize, axes: Axes) -> Result<impl Iterator<Item = [DVec3; 2]>> {
    let lines = unsafe { array(lines, count, "lines") }?;
    Ok(lines.iter().map(move |line| [line.from, line.to].map(|end| axes.to_sward(end))))
}

/// Fills `out` with the share of each line's end that is hidden from its start: 1 if the ground is in the way, and NaN
/// until the ground along it is surveyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_sight(
    grass: Option<&mut SwardGrass>,
    lines: *const SwardLine,
    count: usize,
    out: *mut f32,
) -> SwardStatus {
    guard(|| {
        let (grass, mut hidden) = (given(grass, "grass")?, Vec::new());
        let ends = unsafe { ends_of(lines, count, grass.axes()) }?;
        grass.inner.sight(ends, &mut hidden)?;
        unsafe { fill(out, hidden.into_iter().map(|share| share.unwrap_or(f32::NAN))) }
    })
}

/// The ground along the ray is not surveyed yet, or has failed.
pub const SWARD_HIT_UNKNOWN: u32 = 0;
/// It gets to its end.
pub const SWARD_HIT_NOTHING: u32 = 1;
/// It meets the ground.
pub const SWARD_HIT_GROUND: u32 = 2;
/// It meets plants. The place is where they have come to hide half of what is behind.
pub const SWARD_HIT_PLANTS: u32 = 3;

/// What a ray meets first.
#[repr(C)]
#[derive(Default)]
pub struct SwardHit {
    /// One of the `SWARD_HIT` numbers.
    pub kind: u32,
    /// For plants, the species that is thickest there.
    pub of: SwardSpeciesIndex,
    /// For plants and the ground, where.
    pub position: [f64; 3],
}

impl SwardHit {
    fn new(hit: RayHit, axes: Axes) -> Self {
        match hit {
            RayHit::Plants { position, layer, species, .. } => Self {
                kind: SWARD_HIT_PLANTS,
                of: SwardSpeciesIndex::new(layer, species),
                position: axes.to_host(position).into(),
            },
            RayHit::Ground { position, .. } => {
                Self { kind: SWARD_HIT_GROUND, position: axes.to_host(position).into(), ..Self::default() }
            }
            RayHit::Nothing => Self { kind: SWARD_HIT_NOTHING, ..Self::default() },
            _ => Self { kind: SWARD_HIT_UNKNOWN, ..Self::default() },
        }
    }
}

/// Fills `out` with what each ray meets first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sward_grass_raycast(
    grass: Option<&mut SwardGrass>,
    rays: *const SwardLine,
    count: usize,
    out: *mut SwardHit,
) -> SwardStatus {
    guard(|| {
        let (grass, mut hits) = (given(grass, "grass")?, Vec::new());
        let ends = unsafe { ends_of(rays, count, grass.axes()) }?;
        grass.inner.raycast(ends, &mut hits)?;
        unsafe { fill(out, hits.into_iter().map(|hit| SwardHit::new(hit, grass.axes()))) }
    })
}
