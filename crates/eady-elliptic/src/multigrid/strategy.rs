//! How each grid is smoothed and coarsened.
//!
//! A step of block Jacobi relaxation scales an error mode by `1 − ω λ`, with `0 < λ ≤ 2`. Suppose
//! that a mode is too oscillatory along an axis for the coarser grid. Its `λ` is then at least that
//! axis's fraction of the couplings that leave the block. The smallest such fraction among the
//! halved axes sets the degree of the Chebyshev polynomial that damps all oscillatory modes. The
//! cheapest combination of block and halved axes is chosen.

use std::f64::consts::PI;

use crate::Smoother;
use crate::kernels::combine;
use crate::network::{Network, Role};

const MAX_DEGREE: usize = 6;
/// The product of the degree and the square root of the smallest fraction, at which oscillatory
/// errors fall by about a factor of three.
const DEGREE_FACTOR: f64 = 1.09;
/// The smallest `λ` that is damped lies between these two numbers, each divided by the square of
/// the degree. With a smaller one, the polynomial would damp nothing well. The numbers were tuned
/// on measured counts of cycles.
const DAMPED_FROM: [f64; 2] = [1.6, 2.6];

/// The unknowns that are relaxed together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Block {
    Point,
    Column,
    Row,
    Plane,
}

impl Block {
    const ALL: [Self; 4] = [Self::Point, Self::Column, Self::Row, Self::Plane];

    pub fn axes(self) -> [bool; 3] {
        [matches!(self, Self::Column | Self::Plane), false, matches!(self, Self::Row | Self::Plane)]
    }

    /// Tells whether unknowns are linked along all the axes of this block.
    fn fits(self, is_open: [bool; 3]) -> bool {
        (0..3).all(|d| !self.axes()[d] || is_open[d])
    }

    /// Returns the time of one relaxation step, relative to that of point relaxation.
    fn cost(self) -> f64 {
        [1.0, 2.0, 3.5, 14.0][self as usize]
    }

    fn is_of_kind(self, kind: Smoother) -> bool {
        [Smoother::Points, Smoother::Lines, Smoother::Lines, Smoother::Planes][self as usize]
            == kind
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Strategy {
    pub block: Block,
    /// Whether each axis is halved. No axis is halved if one step solves the problem.
    pub is_halved: [bool; 3],
    pub degree: usize,
    /// The smallest `λ` that the smoother must damp.
    roughness: f64,
}

impl Strategy {
    pub fn choose(network: &Network, kind: Option<Smoother>) -> Self {
        let mesh = network.mesh;
        let is_open = [0, 1, 2].map(|d| {
            mesh.shape[d] > 1
                && network.links_along(d).any(|(link, is_inner)| link > 0.0 && is_inner)
        });
        let fractions = least_fractions(network, is_open);
        let fits = |block: &Block| block.fits(is_open);
        let is_asked = |block: &Block| kind.is_none_or(|kind| block.is_of_kind(kind));
        let has_asked = Block::ALL.iter().any(|block| fits(block) && is_asked(block));

        let mut candidates = Vec::new();
        for block in
            Block::ALL.into_iter().filter(|block| fits(block) && (is_asked(block) || !has_asked))
        {
            if is_open == block.axes() {
                candidates.push((
                    block.cost(),
                    Self { block, is_halved: [false; 3], degree: 1, roughness: 1.0 },
                ));
            }
            for set in 1..8usize {
                let is_halved = [0, 1, 2].map(|d| set >> d & 1 == 1);
                if (0..3).all(|d| is_open[d] || !is_halved[d]) {
                    let least = (0..3)
                        .filter(|&d| is_halved[d])
                        .map(|d| fractions[block as usize][d])
                        .fold(1.0, f64::min);
                    let needed = (DEGREE_FACTOR / least.max(1e-30).sqrt()).ceil().max(2.0);
                    let degree = needed.min(MAX_DEGREE as f64);
                    // A degree lower than the one needed is a last resort.
                    let steps = 2.0 * if needed > degree { 1e3 * needed } else { degree };
                    let cost =
                        (3.0 + steps * block.cost()) / (1.0 - 0.5f64.powi(set.count_ones() as i32));
                    let roughness = least.max(DAMPED_FROM[0] / (degree * degree));
                    candidates.push((
                        cost,
                        Self { block, is_halved, degree: degree as usize, roughness },
                    ));
                }
            }
        }
        let cheapest = candidates.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        cheapest.expect("points always fit, and an open axis can be halved").1
    }

    /// Returns the weight `ω` of each relaxation step. The weights are the inverses of the roots of
    /// the polynomial.
    ///
    /// `size` is this grid's number of points as a fraction of the finest grid's. Extra steps pay
    /// where they are cheap compared with a pass through memory. They also damp errors that the
    /// coarser grid represents poorly.
    pub fn weights(&self, size: f64, is_symmetric: bool) -> Vec<f64> {
        if self.is_halved == [false; 3] {
            return vec![1.0];
        }
        let extra = (1.0 - size.log(4.0) - self.block.cost().log2()).round().clamp(0.0, 3.0);
        let degree = MAX_DEGREE.min(self.degree + extra as usize);
        let least = self.roughness.min(DAMPED_FROM[1] / (degree * degree) as f64);
        let middle = 0.5 * (2.0 + least);
        let half_width = 0.5 * (2.0 - least);
        // With first derivatives λ is complex, and the long steps would amplify some errors.
        let spread = if is_symmetric { half_width } else { 0.0 };
        (0..degree)
            .map(|n| (middle + spread * (PI * (n as f64 + 0.5) / degree as f64).cos()).recip())
            .collect()
    }
}

/// Returns, by block and axis, the smallest `λ` at any point of an error that is oscillatory along
/// that axis.
fn least_fractions(network: &Network, is_open: [bool; 3]) -> [[f64; 3]; 4] {
    let mesh = network.mesh;
    let columns = network.mesh.shape[2];
    let couplings = [0, 1, 2].map(|d| network.all_couplings(d));
    // The minima are kept by column, so that the loops vectorize.
    let mut least = vec![vec![1.0; columns]; 12];
    let mut strengths = [(); 4].map(|()| vec![0.0; columns]);
    let mut behind = vec![0.0; columns];
    for start in (0..mesh.len()).step_by(columns) {
        let index = mesh.index(start);
        let row = start..start + columns;
        let [along @ .., sinks] = &mut strengths;
        // A point that is not free gets a huge sink, so that it never sets the minimum.
        for ((sink, point), role) in
            sinks.iter_mut().zip(row.clone()).zip(&network.roles[row.clone()])
        {
            *sink = if *role == Role::Free { network.sink(point) } else { 1e300 };
        }
        for d in mesh.axes() {
            let [on, back] = &couplings[d];
            behind.copy_from_slice(
                &back[if d == 2 { start } else { mesh.behind(d, start, index) }..][..columns],
            );
            behind.rotate_right(usize::from(d == 2));
            // The stronger side counts twice, so that a wall does not look like anisotropy.
            match is_open[d] {
                true => combine(&mut along[d], [&on[row.clone()], &behind], |_, [a, b]| {
                    2.0 * if a > b { a } else { b }
                }),
                false => combine(sinks, [&on[row.clone()], &behind], |sink, [a, b]| sink + a + b),
            }
        }
        for (block, least) in
            Block::ALL.into_iter().zip(least.chunks_mut(3)).filter(|(block, _)| block.fits(is_open))
        {
            let leaves = block.axes().map(|is_within| f64::from(!is_within));
            for d in (0..3).filter(|&d| is_open[d]) {
                let own_counts = 1.0 - leaves[d];
                combine(
                    &mut least[d],
                    [&along[0], &along[1], &along[2], &along[d], sinks],
                    |least, [z, y, x, own, sink]| {
                        let fraction = (own + sink)
                            / (leaves[0] * z + y + leaves[2] * x + own_counts * own + sink);
                        if fraction < least { fraction } else { least }
                    },
                );
            }
        }
    }
    std::array::from_fn(|block| {
        [0, 1, 2].map(|d| least[3 * block + d].iter().fold(1.0, |least, value| value.min(least)))
    })
}
