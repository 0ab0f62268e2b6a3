//! The keys by which a GeoTIFF says where it lies and what its units are.

use glam::{DAffine2, DVec2};
use rustc_hash::FxHashMap;
use tiff::tags::Tag;

use super::decoded::{Image, Spacing};
use super::tiff_tags::{Reader, numbers};
use crate::files::geo::{Crs, Datum, Georeference, Unit};

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const DATUM: u16 = 2050;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const SHIFT_TO_WGS_84: u16 = 2062;
const PROJECTED_CRS: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

/// Values of [`MODEL_TYPE`], of [`RASTER_TYPE`], and of any key that the others describe in its place.
const GEOGRAPHIC: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32_767;
/// The code of the web's maps, and ESRI's name for their projection.
const WEB_MERCATOR: u16 = 3857;
const ESRI_WEB_MERCATOR: &str = "Mercator_Auxiliary_Sphere";
/// A datum's code is this much more than that of its longitudes and latitudes.
const DATUM_CODE_OFFSET: u16 = 2000;
/// The codes of UTM's zones count from these.
const UTM_HEMISPHERES: [(u16, &str); 2] = [(16_000, ""), (16_100, " +south")];
const UTM_ZONES: std::ops::RangeInclusive<u16> = 1..=60;

pub(crate) const FOOT: f64 = 0.3048;
pub(super) const SURVEY_FOOT: f64 = 1200.0 / 3937.0;
/// The codes of lengths, each with its metres.
const LENGTHS: [(u16, f64); 6] =
    [(9001, 1.0), (9002, FOOT), (9003, SURVEY_FOOT), (9036, 1e3), (1025, 1e-3), (1033, 1e-2)];
/// The systems of heights that are in feet: NAVD88 twice, and NGVD29.
const HEIGHTS_IN_FEET: [(u16, f64); 3] = [(6360, SURVEY_FOOT), (8228, FOOT), (5702, SURVEY_FOOT)];

/// The codes of [`METHOD`], each with PROJ's name for it.
const METHODS: [(u16, &str); 14] = [
    (1, "tmerc"),
    (7, "merc"),
    (8, "lcc"),
    (CONIC_WITH_ONE_PARALLEL, "lcc"),
    (10, "laea"),
    (11, "aea"),
    (13, "eqdc"),
    (14, "stere"),
    (POLAR_STEREOGRAPHIC, "stere"),
    (16, "sterea"),
    (17, "eqc"),
    (18, "cass"),
    (22, "poly"),
    (24, "sinu"),
];
const CONIC_WITH_ONE_PARALLEL: u16 = 9;
const POLAR_STEREOGRAPHIC: u16 = 15;
/// The keys of a projection's numbers. Each method has its own for the same thing.
const FIRST_PARALLEL: &[u16] = &[3078];
const SECOND_PARALLEL: &[u16] = &[3079];
const ORIGIN_LONGITUDE: &[u16] = &[3080, 3084, 3088, 3095];
const ORIGIN_LATITUDE: &[u16] = &[3081, 3085, 3089];
const FALSE_EASTING: &[u16] = &[3082, 3086, 3090];
const FALSE_NORTHING: &[u16] = &[3083, 3087, 3091];
const SCALE: &[u16] = &[3092, 3093];

/// Gives the image its place, the distance between its samples, and the unit of its heights, as far as the file says.
pub(super) fn read(reader: &mut Reader<'_>, image: &mut Image) {
    let keys = GeoKeys::read(reader);
    let texts = reader.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default();
    let mut floats = |tag| reader.get_tag_f64_vec(tag).unwrap_or_default();
    let (scale, tie) = (floats(Tag::ModelPixelScaleTag), floats(Tag::ModelTiepointTag));
    let to_map = match (&scale[..], &tie[..], &floats(Tag::ModelTransformationTag)[..]) {
        (&[across, down, ..], &[column, row, _, east, north, ..], _) => {
            let cell = DVec2::new(across, -down);
            DAffine2::from_scale_angle_translation(cell, 0.0, DVec2::new(east, north) - DVec2::new(column, row) * cell)
        }
        (_, _, &[a, b, _, east, c, d, _, north, ..]) => DAffine2::from_cols_array(&[a, c, b, d, east, north]),
        (&[across, down, ..], ..) => return image.spacing = Spacing::of_cells(DVec2::new(across, down), false),
        _ => return,
    };
    let to_corners = DVec2::splat(if keys.code(RASTER_TYPE) == Some(PIXEL_IS_POINT) { -0.5 } else { 0.0 });
    let to_map = to_map * DAffine2::from_translation(to_corners);

    // Only a file with no keys is judged by its cells.
    let cell = DVec2::new(to_map.x_axis.length(), to_map.y_axis.length());
    let guess =
        || if Spacing::of_cells(cell, false) == Spacing::Degrees { Crs::LONGITUDE_LATITUDE } else { Crs::LOCAL };
    image.georeference = Georeference::new(to_map, keys.crs(&texts).unwrap_or_else(guess), image.size);
    image.spacing = match &image.georeference {
        Some(place) if place.crs.unit == Unit::Degree => Spacing::Degrees,
        Some(place) => Spacing::IgnoredMetres(place.cell_metres()),
        None => Spacing::Unknown,
    };
    image.height_unit = keys.look_up(VERTICAL_UNIT, &LENGTHS).or(keys.look_up(VERTICAL_CRS, &HEIGHTS_IN_FEET));
}

/// The numbers under each key. Texts are left out.
struct GeoKeys(FxHashMap<u16, Vec<f64>>);

impl GeoKeys {
    fn read(reader: &mut Reader<'_>) -> Self {
        let directory = numbers(reader, Tag::GeoKeyDirectoryTag).unwrap_or_default();
        let floats = reader.get_tag_f64_vec(Tag::GeoDoubleParamsTag).unwrap_or_default();
        /// The most numbers that a key has, which are those of a datum's shift.
        const MOST_NUMBERS: u64 = 7;
        // After a header, each entry is a key, the tag that holds its values, their count, and its value or their place.
        let entries = directory.as_chunks().0.iter().skip(1).filter_map(|&[key, tag, count, value]| {
            let values = match tag {
                0 => vec![value as f64],
                _ if tag == u64::from(Tag::GeoDoubleParamsTag.to_u16()) && count <= MOST_NUMBERS => {
                    floats.get(value as usize..)?.get(..count as usize)?.to_vec()
                }
                _ => return None,
            };
            values.iter().all(|value| value.is_finite()).then_some((key as u16, values))
        });
        Self(entries.collect())
    }

    /// That of the first of these keys that it has.
    fn number(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|key| self.0.get(key)?.first().copied())
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.number(&[key]).map(|code| code as u16).filter(|code| ![0, USER_DEFINED].contains(code))
    }

    fn look_up<T: Copy>(&self, key: u16, table: &[(u16, T)]) -> Option<T> {
        table.iter().find(|&&(code, _)| Some(code) == self.code(key)).map(|&(_, value)| value)
    }

    /// `None` if they say nothing of it. `texts` are those of all the keys.
    fn crs(&self, texts: &str) -> Option<Crs> {
        let length =
            self.look_up(LINEAR_UNIT, &LENGTHS).or(self.number(&[LINEAR_UNIT_SIZE]).filter(|&size| size > 0.0));
        let mut projection = self.projection(length.unwrap_or(1.0));
        // ESRI's programs describe in a text what they have no keys for.
        if let Some((_, rest)) =
            texts.split_once("PROJECTION[\"").filter(|_| projection.is_none() && self.code(PROJECTED_CRS).is_none())
        {
            let method = rest.split('"').next().unwrap_or_default();
            if method == ESRI_WEB_MERCATOR {
                return Some(Crs { datum: Datum::Code(WEB_MERCATOR), ..Crs::LOCAL });
            }
            // It is not read, but files that have the same text have the same map.
            projection = Some(format!("+proj=esri_{method} +text={:08x}", crc32fast::hash(rest.as_bytes())));
        }
        let is_projected = projection.is_some() || self.code(PROJECTED_CRS).is_some();
        let is_geographic = self
            .code(MODEL_TYPE)
            .map_or(!is_projected && self.code(GEOGRAPHIC_CRS).is_some(), |model| model == GEOGRAPHIC);
        let unit = Unit::Length(length.unwrap_or(1.0));
        match self.code(PROJECTED_CRS) {
            _ if is_geographic => Some(Crs { datum: self.datum(), projection: None, unit: Unit::Degree }),
            Some(code) => Some(Crs {
                datum: Datum::Code(code),
                projection: None,
                unit: length.map_or(Unit::LengthOfCode, Unit::Length),
            }),
            None if is_projected => Some(Crs { datum: self.datum(), projection, unit }),
            None => (length.is_some() || self.number(&[MODEL_TYPE]).is_some()).then_some(Crs { unit, ..Crs::LOCAL }),
        }
    }

    fn datum(&self) -> Datum {
        let of_datum = || self.code(DATUM)?.checked_sub(DATUM_CODE_OFFSET);
        if let Some(code) = self.code(GEOGRAPHIC_CRS).or_else(of_datum) {
            return Datum::Code(code);
        }
        let Some(radius) = self.number(&[SEMI_MAJOR_AXIS]) else { return Datum::Unknown };
        let mut words = match self.number(&[INVERSE_FLATTENING]).filter(|&inverse| inverse > 0.0) {
            Some(inverse) => format!("+a={radius} +rf={inverse}"),
            None => format!("+a={radius} +b={}", self.number(&[SEMI_MINOR_AXIS]).unwrap_or(radius)),
        };
        if let Some(shift) = self.0.get(&SHIFT_TO_WGS_84) {
            words += &format!(" +towgs84={}", shift.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
        }
        if let Some(meridian) = self.number(&[PRIME_MERIDIAN]).filter(|&degrees| degrees != 0.0) {
            words += &format!(" +pm={meridian}");
        }
        Datum::Custom(words)
    }

    /// In PROJ's words, for a map whose unit is so many metres.
    fn projection(&self, unit: f64) -> Option<String> {
        for (base, hemisphere) in UTM_HEMISPHERES {
            if let Some(zone) =
                self.code(PROJECTION).and_then(|code| code.checked_sub(base)).filter(|zone| UTM_ZONES.contains(zone))
            {
                return Some(format!("+proj=utm +zone={zone}{hemisphere}"));
            }
        }
        let method = self.code(METHOD).or(self.code(PROJECTION))?;
        let Some(name) = self.look_up(METHOD, &METHODS) else { return Some(format!("+proj=number_{method}")) };

        let latitude = self.number(ORIGIN_LATITUDE);
        let parallel = if method == CONIC_WITH_ONE_PARALLEL { latitude } else { self.number(FIRST_PARALLEL) };
        // A polar map gives the latitude at which it is true, in place of its pole's.
        let (latitude, true_at) = match method {
            POLAR_STEREOGRAPHIC => (latitude.map(|latitude| 90f64.copysign(latitude)), latitude),
            _ => (latitude, parallel),
        };
        let numbers = [
            ("lat_0", latitude),
            ("lon_0", self.number(ORIGIN_LONGITUDE)),
            ("lat_1", parallel),
            ("lat_2", self.number(SECOND_PARALLEL)),
            ("lat_ts", true_at),
            ("k_0", self.number(SCALE)),
            ("x_0", self.number(FALSE_EASTING).map(|easting| easting * unit)),
            ("y_0", self.number(FALSE_NORTHING).map(|northing| northing * unit)),
        ];
        let words = numbers.into_iter().filter_map(|(word, number)| Some(format!(" +{word}={}", number?)));
        Some(format!("+proj={name}{}", String::from_iter(words)))
    }
}
