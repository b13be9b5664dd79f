//! One pass over some steps of a variable, shared among the threads and the ranks.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::atomic::{AtomicBool, Ordering};

use eady_cf::Variable;
use eady_stats::{Accumulator, Resumable, StatsError};
use ndarray::Array3;
use rayon::prelude::*;

use crate::data::{Data, record};
use crate::error::{Result, bail};

/// The steps that one thread takes at a time. It is fixed, so that the sums do not depend on the number of threads.
const RUN: usize = 64;
/// Further threads are used only while their sums together have fewer values than this: 2 GiB.
const SPARE_VALUES: usize = 1 << 28;

/// Running statistics, each under a number such as that of its month or its lag. They are started when they are first used.
pub(super) struct Slots<'a, A> {
    filled: BTreeMap<usize, A>,
    start: &'a (dyn Fn(usize) -> A + Sync),
}

impl<A: Accumulator<Error = StatsError> + Resumable> Slots<'_, A> {
    pub fn at(&mut self, slot: usize) -> &mut A {
        self.filled.entry(slot).or_insert_with(|| (self.start)(slot))
    }

    fn merge(&mut self, later: BTreeMap<usize, A>) -> Result<()> {
        for (slot, statistic) in later {
            match self.filled.entry(slot) {
                Entry::Occupied(own) => own.into_mut().merge(statistic)?,
                Entry::Vacant(free) => drop(free.insert(statistic)),
            }
        }
        Ok(())
    }

    fn saved(&self) -> Vec<f64> {
        let mut numbers = Vec::new();
        for (slot, statistic) in &self.filled {
            slot.save(&mut numbers);
            statistic.save(&mut numbers);
        }
        numbers
    }

    fn restored(&self, mut numbers: &[f64]) -> Result<BTreeMap<usize, A>> {
        let mut filled = BTreeMap::new();
        while !numbers.is_empty() {
            let mut slot = 0usize;
            slot.restore(&mut numbers)?;
            filled.entry(slot).or_insert_with(|| (self.start)(slot)).restore(&mut numbers)?;
        }
        Ok(filled)
    }
}

pub(super) struct Pass<'a> {
    pub data: &'a Data<'a>,
    /// What the progress bar calls it.
    pub task: &'a str,
    pub variable: &'a Variable,
    /// In rising order.
    pub steps: &'a [usize],
    /// How many fields all the statistics hold together.
    pub fields: usize,
    /// Whether the work must start again without the times that are missing everywhere, if it meets one.
    pub needs_values: bool,
}

impl Pass<'_> {
    /// Shows `push` each step with its values, and returns the finished statistics on every rank.
    pub fn gather<A>(
        &self,
        start: impl Fn(usize) -> A + Sync,
        push: impl Fn(&mut Slots<'_, A>, usize, Array3<f64>) -> Result<()> + Sync,
    ) -> Result<BTreeMap<usize, A::Output>>
    where
        A: Accumulator<Error = StatsError> + Resumable + Send,
    {
        let needs_values = self.needs_values;
        let has_met_empty_time = AtomicBool::new(false);
        let gathered = self.gather_unread(start, |slots, step, reader| {
            let field = reader.read(step)?;
            if needs_values && record::is_empty(&field) {
                has_met_empty_time.store(true, Ordering::Relaxed);
                bail!(Unsuitable, "a variable is missing everywhere at one time");
            }
            push(slots, step, field.into_values())
        });
        self.data.has_met_empty_time.set(has_met_empty_time.into_inner());
        gathered
    }

    /// Does what [`gather`](Self::gather) does, but leaves it to `push` to read the step.
    pub fn gather_unread<A>(
        &self,
        start: impl Fn(usize) -> A + Sync,
        push: impl Fn(&mut Slots<'_, A>, usize, &Variable) -> Result<()> + Sync,
    ) -> Result<BTreeMap<usize, A::Output>>
    where
        A: Accumulator<Error = StatsError> + Resumable + Send,
    {
        record::check_fits_memory(self.variable, self.fields)?;
        let team = self.data.team();
        let portion = self.data.host.portion();
        let place = |step: usize| self.steps.partition_point(|own| *own < step);
        let own = &self.steps[match portion {
            Some(portion) => place(portion.steps.start)..place(portion.steps.end),
            None => team.share(self.steps.len()),
        }];
        let values = self.fields * record::step_shape(self.variable)?.iter().product::<usize>();
        let threads =
            record::reading_threads(self.variable, RUN).min(SPARE_VALUES / values.max(1)).max(1);
        // Each clone keeps its own files open.
        let readers = vec![self.variable.clone(); threads];

        let gather_run = |(run, reader): (&[usize], &Variable)| {
            let mut slots = Slots { filled: BTreeMap::new(), start: &start };
            run.iter().try_for_each(|&step| push(&mut slots, step, reader))?;
            Ok(slots.filled)
        };
        let mut all = Slots { filled: BTreeMap::new(), start: &start };
        for (wave, steps) in own.chunks(RUN * threads).enumerate() {
            self.data.host.progress(self.task, wave * RUN * threads, own.len())?;
            let runs: Vec<Result<_>> =
                steps.par_chunks(RUN).zip(&readers).map(gather_run).collect();
            runs.into_iter().try_for_each(|run| all.merge(run?))?;
        }

        if let Some(portion) = portion {
            portion.receive().iter().try_for_each(|sums| all.merge(all.restored(sums)?))?;
            if !portion.concludes {
                portion.send(all.saved());
                return Ok(BTreeMap::new());
            }
        }
        if team.is_first() {
            for rank in 1..team.count() {
                all.merge(all.restored(&team.receive(rank)?)?)?;
            }
        } else {
            team.send(&all.saved());
        }
        if team.count() > 1 {
            let whole = if team.is_first() { all.saved() } else { Vec::new() };
            all.filled = all.restored(&team.broadcast(whole)?)?;
        }
        all.filled.into_iter().map(|(slot, statistic)| Ok((slot, statistic.finish()?))).collect()
    }
}
