//! The species of a layer and their variants, in banks of as many as a blade can tell apart.

use std::ops::Range;
use std::sync::Arc;

use super::candidates::Candidates;
use super::coding::SpeciesCoding;
use super::layout::SPECIES;
use crate::base::{Lanes, hash, padded};
use crate::field::{Layer, Shape};

/// The varieties in a bank.
pub(crate) const BANK_SIZE: usize = Layer::MOST_SPECIES;
/// Makes a hash of a candidate's random bits that is unrelated to those that shape it.
const VARIANT_SALT: u32 = 0x3c6e_f372;

/// A species, or one [variant](crate::Species::variants) of a species that has several.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Variety {
    /// The index of the species in its layer.
    pub species: usize,
    /// The index of the variant in its species; 0 if that has none.
    pub variant: usize,
    /// How a blade stores its values.
    pub coding: SpeciesCoding,
}

/// The varieties that the blades of one chunk can be of.
#[derive(Debug, PartialEq)]
pub(crate) struct Bank {
    pub(crate) varieties: Vec<Variety>,
    /// Of those, and then zeros.
    pub(crate) codings: [SpeciesCoding; BANK_SIZE],
}

/// All of a layer's varieties.
#[derive(PartialEq)]
pub(crate) struct Varieties {
    /// In the order of their species.
    pub(crate) all: Vec<Variety>,
    pub(crate) banks: Vec<Arc<Bank>>,
    /// For each species, the index of its first variety, and how many it has.
    spans: Vec<[u32; 2]>,
}

impl Varieties {
    /// `codings` has one for each species.
    pub(super) fn new(layer: &Layer, codings: &[SpeciesCoding]) -> Self {
        let mut all = Vec::new();
        let mut spans = Vec::new();
        for (index, (species, &coding)) in layer.species.iter().zip(codings).enumerate() {
            let first = all.len();
            if layer.shape != Shape::Mesh || species.variants.is_empty() {
                all.push(Variety { species: index, variant: 0, coding });
            } else {
                for (variant, settings) in species.variants.iter().enumerate() {
                    all.push(Variety { species: index, variant, coding: coding.of_variant(species, settings) });
                }
            }
            spans.push([first as u32, (all.len() - first) as u32]);
        }
        let bank_of = |varieties: &[Variety]| {
            let coding_at = |place: usize| varieties.get(place).map(|variety| variety.coding).unwrap_or_default();
            Arc::new(Bank { varieties: varieties.into(), codings: std::array::from_fn(coding_at) })
        };
        Self { banks: all.chunks(BANK_SIZE).map(bank_of).collect(), all, spans }
    }

    /// Whether a blade's two bits are simply the index of its species.
    pub(super) fn are_species(&self) -> bool {
        self.banks.len() == 1 && self.all.len() == self.spans.len()
    }

    /// A patch of another layer may name a bank that this one lacks, and gets the first.
    pub(super) fn bank(&self, bank: u32) -> &Arc<Bank> {
        self.banks.get(bank as usize).unwrap_or(&self.banks[0])
    }

    /// The indices of the species that have a variety in a bank.
    pub(super) fn species_in(&self, bank: u32) -> Range<usize> {
        let varieties = &self.bank(bank).varieties;
        varieties[0].species..varieties[varieties.len() - 1].species + 1
    }

    pub(crate) fn index_of(&self, species: usize, variant: usize) -> Option<usize> {
        let [first, count] = self.spans.get(species)?.map(|number| number as usize);
        (variant < count).then_some(first + variant)
    }

    /// The index of the variety that a plant of this species gets from its random bits.
    #[inline(always)]
    pub(super) fn pick(&self, species: usize, random: u32) -> u32 {
        let [first, count] = self.spans[species];
        first + (((hash::mix32(random ^ VARIANT_SALT) >> u16::BITS) * count) >> u16::BITS)
    }

    /// Gives each candidate a variety of its species, and takes the cover of those that belong to another bank.
    pub(super) fn keep_bank(
        &self,
        bank: u32,
        species: &Lanes<u32>,
        candidates: &mut Candidates,
        cover: &mut Lanes<f32>,
    ) {
        for i in 0..padded(candidates.len) {
            let variety = self.pick(species[i] as usize, candidates.random[i]);
            let word = &mut candidates.words[SPECIES.word][i];
            *word = SPECIES.replace(*word, variety % BANK_SIZE as u32);
            cover[i] *= f32::from(variety / BANK_SIZE as u32 == bank);
        }
    }
}
