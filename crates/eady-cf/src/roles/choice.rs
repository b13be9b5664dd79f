//! Choosing among the variables that could play a role, and reading the one that does.

use eady_grid::OwnedField;
use ndarray::Ix3;

use crate::units::converts;
use crate::{CfError, Dataset, LevelType, NamedLevel, Role, Variable};

/// Where a candidate lies, with the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Placing {
    AtWantedLevel,
    /// On several levels, or on none that is known.
    Free,
    AtOneLevel,
    NearTheGround,
    OnSpecialSurface,
}

impl Dataset {
    /// The variable that plays a role.
    ///
    /// A variable is a candidate if it has the role's `standard_name`, one of its usual names or a fitting `long_name`,
    /// in that order of weight. It is ruled out by another standard name, by units of another kind or by the wrong
    /// level. A height without a level is also ruled out if it is constant in time. Fields in the free air are
    /// preferred to those near the ground, and several levels are preferred to one.
    ///
    /// # Errors
    ///
    /// Returns [`CfError::NoCandidate`] if no variable fits, and [`CfError::Ambiguous`] if several fit equally well.
    /// Both list the variables concerned.
    pub fn find(&self, role: Role) -> Result<&Variable, CfError> {
        self.best(role, None)
    }

    /// Finds a variable as [`find`](Self::find) does, but prefers one that has this pressure level, in Pa. This chooses
    /// between `Z500` and `Z200`, for example.
    ///
    /// # Errors
    ///
    /// Fails as [`find`](Self::find) does.
    pub fn find_at(&self, role: Role, pressure: f64) -> Result<&Variable, CfError> {
        self.best(role, Some(pressure))
    }

    /// Finds a variable that the user may have expected in place of `chosen`. Such a rival has one of the role's usual
    /// names and lies on the same axes, while `chosen` has no usual name and won by its standard name.
    ///
    /// Derived variables often inherit a standard name, so the user should be told of a rival.
    pub fn rival(&self, role: Role, chosen: &Variable) -> Option<&Variable> {
        let is_rival = |other: &&Variable| {
            other.name() != chosen.name()
                && other.dimensions() == chosen.dimensions()
                && other.named_level() == chosen.named_level()
                && role.is_usual_name(other)
                && role.verdict(other).is_some_and(|verdict| verdict.is_ok())
        };
        self.variables().iter().filter(|_| !role.is_usual_name(chosen)).find(is_rival)
    }

    /// The surface pressure or the orography that the formula of some levels names.
    fn surface_term(&self, role: Role) -> Option<&Variable> {
        let has_term = |variable: &&Variable| match variable.level_type() {
            Some(LevelType::HybridHeight) => role == Role::Orography,
            _ => role == Role::SurfacePressure,
        };
        self.variable(self.variables().iter().filter(has_term).find_map(Variable::surface_term)?)
            .ok()
    }

    fn best(&self, role: Role, pressure: Option<f64>) -> Result<&Variable, CfError> {
        if let Some(declared) = self.surface_term(role) {
            return Ok(declared);
        }
        let (mut ranked, mut ruled_out) = (Vec::new(), Vec::new());
        for variable in self.variables().iter().filter(|variable| variable.dimensions().len() >= 2)
        {
            match role.verdict(variable) {
                Some(Ok(evidence)) => {
                    let is_partial = variable.grid().is_ok()
                        && variable.horizontal_axes() != [true; 2]
                        || variable.grid().is_err() && variable.at_one_point().grid().is_ok();
                    let placing = if role.is_of_the_ground() {
                        Placing::Free
                    } else {
                        variable.placing(pressure)
                    };
                    let is_isobaric = variable.level_type() == Some(LevelType::Pressure);
                    ranked.push((
                        (is_partial, placing, evidence, variable.level_count() < 2, !is_isobaric),
                        variable,
                    ));
                }
                Some(Err(reason)) => ruled_out.push((variable.name().to_owned(), reason)),
                None => {}
            }
        }
        let best = ranked.iter().map(|(rank, _)| *rank).min();
        ranked.retain(|(rank, _)| Some(*rank) == best);
        match ranked[..] {
            [] => Err(CfError::NoCandidate { role, available: self.names(), ruled_out }),
            [(_, only)] => Ok(only),
            _ => Err(CfError::Ambiguous {
                role,
                candidates: ranked.iter().map(|(_, variable)| variable.name().to_owned()).collect(),
            }),
        }
    }
}

impl Variable {
    /// The units that the CF conventions give to the variable's `standard_name`. They are known only for the standard
    /// names of a [`Role`].
    pub fn standard_units(&self) -> Option<&'static str> {
        let name = self.attribute("standard_name")?;
        let has_name =
            |role: &Role| role.naming().standard_names.split(' ').any(|known| known == name);
        let role = Role::ALL.into_iter().find(has_name)?;
        Some(if name.ends_with("geopotential") { "m2 s-2" } else { role.units() })
    }

    /// Whether this component of a vector points to the true east or north, rather than along the axes of a projected
    /// grid. It is `None` unless the `standard_name` says which. See
    /// [`Grid::to_grid_axes`](eady_grid::Grid::to_grid_axes).
    pub fn points_east_or_north(&self) -> Option<bool> {
        let name = self.attribute("standard_name")?;
        let has = |words: [&str; 2]| words.iter().any(|word| name.contains(word));
        if has(["x_wind", "y_wind"]) || name.contains("grid_") {
            Some(false)
        } else {
            has(["eastward", "northward"]).then_some(true)
        }
    }

    /// Reads one step as [`read`](Self::read) does, and converts it to the SI units of a role.
    ///
    /// # Errors
    ///
    /// Fails as [`read`](Self::read) does, or if the variable's units are absent, unknown or of another kind than the
    /// role's.
    pub fn read_role(&self, step: usize, role: Role) -> Result<OwnedField<f64, Ix3>, CfError> {
        if role == Role::SurfacePressure && self.is_log_surface_pressure() {
            return Ok(self.read(step)?.map(f64::exp));
        }
        let planet = self.grid()?.planet();
        let divisor = if role == Role::Heating { planet.heat_capacity() } else { planet.gravity() };
        match role.other_units().filter(|units| converts(self.units().unwrap_or_default(), units)) {
            Some(units) => Ok(self.read_as(step, units)?.map(|value| value / divisor)),
            None => self.read_as(step, role.units()),
        }
    }

    pub(super) fn is_log_surface_pressure(&self) -> bool {
        let long_name = self.attribute("long_name").unwrap_or_default().to_lowercase();
        self.header().local_name().eq_ignore_ascii_case("lnsp") || long_name.starts_with("log")
    }

    pub(super) fn level_count(&self) -> usize {
        self.at_one_point()
            .grid()
            .ok()
            .and_then(|grid| grid.levels())
            .map_or(0, |levels| levels.len())
    }

    fn placing(&self, wanted: Option<f64>) -> Placing {
        let levelled = self.at_one_point().at_named_level();
        let levels = levelled.grid().ok().and_then(|grid| grid.levels());
        let is_isobaric = levelled.level_type() == Some(LevelType::Pressure);
        let is_low = self.level_type() == Some(LevelType::Height)
            && levels.is_some_and(|levels| {
                levels.len() <= 2
                    && levels.values().iter().all(|height| (1.0..=100.0).contains(height))
            });
        match (levels, self.named_level()) {
            (Some(levels), _)
                if is_isobaric
                    && wanted.is_some_and(|wanted| levels.position(wanted).is_some()) =>
            {
                Placing::AtWantedLevel
            }
            (Some(levels), _) if is_isobaric && levels.len() > 1 => Placing::Free,
            (_, Some(NamedLevel::Other(_))) => Placing::OnSpecialSurface,
            (_, Some(NamedLevel::Surface | NamedLevel::NearSurface)) => Placing::NearTheGround,
            _ if is_low => Placing::NearTheGround,
            (Some(levels), _) if levels.len() == 1 => Placing::AtOneLevel,
            _ => Placing::Free,
        }
    }
}
