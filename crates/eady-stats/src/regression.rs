//! The regression of a field on an index, from a record that is seen once.

use ndarray::{Array, ArrayView, Dimension, Zip};

use crate::error::{check_length, require};
use crate::significance::two_sided_p_value;
use crate::{Accumulator, RunningMoments, StatsError};

/// The order of the two series in the moments.
const INDEX: usize = 0;
const FIELD: usize = 1;

/// Gathers the [`Regression`] of a field on an index, in memory that does not grow with the record.
///
/// A sample is the number of its time step, the index and the field. Steps must rise. Those that differ by one are neighbours,
/// from which the persistence is estimated, so skip a number at each gap, such as between two winters. To share a record among
/// threads or machines, give each a run of steps, and merge the runs in their order.
///
/// A point that is missing at any time is missing in the results.
///
/// ```
/// use eady_stats::{Accumulator, RunningRegression};
/// use ndarray::{Ix1, arr1};
///
/// let mut running = RunningRegression::new(Ix1(2));
/// for (step, index) in [1.0, -1.0, -1.0, 1.0, 1.0, -1.0].into_iter().enumerate() {
///     let field = arr1(&[1000.0 + 3.0 * index, 1000.0 - 0.5 * index]);
///     running.push((step, index, field.view()))?;
/// }
/// let regression = running.finish()?;
/// assert!((regression.slope[0] - 3.0).abs() < 1e-12 && (regression.correlation[1] + 1.0).abs() < 1e-12);
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("linregress", "correlation map", "teleconnection"))]
#[derive(Debug, Clone)]
pub struct RunningRegression<D: Dimension> {
    /// The moments of the index and the field.
    moments: RunningMoments<D>,
    /// The moments of their changes from each step to its neighbour.
    changes: RunningMoments<D>,
    /// The first and the last sample, which meet their neighbours when runs are merged.
    ends: Option<[Sample<D>; 2]>,
}

#[derive(Debug, Clone)]
struct Sample<D: Dimension> {
    step: usize,
    /// The index, repeated at each point, and the field.
    series: [Array<f64, D>; 2],
}

/// The least-squares line of a field `y` against an index `x`, at each point.
///
/// ```math
/// b = \frac{\overline{x'y'}}{\overline{x'^2}}, \qquad
/// r = \frac{\overline{x'y'}}{\sqrt{\overline{x'^2} \; \overline{y'^2}}}, \qquad
/// t = r \sqrt{\frac{N_\mathrm{eff} − 2}{1 − r^2}}
/// ```
///
/// `docs/theory/statistics.md` derives the test.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Regression<D: Dimension> {
    /// The number of times, `N`.
    pub count: usize,
    /// The slope `b`, in the units of the field for each unit of the index. It is positive where the two rise together.
    pub slope: Array<f64, D>,
    /// The standard deviation of the index, with the divisor `N − 1`. Times the slope, it gives the usual regression map.
    pub index_deviation: f64,
    /// Pearson's correlation `r`. It is NaN where the field is constant.
    pub correlation: Array<f64, D>,
    /// The number of independent times that the record is worth, if both series are red noise.
    ///
    /// ```math
    /// N_\mathrm{eff} = N \, \frac{1 − ρ_x ρ_y}{1 + ρ_x ρ_y}
    /// ```
    ///
    /// Here `ρ` is a lag-one correlation, and the result is at most `N`. Bretherton et al. (1999), J. Climate 12, 1990–2009.
    pub effective_sample_size: Array<f64, D>,
    /// The two-sided probability of so large a `t` if the field is unrelated to the index. It is NaN where the effective sample
    /// size is 2 or less. Pass a map of it to [`significant`](crate::significant).
    pub p_value: Array<f64, D>,
}

impl<D: Dimension + 'static> RunningRegression<D> {
    /// Starts a regression of fields of this shape. The limits are those of [`RunningMoments::new`].
    pub fn new(shape: D) -> Self {
        Self {
            moments: RunningMoments::new(shape.clone(), 2),
            changes: RunningMoments::of_pairs(shape, 2, |a, b| a == b),
            ends: None,
        }
    }

    fn check_follows(&self, step: usize) -> Result<(), StatsError> {
        let is_later = self.ends.as_ref().is_none_or(|[_, last]| step > last.step);
        require(is_later, "the step of a sample", "above that of the one before", step as f64)
            .map(drop)
    }

    /// Takes in the ends of a later run, and the change across the join if there is no gap.
    fn join(&mut self, [first, last]: [Sample<D>; 2]) -> Result<(), StatsError> {
        let Some([_, before]) = &mut self.ends else {
            self.ends = Some([first, last]);
            return Ok(());
        };
        if first.step - before.step == 1 {
            let changes = [INDEX, FIELD].map(|n| &first.series[n] - &before.series[n]);
            self.changes.push(&changes.each_ref().map(|change| change.view()))?;
        }
        *before = last;
        Ok(())
    }
}

impl<D: Dimension + 'static> Accumulator for RunningRegression<D> {
    type Sample<'a> = (usize, f64, ArrayView<'a, f64, D>);
    type Output = Regression<D>;
    type Error = StatsError;

    fn push(&mut self, (step, index, field): Self::Sample<'_>) -> Result<(), StatsError> {
        require(true, "the index", "finite", index)?;
        self.check_follows(step)?;
        let series = [field.map(|_| index), field.to_owned()];
        self.moments.push(&series.each_ref().map(|values| values.view()))?;
        let sample = Sample { step, series };
        self.join([sample.clone(), sample])
    }

    fn merge(&mut self, later: Self) -> Result<(), StatsError> {
        later.ends.iter().try_for_each(|[first, _]| self.check_follows(first.step))?;
        self.moments.merge(later.moments)?;
        self.changes.merge(later.changes)?;
        later.ends.map_or(Ok(()), |ends| self.join(ends))
    }

    fn finish(self) -> Result<Regression<D>, StatsError> {
        let moments = self.moments.finish()?;
        let count = moments.count() as f64;
        check_length("a regression", 3, moments.count())?;
        let [xx, xy, yy] = [
            moments.covariance(INDEX, INDEX)?,
            moments.covariance(INDEX, FIELD)?,
            moments.covariance(FIELD, FIELD)?,
        ];
        let index_variance = xx.first().copied().unwrap_or(0.0);
        require(index_variance > 0.0, "the variance of the index", "above zero", index_variance)?;

        // The mean square of the change in one step is 2 (1 − ρ) times the variance.
        let changes = self.changes.finish().ok();
        let persistence = |series: usize, variance: &Array<f64, D>| {
            let Some(changes) = &changes else { return Ok(variance.mapv(|_| 0.0)) };
            let mean_square = changes.covariance(series, series)? + changes.mean(series)?.pow2();
            Ok::<_, StatsError>(
                (1.0 - 0.5 * mean_square / variance).mapv(|rho| rho.clamp(-1.0, 1.0)),
            )
        };
        let product = persistence(INDEX, xx)? * persistence(FIELD, yy)?;
        let effective_sample_size = product.mapv(|product| {
            let product = product.clamp(0.0, 1.0);
            count * (1.0 - product) / (1.0 + product)
        });

        let correlation = (xy / (xx * yy).sqrt()).mapv(|r| r.clamp(-1.0, 1.0));
        let p_value = Zip::from(&correlation).and(&effective_sample_size).map_collect(|r, size| {
            two_sided_p_value(r * ((size - 2.0) / (1.0 - r * r)).sqrt(), size - 2.0)
        });
        Ok(Regression {
            count: moments.count(),
            slope: xy / xx,
            index_deviation: (index_variance * count / (count - 1.0)).sqrt(),
            correlation,
            effective_sample_size,
            p_value,
        })
    }
}
