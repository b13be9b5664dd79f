//! Variance spectra of one series, and the red noise to compare them with.

use std::f64::consts::TAU;

use ndarray::{Array1, ArrayRef1, s};
use num_complex::Complex64;
use rustfft::FftPlanner;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::error::{check_complete, check_length, check_shape, require};
use crate::{Sampling, StatsError};

/// The correlation of a series with itself one sample later. Pairs of samples that span a gap between segments are left
/// out.
///
/// ```
/// let series = ndarray::arr1(&[1.0, -1.0, 1.0, -1.0]);
/// assert_eq!(eady_stats::lag_one_correlation(&series, &eady_stats::Sampling::regular(4, 1.0)?)?, -0.75);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
///
/// # Errors
///
/// Fails if the series does not match `sampling`, has a missing value or is constant, or if no segment has two times.
#[doc(alias("autocorrelation", "AR1"))]
pub fn lag_one_correlation(
    series: &ArrayRef1<f64>,
    sampling: &Sampling,
) -> Result<f64, StatsError> {
    let anomaly = checked_anomaly(series, sampling, "a lag correlation", 2)?;
    let times = sampling.segments().iter().flat_map(|segment| segment.clone().skip(1));
    let variance = require(
        anomaly.dot(&anomaly) > 0.0,
        "the variance of the series",
        "above zero",
        anomaly.dot(&anomaly),
    )?;
    Ok(times.map(|time| anomaly[time] * anomaly[time - 1]).sum::<f64>() / variance)
}

fn checked_anomaly(
    series: &ArrayRef1<f64>,
    sampling: &Sampling,
    operation: &'static str,
    needed: usize,
) -> Result<Array1<f64>, StatsError> {
    check_shape(&[sampling.count()], series.shape())?;
    check_length(operation, needed, sampling.longest())?;
    check_complete(series)?;
    Ok(series.to_owned() - series.sum() / series.len() as f64)
}

/// A one-sided spectral density, averaged over pieces of a series whose mean was removed.
///
/// ```
/// use eady_stats::{Sampling, Spectrum};
///
/// let series = ndarray::Array1::from_shape_fn(800, |t| (std::f64::consts::TAU * t as f64 / 10.0).sin());
/// let spectrum = Spectrum::bartlett(&series, &Sampling::regular(800, 1.0)?, 100)?;
/// assert!((spectrum.frequencies()[10] - 0.1).abs() < 1e-15);
/// assert!((spectrum.density()[10] * 0.01 - 0.5).abs() < 1e-12); // all the variance
/// assert!(spectrum.density()[10] > spectrum.red_noise_limit(0.99)?[10]);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("PSD", "power spectral density", "periodogram"))]
#[derive(Debug, Clone)]
pub struct Spectrum {
    density: Array1<f64>,
    red_noise: Array1<f64>,
    degrees_of_freedom: f64,
    length: usize,
    interval: f64,
}

impl Spectrum {
    /// Estimates the spectrum from pieces of `length` samples that neither overlap nor are tapered. Bartlett (1948),
    /// Nature 161, 686–687.
    ///
    /// # Errors
    ///
    /// Fails if `length` is below 4 or longer than every segment, or if the series does not match `sampling`, has a
    /// missing value or is constant.
    pub fn bartlett(
        series: &ArrayRef1<f64>,
        sampling: &Sampling,
        length: usize,
    ) -> Result<Self, StatsError> {
        Self::averaged(series, sampling, length, length, |_| 1.0)
    }

    /// Estimates the spectrum from pieces of `length` samples that overlap by half and are tapered with a Hann window.
    /// Welch (1967), IEEE Trans. Audio Electroacoust. 15, 70–73.
    ///
    /// # Errors
    ///
    /// Fails if `length` is below 4 or longer than every segment, or if the series does not match `sampling`, has a
    /// missing value or is constant.
    pub fn welch(
        series: &ArrayRef1<f64>,
        sampling: &Sampling,
        length: usize,
    ) -> Result<Self, StatsError> {
        Self::averaged(series, sampling, length, length.div_ceil(2), |fraction| {
            0.5 - 0.5 * (TAU * fraction).cos()
        })
    }

    fn averaged(
        series: &ArrayRef1<f64>,
        sampling: &Sampling,
        length: usize,
        hop: usize,
        taper: fn(f64) -> f64,
    ) -> Result<Self, StatsError> {
        require(length >= 4, "the length of a piece", "at least 4", length as f64)?;
        let anomaly = checked_anomaly(series, sampling, "this spectrum", length)?;
        let window = Array1::from_shape_fn(length, |n| taper(n as f64 / length as f64));
        let transform = FftPlanner::new().plan_fft_forward(length);
        let mut power = Array1::zeros(length / 2 + 1);
        let mut pieces = 0.0;
        let mut overlaps = 0.0;
        for segment in sampling.segments() {
            for start in
                segment.clone().step_by(hop).take_while(|start| start + length <= segment.end)
            {
                let mut waves: Vec<Complex64> = anomaly
                    .slice(s![start..start + length])
                    .iter()
                    .zip(&window)
                    .map(|(x, w)| (x * w).into())
                    .collect();
                transform.process(&mut waves);
                power.iter_mut().zip(&waves).for_each(|(power, wave)| *power += wave.norm_sqr());
                (pieces, overlaps) =
                    (pieces + 1.0, overlaps + f64::from(u8::from(start > segment.start)));
            }
        }
        let interval = sampling.interval();
        let energy = window.dot(&window);
        let overlap = window.slice(s![hop..]).dot(&window.slice(s![..length - hop])) / energy;
        let sides = Array1::from_shape_fn(power.len(), |k| sides(k, length));
        let r = lag_one_correlation(series, sampling)?;
        let variance = anomaly.dot(&anomaly) / anomaly.len() as f64;
        let red = Array1::from_shape_fn(power.len(), |k| {
            (1.0 - r * r) / (1.0 + r * r - 2.0 * r * (TAU * k as f64 / length as f64).cos())
        });
        Ok(Self {
            density: power * &sides * (interval / (energy * pieces)),
            red_noise: red * sides * (variance * interval),
            degrees_of_freedom: 2.0 * pieces / (1.0 + 2.0 * overlap * overlap * overlaps / pieces),
            length,
            interval,
        })
    }

    /// The frequency of each estimate, from zero upwards, in cycles per day.
    pub fn frequencies(&self) -> Array1<f64> {
        Array1::from_shape_fn(self.density.len(), |k| {
            k as f64 / (self.length as f64 * self.interval)
        })
    }

    /// The spectral density, as variance per unit of frequency in cycles per day. Its sum times the step in frequency
    /// is the variance.
    pub fn density(&self) -> &Array1<f64> {
        &self.density
    }

    /// The spectral density of red noise, which is the first-order autoregressive process with the same variance `σ²`
    /// and lag-one correlation `r` as the series.
    ///
    /// ```math
    /// S(f) = \frac{2 σ^2 Δt \, (1 − r^2)}{1 + r^2 − 2r \cos(2π f Δt)}
    /// ```
    #[doc(alias("AR1", "Markov spectrum"))]
    pub fn red_noise(&self) -> &Array1<f64> {
        &self.red_noise
    }

    /// The degrees of freedom `ν` of each estimate, allowing for overlap. The estimates at zero and
    /// at the Nyquist frequency have half as many.
    pub fn degrees_of_freedom(&self) -> f64 {
        self.degrees_of_freedom
    }

    /// The density that red noise stays below with the probability `confidence`, at a frequency chosen beforehand. It
    /// is the red-noise density times that quantile of `χ²_ν / ν`.
    ///
    /// # Errors
    ///
    /// Fails unless `confidence` lies strictly between 0 and 1.
    pub fn red_noise_limit(&self, confidence: f64) -> Result<Array1<f64>, StatsError> {
        Ok(&self.red_noise * &self.quantiles(confidence)?)
    }

    /// The `[lower, upper]` bounds that hold the true density with the probability `confidence`.
    ///
    /// # Errors
    ///
    /// Fails unless `confidence` lies strictly between 0 and 1.
    pub fn confidence_interval(&self, confidence: f64) -> Result<[Array1<f64>; 2], StatsError> {
        require(confidence > 0.0, "the confidence", "between 0 and 1", confidence)?;
        Ok([
            &self.density / &self.quantiles(0.5 + 0.5 * confidence)?,
            &self.density / &self.quantiles(0.5 - 0.5 * confidence)?,
        ])
    }

    fn quantiles(&self, probability: f64) -> Result<Array1<f64>, StatsError> {
        require(
            probability > 0.0 && probability < 1.0,
            "the confidence",
            "between 0 and 1",
            probability,
        )?;
        let [end, inner] =
            [0.5, 1.0].map(|fraction| fraction * self.degrees_of_freedom).map(|nu| {
                ChiSquared::new(nu).map_or(f64::NAN, |chi| chi.inverse_cdf(probability) / nu)
            });
        Ok(Array1::from_shape_fn(self.density.len(), |k| {
            if sides(k, self.length) == 1.0 { end } else { inner }
        }))
    }
}

/// How many waves of the two-sided spectrum fall on a frequency.
fn sides(wave: usize, length: usize) -> f64 {
    if wave == 0 || 2 * wave == length { 1.0 } else { 2.0 }
}
