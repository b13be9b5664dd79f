//! Dimensionless numbers that tell whether air goes over a mountain or round it.

use eady_grid::internal::{finite, positive};
use eady_grid::{Calculus, Field, FieldView, OwnedField, area_mean, combine};
use ndarray::{Ix2, Ix3};

use super::protrusion::ground_value;
use crate::DiagnosticError;
use crate::geometry::distance;

/// Computes the mountain Froude number of a wind `U` in m s⁻¹, a buoyancy frequency `N` in s⁻¹ and a height `h` in m.
///
/// ```math
/// \mathrm{Fr} = \frac{|U|}{N h}
/// ```
///
/// The air is blocked when the number is below about 1. See Spensberger (2014), PhD thesis, University of Bergen,
/// equation 1.
///
/// ```
/// assert_eq!(eady_diagnostics::mountain_froude_number(-10.0, 0.01, 2000.0)?, 0.5);
/// # Ok::<(), eady_diagnostics::DiagnosticError>(())
/// ```
///
/// # Errors
///
/// Fails unless all three arguments are finite, and the buoyancy frequency and the height are positive.
pub fn mountain_froude_number(
    wind: f64,
    buoyancy_frequency: f64,
    height: f64,
) -> Result<f64, DiagnosticError> {
    Ok(finite("the wind", wind)?.abs()
        / (positive("the buoyancy frequency", buoyancy_frequency)?
            * positive("the height of the mountain", height)?))
}

/// Computes the ratio of the slope of a mountain to the slope of the isentropes.
///
/// ```math
/// \frac{h \, ∂θ/∂z}{|l \, ∂θ/∂y|}
/// ```
///
/// The mountain rises by the height `h` over the distance `l` along `y`, both in m. The gradients of `θ` are in K m⁻¹.
/// When the ratio is above 1, the mountain pierces the isentropes and the air is blocked. See Spensberger (2014),
/// equation 2.
///
/// ```
/// let number = eady_diagnostics::isentropic_slope_number([500e3, 2000.0], [-1e-5, 4e-3])?;
/// assert!((number - 1.6).abs() < 1e-14);
/// # Ok::<(), eady_diagnostics::DiagnosticError>(())
/// ```
///
/// # Errors
///
/// Fails unless all the arguments are finite, and the length, the height and `∂θ/∂z` are positive.
// ANCHOR: isentropic_slope_number
pub fn isentropic_slope_number(
    [length, height]: [f64; 2],
    [theta_y, theta_z]: [f64; 2],
) -> Result<f64, DiagnosticError> {
    let rise = positive("the height of the mountain", height)?
        * positive("the vertical gradient of θ", theta_z)?;
    Ok(rise
        / (positive("the length of the mountain", length)?
            * finite("the horizontal gradient of θ", theta_y)?)
        .abs())
}
// ANCHOR_END: isentropic_slope_number

/// The scales of the highest mountain in a region, and of the air around it.
///
/// The air is sampled in the layer from a quarter to three quarters of the mountain's height, and is averaged over the
/// points whose ground lies below that layer. Choose the region with care, because the scales of a real flow are a
/// matter of judgement.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::bounded([9, 41], [800e3, 4000e3])?.with_levels(Levels::height(&[0.0, 900.0, 3000.0])?);
/// let ground = grid.sample(|_, y| (2000.0 - 4e-3 * (y - 2000e3).abs()).max(0.0));
/// let (u, v) = (grid.sample_levels(|_, _, _| 6.0)?, grid.sample_levels(|_, _, _| 8.0)?);
/// let (theta, height) = (grid.sample_levels(|_, y, z| 310.0 - 1e-5 * y + 4e-3 * z)?, grid.sample_levels(|_, _, z| z)?);
/// let barrier = Barrier::of(&FiniteDifference::second_order(&grid)?, &u, &v, &theta, &height, &ground)?;
/// assert!((barrier.slope_number()? - 1.6).abs() < 1e-9 && (barrier.froude_number()? - 0.4329).abs() < 1e-4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Barrier {
    /// The height `h` of the highest ground above the lowest, in m.
    pub height: f64,
    /// The width `l` of the mountain along `y` at half its height, in m. For straight flanks this equals the distance
    /// from foot to summit.
    pub length: f64,
    /// The speed `U` of the mean wind, in m s⁻¹.
    pub wind: f64,
    /// The buoyancy frequency `N = √(g/θ ∂θ/∂z)`, in s⁻¹. It is NaN if the layer is unstable.
    pub buoyancy_frequency: f64,
    /// The gradient `[∂θ/∂y, ∂θ/∂z]` of potential temperature, in K m⁻¹.
    pub theta_gradient: [f64; 2],
}

impl Barrier {
    /// Measures the scales from fields on any kind of levels.
    ///
    /// The wind is in m s⁻¹ and `theta` is in K. `height` is the height of each point and `ground` that of the ground,
    /// both in m.
    ///
    /// # Errors
    ///
    /// Fails if the ground is flat, if it does not fall to half the mountain's height both north and south of the
    /// summit, or if there are no data beside the mountain. It also fails if the grids differ, or if there are fewer
    /// than two levels.
    pub fn of(
        calculus: &impl Calculus,
        u: &impl Field<f64, Ix3>,
        v: &impl Field<f64, Ix3>,
        theta: &impl Field<f64, Ix3>,
        height: &impl Field<f64, Ix3>,
        ground: &impl Field<f64, Ix2>,
    ) -> Result<Self, DiagnosticError> {
        let [u, v, theta, height] = &[u.view(), v.view(), theta.view(), height.view()];
        let grid = ground.grid();
        let terrain = grid.field(ground.values())?.into_values();
        let known = || terrain.indexed_iter().filter(|(_, height)| height.is_finite());
        let foot = known().map(|(_, height)| *height).fold(f64::INFINITY, f64::min);
        let ((row, column), summit) = known()
            .max_by(|a, b| a.1.total_cmp(b.1))
            .map_or(((0, 0), f64::NAN), |(at, height)| (at, *height));
        let rise = positive("the height of the highest ground above the lowest", summit - foot)?;

        let half = foot + 0.5 * rise;
        let position = |j: usize| [grid.x().points()[column], grid.y().points()[j]];
        let flank = |mut rows: &mut dyn Iterator<Item = [usize; 2]>| {
            let [inner, outer] =
                (&mut rows).find(|&[_, outer]| terrain[[outer, column]] <= half)?;
            let fraction = (terrain[[inner, column]] - half)
                / (terrain[[inner, column]] - terrain[[outer, column]]);
            Some(
                distance(grid, position(row), position(inner))
                    + fraction * distance(grid, position(inner), position(outer)),
            )
        };
        let flanks = flank(&mut (0..row).rev().map(|j| [j + 1, j]))
            .zip(flank(&mut (row + 1..grid.y().len()).map(|j| [j - 1, j])));
        let (before, after) = flanks.ok_or(DiagnosticError::Conflict("the region must reach down to half the mountain's height on its northern and southern sides"))?;

        let sample = |field: &FieldView<'_, f64, Ix3>, fraction: f64| {
            ground_value(field, height, &ground.view().map(|_| foot + fraction * rise))
        };
        let [lower, upper] = [sample(theta, 0.25)?, sample(theta, 0.75)?];
        let fields = [
            sample(u, 0.25)?,
            sample(u, 0.75)?,
            sample(v, 0.25)?,
            sample(v, 0.75)?,
            calculus.gradient(&lower)?.y,
            calculus.gradient(&upper)?.y,
            lower,
            upper,
            grid.clone().without_levels().field(terrain.to_owned())?,
        ];
        let means = combine(
            fields.each_ref().map(OwnedField::view),
            |_, [u0, u1, v0, v1, theta_y0, theta_y1, lower, upper, ground]| {
                let parts = [
                    0.5 * (u0 + u1),
                    0.5 * (v0 + v1),
                    0.5 * (theta_y0 + theta_y1),
                    (upper - lower) / (0.5 * rise),
                    0.5 * (lower + upper),
                ];
                if ground < foot + 0.25 * rise { parts } else { [f64::NAN; 5] }
            },
        )?;
        let mut scales = [0.0; 5];
        for (scale, field) in scales.iter_mut().zip(&means) {
            *scale =
                finite("the mean of the air beside the mountain", area_mean(field)?.into_scalar())?;
        }
        let [u, v, theta_y, theta_z, theta] = scales;
        let buoyancy_frequency = (grid.planet().gravity() * theta_z / theta).sqrt();
        Ok(Self {
            height: rise,
            length: before + after,
            wind: u.hypot(v),
            buoyancy_frequency,
            theta_gradient: [theta_y, theta_z],
        })
    }

    /// Computes the [`mountain_froude_number`] of these scales.
    ///
    /// # Errors
    ///
    /// Fails if the layer is not stably stratified.
    pub fn froude_number(&self) -> Result<f64, DiagnosticError> {
        mountain_froude_number(self.wind, self.buoyancy_frequency, self.height)
    }

    /// Computes the [`isentropic_slope_number`] of these scales.
    ///
    /// # Errors
    ///
    /// Fails if the layer is not stably stratified.
    pub fn slope_number(&self) -> Result<f64, DiagnosticError> {
        isentropic_slope_number([self.length, self.height], self.theta_gradient)
    }
}
