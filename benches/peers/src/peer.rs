//! A peer's process, which idles between questions.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Peer(Child, BufReader<ChildStdout>);

/// The peer's program where it lies beside this one, as in the archive that `scripts/bench-kit` makes.
fn built_beside(folder: &str) -> Option<Command> {
    let program = std::env::current_exe().ok()?.with_file_name(format!("peer-{folder}"));
    program.exists().then(|| Command::new(program))
}

fn through_cargo(folder: &str) -> Command {
    let home = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(env!("CARGO"));
    // Bevy 0.20 asks for a later Rust than it needs.
    command.args(["run", "--quiet", "--release", "--ignore-rust-version", "--target-dir"]).arg(home.join("target"));
    command.arg("--").current_dir(home.join(folder));
    command
}

impl Peer {
    /// Starts the crate in this folder with these arguments, and waits until its scene is loaded.
    pub fn start(folder: &str, words: &str) -> Self {
        let mut command = built_beside(folder).unwrap_or_else(|| through_cargo(folder));
        command.args(words.split_whitespace());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("the peer starts");
        let output = BufReader::new(child.stdout.take().unwrap());
        let mut peer = Self(child, output);
        peer.ask("frame");
        peer
    }

    pub fn ask(&mut self, question: &str) -> f64 {
        writeln!(self.0.stdin.as_ref().unwrap(), "{question}").unwrap();
        (&mut self.1)
            .lines()
            .find_map(|line| line.unwrap().strip_prefix("answer ")?.parse().ok())
            .expect("the peer answers")
    }

    /// The seconds of a frame, with the wait for the GPU. For the peer `bevy` on a real GPU, they are the GPU's alone.
    pub fn frame(&mut self) -> f64 {
        self.ask("frame")
    }

    pub fn picture(&mut self, scratch: &Path) -> image::RgbaImage {
        let path = std::path::absolute(scratch.join("pixels")).unwrap();
        self.ask(path.to_str().unwrap());
        let pixels = std::fs::read(&path).unwrap();
        std::fs::remove_file(path).unwrap();
        // Every picture is 16 by 9, with four bytes in a pixel.
        let unit = (pixels.len() / (16 * 9 * 4)).isqrt() as u32;
        image::RgbaImage::from_raw(16 * unit, 9 * unit, pixels).unwrap()
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.0.wait();
    }
}
