//! Two-dimensional Fourier transforms of two real levels at once, as one complex field.
//!
//! Only waves longer than three grid steps are kept, so that products do not alias (Orszag's
//! two-thirds rule). Each pass reads the previous one's output across its lines, a few lines at a
//! time, so that the transposition happens in cache and every thread writes only its own lines.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use eady_grid::internal::{share, task_count, vectorized};
use eady_grid::{Axis, Grid};
use ndarray::{Array3, ArrayView3, ArrayViewMut3};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// Lines transposed together.
const BLOCK: usize = 32;
/// Lines a power of two apart would compete for the same few sets of the cache.
const PADDING: usize = 4;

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
    #[inline(always)]
    pub fn kept(&self) -> usize {
        2 * self.highest + 1
    }

    /// The index in a full transform of a kept wave.
    #[inline(always)]
    pub fn index_of(&self, wave: usize) -> usize {
        if wave <= self.highest { wave } else { wave + self.len - self.kept() }
    }

    #[inline(always)]
    pub fn dropped(&self) -> Range<usize> {
        self.highest + 1..self.len - self.highest
    }

    #[inline(always)]
    pub fn truncate(&self, full: &[Complex64], kept: &mut [Complex64]) {
        let (positive, negative) = kept.split_at_mut(self.highest + 1);
        positive.copy_from_slice(&full[..=self.highest]);
        negative.copy_from_slice(&full[self.dropped().end..self.len]);
    }
}

/// Memory for a half-transformed field or two, reused from pass to pass to stay in cache.
#[derive(Debug, Clone)]
pub(super) struct Stage {
    values: Vec<Complex64>,
    /// `[line, field, position]`.
    shape: [usize; 3],
}

impl Stage {
    /// Gives it a new shape, to be written.
    pub fn reshaped(&mut self, shape: [usize; 3]) -> ArrayViewMut3<'_, Complex64> {
        self.shape = shape;
        ArrayViewMut3::from_shape(shape, &mut self.values).expect("a stage has room for two fields")
    }

    #[inline(always)]
    pub fn line(&self, line: usize, field: usize) -> &[Complex64] {
        &self.values[(line * self.shape[1] + field) * self.shape[2]..][..self.shape[2]]
    }

    /// Copies the lines `from` into the positions from `to` on of `lines`, four at a time so that
    /// each write fills a cache line.
    #[inline(always)]
    fn transpose(
        &self,
        field: usize,
        across: Range<usize>,
        from: Range<usize>,
        to: usize,
        lines: &mut [Complex64],
        stride: usize,
    ) {
        let source = |m: usize| &self.line(m, field)[across.clone()];
        let whole = from.start + from.len() / 4 * 4;
        for m in (from.start..whole).step_by(4) {
            let (a, b, c, d) = (source(m), source(m + 1), source(m + 2), source(m + 3));
            for ((((line, a), b), c), d) in
                lines.chunks_exact_mut(stride).zip(a).zip(b).zip(c).zip(d)
            {
                line[to + m - from.start..][..4].copy_from_slice(&[*a, *b, *c, *d]);
            }
        }
        for m in whole..from.end {
            lines
                .chunks_exact_mut(stride)
                .zip(source(m))
                .for_each(|(line, value)| line[to + m - from.start] = *value);
        }
    }
}

/// The working memory of one thread.
#[derive(Debug, Clone)]
pub(super) struct Task {
    /// A block of full lines.
    pub lines: Vec<Complex64>,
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

    pub fn stage(&self, fields: usize) -> Stage {
        Stage {
            values: vec![Complex64::ZERO; self.by_wave(fields).iter().product()],
            shape: [0; 3],
        }
    }

    /// The shape `[row, field, zonal wave]`.
    pub fn by_row(&self, fields: usize) -> [usize; 3] {
        [self.y.len, fields, self.x.kept()]
    }

    /// The shape `[zonal wave, field, row or meridional wave]`.
    pub fn by_wave(&self, fields: usize) -> [usize; 3] {
        [self.x.kept(), fields, self.y.len + PADDING]
    }

    /// Keeps one task for each thread that is worth using.
    pub fn prepare(&self, tasks: &mut Vec<Task>) {
        tasks.resize_with(task_count(2 * self.x.len * self.y.len), || {
            let plans = [&self.x.forward, &self.x.inverse, &self.y.forward, &self.y.inverse];
            let scratch =
                plans.iter().map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0);
            let lines = vec![Complex64::ZERO; BLOCK * (self.x.len.max(self.y.len) + PADDING)];
            Task { lines, scratch: vec![Complex64::ZERO; scratch] }
        });
    }

    /// `upper + i lower` of a field, to its spectrum over the number of points.
    pub fn analyse(
        &self,
        field: &Array3<f64>,
        rows: &mut Stage,
        spectrum: &mut Stage,
        tasks: &mut [Task],
    ) {
        let (x, y) = (&self.x, &self.y);
        let (scale, field) = (((x.len * y.len) as f64).recip(), field.as_standard_layout());
        for_each_block(
            rows.reshaped(self.by_row(1)),
            tasks,
            #[inline(always)]
            |block, out, task| {
                let line = &mut task.lines[..x.len];
                for (row, kept) in block.zip(out.chunks_exact_mut(x.kept())) {
                    for (value, (upper, lower)) in
                        line.iter_mut().zip(both_levels(field.view(), row))
                    {
                        *value = Complex64::new(scale * upper, scale * lower);
                    }
                    x.forward.process_with_scratch(line, &mut task.scratch);
                    x.truncate(line, kept);
                }
            },
        );
        let rows = &*rows;
        for_each_block(
            spectrum.reshaped(self.by_wave(1)),
            tasks,
            #[inline(always)]
            |block, out, task| {
                self.gather_columns(rows, 0, block, out)
                    .for_each(|line| y.forward.process_with_scratch(line, &mut task.scratch));
            },
        );
    }

    /// The last pass of a synthesis: zonal waves on each row, to `upper + i lower`. Adds
    /// `factor × extra` on the way.
    pub fn synthesize_rows(
        &self,
        waves: &Stage,
        (factor, extra): (f64, &Array3<f64>),
        field: &mut Array3<f64>,
        tasks: &mut [Task],
    ) {
        let (x, extra) = (&self.x, extra.as_standard_layout());
        share(field.view_mut(), ndarray::Axis(1), tasks, &|start, part, task| {
            let end = start + part.dim().1;
            let (upper, lower) = part.split_at(ndarray::Axis(0), 1);
            let [upper, lower] = [upper, lower].map(|level| {
                level.into_slice().expect("rows are contiguous").chunks_exact_mut(x.len)
            });
            let mut outputs = upper.zip(lower);
            vectorized(
                #[inline(always)]
                || {
                    for block in blocks(start..end) {
                        for ((row, line), (upper, lower)) in block
                            .clone()
                            .zip(self.gather_rows(waves, 0, block, &mut task.lines))
                            .zip(&mut outputs)
                        {
                            x.inverse.process_with_scratch(line, &mut task.scratch);
                            for (((upper, lower), value), extra) in upper
                                .iter_mut()
                                .zip(lower)
                                .zip(line)
                                .zip(both_levels(extra.view(), row))
                            {
                                (*upper, *lower) =
                                    (value.re + factor * extra.0, value.im + factor * extra.1);
                            }
                        }
                    }
                },
            );
        });
    }

    /// Some zonal waves of one field of a stage [by row](Self::by_row), as lines along `y`.
    #[inline(always)]
    pub fn gather_columns<'a>(
        &self,
        source: &Stage,
        field: usize,
        waves: Range<usize>,
        lines: &'a mut [Complex64],
    ) -> impl Iterator<Item = &'a mut [Complex64]> + use<'a> {
        let len = self.y.len;
        source.transpose(field, waves.clone(), 0..len, 0, lines, len + PADDING);
        lines.chunks_exact_mut(len + PADDING).take(waves.len()).map(move |line| &mut line[..len])
    }

    /// Some rows of one field of a stage [by wave](Self::by_wave), as full lines along `x`.
    #[inline(always)]
    pub fn gather_rows<'a>(
        &self,
        source: &Stage,
        field: usize,
        rows: Range<usize>,
        lines: &'a mut [Complex64],
    ) -> impl Iterator<Item = &'a mut [Complex64]> + use<'a> {
        let (len, dropped) = (self.x.len, self.x.dropped());
        source.transpose(field, rows.clone(), 0..dropped.start, 0, lines, len + PADDING);
        source.transpose(
            field,
            rows.clone(),
            dropped.start..self.x.kept(),
            dropped.end,
            lines,
            len + PADDING,
        );
        lines.chunks_exact_mut(len + PADDING).take(rows.len()).map(move |line| {
            line[dropped.clone()].fill(Complex64::ZERO);
            &mut line[..len]
        })
    }
}

/// The values on a row of the upper and the lower level of a field in standard layout.
#[inline(always)]
pub(super) fn both_levels<'a>(
    field: ArrayView3<'a, f64>,
    row: usize,
) -> std::iter::Zip<std::slice::Iter<'a, f64>, std::slice::Iter<'a, f64>> {
    let ((_, rows, columns), values) =
        (field.dim(), field.to_slice().expect("the layout is standard"));
    values[row * columns..][..columns].iter().zip(&values[(rows + row) * columns..][..columns])
}

fn blocks(lines: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    lines.clone().step_by(BLOCK).map(move |first| first..lines.end.min(first + BLOCK))
}

/// Calls `work(lines, their values, task)` on blocks of the lines of a stage.
pub(super) fn for_each_block(
    stage: ArrayViewMut3<'_, Complex64>,
    tasks: &mut [Task],
    work: impl Fn(Range<usize>, &mut [Complex64], &mut Task) + Sync,
) {
    share(stage, ndarray::Axis(0), tasks, &|start, part, task| {
        let (count, fields, len) = part.dim();
        let values = part.into_slice().expect("the layout is standard");
        vectorized(
            #[inline(always)]
            || {
                for (block, values) in
                    blocks(start..start + count).zip(values.chunks_mut(BLOCK * fields * len))
                {
                    work(block, values, task);
                }
            },
        );
    });
}
