//! What kind of levels a variable lies on (CF 4.3 and appendix D).

use std::fmt;
use std::sync::Arc;

use eady_grid::VerticalCoordinate;

use super::coordinate::{Coordinate, Meaning, Placed, letters, meaning};
use super::index::{Survey, lists};
use super::scalars::is_constant_of_levels;
use crate::roles::named_level;
use crate::{Attributes, CfError, Header};

/// No air on Earth has a higher pressure, in Pa.
const HIGHEST_PRESSURE: f64 = 12e4;

/// The surfaces on which a variable lies.
///
/// This is more specific than the [`VerticalCoordinate`] of the grid, which treats all model levels except sigma as
/// unidentified.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LevelType {
    /// Isobaric surfaces.
    Pressure,
    /// Surfaces of constant height. Depths count as negative heights.
    Height,
    /// Surfaces of constant `σ = (p − p_top)/(p_s − p_top)`.
    Sigma,
    /// Hybrid sigma-pressure surfaces, on which `p = A + B p_s`, however they are labelled.
    Hybrid,
    /// Terrain-following height surfaces, on which `z = A + B z_s`.
    HybridHeight,
    /// Surfaces of constant potential temperature.
    Isentropic,
    /// Surfaces of constant potential vorticity.
    PotentialVorticity,
    /// Any other surfaces, such as numbered model levels.
    Unknown,
}

impl LevelType {
    /// The coordinate of a grid with such levels.
    pub fn coordinate(self) -> VerticalCoordinate {
        match self {
            Self::Pressure => VerticalCoordinate::Pressure,
            Self::Height => VerticalCoordinate::Height,
            Self::Sigma => VerticalCoordinate::Sigma,
            Self::Isentropic => VerticalCoordinate::PotentialTemperature,
            Self::PotentialVorticity => VerticalCoordinate::PotentialVorticity,
            Self::Hybrid | Self::HybridHeight | Self::Unknown => VerticalCoordinate::Unknown,
        }
    }
}

impl fmt::Display for LevelType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hybrid => f.write_str("hybrid"),
            Self::HybridHeight => f.write_str("hybrid height"),
            _ => self.coordinate().fmt(f),
        }
    }
}

/// The levels of one variable in one source, in their stored order.
#[derive(Debug, Clone)]
pub(crate) struct Vertical {
    pub level_type: LevelType,
    /// The levels in SI units. Model levels keep their labels.
    pub values: Vec<f64>,
    /// `[A, B]` of each sigma or hybrid level, or why they are not known.
    pub coefficients: Result<Vec<[f64; 2]>, String>,
    /// The name that the formula gives to the surface pressure or the orography.
    pub surface: Option<String>,
    /// The attributes of the coordinate, with the `positive` that was decided on.
    pub attributes: Attributes,
    pub notes: Vec<String>,
    /// Why the levels cannot be believed.
    pub fault: Option<CfError>,
}

impl Vertical {
    pub(super) fn new(level_type: LevelType, coordinate: &Coordinate, values: Vec<f64>) -> Self {
        Self {
            level_type,
            values,
            coefficients: Err(match level_type {
                LevelType::Hybrid | LevelType::Unknown => format!(
                    "is on levels whose pressure is not known: {} needs formula_terms, or the file hyam and hybm",
                    coordinate.name
                ),
                _ => "is not on hybrid or sigma levels of pressure".to_owned(),
            }),
            surface: None,
            attributes: coordinate.attributes.clone(),
            notes: Vec::new(),
            fault: None,
        }
    }

    pub(super) fn labelled(level_type: LevelType, coordinate: &Coordinate) -> Self {
        Self::new(level_type, coordinate, coordinate.values.clone())
    }

    fn with_note(mut self, note: String) -> Self {
        self.notes.push(note);
        self
    }

    /// Whether the values can serve as an axis.
    fn is_usable(&self) -> bool {
        let mut sorted = self.values.clone();
        sorted.sort_by(f64::total_cmp);
        self.level_type != LevelType::Unknown && sorted.is_sorted_by(|a, b| a < b)
    }
}

impl Survey<'_> {
    pub(super) fn vertical(&mut self, variable: &Header, axis: &Placed) -> Vertical {
        let mut own = self.levels_of(variable, axis);
        if let Some(scalar) = axis.coordinate.variable.filter(|_| axis.dimension.is_none())
            && !lists(variable, self.header(scalar))
        {
            own.notes.push(format!(
                "no variable lists the scalar {} as a coordinate, but it is taken as the level",
                axis.coordinate.name
            ));
        }
        if let Some(other) = self.other_scalar_pressure(variable, axis) {
            own.notes.push(format!(
                "both {0} and {other} are listed as the level, and {0} is taken; leave one out of the file if that is wrong",
                axis.coordinate.name
            ));
        }
        if own.level_type != LevelType::Unknown {
            return own;
        }
        // Beside mere numbers, an auxiliary coordinate says what the levels are (CF 6.2).
        let mut others = Vec::new();
        for index in self.auxiliary_levels(variable, axis) {
            let other =
                self.read(index).map(|coordinate| Placed { dimension: axis.dimension, coordinate });
            others.extend(
                other
                    .map(|other| self.levels_of(variable, &other))
                    .ok()
                    .filter(Vertical::is_usable),
            );
        }
        // A formula outranks the nominal heights or pressures that stand beside it.
        let order =
            [LevelType::Hybrid, LevelType::HybridHeight, LevelType::Sigma, LevelType::Pressure];
        let rank = |other: &Vertical| {
            order.iter().position(|kind| *kind == other.level_type).unwrap_or(order.len())
        };
        others.into_iter().min_by_key(rank).unwrap_or(own)
    }

    /// The name of a second scalar pressure that the variable lists, as xarray leaves after a merge.
    fn other_scalar_pressure(&mut self, variable: &Header, axis: &Placed) -> Option<String> {
        let is_open = axis.dimension.is_none() && named_level(variable).is_none();
        let own = axis.coordinate.converted("Pa").filter(|_| is_open)?;
        self.visible(variable, &self.scalars).into_iter().find_map(|index| {
            let header = self.header(index);
            let is_level = lists(variable, header) && !is_constant_of_levels(header);
            let other = is_level.then(|| self.read(index))?.ok()?;
            (other.converted("Pa")? != own).then(|| other.name.clone())
        })
    }

    /// The vertical coordinates that the variable lists along an axis, other than the axis's own.
    pub(super) fn auxiliary_levels(&self, variable: &Header, axis: &Placed) -> Vec<usize> {
        let mut along = axis
            .dimension
            .map_or(Vec::new(), |dimension| self.along(variable, &variable.dimensions[dimension]));
        along.retain(|&index| {
            let other = self.header(index);
            let standard_name = other.attributes.text_or_empty("standard_name");
            let is_level = meaning(other.local_name(), &other.attributes) == Some(Meaning::Level)
                || standard_name == "air_potential_temperature";
            is_level
                && other.is_numeric()
                && lists(variable, other)
                && Some(index) != axis.coordinate.variable
        });
        along
    }

    fn levels_of(&mut self, variable: &Header, axis: &Placed) -> Vertical {
        let coordinate: &Arc<Coordinate> = &axis.coordinate;
        let description = coordinate.description();
        let has = |words: &[&str]| words.iter().any(|word| description.contains(word));
        let is_isobaric = coordinate.attributes.text("standard_name") == Some("air_pressure");
        // GRIB counts some layers in pressure from the ground.
        if has(&["pressuredifference", "fromground", "aboveground"])
            && coordinate.converted("Pa").is_some()
        {
            return Vertical::labelled(LevelType::Unknown, coordinate);
        }
        if has(&["lnpressure"]) {
            return self.log_pressure(variable, coordinate);
        }
        if has(&["hybridheight", "levelheight", "sleve"]) && !has(&["pressure"]) {
            return self.hybrid_height(variable, axis);
        }
        let is_declared =
            !is_isobaric && has(&["hybrid"]) || coordinate.attributes.text("A_var").is_some();
        let is_fraction = coordinate.values.iter().all(|sigma| (0.0..=1.0).contains(sigma));
        let is_sigma =
            has(&["atmospheresigmacoordinate"]) || has(&["sigma"]) && is_fraction && !is_isobaric;
        if !is_declared && is_sigma && coordinate.variable.is_some() {
            return self.sigma(variable, axis);
        }
        let is_numbered = !is_isobaric && has(&["modellevel", "modellayer"]);
        let plain = self.plain_levels(coordinate).filter(|_| !is_declared && !is_numbered);
        match plain {
            Some(plain) if plain.level_type != LevelType::Pressure => plain,
            Some(plain) => self
                .hybrid_behind_pressures(variable, axis, &plain.values)
                .unwrap_or_else(|| self.checked(plain, coordinate)),
            None => self.hybrid(variable, axis, is_declared),
        }
    }

    /// Levels that their units identify.
    fn plain_levels(&self, coordinate: &Coordinate) -> Option<Vertical> {
        coordinate.variable?;
        let in_units = |level_type, units| {
            Some(Vertical::new(level_type, coordinate, coordinate.converted(units)?))
        };
        in_units(LevelType::Pressure, "Pa")
            .or_else(|| in_units(LevelType::Height, "m").map(|levels| upright(levels, coordinate)))
            .or_else(|| in_units(LevelType::Isentropic, "K"))
            .or_else(|| in_units(LevelType::PotentialVorticity, "K m2 kg-1 s-1"))
            .or_else(|| pressures_without_units(coordinate))
    }

    /// Pressures, with what speaks against their units or against their being isobaric.
    fn checked(&self, mut levels: Vertical, coordinate: &Coordinate) -> Vertical {
        let (name, most) = (&coordinate.name, levels.values.iter().copied().fold(0.0, f64::max));
        let is_elsewhere =
            self.contents.attributes.number("planet_reference_pressure").is_some_and(|p| p != 1e5);
        if self.has_stated_units(coordinate) || is_elsewhere {
            return levels;
        }
        let (units, hectopascals) =
            (coordinate.attributes.text_or_empty("units"), (most / 100.0) as f32);
        let is_round =
            |pressure: &&f64| (*pressure / 50.0 - (*pressure / 50.0).round()).abs() < 1e-3;
        let low: Vec<&f64> = levels.values.iter().filter(|pressure| **pressure > 1e4).collect();
        let odd = low.len() - low.iter().copied().filter(is_round).count();
        let is_nominal = ["approx", "reffull", "refhalf", "nominal"]
            .iter()
            .any(|word| coordinate.description().contains(word));
        let is_standard = |pressure: &&f64| (*pressure / 2500.0).fract() == 0.0;
        // GrADS calls the numbers of model levels millibars.
        let is_counted = levels.values.len() > 3
            && most > 1500.0
            && levels.values.array_windows().all(|[a, b]| (a - b).abs() == 100.0);
        if most > 10.0 * HIGHEST_PRESSURE {
            let reason = format!(
                "reaches {hectopascals} hPa, which no air does, so its units ({units}) seem wrong"
            );
            levels.fault = Some(CfError::units(name, reason));
        } else if most > HIGHEST_PRESSURE
            || most <= 1100.0 && levels.values.iter().any(|p| [500.0, 850.0, 1000.0].contains(p))
        {
            levels.notes.push(format!(
                "the lowest level of {name} is at {hectopascals} hPa; if its units are not {units}, state them with --units {name}=UNITS"
            ));
        } else if is_counted
            || is_nominal && !low.iter().all(is_standard)
            || low.len() > 2 && 2 * odd > low.len()
        {
            levels.notes.push(format!(
                "{name} is taken as pressure, but looks like model levels; their true pressure needs their coefficients and the surface pressure"
            ));
        }
        levels
    }

    /// `p = p₀ exp(−lev)`.
    fn log_pressure(&mut self, variable: &Header, coordinate: &Coordinate) -> Vertical {
        let Some(reference) = self.reference_pressure(variable, coordinate) else {
            let note =
                format!("{} is the logarithm of a pressure, but its p0 is absent", coordinate.name);
            return Vertical::labelled(LevelType::Unknown, coordinate).with_note(note);
        };
        let logarithms = self
            .term(variable, coordinate, "lev")
            .filter(|term| term.values.len() == coordinate.values.len());
        let values = logarithms.as_deref().unwrap_or(coordinate).values.iter();
        // Rounding brings back the 500 hPa that the logarithm was taken of.
        let pressures = values.map(|level| f64::from((reference * (-level).exp()) as f32));
        Vertical::new(LevelType::Pressure, coordinate, pressures.collect())
    }

    /// `p = p_top + σ (p_s − p_top)`.
    fn sigma(&mut self, variable: &Header, axis: &Placed) -> Vertical {
        let coordinate = &*axis.coordinate;
        let term = self
            .term(variable, coordinate, "sigma")
            .filter(|term| term.values.len() == coordinate.values.len());
        let sigmas = term.as_deref().unwrap_or(coordinate).values.clone();
        if !sigmas.iter().all(|sigma| (0.0..=1.0).contains(sigma)) {
            return Vertical::labelled(LevelType::Unknown, coordinate);
        }
        let mut levels = Vertical::new(LevelType::Sigma, coordinate, sigmas);
        let named = self.term_name(coordinate, "ptop");
        let top = self.named_term(variable, named.as_deref().unwrap_or("ptop"));
        if let Some(top) =
            top.as_ref().filter(|top| top.converted("Pa").is_none() && top.values[0] != 0.0)
        {
            levels.notes.push(format!(
                "{0} has no units of pressure, and is taken in Pa; --units {0}=hPa says otherwise",
                top.name
            ));
        }
        let top = top.map(|top| top.pascals()[0]);
        if let (Some(name), None) = (&named, top) {
            levels
                .notes
                .push(format!("{name} is absent, so the top of the sigma levels is taken at 0 Pa"));
        }
        let top = top.unwrap_or(0.0);
        levels.coefficients =
            Ok(levels.values.iter().map(|&sigma| [top * (1.0 - sigma), sigma]).collect());
        levels.surface = self.term_name(coordinate, "ps");
        levels
    }

    /// `z = a + b z_s`.
    fn hybrid_height(&mut self, variable: &Header, axis: &Placed) -> Vertical {
        let coordinate = &*axis.coordinate;
        let mut levels = Vertical::labelled(LevelType::HybridHeight, coordinate);
        let [a, b] = ["a", "b"].map(|key| self.term(variable, coordinate, key));
        let a = a.map(|a| a.converted("m").unwrap_or_else(|| a.values.clone()));
        if let Some((a, b)) =
            a.zip(b).filter(|(a, b)| a.len() == levels.values.len() && b.values.len() == a.len())
        {
            levels.coefficients = Ok(a.into_iter().zip(&b.values).map(|(a, b)| [a, *b]).collect());
        }
        levels.surface = self.term_name(coordinate, "orog");
        levels
    }
}

/// Depths become negative heights. Where `positive` contradicts the standard name, the name wins.
fn upright(mut levels: Vertical, coordinate: &Coordinate) -> Vertical {
    let says_down = coordinate
        .attributes
        .text("positive")
        .map(|positive| positive.eq_ignore_ascii_case("down"));
    let standard_name = letters(coordinate.attributes.text_or_empty("standard_name"));
    let is_height = standard_name.contains("height") || standard_name.contains("altitude");
    let is_down = !is_height && says_down.unwrap_or(coordinate.description().contains("depth"));
    if is_height && says_down == Some(true) {
        levels.notes.push(format!(
            "{} is marked positive down, but is taken to count upwards, as its standard_name says",
            coordinate.name
        ));
    }
    if is_down {
        levels.values.iter_mut().for_each(|depth| *depth = 0.0 - *depth);
    }
    levels.attributes.set("positive", if is_down { "down" } else { "up" });
    levels
}

/// Levels without units count as pressures only if they hold the standard 500 or 850 hPa, and
/// could not be model level numbers or heights.
fn pressures_without_units(coordinate: &Coordinate) -> Option<Vertical> {
    let (description, values) = (coordinate.description(), &coordinate.values);
    let is_height = letters(&coordinate.name) == "z"
        || ["height", "altitude", "depth"].iter().any(|word| description.contains(word));
    let is_numbered =
        values.len() > 1 && values.windows(2).all(|pair| (pair[1] - pair[0]).abs() == 1.0);
    if coordinate.attributes.text("units").is_some() || is_height || is_numbered {
        return None;
    }
    [("hPa", 100.0), ("Pa", 1.0)].into_iter().find_map(|(units, scale)| {
        let pascals: Vec<f64> = values.iter().map(|value| scale * value).collect();
        let fit = pascals.iter().all(|&p| p > 0.0 && p <= 11e4)
            && pascals.iter().any(|&p| p == 5e4 || p == 85e3);
        let note = || format!("{} has no units; its values are taken as {units}", coordinate.name);
        fit.then(|| Vertical::new(LevelType::Pressure, coordinate, pascals).with_note(note()))
    })
}
