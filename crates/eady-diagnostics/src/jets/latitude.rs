//! The latitude of the strongest westerlies.

use eady_grid::{Field, Real, zonal_mean};
use ndarray::Ix2;

use crate::DiagnosticError;

/// The latitude and the speed of the strongest westerlies in a sector.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct JetLatitude {
    /// The latitude of the jet in degrees north, or on a plane its `y` in m.
    pub latitude: f64,
    /// The zonal-mean eastward wind at that latitude, in m s⁻¹.
    pub speed: f64,
}

/// Finds the highest local maximum of the zonal mean of `u` within a `band` of latitude in degrees, or of `y` in m.
///
/// A parabola locates the maximum between the rows. The result is `None` if the zonal mean has no maximum inside the
/// band.
///
/// Woollings, Hannachi and Hoskins (2010), Q. J. R. Meteorol. Soc. 136, 856–868, use the wind from 925 to 700 hPa, from
/// 60°W to 0° and from 15°N to 75°N. They filter out periods shorter than 10 days.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::lat_lon(&[-30.0, -40.0, -45.0, -60.0], &[0.0, 10.0])?;
/// let u = grid.sample(|_, lat| 12.0 - 0.02 * (lat.to_degrees() + 47.0).powi(2));
/// let jet = jet_latitude(&u, [-75.0, -15.0])?.unwrap();
/// assert!((jet.latitude + 47.0).abs() < 1e-10 && (jet.speed - 12.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the grid is a map projection, or if the band holds fewer than three rows.
#[doc(alias = "jet latitude index", alias = "JLI", alias = "eddy-driven jet")]
pub fn jet_latitude<T: Real>(
    u: &impl Field<T, Ix2>,
    band: [f64; 2],
) -> Result<Option<JetLatitude>, DiagnosticError> {
    let grid = u.grid();
    grid.check_unprojected("the jet latitude")?;
    let rows = grid.latitudes().unwrap_or(grid.y().points()).iter().zip(zonal_mean(u)?);
    let profile: Vec<[f64; 2]> = rows
        .filter(|(y, _)| (*y - band[0]) * (*y - band[1]) <= 1e-3)
        .map(|(&y, u)| [y, u.widen()])
        .collect();
    if profile.len() < 3 {
        return Err(DiagnosticError::NarrowBand {
            operation: "the jet latitude",
            band,
            needed: 3,
            found: profile.len(),
        });
    }
    let maximum = |&[[y0, u0], [y1, u1], [y2, u2]]: &[[f64; 2]; 3]| {
        let slopes = [(u1 - u0) / (y1 - y0), (u2 - u1) / (y2 - y1)];
        let curvature = (slopes[1] - slopes[0]) / (y2 - y0);
        let latitude = 0.5 * (y0 + y1 - slopes[0] / curvature);
        (u1 >= u0 && u1 >= u2 && curvature < 0.0)
            .then_some(JetLatitude { latitude, speed: u1 - curvature * (latitude - y1).powi(2) })
    };
    Ok(profile.array_windows().filter_map(maximum).max_by(|a, b| a.speed.total_cmp(&b.speed)))
}
