//! The `sward` command. It uses only the library's public API.
//!
//! Each subcommand is the module of its name, with a function `run`. Those that draw do so with [`stage`].

mod args;
mod bench;
mod camera;
mod check;
mod claims;
mod edit;
mod failure;
mod fly;
mod new;
mod output;
mod play;
mod playback;
mod presets;
mod scatter;
mod schema;
mod shaders;
mod shot;
mod stage;
mod trace;
mod truth;
mod units;
mod view;
mod worlds;

use std::process::ExitCode;

use clap::Parser;

use args::{Arguments, Command};
use failure::{Failure, Result};

/// Whether this is the playground, which has no threads, no disk and no command line.
const IS_WEB: bool = cfg!(target_family = "wasm");

fn main() -> ExitCode {
    // The page calls `view::web` instead, and the commands are left out of the build.
    if IS_WEB {
        return ExitCode::SUCCESS;
    }
    match run(Arguments::parse()) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(failure) => {
            output::say(format_args!("error: {failure}"));
            failure.exit_code()
        }
    }
}

fn run(Arguments { command, workers, trace, name_shaders }: Arguments) -> Result<()> {
    let command = command.unwrap_or_else(default_command);
    claims::check(&command, trace.as_deref())?;
    // These report where their time went, even with no trace file.
    let wants_totals = matches!(command, Command::Fly(_) | Command::Bench(_));
    let recorder = trace::install(trace.as_deref(), wants_totals, name_shaders)?;
    let options = workers.map_or_else(sward::Options::default, sward::Options::with_workers);
    let outcome = match command {
        Command::View(arguments) => view::run(&arguments, options),
        Command::Fly(arguments) => fly::run(&arguments, options, &recorder),
        Command::Bench(arguments) => bench::run(&arguments, options, &recorder),
        Command::Shot(arguments) => shot::run(&arguments, options),
        Command::Scatter(arguments) => scatter::run(&arguments),
        Command::Play(arguments) => play::run(&arguments, options),
        Command::Check { world, script } => check::run(world.as_deref(), script.as_deref(), options),
        Command::New { dir, preset } => new::run(&dir, preset.as_deref()),
        Command::Schema => schema::run(),
        Command::Shaders(arguments) => shaders::run(&arguments),
        Command::Presets { gallery } => presets::run(gallery.as_deref(), options),
    };
    // The trace of a run that failed is finished too.
    let traced = recorder.finish();
    outcome.and(traced)
}

/// The window, or where there can be none, a short flight that leaves pictures.
fn default_command() -> Command {
    const FALLBACK: &str = "sward fly --frames 60 --pictures sward-out --report sward-out/report.json";
    if view::has_display() {
        return Command::View(args::View::default());
    }
    output::say(format_args!("There is no display, so this runs `{FALLBACK}`."));
    let fallback = Arguments::parse_from(FALLBACK.split(' '));
    fallback.command.expect("the fallback names a command")
}
