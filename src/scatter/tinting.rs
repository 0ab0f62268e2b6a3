//! What a layer's colour map gives to each plant.

use glam::{DVec2, Vec3};

use super::blade::Blade;
use super::foliage::Leaves;
use super::layer_scatter::Scatter;
use super::patch::Patch;
use crate::base::BATCH;
use crate::field::ColorMap;
use crate::source::{Channel, Channels, Ground, MASK_FULL_SCALE, Points, SourceError};

/// The sRGB red, green and blue of a [`ColorMap`] at a plant's root, and then its amount there, from 0 to 255.
pub type MapColor = [u8; 4];

/// The map's colour at each point.
pub(super) fn colors_at(
    map: &ColorMap,
    ground: &dyn Ground,
    points: &Points<'_>,
) -> Result<[MapColor; BATCH], SourceError> {
    let channels = map.source.channels();
    let is_grey = matches!(channels, Channels::Grey | Channels::GreyAlpha);
    let mut planes = [[MASK_FULL_SCALE; BATCH]; 4];
    for (plane, channel) in planes.iter_mut().zip(Channel::ALL) {
        if channels.position(channel).is_some() {
            let channel = if is_grey && channel != Channel::A { Channel::R } else { channel };
            map.source.sample_over(ground, points, channel, &mut plane[..points.len()])?;
        }
    }
    let [red, green, blue, alpha] = &planes;
    Ok(std::array::from_fn(|i| {
        let amount = if red[i].is_nan() { 0.0 } else { alpha[i] * map.amount };
        [red[i], green[i], blue[i], amount].map(|level| (level + 0.5) as u8)
    }))
}

impl Scatter {
    /// What the layer's [colour map](crate::Layer::color_map) gives to each of these blades, which were grown in
    /// `patch`. It is empty if the layer has none.
    pub fn map_colors(&self, patch: &Patch, blades: &[Blade]) -> Result<Vec<MapColor>, SourceError> {
        let Some(map) = &self.layer().color_map else { return Ok(Vec::new()) };
        let mut colors = Vec::with_capacity(blades.len());
        let mut x = [0.0; BATCH];
        let mut z = [0.0; BATCH];
        for batch in blades.chunks(BATCH) {
            for (i, blade) in batch.iter().enumerate() {
                DVec2 { x: x[i], y: z[i] } = blade.ground_place(patch);
            }
            let points = Points::inside(patch.area(), &x[..batch.len()], &z, self.kernel);
            colors.extend_from_slice(&colors_at(map, &*self.habitat.ground, &points)?[..batch.len()]);
        }
        Ok(colors)
    }

    /// The colour of each species that a map's replaces.
    pub(crate) fn mean_colors(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.leaves.iter().map(Leaves::color)
    }

    /// The memory that each of its plants takes in a chunk.
    pub(crate) fn plant_bytes(&self) -> usize {
        size_of::<Blade>() + self.layer().color_map.as_ref().map_or(0, |_| size_of::<MapColor>())
    }
}
