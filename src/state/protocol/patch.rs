//! A *patch* sets some of one tile's texels. Applying it twice does no harm.

use std::sync::Arc;

use crate::base::page::TEXELS;
use crate::base::set_bits;
use crate::state::basics::{Quantity, RecoveryCounters};
use crate::state::tiles::Tile;

/// One number that each texel has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lane {
    Quantity(Quantity),
    /// Red, green, blue or amount.
    Paint(usize),
}

impl Lane {
    /// In the order of a datagram. Heat follows burn, since a fire mostly gives both the same texels and ages.
    pub(crate) const ALL: [Self; 10] = [
        Self::Quantity(Quantity::Cut),
        Self::Quantity(Quantity::Wet),
        Self::Quantity(Quantity::Snow),
        Self::Quantity(Quantity::Trample),
        Self::Quantity(Quantity::Burn),
        Self::Quantity(Quantity::Heat),
        Self::Paint(0),
        Self::Paint(1),
        Self::Paint(2),
        Self::Paint(3),
    ];

    fn values(self, tile: &Tile, counters: &RecoveryCounters) -> [u16; TEXELS] {
        match self {
            Self::Quantity(quantity) => tile.values(quantity, counters),
            Self::Paint(part) => tile.paint.as_ref().map_or([0; TEXELS], |paint| paint.map(|texel| texel[part].into())),
        }
    }

    /// Whether two tiles hold it in the same memory, or both lack it.
    fn is_shared(self, [a, b]: [&Tile; 2]) -> bool {
        match self {
            Self::Quantity(quantity) => {
                a.planes[quantity as usize].as_ref().map(Arc::as_ptr)
                    == b.planes[quantity as usize].as_ref().map(Arc::as_ptr)
            }
            Self::Paint(_) => a.paint.as_ref().map(Arc::as_ptr) == b.paint.as_ref().map(Arc::as_ptr),
        }
    }
}

/// A set of one tile's texels.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct TexelSet([u64; TEXELS / Self::WORD]);

impl TexelSet {
    const WORD: usize = u64::BITS as usize;

    /// The texels at which two lanes differ.
    fn differing(a: &[u16; TEXELS], b: &[u16; TEXELS]) -> Self {
        let [a, b] = [a, b].map(|values| values.as_chunks::<{ Self::WORD }>().0);
        let word = |a: &[u16; Self::WORD], b: &[u16; Self::WORD]| {
            if a == b { 0 } else { (0..Self::WORD).fold(0, |word, bit| word | u64::from(a[bit] != b[bit]) << bit) }
        };
        Self(std::array::from_fn(|index| word(&a[index], &b[index])))
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    #[inline]
    pub(crate) fn contains(&self, index: usize) -> bool {
        self.0[index / Self::WORD] >> (index % Self::WORD) & 1 == 1
    }

    pub(crate) fn insert(&mut self, index: usize) {
        self.0[index / Self::WORD] |= 1 << (index % Self::WORD);
    }

    pub(crate) fn add(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(other.0) {
            *word |= other;
        }
    }

    /// In order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + use<> {
        self.0.into_iter().enumerate().flat_map(|(place, word)| set_bits(word).map(move |bit| place * Self::WORD + bit))
    }

    /// Moves the texels from this index on into another set.
    fn split_off(&mut self, index: usize) -> Self {
        let mut later = Self::default();
        for (place, (word, moved)) in self.0.iter_mut().zip(&mut later.0).enumerate() {
            let kept_bits = index.saturating_sub(place * Self::WORD) as u32;
            *moved = *word & u64::MAX.unbounded_shl(kept_bits);
            *word ^= *moved;
        }
        later
    }
}

/// Which texels of which lanes, by their index in [`Lane::ALL`].
pub(crate) type Texels = Vec<(usize, TexelSet)>;

/// New values for some texels of one lane.
pub(crate) struct Part {
    /// Its index in [`Lane::ALL`].
    pub(crate) lane: usize,
    pub(crate) texels: TexelSet,
    /// Only those at `texels` count.
    pub(crate) values: [u16; TEXELS],
}

pub(crate) struct Patch {
    pub(crate) square: [i64; 2],
    /// Whether the tile is blanked first.
    pub(crate) clears: bool,
    pub(crate) is_freshly_cut: bool,
    /// In order of lane. None is empty.
    pub(crate) parts: Vec<Part>,
}

impl Patch {
    /// The parts that turn one tile into another, and that also set the `unsent` texels.
    pub(crate) fn parts_between([from, to]: [&Tile; 2], unsent: &Texels, counters: &RecoveryCounters) -> Vec<Part> {
        let mut parts = Vec::new();
        for (index, lane) in Lane::ALL.into_iter().enumerate() {
            let mut texels =
                unsent.iter().find(|&&(lane, _)| lane == index).map(|&(_, unsent)| unsent).unwrap_or_default();
            if texels.is_empty() && lane.is_shared([from, to]) {
                continue;
            }
            let values = lane.values(to, counters);
            texels.add(&TexelSet::differing(&lane.values(from, counters), &values));
            if !texels.is_empty() {
                parts.push(Part { lane: index, texels, values });
            }
        }
        parts
    }

    pub(crate) fn texels(&self) -> Texels {
        self.parts.iter().map(|part| (part.lane, part.texels)).collect()
    }

    /// Takes out the later half of the stretch of texels that it sets. `None` if it is down to one texel.
    pub(crate) fn halve(&mut self) -> Option<Texels> {
        let first = self.parts.iter().filter_map(|part| part.texels.iter().next()).min()?;
        let last = self.parts.iter().filter_map(|part| part.texels.iter().last()).max().filter(|&last| last > first)?;
        let middle = (first + last).div_ceil(2);
        let later = self.parts.iter_mut().map(|part| (part.lane, part.texels.split_off(middle))).collect();
        self.parts.retain(|part| !part.texels.is_empty());
        Some(later)
    }

    /// Its values were right at `sent`, which is no later than `now`.
    pub(crate) fn apply(&self, tile: &mut Tile, sent: &RecoveryCounters, now: &RecoveryCounters) {
        if self.clears {
            *tile = Tile::default();
        }
        for Part { lane, texels, values } in &self.parts {
            match Lane::ALL[*lane] {
                Lane::Quantity(quantity) => {
                    let loss =
                        u16::try_from(now.steps(quantity).saturating_sub(sent.steps(quantity))).unwrap_or(u16::MAX);
                    tile.plane_mut(quantity, now).rewrite(|plane| {
                        for index in texels.iter() {
                            plane[index] = values[index].saturating_sub(loss);
                        }
                    });
                }
                Lane::Paint(part) => {
                    let paint = tile.paint_mut();
                    for index in texels.iter() {
                        paint[index][part] = values[index] as u8;
                    }
                }
            }
        }
        tile.paint.take_if(|paint| paint.as_flattened().iter().all(|&byte| byte == 0));
    }
}
