//! Where the values of a field lie.

mod projected;

use std::f64::consts::FRAC_PI_2;
use std::fmt;
use std::sync::Arc;

use ndarray::Array2;

use self::projected::MapMesh;
use crate::checks::{finite, require};
use crate::sphere::{latitude_axis, longitude_axis};
use crate::{Axis, GridError, Levels, Planet, VerticalCoordinate};

/// The most points in one layer. A global grid with steps of 1 km has fewer.
const MAX_POINTS: usize = 1 << 30;

/// The surface a [`Grid`] covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Surface {
    /// A plane, on which `x` and `y` are distances in m.
    Plane,
    /// A sphere, on which `x` is longitude and `y` is latitude, in radians. The pole may be the true one or a rotated
    /// one.
    Sphere,
    /// A conformal map of the sphere, on which `x` and `y` are map distances in m.
    Map,
}

/// A rectangular mesh on a plane, a sphere or a map, with optional levels and the planet's constants.
///
/// Cloning is cheap. Rows and columns stay in the order given, and derivatives are always towards
/// rising `x` and `y`: the east and the north.
///
/// ```
/// # use eady_grid::{Grid, Levels};
/// let grid = Grid::channel([48, 33], [6e6, 4e6])?
///     .with_beta_plane(1e-4, 1.6e-11)?
///     .with_levels(Levels::pressure(&[85e3, 50e3, 30e3])?);
/// assert_eq!(grid.shape(), [33, 48]);
/// assert_eq!(grid.coriolis()[[16, 0]], 1e-4);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
#[derive(Clone)]
pub struct Grid {
    mesh: Arc<Mesh>,
    levels: Option<Arc<Levels>>,
    planet: Planet,
    /// `f₀` and `β` of a plane.
    rotation: [f64; 2],
}

struct Mesh {
    x: Axis,
    y: Axis,
    sphere: Option<SphereMesh>,
    map: Option<MapMesh>,
}

impl Mesh {
    fn on_sphere(latitudes: &[f64], longitudes: &[f64]) -> Result<Self, GridError> {
        check_size([longitudes.len(), latitudes.len()])?;
        let rows = latitude_axis(latitudes)?;
        let (x, longitudes) = longitude_axis(longitudes)?;
        let sphere = SphereMesh {
            latitudes: latitudes.to_vec(),
            longitudes,
            row_weights: rows.weights,
            gaussian: rows.gaussian,
        };
        Ok(Self { x, y: rows.axis, sphere: Some(sphere), map: None })
    }

    /// The degrees or metres in one unit of the axes.
    fn unit(&self) -> f64 {
        if self.sphere.is_some() { 1f64.to_degrees() } else { 1.0 }
    }
}

fn check_size([nx, ny]: [usize; 2]) -> Result<(), GridError> {
    let name = "the number of points in a layer";
    require(nx.saturating_mul(ny) <= MAX_POINTS, name, "at most 1073741824", nx as f64 * ny as f64)
        .map(drop)
}

struct SphereMesh {
    latitudes: Vec<f64>,
    longitudes: Vec<f64>,
    row_weights: Vec<f64>,
    gaussian: bool,
}

impl Grid {
    /// A plane with any two axes, in m. It does not rotate until it is given
    /// [`with_f_plane`](Self::with_f_plane) or [`with_beta_plane`](Self::with_beta_plane).
    ///
    /// This is the only constructor that does not check the size of the grid. Use [`try_plane`](Self::try_plane) for axes
    /// that come from a file or a user.
    pub fn plane(x: Axis, y: Axis) -> Self {
        Self::on(Mesh { x, y, sphere: None, map: None })
    }

    /// Makes a plane as [`plane`](Self::plane) does, but checks its size as the other constructors do.
    ///
    /// ```
    /// # use eady_grid::{Axis, Grid};
    /// let axis = Axis::cells(100_000, 1e6)?;
    /// assert!(Grid::try_plane(axis.clone(), axis).is_err());
    /// # Ok::<(), eady_grid::GridError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the grid would have more than 2³⁰ points.
    pub fn try_plane(x: Axis, y: Axis) -> Result<Self, GridError> {
        check_size([x.len(), y.len()])?;
        Ok(Self::plane(x, y))
    }

    /// Makes a doubly periodic plane of `[nx, ny]` points, with the periods `[lx, ly]` in m.
    ///
    /// # Errors
    ///
    /// Fails if a length is not positive and finite, if an axis has no points or more than 2²⁴, or if the grid has more
    /// than 2³⁰.
    #[doc(alias = "doubly periodic")]
    pub fn periodic([nx, ny]: [usize; 2], [lx, ly]: [f64; 2]) -> Result<Self, GridError> {
        check_size([nx, ny])?;
        Ok(Self::plane(Axis::periodic(nx, lx)?, Axis::periodic(ny, ly)?))
    }

    /// Makes a channel of `[nx, ny]` points. It is periodic in `x` with the period `lx`, and its first and last rows
    /// lie on walls `ly` apart. Both lengths are in m.
    ///
    /// # Errors
    ///
    /// Fails as [`periodic`](Self::periodic) does, or if `ny` is below 2.
    pub fn channel([nx, ny]: [usize; 2], [lx, ly]: [f64; 2]) -> Result<Self, GridError> {
        check_size([nx, ny])?;
        Ok(Self::plane(Axis::periodic(nx, lx)?, Axis::bounded(ny, ly)?))
    }

    /// Makes a closed box of `[nx, ny]` points and of size `[lx, ly]` in m. Its outer rows and columns lie on the four
    /// walls.
    ///
    /// # Errors
    ///
    /// Fails as [`periodic`](Self::periodic) does, or if `nx` or `ny` is below 2.
    pub fn bounded([nx, ny]: [usize; 2], [lx, ly]: [f64; 2]) -> Result<Self, GridError> {
        check_size([nx, ny])?;
        Ok(Self::plane(Axis::bounded(nx, lx)?, Axis::bounded(ny, ly)?))
    }

    /// Makes a global or regional latitude-longitude grid from its coordinates in degrees. Each coordinate may rise or
    /// fall.
    ///
    /// Longitudes may start anywhere and may jump by 360°. They are periodic if they go round the globe in equal steps.
    /// Coordinates that lie within 0.011°, and within 2% of a step, of a regular or Gaussian grid are taken to be
    /// rounded values of that grid.
    ///
    /// # Errors
    ///
    /// Fails if a coordinate is empty, not finite or not strictly monotonic, if a latitude lies beyond a pole, or if
    /// the longitudes repeat a meridian. An axis may have up to 2²⁴ points, and the grid up to 2³⁰.
    #[doc(alias("Gaussian grid", "latlon"))]
    pub fn lat_lon(latitudes: &[f64], longitudes: &[f64]) -> Result<Self, GridError> {
        Mesh::on_sphere(latitudes, longitudes).map(Self::on)
    }

    fn on(mesh: Mesh) -> Self {
        Self { mesh: Arc::new(mesh), levels: None, planet: Planet::EARTH, rotation: [0.0; 2] }
    }

    /// Makes the plane an f-plane, with the constant Coriolis parameter `f0` in s⁻¹.
    ///
    /// # Errors
    ///
    /// Fails if the grid is not a plane, or if `f0` is not finite.
    pub fn with_f_plane(self, f0: f64) -> Result<Self, GridError> {
        self.with_beta_plane(f0, 0.0)
    }

    /// Makes the plane a β-plane, with `f0` in s⁻¹ and `beta` in m⁻¹ s⁻¹.
    ///
    /// ```math
    /// f = f_0 + β (y − y_c)
    /// ```
    ///
    /// Here `y_c` is the middle of the domain.
    ///
    /// # Errors
    ///
    /// Fails if the grid is not a plane, or if `f0` or `beta` is not finite.
    pub fn with_beta_plane(self, f0: f64, beta: f64) -> Result<Self, GridError> {
        self.require_plane("an f- or beta-plane")?;
        Ok(Self { rotation: [finite("f0", f0)?, finite("beta", beta)?], ..self })
    }

    /// Replaces the planet's constants, which are those of [`Planet::EARTH`] by default.
    #[must_use]
    pub fn with_planet(self, planet: Planet) -> Self {
        Self { planet, ..self }
    }

    /// Gives the grid levels. They run along the third axis from the end of a field's array. A single level needs no
    /// axis.
    #[must_use]
    pub fn with_levels(self, levels: Levels) -> Self {
        Self { levels: Some(Arc::new(levels)), ..self }
    }

    /// Removes the levels, leaving the horizontal grid.
    #[must_use]
    pub fn without_levels(self) -> Self {
        Self { levels: None, ..self }
    }

    /// The surface, which gives the axes their meaning.
    pub fn surface(&self) -> Surface {
        match (&self.mesh.sphere, &self.mesh.map) {
            (Some(_), _) => Surface::Sphere,
            (None, Some(_)) => Surface::Map,
            (None, None) => Surface::Plane,
        }
    }

    /// The axis along a row, in m or in radians of longitude.
    pub fn x(&self) -> &Axis {
        &self.mesh.x
    }

    /// The axis along a column, in m or in radians of latitude.
    pub fn y(&self) -> &Axis {
        &self.mesh.y
    }

    /// The shape of one layer as an array, `[rows, columns]`. Constructors such as [`Grid::periodic`] use the opposite
    /// order, with `x` first.
    pub fn shape(&self) -> [usize; 2] {
        [self.y().len(), self.x().len()]
    }

    /// The levels, if the grid has any.
    pub fn levels(&self) -> Option<&Levels> {
        self.levels.as_deref()
    }

    /// The planet's constants.
    pub fn planet(&self) -> &Planet {
        &self.planet
    }

    /// If the rows are true parallels, their latitudes in degrees as they were given.
    pub fn latitudes(&self) -> Option<&[f64]> {
        self.true_sphere().map(|sphere| sphere.latitudes.as_slice())
    }

    /// If the columns are true meridians, their longitudes in degrees as they were given, but without jumps of 360°.
    pub fn longitudes(&self) -> Option<&[f64]> {
        self.true_sphere().map(|sphere| sphere.longitudes.as_slice())
    }

    fn true_sphere(&self) -> Option<&SphereMesh> {
        self.mesh.sphere.as_ref().filter(|_| self.mesh.map.is_none())
    }

    /// Whether the rows are a complete set of Gaussian latitudes.
    pub fn is_gaussian(&self) -> bool {
        self.mesh.sphere.as_ref().is_some_and(|sphere| sphere.gaussian)
    }

    /// Whether `row` lies on a pole of the coordinates.
    pub fn is_pole(&self, row: usize) -> bool {
        self.mesh.sphere.is_some()
            && self.y().points().get(row).is_some_and(|y| y.abs() == FRAC_PI_2)
    }

    /// The parameters `[f₀, β]` of a plane, in s⁻¹ and m⁻¹ s⁻¹. Other surfaces give `None`.
    pub fn beta_plane(&self) -> Option<[f64; 2]> {
        (self.surface() == Surface::Plane).then_some(self.rotation)
    }

    /// The Coriolis parameter at each point, in s⁻¹. On the sphere and on a map it is
    ///
    /// ```math
    /// f = 2Ω \sin φ
    /// ```
    ///
    /// On a plane it is set by [`with_beta_plane`](Self::with_beta_plane).
    #[doc(alias("coriolis_parameter", "planetary vorticity", "planetaryvorticity"))]
    pub fn coriolis(&self) -> Array2<f64> {
        let mut coriolis = Array2::zeros(self.shape());
        for (row, values) in coriolis.rows_mut().into_iter().enumerate() {
            self.rotation_along(row, 0).zip(values).for_each(|([f, ..], value)| *value = f);
        }
        coriolis
    }

    /// The area of each cell, in m². Gaussian rows have their quadrature weights.
    pub fn cell_areas(&self) -> Array2<f64> {
        let rows = self.row_weights();
        let columns = self.x().widths().collect::<Vec<_>>();
        Array2::from_shape_fn(self.shape(), |(j, i)| rows[j] * columns[i])
            / self.map_factors().pow2()
    }

    /// The levels, which `operation` needs to be pressure levels.
    ///
    /// # Errors
    ///
    /// Fails, naming `operation`, if the grid has no pressure levels.
    #[doc(hidden)]
    pub fn pressure_levels(&self, operation: &'static str) -> Result<&Levels, GridError> {
        let levels =
            self.levels().filter(|levels| levels.coordinate() == VerticalCoordinate::Pressure);
        levels.ok_or_else(|| self.lacks_levels(operation, "pressure levels"))
    }

    /// Checks that `other` is the same grid, with the same levels.
    ///
    /// # Errors
    ///
    /// [`GridError::Mismatch`] names the first difference: in the levels, or in anything that
    /// [`check_same_horizontally`](Self::check_same_horizontally) compares.
    pub fn check_same(&self, other: &Self) -> Result<(), GridError> {
        self.check_same_horizontally(other)?;
        let difference = match (self.levels(), other.levels()) {
            (None, None) => None,
            (Some(a), Some(b)) if a.coordinate() == b.coordinate() => {
                a.axis().difference(b.axis(), 1.0).map(|how| format!("the level axis {how}"))
            }
            _ => Some(format!(
                "one has {} and the other {}",
                self.describe_levels(),
                other.describe_levels()
            )),
        };
        difference.map_or(Ok(()), |how| Err(GridError::Mismatch(how)))
    }

    /// Checks that `other` is the same horizontal grid. The levels may differ.
    ///
    /// # Errors
    ///
    /// [`GridError::Mismatch`] names the first difference in the projection, the surface, the planet's constants, the
    /// Coriolis parameter or the axes.
    pub fn check_same_horizontally(&self, other: &Self) -> Result<(), GridError> {
        let mismatch = |how: &str| Err(GridError::Mismatch(how.to_owned()));
        if !self.has_projection_of(other) {
            return mismatch("their map projections are not the same");
        }
        if self.surface() != other.surface() {
            return mismatch("one is a plane and the other a sphere");
        }
        if self.planet != other.planet || self.rotation != other.rotation {
            return mismatch("their planetary constants or Coriolis parameters are not the same");
        }
        if Arc::ptr_eq(&self.mesh, &other.mesh) {
            return Ok(());
        }
        let unit = self.mesh.unit();
        for (name, (a, b)) in
            self.axis_names().into_iter().zip([(self.y(), other.y()), (self.x(), other.x())])
        {
            if let Some(how) = a.difference(b, unit) {
                return mismatch(&format!("{name} {how}"));
            }
        }
        Ok(())
    }

    /// Describes a point by its coordinates, such as `500 hPa, 45°N, 10°E`. The index is `[level, row, column]`. A
    /// point that has no latitude and longitude, or lies beyond the grid, is described by its row and column.
    pub fn describe_point(&self, [level, row, column]: [usize; 3]) -> String {
        let on_level = |levels: &Levels| {
            let value = *levels.values().get(level)?;
            Some(match levels.coordinate() {
                VerticalCoordinate::Pressure => format!("{} hPa, ", (value / 100.0) as f32),
                VerticalCoordinate::Height => format!("{} m, ", value as f32),
                VerticalCoordinate::PotentialTemperature => format!("{} K, ", value as f32),
                _ => format!("level {}, ", value as f32),
            })
        };
        let in_degrees = || {
            let lat = self.latitudes()?.get(row)?;
            let lon = self.longitudes()?.get(column)?;
            Some(format!("{}°N, {}°E", *lat as f32, *lon as f32))
        };
        self.levels().and_then(on_level).unwrap_or_default()
            + &in_degrees().unwrap_or(format!("row {row}, column {column}"))
    }

    pub(crate) fn axis_names(&self) -> [&'static str; 2] {
        if self.mesh.sphere.is_some() { ["latitude", "longitude"] } else { ["y", "x"] }
    }

    /// `[f, ∂f/∂x, ∂f/∂y]` at the points of a row from a column on. Without a projection it never ends.
    pub(crate) fn rotation_along(
        &self,
        row: usize,
        first: usize,
    ) -> impl Iterator<Item = [f64; 3]> {
        let two_omega = 2.0 * self.planet.rotation_rate();
        let radius = self.planet.radius();
        let [f, beta] = self.rotation_on(row);
        let points = self.map_points();
        (first..).map_while(move |column| {
            let Some(points) = points else { return Some([f, 0.0, beta]) };
            let point = points.get([row, column])?;
            let (sin, cos) = point.place[1].to_radians().sin_cos();
            Some([
                two_omega * sin,
                two_omega * cos * point.north[0] / radius,
                two_omega * cos * point.north[1] / radius,
            ])
        })
    }

    /// `f` and `β` on a row, without a projection.
    fn rotation_on(&self, row: usize) -> [f64; 2] {
        let y = self.y().points()[row];
        if self.mesh.sphere.is_some() {
            let two_omega = 2.0 * self.planet.rotation_rate();
            return [two_omega * y.sin(), two_omega * y.cos() / self.planet.radius()];
        }
        let [f0, beta] = self.rotation;
        let centre = match self.y().is_periodic() {
            true => self.y().points()[0] + 0.5 * self.y().length().copysign(self.y().step(0)),
            false => 0.5 * (self.y().edges()[0] + self.y().edges()[self.y().len()]),
        };
        [f0 + beta * (y - centre), beta]
    }

    /// Metres per unit of `x` and of `y` on a row, the map factor apart.
    pub(crate) fn scale_factors(&self, row: usize) -> [f64; 2] {
        match self.surface() {
            Surface::Plane | Surface::Map => [1.0, 1.0],
            Surface::Sphere => {
                [self.planet.radius() * self.y().points()[row].cos(), self.planet.radius()]
            }
        }
    }

    /// The area of a cell on each row, per unit of `x`, the map factor apart.
    pub(crate) fn row_weights(&self) -> Vec<f64> {
        match &self.mesh.sphere {
            Some(sphere) => sphere
                .row_weights
                .iter()
                .map(|weight| weight * self.planet.radius().powi(2))
                .collect(),
            None => self.y().widths().collect(),
        }
    }

    pub(crate) fn require_plane(&self, operation: &'static str) -> Result<(), GridError> {
        match self.surface() {
            Surface::Plane => Ok(()),
            _ => Err(GridError::Unsupported {
                operation,
                needed: "a plane",
                found: self.describe_axes(),
            }),
        }
    }

    /// The [`latitudes`](Self::latitudes) of the rows, which `operation` needs.
    ///
    /// # Errors
    ///
    /// Fails, naming `operation`, on a plane or a projected grid.
    #[doc(hidden)]
    pub fn parallels(&self, operation: &'static str) -> Result<&[f64], GridError> {
        let needed = "rows of latitude and columns of longitude";
        self.latitudes().ok_or_else(|| GridError::Unsupported {
            operation,
            needed,
            found: self.describe_axes(),
        })
    }

    /// Checks the size of a layer, which [`plane`](Self::plane) does not do.
    ///
    /// # Errors
    ///
    /// Fails if a layer has more than 2³⁰ points.
    #[doc(hidden)]
    pub fn check_size(&self) -> Result<(), GridError> {
        check_size([self.x().len(), self.y().len()])
    }

    /// Checks that the grid has no projection and no rotated pole.
    ///
    /// # Errors
    ///
    /// Fails, naming `operation`, if the grid has either.
    #[doc(hidden)]
    pub fn check_unprojected(&self, operation: &'static str) -> Result<(), GridError> {
        self.projection().map_or(Ok(()), |_| self.parallels(operation).map(drop))
    }

    fn describe_axes(&self) -> String {
        match (self.projection(), self.surface()) {
            (Some(projection), _) => format!("a {projection} projection"),
            (None, Surface::Sphere) => "latitude and longitude".to_owned(),
            (None, _) => "the x and y of a plane".to_owned(),
        }
    }

    pub(crate) fn require_points(
        &self,
        operation: &'static str,
        needed: usize,
    ) -> Result<(), GridError> {
        match self.axis_names().into_iter().zip(self.shape()).find(|(_, found)| *found < needed) {
            Some((axis, found)) => Err(GridError::TooFewPoints { operation, axis, needed, found }),
            None => Ok(()),
        }
    }

    /// The levels, if there are at least `count` of a known coordinate.
    pub(crate) fn require_levels(
        &self,
        operation: &'static str,
        count: usize,
    ) -> Result<&Levels, GridError> {
        let levels =
            self.levels().filter(|levels| levels.coordinate() != VerticalCoordinate::Unknown);
        let levels = levels
            .ok_or_else(|| self.lacks_levels(operation, "pressure, height or sigma levels"))?;
        if levels.len() < count {
            let axis = "the level axis";
            return Err(GridError::TooFewPoints {
                operation,
                axis,
                needed: count,
                found: levels.len(),
            });
        }
        Ok(levels)
    }

    pub(crate) fn lacks_levels(&self, operation: &'static str, needed: &'static str) -> GridError {
        GridError::Unsupported { operation, needed, found: self.describe_levels() }
    }

    fn describe_levels(&self) -> String {
        self.levels()
            .map_or("no levels".to_owned(), |levels| format!("{} levels", levels.coordinate()))
    }
}

/// Describes the grid in one line, such as
/// `73×144 regular latitude-longitude grid, 90 to -90°N, 0 to 357.5°E, periodic`.
impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [rows, columns] = self.shape();
        let span = |values: &[f64], unit: f64| {
            format!("{} to {}", (values[0] / unit) as f32, (values[values.len() - 1] / unit) as f32)
        };
        let Some(sphere) = &self.mesh.sphere else {
            let side = |axis: &Axis| {
                format!(
                    "{} km{}",
                    span(axis.points(), 1e3),
                    if axis.is_periodic() { ", periodic" } else { "" }
                )
            };
            let kind = self.projection().map_or("plane".to_owned(), |map| format!("{map} grid"));
            return write!(
                f,
                "{rows}×{columns} {kind}, y {}, x {}",
                side(self.y()),
                side(self.x())
            );
        };
        let kind = match self.x().spacing().and(self.y().spacing()) {
            _ if self.mesh.map.is_some() => "rotated-pole",
            _ if sphere.gaussian => "Gaussian",
            Some(_) => "regular",
            None => "unequal",
        };
        let latitudes = span(&sphere.latitudes, 1.0);
        let longitudes = span(&sphere.longitudes, 1.0);
        let seam = if self.x().is_periodic() { ", periodic" } else { "" };
        write!(
            f,
            "{rows}×{columns} {kind} latitude-longitude grid, {latitudes}°N, {longitudes}°E{seam}"
        )
    }
}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Grid({self}; {})", self.describe_levels())
    }
}
