//! A mask that picks classes out of an id map.

use std::sync::Arc;

use super::error::SourceError;
use super::ground::Ground;
use super::mask::{Channel, Channels, MASK_FULL_SCALE, Mask};
use super::points::Points;
use crate::base::{Area, round_to_bits};

/// Full where an id map holds one of some ids, and 0 elsewhere. Give the map [`Filter::Nearest`](super::Filter), since
/// a blend of two ids is a third.
#[derive(Clone)]
pub struct IdMask {
    map: Arc<dyn Mask>,
    /// Whether each id that the map can hold is picked.
    is_picked: Box<[bool]>,
}

impl IdMask {
    /// For a map of 8 bits.
    pub fn of_8_bits(map: Arc<dyn Mask>, ids: &[u8]) -> Self {
        Self::new(map, u8::MAX.into(), ids.iter().map(|&id| id.into()))
    }

    /// For a map of 16 bits.
    pub fn of_16_bits(map: Arc<dyn Mask>, ids: &[u16]) -> Self {
        Self::new(map, u16::MAX.into(), ids.iter().map(|&id| id.into()))
    }

    fn new(map: Arc<dyn Mask>, greatest_id: usize, ids: impl Iterator<Item = usize>) -> Self {
        let mut is_picked = vec![false; greatest_id + 1];
        ids.for_each(|id| is_picked[id] = true);
        Self { map, is_picked: is_picked.into() }
    }

    /// Replaces the map's values. One that is outside the map stays so.
    fn pick(&self, values: &mut [f32]) {
        let greatest_id = self.is_picked.len() as u32 - 1;
        let ids_per_level = greatest_id as f32 / MASK_FULL_SCALE;
        for value in values.iter_mut().filter(|value| !value.is_nan()) {
            let id = round_to_bits(*value * ids_per_level, greatest_id);
            *value = f32::from(self.is_picked[id as usize]) * MASK_FULL_SCALE;
        }
    }
}

impl Mask for IdMask {
    fn sample(&self, points: &Points<'_>, channel: Channel, out: &mut [f32]) -> Result<(), SourceError> {
        self.map.sample(points, channel, out).map(|()| self.pick(out))
    }

    fn sample_over(
        &self,
        ground: &dyn Ground,
        points: &Points<'_>,
        channel: Channel,
        out: &mut [f32],
    ) -> Result<(), SourceError> {
        self.map.sample_over(ground, points, channel, out).map(|()| self.pick(out))
    }

    fn ground_reach(&self) -> f32 {
        self.map.ground_reach()
    }

    fn channels(&self) -> Channels {
        self.map.channels()
    }

    fn bounds(&self) -> Area {
        self.map.bounds()
    }
}

impl std::fmt::Debug for IdMask {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ids: Vec<_> = (0..self.is_picked.len()).filter(|&id| self.is_picked[id]).collect();
        f.debug_struct("IdMask").field("ids", &ids).finish_non_exhaustive()
    }
}
