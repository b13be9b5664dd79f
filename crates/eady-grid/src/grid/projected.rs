//! Grids on a map projection or about a rotated pole.

use ndarray::Array2;

use super::{Grid, Mesh, Surface};
use crate::projection::MapPoint;
use crate::{Axis, GridError, Projection};

/// The most points of a projected grid, which keeps 48 bytes for each.
const MAX_POINTS: usize = 1 << 26;

pub(super) struct MapMesh {
    pub projection: Projection,
    pub points: Array2<MapPoint>,
}

impl Grid {
    /// Makes a grid on a projection from the `x` of its columns and the `y` of its rows. They are in m, or in degrees
    /// about a rotated pole.
    ///
    /// Vectors on the grid have their components along its own axes; see [`to_grid_axes`](Self::to_grid_axes).
    ///
    /// ```
    /// # use eady_grid::*;
    /// let polar = Projection::new(ProjectionKind::PolarStereographic { standard_parallel: 60.0, central_longitude: 0.0 })?;
    /// let grid = Grid::projected(polar, &[-1e5, -5e4, 0.0, 5e4], &[-5e4, 0.0, 5e4])?;
    /// assert_eq!(grid.geography().unwrap()[1][[1, 2]], 90.0);
    /// assert!((grid.map_factors()[[1, 2]] - 0.933).abs() < 1e-4);
    /// # Ok::<(), GridError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the coordinates do not form two axes, if there are more than 2²⁶ points, or if the grid reaches beyond
    /// the part of the map that shows the globe.
    pub fn projected(projection: Projection, x: &[f64], y: &[f64]) -> Result<Self, GridError> {
        let refuse =
            |reason: String| Err(GridError::Coordinates { axis: "a projected grid", reason });
        if x.len().saturating_mul(y.len()) > MAX_POINTS {
            return refuse(format!(
                "may have {MAX_POINTS} points, but has {}×{}",
                y.len(),
                x.len()
            ));
        }
        let mut mesh = match projection.is_conformal() {
            true => {
                Mesh { x: Axis::named("x", x)?, y: Axis::named("y", y)?, sphere: None, map: None }
            }
            false => Mesh::on_sphere(y, x)?,
        };
        let unit = mesh.unit();
        let [x, y] = [&mesh.x, &mesh.y].map(Axis::points);
        let points = Array2::from_shape_fn([y.len(), x.len()], |(j, i)| {
            projection.point([unit * x[i], unit * y[j]])
        });
        if projection.is_torn_within([x, y].map(|axis| [axis[0], axis[axis.len() - 1]]))
            || points.iter().any(|point| point.place[0].is_nan() || point.factor > 1e6)
        {
            return refuse(format!(
                "reaches beyond the part of the {projection} map that shows the globe"
            ));
        }
        mesh.map = Some(MapMesh { projection, points });
        Ok(Self::on(mesh))
    }

    /// The grid's projection or rotated pole, if it has one.
    pub fn projection(&self) -> Option<&Projection> {
        self.mesh.map.as_ref().map(|map| &map.projection)
    }

    /// The true longitude and latitude, in degrees, of a position given in the units of the axes. A plane gives `None`.
    pub fn locate(&self, position: [f64; 2]) -> Option<[f64; 2]> {
        let own = position.map(|part| part * self.mesh.unit());
        (self.surface() != Surface::Plane)
            .then(|| self.projection().map_or(own, |map| map.to_globe(own)))
    }

    /// The true longitude and latitude of every point, in degrees. A plane gives `None`.
    pub fn geography(&self) -> Option<[Array2<f64>; 2]> {
        if let Some(points) = self.map_points() {
            return Some([0, 1].map(|d| points.map(|point| point.place[d])));
        }
        let (latitudes, longitudes) = self.latitudes().zip(self.longitudes())?;
        Some([0, 1].map(|d| {
            Array2::from_shape_fn(self.shape(), |(j, i)| [longitudes[i], latitudes[j]][d])
        }))
    }

    /// The map factor `m` at each point, which is a distance on a conformal map divided by the same distance on the
    /// planet. On other grids it is 1.
    #[doc(alias = "map scale factor")]
    pub fn map_factors(&self) -> Array2<f64> {
        match self.conformal() {
            Some((points, ratio)) => points.map(|point| ratio * point.factor),
            None => Array2::ones(self.shape()),
        }
    }

    /// The [map factor](Self::map_factors) at any position, given in the units of the axes.
    pub fn map_factor_at(&self, position: [f64; 2]) -> f64 {
        let conformal = self.projection().zip(self.conformal());
        conformal.map_or(1.0, |(projection, (_, ratio))| ratio * projection.point(position).factor)
    }

    /// The coefficients of the metric terms, in radians per metre. They are the rates at which the axes rotate
    /// anticlockwise on a path along `x` and on a path along `y`.
    ///
    /// On the sphere the first is `tan φ / a`, which is NaN on a pole, and the second is zero.
    #[doc(alias("metric terms", "curvature terms"))]
    pub fn axis_turning(&self) -> [Array2<f64>; 2] {
        let radius = self.planet.radius();
        if let Some((points, _)) = self.conformal() {
            return [(1, 1.0), (0, -1.0)].map(|(d, sign)| {
                points.map(|point| sign * point.log_factor_derivative * point.north[d] / radius)
            });
        }
        let on_row = |row: usize| match self.surface() {
            _ if self.is_pole(row) => f64::NAN,
            Surface::Sphere => self.y().points()[row].tan() / radius,
            _ => 0.0,
        };
        let rows: Vec<f64> = (0..self.y().len()).map(on_row).collect();
        [Array2::from_shape_fn(self.shape(), |(j, _)| rows[j]), Array2::zeros(self.shape())]
    }

    pub(crate) fn map_points(&self) -> Option<&Array2<MapPoint>> {
        self.mesh.map.as_ref().map(|map| &map.points)
    }

    /// The points of a conformal map, and its radius over the planet's.
    fn conformal(&self) -> Option<(&Array2<MapPoint>, f64)> {
        let map = self.mesh.map.as_ref().filter(|map| map.projection.is_conformal())?;
        Some((&map.points, map.projection.radius() / self.planet.radius()))
    }

    /// Whether both have no projection, or one that puts their corners in the same places.
    pub(super) fn has_projection_of(&self, other: &Self) -> bool {
        let (Some(own), Some(others)) = (self.projection(), other.projection()) else {
            return self.projection().is_none() && other.projection().is_none();
        };
        let [x, y] = [self.x(), self.y()]
            .map(|axis| [0, axis.len() - 1].map(|end| axis.points()[end] * self.mesh.unit()));
        own == others || x.iter().all(|&x| y.iter().all(|&y| own.agrees_with(others, [x, y])))
    }
}
