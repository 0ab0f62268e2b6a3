//! The suite's pinned tests alone, which `.ci/arm` builds for aarch64.

#![allow(dead_code, unused_imports, reason = "the rest of the suite uses more of these files")]

#[path = "../tests/suite/common.rs"]
mod common;
#[path = "../tests/suite/pinned/mod.rs"]
mod pinned;
