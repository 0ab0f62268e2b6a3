//! How much of a layer grows at each point: its bounds, masks, meshes and ground.
//!
//! A species' *amount* is what the mask allows of it, from 0 to 1; `docs/world-file.md` calls it `m`.

use std::sync::Arc;

use glam::DVec2;

use crate::base::{Area, BATCH, Lanes, padded};
use crate::field::{Layer, LayerMask, MeshMaskMode, World};
use crate::source::{
    Channel, Channels, Flat, Ground, GroundSamples, HEIGHT_LIMIT, MASK_FULL_SCALE, Points, SourceError,
};

/// What decides where one layer grows.
pub(super) struct Habitat {
    pub(super) ground: Arc<dyn Ground>,
    /// The height of a ground that is level, and so is never sampled.
    pub(super) level: Option<f32>,
    /// Nothing grows outside it.
    pub(super) extent: Area,
    /// The mask's channel for each species.
    channels: Vec<Channel>,
    /// The square of the steepest rise per metre that it grows on.
    max_slope_squared: f32,
}

/// What a batch of points offers.
#[derive(Default)]
pub(super) struct Conditions {
    /// The amount of each species.
    pub(super) amounts: [Lanes<f32>; 4],
    /// The share of candidates that grow: the greatest amount, or 0 where anything forbids growth and in the padding.
    pub(super) cover: Lanes<f32>,
    /// Not filled if the ground is [level](Habitat::level).
    pub(super) ground: GroundSamples,
}

impl Habitat {
    pub(super) fn new(world: &World, layer: &Layer) -> Self {
        let ground = if layer.intersection { world.ground.clone() } else { Arc::new(Flat(layer.elevation)) };
        let channels = layer.mask.as_ref().map_or(Channels::Grey, |mask| mask.source.channels());
        let max_slope = libm::tan(f64::from(layer.max_slope).to_radians());
        Self {
            extent: extent_of(layer, &*ground),
            level: ground.level().filter(|height| height.abs() <= HEIGHT_LIMIT),
            ground,
            channels: (0..layer.species.len()).map(|index| layer.channel_of(index, channels)).collect(),
            max_slope_squared: (max_slope * max_slope) as f32,
        }
    }

    /// Whether all of `area` is alike, so that [`Self::assess`] does not look where the points are.
    pub(super) fn is_uniform(&self, layer: &Layer, area: Area) -> bool {
        self.level.is_some() && layer.mask.is_none() && layer.mesh_masks.is_empty() && self.encloses(area)
    }

    fn encloses(&self, area: Area) -> bool {
        self.extent.contains(area.min) && self.extent.contains(area.max)
    }

    /// Fills `out`. Returns whether anything can grow.
    #[inline(always)]
    pub(super) fn assess(&self, layer: &Layer, points: &Points<'_>, out: &mut Conditions) -> Result<bool, SourceError> {
        let len = points.len().min(BATCH);
        let (cover, padding) = out.cover[..padded(len)].split_at_mut(len);
        padding.fill(0.0);

        // Start from the mask. A channel that several species read is sampled once.
        if let Some(mask) = &layer.mask {
            cover.fill(0.0);
            for (index, &channel) in self.channels.iter().enumerate() {
                if let Some(earlier) = self.channels[..index].iter().position(|&other| other == channel) {
                    out.amounts[index] = out.amounts[earlier];
                } else {
                    mask.source.sample(points, channel, &mut out.amounts[index][..len])?;
                    to_amounts(mask, &mut out.amounts[index][..len]);
                }
                if layer.species[index].probability > 0.0 {
                    for (most, &amount) in cover.iter_mut().zip(&*out.amounts[index]) {
                        *most = if amount > *most { amount } else { *most };
                    }
                }
            }
        } else {
            cover.fill(1.0);
            for amounts in out.amounts.iter_mut().take(self.channels.len()) {
                amounts[..len].fill(1.0);
            }
        }

        // Clear what the bounds and the meshes forbid.
        if !self.encloses(points.area()) {
            for (cover, (&x, &z)) in cover.iter_mut().zip(points.x().iter().zip(points.z())) {
                *cover = if self.extent.contains(DVec2::new(x, z)) { *cover } else { 0.0 };
            }
        }
        if !layer.mesh_masks.is_empty() {
            apply_meshes(layer, points, cover);
        }

        // Unlike `all`, this has no early exit, and so becomes vector code.
        let is_bare = cover.iter().fold(0, |bits, cover| bits | cover.to_bits()) == 0;
        if is_bare {
            return Ok(false);
        }
        if self.level.is_some() {
            return Ok(true);
        }

        // Only now ask the ground, which costs the most, and clear holes and steep slopes.
        sample_ground(&*self.ground, points, &mut out.ground)?;
        let GroundSamples { slope_x, slope_z, hole, .. } = &out.ground;
        for i in 0..padded(len) {
            let can_grow = !hole[i] & (slope_x[i] * slope_x[i] + slope_z[i] * slope_z[i] <= self.max_slope_squared);
            out.cover[i] = if can_grow { out.cover[i] } else { 0.0 };
        }
        Ok(true)
    }
}

/// The area that the layer's bounds, its ground, its mask and its including meshes have in common.
fn extent_of(layer: &Layer, ground: &dyn Ground) -> Area {
    let includes = layer.mesh_masks.iter().filter(|mask| mask.mode == MeshMaskMode::Include);
    let limits = [
        layer.area,
        Some(ground.bounds()),
        layer.mask.as_ref().map(|mask| mask.source.bounds()),
        includes.map(|mask| mask.outline.bounds()).reduce(|all, one| all.union(one)),
    ];
    let extent = limits.into_iter().flatten().fold(Area::EVERYWHERE, |extent, limit| extent.intersection(limit));
    let has_no_plants = layer.density == 0.0 || layer.species.iter().all(|species| species.probability == 0.0);
    if has_no_plants || extent.is_empty() { Area::NOWHERE } else { extent }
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

/// Turns mask values into amounts. NaN fails every comparison, and so gives 0.
#[inline(always)]
fn to_amounts(mask: &LayerMask, values: &mut [f32]) {
    let LayerMask { invert, range: [low, high], threshold, .. } = *mask;
    // A range of one value gives 1 at that value.
    let scale = if high > low { 1.0 / (high - low) } else { 0.0 };
    let least = if high > low { 0.0 } else { 1.0 };
    for value in values {
        let level = if invert { MASK_FULL_SCALE - *value } else { *value };
        // The top of the range is exactly 1, however the product rounds.
        let amount = if level == high { 1.0 } else { least + (level - low) * scale };
        *value = if (level >= low) & (level <= high) & (amount >= threshold) { amount } else { 0.0 };
    }
}

/// Clears the cover outside all the including meshes, if there are any, and under each excluding one.
#[inline(always)]
fn apply_meshes(layer: &Layer, points: &Points<'_>, cover: &mut [f32]) {
    for (mode, grows_under) in [(MeshMaskMode::Include, true), (MeshMaskMode::Exclude, false)] {
        let mut under = [false; BATCH];
        let mut any = false;
        for mask in layer.mesh_masks.iter().filter(|mask| mask.mode == mode) {
            mask.outline.mark(points, &mut under);
            any = true;
        }
        if any {
            for (cover, &under) in cover.iter_mut().zip(&under) {
                *cover = if under == grows_under { *cover } else { 0.0 };
            }
        }
    }
}
