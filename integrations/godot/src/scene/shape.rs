//! A copy of a node's geometry, which a worker may read.

use std::sync::Arc;

use sward::glam::{DAffine3, DVec2, DVec3, Vec3Swizzles};
use sward::source::{Channels, Ground, Heightmap, Mesh, MeshGround, Raster, Samples};
use sward::{Area, Result};

use super::terrain3d::{TerrainGround, TerrainMaps};

#[derive(Clone)]
pub enum Shape {
    Triangles(Arc<Triangles>),
    Heights(Arc<Heights>),
    Terrain(Arc<TerrainMaps>),
    /// Points along a path, on the ground.
    Line(Vec<DVec2>),
}

/// In the world's space.
#[derive(Default)]
pub struct Triangles {
    pub positions: Vec<DVec3>,
    pub corners: Vec<[u32; 3]>,
    /// One for each position, or none.
    pub colors: Vec<[f32; 4]>,
}

/// A grid whose rows run along X.
pub struct Heights {
    /// From a column, a height and a row to the world.
    pub place: DAffine3,
    pub columns: usize,
    /// NaN is a hole.
    pub values: Vec<f32>,
}

fn bounds_of(points: impl IntoIterator<Item = DVec2>) -> Area {
    points.into_iter().fold(Area::NOWHERE, |all, point| all.union(Area::around(point, 0.0)))
}

/// Its position and its colour, where those exist.
type Corner<'a> = (Option<&'a DVec3>, Option<&'a [f32; 4]>);

impl Triangles {
    fn mesh(&self) -> Result<Mesh> {
        let mesh = Mesh::new(self.positions.clone(), self.corners.clone())?;
        if self.colors.len() != self.positions.len() {
            return Ok(mesh);
        }
        mesh.with_colors(self.colors.iter().map(|&color| color.into()).collect())
    }

    /// Its corners, with their colours.
    fn face(&self, index: usize) -> Option<[Corner<'_>; 3]> {
        Some(
            self.corners
                .get(index)?
                .map(|corner| (self.positions.get(corner as usize), self.colors.get(corner as usize))),
        )
    }

    fn difference(&self, other: &Self) -> Area {
        let faces = (0..self.corners.len().max(other.corners.len())).map(|index| [self.face(index), other.face(index)]);
        let corners = faces.filter(|[own, others]| own != others).flatten().flatten().flatten();
        bounds_of(corners.filter_map(|(position, _)| Some(position?.xz())))
    }
}

impl Heights {
    fn point(&self, index: usize, height: f32) -> DVec3 {
        self.place.transform_point3(DVec3::new(
            (index % self.columns) as f64,
            height.into(),
            (index / self.columns) as f64,
        ))
    }

    fn triangles(&self) -> Triangles {
        let columns = self.columns as u32;
        let squares = (0..self.values.len() as u32 - columns).filter(|first| (first + 1) % columns != 0);
        let corners = squares.flat_map(|at| [[at, at + 1, at + columns], [at + 1, at + columns + 1, at + columns]]);
        let is_whole = |corners: &[u32; 3]| corners.iter().all(|&corner| self.values[corner as usize].is_finite());
        let finite = self.values.iter().map(|height| if height.is_finite() { *height } else { 0.0 });
        let positions = finite.enumerate().map(|(index, height)| self.point(index, height)).collect();
        Triangles { positions, corners: corners.filter(is_whole).collect(), colors: Vec::new() }
    }

    /// `None` if it is turned or mirrored.
    fn heightmap(&self) -> Option<Result<Heightmap>> {
        let scale = self.place.matrix3.diagonal();
        let is_upright = self.place.matrix3 == sward::glam::DMat3::from_diagonal(scale) && scale.min_element() > 0.0;
        is_upright.then(|| {
            let rows = self.values.len() / self.columns;
            let raster = Raster::new(self.columns, rows, Channels::Grey, Samples::F32(self.values.clone()))?;
            let area = bounds_of([0, self.values.len() - 1].map(|index| self.point(index, 0.0).xz()));
            Heightmap::new(raster, area, [0.0, 1.0].map(|height| self.point(0, height).y as f32))
        })
    }

    /// `None` if they are not the same grid.
    fn difference(&self, other: &Self) -> Option<Area> {
        let is_same_grid =
            (self.place, self.columns, self.values.len()) == (other.place, other.columns, other.values.len());
        let pairs = self.values.iter().zip(&other.values).enumerate();
        let changed = pairs.filter(|(_, (own, others))| own.to_bits() != others.to_bits());
        let points = changed.flat_map(|(index, (own, others))| {
            [own, others].map(|height| self.point(index, height.max(f32::MIN)).xz())
        });
        let square = self.place.matrix3.x_axis.length() + self.place.matrix3.z_axis.length();
        is_same_grid.then(|| bounds_of(points).grown(square))
    }
}

impl Shape {
    /// `None` for a line.
    pub fn ground(&self) -> Result<Option<Arc<dyn Ground>>> {
        Ok(Some(match self {
            Self::Triangles(triangles) => Arc::new(MeshGround::new(&triangles.mesh()?)?),
            Self::Heights(heights) => match heights.heightmap() {
                Some(heightmap) => Arc::new(heightmap?),
                None => Arc::new(MeshGround::new(&heights.triangles().mesh()?)?),
            },
            Self::Terrain(maps) => Arc::new(TerrainGround::new(maps.clone())),
            Self::Line(_) => return Ok(None),
        }))
    }

    /// `None` for a terrain and a line.
    pub fn mesh(&self) -> Option<Result<Mesh>> {
        match self {
            Self::Triangles(triangles) => Some(triangles.mesh()),
            Self::Heights(heights) => Some(heights.triangles().mesh()),
            Self::Terrain(_) | Self::Line(_) => None,
        }
    }

    /// The ground that it has a say on. A world finds out for itself what has changed in a path.
    pub fn bounds(&self) -> Area {
        match self {
            Self::Triangles(triangles) => bounds_of(triangles.positions.iter().map(|position| position.xz())),
            Self::Heights(heights) => {
                let points = heights.values.iter().enumerate().filter(|(_, height)| height.is_finite());
                bounds_of(points.map(|(index, &height)| heights.point(index, height).xz()))
            }
            Self::Terrain(maps) => maps.bounds(),
            Self::Line(_) => Area::NOWHERE,
        }
    }

    /// Where the two differ.
    pub fn differences(&self, other: &Self) -> Vec<Area> {
        let found = match (self, other) {
            (Self::Triangles(own), Self::Triangles(others)) if own.positions.first() == others.positions.first() => {
                Some(vec![own.difference(others)])
            }
            (Self::Heights(own), Self::Heights(others)) => own.difference(others).map(|area| vec![area]),
            (Self::Terrain(own), Self::Terrain(others)) => own.differences(others),
            _ => None,
        };
        found.unwrap_or_else(|| vec![self.bounds(), other.bounds()])
    }
}
