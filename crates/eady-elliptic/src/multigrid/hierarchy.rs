//! The grids from fine to coarse, and the cycles through them.

use std::mem::swap;

use ndarray::Array3;

use super::dense::Dense;
use super::level::Level;
use super::smoother::{Blocks, PlaneSolver};
use super::strategy::Strategy;
use super::transfer::Transfer;
use super::v_cycle::{pack, unpack, v_cycle};
use super::work::{Fields, Task, Work};
use crate::kernels::update;
use crate::layout::{Layout, Scalar};
use crate::network::{Network, Role};
use crate::stencil::Stencil;
use crate::{Cycle, Options};

/// The grids of a multigrid cycle, which is an approximate inverse of a network times `scale`. The
/// cycle is symmetric and definite if the network is.
#[derive(Debug, Clone)]
pub(super) struct Hierarchy<T: Scalar> {
    pub scale: f64,
    levels: Vec<Level<T, Self>>,
    /// The direct solver of the coarsest grid. It is `None` if the blocks of the last level already
    /// solve that level.
    coarsest: Option<Dense<T>>,
}

impl<T: Scalar> Hierarchy<T> {
    /// Builds the grids. The first levels follow `strategies`, as long as those halve an axis.
    pub fn new(
        mut network: Network,
        scale: f64,
        options: &Options,
        strategies: &[Strategy],
    ) -> Self {
        // With this many unknowns, elimination costs no more than a sweep over the finest grid.
        let most_for_elimination = network.mesh.len().isqrt().clamp(8, 400);
        let is_w = options.cycle == Some(Cycle::W);
        let mut levels = Vec::new();
        let mut last_repeated = network.mesh.len();
        let finest = network.mesh.len() as f64;
        while network
            .roles
            .iter()
            .filter(|role| **role == Role::Free)
            .nth(most_for_elimination)
            .is_some()
        {
            let planned =
                strategies.get(levels.len()).filter(|strategy| strategy.is_halved != [false; 3]);
            let strategy =
                planned.copied().unwrap_or_else(|| Strategy::choose(&network, options.smoother));
            let stencil = Stencil::new(&network, scale);
            let blocks = Blocks::new(&network, strategy.block, scale);
            let weights = strategy
                .weights(network.mesh.len() as f64 / finest, network.is_symmetric())
                .into_iter()
                .map(T::of)
                .collect();
            let transfer;
            (transfer, network) = Transfer::new(network, strategy.is_halved);
            let is_repeated = is_w && 3 * network.mesh.len() <= last_repeated;
            last_repeated = if is_repeated { network.mesh.len() } else { last_repeated };
            levels.push(Level { strategy, stencil, blocks, weights, transfer, is_repeated });
            if strategy.is_halved == [false; 3] {
                return Self { scale, levels, coarsest: None };
            }
        }
        Self { scale, levels, coarsest: Some(Dense::new(&network, scale)) }
    }

    pub fn strategies(&self) -> Vec<Strategy> {
        self.levels.iter().map(|level| level.strategy).collect()
    }

    pub fn bytes(&self) -> usize {
        let of_level = |level: &Level<T, Self>| {
            level.stencil.bytes() + level.blocks.bytes() + level.transfer.bytes()
        };
        self.levels.iter().map(of_level).chain(self.coarsest.iter().map(Dense::bytes)).sum()
    }

    fn layouts(&self) -> impl Iterator<Item = &Layout> {
        self.levels
            .iter()
            .map(|level| &level.stencil.layout)
            .chain(self.coarsest.iter().map(|dense| &dense.layout))
    }

    /// Sizes the workspace for these grids and this number of threads, and returns the buffer for
    /// the right side.
    pub fn prepare<'w>(&self, work: &'w mut Work<T>, tasks: usize) -> &'w mut [T] {
        work.tasks.resize_with(tasks, Task::default);
        work.fields.resize_with(work.fields.len().max(self.levels.len() + 1), Fields::default);
        for (Fields { rhs, smoothed, solution, .. }, layout) in
            work.fields.iter_mut().zip(self.layouts())
        {
            [rhs, smoothed, solution].into_iter().for_each(|field| _ = field.resize(layout.len()));
        }
        work.rhs_mut()
    }

    /// Runs one V-cycle or W-cycle, starting from zero.
    pub fn cycle(&self, work: &mut Work<T>) {
        self.visit(0, &mut work.fields, &mut work.tasks);
    }

    /// Runs one V-cycle for the same right side in the plain and in the streamed form.
    pub fn plain_and_streamed(&self, rhs: &Array3<f64>) -> [Array3<f64>; 2] {
        let layout = self.layouts().next().expect("there is a grid");
        let mut work = Work::default();
        self.prepare(&mut work, rayon::current_num_threads()).copy_from_slice(&pack(layout, rhs));
        self.cycle(&mut work);
        [v_cycle(&self.levels, self.coarsest.as_ref(), rhs), unpack(layout, work.solution())]
    }

    /// Runs one cycle of full multigrid. It overwrites the right side.
    pub fn full_cycle(&self, work: &mut Work<T>) {
        self.build_up(0, &mut work.fields, &mut work.tasks);
    }

    fn has_coarser(&self, depth: usize) -> bool {
        depth + 1 < self.levels.len() + usize::from(self.coarsest.is_some())
    }

    fn visit(&self, depth: usize, fields: &mut [Fields<T>], tasks: &mut [Task<T>]) {
        let (own, coarser) = fields.split_first_mut().expect("each grid has its fields");
        match (self.levels.get(depth), &self.coarsest) {
            (Some(level), _) if self.has_coarser(depth) => {
                level.descend(&own.rhs, &mut own.smoothed, &mut coarser[0].rhs, tasks);
                self.visit(depth + 1, coarser, tasks);
                if level.is_repeated && self.has_coarser(depth + 1) {
                    self.revisit(depth + 1, coarser, tasks);
                }
                level.ascend(
                    &own.rhs,
                    [&own.smoothed, &coarser[0].solution],
                    level.weights.len(),
                    &mut own.solution,
                    tasks,
                );
            }
            (Some(level), _) => level.solve_blocks(&own.rhs, &mut own.solution, tasks),
            (None, dense) => dense
                .iter()
                .for_each(|dense| dense.solve(&own.rhs, &mut own.smoothed, &mut own.solution)),
        }
    }

    /// Improves the solution by a cycle on its residual, which replaces the right side.
    fn revisit(&self, depth: usize, fields: &mut [Fields<T>], tasks: &mut [Task<T>]) {
        let stencil = &self.levels[depth].stencil;
        let Fields { rhs, smoothed, solution, earlier } = &mut fields[0];
        let layout = &stencil.layout;
        layout.for_each(smoothed, |j, out| {
            stencil.residual(j, Some(layout.slab(rhs, j)), layout.around(solution, j), out)
        });
        swap(rhs, smoothed);
        earlier.resize(layout.len());
        swap(earlier, solution);
        self.visit(depth, fields, tasks);
        let Fields { solution, earlier, .. } = &mut fields[0];
        layout.for_each(solution, |j, slab| {
            update(slab, layout.slab(earlier, j), |new, old| old + new)
        });
    }

    fn build_up(&self, depth: usize, fields: &mut [Fields<T>], tasks: &mut [Task<T>]) {
        if !self.has_coarser(depth) {
            return self.visit(depth, fields, tasks);
        }
        let level = &self.levels[depth];
        let (own, coarser) = fields.split_first_mut().expect("each grid has its fields");
        level.descend(&own.rhs, &mut [], &mut coarser[0].rhs, tasks);
        self.build_up(depth + 1, coarser, tasks);
        own.smoothed.fill(T::zero());
        level.ascend(&own.rhs, [&own.smoothed, &coarser[0].solution], 0, &mut own.solution, tasks);
        self.revisit(depth, fields, tasks);
    }
}

impl<T: Scalar> PlaneSolver<T> for Hierarchy<T> {
    fn of_plane(network: Network, scale: f64) -> Self {
        Self::new(network, scale, &Options::default(), &[])
    }

    fn bytes(&self) -> usize {
        Hierarchy::bytes(self)
    }

    fn solve_plane(&self, slab: &mut [T], work: &mut Work<T>) {
        self.prepare(work, 1).copy_from_slice(slab);
        self.cycle(work);
        slab.copy_from_slice(work.solution());
    }
}
