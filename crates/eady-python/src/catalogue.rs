//! The declarations of the diagnostics, the statistics and the cases, from which the typed functions are generated.

use eady_workflow::catalogue::{Catalogue, Declaration};
use eady_workflow::cf::Role;
use eady_workflow::internal::short_name;
use eady_workflow::settings::{Key, Kind, Value as Setting};
use eady_workflow::simulation::Registry;
use eady_workflow::{Analysis, Result};
use pyo3::prelude::*;
use serde_json::{Map, Value, json};

use crate::analysis::OPERATIONS;
use crate::errors::pythonic;
use crate::worker;

pub fn setting(value: Option<Setting>) -> Value {
    match value {
        Some(Setting::Flag(is_on)) => json!(is_on),
        Some(Setting::Number(number)) => json!(number),
        Some(Setting::List(numbers)) => json!(numbers),
        Some(Setting::Text(text)) => json!(text),
        _ => Value::Null,
    }
}

fn key(key: &Key) -> Value {
    let kind = match key.kind() {
        Kind::Flag => json!("flag"),
        Kind::Any | Kind::Positive | Kind::NotNegative => json!("number"),
        Kind::Count(..) => json!("count"),
        Kind::Choice(words) => json!(words),
        Kind::List | Kind::Numbers => json!("numbers"),
        Kind::Pair => json!("pair"),
        _ => json!("text"),
    };
    json!({
        "name": key.name(),
        "kind": kind,
        "meaning": pythonic(key.meaning()),
        "default": setting(key.default()),
        "topic": key.topic(),
    })
}

fn diagnostic(entry: &Declaration) -> Value {
    let role = |role: &Role| json!({"name": short_name(*role), "meaning": role.to_string()});
    let sets = |sets: &[&[Role]]| {
        sets.iter().map(|roles| roles.iter().map(role).collect()).collect::<Vec<Value>>()
    };
    json!({
        "name": entry.name(),
        "long_name": entry.long_name(),
        "units": entry.units(),
        "equation": pythonic(entry.equation()),
        "inputs": sets(entry.inputs()),
        "inputs_on_heights": sets(entry.inputs_on_heights()),
        "levels": entry.level_types().map(|kinds| kinds.iter().map(ToString::to_string).collect::<Vec<_>>()),
        "endings": entry.endings(),
        "is_over_time": entry.is_over_time(),
        "options": entry.options().iter().map(key).collect::<Vec<_>>(),
    })
}

fn everything() -> Result<Value> {
    let keys = |analysis: Analysis| analysis.settings().keys().map(key).collect::<Value>();
    let mut operations: Map<String, Value> =
        OPERATIONS.iter().map(|(name, create)| ((*name).to_owned(), keys(create()))).collect();
    operations.insert("diagnose".to_owned(), keys(Analysis::diagnose("vorticity")?));
    Ok(json!({
        "diagnostics": Catalogue::standard().declarations().map(diagnostic).collect::<Vec<_>>(),
        "operations": operations,
        "cases": Registry::standard().cases().iter().map(|case| [case.name(), case.summary()]).collect::<Vec<_>>(),
    }))
}

/// Returns them as JSON.
#[pyfunction]
pub fn catalogue(py: Python<'_>) -> PyResult<String> {
    worker::run(py, Some(1), |_| Ok(everything()?.to_string()))
}
