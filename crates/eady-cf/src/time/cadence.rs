//! How regularly the steps follow each other.

use super::calendar::DAY;
use super::records::MEAN_MONTH;
use super::{DateTime, Records};
use crate::CfError;

impl Records {
    /// Whether there are three dates or more, and each lies in a later month than the one before.
    pub fn is_monthly(&self) -> bool {
        self.dates().is_ok_and(|dates| {
            dates.len() > 2 && dates.windows(2).all(|pair| pair[1].months() > pair[0].months())
        })
    }

    /// Whether the steps are monthly, and the file counts them by the calendar and not in days.
    /// A trend in such a record is a trend in the number of the month.
    pub fn counts_months(&self) -> bool {
        self.counts_months && self.is_monthly()
    }

    /// The time of each step in days from some origin, in the form that filters and spectra need. All months count as
    /// equally long, and time stamps that change their hour are [evened](Self::evened).
    ///
    /// # Errors
    ///
    /// Fails only if the units are not those of a time. Dates are not needed.
    pub fn even_days(&self) -> Result<Vec<f64>, CfError> {
        if self.is_monthly() {
            let day = |date: &DateTime| (date.months() + 1) as f64 * MEAN_MONTH / DAY as f64;
            return Ok(self.dates()?.iter().map(day).collect());
        }
        let (unit, evened) = (self.seconds_per_unit()?, self.evened());
        let values = evened.as_ref().unwrap_or(self).values();
        Ok(values.iter().map(|value| value * unit / DAY as f64).collect())
    }

    /// Moves all the steps to the first one's time of day, if the time stamps change their hour now and then.
    ///
    /// That happens where daily means stamped at 00:00 are followed by others stamped at 12:00. The result is `None`
    /// for a record that is already even, or is too irregular to be evened.
    pub fn evened(&self) -> Option<Self> {
        let (units, dates) = self.decoded.as_ref().ok().filter(|_| !self.is_monthly())?;
        let calendar = units.calendar();
        let counts: Vec<i64> =
            dates.iter().map(|&date| calendar.count(date)).collect::<Option<_>>()?;
        let mut steps: Vec<i64> = counts.windows(2).map(|pair| pair[1] - pair[0]).collect();
        steps.sort_unstable();
        let usual = *steps.get(steps.len() / 2).filter(|usual| **usual > 0)?;
        let slot = usual.min(DAY);
        let phases: Vec<i64> = dates.iter().map(|date| date.seconds_of_day() % slot).collect();
        let changes = phases.windows(2).filter(|pair| pair[0] != pair[1]).count();
        if usual.max(DAY) % slot != 0 || !(1..=dates.len() / 6).contains(&changes) {
            return None;
        }
        let even = |(value, phase): (&f64, &i64)| {
            value + (phases[0] - phase) as f64 / units.seconds_per_unit()
        };
        let evened = self.moved_to(self.values.iter().zip(&phases).map(even).collect())?;
        evened.dates().ok()?.is_sorted_by(|a, b| a < b).then_some(evened)
    }
}
