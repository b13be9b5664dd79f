//! The Hilbert transform along time, as a linear operator with its transpose.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array, ArrayRef, Axis, Dimension};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::error::{check_length, check_shape, positive, require};
use crate::{Sampling, StatsError};

const MAX_TIMES: usize = 1 << 28;

/// How a series is continued beyond its ends, which the Fourier transform would otherwise join.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Padding {
    /// The series is not padded. The transform is then exact for a whole number of periods.
    None,
    /// The series is extended by its own length on each side. The extension is its least-squares line plus the residual
    /// at the end, which decays with an e-folding time of this fraction of the length. The mean of the transform is
    /// then removed. xeofs uses 0.2.
    Exponential(f64),
}

/// The Hilbert transform in time, which turns `cos ωt` into `sin ωt`. It acts on each segment of a record separately.
///
/// With any padding, about one period at each end of a segment is unreliable.
///
/// ```
/// use eady_stats::{Hilbert, Padding, Sampling};
///
/// let phase = ndarray::Array1::from_shape_fn(48, |t| std::f64::consts::TAU * t as f64 / 12.0);
/// let sine = Hilbert::new(&Sampling::regular(48, 1.0)?, Padding::None)?.apply(&phase.cos())?;
/// assert!((sine - phase.sin()).iter().all(|error| error.abs() < 1e-14));
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias = "analytic signal")]
#[derive(Clone)]
pub struct Hilbert {
    segments: Vec<(Range<usize>, Arc<Plan>)>,
    count: usize,
}

impl std::fmt::Debug for Hilbert {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Hilbert({} times in {} segments)", self.count, self.segments.len())
    }
}

/// The plan for one length of segment. The padding is linear in four numbers of the series, so the padded transform is
/// the zero-padded one plus four fixed `(functional, response)` pairs.
struct Plan {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    corrections: Vec<[Vec<f64>; 2]>,
}

impl Plan {
    fn new(n: usize, padding: Padding, planner: &mut FftPlanner<f64>) -> Self {
        let padded = if padding == Padding::None { n } else { 3 * n };
        let mut plan = Self {
            forward: planner.plan_fft_forward(padded),
            inverse: planner.plan_fft_inverse(padded),
            corrections: Vec::new(),
        };
        let Padding::Exponential(decay) = padding else { return plan };

        let last = (n - 1) as f64;
        let centre = 0.5 * (n - 1) as f64;
        let spread: f64 = (0..n).map(|t| (t as f64 - centre).powi(2)).sum();
        // How the line's value at `at` depends on the sample at `t`.
        let line = |at: f64, t: f64| 1.0 / n as f64 + (at - centre) * (t - centre) / spread;
        let fade = |distance: f64| {
            if distance >= 1.0 { (-(distance - 1.0) / (decay * n as f64)).exp() } else { 0.0 }
        };
        let outside = |t: f64| f64::from(u8::from(t < 0.0 || t > last));
        let is = |t: f64, end: f64| f64::from(u8::from(t == end));
        type Shape<'a> = &'a dyn Fn(f64) -> f64;
        let pairs: [[Shape<'_>; 2]; 4] = [
            [&|t| line(centre, t), &outside],
            [&|t| (t - centre) / spread, &|t| (t - centre) * outside(t)],
            [&|t| is(t, 0.0) - line(0.0, t), &|t| fade(-t)],
            [&|t| is(t, last) - line(last, t), &|t| fade(t - last)],
        ];
        for [functional, extension] in pairs {
            // The times before the start wrap round to the last third.
            let mut values: Vec<Complex64> = (0..padded)
                .map(|t| extension(t as f64 - if t >= 2 * n { padded as f64 } else { 0.0 }).into())
                .collect();
            plan.shift_phases(&mut values, &mut Vec::new());
            plan.corrections.push([
                (0..n).map(|t| functional(t as f64)).collect(),
                values[..n].iter().map(|value| value.re).collect(),
            ]);
        }
        plan
    }

    fn shift_phases(&self, values: &mut [Complex64], scratch: &mut Vec<Complex64>) {
        let len = values.len();
        scratch.resize(
            self.forward.get_inplace_scratch_len().max(self.inverse.get_inplace_scratch_len()),
            Complex64::ZERO,
        );
        self.forward.process_with_scratch(values, scratch);
        let (positive, negative) = values.split_at_mut(len.div_ceil(2));
        for (waves, scale) in [(positive, 1.0 / len as f64), (negative, -1.0 / len as f64)] {
            waves
                .iter_mut()
                .for_each(|wave| *wave = Complex64::new(scale * wave.im, -scale * wave.re));
        }
        values[0] = Complex64::ZERO;
        if len.is_multiple_of(2) {
            values[len / 2] = Complex64::ZERO;
        }
        self.inverse.process_with_scratch(values, scratch);
    }

    fn apply(&self, series: &mut [Complex64], transposed: bool, [padded, scratch]: &mut Buffers) {
        let centre = |series: &mut [Complex64]| {
            let mean = series.iter().sum::<Complex64>() / series.len() as f64;
            series.iter_mut().for_each(|value| *value -= mean);
        };
        if transposed {
            centre(series);
        }
        padded.clear();
        padded.extend(series.iter().map(|&value| if transposed { -value } else { value }));
        padded.resize(self.forward.len(), Complex64::ZERO);
        self.shift_phases(padded, scratch);
        for pair in &self.corrections {
            let size: Complex64 = series
                .iter()
                .zip(&pair[usize::from(transposed)])
                .map(|(value, weight)| value * weight)
                .sum();
            padded
                .iter_mut()
                .zip(&pair[usize::from(!transposed)])
                .for_each(|(value, response)| *value += size * response);
        }
        series.copy_from_slice(&padded[..series.len()]);
        if !transposed {
            centre(series);
        }
    }
}

pub(crate) type Buffers = [Vec<Complex64>; 2];

impl Hilbert {
    /// Plans the transform for records with this sampling.
    ///
    /// # Errors
    ///
    /// Fails unless each segment has from 3 to 2²⁸ times, or if the decay of an exponential padding is not positive and
    /// finite.
    pub fn new(sampling: &Sampling, padding: Padding) -> Result<Self, StatsError> {
        if let Padding::Exponential(decay) = padding {
            positive("the decay of the padding", decay)?;
        }
        let mut planner = FftPlanner::new();
        let mut plans = HashMap::new();
        let mut segments = Vec::new();
        for segment in sampling.segments() {
            check_length("the Hilbert transform", 3, segment.len())?;
            let length = segment.len();
            require(
                length <= MAX_TIMES,
                "the number of times in a segment",
                "at most 268435456",
                length as f64,
            )?;
            let plan = plans
                .entry(segment.len())
                .or_insert_with(|| Arc::new(Plan::new(segment.len(), padding, &mut planner)));
            segments.push((segment.clone(), plan.clone()));
        }
        Ok(Self { segments, count: sampling.count() })
    }

    /// Transforms each series along the first axis, giving the imaginary part of its analytic signal. One missing value
    /// spoils its whole segment.
    ///
    /// # Errors
    ///
    /// Fails if the first axis of `data` does not have the number of times that was planned for.
    pub fn apply<D: Dimension>(
        &self,
        data: &ArrayRef<f64, D>,
    ) -> Result<Array<f64, D>, StatsError> {
        check_shape(&[self.count], &data.shape()[..data.ndim().min(1)])?;
        let mut result = data.to_owned();
        let mut buffers = Buffers::default();
        for mut series in result.lanes_mut(Axis(0)) {
            let mut values: Vec<Complex64> = series.iter().map(Complex64::from).collect();
            self.transform(&mut values, false, &mut buffers);
            series.iter_mut().zip(values).for_each(|(result, value)| *result = value.re);
        }
        Ok(result)
    }

    #[cfg(feature = "eof")]
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The operator is real, so the two parts of `series` are transformed independently.
    pub(crate) fn transform(
        &self,
        series: &mut [Complex64],
        transposed: bool,
        buffers: &mut Buffers,
    ) {
        self.segments.iter().for_each(|(segment, plan)| {
            plan.apply(&mut series[segment.clone()], transposed, buffers)
        });
    }
}
