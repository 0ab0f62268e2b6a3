//! Changing the world while it runs.

use std::sync::Arc;

use super::{Grass, Options, touched};
use crate::base::{Area, Check, Result};
use crate::field::{Layer, Look, Wind, World};
use crate::stream::PreparedWorld;

/// Beyond this, a season would have no digits left for the time of year.
pub(super) const MOST_YEARS: f32 = 1e5;

/// The settings that change a layer's surveys, or what fire makes of them, even where its blades stay as they are.
fn style_of(layer: &Layer) -> impl PartialEq {
    (&layer.species, layer.shape, layer.field_mask, &layer.atlas, &layer.name, layer.growth, layer.regrow)
}

impl Grass {
    /// Changes the world. On an error, nothing has changed.
    ///
    /// `changed` is where a ground, a mask, a colour map or a mesh mask now gives other answers:
    /// [`Area::NOWHERE`] if only settings change, [`Area::EVERYWHERE`] for another world. Only that area
    /// regrows, along with any layer whose settings need it. Old blades stay until the new ones arrive.
    /// Paint, paths and outlines need no area, since what differs in them regrows by itself. Nor do mesh masks, unless they
    /// are a layer's own and have neither a feather nor a clearance.
    /// Layers are matched by their index, so removing any but the last regrows those after it.
    pub fn edit(&mut self, changed: Area, change: impl FnOnce(&mut World)) -> Result<()> {
        let mut world = self.world.clone();
        change(&mut world);
        world.validate()?;
        self.meshes = world.share_meshes(&self.meshes);
        let is_restyled = !world.layers.iter().map(style_of).eq(self.world.layers.iter().map(style_of));
        self.state.configure(&world);
        self.frame.edit().fields.splice(..self.world.fields.len(), world.fields.iter().copied());
        self.fuel.note_fields(&self.frame.fields, &mut self.state);
        self.world = world;
        self.follow_season();

        let before = self.prepare();
        let pairs = before.layers.iter().zip(&self.prepared.layers);
        let grows_alike = pairs.clone().all(|(old, new)| old.grows_like(new));
        let areas: Vec<_> = pairs.flat_map(|(old, new)| touched::differences(old, new)).chain([changed]).collect();
        self.regrow(&areas);
        if is_restyled || !grows_alike {
            self.fuel.install(&self.prepared, Area::EVERYWHERE, &mut self.surveys, &mut self.state);
        }
        Ok(())
    }

    /// Regrows an area after the ground or a mask has changed there in place.
    ///
    /// If tiles changed on disk, [clear](crate::source::TileCache::clear) the world's cache first.
    pub fn invalidate(&mut self, changed: Area) {
        self.invalidate_all(&[changed]);
    }

    /// As [`Self::invalidate`] for each area, which is quicker for many.
    pub fn invalidate_all(&mut self, changed: &[Area]) {
        if changed.is_empty() {
            return;
        }
        // The sources' bounds and heights may have changed with them.
        self.prepare();
        self.regrow(changed);
    }

    /// Prepares the world afresh for the workers, and returns it as it was.
    fn prepare(&mut self) -> Arc<PreparedWorld> {
        let prepared = PreparedWorld::new(&self.world, self.options.kernel);
        if let Some(helper) = &mut self.workers.helper {
            helper.follow(prepared.clone());
        }
        std::mem::replace(&mut self.prepared, prepared)
    }

    fn regrow(&mut self, changed: &[Area]) {
        let spread = touched::spread_in(&self.world, &self.prepared);
        for area in changed.iter().map(|area| area.grown(spread)) {
            self.fuel.install(&self.prepared, area, &mut self.surveys, &mut self.state);
            self.edited.get_or_insert_default().push(area);
        }
    }

    /// Asks again wherever a source has failed.
    pub fn retry(&mut self) {
        self.streamer.retry(true);
        self.surveys.retry(true);
    }

    /// Changes the wind. Grass eases into it within a couple of seconds.
    pub fn set_wind(&mut self, wind: Wind) -> Result<()> {
        wind.validate().map_err(|error| error.under("wind"))?;
        self.world.wind = wind;
        self.state.set_wind(&wind);
        Ok(())
    }

    /// Changes the light from the next frame on, and [the season](Self::set_season) unless this is a replica.
    pub fn set_look(&mut self, look: Look) -> Result<()> {
        look.validate().map_err(|error| error.under("look"))?;
        self.world.look = look;
        self.state.set_season(look.season);
        self.follow_season();
        Ok(())
    }

    /// Sets the [time of year](Look::season), of which whole years are dropped. With `None` there is no season.
    ///
    /// It may change in every frame, since nothing regrows and nothing is surveyed. It is saved and replicated.
    pub fn set_season(&mut self, season: impl Into<Option<f32>>) -> Result<()> {
        let season = season.into();
        season.map_or(Ok(()), |season| season.within("season", -MOST_YEARS..=MOST_YEARS))?;
        self.refuse_on_replica("set the season")?;
        self.state.set_season(season.map(|season| season.rem_euclid(1.0)));
        self.follow_season();
        Ok(())
    }

    /// Call it whenever the state's season may have changed.
    pub(super) fn follow_season(&mut self) {
        self.world.look.season = self.state.season();
    }

    /// Changes [`Options::far_field`](crate::Options::far_field), from the next update on.
    pub fn set_far_field(&mut self, distance: f32) -> Result<()> {
        let options = Options { far_field: distance, ..self.options.clone() };
        options.validate()?;
        self.options = options;
        Ok(())
    }

    /// Draws only this share of the blades, evenly, and widens them to match. Nothing is regrown, so it
    /// can change every frame; a [`Governor`](crate::Governor) picks it to hold a budget.
    ///
    /// [Large plants](Layer::has_large_plants) give way later than small ones, and only far away.
    pub fn set_density_scale(&mut self, scale: f32) -> Result<()> {
        scale.within("density_scale", 0.001..=1.0)?;
        self.density_scale = scale;
        Ok(())
    }
}
