//! The annual cycle and the trend.

use std::collections::BTreeMap;

use ndarray::{Array, ArrayRef, ArrayView, Axis, Dimension, Zip};

use crate::error::{check_length, check_shape, check_values, require};
use crate::{Accumulator, StatsError};

/// What a [`Climatology`] does with 29 February.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LeapDay {
    /// 29 February is a day of its own, as it must be in calendars of 360 or 366 days.
    Separate,
    /// 29 February counts as 28 February, since it is too rare to have a mean of its own.
    AsDayBefore,
}

/// The mean of each calendar day, gathered from samples dated `[month, day]`.
///
/// Days are matched by date and not by their number in the year, so leap years shift nothing. Missing
/// values are left out of the means.
///
/// ```
/// use eady_stats::{Accumulator, Climatology, LeapDay};
/// use ndarray::arr1;
///
/// let mut climate = Climatology::new(ndarray::Ix1(1), LeapDay::AsDayBefore);
/// climate.push(([3, 1], arr1(&[4.0]).view()))?;
/// climate.push(([3, 1], arr1(&[6.0]).view()))?;
/// assert_eq!(climate.anomaly([3, 1], &arr1(&[7.0]))?[0], 2.0);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("annual cycle", "seasonal cycle", "ydaymean"))]
#[derive(Debug, Clone)]
pub struct Climatology<D: Dimension> {
    shape: D,
    leap_day: LeapDay,
    /// The count and the mean at each point.
    days: BTreeMap<[u8; 2], Array<[f64; 2], D>>,
}

impl<D: Dimension> Climatology<D> {
    /// Makes an empty climatology for fields of this shape.
    pub fn new(shape: D, leap_day: LeapDay) -> Self {
        Self { shape, leap_day, days: BTreeMap::new() }
    }

    /// The mean on the date `[month, day]`. It is NaN at points for which no sample fell on that date.
    ///
    /// # Errors
    ///
    /// Fails unless the month is from 1 to 12 and the day from 1 to 31, or if a field would have more than 2³² values.
    pub fn mean(&self, date: [u8; 2]) -> Result<Array<f64, D>, StatsError> {
        check_values(1, self.shape.slice())?;
        let day = self.days.get(&self.key(date)?);
        let mean = |[count, mean]: [f64; 2]| if count > 0.0 { mean } else { f64::NAN };
        Ok(day.map_or_else(|| Array::from_elem(self.shape.clone(), f64::NAN), |day| day.mapv(mean)))
    }

    /// The anomaly of a field from the mean of its calendar day.
    ///
    /// # Errors
    ///
    /// Fails if the field does not have the climatology's shape, or as [`mean`](Self::mean) does.
    #[doc(alias = "deseasonalize")]
    pub fn anomaly(
        &self,
        date: [u8; 2],
        field: &ArrayRef<f64, D>,
    ) -> Result<Array<f64, D>, StatsError> {
        check_shape(self.shape.slice(), field.shape())?;
        Ok(Zip::from(field).and(&self.mean(date)?).map_collect(|value, mean| value - mean))
    }

    fn key(&self, [month, day]: [u8; 2]) -> Result<[u8; 2], StatsError> {
        require((1..=12).contains(&month), "the month", "from 1 to 12", month.into())?;
        require((1..=31).contains(&day), "the day", "from 1 to 31", day.into())?;
        Ok(if [month, day] == [2, 29] && self.leap_day == LeapDay::AsDayBefore {
            [2, 28]
        } else {
            [month, day]
        })
    }

    fn absorb<A: Copy>(
        &mut self,
        date: [u8; 2],
        values: &ArrayRef<A, D>,
        count_and_mean: impl Fn(A) -> [f64; 2],
    ) -> Result<(), StatsError> {
        check_shape(self.shape.slice(), values.shape())?;
        let day = self
            .days
            .entry(self.key(date)?)
            .or_insert_with(|| Array::from_elem(values.raw_dim(), [0.0; 2]));
        day.zip_mut_with(values, |[count, mean], &value| {
            let [added, new] = count_and_mean(value);
            if added > 0.0 {
                *count += added;
                *mean += added / *count * (new - *mean);
            }
        });
        Ok(())
    }
}

impl<D: Dimension> Accumulator for Climatology<D> {
    type Sample<'a> = ([u8; 2], ArrayView<'a, f64, D>);
    type Output = Self;
    type Error = StatsError;

    fn push(&mut self, (date, field): Self::Sample<'_>) -> Result<(), StatsError> {
        self.absorb(date, &field, |value| [f64::from(u8::from(!value.is_nan())), value])
    }

    fn merge(&mut self, other: Self) -> Result<(), StatsError> {
        other.days.iter().try_for_each(|(date, day)| self.absorb(*date, day, |pair| pair))
    }

    fn finish(self) -> Result<Self, StatsError> {
        check_length("a climatology", 1, self.days.len())?;
        Ok(self)
    }
}

/// Subtracts from each series its least-squares line through `times`, which may be uneven.
///
/// Missing values are left out of the fit and stay missing. A series with one value becomes zero.
///
/// ```
/// let mut series = ndarray::arr1(&[1.0, 3.0, f64::NAN, 9.0]);
/// eady_stats::detrend(&mut series, &[0.0, 1.0, 2.0, 4.0])?;
/// assert!(series[3].abs() < 1e-14 && series[2].is_nan());
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
///
/// # Errors
///
/// Fails unless `times` holds at least two finite values, one for each index along the first axis of `data`.
pub fn detrend<D: Dimension>(data: &mut ArrayRef<f64, D>, times: &[f64]) -> Result<(), StatsError> {
    check_shape(&[times.len()], &data.shape()[..data.ndim().min(1)])?;
    check_length("a trend", 2, times.len())?;
    times.iter().try_for_each(|&time| require(true, "a time", "finite", time).map(drop))?;
    for mut series in data.lanes_mut(Axis(0)) {
        let valid = || times.iter().zip(&series).filter(|(_, value)| !value.is_nan());
        let count = valid().count() as f64;
        let (centre, mean) =
            valid().fold((0.0, 0.0), |(t, x), (time, value)| (t + time / count, x + value / count));
        let (spread, moment) = valid().fold((0.0, 0.0), |(tt, tx), (time, value)| {
            (tt + (time - centre).powi(2), tx + (time - centre) * (value - mean))
        });
        let slope = if spread > 0.0 { moment / spread } else { 0.0 };
        series
            .iter_mut()
            .zip(times)
            .for_each(|(value, time)| *value -= mean + slope * (time - centre));
    }
    Ok(())
}
