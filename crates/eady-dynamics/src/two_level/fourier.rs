//! Two-dimensional Fourier transforms of two real levels at once, as one complex field.
//!
//! Only waves longer than three grid steps are kept, so that products do not alias (Orszag's
//! two-thirds rule). Each pass reads the previous one's output across its lines, a few lines at a
//! time, so that the transposition happens in cache and every thread writes only its own lines.

use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use eady_grid::internal::{share, task_count, vectorized};
use eady_grid::{Axis, Grid};
use ndarray::{Array3, ArrayViewMut3, s};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// Lines transposed together: two cache lines of each source row.
const BLOCK: usize = 8;

/// The transform along one axis.
#[derive(Clone)]
pub(super) struct Direction {
    pub len: usize,
    /// The highest wave that is kept.
    pub highest: usize,
    /// The wavenumber at each index of a full transform.
    pub wavenumbers: Vec<f64>,
    pub forward: Arc<dyn Fft<f64>>,
    pub inverse: Arc<dyn Fft<f64>>,
}

impl fmt::Debug for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Direction({} points)", self.len)
    }
}

impl Direction {
    fn new(axis: &Axis, planner: &mut FftPlanner<f64>) -> Self {
        let len = axis.len();
        let signed =
            |index: usize| if 2 * index < len { index as f64 } else { index as f64 - len as f64 };
        Self {
            len,
            highest: (len - 1) / 3,
            wavenumbers: (0..len).map(|index| TAU * signed(index) / axis.length()).collect(),
            forward: planner.plan_fft_forward(len),
            inverse: planner.plan_fft_inverse(len),
        }
    }

    /// The number of waves kept. They are stored as 0, 1, …, highest, −highest, …, −1.
    pub fn kept(&self) -> usize {
        2 * self.highest + 1
    }

    /// The index in a full transform of a kept wave.
    #[inline(always)]
    pub fn index_of(&self, wave: usize) -> usize {
        if wave <= self.highest { wave } else { wave + self.len - self.kept() }
    }

    #[inline(always)]
    pub fn dropped(&self) -> std::ops::Range<usize> {
        self.highest + 1..self.len - self.highest
    }

    #[inline(always)]
    pub fn truncate(&self, full: &[Complex64], kept: &mut [Complex64]) {
        let (positive, negative) = kept.split_at_mut(self.highest + 1);
        positive.copy_from_slice(&full[..=self.highest]);
        negative.copy_from_slice(&full[self.dropped().end..self.len]);
    }
}

/// The working memory of one thread.
#[derive(Debug, Clone)]
pub(super) struct Task {
    /// Two blocks of full lines.
    pub lines: [Vec<Complex64>; 2],
    pub scratch: Vec<Complex64>,
}

#[derive(Debug, Clone)]
pub(super) struct Fourier {
    pub x: Direction,
    pub y: Direction,
}

impl Fourier {
    pub fn new(grid: &Grid) -> Self {
        let mut planner = FftPlanner::new();
        Self {
            x: Direction::new(grid.x(), &mut planner),
            y: Direction::new(grid.y(), &mut planner),
        }
    }

    /// `[row, field, zonal wave]` for `fields` fields transformed along `x` only.
    pub fn by_row(&self, fields: usize) -> Array3<Complex64> {
        Array3::zeros([self.y.len, fields, self.x.kept()])
    }

    /// `[zonal wave, field, row or meridional wave]`. Lines are padded, because reading across
    /// lines a power of two apart would use only a few sets of the cache.
    pub fn by_wave(&self, fields: usize) -> Array3<Complex64> {
        Array3::zeros([self.x.kept(), fields, self.y.len + 2])
    }

    /// Keeps one task for each thread that is worth using.
    pub fn prepare(&self, tasks: &mut Vec<Task>) {
        tasks.resize_with(task_count(2 * self.x.len * self.y.len), || {
            let plans = [&self.x.forward, &self.x.inverse, &self.y.forward, &self.y.inverse];
            let scratch =
                plans.iter().map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0);
            let lines = vec![Complex64::ZERO; BLOCK * self.x.len.max(self.y.len)];
            Task { lines: [lines.clone(), lines], scratch: vec![Complex64::ZERO; scratch] }
        });
    }

    /// `upper + i lower` of a field, to its spectrum over the number of points.
    pub fn analyse(
        &self,
        field: &Array3<f64>,
        rows: &mut Array3<Complex64>,
        spectrum: &mut Array3<Complex64>,
        tasks: &mut [Task],
    ) {
        let (x, y) = (&self.x, &self.y);
        let scale = ((x.len * y.len) as f64).recip();
        let field = field.as_standard_layout();
        let (upper, lower) = flat(&field).split_at(x.len * y.len);
        for_each_block(
            rows.view_mut(),
            0,
            tasks,
            #[inline(always)]
            |first, mut out, task| {
                let lines = &mut task.lines[0][..out.dim().0 * x.len];
                for ((value, upper), lower) in
                    lines.iter_mut().zip(&upper[first * x.len..]).zip(&lower[first * x.len..])
                {
                    *value = Complex64::new(scale * upper, scale * lower);
                }
                x.forward.process_with_scratch(lines, &mut task.scratch);
                lines
                    .chunks(x.len)
                    .enumerate()
                    .for_each(|(n, full)| x.truncate(full, line(&mut out, n, 0)));
            },
        );
        let rows = &*rows;
        for_each_block(
            spectrum.view_mut(),
            0,
            tasks,
            #[inline(always)]
            |first, mut out, task| {
                let lines = self.gather_columns(rows, 0, first, out.dim().0, &mut task.lines[0]);
                y.forward.process_with_scratch(lines, &mut task.scratch);
                lines
                    .chunks(y.len)
                    .enumerate()
                    .for_each(|(n, full)| line(&mut out, n, 0)[..y.len].copy_from_slice(full));
            },
        );
    }

    /// The last pass of a synthesis: zonal waves on each row, to `upper + i lower`. Adds
    /// `extra.0 × extra.1` on the way.
    pub fn synthesize_rows(
        &self,
        waves: &Array3<Complex64>,
        extra: (f64, &Array3<f64>),
        field: &mut Array3<f64>,
        tasks: &mut [Task],
    ) {
        let (x, y) = (&self.x, &self.y);
        let (factor, extra) = (extra.0, extra.1.as_standard_layout());
        let extra = flat(&extra);
        for_each_block(
            field.view_mut(),
            1,
            tasks,
            #[inline(always)]
            |first, mut out, task| {
                let lines = self.gather_rows(waves, 0, first, out.dim().1, &mut task.lines[0]);
                x.inverse.process_with_scratch(lines, &mut task.scratch);
                for (n, values) in lines.chunks(x.len).enumerate() {
                    let extra = |level: usize| &extra[(level * y.len + first + n) * x.len..];
                    line(&mut out, 0, n)
                        .iter_mut()
                        .zip(values)
                        .zip(extra(0))
                        .for_each(|((out, z), extra)| *out = z.re + factor * extra);
                    line(&mut out, 1, n)
                        .iter_mut()
                        .zip(values)
                        .zip(extra(1))
                        .for_each(|((out, z), extra)| *out = z.im + factor * extra);
                }
            },
        );
    }

    /// `count` zonal waves of one field of a [`by_row`](Self::by_row) array, as lines along `y`.
    #[inline(always)]
    pub fn gather_columns<'a>(
        &self,
        source: &Array3<Complex64>,
        field: usize,
        first: usize,
        count: usize,
        lines: &'a mut [Complex64],
    ) -> &'a mut [Complex64] {
        let lines = &mut lines[..count * self.y.len];
        transpose(source, field, first, self.y.len, |row| row, lines);
        lines
    }

    /// `count` rows of one field of a [`by_wave`](Self::by_wave) array, as full lines along `x`.
    #[inline(always)]
    pub fn gather_rows<'a>(
        &self,
        source: &Array3<Complex64>,
        field: usize,
        first: usize,
        count: usize,
        lines: &'a mut [Complex64],
    ) -> &'a mut [Complex64] {
        let lines = &mut lines[..count * self.x.len];
        lines.chunks_mut(self.x.len).for_each(|line| line[self.x.dropped()].fill(Complex64::ZERO));
        transpose(source, field, first, self.x.len, |wave| self.x.index_of(wave), lines);
        lines
    }
}

/// `lines[n][place(m)] = source[m, field, first + n]`.
#[inline(always)]
fn transpose(
    source: &Array3<Complex64>,
    field: usize,
    first: usize,
    len: usize,
    place: impl Fn(usize) -> usize,
    lines: &mut [Complex64],
) {
    let (_, fields, width) = source.dim();
    let count = lines.len() / len;
    for (m, row) in flat(source).chunks_exact(fields * width).enumerate() {
        let (row, place) = (&row[field * width + first..][..count], place(m));
        for (n, value) in row.iter().enumerate() {
            lines[n * len + place] = *value;
        }
    }
}

/// Calls `work(first index, block, task)` on blocks of at most [`BLOCK`] slices along `axis`.
pub(super) fn for_each_block<T: Send>(
    array: ArrayViewMut3<'_, T>,
    axis: usize,
    tasks: &mut [Task],
    work: impl Fn(usize, ArrayViewMut3<'_, T>, &mut Task) + Sync,
) {
    let axis = ndarray::Axis(axis);
    share(array, axis, tasks, &|start, mut part, task| {
        vectorized(
            #[inline(always)]
            || {
                for (n, block) in part.axis_chunks_iter_mut(axis, BLOCK).enumerate() {
                    work(start + n * BLOCK, block, task);
                }
            },
        );
    });
}

#[inline(always)]
pub(super) fn line<'a, T>(
    block: &'a mut ArrayViewMut3<'_, T>,
    first: usize,
    second: usize,
) -> &'a mut [T] {
    block.slice_mut(s![first, second, ..]).into_slice().expect("lines are contiguous")
}

#[inline(always)]
pub(super) fn flat<T>(array: &ndarray::ArrayRef3<T>) -> &[T] {
    array.as_slice().expect("the layout is standard")
}
