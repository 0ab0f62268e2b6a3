//! A batch of candidates: the places where a plant may grow, on their way to becoming blades.

use glam::DVec2;

use super::layout::{X, Z};
use super::patch::Patch;
use crate::base::{Lanes, padded};

/// The lowest bits of a root's X, and of its Z, that are random rather than given by the sequence.
pub(super) const JITTER_BITS: u32 = 6;

/// One batch of candidates, as an array for each value.
#[derive(Default)]
pub(super) struct Candidates {
    pub(super) len: usize,
    /// The words of their [`Blade`](super::Blade)s so far.
    pub(super) words: [Lanes<u32>; 4],
    /// Each one's own random bits. The lowest jitter its X and Z, the rest decide whether it grows, and hashes of them
    /// shape it.
    pub(super) random: Lanes<u32>,
    /// The first one's number in the sequence, and how much more each next one's is.
    pub(super) first_number: u32,
    pub(super) number_step: u32,
}

impl Candidates {
    pub(super) fn number(&self, i: usize) -> u32 {
        self.first_number + i as u32 * self.number_step
    }
}

/// Where in the world a batch of candidates stands.
#[derive(Default)]
pub(super) struct Positions {
    pub(super) x: Lanes<f64>,
    pub(super) z: Lanes<f64>,
}

impl Positions {
    /// Works them out from the candidates' words, which must hold nothing beside X and Z yet.
    #[inline(always)]
    pub(super) fn locate(&mut self, patch: &Patch, candidates: &Candidates) {
        let locate = patch.locator();
        for i in 0..padded(candidates.len) {
            DVec2 { x: self.x[i], y: self.z[i] } = locate(candidates.words[X.word][i], candidates.words[Z.word][i]);
        }
    }
}
