//! Edits real folders as the window does, and reads them back as any other program would.

#[path = "../../../../edit/tests/desk.rs"]
#[expect(dead_code, reason = "the library's tests use the rest")]
mod desk;
mod dropping;
mod watching;

use ::sward;
use desk::{Desk, HILLS};
