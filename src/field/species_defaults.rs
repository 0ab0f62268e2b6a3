//! Species to start from, for meshes and for each built-in form.

use super::Color;
use super::species::{Species, Spread};
use crate::plants::{Form, PlantMesh};

/// A mesh stands about as it was modelled, in degrees.
const MESH_BEND: Spread = Spread::new(3.0, 3.0);
const MESH_STIFFNESS: f32 = 0.6;
/// The spread of a form's height and of its width, as shares of them.
const HEIGHT_VARIETY: f32 = 0.3;
const WIDTH_VARIETY: f32 = 0.15;
/// Where the mask is faintest, a form has this share of its height.
const FAINT_HEIGHT: f32 = 0.6;

impl Species {
    /// A species that suits a mesh, since it stands upright and is stiffer than grass. It has none yet.
    pub fn for_mesh(name: impl Into<String>) -> Self {
        Self { min_bend: MESH_BEND, max_bend: MESH_BEND, stiffness: MESH_STIFFNESS, ..Self::new(name) }
    }

    /// The same, with this mesh.
    pub fn of_mesh(name: impl Into<String>, mesh: PlantMesh) -> Self {
        Self { mesh: Some(mesh), ..Self::for_mesh(name) }
    }

    /// A species with a form's name, and the size, colours and stiffness that suit it. A stone is inert.
    pub fn of_form(form: Form) -> Self {
        Self::of_generated(PlantMesh::of_form(form, None), form)
    }

    /// As [`Self::of_form`], with a mesh that has been generated already.
    pub(crate) fn of_generated(mesh: PlantMesh, form: Form) -> Self {
        let (height, stiffness, [base, tip]) = match form {
            Form::BroadLeaf => (0.35, 0.6, [0x33621f, 0x5f9637]),
            Form::Clover => (0.12, 0.7, [0x3f7a30, 0x7cba58]),
            Form::Fern => (0.7, 0.6, [0x2f5c1c, 0x78ad3f]),
            Form::Tuft => (0.35, 0.4, [0x35591f, 0x8fad48]),
            Form::Heather => (0.4, 0.85, [0x3b3a20, 0x5e7433]),
            Form::Shrub => (1.6, 0.88, [0x36611f, 0x6c9c38]),
            Form::Tree => (6.5, 0.95, [0x3a6622, 0x79a23c]),
            Form::Acacia => (5.0, 0.97, [0x3f5222, 0x66802f]),
            Form::Conifer => (8.0, 0.96, [0x2c5230, 0x55853f]),
            Form::Stone => (0.3, 1.0, [0x5f6152, 0x9a988e]),
        };
        let inert = form == Form::Stone;
        let bend = if inert { Spread::default() } else { MESH_BEND };
        let varied = |mean: f32| Spread::new(mean, mean * HEIGHT_VARIETY);
        Self {
            min_height: varied(height * FAINT_HEIGHT),
            max_height: varied(height),
            min_bend: bend,
            max_bend: bend,
            stretch: Spread::new(1.0, WIDTH_VARIETY),
            base_color: Some(Color::hex(base)),
            tip_color: Some(Color::hex(tip)),
            stiffness,
            inert,
            ..Self::of_mesh(form.name(), mesh)
        }
    }
}
