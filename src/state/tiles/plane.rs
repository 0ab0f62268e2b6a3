//! One number for each texel of a tile, all of which recover together.

use crate::base::page::{PAGE_TEXELS, TEXELS};
use crate::base::set_bits;
use crate::state::basics::FULL;

/// One quantity over one tile.
#[derive(Clone)]
pub(crate) struct Plane {
    values: [u16; TEXELS],
    /// What has still to be taken from each row. A change to a few texels then need not rewrite the other rows.
    row_losses: [u16; PAGE_TEXELS],
    /// The steps that had recovered when `values`, less those losses, were right.
    written_at: u64,
    /// The greatest value then.
    peak: u16,
}

impl Plane {
    /// A plane that has these values once this many steps have recovered.
    pub(crate) fn new(values: [u16; TEXELS], recovered: u64) -> Self {
        Self { values, row_losses: [0; _], written_at: recovered, peak: peak_of(&values) }
    }

    #[inline]
    fn loss(&self, recovered: u64) -> u16 {
        recovered.saturating_sub(self.written_at).min(FULL.into()) as u16
    }

    /// Its values once this many steps have recovered since the world began.
    pub(crate) fn values_at(&self, recovered: u64) -> [u16; TEXELS] {
        let loss = self.loss(recovered);
        let mut values = self.values;
        for (row, row_loss) in values.as_chunks_mut().0.iter_mut().zip(self.row_losses) {
            lower(row, loss.saturating_add(row_loss));
        }
        values
    }

    #[inline]
    pub(super) fn value_at(&self, index: usize, recovered: u64) -> u16 {
        self.values[index].saturating_sub(self.row_losses[index / PAGE_TEXELS]).saturating_sub(self.loss(recovered))
    }

    /// Moves it on to when this many steps have recovered.
    #[inline]
    pub(super) fn recover(&mut self, recovered: u64) {
        let loss = self.loss(recovered);
        self.row_losses = self.row_losses.map(|row_loss| row_loss.saturating_add(loss));
        self.peak = self.peak.saturating_sub(loss);
        self.written_at = recovered;
    }

    /// Whether every value is 0 by then.
    pub(crate) fn is_empty_at(&self, recovered: u64) -> bool {
        self.peak <= self.loss(recovered)
    }

    /// The steps that will have recovered when its last value reaches 0.
    pub(crate) fn empty_at(&self) -> u64 {
        self.written_at + u64::from(self.peak)
    }

    /// Sets a texel to at least this value.
    #[inline]
    pub(crate) fn raise(&mut self, index: usize, least: u16) {
        let row = index / PAGE_TEXELS;
        if self.row_losses[row] > 0 {
            lower(&mut self.values.as_chunks_mut().0[row], std::mem::take(&mut self.row_losses[row]));
        }
        self.values[index] = self.values[index].max(least);
        self.peak = self.peak.max(least);
    }

    /// Sets some texels of a row to the full value. `columns` has a bit for each, and is not 0.
    #[inline]
    pub(crate) fn fill(&mut self, row: usize, columns: u32) {
        let values = &mut self.values.as_chunks_mut().0[row];
        lower(values, std::mem::take(&mut self.row_losses[row]));
        for column in set_bits(columns.into()) {
            values[column] = FULL;
        }
        self.peak = FULL;
    }

    /// Sets a texel to 0.
    pub(crate) fn clear(&mut self, index: usize) {
        let own_row = index / PAGE_TEXELS;
        self.values[index] = 0;
        // Most often the texel's own row still reaches the peak.
        let rows = self.values.as_chunks::<PAGE_TEXELS>().0;
        let mut peak = 0;
        for row in (own_row..PAGE_TEXELS).chain(0..own_row) {
            peak = peak_of(&rows[row]).saturating_sub(self.row_losses[row]).max(peak);
            if peak == self.peak {
                return;
            }
        }
        self.peak = peak;
    }

    /// Lets `change` set the values in any way.
    pub(crate) fn rewrite(&mut self, change: impl FnOnce(&mut [u16; TEXELS])) {
        self.values = self.values_at(self.written_at);
        self.row_losses = [0; _];
        change(&mut self.values);
        self.peak = peak_of(&self.values);
    }
}

#[inline]
fn lower(row: &mut [u16; PAGE_TEXELS], loss: u16) {
    for value in row {
        *value = value.saturating_sub(loss);
    }
}

fn peak_of<const N: usize>(values: &[u16; N]) -> u16 {
    values.iter().fold(0, |peak, &value| peak.max(value))
}
