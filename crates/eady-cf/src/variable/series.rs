//! Variables with one number at each step.

use std::ops::Range;

use super::read::{convert, unpacked};
use super::{Part, Variable};
use crate::CfError;

impl Variable {
    /// Whether the variable has one number for each step. Every other dimension must then have a single entry, or have
    /// one selected.
    pub fn is_series(&self) -> bool {
        let has_steps = self.records().is_ok_and(|records| records.name().is_some());
        let is_one_point = self
            .space
            .as_ref()
            .is_ok_and(|(_, window)| window.levels.len() == 1 && window.grid.shape() == [1, 1]);
        let is_chosen = || {
            self.further_axes().all(|(_, name, len)| len == 1 || self.chosen_along(name).is_some())
        };
        has_steps
            && (self.series_slab(&self.whole.parts[0]).is_some()
                || is_one_point && (self.grid().is_ok() || is_chosen()))
    }

    /// Reads the number at each step, in the variable's own units.
    ///
    /// # Errors
    ///
    /// Fails if the variable [is not a series](Self::is_series), if its files do not form one record or have
    /// incompatible units, or if a file cannot be read.
    pub fn read_series(&self) -> Result<Vec<f64>, CfError> {
        let places = &self.timeline()?.places;
        if !self.is_series() {
            return Err(self.error("has more than one value at each step"));
        }
        let slabs: Option<Vec<_>> =
            self.whole.parts.iter().map(|part| self.series_slab(part)).collect();
        let Some(slabs) = slabs.filter(|_| places.iter().all(|parts| parts.len() == 1)) else {
            let point = self.at_one_point();
            return (0..places.len()).map(|step| Ok(point.read(step)?[[0, 0, 0]])).collect();
        };
        let whole = |(part, slab): (&Part, Vec<Range<usize>>)| {
            let mut values = unpacked(part, &mut *part.source.reader()?, &slab)?;
            convert(&mut values, self.conversion(part, None)?);
            Ok(values)
        };
        let parts: Vec<Vec<f64>> =
            self.whole.parts.iter().zip(slabs).map(whole).collect::<Result<_, CfError>>()?;
        Ok(places.iter().map(|place| parts[place[0][0]][place[0][1]]).collect())
    }

    /// All steps of a part at once, if it stores one number for each.
    fn series_slab(&self, part: &Part) -> Option<Vec<Range<usize>>> {
        let layout = part.layout.as_ref().ok()?;
        let range = |(dimension, (_, len)): (usize, &(String, usize))| {
            if layout.steps.dimension == Some(dimension) {
                return Some(0..*len);
            }
            let further = layout.further.iter().find(|axis| axis.dimension == Some(dimension));
            match further.map(|axis| self.entries_of(axis)) {
                Some(entries) => entries
                    .ok()
                    .filter(|entries| entries.len() == 1)
                    .map(|entries| entries[0]..entries[0] + 1),
                None => (*len == 1).then_some(0..1),
            }
        };
        part.header().dimensions.iter().enumerate().map(range).collect()
    }
}
