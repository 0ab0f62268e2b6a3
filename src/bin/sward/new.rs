//! `sward new`: writes a small commented world to start from.

use std::io::Write;
use std::path::Path;

use sward::files::Preset;

use crate::failure::{Failure, Result};
use crate::output;
use crate::worlds::WORLD_FILE;

/// Each file's name and content.
const STARTER: [(&str, &[u8]); 4] = [
    (WORLD_FILE, include_bytes!("../../../world/starter/world.toml")),
    ("mask.png", include_bytes!("../../../world/starter/mask.png")),
    ("road.obj", include_bytes!("../../../world/starter/road.obj")),
    ("script.toml", include_bytes!("../../../world/starter/script.toml")),
];

/// Runs the command. If any of the files exists, it writes none.
pub fn run(folder: &Path, preset: Option<&str>) -> Result<()> {
    let files = match preset {
        Some(name) => vec![(WORLD_FILE, Preset::named(name)?.text().as_bytes())],
        None => STARTER.into(),
    };
    for (name, _) in &files {
        let path = folder.join(name);
        if path.exists() {
            return Err(Failure::Input(format!("{} exists already; give another folder", path.display())));
        }
    }
    for (name, content) in files {
        output::write(&folder.join(name), content)?;
    }
    let path = folder.join(WORLD_FILE);
    let world = path.display();
    Ok(writeln!(std::io::stdout(), "Wrote {world}. Open it with `sward view {world}`, and edit it while it runs.")?)
}
