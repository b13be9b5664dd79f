//! A data set with what the user said about it, and with what the user should be told.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::ops::Range;

use eady_cf::{CfError, Dataset, Records, Role, Variable};
use eady_grid::{Grid, OwnedField};
use eady_netcdf::WriterBuilder;
use ndarray::Ix3;

use super::keys::assignments;
use super::periods::period;
use super::provenance::Provenance;
use super::roles::{ROLES, role_named, short_name, with_remedy};
use super::selection::Selection;
use super::times::{self, Times};
use crate::error::{Context, Result, WorkflowError, ensure, fault};
use crate::host::{Alone, Host, Team};
use crate::output::{Destination, netcdf_on};
use crate::results::Results;
use crate::settings::Settings;

pub(crate) struct Data<'a> {
    pub dataset: Cow<'a, Dataset>,
    pub settings: &'a Settings,
    pub selection: Selection,
    /// In a composite, the part of the choice of times that names the events. The selection then holds the rest.
    pub events: Option<Times>,
    pub host: &'a dyn Host,
    /// Whether the record is known to have times at which a variable is missing everywhere.
    pub has_empty_times: bool,
    /// Set by a statistic that fails on such a time, so that it can start again without them.
    pub has_met_empty_time: Cell<bool>,
    pub orography_units: Option<String>,
    mapped: Vec<(Role, String)>,
    /// Units given for roles, by the variable that plays each.
    units: Vec<(String, String)>,
    /// The units to which variables are converted.
    conversions: Vec<(String, String)>,
    notes: RefCell<Vec<String>>,
    /// The notes that might explain a failure, each with its variable.
    doubts: RefCell<Vec<(String, String)>>,
    provenance: RefCell<Provenance>,
}

impl<'a> Data<'a> {
    fn new(
        dataset: &'a Dataset,
        settings: &'a Settings,
        host: &'a dyn Host,
        is_composite: bool,
    ) -> Result<Self> {
        let times = Times::of(settings)?;
        let (times, events) =
            if is_composite { times::split(times, settings) } else { (times, None) };
        let pairs =
            |key| settings.text(key).and_then(|text| assignments(text).ok()).unwrap_or_default();
        let is_stored = |name: &str| dataset.sources().iter().any(|source| source.holds(name));
        let units = pairs("units");
        let stored: Vec<(&str, &str)> = units
            .iter()
            .filter(|(name, _)| is_stored(name))
            .map(|(name, units)| (&name[..], &units[..]))
            .collect();
        let mut data = Self {
            dataset: if stored.is_empty() {
                Cow::Borrowed(dataset)
            } else {
                Cow::Owned(dataset.with_units(&stored)?)
            },
            settings,
            selection: Selection::of(settings, times),
            events,
            host,
            has_empty_times: false,
            has_met_empty_time: Cell::new(false),
            orography_units: None,
            mapped: Vec::new(),
            units: Vec::new(),
            conversions: Vec::new(),
            notes: RefCell::default(),
            doubts: RefCell::default(),
            provenance: RefCell::default(),
        };
        data.selection.check_dimensions(data.dataset.variables())?;
        for (role, name) in pairs("map") {
            let unknown = || {
                fault!(
                    Unknown,
                    "--map {role}: the roles are {}",
                    ROLES.map(|(short, _)| short).join(", ")
                )
            };
            data.mapped.push((
                role_named(&role).ok_or_else(unknown)?,
                data.variable(&name)?.name().to_owned(),
            ));
        }
        for (name, units) in units {
            let variable = match role_named(&name) {
                Some(Role::Orography) => {
                    data.orography_units = Some(units);
                    continue;
                }
                _ if is_stored(&name) => continue,
                Some(role) => data.with_misstated_units(role)?,
                None => data.variable(&name)?.name().to_owned(),
            };
            data.units.push((variable, units));
        }
        data.conversions = data.conversions().context("--to-units")?;
        Ok(data)
    }

    fn conversions(&self) -> Result<Vec<(String, String)>> {
        let Some(text) = self.settings.text("to_units") else { return Ok(Vec::new()) };
        let names = self.variable_names();
        ensure!(!names.is_empty(), Setting, "it applies only to the variable that --var names");
        let for_all =
            || names.iter().map(|&name| (name.to_owned(), text.trim().to_owned())).collect();
        let checked = |(name, units): (String, String)| {
            ensure!(names.contains(&name.as_str()), Setting, "{name} is not named by --var");
            let variable = self.corrected(self.variable(&name)?).at_one_point();
            Ok((variable.converted_to(&units)?.name().to_owned(), units))
        };
        assignments(text).unwrap_or_else(|_| for_all()).into_iter().map(checked).collect()
    }

    /// The names that the setting `var` lists.
    pub fn variable_names(&self) -> Vec<&'a str> {
        let text = self.settings.text("var").unwrap_or_default();
        text.split(',').map(str::trim).filter(|name| !name.is_empty()).collect()
    }

    /// Does some work on the data, and adds to its results what was used and what was assumed.
    ///
    /// Looking for empty times costs a pass over the record, so it waits until the work meets one.
    pub fn work_on(
        dataset: &'a Dataset,
        settings: &'a Settings,
        host: &'a dyn Host,
        is_composite: bool,
        work: impl Fn(&Self) -> Result<Results>,
    ) -> Result<Results> {
        let start = || Self::new(dataset, settings, host, is_composite);
        let mut data = start().map_err(with_remedy)?;
        let mut outcome = work(&data);
        if outcome.is_err() && data.has_met_empty_time.get() {
            if host.portion().is_some() {
                return outcome.map_err(|error| {
                    error.with_advice("drop such times first, or load the data into memory")
                });
            }
            data = Self { has_empty_times: true, ..start()? };
            outcome = work(&data);
        }
        let is_to_file = matches!(host.destination(), Some(Destination::File(_)));
        if settings.is_given("compress") && !is_to_file {
            data.note("no NetCDF file is written, so nothing is compressed");
        }
        let results = outcome.map_err(|error| data.with_doubts(with_remedy(error)))?;
        let figure = results.figure.map(|figure| figure.with_description(&data.used()));
        Ok(Results { figure, used: data.used(), notes: data.notes.take(), ..results })
    }

    /// The variable whose units are being corrected by its role, which those very units may have cost it.
    fn with_misstated_units(&mut self, role: Role) -> Result<String, CfError> {
        match self.find(role) {
            Err(CfError::NoCandidate { ruled_out, .. })
                if ruled_out.len() == 1 && ruled_out[0].1.contains("units") =>
            {
                self.mapped.push((role, ruled_out[0].0.clone()));
                Ok(ruled_out[0].0.clone())
            }
            found => found.map(|variable| variable.name().to_owned()),
        }
    }

    pub fn team(&self) -> &'a dyn Team {
        self.host.team().unwrap_or(&Alone)
    }

    /// The steps of a record of this length that are to be worked on: all, unless the analysis has been divided.
    pub fn own_steps(&self, count: usize) -> Range<usize> {
        self.host.portion().map_or(0..count, |portion| portion.steps_within(count))
    }

    /// Whether this is a portion of an analysis that gives sums, and no results.
    pub fn only_gathers(&self) -> bool {
        self.host.portion().is_some_and(|portion| !portion.concludes)
    }

    /// HDF5 gives a variable that is named like a dimension a prefix, and users may know it by that.
    pub fn variable(&self, name: &str) -> Result<&Variable, CfError> {
        self.dataset.variable(&name.replace("_nc4_non_coord_", ""))
    }

    pub fn find(&self, role: Role) -> Result<&Variable, CfError> {
        self.find_at(role, None)
    }

    /// With a preference for a variable that has a pressure level, in Pa.
    pub fn find_at(&self, role: Role, pressure: Option<f64>) -> Result<&Variable, CfError> {
        match (self.mapped.iter().rfind(|(mapped, _)| *mapped == role), pressure) {
            (Some((_, name)), _) => self.dataset.variable(name),
            (None, Some(pressure)) => self.dataset.find_at(role, pressure),
            (None, None) => self.dataset.find(role),
        }
    }

    pub fn is_mapped(&self, role: Role) -> bool {
        self.mapped.iter().any(|(mapped, _)| *mapped == role)
    }

    fn stated_units(&self, variable: &Variable) -> Option<&str> {
        self.units
            .iter()
            .rfind(|(name, _)| name == variable.name())
            .map(|(_, units)| units.as_str())
    }

    /// The variable with the units that the user gave for it.
    pub fn corrected(&self, variable: &Variable) -> Variable {
        let stated = self.stated_units(variable);
        let variable = stated.map_or_else(|| variable.clone(), |units| variable.with_units(units));
        let wanted = self.conversions.iter().find(|(name, _)| name == variable.name());
        wanted.and_then(|(_, units)| variable.converted_to(units).ok()).unwrap_or(variable)
    }

    /// The chosen steps of a variable, ready to be read, with a note of what is assumed about it.
    pub fn prepared(&self, variable: &Variable, selection: &Selection) -> Result<Variable> {
        let mut variable = self.corrected(variable).at_one_point();
        self.note_all(&variable);
        if let Some(units) = variable.standard_units().filter(|_| variable.units().is_none()) {
            self.note(&format!(
                "{} has no units; those of its standard_name are taken: {units}",
                variable.name()
            ));
            variable = variable.with_units(units);
        }
        let chosen = selection.steps_of(&variable)?;
        selection
            .times
            .doubts(variable.records()?, chosen.records()?)
            .iter()
            .for_each(|note| self.note(note));
        Ok(chosen)
    }

    /// Whether the vector whose first component this is must be turned to the axes of its grid.
    pub fn needs_turning(&self, component: &Variable) -> bool {
        let assumed = || {
            let name = component.name();
            self.note(&format!(
                "{name} is taken along the grid's x; if it points east, give --wind-axes earth"
            ));
            false
        };
        let stated = self.settings.text("wind_axes").map(|axes| axes == "earth");
        component.grid().is_ok_and(|grid| grid.projection().is_some())
            && stated.or(component.points_east_or_north()).unwrap_or_else(assumed)
    }

    /// Keeps something to tell the user, once.
    pub fn note(&self, message: &str) {
        if !self.notes.borrow().iter().any(|note| note == message) {
            self.notes.borrow_mut().push(message.to_owned());
        }
    }

    pub fn note_all(&self, variable: &Variable) {
        variable.notes().iter().for_each(|note| self.note(note));
    }

    /// Notes missing values, which a stale `valid_range` makes of good ones.
    pub fn note_gaps(&self, variable: &Variable, field: &OwnedField<f64, Ix3>) {
        self.note_gap_count(variable.name(), count_gaps(field));
    }

    pub fn note_gap_count(&self, name: &str, [missing, all]: [usize; 2]) {
        if missing > 0 {
            self.note(&format!(
                "{:.1}% of {name} is missing at its first time (fill values, or outside its valid range)",
                100.0 * (missing as f64 / all as f64),
            ));
        }
    }

    /// Notes values that nature does not have, once for each variable.
    pub fn check_values(&self, variable: &Variable, role: Role, field: &OwnedField<f64, Ix3>) {
        let is_doubted = self.doubts.borrow().iter().any(|(name, _)| name == variable.name());
        if is_doubted || self.stated_units(variable).is_some() {
            return;
        }
        let Some(doubt) = variable.doubt(role, field) else { return };
        let name = if role == Role::Orography { short_name(role) } else { variable.name() };
        let mut note =
            format!("{doubt}; if its units are wrong, state them with --units {name}=UNITS");
        if doubt.contains(" reaches ") {
            note += ", and if that is a fill value, declare it in the file";
        }
        self.note(&note);
        self.doubts.borrow_mut().push((variable.name().to_owned(), note));
    }

    /// A failure has no notes, but wrong units are often its cause.
    fn with_doubts(&self, error: WorkflowError) -> WorkflowError {
        match self.doubts.borrow().first() {
            Some((_, doubt)) => WorkflowError::Advised {
                cause: Box::new(error),
                advice: format!(" (note: {doubt})"),
            },
            None => error,
        }
    }

    pub fn record_use(&self, role: Option<Role>, variable: &Variable) {
        self.provenance.borrow_mut().add(role, variable);
        if let Some(strain) = of_our_history(variable, "strain") {
            self.note(&format!(
                "the cells of this run move with a strain, and x is where they started; after t seconds, true derivatives \
                 along x are exp({strain:e} t) times those that x gives"
            ));
        }
        let guessed = role.filter(|role| !self.is_mapped(*role));
        if let Some((role, rival)) =
            guessed.and_then(|role| Some((role, self.dataset.rival(role, variable)?)))
        {
            self.note(&format!(
                "{0} is taken as the {role} for its attributes, though {1} has the usual name; --map {2}={1} chooses that",
                variable.name(),
                rival.name(),
                short_name(role)
            ));
        }
    }

    /// The first and the last day, after the season if one was chosen.
    pub fn period(&self, records: &Records) -> String {
        let season = self.selection.times.season;
        let name = if season.is_narrowed() { season.name() + " of " } else { String::new() };
        name + &period(records)
    }

    /// Such as `u = uwnd, v = vwnd at 500 hPa, 2022-01-01T00:00 to 2022-01-05T00:00 (5 steps)`.
    pub fn used(&self) -> String {
        self.provenance.borrow().summary() + &self.selection.describe()
    }

    /// A NetCDF file with the axes of an input, that says what it was made from.
    pub fn netcdf_on(&self, grid: &Grid, input: &Variable) -> WriterBuilder {
        let history = self.provenance.borrow().history(self.host.history());
        let builder = netcdf_on(grid, &history)
            .with_axes_of(input)
            .with_attribute("eady_inputs", &self.used());
        match self.settings.text("precision") {
            Some("single") => builder.in_single_precision(),
            _ => builder,
        }
    }
}

/// The number of missing values, and of all values.
pub(crate) fn count_gaps(field: &OwnedField<f64, Ix3>) -> [usize; 2] {
    let values = field.values();
    [values.fold(0, |count, value| usize::wrapping_add(count, value.is_nan().into())), values.len()]
}

/// A number that one of our own runs has recorded of its model. It leaves no doubt, and needs no note.
pub(crate) fn of_our_history(variable: &Variable, name: &str) -> Option<f64> {
    let source = variable.sources().next()?;
    let is_ours = source.attribute("source")?.starts_with("eady ");
    source.attribute(name).filter(|_| is_ours)?.parse().ok()
}
