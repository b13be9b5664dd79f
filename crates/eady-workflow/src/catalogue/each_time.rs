//! The pass over the record that computes and writes the diagnostics of each time. The ranks take the times in turn.

use std::cell::RefCell;

use eady_netcdf::Extent;
use eady_plot::Map;

use super::bands;
use super::diagnostic::Compute;
use super::fields::Fields;
use super::output::Output;
use super::panels::Panels;
use super::reader::Reader;
use super::step::Step;
use super::unwritten::Unwritten;
use super::work::{Part, Work};
use crate::data::{SurfaceTerm, record};
use crate::error::{Context, Result, ensure};
use crate::output_file::OutputFile;
use crate::results::Results;

fn parts<'a>(work: &'a Work<'a>) -> impl Iterator<Item = &'a Part<'a>> {
    work.parts.iter().filter(|part| !work.is_composite && !part.job.declaration.is_over_time)
}

/// Whether the ranks take turns at a diagnostic. Lines and figures are left to the first.
fn is_shared(work: &Work<'_>, part: &Part<'_>) -> bool {
    work.data.host.destination().is_some() && part.job.declaration.shapes.is_none()
}

/// The results of one diagnostic at the reader's time, and its inputs.
fn compute(
    work: &Work<'_>,
    part: &Part<'_>,
    reader: &mut Reader,
    maps: Option<&RefCell<Vec<Map>>>,
) -> Result<(Vec<Output>, Fields)> {
    let Compute::EachTime(compute) = part.compute else { unreachable!("it is of each time") };
    let index = reader.step;
    let mut run = || {
        let fields = reader.read(&part.job, work.data)?;
        let outputs =
            compute(&Step { task: work.task(part, maps), fields: &fields, eddies: None, index })?;
        Result::<_>::Ok((work.cropped(outputs)?, fields))
    };
    run().with_context(|| work.describe(part, index))
}

/// What the other ranks do while the first is in [`write`].
pub(super) fn assist(work: &Work<'_>) -> Result<()> {
    let team = work.data.team();
    for step in (0..work.records.len()).filter(|&step| team.owns(step)) {
        let mut reader = Reader::new(step);
        for part in parts(work).filter(|part| is_shared(work, part)) {
            let (results, _) = compute(work, part, &mut reader, None)?;
            team.send(
                &results
                    .iter()
                    .flat_map(|output| output.field.values())
                    .copied()
                    .collect::<Vec<_>>(),
            );
        }
    }
    Ok(())
}

/// The results of another rank, in the shape of those of the `first` time.
fn received(work: &Work<'_>, step: usize, first: &[Output]) -> Result<Vec<Output>> {
    let team = work.data.team();
    let numbers = team.receive(team.owner(step))?;
    let expected: usize = first.iter().map(|output| output.field.values().len()).sum();
    ensure!(numbers.len() == expected, Unsuitable, "the ranks do not see the same files");
    let mut results = first.to_vec();
    let values = results.iter_mut().flat_map(|output| output.field.values_mut());
    values.zip(numbers).for_each(|(value, number)| *value = number);
    Ok(results)
}

/// What the first rank keeps from one time to the next.
struct Pass<'p> {
    panels: Option<&'p mut Panels>,
    /// The results of each diagnostic at the first time, which give the shape of those of other ranks.
    firsts: Vec<Vec<Output>>,
    names: Option<Vec<String>>,
    /// Whether the times after the first are needed.
    needs_all: bool,
    /// The missing values and all the values of each variable, over the bands of the first time.
    gaps: Vec<(String, [usize; 2])>,
}

impl Pass<'_> {
    /// The results of all the diagnostics at one time.
    fn outputs(&mut self, work: &Work<'_>, step: usize) -> Result<Vec<Output>> {
        let team = work.data.team();
        let mut reader = Reader::new(step);
        let mut outputs = Vec::new();
        for (part, first) in parts(work).zip(&mut self.firsts) {
            let maps = RefCell::default();
            let wanted_maps = (step == 0 && self.panels.is_some()).then_some(&maps);
            let (results, fields) = match team.owns(step) || !is_shared(work, part) {
                true => compute(work, part, &mut reader, wanted_maps)?,
                false => (received(work, step, first)?, Fields::default()),
            };
            if step == 0 && team.count() > 1 {
                first.clone_from(&results);
            }
            self.needs_all |= results[0].is_series();
            if let Some(panels) = &mut self.panels {
                let declaration = part.job.declaration;
                panels
                    .add_step(declaration, &results, maps.take(), &fields, step, &work.records)
                    .context(declaration.name)?;
            }
            outputs.extend(results);
        }
        for (name, [missing, all]) in reader.gaps {
            match self.gaps.iter_mut().find(|(known, _)| *known == name) {
                Some((_, sums)) => *sums = [sums[0] + missing, sums[1] + all],
                None => self.gaps.push((name, [missing, all])),
            }
        }
        let names: Vec<String> = outputs.iter().map(|output| output.name.clone()).collect();
        ensure!(
            *self.names.get_or_insert_with(|| names.clone()) == names,
            Unsuitable,
            "a diagnostic must give the same variables at every time, but at {} they are {}",
            work.records.label(step),
            names.join(", ")
        );
        Ok(outputs)
    }
}

/// The work in bands of levels, if its results go straight to a NetCDF file and all have levels. The list is empty otherwise.
fn bands_of<'a>(work: &Work<'a>) -> Result<Vec<Work<'a>>> {
    let host = work.data.host;
    if host.destination().is_none()
        || host.wants_figure()
        || host.wants_table()
        || work.data.team().count() > 1
    {
        return Ok(Vec::new());
    }
    let bands = bands::divide(work)?;
    let Some(first) = bands.first() else { return Ok(bands) };
    let mut reader = Reader::new(0);
    let has_levels =
        |output: &Output| output.extent == Extent::Levels && output.field.grid().levels().is_some();
    let suits = |part| {
        compute(first, part, &mut reader, None)
            .is_ok_and(|(outputs, _)| outputs.iter().all(has_levels))
    };
    Ok(if first.parts.iter().all(suits) { bands } else { Vec::new() })
}

/// Writes the diagnostics one time after another, beside the `means` over all times.
pub(super) fn write(
    work: &Work<'_>,
    means: &[Output],
    panels: Option<&mut Panels>,
) -> Result<Results> {
    let count = work.records.len();
    let destination = work.data.host.destination();
    let on_own_levels = work
        .parts
        .iter()
        .find(|part| part.job.lift.is_none() && part.job.target.levels().is_some());
    let surface =
        on_own_levels.and_then(|part| SurfaceTerm::of(work.data, &part.job.whole, &work.grid));
    let has_times = parts(work).next().is_some();
    let has_maps = has_times || means.iter().any(|mean| !mean.is_zonal());
    let surface = surface.filter(|_| has_maps && destination.is_some() && work.averaging.is_none());
    let surface =
        if has_times { surface } else { surface.map(SurfaceTerm::averaged).transpose()? };
    let mut pass = Pass {
        panels,
        firsts: vec![Vec::new(); work.parts.len()],
        names: None,
        needs_all: destination.is_some() && has_times,
        gaps: Vec::new(),
    };
    let bands = bands_of(work)?;
    let is_band = !bands.is_empty();
    let mut writer = None;
    let mut unwritten: Option<Unwritten> = None;
    for step in if has_times { work.data.own_steps(count) } else { 0..count } {
        if step > 0 && !pass.needs_all {
            break;
        }
        if has_times {
            work.data.host.progress("time steps", step, count)?;
        }
        let mut ground = surface.as_ref().map(|surface| surface.at(step)).transpose()?.flatten();
        for band in if is_band { &bands[..] } else { std::slice::from_ref(work) } {
            let outputs = match writer.as_mut().zip(unwritten.take()) {
                Some((open, earlier)) => {
                    earlier.append_during(open, || pass.outputs(band, step))?
                }
                None => pass.outputs(band, step)?,
            };
            if destination.is_none() {
                continue;
            }
            if writer.is_none() {
                let file = create(work, [&outputs, means], surface.as_ref())?;
                writer = Some(file.expecting(if has_times { count } else { 1 })?);
            }
            // The first band takes the whole surface term, and leaves an empty one for the others.
            let ground = ground.as_mut().map(std::mem::take);
            unwritten =
                Some(Unwritten { time: work.records.values()[step], outputs, ground, is_band });
        }
        for (name, counts) in std::mem::take(&mut pass.gaps) {
            work.data.note_gap_count(&name, counts);
        }
    }
    if let Some((open, last)) = writer.as_mut().zip(unwritten) {
        last.append_to(open)?;
    }
    writer.map_or(Ok(Results::default()), OutputFile::finish)
}

fn create(
    work: &Work<'_>,
    [outputs, means]: [&[Output]; 2],
    surface: Option<&SurfaceTerm>,
) -> Result<OutputFile> {
    let layered = work.parts.iter().find(|part| part.job.target.levels().is_some());
    let input = &layered.unwrap_or(&work.parts[0]).job.whole;
    let axes = work.averaging.as_ref().map_or([false; 3], |own| own.axes);
    let builder = work.data.netcdf_on(&work.grid, input).averaged_over([axes[1], axes[2]]);
    let mut builder = match outputs {
        [] => builder.with_period(&work.records),
        _ => builder.with_time_of(&work.records),
    };
    let comment = format!("from the times of {}", work.data.period(&work.records));
    // Beside a time axis there can be no second time for the method to refer to.
    let is_dated = outputs.is_empty() && work.records.dates().is_ok();
    for mean in means {
        let in_time = if is_dated && !mean.statistic.is_empty() {
            format!("time: {}", mean.statistic)
        } else {
            String::new()
        };
        builder = builder.with_constant(
            mean.spec(&in_time).with_attribute("comment", &comment),
            mean.values().to_owned(),
        );
    }
    // What is derived from means need not be a mean itself.
    let in_time = match record::cell_method_in_time(input) {
        method if method.is_empty() || method.ends_with("point") => method,
        method => format!("{method} (of the inputs)"),
    };
    builder = outputs
        .iter()
        .fold(builder, |builder, output| builder.with_variable(output.spec(&in_time)));
    OutputFile::create(
        work.data,
        surface.into_iter().fold(builder, |builder, surface| surface.declare(builder)),
        "the diagnostics",
    )
}
