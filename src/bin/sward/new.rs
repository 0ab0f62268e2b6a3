//! `sward new`: writes a small commented world to start from.

use std::io::Write;
use std::path::Path;

use sward::files::Preset;

use crate::failure::{Failure, Result};
use crate::worlds::WORLD_FILE;
use crate::{output, schema};

const SCHEMA_FILE: &str = "world.schema.json";
const STARTER: &str = include_str!("../../../world/starter/world.toml");
/// The name and content of each file that goes with it.
const STARTER_FILES: [(&str, &[u8]); 3] = [
    ("mask.png", include_bytes!("../../../world/starter/mask.png")),
    ("road.obj", include_bytes!("../../../world/starter/road.obj")),
    ("script.toml", include_bytes!("../../../world/starter/script.toml")),
];

/// Runs the command. If any of the world's files exists, it writes none.
pub fn run(folder: &Path, preset: Option<&str>) -> Result<()> {
    let (text, others) = match preset {
        Some(name) => (Preset::named(name)?.text(), &[][..]),
        None => (STARTER, &STARTER_FILES[..]),
    };
    // Text editors look for this comment in the first line.
    let text = format!("#:schema ./{SCHEMA_FILE}\n\n{text}");
    let files = [&[(WORLD_FILE, text.as_bytes())], others].concat();
    for (name, _) in &files {
        let path = folder.join(name);
        if path.exists() {
            return Err(Failure::Input(format!("{} exists already; give another folder", path.display())));
        }
    }
    for (name, content) in files {
        output::write(&folder.join(name), content)?;
    }
    // One that is there already may serve other worlds in the folder.
    let schema_path = folder.join(SCHEMA_FILE);
    if !schema_path.exists() {
        output::write(&schema_path, schema::json_text().as_bytes())?;
    }
    let path = folder.join(WORLD_FILE);
    let world = path.display();
    Ok(writeln!(std::io::stdout(), "Wrote {world}. Open it with `sward view {world}`, and edit it while it runs.")?)
}
