//! Filters along time that shift no phase.

mod design;
mod recursive;
pub(crate) mod samples;
mod stream;
mod weighted;

use std::f64::consts::TAU;
use std::ops::Range;

use ndarray::{Array, ArrayRef, Dimension};
use rayon::prelude::*;

pub use self::design::Band;
use self::recursive::{LANES, Section, extension, filter_both_ways};
pub use self::stream::FilterStream;
use crate::error::{check_length, check_shape, positive, require};
use crate::{Sampling, StatsError};

/// The most samples that a filter may reach to each side.
const MAX_REACH: usize = 1 << 20;
/// A recursive filter is valid where at most this fraction of its impulse response lies beyond the end of the record.
const INVALID_FRACTION: f64 = 1e-2;

const TRENBERTH: [f64; 8] = [0.468, 0.172, -0.188, -0.132, -0.013, -0.037, -0.033, -0.003];
#[rustfmt::skip]
const BLACKMON: [f64; 16] = [
    0.277_687_753_4, 0.143_349_684_0, -0.102_009_757_8, -0.194_770_155_1, -0.092_325_726_4, 0.028_304_115_1,
    0.041_933_501_5, 0.003_346_674_8, 0.004_107_555_7, 0.032_807_203_4, 0.030_430_671_5, -0.002_001_714_6,
    -0.019_170_964_1, -0.009_672_301_6, -0.000_134_177_3, -0.003_038_485_7,
];

/// A low-, high- or band-pass filter for one sampling interval.
///
/// A low pass keeps a constant, and a high or band pass removes it, to rounding.
///
/// The filter runs on each unbroken segment of a record separately. A missing value spoils every time within reach of
/// the weights. With a recursive filter it spoils its whole segment.
///
/// ```
/// use eady_stats::{Band, Filter};
///
/// let filter = Filter::lanczos(Band::between(2.0, 6.0)?, 0.25, 121)?;
/// assert!((filter.response(6.0) - 0.5).abs() < 0.005 && (filter.response(3.0) - 1.0).abs() < 0.005);
/// assert_eq!(filter.invalid_ends(), 60);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("time filter", "bandpass"))]
#[derive(Debug, Clone, PartialEq)]
pub struct Filter {
    interval: f64,
    /// The weights from the centre outwards. For a recursive filter they are its impulse response.
    weights: Vec<f64>,
    /// The second-order sections of a recursive filter. Other filters have none.
    sections: Vec<Section>,
    invalid_ends: usize,
}

impl Filter {
    /// Makes a Lanczos filter for samples `interval` days apart. More `weights` make the cut-off sharper.
    ///
    /// The weights are those of Duchon (1979), J. Appl. Meteorol. 18, 1016–1022, corrected to sum to 1 for a low pass
    /// and to 0 otherwise.
    ///
    /// # Errors
    ///
    /// Fails unless `weights` is odd and from 5 to 2 097 151, `interval` is positive and finite, and each bound of the
    /// band is longer than two intervals (the Nyquist period).
    #[doc(alias("Duchon", "filwgts_lanczos"))]
    pub fn lanczos(band: Band, interval: f64, weights: usize) -> Result<Self, StatsError> {
        require(
            weights % 2 == 1 && (5..2 * MAX_REACH).contains(&weights),
            "the number of weights",
            "odd, from 5 to 2097151",
            weights as f64,
        )?;
        Ok(Self::weighted(interval, design::lanczos(band, interval, weights / 2)?))
    }

    /// Makes a filter from your own symmetric weights, listed from the centre outwards, for samples `interval` days
    /// apart. The weights are used as they are, so their sum decides how much of a constant passes.
    ///
    /// ```
    /// // The 1-2-1 smoother removes the shortest wave.
    /// let smoother = eady_stats::Filter::from_weights(&[0.5, 0.25], 1.0)?;
    /// assert_eq!([smoother.response(2.0), smoother.response(f64::INFINITY)], [0.0, 1.0]);
    /// # Ok::<(), eady_stats::StatsError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails unless there are 1 to 2²⁰ finite weights and `interval` is positive and finite.
    #[doc(alias("FIR", "running mean", "moving average"))]
    pub fn from_weights(weights: &[f64], interval: f64) -> Result<Self, StatsError> {
        require(
            (1..=MAX_REACH).contains(&weights.len()),
            "the number of weights from the centre outwards",
            "from 1 to 1048576",
            weights.len() as f64,
        )?;
        weights
            .iter()
            .try_for_each(|&weight| require(true, "a weight", "finite", weight).map(drop))?;
        Ok(Self::weighted(positive("the sampling interval", interval)?, weights.to_vec()))
    }

    /// The 2 to 8 day band pass of Trenberth (1991), J. Atmos. Sci. 48, 2159–2178. Its 15 weights are made for
    /// 12-hourly samples.
    pub fn trenberth() -> Self {
        Self::weighted(0.5, TRENBERTH.to_vec())
    }

    /// The 2.5 to 6 day band pass of Blackmon (1976), J. Atmos. Sci. 33, 1607–1623. Its 31 weights are made for
    /// 12-hourly samples. They are corrected for their rounding to ten decimals, so that they sum to 0.
    pub fn blackmon() -> Self {
        Self::weighted(0.5, design::with_sum(BLACKMON.to_vec(), 0.0))
    }

    /// A recursive filter of the type of Murakami (1979), Mon. Weather Rev. 107, 994–1013: the
    /// [`butterworth`](Self::butterworth) filter of first order.
    ///
    /// # Errors
    ///
    /// Fails as [`butterworth`](Self::butterworth) does.
    pub fn murakami(band: Band, interval: f64) -> Result<Self, StatsError> {
        Self::butterworth(band, interval, 1)
    }

    /// Makes a Butterworth filter from a prototype of the given `order`, for samples `interval` days apart. It runs
    /// forwards and then backwards, so it shifts no phase.
    ///
    /// # Errors
    ///
    /// Fails unless `order` is from 1 to 16, `interval` is positive and finite, and each bound of the band is longer
    /// than two intervals (the Nyquist period). It also fails if the impulse response would last 2²⁰ samples or more.
    #[doc(alias("butter", "IIR"))]
    pub fn butterworth(band: Band, interval: f64, order: usize) -> Result<Self, StatsError> {
        require((1..=16).contains(&order), "the order", "from 1 to 16", order as f64)?;
        let sections = design::butterworth(band, interval, order)?;
        let memory = -20.0 / sections.iter().map(Section::decay).fold(0.5, f64::max).ln();
        require(
            (0.0..MAX_REACH as f64).contains(&memory),
            "the memory of the filter",
            "below 1048576 samples",
            memory,
        )?;
        let centre = memory as usize + 2 * extension(&sections) + 1;
        let mut pulse = vec![[0.0; LANES]; 2 * centre + 1];
        pulse[centre][0] = 1.0;
        filter_both_ways(&sections, &mut pulse);
        let weights: Vec<f64> =
            pulse[centre..2 * centre - extension(&sections)].iter().map(|row| row[0]).collect();
        Ok(Self { interval, invalid_ends: reach(&weights, INVALID_FRACTION), weights, sections })
    }

    fn weighted(interval: f64, weights: Vec<f64>) -> Self {
        Self { interval, invalid_ends: weights.len() - 1, weights, sections: Vec::new() }
    }

    /// The sampling interval that the filter was made for, in days.
    pub fn interval(&self) -> f64 {
        self.interval
    }

    /// The amplitude response, which is the factor by which the filter multiplies a wave of `period` days.
    #[doc(alias("freqz", "transfer function", "gain"))]
    pub fn response(&self, period: f64) -> f64 {
        let angle = TAU * self.interval / period;
        if self.sections.is_empty() {
            return 2.0
                * self
                    .weights
                    .iter()
                    .enumerate()
                    .map(|(k, weight)| weight * (angle * k as f64).cos())
                    .sum::<f64>()
                - self.weights[0];
        }
        self.sections.iter().map(|section| section.gain(angle).norm_sqr()).product()
    }

    /// Whether the filter is recursive, as the Butterworth and Murakami-type filters are.
    pub fn is_recursive(&self) -> bool {
        !self.sections.is_empty()
    }

    /// The number of times at each end of a segment that [`apply`](Self::apply) marks as missing. For a recursive
    /// filter, they are the times at which more than 1% of its weight would lie beyond the end.
    pub fn invalid_ends(&self) -> usize {
        self.invalid_ends
    }

    /// Filters the data along their first axis. The result is NaN at the [invalid ends](Self::invalid_ends) of each
    /// segment.
    ///
    /// # Errors
    ///
    /// Fails if the first axis of `data` does not match `sampling`, if the filter was made for another interval, if
    /// even the longest segment is too short for the filter, or if all the data are missing.
    pub fn apply<D: Dimension>(
        &self,
        data: &ArrayRef<f64, D>,
        sampling: &Sampling,
    ) -> Result<Array<f64, D>, StatsError> {
        let mut output = Array::zeros(data.raw_dim());
        self.run(data, sampling, self.invalid_ends, &mut output)?;
        Ok(output)
    }

    /// Writes the result of [`apply`](Self::apply) into an existing array.
    ///
    /// # Errors
    ///
    /// Fails as [`apply`](Self::apply) does, or if `output` does not have the shape of `data`.
    pub fn apply_into<D: Dimension>(
        &self,
        data: &ArrayRef<f64, D>,
        sampling: &Sampling,
        output: &mut ArrayRef<f64, D>,
    ) -> Result<(), StatsError> {
        check_shape(data.shape(), output.shape())?;
        if output.is_standard_layout() {
            return self.run(data, sampling, self.invalid_ends, output);
        }
        output.assign(&self.apply(data, sampling)?);
        Ok(())
    }

    /// Filters the data as [`apply`](Self::apply) does, but a recursive filter keeps its unreliable ends, as in SciPy's
    /// `sosfiltfilt`.
    ///
    /// # Errors
    ///
    /// Fails as [`apply`](Self::apply) does.
    #[doc(alias("filtfilt", "sosfiltfilt"))]
    pub fn apply_keeping_ends<D: Dimension>(
        &self,
        data: &ArrayRef<f64, D>,
        sampling: &Sampling,
    ) -> Result<Array<f64, D>, StatsError> {
        let mut output = Array::zeros(data.raw_dim());
        self.run(
            data,
            sampling,
            if self.sections.is_empty() { self.invalid_ends } else { 0 },
            &mut output,
        )?;
        Ok(output)
    }

    /// Makes a streaming form of the filter, for a record too large to hold in memory.
    ///
    /// A recursive filter is replaced by its impulse response, cut off at its [invalid ends](Self::invalid_ends). That
    /// changes its response by a few hundredths, but not its response to a constant.
    ///
    /// # Errors
    ///
    /// Fails if the filter was made for another interval than that of `sampling`, or if even the longest segment is too
    /// short for the filter.
    pub fn stream<D: Dimension>(&self, sampling: &Sampling) -> Result<FilterStream<D>, StatsError> {
        let reach = self.invalid_ends;
        self.check_suits(sampling, 2 * reach + 1)?;
        let mut weights = self.weights[..=reach].to_vec();
        if self.is_recursive() {
            weights = design::with_sum(weights, self.response(f64::INFINITY).round());
        }
        Ok(FilterStream::new(weights))
    }

    fn check_suits(&self, sampling: &Sampling, needed: usize) -> Result<(), StatsError> {
        if !sampling.has_interval(self.interval) {
            return Err(StatsError::WrongInterval {
                filter: self.interval,
                data: sampling.interval(),
            });
        }
        check_length("this filter", needed, sampling.longest())
    }

    fn run<D: Dimension>(
        &self,
        data: &ArrayRef<f64, D>,
        sampling: &Sampling,
        marked: usize,
        output: &mut ArrayRef<f64, D>,
    ) -> Result<(), StatsError> {
        check_shape(&[sampling.count()], &data.shape()[..data.ndim().min(1)])?;
        let needed = 1
            + (2 * marked).max(if self.sections.is_empty() {
                0
            } else {
                extension(&self.sections)
            });
        self.check_suits(sampling, needed)?;
        if data.iter().all(|value| value.is_nan()) {
            return Err(StatsError::AllMissing);
        }
        let columns = data.len() / sampling.count();
        let data = data.as_standard_layout();
        let (input, output) =
            data.as_slice().zip(output.as_slice_mut()).expect("the layouts are standard");
        for Range { start, end } in sampling.segments() {
            let input = &input[start * columns..end * columns];
            let output = &mut output[start * columns..end * columns];
            if end - start < needed {
                output.fill(f64::NAN);
                continue;
            }
            let valid = marked * columns..output.len() - marked * columns;
            match &self.sections[..] {
                [] => weighted::convolve(&self.weights, columns, input, &mut output[valid.clone()]),
                sections => recurse(sections, columns, input, output),
            }
            output[..valid.start].fill(f64::NAN);
            output[valid.end..].fill(f64::NAN);
        }
        Ok(())
    }
}

/// The distance beyond which one side of the weights holds less than `fraction` of them all.
fn reach(weights: &[f64], fraction: f64) -> usize {
    let total = 2.0 * weights.iter().map(|weight| weight.abs()).sum::<f64>() - weights[0].abs();
    let mut tail = 0.0;
    let last_needed = weights.iter().rposition(|weight| {
        tail += weight.abs();
        tail > fraction * total
    });
    last_needed.unwrap_or(0)
}

fn recurse(sections: &[Section], columns: usize, input: &[f64], output: &mut [f64]) {
    let times = input.len() / columns;
    let margin = extension(sections);
    let mut output =
        ndarray::ArrayViewMut2::from_shape([times, columns], output).expect("the lengths agree");
    let strips: Vec<_> = output.axis_chunks_iter_mut(ndarray::Axis(1), LANES).collect();
    strips.into_par_iter().enumerate().for_each_init(
        || vec![[0.0; LANES]; times + 2 * margin],
        |rows, (strip, mut output)| {
            let width = output.ncols();
            rows[margin..].iter_mut().zip(input.chunks_exact(columns)).for_each(|(row, input)| {
                row[..width].copy_from_slice(&input[strip * LANES..][..width])
            });
            filter_both_ways(sections, rows);
            output
                .rows_mut()
                .into_iter()
                .zip(&rows[margin..])
                .for_each(|(mut output, row)| output.assign(&ndarray::aview1(&row[..width])));
        },
    );
}
