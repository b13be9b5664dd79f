//! Why a diagnostic cannot be computed.

use eady_grid::{Grid, GridError, SolveError};

/// A diagnostic cannot be computed from the fields given.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DiagnosticError {
    /// The fields do not fit each other, or their grid lacks something.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// An inversion failed.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// A field that an inversion needs everywhere has a gap.
    #[error("{field} is missing at {place}, and the omega equation needs every value")]
    Missing {
        /// The field.
        field: &'static str,
        /// The first gap, in coordinates.
        place: String,
    },
    /// A temperature is not above absolute zero.
    #[error("a temperature of {0} is not in kelvin")]
    NotKelvin(f64),
    /// Quasi-geostrophic theory has no answer without stable stratification.
    #[error("the mean stratification is not stable at {} hPa: σ = {stability:.2e} m² s⁻² Pa⁻²", pressure / 100.0)]
    Unstable {
        /// The level, in Pa.
        pressure: f64,
        /// The area mean of the static stability there.
        stability: f64,
    },
    /// Geostrophic balance has no meaning where `f = 0`.
    #[error(
        "the Coriolis parameter is zero in the domain: it must lie in one hemisphere, or on a rotating plane"
    )]
    NoRotation,
    /// A pressure that was asked for lies outside the levels.
    #[error("{} hPa lies outside the levels, which run from {} to {} hPa", pressure / 100.0, range[0] / 100.0, range[1] / 100.0)]
    OutsideLevels {
        /// The pressure, in Pa.
        pressure: f64,
        /// The first and the last level, in Pa.
        range: [f64; 2],
    },
}

/// A point as people would look it up.
pub(crate) fn describe_place(grid: &Grid, pressure: f64, row: usize, column: usize) -> String {
    let level = pressure / 100.0;
    match grid.latitudes().zip(grid.longitudes()) {
        Some((lat, lon)) => format!("{level} hPa, {}°N, {}°E", lat[row] as f32, lon[column] as f32),
        None => format!("{level} hPa, row {row}, column {column}"),
    }
}
