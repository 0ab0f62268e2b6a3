//! Edits real folders as the window does, and reads them back as any other program would.

#[path = "../../../../../tests/suite/edit/desk.rs"]
#[expect(dead_code, reason = "the library's tests use the rest")]
mod desk;
mod dropping;
mod watching;

use desk::{Desk, HILLS};
