//! A tile's extra planes: its lean, and all that has been done to one layer alone.
//!
//! Any number of layers may each recover in a time of their own. So an extra plane has no counter in the world's clock.
//! It holds its own rate, and works out from the tick how much has recovered.

use std::sync::Arc;

use super::plane::Plane;
use crate::base::page::TEXELS;
use crate::state::basics::{PlaneId, PlaneKind, RecoveryCounters};

/// One texel of an extra plane.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Mark {
    pub(crate) value: u16,
    /// It is 0 where the value is, and in a kind that has no tags.
    pub(crate) tag: u16,
}

impl Mark {
    pub(crate) fn new(value: u16, tag: u16) -> Self {
        Self { value, tag: if value > 0 { tag } else { 0 } }
    }
}

impl From<u16> for Mark {
    fn from(value: u16) -> Self {
        Self { value, tag: 0 }
    }
}

#[derive(Clone)]
pub(crate) struct ExtraPlane {
    pub(crate) id: PlaneId,
    /// What its recovery counter gains in a tick.
    pub(crate) rate: u32,
    plane: Plane,
    tags: Option<Box<[u16; TEXELS]>>,
}

impl ExtraPlane {
    /// One that has these values now. A kind with no tags ignores those.
    pub(crate) fn new(id: PlaneId, rate: u32, [values, tags]: [[u16; TEXELS]; 2], now: &RecoveryCounters) -> Self {
        let tags = id.kind.has_tags().then(|| Box::new(tags));
        Self { id, rate, plane: Plane::new(values, now.steps_at_rate(rate)), tags }
    }

    #[inline]
    pub(crate) fn mark(&self, index: usize, now: &RecoveryCounters) -> Mark {
        let value = self.plane.value_at(index, now.steps_at_rate(self.rate));
        Mark::new(value, self.tags.as_ref().map_or(0, |tags| tags[index]))
    }

    /// The values and the tags of all its [marks](Self::mark).
    pub(crate) fn marks(&self, now: &RecoveryCounters) -> [[u16; TEXELS]; 2] {
        let values = self.plane.values_at(now.steps_at_rate(self.rate));
        let of_live = |tags: &[u16; TEXELS]| std::array::from_fn(|index| Mark::new(values[index], tags[index]).tag);
        [values, self.tags.as_deref().map_or([0; TEXELS], of_live)]
    }

    pub(crate) fn is_empty(&self, now: &RecoveryCounters) -> bool {
        self.peak(now) == 0
    }

    /// Its greatest value.
    pub(crate) fn peak(&self, now: &RecoveryCounters) -> u64 {
        self.plane.empty_at().saturating_sub(now.steps_at_rate(self.rate))
    }

    /// The first tick at which it is empty; `None` if it never recovers.
    pub(crate) fn empty_tick(&self) -> Option<u64> {
        let counter = u128::from(self.plane.empty_at()) << RecoveryCounters::FRACTION_BITS;
        (self.rate > 0).then(|| counter.div_ceil(self.rate.into()) as u64)
    }

    /// Whether the memory ceiling may not make it recover early. That would ripen a crop at a stroke.
    pub(crate) fn is_lasting(&self) -> bool {
        self.rate == 0 || self.id.kind == PlaneKind::Youth
    }

    /// The arrays of texels that it holds.
    pub(crate) fn arrays(&self) -> usize {
        self.id.kind.arrays()
    }
}

/// In the order of their ids. Clones share the planes until one is changed.
#[derive(Clone, Default)]
pub(crate) struct Extras(Vec<Arc<ExtraPlane>>);

impl Extras {
    pub(crate) const NONE: Self = Self(Vec::new());

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &ExtraPlane> + Clone {
        self.0.iter().map(|plane| &**plane)
    }

    /// Those that have anything to show.
    pub(crate) fn visible<'a>(&'a self, now: &'a RecoveryCounters) -> impl Iterator<Item = &'a ExtraPlane> + Clone {
        self.iter().filter(|plane| !plane.is_empty(now))
    }

    fn place_of(&self, id: PlaneId) -> Result<usize, usize> {
        self.0.binary_search_by_key(&id, |plane| plane.id)
    }

    #[inline]
    pub(crate) fn get(&self, id: PlaneId) -> Option<&ExtraPlane> {
        self.place_of(id).ok().map(|place| &*self.0[place])
    }

    /// It replaces any of the same id.
    pub(crate) fn insert(&mut self, plane: ExtraPlane) {
        match self.place_of(plane.id) {
            Ok(place) => self.0[place] = Arc::new(plane),
            Err(place) => self.0.insert(place, Arc::new(plane)),
        }
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&ExtraPlane) -> bool) {
        self.0.retain(|plane| keep(plane));
    }

    /// Sets some texels of a plane, which recovers at this rate from now on. Returns whether anything changed.
    pub(crate) fn write(
        &mut self,
        id: PlaneId,
        rate: u32,
        now: &RecoveryCounters,
        marks: impl Iterator<Item = (usize, Mark)>,
    ) -> bool {
        let old = self.get(id).filter(|plane| !plane.is_empty(now));
        let old_mark = |index| old.map_or(Mark::default(), |plane| plane.mark(index, now));
        let mut changed = marks.filter(|&(index, mark)| mark != old_mark(index)).peekable();
        if changed.peek().is_none() && old.is_none_or(|plane| plane.rate == rate) {
            return false;
        }
        let [mut values, mut tags] = old.map_or([[0; TEXELS]; 2], |plane| plane.marks(now));
        for (index, mark) in changed {
            (values[index], tags[index]) = (mark.value, mark.tag);
        }
        let plane = ExtraPlane::new(id, rate, [values, tags], now);
        if plane.is_empty(now) {
            self.retain(|other| other.id != id);
        } else {
            self.insert(plane);
        }
        true
    }
}
