//! State under a real game's conditions: slow ground, hitches, bad links, long runs and many clients.

mod ceiling;
mod changes;
mod datagrams;
mod feeds;
mod model;
mod network;
mod saving;
mod timing;

use std::sync::{Arc, Condvar, Mutex};

use sward::glam::{DVec2, DVec3};
use sward::state::{Brush, Effect, SIZE_LIMIT};
use sward::{Area, Color, Frame, Grass, Interactor, MeshMask, World};

use crate::common::*;

const PAINT: Effect = Effect::Paint(Color(sward::glam::Vec3::new(0.1, 0.3, 0.8)));

/// Holds up the workers that survey an area of ground, while it is closed.
#[derive(Clone, Default)]
struct Gate(Arc<(Mutex<bool>, Condvar)>);

impl Gate {
    fn set_closed(&self, is_closed: bool) {
        *self.0.0.lock().unwrap() = is_closed;
        self.0.1.notify_all();
    }

    fn world(&self, area: Area) -> World {
        let gate = self.0.clone();
        on_host_ground(move |point| {
            if area.contains(point) && std::thread::current().name().is_some_and(|name| name.contains("worker")) {
                drop(gate.1.wait_while(gate.0.lock().unwrap(), |is_closed| *is_closed));
            }
            Ok(0.0)
        })
    }
}

fn dab(grass: &mut Grass, at: impl Into<DVec2>, effect: Effect) {
    grass.apply(&Brush::circle(at, 2.0), effect, 1.0).unwrap();
}

fn pave(grass: &mut Grass, area: Area) {
    grass
        .edit(area, |world| world.layers[0].mesh_masks.push(MeshMask::new(&slab(area, 0.0), Default::default())))
        .unwrap();
}

fn walker(at: DVec2) -> Interactor {
    let mut walker = Interactor::sphere(DVec3::new(at.x, 0.3, at.y), 0.5);
    walker.weight = 1.0;
    walker
}

fn frame(grass: &mut Grass, dt: f64) {
    grass.update(&Frame::new(dt, &[]));
}

/// Runs frames in which no time passes, until fire has caught up. Returns how many it took.
fn catch_up(grass: &mut Grass) -> usize {
    let mut frames = 0;
    while grass.state().is_behind() {
        grass.wait_for_workers();
        frame(grass, 0.0);
        frames += 1;
        assert!(frames < 100_000, "it never catches up");
    }
    frames
}

fn saved(grass: &Grass) -> Vec<u8> {
    grass.save().into_bytes(SIZE_LIMIT).unwrap()
}

/// The first texel in an area at which two states differ.
fn difference(a: &Grass, b: &Grass, area: Area) -> Option<DVec2> {
    let [columns, rows] = (area.size() * 4.0).as_ivec2().to_array();
    let mut points = (0..rows).flat_map(|z| (0..columns).map(move |x| area.min + DVec2::new(x.into(), z.into()) / 4.0));
    points.find(|&point| a.state().at(point) != b.state().at(point))
}
