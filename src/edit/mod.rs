//! Editing a world file from your own tool: brush strokes, paths, outlines, plants, fields, keys, undo and safe saving.
//!
//! ```
//! use sward::Grass;
//! use sward::edit::{Brush, BrushMode, Project, Saved};
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("world.toml");
//! # std::fs::write(&path, "[[layer]]\n").unwrap();
//!
//! let (mut project, file) = Project::open(&path)?;
//! let mut grass = Grass::new(file.world)?;
//!
//! // Erase all the species of the first layer along a line.
//! let mut stroke = project.begin_stroke(&grass, 0, None, Brush::new(BrushMode::Erase))?;
//! stroke.move_to([0.0, 0.0])?;
//! stroke.move_to([6.0, 2.0])?;
//! project.end_stroke(&mut grass, stroke)?;
//!
//! project.undo();
//! project.wait(&mut grass); // or `poll`, once a frame
//! assert!(grass.world().layers[0].paint.is_empty());
//!
//! project.redo();
//! assert_eq!(project.save()?, Saved::Done);
//! # Ok::<(), sward::Error>(())
//! ```
//!
//! The world file's text is the one truth. Every edit changes that text, undoing puts an earlier text back, and the
//! grass grows what the text loads as. Images that the editor makes are never changed, only added under new names, so
//! each earlier text still finds its own.
//!
//! Nothing here needs a window or a GPU. `docs/edit-api.md` has more examples.

mod address;
mod archive;
mod brush;
mod changes;
mod document;
mod draft;
mod drawing;
mod fields;
mod held;
mod layers;
mod loader;
mod paint_tables;
mod paint_tiles;
mod plants;
mod project;
mod saving;
mod shapes;
mod sheet;
mod store;
mod stroke;
mod thumbnail;
mod value;
mod writing;

pub use address::Address;
pub use brush::{Brush, BrushMode};
pub use document::Document;
pub use drawing::{Drawing, DrawingKind, Owner};
pub use loader::Reload;
pub use plants::PlantRef;
pub use project::Project;
pub use saving::Saved;
pub use stroke::{Stroke, StrokeOutcome};
pub use thumbnail::thumbnail;
pub use value::Value;
