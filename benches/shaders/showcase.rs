//! Compiles the shaders of the showcase worlds.

use std::collections::BTreeMap;

use crate::amd::{self, Shader};
use crate::drivers::{Driver, named_parts};
use crate::far_field;

/// The arguments of `sward shot` for each. Together they have every shape of plant, and every pass.
const SHOTS: [&str; 7] = [
    "world/reference.toml",
    "world/meadow.toml --occlusion",
    "world/meadow.toml --detail 2 --canopy",
    "world/pampas.toml",
    "world/stylised/world.toml",
    "world/forest-edge",
    "world/starter/world.toml --script world/starter/script.toml --time 9",
];

/// Each pipeline's name, and what the driver said of it.
pub fn compile(driver: Driver) -> Vec<(String, String)> {
    let out = format!("{}/stub.png", env!("CARGO_TARGET_TMPDIR"));
    let shot = |words| {
        driver.run(env!("CARGO_BIN_EXE_sward"), &format!("shot {words} --name-shaders --size 64x36 --out {out}"))
    };
    let own = driver.run(std::env::current_exe().unwrap(), far_field::COMPILE);
    let logs: Vec<_> = SHOTS.map(shot).into_iter().chain([own]).collect();
    logs.iter().flat_map(|log| named_parts(log)).map(|(name, part)| (name.into(), part.into())).collect()
}

/// For each name and stage, the most of each measure in any variant.
pub fn heaviest_on_amd() -> Vec<Shader> {
    let mut heaviest = BTreeMap::new();
    for shader in compile(Driver::Amd).iter().flat_map(|(name, log)| amd::shaders_in(name, log)) {
        let most = heaviest.entry((shader.name.clone(), shader.stage)).or_insert_with(|| shader.clone());
        most.instructions = most.instructions.max(shader.instructions);
        most.unskipped = most.unskipped.max(shader.unskipped);
        most.registers = most.registers.max(shader.registers);
        most.spills = most.spills.max(shader.spills);
    }
    heaviest.into_values().collect()
}
