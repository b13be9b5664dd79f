//! Analyses as a program runs them, without the command and without files.

mod atmosphere;
mod bands;
mod catalogue;
mod climate;
mod composites;
mod figures;
mod hosts;
mod own_diagnostics;
mod record;
mod statistics;
mod tables;

use eady_workflow::{Analysis, Result, WorkflowError};

/// With assignments such as `level=500 lat=20:80`.
fn set(analysis: Analysis, line: &str) -> Analysis {
    let pairs = line.split_whitespace().map(|word| word.split_once('=').unwrap());
    pairs.fold(analysis, |analysis, (key, value)| analysis.with(key, value).unwrap())
}

fn diagnose(names: &str, line: &str) -> Analysis {
    set(Analysis::diagnose(names).unwrap(), line)
}

#[track_caller]
fn refusal<T>(result: Result<T>, cause: &str) -> WorkflowError {
    let Err(error) = result else { panic!("there is no error about {cause:?}") };
    assert!(error.to_string().contains(cause), "{error}");
    error
}
