//! Plants in bulk, for where they are too many or too far away to draw one by one.

use glam::Vec3;

use crate::field::{Appearance, HeadShape, Layer, Shape, Species};
use crate::plants::PlantMesh;

/// The share of its bounding rectangle that a blade fills, and about that of a card's picture.
const BLADE_FILL: f32 = 0.72;
const PICTURE_FILL: f32 = 0.3;
const CARDS_IN_A_CROSS: f32 = 3.0;
/// Heads stand above the leaves, so they colour a field as if they were this many times as large.
const FLOWER_PROMINENCE: f32 = 16.0;
const PLUME_PROMINENCE: f32 = 3.8;
/// With fewer plants on a square metre, the ground counts as bare.
pub(crate) const LEAST_PLANTS: f32 = 0.5;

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

    /// `appearance_of` says how each species differs from its settings.
    pub(super) fn new(layer: &Layer, leaves: &[Leaves], appearance_of: impl Fn(&Species) -> Appearance) -> Self {
        // Those are no canopy for the ground to be shaded as.
        if is_sparse_meshes(layer) || layer.hidden {
            return Self::default();
        }
        let total_probability: f32 = layer.species.iter().map(|species| species.probability).sum();
        let mut sum = Self::default();
        for (species, leaves) in layer.species.iter().zip(leaves) {
            let appearance = layer.life_cycle(species).in_bulk(appearance_of(species));
            let height = species.max_height.mean;
            let plants = layer.scattered_density() as f32 * species.probability / total_probability;
            let area = plants * leaves.area(height) * layer.leaf_area_share(&appearance);
            sum.head_area += plants * leaves.head_area * appearance.heads * appearance.heads;
            sum.leaf_area += area;
            sum.plant_width += height * leaves.aspect * layer.width_share(&appearance) * area;
            sum.plant_height += height * appearance.height * area;
            sum.base_color += appearance.leaf_color(leaves.base_color, leaves.color()) * area;
            sum.tip_color += appearance.leaf_color(leaves.tip_color, leaves.color()) * area;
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

/// Whether a layer is of trees or shrubs that stand alone.
pub(crate) fn is_sparse_meshes(layer: &Layer) -> bool {
    layer.shape == Shape::Mesh && (layer.scattered_density() as f32) < LEAST_PLANTS
}

/// A head's area as a share of its size squared, and how many times that it counts for in a field's colour.
fn fill_and_prominence(shape: HeadShape) -> (f32, f32) {
    match shape {
        HeadShape::Flower | HeadShape::Cup | HeadShape::Globe => (0.5, FLOWER_PROMINENCE),
        HeadShape::Star | HeadShape::Umbel | HeadShape::Bell => (0.35, FLOWER_PROMINENCE),
        HeadShape::Spike => (0.14, FLOWER_PROMINENCE),
        HeadShape::Plume => (0.15, PLUME_PROMINENCE),
        HeadShape::Ear | HeadShape::Panicle | HeadShape::Cattail => (0.08, PLUME_PROMINENCE),
    }
}

/// What one plant of a species adds to the foliage.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leaves {
    /// The leaf area of a plant that is a metre high.
    unit_area: f32,
    /// The width of what is seen as one thing, as a share of its height.
    aspect: f32,
    base_color: Vec3,
    tip_color: Vec3,
    pub(super) head_area: f32,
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
        if let Some(mesh) = layer.mesh_of(species) {
            return Self::of_mesh(layer, species, mesh);
        }
        let atlas = layer.atlas.as_ref().filter(|_| layer.shape.is_textured());
        let picture = atlas.map_or(Vec3::ONE, |atlas| atlas.mean_color(index, layer.species.len()));
        let [base_color, tip_color] = layer.colors_of(species).map(|color| color * picture);
        let fill = match layer.shape {
            Shape::Blade | Shape::Mesh => BLADE_FILL,
            Shape::Card | Shape::Billboard => PICTURE_FILL,
            Shape::Cross => PICTURE_FILL * CARDS_IN_A_CROSS,
        };
        let (head_area, prominence) = species.head.map_or((0.0, 0.0), |head| {
            let (fill, prominence) = fill_and_prominence(head.shape);
            (head.size * head.size * fill, prominence)
        });
        Self {
            unit_area: species.aspect.mean.max(0.0) * fill,
            aspect: species.aspect.mean,
            base_color,
            tip_color,
            head_area,
            head_weight: head_area * prominence,
            head_color: species.head.map_or(Vec3::ZERO, |head| head.color.0),
        }
    }

    /// A stone has no leaves.
    fn of_mesh(layer: &Layer, species: &Species, mesh: &PlantMesh) -> Self {
        let surface = mesh.surface();
        let [base_color, tip_color] = layer.colors_of(species).map(|color| match mesh.is_colored() {
            true => surface.own_color * color,
            false => surface.own_color + surface.species_color * color,
        });
        let stretch = species.stretch.mean;
        Self {
            unit_area: if species.inert { 0.0 } else { surface.area * stretch },
            aspect: mesh.width() * stretch,
            base_color,
            tip_color,
            head_area: 0.0,
            head_weight: 0.0,
            head_color: Vec3::ZERO,
        }
    }

    #[inline(always)]
    pub(super) fn area(&self, height: f32) -> f32 {
        self.unit_area * height * height
    }

    pub(super) fn color(&self) -> Vec3 {
        self.base_color.lerp(self.tip_color, Foliage::TIP_SHARE)
    }
}
