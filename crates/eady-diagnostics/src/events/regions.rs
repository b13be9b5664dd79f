//! The connected parts of a mask.

use std::f64::consts::TAU;

use eady_grid::{Axis, Grid};
use ndarray::{Array2, ArrayView2};

use crate::geometry::wrapped_index;

/// One connected area at one time. Positions are in the grid's coordinates.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// The time of the region, in s.
    pub time: f64,
    /// The area-weighted mean position `[x, y]`. It lies within the region even if the region crosses a seam.
    pub centre: [f64; 2],
    /// The range of `x` that the cells cover, and then the range of `y`. The ranges continue across a seam, so that
    /// they contain `centre`.
    pub bounds: [[f64; 2]; 2],
    /// The area of the region, in m². It is zero on a grid of one row.
    pub area: f64,
    /// The largest value of the field in the region.
    pub peak: f64,
}

/// A region with the `[row, column]` of its cells.
pub(super) struct Patch {
    pub region: Region,
    pub cells: Vec<[usize; 2]>,
}

/// Finds the sets of positive points that touch at a side or a corner. `weights` holds the areas, raised so that none
/// is zero.
pub(super) fn patches(
    grid: &Grid,
    time: f64,
    values: ArrayView2<'_, f64>,
    [areas, weights]: [&Array2<f64>; 2],
) -> Vec<Patch> {
    let mut is_free = values.mapv(|value| value > 0.0);
    let mut found = Vec::new();
    for (j, i) in ndarray::indices(grid.shape()) {
        if !std::mem::take(&mut is_free[[j, i]]) {
            continue;
        }
        let mut cells = vec![[j, i]];
        let mut next = 0;
        while let Some(&[j, i]) = cells.get(next) {
            next += 1;
            let around = |axis: &Axis, index: usize| {
                [-1, 0, 1].map(|step| wrapped_index(axis, index as i64 + step))
            };
            for j in around(grid.y(), j).into_iter().flatten() {
                let row = around(grid.x(), i).into_iter().flatten().map(|i| [j, i]);
                cells.extend(row.filter(|&cell| std::mem::take(&mut is_free[cell])));
            }
        }
        let [(x, west_east), (y, south_north)] = [(grid.x(), 1), (grid.y(), 0)]
            .map(|(axis, d)| spread(axis, cells.iter().map(|&cell| (cell[d], weights[cell]))));
        let area = cells.iter().map(|&cell| areas[cell]).sum();
        let peak = cells.iter().map(|&cell| values[cell]).fold(0.0, f64::max);
        found.push(Patch {
            region: Region { time, centre: [x, y], bounds: [west_east, south_north], area, peak },
            cells,
        });
    }
    found
}

/// Returns the mean and the range along one axis of a connected set of `(index, weight)`.
fn spread(axis: &Axis, cells: impl Iterator<Item = (usize, f64)>) -> (f64, [f64; 2]) {
    let mut totals = std::collections::BTreeMap::new();
    cells.for_each(|(index, weight)| *totals.entry(index).or_insert(0.0) += weight);
    let points = axis.points();
    let edges = axis.edges();
    let origin = edges[0];
    let period = edges[axis.len()] - edges[0];
    if axis.is_periodic() && totals.len() == axis.len() {
        let part = |wave: fn(f64) -> f64| {
            totals
                .iter()
                .map(|(&index, weight)| weight * wave(TAU * (points[index] - origin) / period))
                .sum::<f64>()
        };
        let centre = origin + period * (part(f64::sin).atan2(part(f64::cos)) / TAU).rem_euclid(1.0);
        return (centre, [centre - 0.5 * period.abs(), centre + 0.5 * period.abs()]);
    }
    // A set with a gap crosses the seam, so the part before the gap is really its end.
    let first = totals
        .keys()
        .zip(totals.keys().skip(1))
        .find(|(a, b)| **b > **a + 1)
        .map_or(0, |(_, after)| *after);
    let lap = |index: usize| if index < first { period } else { 0.0 };
    let mean =
        totals.iter().map(|(&index, weight)| weight * (points[index] + lap(index))).sum::<f64>()
            / totals.values().sum::<f64>();
    let shift = if first > 0 { period * ((mean - origin) / period).floor() } else { 0.0 };
    let ends = totals
        .keys()
        .flat_map(|&index| [edges[index], edges[index + 1]].map(|edge| edge + lap(index) - shift));
    (
        mean - shift,
        ends.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], edge| {
            [low.min(edge), high.max(edge)]
        }),
    )
}
