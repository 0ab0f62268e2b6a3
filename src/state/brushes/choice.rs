//! Which layers a brush acts on, and so which planes it writes.

use super::brush::Brush;
use super::effect::Effect;
use super::extra_operation::ExtraOperation;
use super::stroke::Stroke;
use crate::base::{Error, Result, require};
use crate::field::{LayerRules, World, names};
use crate::state::basics::Moment;

/// A world's layers, as the state knows them.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Layers(Vec<(String, LayerRules)>);

/// The layers that one brush acts on with one effect.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'a> {
    layers: &'a Layers,
    brush: &'a Brush,
    pub(crate) effect: Effect,
    /// Whether the brush leaves no layer out.
    pub(crate) is_all: bool,
}

impl Layers {
    pub(crate) fn of(world: &World) -> Self {
        Self(world.layers.iter().map(|layer| (layer.name.clone(), LayerRules::of(layer))).collect())
    }

    pub(crate) fn with_key(&self, key: u32) -> Option<&LayerRules> {
        self.0.iter().map(|(_, rules)| rules).find(|rules| rules.key == key)
    }

    pub(crate) fn named(&self, name: &str) -> Result<LayerRules> {
        let found = self.0.iter().find(|(known, _)| known == name);
        found.map(|&(_, rules)| rules).ok_or_else(|| self.no_such("layer", name))
    }

    fn no_such(&self, key: &str, name: &str) -> Error {
        let known = names::listed(self.0.iter().map(|(name, _)| name));
        Error::invalid(key, format!("no layer is called \"{name}\"; name one of {known}"))
    }

    /// It fails if the brush names a layer that is not there, or none that the effect can act on.
    pub(crate) fn choose<'a>(&'a self, brush: &'a Brush, effect: Effect) -> Result<Choice<'a>> {
        if let Some(unknown) = names::first_unmatched(brush.layers(), self.0.iter().map(|(name, _)| name)) {
            return Err(self.no_such("layers", unknown));
        }
        let is_all = brush.layers().is_empty() || self.0.iter().all(|(name, _)| names::picks(brush.layers(), name));
        let choice = Choice { layers: self, brush, effect, is_all };
        require(!effect.needs_growth() || choice.layers().next().is_some(), "layers", || {
            "none of these layers has growth; give one growth = { seconds = 600 }".into()
        })?;
        Ok(choice)
    }
}

impl Choice<'_> {
    pub(crate) fn layers(&self) -> impl Iterator<Item = LayerRules> {
        let is_chosen = |(name, rules): &&(String, LayerRules)| {
            (self.is_all || names::picks(self.brush.layers(), name))
                && (rules.growth.is_some() || !self.effect.needs_growth())
        };
        self.layers.0.iter().filter(is_chosen).map(|&(_, rules)| rules)
    }

    /// The stroke that raises the effect to an amount, or with no amount erases it.
    ///
    /// One for all layers writes the shared planes, and the layers' own only where they do not read those.
    pub(crate) fn stroke(&self, amount: Option<f32>, when: &Moment) -> Stroke {
        let (effect, change) = (self.effect, self.effect.own_change(amount));
        let needs_own = |layer: &LayerRules| {
            !self.is_all || amount.is_none() || effect.needs_growth() || (effect == Effect::Cut && layer.has_own_cuts())
        };
        let shared_lean = (self.is_all && effect == Effect::Lay).then_some(None);
        let owners = self.layers().filter(needs_own).map(Some).chain(shared_lean);
        let shared = effect.shared_operation(amount).filter(|_| self.is_all);
        Stroke::new(self.brush, shared, owners.map(|layer| ExtraOperation { layer, change }).collect(), when)
    }
}
