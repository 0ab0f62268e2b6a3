//! The `sward` command.

mod args;
mod camera;
mod check;
mod failure;
mod fly;
mod new;
mod output;
mod play;
mod playback;
mod scatter;
mod shot;
mod stage;
mod trace;
mod units;
mod view;
mod worlds;

use std::process::ExitCode;

use clap::Parser;

use args::{Arguments, Command};
use failure::{Failure, Result};

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(failure) => {
            output::say(format_args!("error: {failure}"));
            failure.exit_code()
        }
    }
}

fn run(Arguments { command, workers, trace }: Arguments) -> Result<()> {
    let command = command.unwrap_or_else(default_command);
    let recorder = trace::install(trace.as_deref(), matches!(command, Command::Fly(_)))?;
    let options = workers.map_or_else(sward::Options::default, sward::Options::with_workers);
    let result = match command {
        Command::View(arguments) => view::run(&arguments, options),
        Command::Fly(arguments) => fly::run(&arguments, options, &recorder),
        Command::Shot(arguments) => shot::run(&arguments, options),
        Command::Scatter(arguments) => scatter::run(&arguments),
        Command::Play(arguments) => play::run(&arguments, options),
        Command::Check { world } => check::run(world.as_deref(), options),
        Command::New { dir } => new::run(&dir),
    };
    result.and(recorder.finish())
}

/// The window, or where there can be none, a short flight that leaves pictures.
fn default_command() -> Command {
    const FLIGHT: &str = "sward fly --frames 60 --pictures sward-out --report sward-out/report.json";
    if view::has_display() {
        return Command::View(args::View::default());
    }
    output::say(format_args!("There is no display, so this runs `{FLIGHT}`."));
    Arguments::parse_from(FLIGHT.split(' ')).command.unwrap_or(Command::Check { world: None })
}
