//! Words a world's errors for someone who sees only the window.

use std::path::MAIN_SEPARATOR;

use sward::edit::Project;
use sward::{Error, ErrorKind};

use super::dropped::Dropped;
use super::role::Role;

/// `text`, with each file named as the world file names it. In a browser, the folder is not even a real one.
pub fn without_folder(text: &str, project: &Project) -> String {
    let folder = project.folder().display().to_string();
    if folder.is_empty() { text.into() } else { text.replace(&format!("{folder}{MAIN_SEPARATOR}"), "") }
}

/// Says why a dropped file cannot be used. It leaves out the key and the line, which the world file never got.
pub(super) fn refusal(file: &Dropped, project: &Project, error: &Error) -> String {
    let Dropped { own_name, name, role, .. } = file;
    let message = without_folder(error.message(), project).replace(name, own_name);
    let reason = message.strip_prefix(&format!("{own_name}: ")).unwrap_or(&message);
    let lacks_companion = error.kind() == ErrorKind::Io && matches!(role, Role::Plant | Role::Terrain | Role::MeshMask);
    let reason = match reason.split_once(';') {
        Some((cause, _)) if lacks_companion => format!("{cause}; drop the mesh together with all its files"),
        _ => reason.into(),
    };
    format!("{own_name} cannot be used as a {}, so nothing has changed: {reason}", role.label())
}
