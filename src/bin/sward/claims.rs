//! The files that a command is going to write. They are tried before the work, and none may be one of its inputs.

use std::fs::{self, OpenOptions};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use sward::files::{FileKind, ScriptFile, kind_of};

use crate::args::Command;
use crate::failure::{Failure, Result};
use crate::{fly, output, shaders, trace, worlds};

/// The outputs that exist already, since no other can be an input. A process runs one command.
static EXISTING: OnceLock<Vec<Claim>> = OnceLock::new();

/// A file to write, and the flag that names it.
struct Claim {
    flag: &'static str,
    path: PathBuf,
}

/// Fails if an output cannot be written, or is a file that the command line names for something else.
pub fn check(command: &Command, trace: Option<&Path>) -> Result<()> {
    let mut claims = outputs_of(command);
    claims.extend(trace.map(|path| Claim { flag: "--trace", path: path.into() }));
    // Such as /dev/stdout, which any number of them may share.
    claims.retain(|claim| !claim.path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir()));
    require_distinct(&claims)?;
    for claim in &claims {
        match claim.try_writing() {
            // The window may never be asked to save.
            Err(failure) if matches!(command, Command::View(_)) && claim.is_save() => output::warn(failure),
            outcome => outcome?,
        }
    }

    EXISTING.get_or_init(|| claims.into_iter().filter(|claim| claim.path.is_file()).collect());
    let (documents, save) = inputs_of(command);
    spare(&documents)?;
    // A save that is loaded may be carried on in its own file.
    spare_from(save.as_slice(), |claim| !claim.is_save())?;
    // The trace is begun before the files are read that these name.
    if trace.is_some_and(|path| path.is_file() && !is_trace(path)) {
        documents.iter().try_for_each(|document| spare(&sources_of(document)?))?;
    }
    Ok(())
}

/// Fails if one of these files, which the command reads, is among those that it is going to write.
pub fn spare(inputs: &[PathBuf]) -> Result<()> {
    spare_from(inputs, |_| true)
}

fn spare_from(inputs: &[PathBuf], counts: fn(&Claim) -> bool) -> Result<()> {
    for Claim { flag, path } in EXISTING.get().into_iter().flatten().filter(|claim| counts(claim)) {
        if let Some(input) = inputs.iter().find(|input| is_same_file(input, path)) {
            let input = input.display();
            return Err(Failure::Input(format!(
                "{flag} would overwrite {input}, which is an input; give another name"
            )));
        }
    }
    Ok(())
}

impl Claim {
    fn is_save(&self) -> bool {
        self.flag == "--save"
    }

    /// It leaves nothing behind.
    fn try_writing(&self) -> Result<()> {
        let try_it = || -> io::Result<()> {
            // A save is written beside its file and renamed, in a folder that has to be there.
            if self.path.exists() && !(self.is_save() && self.path.is_file()) {
                return OpenOptions::new().append(true).open(&self.path).map(drop);
            }
            let file = std::path::absolute(&self.path)?;
            let folder = file.ancestors().skip(1).find(|folder| self.is_save() || folder.exists());
            tempfile::tempfile_in(folder.unwrap_or(&file)).map(drop).map_err(|error| error.kind().into())
        };
        try_it().map_err(|error| {
            let is_missing = error.kind() == io::ErrorKind::NotFound;
            let reason = if is_missing { "there is no such folder".into() } else { error.to_string() };
            match self.is_save() {
                true => Failure::Input(format!("{}: cannot save: {reason}; check the folder", self.path.display())),
                false => Failure::writing(&self.path, reason),
            }
        })
    }
}

fn outputs_of(command: &Command) -> Vec<Claim> {
    let named = match command {
        Command::View(view) => vec![("--save", view.save.clone())],
        Command::Play(play) => vec![("--save", play.save.clone())],
        Command::Shot(shot) => vec![("--out", Some(shot.out.clone()))],
        Command::Presets { gallery } => vec![("--gallery", gallery.clone())],
        Command::Fly(flight) => {
            let pictures = fly::pictures_to_try(flight).into_iter().map(|path| ("--pictures", Some(path)));
            [("--report", flight.report.clone()), ("--chart", flight.chart.clone())]
                .into_iter()
                .chain(pictures)
                .collect()
        }
        Command::Shaders(arguments) => vec![("--out", Some(arguments.out.join(shaders::INDEX)))],
        Command::Bench(_) | Command::Scatter(_) | Command::Check { .. } | Command::New { .. } | Command::Schema => {
            Vec::new()
        }
    };
    named.into_iter().filter_map(|(flag, path)| Some(Claim { flag, path: path? })).collect()
}

/// The worlds and scripts that it names, and the save that it loads.
fn inputs_of(command: &Command) -> (Vec<PathBuf>, Option<PathBuf>) {
    let (documents, save): (Vec<_>, _) = match command {
        Command::View(view) => (view.world.iter().collect(), None),
        Command::Scatter(scatter) => (scatter.world.iter().collect(), None),
        Command::Shaders(arguments) => (arguments.world.iter().collect(), None),
        Command::Check { world, script } => (world.iter().chain(script).collect(), None),
        Command::Fly(flight) => (flight.world.iter().chain(&flight.script).collect(), None),
        Command::Shot(shot) => (shot.world.iter().chain(&shot.script).collect(), shot.load.clone()),
        Command::Play(play) => (play.files.iter().collect(), play.load.clone()),
        Command::Bench(_) | Command::New { .. } | Command::Schema | Command::Presets { .. } => (Vec::new(), None),
    };
    (documents.into_iter().map(|path| worlds::file_at(path)).collect(), save)
}

/// The files that a world or a script is made of. If it does not load, nothing can be known to be safe.
fn sources_of(document: &Path) -> Result<Vec<PathBuf>> {
    Ok(match kind_of(document) {
        _ if worlds::is_archive(document) => Vec::new(),
        Some(FileKind::Script) => ScriptFile::load(document)?.sources,
        _ => sward::files::load_world(document)?.sources,
    })
}

fn require_distinct(claims: &[Claim]) -> Result<()> {
    let full = |claim: &Claim| std::path::absolute(&claim.path).ok();
    for (index, one) in claims.iter().enumerate() {
        let is_same = |other: &&Claim| {
            other.flag != one.flag && (full(other) == full(one) || is_same_file(&other.path, &one.path))
        };
        if let Some(other) = claims[..index].iter().find(is_same) {
            let (flags, path) = (format!("{} and {}", other.flag, one.flag), one.path.display());
            return Err(Failure::Input(format!("{flags} would both write {path}; give each its own file")));
        }
    }
    Ok(())
}

/// Through links too. It opens only plain files, since opening a pipe would wait.
fn is_same_file(one: &Path, other: &Path) -> bool {
    one.is_file() && other.is_file() && same_file::is_same_file(one, other).unwrap_or(false)
}

fn is_trace(path: &Path) -> bool {
    let mut start = [0; trace::START.len()];
    fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == trace::START.as_bytes()
}
