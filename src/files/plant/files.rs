//! What is asked of a plant's files, and what comes of reading them.

use std::path::PathBuf;

use crate::plants::PlantMesh;
use crate::settings::choices;

/// Says which files make a plant's mesh, and how to read them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlantFiles {
    /// An OBJ, glTF or GLB file for each detail level, finest first. One alone may hold its levels as objects whose
    /// names end in `_LOD0`, `_LOD1` and so on. Otherwise its coarser levels are made.
    pub meshes: Vec<PathBuf>,
    /// The image for the parts that have no material, or whose own image is missing. If all have materials and none has
    /// an image, it is for all. Its alpha cuts leaves out.
    pub texture: Option<PathBuf>,
    /// A grey image that takes the place of that one's alpha, or of the alpha that the mesh's own texture lacks.
    pub opacity: Option<PathBuf>,
    /// Whether the meshes were made with Z up.
    pub z_up: bool,
    /// The names of the objects to use, in which `*` stands for any letters. If there are none, all are used.
    pub objects: Vec<String>,
    /// What stands at the root. By default that is the foot if there are `objects`, and else the file's origin.
    pub pivot: Option<Pivot>,
    /// Whether the vertices' colours are colours. In many files they are weights for wind.
    pub vertex_colors: bool,
    /// How some parts look, in place of what the file says. A part takes the last one that names it.
    pub parts: Vec<PartLook>,
}

impl PlantFiles {
    /// One file, with Y up.
    pub fn new(mesh: impl Into<PathBuf>) -> Self {
        Self {
            meshes: vec![mesh.into()],
            texture: None,
            opacity: None,
            z_up: false,
            objects: Vec::new(),
            pivot: None,
            vertex_colors: true,
            parts: Vec::new(),
        }
    }

    pub(in crate::files) fn stands_on_foot(&self) -> bool {
        self.pivot.map_or(!self.objects.is_empty(), |pivot| pivot == Pivot::Foot)
    }
}

/// The point of a mesh that is put at a plant's root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pivot {
    /// The middle of its lowest part, or its object's own origin if that is about there.
    Foot,
    /// The origin of its file.
    Origin,
}

choices!(Pivot { Foot = "foot", Origin = "origin" });

/// How one part of a plant looks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartLook {
    /// The name of an object or of a material, in which `*` stands for any letters.
    pub name: String,
    /// Its image, in place of its own image and colour.
    pub texture: Option<PathBuf>,
    /// A grey image that cuts it out.
    pub opacity: Option<PathBuf>,
    /// Whether it flutters, and light shines through it. By default, what is cut out does.
    pub leaf: Option<bool>,
}

impl PartLook {
    /// One that changes nothing yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), texture: None, opacity: None, leaf: None }
    }
}

/// A plant's mesh as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedPlant {
    /// The mesh.
    pub mesh: PlantMesh,
    /// What is probably a mistake, each with its cure.
    pub warnings: Vec<String>,
    /// How far its top is above its root, in the file's units. glTF's are metres.
    pub height: f32,
    /// If the file is a pack of several plants, the [`objects`](PlantFiles::objects) that pick each.
    pub pack: Vec<Vec<String>>,
    /// The names of its parts, for [`PlantFiles::parts`].
    pub parts: Vec<String>,
    /// Whether the file gives any of its vertices a colour.
    pub has_vertex_colors: bool,
}
