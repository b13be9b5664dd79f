//! The fields that a statistic sees at each time: the inputs, their filtered part, and less any annual cycle.

use std::collections::BTreeMap;
use std::rc::Rc;

use eady_stats::{Accumulator, RunningMean};
use ndarray::{Array3, ArrayView3, Ix3};

use super::fields::{Fields, Volume};
use super::job::Job;
use super::reader::Reader;
use crate::data::events::in_base;
use crate::data::{Data, record};
use crate::error::{Result, ensure};
use crate::statistics::annual_cycle::AnnualCycle;
use crate::statistics::window::{Sample, Window};

pub(super) struct Feed<'a> {
    job: &'a Job<'a>,
    data: &'a Data<'a>,
    filtering: Option<Filtering<'a>>,
    cycle: Option<Cycle>,
}

struct Filtering<'a> {
    /// The job whose record the filter runs along. It may have more times than were chosen.
    source: &'a Job<'a>,
    /// Where each chosen step lies in that record.
    places: Vec<usize>,
    window: Window<Fields>,
}

/// What each input usually has on a calendar day, less its mean over all the days.
struct Cycle {
    calendar: AnnualCycle,
    offsets: BTreeMap<usize, Vec<Array3<f64>>>,
}

impl<'a> Feed<'a> {
    pub fn new(job: &'a Job<'a>, data: &'a Data<'a>) -> Result<Self> {
        let filtering = job.filter.map(|_| Filtering::new(job, data)).transpose()?;
        if filtering.is_some() {
            // This gives the notes about the first time, which the window need never read.
            Reader::new(0).read(job, data)?;
        }
        // A filter leaves no annual cycle to remove.
        let has_cycle = job.declaration.is_of_eddies
            && filtering.is_none()
            && data.settings.is("eddies", "calendar-day");
        Ok(Self {
            job,
            data,
            filtering,
            cycle: has_cycle.then(|| Cycle::new(job, data)).transpose()?,
        })
    }

    /// The number of steps on each side of a step that the job's filter reads.
    pub fn reach(job: &'a Job<'a>, data: &'a Data<'a>) -> Result<usize> {
        job.filter.map_or(Ok(0), |_| Ok(Filtering::new(job, data)?.window.reach()))
    }

    /// Whether the eddies are known at a step. A filter loses them near the ends of the record.
    pub fn has_eddies_at(&self, step: usize) -> bool {
        self.filtering.as_ref().is_none_or(|own| own.window.has_value_at(own.places[step]))
    }

    /// The inputs at the reader's step, and what the filter passes of them if it has a value there.
    pub fn read(&mut self, reader: &mut Reader) -> Result<(Fields, Option<Fields>)> {
        // The window works ahead, but a portion has no values beyond the reach of its own steps.
        if let Some(Filtering { source, places, window }) = &mut self.filtering
            && let end = self.data.own_steps(places.len()).end.max(reader.step + 1)
            && let Some(filtered) = window.filtered(&places[reader.step..end], |step| {
                Reader::new(step).read(source, self.data)
            })?
        {
            let whole = window.sample(places[reader.step]);
            let mut filtered = filtered.into_iter();
            let eddies = changed(whole, |_, _| filtered.next().unwrap_or_default())?;
            return Ok((whole.clone(), Some(eddies)));
        }
        let fields = reader.read(self.job, self.data)?;
        let Some(Cycle { calendar, offsets }) = &self.cycle else { return Ok((fields, None)) };
        let offsets = &offsets[&calendar.place(reader.step)];
        Ok((changed(&fields, |index, field| &field.values() - &offsets[index])?, None))
    }
}

impl Sample for Fields {
    fn fields(&self) -> Vec<ArrayView3<'_, f64>> {
        self.iter().map(|(_, field)| field.values()).collect()
    }
}

/// The same inputs with other values.
pub(super) fn changed(
    fields: &Fields,
    mut values: impl FnMut(usize, &Volume) -> Array3<f64>,
) -> Result<Fields> {
    let each = fields.iter().enumerate().map(|(index, (role, field))| {
        Ok((role, Rc::new(field.grid().field(values(index, field))?)))
    });
    Ok(Fields(each.collect::<Result<_>>()?))
}

impl<'a> Filtering<'a> {
    fn new(job: &'a Job<'a>, data: &'a Data<'a>) -> Result<Self> {
        let chosen = job.first_input().1.records()?;
        // Where the rest of the record is uneven, the selection may have been made to avoid it.
        let is_even = |all: &&Job<'_>| {
            all.first_input().1.records().is_ok_and(|records| record::sampling(records).is_ok())
        };
        let source = job.on_all_times.as_deref().filter(is_even).unwrap_or(job);
        let records = source.first_input().1.records()?;
        let sampling = record::sampling(records)?;
        let design = job.filter.expect("the job is filtered");
        let window = Window::new(&design.filter(data, records, sampling.interval())?, sampling)?;
        record::check_fits_memory(
            job.first_input().1,
            (2 * window.reach() + 1) * job.inputs.len(),
        )?;
        let place = |time: &f64| records.values().partition_point(|other| other < time);
        let places: Vec<usize> = chosen.values().iter().map(place).collect();

        let valid = places.iter().filter(|&&place| window.has_value_at(place)).count();
        let all = places.len();
        ensure!(
            5 * valid >= all,
            Unsuitable,
            "the series is too short: the ends of the filter leave only {valid} of {all} times"
        );
        if valid < all {
            data.note(&format!(
                "the eddy statistics use {valid} of {all} times; the filter loses the others at \
                 the ends of the record"
            ));
        }
        Ok(Self { source, places, window })
    }
}

impl Cycle {
    fn new(job: &Job<'_>, data: &Data<'_>) -> Result<Self> {
        let variable = job.first_input().1;
        let records = variable.records()?;
        let all: Vec<usize> = (0..records.len()).collect();
        let calendar =
            AnnualCycle::new(data, records, None, [&all, &in_base(data, variable, &all)?])?;
        let years = calendar.years();
        if years < 10 {
            data.note(&format!(
                "the annual cycle is the mean of only {years} years, so removing it also takes about {:.0}% of the eddies' variance",
                100.0 / years as f64
            ));
        }
        record::check_fits_memory(variable, 2 * calendar.len() * job.inputs.len())?;
        let mut sums: BTreeMap<usize, Vec<RunningMean<Ix3>>> = BTreeMap::new();
        for (done, &step) in calendar.base.iter().enumerate() {
            data.host.progress("annual cycle", done, calendar.base.len())?;
            let fields = Reader::new(step).read(job, data)?;
            let sums = sums
                .entry(calendar.place(step))
                .or_insert_with(|| vec![RunningMean::new(); fields.0.len()]);
            sums.iter_mut()
                .zip(fields.iter())
                .try_for_each(|(sum, (_, field))| sum.push((1.0, field.values())))?;
        }
        let finish = |sums: Vec<RunningMean<Ix3>>| {
            sums.into_iter().map(Accumulator::finish).collect::<Result<Vec<_>, _>>()
        };
        let mut offsets = sums
            .into_iter()
            .map(|(place, sums)| Ok((place, finish(sums)?)))
            .collect::<Result<BTreeMap<_, _>>>()?;

        let inputs = offsets.values().next().map_or(0, Vec::len);
        for input in 0..inputs {
            let mut mean = RunningMean::new();
            all.iter().try_for_each(|&step| {
                mean.push((1.0, offsets[&calendar.place(step)][input].view()))
            })?;
            let mean = mean.finish()?;
            offsets.values_mut().for_each(|own| own[input] -= &mean);
        }
        Ok(Self { calendar, offsets })
    }
}
