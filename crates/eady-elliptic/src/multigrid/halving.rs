//! The choice of the points of an axis that a coarser grid keeps.

/// The points that remain when an axis is halved: every second point, and both ends.
///
/// If the number of intervals is odd, the widest step stays as it is, so the steps never grow very
/// unequal. An axis of two points becomes one point.
#[derive(Debug, Clone)]
pub(super) struct Halving {
    /// The fine index of each coarse point, and then the number of fine points.
    kept: Vec<usize>,
    /// The coarse point at or before each fine one.
    owners: Vec<usize>,
    is_periodic: bool,
}

impl Halving {
    /// Halves an axis, given the step after each point. That step is zero at a wall.
    pub fn new(steps: &[f64], is_periodic: bool) -> Self {
        let count = steps.len();
        let intervals = count - usize::from(!is_periodic);
        // Among equal steps, prefer the one nearest the middle.
        let width =
            |i: &usize| steps[*i] * (1.0 - 1e-6 * i.abs_diff(count / 2) as f64 / count as f64);
        let widest = (0..intervals).step_by(2).max_by(|a, b| width(a).total_cmp(&width(b)));
        let single = widest.filter(|_| intervals % 2 == 1 && count > 2).unwrap_or(count);
        let mut kept: Vec<usize> =
            (0..count).filter(|&i| i % 2 == usize::from(i > single)).collect();
        kept.push(count);
        let owners = kept
            .windows(2)
            .enumerate()
            .flat_map(|(owner, pair)| (pair[0]..pair[1]).map(move |_| owner))
            .collect();
        Self { kept, owners, is_periodic }
    }

    /// Returns the number of coarse points.
    pub fn len(&self) -> usize {
        self.kept.len() - 1
    }

    pub fn fine(&self, coarse: usize) -> usize {
        self.kept[coarse]
    }

    pub fn owner(&self, fine: usize) -> usize {
        self.owners[fine]
    }

    pub fn is_kept(&self, fine: usize) -> bool {
        self.fine(self.owner(fine)) == fine
    }

    /// Returns the number of coarse points before a fine index, which may be one beyond the last.
    pub fn count_before(&self, fine: usize) -> usize {
        self.kept.partition_point(|kept| *kept < fine)
    }

    /// Tells whether a dropped point follows this coarse point.
    pub fn has_follower(&self, coarse: usize) -> bool {
        self.kept[coarse + 1] - self.kept[coarse] == 2
    }

    pub fn next(&self, coarse: usize) -> usize {
        if coarse + 1 < self.len() { coarse + 1 } else { 0 }
    }

    /// Returns the coarse point before this one, if a dropped point lies between them.
    pub fn leader(&self, coarse: usize) -> Option<usize> {
        coarse
            .checked_sub(1)
            .or(self.is_periodic.then(|| self.len() - 1))
            .filter(|&before| self.has_follower(before))
    }

    pub fn coarse_steps(&self, steps: &[f64]) -> Vec<f64> {
        self.kept.windows(2).map(|pair| steps[pair[0]..pair[1]].iter().sum()).collect()
    }
}
