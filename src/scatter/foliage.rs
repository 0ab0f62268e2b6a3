//! Plants in bulk, for where they are too many or too far away to draw one by one.

use glam::Vec3;

use crate::field::{HeadShape, Layer, Shape, Species};

/// The share of its bounding rectangle that a blade fills, and about that of a card's picture.
const BLADE_FILL: f32 = 0.72;
const PICTURE_FILL: f32 = 0.3;
/// A head's area, as a share of its size squared.
const FLOWER_FILL: f32 = 0.5;
const PLUME_FILL: f32 = 0.15;
const CARDS_IN_A_CROSS: f32 = 3.0;
/// Heads stand above the leaves, so they colour a field as if they were this many times as large.
const FLOWER_PROMINENCE: f32 = 16.0;
const PLUME_PROMINENCE: f32 = 3.8;

/// A layer's plants in bulk, where they grow fully.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Foliage {
    /// The square metres of leaf on a square metre of ground.
    pub leaf_area: f32,
    /// The same for flowers and plumes.
    pub head_area: f32,
    /// The mean width of a plant, in metres.
    pub plant_width: f32,
    /// The mean height of a plant, in metres.
    pub plant_height: f32,
    /// The mean linear colour at the roots.
    pub base_color: Vec3,
    /// The mean linear colour at the tips.
    pub tip_color: Vec3,
}

impl Foliage {
    /// A survey's colour is this far from a plant's base's to its tip's, since mostly its upper part shows.
    pub const TIP_SHARE: f32 = 0.65;
    /// Leaves hide `1 − exp(−EXTINCTION × leaf_area)` of the ground in a survey.
    pub const EXTINCTION: f32 = 0.8;

    pub(super) fn new(layer: &Layer, leaves: &[Leaves]) -> Self {
        let total_probability: f32 = layer.species.iter().map(|species| species.probability).sum();
        let mut sum = Self::default();
        for (species, leaves) in layer.species.iter().zip(leaves) {
            let height = species.max_height.mean;
            let plants = layer.density as f32 * species.probability / total_probability;
            let area = plants * leaves.area(height);
            sum.head_area += plants * leaves.head_area;
            sum.leaf_area += area;
            sum.plant_width += height * species.aspect.mean * area;
            sum.plant_height += height * area;
            sum.base_color += leaves.base_color * area;
            sum.tip_color += leaves.tip_color * area;
        }
        if !sum.leaf_area.is_normal() {
            return Self::default();
        }
        Self {
            leaf_area: sum.leaf_area,
            head_area: sum.head_area,
            plant_width: sum.plant_width / sum.leaf_area,
            plant_height: sum.plant_height / sum.leaf_area,
            base_color: sum.base_color / sum.leaf_area,
            tip_color: sum.tip_color / sum.leaf_area,
        }
    }
}

/// What one plant of a species adds to the foliage.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leaves {
    /// The leaf area of a plant that is a metre high.
    unit_area: f32,
    base_color: Vec3,
    tip_color: Vec3,
    head_area: f32,
    /// What its head counts for in a field's colour, in square metres of leaf.
    pub(super) head_weight: f32,
    pub(super) head_color: Vec3,
}

impl Leaves {
    /// One for each species.
    pub(super) fn all_of(layer: &Layer) -> Vec<Self> {
        layer.species.iter().enumerate().map(|(index, species)| Self::new(layer, index, species)).collect()
    }

    fn new(layer: &Layer, index: usize, species: &Species) -> Self {
        let atlas = layer.atlas.as_ref().filter(|_| layer.shape.is_textured());
        let picture = atlas.map_or(Vec3::ONE, |atlas| atlas.mean_color(index, layer.species.len()));
        let [base_color, tip_color] = layer.colors_of(species).map(|color| color * picture);
        let fill = match layer.shape {
            Shape::Blade => BLADE_FILL,
            Shape::Card | Shape::Billboard => PICTURE_FILL,
            Shape::Cross => PICTURE_FILL * CARDS_IN_A_CROSS,
        };
        let (head_area, prominence) = match species.head.map(|head| (head.shape, head.size * head.size)) {
            Some((HeadShape::Flower, square)) => (square * FLOWER_FILL, FLOWER_PROMINENCE),
            Some((HeadShape::Plume, square)) => (square * PLUME_FILL, PLUME_PROMINENCE),
            None => (0.0, 0.0),
        };
        Self {
            unit_area: species.aspect.mean.max(0.0) * fill,
            base_color,
            tip_color,
            head_area,
            head_weight: head_area * prominence,
            head_color: species.head.map_or(Vec3::ZERO, |head| head.color.0),
        }
    }

    pub(super) fn area(&self, height: f32) -> f32 {
        self.unit_area * height * height
    }

    pub(super) fn color(&self) -> Vec3 {
        self.base_color.lerp(self.tip_color, Foliage::TIP_SHARE)
    }
}
