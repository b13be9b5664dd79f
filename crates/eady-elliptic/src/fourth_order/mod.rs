//! Fourth order by deferred correction.

mod derivatives;
mod mixing;
mod operator;

use eady_grid::{SolveError, SolveReport};
use ndarray::{Array3, ArrayView3, ArrayViewMut3};

use self::mixing::Mixer;
use self::operator::{Gradient, Operator, Wall};
use crate::coefficient::Source;
use crate::driver::{Driver, Request};
use crate::interface::solver_interface;
use crate::sides::SideSources;
use crate::{Equation, MultigridScratch, Options, Side, multigrid};

const MAX_CORRECTIONS: usize = 30;
/// What a correction misses, the next one finds.
const CORRECTION_TOLERANCE: f64 = 1e-4;

/// A fourth-order solver for smooth coefficients and solutions. It is [`Multigrid`](crate::Multigrid) with deferred
/// correction (Pereyra 1967).
///
/// Fourth-order differences measure how far the second-order solution misses the equation and its boundary conditions,
/// and multigrid then solves for a correction. One correction is enough in the interior. Corners need several, so the
/// corrections are repeated until they are far below the fourth-order error. The report adds up the cycles of all the
/// solves, and gives the residual of the first.
///
/// If an axis is stretched, it must be stretched smoothly.
///
/// ```
/// # use eady_elliptic::*;
/// let x = Axis::bounded(33, 1.0)?;
/// let exact = ndarray::aview1(x.points()).mapv(|x| (std::f64::consts::PI * x).sin());
/// let (u, _) = FourthOrder::plan(&Equation::new([x])?, Options::default())?.solve(&(&exact * -std::f64::consts::PI.powi(2)))?;
/// assert!((u[16] - 1.0).abs() < 2e-6); // second order misses by 8e-4
/// # Ok::<(), SolveError>(())
/// ```
#[doc(alias("deferred correction", "defect correction"))]
#[derive(Debug, Clone)]
pub struct FourthOrder<const N: usize>(Plan);

/// Working memory of [`FourthOrder`]. It grows to fit on first use.
#[derive(Debug, Clone, Default)]
pub struct FourthOrderScratch {
    multigrid: MultigridScratch,
    solution: Array3<f64>,
    defect: Array3<f64>,
    correction: Array3<f64>,
    gradient: Gradient,
    mixer: Mixer,
    side_defects: [[Array3<f64>; 2]; 3],
}

impl<const N: usize> FourthOrder<N> {
    /// Plans multigrid, and samples the coefficients at the points.
    ///
    /// # Errors
    ///
    /// Fails if the domain has a mask, open fractions or a pole, if `K` jumps, or if an axis has fewer than six points.
    /// It also fails as [`Multigrid::plan`](crate::Multigrid::plan) does.
    pub fn plan(equation: &Equation<'_, N>, options: Options) -> Result<Self, SolveError> {
        Ok(Self(Plan {
            operator: Operator::new(&equation.0)?,
            multigrid: multigrid::Plan::new(&equation.0, options, &[])?,
        }))
    }
}

solver_interface!(FourthOrder, FourthOrderScratch);

#[derive(Debug, Clone)]
struct Plan {
    multigrid: multigrid::Plan,
    operator: Operator,
}

fn zeroed(array: &mut Array3<f64>, shape: [usize; 3]) -> &mut [f64] {
    if array.shape() == shape {
        array.fill(0.0)
    } else {
        *array = Array3::zeros(shape)
    }
    array.as_slice_mut().expect("a new array is contiguous")
}

impl Plan {
    fn driver(&self) -> &Driver {
        self.multigrid.driver()
    }

    /// Unlike that of the other solvers, this method allocates.
    fn apply(&self, input: ArrayView3<'_, f64>, mut output: ArrayViewMut3<'_, f64>) {
        let mesh = self.driver().layout().mesh;
        let mut result = Array3::default([0; 3]);
        self.operator.apply(
            &input.iter().copied().collect::<Vec<_>>(),
            &mut Gradient::default(),
            zeroed(&mut result, mesh.shape),
        );
        output.fill(0.0);
        (0..mesh.shape[1])
            .flat_map(|j| self.driver().free_points(j))
            .for_each(|(index, _)| output[index] = result[index]);
    }

    fn solve(
        &self,
        mut request: Request<'_>,
        scratch: &mut FourthOrderScratch,
    ) -> Result<SolveReport, SolveError> {
        let driver = self.driver();
        let tolerance = self.driver().options.tolerance;
        let largest = |values: ArrayView3<'_, f64>| {
            values.fold(0.0, |largest, value| value.abs().max(largest))
        };
        // The sources of a singular problem balance only to the order of the scheme, so they are judged last.
        let mut options = driver.options.with_mean_removed(true);
        zeroed(&mut scratch.solution, driver.layout().mesh.shape);
        scratch.solution.assign(&request.solution);
        let first = Request {
            rhs: request.rhs.view(),
            sides: request.sides,
            solution: scratch.solution.view_mut(),
        };
        let mut report = self.multigrid.solve_to(first, &options, &mut scratch.multigrid)?;
        (options.tolerance, options.accepts_floor) = (CORRECTION_TOLERANCE, true);

        let size = largest(scratch.solution.view()).max(f64::MIN_POSITIVE);
        let mut sizes = [0.0; MAX_CORRECTIONS];
        let mut truncation = 0.0;
        for n in 0.. {
            let step = self.correct(&request, &options, scratch)?;
            (report.cycles, report.removed_mean) = (report.cycles + step.cycles, step.removed_mean);
            sizes[n] = largest(scratch.correction.view()) / size;
            if n == 0 && step.removed_mean != 0.0 {
                truncation = scratch
                    .defect
                    .fold(0.0, |most, defect| (defect - step.removed_mean).abs().max(most));
            }
            let [solution, correction] = [&mut scratch.solution, &mut scratch.correction]
                .map(|array| array.as_slice_mut().expect("it is contiguous"));
            scratch.mixer.advance(n == 0, solution, correction);
            // The error of fourth order is about the square of the first correction.
            let goal = (0.03 * sizes[0] * sizes[0]).max(tolerance).max(1e-13);
            if sizes[n] <= goal {
                break;
            } else if n + 1 == MAX_CORRECTIONS {
                return Err(SolveError::NotConverged {
                    cycles: report.cycles,
                    residual: sizes[n],
                    tolerance: goal,
                    history: sizes.to_vec(),
                });
            }
        }
        // An imbalance far below the truncation error of second order, or near rounding, is the scheme's own.
        if !driver.options.remove_mean
            && report.removed_mean.abs() > 0.05 * truncation + 1e-8 * size * self.operator.rate
        {
            return Err(SolveError::Incompatible { mean: report.removed_mean, region: None });
        }
        request.solution.assign(&scratch.solution);
        Ok(report)
    }

    /// Solves at second order for what the solution leaves of the equation and its sides at fourth.
    fn correct(
        &self,
        request: &Request<'_>,
        options: &Options,
        scratch: &mut FourthOrderScratch,
    ) -> Result<SolveReport, SolveError> {
        let FourthOrderScratch {
            multigrid,
            solution,
            defect,
            correction,
            gradient,
            side_defects,
            ..
        } = scratch;
        let mesh = self.driver().layout().mesh;
        let u = solution.as_slice().expect("it is contiguous");
        self.operator.apply(u, gradient, zeroed(defect, mesh.shape));
        defect.zip_mut_with(&request.rhs, |left, right| *left = right - *left);
        for wall in &self.operator.walls {
            let shape = [0, 1, 2].map(|d| if d == wall.axis { 1 } else { mesh.shape[d] });
            let defects = zeroed(&mut side_defects[wall.axis][wall.end as usize], shape);
            defects
                .iter_mut()
                .zip(self.operator.on_wall(wall, u, gradient))
                .for_each(|(defect, left)| *defect = -left);
        }
        self.driver().visit_sides(request.sides, |d, end, side, g| {
            let points =
                mesh.plane(d, end.index(mesh.shape[d])).filter(|_| side != Side::Dirichlet);
            points
                .zip(&mut side_defects[d][end as usize])
                .try_for_each(|(index, defect)| g(index).map(|g| *defect += g))
        })?;
        let mut sides = SideSources::default();
        for &Wall { axis, end, .. } in &self.operator.walls {
            sides[axis][end as usize] =
                Some(Source::Values(side_defects[axis][end as usize].view().into_dyn().into()));
        }
        zeroed(correction, mesh.shape);
        self.multigrid.solve_to(
            Request { rhs: defect.view(), sides: &sides, solution: correction.view_mut() },
            options,
            multigrid,
        )
    }
}
