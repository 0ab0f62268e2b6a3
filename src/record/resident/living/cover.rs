//! Composes the far field's cover from the species in a survey, as their ages and the season have them.

use glam::Vec3;

use super::looks::{Look, Looks, to_texel};
use crate::snapshot::{Foliage, PageKey, SpeciesCover, SurveyPage};

/// Keeps the mean colour of bare ground a number.
const LEAST_WEIGHT: f32 = 1e-9;

/// The finest survey over a page, which may be of a coarser level.
#[derive(Clone, Copy)]
pub(super) struct Foliages<'a> {
    survey: &'a SurveyPage,
    /// For each of the page's texels, the survey's.
    indices: &'a [u16; PageKey::TEXELS],
    looks: &'a Looks,
}

/// The column of each texel, for the layer of an index; `None` if all are 0.
pub(super) type ColumnsOf<'a> = &'a dyn Fn(usize) -> Option<&'a [u8; PageKey::TEXELS]>;

impl<'a> Foliages<'a> {
    pub(super) fn new(survey: &'a SurveyPage, indices: &'a [u16; PageKey::TEXELS], looks: &'a Looks) -> Self {
        Self { survey, indices, looks }
    }

    /// Visits each texel of each species that has any leaves to show, with its index in the page and in the survey.
    /// `counts` says which layers to visit.
    #[inline]
    pub(super) fn visit(
        &self,
        counts: impl Fn(usize) -> bool,
        columns_of: ColumnsOf<'_>,
        mut visit: impl FnMut(&SpeciesCover, &Look, usize, usize),
    ) {
        for cover in self.survey.species().iter().filter(|cover| counts(cover.layer())) {
            let Some(looks) = self.looks.of(cover.layer(), cover.species()) else { continue };
            let indices = self.indices.iter().map(|&index| usize::from(index)).enumerate();
            match columns_of(cover.layer()).filter(|_| looks.len() > 1) {
                Some(columns) => {
                    indices.for_each(|(texel, index)| visit(cover, &looks[usize::from(columns[texel])], texel, index))
                }
                None if looks[0].leaf_area_share > 0.0 => {
                    indices.for_each(|(texel, index)| visit(cover, &looks[0], texel, index))
                }
                None => {}
            }
        }
    }

    /// As [`SurveyPage::cover`].
    pub(super) fn compose(&self, columns_of: ColumnsOf<'_>) -> [[u8; 4]; PageKey::TEXELS] {
        // The leaf area, the weight of leaves and heads, and their colours by that weight.
        let mut sums = [(0.0, 0.0, Vec3::ZERO); PageKey::TEXELS];
        self.visit(
            |_| true,
            columns_of,
            |cover, &Look { appearance, leaf_area_share }, texel, index| {
                let leaves = cover.leaf_area(index) * leaf_area_share;
                let heads = cover.head_weight(index) * appearance.heads * appearance.heads;
                let leaf_color = cover.color(index) * (1.0 - appearance.color.w) + appearance.color.truncate();
                let (area, weight, color) = &mut sums[texel];
                *area += leaves;
                *weight += leaves + heads;
                *color +=
                    leaf_color * cover.tint(index) * leaves + appearance.color_of_head(cover.head_color()) * heads;
            },
        );
        // Neighbours are often alike.
        let mut last = ((0.0, 0.0, Vec3::ZERO), [0; 4]);
        sums.map(|sum| {
            if sum != last.0 {
                let (area, weight, color): (f32, f32, _) = sum;
                let hidden = 1.0 - (-area * Foliage::EXTINCTION).exp();
                let mean = (color / weight.max(LEAST_WEIGHT)).min(Vec3::ONE);
                last = (sum, to_texel(mean.map(f32::sqrt) * hidden, hidden));
            }
            last.1
        })
    }
}
