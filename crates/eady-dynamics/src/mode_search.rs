//! A search for the fastest-growing normal mode of any model, by integration and renormalization.

use std::fmt;

use eady_grid::internal::{positive, require};
use ndarray::{Array2, s};
use num_complex::Complex64;

use crate::{Model, ModelError, StateVector, Stepper, integrate};

/// The largest size of the Krylov basis. When it is full, the search restarts from the best mode so far.
const MEMORY: usize = 40;

type Filter<'a, S> = Box<dyn Fn(&mut S) + Send + Sync + 'a>;

/// Finds the fastest-growing small perturbation of a steady state.
///
/// The nonlinear model advances a perturbation through an interval, after which the perturbation is scaled back to its
/// initial size (Orlanski and Gross 1994, section 3a). It is also made orthogonal to the perturbations of earlier
/// intervals, which makes this Arnoldi's method. The method separates modes of nearly equal growth rate, and gives the
/// frequency and a residual too.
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
#[doc(alias = "Arnoldi", alias = "breeding", alias = "most unstable mode")]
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

/// The normal mode that a [`ModeSearch`] found. With `C` for `cosine` and `S` for `sine`, the perturbation is
///
/// ```math
/// e^{σ t} \left( C \cos ωt + S \sin ωt \right)
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GrowingMode<S> {
    /// The growth rate `σ`, in s⁻¹. It is negative if every mode decays.
    pub growth_rate: f64,
    /// The frequency `ω`, in s⁻¹, from 0 to `π` divided by the interval. A higher frequency is aliased into that range.
    pub frequency: f64,
    /// The perturbation at the phase at which it is largest, scaled to the size of the seed.
    pub cosine: S,
    /// The perturbation a quarter of a period later, without its growth.
    pub sine: S,
    /// The relative amount by which the result of one more interval would differ from this mode.
    pub residual: f64,
    /// The number of intervals that the search took.
    pub intervals: usize,
}

impl<'a, S: StateVector> ModeSearch<'a, S> {
    /// Creates a search with an interval in s, which is rounded to a whole number of steps.
    ///
    /// About a third of the e-folding time is best. The interval should also be less than half the period of the mode.
    pub fn new(interval: f64) -> Self {
        Self { interval, tolerance: 1e-3, max_intervals: 200, filter: None }
    }

    /// Sets the [residual](GrowingMode::residual) to reach. The default is 10⁻³.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the number of intervals after which the search gives up. The default is 200.
    #[must_use]
    pub fn with_max_intervals(self, max_intervals: usize) -> Self {
        Self { max_intervals, ..self }
    }

    /// Applies a linear `filter` to the perturbation after each interval, such as one that keeps a single wavenumber.
    #[must_use]
    pub fn with_filter(self, filter: impl Fn(&mut S) + Send + Sync + 'a) -> Self {
        Self { filter: Some(Box::new(filter)), ..self }
    }

    /// Searches for the mode, starting from the perturbation `seed` of the state `steady`.
    ///
    /// The seed must be small enough to evolve linearly; a millionth of the flow will do. Each interval starts with a
    /// copy of `stepper`. Any drift of the steady state is subtracted.
    ///
    /// # Errors
    ///
    /// Fails if the interval or the tolerance is not positive, if the seed is zero or differs in shape from `steady`,
    /// or if the stepper has already taken a step. It also fails if the integration fails, or if the residual does not
    /// reach the tolerance within the allowed number of intervals.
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
        let mut propagate = |mut state: S| {
            integrate(model, &mut stepper.clone(), &mut state, steps as u64, |_, _, _| Ok(()))
                .map(|()| state)
        };
        let drifted = propagate(steady.clone())?;

        let mut basis = vec![scaled(seed, size.recip())];
        let mut matrix = Array2::zeros([MEMORY + 1, MEMORY]);
        let mut residual = f64::INFINITY;
        for intervals in 1..=self.max_intervals {
            let last = basis.len() - 1;
            let mut start = steady.clone();
            start.add_scaled(size, &basis[last]);
            let mut image = propagate(start)?;
            image.combine(size.recip(), -size.recip(), &drifted);
            self.filter.iter().for_each(|filter| filter(&mut image));
            // The second pass of Gram-Schmidt removes what rounding left after the first.
            for (row, earlier) in (0..2).flat_map(|_| basis.iter().enumerate()) {
                let overlap = image.inner_product(earlier);
                matrix[[row, last]] += overlap;
                image.add_scaled(-overlap, earlier);
            }
            let remainder = norm(&image);
            let (factors, vectors) = eady_linalg::eigen(&matrix.slice(s![..=last, ..=last]))?;
            let best = (0..=last)
                .max_by(|&a, &b| factors[a].norm().total_cmp(&factors[b].norm()))
                .unwrap_or(0);
            let factor = factors[best];
            let weights = vectors.column(best).to_vec();
            residual = remainder * weights[last].norm() / factor.norm();
            if residual <= tolerance {
                let [cosine, sine] = parts(&basis, &weights, factor, size);
                let interval = steps * stepper.time_step();
                let growth_rate = factor.norm().ln() / interval;
                let frequency = factor.arg().abs() / interval;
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
                matrix[[last + 1, last]] = remainder;
                basis.push(scaled(&image, remainder.recip()));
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

/// Returns the cosine and the sine part of the mode that one interval multiplies by `factor`.
fn parts<S: StateVector>(
    basis: &[S],
    weights: &[Complex64],
    factor: Complex64,
    size: f64,
) -> [S; 2] {
    let phase = Complex64::cis(
        -0.5 * weights.iter().map(|weight| weight * weight).sum::<Complex64>().arg(),
    );
    let length = weights.iter().map(|weight| (phase * weight).re.powi(2)).sum::<f64>().sqrt();
    [Complex64::ONE, Complex64::I * factor.im.signum()].map(|quarter| {
        let mut sum = scaled(&basis[0], 0.0);
        for (state, weight) in basis.iter().zip(weights) {
            sum.add_scaled((quarter * phase * weight).re * size / length, state);
        }
        sum
    })
}
