//! Runs a program on a real GPU's driver, and reads which shaders spill registers to memory.

use std::ffi::OsStr;
use std::process::{Command, Stdio};

/// A driver of `scripts/stub-driver`.
#[derive(Clone, Copy, Debug)]
pub enum Driver {
    Amd,
    Adreno,
    Apple,
    Nvidia,
}

impl Driver {
    pub const ALL: [Self; 4] = [Self::Amd, Self::Adreno, Self::Apple, Self::Nvidia];

    /// The variable, and its value, that make it describe each shader on stderr.
    fn logging(self) -> (&'static str, &'static str) {
        match self {
            Self::Amd => ("RADV_DEBUG", "nocache,shaderstats,asm,vs,ps,cs"),
            Self::Adreno => ("IR3_SHADER_DEBUG", "disasm"),
            Self::Apple => ("AGX_MESA_DEBUG", "shaderdb"),
            Self::Nvidia => ("NAK_DEBUG", "print"),
        }
    }

    /// What the program and the driver print on stderr.
    pub fn run(self, program: impl AsRef<OsStr>, words: &str) -> String {
        let root = env!("CARGO_MANIFEST_DIR");
        let mut command = Command::new(format!("{root}/scripts/stub-driver"));
        command.arg(format!("{self:?}").to_lowercase()).arg(program).args(words.split_whitespace());
        let output =
            command.envs([self.logging()]).current_dir(root).stdin(Stdio::null()).output().expect("the script runs");
        let log = String::from_utf8_lossy(&output.stderr).into_owned();
        let last_lines: Vec<_> = log.lines().rev().take(10).collect();
        assert!(output.status.success(), "{command:?} failed; its last lines, backward: {last_lines:#?}");
        log
    }

    /// Whether a part of its log says that a shader spills. It is `None` if that describes no shader.
    pub fn finds_spills(self, log: &str) -> Option<bool> {
        let values_after = |label: &'static str| log.lines().filter_map(move |line| line.strip_prefix(label));
        let answers: Vec<_> = match self {
            Self::Amd => values_after("Spilled VGPRs: ")
                .chain(values_after("Scratch size: "))
                .map(|count| count != "0")
                .collect(),
            Self::Nvidia => values_after("Spills to mem: ").map(|count| count != "0").collect(),
            Self::Apple => log
                .lines()
                .filter(|line| line.contains("spills:fills"))
                .map(|line| !line.contains(" 0:0 spills"))
                .collect(),
            // It has no count of them, but this instruction stores to a lane's private memory.
            Self::Adreno => log.contains(" max_waves").then(|| log.contains("stp.")).into_iter().collect(),
        };
        (!answers.is_empty()).then(|| answers.contains(&true))
    }
}

/// The parts of a log between the lines that `--name-shaders` prints, each with its name.
pub fn named_parts(log: &str) -> impl Iterator<Item = (&str, &str)> {
    log.split("Compiling ").skip(1).filter_map(|part| part.split("\nCompiled\n").next()?.split_once('\n'))
}
