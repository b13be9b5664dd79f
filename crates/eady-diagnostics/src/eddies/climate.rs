//! Time means and eddy covariances.

use eady_grid::{FieldView, Grid};
use eady_stats::{Covariances, StatsError};
use ndarray::Ix3;

use super::Quantity::{self, U, V};
use crate::{DiagnosticError, FieldResult};

/// The time means and the eddy covariances of a record, as [`EddyStatistics`](crate::EddyStatistics) gathers them.
///
/// It holds the mean and the variance of each quantity, and the covariance of each with the three components of the
/// wind. A point that is missing at any time is missing in all the statistics of that quantity.
#[doc(alias = "climatology")]
#[derive(Debug, Clone)]
pub struct Climate {
    grid: Grid,
    quantities: Vec<Quantity>,
    eddies: Covariances<Ix3>,
    unfiltered: Option<Covariances<Ix3>>,
}

impl Climate {
    pub(super) fn new(
        grid: Grid,
        quantities: Vec<Quantity>,
        eddies: Covariances<Ix3>,
        unfiltered: Option<Covariances<Ix3>>,
    ) -> Result<Self, DiagnosticError> {
        let climate = Self { grid, quantities, eddies, unfiltered };
        for &quantity in &climate.quantities {
            if climate.mean(quantity)?.values().iter().all(|value| value.is_nan()) {
                return Err(DiagnosticError::NeverComplete(quantity));
            }
        }
        Ok(climate)
    }

    /// Returns the grid on which all the statistics lie.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Returns the number of times that went into the covariances.
    pub fn count(&self) -> usize {
        self.eddies.count()
    }

    /// Returns whether the record held this quantity.
    pub fn has(&self, quantity: Quantity) -> bool {
        self.quantities.contains(&quantity)
    }

    /// Returns the time mean of a quantity. The mean is never filtered.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Absent`] if the record did not hold the quantity.
    pub fn mean(&self, quantity: Quantity) -> Result<FieldView<'_, f64, Ix3>, DiagnosticError> {
        let means = self.unfiltered.as_ref().unwrap_or(&self.eddies);
        Ok(self.grid.field(means.mean(self.index(quantity)?)?.view())?)
    }

    /// Returns the covariance of two quantities, or the variance if they are the same.
    ///
    /// ```math
    /// \overline{a'b'} = \frac{1}{N} \sum_{n=1}^{N} a'_n b'_n
    /// ```
    ///
    /// The sum over the `N` times is divided by `N`, not by `N − 1`.
    ///
    /// # Errors
    ///
    /// - [`DiagnosticError::Absent`] if the record did not hold one of the quantities.
    /// - [`DiagnosticError::Stats`] if the climate has only one time, and so no eddies.
    /// - [`DiagnosticError::Inconsistent`] if the quantities differ and neither is a component of the wind.
    #[doc(alias = "eddy flux", alias = "Reynolds stress", alias = "variance")]
    pub fn covariance(
        &self,
        a: Quantity,
        b: Quantity,
    ) -> Result<FieldView<'_, f64, Ix3>, DiagnosticError> {
        let [a, b] = [self.index(a)?, self.index(b)?];
        if self.count() < 2 {
            let operation = "a transient eddy";
            return Err(StatsError::TooShort { operation, needed: 2, found: self.count() }.into());
        }
        let covariance = self.eddies.covariance(a, b).map_err(|_| {
            DiagnosticError::Inconsistent("a covariance of two different scalars is not gathered")
        })?;
        Ok(self.grid.field(covariance.view())?)
    }

    fn index(&self, quantity: Quantity) -> Result<usize, DiagnosticError> {
        self.quantities
            .iter()
            .position(|other| *other == quantity)
            .ok_or(DiagnosticError::Absent(quantity))
    }
}

/// The storm track: the standard deviation of a quantity `s`, in the units of `s`.
///
/// ```math
/// \sqrt{\overline{s'^2}}
/// ```
///
/// The climate should be one of [band-pass filtered](crate::EddyStatistics::filtered) eddies. Blackmon (1976), J.
/// Atmos. Sci. 33, 1607–1623, took the height of 500 hPa and periods of 2.5 to 6 days.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*; use eady_stats::{Filter, Sampling}; use std::f64::consts::TAU;
/// # let grid = Grid::channel([8, 5], [4e6, 3e6])?.with_levels(Levels::pressure(&[5e4])?);
/// let filter = Filter::trenberth();
/// let mut statistics = EddyStatistics::filtered(&filter, &Sampling::regular(94, 0.5)?)?;
/// for day in (0..94).map(|step| 0.5 * step as f64) {
///     // A wave of four days on a trend, which the filter removes.
///     let height = grid.sample_levels(|_, _, _| 5500.0 + 3.0 * day + 50.0 * (TAU * day / 4.0).cos())?;
///     statistics.push(Snapshot::new().with(Quantity::Height, &height))?;
/// }
/// let track = storm_track(&statistics.finish()?, Quantity::Height)?;
/// assert!((track[[0, 2, 3]] - filter.response(4.0) * 50.0 / 2f64.sqrt()).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Absent`] if the climate lacks the quantity.
/// - [`DiagnosticError::Stats`] if the climate has only one time, and so no eddies.
#[doc(alias = "standard deviation")]
pub fn storm_track(climate: &Climate, quantity: Quantity) -> FieldResult<f64, Ix3> {
    Ok(climate.covariance(quantity, quantity)?.map(f64::sqrt))
}

/// The time-mean kinetic energy of the transient eddies per unit mass, in m² s⁻².
///
/// ```math
/// \overline{K} = \frac{1}{2} \left( \overline{u'^2} + \overline{v'^2} \right)
/// ```
///
/// The source is Frisius et al. (1998), section 3b.
///
/// ```
#[doc = include_str!("example_climate.txt")]
/// // u′ = 4 cos, v′ = 6 cos
/// assert!((eddy_kinetic_energy(&climate)?[[1, 2, 3]] - 13.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Absent`] if the climate lacks `u` or `v`.
/// - [`DiagnosticError::Stats`] if the climate has only one time, and so no eddies.
#[doc(alias = "EKE", alias = "transient kinetic energy")]
pub fn eddy_kinetic_energy(climate: &Climate) -> FieldResult<f64, Ix3> {
    Ok(0.5 * (&climate.covariance(U, U)? + &climate.covariance(V, V)?))
}
