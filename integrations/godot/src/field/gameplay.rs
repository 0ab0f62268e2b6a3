//! What a script does to the grass, and asks of it.

use godot::global::Error as Code;
use godot::prelude::*;
use sward::glam::DVec2;
use sward::state::{Brush, Effect, Prediction, Removed, SIZE_LIMIT, Weather};
use sward::{Grass, Result};

use super::SwardField;
use crate::convert::{self, code, logged, place};

/// A brush at work, in a form that a client can send to its server.
#[derive(Clone)]
pub struct Deed {
    /// On a replica, the number of its prediction.
    pub prediction: Prediction,
    pub effect: Effect,
    pub from: DVec2,
    /// The other end of a line, or the way that an arc faces.
    pub to: DVec2,
    pub radius: f64,
    /// The degrees of an arc.
    pub sweep: Option<f64>,
    pub amount: f32,
    /// With none, it acts on all.
    pub layers: PackedStringArray,
}

impl Deed {
    pub(super) fn along(effect: Effect, [from, to]: [Vector3; 2], radius: f64, amount: f32) -> Self {
        let (from, to, layers) = (place(from), place(to), PackedStringArray::new());
        Self { prediction: Prediction(0), effect, from, to, radius, sweep: None, amount, layers }
    }

    pub(super) fn on(self, layers: PackedStringArray) -> Self {
        Self { layers, ..self }
    }

    pub fn brush(&self) -> Brush {
        let shape = match self.sweep {
            Some(sweep) => Brush::arc(self.from, self.radius, self.to, sweep),
            None => Brush::stroke(self.from, self.to, self.radius),
        };
        shape.on_layers(self.layers.as_slice().iter().map(GString::to_string))
    }
}

#[godot_api(secondary)]
impl SwardField {
    /// Cuts a share of the grass's height away within a radius, and returns how many blades' worth that took.
    ///
    /// Each brush acts on the layers that it names, or else on all. In a name `*` stands for any letters, and `!` in front
    /// leaves those layers out.
    #[func]
    fn cut(
        &mut self,
        position: Vector3,
        radius: f64,
        #[opt(default = 0.8)] amount: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) -> f64 {
        self.act(Deed::along(Effect::Cut, [position; 2], radius, amount).on(layers))
    }

    /// Cuts along a line, as a mower does.
    #[func]
    fn cut_line(
        &mut self,
        from: Vector3,
        to: Vector3,
        radius: f64,
        #[opt(default = 0.8)] amount: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) -> f64 {
        self.act(Deed::along(Effect::Cut, [from, to], radius, amount).on(layers))
    }

    /// Cuts an arc of an angle in radians, centred on a direction, as a scythe does.
    #[func]
    fn cut_arc(
        &mut self,
        position: Vector3,
        direction: Vector3,
        radius: f64,
        angle: f64,
        #[opt(default = 0.8)] amount: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) -> f64 {
        self.act(Deed {
            sweep: Some(angle.to_degrees()),
            ..Deed::along(Effect::Cut, [position, direction], radius, amount).on(layers)
        })
    }

    /// Wets the grass, which then shines, and does not burn until it has dried.
    #[func]
    fn wet(
        &mut self,
        position: Vector3,
        radius: f64,
        #[opt(default = 1.0)] amount: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) {
        self.act(Deed::along(Effect::Wet, [position; 2], radius, amount).on(layers));
    }

    /// Lays snow on it.
    #[func]
    fn snow(
        &mut self,
        position: Vector3,
        radius: f64,
        #[opt(default = 1.0)] amount: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) {
        self.act(Deed::along(Effect::Snow, [position; 2], radius, amount).on(layers));
    }

    /// Treads it flat.
    #[func]
    fn trample(
        &mut self,
        position: Vector3,
        radius: f64,
        #[opt(default = 1.0)] amount: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) {
        self.act(Deed::along(Effect::Trample, [position; 2], radius, amount).on(layers));
    }

    /// Stains it. The colour's alpha is the opacity.
    #[func]
    fn stain(
        &mut self,
        position: Vector3,
        radius: f64,
        color: Color,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) {
        self.act(Deed::along(Effect::Paint(convert::linear(color)), [position; 2], radius, color.a).on(layers));
    }

    /// Takes all cuts, water, snow, tracks, leans and stains away within a radius. Only a server can.
    #[func]
    fn mend(&mut self, position: Vector3, radius: f64) -> Code {
        let effects =
            [Effect::Cut, Effect::Wet, Effect::Snow, Effect::Trample, Effect::Lay, Effect::Paint(sward::Color::hex(0))];
        self.with_grass(|grass| {
            effects.into_iter().try_for_each(|effect| grass.erase(&Brush::circle(place(position), radius), effect))
        })
    }

    /// Lights a fire, which spreads at `speed` metres a second in still air, out to a radius. Only a server can.
    #[func]
    fn ignite(&mut self, position: Vector3, radius: f32, #[opt(default = 1.0)] speed: f32) -> Code {
        self.with_grass(|grass| grass.ignite(place(position), radius, speed))
    }

    /// Sends a ring of bending out to a radius.
    #[func]
    fn blast(&mut self, position: Vector3, radius: f32, #[opt(default = 0.6)] seconds: f64) -> Code {
        self.with_grass(|grass| grass.blast(convert::point(position), radius, seconds))
    }

    /// Sets the rain and the snow over the whole world, each from 0 to 1. Only a server can.
    #[func]
    fn set_weather(&mut self, rain: f32, snow: f32) -> Code {
        self.with_grass(|grass| grass.set_weather(Weather::new(rain, snow)))
    }

    /// Sets the wind, and the way that it blows. The grass eases into it. It lasts until
    /// a key is changed.
    #[func]
    fn set_wind(&mut self, direction: Vector3, strength: f32) -> Code {
        self.with_grass(|grass| {
            let mut wind = grass.world().wind;
            wind.direction = place(direction).as_vec2();
            wind.strength = strength;
            grass.set_wind(wind)
        })
    }

    /// Skips time: fires burn on, and grass dries and regrows.
    #[func]
    fn advance(&mut self, seconds: f64) -> Code {
        self.with_grass(|grass| grass.advance(seconds))
    }

    /// What has happened to the grass at a point: `cut`, `wet`, `burn`, `heat`, `snow` and `trample`, each from 0 to 1, the
    /// `stain`, as a colour with its opacity, and the `lean`, as a direction whose length is how far it has been laid down.
    ///
    /// With a layer's name, it counts the marks that the layer has of its own.
    #[func]
    fn get_condition(&mut self, position: Vector3, #[opt(default = "")] layer: GString) -> VarDictionary {
        let find = |grass: &mut Grass| match layer.is_empty() {
            true => Ok(grass.state().at(place(position))),
            false => grass.state().of_layer_at(&layer.to_string(), place(position)),
        };
        let Some(found) = logged(self.grass().and_then(find)) else {
            return VarDictionary::new();
        };
        vdict! {
            "cut" => found.cut,
            "wet" => found.wet,
            "burn" => found.burn,
            "heat" => found.heat,
            "snow" => found.snow,
            "trample" => found.trample,
            "stain" => convert::srgb(found.paint_color).with_alpha(found.paint),
            "lean" => Vector3::new(found.lean.x, 0.0, found.lean.y),
        }
    }

    /// The mean height of what stands at a point, which is 0 on bare ground. The first call in each 8 m square takes longer.
    #[func]
    fn get_standing_height(&mut self, position: Vector3) -> f32 {
        logged(self.grass().and_then(|grass| grass.standing_height(place(position)))).unwrap_or_default()
    }

    /// The same for many points, and it never blocks. A height is NAN until the ground there has been surveyed.
    #[func]
    fn probe_standing_heights(&mut self, positions: PackedVector3Array) -> PackedFloat32Array {
        let mut readings = Vec::new();
        logged(self.grass().map(|grass| grass.probe(positions.as_slice().iter().map(|&at| place(at)), &mut readings)));
        readings.iter().map(|reading| reading.standing_height.unwrap_or(f32::NAN)).collect()
    }

    /// The height of the ground that the grass grows on, or NAN where there is none.
    #[func]
    fn get_ground_height(&mut self, position: Vector3) -> f32 {
        logged(self.grass()).and_then(|grass| grass.world().ground.height_at(place(position)).ok()?).unwrap_or(f32::NAN)
    }

    /// All that has happened to the grass, for your saved game. It is empty after an error.
    #[func]
    fn save_state(&mut self) -> PackedByteArray {
        logged(self.grass().and_then(|grass| grass.save().into_bytes(SIZE_LIMIT))).unwrap_or_default().into()
    }

    /// Goes back to what [method save_state] gave. After an error, nothing has changed.
    #[func]
    fn load_state(&mut self, state: PackedByteArray) -> Code {
        self.with_grass(|grass| grass.restore(state.as_slice(), SIZE_LIMIT))
    }
}

impl SwardField {
    pub(super) fn with_grass(&mut self, work: impl FnOnce(&mut Grass) -> Result<()>) -> Code {
        code(self.grass().and_then(work))
    }

    /// Gives the blades that it has cut.
    pub fn act(&mut self, deed: Deed) -> f64 {
        self.carry_out(deed).map_or(0.0, |removed| removed.blades)
    }

    /// On a replica it is a prediction, which waits to be sent. An error is logged.
    pub(super) fn carry_out(&mut self, mut deed: Deed) -> Option<Removed> {
        let act = |grass: &mut Grass| match grass.receipt() {
            Ok(_) => {
                grass.predict(&deed.brush(), deed.effect, deed.amount).map(|(number, removed)| (Some(number), removed))
            }
            Err(_) => grass.apply(&deed.brush(), deed.effect, deed.amount).map(|removed| (None, removed)),
        };
        let (prediction, removed) = logged(self.grass().and_then(act))?;
        if let Some(prediction) = prediction {
            deed.prediction = prediction;
            self.deeds.push(deed);
        }
        Some(removed)
    }

    pub fn take_deeds(&mut self) -> Vec<Deed> {
        std::mem::take(&mut self.deeds)
    }

    /// Where this machine's first player or camera is.
    pub fn interest(&self) -> Option<DVec2> {
        self.presence.as_ref()?.first_player()
    }
}
