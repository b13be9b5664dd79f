//! Map projections from a `grid_mapping` variable (CF 5.6 and appendix F).

use eady_grid::{Planet, Projection, ProjectionKind};

use super::coordinate::{Coordinate, Meaning, Placed};
use super::crs_text::describes_mapping;
use super::landmarks::{anchored, landmarks, tolerance};
use super::{Survey, crs_text};
use crate::{Attributes, Conversion, Header};

/// A grid mapping in the attributes of the conventions.
pub(super) struct Mapping {
    name: String,
    attributes: Attributes,
    /// Whether the false origin is in metres, and not in the units of the axes.
    is_in_metres: bool,
}

impl Mapping {
    fn of(attributes: &Attributes) -> Self {
        let translated = crs_text::translated(attributes);
        let translated = translated.filter(|_| attributes.text("grid_mapping_name").is_none());
        let is_in_metres = translated.is_some();
        let attributes = translated.unwrap_or_else(|| attributes.clone());
        let name = attributes.text("grid_mapping_name").unwrap_or("unknown").to_lowercase();
        Self { name, attributes, is_in_metres }
    }

    pub fn is_projected(&self) -> bool {
        self.name != "latitude_longitude"
    }

    pub fn is_rotated(&self) -> bool {
        self.name.starts_with("rotated")
    }

    /// The longitude of the prime meridian, in degrees east of Greenwich.
    pub fn prime_meridian(&self) -> f64 {
        self.attributes.number("longitude_of_prime_meridian").unwrap_or(0.0)
    }

    fn flattening(&self) -> f64 {
        let number = |key| self.attributes.number(key);
        let by_axes = || Some(1.0 - number("semi_minor_axis")? / number("semi_major_axis")?);
        let inverse = number("inverse_flattening").filter(|inverse| *inverse > 0.0);
        inverse.map(f64::recip).or_else(by_axes).unwrap_or(0.0)
    }

    /// The radius of the sphere, or the mean radius of the ellipsoid, in m.
    pub fn radius(&self) -> Option<f64> {
        let mean = |major: f64| major * (1.0 - self.flattening() / 3.0);
        let radius = self.attributes.number("earth_radius");
        // Some writers give it in km, and no planet is so small.
        let radius = radius
            .map(|radius| if (6300.0..6400.0).contains(&radius) { 1e3 * radius } else { radius });
        radius.or(self.attributes.number("semi_major_axis").map(mean))
    }

    fn refusal(&self, why: impl std::fmt::Display) -> String {
        format!("lies on a projected grid ({}), {why}", self.name)
    }

    fn required(&self, keys: &[&str]) -> Result<f64, String> {
        let found = keys.iter().find_map(|key| self.attributes.number(key));
        found.ok_or_else(|| self.refusal(format!("whose {} is not given", keys[0])))
    }

    /// The kind, and the factor by which the map is larger than one of that kind.
    fn kind(&self) -> Result<(ProjectionKind, f64), String> {
        let longitude =
            |keys: &[&str]| Ok::<_, String>(self.required(keys)? + self.prime_meridian());
        let scale = self.attributes.number("scale_factor_at_projection_origin");
        // A scale below 1 is true on some parallel. A larger one is true on none, and enlarges the map.
        let parallel =
            |of_scale: fn(f64) -> f64| match (self.required(&["standard_parallel"]), scale) {
                (Err(_), Some(scale)) => {
                    Ok((of_scale(scale.min(1.0)).to_degrees(), scale.max(1.0)))
                }
                (given, _) => given.map(|parallel| (parallel, 1.0)),
            };
        Ok(match self.name.as_str() {
            "lambert_conformal_conic" => {
                let first = self.required(&["standard_parallel"])?;
                let second = self.attributes.numbers("standard_parallel").pop().unwrap_or(first);
                let origin = [
                    longitude(&[
                        "longitude_of_central_meridian",
                        "longitude_of_projection_origin",
                    ])?,
                    self.required(&["latitude_of_projection_origin"])?,
                ];
                (
                    ProjectionKind::Lambert { standard_parallels: [first, second], origin },
                    scale.unwrap_or(1.0),
                )
            }
            "polar_stereographic" | "stereographic" => {
                // PROJ leaves the pole to the sign of the standard parallel.
                let side = self
                    .attributes
                    .number("standard_parallel")
                    .filter(|_| self.name.starts_with("polar"));
                let pole = self
                    .required(&["latitude_of_projection_origin"])
                    .or_else(|absent| side.map(|side| 90f64.copysign(side)).ok_or(absent))?;
                if pole.abs() != 90.0 {
                    return Err(self.refusal(format!(
                        "which is centred on latitude {pole} and not on a pole"
                    )));
                }
                let (parallel, factor) =
                    parallel(
                        |scale| if scale < 0.5 { f64::NAN } else { (2.0 * scale - 1.0).asin() },
                    )?;
                let central_longitude = longitude(&[
                    "straight_vertical_longitude_from_pole",
                    "longitude_of_projection_origin",
                ])?;
                (
                    ProjectionKind::PolarStereographic {
                        standard_parallel: parallel.copysign(pole),
                        central_longitude,
                    },
                    factor,
                )
            }
            "mercator" => {
                let (standard_parallel, factor) = parallel(f64::acos)?;
                let central_longitude = longitude(&["longitude_of_projection_origin"])?;
                (ProjectionKind::Mercator { standard_parallel, central_longitude }, factor)
            }
            "rotated_latitude_longitude" => {
                let pole = [
                    longitude(&["grid_north_pole_longitude"])?,
                    self.required(&["grid_north_pole_latitude"])?,
                ];
                (ProjectionKind::RotatedPole { pole }, 1.0)
            }
            _ => {
                let known = "Lambert conformal, polar stereographic, Mercator and rotated-pole";
                return Err(self.refusal(format!("and only {known} ones are supported")));
            }
        })
    }

    fn projection(
        &self,
        x: Option<&Coordinate>,
        notes: &mut Vec<String>,
    ) -> Result<Projection, String> {
        let (kind, factor) = self.kind()?;
        if self.flattening() > 1e-9 {
            notes.push(format!(
                "the ellipsoid of the {} projection is taken as a sphere, which moves latitudes by up to 0.2°",
                self.name
            ));
        }
        let number = |key: &str| self.attributes.number(key).unwrap_or(0.0);
        let units = x.and_then(|x| x.attributes.text("units")).filter(|_| !self.is_in_metres);
        let unit = units
            .and_then(|units| Conversion::between(units, "m").ok())
            .map_or(1.0, |to| to.apply(1.0));
        let origin = match self.is_rotated() {
            true => [number("north_pole_grid_longitude"), 0.0],
            false => ["false_easting", "false_northing"].map(|key| unit * number(key)),
        };
        let radius = factor * self.radius().unwrap_or(Planet::EARTH.radius());
        let projection = Projection::new(kind)
            .and_then(|map| map.with_radius(radius)?.with_false_origin(origin));
        projection.map_err(|error| self.refusal(format!("and {error}")))
    }
}

impl Survey<'_> {
    /// The mapping of a variable whose rows are `y`, or the name of one that is absent.
    pub(super) fn mapping(
        &self,
        variable: &Header,
        y: Option<&Coordinate>,
    ) -> Result<Option<Mapping>, String> {
        let of = |index: usize| Mapping::of(&self.header(index).attributes);
        let named = |name: &str| {
            let is_mapping = |&index: &usize| describes_mapping(&self.header(index).attributes);
            self.resolve(variable, name).filter(is_mapping).map(of)
        };
        let rows = y.and_then(|y| y.meaning);
        let suits = |mapping: &Mapping| match rows {
            Some(Meaning::RotatedLatitude) => mapping.is_rotated(),
            Some(Meaning::Y) => mapping.is_projected() && !mapping.is_rotated(),
            _ => !mapping.is_projected(),
        };
        // In the extended form, each mapping goes with the coordinates after it.
        let entries = variable.attributes.entries("grid_mapping");
        let of_rows = entries.iter().find(|(_, axes)| y.is_some_and(|y| axes.contains(&y.name)));
        let suiting = || entries.iter().find(|(name, _)| named(name).as_ref().is_some_and(suits));
        let given = of_rows.or_else(suiting).or(entries.first()).map(|(name, _)| name.as_str());
        let given = given.or(variable.attributes.text("grid_mapping"));
        if let Some(name) = given {
            let first_word = || named(name.split_whitespace().next()?);
            return named(name).or_else(first_word).map(Some).ok_or_else(|| name.to_owned());
        }
        // Tools often drop the attribute, and leave the one variable that it named.
        let mut orphans = self.visible(variable, &self.mappings).into_iter().map(of).filter(suits);
        Ok(orphans.next().filter(|_| orphans.next().is_none()))
    }

    /// The projection, and the points along `[x, y]` in its units.
    pub(super) fn projection(
        &mut self,
        variable: &Header,
        mapping: &Mapping,
        axes: Option<[&Placed; 2]>,
        notes: &mut Vec<String>,
    ) -> Result<(Projection, [Vec<f64>; 2]), String> {
        let projection = mapping.projection(axes.map(|[_, x]| &*x.coordinate), notes)?;
        let [y, x] = axes.ok_or_else(|| mapping.refusal("but has no x and y axes"))?;
        let points = [x, y].map(|axis| match mapping.is_rotated() {
            true => axis.coordinate.variable.map(|_| axis.coordinate.degrees()),
            false => axis.coordinate.converted("m"),
        });
        let [Some(x_points), Some(y_points)] = points else {
            return Err(mapping.refusal("whose axes are not in units of length"));
        };
        let points = [x_points, y_points];
        let Some(places) =
            y.dimension.zip(x.dimension).and_then(|(y, x)| self.places_on(variable, [y, x]))
        else {
            return Ok((projection, points));
        };
        let (places, tolerance) =
            (places.map_err(|error| error.to_string())?, tolerance(&projection, &points));
        let fit = |meridian: f64| {
            let mut notes = Vec::new();
            let marks = landmarks(&points, |i, j| {
                [places.longitude(j, i) + meridian, places.latitude(j, i)]
            });
            anchored(projection, &marks, tolerance, &mut notes)
                .map(|projection| (projection, notes))
        };
        // The file's longitudes may count from its prime meridian, or from Greenwich.
        let exact = [mapping.prime_meridian(), 0.0]
            .into_iter()
            .flat_map(fit)
            .find(|(_, notes)| notes.is_empty());
        let (projection, moved) = exact.map_or_else(|| fit(mapping.prime_meridian()), Ok)?;
        notes.extend(moved);
        Ok((projection, points))
    }
}
