//! The fastest normal mode of any model, by integration and renormalization.

use std::fmt;

use eady_grid::internal::{positive, require};
use ndarray::{Array2, s};
use num_complex::Complex64;

use crate::{Model, ModelError, StateVector, Stepper, integrate};

/// The disturbances that are remembered. Then the search starts again from the best mode so far.
const MEMORY: usize = 40;

type Filter<'a, S> = Box<dyn Fn(&mut S) + Send + Sync + 'a>;

/// Finds the small disturbance of a steady state that grows fastest.
///
/// The nonlinear model carries a disturbance through an interval, after which it is scaled back to its first size
/// (Orlanski and Gross 1994, section 3a). What earlier intervals have held is taken out of it too, which makes this
/// Arnoldi's method: it separates modes of nearly equal growth, and gives the frequency and a residual.
///
/// ```
/// use eady_dynamics::channel::{Channel, Equations};
/// use eady_dynamics::ModeSearch;
///
/// let grid = eady_grid::Grid::periodic([32, 1], [4e6, 1e6])?.with_f_plane(1e-4)?;
/// let mut model = Channel::builder(&grid, Equations::QuasiGeostrophic).with_wind(|_, z| 3e-3 * z).build()?;
/// let k = std::f64::consts::TAU / 4e6;
/// let seed = model.balanced_state(&model.grid().sample_levels(|x, _, z| 1e-7 * z * (k * x).cos())?)?;
/// let (steady, stepper) = (model.undisturbed(), model.stepper());
/// let mode = ModeSearch::new(43_200.0).run(&mut model, &stepper, &steady, &seed)?;
/// assert!((mode.growth_rate * 86_400.0 - 0.80).abs() < 0.01); // Eady's wave
/// assert!((mode.frequency / k - 15.0).abs() < 0.2); // moves with the wind of the middle level
/// # Ok::<(), eady_dynamics::ModelError>(())
/// ```
pub struct ModeSearch<'a, S> {
    interval: f64,
    tolerance: f64,
    max_intervals: usize,
    filter: Option<Filter<'a, S>>,
}

impl<S> fmt::Debug for ModeSearch<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ModeSearch").field("interval", &self.interval).finish_non_exhaustive()
    }
}

/// The disturbance `exp(σ t) (cosine × cos ωt + sine × sin ωt)`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GrowingMode<S> {
    /// `σ`, in s⁻¹. It is negative if every mode decays.
    pub growth_rate: f64,
    /// `ω`, in s⁻¹, from 0 to `π` over the interval. A higher one is folded into that range.
    pub frequency: f64,
    /// The disturbance at its largest, and of the size of the seed.
    pub cosine: S,
    /// The same a quarter of a period later, without its growth.
    pub sine: S,
    /// The share by which one more interval would depart from this.
    pub residual: f64,
    /// The intervals that the search took.
    pub intervals: usize,
}

impl<'a, S: StateVector> ModeSearch<'a, S> {
    /// With an interval in s, which is rounded to whole steps. About a third of the time of growth is best, and it should
    /// be under half a period.
    pub fn new(interval: f64) -> Self {
        Self { interval, tolerance: 1e-3, max_intervals: 200, filter: None }
    }

    /// Sets the [residual](GrowingMode::residual) to reach, in place of 10⁻³.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the number of intervals after which to give up, in place of 200.
    #[must_use]
    pub fn with_max_intervals(self, max_intervals: usize) -> Self {
        Self { max_intervals, ..self }
    }

    /// Applies a linear `filter` to the disturbance after each interval, such as one that keeps a single wavenumber.
    #[must_use]
    pub fn with_filter(self, filter: impl Fn(&mut S) + Send + Sync + 'a) -> Self {
        Self { filter: Some(Box::new(filter)), ..self }
    }

    /// Searches from `seed`, a departure from `steady` that is small enough to be linear: a millionth of the flow will do.
    ///
    /// Each interval starts with a copy of `stepper`, which must be new. Any drift of the steady state is taken out.
    pub fn run<M: Model<State = S>>(
        &self,
        model: &mut M,
        stepper: &(impl Stepper<S> + Clone),
        steady: &S,
        seed: &S,
    ) -> Result<GrowingMode<S>, ModelError> {
        let steps =
            (positive("the interval", self.interval)? / stepper.time_step()).round().max(1.0);
        require(steps <= 1e9, "the number of steps in an interval", "at most 1e9", steps)?;
        let tolerance = positive("the tolerance", self.tolerance)?;
        if !seed.has_shape_of(steady) || stepper.checkpoint().steps > 0 {
            return Err(ModelError::Setting(
                "a search for modes needs a seed of the shape of the steady state, and a new stepper".to_owned(),
            ));
        }
        let size = positive("the size of the seed", norm(seed))?;
        let mut carry = |mut state: S| {
            integrate(model, &mut stepper.clone(), &mut state, steps as u64, |_, _, _| Ok(()))
                .map(|()| state)
        };
        let drifted = carry(steady.clone())?;

        let (mut basis, mut matrix) =
            (vec![scaled(seed, size.recip())], Array2::zeros([MEMORY + 1, MEMORY]));
        let mut residual = f64::INFINITY;
        for intervals in 1..=self.max_intervals {
            let (last, mut start) = (basis.len() - 1, steady.clone());
            start.add_scaled(size, &basis[last]);
            let mut image = carry(start)?;
            image.combine(size.recip(), -size.recip(), &drifted);
            self.filter.iter().for_each(|filter| filter(&mut image));
            // The second pass takes out what rounding left of the first.
            for (row, earlier) in (0..2).flat_map(|_| basis.iter().enumerate()) {
                let overlap = image.inner_product(earlier);
                matrix[[row, last]] += overlap;
                image.add_scaled(-overlap, earlier);
            }
            let rest = norm(&image);
            let (factors, vectors) = eady_linalg::eigen(&matrix.slice(s![..=last, ..=last]))?;
            let best = (0..=last)
                .max_by(|&a, &b| factors[a].norm().total_cmp(&factors[b].norm()))
                .unwrap_or(0);
            let (factor, weights) = (factors[best], vectors.column(best).to_vec());
            residual = rest * weights[last].norm() / factor.norm();
            if residual <= tolerance {
                let ([cosine, sine], interval) =
                    (parts(&basis, &weights, factor, size), steps * stepper.time_step());
                let (growth_rate, frequency) =
                    (factor.norm().ln() / interval, factor.arg().abs() / interval);
                return Ok(GrowingMode {
                    growth_rate,
                    frequency,
                    cosine,
                    sine,
                    residual,
                    intervals,
                });
            }
            if basis.len() < MEMORY {
                matrix[[last + 1, last]] = rest;
                basis.push(scaled(&image, rest.recip()));
            } else {
                let [cosine, _] = parts(&basis, &weights, factor, 1.0);
                basis = vec![cosine];
                matrix.fill(0.0);
            }
        }
        Err(ModelError::Setting(format!(
            "no mode stands out after {} intervals: the residual is {residual:.1e}, and the tolerance {tolerance:e}; the flow may be neutral, or the seed too large",
            self.max_intervals
        )))
    }
}

fn norm<S: StateVector>(state: &S) -> f64 {
    state.inner_product(state).sqrt()
}

fn scaled<S: StateVector>(state: &S, factor: f64) -> S {
    let mut result = state.clone();
    result.combine(factor, 0.0, state);
    result
}

/// The cosine and the sine of the mode that one interval multiplies by `factor`.
fn parts<S: StateVector>(
    basis: &[S],
    weights: &[Complex64],
    factor: Complex64,
    size: f64,
) -> [S; 2] {
    let turn = Complex64::cis(
        -0.5 * weights.iter().map(|weight| weight * weight).sum::<Complex64>().arg(),
    );
    let length = weights.iter().map(|weight| (turn * weight).re.powi(2)).sum::<f64>().sqrt();
    [Complex64::ONE, Complex64::I * factor.im.signum()].map(|quarter| {
        let mut sum = scaled(&basis[0], 0.0);
        for (state, weight) in basis.iter().zip(weights) {
            sum.add_scaled((quarter * turn * weight).re * size / length, state);
        }
        sum
    })
}
