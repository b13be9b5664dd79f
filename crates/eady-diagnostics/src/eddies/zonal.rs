//! Diagnostics of zonal and meridional means.

use std::f64::consts::TAU;

use eady_grid::{
    Calculus, Field, Grid, GridError, Real, Surface, VerticalCoordinate, vertical_integral,
    zonal_departure, zonal_mean,
};
use ndarray::{Array, Array1, Array2, Axis, Ix3, RemoveAxis};

use super::Quantity::{self, SurfacePressure, Temperature, U, V};
use super::e_vector::{form_stress, without_poles};
use super::transport::d_dp;
use super::{Climate, Volume};
use crate::stability::check_three_levels;
use crate::{DiagnosticError, FieldResult};

/// `cos φ` on each row of the sphere, and 1 on a plane.
fn cosines(grid: &Grid) -> Array1<f64> {
    let on_sphere = grid.surface() == Surface::Sphere;
    let cosine = |(row, y): (usize, &f64)| {
        if grid.is_pole(row) {
            0.0
        } else if on_sphere {
            y.cos()
        } else {
            1.0
        }
    };
    grid.y().points().iter().enumerate().map(cosine).collect()
}

fn check_whole_circles(grid: &Grid, operation: &'static str) -> Result<(), GridError> {
    grid.check_unprojected(operation)?;
    match grid.x().is_periodic() {
        true => Ok(()),
        false => Err(GridError::Unsupported {
            operation,
            needed: "whole circles of latitude",
            found: "open rows".to_owned(),
        }),
    }
}

/// The mass streamfunction of the mean meridional circulation, in kg s⁻¹, indexed by `[level, row]`.
///
/// ```math
/// Ψ = \frac{2π a \cos φ}{g} \int_0^p [\overline{v}] \, dp
/// ```
///
/// Brackets denote the zonal mean. `Ψ` is positive where the air above moves north, as in the northern Hadley cell. The
/// source is Peixoto and Oort (1992), *Physics of Climate*, section 7.4.
///
/// - On sigma levels the integrand is the time and zonal mean of `p_s v dσ`, so the climate needs the surface pressure.
/// - Above the highest level, `v` keeps the value that it has on that level.
/// - A missing point is taken to lie below the ground, and carries no mass.
/// - In a channel, the length of a row takes the place of `2π a cos φ`.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::lat_lon(&[0.0, 60.0], &[0.0, 120.0, 240.0])?.with_levels(Levels::pressure(&[5e4, 2e4])?);
/// let mut statistics = EddyStatistics::new();
/// statistics.push(Snapshot::new().with(Quantity::V, &grid.sample_levels(|_, _, _| 0.5)?))?;
/// let psi = mass_streamfunction(&statistics.finish()?)?;
/// assert!((psi[[0, 1]] / 5.103e10 - 1.0).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Absent`] if the climate lacks `v`, or the surface pressure on sigma levels.
/// - [`DiagnosticError::Grid`] if the rows are not whole circles of latitude, or if the climate is not on two or more
///   pressure or sigma levels.
#[doc(alias = "meridional overturning", alias = "Hadley cell", alias = "MMC")]
pub fn mass_streamfunction(climate: &Climate) -> Result<Array2<f64>, DiagnosticError> {
    let grid = climate.grid();
    let v = climate.mean(V)?;
    check_whole_circles(grid, "the mass streamfunction")?;
    let (levels, flux) =
        match grid.levels().filter(|levels| levels.coordinate() == VerticalCoordinate::Sigma) {
            Some(levels) => {
                let mut flux = &v * &climate.mean(SurfacePressure)?;
                if climate.count() > 1 {
                    flux += climate.covariance(V, SurfacePressure)?;
                }
                (levels, flux)
            }
            None => (
                grid.pressure_levels("the mass streamfunction, unless it is on sigma levels,")?,
                v.map(|v| v),
            ),
        };
    let mean = zonal_mean_field(&flux.map(|flux| if flux.is_nan() { 0.0 } else { flux }))?;
    let top = levels.highest();
    let above = &mean.values().index_axis(Axis(0), top) * levels.values()[top];
    let integral =
        (vertical_integral(&mean, top)?.into_values() + above).index_axis_move(Axis(2), 0);
    let circumference = if grid.surface() == Surface::Sphere {
        TAU * grid.planet().radius()
    } else {
        grid.x().length()
    };
    Ok(integral * (cosines(grid) * (circumference / grid.planet().gravity())))
}

/// The zonal mean at every point.
fn zonal_mean_field(field: &impl Field<f64, Ix3>) -> FieldResult<f64, Ix3> {
    let mut values = field.values().to_owned();
    values.assign(&zonal_mean(field)?.insert_axis(Axis(2)));
    Ok(field.grid().field(values)?)
}

/// The waves that an [`eliassen_palm_flux`] includes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Waves {
    /// Both the stationary and the transient waves.
    #[default]
    All,
    /// The departures of the time mean from its zonal mean. In a record of one time, all waves are of this kind.
    Stationary,
    /// The departures from the time mean.
    Transient,
}

/// The quasi-geostrophic Eliassen-Palm flux and its divergence, each indexed by `[level, row]`.
///
/// [`eliassen_palm_flux`] gives the formulas. Zonal means leave out missing points.
#[doc(alias = "EP flux")]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct EliassenPalm {
    /// The northward component `F_φ`, in m³ s⁻², or in m² s⁻² on a plane.
    pub northward: Array2<f64>,
    /// The vertical component `F_p`, in Pa m² s⁻², or in Pa m s⁻² on a plane. It is negative when it points upwards,
    /// and missing where the mean stratification is nearly neutral.
    ///
    /// [On height levels](crate::anelastic::eliassen_palm_flux) it is `F_z`, which is positive upwards.
    pub vertical: Array2<f64>,
    /// The eastward force per unit mass that the waves exert, `∇·F / (a cos φ)`, in m s⁻². It is missing on a pole.
    #[doc(alias = "EP flux divergence")]
    pub acceleration: Array2<f64>,
}

/// The quasi-geostrophic [Eliassen-Palm flux](EliassenPalm) of a climate of the wind and the temperature on pressure
/// levels.
///
/// ```math
/// F_φ = −a \cos φ \, [\overline{u'v'}], \qquad
/// F_p = a \cos φ \, f \, \frac{[\overline{v'θ'}]}{∂[\overline{θ}]/∂p}
/// ```
///
/// Brackets denote the zonal mean. These are the fluxes of the transient waves. For the stationary waves, the
/// departures of the time means from their zonal means take the place of the primes. On a plane the factor `a cos φ` is
/// left out. The source is Edmon, Hoskins and McIntyre (1980), J. Atmos. Sci. 37, 2600–2616, equations 3.1 and 3.2.
///
/// ```
#[doc = include_str!("example_climate.txt")]
/// // On a plane with u′v′ = 12 m²/s², v′θ′ = 6 K m/s, ∂θ/∂p = −5e-4 K/Pa and f = 1e-4 /s:
/// let flux = eliassen_palm_flux(&calculus, &climate, Waves::All)?;
/// assert!((flux.northward[[1, 2]] + 12.0).abs() < 1e-12 && (flux.vertical[[1, 2]] + 1.2).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`] if the rows are not whole circles of latitude, if the climate is not on three or more
///   pressure levels, or if `calculus` cannot differentiate the fields.
/// - [`DiagnosticError::Absent`] if the climate lacks `u`, `v` or the temperature.
/// - [`DiagnosticError::Stats`] if [`Waves::Transient`] is asked of a climate that has only one time.
/// - [`DiagnosticError::NotKelvin`] if a mean temperature is not above zero.
#[doc(alias = "EP flux", alias = "Eliassen-Palm", alias = "wave activity flux")]
pub fn eliassen_palm_flux(
    calculus: &impl Calculus,
    climate: &Climate,
    waves: Waves,
) -> Result<EliassenPalm, DiagnosticError> {
    check_whole_circles(climate.grid(), "the Eliassen-Palm flux")?;
    check_three_levels(climate.grid(), "the Eliassen-Palm flux")?;
    wave_activity_flux(calculus, climate, waves, Temperature, form_stress, d_dp)
}

/// The Eliassen-Palm flux in any vertical coordinate. `form_stress` makes its vertical component from
/// the northward flux of the `thermal` quantity and the mean of that quantity.
pub(crate) fn wave_activity_flux(
    calculus: &impl Calculus,
    climate: &Climate,
    waves: Waves,
    thermal: Quantity,
    form_stress: impl Fn(&Volume, &Volume) -> FieldResult<f64, Ix3>,
    vertical_divergence: impl Fn(&Volume) -> FieldResult<f64, Ix3>,
) -> Result<EliassenPalm, DiagnosticError> {
    let grid = climate.grid();
    check_whole_circles(grid, "the Eliassen-Palm flux")?;
    // ANCHOR: eliassen_palm
    // The zonal mean of the northward flux of a quantity, by the chosen waves.
    let northward_flux = |quantity| {
        let stationary = || {
            let v_star = zonal_departure(&climate.mean(V)?)?;
            zonal_mean_field(&(v_star * zonal_departure(&climate.mean(quantity)?)?))
        };
        let transient = || zonal_mean_field(&climate.covariance(V, quantity)?);
        match waves {
            Waves::Stationary => stationary(),
            Waves::Transient => transient(),
            Waves::All if climate.count() == 1 => stationary(),
            Waves::All => Ok(stationary()? + transient()?),
        }
    };
    let radius = if grid.surface() == Surface::Sphere { grid.planet().radius() } else { 1.0 };
    let a_cos_phi = (cosines(grid) * radius).insert_axis(Axis(1));
    let times_a_cos_phi = |field: Volume| grid.field(field.into_values() * &a_cos_phi);

    let northward = times_a_cos_phi(-northward_flux(U)?)?;
    let heat_flux = northward_flux(thermal)?;
    let vertical =
        times_a_cos_phi(form_stress(&heat_flux, &zonal_mean_field(&climate.mean(thermal)?)?)?)?;
    let eastward = northward.map(|_| 0.0);
    let divergence = calculus.divergence(&eastward, &northward)? + vertical_divergence(&vertical)?;
    let acceleration = without_poles(grid.field(divergence.into_values() / &a_cos_phi)?);
    // ANCHOR_END: eliassen_palm
    let [northward, vertical, acceleration] = [northward, vertical, acceleration]
        .map(|field| field.values().index_axis(Axis(2), 0).to_owned());
    Ok(EliassenPalm { northward, vertical, acceleration })
}

/// The mean of a field `s` over a band of latitude, which is one line of a Hovmöller diagram.
///
/// ```math
/// \frac{\sum_j A_j s_j}{\sum_j A_j}
/// ```
///
/// The sums run over the rows `j` within `band`, ends included, and `A` is the area of a cell. Missing points are left
/// out. The band is in degrees north, or in m on a plane. The result has the axes of the field without the `y` axis.
/// The diagram is due to Hovmöller (1949), Tellus 1, 62–66.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::lat_lon(&[30.0, 40.0, 50.0, 60.0], &[0.0, 120.0, 240.0])?;
/// let field = grid.sample(|lon, lat| if lat > 1.0 { 99.0 } else { 5.0 * lon.cos() });
/// assert!((hovmoller_average(&field, [35.0, 50.0])?[1] + 2.5).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// - [`DiagnosticError::Grid`] if the grid is a map projection, or if the values do not fit it.
/// - [`DiagnosticError::EmptyBand`] if no row lies in the band, or if an end of the band is NaN.
#[doc(alias = "Hovmöller", alias = "Hovmoeller", alias = "meridional mean")]
pub fn hovmoller_average<T: Real, D: RemoveAxis>(
    field: &impl Field<T, D>,
    band: [f64; 2],
) -> Result<Array<T, D::Smaller>, DiagnosticError> {
    let grid = field.grid();
    grid.check_unprojected("a Hovmöller diagram")?;
    let values = grid.field(field.values())?.into_values();
    let [low, high] = [band[0].min(band[1]), band[0].max(band[1])];
    // Coordinates are often stored in single precision.
    let inside = |y: f64| y >= low - 1e-6 * low.abs() && y <= high + 1e-6 * high.abs();
    let areas = grid.cell_areas();
    // The cells of a single row or column have no area.
    let is_single = grid.shape().contains(&1);
    let rows = grid
        .latitudes()
        .unwrap_or(grid.y().points())
        .iter()
        .enumerate()
        .filter(|(_, y)| inside(**y));
    let weights: Vec<(usize, f64)> = rows
        .map(|(row, _)| {
            (row, if is_single { cosines(grid)[row].max(1e-9) } else { areas[[row, 0]] })
        })
        .collect();
    if weights.is_empty() || band.iter().any(|end| end.is_nan()) {
        return Err(DiagnosticError::EmptyBand(band));
    }
    Ok(values.map_axis(Axis(values.ndim() - 2), |column| {
        let valid = weights.iter().filter(|(row, _)| !column[*row].is_nan());
        let (sum, area) = valid.fold((0.0, 0.0), |(sum, area), (row, weight)| {
            (sum + weight * column[*row].widen(), area + weight)
        });
        T::of(sum / area)
    }))
}
