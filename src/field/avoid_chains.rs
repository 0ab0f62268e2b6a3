//! Checks the chains of layers that avoid each other.

use std::f64::consts::PI;

use super::layer::Layer;
use super::names;
use crate::base::{Error, Result};

/// The most layers in a chain of which each avoids the next, and the most chains from one layer. Growing that one grows
/// some of the last of each.
const LONGEST_CHAIN: usize = 8;
const MOST_CHAINS: usize = 256;
/// The most plants that one root may have to be measured against.
const MOST_WITHIN_REACH: f64 = 1000.0;

/// Checks that every layer which is avoided is there, and that none comes back to itself.
pub(super) fn validate_chains(layers: &[Layer]) -> Result<()> {
    let mut chains = Chains { layers, reaches: vec![None; layers.len()], way: Vec::new() };
    (0..layers.len())
        .filter(|&index| !layers[index].avoid.is_empty())
        .try_for_each(|index| chains.reach_of(index).map(drop))
}

/// What one layer leads to.
#[derive(Clone, Copy)]
struct Reach {
    /// The layers in its longest chain.
    length: usize,
    chains: usize,
}

impl Reach {
    const ALONE: Self = Self { length: 1, chains: 1 };
}

/// A search through what the layers avoid.
struct Chains<'a> {
    layers: &'a [Layer],
    /// For each layer, once that is known.
    reaches: Vec<Option<Reach>>,
    /// The layers that have led to the one which is being looked at.
    way: Vec<usize>,
}

impl Chains<'_> {
    fn reach_of(&mut self, index: usize) -> Result<Reach> {
        if let Some(reach) = self.reaches[index] {
            return Ok(reach);
        }
        self.way.push(index);
        let mut own = Reach::ALONE;
        for (place, avoid) in self.layers[index].avoid.iter().enumerate() {
            let refusal = |message: String| Error::invalid(&format!("layer[{index}].avoid[{place}].layer"), message);
            let next = self.layers.iter().position(|layer| layer.name == avoid.layer).ok_or_else(|| {
                let known = names::listed(self.layers.iter().map(|layer| &layer.name));
                refusal(format!("no layer is called \"{}\"; name one of {known}", avoid.layer))
            })?;
            let metres = f64::from(avoid.distance + avoid.feather);
            if self.layers[next].scattered_density() * PI * metres * metres > MOST_WITHIN_REACH {
                let cure = "lower distance or feather, or keep the two apart with a region or an outline";
                return Err(refusal(format!(
                    "over {MOST_WITHIN_REACH} plants of \"{}\" are within reach; {cure}",
                    avoid.layer
                )));
            }
            if let Some(start) = self.way.iter().position(|&earlier| earlier == next) {
                return Err(refusal(self.describe_circle(start)));
            }
            let rest = if self.way.len() < LONGEST_CHAIN { self.reach_of(next)? } else { Reach::ALONE };
            own = Reach { length: own.length.max(1 + rest.length), chains: own.chains + rest.chains };
            if self.way.len() + rest.length > LONGEST_CHAIN || own.chains > MOST_CHAINS {
                return Err(refusal("too many layers each avoid others that avoid more; let some grow freely".into()));
            }
        }
        self.way.pop();
        self.reaches[index] = Some(own);
        Ok(own)
    }

    /// The circle runs from this place on the way to its end, and back.
    fn describe_circle(&self, start: usize) -> String {
        let name_of = |&index: &usize| format!("\"{}\"", self.layers[index].name);
        let names: Vec<_> = self.way[start..].iter().map(name_of).collect();
        match &names[..] {
            [only] => format!("{only} avoids itself; give it a spacing instead"),
            [first, rest @ ..] => {
                let rest = rest.join(", which avoids ");
                format!("{first} avoids {rest}, which avoids {first}; that is a circle, so let one of them grow freely")
            }
            [] => String::new(),
        }
    }
}
