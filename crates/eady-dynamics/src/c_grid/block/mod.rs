//! Arrays with a halo.

mod along_rows;
mod sweep;

use std::collections::HashMap;
use std::ops::{Add, Mul, Range, Sub};
use std::sync::Arc;

use eady_compute::{Aligned, task_count};
use ndarray::{ArrayView3, ArrayViewMut3, s};

use self::along_rows::dot_of_runs;
pub(crate) use self::along_rows::{Three, dot, each, if_open};
pub(crate) use self::sweep::{Slab, sweep, sweep_with};

/// The width of the halo: the number of rows and columns beyond each end.
pub(crate) const HALO: isize = 2;
/// The number of values before the first column of a row.
const PAD: usize = HALO as usize;
/// The number of values in a cache line. The first column of every row starts one.
const LINE: usize = 8;
/// The number of values before the first row.
const LEAD: usize = LINE - PAD;

/// The column, row and level of a point, or the offset between two points. A row of values is named
/// by its first point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Point {
    pub i: isize,
    pub j: isize,
    pub k: isize,
}

pub(crate) const HERE: Point = Point { i: 0, j: 0, k: 0 };
pub(crate) const EAST: Point = Point { i: 1, ..HERE };
pub(crate) const NORTH: Point = Point { j: 1, ..HERE };
pub(crate) const UP: Point = Point { k: 1, ..HERE };

impl Point {
    pub fn row(j: isize, k: isize) -> Self {
        Self { i: 0, j, k }
    }

    pub fn on_level(self, k: isize) -> Self {
        Self { k, ..self }
    }

    pub fn from_index((k, j, i): (usize, usize, usize)) -> Self {
        Self { i: i as isize, j: j as isize, k: k as isize }
    }
}

impl Add for Point {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { i: self.i + other.i, j: self.j + other.j, k: self.k + other.k }
    }
}

impl Sub for Point {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + other * -1
    }
}

impl Mul<isize> for Point {
    type Output = Self;

    #[inline]
    fn mul(self, times: isize) -> Self {
        Self { i: times * self.i, j: times * self.j, k: times * self.k }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape {
    pub nx: isize,
    pub ny: isize,
    pub nz: isize,
}

impl Shape {
    pub fn flat(self) -> Self {
        Self { nz: 1, ..self }
    }

    /// Returns the lengths in the order `[level, y, x]`.
    pub fn dim(self) -> [usize; 3] {
        [self.nz, self.ny, self.nx].map(|len| len as usize)
    }

    /// Returns the range of the rows, extended by `more` rows at each end.
    pub fn rows(self, more: isize) -> Range<isize> {
        -more..self.ny + more
    }

    pub fn points(self) -> impl Iterator<Item = Point> {
        ndarray::indices(self.dim()).into_iter().map(Point::from_index)
    }

    #[inline(always)]
    fn stride(self) -> usize {
        (self.nx as usize + 2 * PAD).next_multiple_of(LINE)
    }

    /// Builds the table of offsets for a block that stores row `j` of level `k` as its row number
    /// `place(j, k)`.
    fn starts(self, mut place: impl FnMut(isize, isize) -> usize) -> Arc<[u32]> {
        let mut starts = Vec::new();
        for j in self.rows(HALO) {
            starts.push(LINE as u32);
            starts.extend((0..self.nz).map(|k| (place(j, k) * self.stride() + LINE) as u32));
            starts.push(starts[starts.len() - 1]);
        }
        starts.into()
    }

    /// Returns the dot product of two stored rows over their levels, without the halo.
    fn dot(self, a: &[f64], b: &[f64]) -> f64 {
        dot_of_runs(&a[PAD..], &b[PAD..], self.nx as usize, self.stride())
    }

    /// Allocates all levels of some rows, between two rows of zeros.
    fn storage(self, rows: usize) -> Aligned<f64> {
        Aligned::zeros(LEAD + 2 * self.stride() + rows * self.slab_len() + PAD)
    }

    #[inline]
    fn slab_len(self) -> usize {
        self.nz as usize * self.stride()
    }
}

/// An array that is stored by row, then level, then column, and is periodic along each row. Level
/// −1 reads as zero, and the level above the highest repeats the highest.
#[derive(Debug, Clone)]
pub(crate) struct Block {
    pub shape: Shape,
    /// The values. The first stored row holds only zeros.
    pub data: Aligned<f64>,
    /// The offset of the first column of each row and level, with one extra level at each end.
    starts: Arc<[u32]>,
}

impl Block {
    pub fn zeros(shape: Shape) -> Self {
        let data = shape.storage(shape.rows(HALO).len());
        Self { shape, data, starts: shape.starts(|j, k| (1 + (j + HALO) * shape.nz + k) as usize) }
    }

    pub fn several<const N: usize>(shape: Shape) -> [Self; N] {
        std::array::from_fn(|_| Self::zeros(shape))
    }

    /// Makes a read-only block that stores equal rows only once. Over flat ground it is small
    /// enough to stay in the cache.
    pub fn table(shape: Shape, value: impl Fn(Point) -> f64) -> Self {
        let mut values = vec![0.0; shape.stride()];
        let mut known = HashMap::from([(vec![0; shape.stride()], 0)]);
        let starts = shape.starts(|j, k| {
            let mut row = vec![0.0; shape.stride()];
            (0..shape.nx).for_each(|i| row[PAD + i as usize] = value(Point { i, j, k }));
            wrap(&mut row, shape.nx as usize);
            let bits: Vec<u64> = row.iter().map(|value| value.to_bits()).collect();
            *known.entry(bits).or_insert_with(|| {
                values.extend(row);
                values.len() / shape.stride() - 1
            })
        });
        let mut data = Aligned::zeros(LEAD + values.len());
        data[LEAD..].copy_from_slice(&values);
        Self { shape, data, starts }
    }

    /// Makes a ring buffer, which holds only the three rows last written through
    /// [`slab`](Self::slab) and so stays in the cache.
    pub fn ring(shape: Shape) -> Self {
        let starts = shape.starts(|j, k| (1 + j.rem_euclid(3) * shape.nz + k) as usize);
        Self { shape, data: shape.storage(3), starts }
    }

    #[inline]
    pub fn slab(&mut self, j: isize) -> Slab<'_> {
        let start = self.offset(Point::row(j, 0)) - PAD;
        Slab { shape: self.shape, data: &mut self.data[start..][..self.shape.slab_len()] }
    }

    /// Returns a [wide](Self::wide) row of a state. If a user has changed the state and its halo is
    /// stale, the row is copied into `spare` and given a fresh halo.
    #[inline]
    pub fn wrapped<'a>(&'a self, p: Point, spare: &'a mut Self) -> &'a [f64] {
        let row = self.wide(p);
        let nx = self.shape.nx as usize;
        if row[0].to_bits() == row[nx].to_bits() && row[1].to_bits() == row[nx + 1].to_bits() {
            return row;
        }
        let mut slab = spare.slab(0);
        slab.level(0).copy_from_slice(self.at(p));
        slab.wrap();
        spare.wide(HERE)
    }

    /// Returns the dot product of two blocks without their halos, summed in a fixed order.
    pub fn dot(&self, other: &Self) -> f64 {
        let rows =
            self.shape.rows(0).flat_map(|j| (0..self.shape.nz).map(move |k| Point::row(j, k)));
        rows.map(|p| dot(self.at(p), other.at(p))).sum()
    }

    #[inline(always)]
    fn offset(&self, p: Point) -> usize {
        let nz = self.shape.nz;
        let row = (p.j + HALO) * (nz + 2) + p.k.max(-1).min(nz) + 1;
        (self.starts[row as usize] as usize).wrapping_add_signed(p.i)
    }

    /// Returns one row's length of values, starting at `p`.
    #[inline(always)]
    pub fn at(&self, p: Point) -> &[f64] {
        let start = self.offset(p);
        &self.data[start..start + self.shape.nx as u32 as usize]
    }

    /// Returns the row that starts at `p`, with one more value at each end.
    #[inline(always)]
    pub fn wide(&self, p: Point) -> &[f64] {
        let start = self.offset(p) - 1;
        &self.data[start..start + self.shape.nx as u32 as usize + 2]
    }

    #[inline]
    pub fn get(&self, p: Point) -> f64 {
        self.data[self.offset(p)]
    }

    /// Returns all that is stored for row `j`, with the halo columns. The block must not be a table.
    #[inline]
    pub fn stored(&self, j: isize) -> &[f64] {
        &self.data[self.offset(Point::row(j, 0)) - PAD..][..self.shape.slab_len()]
    }

    /// Returns what is [stored](Self::stored) for row `j`, moved by one column or level. Where that leaves a row or its levels, the
    /// values are those of another.
    #[inline(always)]
    pub fn shifted(&self, j: isize, by: Point) -> &[f64] {
        let start = self.offset(Point::row(j + by.j, 0)) - PAD;
        let start = start.wrapping_add_signed(by.k * self.shape.stride() as isize + by.i);
        &self.data[start..][..self.shape.slab_len()]
    }

    /// Returns the dot product of two blocks over the levels of row `j`. Neither may be a table.
    pub fn dot_at(&self, other: &Self, j: isize) -> f64 {
        self.shape.dot(self.stored(j), other.stored(j))
    }

    /// Tells whether a row is known to hold only zeros.
    #[inline]
    pub fn is_zero(&self, p: Point) -> bool {
        self.offset(p) == LINE
    }

    /// Sets one value, and does not update the halo.
    pub fn set(&mut self, p: Point, value: f64) {
        let offset = self.offset(p);
        self.data[offset] = value;
    }

    fn span(&self, rows: Range<isize>) -> Range<usize> {
        let start =
            |j: isize| LEAD + self.shape.stride() + (j + HALO) as usize * self.shape.slab_len();
        start(rows.start)..start(rows.end)
    }

    /// Returns the number of threads among which it pays to divide this block.
    pub fn task_count(&self) -> usize {
        task_count(self.data.len()).max(1)
    }

    /// Fills the halo columns periodically.
    pub fn wrap_columns(&mut self) {
        let span = self.span(self.shape.rows(0));
        Slab { shape: self.shape, data: &mut self.data[span] }.wrap();
    }

    /// Fills the halo rows periodically.
    pub fn wrap_rows(&mut self) {
        let ny = self.shape.ny;
        for j in (-HALO..0).chain(ny..ny + HALO) {
            let source = j.rem_euclid(ny);
            let from = self.span(source..source + 1);
            let to = self.span(j..j + 1);
            self.data.copy_within(from, to.start);
        }
    }

    /// Views the block as `[level, y, x]`, without the halo. The block must not be a table or a
    /// ring buffer.
    pub fn view(&self) -> ArrayView3<'_, f64> {
        let [nz, ny, nx] = self.shape.dim();
        let values = &self.data[self.span(self.shape.rows(0))];
        let padded = ArrayView3::from_shape([ny, nz, self.shape.stride()], values);
        padded
            .expect("the lengths agree")
            .slice_move(s![.., .., PAD..PAD + nx])
            .permuted_axes([1, 0, 2])
    }

    pub fn view_mut(&mut self) -> ArrayViewMut3<'_, f64> {
        let [nz, ny, nx] = self.shape.dim();
        let span = self.span(self.shape.rows(0));
        let padded = ArrayViewMut3::from_shape([ny, nz, self.shape.stride()], &mut self.data[span]);
        padded
            .expect("the lengths agree")
            .slice_move(s![.., .., PAD..PAD + nx])
            .permuted_axes([1, 0, 2])
    }
}

#[inline]
fn wrap(row: &mut [f64], nx: usize) {
    let halo = HALO as usize;
    row.copy_within(PAD + nx - halo..PAD + nx, PAD - halo);
    row.copy_within(PAD..PAD + halo, PAD + nx);
}
