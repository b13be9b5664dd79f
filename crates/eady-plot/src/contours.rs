//! Isolines by marching squares, on unequal axes and around missing values.

use std::collections::{BTreeMap, BTreeSet};

use crate::canvas::Point;
use crate::surface::Surface;

/// A side of a cell, by the `[row, column]` of its two ends in rising order.
type Side = [[usize; 2]; 2];

/// The lines on which `surface` equals `level`. A closed line ends where it starts.
pub(crate) fn trace(surface: &Surface, level: f64) -> Vec<Vec<Point>> {
    // Each line runs with the higher values on its left, so a side has one successor at most.
    let mut next: BTreeMap<Side, Side> = BTreeMap::new();
    for (j, i) in ndarray::indices([surface.y.len() - 1, surface.x.len() - 1]) {
        let corners = [[j, i], [j, i + 1], [j + 1, i + 1], [j + 1, i]];
        let values = corners.map(|corner| surface.values[corner]);
        let centre = values.iter().sum::<f64>() / 4.0;
        let high = |n: usize| values[n % 4] >= level;
        let side = |n: usize| {
            [corners[n % 4].min(corners[(n + 1) % 4]), corners[n % 4].max(corners[(n + 1) % 4])]
        };
        for entry in (0..4).filter(|&n| high(n) && !high(n + 1) && !centre.is_nan()) {
            // At a saddle, the centre decides which corners are joined.
            let turns = if centre >= level { [1, 2, 3] } else { [3, 2, 1] };
            let exit =
                turns.into_iter().map(|turn| entry + turn).find(|&n| !high(n) && high(n + 1));
            next.extend(exit.map(|exit| (side(entry), side(exit))));
        }
    }
    let crossing = |[a, b]: Side| {
        let share = (level - surface.values[a]) / (surface.values[b] - surface.values[a]);
        [(&surface.x, 1), (&surface.y, 0)]
            .map(|(axis, n)| axis[a[n]] + share * (axis[b[n]] - axis[a[n]]))
    };
    let reached: BTreeSet<Side> = next.values().copied().collect();
    let mut open_starts: Vec<Side> =
        next.keys().copied().filter(|side| !reached.contains(side)).collect();
    let mut lines = Vec::new();
    while let Some(start) = open_starts.pop().or_else(|| next.keys().next().copied()) {
        lines.push(
            std::iter::successors(Some(start), |side| next.remove(side)).map(crossing).collect(),
        );
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bowl_has_one_round_contour_until_a_gap_opens_it() {
        let grid = eady_grid::Grid::bounded([41, 23], [4e3, 3e3]).unwrap();
        let mut bowl = Surface::new(&grid.sample(|x, y| (x - 2e3).hypot(y - 1.5e3))).unwrap();
        let [ring] = &trace(&bowl, 1010.0)[..] else { panic!("not one line") };
        // Linear interpolation errs by h² / (8 r), which is 2.3 m.
        assert!(
            ring.first() == ring.last()
                && ring.iter().all(|[x, y]| ((x - 2.0).hypot(y - 1.5) - 1.01).abs() < 3e-3)
        );
        bowl.values[[11, 30]] = f64::NAN;
        let [arc] = &trace(&bowl, 1010.0)[..] else { panic!("not one line") };
        assert!(arc.first() != arc.last() && arc.len() > ring.len() - 5);
    }
}
