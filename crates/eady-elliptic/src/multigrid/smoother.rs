//! Gauss-Seidel relaxation of points or whole lines, in two colours like a chessboard.
//!
//! Each half sweep reads one array and writes another, so threads never meet.

use eady_grid::internal::for_each_row;

use crate::lines::Lines;
use crate::network::{Ends, Network};

#[derive(Debug, Clone)]
pub(super) enum Smoother {
    Points { inverse_diagonal: Vec<f64> },
    Lines { axis: usize, lines: Lines },
}

impl Smoother {
    pub fn points(network: &Network) -> Self {
        let mut inverse_diagonal = vec![0.0; network.len()];
        for index in network.free_points() {
            let diagonal = network.diagonal(index);
            inverse_diagonal[network.flat(index)] =
                if diagonal > 0.0 { diagonal.recip() } else { 0.0 };
        }
        Self::Points { inverse_diagonal }
    }

    pub fn lines(network: &Network, axis: usize) -> Self {
        let mut excess = vec![0.0; network.len()];
        for index in network.free_points() {
            let strengths = network.strengths(index);
            excess[network.flat(index)] =
                strengths[(axis + 1) % 3] + strengths[(axis + 2) % 3] + network.sink(index);
        }
        let (len, lanes) = (network.shape[axis], network.shape[axis + 1..].iter().product());
        let ring = network.ends[axis] == Ends::Periodic;
        Self::Lines {
            axis,
            lines: Lines::factor(
                len,
                lanes,
                network.free(axis),
                ring,
                network.links[axis].clone(),
                &excess,
            ),
        }
    }

    /// Writes `u`, with the points or lines of one colour solved for, into `out`.
    pub fn relax(&self, network: &Network, colour: usize, b: &[f64], u: &[f64], out: &mut [f64]) {
        let columns = network.shape[2];
        match self {
            Self::Points { inverse_diagonal } => for_each_row(
                out,
                columns,
                #[inline(always)]
                |row, out| {
                    let [k, j] = network.row_index(row);
                    network.row_residual(row, Some(b), u, out);
                    out.iter_mut()
                        .zip(&inverse_diagonal[row * columns..])
                        .for_each(|(out, inverse)| *out *= inverse);
                    add_alternate(out, &u[row * columns..], k + j + colour);
                },
            ),
            Self::Lines { axis: 2, lines } => for_each_row(
                out,
                columns,
                #[inline(always)]
                |row, out| {
                    let ([k, j], old) = (network.row_index(row), &u[row * columns..][..columns]);
                    if (k + j + colour) % 2 == 1 {
                        return out.copy_from_slice(old);
                    }
                    network.row_residual(row, Some(b), u, out);
                    lines.solve(row, out);
                    out.iter_mut().zip(old).for_each(|(out, old)| *out += old);
                },
            ),
            // Solving both colours and keeping one is faster than gathering every second lane.
            Self::Lines { axis, lines } => {
                network.residual(Some(b), u, out);
                for_each_row(
                    out,
                    lines.block_len(),
                    #[inline(always)]
                    |block, out| lines.solve(block, out),
                );
                for_each_row(
                    out,
                    columns,
                    #[inline(always)]
                    |row, out| {
                        add_alternate(
                            out,
                            &u[row * columns..],
                            network.row_index(row)[1 - axis] + colour,
                        );
                    },
                );
            }
        }
    }
}

/// Adds `old` to the corrections in columns of the given parity, and copies it in the others.
#[inline(always)]
fn add_alternate(corrections: &mut [f64], old: &[f64], parity: usize) {
    for (column, (value, old)) in corrections.iter_mut().zip(old).enumerate() {
        *value = old + if (column + parity).is_multiple_of(2) { *value } else { 0.0 };
    }
}
