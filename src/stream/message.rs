//! A task and its result as bytes, for a helper that shares no memory with the grass.
//!
//! Both ends are the same build, so the bytes are plain structs, and are no format to store.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice, pod_collect_to_vec, try_pod_read_unaligned};

use super::grown::GrownBlades;
use super::prepared_world::PreparedWorld;
use super::task::{Output, Task};
use crate::base::page::PageKey;
use crate::scatter::{Blade, MapColor, Patch, SpeciesCover, Survey};
use crate::source::SourceError;

/// What a job has in place of a layer's index, if it is a survey.
const SURVEY: u32 = u32::MAX;

// How a job ended.
const DONE: u64 = 0;
const NOT_LOADED: u64 = 1;
const FAILED: u64 = 2;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct JobMessage {
    pub(super) number: u64,
    square: [i64; 2],
    layer: u32,
    /// A patch's depth, or a page's level.
    level: u32,
    numbers: [u32; 2],
    bank: u64,
    /// Of all the rest. A wrong patch could take any amount of memory.
    checksum: u64,
}

impl JobMessage {
    /// `None` for a task of another world than the helper's.
    pub(super) fn new(number: u64, task: &Task, helpers_world: &Arc<PreparedWorld>) -> Option<Self> {
        let message = match *task {
            Task::Grow { ref scatter, patch: Patch { depth, square, ref numbers, bank, .. }, .. } => {
                let layer = helpers_world.layers.iter().position(|known| Arc::ptr_eq(known, scatter))? as u32;
                let numbers = [numbers.start, numbers.end];
                Self { number, square, layer, level: depth, numbers, bank: bank.into(), checksum: 0 }
            }
            Task::Survey { ref world, page: PageKey { level, square } } => Arc::ptr_eq(world, helpers_world)
                .then_some(Self { number, square, layer: SURVEY, level, ..Self::default() })?,
        };
        Some(Self { checksum: message.own_checksum(), ..message })
    }

    /// `None` if they are damaged.
    pub(super) fn read(bytes: &[u8]) -> Option<Self> {
        try_pod_read_unaligned(bytes).ok().filter(|message: &Self| message.checksum == message.own_checksum())
    }

    fn own_checksum(self) -> u64 {
        crc32fast::hash(bytes_of(&Self { checksum: 0, ..self })).into()
    }

    /// `None` if the world lacks its layer, or has one that it cannot be of.
    pub(super) fn task(self, world: &Arc<PreparedWorld>) -> Option<Task> {
        let Self { number, square, layer, level, numbers: [first, end], bank, .. } = self;
        if layer == SURVEY {
            return Some(Task::Survey { world: world.clone(), page: PageKey { level, square } });
        }
        let scatter =
            world.layers.get(layer as usize).filter(|scatter| scatter.sequence().depths().contains(&level))?;
        let patch = scatter.patch(level, square, first..end, bank as u32);
        Some(Task::Grow { scatter: scatter.clone(), patch, trace_number: number })
    }
}

/// What comes before the blades and their colours.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BladesHead {
    ground_heights: [f64; 2],
    steepness: f32,
    count: u32,
}

/// The job's number, how it ended, and what it made.
pub(super) fn write_answer(number: u64, result: &Result<Output, SourceError>) -> Vec<u8> {
    let answer = |ending: u64, parts: &[&[u8]]| [&[bytes_of(&[number, ending])], parts].concat().concat();
    match result {
        Ok(Output::Blades(grown)) => {
            let GrownBlades { ref blades, ref map_colors, ground_heights, steepness, .. } = **grown;
            let head = BladesHead { ground_heights, steepness, count: blades.len() as u32 };
            answer(DONE, &[bytes_of(&head), cast_slice(blades), cast_slice(map_colors)])
        }
        Ok(Output::Survey(survey)) => {
            let Survey { ground, standing, grown, plants, color, field_masks, species, top } = &**survey;
            let floats = [*ground, *standing, *plants];
            let mut bytes = answer(DONE, &[bytes_of(&floats), bytes_of(grown), bytes_of(color), bytes_of(top)]);
            write_list(field_masks, &mut bytes);
            for SpeciesCover { traits, texels, map_colors } in species {
                bytes.extend(bytes_of(traits));
                write_list(texels, &mut bytes);
                write_list(map_colors, &mut bytes);
            }
            bytes
        }
        Err(SourceError::NotLoaded) => answer(NOT_LOADED, &[]),
        Err(error) => answer(FAILED, &[error.to_string().as_bytes()]),
    }
}

/// Its length, and then its items.
fn write_list<T: Pod>(items: &[T], bytes: &mut Vec<u8>) {
    bytes.extend(bytes_of(&(items.len() as u32)));
    bytes.extend(cast_slice::<T, u8>(items));
}

/// The part of an answer that has not been read yet. Each read gives `None` if that is damaged.
pub(super) struct AnswerReader<'a>(pub(super) &'a [u8]);

impl AnswerReader<'_> {
    pub(super) fn next<T: Pod>(&mut self) -> Option<T> {
        try_pod_read_unaligned(self.0.split_off(..size_of::<T>())?).ok()
    }

    fn list<T: Pod>(&mut self, count: usize) -> Option<Vec<T>> {
        Some(pod_collect_to_vec(self.0.split_off(..count.checked_mul(size_of::<T>())?)?))
    }

    fn counted_list<T: Pod>(&mut self) -> Option<Vec<T>> {
        let count: u32 = self.next()?;
        self.list(count as usize)
    }

    /// All that follows the job's number.
    pub(super) fn result(mut self, task: &Task) -> Option<Result<Output, SourceError>> {
        let result = match (self.next()?, task) {
            (DONE, Task::Grow { scatter, patch, .. }) => Ok(self.blades(patch, scatter.layer().has_map_colors())?),
            (DONE, Task::Survey { .. }) => Ok(self.survey()?),
            (NOT_LOADED, _) => Err(SourceError::NotLoaded),
            (FAILED, _) => return Some(Err(SourceError::Failed(String::from_utf8_lossy(self.0).into()))),
            _ => return None,
        };
        self.0.is_empty().then_some(result)
    }

    fn blades(&mut self, patch: &Patch, has_colors: bool) -> Option<Output> {
        let BladesHead { ground_heights, steepness, count } = self.next()?;
        let count = Some(count as usize).filter(|&count| count <= patch.capacity())?;
        let blades = self.list::<Blade>(count)?;
        let map_colors = self.list::<MapColor>(if has_colors { count } else { 0 })?;
        Some(Output::Blades(GrownBlades::new(blades, map_colors, ground_heights, steepness)))
    }

    fn survey(&mut self) -> Option<Output> {
        let [ground, standing, plants] = self.next::<[_; 3]>()?;
        let (grown, color, top) = (self.next()?, self.next()?, self.next()?);
        let field_masks = self.counted_list()?;
        let mut species = Vec::new();
        while !self.0.is_empty() {
            let cover =
                SpeciesCover { traits: self.next()?, texels: self.counted_list()?, map_colors: self.counted_list()? };
            species.push(Some(cover).filter(SpeciesCover::is_whole)?);
        }
        Some(Output::Survey(Arc::new(Survey { ground, standing, grown, plants, color, field_masks, species, top })))
    }
}
