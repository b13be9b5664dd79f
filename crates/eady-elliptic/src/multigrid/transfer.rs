//! Restriction and prolongation between two grids, one axis after another: `y`, `z` and then `x` on the way down.

use std::ops::Range;

use super::coarsening::coarsen;
use super::halving::Halving;
use crate::kernels::{combine, gather_pairs, spread_pairs, update};
use crate::layout::{Buffer, Layout, MARGIN, Scalar};
use crate::network::Network;

/// The halving of one axis.
#[derive(Debug, Clone)]
pub(super) struct Step<T: Scalar> {
    pub halving: Halving,
    /// The layout of the halved grid, which is also that of the weights.
    pub layout: Layout,
    /// For each coarse point, its interpolation weight in the dropped point after it. The next
    /// coarse point has one minus that weight.
    pub weights: Buffer<T>,
    /// The coarse points, in runs. Within a run, either every point is followed by a dropped one,
    /// or none is.
    runs: Vec<Range<usize>>,
}

#[derive(Debug, Clone)]
pub(super) struct Transfer<T: Scalar> {
    pub steps: [Option<Step<T>>; 3],
    pub fine: Layout,
    pub coarse: Layout,
}

/// Working memory for one slab.
#[derive(Debug, Clone, Default)]
pub(super) struct Spare<T: Scalar> {
    slab: Buffer<T>,
    row: Buffer<T>,
}

impl<T: Scalar> Step<T> {
    /// Restricts three fine slabs or rows to the coarse one in their middle. `weights` gives the
    /// weights of a coarse slab or row.
    fn gather<'a>(
        &self,
        coarse: usize,
        [before, kept, after]: [&[T]; 3],
        weights: impl Fn(usize) -> &'a [T],
        out: &mut [T],
    ) {
        match (self.halving.leader(coarse), self.halving.has_follower(coarse)) {
            (Some(leader), true) => combine(
                out,
                [before, kept, after, weights(leader), weights(coarse)],
                |_, [before, kept, after, theirs, own]| {
                    kept + own * after + (before - theirs * before)
                },
            ),
            (Some(leader), false) => {
                combine(out, [before, kept, weights(leader)], |_, [before, kept, theirs]| {
                    kept + (before - theirs * before)
                })
            }
            (None, true) => {
                combine(out, [kept, after, weights(coarse)], |_, [kept, after, own]| {
                    kept + own * after
                })
            }
            (None, false) => out.copy_from_slice(&kept[..out.len()]),
        }
    }

    fn weights_of_row(&self, j: usize, k: usize) -> &[T] {
        &self.layout.slab(&self.weights, j)[k * self.layout.stride..][..self.layout.stride]
    }

    fn gather_row(&self, fine: &[T], weights: &[T], carry: &mut [T], out: &mut [T]) {
        let count = self.halving.len();
        out[..MARGIN].fill(T::zero());
        out[MARGIN + count..].fill(T::zero());
        let fine = &fine[MARGIN..];
        let weights = &weights[MARGIN..];
        let out = &mut out[MARGIN..][..count];
        for run in &self.runs {
            let fine = &fine[self.halving.fine(run.start)..];
            let carry = &mut carry[run.start + 1..run.end + 1];
            if self.halving.has_follower(run.start) {
                gather_pairs(
                    &mut out[run.clone()],
                    carry,
                    fine.as_chunks().0,
                    &weights[run.start..],
                );
            } else {
                out[run.clone()].copy_from_slice(&fine[..run.len()]);
                carry.fill(T::zero());
            }
        }
        carry[0] = carry[count];
        update(out, carry, |own, carried| own + carried);
    }

    fn spread_row(&self, coarse: &[T], weights: &[T], out: &mut [T]) {
        out[..MARGIN].fill(T::zero());
        out[MARGIN + self.halving.fine(self.halving.len())..].fill(T::zero());
        for run in &self.runs {
            let coarse = &coarse[MARGIN + run.start..];
            let weights = &weights[MARGIN + run.start..];
            let out = &mut out
                [MARGIN + self.halving.fine(run.start)..MARGIN + self.halving.fine(run.end)];
            if self.halving.has_follower(run.start) {
                spread_pairs(out.as_chunks_mut().0, coarse, weights);
            } else {
                out.copy_from_slice(&coarse[..run.len()]);
            }
        }
    }
}

impl<T: Scalar> Transfer<T> {
    /// Halves the given axes of a network. It returns the transfer and the coarse network.
    pub fn new(mut network: Network, is_halved: [bool; 3]) -> (Self, Network) {
        let fine = Layout::new(network.mesh);
        let mut steps = [None, None, None];
        for d in [1, 0, 2].into_iter().filter(|&d| is_halved[d]) {
            let halving = Halving::new(&network.steps[d], network.mesh.periodic[d]);
            let weights;
            (network, weights) = coarsen(&network, d, &halving);
            let layout = Layout::new(network.mesh);
            let points = (0..halving.len()).collect::<Vec<_>>();
            let alike =
                points.chunk_by(|a, b| halving.has_follower(*a) == halving.has_follower(*b));
            let runs = alike.map(|run| run[0]..run[0] + run.len()).collect();
            steps[d] = Some(Step { halving, layout, weights: layout.store(&weights, 1.0), runs });
        }
        network.limit_cross_terms();
        (Self { steps, fine, coarse: Layout::new(network.mesh) }, network)
    }

    pub fn bytes(&self) -> usize {
        self.steps.iter().flatten().map(|step| size_of_val(&step.weights[..])).sum()
    }

    /// Writes the coarse slab `j`, from the three fine slabs round it. `between` is scratch space
    /// for one fine slab.
    pub fn restrict(
        &self,
        j: usize,
        around: [&[T]; 3],
        between: &mut [T],
        spare: &mut Spare<T>,
        out: &mut [T],
    ) {
        let [z, y, x] = &self.steps;
        let stride = self.fine.stride;
        let mut slab = around[1];
        if let Some(y) = y {
            y.gather(j, around, |j| y.layout.slab(&y.weights, j), between);
            slab = between;
        }
        let gathered = spare.slab.resize(stride);
        let carry = spare.row.resize(self.coarse.stride);
        let row = |k: usize| &slab[k * stride..][..stride];
        for (k, out) in out.chunks_exact_mut(self.coarse.stride).enumerate() {
            let mut source = row(k);
            if let Some(z) = z {
                let rows = crate::layout::neighbourhood(z.halving.fine(k), self.fine.mesh.shape[0]);
                z.gather(k, rows.map(row), |k| z.weights_of_row(j, k), gathered);
                source = gathered;
            }
            match x {
                Some(x) => x.gather_row(source, x.weights_of_row(j, k), carry, out),
                None => out.copy_from_slice(source),
            }
        }
    }

    /// Writes the coarse slab `j`, interpolated along `x` and `z`.
    pub fn expand(&self, j: usize, coarse: &[T], out: &mut [T]) {
        let [z, _, x] = &self.steps;
        let stride = self.fine.stride;
        let fine = |k: usize| stride * z.as_ref().map_or(k, |z| z.halving.fine(k));
        for (k, row) in self.coarse.slab(coarse, j).chunks_exact(self.coarse.stride).enumerate() {
            let out = &mut out[fine(k)..][..stride];
            match x {
                Some(x) => x.spread_row(row, x.weights_of_row(j, k), out),
                None => out.copy_from_slice(row),
            }
        }
        let Some(z) = z else { return };
        for k in (0..z.halving.len()).filter(|&k| z.halving.has_follower(k)) {
            let (before, rest) = out.split_at_mut(fine(k) + stride);
            let (dropped, after) = rest.split_at_mut(stride);
            let right = if after.is_empty() { &*before } else { after };
            combine(
                dropped,
                [&before[fine(k)..], right, z.weights_of_row(j, k)],
                |_, [left, right, weight]| right + weight * (left - right),
            );
        }
    }
}

/// The last two coarse slabs that were expanded.
#[derive(Debug, Clone, Default)]
pub(super) struct Expanded<T: Scalar> {
    slabs: [Buffer<T>; 2],
    pub tags: [Option<usize>; 2],
}

impl<T: Scalar> Expanded<T> {
    /// Writes the fine slab `j` of `base` plus the interpolation of `coarse`. It is fastest if
    /// slabs are asked for in increasing order.
    pub fn add(
        &mut self,
        transfer: &Transfer<T>,
        j: usize,
        coarse: &[T],
        base: &[T],
        out: &mut [T],
    ) {
        let y = transfer.steps[1].as_ref();
        let left = y.map_or(j, |y| y.halving.owner(j));
        if self.tags[1] == Some(left) {
            self.slabs.swap(0, 1);
            self.tags.swap(0, 1);
        }
        let dropped = y.filter(|y| !y.halving.is_kept(j));
        for (n, wanted) in
            [Some(left), dropped.map(|y| y.halving.next(left))].into_iter().enumerate()
        {
            if let Some(wanted) = wanted.filter(|wanted| self.tags[n] != Some(*wanted)) {
                transfer.expand(wanted, coarse, self.slabs[n].resize(out.len()));
                self.tags[n] = Some(wanted);
            }
        }
        match dropped {
            Some(y) => combine(
                out,
                [base, &self.slabs[0], &self.slabs[1], y.layout.slab(&y.weights, left)],
                |_, [base, left, right, weight]| base + (right + weight * (left - right)),
            ),
            None => combine(out, [base, &self.slabs[0]], |_, [base, correction]| base + correction),
        }
    }
}
