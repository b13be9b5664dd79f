//! The rate of strain in three dimensions.

use eady_grid::{
    Calculus, Field, FieldView, GridError, Order, OwnedField, Real, VerticalCoordinate, combine,
    vertical_derivative,
};
use ndarray::Dimension;

use crate::DiagnosticError;
use crate::surfaces::derivative_between_levels;

/// The rate-of-strain tensor in three dimensions, in s⁻¹.
///
/// ```math
/// e_{ij} = \frac{1}{2} \left( \frac{∂u_i}{∂x_j} + \frac{∂u_j}{∂x_i} \right)
/// ```
///
/// The `z` axis points upwards, and the derivatives include the metric terms of a shallow atmosphere. A line of parcels
/// along the unit vector `n` lengthens at the relative rate `n·e·n`. The horizontal deformation is
/// `(e_xx − e_yy, 2e_xy)`. The source is Batchelor (1967), An Introduction to Fluid Dynamics, section 2.3.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_levels(Levels::height(&[0.0, 800.0, 2000.0])?);
/// # let calculus = FiniteDifference::second_order(&grid)?;
/// let (u, calm) = (grid.sample_levels(|_, _, z| 4e-3 * z)?, grid.sample_levels(|_, _, _| 0.0)?);
/// let strain = StrainTensor::of(&calculus, &u, &calm, &calm, None)?.principal()?;
/// // Shear draws air out along a line that slopes at 45°.
/// assert!((strain.rates[0][[1, 2, 3]] - 2e-3).abs() < 1e-17);
/// assert!((strain.axes[0][0][[1, 2, 3]] - 0.5f64.sqrt()).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "rate of strain", alias = "strain rate")]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct StrainTensor<T: Real, D: Dimension> {
    /// The diagonal elements `[e_xx, e_yy, e_zz]`.
    pub diagonal: [OwnedField<T, D>; 3],
    /// The off-diagonal elements `[e_yz, e_xz, e_xy]`, in the order of the axis that each leaves out.
    pub cross: [OwnedField<T, D>; 3],
}

/// The eigenvalues and eigenvectors of a [`StrainTensor`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PrincipalStrain<T: Real, D: Dimension> {
    /// The principal rates of strain, in s⁻¹, in order from the fastest stretching to the fastest contraction.
    pub rates: [OwnedField<T, D>; 3],
    /// The components `[x, y, z]` of a unit vector along the axis of each rate. The last component that is not zero is
    /// positive.
    pub axes: [[OwnedField<T, D>; 3]; 3],
}

impl<T: Real, D: Dimension> StrainTensor<T, D> {
    /// Computes the tensor of a wind in m s⁻¹. Unless the wind is on height levels, give the `height` of each point, in
    /// m.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the fields do not lie on one grid with two or more levels, if `calculus`
    /// cannot differentiate them, or if there are neither height levels nor a `height`.
    pub fn of(
        calculus: &impl Calculus,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        w: &impl Field<T, D>,
        height: Option<FieldView<'_, T, D>>,
    ) -> Result<Self, DiagnosticError> {
        let [u_x, u_y, v_x, v_y] =
            calculus.map_velocity_gradient(u, v, |g| [g.u_x, g.u_y, g.v_x, g.v_y])?;
        let grad_w = calculus.gradient(w)?;
        let d_dz = |field: FieldView<'_, T, D>| match &height {
            Some(height) => derivative_between_levels(&field, height),
            None if field
                .grid()
                .levels()
                .is_some_and(|levels| levels.coordinate() == VerticalCoordinate::Height) =>
            {
                Ok(vertical_derivative(&field, Order::Second)?)
            }
            None => Err(GridError::Unsupported {
                operation: "the strain tensor",
                needed: "height levels or a field of height",
                found: "neither".to_owned(),
            }
            .into()),
        };
        let u_z = d_dz(u.view())?;
        let v_z = d_dz(v.view())?;
        let w_z = d_dz(w.view())?;
        // A derivative at constant height is that along a level, less the slope of the level times ∂/∂z.
        let grad_z = match &height {
            Some(height) => calculus.gradient(height)?,
            None => [0, 1].map(|_| u_z.map(|_| T::zero())).into(),
        };
        let fields =
            [&u_x, &u_y, &v_x, &v_y, &grad_w.x, &grad_w.y, &u_z, &v_z, &w_z, &grad_z.x, &grad_z.y]
                .map(Field::view);
        let [xx, yy, yz, xz, xy] =
            combine(fields, |_, [u_x, u_y, v_x, v_y, w_x, w_y, u_z, v_z, w_z, z_x, z_y]| {
                let half = T::of(0.5);
                [
                    u_x - z_x * u_z,
                    v_y - z_y * v_z,
                    half * (v_z + w_y - z_y * w_z),
                    half * (u_z + w_x - z_x * w_z),
                    half * (u_y - z_y * u_z + v_x - z_x * v_z),
                ]
            })?;
        Ok(Self { diagonal: [xx, yy, w_z], cross: [yz, xz, xy] })
    }

    /// Computes the principal rates and axes. They are missing wherever an element of the tensor is.
    ///
    /// # Errors
    ///
    /// Returns [`DiagnosticError::Grid`] if the six elements differ in their grids or shapes.
    #[doc(alias = "eigenvalues")]
    pub fn principal(&self) -> Result<PrincipalStrain<T, D>, DiagnosticError> {
        let [xx, yy, zz] = &self.diagonal;
        let [yz, xz, xy] = &self.cross;
        let [a, b, c, ax, ay, az, bx, by, bz, cx, cy, cz] =
            combine([xx, yy, zz, yz, xz, xy].map(Field::view), |_, parts| {
                let [xx, yy, zz, yz, xz, xy] = parts.map(T::widen);
                let pairs = eigenpairs([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]);
                std::array::from_fn(|n| {
                    T::of(if n < 3 { pairs[n].0 } else { pairs[n / 3 - 1].1[n % 3] })
                })
            })?;
        Ok(PrincipalStrain { rates: [a, b, c], axes: [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] })
    }
}

/// The eigenvalues and eigenvectors of a symmetric matrix, the largest first. Jacobi's rotations keep the small
/// horizontal rate accurate beside a vertical shear that is a thousand times as large.
fn eigenpairs(mut matrix: [[f64; 3]; 3]) -> [(f64, [f64; 3]); 3] {
    if !matrix.as_flattened().iter().all(|part| part.is_finite()) {
        return [(f64::NAN, [f64::NAN; 3]); 3];
    }
    let mut vectors = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    // Convergence is quadratic, and takes five sweeps at most.
    for (p, q) in [(0, 2), (1, 2), (0, 1)].into_iter().cycle().take(18) {
        if matrix[p][q].abs() <= 1e-17 * (matrix[p][p].abs() + matrix[q][q].abs()) {
            continue;
        }
        let cotangent = (matrix[q][q] - matrix[p][p]) / (2.0 * matrix[p][q]);
        let tangent = cotangent.signum() / (cotangent.abs() + (1.0 + cotangent * cotangent).sqrt());
        let cos = (1.0 + tangent * tangent).sqrt().recip();
        let rotate = |a: f64, b: f64| (cos * (a - tangent * b), cos * (b + tangent * a));
        for d in 0..3 {
            (matrix[p][d], matrix[q][d]) = rotate(matrix[p][d], matrix[q][d]);
            (vectors[p][d], vectors[q][d]) = rotate(vectors[p][d], vectors[q][d]);
        }
        matrix.iter_mut().for_each(|row| (row[p], row[q]) = rotate(row[p], row[q]));
        (matrix[p][q], matrix[q][p]) = (0.0, 0.0);
    }
    let mut pairs = [0, 1, 2].map(|n| {
        let sign = vectors[n].iter().rfind(|part| **part != 0.0).map_or(1.0, |part| part.signum());
        (matrix[n][n], vectors[n].map(|part| sign * part))
    });
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    pairs
}
