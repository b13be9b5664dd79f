//! The direct solver for equations that separate.

mod real_fft;
mod separation;
mod vertical;
mod zonal;

use std::ops::Range;

use eady_compute::{share, task_count};
use eady_grid::{SolveError, SolveReport};
use ndarray::{ArrayView3, ArrayViewMut2, ArrayViewMut3, Axis};

use self::real_fft::Buffers;
use self::vertical::{Panel, VerticalModes, combine_rows};
use self::zonal::ZonalTransform;
use crate::discretization::Problem;
use crate::driver::{Driver, Request, Scratch, Vectors};
use crate::interface::solver_interface;
use crate::layout::{MARGIN, neighbourhood};
use crate::lines::{Lines, System};
use crate::{Equation, Options, Side};

/// The most points on the first of three axes: finding its modes costs the cube of their number.
const MAX_LEVELS: usize = 300;

/// A direct solver for equations that separate. It uses a Fourier transform along the last axis and tridiagonal
/// elimination along the one before it. With three axes, it uses eigenfunctions along the first.
///
/// With the axes `[z, y, x]`, the equation separates under these conditions. The points are equally spaced in `x`, and
/// no coefficient depends on `x`. The coefficients `k_x`, `k_y` and `c` have one factor of `z` in common, and each may
/// have its own factor of `y`. The coefficient `k_z` is a function of `z` times a function of `y`. The sphere's metric
/// meets these conditions, and so does the omega equation.
///
/// The solver takes no cross terms, first derivatives or masks. Only `y` may have a Robin side or a value on a wall,
/// and `z` may have up to 300 points.
///
/// ```
/// use eady_elliptic::{Direct, Equation, Options, Solver};
/// use eady_grid::{Grid, gaussian_latitudes};
///
/// let longitudes: Vec<f64> = (0..96).map(|i| 3.75 * i as f64).collect();
/// let globe = Grid::lat_lon(&gaussian_latitudes(48)?.0, &longitudes)?;
/// let solver = Direct::plan(&Equation::on_surface(&globe)?, Options::default())?;
///
/// // sin φ is a spherical harmonic: ∇² sin φ = −2 sin φ / a².
/// let exact = globe.sample(|_, lat| lat.sin()).into_values();
/// let (found, report) = solver.solve(&(&exact * -2.0 / globe.planet().radius().powi(2)))?;
/// assert!((found - exact).iter().all(|error| error.abs() < 1e-3) && report.cycles == 1);
/// # Ok::<(), eady_elliptic::SolveError>(())
/// ```
#[doc(alias("FFT solver", "fast Poisson solver", "FISHPACK"))]
#[derive(Debug, Clone)]
pub struct Direct<const N: usize>(Plan);

/// Working memory of [`Direct`]. It grows to fit on first use.
#[derive(Debug, Clone, Default)]
pub struct DirectScratch {
    driver: Scratch,
    work: Work,
}

#[derive(Debug, Clone)]
struct Plan {
    driver: Driver,
    zonal: ZonalTransform,
    vertical: VerticalModes,
    /// One block for each vertical mode.
    meridional: Lines<f64>,
    free_columns: Range<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Ends {
    Periodic,
    /// Whether the first and the last point are fixed.
    Walls {
        fixed: [bool; 2],
    },
}

#[derive(Debug, Clone, Default)]
struct Work {
    /// The amplitude of each vertical mode, by mode, row and column.
    amplitudes: Vec<f64>,
    tasks: Vec<Task>,
}

/// The buffers of one thread.
#[derive(Debug, Clone, Default)]
struct Task {
    gathered: Vec<Panel>,
    spectrum: Vec<f64>,
    buffers: Buffers,
}

impl<const N: usize> Direct<N> {
    /// Discretizes the equation and factorizes it.
    ///
    /// # Errors
    ///
    /// Fails if the equation does not meet the conditions listed for [`Direct`], lies on a conformal map, or does not
    /// have `k > 0` and `c ≥ 0`. It also fails on any equation or options that
    /// [`Relaxation::plan`](crate::Relaxation::plan) refuses.
    pub fn plan(equation: &Equation<'_, N>, options: Options) -> Result<Self, SolveError> {
        Plan::new(&equation.0, options).map(Self)
    }
}

impl Direct<3> {
    /// Finds, in one unchecked pass, the `u` whose net flux out of each cell equals the cell's source. Both arrays must
    /// have the planned shape and contiguous rows. It serves the eady models and is not a public interface.
    ///
    /// # Panics
    ///
    /// Panics if an array is smaller than planned, or if its rows are not contiguous.
    #[doc(hidden)]
    pub fn balance_into(
        &self,
        sources: ArrayView3<'_, f64>,
        solution: ArrayViewMut3<'_, f64>,
        scratch: &mut DirectScratch,
    ) {
        self.0.prepare(&mut scratch.work);
        let row = |k: usize, j: usize| {
            let row = sources.index_axis_move(Axis(0), k).index_axis_move(Axis(0), j);
            row.to_slice().expect("rows are contiguous")
        };
        self.0.pass(
            row,
            solution.permuted_axes([1, 0, 2]),
            0,
            <[f64]>::copy_from_slice,
            &mut scratch.work,
        );
    }
}

solver_interface!(Direct, DirectScratch);

impl Plan {
    fn new(problem: &Problem<'_>, options: Options) -> Result<Self, SolveError> {
        let [levels, rows, _] = problem.mesh.shape;
        if levels > MAX_LEVELS {
            return Err(SolveError::Equation(format!(
                "the direct solver takes {MAX_LEVELS} points on the first of three axes, not {levels}"
            )));
        }
        if problem.metric.is_map() {
            return Err(SolveError::Equation(
                "the equation does not separate on a map projection".to_owned(),
            ));
        }
        let (driver, network) = Driver::new(problem, options)?;
        let fixed =
            problem.sides.map(|sides| sides.map(|sides| sides.map(|side| side == Side::Dirichlet)));
        let free = [0, 1, 2].map(|d| {
            let [first, last] = fixed[d].unwrap_or_default().map(usize::from);
            first..problem.mesh.shape[d] - last
        });
        let mut factors = separation::separate(problem, &network, &free)?;
        // A pole has no zonal waves.
        driver.poles.iter().for_each(|&[_, j]| {
            factors.x_links[j] = 1e20 * network.links[2][network.mesh.flat([free[0].start, j, 0])]
        });
        let zonal = ZonalTransform::new(
            fixed[2].map_or(Ends::Periodic, |fixed| Ends::Walls { fixed }),
            &factors.widths,
        );
        let vertical = VerticalModes::new(&factors.z_links, &factors.mass, free[0].clone());

        let lanes = zonal.lanes();
        let zonal_eigenvalues: Vec<f64> = (0..lanes).map(|lane| zonal.eigenvalue(lane)).collect();
        let mut links = Vec::new();
        let mut excess = Vec::new();
        for (eigenvalue, j) in vertical
            .eigenvalues
            .iter()
            .flat_map(|eigenvalue| (0..rows).map(move |j| (eigenvalue, j)))
        {
            let [before, _, after] = neighbourhood(j, rows);
            let is_free = |j: usize| free[1].contains(&j);
            let to_fixed =
                |link: usize, row: usize| if is_free(row) { 0.0 } else { factors.y_links[link] };
            let rest = factors.z_factors[j] * eigenvalue
                + factors.sinks[j]
                + to_fixed(before, before)
                + to_fixed(j, after);
            links.extend(std::iter::repeat_n(
                if is_free(j) && is_free(after) { factors.y_links[j] } else { 0.0 },
                lanes,
            ));
            excess.extend(
                zonal_eigenvalues
                    .iter()
                    .map(|zonal| if is_free(j) { factors.x_links[j] * zonal + rest } else { 0.0 }),
            );
        }
        let system = System {
            len: rows,
            lanes,
            is_ring: problem.mesh.periodic[1],
            on: &links,
            back: None,
            excess: &excess,
        };
        let couplings = links.iter().step_by(lanes).take(rows).copied().collect();
        Ok(Self {
            driver,
            zonal,
            vertical,
            meridional: Lines::factor(&system, 1.0).with_common_couplings(couplings),
            free_columns: free[2].clone(),
        })
    }

    fn driver(&self) -> &Driver {
        &self.driver
    }

    fn apply(&self, input: ArrayView3<'_, f64>, output: ArrayViewMut3<'_, f64>) {
        self.driver.apply(input, output);
    }

    fn solve(
        &self,
        request: Request<'_>,
        DirectScratch { driver, work }: &mut DirectScratch,
    ) -> Result<SolveReport, SolveError> {
        self.prepare(work);
        self.driver.solve(
            request,
            &self.driver.options,
            driver,
            &mut |Vectors { x, r, .. }, progress| {
                self.correct(x, r, work);
                progress.record_pass();
            },
        )
    }

    fn prepare(&self, work: &mut Work) {
        let [_, rows, columns] = self.driver.layout().mesh.shape;
        work.amplitudes.resize(self.vertical.eigenvalues.len() * rows * columns, 0.0);
        work.tasks.resize_with(task_count(self.driver.layout().len()), Task::default);
        for task in &mut work.tasks {
            task.spectrum.resize(self.meridional.block_len(), 0.0);
        }
    }

    /// `x += A⁻¹ r`.
    fn correct(&self, x: &mut [f64], r: &[f64], work: &mut Work) {
        let layout = self.driver.layout();
        let [levels, rows, _] = layout.mesh.shape;
        let slabs = ArrayViewMut3::from_shape([rows, levels, layout.stride], &mut *x)
            .expect("the lengths agree");
        let add =
            |x: &mut [f64], sums: &[f64]| x.iter_mut().zip(sums).for_each(|(x, sum)| *x += sum);
        self.pass(|k, j| &r[layout.slot([k, j, 0])..], slabs, MARGIN, add, work);
        for j in [0, rows - 1] {
            self.driver.merge_poles(j, &mut x[j * layout.slab_len..][..layout.slab_len], true);
        }
    }

    /// Hands `A⁻¹` of the rows `source(level, row)` to `store`, with their places in `slabs`: by row, level and column,
    /// after a margin.
    fn pass<'a>(
        &self,
        source: impl Fn(usize, usize) -> &'a [f64] + Sync,
        slabs: ArrayViewMut3<'_, f64>,
        margin: usize,
        store: impl Fn(&mut [f64], &[f64]) + Sync,
        work: &mut Work,
    ) {
        let [_, rows, columns] = self.driver.layout().mesh.shape;
        let modes = self.vertical.eigenvalues.len();
        let Work { amplitudes, tasks } = work;

        let mut layers = ArrayViewMut3::from_shape([modes, rows, columns], amplitudes)
            .expect("the lengths agree");
        for_each_slice(layers.view_mut(), Axis(1), tasks, &|j, mut out, task| {
            let row = |k: usize| source(k, j);
            combine_rows(
                &self.vertical.analysis,
                columns,
                row,
                &mut task.gathered,
                #[inline(always)]
                |mode, first, sums| {
                    row_of(&mut out, mode)[first..][..sums.len()].copy_from_slice(sums);
                },
            );
        });
        for_each_slice(layers.view_mut(), Axis(0), tasks, &|mode, mut layer, task| {
            let layer = layer.as_slice_mut().expect("a layer is contiguous");
            self.zonal.analyse(layer, &mut task.spectrum, &mut task.buffers);
            self.meridional.solve(mode, &mut task.spectrum);
            self.zonal.synthesize(&task.spectrum, layer, &mut task.buffers);
        });
        let amplitudes = &*amplitudes;
        let free = &self.free_columns;
        for_each_slice(slabs, Axis(0), tasks, &|j, mut out, task| {
            let row = |mode: usize| &amplitudes[(mode * rows + j) * columns + free.start..];
            combine_rows(
                &self.vertical.synthesis,
                free.len(),
                row,
                &mut task.gathered,
                #[inline(always)]
                |k, first, sums| {
                    store(
                        &mut row_of(&mut out, k)[margin + free.start + first..][..sums.len()],
                        sums,
                    );
                },
            );
        });
    }
}

#[inline(always)]
fn row_of<'a>(layer: &'a mut ArrayViewMut2<'_, f64>, row: usize) -> &'a mut [f64] {
    layer.row_mut(row).into_slice().expect("rows are contiguous")
}

/// Calls `work(index, slice, task)` for each slice of `array` along `axis`, one thread per task.
fn for_each_slice(
    array: ArrayViewMut3<'_, f64>,
    axis: Axis,
    tasks: &mut [Task],
    work: &(dyn Fn(usize, ArrayViewMut2<'_, f64>, &mut Task) + Sync),
) {
    share(array, axis, tasks, &|first, mut part, task| {
        part.axis_iter_mut(axis)
            .enumerate()
            .for_each(|(index, slice)| work(first + index, slice, task));
    });
}
