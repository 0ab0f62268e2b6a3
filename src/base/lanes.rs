//! Arrays that hold one value for each point of a batch.

use std::ops::{Deref, DerefMut};

/// The most points that are processed together. A batch's arrays fit the first-level cache.
pub(crate) const BATCH: usize = 256;

/// A value for each point of a batch, aligned so that no vector load or store straddles a cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes<T, const N: usize = BATCH>([T; N]);

impl<T: Copy, const N: usize> Lanes<T, N> {
    #[inline(always)]
    pub(crate) fn splat(value: T) -> Self {
        Self([value; N])
    }
}

impl<T: Copy + Default> Default for Lanes<T> {
    #[inline(always)]
    fn default() -> Self {
        Self::splat(T::default())
    }
}

impl<T, const N: usize> Deref for Lanes<T, N> {
    type Target = [T; N];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T, const N: usize> DerefMut for Lanes<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

/// `len` in whole vectors. Working out a few lanes that nobody reads is faster than a scalar remainder.
#[inline(always)]
pub(crate) fn padded(len: usize) -> usize {
    const WIDEST_VECTOR: usize = 16;
    (len.min(BATCH) + WIDEST_VECTOR - 1) & !(WIDEST_VECTOR - 1)
}
