//! The state at one place, as `shaders/scene/state.wgsl` reads it.
//!
//! A value is uploaded with what had recovered by then added on, and the shader takes off what has recovered by now.
//! So recovery needs no uploads.

use bytemuck::{Pod, Zeroable};

use crate::state::{Quantity, StateSnapshot};

/// An uploaded value covers this many times the range from 0 to 1, to leave room for what has recovered.
pub(crate) const STATE_SPAN: u64 = 16;
/// When this much has recovered, a full value would soon not fit, so the counting starts again.
const MOST_RECOVERED: u64 = (STATE_SPAN - 2) * StateSnapshot::FULL as u64;

/// In the order that a texel holds them.
pub(super) const QUANTITIES: [Quantity; 6] =
    [Quantity::Cut, Quantity::Wet, Quantity::Burn, Quantity::Snow, Quantity::Trample, Quantity::Heat];
/// A page's content has a bit for each quantity that it holds, and then this one.
const HOLDS_PAINT: u64 = 1 << QUANTITIES.len();

/// One `Rgba32Uint` texel, which these fill.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Texel {
    values: [u16; QUANTITIES.len()],
    paint: [u8; 4],
}

impl Texel {
    /// Takes another's burn and heat, if that is more burnt.
    pub(super) fn take_worse_fire(&mut self, other: Self) {
        let [_, _, burn, _, _, heat] = &mut self.values;
        let [_, _, other_burn, _, _, other_heat] = other.values;
        if other_burn > *burn {
            (*burn, *heat) = (other_burn, other_heat);
        }
    }
}

/// Two readings of one quantity's [`StateSnapshot::recovered`].
#[derive(Clone, Copy, Default)]
struct Recovery {
    /// What uploaded values count from.
    start: u64,
    now: u64,
    /// How often the counting has started again.
    restarts: u64,
}

/// What has recovered of each quantity. All that is uploaded of one grass counts from the same start.
#[derive(Clone, Copy, Default)]
pub(crate) struct Recoveries([Recovery; QUANTITIES.len()]);

impl Recoveries {
    pub(crate) fn follow(&mut self, state: &StateSnapshot) {
        for (recovery, quantity) in self.0.iter_mut().zip(QUANTITIES) {
            let now = state.recovered(quantity);
            if now < recovery.now || now - recovery.start > MOST_RECOVERED {
                recovery.start = now;
                recovery.restarts += 1;
            }
            recovery.now = now;
        }
    }

    /// Becomes as `newer` is. Returns the content that has to be uploaded again, since its counting has started anew.
    pub(super) fn catch_up(&mut self, newer: &Self) -> u64 {
        let older = std::mem::replace(self, *newer);
        let has_restarted = |&place: &usize| older.0[place].restarts != newer.0[place].restarts;
        (0..QUANTITIES.len()).filter(has_restarted).fold(0, |content, place| content | 1 << place)
    }

    /// What the shader takes off each uploaded quantity, where 1 is a full value.
    pub(super) fn recovered(&self) -> [f32; QUANTITIES.len()] {
        self.0.map(|recovery| (recovery.now - recovery.start) as f32 / f32::from(StateSnapshot::FULL))
    }

    /// The texel for these values of the [`QUANTITIES`] and this paint, with its content.
    #[inline]
    pub(super) fn texel_of(&self, values: [u16; QUANTITIES.len()], paint: [u8; 4]) -> (Texel, u64) {
        let mut texel = Texel { values: [0; _], paint };
        let mut content = if paint == [0; 4] { 0 } else { HOLDS_PAINT };
        for (place, (value, recovery)) in
            values.into_iter().zip(&self.0).enumerate().filter(|(_, (value, _))| *value > 0)
        {
            texel.values[place] = (u64::from(value) + recovery.now - recovery.start).div_ceil(STATE_SPAN) as u16;
            content |= 1 << place;
        }
        (texel, content)
    }
}
