//! Finds the nodes that a marker stands for, and copies their geometry.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::classes::*;
use godot::prelude::*;
use sward::glam::{DAffine3, DVec3};

use super::shape::{Heights, Shape, Triangles};
use super::terrain3d::{self, TerrainReader};
use crate::convert;

/// The metres between the points that are taken of a path. Sward draws a smooth curve through them.
const PATH_STEP: f32 = 1.0;

/// A node with geometry.
pub enum Part {
    Mesh(Gd<MeshInstance3D>, Gd<Mesh>),
    Collision(Gd<CollisionShape3D>, Gd<Shape3D>),
    Solid(Gd<CsgShape3D>, Gd<Mesh>),
    Path(Gd<Path3D>, Gd<Curve3D>),
    Terrain(Gd<Node>, Gd<Object>),
}

impl Part {
    fn of(node: &Gd<Node>) -> Option<Self> {
        match_class! { node.clone(),
            node @ MeshInstance3D => node.get_mesh().map(|mesh| Self::Mesh(node, mesh)),
            node @ CollisionShape3D => node.get_shape().filter(|_| !node.is_disabled()).map(|shape| Self::Collision(node, shape)),
            node @ CsgShape3D => node.get_meshes().get(1).and_then(|mesh| mesh.try_to().ok()).map(|mesh| Self::Solid(node, mesh)),
            node @ Path3D => node.get_curve().map(|curve| Self::Path(node, curve)),
            other => terrain3d::data_of(&other).map(|data| Self::Terrain(other, data)),
        }
    }

    /// Those of a marker's parent: that alone if it has geometry, or else all that is under it.
    pub fn all_for(marker: &Gd<Node>) -> Vec<Self> {
        fn add(node: &Gd<Node>, parts: &mut Vec<Part>) {
            parts.extend(Part::of(node));
            node.get_children().iter_shared().for_each(|child| add(&child, parts));
        }
        let Some(parent) = marker.get_parent().filter(|parent| parent.is_inside_tree()) else { return Vec::new() };
        let mut parts = Vec::from_iter(Self::of(&parent));
        if parts.is_empty() {
            add(&parent, &mut parts);
        }
        parts.retain(|part| part.node().is_inside_tree());
        parts
    }

    fn node(&self) -> Gd<Node> {
        match self {
            Self::Mesh(node, _) => node.clone().upcast(),
            Self::Collision(node, _) => node.clone().upcast(),
            Self::Solid(node, _) => node.clone().upcast(),
            Self::Path(node, _) => node.clone().upcast(),
            Self::Terrain(node, _) => node.clone(),
        }
    }

    pub fn place(&self) -> DAffine3 {
        self.node().try_cast::<Node3D>().map_or(DAffine3::IDENTITY, |node| convert::affine(node.get_global_transform()))
    }

    /// What holds its geometry, and the signal that says when that has changed.
    pub fn holder(&self) -> (Gd<Object>, &'static str) {
        match self {
            Self::Mesh(_, mesh) | Self::Solid(_, mesh) => (mesh.clone().upcast(), "changed"),
            Self::Collision(_, shape) => (shape.clone().upcast(), "changed"),
            Self::Path(_, curve) => (curve.clone().upcast(), "changed"),
            Self::Terrain(_, data) => (data.clone(), terrain3d::CHANGED),
        }
    }

    /// Of all that can change with no signal.
    pub fn hash_into(&self, hasher: &mut impl Hasher) {
        (self.holder().0.instance_id(), self.place().to_cols_array().map(f64::to_bits)).hash(hasher);
    }

    /// The materials that draw it.
    pub fn materials(&self) -> Vec<Gd<Object>> {
        match self {
            Self::Mesh(node, mesh) => (0..mesh.get_surface_count())
                .filter_map(|surface| node.get_active_material(surface))
                .map(Gd::upcast)
                .collect(),
            Self::Solid(node, mesh) => (0..mesh.get_surface_count())
                .filter_map(|surface| node.get_material_override().or_else(|| mesh.surface_get_material(surface)))
                .map(Gd::upcast)
                .collect(),
            Self::Terrain(node, _) => node.get("material").try_to().into_iter().collect(),
            _ => Vec::new(),
        }
    }

    /// `None` if it has no geometry that Sward can use.
    pub fn shape(&self, terrain: &mut TerrainReader) -> Option<Shape> {
        let place = self.place();
        let triangles = match self {
            Self::Mesh(_, mesh) | Self::Solid(_, mesh) => triangles_of(mesh, place),
            Self::Collision(_, shape) => match_class! { shape.clone(),
                map @ HeightMapShape3D => return heights_of(&map, place),
                soup @ ConcavePolygonShape3D => unindexed(soup.get_faces().as_slice(), place),
                other => triangles_of(&solid_of(other)?, place),
            },
            Self::Path(_, curve) => return line_of(curve, place),
            Self::Terrain(node, data) => {
                return Some(Shape::Terrain(terrain.read(&mut node.clone(), data.clone())?.into()));
            }
        };
        (!triangles.corners.is_empty()).then(|| Shape::Triangles(Arc::new(triangles)))
    }
}

fn unindexed(points: &[Vector3], place: DAffine3) -> Triangles {
    let positions: Vec<_> = points.iter().map(|&point| place.transform_point3(convert::point(point))).collect();
    let corners = (0..positions.len() as u32 / 3).map(|face| [0, 1, 2].map(|corner| 3 * face + corner)).collect();
    Triangles { positions, corners, colors: Vec::new() }
}

fn triangles_of(mesh: &Gd<Mesh>, place: DAffine3) -> Triangles {
    let mut all = Triangles::default();
    let array_mesh = mesh.clone().try_cast::<ArrayMesh>().ok();
    for surface in 0..mesh.get_surface_count() {
        if array_mesh.as_ref().is_some_and(|mesh| mesh.surface_get_primitive_type(surface) != PrimitiveType::TRIANGLES)
        {
            continue;
        }
        let arrays = mesh.surface_get_arrays(surface);
        let array = |kind: ArrayType| arrays.get(kind.ord() as usize).unwrap_or_default();
        let mut part =
            unindexed(array(ArrayType::VERTEX).try_to::<PackedVector3Array>().unwrap_or_default().as_slice(), place);
        let indices = array(ArrayType::INDEX).try_to::<PackedInt32Array>().unwrap_or_default();
        if !indices.is_empty() {
            part.corners = indices
                .as_slice()
                .as_chunks()
                .0
                .iter()
                .map(|face: &[i32; 3]| face.map(|corner| corner as u32))
                .collect();
        }
        let first = all.positions.len() as u32;
        all.corners.extend(part.corners.iter().map(|face| face.map(|corner| corner.saturating_add(first))));
        all.positions.append(&mut part.positions);
        let colors = array(ArrayType::COLOR).try_to::<PackedColorArray>().unwrap_or_default();
        all.colors.extend(colors.as_slice().iter().map(|color| [color.r, color.g, color.b, color.a]));
    }
    all
}

/// A mesh of a convex shape. A hull is taken as its box.
fn solid_of(shape: Gd<Shape3D>) -> Option<Gd<Mesh>> {
    let round = |radius: f32, height: f32, mut mesh: Gd<Mesh>| {
        for name in ["radius", "top_radius", "bottom_radius"] {
            mesh.set(name, &radius.to_variant());
        }
        mesh.set("height", &height.to_variant());
        Some(mesh)
    };
    match_class! { shape,
        ball @ SphereShape3D => round(ball.get_radius(), 2.0 * ball.get_radius(), SphereMesh::new_gd().upcast()),
        capsule @ CapsuleShape3D => round(capsule.get_radius(), capsule.get_height(), CapsuleMesh::new_gd().upcast()),
        cylinder @ CylinderShape3D => round(cylinder.get_radius(), cylinder.get_height(), CylinderMesh::new_gd().upcast()),
        other => {
            let bounds = box_of(&other)?;
            let (mut cube, mut mesh) = (BoxMesh::new_gd(), SurfaceTool::new_gd());
            cube.set_size(bounds.size);
            mesh.append_from(&cube, 0, Transform3D::new(Basis::IDENTITY, bounds.center()));
            mesh.commit().map(Gd::upcast)
        },
    }
}

/// `None` for a shape with no end.
pub fn box_of(shape: &Gd<Shape3D>) -> Option<Aabb> {
    let around = |points: &[Vector3]| points.iter().map(|&point| Aabb::new(point, Vector3::ZERO)).reduce(Aabb::merge);
    match_class! { shape.clone(),
        cube @ BoxShape3D => Some(Aabb::new(-cube.get_size() / 2.0, cube.get_size())),
        _ @ WorldBoundaryShape3D => None,
        hull @ ConvexPolygonShape3D => around(hull.get_points().as_slice()),
        mut other => other.get_debug_mesh().map(|mesh| mesh.get_aabb()),
    }
}

fn heights_of(map: &Gd<HeightMapShape3D>, place: DAffine3) -> Option<Shape> {
    let (columns, rows, values) =
        (map.get_map_width() as usize, map.get_map_depth() as usize, map.get_map_data().to_vec());
    let corner = DVec3::new(1.0 - columns as f64, 0.0, 1.0 - rows as f64) / 2.0;
    let is_whole = columns.min(rows) >= 2 && values.len() == columns * rows;
    is_whole
        .then(|| Shape::Heights(Heights { place: place * DAffine3::from_translation(corner), columns, values }.into()))
}

fn line_of(curve: &Gd<Curve3D>, place: DAffine3) -> Option<Shape> {
    let length = Some(curve.get_baked_length()).filter(|&length| length > 0.0)?;
    let steps = (length / PATH_STEP).ceil() as u32;
    let points = (0..=steps).map(|step| curve.sample_baked_ex().offset(length * step as f32 / steps as f32).done());
    let placed = points.map(|point| place.transform_point3(convert::point(point)));
    Some(Shape::Line(placed.map(|point| [point.x, point.z].into()).collect()))
}
