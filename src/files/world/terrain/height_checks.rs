//! The mistakes that people make with heightmaps.

use glam::DVec2;

use super::heights::{DEFAULT_RANGE, HeightFormat, Heights, SURVEY_VOID};
use crate::files::image::{FOOT, Image, NOISY, Spacing};
use crate::files::warning::FileWarning;
use crate::files::world::map_frame::rounded;
use crate::source::{Channel, Samples};

/// Floats that all lie in here were probably meant as shares of a range, not as metres.
const ABOUT_ZERO_TO_ONE: [f32; 2] = [-0.01, 1.01];
/// Floats beyond this are no shares, and a `height_range` wider than [`WIDEST_UNIT`] is no change of unit.
const GREATEST_SHARE: f32 = 2.0;
const WIDEST_UNIT: f32 = 2.0;
/// What surveys mark voids with, beside the lowest float and [`SURVEY_VOID`].
const USUAL_VOIDS: [f32; 3] = [-9999.0, -32_767.0, -99_999.0];
/// A grid is judged by its looks only with so many samples each way.
const LEAST_JUDGED_SIDE: usize = 32;
/// A flat heightmap of up to so many samples only stands in for level ground.
const MOST_PLACEHOLDER_SAMPLES: usize = 16;
/// No terrain has a mean rise per metre above this.
const STEEPEST_MEAN: f32 = 1.5;
/// The deepest trench and the highest peak, with some room.
const ON_EARTH: [f32; 2] = [-11_500.0, 9_500.0];

/// What may have been misread in an image, from its samples as they are stored.
pub(super) fn of_image(format: &HeightFormat, image: &Image) -> Vec<FileWarning> {
    let mut warnings = Vec::new();
    if format.encoding.is_some() {
        check_encoded(format, image, &mut warnings);
    } else if let Some(position) = format.position_in(image) {
        check_samples(format, image, position, &mut warnings);
    }

    let alpha =
        image.channels.position(Channel::A).filter(|_| format.channel != Some(Channel::A) && !image.has_false_alpha);
    // Some programs copy the heights into every channel.
    let copies_heights = |alpha: usize| image.channel(alpha).eq(image.channel(0));
    if alpha.is_some_and(|alpha| {
        !copies_heights(alpha) && image.channel(alpha).any(|value| value != image.samples.get(alpha) && !value.is_nan())
    }) {
        let text = "has an alpha, which is ignored; set alpha_holes = true to make holes where it is clear, or false";
        warnings.push(FileWarning::new(text).unless(&["alpha_holes"]));
    }
    if !format.is_georeferenced {
        check_ignored_coordinates(image, &mut warnings);
    }
    let is_map_in_feet =
        image.georeference.as_ref().and_then(|place| place.crs.metres_per_unit()).is_some_and(|unit| unit != 1.0);
    match image.height_unit {
        Some(unit) if unit != 1.0 && !format.is_georeferenced => {
            let text =
                format!("holds heights in a unit of {unit:.4} m, which is not applied; set georeferenced = true");
            warnings.push(FileWarning::new(text).unless(&["height_range"]));
        }
        None if is_map_in_feet && format.follows_file_unit() => {
            let full_scale = image.full_scale();
            warnings.push(FileWarning::new(format!(
                "does not say what unit its heights are in, and metres are used, though its map is not in metres; give \
                 height_range = [0, {}] if they are feet, or [0, {full_scale}]",
                full_scale * FOOT as f32
            )));
        }
        _ => {}
    }
    warnings.extend(image.warnings_on_ground());
    warnings
}

fn check_ignored_coordinates(image: &Image, warnings: &mut Vec<FileWarning>) {
    let size_of =
        |spacing: DVec2| rounded(spacing * DVec2::from(image.size.map(|samples| samples as f64 - 1.0))).to_array();
    let place = image.georeference.as_ref();
    let or_key = if place.is_some() { ", or set georeferenced = true" } else { "" };
    let of_spacing = match image.spacing {
        Spacing::Degrees => {
            let size = place.map_or("its size in metres".into(), |place| {
                format!("size = {:?}", size_of(place.cell_metres()).map(f64::round))
            });
            Some(format!("is laid out in degrees, and a metre for each step is used; give {size}{or_key}"))
        }
        Spacing::IgnoredMetres(spacing) if rounded(spacing) != DVec2::ONE => {
            let (apart, size) = (rounded(spacing).x, size_of(spacing));
            Some(format!("has its samples {apart} m apart, but a metre is used; give size = {size:?}{or_key}"))
        }
        _ => None,
    };
    warnings.extend(of_spacing.map(|text| FileWarning::new(text).unless(&["size"])));
    warnings.extend(image.warnings_of_flips(or_key));
}

fn check_encoded(format: &HeightFormat, image: &Image, warnings: &mut Vec<FileWarning>) {
    if format.height_range.is_some() {
        warnings.push(FileWarning::new("holds metres by its encoding, so height_range is ignored; remove it"));
    }
    if image.is_lossy {
        warnings
            .push(FileWarning::new("has a compression whose errors become cliffs in this encoding; fetch it as a PNG"));
    }
}

fn check_samples(format: &HeightFormat, image: &Image, position: usize, warnings: &mut Vec<FileWarning>) {
    let mut add = |text: &str, settled_by| warnings.push(FileWarning::new(text).unless(settled_by));
    let samples = || image.channel(position);
    let is_unsigned = !matches!(image.samples, Samples::F32(_));
    let is_8_bit = matches!(image.samples, Samples::U8(_));
    let is_coloured = format.channel.is_none() && !image.is_grey();
    if is_coloured {
        let packed =
            if is_8_bit { ", or if it packs metres, set encoding = \"terrain-rgb\" or \"terrarium\"" } else { "" };
        add(&format!("has channels that differ, and only red is read; name one with channel{packed}"), &[]);
    }
    if is_unsigned && format.height_range.is_none() && !format.is_georeferenced {
        let as_metres = image.samples.full_scale();
        let cure = format!("give your own, which is [0, {as_metres}] if they are metres");
        add(&format!("holds integers and has no height_range, so {DEFAULT_RANGE:?} is used; {cure}"), &[]);
    }
    if is_8_bit && !is_coloured {
        add("has only 8 bits, so slopes will be terraced; export it with 16 bits or as floats", &[]);
    }
    if samples().any(|value| value == SURVEY_VOID && !format.is_no_data(image, value)) {
        add("has samples of -32768, which are taken for voids; say so with no_data = -32768", &[]);
    }
    if let Some(text) = untagged_void(format, image) {
        add(&text, &["no_data"]);
    }
    let full_scale = image.samples.full_scale();
    if is_unsigned && format.no_data.is_some_and(|void| !(0.0..=f64::from(full_scale)).contains(&void)) {
        add(&format!("holds whole numbers from 0 to {full_scale}, so no_data matches nothing; give one of those"), &[]);
    }
    let is_stretched = format.height_range.is_some_and(|[base, top]| (top - base).abs() > WIDEST_UNIT);
    let is_no_share =
        |value: f32| value.abs() > GREATEST_SHARE && value != SURVEY_VOID && !format.is_no_data(image, value);
    if is_stretched && image.has_floats() && samples().any(is_no_share) {
        add("holds floats well beyond 0 to 1, which height_range multiplies; if they are metres, remove it", &[]);
    }
}

/// Says so if a sample is one that surveys mark voids with, and nothing names it as that.
pub(super) fn untagged_void(format: &HeightFormat, image: &Image) -> Option<String> {
    let holds_metres = format.height_range == Some([0.0, u16::MAX.into()]) || format.follows_file_unit();
    let is_usual = |value: f32| {
        USUAL_VOIDS.contains(&value)
            || (value.is_finite() && value.abs() > f32::MAX / 2.0)
            || (holds_metres && value == f32::from(u16::MAX))
    };
    let void =
        image.channel(format.position_in(image)?).find(|&value| is_usual(value) && !format.is_no_data(image, value))?;
    Some(format!("has samples of {void:?}, which are read as heights; if they are voids, set no_data = {void:?}"))
}

/// What makes heights implausible as terrain. Without a `size`, their samples are `spacing` metres apart.
pub(super) fn of_heights(heights: &Heights, spacing: DVec2) -> Option<FileWarning> {
    let grid = heights.grid();
    if grid.size.iter().any(|&samples| samples < LEAST_JUDGED_SIDE) {
        return None;
    }
    if grid.roughness()? > NOISY {
        return Some(FileWarning::new(
            "is as rough as noise, which is implausible as terrain; check that it holds heights, and channel, encoding \
             or raw_type",
        ));
    }
    let rises: Vec<_> =
        grid.neighbours().map(|(axis, [one, other])| (one - other).abs() / spacing[axis] as f32).collect();
    let text = "is nearly all cliff with a metre for each step, which is implausible as terrain; give its size";
    (rises.iter().sum::<f32>() > STEEPEST_MEAN * rises.len() as f32)
        .then(|| FileWarning::new(text).unless(&["size", "georeferenced"]))
}

/// What is odd in the least and the greatest of so many heights. They are `is_metres` if no range was applied.
pub(super) fn of_extremes([low, high]: [f32; 2], samples: usize, is_metres: bool) -> Option<FileWarning> {
    let lies_in = |[least, most]: [f32; 2]| least <= low && high <= most;
    Some(FileWarning::new(if low > high {
        "is all voids, so there is no ground; check no_data and alpha_holes".into()
    } else if low == high && samples > MOST_PLACEHOLDER_SAMPLES {
        format!("is flat at {low} m; check channel, or use height for level ground")
    } else if is_metres && low < high && lies_in(ABOUT_ZERO_TO_ONE) {
        "holds floats from 0 to 1, which are read as metres and come out flat; give height_range = [low, high]".into()
    } else if is_metres && !lies_in(ON_EARTH) {
        format!("runs from {low} to {high} m, which is implausible as terrain; set no_data for voids, or height_range")
    } else {
        return None;
    }))
}
