//! Thins a layer around the roots of other plants.
//!
//! Those are grown again for each patch, with a margin. So no patch needs another, and there are no seams.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{DVec2, I64Vec2};

use super::growth_rules::Conditions;
use super::nearest::Nearest;
use super::patch::Patch;
use super::ramps::Fade;
use super::sites::Sites;
use crate::base::{Area, BATCH, Lanes, padded};
use crate::source::{Points, SourceError};

/// With more roots than this for each point, each point asks only for those around itself.
const MOST_ROOTS_PER_POINT: f64 = 100.0;
/// A root is moved onto the grid of the layer that avoids it, by less than this many steps.
const SNAPPING: f32 = 0.75;

/// Plants that can be avoided.
pub(crate) trait Rooted: Send + Sync {
    /// Calls `visit` with at least those that are rooted in an area.
    fn visit_roots(&self, area: Area, visit: &mut dyn FnMut(&[DVec2])) -> Result<(), SourceError>;

    /// About the most that are scattered on a square metre.
    fn most_density(&self) -> f64;

    /// How many are scattered on a square metre around each point.
    fn densities(&self, points: &Points<'_>) -> Result<Lanes<f32>, SourceError>;
}

impl Rooted for Sites {
    fn visit_roots(&self, area: Area, visit: &mut dyn FnMut(&[DVec2])) -> Result<(), SourceError> {
        self.near(area).into_iter().for_each(|index| visit(&self.places[index..=index]));
        Ok(())
    }

    fn most_density(&self) -> f64 {
        0.0
    }

    fn densities(&self, _: &Points<'_>) -> Result<Lanes<f32>, SourceError> {
        Ok(Lanes::default())
    }
}

/// Some plants, and the room that they are given.
pub(super) struct Obstacle {
    pub(super) plants: Arc<dyn Rooted>,
    pub(super) distance: f32,
    pub(super) feather: f32,
}

/// A square of the grid that a layer's roots lie on.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// The metres in one step.
    pub(super) unit: f64,
    /// The column and row of the square's first step, and the steps along its edge.
    pub(super) first: I64Vec2,
    pub(super) extent: u32,
}

impl Grid {
    #[inline(always)]
    pub(super) fn of(patch: &Patch) -> Self {
        Self { unit: patch.unit(), first: patch.first_step().into(), extent: 1 << patch.step_bits() }
    }

    fn area(&self) -> Area {
        Area::new(self.first.as_dvec2() * self.unit, DVec2::splat(f64::from(self.extent) * self.unit))
    }
}

impl Obstacle {
    /// The metres from a root within which it changes anything.
    pub(super) fn reach(&self, unit: f64) -> f64 {
        f64::from(self.distance + self.feather) + 2.0 * unit
    }

    /// Finds its roots around a square, for about so many points in that.
    fn gather(&self, grid: Grid, points: usize, nearest: &mut Nearest) -> Result<(), SourceError> {
        let reach = self.reach(grid.unit);
        let area = grid.area().grown(reach);
        let (first, per_metre) = (grid.first.as_dvec2(), grid.unit.recip());
        nearest.roots.clear();
        self.plants.visit_roots(area, &mut |roots| {
            let near = roots.iter().filter(|&&root| area.contains(root));
            nearest.roots.extend(near.map(|&root| ((root * per_metre).floor() - first).as_vec2()));
        })?;
        nearest.sort(grid.extent, (reach * per_metre) as f32, points);
        Ok(())
    }

    /// Turns squared distances in steps into the shares that it allows.
    #[inline(always)]
    fn allow(&self, unit: f64, values: &mut [f32]) {
        let (fade, unit) = (Fade::over(self.feather), unit as f32);
        let least = self.distance + SNAPPING * unit;
        values.iter_mut().for_each(|value| *value = fade.at(value.sqrt() * unit - least));
    }

    /// The same shares on average, for points that are too far apart to show each clearing.
    fn mean_shares(&self, points: &Points<'_>, shares: &mut Lanes<f32>) -> Result<(), SourceError> {
        let Self { distance, feather, .. } = *self;
        let cleared_by_each = PI * (distance * (distance + feather) + feather * feather / 3.0);
        let densities = self.plants.densities(points)?;
        for i in 0..BATCH {
            // The first terms of exp(−cleared), which has other bits on other platforms.
            let cleared = densities[i] * cleared_by_each;
            shares[i] = (1.0 + cleared * (1.0 + cleared * (0.5 + cleared / 6.0))).recip();
        }
        Ok(())
    }
}

/// Thins the conditions at a batch of a survey's texels, which are `texel` metres wide.
pub(super) fn thin_survey(
    obstacles: &[Obstacle],
    points: &Points<'_>,
    texel: f64,
    species: usize,
    out: &mut Conditions,
) -> Result<(), SourceError> {
    /// The steps of the grid in a texel.
    const FINENESS: f64 = 64.0;
    let area = Area::of_points(points.iter());
    let unit = texel / FINENESS;
    let first = (area.min / unit).floor().as_i64vec2();
    let grid = Grid { unit, first, extent: (area.size().max_element() / unit) as u32 + FINENESS as u32 };
    let mut steps = [Lanes::default(); 2];
    for (i, point) in points.iter().enumerate() {
        [steps[0][i], steps[1][i]] = ((point / unit).floor().as_i64vec2() - first).as_uvec2().to_array();
    }
    for obstacle in obstacles {
        if f64::from(obstacle.distance + obstacle.feather) < texel {
            obstacle.mean_shares(points, &mut out.shares)?;
        } else if !Clearings::default().find_shares(obstacle, grid, steps.each_ref(), [points.len(); 2], out)? {
            continue;
        }
        out.scale(species, points.len());
    }
    Ok(())
}

/// One obstacle, as the points of one square meet it.
#[derive(Default)]
pub(super) struct Clearings {
    nearest: Nearest,
    /// Its roots are found when a first point needs them.
    is_gathered: bool,
}

impl Clearings {
    /// Starts on another square, in the same memory.
    pub(super) fn forget(&mut self) {
        self.is_gathered = false;
    }

    /// Fills in [`Conditions::shares`] for `len` points, of about `all` in the square. Returns false if they are all 1.
    #[inline(always)]
    pub(super) fn find_shares(
        &mut self,
        obstacle: &Obstacle,
        grid: Grid,
        steps: [&Lanes<u32>; 2],
        [len, all]: [usize; 2],
        out: &mut Conditions,
    ) -> Result<bool, SourceError> {
        let roots = obstacle.plants.most_density() * grid.area().size().element_product();
        if roots > MOST_ROOTS_PER_POINT * all as f64 {
            self.measure_one_by_one(obstacle, grid, steps, len, out)?;
        } else {
            if !std::mem::replace(&mut self.is_gathered, true) {
                obstacle.gather(grid, all, &mut self.nearest)?;
            }
            if self.nearest.roots.is_empty() {
                return Ok(false);
            }
            self.nearest.squared_distances(steps, len, &mut out.shares);
        }
        obstacle.allow(grid.unit, &mut out.shares[..padded(len)]);
        Ok(true)
    }

    #[inline(never)]
    fn measure_one_by_one(
        &mut self,
        obstacle: &Obstacle,
        grid: Grid,
        [x, z]: [&Lanes<u32>; 2],
        len: usize,
        out: &mut Conditions,
    ) -> Result<(), SourceError> {
        out.shares.fill(f32::MAX);
        for i in (0..len).filter(|&i| out.cover[i] > 0.0) {
            let first = grid.first + I64Vec2::new(x[i].into(), z[i].into());
            obstacle.gather(Grid { first, extent: 1, ..grid }, 1, &mut self.nearest)?;
            out.shares[i] = self.nearest.roots.iter().map(|root| root.length_squared()).fold(f32::MAX, f32::min);
        }
        Ok(())
    }
}
