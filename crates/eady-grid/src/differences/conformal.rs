//! From derivatives on a conformal map to those on the sphere.

use crate::{Grid, Real, Surface};

/// The map factor and the curvature of the axes at each point.
#[derive(Debug, Clone)]
pub(super) struct Conformal {
    factors: Vec<f64>,
    axis_curvature: [Vec<f64>; 2],
}

impl Conformal {
    pub fn of(grid: &Grid) -> Option<Self> {
        (grid.surface() == Surface::Map).then(|| Self {
            factors: grid.map_factors().into_iter().collect(),
            axis_curvature: grid.axis_turning().map(|along| along.into_iter().collect()),
        })
    }

    /// Multiplies a run that starts at the point `first` by the map factor.
    #[inline(always)]
    pub fn scale<T: Real>(&self, first: usize, run: &mut [T]) {
        run.iter_mut().zip(&self.factors[first..]).for_each(|(value, &m)| *value *= T::of(m));
    }

    /// Converts the derivatives of a vector's components along one map axis into derivatives of the vector itself, by
    /// applying the map factor and adding the metric terms.
    #[inline(always)]
    pub fn add_metric_terms<T: Real>(
        &self,
        axis: usize,
        first: usize,
        [u, v]: [&[T]; 2],
        [u_derivative, v_derivative]: [&mut [T]; 2],
    ) {
        for (derivatives, other, sign) in [(u_derivative, v, -1.0), (v_derivative, u, 1.0)] {
            self.scale(first, derivatives);
            for ((first_derivative, &other), axis_curvature) in
                derivatives.iter_mut().zip(&other[first..]).zip(&self.axis_curvature[axis][first..])
            {
                *first_derivative += T::of(sign * axis_curvature) * other;
            }
        }
    }
}
