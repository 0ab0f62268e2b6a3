//! Edits real folders as an editor does, and reads them back as any other program would.

mod desk;
mod keeping;
mod level;
mod misuse;
mod painting;
mod saving;
mod text;

use desk::{Desk, HILLS, brush, plants_in};
