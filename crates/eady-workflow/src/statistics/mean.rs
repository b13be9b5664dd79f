//! Means over time and space, for the whole record, for each season, or as a climatology.

use eady_cf::{Records, Variable};
use eady_grid::Grid;
use eady_netcdf::{Extent, VariableSpec, WriterBuilder};
use eady_stats::{Accumulator, RunningMean};
use ndarray::{Array3, Dim};

use super::averaging::{self, Averaging};
use super::gather::Pass;
use super::periods::{self, Period};
use super::preview;
use super::subject::Subject;
use crate::data::{Data, SurfaceTerm, cadence, period, record};
use crate::error::{Context, Result, bail, ensure};
use crate::output_file::OutputFile;
use crate::portion::Outline;
use crate::results::Results;
use crate::settings::{Key, Kind};
use crate::tables::Precision;

/// Means of single steps are gathered together until they have this many values.
const BATCH_VALUES: usize = 1 << 18;

pub(crate) const KEYS: [Key; 4] = [
    Key::optional("var", Kind::Phrases(|_| Ok(())), "Names of the variables to average.")
        .shown_as("V[,V...]")
        .required(),
    Key::optional(
        "over",
        Kind::Phrases(|_| Ok(())),
        "Axes to average over: time, lon, lat, level, or an extra dimension such as member. The \
         default is time.",
    )
    .shown_as("AXIS[,AXIS...]"),
    Key::optional(
        "by",
        Kind::Choice(&["year", "season", "month", "day"]),
        "With year, give one mean for each year, or for each season if one is selected. With \
         season, month or day, give a climatology of the four seasons, the months or the calendar \
         days.",
    ),
    Key::flag(
        "unweighted",
        "Give all values the same weight. By default they are weighted by the length of their \
         interval, the area of their cell and the thickness of their layer.",
    ),
];

/// How the steps of the record become those of the output.
#[derive(Clone, Copy, PartialEq)]
enum Grouping<'a> {
    EachStep,
    All,
    EachYear,
    Climatology(&'a str),
}

struct Plan<'a> {
    data: &'a Data<'a>,
    grouping: Grouping<'a>,
    averaging: Option<Averaging>,
    /// The extra dimensions to average over.
    dimensions: Vec<String>,
    periods: Vec<Period>,
    weights: Vec<f64>,
}

pub(crate) fn outline(data: &Data<'_>) -> Result<Outline> {
    let (subjects, grid) = Subject::listed(data)?;
    let variable = Subject::lead(&subjects).chosen()?;
    let keeps_steps = Plan::new(data, &variable, &grid)?.grouping == Grouping::EachStep;
    Ok(Outline { variable, gathers: !keeps_steps, keeps_steps, reach: 0, notes: Vec::new() })
}

pub(crate) fn run(data: &Data<'_>) -> Result<Results> {
    let (subjects, grid) = Subject::listed(data)?;
    let variables = subjects.iter().map(Subject::chosen).collect::<Result<Vec<_>>>()?;
    let lead = Subject::lead(&subjects).chosen()?;
    let plan = Plan::new(data, &lead, &grid)?;
    let members =
        variables.iter().map(|variable| plan.members(variable)).collect::<Result<Vec<_>>>()?;
    for members in &members {
        record::step(data, &members[0], 0)?;
    }
    let surface = Subject::surface_term(data, &subjects)?.filter(|_| plan.averaging.is_none());
    let surface = surface.map(SurfaceTerm::averaged).transpose()?;
    let builder = variables.iter().try_fold(plan.builder(&lead, &grid)?, |builder, variable| {
        Result::<_>::Ok(builder.with_variable(plan.spec(variable)?))
    })?;
    let builder = surface.iter().fold(builder, |builder, surface| surface.declare(builder));
    let create = || OutputFile::create(data, builder, "the means");
    let mut file = (data.team().is_first() && !data.only_gathers()).then(create).transpose()?;

    let periods = match plan.grouping {
        Grouping::EachStep => &plan.periods[data.own_steps(plan.periods.len())],
        _ => &plan.periods[..],
    };
    for batch in periods.chunks(plan.batch(&grid)?) {
        let means =
            members.iter().map(|members| plan.means(members, batch)).collect::<Result<Vec<_>>>()?;
        let Some(file) = &mut file else { continue };
        for (index, period) in batch.iter().enumerate() {
            let fields: Vec<_> = means.iter().map(|means| means[index].view().into_dyn()).collect();
            file.append(period.time, &fields)?;
        }
    }
    let Some(mut file) = file else { return Ok(Results::default()) };
    let name = record::local_name(&variables[0]);
    let figure = match plan.grouping {
        Grouping::Climatology(by) => {
            preview::draw_climatology(data, &mut file, [name, by, &period(lead.records()?)])?
        }
        _ => preview::draw(data, &mut file, name)?,
    };
    Ok(Results { figure, ..file.finish()? })
}

impl<'a> Plan<'a> {
    fn new(data: &'a Data<'a>, lead: &Variable, grid: &Grid) -> Result<Self> {
        let records = lead.records()?;
        let words = averaging::listed(data);
        let is_time = |word: &String| {
            word.eq_ignore_ascii_case("time") || Some(word.as_str()) == records.name()
        };
        let grouping = match data.settings.text("by") {
            Some("year") => Grouping::EachYear,
            Some(by) => Grouping::Climatology(by),
            None if words.is_empty() || words.iter().any(is_time) => Grouping::All,
            None => Grouping::EachStep,
        };
        let is_other = |word: &&String| !is_time(word) && averaging::axes_named(word).is_empty();
        let dimensions: Vec<String> = words.iter().filter(is_other).cloned().collect();
        let further: Vec<&str> = lead.further_dimensions().map(|(name, _)| name).collect();
        if let Some(unknown) = dimensions.iter().find(|word| !further.contains(&word.as_str())) {
            let known =
                ["time", "lon", "lat", "level"].into_iter().chain(further).collect::<Vec<_>>();
            bail!(
                Setting,
                "--over {unknown}: {} has no such axis; there are {}",
                lead.name(),
                known.join(", ")
            );
        }

        let is_weighted = !data.settings.flag("unweighted");
        let interval = || {
            let all = data.selection.entries_of(data.variable(lead.name())?)?;
            Result::<_>::Ok(cadence::interval(record::in_order(&all)?.records()?).unwrap_or(0.0))
        };
        let single = |steps: Vec<usize>| Period {
            time: records.values()[steps[0]],
            steps,
            bounds: [0.0; 2],
        };
        let periods = match grouping {
            Grouping::EachStep => (0..records.len()).map(|step| single(vec![step])).collect(),
            Grouping::All => vec![single((0..records.len()).collect())],
            Grouping::EachYear => {
                periods::years(data, records, interval()?).context("--by year")?
            }
            Grouping::Climatology(by) => {
                let longest = if by == "day" {
                    1.01
                } else if by == "month" {
                    32.0
                } else {
                    93.0
                };
                let days = interval()?;
                ensure!(
                    days <= longest,
                    Unsuitable,
                    "--by {by} needs a step each {by}, but they are {days:.0} days apart"
                );
                periods::climatology(records, by).with_context(|| format!("--by {by}"))?
            }
        };
        // In a monthly climatology each year counts the same, whatever the length of its February.
        let is_normal = grouping == Grouping::Climatology("month")
            && cadence::precision_of(records.dates()?) == Precision::Month;
        let weights = match is_weighted && !is_normal && grouping != Grouping::EachStep {
            true => periods::weights(data, records)?,
            false => vec![1.0; records.len()],
        };
        let averaging = Averaging::of(data, grid, is_weighted)?;
        Ok(Self { data, grouping, averaging, dimensions, periods, weights })
    }

    /// The variable at each entry of the extra dimensions that are averaged.
    fn members(&self, variable: &Variable) -> Result<Vec<Variable>> {
        let mut members = vec![variable.clone()];
        for (name, len) in variable
            .further_dimensions()
            .filter(|(name, _)| self.dimensions.iter().any(|own| own == name))
        {
            let entries = members
                .iter()
                .flat_map(|member| (0..len).map(|index| member.select_index(name, index)));
            members = entries.collect::<Result<_, _>>()?;
        }
        Ok(members)
    }

    /// The number of periods that are gathered in one pass. Those of a climatology are interleaved, so they need a single one.
    fn batch(&self, grid: &Grid) -> Result<usize> {
        let grid = self.averaging.as_ref().map_or(Ok(grid.clone()), |own| own.grid_of(grid))?;
        let values =
            grid.shape().iter().product::<usize>() * grid.levels().map_or(1, |levels| levels.len());
        Ok(match self.grouping {
            Grouping::Climatology(_) => self.periods.len(),
            Grouping::EachStep => (BATCH_VALUES / values).clamp(1, 1024),
            _ => 1,
        })
    }

    /// The mean over each period. Every member has the same weight.
    fn means(&self, members: &[Variable], periods: &[Period]) -> Result<Vec<Array3<f64>>> {
        let slots = periods
            .iter()
            .enumerate()
            .flat_map(|(slot, period)| period.steps.iter().map(move |&step| (step, slot)));
        let slots: std::collections::BTreeMap<usize, usize> = slots.collect();
        let steps: Vec<usize> = slots.keys().copied().collect();
        let averaging = &self.averaging;
        let weights = &self.weights;
        let of_member = |variable| {
            let fields = if averaging.is_some() { 1 } else { 2 * periods.len() };
            let pass = Pass {
                data: self.data,
                task: "mean",
                variable,
                steps: &steps,
                fields,
                needs_values: false,
            };
            let shape = Dim(record::step_shape(variable)?);
            let mut means = pass.gather_unread(
                |_| RunningMean::new(),
                |sums, step, reader| {
                    let mean = sums.at(slots[&step]);
                    let Some(averaging) = averaging else {
                        return mean.push_pieces(weights[step], shape, |take| {
                            Ok(reader.stream(step, take)?)
                        });
                    };
                    Ok(mean.push((
                        weights[step],
                        averaging.apply(reader.read(step)?.values()).view(),
                    ))?)
                },
            )?;
            // A portion of the record need not reach into every period.
            let missing = || {
                averaging.iter().fold(Array3::from_elem(shape, f64::NAN), |values, own| {
                    own.apply(values.view())
                })
            };
            let count = if self.data.only_gathers() { 0 } else { periods.len() };
            Result::<_>::Ok(
                (0..count)
                    .map(|slot| means.remove(&slot).unwrap_or_else(missing))
                    .collect::<Vec<_>>(),
            )
        };
        if let [only] = members {
            return of_member(only);
        }
        let mut sums = vec![RunningMean::new(); periods.len()];
        for member in members {
            sums.iter_mut()
                .zip(of_member(member)?)
                .try_for_each(|(sum, mean)| sum.push((1.0, mean.view())))?;
        }
        sums.retain(|_| !self.data.only_gathers());
        Ok(sums.into_iter().map(Accumulator::finish).collect::<Result<_, _>>()?)
    }

    fn builder(&self, lead: &Variable, grid: &Grid) -> Result<WriterBuilder> {
        let records: &Records = lead.records()?;
        let axes = self.averaging.as_ref().map_or([false; 3], |own| own.axes);
        let builder = self.data.netcdf_on(grid, lead).averaged_over([axes[1], axes[2]]);
        let intervals: Vec<_> =
            self.periods.iter().map(|period| (period.time, period.bounds)).collect();
        Ok(match self.grouping {
            Grouping::EachStep => builder.with_time_of(records),
            Grouping::All => builder.with_period(records),
            Grouping::EachYear => builder.with_intervals(&records.time_units()?, &intervals),
            Grouping::Climatology(_) => {
                builder.with_climatology(&records.time_units()?, &intervals)
            }
        })
    }

    fn spec(&self, variable: &Variable) -> Result<VariableSpec> {
        let grid = variable.grid()?;
        let records = variable.records()?;
        let axes = self.averaging.as_ref().map_or([false; 3], |own| own.axes);
        let in_time = match self.grouping {
            Grouping::EachStep => record::cell_method_in_time(variable),
            _ if records.dates().is_err() => String::new(),
            Grouping::Climatology(_) => "time: mean within years time: mean over years".to_owned(),
            _ => "time: mean".to_owned(),
        };
        let in_space = match axes {
            [_, true, true] => "area: mean",
            _ if grid.latitudes().is_none() => "",
            [_, true, false] => "latitude: mean",
            [_, false, true] => "longitude: mean",
            _ => "",
        };
        let season = self.data.selection.times.season;
        let details = [
            self.averaging.as_ref().map(|own| own.describe(grid)),
            (!self.dimensions.is_empty())
                .then(|| format!("mean over {}", self.dimensions.join(" and "))),
            match self.grouping {
                Grouping::Climatology(by) => Some(format!("climatology by {by}")),
                _ => None,
            },
            (season.is_narrowed() && self.grouping != Grouping::EachStep).then(|| season.name()),
        ];
        let long_name = details
            .into_iter()
            .flatten()
            .fold(record::long_name(variable).to_owned(), |name, detail| {
                format!("{name}, {detail}")
            });
        let comment = (self.grouping != Grouping::EachStep)
            .then(|| format!("from the times of {}", period(records)));
        let extent =
            if grid.levels().is_some() && !axes[0] { Extent::Levels } else { Extent::Surface };
        let units = variable.units().unwrap_or_default();
        Ok(VariableSpec::new(record::local_name(variable), units, extent)
            .with_attribute("long_name", &long_name)
            .with_attribute("standard_name", record::standard_name(self.data, variable))
            .with_attribute("cell_methods", format!("{in_time} {in_space}").trim())
            .with_attribute("comment", &comment.unwrap_or_default()))
    }
}
