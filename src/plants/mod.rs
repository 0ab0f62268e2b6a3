//! Meshes for the plants of a [`Shape::Mesh`](crate::Shape::Mesh) layer: an artist's, or a built-in [`Form`].
//!
//! ```
//! use sward::glam::Vec3;
//! use sward::plants::{Form, Part, PlantMesh, Vertex};
//! use sward::{Layer, Species, World};
//!
//! let corners = [Vec3::new(-0.2, 0.0, 0.0), Vec3::new(0.2, 0.0, 0.0), Vec3::Y];
//! let spike = PlantMesh::new(vec![Part::new(corners.map(Vertex::at).into(), vec![[0, 1, 2]])])?;
//! let species = vec![Species::of_mesh("spike", spike), Species::of_form(Form::Fern)];
//! World::new([Layer::of_meshes("undergrowth", 2.0, species)]).validate()?;
//! # Ok::<(), sward::Error>(())
//! ```

mod bands;
mod forms;
mod hull;
mod impostor;
mod mesh;
mod mesh_set;
mod part;
#[cfg(feature = "edit")]
mod portrait;
mod raster;
mod simplify;
mod surface;
mod trunk;

pub(crate) use bands::Band;
pub use forms::Form;
pub use hull::Hull;
pub use impostor::{Impostor, ViewMean};
pub use mesh::{Level, PlantMesh};
pub(crate) use mesh_set::MeshSet;
#[cfg(feature = "presets")]
pub(crate) use part::triangle_count;
pub use part::{Material, Part, Texture, Vertex, Wrap};
#[cfg(feature = "edit")]
pub(crate) use portrait::portrait;
pub use surface::Surface;
