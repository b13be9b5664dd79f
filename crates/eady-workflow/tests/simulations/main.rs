//! Cases as a program runs them, without the command.

mod ensembles;
mod own_case;
mod running;
mod settings;
mod steering;
mod storing;

use eady_workflow::cf::Dataset;
use eady_workflow::simulation::{CaseSettings, Registry, Simulation};
use eady_workflow::{Result, WorkflowError};

/// Each standard case at a size that runs in a moment.
const SMALL: [&str; 13] = [
    "storm-track days=12 spin_up_days=0 truncation=10 output_hours=24",
    "held-suarez days=3 spin_up_days=0 truncation=5 levels=3 output_hours=24",
    "jablonowski-williamson days=2 truncation=10 levels=4",
    "rossby-haurwitz days=2 truncation=10",
    "two-level days=2 nx=16 ny=12",
    "eady-wave days=2 nx=8 levels=4",
    "cyclone days=2 nx=16 ny=13 levels=4 equations=sg",
    "mountain-wave days=2 nx=16 ny=9 levels=4",
    "frontogenesis days=1.5 nx=16 levels=4",
    "matsuno-gill days=2 nx=16 ny=11 levels=4",
    "lee-cyclone days=2 nx=48 ny=13 levels=4",
    "ridge-modes days=2 nx=16 ny=13 levels=4 columns_per_wave=8 most_waves=2",
    "ridge-front days=2 nx=16 ny=13 levels=4",
];

/// From the name of a case and its assignments.
fn settings(line: &str) -> CaseSettings {
    let mut words = line.split(' ');
    let mut settings = Registry::standard().settings(words.next().unwrap()).unwrap();
    for (key, value) in words.filter_map(|word| word.split_once('=')) {
        settings.set(key, value).unwrap();
    }
    settings
}

fn start(line: &str) -> Simulation {
    Simulation::start(&settings(line)).unwrap()
}

/// The bits of every variable.
fn bits(data: &Dataset) -> Vec<Vec<u64>> {
    let values = data.variables().iter().map(|variable| variable.read_all().unwrap());
    values.map(|values| values.iter().map(|value| value.to_bits()).collect()).collect()
}

#[track_caller]
fn refusal<T>(result: Result<T>, cause: &str) -> WorkflowError {
    let Err(error) = result else { panic!("there is no error about {cause:?}") };
    assert!(error.to_string().contains(cause), "{error}");
    error
}
