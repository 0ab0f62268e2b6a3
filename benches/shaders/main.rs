//! What real GPUs' compilers make of the shaders. It needs no GPU, since `scripts/stub-driver` stands in for one.
//!
//! | `cargo bench --bench shaders --` | Does |
//! |---|---|
//! | `budgets` | Compiles the showcase worlds on four drivers, and fails if a shader outgrows its budget or spills |
//! | `rival` | Prints the shaders of both grasses in Bevy |
//! | Nothing | Prints the showcase worlds' shaders, and how often those of Reference run |

mod amd;
mod budgets;
mod drivers;
mod far_field;
#[allow(dead_code)]
#[path = "../speed/quads.rs"]
mod quads;
mod rival;
#[allow(dead_code)]
#[path = "../speed/screen.rs"]
mod screen;
mod showcase;

use std::process::ExitCode;

fn main() -> ExitCode {
    match std::env::args().skip(1).find(|word| !word.starts_with('-')).as_deref() {
        Some("budgets") => return budgets::check(),
        Some("rival") => rival::compare(),
        Some(far_field::COMPILE) => far_field::compile(),
        // `cargo bench -- WORD` gives every benchmark the word.
        Some(_) => {}
        None => {
            amd::print(&showcase::heaviest_on_amd());
            println!("\nIn one frame of Reference");
            quads::of_each_level();
        }
    }
    ExitCode::SUCCESS
}
