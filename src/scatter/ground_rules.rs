//! What a layer's band of altitude, its least slope and the fade of its slopes allow.

use super::ramps::{Fade, degrees_of, lesser};
use crate::base::{Lanes, padded};
use crate::field::Layer;
use crate::source::GroundSamples;

/// The values that something grows at, with a fade inside each end.
#[derive(Clone, Copy)]
struct Band {
    low: f32,
    high: f32,
    fades: [Fade; 2],
}

impl Band {
    #[inline(always)]
    fn share_at(self, value: f32) -> f32 {
        lesser(self.fades[0].at(value - self.low), self.fades[1].at(self.high - value))
    }
}

/// Each is `None` if the layer does not use it.
pub(super) struct GroundRules {
    altitude: Option<Band>,
    /// In degrees.
    slope: Option<Band>,
}

impl GroundRules {
    pub(super) fn new(layer: &Layer) -> Self {
        let altitude = layer.altitude.map(|[low, high]| Band { low, high, fades: layer.altitude_fade.map(Fade::over) });
        // Level and sheer ground are no limits, and so have no fade. `GrowthRules` applies `max_slope` itself.
        let fades_steep_ground = layer.max_slope < 90.0 && layer.slope_fade[1] > 0.0;
        let slope = (layer.min_slope > 0.0 || fades_steep_ground).then(|| Band {
            low: if layer.min_slope > 0.0 { layer.min_slope } else { f32::NEG_INFINITY },
            high: if fades_steep_ground { layer.max_slope } else { f32::INFINITY },
            fades: layer.slope_fade.map(Fade::over),
        });
        Self { altitude, slope }
    }

    /// Whether there are any.
    pub(super) fn is_used(&self) -> bool {
        self.altitude.is_some() || self.slope.is_some()
    }

    /// Sets the share that they allow at each of `len` points. It is a number even over a hole.
    #[inline(always)]
    pub(super) fn shares(&self, ground: &GroundSamples, len: usize, shares: &mut Lanes<f32>) {
        match self.altitude {
            Some(band) => (0..padded(len)).for_each(|i| shares[i] = band.share_at(ground.height[i])),
            None => shares[..padded(len)].fill(1.0),
        }
        if let Some(band) = self.slope {
            for i in 0..padded(len) {
                let rise = (ground.slope_x[i] * ground.slope_x[i] + ground.slope_z[i] * ground.slope_z[i]).sqrt();
                shares[i] *= band.share_at(degrees_of(rise));
            }
        }
    }
}
