//! The sweeps that fill blocks row by row, on threads if that pays.

use std::ops::Range;

use super::{Block, PAD, Shape, wrap};

/// All levels of some rows of a block. The work of a [`sweep`] is given one row at a time.
pub(crate) struct Slab<'a> {
    pub(super) shape: Shape,
    pub(super) data: &'a mut [f64],
}

impl<'a> Slab<'a> {
    #[inline]
    pub fn level(&mut self, k: isize) -> &mut [f64] {
        &mut self.data[k as usize * self.shape.stride() + PAD..][..self.shape.nx as usize]
    }

    /// Returns a level that has been written, preceded by its western halo value.
    #[inline]
    pub fn wrapped(&mut self, k: isize) -> &[f64] {
        let row = &mut self.data[k as usize * self.shape.stride() + PAD - 1..];
        let nx = self.shape.nx as usize;
        row[0] = row[nx];
        &row[..=nx]
    }

    /// Borrows one level to write and another to read.
    #[inline]
    pub fn pair(&mut self, written: isize, read: isize) -> (&mut [f64], &[f64]) {
        let ranges = [written, read].map(|k| {
            let start = k as usize * self.shape.stride() + PAD;
            start..start + self.shape.nx as usize
        });
        let [written, read] = self.data.get_disjoint_mut(ranges).expect("the levels differ");
        (written, read)
    }

    /// Returns all levels with their halo columns, as [`Block::stored`] does.
    #[inline]
    pub fn stored(&mut self) -> &mut [f64] {
        self.data
    }

    /// Returns the dot product with row `j` of a block, which must not be a table.
    pub fn dot(&self, other: &Block, j: isize) -> f64 {
        self.shape.dot(self.data, other.stored(j))
    }

    /// Clears what lies between the halo of each level and the next.
    pub fn clear_padding(&mut self) {
        let used = self.shape.nx as usize + 2 * PAD;
        self.data.chunks_exact_mut(self.shape.stride()).for_each(|level| level[used..].fill(0.0));
    }

    pub fn clear(&mut self) {
        self.data.fill(0.0);
    }

    /// Fills the halo columns.
    #[inline]
    pub fn wrap(&mut self) {
        let Self { shape, data } = self;
        data.chunks_exact_mut(shape.stride()).for_each(|level| wrap(level, shape.nx as usize));
    }

    fn take(&mut self, rows: isize) -> Slab<'a> {
        let data = self.data.split_off_mut(..rows as usize * self.shape.slab_len());
        Slab { shape: self.shape, data: data.expect("the rows are there") }
    }
}

type Work<'a, const M: usize> = dyn Fn(isize, &mut [Slab<'_>; M]) + Sync + 'a;
type WorkWith<'a, T, const M: usize> = dyn Fn(isize, &mut T, &mut [Slab<'_>; M]) + Sync + 'a;

/// Calls `work(j, slabs)` for each of `rows`, on threads if it pays, and then fills their halo columns.
pub(crate) fn sweep<const M: usize>(
    outputs: [&mut Block; M],
    rows: Range<isize>,
    work: &Work<'_, M>,
) {
    let count = outputs.iter().map(|block| block.task_count()).max().unwrap_or(1);
    let tasks = &mut vec![(); count];
    sweep_with(outputs, rows, tasks, &|j, (), slabs| work(j, slabs));
}

/// Does a [`sweep`] with one task for each workspace in `tasks`. Each task takes its rows in order.
pub(crate) fn sweep_with<T: Send, const M: usize>(
    outputs: [&mut Block; M],
    rows: Range<isize>,
    tasks: &mut [T],
    work: &WorkWith<'_, T, M>,
) {
    let slabs = outputs.map(|block| {
        let span = block.span(rows.clone());
        Slab { shape: block.shape, data: &mut block.data[span] }
    });
    divide(slabs, rows, tasks, work);
}

fn divide<T: Send, const M: usize>(
    mut slabs: [Slab<'_>; M],
    rows: Range<isize>,
    tasks: &mut [T],
    work: &WorkWith<'_, T, M>,
) {
    if let [task] = tasks {
        for j in rows {
            let mut row = slabs.each_mut().map(|slab| slab.take(1));
            work(j, task, &mut row);
            row.iter_mut().for_each(Slab::wrap);
        }
        return;
    }
    let count = (rows.len() * (tasks.len() / 2) / tasks.len()) as isize;
    let first = slabs.each_mut().map(|slab| slab.take(count));
    let middle = rows.start + count;
    let (some, others) = tasks.split_at_mut(tasks.len() / 2);
    rayon::join(
        || divide(first, rows.start..middle, some, work),
        || divide(slabs, middle..rows.end, others, work),
    );
}
