//! Tells a game which individuals are near its players.

use std::sync::{Arc, Weak};

use glam::{DVec2, DVec3, Vec3Swizzles};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Grass;
use crate::base::{Area, Check, Result, is_in_world};
use crate::individuals::{Individual, IndividualId};
use crate::stream::PreparedWorld;

/// Plants are listed in squares of this many metres.
const SQUARE_SIZE: f64 = 32.0;
/// A plant leaves at this many times the range, so that pacing on the edge makes no events.
const LEAVING_SHARE: f64 = 1.1;
const LONGEST_RANGE: f64 = 2000.0;

/// What has happened to a plant in the range of an [`IndividualWatch`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum IndividualEvent {
    /// It has come into range, or has been added there.
    Entered(Individual),
    /// It has another fate, or the world was edited. This is how it is now.
    Changed(Individual),
    /// It is out of range, or is no more. This is how it last was.
    Left(Individual),
}

impl IndividualEvent {
    /// The plant that it is about.
    pub fn plant(&self) -> &Individual {
        let (Self::Entered(plant) | Self::Changed(plant) | Self::Left(plant)) = self;
        plant
    }
}

/// Follows the [individuals](Grass::individuals) around some places, so that a game can give them colliders.
///
/// It needs no view, so it works on a server too, and it sees the changes that a save or a server brings.
///
/// ```
/// use sward::glam::DVec3;
/// use sward::{Grass, IndividualEvent, IndividualWatch, World};
///
/// # let (grass, player) = (Grass::new(World::default())?, DVec3::ZERO);
/// let mut watch = IndividualWatch::new(30.0)?;
/// // Each frame:
/// for event in watch.update(&grass, &[player]) {
///     match event {
///         IndividualEvent::Entered(plant) => println!("a collider of radius {}", plant.trunk_radius),
///         IndividualEvent::Left(plant) => println!("no more of {}", plant.id),
///         _ => {}
///     }
/// }
/// # Ok::<(), sward::Error>(())
/// ```
#[derive(Debug)]
pub struct IndividualWatch {
    range: f64,
    /// What the squares were listed from, and around.
    world: Weak<PreparedWorld>,
    revision: u64,
    places: Vec<DVec2>,
    squares: FxHashMap<[i64; 2], Vec<Individual>>,
    /// The squares that are to be listed again. They keep their plants until that succeeds.
    outdated: FxHashSet<[i64; 2]>,
    near: FxHashMap<IndividualId, Individual>,
    events: Vec<IndividualEvent>,
}

impl IndividualWatch {
    /// For the plants within so many metres of a place, along the ground. They leave at a tenth more.
    pub fn new(range: f64) -> Result<Self> {
        range.within("range", 0.0..=LONGEST_RANGE)?;
        Ok(Self {
            range,
            world: Weak::new(),
            revision: 0,
            places: Vec::new(),
            squares: FxHashMap::default(),
            outdated: FxHashSet::default(),
            near: FxHashMap::default(),
            events: Vec::new(),
        })
    }

    /// The metres that it was made for.
    pub fn range(&self) -> f64 {
        self.range
    }

    /// The plants that have entered and not left, in any order.
    pub fn plants(&self) -> impl Iterator<Item = &Individual> {
        self.near.values()
    }

    /// False while the ground or a mask in range is not loaded, or fails. Each update asks again.
    pub fn is_complete(&self) -> bool {
        self.outdated.is_empty()
    }

    /// What has happened since the last call, in the order of the plants' ids. With no places, all leave.
    ///
    /// It grows the plants of each 32 m square that comes into range, on this thread.
    pub fn update(&mut self, grass: &Grass, places: &[DVec3]) -> &[IndividualEvent] {
        self.events.clear();
        let places = places.iter().filter(|&&place| is_in_world(place)).map(|place| place.xz());
        let has_moved = !places.clone().eq(self.places.iter().copied());
        if has_moved {
            self.places.clear();
            self.places.extend(places);
            self.cover_places();
        }
        self.note_changes(grass);
        let has_listed = self.list_outdated(grass);
        if has_moved || has_listed {
            self.compare();
        }
        &self.events
    }

    fn cover_places(&mut self) {
        let reach = self.range * LEAVING_SHARE;
        let is_near =
            |square, place, reach: f64| Area::square(square, SQUARE_SIZE).distance_squared(place) <= reach * reach;
        self.squares.retain(|&square, _| self.places.iter().any(|&place| is_near(square, place, reach)));
        self.outdated.retain(|square| self.squares.contains_key(square));
        for &place in &self.places {
            for square in Area::around(place, self.range).squares(SQUARE_SIZE) {
                if is_near(square, place, self.range) && !self.squares.contains_key(&square) {
                    self.squares.insert(square, Vec::new());
                    self.outdated.insert(square);
                }
            }
        }
    }

    fn note_changes(&mut self, grass: &Grass) {
        let changes = grass.state.individuals();
        if self.world.as_ptr() != Arc::as_ptr(&grass.prepared) || !changes.remembers(self.revision) {
            self.world = Arc::downgrade(&grass.prepared);
            self.outdated.extend(self.squares.keys());
        } else {
            let square_of = |id: IndividualId| (id.place() / SQUARE_SIZE).floor().as_i64vec2().to_array();
            let changed = changes.changed_since(self.revision).map(|(id, _)| square_of(id));
            self.outdated.extend(changed.filter(|square| self.squares.contains_key(square)));
        }
        self.revision = changes.revision();
    }

    /// Returns whether any was listed.
    fn list_outdated(&mut self, grass: &Grass) -> bool {
        let before = self.outdated.len();
        self.outdated.retain(|&square| {
            let listed = grass.individuals(Area::square(square, SQUARE_SIZE));
            listed.map(|plants| self.squares.insert(square, plants)).is_err()
        });
        self.outdated.len() < before
    }

    fn compare(&mut self) {
        let mut before = std::mem::take(&mut self.near);
        self.near.reserve(before.len());
        for plant in self.squares.values().flatten() {
            let reach = if before.contains_key(&plant.id) { self.range * LEAVING_SHARE } else { self.range };
            let is_near = self.places.iter().any(|place| place.distance_squared(plant.id.place()) <= reach * reach);
            // Two plants that an artist placed at one spot have one id.
            if !is_near || self.near.contains_key(&plant.id) {
                continue;
            }
            self.near.insert(plant.id, *plant);
            match before.remove(&plant.id) {
                None => self.events.push(IndividualEvent::Entered(*plant)),
                Some(old) if old != *plant => self.events.push(IndividualEvent::Changed(*plant)),
                Some(_) => {}
            }
        }
        self.events.extend(before.into_values().map(IndividualEvent::Left));
        self.events.sort_by_cached_key(|event| event.plant().id);
    }
}
