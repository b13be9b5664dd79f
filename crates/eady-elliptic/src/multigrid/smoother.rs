//! The factored blocks of the smoother: points, lines or planes. Each block leaves out the cross
//! terms that reach beyond it.

use super::strategy::Block;
use super::work::{PlaneWork, Work};
use crate::kernels::update;
use crate::layout::{Buffer, Layout, Scalar};
use crate::lines::{Lines, System};
use crate::mesh::Mesh;
use crate::network::Network;

/// An approximate inverse of one slab. Multigrid implements it, and so relaxes planes with
/// two-dimensional cycles.
pub(super) trait PlaneSolver<T: Scalar>: Sync {
    /// Builds the solver for the network of a slab times `scale`.
    fn of_plane(network: Network, scale: f64) -> Self;

    fn bytes(&self) -> usize;

    /// Replaces residuals by their corrections.
    fn solve_plane(&self, slab: &mut [T], work: &mut Work<T>);
}

#[derive(Debug, Clone)]
pub(super) enum Blocks<T: Scalar, P> {
    /// The inverse of the diagonal.
    Points(Buffer<T>),
    Columns(Lines<T>),
    Rows(Lines<T>),
    /// One solver for each slab.
    Planes(Vec<P>),
}

impl<T: Scalar, P: PlaneSolver<T>> Blocks<T, P> {
    /// Factors the blocks of the network times `scale`.
    pub fn new(network: &Network, block: Block, scale: f64) -> Self {
        let mesh = network.mesh;
        let layout = Layout::new(network.mesh);
        match block {
            Block::Point => {
                let mut inverses = network.excess(block.axes());
                inverses.iter_mut().for_each(|diagonal| {
                    *diagonal = if *diagonal > 0.0 { diagonal.recip() } else { 0.0 }
                });
                Self::Points(layout.store(&inverses, scale.recip()))
            }
            Block::Column => Self::Columns(lines(network, block, 0, scale)),
            Block::Row => Self::Rows(lines(network, block, 2, scale)),
            Block::Plane => Self::Planes(
                (0..mesh.shape[1]).map(|j| P::of_plane(plane(network, j), scale)).collect(),
            ),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Points(inverses) => size_of_val(&inverses[..]),
            Self::Columns(lines) | Self::Rows(lines) => lines.bytes(),
            Self::Planes(planes) => planes.iter().map(P::bytes).sum(),
        }
    }

    /// Replaces a slab of residuals by the corrections of its blocks.
    pub fn solve(&self, layout: &Layout, j: usize, slab: &mut [T], plane_work: &mut PlaneWork<T>) {
        match self {
            Self::Points(inverses) => {
                update(slab, layout.slab(inverses, j), |residual, inverse| residual * inverse)
            }
            Self::Columns(lines) => lines.solve(j, slab),
            Self::Rows(lines) => {
                for (k, row) in slab.chunks_exact_mut(layout.stride).enumerate() {
                    lines.solve(j * layout.mesh.shape[0] + k, &mut row[layout.columns()]);
                }
            }
            Self::Planes(planes) => planes[j].solve_plane(slab, plane_work.get_or_insert_default()),
        }
    }
}

fn lines<T: Scalar>(network: &Network, block: Block, d: usize, scale: f64) -> Lines<T> {
    let mesh = network.mesh;
    let layout = Layout::new(network.mesh);
    // Columns are solved across a whole row of slots, and rows one by one.
    let (lanes, len) = if d == 0 { (layout.stride, layout.len()) } else { (1, mesh.len()) };
    let is_symmetric = network.drifts[d].is_empty();
    let beyond = network.excess(block.axes());
    let [mut on, mut back, mut excess] =
        [len, if is_symmetric { 0 } else { len }, len].map(|len| vec![0.0; len]);
    mesh.points().filter(|(point, _)| network.is_free(*point)).for_each(
        |(point, index @ [k, j, i])| {
            let slot = if d == 0 {
                layout.slot(index)
            } else {
                (j * mesh.shape[0] + k) * mesh.shape[2] + i
            };
            excess[slot] = beyond[point];
            if network.is_free(mesh.ahead(d, point, index)) {
                let couplings = network.couplings(d, point);
                on[slot] = couplings[0];
                back.get_mut(slot).into_iter().for_each(|back| *back = couplings[1]);
            }
        },
    );
    let back = (!is_symmetric).then_some(&back[..]);
    Lines::factor(
        &System {
            len: mesh.shape[d],
            lanes,
            is_ring: mesh.periodic[d],
            on: &on,
            back,
            excess: &excess,
        },
        scale,
    )
}

/// Returns one slab as a network of its own, with `z` in the place of `y`. The other slabs are held
/// at zero.
fn plane(network: &Network, j: usize) -> Network {
    let mesh = network.mesh;
    let Network { links, drifts, cross, steps, .. } = network;
    let points = || mesh.plane(1, j).map(|index| (mesh.flat(index), index));
    let cut = |values: &Vec<f64>| {
        if values.is_empty() {
            Vec::new()
        } else {
            points().map(|(point, _)| values[point]).collect()
        }
    };
    let across = |point, index| {
        network.couplings(1, point)[0] + network.couplings(1, mesh.behind(1, point, index))[1]
    };
    let sink = |(point, index)| {
        network.sink(point) + if mesh.shape[1] > 1 { across(point, index) } else { 0.0 }
    };
    Network {
        mesh: Mesh::new(
            [1, mesh.shape[0], mesh.shape[2]],
            [false, mesh.periodic[0], mesh.periodic[2]],
        ),
        roles: points().map(|(point, _)| network.roles[point]).collect(),
        steps: [vec![0.0], steps[0].clone(), steps[2].clone()],
        links: [Vec::new(), cut(&links[0]), cut(&links[2])],
        drifts: [Vec::new(), cut(&drifts[0]), cut(&drifts[2])],
        cross: [cut(&cross[1]), Vec::new(), Vec::new()],
        sinks: points().map(sink).collect(),
    }
}
