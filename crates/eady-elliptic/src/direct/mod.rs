//! The direct solver for equations that separate.

mod separation;
mod vertical;
mod zonal;

use eady_grid::internal::{share, task_count, vectorized};
use eady_grid::{SolveError, SolveReport, Solver};
use ndarray::{ArrayRef, ArrayViewMut2, ArrayViewMut3, Axis, Dim, Dimension};

use self::vertical::{Gathered, VerticalModes, combine_rows};
use self::zonal::{Buffers, ZonalTransform};
use crate::driver::{Driver, Vectors, operator_of_driver};
use crate::lines::Lines;
use crate::network::Ends;
use crate::{Equation, Options};

/// The most points on the first of three axes: finding its modes costs the cube of their number.
const MAX_LEVELS: usize = 300;

/// An exact solver by Fourier transform along the last axis, tridiagonal elimination along the
/// one before it, and eigenfunctions along the first of three.
///
/// With axes `[z, y, x]` the equation must separate: `x` is equally spaced and nothing depends on
/// it; `k_x`, `k_y` and `c` share one factor of `z` and may each have their own factor of `y`; and
/// `k_z` is a function of `z` times one of `y`. The sphere's metric does not disturb this, and the
/// omega equation is of this kind. `z` may have up to 300 points.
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
#[derive(Debug, Clone)]
pub struct Direct<const N: usize> {
    driver: Driver,
    zonal: ZonalTransform,
    vertical: VerticalModes,
    /// One block for each vertical mode.
    meridional: Lines,
}

/// Working memory of [`Direct`].
#[derive(Debug, Clone)]
pub struct DirectScratch {
    vectors: Vectors,
    work: Work,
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
    gathered: Gathered,
    spectrum: Vec<f64>,
    buffers: Buffers,
}

impl<const N: usize> Direct<N> {
    /// Factors the equation, or says that it does not separate.
    pub fn plan(equation: &Equation<N>, options: Options) -> Result<Self, SolveError> {
        let levels = equation.axes()[0].len();
        if levels > MAX_LEVELS {
            return Err(SolveError::Equation(format!(
                "the direct solver takes {MAX_LEVELS} points on the first of three axes, not {levels}"
            )));
        }
        let driver = Driver::new(equation, options)?;
        let network = &driver.network;
        let factors = separation::separate(network, &equation.axes()[2])?;
        let zonal = ZonalTransform::new(network.ends[2], &factors.widths);
        let vertical = VerticalModes::new(&factors.z_links, &factors.mass, network.free(0));

        let (rows, lanes) = (network.shape[1], zonal.lanes());
        let zonal_eigenvalues: Vec<f64> = (0..lanes).map(|lane| zonal.eigenvalue(lane)).collect();
        let (mut links, mut excess) = (Vec::new(), Vec::new());
        for (eigenvalue, j) in vertical
            .eigenvalues
            .iter()
            .flat_map(|eigenvalue| (0..rows).map(move |j| (eigenvalue, j)))
        {
            let rest = factors.z_factors[j] * eigenvalue + factors.sinks[j];
            links.extend(std::iter::repeat_n(factors.y_links[j], lanes));
            excess.extend(zonal_eigenvalues.iter().map(|zonal| factors.x_links[j] * zonal + rest));
        }
        let meridional = Lines::factor(
            rows,
            lanes,
            network.free(1),
            network.ends[1] == Ends::Periodic,
            links,
            &excess,
        );
        Ok(Self { driver, zonal, vertical, meridional })
    }

    fn prepare(&self, work: &mut Work) {
        let [_, rows, columns] = self.driver.network.shape;
        work.amplitudes.resize(self.vertical.eigenvalues.len() * rows * columns, 0.0);
        work.tasks.resize_with(task_count(self.driver.network.len()), Task::default);
        for task in &mut work.tasks {
            task.spectrum.resize(self.meridional.block_len(), 0.0);
            self.zonal.prepare(&mut task.buffers);
        }
    }

    /// `x += A⁻¹ r`.
    fn correct(&self, x: &mut [f64], r: &[f64], work: &mut Work) {
        let network = &self.driver.network;
        let [levels, rows, columns] = network.shape;
        let modes = self.vertical.eigenvalues.len();
        let Work { amplitudes, tasks } = work;

        let mut layers = ArrayViewMut3::from_shape([modes, rows, columns], amplitudes)
            .expect("the lengths agree");
        for_each_slice(layers.view_mut(), Axis(1), tasks, &|j, mut out, task| {
            let row = |k: usize| &r[(k * rows + j) * columns..];
            combine_rows(
                &self.vertical.analysis,
                columns,
                row,
                &mut task.gathered,
                |mode, first, sums| {
                    row_of(&mut out, mode)[first..][..sums.len()].copy_from_slice(sums);
                },
            );
        });
        for_each_slice(layers.view_mut(), Axis(0), tasks, &|mode, mut layer, task| {
            let lanes = self.zonal.lanes();
            for (j, waves) in task.spectrum.chunks_mut(lanes).enumerate() {
                self.zonal.analyse(row_of(&mut layer, j), waves, &mut task.buffers);
            }
            vectorized(
                #[inline(always)]
                || self.meridional.solve(mode, &mut task.spectrum),
            );
            for (j, waves) in task.spectrum.chunks(lanes).enumerate() {
                self.zonal.synthesize(waves, row_of(&mut layer, j), &mut task.buffers);
            }
        });
        let (amplitudes, free) = (&*amplitudes, network.free(2));
        let x = ArrayViewMut3::from_shape([levels, rows, columns], x).expect("the lengths agree");
        for_each_slice(x, Axis(1), tasks, &|j, mut out, task| {
            let row = |mode: usize| &amplitudes[(mode * rows + j) * columns + free.start..];
            combine_rows(
                &self.vertical.synthesis,
                free.len(),
                row,
                &mut task.gathered,
                |k, first, sums| {
                    row_of(&mut out, k)[free.start + first..]
                        .iter_mut()
                        .zip(sums)
                        .for_each(|(x, sum)| *x += sum);
                },
            );
        });
    }
}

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

operator_of_driver!(Direct);

impl<const N: usize> Solver<Dim<[usize; N]>> for Direct<N>
where
    Dim<[usize; N]>: Dimension,
{
    type Scratch = DirectScratch;

    fn scratch(&self) -> DirectScratch {
        DirectScratch { vectors: self.driver.vectors(), work: Work::default() }
    }

    fn solve_into(
        &self,
        rhs: &ArrayRef<f64, Dim<[usize; N]>>,
        solution: &mut ArrayRef<f64, Dim<[usize; N]>>,
        scratch: &mut DirectScratch,
    ) -> Result<SolveReport, SolveError> {
        self.prepare(&mut scratch.work);
        self.driver.solve(rhs, solution, &mut scratch.vectors, |x, r, _| {
            self.correct(x, r, &mut scratch.work);
            1
        })
    }
}
