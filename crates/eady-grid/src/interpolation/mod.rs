//! Interpolation from one set of levels to another.

mod brackets;

use eady_compute::for_each_row;
use ndarray::{Array3, Dimension, Ix2, Ix3, RemoveAxis};

use self::brackets::Brackets;
use crate::field::{Packed, check_fit, filled};
use crate::staggered::Centre;
use crate::{Field, Grid, GridError, Levels, OwnedField, Real, VerticalCoordinate};

/// The value to give on a target level that lies above or below all the data of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Outside {
    /// The value is missing (NaN).
    #[default]
    Missing,
    /// The value is copied from the nearest level.
    Nearest,
}

/// Interpolates a field to other levels of its own vertical coordinate.
///
/// All vertical interpolation in this crate is linear in height, or in the logarithm of pressure or sigma. Next to a
/// level at zero it is linear in pressure or sigma itself.
///
/// ```
/// # use eady_grid::{Grid, Levels, Outside, interpolate_levels};
/// let grid = Grid::periodic([3, 2], [1.0, 1.0])?.with_levels(Levels::pressure(&[1e5, 25e3])?);
/// let field = grid.sample_levels(|_, _, p| (1e5 / p).log2())?;
/// let result = interpolate_levels(&field, &Levels::pressure(&[5e4, 1e4])?, Outside::Missing)?;
/// assert!((result[[0, 0, 0]] - 1.0).abs() < 1e-14 && result[[1, 0, 0]].is_nan());
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails unless the field has at least two levels of a known coordinate, which is also that of `target`. The result may
/// have up to 2³² values.
#[doc(alias("interpolate_1d", "log_interpolate_1d", "vertical interpolation"))]
pub fn interpolate_levels<T: Real, D: Dimension>(
    field: &impl Field<T, D>,
    target: &Levels,
    outside: Outside,
) -> Result<OwnedField<T, D>, GridError> {
    let source = field.grid().require_levels("vertical interpolation", 2)?;
    if source.coordinate() != target.coordinate() {
        return Err(field.grid().lacks_levels(
            "interpolation without a coordinate field",
            "levels of the target's kind",
        ));
    }
    let shifts = vec![0.0; field.values().len() / source.len()];
    let levels = source.values();
    interpolate(field, target, outside, Some(&shifts), |_, level, _| levels[level])
}

/// Interpolates a field to levels of another vertical coordinate. The field `coordinate` gives the value of that
/// coordinate at every point.
///
/// Geopotential height as the coordinate takes pressure or sigma levels to height levels, and
/// pressure takes height levels to pressure levels. Where a column passes a target more than once,
/// the first crossing in the order of the levels counts.
///
/// # Errors
///
/// Fails if the field has fewer than two levels, or if `coordinate` differs from it in grid or shape. The result may
/// have up to 2³² values.
#[doc(alias = "interpolate_to_isosurface")]
pub fn interpolate_onto<T: Real, D: Dimension>(
    field: &impl Field<T, D>,
    coordinate: &impl Field<T, D>,
    target: &Levels,
    outside: Outside,
) -> Result<OwnedField<T, D>, GridError> {
    let levels = field.grid().levels().filter(|levels| levels.len() > 1);
    let count = levels
        .ok_or_else(|| field.grid().lacks_levels("vertical interpolation", "two or more levels"))?
        .len();
    let packed = Packed::matching(coordinate, field)?;
    let coordinate = packed.slice();
    let layer_len = field.grid().shape().iter().product::<usize>();
    interpolate(field, target, outside, None, |block, level, point| {
        coordinate[(block * count + level) * layer_len + point].widen()
    })
}

/// Interpolates a field from sigma levels to the pressure levels `target`. The surface pressure is in Pa.
///
/// ```math
/// p = σ p_s
/// ```
///
/// # Errors
///
/// Fails unless the field has at least two sigma levels and `target` holds pressure levels. The surface pressure must
/// have the field's horizontal grid, and its shape without the level axis.
pub fn sigma_to_pressure<T: Real, D: RemoveAxis>(
    field: &impl Field<T, D>,
    surface_pressure: &impl Field<T, D::Smaller>,
    target: &Levels,
    outside: Outside,
) -> Result<OwnedField<T, D>, GridError> {
    let kinds = [VerticalCoordinate::Sigma, VerticalCoordinate::Pressure];
    with_surface_pressure(field, surface_pressure, target, outside, kinds, |sigma, surface| {
        sigma * surface
    })
}

/// Interpolates a field from pressure levels to the sigma levels `target`. The surface pressure is in Pa.
///
/// ```math
/// σ = p / p_s
/// ```
///
/// # Errors
///
/// Fails unless the field has at least two pressure levels and `target` holds sigma levels. The surface pressure must
/// have the field's horizontal grid, and its shape without the level axis.
pub fn pressure_to_sigma<T: Real, D: RemoveAxis>(
    field: &impl Field<T, D>,
    surface_pressure: &impl Field<T, D::Smaller>,
    target: &Levels,
    outside: Outside,
) -> Result<OwnedField<T, D>, GridError> {
    let kinds = [VerticalCoordinate::Pressure, VerticalCoordinate::Sigma];
    with_surface_pressure(field, surface_pressure, target, outside, kinds, |pressure, surface| {
        pressure / surface
    })
}

/// The pressure at every point of a grid with hybrid sigma-pressure levels, in Pa.
///
/// ```math
/// p = A + B p_s
/// ```
///
/// `coefficients` holds `[A, B]` for each level, with `A` in Pa.
///
/// Pass the result to [`interpolate_onto`] to take fields to pressure levels. Sigma levels have `A = 0`.
///
/// ```
/// # use eady_grid::*;
/// let grid = Grid::periodic([3, 2], [1.0, 1.0])?.with_levels(Levels::new(VerticalCoordinate::Unknown, &[1.0, 2.0])?);
/// let pressure = hybrid_pressure(&grid, &[[2e4, 0.0], [5e3, 0.8]], &grid.sample(|_, _| 9e4))?;
/// assert_eq!([pressure[[0, 1, 2]], pressure[[1, 1, 2]]], [2e4, 77e3]);
/// # Ok::<(), GridError>(())
/// ```
///
/// # Errors
///
/// Fails unless there is one pair of coefficients for each level and the surface pressure is on the same horizontal
/// grid.
#[doc(alias("model levels", "pres_hybrid_ccm"))]
pub fn hybrid_pressure<T: Real>(
    grid: &Grid,
    coefficients: &[[f64; 2]],
    surface_pressure: &impl Field<T, Ix2>,
) -> Result<OwnedField<T, Ix3>, GridError> {
    grid.check_same_horizontally(surface_pressure.grid())?;
    let packed = Packed::of(surface_pressure)?;
    let [rows, columns] = grid.shape();
    let surface = packed.slice();
    let count = grid.levels().map_or(1, Levels::len);
    if coefficients.len() != count {
        return Err(GridError::shape(&[count, 2], &[coefficients.len(), 2]));
    }
    grid.field(Array3::from_shape_fn([count, rows, columns], |(k, j, i)| {
        T::of(coefficients[k][0]) + T::of(coefficients[k][1]) * surface[j * columns + i]
    }))
}

fn with_surface_pressure<T: Real, D: RemoveAxis>(
    field: &impl Field<T, D>,
    surface_pressure: &impl Field<T, D::Smaller>,
    target: &Levels,
    outside: Outside,
    kinds: [VerticalCoordinate; 2],
    convert: impl Fn(f64, f64) -> f64 + Sync,
) -> Result<OwnedField<T, D>, GridError> {
    let source = field.grid().require_levels("vertical interpolation", 2)?;
    if [source.coordinate(), target.coordinate()] != kinds {
        let [from, to] = kinds;
        let found = [source.coordinate(), target.coordinate()];
        let how = format!(
            "expected {from} levels and a {to} target, but found {} and {}",
            found[0], found[1]
        );
        return Err(GridError::Mismatch(how));
    }
    field.grid().check_same_horizontally(surface_pressure.grid())?;
    check_fit::<Centre>(field.grid(), field.values().shape())?;
    let mut expected = field.values().shape().to_vec();
    expected.remove(expected.len() - 3);
    if surface_pressure.values().shape() != expected {
        return Err(GridError::shape(&expected, surface_pressure.values().shape()));
    }
    let packed = Packed::of(surface_pressure)?;
    let surface = packed.slice();
    let layer_len = field.grid().shape().iter().product::<usize>();
    let shifts: Vec<f64> =
        surface.iter().map(|surface| convert(1.0, surface.widen()).ln()).collect();
    let levels = source.values();
    interpolate(field, target, outside, Some(&shifts), |block, level, point| {
        convert(levels[level], surface[block * layer_len + point].widen())
    })
}

/// `coordinate(block, level, point)` is the target's coordinate at each point of the field.
/// If it is the field's own coordinate times a factor for each column, `shifts` holds the logarithms of those factors.
fn interpolate<T: Real, D: Dimension>(
    field: &impl Field<T, D>,
    target: &Levels,
    outside: Outside,
    shifts: Option<&[f64]>,
    coordinate: impl Fn(usize, usize, usize) -> f64 + Sync,
) -> Result<OwnedField<T, D>, GridError> {
    let packed = Packed::of(field)?;
    let values = packed.slice();
    let layer_len = field.grid().shape().iter().product::<usize>();
    let mut shape = field.values().raw_dim();
    let level_axis = shape.ndim() - 3;
    let count = std::mem::replace(&mut shape[level_axis], target.len());
    crate::checks::check_values(shape.slice())?;
    let is_logarithmic = target.is_mass_based();
    let brackets = field.grid().levels().map(|own| Brackets::new(own.values(), is_logarithmic));
    filled(&field.grid().clone().with_levels(target.clone()), shape, |output| {
        for_each_row(output, layer_len, |layer, out| {
            let block = layer / target.len();
            let target_level = target.values()[layer % target.len()];
            let layers = &values[block * count * layer_len..][..count * layer_len];
            let plain = |point: usize| {
                let place = |level| coordinate(block, level, point);
                let value = |level: usize| layers[level * layer_len + point].widen();
                in_column(count, place, value, target_level, is_logarithmic, outside)
            };
            match brackets.as_ref().zip(shifts) {
                Some((brackets, shifts)) => {
                    let shifts = &shifts[block * layer_len..][..layer_len];
                    brackets.fill(target_level, shifts, layers, out, &plain);
                }
                None => (0..).zip(out).for_each(|(point, out)| *out = T::of(plain(point))),
            }
        });
    })
}

fn in_column(
    count: usize,
    place: impl Fn(usize) -> f64,
    value: impl Fn(usize) -> f64,
    target_level: f64,
    logarithmic: bool,
    outside: Outside,
) -> f64 {
    for level in 0..count {
        let from = place(level);
        // A level that is hit does not depend on its neighbours, which may be missing.
        if (from - target_level).abs() <= 1e-12 * target_level.abs() {
            return value(level);
        }
        let to = place((level + 1).min(count - 1));
        if (from - target_level) * (to - target_level) < 0.0
            && (to - target_level).abs() > 1e-12 * target_level.abs()
        {
            let weight = match logarithmic && from.min(to) > 0.0 {
                true => (target_level / from).ln() / (to / from).ln(),
                false => (target_level - from) / (to - from),
            };
            return value(level) + weight * (value(level + 1) - value(level));
        }
    }
    let [first, last] = [place(0) - target_level, place(count - 1) - target_level];
    match outside {
        Outside::Nearest if first * last > 0.0 => {
            value(if first.abs() < last.abs() { 0 } else { count - 1 })
        }
        _ => f64::NAN,
    }
}
