//! From a band of periods to weights or recursive sections.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::recursive::Section;
use crate::StatsError;
use crate::error::{positive, require};

/// The periods that a filter keeps, in days. The filter's amplitude response is one half at each bound.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    shortest: Option<f64>,
    longest: Option<f64>,
}

impl Band {
    /// A band pass, which keeps the periods from `shortest` to `longest` days.
    ///
    /// # Errors
    ///
    /// Fails unless both periods are positive and finite, and `longest` exceeds `shortest`.
    #[doc(alias("bandpass", "band-pass"))]
    pub fn between(shortest: f64, longest: f64) -> Result<Self, StatsError> {
        require(
            longest > positive("a period", shortest)?,
            "the longer period of a band",
            "above the shorter",
            longest,
        )?;
        Ok(Self { shortest: Some(shortest), longest: Some(longest) })
    }

    /// A low pass, which keeps the periods longer than `period` days.
    ///
    /// # Errors
    ///
    /// Fails unless the period is positive and finite.
    #[doc(alias("lowpass", "low-pass"))]
    pub fn longer_than(period: f64) -> Result<Self, StatsError> {
        Ok(Self { shortest: Some(positive("a period", period)?), longest: None })
    }

    /// A high pass, which keeps the periods shorter than `period` days.
    ///
    /// # Errors
    ///
    /// Fails unless the period is positive and finite.
    #[doc(alias("highpass", "high-pass"))]
    pub fn shorter_than(period: f64) -> Result<Self, StatsError> {
        Ok(Self { shortest: None, longest: Some(positive("a period", period)?) })
    }

    /// The number of weights that [`lanczos`](super::Filter::lanczos) needs to resolve the band, for samples `interval`
    /// days apart.
    ///
    /// The weights extend to each side by 2.5 times the longer bound of the band. For a narrow band they extend
    /// further, to 1.3 divided by its width in frequency. Duchon (1979).
    ///
    /// ```
    /// # use eady_stats::Band;
    /// assert_eq!(Band::between(2.5, 6.0)?.usual_weights(0.5), 61);
    /// assert_eq!(Band::between(4.0, 5.0)?.usual_weights(1.0), 53);
    /// # Ok::<(), eady_stats::StatsError>(())
    /// ```
    pub fn usual_weights(&self, interval: f64) -> usize {
        let reach = match (self.shortest, self.longest) {
            (Some(short), Some(long)) => f64::max(2.5 * long, 1.3 / (1.0 / short - 1.0 / long)),
            (short, long) => 2.5 * short.or(long).unwrap_or_default(),
        };
        (2.0 * (reach / interval).round() + 1.0) as usize
    }

    /// The `[lower, upper]` bounds in cycles per sample.
    fn frequencies(&self, interval: f64) -> Result<[Option<f64>; 2], StatsError> {
        let nyquist = 2.0 * positive("the sampling interval", interval)?;
        match [self.shortest, self.longest].into_iter().flatten().find(|period| *period <= nyquist)
        {
            Some(period) => Err(StatsError::BeyondNyquist { period, nyquist }),
            None => {
                Ok([self.longest, self.shortest]
                    .map(|period| period.map(|period| interval / period)))
            }
        }
    }
}

/// Weights from the centre outwards.
pub(super) fn lanczos(band: Band, interval: f64, half: usize) -> Result<Vec<f64>, StatsError> {
    let [lower, upper] = band.frequencies(interval)?;
    let below = |frequency: f64, k: f64| 2.0 * frequency * sinc(2.0 * frequency * k);
    let weight = |k: f64| {
        (below(upper.unwrap_or(0.5), k) - below(lower.unwrap_or(0.0), k)) * sinc(k / half as f64)
    };
    let weights = (0..=half).map(|k| weight(k as f64)).collect();
    Ok(with_sum(weights, if lower.is_some() { 0.0 } else { 1.0 }))
}

/// Makes weights, from the centre outwards, sum to `sum`, which is their response to a constant. The correction has the shape
/// of Lanczos's window, so it barely changes the response to periods shorter than the window.
pub(super) fn with_sum(mut weights: Vec<f64>, sum: f64) -> Vec<f64> {
    let both_sides = |side: &[f64]| 2.0 * side.iter().sum::<f64>() - side[0];
    let half = (weights.len() - 1).max(1) as f64;
    let window: Vec<f64> = (0..weights.len()).map(|k| sinc(k as f64 / half)).collect();
    let correction = (sum - both_sides(&weights)) / both_sides(&window);
    weights.iter_mut().zip(window).for_each(|(weight, window)| *weight += correction * window);
    weights
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The bilinear transform of an analogue Butterworth filter, with its bounds warped to stay in place.
pub(super) fn butterworth(
    band: Band,
    interval: f64,
    order: usize,
) -> Result<Vec<Section>, StatsError> {
    let warped = band
        .frequencies(interval)?
        .map(|frequency| frequency.map(|frequency| (PI * frequency).tan()));
    let digital = |s: Complex64| (1.0 + s) / (1.0 - s);
    let mut sections = Vec::new();
    // One pole of each conjugate pair of the prototype, and its real pole if the order is odd.
    for k in 0..order.div_ceil(2) {
        let is_real = 2 * k + 1 == order;
        let pole = if is_real {
            -Complex64::ONE
        } else {
            Complex64::cis(PI * (2 * k + 1 + order) as f64 / (2 * order) as f64)
        };
        let alone = |s: Complex64, zero: f64| match is_real {
            true => Section::new([zero, 0.0], [digital(s), Complex64::ZERO]),
            false => Section::new([zero; 2], [digital(s), digital(s).conj()]),
        };
        match warped {
            [Some(lower), Some(upper)] => {
                let middle = pole * (0.5 * (upper - lower));
                let [a, b] = [1.0, -1.0]
                    .map(|sign| digital(middle + sign * (middle * middle - lower * upper).sqrt()));
                let pairs = if is_real { vec![[a, b]] } else { vec![[a, a.conj()], [b, b.conj()]] };
                sections.extend(pairs.into_iter().map(|poles| Section::new([1.0, -1.0], poles)));
            }
            [Some(lower), None] => sections.push(alone(lower / pole, 1.0)),
            [None, upper] => sections.push(alone(pole * upper.unwrap_or(1.0), -1.0)),
        }
    }
    let passed = match warped {
        [Some(lower), Some(upper)] => (lower * upper).sqrt().atan() / PI,
        [Some(_), None] => 0.5,
        [None, _] => 0.0,
    };
    Ok(sections.into_iter().map(|section| section.with_unit_gain_at(TAU * passed)).collect())
}
