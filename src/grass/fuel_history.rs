//! What grew where at the tick that fire has reached. While fire is behind, later edits and spacers must not steer it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::spacers::Spacers;
use super::surveyor::{OnMiss, Surveyor};
use crate::base::Area;
use crate::base::page::PAGE_TEXELS;
use crate::field::{Field, LayerRules};
use crate::state::{FuelMap, Growing, Lookup, PastFuel, State};
use crate::stream::{PreparedWorld, Surveys};

#[derive(Clone)]
enum Change {
    Spacers(Spacers),
    World { world: Arc<PreparedWorld>, changed: Area },
}

#[derive(Default)]
pub(super) struct FuelHistory {
    /// The spacers as fire sees them, and as they are now.
    spacers: Spacers,
    pub(super) latest_spacers: Spacers,
    /// Surveys of the world as fire sees it, if it has been edited since.
    pub(super) past_surveys: Option<Surveys>,
    /// The changes that fire has not reached yet, oldest first. The state has a pending action for each.
    changes: VecDeque<Change>,
    pending_edits: usize,
}

impl FuelHistory {
    /// Call it whenever the fields may have changed.
    pub(super) fn note_fields(&mut self, fields: &[Field], state: &mut State) {
        if !self.latest_spacers.set(fields) {
            return;
        }
        if state.is_behind() {
            self.changes.push_back(Change::Spacers(self.latest_spacers.clone()));
            state.await_fuel_change();
        } else {
            self.spacers.clone_from(&self.latest_spacers);
        }
    }

    /// Switches the present's surveys to an edited world, and fire's once it gets there.
    pub(super) fn install(
        &mut self,
        world: &Arc<PreparedWorld>,
        changed: Area,
        surveys: &mut Surveys,
        state: &mut State,
    ) {
        if state.is_behind() {
            self.past_surveys.get_or_insert_with(|| surveys.fork());
            self.changes.push_back(Change::World { world: world.clone(), changed });
            self.pending_edits += 1;
            state.await_fuel_change();
        }
        surveys.install(world.clone(), changed);
    }

    /// Call it when the state has dropped its pending actions.
    pub(super) fn skip_to_present(&mut self) {
        let latest_spacers = std::mem::take(&mut self.latest_spacers);
        *self = Self { spacers: latest_spacers.clone(), latest_spacers, ..Self::default() };
    }

    /// A copy for a fork of the state.
    pub(super) fn fork(&self) -> Self {
        Self {
            spacers: self.spacers.clone(),
            latest_spacers: self.latest_spacers.clone(),
            past_surveys: self.past_surveys.as_ref().map(Surveys::fork),
            changes: self.changes.clone(),
            pending_edits: self.pending_edits,
        }
    }

    /// `surveys` are those of the present.
    pub(super) fn reader<'a>(&'a mut self, surveys: &'a mut Surveys, on_miss: OnMiss) -> impl PastFuel + 'a {
        self.past_surveys.iter_mut().chain([&mut *surveys]).for_each(Surveys::begin_round);
        Reader { history: self, present: surveys, on_miss }
    }
}

struct Reader<'a> {
    history: &'a mut FuelHistory,
    present: &'a mut Surveys,
    on_miss: OnMiss,
}

impl Reader<'_> {
    #[inline]
    fn surveyor(&mut self) -> Surveyor<'_> {
        let surveys = self.history.past_surveys.as_mut().unwrap_or(self.present);
        Surveyor::within_round(surveys, &mut self.history.spacers, self.on_miss)
    }
}

impl FuelMap for Reader<'_> {
    #[inline]
    fn vegetation(&mut self, texel: [i64; 2]) -> Lookup {
        self.surveyor().vegetation(texel)
    }

    #[inline]
    fn has_fuel(&mut self, texel: [i64; 2]) -> Lookup<bool> {
        self.surveyor().has_fuel(texel)
    }

    fn known_fuel(&mut self, square: [i64; 2]) -> [u32; PAGE_TEXELS] {
        self.surveyor().known_fuel(square)
    }

    fn species(&mut self, texel: [i64; 2], visit: impl FnMut(Growing<'_>)) -> Lookup<()> {
        self.surveyor().species(texel, visit)
    }

    #[inline]
    fn layers_with_own_cuts(&self) -> &[LayerRules] {
        &self.history.past_surveys.as_ref().unwrap_or(self.present).world().with_own_cuts
    }

    fn prefetch(&mut self, texel: [i64; 2]) {
        self.surveyor().prefetch(texel);
    }
}

impl PastFuel for Reader<'_> {
    fn pass_change(&mut self) {
        let history = &mut *self.history;
        match history.changes.pop_front() {
            Some(Change::Spacers(spacers)) => history.spacers = spacers,
            Some(Change::World { world, changed }) => {
                history.pending_edits -= 1;
                match &mut history.past_surveys {
                    Some(past) if history.pending_edits > 0 => past.install(world, changed),
                    past => *past = None,
                }
            }
            None => {}
        }
    }
}
