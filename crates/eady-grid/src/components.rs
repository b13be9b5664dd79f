//! The components of a vector: along a projected grid's axes, or eastward and northward.

use ndarray::{Dimension, Zip};

use crate::field::Packed;
use crate::{Field, Grid, GridError, Real, VectorField};

impl Grid {
    /// Converts the eastward and northward components of a vector into components along the grid's `x` and `y` axes.
    /// The two pairs differ only on a projected grid.
    ///
    /// ```
    /// # use eady_grid::*;
    /// let polar = Projection::new(ProjectionKind::PolarStereographic { standard_parallel: 60.0, central_longitude: 0.0 })?;
    /// let grid = Grid::projected(polar, &[1e6], &[0.0])?; // At 90°E.
    /// let westerly = grid.to_grid_axes(&grid.sample(|_, _| 10.0f64), &grid.sample(|_, _| 0.0))?;
    /// assert!((westerly.y[[0, 0]] - 10.0).abs() < 1e-14);
    /// assert!((grid.to_east_and_north(&westerly.x, &westerly.y)?.x[[0, 0]] - 10.0).abs() < 1e-14);
    /// # Ok::<(), GridError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the two components differ in grid or shape, or are not on this horizontal grid.
    #[doc(alias = "grid-relative winds")]
    pub fn to_grid_axes<T: Real, D: Dimension>(
        &self,
        east: &impl Field<T, D>,
        north: &impl Field<T, D>,
    ) -> Result<VectorField<T, D>, GridError> {
        self.rotated(east, north, 1.0)
    }

    /// Converts components along the grid's axes into eastward and northward components. This is the inverse of
    /// [`to_grid_axes`](Self::to_grid_axes).
    ///
    /// # Errors
    ///
    /// Fails if the two components differ in grid or shape, or are not on this horizontal grid.
    #[doc(alias = "earth-relative winds")]
    pub fn to_east_and_north<T: Real, D: Dimension>(
        &self,
        x: &impl Field<T, D>,
        y: &impl Field<T, D>,
    ) -> Result<VectorField<T, D>, GridError> {
        self.rotated(x, y, -1.0)
    }

    fn rotated<T: Real, D: Dimension>(
        &self,
        u: &impl Field<T, D>,
        v: &impl Field<T, D>,
        sense: f64,
    ) -> Result<VectorField<T, D>, GridError> {
        self.check_same_horizontally(u.grid())?;
        Packed::of(u).and(Packed::matching(v, u))?;
        let [mut x, mut y] = [u.view(), v.view()].map(|part| part.map(|value| value));
        if let Some(points) = self.map_points() {
            Zip::from(x.values_mut()).and(y.values_mut()).and_broadcast(points).for_each(
                |x, y, point| {
                    let [sin, cos] = [sense * point.north[0], point.north[1]].map(T::of);
                    (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x);
                },
            );
        }
        Ok([x, y].into())
    }
}
