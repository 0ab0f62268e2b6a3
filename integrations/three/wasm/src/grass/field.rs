//! A grass, and its frame.

use sward::glam::{DAffine3, DMat4, DVec3, Vec2};
use sward::{Area, FieldKind, FieldShape, Frame, Grass, Interactor, Options, Stats, View};
use wasm_bindgen::prelude::*;

use super::land::Land;
use super::{area_of, numbers};
use crate::js::{Outcome, object};

#[wasm_bindgen]
pub struct Field {
    pub(super) grass: Grass,
    // What has been added for the next frame.
    pub(super) views: Vec<View>,
    players: Vec<DVec3>,
    interactors: Vec<Interactor>,
    volumes: Vec<sward::Field>,
}

/// Balls for a box of this half size. With `is_capsule`, X is a radius and Y is half a length.
fn balls_of(is_capsule: bool, matrix: &[f64], size: DVec3) -> Vec<Interactor> {
    let place = DAffine3::from_mat4(DMat4::from_cols_array(&numbers(matrix)));
    match is_capsule {
        true => Interactor::filling_capsule(place, size.x, size.y).collect(),
        false => Interactor::filling_box(place, size).collect(),
    }
}

#[wasm_bindgen]
impl Field {
    #[wasm_bindgen(constructor)]
    pub fn new(land: &Land, has_helper: bool) -> Outcome<Self> {
        let mut options = Options::with_workers(0);
        options.has_helper = has_helper;
        let grass = Grass::with_options(land.world(), options)?;
        Ok(Self { grass, views: Vec::new(), players: Vec::new(), interactors: Vec::new(), volumes: Vec::new() })
    }

    /// `changed` has the corners of some areas. A wind that was set lasts until there `is_another` world file.
    pub fn edit(&mut self, land: &Land, changed: &[f64], is_another: bool) -> Outcome {
        let mut edited = land.world();
        if !is_another {
            edited.wind = self.grass.world().wind;
            edited.look.season = self.grass.state().season();
        }
        self.grass.edit(Area::NOWHERE, |world| *world = edited)?;
        self.grass.invalidate_all(&changed.chunks(4).map(area_of).collect::<Vec<_>>());
        Ok(())
    }

    #[wasm_bindgen(js_name = addPlayer)]
    pub fn add_player(&mut self, x: f64, y: f64, z: f64) {
        self.players.push(DVec3::new(x, y, z));
    }

    /// `keys` are its size, its strength, its weight and its lay.
    #[wasm_bindgen(js_name = addBody)]
    pub fn add_body(&mut self, is_capsule: bool, matrix: &[f64], previous: &[f64], keys: &[f64]) {
        let [x, y, z, strength, weight, lay] = numbers(keys);
        let [now, before] = [matrix, previous].map(|matrix| balls_of(is_capsule, matrix, DVec3::new(x, y, z)));
        for (index, mut ball) in now.into_iter().enumerate() {
            ball.previous = before.get(index).map_or(ball.position, |earlier| earlier.position);
            ball.strength = strength as f32;
            ball.weight = weight as f32;
            ball.lay = lay as f32;
            self.interactors.push(ball);
        }
    }

    /// Each of its numbers is the default if it is NaN.
    #[wasm_bindgen(js_name = addVolume)]
    pub fn add_volume(
        &mut self,
        is_animation: bool,
        is_ellipsoid: bool,
        position: &[f64],
        keys: &[f32],
        mask: Option<u32>,
    ) {
        let mut volume = sward::Field::default();
        let sward::Field { size, rotation, attenuation, wind, amplitude, speed, .. } = &mut volume;
        let Vec2 { x: wind_x, y: wind_z } = wind;
        let own = size.as_mut().iter_mut().chain([rotation, attenuation, wind_x, wind_z, amplitude, speed]);
        overwrite(own, keys);
        volume.kind = if is_animation { FieldKind::Animation } else { FieldKind::Spacer };
        volume.shape = if is_ellipsoid { FieldShape::Ellipsoid } else { FieldShape::Box };
        volume.position = numbers(position).into();
        volume.mask = mask.unwrap_or(volume.mask);
        self.volumes.push(volume);
    }

    /// Runs a frame of all that has been added. If it `waits`, all is then grown.
    pub fn update(&mut self, seconds: f64, waits: bool) {
        let Self { grass, views, players, interactors, volumes } = self;
        let frame = Frame::new(seconds, views).players(players).interactors(interactors).fields(volumes);
        if waits {
            // A fault is reported as after any other frame.
            _ = grass.load(&frame);
        } else {
            grass.update(&frame);
        }
        views.clear();
        players.clear();
        interactors.clear();
        volumes.clear();
    }

    #[wasm_bindgen(js_name = takeJobs)]
    pub fn take_jobs(&mut self) -> Vec<js_sys::Uint8Array> {
        self.grass.take_jobs().iter().map(|job| job[..].into()).collect()
    }

    #[wasm_bindgen(js_name = takeAnswer)]
    pub fn take_answer(&mut self, answer: &[u8]) -> Outcome {
        Ok(self.grass.take_answer(answer)?)
    }

    /// Carries out the worker's jobs here.
    #[wasm_bindgen(js_name = finishJobs)]
    pub fn finish_jobs(&mut self) {
        self.grass.wait_for_workers();
    }

    #[wasm_bindgen(js_name = setFarField)]
    pub fn set_far_field(&mut self, distance: f32) -> Outcome {
        Ok(self.grass.set_far_field(distance)?)
    }

    #[wasm_bindgen(js_name = setDensityScale)]
    pub fn set_density_scale(&mut self, scale: f32) -> Outcome {
        Ok(self.grass.set_density_scale(scale)?)
    }

    /// Each of its numbers stays as it is if it is NaN.
    #[wasm_bindgen(js_name = setWind)]
    pub fn set_wind(&mut self, keys: &[f32]) -> Outcome {
        let mut wind = self.grass.world().wind;
        let sward::Wind { direction: Vec2 { x, y }, strength, speed, gust_size, vertical_strength, .. } = &mut wind;
        overwrite([x, y, strength, speed, gust_size, vertical_strength], keys);
        Ok(self.grass.set_wind(wind)?)
    }

    pub fn retry(&mut self) {
        self.grass.retry();
    }

    pub fn fault(&self) -> Option<String> {
        self.grass.faults().next().map(|fault| fault.to_string())
    }

    pub fn stats(&self) -> JsValue {
        let Stats { resident_chunks, resident_blades, listed_blades, memory_bytes, pending, late, failed, .. } =
            *self.grass.stats();
        object! {
            chunks: resident_chunks,
            blades: resident_blades,
            listedBlades: listed_blades,
            memoryBytes: memory_bytes,
            pending: pending,
            late: late,
            failed: failed,
        }
    }

    #[wasm_bindgen(js_name = layerNames)]
    pub fn layer_names(&self) -> Vec<String> {
        self.grass.world().layers.iter().map(|layer| layer.name.clone()).collect()
    }

    /// In linear red, green and blue.
    #[wasm_bindgen(js_name = soilColor)]
    pub fn soil_color(&self) -> Vec<f32> {
        self.grass.world().look.soil_color.0.to_array().into()
    }

    /// Whether the ground is one endless plane.
    #[wasm_bindgen(js_name = isLevel)]
    pub fn is_level(&self) -> bool {
        let ground = &self.grass.world().ground;
        ground.level().is_some() && ground.bounds() == Area::EVERYWHERE
    }
}

fn overwrite<'a>(own: impl IntoIterator<Item = &'a mut f32>, given: &[f32]) {
    for (own, given) in own.into_iter().zip(given).filter(|(_, given)| !given.is_nan()) {
        *own = *given;
    }
}
