//! Reads the lines and polygons of a GeoJSON file, with their properties.

use glam::DVec2;
use serde_json::{Map, Value as Json};

use super::crs::{Crs, Datum, Unit};

/// The EPSG registry numbers systems of longitude and latitude in this range.
const GEOGRAPHIC_CODES: std::ops::Range<u16> = 4000..5000;

/// What a file holds, in its own coordinates: east, and north.
pub(crate) struct GeoJson {
    /// `None` if it does not say, as the standard has it since 2016.
    pub(crate) crs: Option<Crs>,
    pub(crate) features: Vec<Feature>,
}

#[derive(Default)]
pub(crate) struct Feature {
    pub(crate) properties: Map<String, Json>,
    pub(crate) lines: Vec<Vec<DVec2>>,
    /// Each is its border, and then its holes.
    pub(crate) polygons: Vec<Vec<Vec<DVec2>>>,
}

impl GeoJson {
    /// The error is worded to follow the file's name.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let top: Json = serde_json::from_str(text).map_err(|error| format!("is not GeoJSON ({error})"))?;
        let features = match type_of(&top)? {
            "FeatureCollection" => list_of(&top["features"])?.iter().map(feature_of).collect::<Result<_, _>>()?,
            "Topology" => return Err("is TopoJSON".into()),
            _ => vec![feature_of(&top)?],
        };
        Ok(Self { crs: top["crs"]["properties"]["name"].as_str().map(crs_named).transpose()?, features })
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = DVec2> {
        let lines =
            self.features.iter().flat_map(|feature| feature.lines.iter().chain(feature.polygons.iter().flatten()));
        lines.flatten().copied()
    }
}

/// From a name such as `urn:ogc:def:crs:EPSG::32612`.
fn crs_named(name: &str) -> Result<Crs, String> {
    let last = name.rsplit([':', '/']).next().unwrap_or(name);
    if last.eq_ignore_ascii_case("CRS84") {
        return Ok(Crs::LONGITUDE_LATITUDE);
    }
    let code = last.parse().map_err(|_| format!("has a coordinate system, {name}, that is not known"))?;
    let unit = if GEOGRAPHIC_CODES.contains(&code) { Unit::Degree } else { Unit::LengthOfCode };
    Ok(Crs { datum: Datum::Code(code), projection: None, unit })
}

fn type_of(object: &Json) -> Result<&str, String> {
    object["type"].as_str().ok_or_else(|| "is not GeoJSON, since an object in it has no type".into())
}

fn list_of(json: &Json) -> Result<&[Json], String> {
    json.as_array().map(Vec::as_slice).ok_or_else(|| "lacks a list of features or of coordinates".into())
}

/// A bare geometry counts as a feature with no properties.
fn feature_of(object: &Json) -> Result<Feature, String> {
    let mut feature =
        Feature { properties: object["properties"].as_object().cloned().unwrap_or_default(), ..Feature::default() };
    add_geometry(if type_of(object)? == "Feature" { &object["geometry"] } else { object }, &mut feature)?;
    Ok(feature)
}

fn add_geometry(geometry: &Json, feature: &mut Feature) -> Result<(), String> {
    if geometry.is_null() {
        return Ok(());
    }
    let coordinates = &geometry["coordinates"];
    match type_of(geometry)? {
        "Point" | "MultiPoint" => {}
        "LineString" => feature.lines.push(line_of(coordinates)?),
        "MultiLineString" => feature.lines.extend(lines_of(coordinates)?),
        "Polygon" => feature.polygons.push(lines_of(coordinates)?),
        "MultiPolygon" => {
            for polygon in list_of(coordinates)? {
                feature.polygons.push(lines_of(polygon)?);
            }
        }
        "GeometryCollection" => {
            list_of(&geometry["geometries"])?.iter().try_for_each(|one| add_geometry(one, feature))?
        }
        other => return Err(format!("has a geometry of the unknown type {other}")),
    }
    Ok(())
}

fn lines_of(json: &Json) -> Result<Vec<Vec<DVec2>>, String> {
    list_of(json)?.iter().map(line_of).collect()
}

/// Heights are left out.
fn line_of(json: &Json) -> Result<Vec<DVec2>, String> {
    let point_of = |position: &Json| Some(DVec2::new(position[0].as_f64()?, position[1].as_f64()?));
    list_of(json)?
        .iter()
        .map(|position| point_of(position).ok_or_else(|| "has a position that is no pair of numbers".into()))
        .collect()
}
