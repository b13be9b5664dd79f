//! The tuned loop for a target coordinate that is the field's own times a factor for each column, as `p = σ p_s` is.
//!
//! A target usually lies between the same two levels in neighbouring columns. With that guess, a point needs no search, and a column
//! needs only one logarithm for all its targets.

use crate::Real;

/// A target is left to the plain search if its weight is this near to 0 or 1, since it may then hit a level.
const MARGIN: f64 = 1e-6;

pub(super) struct Brackets {
    is_logarithmic: bool,
    /// The levels, or their logarithms. Unless those are finite, no target is found beside them.
    places: Vec<f64>,
}

impl Brackets {
    pub fn new(levels: &[f64], is_logarithmic: bool) -> Self {
        let mut brackets = Self { is_logarithmic, places: Vec::new() };
        brackets.places = levels.iter().map(|&level| brackets.place(level)).collect();
        brackets
    }

    fn place(&self, level: f64) -> f64 {
        if self.is_logarithmic { level.ln() } else { level }
    }

    /// Fills a layer of the result. `shifts` holds the logarithm of each column's factor, and `layers` the levels of the field.
    /// `plain(point)` gives the values that do not lie well between two levels.
    #[inline(always)]
    pub fn fill<T: Real>(
        &self,
        target: f64,
        shifts: &[f64],
        layers: &[T],
        result: &mut [T],
        plain: &dyn Fn(usize) -> f64,
    ) {
        let target = self.place(target);
        let len = result.len();
        let mut point = 0;
        while point < len {
            let own = target - shifts[point];
            let found = self.places.array_windows().position(|[a, b]| (a - own) * (b - own) < 0.0);
            let first = point;
            if let Some(level) = found {
                let start = self.places[level];
                let per_span = (self.places[level + 1] - start).recip();
                let (from, to) = layers[level * len..][..2 * len].split_at(len);
                while point < len {
                    let weight = (target - shifts[point] - start) * per_span;
                    if !(MARGIN..1.0 - MARGIN).contains(&weight) {
                        break;
                    }
                    let value = from[point].widen();
                    result[point] = T::of(value + weight * (to[point].widen() - value));
                    point += 1;
                }
            }
            if point == first {
                result[point] = T::of(plain(point));
                point += 1;
            }
        }
    }
}
