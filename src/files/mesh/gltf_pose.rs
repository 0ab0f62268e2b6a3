//! The pose in which a glTF file shows a mesh before any animation: by its morph targets, and then by its skin.

use glam::{DMat4, DVec3, Vec3};
use gltf::json::Value;
use gltf::{Accessor, Document};

use super::gltf_buffers::Buffers;
use super::parsing::{index_in, item};

/// The format lets a reader apply only so many morph targets, those with the most weight.
const MOST_TARGETS: usize = 8;
/// The sets of four joints that a vertex may follow.
const JOINT_SETS: usize = 2;
const BAD_POSE: &str = "a mesh's skin or morph targets are cut short or of the wrong type";

/// The vertices of one primitive.
pub(super) struct Vertices {
    pub(super) positions: Vec<DVec3>,
    /// None, or one for each position.
    pub(super) normals: Vec<DVec3>,
}

impl Vertices {
    /// Moves them all alike.
    pub(super) fn transform(&mut self, transform: DMat4) {
        let normal_transform = transform.inverse().transpose();
        self.positions.iter_mut().for_each(|position| *position = transform.transform_point3(*position));
        self.normals.iter_mut().for_each(|normal| *normal = normal_transform.transform_vector3(*normal));
    }
}

/// A file, with all that its poses can refer to.
pub(super) struct Poser<'a> {
    json: &'a Value,
    document: &'a Document,
    buffers: &'a Buffers,
    /// For each skin, where each of its joints takes a vertex.
    skins: Vec<Vec<DMat4>>,
}

impl<'a> Poser<'a> {
    /// `node_transforms` has each node's place in the scene.
    pub(super) fn new(
        json: &'a Value,
        document: &'a Document,
        buffers: &'a Buffers,
        node_transforms: &[DMat4],
    ) -> Self {
        let mut poser = Self { json, document, buffers, skins: Vec::new() };
        let skins = json["skins"].as_array().into_iter().flatten();
        poser.skins = skins.map(|skin| poser.joints_of(skin, node_transforms)).collect();
        poser
    }

    fn joints_of(&self, skin: &Value, node_transforms: &[DMat4]) -> Vec<DMat4> {
        let inverses =
            self.accessor(&skin["inverseBindMatrices"]).and_then(|matrices| self.buffers.matrices(&matrices));
        let joints = skin["joints"].as_array().into_iter().flatten().enumerate();
        let transforms = joints.map(|(joint, node)| {
            let place = index_in(node).and_then(|node| node_transforms.get(node)).unwrap_or(&DMat4::IDENTITY);
            inverses
                .as_ref()
                .and_then(|inverses| inverses.get(joint))
                .map_or(*place, |inverse| *place * inverse.as_dmat4())
        });
        transforms.collect()
    }

    fn accessor(&self, index: &Value) -> Option<Accessor<'a>> {
        self.document.accessors().nth(index_in(index)?)
    }

    /// Adds the morph targets that the node, or else its mesh, gives a weight.
    pub(super) fn morph(&self, node: &Value, primitive: &Value, vertices: &mut Vertices) -> Result<(), String> {
        let weights = node["weights"].as_array().or(item(self.json, "meshes", &node["mesh"])["weights"].as_array());
        let weights = weights.into_iter().flatten().map(|weight| weight.as_f64().unwrap_or(0.0));
        let targets = primitive["targets"].as_array().into_iter().flatten();
        let mut weighted: Vec<_> = weights.zip(targets).filter(|&(weight, _)| weight != 0.0).collect();
        weighted.sort_by(|(one, _), (other, _)| other.abs().total_cmp(&one.abs()));

        for (weight, target) in weighted.into_iter().take(MOST_TARGETS) {
            for (name, values) in [("POSITION", &mut vertices.positions), ("NORMAL", &mut vertices.normals)] {
                let Some(shifts) = self.accessor(&target[name]).filter(|_| !values.is_empty()) else { continue };
                let shifts = (shifts.count() == values.len()).then(|| self.buffers.vectors::<3>(&shifts)).flatten();
                for (value, shift) in values.iter_mut().zip(shifts.ok_or(BAD_POSE)?) {
                    *value += Vec3::from(shift).as_dvec3() * weight;
                }
            }
        }
        Ok(())
    }

    /// Moves each vertex with its joints. Returns whether it has a skin, which takes the place of its node's transform.
    pub(super) fn skin(&self, node: &Value, primitive: &Value, vertices: &mut Vertices) -> Result<bool, String> {
        let Some(joints) = index_in(&node["skin"]).and_then(|skin| self.skins.get(skin)) else { return Ok(false) };
        let count = vertices.positions.len();
        let mut sets = Vec::new();
        for set in 0..JOINT_SETS {
            let accessors =
                ["JOINTS", "WEIGHTS"].map(|name| self.accessor(&primitive["attributes"][format!("{name}_{set}")]));
            let [Some(indices), Some(weights)] = accessors else { break };
            let read = |values: Accessor<'_>| (values.count() == count).then(|| self.buffers.vectors::<4>(&values))?;
            sets.push(read(indices).zip(read(weights)).ok_or(BAD_POSE)?);
        }
        if sets.is_empty() {
            return Ok(false);
        }

        for vertex in 0..count {
            let mut sum = DMat4::ZERO;
            let influences =
                sets.iter().flat_map(|(indices, weights)| indices[vertex].into_iter().zip(weights[vertex]));
            for (joint, weight) in influences.filter(|&(_, weight)| weight > 0.0) {
                sum += *joints.get(joint as usize).ok_or(BAD_POSE)? * f64::from(weight);
            }
            // The last element has added up the weights, which rounding leaves near 1.
            let blend = if sum.w_axis.w > 0.0 { sum / sum.w_axis.w } else { DMat4::IDENTITY };
            vertices.positions[vertex] = blend.transform_point3(vertices.positions[vertex]);
            if let Some(normal) = vertices.normals.get_mut(vertex) {
                *normal = blend.inverse().transpose().transform_vector3(*normal);
            }
        }
        Ok(true)
    }
}
