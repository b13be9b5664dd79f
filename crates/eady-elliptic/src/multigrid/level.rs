//! The streamed form of the [V-cycle](super::v_cycle). It makes two passes over each grid: one smooths and restricts, and the other
//! interpolates and smooths.
//!
//! All stages of a pass move through the slabs together. Each stage runs one slab behind the stage
//! before it, and keeps only its last three slabs. A pass therefore reads each array from memory
//! once. Each thread takes a band of slabs, and recomputes what it needs of the neighbouring bands,
//! so the result does not depend on the number of threads.

use std::ops::Range;

use super::smoother::{Blocks, PlaneSolver};
use super::strategy::Strategy;
use super::transfer::Transfer;
use super::work::{PlaneWork, Task};
use crate::kernels::{combine, update};
use crate::layout::{Buffer, Layout, Scalar};
use crate::stencil::Stencil;

/// The smallest number of slabs in a band. A thinner band would not repay the work that it
/// duplicates.
const THINNEST_BAND: usize = 12;

#[derive(Debug, Clone)]
pub(super) struct Level<T: Scalar, P> {
    pub strategy: Strategy,
    pub stencil: Stencil<T>,
    pub blocks: Blocks<T, P>,
    /// The weight `ω` of each relaxation step.
    pub weights: Vec<T>,
    pub transfer: Transfer<T>,
    /// Whether the next grid is visited twice.
    pub is_repeated: bool,
}

/// A ring buffer of the last three slabs of a stage. The numbering of slabs continues past a
/// periodic seam.
#[derive(Clone, Copy)]
struct Ring<'a, T> {
    slabs: &'a [T],
    layout: &'a Layout,
}

impl<'a, T> Ring<'a, T> {
    /// Returns a slab between its two neighbours. Beyond a wall nothing is coupled, so the slab
    /// stands in for the missing neighbour.
    fn around(self, slab: isize) -> [&'a [T]; 3] {
        let exists = |n: isize| {
            self.layout.mesh.periodic[1] || (0..self.layout.slabs() as isize).contains(&n)
        };
        let at = |n: isize| {
            self.layout.slab(self.slabs, if exists(n) { n } else { slab }.rem_euclid(3) as usize)
        };
        [at(slab - 1), at(slab), at(slab + 1)]
    }
}

/// A function that fills a slab, given its index.
type FirstStage<'a, T> = &'a mut dyn FnMut(usize, &mut PlaneWork<T>, &mut [T]);

/// The stages of a pass that follow its first stage.
struct Stages<'a, T> {
    rhs: &'a [T],
    /// The weights of the relaxation steps. A residual stage follows them if `has_residual` is
    /// true.
    weights: &'a [T],
    has_residual: bool,
    /// If this is given, the last stage writes its wanted slabs here instead of into its ring.
    results: Option<&'a mut [T]>,
}

impl<T: Scalar, P: PlaneSolver<T>> Level<T, P> {
    fn layout(&self) -> &Layout {
        &self.stencil.layout
    }

    fn wrap(&self, slab: isize) -> usize {
        let count = self.layout().slabs() as isize;
        (if (0..count).contains(&slab) { slab } else { slab.rem_euclid(count) }) as usize
    }

    /// Takes the first relaxation step, starting from zero.
    fn start(&self, j: usize, rhs: &[T], plane: &mut PlaneWork<T>, out: &mut [T]) {
        let rhs = self.layout().slab(rhs, j);
        let weight = self.weights[0];
        if let Blocks::Points(inverses) = &self.blocks {
            combine(out, [rhs, self.layout().slab(inverses, j)], |_, [rhs, inverse]| {
                weight * inverse * rhs
            });
        } else {
            update(out, rhs, |_, rhs| weight * rhs);
            self.blocks.solve(self.layout(), j, out, plane);
        }
        self.stencil.close_values(j, out);
    }

    fn relax(
        &self,
        j: usize,
        rhs: &[T],
        u: [&[T]; 3],
        weight: T,
        plane: &mut PlaneWork<T>,
        out: &mut [T],
    ) {
        if let Blocks::Points(inverses) = &self.blocks {
            return self.stencil.relax(j, rhs, u, (weight, self.layout().slab(inverses, j)), out);
        }
        self.stencil.residual(j, Some(rhs), u, out);
        self.blocks.solve(self.layout(), j, out, plane);
        update(out, u[1], |correction, u| u + weight * correction);
        self.stencil.close_values(j, out);
    }

    /// Runs one pass over the `wanted` slabs. It calls `done(slab, rings)` when a wanted slab has
    /// been through all stages.
    fn stream(
        &self,
        wanted: Range<isize>,
        Stages { rhs, weights, has_residual, mut results }: Stages<'_, T>,
        (rings, plane): (&mut Buffer<T>, &mut PlaneWork<T>),
        first: FirstStage<'_, T>,
        done: &mut dyn FnMut(isize, &[T]),
    ) {
        let layout = self.layout();
        let depth = weights.len() + usize::from(has_residual);
        let ring_len = 3 * layout.slab_len;
        let count = layout.slabs() as isize;
        let rings = rings.resize((depth + 1) * ring_len);
        for lead in wanted.start - depth as isize..wanted.end + depth as isize {
            for stage in 0..=depth {
                let slab = lead - stage as isize;
                let halo = (depth - stage) as isize;
                if slab < wanted.start - halo
                    || !(layout.mesh.periodic[1] || (0..count).contains(&slab))
                {
                    continue;
                }
                let j = self.wrap(slab);
                let (earlier, own) = rings.split_at_mut(stage * ring_len);
                let (room, place) = match results.as_deref_mut().filter(|_| stage == depth) {
                    Some(results) => (results, slab - wanted.start),
                    None => (own, slab.rem_euclid(3)),
                };
                let out = &mut room[place as usize * layout.slab_len..][..layout.slab_len];
                let Some(before) = stage.checked_sub(1) else {
                    first(j, plane, out);
                    continue;
                };
                let u = Ring { slabs: &earlier[before * ring_len..], layout }.around(slab);
                let rhs = layout.slab(rhs, j);
                match weights.get(before) {
                    Some(&weight) => self.relax(j, rhs, u, weight, plane, out),
                    None => self.stencil.residual(j, Some(rhs), u, out),
                }
            }
            if wanted.contains(&(lead - depth as isize)) {
                done(lead - depth as isize, rings);
            }
        }
    }

    fn ring<'a>(&'a self, rings: &'a [T], stage: usize) -> Ring<'a, T> {
        Ring { slabs: &rings[3 * stage * self.layout().slab_len..], layout: self.layout() }
    }

    /// Smooths from zero, and restricts the residual. If `smoothed` is empty, it restricts `rhs`
    /// itself without smoothing.
    pub fn descend(
        &self,
        rhs: &[T],
        smoothed: &mut [T],
        coarse_rhs: &mut [T],
        tasks: &mut [Task<T>],
    ) {
        let layout = self.layout();
        let is_smoothed = !smoothed.is_empty();
        let halving = self.transfer.steps[1].as_ref().map(|y| &y.halving);
        let weights = if is_smoothed { &self.weights[1..] } else { &[] };
        let last = weights.len() + usize::from(is_smoothed);
        self.in_bands(
            0..layout.slabs(),
            [smoothed, coarse_rhs],
            tasks,
            &|band, [smoothed, coarse_rhs], task| {
                let Task { rings, between, spare, plane, .. } = task;
                let owned = band.start as isize..band.end as isize;
                // The coarse slabs at the ends of the band also need the dropped slabs beside the
                // band.
                let coarse_of = |j: usize| {
                    halving.map_or(Some(j), |halving| halving.is_kept(j).then(|| halving.owner(j)))
                };
                let before = halving
                    .zip(coarse_of(band.start))
                    .is_some_and(|(halving, coarse)| halving.leader(coarse).is_some());
                let follows = |j: usize| {
                    halving
                        .zip(coarse_of(j))
                        .is_some_and(|(halving, coarse)| halving.has_follower(coarse))
                };
                let wanted = owned.start - isize::from(before)
                    ..owned.end + isize::from(follows(band.end - 1));
                let first = &mut |j: usize, plane: &mut PlaneWork<T>, out: &mut [T]| {
                    if is_smoothed {
                        return self.start(j, rhs, plane, out);
                    }
                    out.copy_from_slice(layout.slab(rhs, j));
                    self.stencil.close_residual(j, out);
                };
                let mut coarse_slabs = coarse_rhs.chunks_exact_mut(self.transfer.coarse.slab_len);
                let done = &mut |slab: isize, rings: &[T]| {
                    if is_smoothed && owned.contains(&slab) {
                        smoothed[(slab - owned.start) as usize * layout.slab_len..]
                            [..layout.slab_len]
                            .copy_from_slice(self.ring(rings, last - 1).around(slab)[1]);
                    }
                    let complete =
                        if coarse_of(self.wrap(slab)).is_none() { slab - 1 } else { slab };
                    if owned.contains(&complete)
                        && !follows(self.wrap(slab))
                        && let Some((coarse, out)) =
                            coarse_of(complete as usize).zip(coarse_slabs.next())
                    {
                        self.transfer.restrict(
                            coarse,
                            self.ring(rings, last).around(complete),
                            between.resize(layout.slab_len),
                            spare,
                            out,
                        );
                    }
                };
                self.stream(
                    wanted,
                    Stages { rhs, weights, has_residual: is_smoothed, results: None },
                    (rings, plane),
                    first,
                    done,
                );
            },
        );
    }

    /// Adds the interpolated `correction` to `base`, and then takes `steps` relaxation steps.
    pub fn ascend(
        &self,
        rhs: &[T],
        [base, correction]: [&[T]; 2],
        steps: usize,
        solution: &mut [T],
        tasks: &mut [Task<T>],
    ) {
        let layout = self.layout();
        self.in_bands(
            0..layout.slabs(),
            [solution, &mut []],
            tasks,
            &|band, [solution, _], task| {
                let Task { rings, expanded, plane, .. } = task;
                expanded.tags = [None; 2];
                let first = &mut |j: usize, _: &mut PlaneWork<T>, out: &mut [T]| {
                    expanded.add(&self.transfer, j, correction, layout.slab(base, j), out);
                    self.stencil.close_values(j, out);
                };
                let stages = Stages {
                    rhs,
                    weights: &self.weights[..steps],
                    has_residual: false,
                    results: Some(solution),
                };
                self.stream(
                    band.start as isize..band.end as isize,
                    stages,
                    (rings, plane),
                    first,
                    &mut |_, _| {},
                );
            },
        );
    }

    /// Solves a level whose blocks hold all its couplings, which takes one relaxation step.
    pub fn solve_blocks(&self, rhs: &[T], solution: &mut [T], tasks: &mut [Task<T>]) {
        self.in_bands(
            0..self.layout().slabs(),
            [solution, &mut []],
            tasks,
            &|band, [solution, _], task| {
                band.zip(solution.chunks_exact_mut(self.layout().slab_len))
                    .for_each(|(j, out)| self.start(j, rhs, &mut task.plane, out));
            },
        );
    }

    /// Divides the slabs of a fine and a coarse array among the tasks. Either array may be empty.
    fn in_bands(
        &self,
        band: Range<usize>,
        [fine, coarse]: [&mut [T]; 2],
        tasks: &mut [Task<T>],
        work: BandWork<'_, T>,
    ) {
        let slab_len = self.layout().slab_len;
        if tasks.len() == 1
            || band.len() < 2 * THINNEST_BAND
            || !eady_compute::worth_threads(band.len() * slab_len)
        {
            return work(band, [fine, coarse], &mut tasks[0]);
        }
        let middle = band.start + band.len() * (tasks.len() / 2) / tasks.len();
        let coarse_before =
            |j: usize| self.transfer.steps[1].as_ref().map_or(j, |y| y.halving.count_before(j));
        let coarse_cut =
            (coarse_before(middle) - coarse_before(band.start)) * self.transfer.coarse.slab_len;
        let fine = fine.split_at_mut(((middle - band.start) * slab_len).min(fine.len()));
        let coarse = coarse.split_at_mut(coarse_cut.min(coarse.len()));
        let tasks = tasks.split_at_mut(tasks.len() / 2);
        rayon::join(
            || self.in_bands(band.start..middle, [fine.0, coarse.0], tasks.0, work),
            || self.in_bands(middle..band.end, [fine.1, coarse.1], tasks.1, work),
        );
    }
}

type BandWork<'a, T> = &'a (dyn Fn(Range<usize>, [&mut [T]; 2], &mut Task<T>) + Sync);
