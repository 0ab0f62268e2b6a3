//! Edits real folders as an editor does, and reads them back as any other program would.

mod desk;
mod keeping;
mod level;
mod misuse;
mod painting;
mod saving;
mod text;

use desk::{Desk, HILLS, brush, plants_in};
use sward::edit::{Drawing, DrawingKind, Owner};

const FIRST_PATH: Drawing = Drawing { owner: Owner::Layer(0), kind: DrawingKind::Path, index: 0 };
