//! What a file will hold, in the terms of the CF conventions.

use std::path::Path;

use eady_grid::Grid;
use ndarray::ArrayD;

use super::classic::{Attributes, Entry, FILL, Value};
use super::levels::{InputLevels, Surfaces};
use super::schema::{Schema, double, set, text, texts};
use super::sink::Sink;
use super::time::{Clock, period_of};
use super::{Extent, VariableSpec, Writer, check_shape, significant};
use crate::{NetcdfError, Records, TimeUnits, Variable};

/// The most modes or members, which is as many points as an axis may have when it is read.
const MAX_ENTRIES: usize = 1 << 24;

/// The contents of a file, before it is created.
#[derive(Debug, Clone)]
pub struct WriterBuilder {
    grid: Grid,
    clock: Option<Clock>,
    /// The first and the last moment that a file without time sums up.
    period: Option<(TimeUnits, [f64; 2])>,
    input_levels: Option<InputLevels>,
    has_scalar_level: bool,
    /// Along `[y, x]`.
    has_axes: [bool; 2],
    attributes: Attributes,
    modes: usize,
    members: usize,
    single_precision: bool,
    is_compressed: bool,
    /// Each with its values, if it does not change with time.
    variables: Vec<(VariableSpec, Option<ArrayD<f64>>)>,
}

/// The dimensions of a file, as far as it has them, and its scalar coordinates.
struct Axes {
    member: Option<usize>,
    mode: Option<usize>,
    level: Option<usize>,
    horizontal: [Option<usize>; 2],
    scalar_level: Option<&'static str>,
    scalar_time: Option<&'static str>,
}

fn has_levels(variable: &VariableSpec) -> bool {
    matches!(variable.extent, Extent::Levels | Extent::LevelsAndRows | Extent::LevelsAndColumns)
}

impl WriterBuilder {
    pub(super) fn new(grid: &Grid) -> Self {
        let mut attributes = texts([("Conventions", "CF-1.8")]);
        let planet = eady_cf::planet_attributes(grid.planet());
        let constants =
            planet.iter().filter_map(|(name, _)| Some((name.to_owned(), planet.number(name)?)));
        attributes.extend(constants.map(|(name, number)| (name, Value::Double(number))));
        Self {
            grid: grid.clone(),
            clock: None,
            period: None,
            input_levels: None,
            has_scalar_level: false,
            has_axes: [true; 2],
            attributes,
            modes: 1,
            members: 1,
            single_precision: false,
            is_compressed: false,
            variables: Vec::new(),
        }
    }

    /// Gives the file a time axis in these units. A file without a time axis takes a single step.
    #[must_use]
    pub fn with_time(self, units: &TimeUnits) -> Self {
        Self { clock: Some(Clock::of_dates(units)), ..self }
    }

    /// Gives the file an axis named `time` like that of an input, whether or not its steps are dates. If the input's
    /// steps have bounds, each time that is appended is written with its own.
    #[must_use]
    pub fn with_time_of(self, records: &Records) -> Self {
        Self { clock: Clock::of(records), ..self }
    }

    /// Gives the file a time axis whose steps are means over intervals. Each time that will be appended comes with the start
    /// and the end of its interval.
    #[must_use]
    pub fn with_intervals(self, units: &TimeUnits, intervals: &[(f64, [f64; 2])]) -> Self {
        Self { clock: Some(Clock::of_intervals(units, intervals.to_vec())), ..self }
    }

    /// Gives the file the time axis of a climatology. Each time that will be appended comes with the start of its interval in
    /// the first year, and the end of it in the last.
    #[must_use]
    pub fn with_climatology(self, units: &TimeUnits, intervals: &[(f64, [f64; 2])]) -> Self {
        Self {
            clock: Some(Clock::of_intervals(units, intervals.to_vec()).climatological()),
            ..self
        }
    }

    /// Lets the file grow along an axis that does not hold dates, such as a lag, in place of the time.
    #[must_use]
    pub fn with_steps(self, name: &str, long_name: &str, units: &str) -> Self {
        let attributes = texts([("long_name", long_name), ("units", units)]);
        Self { clock: Some(Clock::undated(name, attributes)), ..self }
    }

    /// Dates a file that has no time axis by the steps that it summarizes. They are written as a scalar `time` with
    /// bounds.
    #[must_use]
    pub fn with_period(self, records: &Records) -> Self {
        Self { period: period_of(records), ..self }
    }

    /// Dates a file that has no time axis by the first and the last moment that it summarizes. They are written as the
    /// bounds of a scalar `time`.
    #[must_use]
    pub fn with_period_between(self, units: &TimeUnits, bounds: [f64; 2]) -> Self {
        Self { period: Some((*units, bounds)), ..self }
    }

    /// Copies what an input says about its axes beyond what a grid holds. That is the kind and the direction of its
    /// levels, their coefficients, and which horizontal axis it lacks.
    ///
    /// Sigma and hybrid levels get their `formula_terms` if one of the file's variables has the
    /// `standard_name` of their surface, which is `surface_air_pressure` or `surface_altitude`.
    #[must_use]
    pub fn with_axes_of(self, input: &Variable) -> Self {
        let (has, shape) = (input.horizontal_axes(), self.grid.shape());
        let has_axes = [
            has[0] || shape[0] > 1 || input.has_latitude(),
            has[1] || shape[1] > 1 || input.has_latitude() && !input.is_zonal_mean(),
        ];
        Self { input_levels: InputLevels::of(input), has_axes, ..self }
    }

    /// Leaves out the horizontal axes `[y, x]` over which the variables have been averaged. Call it after
    /// [`with_axes_of`](Self::with_axes_of). A projected grid keeps both axes unless both are left out.
    #[must_use]
    pub fn averaged_over(self, axes: [bool; 2]) -> Self {
        Self { has_axes: [0, 1].map(|axis| self.has_axes[axis] && !axes[axis]), ..self }
    }

    /// Stores all the variables in single precision. The coordinates stay in double precision.
    #[must_use]
    pub fn in_single_precision(self) -> Self {
        Self { single_precision: true, ..self }
    }

    /// Makes [`create`](Self::create) write NetCDF-4, with its values shuffled and deflated. Nothing is lost.
    ///
    /// Such a file is made in memory and is compressed afresh whenever it is [published](Writer::publish). It may have
    /// 2 GiB before compression, and 65 000 bytes in one attribute.
    #[must_use]
    pub fn compressed(self) -> Self {
        Self { is_compressed: true, ..self }
    }

    /// Writes a grid's single pressure level as a scalar coordinate and not as a dimension. CDO needs this to read a
    /// variable that has a `mode` axis.
    #[must_use]
    pub fn with_scalar_level(self) -> Self {
        Self { has_scalar_level: true, ..self }
    }

    /// Sets a global text attribute, such as `history`.
    #[must_use]
    pub fn with_attribute(mut self, name: &str, text: &str) -> Self {
        set(&mut self.attributes, name, text);
        self
    }

    /// Adds a variable whose values are given at each step.
    #[must_use]
    pub fn with_variable(mut self, variable: VariableSpec) -> Self {
        self.variables.push((variable, None));
        self
    }

    /// Adds a variable that has no time axis, with its values.
    #[must_use]
    pub fn with_constant(mut self, variable: VariableSpec, values: ArrayD<f64>) -> Self {
        self.variables.push((variable, Some(values)));
        self
    }

    /// Sets the length of the axis `mode`, which counts from 1. The limit is 2²⁴.
    #[must_use]
    pub fn with_modes(self, modes: usize) -> Self {
        Self { modes, ..self }
    }

    /// Sets the length of the axis `member`, which counts the members of an ensemble from 0. The limit is 2²⁴.
    #[must_use]
    pub fn with_members(self, members: usize) -> Self {
        Self { members, ..self }
    }

    /// Starts the file. Nothing appears at `path` before [`Writer::finish`].
    ///
    /// # Errors
    ///
    /// Fails if a name is not allowed in NetCDF or is used twice, if a constant has the wrong shape, if a list is
    /// empty, if there are more than 2²⁴ modes or members, or if a variable exceeds 4 GiB in one step. It also fails if `path` is
    /// not a regular file, or if a temporary file cannot be written beside it.
    pub fn create(mut self, path: impl AsRef<Path>) -> Result<Writer, NetcdfError> {
        Writer::to_file(path.as_ref(), &self.settled_schema()?, self.clock, self.is_compressed)
    }

    /// Starts a file that stays in memory, where [`Writer::read_back`] reads it. Messages refer to it by `name`.
    ///
    /// # Errors
    ///
    /// Fails on the same faults of the contents as [`create`](Self::create), or if memory runs out.
    pub fn create_in_memory(mut self, name: &str) -> Result<Writer, NetcdfError> {
        Writer::start(name.into(), Sink::in_memory(), &self.settled_schema()?, self.clock)
    }

    fn settled_schema(&mut self) -> Result<Schema, NetcdfError> {
        for (axis, len) in [("the axis mode", self.modes), ("the axis member", self.members)] {
            if len > MAX_ENTRIES {
                let reason = format!("may have {MAX_ENTRIES} entries, but has {len}");
                return Err(NetcdfError::variable(axis, reason));
            }
        }
        // A caller that writes bounds of its own keeps them.
        if self.variables.iter().any(|(variable, _)| variable.name == "time_bnds") {
            self.clock = self.clock.take().map(Clock::without_bounds);
        }
        self.schema()
    }

    fn schema(&self) -> Result<Schema, NetcdfError> {
        let mut schema = Schema { attributes: self.attributes.clone(), ..Schema::default() };
        let axes = self.add_axes(&mut schema);
        for (variable, constant) in &self.variables {
            let mut attributes = variable.attributes.clone();
            let single_precision = self.single_precision || variable.single_precision;
            let fill =
                if single_precision { Value::Float(FILL as f32) } else { Value::Double(FILL) };
            attributes.push(("_FillValue".to_owned(), fill));
            let space = self.place(variable, &axes, &mut schema, &mut attributes)?;
            let shape = || space.iter().map(|&dimension| schema.dimensions[dimension].1);
            let time = (self.clock.is_some() && constant.is_none()).then_some(0);
            let dimensions = time.into_iter().chain(space.iter().copied()).collect();
            let entry = double(
                &variable.name,
                dimensions,
                attributes,
                shape().fold(1, usize::saturating_mul),
            );
            let entry = Entry { single_precision, ..entry };
            match constant {
                None => schema.variables.push(entry),
                Some(values) => {
                    check_shape(&entry, &significant(shape()), values.shape())?;
                    schema.constants.push((entry, values.iter().copied().collect()));
                }
            }
        }
        schema.check()?;
        Ok(schema)
    }

    fn add_axes(&self, schema: &mut Schema) -> Axes {
        let specs = || self.variables.iter().map(|(variable, _)| variable);
        self.clock.iter().for_each(|clock| schema.add_time(clock));
        let scalar_time = self
            .period
            .as_ref()
            .filter(|_| self.clock.is_none())
            .map(|(units, bounds)| schema.add_period(units, *bounds));
        let levels = self.grid.levels().filter(|_| specs().any(has_levels));
        let is_scalar = self.has_scalar_level
            && levels.is_some()
            && self.grid.pressure_levels("").is_ok_and(|levels| levels.len() == 1);
        let surface = |standard_name| {
            let is_it = |variable: &&VariableSpec| {
                text(&variable.attributes, "standard_name") == Some(standard_name)
            };
            // A caller that writes the terms of a formula itself keeps them.
            let is_free = specs().all(|variable| variable.name != "ptop");
            specs().find(is_it).filter(|_| is_free).map(|variable| variable.name.as_str())
        };
        let surfaces = Surfaces {
            pressure: surface("surface_air_pressure"),
            height: surface("surface_altitude"),
        };
        let level = levels.and_then(|levels| {
            schema.add_levels(levels, self.input_levels.as_ref(), surfaces, is_scalar)
        });
        let horizontal = schema.add_horizontal_axes(&self.grid, self.has_axes);
        let mode = specs().any(|variable| variable.by_mode).then(|| {
            let numbers = (1..=self.modes.max(1)).map(|mode| mode as f64).collect();
            schema.add_axis("mode", texts([("long_name", "mode number")]), numbers)
        });
        let member = specs().any(|variable| variable.by_member).then(|| {
            let numbers = (0..self.members.max(1)).map(|member| member as f64).collect();
            let attributes = texts([("standard_name", "realization"), ("long_name", "member")]);
            schema.add_axis("member", attributes, numbers)
        });
        Axes {
            member,
            mode,
            level,
            horizontal,
            scalar_level: is_scalar.then_some("level"),
            scalar_time,
        }
    }

    /// The dimensions of a variable other than time. Its other coordinates go into its attributes.
    fn place(
        &self,
        variable: &VariableSpec,
        axes: &Axes,
        schema: &mut Schema,
        attributes: &mut Attributes,
    ) -> Result<Vec<usize>, NetcdfError> {
        let ([y, x], level) = (axes.horizontal, axes.level);
        let mut coordinates: Vec<String> =
            text(attributes, "coordinates").map(str::to_owned).into_iter().collect();
        let space = match variable.extent {
            Extent::Levels => [level, y, x],
            Extent::LevelsAndRows => [level, y, None],
            Extent::LevelsAndColumns => [level, None, x],
            Extent::Columns => [None, None, x],
            Extent::Surface => [None, y, x],
            Extent::AtPressure(pressure) => {
                coordinates = vec![schema.add_scalar_pressure(pressure)];
                [None, y, x]
            }
            Extent::List(0) => {
                return Err(NetcdfError::variable(&variable.name, "is an empty list"));
            }
            Extent::List(len) => {
                schema.dimensions.push((format!("{}_index", variable.name), len));
                [Some(schema.dimensions.len() - 1), None, None]
            }
            Extent::Scalar => [None; 3],
        };
        if self.grid.projection().is_some() && space[1].and(space[2]).is_some() {
            coordinates.insert(0, "lat lon".to_owned());
            set(attributes, "grid_mapping", "crs");
        }
        let scalars =
            axes.scalar_level.filter(|_| has_levels(variable)).into_iter().chain(axes.scalar_time);
        coordinates.extend(scalars.map(str::to_owned));
        set(attributes, "coordinates", &coordinates.join(" "));
        let member = axes.member.filter(|_| variable.by_member);
        let mode = axes.mode.filter(|_| variable.by_mode);
        Ok([member, mode].into_iter().chain(space).flatten().collect())
    }
}
