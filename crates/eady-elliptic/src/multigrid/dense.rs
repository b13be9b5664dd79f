//! Gaussian elimination on the coarsest grid.

use crate::layout::{Layout, Scalar};
use crate::network::Network;
use crate::stencil::Stencil;

#[derive(Debug, Clone)]
pub(super) struct Dense<T> {
    pub layout: Layout,
    /// The slots of the unknowns in the layout.
    slots: Vec<usize>,
    /// The LU factors by row: the multipliers before the diagonal, the inverse pivot on it, and the
    /// couplings after it.
    factors: Vec<T>,
}

impl<T: Scalar> Dense<T> {
    /// Factors the network times `scale`.
    ///
    /// Each pivot is the sum of what is left of its row, as in the method of Grassmann, Taksar and
    /// Heyman (1985). The last pivot of a singular region is then exactly zero, and its unknown is
    /// set to zero.
    pub fn new(network: &Network, scale: f64) -> Self {
        let stencil = Stencil::<f64>::new(network, scale);
        let mut points: Vec<_> = network
            .mesh
            .points()
            .filter(|(point, _)| network.is_free(*point))
            .map(|(_, index)| index)
            .collect();
        points.sort_by_key(|index| stencil.layout.slot(*index));
        let slots = points.iter().map(|index| stencil.layout.slot(*index)).collect::<Vec<_>>();
        let count = points.len();
        let mut matrix = vec![0.0; count * count];
        let mut excess = vec![0.0; count];
        for (row, &index) in points.iter().enumerate() {
            excess[row] = stencil.sink(index);
            for (neighbour, coupling) in stencil.neighbours(index) {
                *slots
                    .binary_search(&neighbour)
                    .map_or(&mut excess[row], |column| &mut matrix[row * count + column]) +=
                    coupling;
            }
        }
        for k in 0..count {
            let (own, below) = matrix[k * count..].split_at_mut(count);
            let pivot = excess[k] + own[k + 1..].iter().sum::<f64>();
            own[k] = if pivot > 0.0 { pivot.recip() } else { 0.0 };
            for (i, row) in
                below.chunks_exact_mut(count).enumerate().filter(|(_, row)| row[k] != 0.0)
            {
                let multiplier = row[k] * own[k];
                row[k] = multiplier;
                row[k + 1..]
                    .iter_mut()
                    .zip(&own[k + 1..])
                    .for_each(|(entry, own)| *entry += multiplier * own);
                excess[k + 1 + i] += multiplier * excess[k];
            }
        }
        // Entries this small would only bring slow subnormal numbers.
        let factors = matrix.into_iter().map(|entry| {
            if entry.abs() < T::min_positive_value().sqrt().widen() {
                T::zero()
            } else {
                T::of(entry)
            }
        });
        Self { layout: stencil.layout, slots, factors: factors.collect() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.factors[..])
    }

    /// Solves by forward and back substitution. `spare` must have room for one value of each
    /// unknown.
    pub fn solve(&self, rhs: &[T], spare: &mut [T], solution: &mut [T]) {
        let rows =
            || self.factors.chunks_exact(self.slots.len().max(1)).zip(&self.slots).enumerate();
        for (k, (row, &slot)) in rows() {
            spare[k] = rhs[slot] + T::of(crate::kernels::dot(&row[..k], spare));
        }
        solution.fill(T::zero());
        for (k, (row, &slot)) in rows().rev() {
            spare[k] =
                row[k] * (spare[k] + T::of(crate::kernels::dot(&row[k + 1..], &spare[k + 1..])));
            solution[slot] = spare[k];
        }
        self.layout.close_rows(solution, true);
    }
}
