//! From a layer's masks to the amount of each species.

use super::ramps::{are_zero, greater, lesser};
use crate::base::{Area, Lanes};
use crate::field::{Combine, LayerMask, Species};
use crate::source::{Channel, Ground, MASK_FULL_SCALE, Points, SourceError};

/// A layer's masks, with what its species read of them.
pub(super) struct Masking {
    /// Each mask, with its channel for each species.
    masks: Vec<(LayerMask, Vec<Channel>)>,
}

impl Masking {
    /// `None` if there is no mask.
    pub(super) fn new<'a>(masks: impl Iterator<Item = &'a LayerMask>, species: &[Species]) -> Option<Self> {
        let with_channels = |mask: &LayerMask| {
            let channels = species.iter().enumerate().map(|(index, species)| mask.channel_for(index, species));
            (mask.clone(), channels.collect())
        };
        let masks: Vec<_> = masks.map(with_channels).collect();
        (!masks.is_empty()).then_some(Self { masks })
    }

    /// An area outside which the masks allow nothing.
    pub(super) fn bounds(&self) -> Area {
        let start = if adds(self.masks[0].0.combine) { Area::NOWHERE } else { Area::EVERYWHERE };
        self.masks.iter().fold(start, |so_far, (mask, _)| match mask.combine {
            Combine::Multiply | Combine::Min => so_far.intersection(mask.source.bounds()),
            Combine::Max | Combine::Add => so_far.union(mask.source.bounds()),
            Combine::Subtract => so_far,
        })
    }

    /// Fills in the amounts of each species. A channel that several species read is sampled once.
    #[inline(always)]
    pub(super) fn sample(
        &self,
        ground: &dyn Ground,
        points: &Points<'_>,
        amounts: &mut [Lanes<f32>],
        scratch: &mut Lanes<f32>,
    ) -> Result<(), SourceError> {
        let len = points.len();
        let Some(((first, channels), later)) = self.masks.split_first() else { return Ok(()) };
        for (index, &channel) in channels.iter().enumerate() {
            if let Some(earlier) = channels[..index].iter().position(|&other| other == channel) {
                amounts[index] = amounts[earlier];
                continue;
            }
            let amounts = &mut amounts[index][..len];
            first.source.sample_over(ground, points, channel, amounts)?;
            to_amounts(first, amounts);
            if first.combine == Combine::Subtract {
                amounts.iter_mut().for_each(|amount| *amount = 1.0 - *amount);
            }
        }

        let own = &mut scratch[..len];
        for (mask, channels) in later {
            // Only a mask that adds can change bare ground, so the others need not be asked about it.
            if !adds(mask.combine) && amounts[..channels.len()].iter().all(|amounts| are_zero(&amounts[..len])) {
                continue;
            }
            for channel in Channel::ALL.into_iter().filter(|channel| channels.contains(channel)) {
                mask.source.sample_over(ground, points, channel, own)?;
                to_amounts(mask, own);
                for (so_far, _) in amounts.iter_mut().zip(channels).filter(|&(_, &read)| read == channel) {
                    combine(mask.combine, &mut so_far[..len], own);
                }
            }
        }
        Ok(())
    }
}

fn adds(combine: Combine) -> bool {
    matches!(combine, Combine::Max | Combine::Add)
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

/// Each way has a loop of its own, so that it becomes vector code.
#[inline(always)]
fn combine(way: Combine, so_far: &mut [f32], own: &[f32]) {
    #[inline(always)]
    fn each(so_far: &mut [f32], own: &[f32], result: impl Fn(f32, f32) -> f32) {
        for (so_far, &own) in so_far.iter_mut().zip(own) {
            *so_far = result(*so_far, own);
        }
    }
    match way {
        Combine::Multiply => each(so_far, own, |so_far, own| so_far * own),
        Combine::Min => each(so_far, own, lesser),
        Combine::Max => each(so_far, own, greater),
        Combine::Add => each(so_far, own, |so_far, own| lesser(so_far + own, 1.0)),
        Combine::Subtract => each(so_far, own, |so_far, own| greater(so_far - own, 0.0)),
    }
}
