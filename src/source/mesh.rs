//! Validated triangle meshes.

use glam::{DMat3, DVec3, Vec3, Vec3Swizzles, Vec4};

use crate::base::{Area, Check, Result, is_in_world, require};

/// The most degrees that a mesh may be turned either way.
pub(crate) const MAX_ROTATION: f64 = 1e6;

/// Triangles, for mesh masks, mesh ground, brushes and interactors.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    positions: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    normals: Option<Vec<Vec3>>,
    colors: Option<Vec<Vec4>>,
}

impl Mesh {
    /// A mesh whose triangles index `positions`.
    pub fn new(positions: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Result<Self> {
        let count = positions.len();
        require(!triangles.is_empty(), "", || "the mesh has no triangles; export it with its faces".into())?;
        require(triangles.as_flattened().iter().all(|&index| (index as usize) < count), "", || {
            format!("a triangle names a vertex past the mesh's {count}; export it again")
        })?;
        require(positions.iter().all(|&position| is_in_world(position)), "", || {
            "a vertex of the mesh is NaN or past the world's edge; export it again".into()
        })?;
        Ok(Self { positions, triangles, normals: None, colors: None })
    }

    /// Adds a normal for each position. Only interactors use them, and work them out if there are none.
    pub fn with_normals(mut self, normals: Vec<Vec3>) -> Result<Self> {
        require(normals.len() == self.positions.len() && normals.iter().all(|normal| normal.is_finite()), "", || {
            format!("the mesh needs one finite normal for each of its {} vertices", self.positions.len())
        })?;
        self.normals = Some(normals);
        Ok(self)
    }

    /// Adds red, green, blue and alpha for each position, from 0 to 1. They are data, with no gamma: as a ground, it
    /// gives them to a [`VertexColors`](super::VertexColors) mask.
    pub fn with_colors(mut self, colors: Vec<Vec4>) -> Result<Self> {
        require(colors.len() == self.positions.len() && colors.iter().all(|color| color.is_finite()), "", || {
            format!("the mesh needs one finite colour for each of its {} vertices", self.positions.len())
        })?;
        self.colors = Some(colors);
        Ok(self)
    }

    /// The mesh scaled, turned by `rotation` degrees about Y, and moved to `position`.
    pub fn placed(&self, position: DVec3, rotation: f64, scale: DVec3) -> Result<Self> {
        rotation.within("rotation", -MAX_ROTATION..=MAX_ROTATION)?;
        require(position.is_finite(), "position", || format!("{position} is not a place; give three numbers"))?;
        require(scale.is_finite() && scale.cmpne(DVec3::ZERO).all(), "scale", || {
            format!("{scale} leaves nothing of the mesh; give a number other than 0")
        })?;

        let (sin, cos) = libm::sincos(rotation.to_radians());
        let turn = DMat3::from_cols(DVec3::new(cos, 0.0, -sin), DVec3::Y, DVec3::new(sin, 0.0, cos));
        let positions = self.positions.iter().map(|&local| turn * (local * scale) + position).collect();
        // Normals scale inversely, to stay square to the surface.
        let turn_normal = |normal: &Vec3| (turn * (normal.as_dvec3() / scale)).normalize_or_zero().as_vec3();
        let normals = self.normals.as_ref().map(|normals| normals.iter().map(turn_normal).collect());
        Ok(Self { normals, colors: self.colors.clone(), ..Self::new(positions, self.triangles.clone())? })
    }

    /// The vertices.
    pub fn positions(&self) -> &[DVec3] {
        &self.positions
    }

    /// The triangles, as indices of vertices.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The colour of each vertex, if it was given them.
    pub fn colors(&self) -> Option<&[Vec4]> {
        self.colors.as_deref()
    }

    /// A normal for each vertex: the given ones, or else the mean of the faces around it.
    pub fn normals(&self) -> Vec<Vec3> {
        if let Some(given) = &self.normals {
            return given.clone();
        }
        let mut sums = vec![DVec3::ZERO; self.positions.len()];
        for (triangle, [a, b, c]) in self.triangles.iter().zip(self.corners()) {
            // It is not normalised, so larger faces count for more.
            let face_normal = (b - a).cross(c - a);
            for &vertex in triangle {
                sums[vertex as usize] += face_normal;
            }
        }
        sums.iter().map(|sum| sum.normalize_or_zero().as_vec3()).collect()
    }

    /// The ground that it stands over.
    pub fn bounds(&self) -> Area {
        Area::of_points(self.corners().flatten().map(|corner| corner.xz()))
    }

    /// The three positions of each triangle.
    pub(crate) fn corners(&self) -> impl Iterator<Item = [DVec3; 3]> + '_ {
        self.triangles.iter().map(|triangle| triangle.map(|index| self.positions[index as usize]))
    }
}
