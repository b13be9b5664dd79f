//! The cases that the command knows.

use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Context, Result};
use eady_workflow::simulation::{Case, CaseSettings, Registry};

use crate::terminal::print;

pub static CASES: LazyLock<Registry> = LazyLock::new(Registry::standard);

/// Returns the defaults of a named case or the settings of a case file, and whether it is a file.
pub fn settings_of(case: &Path) -> Result<(CaseSettings, bool)> {
    let named = CASES.settings(&case.to_string_lossy());
    if named.is_err() && (case.exists() || case.extension().is_some()) {
        return Ok((CASES.read_case_file(case).with_context(|| case.display().to_string())?, true));
    }
    Ok((named?, false))
}

/// Lists the cases, or prints one as a case file.
pub fn describe(name: Option<&str>) -> Result<()> {
    let line = |case: &&Case| format!("{:24}{}\n", case.name(), case.summary());
    match name {
        Some(name) => print(&CASES.settings(name)?.to_toml()),
        None => print(&CASES.cases().iter().map(line).collect::<String>()),
    }
}
