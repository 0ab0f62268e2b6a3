//! How each species looks at each maturity, in the present season.
//!
//! A maturity is a *column*. `shaders/visibility/life.wgsl` reads a window with these rows for each species that may
//! have more than one:
//!
//! | Row | Square root of a colour | Alpha |
//! |---|---|---|
//! | 0 | At the root; for a mesh, its mean | The share of its height |
//! | 1 | At the tip | The share of its width |
//! | 2 | Of its head | The share of that one's size |
//! | 3 | | The share of a colour map that still shows |

use glam::Vec3;

use super::super::clipmap::WINDOW_TEXELS;
use crate::snapshot::LayerSnapshot;
use crate::{Appearance, Growth, Layer, Maturity, Shape, Species};

pub(crate) const LOOK_ROWS: u32 = 4;
/// The most that a channel of a card's picture is multiplied by, which takes green to straw.
pub(crate) const MOST_CARD_TINT: f32 = 3.0;
/// Keeps a colour that is divided by from being 0.
const DARKEST: f32 = 1e-4;

const COLUMNS: usize = WINDOW_TEXELS as usize;
/// Column 0 is a layer as the world has it. The sizes of stubble follow, and then the ages.
const FIRST_AGE: u8 = 35;
const STUBBLE_STEPS: f32 = (FIRST_AGE - 1) as f32;
const AGE_STEPS: f32 = (u8::MAX - FIRST_AGE) as f32 / Growth::WITHERED;

pub(super) fn column_of(maturity: Maturity) -> u8 {
    match maturity {
        Maturity::Aged(age) => FIRST_AGE.saturating_add((age * AGE_STEPS).round() as u8),
        Maturity::Stubble(share) => ((share * STUBBLE_STEPS).round() as u8).max(1),
        _ => 0,
    }
}

fn maturity_of(column: u8, layer: &Layer) -> Maturity {
    match column {
        0 if layer.is_sown() => Maturity::Bare,
        0 => Maturity::Untouched,
        FIRST_AGE.. => Maturity::Aged(f32::from(column - FIRST_AGE) / AGE_STEPS),
        _ => Maturity::Stubble(f32::from(column) / STUBBLE_STEPS),
    }
}

/// A species' colours at the root and at the tip with an appearance. Where they tint a picture, they take its `mean` to
/// what that turns to.
pub(crate) fn turned_colors(layer: &Layer, species: &Species, mean: Vec3, appearance: &Appearance) -> [Vec3; 2] {
    let is_tint = layer.shape.is_textured() && layer.atlas.is_some() && appearance.color.w > 0.0;
    layer.colors_of(species).map(|color| match is_tint {
        true => (color * appearance.leaf_color(mean, mean) / mean.max(Vec3::splat(DARKEST)))
            .min(Vec3::splat(MOST_CARD_TINT)),
        false => appearance.leaf_color(color, mean),
    })
}

/// One species at one maturity.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) appearance: Appearance,
    pub(super) leaf_area_share: f32,
}

#[derive(Default)]
struct LayerLooks {
    first_row: Option<u32>,
    /// For each species, every column if the layer has rows, and otherwise the first.
    species: Vec<Vec<Look>>,
}

#[derive(Default)]
pub(crate) struct Looks {
    layers: Vec<LayerLooks>,
    pub(super) texels: Vec<[u8; 4]>,
    /// The season and the layout that they are for.
    made_for: Option<(Option<f32>, u64)>,
    /// Counts the changes to them.
    pub(super) revision: u64,
}

impl Looks {
    pub(super) fn follow(&mut self, layers: &[LayerSnapshot], apart: &[usize], season: Option<f32>, layout: u64) {
        if self.made_for.replace((season, layout)) == Some((season, layout)) {
            return;
        }
        self.revision += 1;
        self.texels.clear();
        self.layers.resize_with(layers.len(), LayerLooks::default);
        for (index, (looks, shown)) in self.layers.iter_mut().zip(layers).enumerate() {
            let layer = shown.settings();
            let has_rows = layer.growth.is_some() && apart.contains(&index);
            looks.first_row = has_rows.then_some((self.texels.len() / COLUMNS) as u32);
            looks.species.resize_with(layer.species.len(), Vec::new);
            for ((columns, species), mean) in looks.species.iter_mut().zip(&layer.species).zip(shown.mean_colors()) {
                let cycle = layer.life_cycle(species);
                let by_season = cycle.by_season(season);
                let by_age = |column| cycle.by_age(maturity_of(column, layer), season);
                let look_of = |appearance| Look {
                    appearance: cycle.in_bulk(appearance),
                    leaf_area_share: layer.leaf_area_share(&appearance),
                };
                columns.clear();
                columns.extend(
                    (0..=if has_rows { u8::MAX } else { 0 }).map(|column| look_of(by_age(column).then(by_season))),
                );
                if has_rows {
                    let first = self.texels.len();
                    self.texels.resize(first + COLUMNS * LOOK_ROWS as usize, [0; 4]);
                    for (column, look) in (0..=u8::MAX).zip(columns) {
                        // The season reaches a mesh through its uniforms, which tell leaves from wood.
                        let appearance =
                            if layer.shape == Shape::Mesh { cycle.in_bulk(by_age(column)) } else { look.appearance };
                        let rows = self.texels[first + usize::from(column)..].iter_mut().step_by(COLUMNS);
                        rows.zip(texels_of(layer, species, mean, &appearance)).for_each(|(row, texel)| *row = texel);
                    }
                }
            }
        }
    }

    /// That of the first species of the layer with this index, if it has rows.
    pub(crate) fn first_row(&self, layer: usize) -> Option<u32> {
        self.layers.get(layer)?.first_row
    }

    /// The columns of one species. It is `None` for one that a survey has from before an edit.
    pub(super) fn of(&self, layer: usize, species: usize) -> Option<&[Look]> {
        self.layers.get(layer)?.species.get(species).map(Vec::as_slice)
    }
}

fn texels_of(layer: &Layer, species: &Species, mean: Vec3, appearance: &Appearance) -> [[u8; 4]; LOOK_ROWS as usize] {
    let [base, tip] = match layer.shape {
        Shape::Mesh => [appearance.leaf_color(mean, mean); 2],
        Shape::Blade => turned_colors(layer, species, mean, appearance),
        _ => turned_colors(layer, species, mean, appearance).map(|color| color / MOST_CARD_TINT),
    };
    let head = appearance.color_of_head(species.head.map_or(Vec3::ZERO, |head| head.color.0));
    let rows = [
        (base, appearance.height),
        (tip, layer.width_share(appearance)),
        (head, appearance.heads),
        (Vec3::ZERO, 1.0 - appearance.color.w),
    ];
    rows.map(|(color, share)| to_texel(color.map(f32::sqrt), share))
}

/// From shares between 0 and 1.
#[inline]
pub(super) fn to_texel(color: Vec3, alpha: f32) -> [u8; 4] {
    color.extend(alpha).to_array().map(|share| (share * f32::from(u8::MAX) + 0.5) as u8)
}
