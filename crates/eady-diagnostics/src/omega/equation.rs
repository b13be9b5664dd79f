//! The quasi-geostrophic omega equation and its options.

use eady_elliptic::Options;
use eady_grid::{Field, FieldView};
use ndarray::{Ix2, Ix3};

use super::stability::Stability;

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

/// The quasi-geostrophic omega equation in Q-vector form, with its options.
///
/// ```math
/// ∇ \cdot (σ ∇ω) + f^2 \frac{∂^2 ω}{∂p^2}
///   = −2 ∇ \cdot \mathbf{Q} − \frac{R}{p} β \frac{∂T}{∂x} − \frac{R}{p} ∇^2 H
/// ```
///
/// `Q` is the [`q_vector`](crate::q_vector) of the geostrophic wind, `f` and `β` take their local values, and `H` is
/// the heating in K s⁻¹. By default `σ` is the area mean of the [`static_stability`](crate::static_stability) on each
/// level.
///
/// The domain must lie in one hemisphere, but it may wrap round the globe and contain a pole. Nothing is smoothed. The
/// forcing has the order of accuracy of the calculus, except within three rows of a pole. The left-hand side is of
/// second order, and is computed in double precision.
///
/// This is equation 9.31 of van Delden, with the terms in `β` and `H` from Holton and Hakim, chapter 6. See
/// `docs/theory/omega.md`.
#[derive(Debug, Clone, Default)]
pub struct OmegaEquation<'a> {
    pub(super) without_beta: bool,
    pub(super) heating: Option<FieldView<'a, f64, Ix3>>,
    pub(super) boundary_values: Option<FieldView<'a, f64, Ix3>>,
    pub(super) stability: Stability<'a>,
    pub(super) eddy_viscosity: Option<f64>,
    pub(super) orography: Option<FieldView<'a, f64, Ix2>>,
    pub(super) sides: Boundary,
    pub(super) top: Boundary,
    pub(super) bottom: Boundary,
    pub(super) solver: Options,
}

impl<'a> OmegaEquation<'a> {
    /// Creates the equation with the term in `β` and without heating. `ω` is zero on the highest and the lowest level
    /// and on all side walls.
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

    /// Sets `σ` at each point, in m² s⁻² Pa⁻². It must be positive wherever `ω` is unknown.
    #[must_use]
    pub fn with_stability_field(self, stability: &'a impl Field<f64, Ix3>) -> Self {
        Self { stability: Stability::Field(stability.view()), ..self }
    }

    /// Computes `σ` at each point from the temperature, but keeps it at or above a fraction of its mean on the level.
    ///
    /// Real air is neutral in places. A fraction such as 0.1 keeps the equation elliptic there.
    #[must_use]
    pub fn with_local_stability(self, least_fraction: f64) -> Self {
        Self { stability: Stability::Local { least_fraction }, ..self }
    }

    /// Adds Ekman pumping to `ω` on the lowest level, for an eddy viscosity `K` in m² s⁻¹.
    ///
    /// ```math
    /// ω = −ρ g w, \qquad w = ζ_g \sqrt{\frac{K}{2 |f|}} \, \mathrm{sign}(f)
    /// ```
    ///
    /// The pumping makes air rise in cyclones. See Holton and Hakim, chapter 8.
    #[must_use]
    pub fn with_ekman_pumping(self, eddy_viscosity: f64) -> Self {
        Self { eddy_viscosity: Some(eddy_viscosity), ..self }
    }

    /// Adds the flow over terrain of height `h`, in m, to `ω` on the lowest level.
    ///
    /// ```math
    /// ω = −ρ g \, \mathbf{v}_g \cdot ∇h
    /// ```
    ///
    /// As in all quasi-geostrophic theory, the ground is taken to lie on that level.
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

    /// Sets the solver's tolerance and its limit on iterations.
    #[must_use]
    pub fn with_solver_options(self, solver: Options) -> Self {
        Self { solver, ..self }
    }
}
