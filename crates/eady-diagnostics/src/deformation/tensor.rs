//! The horizontal deformation tensor.

use eady_grid::{Calculus, Field, OwnedField, Real, combine};
use ndarray::Dimension;

use crate::{DiagnosticError, FieldResult};

/// The two components of horizontal deformation, in s⁻¹, or of its tendency, in s⁻².
///
/// ```math
/// d_+ = u_x − v_y = d \cos 2γ, \qquad d_× = v_x + u_y = d \sin 2γ
/// ```
///
/// Here `d` is the total deformation, and `γ` is the angle of the axis of dilatation. The components can be added,
/// averaged and interpolated like those of a vector, whereas `d` and `γ` cannot. The source is Spensberger (2014), PhD
/// thesis, University of Bergen, appendix A.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?;
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, v) = (grid.sample(|_, _| 0.0), grid.sample(|x, _| 5.0 + 3e-5 * x));
/// let shear = Deformation::of(&calculus, &u, &v)?;
/// assert!((shear.size()?[[2, 3]] - 3e-5).abs() < 1e-18);
/// assert!((shear.axis()?[[2, 3]].to_degrees() - 45.0).abs() < 1e-12);
/// assert!((shear.relative_to(&u, &v)?.axis()?[[2, 3]].to_degrees() + 45.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "strain")]
#[derive(Debug, Clone)]
pub struct Deformation<T: Real, D: Dimension> {
    /// The [stretching deformation](crate::stretching_deformation) `d₊`.
    pub stretching: OwnedField<T, D>,
    /// The [shearing deformation](crate::shearing_deformation) `d×`.
    pub shearing: OwnedField<T, D>,
}

impl<T: Real, D: Dimension> From<[OwnedField<T, D>; 2]> for Deformation<T, D> {
    fn from([stretching, shearing]: [OwnedField<T, D>; 2]) -> Self {
        Self { stretching, shearing }
    }
}

impl<T: Real, D: Dimension> Deformation<T, D> {
    /// Computes the deformation of a wind in m s⁻¹.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if `u` and `v` do not lie on one grid, or if `calculus` cannot differentiate
    /// them.
    pub fn of(
        calculus: &impl Calculus,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<Self, DiagnosticError> {
        Ok(calculus.map_velocity_gradient(u, v, |g| [g.stretching(), g.shearing()])?.into())
    }

    /// Returns the total deformation `d = √(d₊² + d×²)`.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the two components differ in their grids or shapes.
    #[doc(alias = "total deformation")]
    pub fn size(&self) -> FieldResult<T, D> {
        let [size] =
            combine([self.stretching.view(), self.shearing.view()], |_, [d_plus, d_cross]| {
                [(d_plus * d_plus + d_cross * d_cross).sqrt()]
            })?;
        Ok(size)
    }

    /// Returns the angle `γ` of the [axis of dilatation](crate::dilatation_axis), in radians anticlockwise from the `x`
    /// axis.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the two components differ in their grids or shapes.
    #[doc(alias = "axis of dilatation")]
    pub fn axis(&self) -> FieldResult<T, D> {
        let [axis] =
            combine([self.stretching.view(), self.shearing.view()], |_, [d_plus, d_cross]| {
                // Adding zero turns a stretching of −0 into +0, whose angle is 0 and not π.
                [T::of(0.5) * d_cross.atan2(d_plus + T::zero())]
            })?;
        Ok(axis)
    }

    /// Returns the components in rotated axes whose `x` points along the vector `(u, v)`, such as the wind or the
    /// normal of a ridge.
    ///
    /// The result is missing where the vector vanishes.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the vector and the deformation differ in their grids or shapes.
    #[doc(alias = "natural coordinates")]
    pub fn relative_to(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
    ) -> Result<Self, DiagnosticError> {
        let rotated = combine(
            [self.stretching.view(), self.shearing.view(), u.view(), v.view()],
            |_, [d_plus, d_cross, u, v]| {
                // These are the cosine and the sine of twice the vector's direction.
                let [cos, sin] = [u * u - v * v, (u + u) * v].map(|part| part / (u * u + v * v));
                [cos * d_plus + sin * d_cross, cos * d_cross - sin * d_plus]
            },
        )?;
        Ok(rotated.into())
    }

    /// Converts a tendency `(S₊, S×)` of the components into the tendencies of `[d, γ]`.
    ///
    /// ```math
    /// \dot{d} = \frac{d_+ S_+ + d_× S_×}{d}, \qquad \dot{γ} = \frac{d_+ S_× − d_× S_+}{2 d^2}
    /// ```
    ///
    /// The first is in s⁻², and the second in radians per second anticlockwise. Both are missing where `d = 0`.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the tendency and the deformation differ in their grids or shapes.
    pub fn change_by(&self, tendency: &Self) -> Result<[OwnedField<T, D>; 2], DiagnosticError> {
        let fields = [&self.stretching, &self.shearing, &tendency.stretching, &tendency.shearing]
            .map(Field::view);
        // ANCHOR: change_by
        Ok(combine(fields, |_, [d_plus, d_cross, s_plus, s_cross]| {
            let d_squared = d_plus * d_plus + d_cross * d_cross;
            let size_tendency = (d_plus * s_plus + d_cross * s_cross) / d_squared.sqrt();
            let angle_tendency = (d_plus * s_cross - d_cross * s_plus) / (T::of(2.0) * d_squared);
            [size_tendency, angle_tendency]
        })?)
        // ANCHOR_END: change_by
    }
}
