//! The network of a grid that has half the points along one axis.
//!
//! A dropped point takes the mean of its two neighbours, weighted by its links to them. This
//! interpolation follows any jump in the coefficient. Those two links combine in series. The
//! point's other terms are distributed between the neighbours, so the stencil does not widen.

use super::halving::Halving;
use crate::mesh::{Index, Mesh, others};
use crate::network::{Network, Role};

struct Coarsening<'a> {
    fine: &'a Network,
    axis: usize,
    coarse: Network,
    /// For each coarse point, its interpolation weight in the dropped point after it.
    weights: Vec<f64>,
}

/// A coarse point and the next one, with the fine indices of the first and of the point that is
/// dropped between them.
#[derive(Clone, Copy)]
struct Interval {
    index: Index,
    ends: [usize; 2],
    kept: usize,
    dropped: usize,
}

/// Halves a network along one axis. It returns the coarse network and the interpolation weights.
pub(super) fn coarsen(fine: &Network, axis: usize, halving: &Halving) -> (Network, Vec<f64>) {
    let mut shape = fine.mesh.shape;
    let mut steps = fine.steps.clone();
    (shape[axis], steps[axis]) = (halving.len(), halving.coarse_steps(&fine.steps[axis]));
    let mesh = Mesh::new(shape, fine.mesh.periodic);
    let kept = |index: Index| {
        fine.mesh.flat(index) + (halving.fine(index[axis]) - index[axis]) * fine.mesh.strides[axis]
    };
    let is_line = shape[axis] > 1;
    let stride = fine.mesh.strides[axis];
    let mut roles = Vec::with_capacity(mesh.len());
    let mut weights = vec![0.0; mesh.len()];
    mesh.points().for_each(|(point, index)| {
        let kept = kept(index);
        // A blocked point may come to stand for an open one beside it.
        roles.push(if fine.roles[kept] == Role::Fixed { Role::Fixed } else { Role::Free });
        if halving.has_follower(index[axis]) {
            let before = fine.links[axis][kept];
            let after = fine.links[axis][kept + fine.mesh.strides[axis]];
            weights[point] = if !is_line {
                1.0
            } else if before + after > 0.0 {
                before / (before + after)
            } else {
                0.5
            };
        }
    });
    // Inject the terms of the kept points. Terms along the axis are replaced later where a point is
    // dropped.
    let inject = |values: &Vec<f64>, survives: bool| {
        let mut injected = Vec::new();
        if survives && !values.is_empty() {
            injected.reserve_exact(mesh.len());
            for block in values.chunks(stride * fine.mesh.shape[axis]) {
                let kept = (0..halving.len()).map(|coarse| stride * halving.fine(coarse));
                if stride == 1 {
                    injected.extend(kept.map(|start| block[start]));
                } else {
                    kept.for_each(|start| injected.extend_from_slice(&block[start..][..stride]));
                }
            }
        }
        injected
    };
    let mut sinks = inject(&fine.sinks, true);
    sinks = if sinks.is_empty() { vec![0.0; mesh.len()] } else { sinks };
    let coarse = Network {
        mesh,
        roles,
        steps,
        links: [0, 1, 2].map(|d| inject(&fine.links[d], is_line || d != axis)),
        drifts: [0, 1, 2].map(|d| inject(&fine.drifts[d], is_line || d != axis)),
        cross: [0, 1, 2].map(|third| inject(&fine.cross[third], is_line || third == axis)),
        sinks,
    };
    let mut work = Coarsening { fine, axis, coarse, weights };
    let intervals = || {
        mesh.points().filter(|(_, index)| halving.has_follower(index[axis])).map(
            |(point, index)| Interval {
                index,
                ends: [point, mesh.ahead(axis, point, index)],
                kept: kept(index),
                dropped: kept(index) + fine.mesh.strides[axis],
            },
        )
    };
    intervals().for_each(|interval| work.join_in_series(interval));
    for across in mesh.axes().filter(|&d| d != axis) {
        intervals().for_each(|interval| work.distribute_links(interval, across));
    }
    for third in (0..3).filter(|&third| !work.coarse.cross[third].is_empty()).collect::<Vec<_>>() {
        intervals().for_each(|interval| work.distribute_cross_term(interval, third));
    }
    work.coarse.drop_absent_terms();
    (work.coarse, work.weights)
}

impl Coarsening<'_> {
    #[inline(always)]
    fn join_in_series(&mut self, Interval { ends: [left, right], kept, dropped, .. }: Interval) {
        let fine = self.fine;
        let coarse = &mut self.coarse;
        let d = self.axis;
        let weight = self.weights[left];
        let (link, drift);
        if fine.roles[dropped] == Role::Fixed {
            // The couplings to a fixed point become a link if one neighbour is fixed too, and
            // otherwise become sinks.
            let couplings = [fine.couplings(d, kept)[0], fine.couplings(d, dropped)[1]];
            (link, drift) = match [coarse.is_free(left), coarse.is_free(right)] {
                [true, false] => (couplings[0], 0.0),
                [false, true] => (couplings[1], 0.0),
                [false, false] => (0.0, 0.0),
                [true, true] => {
                    coarse.sinks[left] += couplings[0];
                    coarse.sinks[right] += couplings[1];
                    (0.0, 0.0)
                }
            };
        } else {
            if let Some(sink) = fine.sinks.get(dropped) {
                coarse.sinks[left] += weight * sink;
                coarse.sinks[right] += (1.0 - weight) * sink;
            }
            let drifts = &fine.drifts[d];
            link = weight * fine.links[d][dropped];
            drift = if drifts.is_empty() || link == 0.0 {
                0.0
            } else {
                (1.0 - weight) * drifts[kept] + weight * drifts[dropped]
            };
        }
        for (terms, value) in [(&mut coarse.links[d], link), (&mut coarse.drifts[d], drift)] {
            terms.get_mut(left).into_iter().for_each(|term| *term = value);
        }
    }

    /// Distributes the link from the dropped point to its neighbour along the axis `across`.
    #[inline(always)]
    fn distribute_links(&mut self, Interval { index, ends, dropped, .. }: Interval, across: usize) {
        let fine = self.fine;
        let coarse = &mut self.coarse;
        let link = fine.links[across][dropped];
        let is_fixed = [dropped, fine.mesh.ahead(across, dropped, index)]
            .map(|point| fine.roles[point] == Role::Fixed);
        if link == 0.0 || is_fixed == [true; 2] {
            return;
        }
        let partners = ends.map(|end| coarse.mesh.ahead(across, end, index));
        let own = self.weights[ends[0]];
        let other = self.weights[partners[0]];
        let (own, other) =
            (if is_fixed[0] { other } else { own }, if is_fixed[1] { own } else { other });
        // Unequal weights also couple the left of one row to the right of the other. That diagonal
        // link is routed round the corner to which the rows are more strongly attached.
        let gap = (own - other).abs();
        // A link as small as rounding would make a blocked point active, and its inverse diagonal
        // would overflow single precision.
        let [to_left, to_right] = [own.min(other), 1.0 - own.max(other)];
        let left = if gap < 1.0 { to_left / (to_left + to_right) } else { 0.5 };
        if gap > 1e-9 {
            let (lower, higher) =
                if own < other { (ends[0], partners[0]) } else { (partners[0], ends[0]) };
            coarse.links[self.axis][lower] += link * gap * gap * left;
            coarse.links[self.axis][higher] += link * gap * gap * (1.0 - left);
        }
        for ((end, partner), fraction) in ends.into_iter().zip(partners).zip([left, 1.0 - left]) {
            if is_fixed[0] && coarse.is_free(end) {
                coarse.sinks[partner] += fraction * fine.couplings(across, dropped)[1];
            } else if is_fixed[1] && coarse.is_free(partner) {
                coarse.sinks[end] += fraction * fine.couplings(across, dropped)[0];
            } else {
                coarse.links[across][end] += fraction * link;
                if let Some(drift) = fine.drifts[across].get(dropped) {
                    coarse.drifts[across][end] += fraction * drift;
                }
            }
        }
    }

    #[inline(always)]
    fn distribute_cross_term(
        &mut self,
        Interval { index, ends: [left, right], kept, dropped }: Interval,
        third: usize,
    ) {
        let beside = others(third).into_iter().filter(|&d| d != self.axis);
        let opposite = beside.fold(left, |point, d| self.coarse.mesh.ahead(d, point, index));
        let weight = 0.5 * (self.weights[left] + self.weights[opposite]);
        let fine = &self.fine.cross[third];
        let coarse = &mut self.coarse.cross[third];
        if third == self.axis {
            coarse[left] += weight * fine[dropped];
            coarse[right] += (1.0 - weight) * fine[dropped];
        } else {
            coarse[left] = (1.0 - weight) * fine[kept] + weight * fine[dropped];
        }
    }
}
