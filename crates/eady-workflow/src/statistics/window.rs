//! The times under the weights of a filter.

use std::collections::VecDeque;
use std::ops::Range;

use eady_compute::worth_threads;
use eady_stats::internal::weighted_sums;
use eady_stats::{Filter, Sampling, StatsError};
use ndarray::{Array3, ArrayView3, Ix3};

use crate::error::{Result, WorkflowError};

/// Up to this many consecutive steps are filtered in one pass over the samples.
const MAX_BATCH: usize = 16;
/// The further samples of a batch have at most this many values, and so have its results: 128 MiB.
const MAX_BATCH_VALUES: usize = 1 << 24;
const STANDARD: &str = "the layout is standard";

/// The fields of one time.
pub(crate) trait Sample {
    fn fields(&self) -> Vec<ArrayView3<'_, f64>>;
}

impl Sample for Array3<f64> {
    fn fields(&self) -> Vec<ArrayView3<'_, f64>> {
        vec![self.view()]
    }
}

/// Holds the samples around one step of a record. As it moves forwards, it reads each step once, and only those that it needs.
pub(crate) struct Window<T> {
    /// From the centre outwards.
    weights: Vec<f64>,
    sampling: Sampling,
    /// The step of the first sample.
    start: usize,
    samples: VecDeque<T>,
    /// The steps that have been filtered ahead, each with its fields.
    ready: VecDeque<(usize, Vec<Array3<f64>>)>,
}

impl<T: Sample> Window<T> {
    pub fn new(filter: &Filter, sampling: Sampling) -> Result<Self> {
        let weights = match filter.stream::<Ix3>(&sampling) {
            Err(error @ StatsError::TooShort { .. }) if !filter.is_recursive() => {
                return Err(WorkflowError::from(error)
                    .with_advice("a Lanczos filter with fewer --weights needs less"));
            }
            stream => stream?.weights().to_vec(),
        };
        Ok(Self { weights, sampling, start: 0, samples: VecDeque::new(), ready: VecDeque::new() })
    }

    /// The number of steps on each side of the centre.
    pub fn reach(&self) -> usize {
        self.weights.len() - 1
    }

    pub fn segments(&self) -> usize {
        self.sampling.segments().len()
    }

    /// The steps under the weights, unless they would reach beyond the record or across a gap.
    fn around(&self, step: usize) -> Option<Range<usize>> {
        let segments = self.sampling.segments();
        let segment = segments.get(segments.partition_point(|segment| segment.end <= step))?;
        let steps = step.checked_sub(self.reach())?..step + self.reach() + 1;
        (segment.start <= steps.start && steps.end <= segment.end).then_some(steps)
    }

    pub fn has_value_at(&self, step: usize) -> bool {
        self.around(step).is_some()
    }

    /// The filtered fields at the first of the steps that are still `wanted`. If the filter has no value there, nothing is read.
    pub fn filtered(
        &mut self,
        wanted: &[usize],
        mut read: impl FnMut(usize) -> Result<T>,
    ) -> Result<Option<Vec<Array3<f64>>>> {
        let step = wanted[0];
        let Some(steps) = self.around(step) else { return Ok(None) };
        if self.ready.front().is_none_or(|(next, _)| *next != step) {
            let passed = steps.start.checked_sub(self.start).unwrap_or(usize::MAX);
            self.samples.drain(..passed.min(self.samples.len()));
            self.start = steps.start;
            self.read_until(steps.end, &mut read)?;
            let count = self.batch(wanted);
            self.read_until(steps.end + count - 1, &mut read)?;
            let next = wanted
                .get(count)
                .filter(|&&next| next == step + count && worth_threads(self.values()));
            let end = steps.end + count - 1 + next.map_or(0, |_| self.batch(&wanted[count..]));
            let unread = self.start + self.samples.len()..end;
            let (sums, later) =
                self.sums_during(count, || unread.map(read).collect::<Result<Vec<_>>>());
            self.samples.extend(later?);
            self.ready = (step..).zip(sums).collect();
        }
        Ok(self.ready.pop_front().map(|(_, fields)| fields))
    }

    /// The sample of the step that was last filtered.
    pub fn sample(&self, step: usize) -> &T {
        &self.samples[step - self.start]
    }

    fn read_until(&mut self, end: usize, read: &mut impl FnMut(usize) -> Result<T>) -> Result<()> {
        for step in self.start + self.samples.len()..end {
            self.samples.push_back(read(step)?);
        }
        Ok(())
    }

    /// The number of values in a sample.
    fn values(&self) -> usize {
        self.samples[0].fields().iter().map(|field| field.len()).sum()
    }

    /// How many of the wanted steps to filter together.
    fn batch(&self, wanted: &[usize]) -> usize {
        let most = MAX_BATCH.min(1 + MAX_BATCH_VALUES / self.values().max(1));
        let follows = |(next, step): &(usize, &usize)| next == *step && self.has_value_at(*next);
        (wanted[0]..).zip(wanted).take(most).take_while(follows).count()
    }

    /// The filtered fields of the first `count` steps that the samples surround. Meanwhile this thread does other `work`, such as
    /// reading the next batch.
    fn sums_during<R>(&self, count: usize, work: impl FnOnce() -> R) -> (Vec<Vec<Array3<f64>>>, R) {
        let samples: Vec<_> =
            self.samples.iter().take(2 * self.reach() + count).map(T::fields).collect();
        let weights = &self.weights;
        if !worth_threads(self.values()) {
            return (sums(weights, &samples, count), work());
        }
        let mut found = Vec::new();
        let done = rayon::in_place_scope(|scope| {
            scope.spawn(|_| found = sums(weights, &samples, count));
            work()
        });
        (found, done)
    }
}

/// The weighted sums of each field, for `count` consecutive steps.
fn sums(
    weights: &[f64],
    samples: &[Vec<ArrayView3<'_, f64>>],
    count: usize,
) -> Vec<Vec<Array3<f64>>> {
    let blank = || samples[0].iter().map(|field| Array3::zeros(field.dim())).collect::<Vec<_>>();
    let mut sums: Vec<_> = (0..count).map(|_| blank()).collect();
    for index in 0..samples[0].len() {
        let packed: Vec<_> =
            samples.iter().map(|fields| fields[index].as_standard_layout()).collect();
        let packed: Vec<_> = packed.iter().map(|field| field.as_slice().expect(STANDARD)).collect();
        let results = sums.iter_mut().map(|fields| fields[index].as_slice_mut().expect(STANDARD));
        weighted_sums(weights, &packed, results.collect());
    }
    sums
}
