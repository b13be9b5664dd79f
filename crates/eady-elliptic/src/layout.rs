//! How the solvers store a field: in *slabs* of one `y`, each a row for every `z`, each row with margins.
//!
//! All smoothers work within a slab, so a cycle can stream through them while they are in the cache. A margin holds
//! the neighbours across a periodic seam, or zeros, so that a row needs no special ends.

use std::ops::{Deref, DerefMut, Range};

use eady_compute::{Aligned, worth_threads};
use eady_grid::Real;

use crate::mesh::{Index, Mesh};

/// The slots before the first point of a row, and after the last whole vector.
pub(crate) const MARGIN: usize = 4;
const VECTOR: usize = 8;
const LEAD: usize = VECTOR - MARGIN;

pub(crate) trait Scalar: Real + Default {}
impl<T: Real + Default> Scalar for T {}

/// Values in which the first point of each row starts a vector.
#[derive(Debug, Clone, Default)]
pub(crate) struct Buffer<T: Scalar> {
    values: Aligned<T>,
    len: usize,
}

impl<T: Scalar> Buffer<T> {
    pub fn zeros(len: usize) -> Self {
        Self { values: Aligned::zeros(LEAD + len), len }
    }

    /// Takes this length, and keeps its memory if that is enough. The values are then arbitrary.
    pub fn resize(&mut self, len: usize) -> &mut [T] {
        self.values.at_least(LEAD + len);
        self.len = len;
        self
    }
}

impl<T: Scalar> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.values.get(LEAD..LEAD + self.len).unwrap_or_default()
    }
}

impl<T: Scalar> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        self.values.get_mut(LEAD..LEAD + self.len).unwrap_or_default()
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    pub mesh: Mesh,
    /// The points of a row, rounded up to whole vectors.
    pub span: usize,
    pub stride: usize,
    pub slab_len: usize,
}

impl Layout {
    pub fn new(mesh: Mesh) -> Self {
        let span = mesh.shape[2].next_multiple_of(VECTOR);
        let stride = span + 2 * MARGIN;
        Self { mesh, span, stride, slab_len: mesh.shape[0] * stride }
    }

    pub fn slabs(&self) -> usize {
        self.mesh.shape[1]
    }

    pub fn len(&self) -> usize {
        self.slabs() * self.slab_len
    }

    #[inline]
    pub fn slot(&self, [k, j, i]: Index) -> usize {
        j * self.slab_len + k * self.stride + MARGIN + i
    }

    /// The slots of the points in a row.
    pub fn columns(&self) -> Range<usize> {
        MARGIN..MARGIN + self.mesh.shape[2]
    }

    #[inline]
    pub fn slab<'a, T>(&self, values: &'a [T], j: usize) -> &'a [T] {
        &values[j * self.slab_len..][..self.slab_len]
    }

    /// The slab `j` between its neighbours.
    pub fn around<'a, T>(&self, values: &'a [T], j: usize) -> [&'a [T]; 3] {
        let [before, _, after] = neighbourhood(j, self.slabs());
        [self.slab(values, before), self.slab(values, j), self.slab(values, after)]
    }

    /// Values in the order of the mesh, times `scale`, with empty margins.
    pub fn store<T: Scalar>(&self, values: &[f64], scale: f64) -> Buffer<T> {
        let mut stored = Buffer::zeros(self.len());
        let [_, rows, columns] = self.mesh.shape;
        for (row, values) in values.chunks(columns).enumerate() {
            let slots = &mut stored[self.slot([row / rows, row % rows, 0])..];
            slots.iter_mut().zip(values).for_each(|(slot, value)| *slot = T::of(scale * value));
        }
        stored
    }

    /// Sets the margins of some rows to zero, or with `wrap` to their periodic neighbours.
    #[inline]
    pub fn close_rows<T: Scalar>(&self, rows: &mut [T], wrap: bool) {
        let end = self.columns().end;
        for row in rows.chunks_exact_mut(self.stride) {
            row[..MARGIN].fill(T::zero());
            row[MARGIN + self.span..][..MARGIN].fill(T::zero());
            (row[MARGIN - 1], row[end]) = if wrap && self.mesh.periodic[2] {
                (row[end - 1], row[MARGIN])
            } else {
                (T::zero(), T::zero())
            };
        }
    }

    /// Calls `work(j, slab of a, slab of b)` for each slab, on threads if that pays, and adds the results in an order
    /// that does not depend on the threads. Either array may be empty.
    pub fn sum_slabs<A: Send, B: Send>(
        &self,
        a: &mut [A],
        b: &mut [B],
        work: SlabWork<'_, A, B>,
    ) -> f64 {
        self.sum_some(0..self.slabs(), a, b, work, worth_threads(self.len()))
    }

    /// [`sum_slabs`](Self::sum_slabs) for one array.
    pub fn sum_over<A: Send>(
        &self,
        a: &mut [A],
        work: impl Fn(usize, &mut [A]) -> f64 + Sync,
    ) -> f64 {
        self.sum_slabs::<A, ()>(a, &mut [], &|j, a, _| work(j, a))
    }

    pub fn for_each<A: Send>(&self, a: &mut [A], work: impl Fn(usize, &mut [A]) + Sync) {
        self.sum_over(a, |j, a| {
            work(j, a);
            0.0
        });
    }

    fn sum_some<A: Send, B: Send>(
        &self,
        slabs: Range<usize>,
        a: &mut [A],
        b: &mut [B],
        work: SlabWork<'_, A, B>,
        on_threads: bool,
    ) -> f64 {
        let half = slabs.len() / 2;
        if half == 0 {
            return work(slabs.start, a, b);
        }
        let middle = slabs.start + half;
        let cut = half * self.slab_len;
        let (a0, a1) = a.split_at_mut(cut.min(a.len()));
        let (b0, b1) = b.split_at_mut(cut.min(b.len()));
        let further = on_threads && worth_threads(cut);
        let mut lower = || self.sum_some(slabs.start..middle, a0, b0, work, further);
        let mut upper = || self.sum_some(middle..slabs.end, a1, b1, work, further);
        let (lower, upper) =
            if on_threads { rayon::join(lower, upper) } else { (lower(), upper()) };
        lower + upper
    }
}

type SlabWork<'a, A, B> = &'a (dyn Fn(usize, &mut [A], &mut [B]) -> f64 + Sync);

/// An index between its neighbours on a ring.
#[inline]
pub(crate) fn neighbourhood(index: usize, count: usize) -> [usize; 3] {
    [
        index.checked_sub(1).unwrap_or(count - 1),
        index,
        if index + 1 < count { index + 1 } else { 0 },
    ]
}

/// A set of points, as runs of slots within their slabs. No run leaves its row.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Runs {
    /// The first run of each slab.
    starts: Vec<usize>,
    runs: Vec<Range<usize>>,
}

impl Runs {
    /// The points whose `labels`, in the order of the mesh, pass the test.
    pub fn of<L: Copy>(layout: &Layout, labels: &[L], test: impl Fn(L) -> bool) -> Self {
        let mut starts = vec![0];
        let mut runs = Vec::new();
        let [levels, rows, columns] = layout.mesh.shape;
        for j in 0..rows {
            for k in 0..levels {
                let mut slot = layout.slot([k, 0, 0]);
                for run in labels[layout.mesh.flat([k, j, 0])..][..columns]
                    .chunk_by(|a, b| test(*a) == test(*b))
                {
                    runs.extend(test(run[0]).then_some(slot..slot + run.len()));
                    slot += run.len();
                }
            }
            starts.push(runs.len());
        }
        Self { starts, runs }
    }

    #[inline]
    pub fn in_slab(&self, j: usize) -> &[Range<usize>] {
        &self.runs[self.starts[j]..self.starts[j + 1]]
    }

    #[inline]
    pub fn clear<T: Scalar>(&self, j: usize, slab: &mut [T]) {
        for run in self.in_slab(j) {
            // Most are the single ends of rows, which are not worth a call.
            if run.len() == 1 {
                slab[run.start] = T::zero()
            } else {
                slab[run.clone()].fill(T::zero())
            }
        }
    }
}
