//! Vertical motion as the isentropes see it.

use eady_grid::internal::finite;
use eady_grid::{
    Calculus, Field, FieldView, Order, OwnedField, Real, VerticalCoordinate, combine,
    vertical_derivative,
};
use ndarray::Dimension;

use crate::DiagnosticError;

/// The parts of the vertical motion: `w` in m s⁻¹ on height levels, or `ω` in Pa s⁻¹ on pressure levels. They are missing where
/// the air is not stable.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct VerticalMotionParts<T: Real, D: Dimension> {
    /// Along sloping isentropes: `(v − c)·∇z_θ`.
    pub upglide: OwnedField<T, D>,
    /// Of the isentropes themselves, as seen from the moving frame: `∂z_θ/∂t + c·∇z_θ`.
    pub displacement: OwnedField<T, D>,
    /// Across the isentropes: `θ̇/(∂θ/∂z)`.
    pub heating: OwnedField<T, D>,
    /// Their sum, which does not depend on the frame.
    pub total: OwnedField<T, D>,
}

/// Splits vertical motion by the thermodynamic equation. With the height `z_θ` of an isentrope, `∇z_θ = −∇θ/(∂θ/∂z)`, and a frame
/// that moves at `c`:
///
/// `w = (∂z_θ/∂t + c·∇z_θ) + (v − c)·∇z_θ + θ̇/(∂θ/∂z)`.
///
/// Pressure may stand for height throughout. Van Delden, equation 9.108.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_levels(Levels::height(&[0.0, 800.0, 2000.0])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// // The isentropes rise by 1 in 400 towards the north, and stand still.
/// let theta = grid.sample_levels(|_, y, z| 290.0 - 1e-5 * y + 4e-3 * z)?;
/// let (zero, v) = (grid.sample_levels(|_, _, _| 0.0)?, grid.sample_levels(|_, _, _| 10.0)?);
/// let parts = IsentropicMotion::new().in_frame([0.0, 4.0])?.parts(&calculus, &zero, &v, &theta, &zero)?;
/// assert!((parts.upglide[[1, 2, 3]] - 0.015).abs() < 1e-13 && (parts.total[[1, 2, 3]] - 0.025).abs() < 1e-13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct IsentropicMotion<'a, T: Real, D: Dimension> {
    frame: [f64; 2],
    heating: Option<FieldView<'a, T, D>>,
}

impl<T: Real, D: Dimension> Default for IsentropicMotion<'_, T, D> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, T: Real, D: Dimension> IsentropicMotion<'a, T, D> {
    /// Adiabatic, and seen from the ground.
    pub fn new() -> Self {
        Self { frame: [0.0; 2], heating: None }
    }

    /// Seen from a frame with this velocity along `[x, y]`, in m s⁻¹, such as that of a cyclone.
    pub fn in_frame(self, [x, y]: [f64; 2]) -> Result<Self, DiagnosticError> {
        Ok(Self {
            frame: [
                finite("the velocity of the frame", x)?,
                finite("the velocity of the frame", y)?,
            ],
            ..self
        })
    }

    /// With `θ̇`, in K s⁻¹: the heating of temperature times `θ/T`.
    #[must_use]
    pub fn with_potential_heating(self, heating: &'a impl Field<T, D>) -> Self {
        Self { heating: Some(heating.view()), ..self }
    }

    /// For a wind in m s⁻¹, `θ` in K, and `∂θ/∂t` at fixed points in K s⁻¹.
    pub fn parts(
        &self,
        calculus: &impl Calculus,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        theta: &impl Field<T, D>,
        tendency: &impl Field<T, D>,
    ) -> Result<VerticalMotionParts<T, D>, DiagnosticError> {
        let grid = theta.grid();
        let is_height =
            grid.levels().is_some_and(|levels| levels.coordinate() == VerticalCoordinate::Height);
        if !is_height {
            grid.pressure_levels("isentropic upglide, off height levels,")?;
        }
        let (slope, stability, none) = (
            calculus.gradient(theta)?,
            vertical_derivative(theta, Order::Second)?,
            theta.view().map(|_| T::zero()),
        );
        let fields = [
            u.view(),
            v.view(),
            slope.x.view(),
            slope.y.view(),
            stability.view(),
            tendency.view(),
            self.heating.clone().unwrap_or(none.view()),
        ];
        let ([c_x, c_y], up) = (self.frame.map(T::of), T::of(if is_height { 1.0 } else { -1.0 }));
        let [upglide, displacement, heating, total] =
            combine(fields, |_, [u, v, theta_x, theta_y, stability, tendency, heating]| {
                let per_kelvin =
                    if up * stability > T::zero() { stability.recip() } else { T::nan() };
                let (upglide, displacement) = (
                    (c_x - u) * theta_x + (c_y - v) * theta_y,
                    -tendency - c_x * theta_x - c_y * theta_y,
                );
                [upglide, displacement, heating, upglide + displacement + heating]
                    .map(|part| part * per_kelvin)
            })?;
        Ok(VerticalMotionParts { upglide, displacement, heating, total })
    }
}
