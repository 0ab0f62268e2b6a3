//! Most values were 1 at some tick and have only recovered since. Their *age* in ticks is then a smaller and smoother
//! number to send, and it is the same for a fire's burn and its heat.

use crate::state::basics::{FULL, Moment, Quantity, RecoveryCounters};

const STEP: u64 = 1 << RecoveryCounters::FRACTION_BITS;

/// Converts one quantity's values at one tick to codes: 0 for a value of 0, and otherwise its age plus 1.
#[derive(Clone, Copy)]
pub(super) struct Ages {
    counter: u64,
    rate: u64,
}

impl Ages {
    /// `None` if it recovers so slowly that several ages have one value.
    pub(super) fn of(quantity: Quantity, moment: &Moment) -> Option<Self> {
        let rate = moment.rates[quantity as usize];
        (rate > STEP).then_some(Self { counter: moment.counters.quantities[quantity as usize], rate })
    }

    /// `None` if no value has this code.
    pub(super) fn value(self, code: u16) -> Option<u16> {
        let Some(age) = code.checked_sub(1) else { return Some(0) };
        let counter_then = self.counter.checked_sub(u64::from(age) * self.rate)?;
        FULL.checked_sub((self.counter / STEP - counter_then / STEP).try_into().ok()?)
    }

    /// `None` if the value has not come down from 1 at this rate.
    pub(super) fn code(self, value: u16) -> Option<u16> {
        if value == 0 {
            return Some(0);
        }
        // Rounding the counters to steps leaves two ages to choose from.
        let oldest = ((u64::from(FULL - value) + 1) * STEP - 1) / self.rate;
        let mut codes = [oldest + 1, oldest].into_iter().filter_map(|code| u16::try_from(code).ok());
        codes.find(|&code| self.value(code) == Some(value))
    }
}
