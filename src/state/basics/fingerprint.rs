//! Tells whether stored state was made in this world.

use std::fmt;

use crate::base::{Area, hash};
use crate::field::{Layer, Recovery, World};

/// The parts of a world that are compared.
const PARTS: [&str; 4] = ["seed", "terrain", "layers", "rules of recovery and fire"];

/// A hash of each of a world's [`PARTS`].
///
/// It leaves out what games change as they run, such as mesh masks, paths and fields, and whatever would mean sampling
/// the ground or a mask. Saves hold it, so what goes in cannot change.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Fingerprint(pub(crate) [u32; PARTS.len()]);

fn of_numbers(numbers: impl IntoIterator<Item = f64>) -> u64 {
    numbers.into_iter().map(f64::to_bits).fold(0, hash::combine)
}

fn of_area(area: Area) -> u64 {
    of_numbers([area.min.x, area.min.y, area.max.x, area.max.y])
}

fn of_layer(layer: &Layer) -> u64 {
    let parts = [
        hash::of_text(&layer.name),
        layer.area.map_or(0, of_area),
        layer.seed.unwrap_or(0),
        layer.density.to_bits(),
        layer.species.len() as u64,
        layer.masks().count() as u64,
    ];
    parts.into_iter().fold(0, hash::combine)
}

impl Fingerprint {
    pub(crate) fn of(world: &World) -> Self {
        let (lowest, highest) = world.ground.height_range().into_inner();
        let Recovery { regrow, dry, melt, recover, .. } = world.recovery;
        let parts = [
            hash::combine(0, world.seed),
            hash::combine(of_area(world.ground.bounds()), of_numbers([lowest.into(), highest.into()])),
            world.layers.iter().map(of_layer).fold(0, hash::combine),
            of_numbers([regrow, dry, melt, recover, world.fire_roughness.into()]),
        ];
        Self(parts.map(|part| part as u32))
    }

    fn mismatch(self, other: Self) -> Option<Mismatch> {
        (self != other).then(|| Mismatch(std::array::from_fn(|part| self.0[part] != other.0[part])))
    }
}

/// The world that a state is in, and the one that its last save or packet was made in.
#[derive(Default)]
pub(crate) struct WorldCheck {
    own: Fingerprint,
    source: Option<Fingerprint>,
}

impl WorldCheck {
    pub(crate) fn own(&self) -> Fingerprint {
        self.own
    }

    pub(crate) fn set_own(&mut self, world: Fingerprint) {
        self.own = world;
    }

    /// Notes the world that a save or a packet was made in, and warns once if that is another.
    pub(crate) fn set_source(&mut self, world: Option<Fingerprint>) {
        if std::mem::replace(&mut self.source, world) != world
            && let Some(mismatch) = self.mismatch()
        {
            tracing::warn!("{mismatch}");
        }
    }

    pub(crate) fn mismatch(&self) -> Option<Mismatch> {
        self.source?.mismatch(self.own)
    }
}

/// How the world that a save or a packet was made in differs from the one that took it in. It prints as a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mismatch([bool; PARTS.len()]);

impl Mismatch {
    /// Whether the seed, the terrain or the layers differ, and not only the keys under `[state]`.
    pub fn grows_differently(&self) -> bool {
        let [seed, terrain, layers, _rules] = self.0;
        seed || terrain || layers
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<_> =
            PARTS.into_iter().zip(self.0).filter_map(|(part, differs)| differs.then_some(part)).collect();
        write!(
            f,
            "this state was made in a world that differs in its {}; check that it is the right one",
            parts.join(", ")
        )
    }
}
