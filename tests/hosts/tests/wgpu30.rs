//! The drawing tests, on wgpu 30.

/// The library's macro of this name.
macro_rules! by_wgpu_version {
    (before_31: $before:expr, from_31: $from:expr) => {
        $before
    };
}

#[allow(dead_code, reason = "it also serves the tests that do not draw")]
#[path = "../../suite/common.rs"]
mod common;
#[path = "../../suite/drawing/mod.rs"]
mod drawing;
#[path = "../../suite/pictures.rs"]
mod pictures;

use sward::wgpu30::{render, wgpu};
