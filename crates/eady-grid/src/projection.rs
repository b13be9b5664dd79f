//! Map projections of a sphere. See `docs/theory/projections.md`.

use std::f64::consts::PI;
use std::fmt;

use crate::checks::{finite, positive, require};
use crate::{GridError, Planet};

/// Beyond this isometric latitude, a point is a pole to rounding.
const POLAR: f64 = 40.0;

/// A kind of projection, with its angles in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum ProjectionKind {
    /// Lambert's conformal conic projection.
    Lambert {
        /// The two latitudes at which the scale is true. They are equal for a tangent cone.
        standard_parallels: [f64; 2],
        /// The longitude and the latitude of `x = y = 0`. The `y` axis follows that meridian.
        origin: [f64; 2],
    },
    /// The stereographic projection about a pole, which lies at `x = y = 0`.
    PolarStereographic {
        /// The latitude at which the scale is true. Its sign chooses the pole.
        standard_parallel: f64,
        /// The meridian along which `y` points north.
        central_longitude: f64,
    },
    /// Mercator's projection, with `y = 0` on the equator.
    Mercator {
        /// The latitude at which the scale is true.
        standard_parallel: f64,
        /// The meridian of `x = 0`.
        central_longitude: f64,
    },
    /// Longitude and latitude about another pole. The true north pole lies at a rotated longitude of zero.
    RotatedPole {
        /// The true longitude and latitude of the grid's north pole.
        pole: [f64; 2],
    },
}

/// A map projection, which converts between longitude and latitude and the `[x, y]` of a map. Map coordinates are in m,
/// or in degrees about a rotated pole.
///
/// The formulas are those for the sphere in Snyder (1987), Map Projections: A Working Manual, USGS Professional Paper
/// 1395.
///
/// ```
/// # use eady_grid::{Projection, ProjectionKind};
/// let kind = ProjectionKind::PolarStereographic { standard_parallel: 90.0, central_longitude: -45.0 };
/// let polar = Projection::new(kind)?.with_radius(6e6)?;
/// let [x, y] = polar.to_map([45.0, 0.0]);
/// assert!((x - 12e6).abs() < 1e-6 && y.abs() < 1e-6);
/// assert!((polar.to_globe([x, y])[0] - 45.0).abs() < 1e-12);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
#[doc(alias("CRS", "grid mapping"))]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Projection {
    kind: ProjectionKind,
    radius: f64,
    false_origin: [f64; 2],
    form: Form,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Cone(Cone),
    /// The rotated frame's axes, as vectors in the true frame.
    Rotation([Vector; 3]),
}

/// All three conformal maps of a unit sphere. A parallel of isometric latitude `ψ` is an arc of radius `size e^(−nψ)/n`.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Cone {
    n: f64,
    size: f64,
    /// The `y` of the apex.
    apex: f64,
    /// The central meridian, in degrees.
    meridian: f64,
}

/// The globe at one point of a map.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MapPoint {
    /// Longitude and latitude, in degrees.
    pub place: [f64; 2],
    /// The unit vector towards true north, along the map's axes.
    pub north: [f64; 2],
    /// The map factor `m`, on a sphere of the projection's radius.
    pub factor: f64,
    /// The logarithmic derivative of the map factor, `d ln m/dφ`.
    pub log_factor_derivative: f64,
}

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The unit vectors east, north and up.
fn frame([longitude, latitude]: [f64; 2]) -> [Vector; 3] {
    let (east, towards) = longitude.to_radians().sin_cos();
    let (sin, cos) = latitude.to_radians().sin_cos();
    [[-east, towards, 0.0], [-sin * towards, -sin * east, cos], [cos * towards, cos * east, sin]]
}

fn angles([x, y, z]: Vector) -> [f64; 2] {
    [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()]
}

fn isometric(latitude: f64) -> f64 {
    latitude.to_radians().tan().asinh()
}

/// Wraps an angle into the range from −180 to 180 degrees.
fn wrapped(degrees: f64) -> f64 {
    degrees - 360.0 * (degrees / 360.0).round_ties_even()
}

fn off_pole(name: &'static str, latitude: f64) -> Result<f64, GridError> {
    require(latitude.abs() < 90.0, name, "between -90 and 90 degrees", latitude)
}

fn latitude(name: &'static str, latitude: f64) -> Result<f64, GridError> {
    require(latitude.abs() <= 90.0, name, "from -90 to 90 degrees", latitude)
}

impl Form {
    fn of(kind: ProjectionKind) -> Result<Self, GridError> {
        const PARALLEL: &str = "the standard parallel";
        let cosine = |latitude: f64| latitude.to_radians().cos();
        let (n, size, meridian, origin) = match kind {
            ProjectionKind::Lambert { standard_parallels: [first, second], origin } => {
                let (first, second) = (off_pole(PARALLEL, first)?, off_pole(PARALLEL, second)?);
                let n = match (first - second).abs() < 1e-5 {
                    true => first.to_radians().sin(),
                    false => {
                        (cosine(first) / cosine(second)).ln()
                            / (isometric(second) - isometric(first))
                    }
                };
                require(
                    n.abs() > 1e-6,
                    "the mean of a cone's standard parallels",
                    "off the equator",
                    0.5 * (first + second),
                )?;
                let origin_latitude = latitude("the latitude of the origin", origin[1])?;
                (n, cosine(first) * (n * isometric(first)).exp(), origin[0], Some(origin_latitude))
            }
            ProjectionKind::PolarStereographic { standard_parallel, central_longitude } => {
                let sine = latitude(PARALLEL, standard_parallel)?.to_radians().sin();
                (1f64.copysign(sine), 1.0 + sine.abs(), central_longitude, None)
            }
            ProjectionKind::Mercator { standard_parallel, central_longitude } => {
                (0.0, cosine(off_pole(PARALLEL, standard_parallel)?), central_longitude, None)
            }
            ProjectionKind::RotatedPole { pole } => {
                finite("the longitude of the pole", pole[0])?;
                latitude("the latitude of the pole", pole[1])?;
                let [east, north, up] = frame(pole);
                return Ok(Self::Rotation([north, east.map(|part| -part), up]));
            }
        };
        let apex = origin.map_or(0.0, |origin| size * (-n * isometric(origin)).exp() / n);
        Ok(Self::Cone(Cone { n, size, apex, meridian: finite("the central longitude", meridian)? }))
    }
}

impl Projection {
    /// Makes a projection of a sphere with the radius of [`Planet::EARTH`].
    ///
    /// # Errors
    ///
    /// Fails if an angle is not finite or a latitude lies beyond a pole. The standard parallels of a Lambert or
    /// Mercator map must not lie on a pole, and those of a Lambert map must not be symmetric about the equator.
    pub fn new(kind: ProjectionKind) -> Result<Self, GridError> {
        Ok(Self {
            kind,
            radius: Planet::EARTH.radius(),
            false_origin: [0.0; 2],
            form: Form::of(kind)?,
        })
    }

    /// Sets the radius of the projected sphere, in m. This radius only places the points. The distances between them
    /// are measured on the grid's planet.
    ///
    /// # Errors
    ///
    /// Fails unless the radius is positive and finite.
    pub fn with_radius(self, radius: f64) -> Result<Self, GridError> {
        Ok(Self { radius: positive("the radius of a projection", radius)?, ..self })
    }

    /// Sets the false easting and northing, `[x, y]`, which are added to all map coordinates. About a rotated pole, `x`
    /// is the rotated longitude of the true pole.
    ///
    /// # Errors
    ///
    /// Fails if either value is not finite, or if `y` is not zero about a rotated pole.
    pub fn with_false_origin(self, [x, y]: [f64; 2]) -> Result<Self, GridError> {
        require(
            self.is_conformal() || y == 0.0,
            "the false northing",
            "finite, and zero about a rotated pole",
            y,
        )?;
        Ok(Self { false_origin: [finite("the false easting", x)?, y], ..self })
    }

    /// The kind of the projection, with its angles.
    pub fn kind(&self) -> ProjectionKind {
        self.kind
    }

    /// The radius of the projected sphere, in m.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The false easting and northing, as set by [`with_false_origin`](Self::with_false_origin).
    pub fn false_origin(&self) -> [f64; 2] {
        self.false_origin
    }

    pub(crate) fn is_conformal(&self) -> bool {
        matches!(self.form, Form::Cone(_))
    }

    /// Converts a longitude and a latitude in degrees into the map coordinates `[x, y]`.
    // ANCHOR: to_map
    pub fn to_map(&self, place: [f64; 2]) -> [f64; 2] {
        let [x, y] = match self.form {
            Form::Rotation(axes) => angles(axes.map(|axis| dot(axis, frame(place)[2]))),
            Form::Cone(Cone { n, size, apex, meridian }) => {
                let east = wrapped(place[0] - meridian).to_radians();
                let psi = isometric(place[1]);
                let arc = size * (-n * psi).exp() / n;
                let unit = if n == 0.0 {
                    [size * east, size * psi]
                } else {
                    [arc * (n * east).sin(), apex - arc * (n * east).cos()]
                };
                unit.map(|part| self.radius * part)
            }
        };
        [x + self.false_origin[0], y + self.false_origin[1]]
    }
    // ANCHOR_END: to_map

    /// Converts the map coordinates `[x, y]` into a longitude, from −180 to 180, and a latitude, in degrees. Both are
    /// NaN in the gap of an unrolled cone.
    pub fn to_globe(&self, position: [f64; 2]) -> [f64; 2] {
        self.point(position).place
    }

    pub(crate) fn point(&self, position: [f64; 2]) -> MapPoint {
        let own = [0, 1].map(|d| position[d] - self.false_origin[d]);
        match self.form {
            Form::Cone(cone) => cone.point(own.map(|part| part / self.radius)),
            Form::Rotation(axes) => {
                let [along_x, along_y, up] = frame(own)
                    .map(|vector| [0, 1, 2].map(|d| dot(axes.map(|axis| axis[d]), vector)));
                let place = angles(up);
                let factor = 1.0;
                let log_factor_derivative = 0.0;
                let north = [along_x, along_y].map(|axis| dot(axis, frame(place)[1]));
                MapPoint { place, north, factor, log_factor_derivative }
            }
        }
    }

    /// Whether a rectangle of the map meets the tip of a cone, where the scale is infinite, or the gap behind it.
    pub(crate) fn is_torn_within(&self, [x, y]: [[f64; 2]; 2]) -> bool {
        let Form::Cone(Cone { n, apex, .. }) = self.form else { return false };
        let tip = [self.false_origin[0], self.false_origin[1] + self.radius * apex];
        let reaches_tip = y.iter().any(|y| (y - tip[1]) * n >= 0.0);
        n != 0.0 && n.abs() != 1.0 && (x[0] - tip[0]) * (x[1] - tip[0]) <= 0.0 && reaches_tip
    }

    /// Whether two are the same, to the precision in which files keep their numbers.
    pub(crate) fn agrees_with(&self, other: &Self, position: [f64; 2]) -> bool {
        let [a, b] = [self, other].map(|map| map.point(position));
        let same_kind = self.to_string() == other.to_string();
        let [up, other_up] = [a, b].map(|point| frame(point.place)[2]);
        same_kind && (0..3).all(|d| (up[d] - other_up[d]).abs() < 2e-6)
    }
}

impl Cone {
    fn point(&self, [x, y]: [f64; 2]) -> MapPoint {
        let Self { n, size, apex, meridian } = *self;
        let (turn, east, psi) = if n == 0.0 {
            (0.0, x / size, y / size)
        } else {
            // Adding zero gives the apex itself the central meridian.
            let turn = (n * x).atan2(n * (apex - y) + 0.0);
            let east = if turn.abs() <= PI * n.abs() { turn / n } else { f64::NAN };
            (turn, east, -(n.abs() * x.hypot(apex - y) / size).ln() / n + 0.0 * east)
        };
        let psi = psi.clamp(-POLAR, POLAR);
        MapPoint {
            place: [wrapped(meridian + east.to_degrees()), psi.sinh().atan().to_degrees()],
            north: [-turn.sin(), turn.cos()],
            factor: 0.5 * size * (((1.0 - n) * psi).exp() + (-(1.0 + n) * psi).exp()),
            log_factor_derivative: 0.5 * ((1.0 - n) * psi.exp() - (1.0 + n) * (-psi).exp()),
        }
    }
}

/// Writes the name of the kind of projection.
impl fmt::Display for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.kind {
            ProjectionKind::Lambert { .. } => "Lambert conformal",
            ProjectionKind::PolarStereographic { .. } => "polar stereographic",
            ProjectionKind::Mercator { .. } => "Mercator",
            ProjectionKind::RotatedPole { .. } => "rotated-pole",
        })
    }
}
