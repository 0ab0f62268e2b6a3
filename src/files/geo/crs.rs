//! Coordinate reference systems, which say what a map's numbers mean.

/// The code of longitudes and latitudes as GPS gives them.
const WGS_84: u16 = 4326;

/// What a map's coordinates count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Degree,
    /// A length of so many metres.
    Length(f64),
    /// Whatever length its code in the EPSG registry says.
    LengthOfCode,
}

/// What ties a map to the Earth.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Datum {
    /// The file does not say.
    Unknown,
    /// A code in the EPSG registry. If the system has no projection of its own, this may bring one.
    Code(u16),
    /// In PROJ's words, such as `+a=6378137 +rf=298.257`.
    Custom(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Crs {
    pub(crate) datum: Datum,
    /// In PROJ's words, such as `+proj=utm +zone=12`.
    pub(crate) projection: Option<String>,
    pub(crate) unit: Unit,
}

impl Crs {
    pub(crate) const LONGITUDE_LATITUDE: Self =
        Self { datum: Datum::Code(WGS_84), projection: None, unit: Unit::Degree };
    /// Metres from somewhere.
    pub(crate) const LOCAL: Self = Self { datum: Datum::Unknown, projection: None, unit: Unit::Length(1.0) };

    /// Whether nothing says where on Earth its coordinates are.
    pub(crate) fn is_local(&self) -> bool {
        self.datum == Datum::Unknown && self.projection.is_none() && self.unit != Unit::Degree
    }
}
