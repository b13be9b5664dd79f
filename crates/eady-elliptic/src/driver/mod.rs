//! What all solvers share: the true operator, the null space, and deciding when to stop.

mod packing;
mod progress;

use eady_grid::internal::require;
use eady_grid::{Axis, SolveError, SolveReport};
use ndarray::{ArrayView3, ArrayViewMut3};

pub(crate) use self::progress::Progress;
use crate::discretization::{Discretization, Problem, SideTerm, Volumes};
use crate::kernels::dot;
use crate::layout::{Buffer, Layout, Runs};
use crate::mesh::Index;
use crate::network::{Network, Role};
use crate::null_space::{Region, floating_regions};
use crate::sides::SideSources;
use crate::stencil::Stencil;
use crate::{End, Options, Side};

/// A net source this small beside the sum of the sources' sizes is rounding.
const NEGLIGIBLE_IMBALANCE: f64 = 1e-10;
/// No residual above this passes for rounding. A resonant equation would otherwise seem solved by a huge field.
const HIGHEST_FLOOR: f64 = 1e-3;

#[derive(Debug, Clone)]
pub(crate) struct Driver {
    pub rank: usize,
    pub axes: [Axis; 3],
    pub sides: [Option<[Side; 2]>; 3],
    pub stencil: Stencil<f64>,
    pub options: Options,
    pub is_symmetric: bool,
    pub is_definite: bool,
    /// The `[k, j]` of the rows that are one unknown.
    pub poles: Vec<[usize; 2]>,
    pub regions: Vec<Region>,
    pub volumes: Volumes,
    side_terms: [[Vec<SideTerm>; 2]; 3],
    /// The points of each [`Role`].
    roles: [Runs; 3],
}

/// One solve. On entry `solution` holds the first guess and the fixed values.
pub(crate) struct Request<'a> {
    pub rhs: ArrayView3<'a, f64>,
    pub sides: &'a SideSources<'a>,
    pub solution: ArrayViewMut3<'a, f64>,
}

/// The vectors of `A x = b`, with the residual `r`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Vectors {
    pub b: Buffer<f64>,
    pub x: Buffer<f64>,
    pub r: Buffer<f64>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Scratch {
    vectors: Vectors,
    history: Vec<f64>,
}

impl Driver {
    /// Also gives the network, for a solver to plan with.
    pub fn new(problem: &Problem<'_>, options: Options) -> Result<(Self, Network), SolveError> {
        options.check()?;
        let Discretization { network, volumes, side_terms, is_definite } =
            Discretization::of(problem)?;
        let mesh = network.mesh;
        let layout = Layout::new(network.mesh);
        let rows = End::BOTH.map(|end| end.index(mesh.shape[1]));
        let is_one_unknown = |&[k, j]: &[usize; 2]| {
            let is_tied = |point: usize| network.is_free(point) && network.links[2][point] > 0.0;
            mesh.periodic[2]
                && problem.metric.is_pole(problem.axes[1].points()[j])
                && (0..mesh.shape[2]).all(|i| is_tied(mesh.flat([k, j, i])))
        };
        let driver = Self {
            rank: problem.rank,
            axes: problem.axes.clone(),
            sides: problem.sides,
            stencil: Stencil::new(&network, 1.0),
            options,
            is_symmetric: network.is_symmetric(),
            is_definite,
            poles: rows
                .into_iter()
                .flat_map(|j| (0..mesh.shape[0]).map(move |k| [k, j]))
                .filter(is_one_unknown)
                .collect(),
            regions: floating_regions(&network, &volumes),
            volumes,
            side_terms,
            roles: [Role::Free, Role::Fixed, Role::Blocked]
                .map(|role| Runs::of(&layout, &network.roles, |own| own == role)),
        };
        Ok((driver, network))
    }

    pub fn layout(&self) -> &Layout {
        &self.stencil.layout
    }

    /// The unknowns of a slab, in order, and their slots in the whole array.
    pub fn free_points(&self, j: usize) -> impl Iterator<Item = (Index, usize)> {
        self.roles[Role::Free as usize].in_slab(j).iter().flat_map(move |run| {
            let [k, _, first] = self.start_of(j, run);
            (first..first + run.len()).map(move |i| ([k, j, i], self.layout().slot([k, j, i])))
        })
    }

    /// Gives each point of a pole row the mean of the row.
    #[inline]
    pub fn merge_poles(&self, j: usize, slab: &mut [f64], wrap: bool) {
        let layout = self.layout();
        if j == 0 || j + 1 == layout.slabs() {
            for [k, _] in self.poles.iter().filter(|pole| pole[1] == j) {
                let row = &mut slab[k * layout.stride..][..layout.stride];
                let points = &mut row[layout.columns()];
                points.fill(points.iter().sum::<f64>() / points.len() as f64);
                layout.close_rows(row, wrap);
            }
        }
    }

    /// One slab of `b − A x`. If `b` is `None`, it counts as zero.
    #[inline]
    pub fn residual_slab(&self, j: usize, b: Option<&[f64]>, x: &[f64], out: &mut [f64]) {
        self.stencil.residual(
            j,
            b.map(|b| self.layout().slab(b, j)),
            self.layout().around(x, j),
            out,
        );
        self.merge_poles(j, out, false);
    }

    pub fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        let layout = self.layout();
        layout.sum_over::<()>(&mut [], |j, _| dot(layout.slab(a, j), layout.slab(b, j)))
    }

    /// Sets `r`, without the net sources that no correction can remove, and gives its norm.
    pub fn residual(&self, vectors: &mut Vectors) -> f64 {
        self.residual_if(true, vectors)
    }

    fn residual_if(&self, has_x: bool, Vectors { b, x, r }: &mut Vectors) -> f64 {
        let squares = self.layout().sum_over(r, |j, r| {
            if has_x {
                self.residual_slab(j, Some(b), x, r);
            } else {
                r.copy_from_slice(self.layout().slab(b, j));
                self.merge_poles(j, r, false);
            }
            dot(r, r)
        });
        self.regions.iter().for_each(|region| _ = region.balance(r, &self.volumes));
        if self.regions.is_empty() { squares } else { self.dot(r, r) }.sqrt()
    }

    /// Calls `improve` until the true residual is small enough. That must add a correction for `r` to `x`, may overwrite
    /// `r`, and records each cycle.
    pub fn solve(
        &self,
        Request { rhs, sides, mut solution }: Request<'_>,
        options: &Options,
        Scratch { vectors, history }: &mut Scratch,
        improve: &mut dyn FnMut(&mut Vectors, &mut Progress<'_>),
    ) -> Result<SolveReport, SolveError> {
        let mut report = SolveReport::default();
        for vector in [&mut vectors.b, &mut vectors.x, &mut vectors.r] {
            vector.resize(self.layout().len());
        }
        self.pack_rhs(rhs, sides, &mut vectors.b)?;
        if self.is_symmetric {
            report.removed_mean =
                self.remove_net_sources(&mut vectors.b, None, NEGLIGIBLE_IMBALANCE, options)?;
        }
        let [has_fixed, has_guess] =
            self.pack_solution(solution.view(), sides, false, &mut vectors.x)?;
        let reference = self.residual_if(has_fixed, vectors);
        let is_trivial = reference == 0.0 && vectors.r.iter().all(|value| *value == 0.0);
        if !is_trivial {
            require(
                (1e-120..1e120).contains(&reference),
                "the norm of the right side",
                "from 1e-120 to 1e120",
                reference,
            )?;
            let mut norm = reference;
            if has_guess {
                self.pack_solution(solution.view(), sides, true, &mut vectors.x)?;
                norm = self.residual(vectors);
            }
            let mut progress = Progress::new(history, options, reference, norm);
            self.iterate(vectors, options, &mut progress, improve)?;
            (report.cycles, report.residual) = (progress.cycles(), progress.residual());
        }
        if !self.is_symmetric && !self.regions.is_empty() {
            // What must balance is known only from the solution.
            let Vectors { b, x, r } = vectors;
            self.layout().for_each(r, |j, r| self.residual_slab(j, Some(b), x, r));
            let negligible =
                NEGLIGIBLE_IMBALANCE.max(100.0 * options.tolerance.max(report.residual));
            report.removed_mean = self.remove_net_sources(r, Some(b), negligible, options)?;
        }
        self.unpack(&vectors.x, &mut solution);
        Ok(report)
    }

    fn iterate(
        &self,
        vectors: &mut Vectors,
        options: &Options,
        progress: &mut Progress<'_>,
        improve: &mut dyn FnMut(&mut Vectors, &mut Progress<'_>),
    ) -> Result<(), SolveError> {
        let mut previous = f64::INFINITY;
        while !progress.is_met() {
            let may_be_floor = options.accepts_floor
                && progress.cycles() > 0
                && progress.residual() < HIGHEST_FLOOR;
            if may_be_floor && progress.norm <= self.rounding_floor(&vectors.x) {
                break;
            }
            if !(0.0..0.9 * previous).contains(&progress.norm) || progress.is_spent() {
                return Err(progress.failure());
            }
            previous = progress.norm;
            improve(vectors, progress);
            self.regions
                .iter()
                .for_each(|region| region.remove_mean(&mut vectors.x, &self.volumes));
            self.layout().close_rows(&mut vectors.x, true);
            progress.confirm(self.residual(vectors));
        }
        if progress.cycles() == 0 {
            self.regions
                .iter()
                .for_each(|region| region.remove_mean(&mut vectors.x, &self.volumes));
        }
        Ok(())
    }

    /// Gives the largest constant that this takes from the right side of a region. It is judged beside the `sources`,
    /// which are the `imbalances` themselves unless they are given.
    fn remove_net_sources(
        &self,
        imbalances: &mut [f64],
        sources: Option<&[f64]>,
        negligible: f64,
        options: &Options,
    ) -> Result<f64, SolveError> {
        let mut largest = 0.0f64;
        for region in &self.regions {
            let size = region.sum(sources.unwrap_or(imbalances), f64::abs) / region.volume;
            // A second pass takes what rounding left of a mean that dwarfed the rest.
            let mean = region.balance(imbalances, &self.volumes)
                + region.balance(imbalances, &self.volumes);
            if !options.remove_mean && mean.abs() > negligible * size {
                let region =
                    (!region.is_all).then(|| region.first_point()[3 - self.rank..].to_vec());
                return Err(SolveError::Incompatible { mean, region });
            }
            largest = if mean.abs() > largest.abs() { mean } else { largest };
        }
        Ok(largest)
    }

    /// The residual that an error of two units in the last place of each value would leave.
    fn rounding_floor(&self, x: &[f64]) -> f64 {
        let term = |(index, slot): (Index, usize)| {
            let diagonal =
                self.stencil.neighbours(index).map(|(_, coupling)| coupling.abs()).sum::<f64>();
            ((diagonal + self.stencil.sink(index).abs()) * x[slot]).powi(2)
        };
        2.0 * f64::EPSILON
            * self
                .layout()
                .sum_over::<()>(&mut [], |j, _| self.free_points(j).map(term).sum())
                .sqrt()
    }
}
