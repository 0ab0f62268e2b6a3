//! Writing to stderr and to files. Results go to stdout, which each command writes itself.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use image::RgbImage;
use image::codecs::png::PngEncoder;

use crate::failure::{Failure, Result};

/// Prints a line on stderr, or in a browser's console. Unlike `eprintln!`, it does not panic if stderr is closed.
pub fn say(line: impl Display) {
    #[cfg(target_family = "wasm")]
    web_sys::console::log_1(&line.to_string().into());
    #[cfg(not(target_family = "wasm"))]
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// Prints a warning on stderr.
pub fn warn(warning: impl Display) {
    say(format_args!("warning: {warning}"));
}

/// Creates a file, and the folders above it.
pub fn create(path: &Path) -> Result<File> {
    let cannot_write = |error| Failure::writing(path, error);
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(cannot_write)?;
    }
    File::create(path).map_err(cannot_write)
}

/// Writes a whole file, creating the folders above it.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    create(path)?.write_all(bytes.as_ref()).map_err(|error| Failure::writing(path, error))
}

/// Writes a picture as a PNG, whatever the path's extension.
pub fn write_png(path: &Path, picture: &RgbImage) -> Result<()> {
    let mut file = std::io::BufWriter::new(create(path)?);
    picture.write_with_encoder(PngEncoder::new(&mut file)).map_err(|error| Failure::writing(path, error))?;
    file.flush().map_err(|error| Failure::writing(path, error))
}
