//! Exact interpolation of zonal waves between equally spaced rows and Gaussian ones.
//!
//! Along a meridian, a wave of a smooth field is a polynomial in `μ = sin φ`, or `cos φ` times one. The first
//! holds for the even orders of a scalar and the odd orders of a vector.

use eady_compute::{Isa, LANES, Lanes, Simd, Vector, with_simd};

use super::rings::Kind;
use super::waves::{Cell, GROUP};

/// Rows over the whole sphere, from north to south and symmetric about the equator.
#[derive(Debug)]
pub struct Nodes {
    pub latitudes: Vec<f64>,
    /// The size of each node's barycentric weight, for a polynomial through all the nodes.
    pub weights: Vec<f64>,
    pub has_poles: bool,
}

impl Nodes {
    /// The interpolation weight of each node at a latitude. Berrut and Trefethen (2004), SIAM Rev. 46, 501–517.
    fn interpolation_weights(&self, latitude: f64, has_cosine: bool) -> Vec<f64> {
        let cosine = |latitude: f64| if has_cosine { latitude.cos() } else { 1.0 };
        let is_left_out = |row: usize| {
            has_cosine && self.has_poles && (row == 0 || row + 1 == self.latitudes.len())
        };
        let hit = self.latitudes.iter().position(|node| (node - latitude).abs() < 1e-15);
        let term = |(row, (node, weight)): (usize, (&f64, &f64))| match hit {
            _ if is_left_out(row) => 0.0,
            Some(hit) => f64::from(u8::from(row == hit)),
            None => {
                // Leaving out the poles multiplies each weight by 1 − μ².
                let weight = weight * if self.has_poles { cosine(*node).powi(2) } else { 1.0 };
                let distance =
                    2.0 * (0.5 * (latitude + node)).cos() * (0.5 * (latitude - node)).sin();
                weight / distance * if row % 2 == 0 { 1.0 } else { -1.0 }
            }
        };
        let terms: Vec<f64> =
            self.latitudes.iter().zip(&self.weights).enumerate().map(term).collect();
        let total: f64 = terms.iter().sum();
        let normalized = |(term, node): (&f64, &f64)| {
            if *term == 0.0 { 0.0 } else { term / total * cosine(latitude) / cosine(*node) }
        };
        terms.iter().zip(&self.latitudes).map(normalized).collect()
    }
}

#[derive(Debug, Clone)]
pub struct Resampling {
    isa: Isa,
    /// The northern rows of the source, the equator included.
    rows: usize,
    /// `[has_cosine][parity]`, then by the strip of the result and the row of the source.
    matrices: [[Vec<Lanes>; 2]; 2],
}

impl Resampling {
    /// Plans the interpolation onto the northern `latitudes`.
    pub fn new(isa: Isa, source: &Nodes, latitudes: &[f64]) -> Self {
        let count = source.latitudes.len();
        let rows = source.latitudes.len().div_ceil(2);
        let matrices = [false, true].map(|has_cosine| {
            let mut matrix = vec![[[0.0; LANES]; 2]; latitudes.len().div_ceil(LANES) * rows];
            for (target, &latitude) in latitudes.iter().enumerate() {
                let weights = source.interpolation_weights(latitude, has_cosine);
                for (row, entry) in matrix[target / LANES * rows..][..rows].iter_mut().enumerate() {
                    let mirror = if 2 * row + 1 == count { 0.0 } else { weights[count - 1 - row] };
                    [entry[0][target % LANES], entry[1][target % LANES]] =
                        [weights[row] + mirror, weights[row] - mirror];
                }
            }
            [0, 1].map(|parity| matrix.iter().map(|entry| entry[parity]).collect())
        });
        Self { isa, rows, matrices }
    }

    /// Interpolates the first `fields` of one group, whose strips follow each other.
    pub fn apply(
        &self,
        kind: Kind,
        orders: usize,
        fields: usize,
        source: &[Cell],
        target: &mut [Cell],
    ) {
        let firsts =
            [Kind::Component, Kind::Scalar].map(|odd_first| usize::from(kind == odd_first));
        for (first, matrix) in firsts.into_iter().zip(&self.matrices) {
            for (parity, order) in (0..2)
                .flat_map(|parity| (first..orders).step_by(2).map(move |order| (parity, order)))
            {
                let index = parity * orders + order;
                for (matrix, target) in
                    matrix[parity].chunks(self.rows).zip(target.chunks_mut(2 * orders))
                {
                    let strips = source[index..].iter().step_by(2 * orders);
                    let cell = &mut target[index];
                    match fields {
                        1 => with_simd!(self.isa, |s| product::<_, 1>(s, matrix, strips, cell)),
                        2 => with_simd!(self.isa, |s| product::<_, 2>(s, matrix, strips, cell)),
                        _ => with_simd!(self.isa, |s| product::<_, GROUP>(s, matrix, strips, cell)),
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn product<'a, S: Simd, const F: usize>(
    s: S,
    matrix: &[Lanes],
    strips: impl Iterator<Item = &'a Cell>,
    result: &mut Cell,
) {
    let mut sums = [[s.splat(0.0); 2]; F];
    for (matrix, cell) in matrix.chunks(LANES).zip(strips) {
        for (lane, weights) in matrix.iter().enumerate().take(LANES) {
            for field in 0..F {
                for part in 0..2 {
                    sums[field][part] = s
                        .load(weights)
                        .mul_add(s.splat(cell[field][part][lane]), sums[field][part]);
                }
            }
        }
    }
    for field in 0..F {
        result[field] = [sums[field][0].lanes(), sums[field][1].lanes()];
    }
}
