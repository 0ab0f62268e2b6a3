//! How a layer's marks differ from those that all layers share.

use super::growth::Growth;
use super::layer::Layer;
use crate::base::hash;

/// All that the state has to know of a layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LayerRules {
    /// What stands for its name in a save.
    pub(crate) key: u32,
    pub(crate) regrow: Option<f64>,
    pub(crate) growth: Option<Growth>,
}

impl LayerRules {
    pub(crate) fn of(layer: &Layer) -> Self {
        Self { key: hash::name_key(&layer.name), regrow: layer.regrow, growth: layer.growth }
    }

    pub(crate) fn is_sown(&self) -> bool {
        self.growth.is_some_and(|growth| growth.sown)
    }

    /// As [`Layer::has_own_cuts`].
    pub(crate) fn has_own_cuts(&self) -> bool {
        self.regrow.is_some() || self.is_sown()
    }
}

impl Layer {
    /// Whether it is bare until a game sows it.
    pub fn is_sown(&self) -> bool {
        self.growth.is_some_and(|growth| growth.sown)
    }

    /// Whether it keeps cuts and burns of its own, in place of those that the other layers share. It does if it has its
    /// own time to regrow, or is sown.
    pub fn has_own_cuts(&self) -> bool {
        self.regrow.is_some() || self.is_sown()
    }
}
