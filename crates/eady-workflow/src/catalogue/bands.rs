//! Dividing the work of each time into bands of levels, where every level stands alone.
//!
//! Memory is then a few levels however many there are, and the arrays stay in the cache from reading to writing.

use std::cell::OnceCell;

use eady_grid::{Grid, Levels};

use super::declaration::Scope;
use super::job::Job;
use super::work::{Part, Work};
use crate::error::Result;

/// A band has as many levels as give a field this many values, and at least one.
const BAND_VALUES: usize = 1 << 18;

/// The same work on one band after another. The list is empty if the work cannot be divided, or is too small.
pub(super) fn divide<'a>(work: &Work<'a>) -> Result<Vec<Work<'a>>> {
    let Some(levels) = work.grid.levels() else { return Ok(Vec::new()) };
    let points: usize = work.parts[0].job.grid.shape().iter().product();
    let size = (BAND_VALUES / points).max(1);
    let is_divisible = |part: &Part<'_>| has_separate_levels(&part.job, levels);
    if levels.len() <= size || !work.is_plain() || !work.parts.iter().all(is_divisible) {
        return Ok(Vec::new());
    }
    let mut parts = Vec::new();
    for part in &work.parts {
        let inputs = part
            .job
            .inputs
            .iter()
            .map(|(role, variable)| Ok((*role, variable.in_bands(size)?.into_iter())));
        parts.push((part, inputs.collect::<Result<Vec<_>>>()?));
    }
    let band = |values: &[f64]| {
        let levels = Levels::new(levels.coordinate(), values)?;
        let on_band = |grid: &Grid| grid.clone().with_levels(levels.clone());
        let parts = parts.iter_mut().map(|(Part { job, compute, .. }, inputs)| {
            let job = Job {
                declaration: job.declaration,
                inputs: inputs
                    .iter_mut()
                    .filter_map(|(role, bands)| Some((*role, bands.next()?)))
                    .collect(),
                whole: job.whole.clone(),
                grid: on_band(&job.grid),
                target: on_band(&job.target),
                calculus: job.calculus.clone(),
                lift: None,
                to_heights: None,
                is_opened: job.is_opened,
                filter: None,
                sigma_top: job.sigma_top,
                on_all_times: None,
                is_band: true,
                memo: OnceCell::new(),
            };
            Part::new(job, compute)
        });
        Ok(work.with_parts(parts.collect(), on_band(&work.grid)))
    };
    levels.values().chunks(size).map(band).collect()
}

fn has_separate_levels(job: &Job<'_>, levels: &Levels) -> bool {
    let declaration = job.declaration;
    let has_levels = |grid: &Grid| grid.levels() == Some(levels);
    declaration.scope == Scope::Level
        && !(declaration.is_over_time || declaration.looks_around || declaration.shapes.is_some())
        && job.lift.is_none()
        && job.to_heights.is_none()
        && job.filter.is_none()
        && job.inputs.iter().all(|(_, variable)| variable.grid().is_ok_and(has_levels))
}
