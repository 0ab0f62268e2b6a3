//! Sowing, harvesting and laying, and the time of year.

use godot::global::Error as Code;
use godot::prelude::*;
use sward::state::Effect;

use super::{Deed, SwardField};
use crate::convert::{self, logged};

#[godot_api(secondary)]
impl SwardField {
    /// Sows the layers that have `growth` along a line. For a disc, give one point twice.
    #[func]
    fn sow(
        &mut self,
        from: Vector3,
        to: Vector3,
        radius: f64,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) {
        self.act(Deed::along(Effect::Sow, [from, to], radius, 1.0).on(layers));
    }

    /// Harvests them along a line, which leaves stubble, and returns what [method get_taken] does.
    #[func]
    fn harvest(
        &mut self,
        from: Vector3,
        to: Vector3,
        radius: f64,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) -> Array<VarDictionary> {
        let removed = self.carry_out(Deed::along(Effect::Harvest, [from, to], radius, 1.0).on(layers));
        removed.map(|_| self.get_taken()).unwrap_or_default()
    }

    /// Gives what stands within a radius an age: 0 is just sown, 1 is ripe, and 2 is withered. A server refuses a client's.
    #[func]
    fn set_age(
        &mut self,
        position: Vector3,
        radius: f64,
        age: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) {
        self.act(Deed::along(Effect::Age, [position; 2], radius, age).on(layers));
    }

    /// Adds to its age. A server refuses a client's.
    #[func]
    fn hasten(
        &mut self,
        position: Vector3,
        radius: f64,
        amount: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) {
        self.act(Deed::along(Effect::Hasten, [position; 2], radius, amount).on(layers));
    }

    /// Lays plants down along a line, as a roller does. With one point twice, they lie away from it, as after a blast.
    #[func]
    fn lay(
        &mut self,
        from: Vector3,
        to: Vector3,
        radius: f64,
        #[opt(default = 1.0)] amount: f32,
        #[opt(default = &PackedStringArray::new())] layers: PackedStringArray,
    ) {
        self.act(Deed::along(Effect::Lay, [from, to], radius, amount).on(layers));
    }

    /// What the last cut or harvest took of each species: the names of its `layer` and `species`, the number of `plants`, and
    /// the yield, `ripe`, in which each plant is weighed by its ripeness.
    #[func]
    fn get_taken(&mut self) -> Array<VarDictionary> {
        let Some(grass) = logged(self.grass()) else { return Array::new() };
        let entries = grass.taken().iter().map(|taken| {
            let mut entry = convert::species(grass.world(), taken.layer, taken.species);
            entry.set("plants", taken.plants);
            entry.set("ripe", taken.ripe);
            entry
        });
        entries.collect()
    }

    /// Sets the time of year: 0 is the start of spring, and 0.5 of autumn. With NAN there is no season. It may change in
    /// every frame, and lasts until a key is changed. Only a server can.
    #[func]
    fn set_season(&mut self, season: f32) -> Code {
        self.with_grass(|grass| grass.set_season(Some(season).filter(|season| !season.is_nan())))
    }

    /// The time of year, or NAN if there is none.
    #[func]
    fn get_season(&mut self) -> f32 {
        logged(self.grass()).and_then(|grass| grass.state().season()).unwrap_or(f32::NAN)
    }
}
