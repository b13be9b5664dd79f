//! One variable, across all the sources that hold it.
//!
//! `timeline` and `mosaic` join its parts in time and in space. `selection` and `alignment` change
//! which points it has, `location` finds them in the files, and `read`, `series` and `stream` fetch them.

mod alignment;
mod correspondence;
mod joiner;
mod location;
mod mosaic;
mod part;
mod points;
mod read;
mod readers;
mod selection;
mod series;
mod stream;
mod timeline;

use std::sync::{Arc, OnceLock};

use eady_grid::Grid;

pub use self::correspondence::StoredAxis;
pub(crate) use self::joiner::Joiner;
use self::mosaic::{Mosaic, Window};
use self::part::Fault;
pub(crate) use self::part::Part;
use self::readers::Readers;
use self::timeline::Timeline;
use crate::roles::{Relief, named_level};
use crate::survey::Vertical;
use crate::{CfError, Header, LevelType, NamedLevel, Records, SourceInfo};

/// What all selections from a variable share.
#[derive(Debug)]
struct Whole {
    name: String,
    parts: Vec<Part>,
    named_level: Option<NamedLevel>,
    /// It takes reading to find out.
    relief: OnceLock<Option<Relief>>,
}

/// A variable of a [`Dataset`](crate::Dataset), or a selection from one.
///
/// It keeps open only the files of the step that it last read. A NetCDF-4 file is mapped into
/// memory, so no other program may shorten it meanwhile.
#[derive(Debug, Clone)]
pub struct Variable {
    whole: Arc<Whole>,
    timeline: Result<Arc<Timeline>, CfError>,
    space: Result<(Arc<Mosaic>, Arc<Window>), CfError>,
    /// The chosen index of further dimensions, by name.
    chosen: Vec<(String, usize)>,
    units: Option<String>,
    /// The units to which the values are converted as they are read.
    converted_units: Option<String>,
    has_stated_units: bool,
    /// Whether it has a grid even without any horizontal axis.
    is_at_one_point: bool,
    notes: Vec<String>,
    readers: Readers,
    /// If the variable is one band of a set of levels, these are all of them.
    pub(crate) banded_levels: Option<Vec<usize>>,
}

impl Variable {
    pub(crate) fn new(
        name: String,
        parts: Vec<Part>,
        mut notes: Vec<String>,
        has_stated_units: bool,
        joiner: &mut Joiner,
    ) -> Self {
        let (timeline, space) = joiner.join(&parts);
        let error = |fault| match fault {
            Fault::Reason(reason) => CfError::variable(&name, reason),
            Fault::Error(error) => error,
        };
        let (timeline, space) = (timeline.map_err(error), space.map_err(error));
        notes.extend(space.iter().flat_map(|(mosaic, _)| &mosaic.notes).cloned());
        notes.extend(timeline.iter().flat_map(|timeline| &timeline.notes).cloned());
        let has_units = |part: &&Part| part.header().attributes.text("units").is_some();
        if let Some((with, without)) =
            parts.iter().find(has_units).zip(parts.iter().find(|part| !has_units(part)))
        {
            let [with, without] = [with, without].map(|part| part.source.path().display());
            notes.push(format!("{name} has units in {with} but none in {without}, so its values may not be comparable"));
        }
        Self {
            whole: Arc::new(Whole {
                name,
                named_level: named_level(parts[0].header()),
                parts,
                relief: OnceLock::new(),
            }),
            timeline,
            space,
            chosen: Vec::new(),
            units: None,
            converted_units: None,
            has_stated_units,
            is_at_one_point: false,
            notes,
            readers: Readers::default(),
            banded_levels: None,
        }
    }

    /// The variable's name, preceded by the path of its group if it is in one.
    pub fn name(&self) -> &str {
        &self.whole.name
    }

    /// A text attribute, such as `long_name` or `standard_name`.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.header().attributes.text(name)
    }

    /// The variable's units, as the first file spells them or as [overridden](Self::with_units). GrADS servers give the
    /// units in square brackets at the end of the long name, and those count too.
    pub fn units(&self) -> Option<&str> {
        self.converted_units.as_deref().or_else(|| self.units_in(&self.whole.parts[0]))
    }

    /// Overrides the units that the files state. The values are not converted.
    #[must_use]
    pub fn with_units(&self, units: &str) -> Self {
        Self { units: Some(units.to_owned()), ..self.clone() }
    }

    /// Converts the values to other units as they are read, and makes those the variable's [`units`](Self::units). A
    /// geopotential can also be converted to a height, and is then divided by gravity.
    ///
    /// # Errors
    ///
    /// Fails if the variable's units are absent, or cannot be converted to `units`.
    #[doc(alias = "convert_units")]
    pub fn converted_to(&self, units: &str) -> Result<Self, CfError> {
        let converted = Self { converted_units: Some(units.to_owned()), ..self.clone() };
        converted.conversion(&self.whole.parts[0], Some(units))?;
        Ok(converted)
    }

    /// The names and lengths of the variable's dimensions in the first file.
    pub fn dimensions(&self) -> &[(String, usize)] {
        &self.header().dimensions
    }

    /// The sources that hold the variable.
    pub fn sources(&self) -> impl Iterator<Item = &SourceInfo> {
        self.whole.parts.iter().map(|part| &part.source)
    }

    /// The variable's grid, with its levels.
    ///
    /// If the variable lacks one of the [horizontal axes](Self::horizontal_axes), the grid has one point along that
    /// axis.
    ///
    /// # Errors
    ///
    /// Fails if the variable has no horizontal axis, if its coordinates or its projection cannot be used, or if its
    /// files do not fit together in space.
    pub fn grid(&self) -> Result<&Grid, CfError> {
        Ok(&self.window()?.grid)
    }

    /// Gives a time series or a profile a grid of one point. Without this, such a variable has no grid.
    #[must_use]
    pub fn at_one_point(&self) -> Self {
        Self { is_at_one_point: true, ..self.clone() }
    }

    /// Whether the variable has a dimension along `[y, x]`. A zonal mean from xarray has only the first.
    pub fn horizontal_axes(&self) -> [bool; 2] {
        self.mosaic().map_or([false; 2], |mosaic| mosaic.horizontal.has_axes)
    }

    /// Whether the grid has the true latitude of the values, and so their Coriolis parameter.
    pub fn has_latitude(&self) -> bool {
        self.mosaic().is_ok_and(|mosaic| mosaic.horizontal.is_located)
    }

    /// Whether the variable is a zonal mean. That is so if it has latitudes, and either no longitude or one that stands
    /// for a whole circle.
    pub fn is_zonal_mean(&self) -> bool {
        self.mosaic().is_ok_and(|mosaic| mosaic.horizontal.is_zonal_mean)
    }

    /// The kind of the variable's levels, if it has any.
    pub fn level_type(&self) -> Option<LevelType> {
        let named = || self.space.as_ref().ok()?.1.grid.levels().map(|_| LevelType::Pressure);
        self.vertical().map(|levels| levels.level_type).or_else(named)
    }

    /// A text attribute of the variable's vertical coordinate.
    pub fn level_attribute(&self, name: &str) -> Option<&str> {
        self.vertical()?.attributes.text(name)
    }

    /// The level that the variable's name, its long name or an attribute such as `GRIB_typeOfLevel` gives it.
    pub fn named_level(&self) -> Option<&NamedLevel> {
        self.whole.named_level.as_ref()
    }

    /// The coefficients `[A, B]` of each hybrid or sigma level, with `A` in Pa, for use in
    /// [`eady_grid::hybrid_pressure`].
    ///
    /// ```math
    /// p = A + B p_s
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the variable is not on hybrid or sigma levels of pressure, or if its files lack the coefficients or
    /// disagree about them.
    #[doc(alias("hyam", "hybm"))]
    pub fn hybrid_coefficients(&self) -> Result<Vec<[f64; 2]>, CfError> {
        self.coefficients(
            |kind| kind != LevelType::HybridHeight,
            "hybrid or sigma levels of pressure",
        )
    }

    /// The coefficients `[A, B]` of each level of hybrid height, with `A` in m.
    ///
    /// ```math
    /// z = A + B z_s
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the variable is not on levels of hybrid height, or if its files lack the coefficients or disagree about
    /// them.
    pub fn height_coefficients(&self) -> Result<Vec<[f64; 2]>, CfError> {
        self.coefficients(|kind| kind == LevelType::HybridHeight, "levels of hybrid height")
    }

    /// The name that `formula_terms` gives to the surface pressure `p_s` or the orography `z_s` of the variable's
    /// levels.
    pub fn surface_term(&self) -> Option<&str> {
        self.vertical()?.surface.as_deref()
    }

    /// The variable's steps, across all its files.
    ///
    /// # Errors
    ///
    /// Fails if the coordinates cannot be read, or if the files do not form one record, for example because they mix
    /// calendars or hold the same time twice.
    pub fn records(&self) -> Result<&Records, CfError> {
        Ok(&self.timeline()?.records)
    }

    /// The statistic that each value represents over its interval of time, such as `mean`, if `cell_methods` gives one.
    pub fn time_method(&self) -> Option<&str> {
        self.whole.parts[0].layout.as_ref().ok()?.steps.method.as_deref()
    }

    /// Notes for the user on what had to be assumed or left out to make the variable's grid and steps.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn header(&self) -> &Header {
        self.whole.parts[0].header()
    }

    pub(crate) fn has_stated_units(&self) -> bool {
        self.has_stated_units
    }

    /// `find` is called only once for all selections from the variable.
    pub(crate) fn relief(&self, find: fn(&Self) -> Option<Relief>) -> Option<Relief> {
        *self.whole.relief.get_or_init(|| find(self))
    }

    fn vertical(&self) -> Option<&Vertical> {
        self.whole.parts[0].layout.as_ref().ok()?.vertical.as_ref()
    }

    fn coefficients(
        &self,
        suits: fn(LevelType) -> bool,
        wanted: &str,
    ) -> Result<Vec<[f64; 2]>, CfError> {
        let (mosaic, window) = self.space.as_ref().map_err(Clone::clone)?;
        let levels = mosaic.vertical.as_ref().ok_or_else(|| self.error("has no levels"))?;
        if !suits(levels.level_type) {
            return Err(self.error(format!("is not on {wanted}")));
        }
        let all = levels.coefficients.as_ref().map_err(|reason| self.error(reason))?;
        Ok(window.levels.iter().map(|&level| all[level]).collect())
    }

    fn mosaic(&self) -> Result<&Mosaic, CfError> {
        self.space.as_ref().map(|(mosaic, _)| &**mosaic).map_err(Clone::clone)
    }

    fn window(&self) -> Result<&Window, CfError> {
        let (mosaic, window) = self.space.as_ref().map_err(Clone::clone)?;
        if mosaic.horizontal.has_axes == [false; 2] && !self.is_at_one_point {
            return Err(self.error("has no latitude and longitude axes"));
        }
        Ok(window)
    }

    fn with_window(&self, window: Window) -> Self {
        let mut changed = self.clone();
        changed.space.iter_mut().for_each(|(_, own)| *own = Arc::new(window.clone()));
        changed
    }

    fn timeline(&self) -> Result<&Timeline, CfError> {
        self.timeline.as_deref().map_err(Clone::clone)
    }

    fn error(&self, reason: impl ToString) -> CfError {
        CfError::variable(self.name(), reason)
    }

    fn no_such_step(&self, step: usize, count: usize) -> CfError {
        self.error(format!("has {count} time step(s), so none with index {step}"))
    }

    fn units_in<'a>(&'a self, part: &'a Part) -> Option<&'a str> {
        let attributes = &part.header().attributes;
        let in_long_name = || {
            let (_, units) = attributes.text("long_name")?.strip_suffix(']')?.rsplit_once('[')?;
            Some(units.trim()).filter(|units| crate::units::is_known(units))
        };
        let stored =
            || ["units", "unit", "GRIB_units"].into_iter().find_map(|key| attributes.text(key));
        self.units.as_deref().or_else(stored).or_else(in_long_name)
    }
}
