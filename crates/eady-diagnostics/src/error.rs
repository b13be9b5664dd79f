//! The errors that a diagnostic can return.

use eady_grid::{Field, GridError, SolveError};
use eady_stats::StatsError;
use ndarray::Ix3;

use crate::Quantity;

/// The reason why a diagnostic cannot be computed from the fields given.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DiagnosticError {
    /// The fields do not match each other, their grid lacks something, or a parameter is out of range.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// An inversion failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// A statistic over time cannot be formed.
    #[error(transparent)]
    Stats(#[from] StatsError),
    /// A snapshot lacks a quantity, or a climatology was accumulated without it.
    #[error("the {0} is needed, but was not given")]
    Absent(Quantity),
    /// No point has a value of a quantity at every time.
    #[error("the {0} is missing everywhere, at one time or another")]
    NeverComplete(Quantity),
    /// The parts of a record do not fit each other.
    #[error("the record is inconsistent: {0}")]
    Inconsistent(&'static str),
    /// A band of latitude or of `y` holds no row.
    #[error("no row of the grid lies between {} and {}", .0[0], .0[1])]
    EmptyBand([f64; 2]),
    /// A layer, between two pressures in Pa, holds no level.
    #[error("no level lies from {} to just under {} hPa", .0[0] / 100.0, .0[1] / 100.0)]
    EmptyLayer([f64; 2]),
    /// The rows do not reach the latitudes that a method needs.
    #[error("{operation} needs latitudes from {} to {}, but the grid has {} to {}", degrees(needed[0]), degrees(needed[1]), degrees(found[0]), degrees(found[1]))]
    #[non_exhaustive]
    Latitudes {
        /// The operation that was attempted.
        operation: &'static str,
        /// The range of latitudes that it needs, in degrees north.
        needed: [f64; 2],
        /// The latitudes of the outermost rows, in degrees north.
        found: [f64; 2],
    },
    /// A band of latitude or of `y` holds too few rows.
    #[error("{operation} needs {needed} rows between {} and {}, but there are {found}", band[0], band[1])]
    #[non_exhaustive]
    NarrowBand {
        /// The operation that was attempted.
        operation: &'static str,
        /// The limits of the band, in degrees north or in m.
        band: [f64; 2],
        /// The smallest number of rows that the operation needs.
        needed: usize,
        /// The number of rows in the band.
        found: usize,
    },
    /// A statistic was finished before it had been given any sample.
    #[error("a statistic needs at least one time")]
    NoTimes,
    /// Two options cannot be used together.
    #[error("{0}")]
    Conflict(&'static str),
    /// A field has a missing value, but an inversion needs it everywhere.
    #[error("{field} is missing at {place}, and an inversion needs every value")]
    #[non_exhaustive]
    Missing {
        /// The name of the field.
        field: &'static str,
        /// The coordinates of the first missing value.
        place: String,
    },
    /// A temperature is not above absolute zero.
    #[error("a temperature of {0} is not in kelvin")]
    NotKelvin(f64),
    /// The mean stratification of a pressure level is not stable, as quasi-geostrophic theory requires.
    #[error("the mean stratification is not stable at {} hPa: σ = {stability:.2e} m² s⁻² Pa⁻²", pressure / 100.0)]
    #[non_exhaustive]
    Unstable {
        /// The pressure of the level, in Pa.
        pressure: f64,
        /// The area mean of the static stability on that level, in m² s⁻² Pa⁻².
        stability: f64,
    },
    /// A balanced flow is unstable, so the equation for its circulation is not elliptic.
    #[error("the flow is {kind} unstable at {place}, so the equation is not elliptic there")]
    #[non_exhaustive]
    NotElliptic {
        /// The kind of instability: `statically`, `inertially` or `symmetrically`.
        kind: &'static str,
        /// The coordinates of the first unstable point.
        place: String,
    },
    /// Geostrophic balance has no meaning where `f = 0`.
    #[error(
        "the Coriolis parameter is zero in the domain: it must lie in one hemisphere, or on a rotating plane"
    )]
    NoRotation,
    /// A pressure that was asked for lies outside the levels.
    #[error("{} hPa lies outside the levels, which run from {} to {} hPa", pressure / 100.0, range[0] / 100.0, range[1] / 100.0)]
    #[non_exhaustive]
    OutsideLevels {
        /// The pressure, in Pa.
        pressure: f64,
        /// The pressures of the first and the last level, in Pa.
        range: [f64; 2],
    },
    /// The mean stratification of a height level is not stable, as quasi-geostrophic theory requires.
    #[error(
        "the mean stratification is not stable at {height:.0} m: N² = {stratification:.2e} s⁻²"
    )]
    #[non_exhaustive]
    UnstableAtHeight {
        /// The height of the level, in m.
        height: f64,
        /// The area mean of `N²` on that level, in s⁻².
        stratification: f64,
    },
}

fn degrees(latitude: f64) -> String {
    format!("{}°{}", latitude.abs() as f32, if latitude < 0.0 { 'S' } else { 'N' })
}

/// Refuses a field that has a missing value, and says where that value is.
pub(crate) fn check_complete(
    field: &'static str,
    values: &impl Field<f64, Ix3>,
) -> Result<(), DiagnosticError> {
    let grid = values.grid();
    let values = grid.field(values.values())?.into_values();
    match values.indexed_iter().find(|(_, value)| !value.is_finite()) {
        Some(((k, j, i), _)) => {
            Err(DiagnosticError::Missing { field, place: grid.describe_point([k, j, i]) })
        }
        None => Ok(()),
    }
}

/// Returns the error for restoring a statistic that has not yet been given a sample.
pub(crate) fn unshaped() -> StatsError {
    StatsError::Restore("it must first be given a sample, to learn its grid".to_owned())
}
