//! What a layer's colour map and its painted colours give to each plant.

use glam::{DVec2, Vec3, Vec4};

use super::blade::Blade;
use super::foliage::Leaves;
use super::layer_scatter::Scatter;
use super::patch::Patch;
use crate::base::BATCH;
use crate::field::{ColorMap, Layer};
use crate::source::{Canvas, CanvasSampler, Channel, Channels, Ground, MASK_FULL_SCALE, Points, SourceError};

/// The sRGB red, green and blue of a [`ColorMap`] at a plant's root, and then its amount there, from 0 to 255.
pub type MapColor = [u8; 4];

/// The map's colour at each point. With no map, each has an amount of 0.
pub(super) fn colors_at(
    map: Option<&ColorMap>,
    ground: &dyn Ground,
    points: &Points<'_>,
) -> Result<[MapColor; BATCH], SourceError> {
    let Some(map) = map else { return Ok([[0; 4]; BATCH]) };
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

/// For each species, its painted colours, if it has any.
pub(super) fn canvases_of(layer: &Layer) -> [Option<CanvasSampler<'_>>; Layer::SPECIES_LIMIT] {
    let canvas_of = |index: usize| Some(&layer.paint_of(layer.species.get(index)?)?.color);
    std::array::from_fn(|index| canvas_of(index).filter(|canvas| !canvas.is_blank()).map(Canvas::sampler))
}

/// What is painted at a point, laid over the map's colour there.
pub(super) fn painted_over(
    below: MapColor,
    canvas: Option<&mut CanvasSampler<'_>>,
    point: DVec2,
) -> Result<MapColor, SourceError> {
    let paint = canvas.map(|canvas| canvas.at(point)).transpose()?;
    let Some(paint) = paint.filter(|paint| paint.w > 0.0) else { return Ok(below) };
    let below = Vec4::from(below.map(f32::from)) / MASK_FULL_SCALE;
    let blend = paint + below.with_w(1.0) * (below.w * (1.0 - paint.w));
    Ok((blend / blend.w).with_w(blend.w).to_array().map(|share| (share * MASK_FULL_SCALE + 0.5) as u8))
}

impl Scatter {
    /// What the layer's [colour map](Layer::color_map) and paint give to each of these blades, which were grown in
    /// `patch`. It is empty if the layer [has neither](Layer::has_map_colors).
    pub fn map_colors(&self, patch: &Patch, blades: &[Blade]) -> Result<Vec<MapColor>, SourceError> {
        let layer = self.layer();
        if !layer.has_map_colors() {
            return Ok(Vec::new());
        }
        let varieties = &self.bank_of(patch).varieties;
        let mut canvases = canvases_of(layer);
        let mut colors = Vec::with_capacity(blades.len());
        let mut x = [0.0; BATCH];
        let mut z = [0.0; BATCH];
        for batch in blades.chunks(BATCH) {
            for (i, blade) in batch.iter().enumerate() {
                DVec2 { x: x[i], y: z[i] } = blade.ground_place(patch);
            }
            let points = Points::inside(patch.area(), &x[..batch.len()], &z, self.kernel);
            let mapped = colors_at(layer.color_map.as_ref(), &*self.grower.rules.ground, &points)?;
            for ((blade, point), below) in batch.iter().zip(points.iter()).zip(mapped) {
                let species = varieties.get(blade.place_in_bank()).map_or(0, |variety| variety.species);
                colors.push(painted_over(below, canvases[species].as_mut(), point)?);
            }
        }
        Ok(colors)
    }

    /// The colour of each species that a map's replaces.
    pub(crate) fn mean_colors(&self) -> impl Iterator<Item = Vec3> + '_ {
        self.leaves.iter().map(Leaves::color)
    }

    /// The memory that each of its plants takes in a chunk.
    pub(crate) fn plant_bytes(&self) -> usize {
        size_of::<Blade>() + if self.layer().has_map_colors() { size_of::<MapColor>() } else { 0 }
    }
}
