//! One tile of state: a page of texels, with a plane for each quantity in use.

use std::sync::Arc;

use super::extras::Extras;
use super::plane::Plane;
use crate::base::page::TEXELS;
use crate::state::basics::{Quantity, RecoveryCounters};

/// In a set of a tile's *channels*, which are its planes and its paint, the bit after those of the quantities.
pub(crate) const PAINT_BIT: u8 = 1 << Quantity::COUNT;
/// The bit that says whether it has any extra planes.
pub(crate) const EXTRAS_BIT: u8 = PAINT_BIT << 1;
/// The number of channels before that one.
pub(crate) const CHANNELS: usize = Quantity::COUNT + 1;

/// sRGB for each texel, with the amount in alpha.
pub(crate) type Paint = [[u8; 4]; TEXELS];

/// Lays `amount` of a colour over a texel of paint, which has its own amount in alpha.
pub(crate) fn paint_over([r, g, b, alpha]: [u8; 4], color: [u8; 3], amount: f32) -> [u8; 4] {
    let total = amount + f32::from(alpha) / 255.0 * (1.0 - amount);
    let share = amount / total.max(1e-6);
    let mix = |old: u8, new: u8| (f32::from(old) + (f32::from(new) - f32::from(old)) * share + 0.5) as u8;
    [mix(r, color[0]), mix(g, color[1]), mix(b, color[2]), (total * 255.0 + 0.5) as u8]
}

/// The state over one page. Clones share their planes until one is changed.
#[derive(Clone, Default)]
pub(crate) struct Tile {
    pub(crate) planes: [Option<Arc<Plane>>; Quantity::COUNT],
    pub(crate) paint: Option<Arc<Paint>>,
    pub(crate) extras: Extras,
    /// The tick of its last cut, by which a replica tells a cut that is happening from an old one.
    pub(crate) last_cut: Option<u64>,
}

impl Tile {
    /// A tile with nothing on it.
    pub(crate) const BLANK: &Self =
        &Self { planes: [const { None }; _], paint: None, extras: Extras::NONE, last_cut: None };

    pub(crate) fn plane(&self, quantity: Quantity) -> Option<&Plane> {
        self.planes[quantity as usize].as_deref()
    }

    /// One texel's stored value, less what has recovered.
    #[inline]
    pub(crate) fn read(&self, quantity: Quantity, index: usize, counters: &RecoveryCounters) -> u16 {
        self.plane(quantity).map_or(0, |plane| plane.value_at(index, counters.steps(quantity)))
    }

    /// The same for every texel.
    pub(crate) fn values(&self, quantity: Quantity, counters: &RecoveryCounters) -> [u16; TEXELS] {
        self.plane(quantity).map_or([0; TEXELS], |plane| plane.values_at(counters.steps(quantity)))
    }

    /// A plane, made if need be, and holding its values as they are at these counters.
    #[inline]
    pub(crate) fn plane_mut(&mut self, quantity: Quantity, counters: &RecoveryCounters) -> &mut Plane {
        let now = counters.steps(quantity);
        let blank = || Arc::new(Plane::new([0; TEXELS], now));
        let plane = Arc::make_mut(self.planes[quantity as usize].get_or_insert_with(blank));
        plane.recover(now);
        plane
    }

    /// Its paint, made if need be.
    pub(crate) fn paint_mut(&mut self) -> &mut Paint {
        Arc::make_mut(self.paint.get_or_insert_with(|| Arc::new([[0; 4]; TEXELS])))
    }

    /// A bit for each channel that takes memory.
    #[inline]
    pub(crate) fn held_channels(&self) -> u8 {
        self.channels_where(!self.extras.is_empty(), |_, _| true)
    }

    /// A bit for each channel that has anything to show at these counters.
    pub(crate) fn visible_channels(&self, counters: &RecoveryCounters) -> u8 {
        let has_extras = self.extras.visible(counters).next().is_some();
        self.channels_where(has_extras, |quantity, plane| !plane.is_empty_at(counters.steps(quantity)))
    }

    #[inline]
    fn channels_where(&self, has_extras: bool, counts: impl Fn(Quantity, &Plane) -> bool) -> u8 {
        let mut channels = if self.paint.is_some() { PAINT_BIT } else { 0 };
        channels |= if has_extras { EXTRAS_BIT } else { 0 };
        for quantity in Quantity::ALL {
            if self.plane(quantity).is_some_and(|plane| counts(quantity, plane)) {
                channels |= quantity.bit();
            }
        }
        channels
    }
}
