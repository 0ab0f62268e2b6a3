//! Reads one page of the state for each set, and blends the ground's from the layers'.

use glam::{Vec2, Vec4};

use super::super::state_clipmap::tiles_under;
use super::super::state_texel::{QUANTITIES, Recoveries, Texel};
use super::Living;
use super::cover::Foliages;
use super::looks::{column_of, to_texel};
use crate::Layer;
use crate::snapshot::PageKey;
use crate::state::{LayerTile, StateSnapshot};

/// In eighths of a coarse texel, where its lean is sampled. No rut of a quarter of its width can pass between these.
const LEAN_SAMPLES: [[usize; 2]; 4] = [[1, 5], [3, 1], [5, 7], [7, 3]];
const FULL_BYTE: f32 = u8::MAX as f32;

/// All but the maturity at one texel.
#[derive(Clone, Copy, Default)]
struct Marks {
    values: [u16; QUANTITIES.len()],
    paint: [u8; 4],
    lean: Vec2,
}

/// One set's page.
pub(super) struct SetPage {
    marks: [Marks; PageKey::TEXELS],
    columns: [u8; PageKey::TEXELS],
    /// The leaf area of its layer, for the ground to blend by.
    leaf_areas: [f32; PageKey::TEXELS],
}

impl SetPage {
    const BLANK: Self = Self {
        marks: [Marks { values: [0; _], paint: [0; 4], lean: Vec2::ZERO }; _],
        columns: [0; _],
        leaf_areas: [0.0; _],
    };

    /// With its content.
    pub(super) fn state(&self, recoveries: &Recoveries) -> ([Texel; PageKey::TEXELS], u64) {
        let mut content = 0;
        let texels = self.marks.each_ref().map(|marks| {
            let (texel, held) = recoveries.texel_of(marks.values, marks.paint);
            content |= held;
            texel
        });
        (texels, content)
    }

    /// Red and green are the lean, with its length added and then halved, so that none is all zeros. Blue is that length,
    /// and alpha the column.
    pub(super) fn life(&self) -> [[u8; 4]; PageKey::TEXELS] {
        std::array::from_fn(|texel| match self.marks[texel].lean {
            Vec2::ZERO => [0, 0, 0, self.columns[texel]],
            lean => {
                let length = lean.length();
                to_texel(((lean + length) / 2.0).extend(length), f32::from(self.columns[texel]) / FULL_BYTE)
            }
        })
    }
}

/// The pages of all sets at one place. It is kept for its memory.
#[derive(Default)]
pub(super) struct Pages {
    pub(super) sets: Vec<SetPage>,
    /// Whether any tile is under it. If not, the sets are left as they were.
    pub(super) is_marked: bool,
    /// The greatest [`extra_pace`](crate::state::StateTile::extra_pace) of those.
    pub(super) pace: f32,
}

fn marks_at(tile: &LayerTile<'_>, index: usize, level: u32) -> Marks {
    let mut lean = tile.lean(index);
    if level > 0 && tile.has_lean() {
        let span = PageKey::SIDE.min(1 << level);
        let [column, row] = [index % PageKey::SIDE, index / PageKey::SIDE].map(|along| along - along % span);
        let leans = LEAN_SAMPLES.map(|[x, z]| tile.lean((row + z * span / 8) * PageKey::SIDE + column + x * span / 8));
        lean = leans.iter().sum::<Vec2>() / leans.len() as f32;
    }
    Marks { values: QUANTITIES.map(|quantity| tile.value(quantity, index)), paint: tile.paint(index), lean }
}

impl Pages {
    pub(super) fn read(
        &mut self,
        state: &StateSnapshot,
        page: PageKey,
        living: &Living,
        foliages: Option<Foliages<'_>>,
    ) {
        self.sets.resize_with(living.set_count() as usize, || SetPage::BLANK);
        self.pace = 0.0;
        self.is_marked = tiles_under(state, page).next().is_some();
        if !self.is_marked {
            return;
        }
        let layers = living.apart.iter().map(|&layer| Some(living.layers[layer].settings()));
        for (set, layer) in (living.shared_set() as usize..).zip([None].into_iter().chain(layers)) {
            self.read_set(set, layer, state, page);
        }
        if !living.apart.is_empty() {
            self.blend_ground(living, foliages);
        }
    }

    fn read_set(&mut self, set: usize, layer: Option<&Layer>, state: &StateSnapshot, page: PageKey) {
        let set = &mut self.sets[set];
        *set = SetPage::BLANK;
        // Neighbours mostly share a tile.
        let mut last = None;
        for spot in tiles_under(state, page) {
            last.take_if(|(tile_page, _)| *tile_page != spot.tile_page);
            let (_, tile) = last.get_or_insert_with(|| {
                self.pace = self.pace.max(spot.tile.extra_pace());
                (spot.tile_page, spot.tile.of_layer(layer))
            });
            set.marks[spot.texel] = marks_at(tile, spot.index, page.level);
            set.columns[spot.texel] = column_of(tile.maturity(spot.index));
        }
    }

    /// The columns of the layer with this index, if it is apart.
    pub(super) fn columns_of(&self, layer: usize, living: &Living) -> Option<&[u8; PageKey::TEXELS]> {
        let set = living.first_window(layer) / living.levels;
        (self.is_marked && living.is_apart(layer)).then(|| &self.sets[set as usize].columns)
    }

    pub(super) fn has_ages(&self) -> bool {
        self.is_marked && self.sets.iter().any(|set| set.columns != [0; PageKey::TEXELS])
    }

    /// Each layer counts by its leaves, so that the ground under a mown lawn looks mown, whatever stands uncut in it.
    fn blend_ground(&mut self, living: &Living, foliages: Option<Foliages<'_>>) {
        for set in living.shared_set()..living.set_count() {
            let mut leaf_areas = [0.0; PageKey::TEXELS];
            let is_of_set = |layer| living.first_window(layer) == set * living.levels;
            if let Some(foliages) = foliages {
                foliages.visit(is_of_set, &|layer| self.columns_of(layer, living), |cover, look, texel, index| {
                    leaf_areas[texel] += cover.leaf_area(index) * look.leaf_area_share;
                });
            }
            self.sets[set as usize].leaf_areas = leaf_areas;
        }
        let [ground, layers @ ..] = &mut self.sets[..] else { return };
        for (texel, marks) in ground.marks.iter_mut().enumerate() {
            *marks = blend(layers.iter().map(|set| (set.marks[texel], set.leaf_areas[texel])))
                .unwrap_or(layers[0].marks[texel]);
        }
    }
}

/// The mean of marks that each have a weight; `None` if those are all 0.
fn blend(weighted: impl Iterator<Item = (Marks, f32)> + Clone) -> Option<Marks> {
    let mut counted = weighted.filter(|&(_, weight)| weight > 0.0);
    let total: f32 = counted.clone().map(|(_, weight)| weight).sum();
    if counted.clone().nth(1).is_none() {
        return counted.next().map(|(marks, _)| marks);
    }
    let mut values = [0.0; QUANTITIES.len()];
    let (mut paint, mut lean) = (Vec4::ZERO, Vec2::ZERO);
    for (marks, share) in counted.map(|(marks, weight)| (marks, weight / total)) {
        values.iter_mut().zip(marks.values).for_each(|(sum, value)| *sum += f32::from(value) * share);
        let own_paint = Vec4::from(marks.paint.map(f32::from)) / FULL_BYTE;
        paint += own_paint.with_w(1.0) * (own_paint.w * share);
        lean += marks.lean * share;
    }
    let paint = to_texel(paint.truncate() / paint.w.max(f32::MIN_POSITIVE), paint.w);
    Some(Marks { values: values.map(|value| value.round() as u16), paint, lean })
}
