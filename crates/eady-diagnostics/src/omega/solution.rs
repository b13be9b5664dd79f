//! Solving the omega equation, whole or term by term.

use eady_grid::{Calculus, Field, Grid, GridError, OwnedField, Real};
use ndarray::{Array3, Ix3};

use super::OmegaEquation;
use super::forcing::Forcing;
use super::inversion::Inversion;
use crate::{DiagnosticError, FieldResult};

/// Computes the quasi-geostrophic vertical motion `ω`, in Pa s⁻¹ and positive downwards.
///
/// It solves the default [`OmegaEquation`] for a geopotential height in m and a temperature in K on pressure levels.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::channel([24, 9], [4000e3, 2000e3])?.with_f_plane(1e-4)?;
/// let grid = grid.with_levels(Levels::pressure(&[1e5, 85e3, 70e3, 50e3, 30e3])?);
/// let wave = |x: f64| (std::f64::consts::TAU * x / 4000e3).cos();
/// // A trough at x = 0, in a westerly shear.
/// let height = grid.sample_levels(|x, _, _| -50.0 * wave(x))?;
/// let temperature = grid.sample_levels(|_, y, _| 260.0 - 1e-5 * y)?;
///
/// let omega = qg_omega(&FiniteDifference::second_order(&grid)?, &height, &temperature)?;
/// assert!(omega[[2, 4, 6]] < 0.0 && omega[[2, 4, 18]] > 0.0); // ascent ahead, descent behind
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails for the same reasons as [`OmegaEquation::solve`].
#[doc(alias = "omega equation", alias = "vertical motion")]
pub fn qg_omega<T: Real>(
    calculus: &impl Calculus,
    height: &impl Field<T, Ix3>,
    temperature: &impl Field<T, Ix3>,
) -> FieldResult<f64, Ix3> {
    OmegaEquation::new().solve(calculus, height, temperature)
}

/// The vertical motion that each term of an [`OmegaEquation`] forces, in Pa s⁻¹.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct OmegaParts {
    /// The sum of the parts.
    pub total: OwnedField<f64, Ix3>,
    /// The part forced by the Q-vector term `−2 ∇·Q`.
    pub q_vector: OwnedField<f64, Ix3>,
    /// The part forced by the term in `β`.
    pub beta: OwnedField<f64, Ix3>,
    /// The part forced by the heating.
    pub heating: OwnedField<f64, Ix3>,
    /// The part forced by the values given on the boundaries.
    pub boundary: OwnedField<f64, Ix3>,
    /// The part forced by Ekman pumping.
    pub ekman: OwnedField<f64, Ix3>,
    /// The part forced by the flow over the orography.
    pub orography: OwnedField<f64, Ix3>,
}

impl OmegaEquation<'_> {
    /// Solves for `ω`, in Pa s⁻¹, given the geopotential height in m and the temperature in K.
    ///
    /// # Errors
    ///
    /// Fails unless the fields and `calculus` share a grid in one hemisphere, with pressure levels. There must be at
    /// least three levels if the stability is computed from the temperature. It also fails if a value is missing, if
    /// the stratification is not stable, if an option is out of range or conflicts with another, or if the solver
    /// fails.
    pub fn solve<T: Real>(
        &self,
        calculus: &impl Calculus,
        height: &impl Field<T, Ix3>,
        temperature: &impl Field<T, Ix3>,
    ) -> FieldResult<f64, Ix3> {
        let (inversion, forcing) = self.set_up(calculus, height, temperature)?;
        let boundary = [self.given_values(height.grid())?, forcing.ekman, forcing.orography]
            .into_iter()
            .flatten()
            .reduce(|a, b| a + b);
        inversion.solve(&(forcing.q_vector + forcing.beta + forcing.heating), boundary.as_deref())
    }

    /// Solves for the part of `ω` that each term forces. The inputs are those of [`solve`](Self::solve).
    ///
    /// # Errors
    ///
    /// Fails for the same reasons as [`solve`](Self::solve).
    pub fn parts<T: Real>(
        &self,
        calculus: &impl Calculus,
        height: &impl Field<T, Ix3>,
        temperature: &impl Field<T, Ix3>,
    ) -> Result<OmegaParts, DiagnosticError> {
        let (inversion, forcing) = self.set_up(calculus, height, temperature)?;
        let unforced = Array3::zeros(forcing.beta.raw_dim());
        let q_vector = inversion.solve(&forcing.q_vector, None)?;
        let beta = inversion.solve(&forcing.beta, None)?;
        let heating = inversion.solve(&forcing.heating, None)?;
        let boundary = inversion.solve(&unforced, self.given_values(height.grid())?.as_deref())?;
        let ekman = inversion.solve(&unforced, forcing.ekman.as_deref())?;
        let orography = inversion.solve(&unforced, forcing.orography.as_deref())?;
        let parts = [&q_vector, &beta, &heating, &boundary, &ekman, &orography];
        let total = q_vector
            .grid()
            .field(parts.into_iter().fold(unforced, |sum, part| sum + part.values()))?;
        Ok(OmegaParts { total, q_vector, beta, heating, boundary, ekman, orography })
    }

    /// Solves for the `ω` that a right-hand side of your own forces. The forcing is in Pa⁻¹ s⁻³.
    ///
    /// Of the other options, only the stability, the boundary values, the boundary conditions and the solver's options
    /// apply.
    ///
    /// # Errors
    ///
    /// Fails unless a positive stability was given as a [profile](Self::with_stability) or a
    /// [field](Self::with_stability_field), and the grid has pressure levels and lies in one hemisphere. It also fails
    /// if the fields are on different grids, or if the solver meets a missing value or does not converge.
    pub fn invert(&self, forcing: &impl Field<f64, Ix3>) -> FieldResult<f64, Ix3> {
        let grid = forcing.grid();
        let stability = self.stability.values(forcing.grid(), None)?;
        Inversion::plan(grid, &stability, self)?
            .solve(&forcing.values(), self.given_values(grid)?.as_deref())
    }

    fn given_values(&self, grid: &Grid) -> Result<Option<Array3<f64>>, GridError> {
        self.boundary_values
            .as_ref()
            .map(|given| grid.check_same(given.grid()).map(|()| given.values().to_owned()))
            .transpose()
    }

    fn set_up<T: Real>(
        &self,
        calculus: &impl Calculus,
        height: &impl Field<T, Ix3>,
        temperature: &impl Field<T, Ix3>,
    ) -> Result<(Inversion, Forcing), DiagnosticError> {
        let height = height.view().map(T::widen);
        let temperature = temperature.view().map(T::widen);
        let grid = temperature.grid();
        grid.check_same(height.grid())?;
        let inputs = [
            ("the height", Some(height.view())),
            ("the temperature", Some(temperature.view())),
            ("the heating", self.heating.clone()),
        ];
        for (name, field) in inputs {
            field.map_or(Ok(()), |field| crate::error::check_complete(name, &field))?;
        }
        let stability = self.stability.values(grid, Some(&temperature))?;
        let inversion = Inversion::plan(grid, &stability, self)?;
        Ok((inversion, Forcing::new(calculus, &height, &temperature, self)?))
    }
}
