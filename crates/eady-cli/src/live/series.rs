//! The numbers that a case records as it runs, as curves.

use anyhow::Result;
use eady_workflow::cf::Variable;
use eady_workflow::simulation::Simulation;
use serde_json::{Value, json};

/// A longer curve is thinned to about this many points.
const POINTS: usize = 600;

pub fn curves(simulation: &mut Simulation) -> Result<Value> {
    // Not every case has a series.
    let logs = simulation.series().ok().into_iter().chain([simulation.history()?]);
    let mut curves = Vec::new();
    for log in logs {
        for variable in log.variables().iter().filter(|variable| variable.is_series()) {
            curves.push(curve(variable)?);
        }
    }
    Ok(curves.into())
}

fn curve(variable: &Variable) -> Result<Value> {
    let days = variable.records()?.values();
    let thinned =
        |all: &[f64]| all.iter().copied().step_by(days.len() / POINTS + 1).collect::<Vec<_>>();
    Ok(json!({
        "name": variable.name(),
        "title": variable.attribute("long_name").unwrap_or(variable.name()),
        "units": variable.units().unwrap_or_default(),
        "days": thinned(days),
        "values": thinned(&variable.read_series()?),
    }))
}
