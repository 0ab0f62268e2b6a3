//! Runs the C example.

use std::path::Path;
use std::process::Command;

use crate::{Case, Run};

pub fn run(program: &Path, case: &Case, timed_frames: usize) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    let [width, height] = case.size;
    let mut command = Command::new(program);
    command.args([case.world, "--size", &format!("{width}x{height}"), "--time", &timed_frames.to_string()]);
    command.arg("--picture").arg(file.path());
    command.args(case.is_es.then_some("--es")).args((!case.has_fire).then_some("--no-fire"));
    if !case.has_compute {
        // Mesa would give its newest version, whichever is asked for.
        command.env("MESA_GLES_VERSION_OVERRIDE", "3.0").arg("--no-compute");
    }
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));

    // A PPM ends with its pixels.
    let bytes = std::fs::read(file.path()).unwrap();
    let pixels = bytes[bytes.len() - 3 * (width * height) as usize..].to_vec();
    let lines = String::from_utf8(output.stdout).unwrap();
    Run {
        picture: image::RgbImage::from_raw(width, height, pixels).unwrap(),
        milliseconds: lines.lines().map(|line| line.parse().unwrap()).collect(),
    }
}
