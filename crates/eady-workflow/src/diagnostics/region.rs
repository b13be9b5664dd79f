//! What several diagnostics take from their region unless they are told: its Coriolis parameter and its hemisphere.

use eady_diagnostics::{DiagnosticError, Hemisphere};

use super::hints::with_hint;
use crate::catalogue::Task;
use crate::error::{Result, WorkflowError, ensure};
use crate::settings::{Key, Kind};

pub(super) const FEATURES: &str = "Jets, blocks and breaking waves";

pub(super) const F0: Key = Key::optional(
    "f0",
    Kind::Any,
    "Reference Coriolis parameter, in 1/s. The default is the mean of f over the region.",
);

pub(super) const HEMISPHERE: Key = Key::optional(
    "hemisphere",
    Kind::Choice(&["north", "south"]),
    "Hemisphere in which to search. The default is north, unless the region lies mostly south \
     of the equator.",
)
.under(FEATURES);

pub(super) fn reference_coriolis(task: &Task<'_>) -> Result<f64> {
    let given = task.settings().optional_number("f0");
    let mean = task.grid().mean_coriolis();
    if let Some((f0, mean)) = given.zip(mean) {
        ensure!(
            f0 * mean >= 0.0,
            Setting,
            "--f0 must have the sign of f, whose mean here is {mean:.2e}"
        );
    }
    given.or(mean).ok_or_else(|| WorkflowError::Advised {
        cause: Box::new(with_hint(DiagnosticError::NoRotation)),
        advice: ", or give --f0".to_owned(),
    })
}

pub(super) fn hemisphere(task: &Task<'_>) -> Hemisphere {
    match task.settings().text("hemisphere") {
        Some("north") => Hemisphere::North,
        Some(_) => Hemisphere::South,
        None => Hemisphere::of(task.grid()),
    }
}
