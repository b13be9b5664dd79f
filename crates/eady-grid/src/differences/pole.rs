//! Derivatives on a pole row, where all columns are one point seen from different directions.
//!
//! Along each meridian the derivative towards the pole is an ordinary difference. For a smooth
//! field it varies with longitude as a constant plus one wave, and a least-squares fit of those
//! gives the derivative in every direction. `docs/theory/differences.md` has the algebra.

use super::stencil::{Basis, Derivative, Stencil};
use crate::{Grid, Real};

/// Fewer longitudes cannot tell `sin 2λ` from zero.
pub(super) const LEAST_COLUMNS: usize = 5;

#[derive(Debug, Clone)]
pub(super) struct Pole {
    pub row: usize,
    /// The sign of the pole: +1 in the north and −1 in the south.
    sign: f64,
    is_ring: bool,
    /// `∂/∂y` and `∂²/∂y²` along a meridian.
    first_derivative: Stencil,
    second_derivative: Stencil,
    /// Wavenumbers 1 and 2.
    waves: [Wave; 2],
}

/// Least-squares fit of `a + b cos mλ + c sin mλ` to the values on a row.
#[derive(Debug, Clone)]
struct Wave {
    /// `cos mλ` and `sin mλ` at each column.
    phases: Vec<[f64; 2]>,
    /// The weight of each column in `a`, `b` and `c`.
    weights: Vec<[f64; 3]>,
}

impl Wave {
    fn new(longitudes: &[f64], wavenumber: f64) -> Self {
        let count = longitudes.len() as f64;
        let middle = longitudes.iter().sum::<f64>() / count;
        let phase = |longitude: &f64| wavenumber * (longitude - middle);
        let phases: Vec<[f64; 2]> =
            longitudes.iter().map(|x| [phase(x).cos(), phase(x).sin()]).collect();
        let mean = [0, 1].map(|k| phases.iter().map(|p| p[k]).sum::<f64>() / count);
        let centred = || phases.iter().map(|p| [p[0] - mean[0], p[1] - mean[1]]);
        let [cc, cs, ss] =
            [(0, 0), (0, 1), (1, 1)].map(|(k, l)| centred().map(|p| p[k] * p[l]).sum::<f64>());
        let determinant = cc * ss - cs * cs;
        let weight = |[cos, sin]: [f64; 2]| {
            let (b, c) = ((ss * cos - cs * sin) / determinant, (cc * sin - cs * cos) / determinant);
            [1.0 / count - b * mean[0] - c * mean[1], b, c]
        };
        Self { weights: centred().map(weight).collect(), phases }
    }

    fn fit(&self, value_at: impl Fn(usize) -> f64) -> [f64; 3] {
        self.weights.iter().enumerate().fold([0.0; 3], |sum, (column, weight)| {
            let value = value_at(column);
            [0, 1, 2].map(|k| sum[k] + weight[k] * value)
        })
    }
}

impl Pole {
    /// The formulas for the pole on `row`, of order `2 × reach`.
    pub fn new(grid: &Grid, row: usize, reach: usize) -> Self {
        let y = grid.y();
        let [first_derivative, second_derivative] = if grid.x().is_periodic() {
            // Continued across the pole, the fitted parts are odd for the first derivative and even for the second, so
            // centred formulas fold onto this side.
            let rows = (1..=reach).map(|distance| row.abs_diff(distance));
            let near: Vec<_> =
                rows.map(|index| (index, y.points()[index] - y.points()[row])).collect();
            let both: Vec<_> =
                near.iter().copied().chain(near.iter().map(|&(index, d)| (index, -d))).collect();
            [Derivative::First, Derivative::Second].map(|derivative| {
                let mut centred = Stencil::through(&both, derivative, Basis::Polynomial);
                centred.taps.truncate(reach);
                centred.scaled(2.0)
            })
        } else {
            [(Derivative::First, 1), (Derivative::Second, 2)].map(|(derivative, extra)| {
                Stencil::on(y, row, (2 * reach + extra).min(y.len()), derivative, Basis::Polynomial)
            })
        };
        let radius = grid.planet().radius();
        Self {
            row,
            sign: y.points()[row].signum(),
            is_ring: grid.x().is_periodic(),
            first_derivative: first_derivative.scaled(radius.recip()),
            second_derivative: second_derivative.scaled(radius.powi(-2)),
            waves: [1.0, 2.0].map(|wavenumber| Wave::new(grid.x().points(), wavenumber)),
        }
    }

    fn fit<T: Real>(&self, stencil: &Stencil, wavenumber: usize, layer: &[T]) -> [f64; 3] {
        let wave = &self.waves[wavenumber - 1];
        let columns = wave.phases.len();
        wave.fit(|column| stencil.apply(self.row, |row| layer[row * columns + column].widen()))
    }

    /// Fits the meridional derivative of a wind component. A stencil centred across the pole leaves out the wind on the
    /// pole.
    fn fit_component<T: Real>(&self, layer: &[T]) -> [f64; 3] {
        if !self.is_ring {
            return self.fit(&self.first_derivative, 2, layer);
        }
        let columns = self.waves[1].phases.len();
        self.waves[1].fit(|column| {
            self.first_derivative
                .taps
                .iter()
                .map(|&(row, weight)| weight * layer[row * columns + column].widen())
                .sum()
        })
    }

    /// `[∂/∂x, ∂/∂y]` by column: one vector, in the axes of each meridian.
    pub fn gradient<T: Real>(&self, scalar: &[T]) -> impl Fn(usize) -> [f64; 2] + use<'_, T> {
        let [_, b, c] = self.fit(&self.first_derivative, 1, scalar);
        move |column| {
            let [cos, sin] = self.waves[0].phases[column];
            [self.sign * (b * sin - c * cos), b * cos + c * sin]
        }
    }

    /// `[u_x, u_y, v_x, v_y]` by column: one tensor, in the axes of each meridian.
    pub fn velocity_gradient<T: Real>(
        &self,
        u: &[T],
        v: &[T],
    ) -> impl Fn(usize) -> [f64; 4] + use<'_, T> {
        // u_y = (shearing − curl) / 2 and v_y = (divergence − stretching) / 2.
        let [u_mean, u_cos, u_sin] = self.fit_component(u);
        let [v_mean, v_cos, v_sin] = self.fit_component(v);
        // Each component alone fixes the strain; this is the mean of the two estimates.
        let b = 0.5 * (u_cos - self.sign * v_sin);
        let c = 0.5 * (u_sin + self.sign * v_cos);
        move |column| {
            let [cos, sin] = self.waves[1].phases[column];
            let half_shearing = b * cos + c * sin;
            let half_stretching = self.sign * (b * sin - c * cos);
            [
                v_mean + half_stretching,
                half_shearing + u_mean,
                half_shearing - u_mean,
                v_mean - half_stretching,
            ]
        }
    }

    /// The Laplacian, which is twice the mean of the second derivative over all directions.
    pub fn laplacian<T: Real>(&self, scalar: &[T]) -> impl Fn(usize) -> [f64; 1] + use<T> {
        let [mean, ..] = self.fit(&self.second_derivative, 2, scalar);
        move |_| [2.0 * mean]
    }
}
