//! A network laid out for speed, with its cross terms as couplings along the diagonals.

use crate::kernels::{self, Term};
use crate::layout::{Buffer, Layout, MARGIN, Runs, Scalar, neighbourhood};
use crate::mesh::{Index, others};
use crate::network::{Network, Role};

/// Along each axis: 0 for the point before, 1 for the point itself, and 2 for the one after.
type Offset = [usize; 3];

fn offset(moves: &[(usize, usize)]) -> Offset {
    let mut offset = [1; 3];
    moves.iter().for_each(|&(axis, to)| offset[axis] = to);
    offset
}

/// One neighbour of every point, and where its coupling is stored. Opposite arms share an array unless there is drift.
#[derive(Debug, Clone, Copy)]
struct Arm {
    neighbour: Offset,
    array: usize,
    stored: Offset,
}

#[derive(Debug, Clone)]
pub(crate) struct Stencil<T: Scalar> {
    pub layout: Layout,
    /// The points that are not free.
    pub held: Runs,
    arms: Vec<Arm>,
    arrays: Vec<Buffer<T>>,
    sinks: Option<Buffer<T>>,
    zeros: Buffer<T>,
}

impl<T: Scalar> Stencil<T> {
    /// The network times `scale`.
    pub fn new(network: &Network, scale: f64) -> Self {
        let mesh = network.mesh;
        let layout = Layout::new(network.mesh);
        let mut stencil = Self {
            layout,
            held: Runs::of(&layout, &network.roles, |role| role != Role::Free),
            arms: Vec::new(),
            arrays: Vec::new(),
            sinks: (!network.sinks.is_empty()).then(|| layout.store(&network.sinks, scale)),
            zeros: Buffer::zeros(layout.stride),
        };
        // Leaning the cross terms on one diagonal is the more accurate, but with all three it is not always definite.
        let lean = if network.cross.iter().any(Vec::is_empty) { 1.0 } else { 0.5 };
        for d in mesh.axes() {
            let directions = if network.drifts[d].is_empty() { 1 } else { 2 };
            let arrays =
                network.all_couplings(d).into_iter().take(directions).map(|mut couplings| {
                    for e in others(d).into_iter().filter(|e| !network.cross[3 - d - e].is_empty())
                    {
                        let cross = &network.cross[3 - d - e];
                        let couplings = couplings.to_mut();
                        for [behind, own] in mesh.pairs(e) {
                            let corners = cross[behind].iter().zip(&cross[own.clone()]);
                            couplings[own].iter_mut().zip(corners).for_each(
                                |(coupling, (a, b))| *coupling -= 0.5 * lean * (a.abs() + b.abs()),
                            );
                        }
                    }
                    stencil.keep(&couplings, scale)
                });
            let arrays: Vec<usize> = arrays.collect();
            stencil.arms.extend([
                Arm {
                    neighbour: offset(&[(d, 0)]),
                    array: arrays[directions - 1],
                    stored: offset(&[(d, 0)]),
                },
                Arm { neighbour: offset(&[(d, 2)]), array: arrays[0], stored: [1; 3] },
            ]);
        }
        for (third, cross) in network.cross.iter().enumerate() {
            let [d, e] = others(third);
            for (sign, first) in [(1.0, 0), (-1.0, 2)] {
                let couplings: Vec<f64> =
                    cross.iter().map(|k| 0.5 * (sign * k + lean * k.abs())).collect();
                if couplings.iter().any(|coupling| *coupling != 0.0) {
                    let array = stencil.keep(&couplings, scale);
                    let neighbours =
                        [offset(&[(d, 0), (e, first)]), offset(&[(d, 2), (e, 2 - first)])];
                    stencil.arms.extend(neighbours.map(|neighbour| Arm {
                        neighbour,
                        array,
                        stored: neighbour.map(|to| to.min(1)),
                    }));
                }
            }
        }
        stencil
    }

    fn keep(&mut self, couplings: &[f64], scale: f64) -> usize {
        let mut array = self.layout.store(couplings, scale);
        // Couplings are looked up behind a point, but never ahead of it.
        array
            .chunks_exact_mut(self.layout.stride)
            .for_each(|row| row[MARGIN - 1] = row[self.layout.columns().end - 1]);
        self.arrays.push(array);
        self.arrays.len() - 1
    }

    pub fn bytes(&self) -> usize {
        self.arrays.iter().chain(&self.sinks).map(|array| size_of_val(&array[..])).sum()
    }

    pub fn sink(&self, index: Index) -> f64 {
        self.sinks.as_ref().map_or(0.0, |sinks| sinks[self.layout.slot(index)].widen())
    }

    /// The slot of each neighbour of a point, and its coupling.
    pub fn neighbours(&self, index: Index) -> impl Iterator<Item = (usize, f64)> {
        let near = [0, 1, 2].map(|d| neighbourhood(index[d], self.layout.mesh.shape[d]));
        let slot = move |offset: Offset| self.layout.slot([0, 1, 2].map(|d| near[d][offset[d]]));
        self.arms
            .iter()
            .map(move |arm| (slot(arm.neighbour), self.arrays[arm.array][slot(arm.stored)].widen()))
    }

    /// Finishes a slab of unknowns: zero where they are held, and continued across the seam.
    #[inline]
    pub fn close_values(&self, j: usize, slab: &mut [T]) {
        self.held.clear(j, slab);
        self.layout.close_rows(slab, true);
    }

    /// Finishes a slab of residuals: zero but for the free points.
    #[inline]
    pub fn close_residual(&self, j: usize, slab: &mut [T]) {
        self.held.clear(j, slab);
        self.layout.close_rows(slab, false);
    }

    /// One slab of `rhs − A u`, where `A` is minus the equation's left side times the volume. If `rhs` is `None`, it
    /// counts as zero.
    pub fn residual(&self, j: usize, rhs: Option<&[T]>, u: [&[T]; 3], out: &mut [T]) {
        let zeros = &self.zeros[MARGIN..];
        let sinks = self.sinks.as_ref().map(|sinks| self.layout.slab(sinks, j));
        self.each_row(j, u, out, |row, out| {
            let own = [
                row.of(u[1]),
                rhs.map_or(zeros, |rhs| row.of(rhs)),
                sinks.map_or(zeros, |sinks| row.of(sinks)),
            ];
            match self.arms.len() {
                0 => kernels::balance(out, own, [(zeros, zeros); 2]),
                2 => kernels::balance::<T, 2>(out, own, row.terms(0)),
                4 => kernels::balance::<T, 4>(out, own, row.terms(0)),
                _ => kernels::balance::<T, 6>(out, own, row.terms(0)),
            }
            for arm in (6..self.arms.len()).step_by(2) {
                let [one, other] = row.terms(arm);
                kernels::combine(
                    out,
                    [own[0], one.0, one.1, other.0, other.1],
                    |sum, [u, a, v, b, w]| sum + a * (v - u) + b * (w - u),
                );
            }
        });
        self.close_residual(j, out);
    }

    /// One slab of `u + weight × inverse × (rhs − A u)`, where the inverses are those of the diagonal without cross terms.
    pub fn relax(
        &self,
        j: usize,
        rhs: &[T],
        u: [&[T]; 3],
        (weight, inverses): (T, &[T]),
        out: &mut [T],
    ) {
        match self.layout.mesh.axes().count() {
            2 if self.arms.len() == 4 => self.jacobi::<4>(j, rhs, u, (weight, inverses), out),
            3 if self.arms.len() == 6 => self.jacobi::<6>(j, rhs, u, (weight, inverses), out),
            _ => {
                self.residual(j, Some(rhs), u, out);
                kernels::combine(out, [u[1], inverses], |residual, [u, inverse]| {
                    u + weight * inverse * residual
                });
            }
        }
        self.close_values(j, out);
    }

    fn jacobi<const K: usize>(
        &self,
        j: usize,
        rhs: &[T],
        u: [&[T]; 3],
        (weight, inverses): (T, &[T]),
        out: &mut [T],
    ) {
        self.each_row(j, u, out, |row, out| {
            kernels::jacobi::<T, K>(
                out,
                weight,
                [row.of(u[1]), row.of(rhs), row.of(inverses)],
                row.terms(0),
            )
        });
    }

    #[inline(always)]
    fn each_row<'a>(
        &'a self,
        j: usize,
        u: [&'a [T]; 3],
        out: &mut [T],
        mut work: impl FnMut(&Row<'a, T>, &mut [T]),
    ) {
        let Layout { mesh, span, stride, .. } = self.layout;
        let slabs = neighbourhood(j, mesh.shape[1]);
        for k in 0..mesh.shape[0] {
            work(
                &Row { stencil: self, u, slabs, rows: neighbourhood(k, mesh.shape[0]) },
                &mut out[k * stride + MARGIN..][..span],
            );
        }
    }
}

/// One row, among its neighbours.
struct Row<'a, T: Scalar> {
    stencil: &'a Stencil<T>,
    u: [&'a [T]; 3],
    slabs: [usize; 3],
    rows: [usize; 3],
}

impl<'a, T: Scalar> Row<'a, T> {
    #[inline(always)]
    fn of<'s>(&self, slab: &'s [T]) -> &'s [T] {
        &slab[self.rows[1] * self.stencil.layout.stride + MARGIN..]
    }

    /// The terms of the arms from `first` on.
    #[inline(always)]
    fn terms<const K: usize>(&self, first: usize) -> [Term<'a, T>; K] {
        let Stencil { layout, arms, arrays, .. } = self.stencil;
        let mut terms = [(self.u[1], self.u[1]); K];
        for (term, &Arm { neighbour: [z, y, x], array, stored }) in
            terms.iter_mut().zip(&arms[first..][..K])
        {
            let coupling =
                layout.slot([self.rows[stored[0]], self.slabs[stored[1]], stored[2]]) - 1;
            *term =
                (&arrays[array][coupling..], &self.u[y][layout.slot([self.rows[z], 0, x]) - 1..]);
        }
        terms
    }
}
