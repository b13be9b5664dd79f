//! Isolines by marching squares, across seams and around missing values.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::ArrayView2;

use crate::Axis;

/// A side of a cell: the `[row, column]` of its first end, and whether it runs along the row.
type Side = ([usize; 2], bool);

/// A line on which an array has one value, with the higher values on its left if rows count upwards.
#[derive(Debug, Clone)]
pub struct Isoline {
    /// Fractional `[column, row]`, running on across seams. Each lies on the side of a cell.
    pub points: Vec<[f64; 2]>,
    /// For a closed line, the number of times that it goes round the domain along `[x, y]`. Its last point is then its
    /// first, moved by that many periods.
    pub turns: Option<[i64; 2]>,
}

/// Finds the lines on which `values` equals `level`. It searches only the cells whose four corners `wanted` accepts.
/// `periodic` says whether `[x, y]` are periodic.
pub fn isolines(
    values: ArrayView2<'_, f64>,
    level: f64,
    periodic: [bool; 2],
    wanted: impl Fn([[usize; 2]; 4]) -> bool,
) -> Vec<Isoline> {
    let (rows, columns) = values.dim();
    // Each line has a direction, so a side has one successor at most. The map also holds the step across any seam.
    let mut next: BTreeMap<Side, (Side, [i64; 2])> = BTreeMap::new();
    let mut classes = [0, 1].map(|_| vec![false; columns + 1]);
    let classify = |row: usize, high: &mut [bool]| {
        high.iter_mut().zip(values.row(row)).for_each(|(high, value)| *high = *value >= level);
        high[columns] = high[0];
    };
    classify(0, &mut classes[1]);
    for j in 0..rows - usize::from(!periodic[1]) {
        classes.swap(0, 1);
        classify((j + 1) % rows, &mut classes[1]);
        let pairs = classes[0]
            .windows(2)
            .zip(classes[1].windows(2))
            .take(columns - usize::from(!periodic[0]));
        for (i, (lower, upper)) in pairs.enumerate() {
            let high = [lower[0], lower[1], upper[1], upper[0]];
            if high == [high[0]; 4] {
                continue;
            }
            let (east, north) = ((i + 1) % columns, (j + 1) % rows);
            let corners = [[j, i], [j, east], [north, east], [north, i]];
            let centre = corners.iter().map(|&corner| values[corner]).sum::<f64>() / 4.0;
            if !centre.is_finite() || !wanted(corners) {
                continue;
            }
            let sides = [([j, i], true), ([j, east], false), ([north, i], true), ([j, i], false)];
            let beyond = |side: usize| {
                [side == 1 && i + 1 == columns, side == 2 && j + 1 == rows].map(i64::from)
            };
            for entry in (0..4).filter(|&n| high[n] && !high[(n + 1) % 4]) {
                // At a saddle, the centre decides which corners are joined.
                let turns = if centre >= level { [1, 2, 3] } else { [3, 2, 1] };
                let exit = turns
                    .into_iter()
                    .map(|turn| (entry + turn) % 4)
                    .find(|&n| !high[n] && high[(n + 1) % 4]);
                next.extend(exit.map(|exit| {
                    (
                        sides[entry],
                        (sides[exit], [0, 1].map(|d| beyond(exit)[d] - beyond(entry)[d])),
                    )
                }));
            }
        }
    }
    let crossing = |([j, i], along_row): Side, turns: [i64; 2]| {
        let other = if along_row { [j, (i + 1) % columns] } else { [(j + 1) % rows, i] };
        let mut point = [i as i64 + turns[0] * columns as i64, j as i64 + turns[1] * rows as i64]
            .map(|index| index as f64);
        point[usize::from(!along_row)] +=
            (level - values[[j, i]]) / (values[other] - values[[j, i]]);
        point
    };
    let reached: BTreeSet<Side> = next.values().map(|(side, _)| *side).collect();
    let mut open_starts: Vec<Side> =
        next.keys().copied().filter(|side| !reached.contains(side)).collect();
    let mut lines = Vec::new();
    while let Some(start) = open_starts.pop().or_else(|| next.keys().next().copied()) {
        let mut side = start;
        let mut turns = [0; 2];
        let mut points = vec![crossing(start, [0; 2])];
        while let Some((following, step)) = next.remove(&side) {
            (side, turns) = (following, [turns[0] + step[0], turns[1] + step[1]]);
            points.push(crossing(side, turns));
        }
        lines.push(Isoline { points, turns: (side == start).then_some(turns) });
    }
    lines
}

/// The coordinate at a fractional index. Beyond the ends of the axis it is extrapolated.
pub fn coordinate_at(axis: &Axis, index: f64) -> f64 {
    let before = if axis.spacing().is_some() {
        0
    } else {
        (index as usize).min(axis.len().saturating_sub(2))
    };
    let step = if axis.len() > 1 { axis.step(before) } else { 0.0 };
    axis.points()[before] + (index - before as f64) * step
}

/// The inverse of [`coordinate_at`].
pub fn index_at(axis: &Axis, coordinate: f64) -> f64 {
    let points = axis.points();
    if points.len() == 1 {
        return 0.0;
    }
    let passed = || points.partition_point(|point| (coordinate - point) * axis.step(0) >= 0.0);
    let before = if axis.spacing().is_some() { 0 } else { passed().clamp(1, points.len() - 1) - 1 };
    before as f64 + (coordinate - points[before]) / axis.step(before)
}
