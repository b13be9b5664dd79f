//! Derivatives by Fourier series, on a plane that repeats in both directions.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use eady_grid::internal::visit_layers;
use eady_grid::{Calculus, Grid, GridError, Real, Surface, Visit};
use ndarray::{Array2, ArrayView2, Axis};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// A [`Calculus`] that is exact for every wave a doubly periodic plane resolves. Missing values are refused.
///
/// ```
/// # use eady_grid::{Calculus, Grid}; use std::f64::consts::TAU;
/// let grid = Grid::periodic([8, 6], [4e6, 3e6])?;
/// let slope = eady_spectral::FourierSeries::new(&grid)?.gradient(&grid.sample(|_, y| (2.0 * TAU * y / 3e6).sin()))?;
/// assert!((slope.y[[0, 3]] - 2.0 * TAU / 3e6).abs() < 1e-20);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
#[doc(alias("FFT", "pseudospectral"))]
#[derive(Clone)]
pub struct FourierSeries {
    grid: Grid,
    /// Along `y` and `x`: the forward and the inverse transform, and the wavenumbers.
    transforms: [[Arc<dyn Fft<f64>>; 2]; 2],
    wavenumbers: [Vec<f64>; 2],
}

impl fmt::Debug for FourierSeries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FourierSeries").field(&self.grid).finish()
    }
}

impl FourierSeries {
    /// Plans the derivatives on `grid`.
    ///
    /// # Errors
    ///
    /// Fails unless the grid is a plane that is periodic in both `x` and `y`.
    pub fn new(grid: &Grid) -> Result<Self, GridError> {
        let axes = [grid.y(), grid.x()];
        if grid.surface() != Surface::Plane
            || axes.iter().any(|axis| !axis.is_periodic() || axis.spacing().is_none())
        {
            let operation = "a Fourier series";
            let needed = "a plane that is periodic in x and y";
            return Err(GridError::Unsupported {
                operation,
                needed,
                found: format!("the coverage of a {grid}"),
            });
        }
        let wavenumbers = axes.map(|axis| {
            let first = (TAU / axis.length()).copysign(axis.steps().next().unwrap_or(1.0));
            (0..axis.len())
                .map(|n| {
                    first * (n as f64 - if 2 * n > axis.len() { axis.len() as f64 } else { 0.0 })
                })
                .collect()
        });
        let transforms = axes.map(|axis| plan_fourier(axis.len()));
        Ok(Self { grid: grid.clone(), transforms, wavenumbers })
    }

    /// The first or the second derivative along an axis. The shortest wave has no first one, as its phase is lost.
    fn derivative<T: Real>(
        &self,
        layer: ArrayView2<'_, T>,
        axis: usize,
        order: u32,
    ) -> Result<Array2<f64>, GridError> {
        if layer.shape() != self.grid.shape() {
            return Err(GridError::Shape {
                expected: self.grid.shape().to_vec(),
                found: layer.shape().to_vec(),
            });
        }
        if let Some(((row, column), _)) = layer.indexed_iter().find(|(_, value)| !value.is_finite())
        {
            let place = self.grid.clone().without_levels().describe_point([0, row, column]);
            return Err(GridError::Missing { operation: "a Fourier series", place });
        }
        let [forward, inverse] = &self.transforms[axis];
        let wavenumbers = &self.wavenumbers[axis];
        let mut lines: Vec<Complex64> = layer
            .lanes(Axis(axis))
            .into_iter()
            .flatten()
            .map(|value| value.widen().into())
            .collect();
        let factors: Vec<Complex64> = wavenumbers
            .iter()
            .map(|&k| Complex64::new(0.0, k).powu(order) / wavenumbers.len() as f64)
            .collect();
        forward.process(&mut lines);
        lines.iter_mut().zip(factors.iter().cycle()).for_each(|(wave, factor)| *wave *= factor);
        inverse.process(&mut lines);
        let mut result = Array2::zeros(layer.raw_dim());
        result
            .lanes_mut(Axis(axis))
            .into_iter()
            .flatten()
            .zip(lines)
            .for_each(|(value, found)| *value = found.re);
        Ok(result)
    }
}

impl Calculus for FourierSeries {
    fn grid(&self) -> &Grid {
        &self.grid
    }

    fn visit_gradient<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 2>,
    ) -> Result<(), GridError> {
        visit_layers([self.derivative(scalar, 1, 1)?, self.derivative(scalar, 0, 1)?], rows, visit);
        Ok(())
    }

    fn visit_velocity_gradient<T: Real>(
        &self,
        [u, v]: [ArrayView2<'_, T>; 2],
        rows: Range<usize>,
        visit: Visit<'_, T, 4>,
    ) -> Result<(), GridError> {
        let first_derivative = |component, axis| self.derivative(component, axis, 1);
        visit_layers(
            [
                first_derivative(u, 1)?,
                first_derivative(u, 0)?,
                first_derivative(v, 1)?,
                first_derivative(v, 0)?,
            ],
            rows,
            visit,
        );
        Ok(())
    }

    fn visit_laplacian<T: Real>(
        &self,
        scalar: ArrayView2<'_, T>,
        rows: Range<usize>,
        visit: Visit<'_, T, 1>,
    ) -> Result<(), GridError> {
        visit_layers(
            [self.derivative(scalar, 1, 2)? + self.derivative(scalar, 0, 2)?],
            rows,
            visit,
        );
        Ok(())
    }
}

/// The forward and the inverse transform. Every crate that plans its own compiles all of rustfft again.
pub fn plan_fourier(len: usize) -> [Arc<dyn Fft<f64>>; 2] {
    let mut planner = FftPlanner::new();
    [planner.plan_fft_forward(len), planner.plan_fft_inverse(len)]
}
