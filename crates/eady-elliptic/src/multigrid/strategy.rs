//! Choosing, level by level, how to relax and which axes to coarsen.
//!
//! Relaxation smooths the error only along the axes that tie a point most strongly, and only those
//! may be coarsened. Solving whole lines takes an axis out of that contest. So the cheapest set of
//! line directions is chosen that leaves some axis strong at every point.

use crate::network::Network;

/// The least strength, beside the strongest rival, at which an axis counts as smoothed.
const SMOOTHED: f64 = 0.3;

/// Sets of line directions, cheapest first. Lines along a row do not vectorize.
const CANDIDATES: [&[usize]; 8] = [&[], &[1], &[0], &[2], &[0, 1], &[1, 2], &[0, 2], &[0, 1, 2]];

pub(super) struct Strategy {
    /// The axes along which to solve lines. With none, points are relaxed.
    pub lines: &'static [usize],
    /// Empty once a single unknown is left.
    pub coarsened: Vec<usize>,
}

pub(super) fn choose(network: &Network) -> Strategy {
    let open: Vec<usize> = (0..3).filter(|&d| network.free(d).len() > 1).collect();
    let mut strategy = Strategy { lines: &[], coarsened: Vec::new() };
    for lines in CANDIDATES.into_iter().filter(|lines| lines.iter().all(|d| open.contains(d))) {
        let scores = scores(network, &open, lines);
        let best = open.iter().map(|&d| scores[d]).fold(0.0, f64::max);
        strategy = Strategy {
            lines,
            coarsened: open.iter().copied().filter(|&d| scores[d] >= 0.45 * best).collect(),
        };
        if best >= SMOOTHED {
            break;
        }
    }
    strategy
}

/// For each axis, the least ratio anywhere of its strength to that of the rivals no line removes.
fn scores(network: &Network, open: &[usize], lines: &[usize]) -> [f64; 3] {
    network.free_points().fold([1.0; 3], |scores, index| {
        let strengths = network.strengths(index);
        let strongest_but = |line: usize| {
            open.iter().filter(|&&d| d != line).map(|&d| strengths[d]).fold(0.0, f64::max)
        };
        let rival =
            lines.iter().map(|&line| strongest_but(line)).fold(strongest_but(usize::MAX), f64::min);
        [0, 1, 2].map(|d| scores[d].min(strengths[d] / rival))
    })
}
