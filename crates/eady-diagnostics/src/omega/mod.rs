//! Vertical motion.

mod forcing;
mod ground;
mod inversion;
mod kinematic;
mod stability;

use eady_elliptic::Options;
use eady_grid::{Calculus, Field, FieldView, Grid, GridError, OwnedField, Real};
use ndarray::{Array3, Ix2, Ix3};

use self::forcing::Forcing;
use self::inversion::Inversion;
pub use self::kinematic::{Closure, kinematic_omega};
use self::stability::Stability;
use crate::{DiagnosticError, FieldResult};

/// Quasi-geostrophic vertical motion `ω`, in Pa s⁻¹ and positive downwards, from geopotential
/// height in m and temperature in K on pressure levels. It is the default [`OmegaEquation`].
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
pub fn qg_omega<T: Real>(
    calculus: &impl Calculus,
    height: &impl Field<T, Ix3>,
    temperature: &impl Field<T, Ix3>,
) -> FieldResult<f64, Ix3> {
    OmegaEquation::new().solve(calculus, height, temperature)
}

/// The condition on `ω` at one boundary of the domain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Boundary {
    /// `ω` is zero, or has the [values given](OmegaEquation::with_boundary_values).
    #[default]
    Fixed,
    /// `ω` has no gradient across the boundary.
    ZeroGradient,
}

/// The quasi-geostrophic omega equation, with its options:
///
/// ```text
/// ∇·(σ ∇ω) + f² ∂²ω/∂p² = −2 ∇·Q − (R/p) β ∂T/∂x − (R/p) ∇²H
/// ```
///
/// `Q` is the [`q_vector`](crate::q_vector) of the geostrophic wind, `f` and `β` are local, `H` is
/// the heating in K s⁻¹, and `σ` is by default the area mean of
/// [`static_stability`](crate::static_stability) on each level. Nothing is smoothed. The domain must lie in one hemisphere, and
/// may wrap round the globe and hold a pole. The forcing has the order of the calculus, except
/// within three rows of a pole; the left side is of second order, in double precision.
///
/// Van Delden, equation 9.31, with the terms in `β` and `H` of Holton and Hakim, chapter 6. See
/// `docs/theory/omega.md`.
#[derive(Debug, Clone, Default)]
pub struct OmegaEquation<'a> {
    without_beta: bool,
    heating: Option<FieldView<'a, f64, Ix3>>,
    boundary_values: Option<FieldView<'a, f64, Ix3>>,
    stability: Stability<'a>,
    eddy_viscosity: Option<f64>,
    orography: Option<FieldView<'a, f64, Ix2>>,
    sides: Boundary,
    top: Boundary,
    bottom: Boundary,
    solver: Options,
}

/// The vertical motion that each term of an [`OmegaEquation`] forces, in Pa s⁻¹.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct OmegaParts {
    /// The sum of the parts.
    pub total: OwnedField<f64, Ix3>,
    /// From `−2 ∇·Q`.
    pub q_vector: OwnedField<f64, Ix3>,
    /// From the term in `β`.
    pub beta: OwnedField<f64, Ix3>,
    /// From the heating.
    pub heating: OwnedField<f64, Ix3>,
    /// From the values given on the boundaries.
    pub boundary: OwnedField<f64, Ix3>,
    /// From Ekman pumping.
    pub ekman: OwnedField<f64, Ix3>,
    /// From the flow over the orography.
    pub orography: OwnedField<f64, Ix3>,
}

impl<'a> OmegaEquation<'a> {
    /// With `β`, without heating, and with `ω = 0` on the highest and the lowest level and on all
    /// side walls.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out the term in `β`.
    #[must_use]
    pub fn without_beta(self) -> Self {
        Self { without_beta: true, ..self }
    }

    /// Adds the heating `H`, a temperature tendency in K s⁻¹.
    #[must_use]
    pub fn with_heating(self, heating: &'a impl Field<f64, Ix3>) -> Self {
        Self { heating: Some(heating.view()), ..self }
    }

    /// Takes `ω` on the [`Fixed`](Boundary::Fixed) boundaries from this field, whose interior is
    /// not read.
    #[must_use]
    pub fn with_boundary_values(self, omega: &'a impl Field<f64, Ix3>) -> Self {
        Self { boundary_values: Some(omega.view()), ..self }
    }

    /// Sets `σ` on each level, in m² s⁻² Pa⁻².
    #[must_use]
    pub fn with_stability(self, stability: &'a [f64]) -> Self {
        Self { stability: Stability::Profile(stability), ..self }
    }

    /// Sets `σ` at each point. It must be positive wherever `ω` is unknown.
    #[must_use]
    pub fn with_stability_field(self, stability: &'a impl Field<f64, Ix3>) -> Self {
        Self { stability: Stability::Field(stability.view()), ..self }
    }

    /// Takes `σ` at each point from the temperature, but no less than this share of the mean of its level. Real air is
    /// neutral in places, where a share such as 0.1 keeps the equation elliptic.
    #[must_use]
    pub fn with_local_stability(self, least_share: f64) -> Self {
        Self { stability: Stability::Local { least_share }, ..self }
    }

    /// Adds Ekman pumping to `ω` on the lowest level: `−ρ g w`, with `w = ζ_g √(K/(2|f|)) sign f` and this eddy viscosity `K`
    /// in m² s⁻¹. Air rises in cyclones. Holton and Hakim, chapter 8.
    #[must_use]
    pub fn with_ekman_pumping(self, eddy_viscosity: f64) -> Self {
        Self { eddy_viscosity: Some(eddy_viscosity), ..self }
    }

    /// Adds `−ρ g v_g·∇h` to `ω` on the lowest level, for ground of this height in m. As in all quasi-geostrophic theory, the
    /// ground is taken to lie on that level.
    #[must_use]
    pub fn with_terrain(self, height: &'a impl Field<f64, Ix2>) -> Self {
        Self { orography: Some(height.view()), ..self }
    }

    /// Sets the condition on the side walls. A seam or a pole is not a wall.
    #[must_use]
    pub fn with_sides(self, sides: Boundary) -> Self {
        Self { sides, ..self }
    }

    /// Sets the condition on the highest level.
    #[must_use]
    pub fn with_top(self, top: Boundary) -> Self {
        Self { top, ..self }
    }

    /// Sets the condition on the lowest level.
    #[must_use]
    pub fn with_bottom(self, bottom: Boundary) -> Self {
        Self { bottom, ..self }
    }

    /// Sets the solver's tolerance and limit.
    #[must_use]
    pub fn with_solver_options(self, solver: Options) -> Self {
        Self { solver, ..self }
    }

    /// `ω` in Pa s⁻¹, from geopotential height in m and temperature in K.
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

    /// `ω` split by its causes.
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

    /// `ω` for a right side of your own, in Pa⁻¹ s⁻³. The stability must have been given, as a [profile](Self::with_stability)
    /// or a [field](Self::with_stability_field). Of the other options, those for the boundary values, the conditions and the
    /// solver apply.
    pub fn invert(&self, forcing: &impl Field<f64, Ix3>) -> FieldResult<f64, Ix3> {
        let (grid, stability) = (forcing.grid(), self.stability.values(forcing.grid(), None)?);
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
        let (height, temperature) = (height.view().map(T::widen), temperature.view().map(T::widen));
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
