//! The linear part, which is treated implicitly: damping, and the gravity waves of air at rest at
//! the temperature `T₀`.
//!
//! For each harmonic, with `λ = n (n + 1)/a²` and a damping rate `r`:
//!
//! ```math
//! \begin{aligned}
//! \frac{∂δ}{∂t} &= λ R (G T + T_0 π) − r δ & \frac{∂T}{∂t} &= −κ T_0 W δ − r T \\
//! \frac{∂π}{∂t} &= −\sum δ \, Δσ & \frac{∂ζ}{∂t} &= −r ζ
//! \end{aligned}
//! ```
//!
//! `G` is the hydrostatic matrix of the layers, and `W` is their compression matrix. Eliminating
//! `T` and `π` from an implicit step leaves one small matrix for each degree, which acts on the
//! column of `δ`.

use eady_compute::{Isa, LANES, Lanes, Simd, Vector, with_simd};
use eady_grid::GridError;
use eady_spectral::Coefficients;
use eady_spectral::internal::Layout;
use ndarray::{Array2, s};

use crate::ModelError;
use crate::sphere::primitive::setting::Setting;
use crate::sphere::{State, Variable};

pub(in crate::sphere::primitive) const DAMPED: [Variable; 3] =
    [Variable::Vorticity, Variable::Divergence, Variable::Temperature];

/// A table of numbers for each degree, laid out so that one vector holds the numbers of eight
/// neighbouring slots.
#[derive(Debug, Clone, Default)]
struct ByDegree {
    entries: usize,
    row_len: usize,
    /// The numbers, indexed as `[degree mod 2][entry][degree / 2]`.
    values: Vec<f64>,
}

impl ByDegree {
    /// Tabulates `of(degree)`. A vector may reach beyond its run into degrees above the truncation,
    /// and for those `of` must return numbers that change nothing.
    fn new(truncation: usize, of: impl Fn(usize) -> Vec<f64>) -> Self {
        let entries = of(0).len();
        let row_len = truncation / 2 + LANES;
        let mut values = vec![0.0; 2 * entries * row_len];
        for degree in 0..2 * row_len {
            for (entry, value) in of(degree).into_iter().enumerate() {
                values[(degree % 2 * entries + entry) * row_len + degree / 2] = value;
            }
        }
        Self { entries, row_len, values }
    }

    #[inline(always)]
    fn read<S: Simd>(&self, s: S, degree: usize, entry: usize) -> S::V {
        s.read(&self.values, (degree % 2 * self.entries + entry) * self.row_len + degree / 2)
    }
}

/// Lists the vectors of one layer. Each has the slot at which it starts in its real plane, and its
/// first degree.
fn vectors(fields: &Coefficients) -> Vec<[usize; 2]> {
    let top = fields.truncation();
    let layout = Layout::new(fields.truncation());
    let of_order = |index: usize, parity: usize, order: usize| {
        let first = 2 * index * layout.plane() + layout.run(order).start;
        (order + parity..=top)
            .step_by(2 * LANES)
            .enumerate()
            .map(move |(vector, degree)| [first + LANES * vector, degree])
    };
    fields
        .symmetry()
        .parities()
        .enumerate()
        .flat_map(|(index, parity)| (0..=top).flat_map(move |order| of_order(index, parity, order)))
        .collect()
}

#[derive(Debug, Clone)]
pub(in crate::sphere::primitive) struct Linear {
    isa: Isa,
    plane: usize,
    /// The [`vectors`] of the vorticity, and those of the other variables.
    vectors: [Vec<[usize; 2]>; 2],
    /// The damping rates, indexed as `[degree][variable × level]`.
    rates: Vec<Vec<f64>>,
    /// For each degree: `λ`, a mask that is 1 within the truncation, and the damping rates.
    operator: ByDegree,
    /// The factor `h` of the last implicit step, and its table: `1/(1 + h r)` for each variable and
    /// level, and then the matrix for `δ`.
    inverse: (f64, ByDegree),
    /// The real and imaginary parts of the right side of the equation for `δ`, on each level.
    column: Vec<[Lanes; 2]>,
}

impl Linear {
    pub fn new(
        setting: &Setting,
        rate: impl Fn(Variable, f64, usize) -> Result<f64, GridError>,
    ) -> Result<Self, ModelError> {
        let top = setting.harmonics.truncation();
        let sigmas = setting.layers.sigmas();
        let state = setting.zeros()?;
        let of_degree = |degree| {
            DAMPED
                .iter()
                .flat_map(|&variable| sigmas.iter().map(move |&sigma| (variable, sigma)))
                .map(|(variable, sigma)| rate(variable, sigma, degree))
                .collect()
        };
        let rates: Vec<Vec<f64>> = (0..=top).map(of_degree).collect::<Result<_, _>>()?;
        let operator = ByDegree::new(top, |degree| match rates.get(degree) {
            Some(rates) => [&[eigenvalue(setting, degree), 1.0], &rates[..]].concat(),
            None => vec![0.0; 2 + 3 * sigmas.len()],
        });
        Ok(Self {
            isa: Isa::best(),
            plane: Layout::new(top).plane(),
            vectors: [vectors(&state.vorticity), vectors(&state.divergence)],
            rates,
            operator,
            inverse: (f64::NAN, ByDegree::default()),
            column: vec![[[0.0; LANES]; 2]; sigmas.len()],
        })
    }

    fn invert(&self, setting: &Setting, factor: f64) -> ByDegree {
        let layers = &setting.layers;
        let planet = setting.grid().planet();
        let count = setting.layers.0.len();
        ByDegree::new(setting.harmonics.truncation(), |degree| {
            let Some(rates) = self.rates.get(degree) else {
                return std::iter::repeat_n(1.0, 3 * count).chain(Array2::eye(count)).collect();
            };
            let kept: Vec<f64> = rates.iter().map(|rate| 1.0 / (1.0 + factor * rate)).collect();
            let scale = factor
                * factor
                * eigenvalue(setting, degree)
                * planet.gas_constant()
                * setting.reference_temperature;
            let matrix = Array2::from_shape_fn([count; 2], |(row, column)| {
                let through = |level: usize| {
                    layers.hydrostatic(row, level)
                        * kept[2 * count + level]
                        * layers.compression(level, column)
                };
                let waves = planet.kappa() * (0..count).map(through).sum::<f64>()
                    + layers.0[column].thickness;
                scale * waves + if row == column { 1.0 / kept[count + row] } else { 0.0 }
            });
            kept.into_iter().chain(inverse(matrix)).collect()
        })
    }

    pub fn solve(&mut self, setting: &Setting, factor: f64, state: &mut State) {
        if self.inverse.0 != factor {
            self.inverse = (factor, self.invert(setting, factor));
        }
        with_simd!(self.isa, |s| self.solve_with(s, setting, state));
    }

    #[inline(always)]
    fn solve_with<S: Simd>(&mut self, s: S, setting: &Setting, state: &mut State) {
        let layers = &setting.layers.0[..];
        let planet = setting.grid().planet();
        let t0 = setting.reference_temperature;
        let count = layers.len();
        let layer_len = state.divergence.layer_len();
        let parts = [0, self.plane];
        let (factor, inverse) = &self.inverse;
        let [zeta, delta, t, pi] = state.parts_mut().map(Coefficients::raw_mut);
        for (level, zeta) in zeta.chunks_exact_mut(layer_len).enumerate() {
            for &[slot, degree] in &self.vectors[0] {
                for part in parts {
                    (s.read(zeta, slot + part) * inverse.read(s, degree, level))
                        .write(zeta, slot + part);
                }
            }
        }
        for &[slot, degree] in &self.vectors[1] {
            let pressure_force =
                self.operator.read(s, degree, 0) * s.splat(factor * planet.gas_constant());
            // This accumulates G T + T₀ π at the lower edge of each layer, from the ground up.
            let mut edge =
                [s.splat(t0) * s.read(pi, slot), s.splat(t0) * s.read(pi, slot + parts[1])];
            for (level, (layer, sides)) in layers.iter().zip(&mut self.column).enumerate().rev() {
                let at = level * layer_len + slot;
                let kept = inverse.read(s, degree, 2 * count + level);
                for part in 0..2 {
                    let damped = kept * s.read(t, at + parts[part]);
                    sides[part] = pressure_force
                        .mul_add(
                            damped.mul_add(s.splat(layer.alpha), edge[part]),
                            s.read(delta, at + parts[part]),
                        )
                        .lanes();
                    edge[part] = damped.mul_add(s.splat(layer.log_span), edge[part]);
                }
            }
            let step = self.operator.read(s, degree, 1) * s.splat(*factor);
            let cooling = step * s.splat(planet.kappa() * t0);
            let mut above = [s.splat(0.0); 2];
            for (level, layer) in layers.iter().enumerate() {
                let mut found = [s.splat(0.0); 2];
                for (source, sides) in self.column.iter().enumerate() {
                    let entry = inverse.read(s, degree, (3 + level) * count + source);
                    found = [
                        entry.mul_add(s.load(&sides[0]), found[0]),
                        entry.mul_add(s.load(&sides[1]), found[1]),
                    ];
                }
                let at = level * layer_len + slot;
                let kept = inverse.read(s, degree, 2 * count + level);
                for part in 0..2 {
                    let expansion = above[part].mul_add(
                        s.splat(layer.log_span / layer.thickness),
                        found[part] * s.splat(layer.alpha),
                    );
                    (kept * cooling.mul_taken_from(expansion, s.read(t, at + parts[part])))
                        .write(t, at + parts[part]);
                    found[part].write(delta, at + parts[part]);
                    above[part] = found[part].mul_add(s.splat(layer.thickness), above[part]);
                }
            }
            for part in 0..2 {
                step.mul_taken_from(above[part], s.read(pi, slot + parts[part]))
                    .write(pi, slot + parts[part]);
            }
        }
    }

    pub fn add_applied(&self, setting: &Setting, factor: f64, state: &State, sum: &mut State) {
        with_simd!(self.isa, |s| self.apply_with(s, setting, factor, state, sum));
    }

    #[inline(always)]
    fn apply_with<S: Simd>(
        &self,
        s: S,
        setting: &Setting,
        factor: f64,
        state: &State,
        sum: &mut State,
    ) {
        let layers = &setting.layers.0[..];
        let planet = setting.grid().planet();
        let t0 = setting.reference_temperature;
        let layer_len = state.divergence.layer_len();
        let factor = s.splat(factor);
        let given = state.parts().map(Coefficients::raw);
        let mut sums = sum.parts_mut().map(Coefficients::raw_mut);
        for part in [0, self.plane] {
            for (variable, sum) in sums[..3].iter_mut().enumerate() {
                for &[slot, degree] in &self.vectors[variable.min(1)] {
                    for level in 0..layers.len() {
                        let at = level * layer_len + slot + part;
                        let rate =
                            self.operator.read(s, degree, 2 + variable * layers.len() + level);
                        (factor * rate)
                            .mul_taken_from(s.read(given[variable], at), s.read(sum, at))
                            .write(sum, at);
                    }
                }
            }
            let [_, delta, t, pi] = given;
            let [_, delta_sum, t_sum, pi_sum] = &mut sums;
            for &[slot, degree] in &self.vectors[1] {
                let pressure_force =
                    factor * self.operator.read(s, degree, 0) * s.splat(planet.gas_constant());
                let mut edge = s.splat(t0) * s.read(pi, slot + part);
                for (level, layer) in layers.iter().enumerate().rev() {
                    let at = level * layer_len + slot + part;
                    pressure_force
                        .mul_add(
                            s.read(t, at).mul_add(s.splat(layer.alpha), edge),
                            s.read(delta_sum, at),
                        )
                        .write(delta_sum, at);
                    edge = s.read(t, at).mul_add(s.splat(layer.log_span), edge);
                }
                let step = factor * self.operator.read(s, degree, 1);
                let mut above = s.splat(0.0);
                for (level, layer) in layers.iter().enumerate() {
                    let at = level * layer_len + slot + part;
                    let expansion = above.mul_add(
                        s.splat(layer.log_span / layer.thickness),
                        s.read(delta, at) * s.splat(layer.alpha),
                    );
                    (step * s.splat(planet.kappa() * t0))
                        .mul_taken_from(expansion, s.read(t_sum, at))
                        .write(t_sum, at);
                    above = s.read(delta, at).mul_add(s.splat(layer.thickness), above);
                }
                step.mul_taken_from(above, s.read(pi_sum, slot + part)).write(pi_sum, slot + part);
            }
        }
    }
}

fn eigenvalue(setting: &Setting, degree: usize) -> f64 {
    (degree * (degree + 1)) as f64 / setting.grid().planet().radius().powi(2)
}

/// Inverts a matrix by Gauss-Jordan elimination. Scaled by `Δσ`, the matrix is symmetric and
/// positive definite, so it needs no pivoting.
fn inverse(matrix: Array2<f64>) -> Array2<f64> {
    let count = matrix.nrows();
    let mut both = ndarray::concatenate![ndarray::Axis(1), matrix, Array2::eye(count)];
    for pivot in 0..count {
        let unit = &both.row(pivot) / both[[pivot, pivot]];
        for mut row in both.rows_mut() {
            let multiplier = row[pivot];
            row.scaled_add(-multiplier, &unit);
        }
        both.row_mut(pivot).assign(&unit);
    }
    both.slice(s![.., count..]).to_owned()
}
