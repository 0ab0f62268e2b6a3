//! How much of a layer grows at each point: its bounds, masks, paint, shapes, regions and ground.
//!
//! A species' *amount* is what all those allow of it, from 0 to 1; `docs/world-file.md` calls it `m`.

use std::sync::Arc;

use glam::DVec2;

use super::ground_rules::GroundRules;
use super::masking::Masking;
use super::painting::Painting;
use super::ramps::{are_zero, greater_share};
use super::region_rules::{RegionRules, Site};
use super::shape_rules::ShapeRules;
use crate::base::{Area, BATCH, Lanes, padded};
use crate::field::{Layer, World};
use crate::source::{Flat, Ground, GroundSamples, HEIGHT_LIMIT, Points, SourceError};

/// What decides where one layer grows.
pub(crate) struct GrowthRules {
    pub(super) ground: Arc<dyn Ground>,
    /// The height of a ground that is level, and so is never sampled.
    pub(super) level: Option<f32>,
    /// Nothing grows outside it.
    pub(super) extent: Area,
    masking: Option<Masking>,
    /// The amount of every species where there is neither a mask nor paint.
    usual_amount: f32,
    painting: Painting,
    pub(crate) shapes: ShapeRules,
    pub(crate) regions: Option<RegionRules>,
    ground_rules: GroundRules,
    /// The square of the steepest rise per metre that it grows on.
    max_slope_squared: f32,
}

/// What a batch of points offers.
#[derive(Default)]
pub(super) struct Conditions {
    /// The amount of each species.
    pub(super) amounts: [Lanes<f32>; Layer::SPECIES_LIMIT],
    /// The share of candidates that grow: the greatest amount, or 0 where anything forbids growth and in the padding.
    pub(super) cover: Lanes<f32>,
    /// It may be left unfilled if the ground is [level](GrowthRules::level).
    pub(super) ground: GroundSamples,
    /// What one mask or rule allows.
    pub(super) shares: Lanes<f32>,
}

impl Conditions {
    /// Scales the cover, and the amounts of so many species, by [`Self::shares`].
    #[inline(always)]
    pub(super) fn scale(&mut self, species: usize, len: usize) {
        for values in self.amounts.iter_mut().take(species).chain([&mut self.cover]) {
            for i in 0..padded(len) {
                values[i] *= self.shares[i];
            }
        }
    }
}

impl GrowthRules {
    pub(super) fn new(world: &World, layer: &Layer) -> Self {
        let ground = world.ground_of(layer);
        let masking = Masking::new(layer.masks(), &layer.species).filter(|_| !layer.paint_only);
        let painting = Painting::new(layer);
        let unpainted = if layer.paint_only { Some(Area::NOWHERE) } else { masking.as_ref().map(Masking::bounds) };
        let masked = unpainted.map(|area| area.union(painting.bounds));
        let shapes = ShapeRules::new(world.shapes_of(layer), 0.0);
        let regions = RegionRules::new(world, layer);
        let max_slope = libm::tan(f64::from(layer.max_slope).to_radians());
        Self {
            extent: extent_of(
                layer,
                [Some(ground.bounds()), masked, shapes.included, regions.as_ref().map(RegionRules::bounds)],
            ),
            level: ground.level().filter(|height| height.abs() <= HEIGHT_LIMIT),
            ground,
            masking,
            usual_amount: if layer.paint_only { 0.0 } else { 1.0 },
            painting,
            shapes,
            regions,
            ground_rules: GroundRules::new(layer),
            max_slope_squared: (max_slope * max_slope) as f32,
        }
    }

    /// Whether all of `area` is alike, so that [`Self::assess`] does not look where the points are.
    pub(super) fn is_uniform(&self, area: Area) -> bool {
        let has_shapes = self.shapes.is_used || self.regions.is_some();
        self.level.is_some() && !self.is_masked(area) && !has_shapes && self.encloses(area)
    }

    fn is_masked(&self, area: Area) -> bool {
        self.masking.is_some() || self.usual_amount == 0.0 || self.painting.touches(area)
    }

    /// Whether the two differ only in their sources, their layers' keys and where their shapes lie.
    pub(super) fn grows_like(&self, other: &Self) -> bool {
        let have_like_regions = match (&self.regions, &other.regions) {
            (Some(own), Some(others)) => own.grows_like(others),
            (own, others) => own.is_some() == others.is_some(),
        };
        have_like_regions && self.shapes.included.is_some() == other.shapes.included.is_some()
    }

    fn encloses(&self, area: Area) -> bool {
        self.extent.contains(area.min) && self.extent.contains(area.max)
    }

    /// Fills `out`. Returns whether anything can grow.
    #[inline(always)]
    pub(super) fn assess(&self, layer: &Layer, points: &Points<'_>, out: &mut Conditions) -> Result<bool, SourceError> {
        let len = points.len().min(BATCH);
        self.start_from_masks(layer, points, out)?;

        // Clear what the bounds and the shapes forbid.
        if !self.encloses(points.area()) {
            for (cover, (&x, &z)) in out.cover.iter_mut().zip(points.x().iter().zip(points.z())) {
                *cover = if self.extent.contains(DVec2::new(x, z)) { *cover } else { 0.0 };
            }
        }
        if self.shapes.is_used && !self.shapes.need_ground {
            self.apply_shapes(layer, points, out);
        }
        let regions_need_ground = self.regions.as_ref().is_some_and(|regions| regions.need_ground);
        if !regions_need_ground {
            self.apply_regions(layer, points, out)?;
        }
        if are_zero(&out.cover[..len]) {
            return Ok(false);
        }

        // Only now ask the ground, which costs the most, and clear holes and steep slopes.
        let has_ground_rules = self.ground_rules.is_used() || self.shapes.need_ground || regions_need_ground;
        match self.level {
            Some(_) if !has_ground_rules => return Ok(true),
            Some(height) => Flat(height).sample(points, &mut out.ground)?,
            None => sample_ground(&*self.ground, points, &mut out.ground)?,
        }
        let GroundSamples { slope_x, slope_z, hole, .. } = &out.ground;
        for i in 0..padded(len) {
            let can_grow = !hole[i] & (slope_x[i] * slope_x[i] + slope_z[i] * slope_z[i] <= self.max_slope_squared);
            // An `if` would become a masked store, which is slow with AMD's AVX2.
            out.cover[i] *= f32::from(can_grow);
        }
        if !has_ground_rules {
            return Ok(true);
        }

        if self.ground_rules.is_used() {
            self.ground_rules.shares(&out.ground, len, &mut out.shares);
            out.scale(layer.species.len(), len);
        }
        if self.shapes.need_ground {
            self.apply_shapes(layer, points, out);
        }
        if regions_need_ground {
            self.apply_regions(layer, points, out)?;
        }
        Ok(!are_zero(&out.cover[..len]))
    }

    /// Fills in the amounts that the masks and the paint give.
    #[inline(always)]
    pub(super) fn sample_masks(
        &self,
        layer: &Layer,
        points: &Points<'_>,
        out: &mut Conditions,
    ) -> Result<(), SourceError> {
        if let Some(masking) = &self.masking {
            masking.sample(&*self.ground, points, &mut out.amounts, &mut out.shares)?;
        } else {
            for amounts in out.amounts.iter_mut().take(layer.species.len()) {
                amounts[..points.len().min(BATCH)].fill(self.usual_amount);
            }
        }
        if self.painting.touches(points.area()) {
            self.painting.apply(points, &mut out.amounts)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn start_from_masks(&self, layer: &Layer, points: &Points<'_>, out: &mut Conditions) -> Result<(), SourceError> {
        self.sample_masks(layer, points, out)?;
        let len = points.len().min(BATCH);
        let (cover, padding) = out.cover[..padded(len)].split_at_mut(len);
        padding.fill(0.0);
        if !self.is_masked(points.area()) {
            cover.fill(1.0);
            return Ok(());
        }
        cover.fill(0.0);
        for (_, amounts) in layer.species.iter().zip(&out.amounts).filter(|(species, _)| species.probability > 0.0) {
            for (most, &amount) in cover.iter_mut().zip(&**amounts) {
                *most = greater_share(amount, *most);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn apply_shapes(&self, layer: &Layer, points: &Points<'_>, out: &mut Conditions) {
        if self.shapes.are_plain {
            self.shapes.clear_by_plain_meshes(points, &mut out.cover[..points.len()]);
        } else if let Some(shares) = self.shapes.shares(points, &out.ground) {
            out.shares = shares;
            out.scale(layer.species.len(), points.len());
        }
    }

    #[inline(always)]
    fn apply_regions(&self, layer: &Layer, points: &Points<'_>, out: &mut Conditions) -> Result<(), SourceError> {
        if let Some(regions) = &self.regions {
            regions.shares(&Site { ground: &*self.ground, samples: &out.ground, points }, &mut out.shares)?;
            out.scale(layer.species.len(), points.len());
        }
        Ok(())
    }
}

/// The area that the layer's bounds have in common with these others.
fn extent_of(layer: &Layer, limits: [Option<Area>; 4]) -> Area {
    let limits = limits.into_iter().chain([layer.area]).flatten();
    let extent = limits.fold(Area::EVERYWHERE, |extent, limit| extent.intersection(limit));
    let has_no_plants = (layer.density == 0.0 && layer.along.is_none())
        || layer.species.iter().all(|species| species.probability == 0.0);
    if has_no_plants || layer.hidden || extent.is_empty() { Area::NOWHERE } else { extent }
}

/// Asks the ground, and refuses answers that no blade could stand on.
#[inline(always)]
pub(super) fn sample_ground(
    ground: &dyn Ground,
    points: &Points<'_>,
    out: &mut GroundSamples,
) -> Result<(), SourceError> {
    out.clear();
    ground.sample(points, out)?;
    let mut sound = true;
    for i in 0..points.len().min(BATCH) {
        sound &= is_sound(out, i);
    }
    if sound { Ok(()) } else { Err(describe_unsound(points, out)) }
}

/// Whether the answer for point `i` is a hole, or a height within the limit and slopes that are numbers.
#[inline(always)]
fn is_sound(out: &GroundSamples, i: usize) -> bool {
    out.hole[i] | ((out.height[i].abs() <= HEIGHT_LIMIT) & !(out.slope_x[i] + out.slope_z[i]).is_nan())
}

#[cold]
fn describe_unsound(points: &Points<'_>, out: &GroundSamples) -> SourceError {
    let i = (0..points.len()).find(|&i| !is_sound(out, i)).unwrap_or(0);
    let x = points.x()[i];
    let z = points.z()[i];
    let height = out.height[i];
    let slope = [out.slope_x[i], out.slope_z[i]];
    SourceError::Failed(format!(
        "the ground at {x:.2}, {z:.2} has height {height} and slope {slope:?}; give numbers, heights within \
         ±{HEIGHT_LIMIT} m, or leave the point unset for a hole"
    ))
}
