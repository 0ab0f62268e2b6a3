//! Filled outlines with straight sides and holes.

use std::sync::{Arc, OnceLock};

use glam::{DVec2, DVec3};

use super::box_index::{BoxIndex, Search};
use super::curve::require_in_world;
use super::outline::Outline;
use crate::base::{Area, Check, Error, Result, require};

/// The most points in one polygon. Cutting it into triangles can take time that grows with their square.
const MOST_POINTS: usize = 100_000;
/// Triangles that differ from a polygon's area by more than this share show that its sides cross.
const MOST_AREA_ERROR: f64 = 1e-6;
/// The most degrees that rows may be turned either way.
pub(crate) const MOST_ROW_ROTATION: f64 = 720.0;

/// A piece of ground with straight sides, such as a field or a lake.
#[derive(Clone, Debug, PartialEq)]
pub struct Polygon {
    /// Its border, and then its holes. None repeats its first point.
    rings: Vec<Vec<DVec2>>,
    triangles: Vec<[DVec2; 3]>,
    row_rotation: Option<f64>,
}

impl Polygon {
    /// From three or more corners, each as (X, Z), going round either way. The last may repeat the first.
    pub fn new(corners: impl IntoIterator<Item = impl Into<DVec2>>) -> Result<Self> {
        Self::with_holes(vec![corners.into_iter().map(Into::into).collect()])
    }

    /// From the corners of its border, and then those of each hole. No two sides may cross.
    pub fn with_holes(rings: Vec<Vec<DVec2>>) -> Result<Self> {
        let (polygon, is_sound) = Self::as_well_as_possible(rings)?;
        let has_sound_border =
            || Self::as_well_as_possible(polygon.rings[..1].to_vec()).is_ok_and(|(_, is_sound)| is_sound);
        require(is_sound || !has_sound_border(), "holes", || {
            "a hole is not inside the outline, or crosses itself or another; move its corners".into()
        })?;
        require(is_sound, "points", || "the outline's sides cross; give its corners in order, going round".into())?;
        Ok(polygon)
    }

    /// It also says whether the triangles are right. They are not where sides cross, as they often do on maps.
    pub(crate) fn as_well_as_possible(mut rings: Vec<Vec<DVec2>>) -> Result<(Self, bool)> {
        for ring in &mut rings {
            require_in_world(ring)?;
            ring.dedup();
            if ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
        }
        require(!rings.is_empty() && rings.iter().all(|ring| ring.len() >= 3), "points", || {
            "an outline, and each hole, needs three corners or more; write them as [[0, 0], [40, 0], [20, 30]]".into()
        })?;
        let corners = rings.concat();
        require(corners.len() <= MOST_POINTS, "points", || {
            format!("the outline has {} corners; simplify it to at most {MOST_POINTS}", corners.len())
        })?;

        let flat: Vec<f64> = corners.iter().flat_map(|&corner| (corner - corners[0]).to_array()).collect();
        let mut hole_starts = Vec::new();
        for ring in &rings[..rings.len() - 1] {
            hole_starts.push(hole_starts.last().unwrap_or(&0) + ring.len());
        }
        let indices = earcutr::earcut(&flat, &hole_starts, 2)
            .map_err(|_| Error::invalid("points", "the outline cannot be filled; check that its sides do not cross"))?;
        let triangles: Vec<_> =
            indices.as_chunks::<3>().0.iter().map(|face| face.map(|index| corners[index])).collect();

        let filled: f64 = triangles.iter().map(|triangle| area_of(triangle)).sum();
        let enclosed = area_of(&rings[0]) - rings[1..].iter().map(|hole| area_of(hole)).sum::<f64>();
        let is_sound = filled > 0.0 && (filled - enclosed).abs() <= filled * MOST_AREA_ERROR;
        Ok((Self { rings, triangles, row_rotation: None }, is_sound))
    }

    /// Inside it, the [rows](crate::Rows) of a layer that it includes run this many degrees about Y from +Z.
    pub fn with_row_rotation(self, degrees: f64) -> Result<Self> {
        degrees.within("row_rotation", -MOST_ROW_ROTATION..=MOST_ROW_ROTATION)?;
        Ok(Self { row_rotation: Some(degrees), ..self })
    }

    /// The rotation that it gives to rows, if any.
    pub fn row_rotation(&self) -> Option<f64> {
        self.row_rotation
    }

    /// The rotation of its longest side, which is how a farmer would sow it.
    pub fn longest_side_rotation(&self) -> f64 {
        let border = &self.rings[0];
        let sides = border.iter().zip(border.iter().cycle().skip(1)).map(|(&from, &to)| to - from);
        let longer = |one: DVec2, other: DVec2| if other.length_squared() > one.length_squared() { other } else { one };
        let longest = sides.fold(DVec2::ZERO, longer);
        libm::atan2(longest.x, longest.y).to_degrees()
    }

    /// The corners of its border, and then those of each hole.
    pub fn rings(&self) -> &[Vec<DVec2>] {
        &self.rings
    }

    /// An area that it does not reach beyond.
    pub fn bounds(&self) -> Area {
        Area::of_points(self.rings.iter().flatten().copied())
    }
}

fn area_of(ring: &[DVec2]) -> f64 {
    let twice: f64 = ring.array_windows().map(|&[from, to]| (from - ring[0]).perp_dot(to - ring[0])).sum();
    twice.abs() / 2.0
}

fn outline_of(polygons: &[Polygon]) -> Outline {
    let triangles = polygons.iter().flat_map(|polygon| &polygon.triangles);
    Outline::of_faces(&mut triangles.map(|corners| corners.map(|corner| DVec3::new(corner.x, 0.0, corner.y))))
}

/// Any number of [`Polygon`]s, indexed as one piece of ground. Where two meet there is no edge.
#[derive(Debug)]
pub struct Polygons {
    list: Vec<Polygon>,
    outline: Arc<Outline>,
    index: BoxIndex,
    /// Of each polygon alone. Only rows need them.
    own_outlines: Vec<OnceLock<Outline>>,
}

impl Polygons {
    /// Indexes them.
    pub fn new(polygons: impl IntoIterator<Item = Polygon>) -> Self {
        let list: Vec<_> = polygons.into_iter().collect();
        Self {
            outline: Arc::new(outline_of(&list)),
            index: BoxIndex::new(list.iter().map(Polygon::bounds)),
            own_outlines: list.iter().map(|_| OnceLock::new()).collect(),
            list,
        }
    }

    /// The polygons, in their order.
    pub fn list(&self) -> &[Polygon] {
        &self.list
    }

    /// The ground that they cover.
    pub fn outline(&self) -> &Arc<Outline> {
        &self.outline
    }

    /// The rotation and the ground of each that turns rows and may touch an area, in their order.
    pub(crate) fn row_fields(&self, area: Area) -> impl Iterator<Item = (f64, &Outline)> {
        let mut near: Vec<_> = self.index.near(area, 0.0, &mut Search::default()).collect();
        near.sort_unstable();
        near.into_iter().filter_map(|index| {
            let rotation = self.list[index].row_rotation?;
            Some((rotation, self.own_outlines[index].get_or_init(|| outline_of(&self.list[index..=index]))))
        })
    }
}
