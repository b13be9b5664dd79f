//! Two-dimensional Fourier transforms of two real levels at once, as one complex field.
//!
//! Only waves longer than three grid steps are kept, so that products do not alias (Orszag's
//! two-thirds rule). Memory traffic costs as much as the arithmetic, so passes along rows and along
//! columns take turns on one array of zonal waves, in place.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use eady_grid::internal::{share, task_count, vectorized};
use eady_grid::{Axis, Grid};
use eady_spectral::internal::plan_fourier;
use ndarray::{Array3, ArrayView3, ArrayViewMut3, s};
use num_complex::Complex64;
use rustfft::Fft;

type Aligned = eady_grid::internal::Aligned<Complex64>;

const PER_CACHE_LINE: usize = 4;

/// Pairs of columns that are transposed together.
const BLOCK: usize = 12;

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
    fn new(axis: &Axis) -> Self {
        let len = axis.len();
        let [forward, inverse] = plan_fourier(len);
        let signed =
            |index: usize| if 2 * index < len { index as f64 } else { index as f64 - len as f64 };
        Self {
            len,
            highest: (len - 1) / 3,
            wavenumbers: (0..len).map(|index| TAU * signed(index) / axis.length()).collect(),
            forward,
            inverse,
        }
    }

    #[inline(always)]
    pub fn dropped(&self) -> Range<usize> {
        self.highest + 1..self.len - self.highest
    }

    /// Transforms a row, and keeps its waves in pairs: 0, 0, 1, −1, 2, −2 and so on.
    #[inline(always)]
    pub fn analyse(
        &self,
        row: &mut [Complex64],
        waves: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        self.forward.process_with_scratch(row, scratch);
        let pairs = waves.as_chunks_mut().0;
        pairs[0] = [row[0]; 2];
        for ((pair, east), west) in pairs[1..].iter_mut().zip(&row[1..]).zip(row.iter().rev()) {
            *pair = [*east, *west];
        }
    }

    /// The inverse of [`analyse`](Self::analyse), but for a factor of the length.
    #[inline(always)]
    pub fn synthesize(
        &self,
        waves: &[Complex64],
        row: &mut [Complex64],
        scratch: &mut [Complex64],
    ) {
        let (east, west) = row.split_at_mut(self.highest + 1);
        east[0] = waves[0];
        west[..self.dropped().len()].fill(Complex64::ZERO);
        for ((pair, east), west) in
            waves.as_chunks().0[1..].iter().zip(&mut east[1..]).zip(west.iter_mut().rev())
        {
            [*east, *west] = *pair;
        }
        self.inverse.process_with_scratch(row, scratch);
    }
}

/// The working memory of one thread.
#[derive(Debug, Clone)]
struct Task {
    /// A block of columns of each field, or a row.
    lines: [Aligned; 2],
    /// A place for each of this thread's columns, which lasts from one pass to the next.
    store: Aligned,
    scratch: Aligned,
}

/// The columns of the zonal waves `k` and `−k`, as a pass along `y` sees them.
pub(super) struct ColumnPair<'a> {
    pub k: f64,
    /// `[wave][field]`.
    pub columns: [[&'a mut [Complex64]; 2]; 2],
    /// One for each wave, as the last pass left it.
    pub stored: [&'a mut [Complex64]; 2],
    pub scratch: &'a mut [Complex64],
}

#[derive(Debug, Clone)]
pub(super) struct Workspace {
    /// `[row, field, zonal wave]`, for two fields.
    waves: Aligned,
    tasks: Vec<Task>,
}

#[derive(Debug, Clone)]
pub(super) struct Fourier {
    pub x: Direction,
    pub y: Direction,
}

impl Fourier {
    pub fn new(grid: &Grid) -> Self {
        Self { x: Direction::new(grid.x()), y: Direction::new(grid.y()) }
    }

    fn pairs(&self) -> usize {
        self.x.highest + 1
    }

    /// Columns a power of two apart would compete for the same few sets of the cache.
    fn column_stride(&self) -> usize {
        self.y.len.next_multiple_of(PER_CACHE_LINE) + PER_CACHE_LINE
    }

    pub fn workspace(&self) -> Workspace {
        Workspace { waves: Aligned::zeros(4 * self.y.len * self.pairs()), tasks: Vec::new() }
    }

    /// The first pass: the zonal waves of `upper + i lower`, over the number of points, as field 0.
    pub fn analyse_rows(&self, field: ArrayView3<'_, f64>, work: &mut Workspace) {
        let threads = task_count(field.len());
        if work.tasks.len() != threads {
            let plans = [&self.x.forward, &self.x.inverse, &self.y.forward, &self.y.inverse];
            let scratch = Aligned::zeros(
                plans.iter().map(|plan| plan.get_inplace_scratch_len()).max().unwrap_or(0),
            );
            let lines = Aligned::zeros(self.x.len.max(2 * BLOCK * self.column_stride()));
            // Each halving in `share` may give a thread one pair more than its even part.
            let store =
                Aligned::zeros(2 * (self.pairs() / threads + threads) * self.column_stride());
            work.tasks = vec![Task { lines: [lines.clone(), lines], store, scratch }; threads];
        }
        let scale = ((self.x.len * self.y.len) as f64).recip();
        self.for_each_row(
            work,
            #[inline(always)]
            |row, [waves, _], line, scratch| {
                for (value, (upper, lower)) in line.iter_mut().zip(both_levels(field, row)) {
                    *value = Complex64::new(scale * upper, scale * lower);
                }
                self.x.analyse(line, waves, scratch);
            },
        );
    }

    /// Calls `visit(row, waves of each field, a spare row, scratch)`.
    pub fn for_each_row(
        &self,
        work: &mut Workspace,
        visit: impl Fn(usize, [&mut [Complex64]; 2], &mut [Complex64], &mut [Complex64]) + Sync,
    ) {
        let width = 2 * self.pairs();
        let waves = ArrayViewMut3::from_shape([self.y.len, 2, width], &mut work.waves)
            .expect("the workspace fits");
        share(waves, ndarray::Axis(0), &mut work.tasks, &|start, part, task| {
            let rows =
                part.into_slice().expect("the layout is standard").chunks_exact_mut(2 * width);
            vectorized(
                #[inline(always)]
                || {
                    for (row, fields) in (start..).zip(rows) {
                        visit(
                            row,
                            fields.split_at_mut(width).into(),
                            &mut task.lines[0][..self.x.len],
                            &mut task.scratch,
                        );
                    }
                },
            );
        });
    }

    /// Lends out each pair of columns, with the first `read` fields filled in, and takes back the
    /// first `written`.
    pub fn for_each_column_pair(
        &self,
        work: &mut Workspace,
        [read, written]: [usize; 2],
        visit: impl Fn(ColumnPair<'_>) + Sync,
    ) {
        let (len, stride) = (self.y.len, self.column_stride());
        let waves = ArrayViewMut3::from_shape([2 * len, self.pairs(), 2], &mut work.waves)
            .expect("the workspace fits");
        share(
            waves,
            ndarray::Axis(1),
            &mut work.tasks,
            &|start, mut part, Task { lines, store, scratch }| {
                let mut stores =
                    store.chunks_exact_mut(2 * stride).zip(&self.x.wavenumbers[start..]);
                vectorized(
                    #[inline(always)]
                    || {
                        for mut block in part.axis_chunks_iter_mut(ndarray::Axis(1), BLOCK) {
                            for (field, lines) in lines[..read].iter_mut().enumerate() {
                                exchange::<true>(
                                    block.slice_mut(s![field..;2, .., ..]),
                                    lines,
                                    stride,
                                );
                            }
                            let [first, second] = lines.each_mut().map(|lines| {
                                lines.chunks_exact_mut(2 * stride).take(block.dim().1)
                            });
                            for ((first, second), (stored, &k)) in
                                first.zip(second).zip(&mut stores)
                            {
                                let [[a, b], [c, d], stored] =
                                    [first, second, stored].map(|pair| {
                                        let (east, west) = pair.split_at_mut(stride);
                                        [&mut east[..len], &mut west[..len]]
                                    });
                                visit(ColumnPair { k, columns: [[a, c], [b, d]], stored, scratch });
                            }
                            for (field, lines) in lines[..written].iter_mut().enumerate() {
                                exchange::<false>(
                                    block.slice_mut(s![field..;2, .., ..]),
                                    lines,
                                    stride,
                                );
                            }
                        }
                    },
                );
            },
        );
    }

    /// The last pass: field 0 to `upper + i lower`. Adds `factor × extra` on the way.
    pub fn synthesize_rows(
        &self,
        work: &mut Workspace,
        (factor, extra): (f64, ArrayView3<'_, f64>),
        field: &mut Array3<f64>,
    ) {
        let (x, waves, width) = (&self.x, &*work.waves, 2 * self.pairs());
        share(field.view_mut(), ndarray::Axis(1), &mut work.tasks, &|start, part, task| {
            let levels: [_; 2] = part.split_at(ndarray::Axis(0), 1).into();
            let [upper, lower] = levels.map(|level| {
                level.into_slice().expect("rows are contiguous").chunks_exact_mut(x.len)
            });
            let line = &mut task.lines[0][..x.len];
            vectorized(
                #[inline(always)]
                || {
                    for (row, (upper, lower)) in (start..).zip(upper.zip(lower)) {
                        x.synthesize(&waves[2 * row * width..][..width], line, &mut task.scratch);
                        if factor != 0.0 {
                            for (value, (upper, lower)) in
                                line.iter_mut().zip(both_levels(extra, row))
                            {
                                *value += Complex64::new(factor * upper, factor * lower);
                            }
                        }
                        for ((upper, lower), value) in upper.iter_mut().zip(lower).zip(&*line) {
                            (*upper, *lower) = (value.re, value.im);
                        }
                    }
                },
            );
        });
    }
}

/// Copies a block of `[row, pair, wave]` to or from `columns`, four rows at a time so that each
/// visit to a column covers a cache line.
#[inline(always)]
fn exchange<const TO_COLUMNS: bool>(
    block: ArrayViewMut3<'_, Complex64>,
    columns: &mut [Complex64],
    stride: usize,
) {
    let copy = |in_row: &mut Complex64, in_column: &mut Complex64| {
        if TO_COLUMNS { *in_column = *in_row } else { *in_row = *in_column }
    };
    let len = block.dim().0;
    let mut rows =
        block.into_outer_iter_mut().map(|row| row.into_slice().expect("rows are contiguous"));
    for first in (0..len / 4 * 4).step_by(4) {
        let (Some(a), Some(b), Some(c), Some(d)) =
            (rows.next(), rows.next(), rows.next(), rows.next())
        else {
            break;
        };
        for ((((column, a), b), c), d) in
            columns.chunks_exact_mut(stride).zip(a).zip(b).zip(c).zip(d)
        {
            [a, b, c, d]
                .into_iter()
                .zip(&mut column[first..first + 4])
                .for_each(|(in_row, in_column)| copy(in_row, in_column));
        }
    }
    for (index, row) in (len / 4 * 4..).zip(rows) {
        row.iter_mut()
            .zip(columns.chunks_exact_mut(stride))
            .for_each(|(in_row, column)| copy(in_row, &mut column[index]));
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
