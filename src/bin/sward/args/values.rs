//! Parsers for the values of flags. An error is the advice that clap prints after the flag's name.

use std::ops::RangeInclusive;

use sward::glam::{DVec2, DVec3, UVec2};
use sward::render::ViewSetup;
use sward::{Area, WORLD_EDGE};

/// The most pixels along a side of a picture.
const LONGEST_SIDE: u32 = 16_384;
/// What a camera can take in from top to bottom, in degrees and in metres.
pub const FIELDS_OF_VIEW: RangeInclusive<f32> = 0.1..=170.0;
pub const ORTHOGRAPHIC_HEIGHTS: RangeInclusive<f32> = 0.05..=5000.0;

/// A grid of points on the ground.
#[derive(Clone, Copy)]
pub struct Probe {
    /// From its first point to its last.
    pub area: Area,
    /// The metres between two points.
    pub step: f64,
}

/// Whether an area from the command line has its corners the wrong way round.
pub fn runs_backward(area: Area) -> bool {
    area.max.cmplt(area.min).any()
}

/// A number that is small enough to be a coordinate, and so is finite.
pub(super) fn number(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(number) if number.abs() <= WORLD_EDGE => Ok(number),
        _ => Err(format!("\"{text}\" is not a number within ±{WORLD_EDGE}, the edge of the world")),
    }
}

pub(super) fn positive(text: &str) -> Result<f64, String> {
    match number(text) {
        Ok(number) if number > 0.0 => Ok(number),
        _ => Err("give a number above 0".into()),
    }
}

fn within(text: &str, limits: RangeInclusive<f32>, unit: &str) -> Result<f32, String> {
    let value = text.trim().parse().ok().filter(|value| limits.contains(value));
    value.ok_or_else(|| format!("give from {} to {} {unit}", limits.start(), limits.end()))
}

pub(super) fn milliseconds(text: &str) -> Result<f64, String> {
    within(text, 0.0..=60_000.0, "milliseconds").map(f64::from)
}

pub(super) fn field_of_view(text: &str) -> Result<f32, String> {
    within(text, FIELDS_OF_VIEW, "degrees")
}

pub(super) fn orthographic_height(text: &str) -> Result<f32, String> {
    within(text, ORTHOGRAPHIC_HEIGHTS, "metres")
}

pub(super) fn detail(text: &str) -> Result<f32, String> {
    within(text, ViewSetup::DETAILS, "times the usual detail")
}

fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let numbers = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    numbers.try_into().map_err(|_| format!("give {N} numbers, with commas between them"))
}

/// `X,Z`.
pub(super) fn place(text: &str) -> Result<DVec2, String> {
    numbers(text).map(DVec2::from_array)
}

/// `X,Y,Z`.
pub(super) fn point(text: &str) -> Result<DVec3, String> {
    numbers(text).map(DVec3::from_array)
}

/// `X0,Z0,X1,Z1`.
pub(super) fn area(text: &str) -> Result<Area, String> {
    let [x0, z0, x1, z1] = numbers(text)?;
    Ok(Area { min: DVec2::new(x0, z0), max: DVec2::new(x1, z1) })
}

/// `X0,Z0,X1,Z1,STEP`.
pub(super) fn probe(text: &str) -> Result<Probe, String> {
    let [x0, z0, x1, z1, step] = numbers(text)?;
    Ok(Probe { area: Area { min: DVec2::new(x0, z0), max: DVec2::new(x1, z1) }, step })
}

/// `WxH`, in pixels.
pub(super) fn size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|pixels| (1..=LONGEST_SIDE).contains(pixels));
    if let Some((width, height)) = text.split_once(['x', 'X', '×'])
        && let Some(width) = side(width)
        && let Some(height) = side(height)
    {
        return Ok(UVec2::new(width, height));
    }
    Err(format!("give a size such as 1280x720, each side from 1 to {LONGEST_SIDE}"))
}

/// The samples in a pixel: one of the two counts that every adapter has.
pub(super) fn samples(text: &str) -> Result<u32, String> {
    match text.parse() {
        Ok(samples @ (1 | 4)) => Ok(samples),
        _ => Err("use 1 or 4".into()),
    }
}

/// A count of at least 1.
pub(super) fn count() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..)
}
