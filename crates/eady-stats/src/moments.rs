//! Means and covariances of a record that is seen once, one time at a time.

use ndarray::{Array, ArrayView, Dimension, Zip};

use crate::StatsError;
use crate::error::{check_length, check_shape};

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

    /// Adds one time. After an error, nothing has been added.
    fn push(&mut self, sample: Self::Sample<'_>) -> Result<(), Self::Error>;

    /// Adds all the times that `other` has seen.
    fn merge(&mut self, other: Self) -> Result<(), Self::Error>;

    /// The statistic of all times so far.
    fn finish(self) -> Result<Self::Output, Self::Error>;
}

/// Running means of `K` fields, and the covariance of each pair of them, at each point.
///
/// Updates work on departures from the current mean (Welford 1962, Technometrics 4, 419–420; Chan,
/// Golub and LeVeque 1983, Am. Stat. 37, 242–247), so a large mean costs no digits of the variance.
/// A point that is missing at any time is missing in the results of that field.
///
/// ```
/// use eady_stats::{Accumulator, RunningMoments};
/// use ndarray::arr1;
///
/// let mut moments = RunningMoments::new(ndarray::Ix1(1));
/// for step in [-1.0, 0.0, 1.0] {
///     moments.push([arr1(&[1e9 + step]).view(), arr1(&[-3.0 * step]).view()])?;
/// }
/// let result = moments.finish()?;
/// assert_eq!((result.means()[0][0], result.covariances()[0][1][0]), (1e9, -2.0));
/// # Ok::<(), eady_stats::StatsError>(())
/// ```
#[derive(Debug, Clone)]
pub struct RunningMoments<D: Dimension, const K: usize> {
    count: usize,
    means: [Array<f64, D>; K],
    /// Sums of products of departures, for the [`pairs`].
    products: Vec<Array<f64, D>>,
}

/// The result of [`RunningMoments`].
#[derive(Debug, Clone)]
pub struct Covariances<D: Dimension, const K: usize>(RunningMoments<D, K>);

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|a| (0..=a).map(move |b| (a, b)))
}

impl<D: Dimension, const K: usize> RunningMoments<D, K> {
    /// For fields of this shape.
    pub fn new(shape: D) -> Self {
        let zeros = || Array::zeros(shape.clone());
        Self {
            count: 0,
            means: std::array::from_fn(|_| zeros()),
            products: pairs(K).map(|_| zeros()).collect(),
        }
    }

    /// Takes in the means of `count` further times.
    fn absorb(
        &mut self,
        count: usize,
        means: [ArrayView<'_, f64, D>; K],
    ) -> Result<(), StatsError> {
        self.means
            .iter()
            .zip(&means)
            .try_for_each(|(own, new)| check_shape(own.shape(), new.shape()))?;
        let share = count as f64 / (self.count + count).max(1) as f64;
        let weight = share * self.count as f64;
        for (product, (a, b)) in self.products.iter_mut().zip(pairs(K)) {
            Zip::from(product)
                .and(&means[a])
                .and(&self.means[a])
                .and(&means[b])
                .and(&self.means[b])
                .for_each(|product, new_a, a, new_b, b| {
                    *product += weight * (new_a - a) * (new_b - b);
                });
        }
        self.means
            .iter_mut()
            .zip(&means)
            .for_each(|(own, new)| own.zip_mut_with(new, |own, new| *own += share * (new - *own)));
        self.count += count;
        Ok(())
    }
}

impl<D: Dimension, const K: usize> Accumulator for RunningMoments<D, K> {
    type Sample<'a> = [ArrayView<'a, f64, D>; K];
    type Output = Covariances<D, K>;
    type Error = StatsError;

    fn push(&mut self, sample: Self::Sample<'_>) -> Result<(), StatsError> {
        self.absorb(1, sample)
    }

    fn merge(&mut self, other: Self) -> Result<(), StatsError> {
        self.absorb(other.count, other.means.each_ref().map(|mean| mean.view()))?;
        self.products.iter_mut().zip(&other.products).for_each(|(own, other)| *own += other);
        Ok(())
    }

    fn finish(mut self) -> Result<Covariances<D, K>, StatsError> {
        check_length("a mean", 1, self.count)?;
        self.products.iter_mut().for_each(|product| *product /= self.count as f64);
        Ok(Covariances(self))
    }
}

impl<D: Dimension, const K: usize> Covariances<D, K> {
    /// The number of times, `N`.
    pub fn count(&self) -> usize {
        self.0.count
    }

    /// The time mean of each field.
    pub fn means(&self) -> &[Array<f64, D>; K] {
        &self.0.means
    }

    /// `[a][b]` is the time mean of the product of the departures of two fields: a sum over `N`,
    /// not `N − 1`.
    pub fn covariances(&self) -> [[&Array<f64, D>; K]; K] {
        std::array::from_fn(|a| {
            std::array::from_fn(|b| &self.0.products[a.max(b) * (a.max(b) + 1) / 2 + a.min(b)])
        })
    }
}
