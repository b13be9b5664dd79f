//! The decomposition of vertical motion relative to the isentropes.

use eady_grid::internal::finite;
use eady_grid::{
    Calculus, Field, FieldView, Order, OwnedField, Real, VerticalCoordinate, combine,
    vertical_derivative,
};
use ndarray::Dimension;

use crate::DiagnosticError;

/// The parts of the vertical motion, as `w` in m s⁻¹ on height levels or as `ω` in Pa s⁻¹ on pressure levels.
///
/// They are missing where the air is not statically stable.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct VerticalMotionParts<T: Real, D: Dimension> {
    /// The motion along sloping isentropes, `(v − c)·∇z_θ`.
    pub upglide: OwnedField<T, D>,
    /// The motion of the isentropes themselves as seen from the moving frame, `∂z_θ/∂t + c·∇z_θ`.
    pub displacement: OwnedField<T, D>,
    /// The diabatic motion across the isentropes, `θ̇/(∂θ/∂z)`.
    pub heating: OwnedField<T, D>,
    /// The sum of the three parts, which does not depend on the frame.
    pub total: OwnedField<T, D>,
}

/// Splits the vertical motion into isentropic displacement, upglide and diabatic ascent, by the thermodynamic equation.
///
/// ```math
/// w = \left( \frac{∂z_θ}{∂t} + \mathbf{c} \cdot ∇z_θ \right) + (\mathbf{v} − \mathbf{c}) \cdot ∇z_θ
///   + \frac{\dot{θ}}{∂θ/∂z}, \qquad ∇z_θ = −\frac{∇θ}{∂θ/∂z}
/// ```
///
/// `z_θ` is the height of an isentrope, and `c` is the velocity of the frame of reference. On pressure levels, pressure
/// replaces height throughout. See van Delden, equation 9.108.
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
#[doc(alias = "isentropic upglide", alias = "isentropic lift")]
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
    /// Creates the decomposition for adiabatic flow, in a frame fixed to the ground.
    pub fn new() -> Self {
        Self { frame: [0.0; 2], heating: None }
    }

    /// Sets the velocity of the frame along `[x, y]`, in m s⁻¹. It might be the velocity of a cyclone.
    ///
    /// # Errors
    ///
    /// Fails if a component is not finite.
    pub fn in_frame(self, [x, y]: [f64; 2]) -> Result<Self, DiagnosticError> {
        Ok(Self {
            frame: [
                finite("the velocity of the frame", x)?,
                finite("the velocity of the frame", y)?,
            ],
            ..self
        })
    }

    /// Sets the heating `θ̇`, in K s⁻¹, which is the diabatic tendency of temperature times `θ/T`.
    #[must_use]
    pub fn with_potential_heating(self, heating: &'a impl Field<T, D>) -> Self {
        Self { heating: Some(heating.view()), ..self }
    }

    /// Computes the parts from the wind in m s⁻¹, `θ` in K, and the local `tendency` `∂θ/∂t` in K s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if there are not at least two height or pressure levels, the fields differ in grid or shape, or `calculus`
    /// was made for another grid.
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
            grid.pressure_levels("isentropic upglide, without height levels,")?;
        }
        let gradient = calculus.gradient(theta)?;
        let stability = vertical_derivative(theta, Order::Second)?;
        let zeros = theta.view().map(|_| T::zero());
        let fields = [
            u.view(),
            v.view(),
            gradient.x.view(),
            gradient.y.view(),
            stability.view(),
            tendency.view(),
            self.heating.clone().unwrap_or(zeros.view()),
        ];
        let [c_x, c_y] = self.frame.map(T::of);
        let up = T::of(if is_height { 1.0 } else { -1.0 });
        let [upglide, displacement, heating, total] =
            combine(fields, |_, [u, v, theta_x, theta_y, stability, tendency, heating]| {
                let per_kelvin =
                    if up * stability > T::zero() { stability.recip() } else { T::nan() };
                let upglide = (c_x - u) * theta_x + (c_y - v) * theta_y;
                let displacement = -tendency - c_x * theta_x - c_y * theta_y;
                [upglide, displacement, heating, upglide + displacement + heating]
                    .map(|part| part * per_kelvin)
            })?;
        Ok(VerticalMotionParts { upglide, displacement, heating, total })
    }
}
