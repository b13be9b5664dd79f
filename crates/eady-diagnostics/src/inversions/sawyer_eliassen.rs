//! The transverse circulation of a front or a jet.

use eady_elliptic::{Equation, Multigrid, Options, Solver};
use eady_grid::internal::require;
use eady_grid::{
    Axis as Points, Calculus, Field, FieldView, Grid, Order, Real, Surface, combine,
    vertical_derivative, zonal_mean,
};
use ndarray::{Array1, Array2, Axis, Ix3};

use super::{Volume, check_one_hemisphere};
use crate::error::check_complete;
use crate::stability::{check_stable, check_three_levels, mean_stability};
use crate::{DiagnosticError, geostrophic_q_vector, geostrophic_wind, static_stability};

/// The equation of Sawyer (1956) and Eliassen (1962) for the circulation across a front or a jet that runs along the
/// rows.
///
/// ```math
/// \begin{aligned}
/// \frac{∂}{∂p} \left( \frac{f (f + ζ) ψ_p + f u_p ψ_y}{c} \right)
///   + \frac{∂}{∂y} \left( \frac{f u_p ψ_p + σ ψ_y}{c} \right) &= 2 Q_y + \frac{R}{p} \frac{∂H}{∂y} \\
/// v_a = \frac{ψ_p}{c}, \qquad ω &= −\frac{ψ_y}{c}
/// \end{aligned}
/// ```
///
/// Subscripts on `ψ` and `u` denote derivatives, and `c` is `cos φ` on the sphere and 1 on a plane. `u` is the
/// geostrophic wind along the rows, and `ζ` is its shear vorticity. `σ` is the [`static_stability`], `Q_y` is the
/// northward component of the [`geostrophic_q_vector`], and `H` is the heating in K s⁻¹. The coefficients and the
/// forcing are averaged along each row.
///
/// `ψ` is zero on all four sides. The equation is elliptic where the air is statically stable and the potential
/// vorticity has the sign of `f`.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let pressures: Vec<f64> = (0..9).map(|n| 1e5 - 1e4 * n as f64).collect();
/// let grid = Grid::bounded([5, 41], [4e5, 2e6])?.with_f_plane(1e-4)?.with_levels(Levels::pressure(&pressures)?);
/// // Confluence on a front, with the cold air to the north.
/// let front = |y: f64| -2.0 * ((y - 1e6) / 3e5).tanh();
/// let temperature = grid.sample_levels(|_, y, _| 260.0 + front(y))?;
/// let height = grid.sample_levels(|x, y, p| 29.27 * front(y) * (1e5 / p).ln() - 1e-10 * (x - 2e5) * (y - 1e6))?;
///
/// let flow = SawyerEliassen::new().solve(&FiniteDifference::second_order(&grid)?, &height, &temperature)?;
/// assert!(flow.omega[[4, 15]] < 0.0 && flow.omega[[4, 25]] > 0.0); // the warm air rises, and the cold air sinks
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "secondary circulation", alias = "ageostrophic circulation")]
#[derive(Debug, Clone, Default)]
pub struct SawyerEliassen<'a> {
    heating: Option<FieldView<'a, f64, Ix3>>,
    margin: Option<f64>,
}

/// The solution of [`SawyerEliassen`], by level and row.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TransverseCirculation {
    /// The streamfunction `ψ`, in Pa m s⁻¹. Air rises on the southern side of a maximum, and sinks on the northern
    /// side.
    pub streamfunction: Array2<f64>,
    /// The ageostrophic wind across the rows, in m s⁻¹, positive northwards.
    pub northward: Array2<f64>,
    /// The vertical motion `ω`, in Pa s⁻¹, positive downwards.
    pub omega: Array2<f64>,
    /// Whether [regularization](SawyerEliassen::with_regularization) changed a coefficient at each point.
    pub is_regularized: Array2<bool>,
}

/// `f (f + ζ)`, `σ` and `f u_p`, by level and row.
type Tensor = [Array2<f64>; 3];

impl<'a> SawyerEliassen<'a> {
    /// Creates the equation without heating or regularization. Solving it then fails if the flow is unstable anywhere.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the heating `H`, a temperature tendency in K s⁻¹.
    #[must_use]
    pub fn with_heating(self, heating: &'a impl Field<f64, Ix3>) -> Self {
        Self { heating: Some(heating.view()), ..self }
    }

    /// Keeps the equation elliptic by a `margin` between 0 and 1.
    ///
    /// `f (f + ζ)` is raised to at least that fraction of `f²`, and `σ` to at least that fraction of its mean on the
    /// level. The shear is then reduced until the determinant is at least that fraction of their product.
    #[must_use]
    pub fn with_regularization(self, margin: f64) -> Self {
        Self { margin: Some(margin), ..self }
    }

    /// Solves for the circulation, given the geopotential height in m and the temperature in K on pressure levels.
    ///
    /// # Errors
    ///
    /// Fails if the height, the temperature or the heating has a missing value, or for any of the reasons that
    /// [`invert`](Self::invert) gives.
    pub fn solve<T: Real>(
        &self,
        calculus: &impl Calculus,
        height: &impl Field<T, Ix3>,
        temperature: &impl Field<T, Ix3>,
    ) -> Result<TransverseCirculation, DiagnosticError> {
        let height = height.view().map(T::widen);
        let temperature = temperature.view().map(T::widen);
        check_complete("the height", &height)
            .and(check_complete("the temperature", &temperature))?;
        check_one_hemisphere(height.grid(), "the Sawyer-Eliassen equation")?;
        let mut forcing = geostrophic_q_vector(calculus, &height, &temperature)?.y.map(|q| 2.0 * q);
        if let Some(heating) = &self.heating {
            check_complete("the heating", heating)?;
            let heating_y = calculus.gradient(heating)?.y;
            let gas_constant = height.grid().planet().gas_constant();
            [forcing] = combine([forcing.view(), heating_y.view()], |at, [forcing, heating_y]| {
                [forcing + gas_constant / at.level * heating_y]
            })?;
        }
        self.invert(calculus, &geostrophic_wind(calculus, &height)?.x, &temperature, &forcing)
    }

    /// Solves for the circulation that a right-hand side of your own forces.
    ///
    /// `wind` is the wind along the rows in m s⁻¹, `temperature` is in K, and `forcing` is in m² kg⁻¹ s⁻¹. An eastward
    /// force `X`, in m s⁻², adds `−f ∂X/∂p` to the right-hand side. Any heating set by
    /// [`with_heating`](Self::with_heating) is ignored.
    ///
    /// # Errors
    ///
    /// Fails unless the fields and `calculus` share an unprojected grid in one hemisphere, with at least three pressure
    /// levels. It also fails if the flow is unstable and is not regularized, if the margin is not between 0 and 1, if
    /// the mean stratification is not stable, or if the solver fails.
    pub fn invert(
        &self,
        calculus: &impl Calculus,
        wind: &impl Field<f64, Ix3>,
        temperature: &impl Field<f64, Ix3>,
        forcing: &impl Field<f64, Ix3>,
    ) -> Result<TransverseCirculation, DiagnosticError> {
        let grid = wind.grid();
        grid.check_same(temperature.grid()).and(grid.check_same(forcing.grid()))?;
        grid.check_unprojected("the Sawyer-Eliassen equation")?;
        check_one_hemisphere(grid, "the Sawyer-Eliassen equation")?;
        check_three_levels(grid, "the Sawyer-Eliassen equation")?;
        let along_rows = |means: &Array2<f64>| -> Result<Volume, DiagnosticError> {
            let mut values = wind.values().to_owned();
            values.assign(&means.view().insert_axis(Axis(2)));
            Ok(grid.field(values)?)
        };
        let wind = along_rows(&zonal_mean(wind)?)?;
        let zeta = calculus.curl(&wind, &wind.map(|_| 0.0))?;
        let shear = vertical_derivative(&wind, Order::Second)?;
        let [inertial, baroclinic] = combine([zeta.view(), shear.view()], |at, [zeta, shear]| {
            [at.coriolis * (at.coriolis + zeta), at.coriolis * shear]
        })?;
        let mut tensor = [
            zonal_mean(&inertial)?,
            zonal_mean(&static_stability(temperature)?)?,
            zonal_mean(&baroclinic)?,
        ];
        let is_regularized =
            self.make_elliptic(grid, &mean_stability(temperature)?, &mut tensor)?;

        let (rows, cosines) = rows_in_metres(grid)?;
        let streamfunction =
            solve(grid, rows, tensor.map(|k| k / &cosines), &zonal_mean(forcing)?)?;
        let psi = along_rows(&streamfunction)?;
        let northward = zonal_mean(&vertical_derivative(&psi, Order::Second)?)? / &cosines;
        let omega = -zonal_mean(&calculus.gradient(&psi)?.y)? / &cosines;
        Ok(TransverseCirculation { streamfunction, northward, omega, is_regularized })
    }

    fn make_elliptic(
        &self,
        grid: &Grid,
        mean_stability: &[f64],
        [inertial, stability, shear]: &mut Tensor,
    ) -> Result<Array2<bool>, DiagnosticError> {
        if let Some(margin) = self.margin {
            require(
                margin > 0.0 && margin < 1.0,
                "the margin of regularization",
                "between 0 and 1",
                margin,
            )?;
            check_stable(grid, mean_stability, 0..mean_stability.len())?;
        }
        let coriolis = grid.coriolis();
        let mut is_changed = Array2::from_elem(shear.raw_dim(), false);
        for ((k, j), is_changed) in is_changed.indexed_iter_mut() {
            let given @ [a, b, c] = [inertial[[k, j]], stability[[k, j]], shear[[k, j]]];
            let place = || grid.describe_point([k, j, grid.x().len() / 2]);
            if !(a + b + c).is_finite() {
                return Err(DiagnosticError::Missing {
                    field: "the shear or the stability",
                    place: place(),
                });
            }
            let Some(margin) = self.margin else {
                let faults = [
                    (b <= 0.0, "statically"),
                    (a <= 0.0, "inertially"),
                    (c * c >= a * b, "symmetrically"),
                ];
                match faults.into_iter().find(|(is_faulty, _)| *is_faulty) {
                    Some((_, kind)) => {
                        return Err(DiagnosticError::NotElliptic { kind, place: place() });
                    }
                    None => continue,
                }
            };
            let (a, b) =
                (a.max(margin * coriolis[[j, 0]].powi(2)), b.max(margin * mean_stability[k]));
            let regularized = [a, b, c.abs().min(((1.0 - margin) * a * b).sqrt()).copysign(c)];
            *is_changed = regularized != given;
            [inertial[[k, j]], stability[[k, j]], shear[[k, j]]] = regularized;
        }
        Ok(is_changed)
    }
}

/// Returns the rows as an axis in m, and `cos φ` of each. A row on a pole takes `cos φ` from the middle of its cell.
fn rows_in_metres(grid: &Grid) -> Result<(Points, Array1<f64>), DiagnosticError> {
    let y = grid.y();
    if grid.surface() != Surface::Sphere {
        return Ok((y.clone(), Array1::ones(y.len())));
    }
    let metres: Vec<f64> =
        y.points().iter().map(|latitude| grid.planet().radius() * latitude).collect();
    let latitude = |j: usize| {
        if grid.is_pole(j) { 0.5 * (y.edges()[j] + y.edges()[j + 1]) } else { y.points()[j] }
    };
    Ok((Points::from_points(&metres)?, Array1::from_shape_fn(y.len(), |j| latitude(j).cos())))
}

fn solve(
    grid: &Grid,
    rows: Points,
    [inertial, stability, shear]: Tensor,
    forcing: &Array2<f64>,
) -> Result<Array2<f64>, DiagnosticError> {
    let equation = Equation::new([
        grid.pressure_levels("the Sawyer-Eliassen equation")?.axis().clone(),
        rows,
    ])?
    .with_coefficient_along(0, inertial)?
    .with_coefficient_along(1, stability)?
    .with_cross_coefficient([0, 1], shear)?;
    Ok(Multigrid::plan(&equation, Options::default())?.solve(forcing)?.0)
}
