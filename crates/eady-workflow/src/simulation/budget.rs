//! The file of a run's term-by-term budgets.

use std::path::Path;

use eady_dynamics::{Budget, Integration};
use ndarray::ArrayD;

use super::log::{Log, StoredFile, extent};
use super::schedule::Schedule;
use crate::error::{Context, Result};
use crate::output::Destination;

/// The budgets at the times of the history's records.
pub struct BudgetLog {
    log: Log,
    last_step: Option<u64>,
}

impl BudgetLog {
    /// Creates the log. A resumed run first takes over the records that the file at `path` has from
    /// before the restart.
    pub fn create(
        path: &Path,
        run: &mut dyn Integration,
        schedule: &Schedule,
        provenance: &str,
    ) -> Result<Self> {
        let budgets = run.term_budget()?;
        let texts: Vec<_> = budgets.iter().flat_map(descriptions).collect();
        let columns = texts.iter().map(|(budget, [name, long_name])| {
            ([name.as_str(), budget.units, long_name.as_str(), ""], extent(budget.placement))
        });
        let numbers: usize = texts.iter().map(|(budget, _)| budget.tendency.len()).sum();
        schedule.check_size("budget", 4.0 * numbers as f64)?;
        let destination = Destination::File(path.to_owned());
        let mut log = Log::create(
            &destination,
            "term-budget.nc",
            run.grid(),
            columns.collect(),
            provenance,
            &[],
        )?;
        if run.steps() > 0 && path.exists() {
            let earlier = StoredFile::Path(path.to_owned());
            // Cutting half a step before the restart keeps rounding errors in the times from
            // mattering.
            let day = 0.5 * (schedule.day(run.steps() - 1) + schedule.day(run.steps()));
            log.continue_until(&earlier, day)
                .context("cannot continue the budget; remove its file to resume without it")?;
        }
        Ok(Self { log, last_step: None })
    }

    /// Appends the present budget, if one is due and has not been written yet.
    pub fn record(&mut self, run: &mut dyn Integration, schedule: &Schedule) -> Result<()> {
        let step = run.steps();
        if step.is_multiple_of(schedule.per_record) && self.last_step != Some(step) {
            let fields: Vec<_> = run.term_budget()?.into_iter().flat_map(fields).collect();
            self.log.append(schedule.day(step), &fields)?;
            self.last_step = Some(step);
        }
        Ok(())
    }

    pub fn publish(&mut self) -> Result<()> {
        self.log.publish()
    }
}

/// Returns the name and the long name of each of the [`fields`] of a budget.
fn descriptions(budget: &Budget) -> Vec<(&Budget, [String; 2])> {
    let Budget { variable, description, .. } = budget;
    let mut texts = vec![[format!("{variable}_tendency"), format!("Tendency of {description}")]];
    for (term, _) in &budget.terms {
        let word = term.to_lowercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        texts.push([format!("{variable}_{word}"), format!("Tendency of {description}: {term}")]);
    }
    texts.into_iter().map(|text| (budget, text)).collect()
}

/// Returns the tendency of a budget, followed by each of its terms.
fn fields(budget: Budget) -> impl Iterator<Item = ArrayD<f64>> {
    [budget.tendency].into_iter().chain(budget.terms.into_iter().map(|(_, values)| values))
}
