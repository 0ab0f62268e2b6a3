//! The sections that may end a save, a packet or an update. Data with none is written in the version before sections,
//! which older releases read.

use super::container::{Reader, check_size, impossible, in_range};
use crate::base::{Area, Error, ErrorKind, Result};
use crate::individuals::{Addition, Change, Fate, IndividualId};
use crate::state::marks::INDIVIDUAL_BYTES;

/// The byte that a section begins with. They come in this order, each at most once.
const INDIVIDUALS_TAG: u8 = 1;
const SEASON_TAG: u8 = 2;
pub(crate) const PLANES_TAG: u8 = 3;
/// In place of a season: there is none.
const NO_SEASON: f32 = -1.0;
/// In place of a fate: the plant is as its layer grows it.
const UNCHANGED: u8 = u8::MAX;

/// What the sections hold. The last has the extra planes, which a save and an update each code in their own way.
#[derive(Default)]
pub(crate) struct Sections {
    pub(crate) individuals: Vec<(IndividualId, Option<Change>)>,
    /// `None` if it is not told.
    pub(crate) season: Option<Option<f32>>,
}

impl Sections {
    /// The bytes that a season adds.
    pub(crate) const SEASON_BYTES: usize = size_of::<u8>() + size_of::<f32>();

    pub(crate) fn is_empty(&self) -> bool {
        self.individuals.is_empty() && self.season.is_none()
    }

    /// The bytes that one more individual would add.
    pub(crate) fn bytes_to_add(&self, change: Option<Change>) -> usize {
        let heading = if self.individuals.is_empty() { size_of::<u8>() + size_of::<u32>() } else { 0 };
        let addition = change.and_then(|change| change.addition).map_or(0, |_| size_of::<[u32; Addition::WORDS]>());
        heading + size_of::<IndividualId>() + size_of::<u8>() + addition
    }

    /// The least size limit that they can be read under.
    pub(crate) fn size(&self) -> u64 {
        (self.individuals.len() * INDIVIDUAL_BYTES) as u64
    }

    /// The changes may come in any order.
    pub(crate) fn new(
        changes: impl Iterator<Item = (IndividualId, Option<Change>)>,
        season: Option<Option<f32>>,
    ) -> Self {
        let mut individuals: Vec<_> = changes.collect();
        // Equal states give equal bytes.
        individuals.sort_unstable_by_key(|&(id, _)| id);
        Self { individuals, season }
    }

    pub(crate) fn write(&self, body: &mut Vec<u8>) {
        if !self.individuals.is_empty() {
            self.write_individuals(body);
        }
        if let Some(season) = self.season {
            body.push(SEASON_TAG);
            body.extend(season.unwrap_or(NO_SEASON).to_le_bytes());
        }
    }

    fn write_individuals(&self, body: &mut Vec<u8>) {
        body.push(INDIVIDUALS_TAG);
        body.extend((self.individuals.len() as u32).to_le_bytes());
        for (id, change) in &self.individuals {
            body.extend(id.to_bits().to_le_bytes());
            body.push(change.map_or(UNCHANGED, |change| change.fate as u8));
            if let Some(addition) = change.and_then(|change| change.addition) {
                body.extend(addition.to_words().map(u32::to_le_bytes).as_flattened());
            }
        }
    }

    /// Reads to the end of the data. `parse_planes` reads the section of extra planes, after its tag.
    pub(crate) fn parse<'a>(
        reader: &mut Reader<'a>,
        limit: usize,
        mut parse_planes: impl FnMut(&mut Reader<'a>) -> Result<()>,
    ) -> Result<Self> {
        let mut sections = Self::default();
        let mut last_tag = 0;
        while !reader.0.is_empty() {
            let tag = reader.u8()?;
            if tag <= last_tag {
                return Err(impossible());
            }
            last_tag = tag;
            match tag {
                INDIVIDUALS_TAG => sections.individuals = parse_individuals(reader, limit)?,
                SEASON_TAG => sections.season = Some(parse_season(reader)?),
                PLANES_TAG => parse_planes(reader)?,
                _ => {
                    let message =
                        format!("this data has a section of kind {tag}, which this release lacks; upgrade Sward");
                    return Err(Error::new(ErrorKind::Unsupported, message));
                }
            }
        }
        Ok(sections)
    }
}

fn parse_season(reader: &mut Reader<'_>) -> Result<Option<f32>> {
    match f32::from_le_bytes(reader.take()?) {
        NO_SEASON => Ok(None),
        season => in_range(season, 0.0..=1.0).map(Some),
    }
}

fn parse_individuals(reader: &mut Reader<'_>, limit: usize) -> Result<Vec<(IndividualId, Option<Change>)>> {
    let count = reader.u32()?;
    check_size(u64::from(count) * INDIVIDUAL_BYTES as u64, limit)?;
    (0..count).map(|_| parse_individual(reader)).collect()
}

fn parse_individual(reader: &mut Reader<'_>) -> Result<(IndividualId, Option<Change>)> {
    let id = IndividualId::from_bits(u128::from_le_bytes(reader.take()?));
    if !Area::EVERYWHERE.grown(IndividualId::PRECISION).contains(id.place()) {
        return Err(impossible());
    }
    let code = reader.u8()?;
    if code == UNCHANGED {
        return Ok((id, None));
    }
    let fate = Fate::ALL[in_range(code.into(), 0..=Fate::ALL.len() - 1)?];
    let mut addition = None;
    if id.is_added() {
        let mut words = [0; Addition::WORDS];
        for word in &mut words {
            *word = reader.u32()?;
        }
        addition = Some(Addition::from_words(words).ok_or_else(impossible)?);
    }
    Ok((id, Change::new(fate, addition)))
}
