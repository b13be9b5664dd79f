//! Horizontal means, and anomalies from them. Missing points are left out of a mean.

use ndarray::{Array, Array1, Array2, ArrayView, Axis, Dimension, RemoveAxis, Zip};

use crate::field::check_fit;
use crate::staggered::Centre;
use crate::{Field, FieldBase, Grid, GridError, OwnedField, Real, Surface};

/// The area-weighted mean of each layer of a field `s`, where `A` is the area of a cell.
///
/// ```math
/// ⟨s⟩ = \frac{\sum A s}{\sum A}
/// ```
///
/// Missing points are left out, and a layer that holds nothing else gives NaN.
///
/// ```
/// # use eady_grid::{Grid, area_mean, gaussian_latitudes};
/// let grid = Grid::lat_lon(&gaussian_latitudes(8)?.0, &[0.0, 120.0, 240.0])?;
/// let mean = area_mean(&grid.sample(|_, lat| lat.sin().powi(2)))?.into_scalar();
/// assert!((mean - 1.0 / 3.0).abs() < 1e-15);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails if the shape of the field's values does not fit its grid.
#[doc(alias("global mean", "fldmean"))]
pub fn area_mean<T: Real, D: RemoveAxis<Smaller: RemoveAxis>>(
    field: &impl Field<T, D>,
) -> Result<Array<T, <D::Smaller as Dimension>::Smaller>, GridError> {
    let weights = usable(field.grid().row_weights());
    let rows = row_sums(field, 2)?;
    Ok(rows.map_axis(last_axis(&rows.view()), |rows| {
        let add = |(sum, area): (f64, f64), (row, weight): (&(f64, f64), &f64)| {
            (sum + weight * row.0, area + weight * row.1)
        };
        let (sum, area) = rows.iter().zip(&weights).fold((0.0, 0.0), add);
        T::of(sum / area)
    }))
}

/// The zonal mean `[s]`, which is the mean along each row weighted by the widths of the cells. Missing points are left
/// out.
///
/// # Errors
///
/// Fails if the shape of the field's values does not fit its grid.
#[doc(alias = "zonmean")]
pub fn zonal_mean<T: Real, D: RemoveAxis>(
    field: &impl Field<T, D>,
) -> Result<Array<T, D::Smaller>, GridError> {
    Ok(row_sums(field, 1)?.mapv(|(sum, length)| T::of(sum / length)))
}

/// The anomaly from the zonal mean, or the eddy part of a field.
///
/// ```math
/// s^* = s − [s]
/// ```
///
/// ```
/// # use eady_grid::{Grid, zonal_departure, zonal_mean};
/// let grid = Grid::lat_lon(&[-50.0, -40.0], &[0.0, 90.0, 180.0, 270.0])?;
/// let height = grid.sample(|lon, _| 5500.0 + 80.0 * lon.cos());
/// assert!((zonal_mean(&height)?[0] - 5500.0).abs() < 1e-11);
/// assert!((zonal_departure(&height)?[[1, 2]] + 80.0).abs() < 1e-11);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
///
/// # Errors
///
/// Fails if the shape of the field's values does not fit its grid.
#[doc(alias("zonal anomaly", "eddy"))]
pub fn zonal_departure<T: Real, D: RemoveAxis>(
    field: &impl Field<T, D>,
) -> Result<OwnedField<T, D>, GridError> {
    subtract_from_rows(field, zonal_mean(field)?.into_iter())
}

/// The anomaly of each layer from its [`area_mean`].
///
/// # Errors
///
/// Fails if the shape of the field's values does not fit its grid.
#[doc(alias = "anomaly")]
pub fn area_departure<T: Real, D: RemoveAxis<Smaller: RemoveAxis>>(
    field: &impl Field<T, D>,
) -> Result<OwnedField<T, D>, GridError> {
    let rows = field.grid().y().len();
    subtract_from_rows(
        field,
        area_mean(field)?.into_iter().flat_map(|mean| std::iter::repeat_n(mean, rows)),
    )
}

fn subtract_from_rows<T: Real, D: Dimension>(
    field: &impl Field<T, D>,
    means: impl Iterator<Item = T>,
) -> Result<OwnedField<T, D>, GridError> {
    let mut values = field.values().as_standard_layout().into_owned();
    values
        .rows_mut()
        .into_iter()
        .zip(means)
        .for_each(|(mut row, mean)| row.mapv_inplace(|value| value - mean));
    FieldBase::new(field.grid(), values)
}

/// The integral along each row, and the size of its valid part: its length, or on a map its area if `dimensions` is 2.
fn row_sums<T: Real, D: RemoveAxis>(
    field: &impl Field<T, D>,
    dimensions: i32,
) -> Result<Array<(f64, f64), D::Smaller>, GridError> {
    let grid = field.grid();
    let values = field.values();
    check_fit::<Centre>(grid, values.shape())?;
    let mut widths = Array1::from(usable(grid.x().widths().collect())).insert_axis(Axis(0));
    if grid.surface() == Surface::Map {
        widths = widths / grid.map_factors().powi(dimensions);
    }
    let widths = widths.broadcast(values.raw_dim()).expect("the shape was checked");
    Ok(Zip::from(values.rows()).and(widths.rows()).map_collect(|row, widths| {
        let valid = row.iter().zip(&widths).filter(|(value, _)| !value.is_nan());
        valid.fold((0.0, 0.0), |(sum, length), (value, width)| {
            (sum + value.widen() * width, length + width)
        })
    }))
}

/// A lone point has no extent, but is its own mean.
fn usable(weights: Vec<f64>) -> Vec<f64> {
    if weights.len() == 1 { vec![1.0] } else { weights }
}

fn last_axis<A, D: Dimension>(array: &ArrayView<'_, A, D>) -> Axis {
    Axis(array.ndim() - 1)
}

impl Grid {
    /// The area mean of the Coriolis parameter, in s⁻¹, which is the usual `f₀` of a region. It is `None` if `f`
    /// changes sign.
    ///
    /// ```
    /// # use eady_grid::Grid;
    /// let channel = Grid::channel([4, 5], [2e6, 1e6])?;
    /// assert!((channel.clone().with_beta_plane(-1e-4, 2e-11)?.mean_coriolis().unwrap() + 1e-4).abs() < 1e-18);
    /// assert_eq!(channel.with_beta_plane(1e-6, 2e-11)?.mean_coriolis(), None);
    /// # Ok::<(), eady_grid::GridError>(())
    /// ```
    pub fn mean_coriolis(&self) -> Option<f64> {
        let coriolis = self.clone().without_levels().field(self.coriolis()).ok()?;
        let mean = area_mean(&coriolis).ok()?.into_scalar();
        coriolis.values().iter().all(|f| f * mean >= 0.0).then_some(mean)
    }

    /// The weights that make the squares of equally spaced values count in proportion to their area, as EOFs require.
    /// They are `√cos φ` on the sphere and `1/m` on a map.
    ///
    /// North, Bell, Cahalan and Moeng (1982), Mon. Weather Rev. 110, 699–706.
    ///
    /// ```
    /// let weights = eady_grid::Grid::lat_lon(&[-90.0, -60.0], &[0.0, 10.0])?.variance_weights();
    /// assert!(weights[[0, 1]] == 0.0 && (weights[[1, 1]] - 0.5f64.sqrt()).abs() < 1e-15);
    /// # Ok::<(), eady_grid::GridError>(())
    /// ```
    #[doc(alias("coslat", "EOF weights"))]
    pub fn variance_weights(&self) -> Array2<f64> {
        if self.surface() != Surface::Sphere {
            return self.map_factors().recip();
        }
        Array2::from_shape_fn(self.shape(), |(row, _)| {
            if self.is_pole(row) { 0.0 } else { self.y().points()[row].cos().sqrt() }
        })
    }
}
