//! The hierarchy of grids and the V-cycle over it.

use eady_grid::Axis;

use super::smoother::Smoother;
use super::strategy;
use super::transfer::Transfer;
use crate::network::Network;

/// Sweeps before and after each coarse correction.
const SWEEPS: usize = 2;

#[derive(Debug, Clone)]
pub(super) struct Level {
    smoothers: Vec<Smoother>,
    /// One for each coarsened axis, slowest axis first.
    transfers: Vec<Transfer>,
    /// The next coarser operator, unless a single unknown is left.
    coarse: Option<Network>,
}

/// The arrays of one level.
#[derive(Debug, Clone)]
pub(super) struct Workspace {
    pub solution: Vec<f64>,
    /// The other array of a half sweep, and the stages of a transfer.
    spare: [Vec<f64>; 2],
    coarse_rhs: Vec<f64>,
}

pub(super) fn build(finest: &Network, axes: &[Axis; 3]) -> Vec<Level> {
    let mut steps = axes.each_ref().map(|axis| axis.steps().map(f64::abs).collect::<Vec<_>>());
    let mut levels = vec![Level::new(finest, &mut steps)];
    while let Some(coarse) = levels.last().and_then(|level| level.coarse.as_ref()) {
        levels.push(Level::new(coarse, &mut steps));
    }
    levels
}

/// The operator of each level, finest first.
pub(super) fn networks<'a>(
    finest: &'a Network,
    levels: &'a [Level],
) -> impl Iterator<Item = &'a Network> {
    [finest].into_iter().chain(levels.iter().flat_map(|level| &level.coarse))
}

pub(super) fn workspaces(finest: &Network, levels: &[Level]) -> Vec<Workspace> {
    let workspace = |(network, level): (&Network, &Level)| Workspace {
        solution: vec![0.0; network.len()],
        spare: [vec![0.0; network.len()], vec![0.0; network.len()]],
        coarse_rhs: vec![0.0; level.coarse.as_ref().map_or(0, Network::len)],
    };
    networks(finest, levels).zip(levels).map(workspace).collect()
}

impl Level {
    fn new(network: &Network, steps: &mut [Vec<f64>; 3]) -> Self {
        let strategy = strategy::choose(network);
        let smoothers = match strategy.lines {
            [] => vec![Smoother::points(network)],
            axes => axes.iter().map(|&axis| Smoother::lines(network, axis)).collect(),
        };
        let transfers: Vec<_> = strategy
            .coarsened
            .iter()
            .map(|&d| Transfer::new(d, network.ends[d], &mut steps[d]))
            .collect();
        let coarse = transfers.iter().fold(None, |coarse, transfer| {
            Some(coarsen(coarse.as_ref().unwrap_or(network), transfer))
        });
        Self { smoothers, transfers, coarse }
    }

    /// The half sweeps before the coarse correction. Those after it mirror them, for symmetry.
    fn half_sweeps(&self) -> impl DoubleEndedIterator<Item = (&Smoother, usize)> {
        let rounds = SWEEPS.div_ceil(self.smoothers.len());
        (0..rounds)
            .flat_map(|_| &self.smoothers)
            .flat_map(|smoother| [(smoother, 0), (smoother, 1)])
    }
}

/// Keeps the seven-point form by treating the links as conductances.
fn coarsen(fine: &Network, transfer: &Transfer) -> Network {
    let mut shape = fine.shape;
    shape[transfer.axis] = transfer.coarse_len();
    let links = [0, 1, 2].map(|d| match d == transfer.axis {
        true => transfer.in_series(fine.shape, &fine.links[d]),
        false => transfer.in_parallel(fine.shape, &fine.links[d]),
    });
    Network::new(
        shape,
        fine.ends,
        links,
        fine.sinks.as_ref().map(|sinks| transfer.in_parallel(fine.shape, sinks)),
    )
}

/// Leaves an approximation to `A⁻¹ b` in the first workspace.
pub(super) fn v_cycle(
    network: &Network,
    b: &[f64],
    levels: &[Level],
    workspaces: &mut [Workspace],
) {
    let (level, (work, coarser)) =
        (&levels[0], workspaces.split_first_mut().expect("each level has a workspace"));
    let relax = |work: &mut Workspace, (smoother, colour): (&Smoother, usize)| {
        smoother.relax(network, colour, b, &work.solution, &mut work.spare[0]);
        std::mem::swap(&mut work.solution, &mut work.spare[0]);
    };
    work.solution.fill(0.0);
    level.half_sweeps().for_each(|half_sweep| relax(work, half_sweep));
    let Some(coarse) = &level.coarse else { return };

    let [mut source, mut target] = work.spare.each_mut();
    let mut shape = network.shape;
    network.residual(Some(b), &work.solution, source);
    for transfer in &level.transfers {
        transfer.restriction.apply(transfer.axis, &mut shape, source, target, |_, new| new);
        (source, target) = (target, source);
    }
    work.coarse_rhs.copy_from_slice(&source[..coarse.len()]);

    v_cycle(coarse, &work.coarse_rhs, &levels[1..], coarser);

    source[..coarse.len()].copy_from_slice(&coarser[0].solution);
    for transfer in level.transfers[1..].iter().rev() {
        transfer.prolongation.apply(transfer.axis, &mut shape, source, target, |_, new| new);
        (source, target) = (target, source);
    }
    let last = &level.transfers[0];
    last.prolongation.apply(
        last.axis,
        &mut shape,
        source,
        &mut work.solution,
        |old, correction| old + correction,
    );
    level.half_sweeps().rev().for_each(|half_sweep| relax(work, half_sweep));
}
