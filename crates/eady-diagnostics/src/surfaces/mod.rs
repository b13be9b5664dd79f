//! Isentropic and potential vorticity surfaces. See `docs/theory/isentropes.md`.

mod crossing;
mod vertical_motion;

use eady_grid::internal::{positive, require};
use eady_grid::{
    Field, FieldView, Grid, GridError, Levels, Order, OwnedField, Real, VerticalCoordinate,
    combine, vertical_derivative,
};
use ndarray::{Array3, CowArray, Dimension, Ix2, Ix3};

use self::crossing::{Crossing, Pressure, Quantity, Search, gather};
pub use self::vertical_motion::{IsentropicMotion, VerticalMotionParts};
use crate::thermodynamics::check_kelvin;
use crate::{DiagnosticError, FieldResult};

/// The largest number of values on all surfaces together. Each value takes 16 bytes.
const MAX_VALUES: usize = 1 << 29;

/// Which crossing to take where a column passes a surface more than once.
///
/// Only a crossing at which the quantity increases with height can be taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Fold {
    /// Takes the highest crossing, such as the one above a mixed layer or at the top of a tropopause fold.
    #[default]
    Highest,
    /// Takes the crossing nearest to the ground.
    Lowest,
    /// Takes no crossing, so that the surface is missing in that column.
    Missing,
}

/// Finds isentropic or potential vorticity surfaces in the columns of a volume.
///
/// A surface is missing where it lies below the ground, beyond the levels, or between two levels of which one is
/// missing. Nothing is extrapolated.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// # let grid = Grid::bounded([7, 5], [600e3, 320e3])?.with_levels(Levels::pressure(&[85e3, 70e3, 30e3])?);
/// let temperature = grid.sample_levels(|_, _, _| 250.0)?;
/// let surfaces = Columns::new().isentropic(&temperature, &[255.0, 300.0])?;
/// let pressure = surfaces.pressure::<f64>()?;
/// assert!(pressure[[0, 2, 3]].is_nan() && (pressure[[1, 2, 3]] - 1e5 * (250.0f64 / 300.0).powf(3.5)).abs() < 1e-7);
/// assert_eq!(surfaces.interpolate(&temperature)?[[1, 2, 3]], 250.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Columns<'a, T: Real> {
    pressure: Option<FieldView<'a, T, Ix3>>,
    surface_pressure: Option<FieldView<'a, T, Ix2>>,
    fold: Fold,
}

impl<T: Real> Default for Columns<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, T: Real> Columns<'a, T> {
    /// Creates a search on pressure levels that all lie above the ground.
    pub fn new() -> Self {
        Self { pressure: None, surface_pressure: None, fold: Fold::default() }
    }

    /// Sets the pressure of each point, in Pa, so that the levels may be of any kind. For hybrid levels, use
    /// [`hybrid_pressure`](eady_grid::hybrid_pressure).
    #[must_use]
    pub fn with_pressure(self, pressure: &'a impl Field<T, Ix3>) -> Self {
        Self { pressure: Some(pressure.view()), ..self }
    }

    /// Sets the surface pressure, in Pa. Crossings below the ground are then ignored.
    #[must_use]
    pub fn with_surface_pressure(self, pressure: &'a impl Field<T, Ix2>) -> Self {
        Self { surface_pressure: Some(pressure.view()), ..self }
    }

    /// Sets the rule for columns that pass a surface more than once.
    #[must_use]
    pub fn with_fold(self, fold: Fold) -> Self {
        Self { fold, ..self }
    }

    /// Finds the surfaces on which the potential temperature has the values `thetas`, in K.
    ///
    /// The temperature, in K, is taken as linear in `ln p` between levels. See Ziv and Alpert (1994), J. Appl.
    /// Meteorol. 33, 694–703.
    ///
    /// # Errors
    ///
    /// Fails if a temperature is not above 0 K, or unless `thetas` are positive and strictly monotonic. It also fails
    /// if there are fewer than two levels, if their pressure is unknown or does not fall with height, if the fields are
    /// on different grids, or if the surfaces would hold more than 2²⁹ values.
    #[doc(alias = "isentropic_interpolation", alias = "theta surfaces")]
    pub fn isentropic(
        &self,
        temperature: &impl Field<T, Ix3>,
        thetas: &[f64],
    ) -> Result<Surfaces, DiagnosticError> {
        check_kelvin(temperature)?;
        thetas.iter().try_for_each(|&theta| positive("an isentrope", theta).map(drop))?;
        let planet = temperature.grid().planet();
        let quantity = Quantity::Theta {
            kappa: planet.kappa(),
            reference_pressure: planet.reference_pressure(),
        };
        self.search(
            temperature.view(),
            quantity,
            Levels::new(VerticalCoordinate::PotentialTemperature, thetas)?,
        )
    }

    /// Finds isentropes from a potential temperature in K, on levels that have no pressure, such as those of an
    /// anelastic model.
    ///
    /// On average, `theta` must increase with height. The surfaces that result have no
    /// [`pressure`](Surfaces::pressure).
    ///
    /// # Errors
    ///
    /// Fails if a pressure or a surface pressure has been set, if there are fewer than two levels, if `thetas` are not
    /// strictly monotonic, or if the surfaces would hold more than 2²⁹ values.
    pub fn isentropic_from_theta(
        &self,
        theta: &impl Field<T, Ix3>,
        thetas: &[f64],
    ) -> Result<Surfaces, DiagnosticError> {
        if self.pressure.is_some() || self.surface_pressure.is_some() {
            return Err(DiagnosticError::Conflict(
                "columns that have a pressure take their isentropes from the temperature",
            ));
        }
        let grid = theta.grid();
        let values = theta.grid().field(theta.values())?.into_values();
        let steps = values.axis_windows(ndarray::Axis(0), 2).into_iter().flat_map(|pair| {
            &pair.index_axis(ndarray::Axis(0), 1) - &pair.index_axis(ndarray::Axis(0), 0)
        });
        let rises = steps.filter(|step| step.is_finite()).map(T::widen).sum::<f64>() > 0.0;
        // The search takes only the order of the levels from their pressure.
        let count = values.dim().0;
        let order: Vec<f64> =
            (0..count).map(|k| if rises { 2 * count - k } else { count + k } as f64).collect();
        let ordered = grid.clone().with_levels(Levels::pressure(&order)?);
        let signs = vec![1.0; grid.x().len() * grid.y().len()];
        let found = self.search(
            ordered.field(values)?,
            Quantity::Signed(&signs),
            Levels::new(VerticalCoordinate::PotentialTemperature, thetas)?,
        )?;
        Ok(Surfaces { source: grid.clone(), has_pressure: false, ..found })
    }

    /// Finds the surfaces on which Ertel's potential vorticity times the sign of `f` has these values, in K m² kg⁻¹
    /// s⁻¹.
    ///
    /// The value `2e-6` gives the dynamical tropopause of both hemispheres. The potential vorticity is taken as linear
    /// in `ln p` between levels. The surfaces are missing where `f = 0`.
    ///
    /// # Errors
    ///
    /// Fails unless the values are strictly monotonic and lie between 0 and 0.01, which catches values in PVU. It also
    /// fails if `f` is zero everywhere, or if the levels or grids are unsuitable, as for
    /// [`isentropic`](Self::isentropic).
    #[doc(alias = "dynamical tropopause", alias = "dynamic tropopause", alias = "2 PVU")]
    pub fn potential_vorticity(
        &self,
        potential_vorticity: &impl Field<T, Ix3>,
        values: &[f64],
    ) -> Result<Surfaces, DiagnosticError> {
        for &value in values {
            require(
                value > 0.0 && value < 0.01,
                "a surface of potential vorticity",
                "positive and in SI units, such as 2e-6",
                value,
            )?;
        }
        let signs: Vec<f64> =
            potential_vorticity.grid().coriolis().iter().map(|f| f / f.abs()).collect();
        if signs.iter().all(|sign| sign.is_nan()) {
            return Err(DiagnosticError::NoRotation);
        }
        self.search(
            potential_vorticity.view(),
            Quantity::Signed(&signs),
            Levels::new(VerticalCoordinate::PotentialVorticity, values)?,
        )
    }

    fn search(
        &self,
        field: FieldView<'_, T, Ix3>,
        quantity: Quantity<'_>,
        targets: Levels,
    ) -> Result<Surfaces, DiagnosticError> {
        const OPERATION: &str = "interpolation to a surface";
        let grid = field.grid();
        let values = packed(field.grid(), &field)?;
        let count = values.dim().0;
        let layer_len = grid.x().len() * grid.y().len();
        if count < 2 {
            return Err(GridError::TooFewPoints {
                operation: OPERATION,
                axis: "the level axis",
                needed: 2,
                found: count,
            }
            .into());
        }
        let size = layer_len.saturating_mul(targets.len());
        require(
            size <= MAX_VALUES,
            "the number of values on the surfaces",
            "at most 2²⁹",
            size as f64,
        )?;
        let of_points =
            self.pressure.as_ref().map(|pressure| packed(grid, pressure)).transpose()?;
        let pressure = match &of_points {
            Some(pressure) => Pressure::OfPoints(slice(pressure)),
            None => Pressure::OfLevels(
                grid.pressure_levels("interpolation without a field of pressure")?.values(),
            ),
        };
        let mut order: Vec<usize> = (0..count).collect();
        if starts_at_top(pressure, count)? {
            order.reverse();
        }
        let ground = self
            .surface_pressure
            .as_ref()
            .map(|ground| {
                grid.check_same_horizontally(ground.grid()).and(packed(ground.grid(), ground))
            })
            .transpose()?;
        let search = Search {
            values: slice(&values),
            pressure,
            quantity,
            surface_pressure: ground.as_ref().and_then(|ground| ground.as_slice()),
            order: &order,
            fold: self.fold,
        };
        let mut crossings = vec![Crossing::default(); size];
        search.run(targets.values(), &mut crossings);
        Ok(Surfaces {
            source: grid.clone(),
            grid: grid.clone().with_levels(targets),
            crossings,
            has_pressure: true,
        })
    }
}

/// Tells whether the pressure increases with the index of the level. It must do so in all columns or in none.
fn starts_at_top<T: Real>(
    pressure: Pressure<'_, T>,
    count: usize,
) -> Result<bool, DiagnosticError> {
    let points = match pressure {
        Pressure::OfLevels(levels) => return Ok(levels[0] < levels[1]),
        Pressure::OfPoints(points) => points,
    };
    let pairs = || points.iter().zip(&points[points.len() / count..]);
    let [rises, falls] = [pairs().any(|(a, b)| a < b), pairs().any(|(a, b)| a > b)];
    if rises == falls || points.iter().any(|pressure| *pressure < T::zero()) {
        return Err(DiagnosticError::Inconsistent(
            "the pressure must be positive and fall with height in every column",
        ));
    }
    Ok(rises)
}

/// Returns the values of a field in standard layout. The field must be a single volume on `grid`.
fn packed<'a, T: Real, D: Dimension>(
    grid: &Grid,
    field: &'a impl Field<T, D>,
) -> Result<CowArray<'a, T, D>, GridError> {
    grid.check_same(field.grid())?;
    let values = grid.field(field.values())?.into_values();
    let expected = vec![grid.levels().map_or(1, Levels::len), grid.y().len(), grid.x().len()];
    if values.len() != expected.iter().product::<usize>() {
        return Err(GridError::Shape { expected, found: values.shape().to_vec() });
    }
    Ok(if values.is_standard_layout() {
        values.into()
    } else {
        values.as_standard_layout().into_owned().into()
    })
}

fn slice<'a, T>(values: &'a CowArray<'_, T, Ix3>) -> &'a [T] {
    values.as_slice().expect("the layout is standard")
}

/// The places where the columns of a volume cross some surfaces. [`Columns`] finds them once, and any number of fields
/// can then be interpolated to them.
#[derive(Debug, Clone)]
pub struct Surfaces {
    source: Grid,
    grid: Grid,
    crossings: Vec<Crossing>,
    has_pressure: bool,
}

impl Surfaces {
    /// Returns the grid that has these surfaces as its levels.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// Returns the pressure on the surfaces, in Pa.
    ///
    /// # Errors
    ///
    /// Fails if the surfaces came from [`Columns::isentropic_from_theta`], which knows no pressure.
    pub fn pressure<T: Real>(&self) -> FieldResult<T, Ix3> {
        if !self.has_pressure {
            return Err(DiagnosticError::Conflict("these surfaces were found without a pressure"));
        }
        self.filled(|_, crossing| crossing.pressure)
    }

    /// Interpolates a field to the surfaces. Between levels the field is taken as linear in the quantity that defines
    /// the surfaces.
    ///
    /// # Errors
    ///
    /// Fails unless the field is on the grid in which the surfaces were found.
    pub fn interpolate<T: Real>(&self, field: &impl Field<T, Ix3>) -> FieldResult<T, Ix3> {
        let values = packed(&self.source, field)?;
        let last = values.dim().0 - 1;
        let values = slice(&values);
        let layer_len = self.grid.x().len() * self.grid.y().len();
        self.filled(
            #[inline(always)]
            |point, Crossing { level, .. }| {
                let index = level as usize;
                let fraction = level - (level as usize) as f64;
                let [first, second] = [index, last.min(index + 1)]
                    .map(|level| values[level * layer_len + point].widen());
                // A value exactly on a level must not depend on the next level, which may be missing.
                if fraction == 0.0 { first } else { first + fraction * (second - first) }
            },
        )
    }

    fn filled<T: Real>(
        &self,
        value: impl Fn(usize, Crossing) -> f64 + Sync,
    ) -> FieldResult<T, Ix3> {
        let [rows, columns] = self.grid.shape();
        let count = self.grid.levels().map_or(1, Levels::len);
        let mut values = Array3::zeros([count, rows, columns]);
        gather(
            &self.crossings,
            count,
            values.as_slice_mut().expect("the layout is standard"),
            value,
        );
        Ok(self.grid.field(values)?)
    }
}

/// Computes the derivative of `field` with respect to `coordinate` along each column, on levels of any kind.
pub(crate) fn derivative_between_levels<T: Real, D: Dimension>(
    field: &impl Field<T, D>,
    coordinate: &impl Field<T, D>,
) -> Result<OwnedField<T, D>, DiagnosticError> {
    let grid = field.grid();
    grid.check_same(coordinate.grid())?;
    // The quotient of two derivatives does not depend on what the labels of the levels mean.
    let labelled =
        grid.clone().with_levels(Levels::height(grid.levels().map_or(&[0.0], Levels::values))?);
    let rise = vertical_derivative(&labelled.field(field.values())?, Order::Second)?;
    let run = vertical_derivative(&labelled.field(coordinate.values())?, Order::Second)?;
    let [derivative] = combine([rise.view(), run.view()], |_, [rise, run]| [rise / run])?;
    Ok(grid.field(derivative.into_values())?)
}
