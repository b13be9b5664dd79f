//! The Helmholtz decomposition of a wind on any grid, including a limited area.

use eady_elliptic::{Equation, Options, Side, SideValues};
use eady_grid::{
    Calculus, Field, FieldView, GridError, Real, VectorField, area_departure, area_mean,
};
use ndarray::{Axis, Ix3, Zip};

use super::{AnySolver, Volume, boundary_flow};
use crate::DiagnosticError;
use crate::error::check_complete;

/// A wind written as the sum of its rotational, divergent and harmonic parts, and also as `k×∇ψ + ∇χ`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WindParts {
    /// The streamfunction `ψ`, in m² s⁻¹, with an area mean of zero. It describes both the rotational and the harmonic
    /// wind, which blow with higher values on their right.
    pub streamfunction: Volume,
    /// The velocity potential `χ`, in m² s⁻¹. The divergent wind blows towards higher values. `χ` is zero on the walls,
    /// except that the two walls of a zonal belt differ by the potential of the harmonic wind's mean flow across them.
    pub velocity_potential: Volume,
    /// The rotational wind, in m s⁻¹. It carries all the vorticity within the domain, and does not cross the walls.
    pub rotational: VectorField<f64, Ix3>,
    /// The divergent wind, in m s⁻¹. It carries all the divergence, and does not blow along the walls.
    pub divergent: VectorField<f64, Ix3>,
    /// The harmonic wind, in m s⁻¹, which has neither vorticity nor divergence and represents sources outside the
    /// domain. It is zero on the globe. On a periodic plane it is the mean wind, which `ψ` cannot describe.
    pub harmonic: VectorField<f64, Ix3>,
}

/// Splits a wind, in m s⁻¹, into its rotational, divergent and harmonic parts.
///
/// Three Poisson problems are solved on each level:
///
/// ```math
/// ∇^2 ψ_r = ζ, \qquad ∇^2 χ = δ, \qquad ∇^2 ψ_h = 0
/// ```
///
/// The walls are the outermost rows and columns. `ψ_r` and `χ` are zero on them, and `ψ_h` carries the flow across them
/// that `∇χ` does not. No part is computed as a residual, so the sum of the parts differs from the wind by the
/// second-order error of the scheme. See Lynch (1989), Mon. Weather Rev. 117, 1492–1500.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::bounded([21, 15], [2e6, 1e6])?.with_levels(Levels::pressure(&[5e4])?);
/// // Pure strain has no vorticity and no divergence.
/// let (u, v) = (grid.sample_levels(|x, _, _| 1e-5 * x)?, grid.sample_levels(|_, y, _| -1e-5 * y)?);
/// let parts = wind_parts(&FiniteDifference::second_order(&grid)?, &u, &v)?;
/// assert!((parts.harmonic.x[[0, 7, 10]] - 10.0).abs() < 1e-8 && parts.rotational.x[[0, 7, 10]].abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the wind has a missing value, if the grid is periodic in `y` but not in `x`, or if the solver fails. It
/// also fails if the fields differ in grid or shape, or `calculus` was made for another grid.
#[doc(alias = "Helmholtz decomposition", alias = "streamfunction", alias = "velocity potential")]
pub fn wind_parts<T: Real>(
    calculus: &impl Calculus,
    u: &impl Field<T, Ix3>,
    v: &impl Field<T, Ix3>,
) -> Result<WindParts, DiagnosticError> {
    let (u, v) = (u.view().map(T::widen), v.view().map(T::widen));
    check_complete("the eastward wind", &u).and(check_complete("the northward wind", &v))?;
    let sources = [calculus.curl(&u, &v)?, calculus.divergence(&u, &v)?];
    split([u.view(), v.view()], sources, &|potential| calculus.gradient(potential))
}

type Gradient<'a> = &'a dyn Fn(&Volume) -> Result<VectorField<f64, Ix3>, GridError>;

fn split(
    [u, v]: [FieldView<'_, f64, Ix3>; 2],
    [vorticity, divergence]: [Volume; 2],
    gradient: Gradient<'_>,
) -> Result<WindParts, DiagnosticError> {
    let grid = u.grid();
    let sides = boundary_flow::walls_of(u.grid())?;
    let mut equation = Equation::on_surface(grid)?;
    if sides[1] == [true; 2] {
        equation = equation.with_sides(0, Side::Dirichlet, Side::Dirichlet)?;
    }
    // On a closed surface, the means of vorticity and divergence are truncation errors.
    let solver = AnySolver::plan(&equation, Options::default().with_mean_removed(true))?;
    let invert = |source: &Volume, mut potential: Volume| -> Result<Volume, DiagnosticError> {
        for (source, mut layer) in
            source.values().outer_iter().zip(potential.values_mut().outer_iter_mut())
        {
            solver.solve(&source, &SideValues::new(), &mut layer)?;
        }
        Ok(potential)
    };
    let k_cross = |vector: VectorField<f64, Ix3>| {
        VectorField::from([vector.y.map(|vector| -vector), vector.x])
    };
    let zeros = u.map(|_| 0.0);
    let rotational = invert(&vorticity, zeros.clone())?;
    let mut potential = invert(&divergence, zeros.clone())?;
    let divergent = gradient(&potential)?;

    // A sector has no gradient at its pole, where χ is zero on all sides.
    let minus = |wind: &FieldView<'_, f64, Ix3>, part: &Volume| {
        Zip::from(wind.values())
            .and(part.values())
            .map_collect(|wind, part| if part.is_nan() { *wind } else { wind - part })
    };
    let residual = [minus(&u, &divergent.x), minus(&v, &divergent.y)];
    let mut on_walls = zeros.clone();
    let mut across = zeros.clone();
    for level in 0..zeros.values().len_of(Axis(0)) {
        let residual = residual.each_ref().map(|residual| residual.index_axis(Axis(0), level));
        if sides != [[false; 2]; 2] {
            on_walls
                .values_mut()
                .index_axis_mut(Axis(0), level)
                .assign(&boundary_flow::streamfunction(grid, sides, residual));
        }
        if sides == [[true; 2], [false; 2]] {
            across
                .values_mut()
                .index_axis_mut(Axis(0), level)
                .assign(&boundary_flow::through_flow(grid, residual[1]));
        }
    }
    let mut streamfunction = invert(&zeros, on_walls)?;
    let mut harmonic = k_cross(gradient(&streamfunction)?);
    let through = gradient(&across)?;
    harmonic.y.values_mut().scaled_add(1.0, &through.y.values());
    if grid.y().is_periodic() {
        for (part, wind) in [(&mut harmonic.x, &u), (&mut harmonic.y, &v)] {
            part.values_mut().assign(&area_mean(wind)?.insert_axis(Axis(1)).insert_axis(Axis(2)));
        }
    }
    streamfunction.values_mut().scaled_add(1.0, &rotational.values());
    potential.values_mut().scaled_add(1.0, &across.values());
    Ok(WindParts {
        streamfunction: area_departure(&streamfunction)?,
        velocity_potential: potential,
        rotational: k_cross(gradient(&rotational)?),
        divergent,
        harmonic,
    })
}
