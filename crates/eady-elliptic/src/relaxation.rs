//! The plainest solver, as a reference for the others.

use eady_grid::{SolveError, SolveReport};
use ndarray::{ArrayView3, ArrayViewMut3};

use crate::driver::{Driver, Request, Scratch, Vectors};
use crate::interface::solver_interface;
use crate::{Equation, Options};

const DEFAULT_SWEEPS: usize = 100_000;
/// Sweeps without a gain after which it gives up.
const PATIENCE: usize = 2000;

/// Gauss-Seidel relaxation, in which each unknown in turn takes the value that makes its own residual zero. See van
/// Delden (2016), equation 9.105. There is no over-relaxation.
///
/// A sweep counts as a cycle. The number of sweeps grows as the square of the number of points along an axis.
///
/// ```
/// # use eady_elliptic::*;
/// // The amplitude W(p) of the vertical motion at an upper front: van Delden's equation 9.92, for a wave of 1000 km.
/// let (k, f, sigma, depth) = (std::f64::consts::TAU / 1e6, 1e-4, 2e-6, 5e3);
/// let pressure = Axis::bounded(41, 1e5)?;
/// let forcing = ndarray::aview1(pressure.points()).mapv(|p| 80.0 * 5.0 * k * k / (f * depth) / ((p - 5e4) / depth).cosh().powi(2));
/// let equation = Equation::new([pressure])?.with_helmholtz(sigma * k * k / (f * f))?;
/// let (w, report) = Relaxation::plan(&equation, Options::default())?.solve(&forcing)?;
/// assert!((w[20] + 1.35434).abs() < 1e-5 && report.cycles > 100);
/// # Ok::<(), SolveError>(())
/// ```
#[doc(alias("Gauss-Seidel", "GaussSeidel", "SOR", "Liebmann"))]
#[derive(Debug, Clone)]
pub struct Relaxation<const N: usize>(Plan);

/// Working memory of [`Relaxation`].
#[derive(Debug, Clone, Default)]
pub struct RelaxationScratch(Scratch);

impl<const N: usize> Relaxation<N> {
    /// Checks and discretizes the equation.
    ///
    /// # Errors
    ///
    /// Fails if the equation is not elliptic, if a coefficient is not finite, if an open fraction is not between 0 and
    /// 1, or if an axis has no unknown between its sides. The tolerance and the limit on cycles must be positive.
    pub fn plan(equation: &Equation<'_, N>, options: Options) -> Result<Self, SolveError> {
        let options = options.with_max_cycles(options.max_cycles.unwrap_or(DEFAULT_SWEEPS));
        Ok(Self(Plan(Driver::new(&equation.0, options)?.0)))
    }
}

solver_interface!(Relaxation, RelaxationScratch);

#[derive(Debug, Clone)]
struct Plan(Driver);

impl Plan {
    fn driver(&self) -> &Driver {
        &self.0
    }

    fn apply(&self, input: ArrayView3<'_, f64>, output: ArrayViewMut3<'_, f64>) {
        self.0.apply(input, output);
    }

    fn solve(
        &self,
        request: Request<'_>,
        scratch: &mut RelaxationScratch,
    ) -> Result<SolveReport, SolveError> {
        self.0.solve(request, &self.0.options, &mut scratch.0, &mut |vectors, progress| {
            while progress.record(self.sweep(vectors), PATIENCE) {}
        })
    }

    /// Gives the norm of the residual afterwards.
    fn sweep(&self, vectors: &mut Vectors) -> f64 {
        let driver = &self.0;
        let Vectors { b, x, .. } = &mut *vectors;
        for j in 0..driver.layout().slabs() {
            // A pole is one unknown, so its points move together, and the ties between them do not count.
            for &[k, _] in driver.poles.iter().filter(|pole| pole[1] == j) {
                let row = driver.layout().slot([k, j, 0])
                    ..driver.layout().slot([k, j, driver.layout().mesh.shape[2]]);
                let balances = row
                    .clone()
                    .enumerate()
                    .map(|(i, slot)| self.balance([k, j, i], b[slot], x, &row));
                let [residual, diagonal] =
                    balances.fold([0.0; 2], |sums, one| [sums[0] + one[0], sums[1] + one[1]]);
                x[row].iter_mut().for_each(|value| *value += residual / diagonal);
            }
            for (index, slot) in
                driver.free_points(j).filter(|([k, ..], _)| !driver.poles.contains(&[*k, j]))
            {
                let [residual, diagonal] = self.balance(index, b[slot], x, &(slot..slot + 1));
                x[slot] += if diagonal == 0.0 { 0.0 } else { residual / diagonal };
            }
        }
        driver.layout().close_rows(x, true);
        driver.residual(vectors)
    }

    /// The residual of a point, and how fast it falls as the points in `moving` rise.
    fn balance(
        &self,
        index: [usize; 3],
        rhs: f64,
        x: &[f64],
        moving: &std::ops::Range<usize>,
    ) -> [f64; 2] {
        let own = x[self.0.layout().slot(index)];
        let sink = self.0.stencil.sink(index);
        let others =
            self.0.stencil.neighbours(index).filter(|(neighbour, _)| !moving.contains(neighbour));
        others.fold([rhs - sink * own, sink], |[residual, diagonal], (neighbour, coupling)| {
            [residual + coupling * (x[neighbour] - own), diagonal + coupling]
        })
    }
}
