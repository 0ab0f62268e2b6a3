//! Reads the statistics and the assembly that AMD's compiler prints.

use std::collections::HashMap;

const STATISTICS: &str = "*** SHADER STATS ***";
const ASSEMBLY: &str = "disasm:";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Stage {
    Compute,
    Vertex,
    Pixel,
}

impl Stage {
    fn of_heading(line: &str) -> Option<Self> {
        let stages =
            [("Compute Shader", Self::Compute), ("Vertex Shader", Self::Vertex), ("Pixel Shader", Self::Pixel)];
        stages.into_iter().find(|(heading, _)| line.starts_with(heading)).map(|(_, stage)| stage)
    }
}

/// One stage of a pipeline. Its instructions and registers are the vector ones, which each lane has for itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shader {
    pub name: String,
    pub stage: Stage,
    /// Over all branches.
    pub instructions: u32,
    /// Those outside every branch, which all lanes run.
    pub unskipped: u32,
    pub registers: u32,
    pub spills: u32,
}

fn count_unskipped(assembly: &[&str]) -> u32 {
    let mut count = 0;
    let mut rest = assembly;
    while let [line, later @ ..] = rest {
        let mut words = line.split_whitespace();
        let operation = words.next().unwrap_or_default();
        count += u32::from(operation.starts_with("v_") && !operation.starts_with("v_interp"));
        let label = words.next().filter(|_| operation.starts_with("s_cbranch"));
        // A loop's branch leads back, and skips nothing.
        let skipped = label.and_then(|label| later.iter().position(|line| line.strip_suffix(':') == Some(label)));
        rest = &later[skipped.unwrap_or(0)..];
    }
    count
}

/// The shaders in a part of a log, all with this name.
pub fn shaders_in(name: &str, log: &str) -> Vec<Shader> {
    let lines: Vec<_> = log.lines().collect();
    let mut unskipped = HashMap::new();
    let mut shaders = Vec::new();
    // Each stage has a section of assembly, and later one of statistics.
    for section in lines.chunk_by(|_, next| Stage::of_heading(next).is_none()) {
        let Some(stage) = Stage::of_heading(section[0]) else { continue };
        let value_of = |label: &str| {
            let value = section.iter().find_map(|line| line.strip_prefix(label)?.parse().ok());
            value.unwrap_or_else(|| panic!("the driver's statistics have no `{label}`"))
        };
        match section.get(1).copied() {
            Some(ASSEMBLY) => _ = unskipped.insert(stage, count_unskipped(section)),
            Some(STATISTICS) => shaders.push(Shader {
                name: name.into(),
                stage,
                instructions: value_of("VALU: "),
                unskipped: unskipped.get(&stage).copied().unwrap_or_default(),
                registers: value_of("VGPRs: "),
                spills: value_of("Spilled VGPRs: "),
            }),
            _ => {}
        }
    }
    shaders
}

pub fn print(shaders: &[Shader]) {
    println!("| Shader | Stage | Instructions | Outside any branch | Registers | Spills |\n|---|---|---|---|---|---|");
    for Shader { name, stage, instructions, unskipped, registers, spills } in shaders {
        // The driver wraps the whole of any other stage in a branch.
        let unskipped = if *stage == Stage::Pixel { unskipped.to_string() } else { String::new() };
        println!("| {name} | {stage:?} | {instructions} | {unskipped} | {registers} | {spills} |");
    }
}
