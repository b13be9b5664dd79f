//! The spherical harmonic coefficients of a batch of fields.

use std::ops::Range;

use eady_compute::{Aligned, vectorized};
use eady_grid::GridError;
use eady_grid::internal::require;
use ndarray::{Array2, ArrayRef2};
use num_complex::Complex64;

use crate::kernels::layout::Layout;

/// The highest truncation. Beyond it the Legendre functions would leave the range of a double.
pub const MAX_TRUNCATION: usize = 1500;

/// The most numbers in one batch: 16 GiB.
const MAX_VALUES: usize = 1 << 31;

/// The symmetry of a field about the equator. A symmetric or antisymmetric field stores only half the coefficients.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Symmetry {
    /// The field has no symmetry.
    #[default]
    None,
    /// The field is symmetric about the equator. It has only the harmonics with `n − m` even.
    Even,
    /// The field is antisymmetric about the equator. It has only the harmonics with `n − m` odd.
    Odd,
}

impl Symmetry {
    /// The values of `(n − m) mod 2` that such a field has.
    #[doc(hidden)]
    #[inline(always)]
    pub fn parities(self) -> Range<usize> {
        match self {
            Self::None => 0..2,
            Self::Even => 0..1,
            Self::Odd => 1..2,
        }
    }
}

/// The spherical harmonic coefficients `aₙᵐ` of one or more real fields, called layers. They are stored for
/// `0 ≤ m ≤ n ≤ T`, where `n` is the degree, `m` the order and `T` the truncation.
///
/// ```math
/// s(λ, φ) = \sum_{n=0}^{T} \sum_{m=−n}^{n} a_n^m \, P_n^{|m|}(\sin φ) \, e^{imλ},
/// \qquad a_n^{−m} = (a_n^m)^*
/// ```
///
/// The mean of `(Pₙᵐ)²` over the sphere is 1, and there is no factor `(−1)ᵐ`. So `a₀⁰` is the mean of the
/// field, and `λ` counts from Greenwich whatever the grid.
///
/// ```
/// # use eady_spectral::*;
/// let grid = gaussian_grid(21)?;
/// let coefficients = Harmonics::new(&grid)?.analyse(&grid.sample(|_, lat| 3.0 + lat.sin()))?;
/// assert!((coefficients.get(0, 0, 0)?.re - 3.0).abs() < 1e-14);
/// assert!((coefficients.get(0, 1, 0)?.re - 3f64.sqrt().recip()).abs() < 1e-14);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
#[doc(alias = "spectral coefficients")]
#[derive(Debug, Clone, PartialEq)]
pub struct Coefficients {
    layout: Layout,
    symmetry: Symmetry,
    layers: usize,
    values: Aligned<f64>,
}

impl Coefficients {
    /// Makes `layers` layers of coefficients that are all zero.
    ///
    /// # Errors
    ///
    /// Fails if the truncation exceeds [`MAX_TRUNCATION`], if `layers` is zero, or if the coefficients would take more
    /// than 16 GiB.
    pub fn zeros(truncation: usize, layers: usize, symmetry: Symmetry) -> Result<Self, GridError> {
        require(truncation <= MAX_TRUNCATION, "the truncation", "at most 1500", truncation as f64)?;
        let layout = Layout::new(truncation);
        let len = layers.saturating_mul(2 * layout.plane() * symmetry.parities().len());
        require(
            layers > 0 && len <= MAX_VALUES,
            "the number of layers",
            "positive, and within 16 GiB",
            layers as f64,
        )?;
        Ok(Self { layout, symmetry, layers, values: Aligned::zeros(len) })
    }

    /// The highest degree, `T`.
    pub fn truncation(&self) -> usize {
        self.layout.truncation()
    }

    /// The number of layers, each of which is one field.
    pub fn layers(&self) -> usize {
        self.layers
    }

    /// The symmetry about the equator, which all layers have in common.
    pub fn symmetry(&self) -> Symmetry {
        self.symmetry
    }

    /// Whether `other` has the same truncation, layers and symmetry.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        (self.layout, self.symmetry, self.layers) == (other.layout, other.symmetry, other.layers)
    }

    /// Each `[degree, order]` that is stored, by order and then by degree.
    pub fn harmonics(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let top = self.truncation();
        let parities = self.symmetry.parities();
        (0..=top)
            .flat_map(move |m| (m..=top).map(move |n| [n, m]))
            .filter(move |[n, m]| parities.contains(&((n - m) % 2)))
    }

    /// The coefficient of one degree and order in one layer. It is zero if the symmetry excludes it.
    ///
    /// # Errors
    ///
    /// Fails unless the layer exists and `order ≤ degree ≤ T`.
    pub fn get(&self, layer: usize, degree: usize, order: usize) -> Result<Complex64, GridError> {
        self.check_index(layer, degree, order)?;
        Ok(self.at(layer, degree, order))
    }

    /// Sets the coefficient of one degree and order in one layer.
    ///
    /// # Errors
    ///
    /// Fails unless the layer exists and `order ≤ degree ≤ T`. The value must be finite, real at order 0, and zero if
    /// the symmetry excludes it.
    pub fn set(
        &mut self,
        layer: usize,
        degree: usize,
        order: usize,
        value: Complex64,
    ) -> Result<(), GridError> {
        self.check_index(layer, degree, order)?;
        require(order > 0 || value.im == 0.0, "the imaginary part at order 0", "zero", value.im)?;
        let is_stored = self.symmetry.parities().contains(&((degree - order) % 2));
        require(
            is_stored || value == Complex64::ZERO,
            "a coefficient",
            "finite, and zero if the symmetry excludes it",
            value.norm(),
        )?;
        if is_stored {
            self.put(layer, degree, order, value);
        }
        Ok(())
    }

    /// The coefficients as real numbers, `[layer, index]`, whose squares sum to the mean square of the field.
    /// Statistics of these numbers are therefore weighted by area.
    ///
    /// Each of the [`harmonics`](Self::harmonics) gives `a` at order 0, and otherwise `√2 Re a` and `√2 Im a`.
    pub fn to_orthonormal(&self) -> Array2<f64> {
        let indices: Vec<_> = self.orthonormal_indices().collect();
        Array2::from_shape_fn([self.layers, indices.len()], |(layer, index)| {
            let ([n, m], part, scale) = indices[index];
            scale * [self.at(layer, n, m).re, self.at(layer, n, m).im][part]
        })
    }

    /// Makes coefficients from real numbers. This is the inverse of [`to_orthonormal`](Self::to_orthonormal).
    ///
    /// # Errors
    ///
    /// Fails if `values` has the wrong number of columns for this truncation and symmetry, or as [`zeros`](Self::zeros)
    /// does.
    pub fn from_orthonormal(
        truncation: usize,
        symmetry: Symmetry,
        values: &ArrayRef2<f64>,
    ) -> Result<Self, GridError> {
        let mut result = Self::zeros(truncation, values.nrows(), symmetry)?;
        let indices: Vec<_> = result.orthonormal_indices().collect();
        if indices.len() != values.ncols() {
            return Err(GridError::Shape {
                expected: vec![values.nrows(), indices.len()],
                found: values.shape().to_vec(),
            });
        }
        for ((layer, index), value) in values.indexed_iter() {
            let ([n, m], part, scale) = indices[index];
            let (parity, slot) = result.layout.place(n, m);
            result.planes_mut(layer, parity)[part][slot] = value / scale;
        }
        Ok(result)
    }

    fn orthonormal_indices(&self) -> impl Iterator<Item = ([usize; 2], usize, f64)> + use<> {
        let parts = |[n, m]: [usize; 2]| {
            (0..1 + m.min(1))
                .map(move |part| ([n, m], part, if m == 0 { 1.0 } else { 2f64.sqrt() }))
        };
        self.harmonics().flat_map(parts)
    }

    /// Copies the fields to another truncation and symmetry. Harmonics that the result lacks are dropped, and new ones
    /// are zero.
    ///
    /// # Errors
    ///
    /// Fails if the truncation exceeds [`MAX_TRUNCATION`], or if the result would take more than 16 GiB.
    #[doc(alias = "truncate")]
    pub fn resized(&self, truncation: usize, symmetry: Symmetry) -> Result<Self, GridError> {
        let mut result = Self::zeros(truncation, self.layers, symmetry)?;
        let top = truncation.min(self.truncation());
        for layer in 0..self.layers {
            for parity in
                symmetry.parities().filter(|parity| self.symmetry.parities().contains(parity))
            {
                let layout = result.layout;
                for (from, to) in
                    self.planes(layer, parity).into_iter().zip(result.planes_mut(layer, parity))
                {
                    for order in 0..=top {
                        let len = (top + 2 - order - parity) / 2;
                        to[layout.run(order).start..][..len]
                            .copy_from_slice(&from[self.layout.run(order).start..][..len]);
                    }
                }
            }
        }
        Ok(result)
    }

    /// Multiplies the coefficients of each degree by `factor(degree)`, as any isotropic filter does.
    pub fn scale_by_degree(&mut self, factor: impl Fn(usize) -> f64) {
        let by_degree: Vec<f64> = (0..=self.truncation()).map(factor).collect();
        for parity in self.symmetry.parities() {
            let factors =
                self.layout.plane_of(parity, self.truncation(), |degree, _| by_degree[degree]);
            for layer in 0..self.layers {
                for plane in self.planes_mut(layer, parity) {
                    plane.iter_mut().zip(&factors).for_each(|(value, factor)| *value *= factor);
                }
            }
        }
    }

    /// The power in each degree, as `[layer, degree]`. Its sum over the degrees is the mean square of the field.
    ///
    /// ```math
    /// S_n = \sum_{m=−n}^{n} |a_n^m|^2
    /// ```
    pub fn power_spectrum(&self) -> Array2<f64> {
        let mut power = Array2::zeros([self.layers, self.truncation() + 1]);
        for (layer, mut power) in power.rows_mut().into_iter().enumerate() {
            for [n, m] in self.harmonics() {
                power[n] += self.at(layer, n, m).norm_sqr() * if m == 0 { 1.0 } else { 2.0 };
            }
        }
        power
    }

    /// The sum of the layers, each multiplied by its weight, as a single layer.
    ///
    /// # Errors
    ///
    /// Fails unless there is one weight for each layer.
    pub fn weighted_sum(&self, weights: &[f64]) -> Result<Self, GridError> {
        if weights.len() != self.layers {
            return Err(GridError::Shape {
                expected: vec![self.layers],
                found: vec![weights.len()],
            });
        }
        let mut sum = Self::zeros(self.truncation(), 1, self.symmetry)?;
        self.sum_into(weights, &mut sum);
        Ok(sum)
    }

    /// Replaces these coefficients by `own × self + factor × other`.
    ///
    /// # Errors
    ///
    /// Fails if `other` differs in truncation, number of layers or symmetry.
    pub fn combine(&mut self, own: f64, factor: f64, other: &Self) -> Result<(), GridError> {
        if !self.has_shape_of(other) {
            return Err(GridError::Mismatch(
                "the coefficients differ in truncation, layers or symmetry".to_owned(),
            ));
        }
        let values = &mut self.values[..];
        let other = &other.values[..];
        vectorized(
            #[inline(always)]
            || {
                values
                    .iter_mut()
                    .zip(other)
                    .for_each(|(value, other)| *value = own * *value + factor * other)
            },
        );
        Ok(())
    }

    fn check_index(&self, layer: usize, degree: usize, order: usize) -> Result<(), GridError> {
        require(
            layer < self.layers,
            "the index of a layer",
            "below the number of layers",
            layer as f64,
        )?;
        require(
            degree <= self.truncation(),
            "the degree",
            "at most the truncation",
            degree as f64,
        )?;
        require(order <= degree, "the order", "at most the degree", order as f64).map(drop)
    }

    pub(crate) fn at(&self, layer: usize, degree: usize, order: usize) -> Complex64 {
        let (parity, slot) = self.layout.place(degree, order);
        if !self.symmetry.parities().contains(&parity) {
            return Complex64::ZERO;
        }
        let [re, im] = self.planes(layer, parity);
        Complex64::new(re[slot], im[slot])
    }

    fn put(&mut self, layer: usize, degree: usize, order: usize, value: Complex64) {
        let (parity, slot) = self.layout.place(degree, order);
        let [re, im] = self.planes_mut(layer, parity);
        (re[slot], im[slot]) = (value.re, value.im);
    }
}

/// The storage, for the eady models. Not a public interface.
#[doc(hidden)]
impl Coefficients {
    #[inline(always)]
    pub fn layer_len(&self) -> usize {
        2 * self.layout.plane() * self.symmetry.parities().len()
    }

    #[inline(always)]
    pub fn raw(&self) -> &[f64] {
        &self.values
    }

    #[inline(always)]
    pub fn raw_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    #[inline(always)]
    fn span(&self, layer: usize, parity: usize) -> Range<usize> {
        let start = layer * self.layer_len()
            + (parity - self.symmetry.parities().start) * 2 * self.layout.plane();
        start..start + 2 * self.layout.plane()
    }

    /// The real and the imaginary plane of a parity that is stored.
    #[inline(always)]
    pub fn planes(&self, layer: usize, parity: usize) -> [&[f64]; 2] {
        self.values[self.span(layer, parity)].split_at(self.layout.plane()).into()
    }

    #[inline(always)]
    pub fn planes_mut(&mut self, layer: usize, parity: usize) -> [&mut [f64]; 2] {
        let span = self.span(layer, parity);
        let plane = self.layout.plane();
        self.values[span].split_at_mut(plane).into()
    }

    /// Clears the slots beyond the truncation.
    pub fn trim(&mut self) {
        let layout = self.layout;
        let parities = self.symmetry.parities();
        for (index, plane) in self.values.chunks_exact_mut(layout.plane()).enumerate() {
            let parity = parities.start + index / 2 % parities.len();
            for order in (0..=layout.truncation())
                .filter(|order| parity == 1 || (layout.truncation() - order) % 2 == 1)
            {
                plane[layout.run(order).end - 1] = 0.0;
            }
        }
    }

    /// Overwrites one layer of the same kind with the weighted sum of these.
    pub fn sum_into(&self, weights: &[f64], sum: &mut Self) {
        let layers = self.values.chunks_exact(self.layer_len());
        let sum = &mut sum.values[..];
        sum.fill(0.0);
        vectorized(
            #[inline(always)]
            || {
                for (layer, weight) in layers.zip(weights) {
                    sum.iter_mut().zip(layer).for_each(|(sum, value)| *sum += weight * value);
                }
            },
        );
    }
}
