//! Edits real folders as the window does, and reads them back as any other program would.

#[path = "../../../../../tests/suite/edit/desk.rs"]
mod desk;
mod dropping;
mod rescuing;
mod watching;

use desk::{Desk, HILLS};
