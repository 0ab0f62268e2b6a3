//! What a survey keeps of each species, so that seasons, ages and one layer's marks need no new survey.

use bytemuck::{Pod, Zeroable};
use glam::Vec3;

use super::layer_scatter::Scatter;
use crate::base::page::TEXELS;
use crate::base::{BATCH, round_to_bits};

/// How a plant's tint scales each channel. `shaders/visibility/color.wgsl` has the same.
pub(super) const TINT_EFFECT: Vec3 = Vec3::new(0.75, 0.4, 0.1);

/// A texel holds a share of the layer's density in its low half, then the species' amount, and then a tint.
const FULL_SHARE: u32 = u16::MAX as u32;
const FULL_BYTE: u32 = u8::MAX as u32;
const AMOUNT_SHIFT: u32 = 16;
const TINT_SHIFT: u32 = 24;

/// What is the same for a species all over a page.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SpeciesTraits {
    layer: u32,
    species: u32,
    density: f32,
    /// Its mean height where its amount is least, and where it is full.
    heights: [f32; 2],
    /// The leaf area of a plant that is a metre high; 0 if it does not show in the far field.
    unit_area: f32,
    head_weight: f32,
    color: [f32; 3],
    head_color: [f32; 3],
    clumping: f32,
}

/// One living species over one surveyed page, before anything is done to it. An index names a texel, as for a
/// [`SurveyPage`](crate::snapshot::SurveyPage).
#[derive(Clone)]
pub struct SpeciesCover {
    pub(crate) traits: SpeciesTraits,
    /// One for each texel, or only one if all are alike.
    pub(crate) texels: Vec<u32>,
    /// Likewise the square root of the colour that a map gives it, and then that one's amount.
    pub(crate) map_colors: Vec<[u8; 4]>,
}

/// The value at a texel, in a list of one for each or of one for all.
#[inline]
fn at<T: Copy>(values: &[T], index: usize) -> T {
    values[index.min(values.len() - 1)]
}

#[inline]
fn byte_share(bits: u32) -> f32 {
    f32::from(bits as u8) * (1.0 / FULL_BYTE as f32)
}

impl SpeciesCover {
    /// The index of its layer, in the world that was surveyed.
    pub fn layer(&self) -> usize {
        self.traits.layer as usize
    }

    /// Its index in that layer.
    pub fn species(&self) -> usize {
        self.traits.species as usize
    }

    /// Its plants on a square metre.
    #[inline]
    pub fn plants(&self, index: usize) -> f32 {
        f32::from(at(&self.texels, index) as u16) * (self.traits.density / FULL_SHARE as f32)
    }

    /// Their mean height.
    #[inline]
    pub fn height(&self, index: usize) -> f32 {
        let [faint, full] = self.traits.heights;
        faint + (full - faint) * byte_share(at(&self.texels, index) >> AMOUNT_SHIFT)
    }

    /// The square metres of leaf that they add to the far field, on a square metre.
    #[inline]
    pub fn leaf_area(&self, index: usize) -> f32 {
        let height = self.height(index);
        self.plants(index) * self.traits.unit_area * height * height
    }

    /// What their heads count for in its colour, in square metres of leaf.
    #[inline]
    pub fn head_weight(&self, index: usize) -> f32 {
        self.plants(index) * self.traits.head_weight
    }

    /// The linear colour of its leaves, under any colour map.
    #[inline]
    pub fn color(&self, index: usize) -> Vec3 {
        let [red, green, blue, amount] = at(&self.map_colors, index).map(|byte| byte_share(byte.into()));
        let root = Vec3::new(red, green, blue);
        Vec3::from(self.traits.color).lerp(root * root, amount)
    }

    /// What the clump there multiplies that by.
    #[inline]
    pub fn tint(&self, index: usize) -> Vec3 {
        1.0 + TINT_EFFECT * ((byte_share(at(&self.texels, index) >> TINT_SHIFT) - 0.5) * self.traits.clumping)
    }

    /// The linear colour of its heads.
    pub fn head_color(&self) -> Vec3 {
        self.traits.head_color.into()
    }

    /// Whether all its texels have as many plants, of one height.
    pub(crate) fn is_even(&self) -> bool {
        self.texels.len() == 1
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.texels[..]) + size_of_val(&self.map_colors[..])
    }

    /// Whether its lists are of a length that it can read.
    pub(crate) fn is_whole(&self) -> bool {
        [self.texels.len(), self.map_colors.len()].iter().all(|length| [1, TEXELS].contains(length))
    }
}

impl std::fmt::Debug for SpeciesCover {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (layer, species) = (self.layer(), self.species());
        f.debug_struct("SpeciesCover").field("layer", &layer).field("species", &species).finish_non_exhaustive()
    }
}

/// A texel from a share of the layer's density, an amount and a tint, each from 0 to 1.
#[inline(always)]
pub(super) fn texel_of(share: f32, amount: f32, tint: f32) -> u32 {
    round_to_bits(share * FULL_SHARE as f32, FULL_SHARE)
        | round_to_bits(amount * FULL_BYTE as f32, FULL_BYTE) << AMOUNT_SHIFT
        | round_to_bits(tint * FULL_BYTE as f32, FULL_BYTE) << TINT_SHIFT
}

/// A linear colour and its amount, as a cover holds them.
#[inline(always)]
pub(super) fn map_color_of([red, green, blue]: [f32; 3], amount: f32) -> [u8; 4] {
    [red.sqrt(), green.sqrt(), blue.sqrt(), amount]
        .map(|share| round_to_bits(share * FULL_BYTE as f32, FULL_BYTE) as u8)
}

/// Gathers the covers of a page, a batch of texels at a time.
#[derive(Default)]
pub(super) struct SpeciesCovers(Vec<SpeciesCover>);

/// Where a batch of one layer's texels goes.
pub(super) struct LayerBatch<'a> {
    covers: &'a mut SpeciesCovers,
    pub(super) scatter: &'a Scatter,
    layer: usize,
    /// The index of its first texel.
    pub(super) first: usize,
}

impl SpeciesCovers {
    /// For the layer of this index, and the texels from `first` on.
    pub(super) fn batch<'a>(&'a mut self, scatter: &'a Scatter, layer: usize, first: usize) -> LayerBatch<'a> {
        LayerBatch { covers: self, scatter, layer, first }
    }

    /// In the order of their layers and species.
    pub(super) fn finish(mut self) -> Vec<SpeciesCover> {
        for cover in &mut self.0 {
            keep_one_if_alike(&mut cover.texels);
            keep_one_if_alike(&mut cover.map_colors);
        }
        self.0.sort_unstable_by_key(|cover| (cover.traits.layer, cover.traits.species));
        self.0
    }
}

fn keep_one_if_alike<T: Copy + PartialEq>(values: &mut Vec<T>) {
    if values[1..] == values[..values.len() - 1] {
        *values = vec![values[0]];
    }
}

impl LayerBatch<'_> {
    /// Stores a species' texels, unless it grows on none. Returns where its map colours go, if it does and has any.
    pub(super) fn store(&mut self, species: usize, texels: &[u32], clumping: f32) -> Option<&mut [[u8; 4]]> {
        if texels.iter().fold(0, |bits, texel| bits | texel) & FULL_SHARE == 0 {
            return None;
        }
        let covers = &self.covers.0;
        let known = covers.iter().position(|cover| (cover.layer(), cover.species()) == (self.layer, species));
        let place = known.unwrap_or_else(|| {
            self.covers.0.push(self.blank(species, clumping));
            self.covers.0.len() - 1
        });
        let cover = &mut self.covers.0[place];
        cover.texels[self.first..][..BATCH].copy_from_slice(texels);
        cover.map_colors.get_mut(self.first..self.first + BATCH)
    }

    fn blank(&self, index: usize, clumping: f32) -> SpeciesCover {
        let (layer, leaves) = (self.scatter.layer(), &self.scatter.leaves[index]);
        let species = &layer.species[index];
        let shows = !super::foliage::is_sparse_meshes(layer);
        let traits = SpeciesTraits {
            layer: self.layer as u32,
            species: index as u32,
            density: layer.scattered_density() as f32,
            heights: [species.min_height.mean, species.max_height.mean],
            unit_area: if shows { leaves.area(1.0) } else { 0.0 },
            head_weight: leaves.head_weight,
            color: leaves.color().into(),
            head_color: leaves.head_color.into(),
            clumping,
        };
        let map_colors = vec![[0; 4]; if layer.has_map_colors() { TEXELS } else { 1 }];
        SpeciesCover { traits, texels: vec![0; TEXELS], map_colors }
    }
}
