//! Anderson's (1965) acceleration of a sequence of corrections.

use crate::kernels::{dot, update};

/// The change of the correction between two steps, and that of the corrected solution.
type Change = [Vec<f64>; 2];

#[derive(Debug, Clone, Default)]
pub(super) struct Mixer {
    /// The changes before `used`, combined so that their first parts are orthonormal. The next entry holds the last
    /// step itself.
    changes: Vec<Change>,
    used: usize,
}

impl Mixer {
    /// Replaces `solution` by the mixture of all corrected solutions whose own correction should be least.
    pub fn advance(&mut self, is_first: bool, solution: &mut [f64], correction: &[f64]) {
        update(solution, correction, |u, correction| u + correction);
        self.used = if is_first { 0 } else { self.used };
        self.changes.resize_with(self.changes.len().max(self.used + 2), Change::default);
        if !is_first {
            let (earlier, [change, ..]) = self.changes.split_at_mut(self.used) else { return };
            update(&mut change[0], correction, |old, new| new - old);
            update(&mut change[1], solution, |old, new| new - old);
            for other in earlier {
                let projection = dot(&change[0], &other[0]);
                change.iter_mut().zip(other).for_each(|(own, other)| {
                    update(own, other, |own, other| own - projection * other)
                });
            }
            let scale = dot(&change[0], &change[0]).sqrt().recip();
            change.iter_mut().flatten().for_each(|value| *value *= scale);
            self.used += usize::from(scale.is_finite());
        }
        for (kept, values) in self.changes[self.used].iter_mut().zip([correction, solution]) {
            kept.clear();
            kept.extend_from_slice(values);
        }
        for [of_correction, of_solution] in &self.changes[..self.used] {
            let projection = dot(of_correction, correction);
            update(solution, of_solution, |u, change| u - projection * change);
        }
    }
}
