//! The history, the series and the budget of one run.

use eady_cf::Dataset;

use super::budget::BudgetLog;
use super::log::{Log, StoredFile};
use crate::error::{Result, bail, fault};

pub const HISTORY: &str = "history.nc";
pub const SERIES: &str = "series.nc";

pub struct Logs {
    pub history: Log,
    pub series: Option<Log>,
    pub budget: Option<BudgetLog>,
}

impl Logs {
    /// Returns the number of records in the history and in the series.
    pub fn counts(&self) -> [usize; 2] {
        [self.history.records, self.series.as_ref().map_or(0, |series| series.records)]
    }

    /// Starts the logs with the first `counts` records of an earlier history and an earlier series.
    pub fn continue_from(
        &mut self,
        earlier: &[Option<StoredFile>; 2],
        counts: [usize; 2],
    ) -> Result<()> {
        let logs = [("history", Some(&mut self.history)), ("series", self.series.as_mut())];
        for (((name, log), file), count) in logs.into_iter().zip(earlier).zip(counts) {
            match (log, file) {
                (Some(log), Some(file)) => log.continue_from(file, count)?,
                (Some(_), None) if count > 0 => {
                    bail!(Stored, "the restart comes without its {name}")
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Tells whether the logs hold only what they have copied from the files that they will
    /// replace.
    pub fn is_copy_of_own_files(&self) -> bool {
        self.history.is_copy_of_own_file
            && self.series.as_ref().is_none_or(|series| series.is_copy_of_own_file)
    }

    pub fn publish(&mut self) -> Result<()> {
        self.history.publish()?;
        self.budget.as_mut().map_or(Ok(()), BudgetLog::publish)?;
        self.series.as_mut().map_or(Ok(()), Log::publish)
    }

    pub fn read_series(&mut self) -> Result<Dataset> {
        self.series.as_mut().ok_or_else(|| fault!(Unknown, "this case samples no series"))?.read()
    }
}
