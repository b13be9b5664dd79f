//! Means and covariances of a record that is seen once, one time at a time.

use eady_compute::{Divisible, Slices, for_each_part, task_count, vectorized_by_level};
use ndarray::{Array, ArrayView, Dimension};

use crate::error::{check_length, check_shape, check_values, require};
use crate::{Resumable, StatsError};

/// Points updated together, so that their anomalies stay in the cache. Shorter runs are fetched from memory more slowly.
const BLOCK: usize = 1024;
const MAX_FIELDS: usize = 1 << 16;
const MAX_PAIRS: usize = 1 << 24;
const STANDARD: &str = "the layout is standard";

/// A statistic over time that takes its samples one by one.
///
/// Its memory does not grow with the record, and parts of a record can be gathered on separate
/// threads or machines and merged.
pub trait Accumulator: Sized {
    /// The data of one time.
    type Sample<'a>;
    /// The statistic.
    type Output;
    /// Why a sample does not fit, or the statistic cannot be formed.
    type Error;

    /// Adds the sample of one time.
    ///
    /// # Errors
    ///
    /// Fails if the sample does not fit the statistic, for example in its shape. Nothing has then been added.
    fn push(&mut self, sample: Self::Sample<'_>) -> Result<(), Self::Error>;

    /// Adds all the times that `other` has seen.
    ///
    /// # Errors
    ///
    /// Fails if `other` gathered a different statistic, for example on fields of another shape.
    fn merge(&mut self, other: Self) -> Result<(), Self::Error>;

    /// Returns the statistic of all the times added so far.
    ///
    /// # Errors
    ///
    /// Fails if the statistic cannot be formed, for example because too few samples were added.
    fn finish(self) -> Result<Self::Output, Self::Error>;
}

/// Running means of several fields, and covariances of pairs of them, at each point.
///
/// The updates work on anomalies from the current mean, so a large mean costs no digits of the variance. See Welford
/// (1962), Technometrics 4, 419–420, and Chan, Golub and LeVeque (1983), Am. Stat. 37, 242–247.
///
/// A point that is missing at any time is missing in the results of that field.
///
/// ```
/// use eady_stats::{Accumulator, RunningMoments};
/// use ndarray::arr1;
///
/// let mut moments = RunningMoments::new(ndarray::Ix1(1), 2);
/// for step in [-1.0, 0.0, 1.0] {
///     moments.push(&[arr1(&[1e9 + step]).view(), arr1(&[-3.0 * step]).view()])?;
/// }
/// let result = moments.finish()?;
/// assert_eq!((result.mean(0)?[0], result.covariance(0, 1)?[0]), (1e9, -2.0));
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[doc(alias("Welford", "online variance"))]
#[derive(Debug, Clone)]
pub struct RunningMoments<D: Dimension> {
    count: usize,
    shape: D,
    means: Vec<Array<f64, D>>,
    /// Sums of products of anomalies, each with its two fields in rising order.
    products: Vec<([usize; 2], Array<f64, D>)>,
    /// Whether the sizes were within their limits. The constructors cannot fail, so the first use reports this.
    fits: Result<(), StatsError>,
}

/// The result of [`RunningMoments`].
#[derive(Debug, Clone)]
pub struct Covariances<D: Dimension>(RunningMoments<D>);

impl<D: Dimension> RunningMoments<D> {
    /// Makes running moments for `fields` fields of one shape, with the covariance of every pair.
    ///
    /// The limits are 2¹⁶ fields, 2²⁴ pairs and 2³² values in all. Beyond them nothing is allocated, and every later
    /// use returns an error.
    pub fn new(shape: D, fields: usize) -> Self {
        Self::of_pairs(shape, fields, |_, _| true)
    }

    /// Makes running moments as [`new`](Self::new) does, but keeps the covariance of the fields `a ≤ b` only if
    /// `wanted(a, b)` is true.
    pub fn of_pairs(shape: D, fields: usize, wanted: impl Fn(usize, usize) -> bool) -> Self {
        let chosen = Self::choose_pairs(&shape, fields, wanted);
        let (fields, pairs) = chosen.as_ref().map_or((0, &[][..]), |pairs| (fields, pairs));
        let zeros = || Array::zeros(shape.clone());
        Self {
            count: 0,
            means: (0..fields).map(|_| zeros()).collect(),
            products: pairs.iter().map(|&pair| (pair, zeros())).collect(),
            fits: chosen.map(drop),
            shape,
        }
    }

    fn choose_pairs(
        shape: &D,
        fields: usize,
        wanted: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<[usize; 2]>, StatsError> {
        require(fields <= MAX_FIELDS, "the number of fields", "at most 65536", fields as f64)?;
        let all = (0..fields).flat_map(|b| (0..=b).map(move |a| [a, b]));
        let pairs = all.filter(|&[a, b]| wanted(a, b));
        let count = pairs.clone().count();
        require(
            count <= MAX_PAIRS,
            "the number of pairs of fields",
            "at most 16777216",
            count as f64,
        )?;
        check_values(fields + count, shape.slice())?;
        Ok(pairs.collect())
    }

    /// Takes in the means of `count` further times.
    fn absorb(&mut self, count: usize, means: &[ArrayView<'_, f64, D>]) -> Result<(), StatsError> {
        self.fits.clone()?;
        check_shape(&[self.means.len()], &[means.len()])?;
        means.iter().try_for_each(|new| check_shape(self.shape.slice(), new.shape()))?;
        let fraction = count as f64 / (self.count + count).max(1) as f64;
        let weight = fraction * self.count as f64;
        let means: Vec<_> = means.iter().map(|new| new.as_standard_layout()).collect();
        let new: Vec<&[f64]> = means.iter().map(|new| new.as_slice().expect(STANDARD)).collect();
        let (pairs, products): (Vec<[usize; 2]>, Vec<_>) =
            self.products.iter_mut().map(|(pair, sums)| (*pair, sums)).unzip();
        let arrays = self.means.iter_mut().chain(products);
        let arrays = Slices(arrays.map(|values| values.as_slice_mut().expect(STANDARD)).collect());
        for_each_part(arrays, task_count(self.shape.size()), &|first, mut arrays| {
            let len = arrays.units();
            let (means, products) = arrays.0.split_at_mut(new.len());
            let mut anomalies = vec![[0.0; BLOCK]; new.len()];
            vectorized_by_level(
                #[inline(always)]
                || {
                    for start in (0..len).step_by(BLOCK) {
                        for ((own, new), out) in means.iter_mut().zip(&new).zip(&mut anomalies) {
                            for ((anomaly, own), new) in
                                out.iter_mut().zip(&mut own[start..]).zip(&new[first + start..])
                            {
                                *anomaly = new - *own;
                                *own += fraction * *anomaly;
                            }
                        }
                        for ([a, b], sums) in pairs.iter().zip(&mut *products) {
                            for ((sum, a), b) in
                                sums[start..].iter_mut().zip(&anomalies[*a]).zip(&anomalies[*b])
                            {
                                *sum += weight * a * b;
                            }
                        }
                    }
                },
            );
        });
        self.count += count;
        Ok(())
    }
}

impl<D: Dimension + 'static> Accumulator for RunningMoments<D> {
    type Sample<'a> = &'a [ArrayView<'a, f64, D>];
    type Output = Covariances<D>;
    type Error = StatsError;

    fn push(&mut self, sample: Self::Sample<'_>) -> Result<(), StatsError> {
        self.absorb(1, sample)
    }

    fn merge(&mut self, other: Self) -> Result<(), StatsError> {
        self.fits.clone().and(other.fits.clone())?;
        let pairs = |moments: &Self| -> Vec<usize> {
            moments.products.iter().flat_map(|(pair, _)| *pair).collect()
        };
        let alike = pairs(self) == pairs(&other);
        require(alike, "the pairs of merged moments", "the same", other.products.len() as f64)?;
        self.absorb(other.count, &other.means.iter().map(|mean| mean.view()).collect::<Vec<_>>())?;
        self.products.iter_mut().zip(&other.products).for_each(|(own, other)| own.1 += &other.1);
        Ok(())
    }

    fn finish(mut self) -> Result<Covariances<D>, StatsError> {
        self.fits.clone()?;
        check_length("a mean", 1, self.count)?;
        self.products.iter_mut().for_each(|(_, product)| *product /= self.count as f64);
        Ok(Covariances(self))
    }
}

impl<D: Dimension> Resumable for RunningMoments<D> {
    fn save(&self, numbers: &mut Vec<f64>) {
        self.count.save(numbers);
        self.means
            .iter()
            .chain(self.products.iter().map(|(_, sums)| sums))
            .for_each(|values| values.save(numbers));
    }

    fn restore(&mut self, numbers: &mut &[f64]) -> Result<(), StatsError> {
        self.fits.clone()?;
        self.count.restore(numbers)?;
        self.means
            .iter_mut()
            .chain(self.products.iter_mut().map(|(_, sums)| sums))
            .try_for_each(|values| values.restore(numbers))
    }
}

impl<D: Dimension> Covariances<D> {
    /// The number of times, `N`.
    pub fn count(&self) -> usize {
        self.0.count
    }

    /// The time mean of the field with this index.
    ///
    /// # Errors
    ///
    /// Fails if no field has this index.
    pub fn mean(&self, field: usize) -> Result<&Array<f64, D>, StatsError> {
        self.0.means.get(field).ok_or(not_gathered(field))
    }

    /// The covariance in time of the fields with the indices `a` and `b`. The sum is divided by `N`, not by `N − 1`.
    ///
    /// ```math
    /// \overline{a'b'} = \frac{1}{N} \sum_t (a − \overline{a})(b − \overline{b})
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if this pair of fields was not gathered.
    pub fn covariance(&self, a: usize, b: usize) -> Result<&Array<f64, D>, StatsError> {
        let found = self.0.products.iter().find(|(pair, _)| *pair == [a.min(b), a.max(b)]);
        found.map(|(_, product)| product).ok_or(not_gathered(a.max(b)))
    }
}

fn not_gathered(field: usize) -> StatsError {
    let name = "the index of a field";
    let requirement = "among those gathered";
    StatsError::Parameter { name, requirement, value: field as f64 }
}
