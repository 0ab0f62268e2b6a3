//! Holds each shader to the budget in `budgets.txt`, and to no spills on any driver.

use std::collections::BTreeSet;
use std::process::ExitCode;

use crate::amd::{self, Shader};
use crate::drivers::Driver;
use crate::showcase;

const BUDGETS: &str = include_str!("budgets.txt");

struct Budget {
    name: &'static str,
    stage: &'static str,
    instructions: u32,
    registers: u32,
}

impl Budget {
    fn all() -> Vec<Self> {
        let lines = BUDGETS.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        lines.map(|line| Self::parse(line).unwrap_or_else(|| panic!("`{line}` is no budget"))).collect()
    }

    fn parse(line: &'static str) -> Option<Self> {
        let mut cells = line.split('|').map(str::trim);
        let (name, stage) = (cells.next()?, cells.next()?);
        Some(Self { name, stage, instructions: cells.next()?.parse().ok()?, registers: cells.next()?.parse().ok()? })
    }

    fn is_for(&self, shader: &Shader) -> bool {
        self.name == shader.name && self.stage == format!("{:?}", shader.stage)
    }
}

fn overruns(shaders: &[Shader]) -> Vec<String> {
    let budgets = Budget::all();
    let mut faults = Vec::new();
    for shader @ Shader { name, stage, instructions, registers, .. } in shaders {
        let size = format!("{name}, {stage:?}, has {instructions} instructions and {registers} registers");
        match budgets.iter().find(|budget| budget.is_for(shader)) {
            None => faults.push(format!("{size}, and no budget")),
            Some(budget) if *instructions > budget.instructions || *registers > budget.registers => {
                faults.push(format!("{size}, where its budget is {} and {}", budget.instructions, budget.registers));
            }
            Some(_) => {}
        }
    }
    let unused = budgets.iter().filter(|budget| !shaders.iter().any(|shader| budget.is_for(shader)));
    faults.extend(unused.map(|budget| format!("{}, {}, has a budget and was not compiled", budget.name, budget.stage)));
    faults
}

fn spills_on(driver: Driver) -> BTreeSet<String> {
    let pipelines = showcase::compile(driver);
    let findings: Vec<_> = pipelines.iter().filter_map(|(name, log)| Some((name, driver.finds_spills(log)?))).collect();
    // A driver may keep quiet about a shader that it has compiled before.
    assert!(
        findings.len() * 2 > pipelines.len(),
        "{driver:?} described {} of {} pipelines",
        findings.len(),
        pipelines.len()
    );
    println!("{driver:?} compiled {} pipelines", pipelines.len());
    findings.into_iter().filter(|&(_, spills)| spills).map(|(name, _)| format!("{name} spills on {driver:?}")).collect()
}

pub fn check() -> ExitCode {
    let shaders = showcase::heaviest_on_amd();
    amd::print(&shaders);
    let mut faults = overruns(&shaders);
    faults.extend(Driver::ALL.into_iter().flat_map(spills_on));
    faults.iter().for_each(|fault| eprintln!("{fault}"));
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
