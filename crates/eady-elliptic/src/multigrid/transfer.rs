//! Coarsening one axis: which points stay, and how values move between the two grids.

use eady_grid::internal::for_each_row;

use crate::network::Ends;

/// Each new value along an axis as a weighted sum of `K` old ones.
#[derive(Debug, Clone)]
pub(super) struct Weights<const K: usize>(Vec<[(usize, f64); K]>);

impl<const K: usize> Weights<K> {
    /// Maps `source`, whose `shape` is updated, along `axis`; stores `merge(old, new)` in `target`.
    pub fn apply(
        &self,
        axis: usize,
        shape: &mut [usize; 3],
        source: &[f64],
        target: &mut [f64],
        merge: impl Fn(f64, f64) -> f64 + Sync,
    ) {
        let old_len = std::mem::replace(&mut shape[axis], self.0.len());
        let lanes: usize = shape[axis + 1..].iter().product();
        let target = &mut target[..shape.iter().product()];
        if lanes == 1 {
            return for_each_row(
                target,
                self.0.len(),
                #[inline(always)]
                |row, out| {
                    let source = &source[row * old_len..][..old_len];
                    for (out, taps) in out.iter_mut().zip(&self.0) {
                        *out = merge(
                            *out,
                            taps.iter().map(|&(index, weight)| weight * source[index]).sum(),
                        );
                    }
                },
            );
        }
        for_each_row(
            target,
            lanes,
            #[inline(always)]
            |row, out| {
                let (block, taps) = (row / self.0.len(), &self.0[row % self.0.len()]);
                let rows: [&[f64]; K] = std::array::from_fn(|k| {
                    &source[(block * old_len + taps[k].0) * lanes..][..out.len()]
                });
                for (lane, out) in out.iter_mut().enumerate() {
                    *out = merge(*out, (0..K).map(|k| taps[k].1 * rows[k][lane]).sum());
                }
            },
        );
    }
}

#[derive(Debug, Clone)]
pub(super) struct Transfer {
    pub axis: usize,
    /// The fine points that are also coarse points.
    kept: Vec<usize>,
    /// Linear interpolation.
    pub prolongation: Weights<2>,
    /// Its transpose, which keeps the cycle symmetric.
    pub restriction: Weights<3>,
}

impl Transfer {
    /// Drops every second point of an axis whose points are `steps` apart, and updates the steps.
    pub fn new(axis: usize, ends: Ends, steps: &mut Vec<f64>) -> Self {
        let len = steps.len() + usize::from(ends != Ends::Periodic);
        if len == 2 {
            steps.clear();
            let restriction = Weights(vec![[(0, 1.0), (1, 1.0), (1, 0.0)]]);
            return Self {
                axis,
                kept: vec![0],
                prolongation: Weights(vec![[(0, 1.0), (0, 0.0)]; 2]),
                restriction,
            };
        }
        // An odd number of steps leaves one unmerged. Choosing the widest keeps coarse grids even.
        let widest = (0..steps.len()).step_by(2).max_by(|&a, &b| steps[a].total_cmp(&steps[b]));
        let unmerged = widest.filter(|_| steps.len() % 2 == 1).unwrap_or(len);
        let kept: Vec<usize> =
            (0..len).filter(|&point| point % 2 == usize::from(point > unmerged)).collect();

        let mut prolongation = Vec::with_capacity(len);
        let mut restriction: Vec<_> =
            kept.iter().map(|&point| [(point, 1.0), (point, 0.0), (point, 0.0)]).collect();
        for (coarse, &point) in kept.iter().enumerate() {
            prolongation.push([(coarse, 1.0), (coarse, 0.0)]);
            if point + 1 < *kept.get(coarse + 1).unwrap_or(&len) {
                let (next, share) =
                    ((coarse + 1) % kept.len(), steps[point] / (steps[point] + steps[point + 1]));
                prolongation.push([(coarse, 1.0 - share), (next, share)]);
                (restriction[coarse][2], restriction[next][1]) =
                    ((point + 1, 1.0 - share), (point + 1, share));
            }
        }
        let transfer = Self {
            axis,
            kept,
            prolongation: Weights(prolongation),
            restriction: Weights(restriction),
        };
        *steps = transfer
            .spans(steps.len())
            .filter(|span| !span.is_empty())
            .map(|span| steps[span].iter().sum())
            .collect();
        transfer
    }

    pub fn coarse_len(&self) -> usize {
        self.kept.len()
    }

    /// The fine steps, of `count` in all, that make up the step after each coarse point.
    fn spans(&self, count: usize) -> impl Iterator<Item = std::ops::Range<usize>> + '_ {
        self.kept
            .iter()
            .enumerate()
            .map(move |(coarse, &point)| point..*self.kept.get(coarse + 1).unwrap_or(&count))
    }

    /// Sums quantities that act in parallel: sinks, and links along the other axes.
    pub fn in_parallel(&self, mut shape: [usize; 3], values: &[f64]) -> Vec<f64> {
        let mut coarse = vec![0.0; values.len() / shape[self.axis] * self.coarse_len()];
        if !values.is_empty() {
            self.restriction.apply(self.axis, &mut shape, values, &mut coarse, |_, new| new);
        }
        coarse
    }

    /// Joins the links along this axis, which act in series.
    pub fn in_series(&self, shape: [usize; 3], links: &[f64]) -> Vec<f64> {
        if self.coarse_len() == 1 {
            return Vec::new();
        }
        let (len, lanes) = (shape[self.axis], shape[self.axis + 1..].iter().product::<usize>());
        let mut coarse = Vec::with_capacity(links.len() / len * self.coarse_len());
        for block in links.chunks(len * lanes) {
            for span in self.spans(len) {
                coarse.extend((0..lanes).map(|lane| {
                    span.clone().map(|n| block[n * lanes + lane].recip()).sum::<f64>().recip()
                }));
            }
        }
        coarse
    }
}
