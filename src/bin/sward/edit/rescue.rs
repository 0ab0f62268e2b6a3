//! Keeps unsaved work when the window has to close without asking.

use std::path::PathBuf;

use sward::Grass;
use sward::edit::Project;
use sward::files::replace_file;

use crate::failure::Result;

/// Saves the world under a free name beside its own, which is left as it was. Returns that name.
pub fn save_copy(project: &mut Project, grass: &mut Grass) -> Result<PathBuf> {
    leave_out_errors(project, grass);
    let own = project.path().to_owned();
    let [stem, extension] = [own.file_stem(), own.extension()].map(|part| part.unwrap_or_default().display());
    let mut names = (1..).map(|number| own.with_file_name(format!("{stem}-rescued-{number}.{extension}")));
    let copy = names.find(|path| !path.exists()).expect("there are endless numbers");
    project.rescue_with(|path, bytes| {
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        replace_file(if path == own { &copy } else { path }, bytes)
    })?;
    Ok(copy)
}

/// Goes back to the text that is on screen, so that what is saved can be opened. A fault in a file undoes nothing.
pub fn leave_out_errors(project: &mut Project, grass: &mut Grass) {
    project.wait(grass);
    while project.require_shown().is_err() && project.error().is_some() && project.undo().is_some() {
        project.wait(grass);
    }
}
