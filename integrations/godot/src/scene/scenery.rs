//! Follows the markers of one field's world, and indexes their geometry on a thread.

use std::collections::BTreeMap;
use std::thread::JoinHandle;

use godot::classes::World3D;
use godot::prelude::*;
use sward::Area;

use super::gathering::Part;
use super::markers::{self, MarkerNode};
use super::source::{Built, Marking, Role, Sources};

struct Known {
    marker: MarkerNode,
    revision: u64,
    built: Option<Built>,
    /// Those that draw it, if it is ground.
    materials: Vec<Gd<Object>>,
}

/// Each marker's new source, and where plants have to regrow.
type Outcome = (Vec<(i64, Built)>, Vec<Area>);

#[derive(Default)]
pub struct Scenery {
    /// By their instance's ID.
    known: BTreeMap<i64, Known>,
    /// That of all markers, when they were last gone through.
    revision: u64,
    last_polled: i64,
    job: Option<JoinHandle<Outcome>>,
}

impl Scenery {
    /// Whether some marker has given nothing yet. One that keeps moving does not count.
    pub fn is_loading(&self) -> bool {
        self.is_new() || self.known.values().any(|known| known.built.is_none())
    }

    /// Whether it has never looked at the scene.
    pub fn is_new(&self) -> bool {
        self.revision == 0
    }

    pub fn ground_materials(&self) -> impl Iterator<Item = &Gd<Object>> {
        self.known.values().flat_map(|known| &known.materials)
    }

    /// Gives new sources when there are any, and where those differ from the last. If it `waits`, none are still to come.
    pub fn follow(&mut self, tree: &Gd<SceneTree>, world: &Gd<World3D>, waits: bool) -> Option<(Sources, Vec<Area>)> {
        let mut changed = self.job.take_if(|job| waits || job.is_finished()).map(|job| self.finish(job));
        if self.job.is_none() && self.revision != markers::last_revision() {
            self.start(tree, world);
            if let Some(job) = self.job.take_if(|_| waits) {
                changed.get_or_insert_default().extend(self.finish(job));
            }
        } else {
            self.poll_next();
        }
        changed.map(|areas| (Sources::of(self.known.values().filter_map(|known| known.built.as_ref())), areas))
    }

    /// One in each frame is enough for changes that have no signal.
    fn poll_next(&mut self) {
        let next = self.known.range(self.last_polled.saturating_add(1)..).chain(&self.known).next().map(|(&id, _)| id);
        self.last_polled = next.unwrap_or_default();
        if let Some(known) = self.known.get_mut(&self.last_polled).filter(|known| known.marker.0.is_instance_valid()) {
            let parts = known.marker.parts();
            known.marker.poll(&parts);
            known.look_for_materials(&parts);
        }
    }

    fn start(&mut self, tree: &Gd<SceneTree>, world: &Gd<World3D>) {
        self.revision = markers::last_revision();
        let mut left = std::mem::take(&mut self.known);
        let mut work: Vec<(i64, Option<Built>, Marking)> = Vec::new();
        for node in tree.get_nodes_in_group(markers::GROUP).iter_shared() {
            let id = node.instance_id().to_i64();
            let Some(marker) = node.to_variant().try_to().ok().map(MarkerNode) else { continue };
            if marker.0.get_world_3d().as_ref() != Some(world) {
                continue;
            }
            let mut known =
                left.remove(&id).unwrap_or(Known { marker, revision: 0, built: None, materials: Vec::new() });
            let revision = known.marker.revision();
            if std::mem::replace(&mut known.revision, revision) != revision {
                work.push((id, known.built.clone(), known.marker.marking()));
            }
            self.known.insert(id, known);
        }
        let gone: Vec<_> = left.into_values().filter_map(|known| known.built).collect();
        if !(work.is_empty() && gone.is_empty()) {
            self.job = Some(std::thread::spawn(move || build(work, &gone)));
        }
    }

    fn finish(&mut self, job: JoinHandle<Outcome>) -> Vec<Area> {
        let (all, changed) = job.join().unwrap_or_default();
        for (id, built) in all {
            let Some(known) = self.known.get_mut(&id) else { continue };
            let error = built.error.clone();
            known.built = Some(built);
            if known.marker.0.is_instance_valid() {
                known.marker.warn(error);
                known.look_for_materials(&known.marker.parts());
            }
        }
        changed
    }
}

impl Known {
    fn look_for_materials(&mut self, parts: &[Part]) {
        let is_ground = self.built.as_ref().is_some_and(|built| built.role() == Role::Ground);
        self.materials = parts.iter().filter(|_| is_ground).flat_map(Part::materials).collect();
    }
}

fn build(work: Vec<(i64, Option<Built>, Marking)>, gone: &[Built]) -> Outcome {
    let mut changed: Vec<_> = gone.iter().flat_map(|old| Built::differences(Some(old), None)).collect();
    let build_one = |(id, old, marking): (i64, Option<Built>, Marking)| {
        let new = marking.build();
        changed.extend(Built::differences(old.as_ref(), Some(&new)));
        (id, new)
    };
    let all = work.into_iter().map(build_one).collect();
    changed.retain(|area| area.min.cmple(area.max).all());
    (all, changed)
}

impl Drop for Scenery {
    /// The library may be unloaded next.
    fn drop(&mut self) {
        drop(self.job.take().map(JoinHandle::join));
    }
}
