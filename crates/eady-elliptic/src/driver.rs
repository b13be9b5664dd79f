//! What all solvers share: checking the input, the null space, and deciding when to stop.

use eady_grid::internal::{positive, require};
use eady_grid::{GridError, SolveError, SolveReport};
use ndarray::{ArrayRef, ArrayView, ArrayViewMut, Dimension};

use crate::Equation;
use crate::network::Network;
use crate::vectors::{dot, norm, update};

const DEFAULT_TOLERANCE: f64 = 1e-10;

/// A mean this small beside the mean magnitude is rounding, not incompatibility.
const NEGLIGIBLE_MEAN: f64 = 1e-10;

/// When a solver stops, and what it does with a singular problem.
///
/// The residual is the Euclidean norm of each cell's imbalance, over that of a first guess of
/// zero inside the sides. By default it must fall to 10⁻¹⁰, or to the floor that rounding of the
/// solution sets if that is higher, within 100 cycles.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Options {
    tolerance: Option<f64>,
    max_cycles: usize,
    remove_mean: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: None, max_cycles: 100, remove_mean: false }
    }
}

impl Options {
    /// The relative residual to reach. Not reaching it is an error, even if rounding is the cause.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The number of cycles after which to give up.
    #[must_use]
    pub fn with_max_cycles(self, max_cycles: usize) -> Self {
        Self { max_cycles, ..self }
    }

    /// With no Dirichlet side and `c = 0`, only a right side of zero mean has a solution, and the
    /// one of zero mean is returned. Any other is an error, unless this is set: then its mean is
    /// removed, and [reported](SolveReport::removed_mean).
    #[must_use]
    pub fn with_mean_removed(self, remove_mean: bool) -> Self {
        Self { remove_mean, ..self }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Driver {
    pub network: Network,
    volumes: Vec<f64>,
    total_volume: f64,
    singular: bool,
    options: Options,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Vectors {
    b: Vec<f64>,
    x: Vec<f64>,
    r: Vec<f64>,
}

/// What a method may spend on one attempt, and how small it should make the residual's norm.
pub(crate) struct Goal {
    pub cycles: usize,
    pub norm: f64,
}

impl Driver {
    pub fn new<const N: usize>(
        equation: &Equation<N>,
        options: Options,
    ) -> Result<Self, SolveError> {
        positive("the tolerance", options.tolerance.unwrap_or(DEFAULT_TOLERANCE))?;
        positive("the limit on cycles", options.max_cycles as f64)?;
        let (network, volumes) = equation.discretize()?;
        let total_volume =
            volumes.chunks(network.shape[2]).map(|row| row.iter().sum::<f64>()).sum();
        Ok(Self { singular: network.is_singular(), network, volumes, total_volume, options })
    }

    pub fn shape<D: Dimension>(&self) -> D {
        let mut shape = D::zeros(D::NDIM.unwrap_or(3));
        let padding = 3 - shape.ndim();
        shape.slice_mut().copy_from_slice(&self.network.shape[padding..]);
        shape
    }

    pub fn vectors(&self) -> Vectors {
        let zeros = || vec![0.0; self.network.len()];
        Vectors { b: zeros(), x: zeros(), r: zeros() }
    }

    /// The left side of the equation at free points, and zero at fixed ones.
    pub fn apply<D: Dimension>(
        &self,
        input: &ArrayRef<f64, D>,
        output: &mut ArrayRef<f64, D>,
    ) -> Result<(), SolveError> {
        self.check_shape(input)?;
        self.check_shape(output)?;
        let input = input.as_standard_layout();
        let apply = |out: &mut [f64]| {
            self.network.residual(None, input.as_slice().expect("the layout is standard"), out);
            update(out, &self.volumes, |imbalance, volume| imbalance / volume);
        };
        match output.as_slice_mut() {
            Some(out) => apply(out),
            None => {
                let mut packed = vec![0.0; self.network.len()];
                apply(&mut packed);
                unpack(&packed, output);
            }
        }
        Ok(())
    }

    /// Calls `improve(x, r, goal)` until the true residual is small enough. It must add a
    /// correction for the residual `r` to `x`, may overwrite `r`, and returns the cycles it used.
    pub fn solve<D: Dimension>(
        &self,
        rhs: &ArrayRef<f64, D>,
        solution: &mut ArrayRef<f64, D>,
        vectors: &mut Vectors,
        mut improve: impl FnMut(&mut [f64], &mut [f64], Goal) -> usize,
    ) -> Result<SolveReport, SolveError> {
        self.check_shape(rhs)?;
        self.check_shape(solution)?;
        let Vectors { b, x, r } = vectors;
        let mut report = SolveReport::default();
        pack(rhs, b);
        pack(solution, x);
        r.resize(b.len(), 0.0);
        self.check_finite(rhs, b, "the right side", |index| self.network.is_free(index))?;
        self.check_finite(solution, x, "the first guess", |_| true)?;
        if self.singular {
            report.removed_mean = self.make_compatible(b)?;
        }
        update(b, &self.volumes, |f, volume| -f * volume);

        self.network.clear_free(x);
        self.network.residual(Some(b), x, r);
        let reference = norm(r);
        if r.iter().all(|value| *value == 0.0) {
            unpack(x, solution);
            return Ok(report);
        }
        require(
            (1e-120..1e120).contains(&reference),
            "the norm of the right side",
            "from 1e-120 to 1e120",
            reference,
        )?;
        if solution.iter().any(|value| *value != 0.0) {
            pack(solution, x);
            self.network.residual(Some(b), x, r);
        }

        let tolerance = self.options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        let mut previous = f64::INFINITY;
        report.residual = norm(r) / reference;
        while report.residual > tolerance || report.residual.is_nan() {
            if self.options.tolerance.is_none()
                && report.cycles > 0
                && report.residual * reference <= self.rounding_floor(x)
            {
                break;
            }
            let stalled = !(0.0..0.9 * previous).contains(&report.residual);
            if stalled || report.cycles >= self.options.max_cycles {
                return Err(SolveError::NotConverged {
                    cycles: report.cycles,
                    residual: report.residual,
                    tolerance,
                });
            }
            if self.singular {
                // Rounding leaves a net source that no correction can remove.
                let net = r.iter().sum::<f64>() / r.len() as f64;
                r.iter_mut().for_each(|value| *value -= net);
            }
            report.cycles += improve(
                x,
                r,
                Goal {
                    cycles: self.options.max_cycles - report.cycles,
                    norm: tolerance * reference,
                },
            );
            if self.singular {
                self.remove_mean(x);
            }
            self.network.residual(Some(b), x, r);
            previous = std::mem::replace(&mut report.residual, norm(r) / reference);
        }
        if self.singular && report.cycles == 0 {
            self.remove_mean(x);
        }
        unpack(x, solution);
        Ok(report)
    }

    /// The residual that an error of two units in the last place of each value would leave.
    fn rounding_floor(&self, x: &[f64]) -> f64 {
        let term = |index| (self.network.diagonal(index) * x[self.network.flat(index)]).powi(2);
        2.0 * f64::EPSILON * self.network.free_points().map(term).sum::<f64>().sqrt()
    }

    fn remove_mean(&self, values: &mut [f64]) -> f64 {
        let mean = dot(values, &self.volumes) / self.total_volume;
        values.iter_mut().for_each(|value| *value -= mean);
        mean
    }

    fn make_compatible(&self, rhs: &mut [f64]) -> Result<f64, SolveError> {
        let largest = rhs.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let mean = self.remove_mean(rhs);
        if !self.options.remove_mean && mean.abs() > NEGLIGIBLE_MEAN * largest {
            return Err(SolveError::Incompatible { mean });
        }
        // A second pass takes what rounding left of a mean that dwarfed the rest.
        Ok(mean + self.remove_mean(rhs))
    }

    fn check_shape<D: Dimension>(&self, array: &ArrayRef<f64, D>) -> Result<(), GridError> {
        let expected = self.shape::<D>();
        if array.raw_dim() == expected {
            return Ok(());
        }
        Err(GridError::Shape { expected: expected.slice().to_vec(), found: array.shape().to_vec() })
    }

    fn check_finite<D: Dimension>(
        &self,
        array: &ArrayRef<f64, D>,
        packed: &[f64],
        what: &'static str,
        matters: impl Fn([usize; 3]) -> bool,
    ) -> Result<(), SolveError> {
        if dot(packed, packed).is_finite() {
            return Ok(());
        }
        let indices = ndarray::indices(self.network.shape).into_iter().map(|(k, j, i)| [k, j, i]);
        match indices.zip(packed).find(|(index, value)| !value.is_finite() && matters(*index)) {
            Some((index, &value)) => Err(SolveError::NotFinite {
                what,
                index: index[3 - array.ndim()..].to_vec(),
                value,
            }),
            None => Ok(()),
        }
    }
}

fn pack<D: Dimension>(array: &ArrayRef<f64, D>, packed: &mut Vec<f64>) {
    packed.resize(array.len(), 0.0);
    ArrayViewMut::from_shape(array.raw_dim(), packed).expect("the lengths agree").assign(array);
}

fn unpack<D: Dimension>(packed: &[f64], array: &mut ArrayRef<f64, D>) {
    array.assign(&ArrayView::from_shape(array.raw_dim(), packed).expect("the lengths agree"));
}

/// Implements [`LinearOperator`](eady_grid::LinearOperator) for a solver with a `driver`.
macro_rules! operator_of_driver {
    ($solver:ident) => {
        impl<const N: usize> eady_grid::LinearOperator<Dim<[usize; N]>> for $solver<N>
        where
            Dim<[usize; N]>: Dimension,
        {
            fn shape(&self) -> Dim<[usize; N]> {
                self.driver.shape()
            }

            /// The left side of the equation, and zero on Dirichlet sides.
            fn apply_into(
                &self,
                input: &ArrayRef<f64, Dim<[usize; N]>>,
                output: &mut ArrayRef<f64, Dim<[usize; N]>>,
            ) -> Result<(), SolveError> {
                self.driver.apply(input, output)
            }
        }
    };
}
pub(crate) use operator_of_driver;
