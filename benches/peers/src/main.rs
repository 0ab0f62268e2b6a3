//! Sward against other grasses and against its own release, in turns.
//!
//! The arguments pick among the comparisons `rival`, `bevy`, `release`, `sizes` and `older`; by default the first three run.
//! It prints Markdown, and leaves pictures in `sward-out/`.

mod in_bevy;
mod older;
mod peer;
mod pictures;
#[path = "../../speed/race.rs"]
mod race;
mod release;
mod rival;
#[path = "../../speed/screen.rs"]
#[allow(dead_code, reason = "the other benchmark uses the rest")]
mod screen;

use std::path::Path;
use std::process::{Command, ExitCode};

/// Makes glibc keep freed memory. A software rasteriser frees its bins after each frame, and whether they are then
/// faulted in again would otherwise depend on the largest block that each process happens to have freed.
const ALLOCATOR: [(&str, &str); 3] =
    [("MALLOC_TRIM_THRESHOLD_", "4000000000"), ("MALLOC_TOP_PAD_", "67108864"), ("MALLOC_MMAP_THRESHOLD_", "33554432")];

type Comparison = fn(&Path);

const COMPARISONS: [(&str, Comparison); 5] = [
    ("rival", rival::alone),
    ("bevy", in_bevy::at_720p),
    ("sizes", in_bevy::at_larger_sizes),
    ("release", release::compare),
    ("older", older::compare),
];

fn main() -> std::io::Result<ExitCode> {
    let mut words: Vec<_> = std::env::args().skip(1).collect();
    if std::env::var_os(ALLOCATOR[0].0).is_none() {
        // They are read at the start of a process, and the peers inherit them.
        let again = Command::new(std::env::current_exe()?).args(words).envs(ALLOCATOR).status()?;
        return Ok(if again.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE });
    }
    if words.is_empty() {
        words = ["rival", "bevy", "release"].map(String::from).into();
    }
    let out = std::path::absolute("sward-out")?;
    std::fs::create_dir_all(&out)?;
    for word in &words {
        let Some((_, compare)) = COMPARISONS.iter().find(|(name, _)| name == word) else {
            eprintln!("there is no comparison `{word}`; give rival, bevy, release, sizes or older");
            return Ok(ExitCode::FAILURE);
        };
        println!("\n## {word}\n");
        compare(&out);
    }
    Ok(ExitCode::SUCCESS)
}
