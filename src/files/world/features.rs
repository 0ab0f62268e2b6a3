//! The keys that pick features of a GeoJSON file, and lay them in the world.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DVec2;
use serde_json::Value as Json;

use super::loader::Loader;
use super::map_frame::rounded;
use super::site::Terrain;
use crate::base::{Area, Error, Result, require};
use crate::files::geo::{Crs, Feature, GeoJson, Unit, metres_per_degree, nearest_turn};
use crate::files::mesh::{NamePattern, listed};
use crate::files::table::Table;
use crate::files::text::decode;
use crate::settings::{Value, settings};

/// The greatest longitude and latitude.
const MOST_DEGREES: DVec2 = DVec2::new(360.0, 90.0);
/// A file that names no system is not in metres if its numbers span less than the first, or those of any one feature
/// less than the second.
const LEAST_SPANS_IN_METRES: [f64; 2] = [2.0, 0.1];
/// On a terrain with no edge, features that are all further than this many metres from the origin are misplaced.
const FURTHEST_MEANT: f64 = 200_000.0;

settings! {
    /// The keys of shapes from a map.
    #[derive(Debug)]
    pub(super) struct FeatureKeys {
        /// The shapes come from this GeoJSON file, in place of `points`.
        pub(super) file: Option<String> = None => key(Sources).file().with_example("\"map.geojson\"");
        /// Only the features with these properties are used. A list gives several values, and `*` stands for any letters.
        filter: Option<Value> = None => key(Sources).called("where").by_default("all").with_example("{ kind = \"*\" }");
        /// This point of the file is the world's origin, as east and north, or as longitude and latitude. A georeferenced
        /// terrain needs none.
        origin: Option<DVec2> = None => key(Sources).with_example("[0, 0]");
        /// A file that names no `crs` is in degrees. If not, it is in metres, or in its terrain's own system.
        degrees: Option<bool> = None => key(Sources).by_default("guessed from its numbers").with_example("false");
    }
    impl Default;
}

/// The features that a table picks, in the world's X and Z.
pub(super) struct Laid {
    pub(super) name: String,
    pub(super) features: Vec<Feature>,
    /// What tells them from any others, for keeping what is made of them.
    pub(super) identity: String,
}

type Placer = Box<dyn Fn(DVec2) -> Option<DVec2>>;

impl FeatureKeys {
    pub(super) fn load(
        &self,
        name: &str,
        terrain: &Terrain,
        table: &Table<'_>,
        loader: &mut Loader<'_>,
    ) -> Result<Laid> {
        let path = loader.path(name);
        let key = format!("features {path:?}");
        let file = loader.sources.keep(key.clone(), |sources| {
            let text =
                sources.read(&path).and_then(|bytes| decode(&bytes, &path)).map_err(|error| error.under("file"))?;
            let refusal = |cause| Error::invalid("file", format!("{name} {cause}; export it again as GeoJSON"));
            GeoJson::parse(&text).map(Arc::new).map_err(refusal)
        })?;
        let picked: Vec<_> = file.features.iter().filter(|feature| self.picks(feature)).collect();
        require(!picked.is_empty() || self.filter.is_none(), "where", || self.advice_for_no_match(&file, name))?;

        let (place, unit) =
            self.placer(&file, terrain).map_err(|cause| Error::invalid("file", format!("{name}: {cause}")))?;
        let laid_line =
            |line: &Vec<DVec2>| line.iter().map(|&point| place(point).map(rounded)).collect::<Option<Vec<_>>>();
        let laid_lines = |lines: &Vec<Vec<DVec2>>| lines.iter().map(laid_line).collect::<Option<Vec<_>>>();
        let laid_feature = |feature: &&Feature| {
            let polygons = feature.polygons.iter().map(laid_lines).collect::<Option<_>>()?;
            Some(Feature { properties: feature.properties.clone(), lines: laid_lines(&feature.lines)?, polygons })
        };
        let features = picked.iter().map(laid_feature).collect::<Option<Vec<_>>>().ok_or_else(|| {
            Error::invalid(
                "file",
                format!("{name} has points that the terrain's map does not reach; check its projection"),
            )
        })?;

        let laid = GeoJson { crs: None, features };
        let bounds = Area::of_points(laid.points());
        let counts = format!("{} of {} features, read {unit}", picked.len(), file.features.len());
        loader.note(&table.path_of("file"), format!("{name}: {counts}, from {:.0} to {:.0}", bounds.min, bounds.max));
        let is_off_terrain = terrain.extent.as_ref().is_some_and(|extent| {
            !extent.tiles.as_deref().unwrap_or(&[extent.area]).iter().any(|piece| piece.touches(bounds))
        });
        if is_off_terrain && laid.points().next().is_some() {
            let message = format!(
                "{name} lies off the terrain, around {:.0}; check `origin`, or set georeferenced = true",
                bounds.centre()
            );
            loader.warn(&table.path_of("file"), message);
        }
        if terrain.extent.is_none()
            && !picked.is_empty()
            && bounds.distance_squared(DVec2::ZERO) > FURTHEST_MEANT.powi(2)
        {
            let message = format!(
                "{name} lies far away, around {:.0}; set `origin` to a point of it, with the east or the longitude first",
                bounds.centre()
            );
            loader.warn(&table.path_of("file"), message);
        }
        let identity = format!("{} {self:?} {bounds:?}", loader.sources.identity_of(&key));
        Ok(Laid { name: name.into(), features: laid.features, identity })
    }

    fn conditions(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.filter.iter().flat_map(Value::entries)
    }

    fn picks(&self, feature: &Feature) -> bool {
        self.conditions().all(|(key, wanted)| feature.properties.get(key).is_some_and(|own| fits(own, wanted)))
    }

    fn advice_for_no_match(&self, file: &GeoJson, name: &str) -> String {
        let properties = || file.features.iter().map(|feature| &feature.properties);
        let describe = |(key, _): (&str, &Value)| {
            let values: BTreeSet<_> = properties().filter_map(|own| own.get(key)).map(Json::to_string).collect();
            let keys = || listed(properties().flat_map(|own| own.keys())).unwrap_or_else(|| "none".into());
            match listed(&values) {
                Some(values) => format!("`{key}` is one of {values}"),
                None => format!("none has `{key}`, and its properties are {}", keys()),
            }
        };
        let found: Vec<_> = self.conditions().map(describe).collect();
        format!("this picks no feature of {name}, where {}; name one of those", found.join("; "))
    }

    /// From the file's coordinates to the world's, with what it takes those to be.
    fn placer(&self, file: &GeoJson, terrain: &Terrain) -> Result<(Placer, &'static str), String> {
        let bounds = Area::of_points(file.points());
        let could_be_degrees = bounds.min.abs().max(bounds.max.abs()).cmple(MOST_DEGREES).all();
        if let Some(frame) = terrain.frame.as_ref().filter(|frame| frame.is_followed && self.origin.is_none()) {
            let is_degrees = self.degrees.unwrap_or(could_be_degrees && !frame.crs().is_local());
            let crs =
                file.crs.clone().unwrap_or(if is_degrees { Crs::LONGITUDE_LATITUDE } else { frame.crs().clone() });
            return Ok((Box::new(frame.placer(&crs).map_err(|cause| format!("its {cause}"))?), "by the terrain's map"));
        }

        let [least_of_all, least_of_one] = LEAST_SPANS_IN_METRES;
        let is_tiny = |feature: &Feature| {
            let lines = feature.lines.iter().chain(feature.polygons.iter().flatten());
            let span = Area::of_points(lines.flatten().copied()).size().max_element();
            span > 0.0 && span < least_of_one
        };
        let is_small = bounds.size().max_element() < least_of_all || file.features.iter().any(is_tiny);
        let seems_degrees = self.degrees.unwrap_or(could_be_degrees && is_small);
        let north_is_minus_z = DVec2::new(1.0, -1.0);
        if !file.crs.as_ref().map_or(seems_degrees, |crs| crs.unit == Unit::Degree) {
            let origin = self.origin.unwrap_or_default();
            let metres = file.crs.as_ref().and_then(Crs::metres_per_unit).unwrap_or(1.0);
            return Ok((Box::new(move |point| Some((point - origin) * metres * north_is_minus_z)), "as lengths"));
        }
        let origin = self.origin.ok_or_else(|| {
            let middle = bounds.centre();
            format!(
                "it seems to be in degrees; add origin = {middle:.5} to put its middle at 0, or use a georeferenced \
                 terrain, or else add degrees = false"
            )
        })?;
        let per_degree = metres_per_degree(origin.y) * north_is_minus_z;
        let place = move |point: DVec2| Some((point.with_x(nearest_turn(point.x, origin.x)) - origin) * per_degree);
        Ok((Box::new(place), "as degrees"))
    }
}

/// Maps often hold numbers as text, so the two count as equal.
fn fits(own: &Json, wanted: &Value) -> bool {
    match wanted {
        Value::List(any) => any.iter().any(|wanted| fits(own, wanted)),
        Value::Bool(is_true) => own.as_bool() == Some(*is_true),
        Value::Text(pattern) => {
            !own.is_null()
                && NamePattern::new(pattern).matches(&own.as_str().map_or_else(|| own.to_string(), String::from))
        }
        number => number_in(own).is_some() && number_in(own) == number.as_f64(),
    }
}

pub(super) fn number_in(property: &Json) -> Option<f64> {
    property.as_f64().or_else(|| property.as_str()?.trim().parse().ok())
}
