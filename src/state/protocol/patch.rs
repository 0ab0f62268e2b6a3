//! A *patch* sets some of one tile's texels. Applying it twice does no harm.

use std::sync::Arc;

use crate::base::page::TEXELS;
use crate::base::set_bits;
use crate::state::basics::{PlaneId, Quantity, RecoveryCounters};
use crate::state::tiles::{ExtraPlane, Mark, Tile};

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

/// Names a part of a patch.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PartId {
    /// An index in [`Lane::ALL`].
    Lane(usize),
    Extra(PlaneId),
}

/// Which texels of which parts.
pub(crate) type Texels = Vec<(PartId, TexelSet)>;

fn texels_of(all: &Texels, part: PartId) -> TexelSet {
    all.iter().find(|&&(id, _)| id == part).map(|&(_, texels)| texels).unwrap_or_default()
}

/// New values for some texels of one lane.
pub(crate) struct Part {
    /// Its index in [`Lane::ALL`].
    pub(crate) lane: usize,
    pub(crate) texels: TexelSet,
    /// Only those at `texels` count.
    pub(crate) values: [u16; TEXELS],
}

/// New marks for some texels of one extra plane.
pub(crate) struct ExtraPart {
    pub(crate) id: PlaneId,
    pub(crate) rate: u32,
    pub(crate) texels: TexelSet,
    /// The values and the tags. Only those at `texels` count.
    pub(crate) marks: [[u16; TEXELS]; 2],
}

impl ExtraPart {
    /// The part that turns one plane into another, and also sets the `unsent` texels. `None` if that sets none.
    fn between(
        id: PlaneId,
        planes: [Option<&ExtraPlane>; 2],
        unsent: TexelSet,
        now: &RecoveryCounters,
    ) -> Option<Self> {
        let [from, to] = planes;
        if unsent.is_empty() && from.map(std::ptr::from_ref) == to.map(std::ptr::from_ref) {
            return None;
        }
        let [old, marks] = planes.map(|plane| plane.map_or([[0; TEXELS]; 2], |plane| plane.marks(now)));
        let mut texels = unsent;
        for (old, new) in old.iter().zip(&marks) {
            texels.add(&TexelSet::differing(old, new));
        }
        // At another rate, all that the client holds would drift.
        if from.zip(to).is_some_and(|(from, to)| from.rate != to.rate) {
            texels.add(&TexelSet::differing(&marks[0], &[0; TEXELS]));
        }
        let rate = to.or(from).map_or(0, |plane| plane.rate);
        (!texels.is_empty()).then_some(Self { id, rate, texels, marks })
    }

    fn apply(&self, tile: &mut Tile, sent: &RecoveryCounters, now: &RecoveryCounters) {
        let loss = loss_of(now.steps_at_rate(self.rate), sent.steps_at_rate(self.rate));
        let [values, tags] = &self.marks;
        let marks = self.texels.iter().map(|index| (index, Mark::new(values[index].saturating_sub(loss), tags[index])));
        tile.extras.write(self.id, self.rate, now, marks);
    }
}

/// What a value has lost since it was sent, from the steps that have recovered by now and by then.
fn loss_of(now: u64, sent: u64) -> u16 {
    u16::try_from(now.saturating_sub(sent)).unwrap_or(u16::MAX)
}

pub(crate) struct Patch {
    pub(crate) square: [i64; 2],
    /// Whether the tile is blanked first.
    pub(crate) clears: bool,
    pub(crate) is_freshly_cut: bool,
    /// In order of lane. None is empty.
    pub(crate) parts: Vec<Part>,
    /// In the order of their ids. None is empty.
    pub(crate) extras: Vec<ExtraPart>,
}

impl Patch {
    /// The parts that turn one tile into another, and that also set the `unsent` texels.
    pub(crate) fn parts_between([from, to]: [&Tile; 2], unsent: &Texels, counters: &RecoveryCounters) -> Vec<Part> {
        let mut parts = Vec::new();
        for (index, lane) in Lane::ALL.into_iter().enumerate() {
            let mut texels = texels_of(unsent, PartId::Lane(index));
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

    /// The same for their extra planes.
    pub(crate) fn extras_between(tiles: [&Tile; 2], unsent: &Texels, counters: &RecoveryCounters) -> Vec<ExtraPart> {
        let held = tiles.into_iter().flat_map(|tile| tile.extras.iter().map(|plane| plane.id));
        let owed = unsent.iter().filter_map(|&(part, _)| if let PartId::Extra(id) = part { Some(id) } else { None });
        let mut ids: Vec<_> = held.chain(owed).collect();
        ids.sort_unstable();
        ids.dedup();
        let part_for = |id| {
            ExtraPart::between(
                id,
                tiles.map(|tile| tile.extras.get(id)),
                texels_of(unsent, PartId::Extra(id)),
                counters,
            )
        };
        ids.into_iter().filter_map(part_for).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        !self.clears && self.parts.is_empty() && self.extras.is_empty()
    }

    fn texels_mut(&mut self) -> impl Iterator<Item = (PartId, &mut TexelSet)> {
        let of_lanes = self.parts.iter_mut().map(|part| (PartId::Lane(part.lane), &mut part.texels));
        of_lanes.chain(self.extras.iter_mut().map(|part| (PartId::Extra(part.id), &mut part.texels)))
    }

    pub(crate) fn into_texels(mut self) -> Texels {
        self.texels_mut().map(|(id, texels)| (id, *texels)).collect()
    }

    /// Takes out the later half of the stretch of texels that it sets. Once that is one texel, it takes out
    /// half of the extra parts. `None` if there is no more to take.
    pub(crate) fn halve(&mut self) -> Option<Texels> {
        let first = self.texels_mut().filter_map(|(_, texels)| texels.iter().next()).min()?;
        let last = self.texels_mut().filter_map(|(_, texels)| texels.iter().last()).max()?;
        if last == first {
            let later = self.extras.split_off(self.extras.len().div_ceil(2));
            return (!later.is_empty())
                .then(|| later.iter().map(|part| (PartId::Extra(part.id), part.texels)).collect());
        }
        let middle = (first + last).div_ceil(2);
        let later = self.texels_mut().map(|(id, texels)| (id, texels.split_off(middle))).collect();
        self.parts.retain(|part| !part.texels.is_empty());
        self.extras.retain(|part| !part.texels.is_empty());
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
                    let loss = loss_of(now.steps(quantity), sent.steps(quantity));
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
        self.extras.iter().for_each(|part| part.apply(tile, sent, now));
        tile.paint.take_if(|paint| paint.as_flattened().iter().all(|&byte| byte == 0));
    }
}
