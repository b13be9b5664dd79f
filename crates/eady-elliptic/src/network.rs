//! The discrete operator, as a network of conductances between neighbouring points.
//!
//! `(A u)_p = Σ link (u_p − u_neighbour) + sink_p u_p` is minus the equation's left side times the
//! cell volume, and so is symmetric and positive. Points on Dirichlet sides stay in the arrays as
//! *fixed* points; all others are *free*.

use std::ops::Range;

use eady_grid::internal::for_each_row;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Ends {
    Periodic,
    /// Whether the first and the last point are fixed.
    Walls {
        fixed: [bool; 2],
    },
}

impl Ends {
    pub fn fixed(self) -> [bool; 2] {
        match self {
            Self::Periodic => [false; 2],
            Self::Walls { fixed } => fixed,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Network {
    pub shape: [usize; 3],
    pub ends: [Ends; 3],
    /// From each point to the next along an axis. The last link leads back to the first point, and
    /// is zero between walls. Empty for an axis of one point.
    pub links: [Vec<f64>; 3],
    pub sinks: Option<Vec<f64>>,
    zero_row: Vec<f64>,
}

impl Network {
    pub fn new(
        shape: [usize; 3],
        ends: [Ends; 3],
        links: [Vec<f64>; 3],
        sinks: Option<Vec<f64>>,
    ) -> Self {
        Self { shape, ends, links, sinks, zero_row: vec![0.0; shape[2]] }
    }

    pub fn len(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn flat(&self, [k, j, i]: [usize; 3]) -> usize {
        (k * self.shape[1] + j) * self.shape[2] + i
    }

    /// The free points along axis `d`.
    pub fn free(&self, d: usize) -> Range<usize> {
        let [first, last] = self.ends[d].fixed().map(usize::from);
        first..self.shape[d] - last
    }

    pub fn is_free(&self, index: [usize; 3]) -> bool {
        (0..3).all(|d| self.free(d).contains(&index[d]))
    }

    pub fn free_points(&self) -> impl Iterator<Item = [usize; 3]> + '_ {
        self.free(0)
            .flat_map(move |k| self.free(1).flat_map(move |j| self.free(2).map(move |i| [k, j, i])))
    }

    /// Whether constants are in the null space.
    pub fn is_singular(&self) -> bool {
        self.ends.iter().all(|ends| ends.fixed() == [false; 2])
            && self.sinks.iter().flatten().all(|sink| *sink == 0.0)
    }

    /// Whether the link from `index` along `d` exists and touches a free point.
    pub fn link_matters(&self, d: usize, index: [usize; 3]) -> bool {
        let exists = self.ends[d] == Ends::Periodic || index[d] + 1 < self.shape[d];
        exists && (0..3).all(|other| other == d || self.free(other).contains(&index[other]))
    }

    /// The links before and after a point along `d`.
    pub fn links_at(&self, d: usize, index: [usize; 3]) -> [f64; 2] {
        if self.shape[d] == 1 {
            return [0.0; 2];
        }
        let mut before = index;
        before[d] = index[d].checked_sub(1).unwrap_or(self.shape[d] - 1);
        [before, index].map(|point| self.links[d][self.flat(point)])
    }

    /// How strongly a point is tied along each axis.
    pub fn strengths(&self, index: [usize; 3]) -> [f64; 3] {
        [0, 1, 2].map(|d| self.links_at(d, index).iter().sum())
    }

    pub fn sink(&self, index: [usize; 3]) -> f64 {
        self.sinks.as_ref().map_or(0.0, |sinks| sinks[self.flat(index)])
    }

    pub fn diagonal(&self, index: [usize; 3]) -> f64 {
        self.strengths(index).iter().sum::<f64>() + self.sink(index)
    }

    /// The `[k, j]` of a row.
    pub fn row_index(&self, row: usize) -> [usize; 2] {
        [row / self.shape[1], row % self.shape[1]]
    }

    pub fn row_is_free(&self, row: usize) -> bool {
        let [k, j] = self.row_index(row);
        self.free(0).contains(&k) && self.free(1).contains(&j)
    }

    /// `out = b − A u` at free points and 0 at fixed ones. No `b` counts as zero.
    pub fn residual(&self, b: Option<&[f64]>, u: &[f64], out: &mut [f64]) {
        for_each_row(
            out,
            self.shape[2],
            #[inline(always)]
            |row, out| self.row_residual(row, b, u, out),
        );
    }

    /// [`residual`](Self::residual) on one row.
    #[inline(always)]
    pub fn row_residual(&self, row: usize, b: Option<&[f64]>, u: &[f64], out: &mut [f64]) {
        if !self.row_is_free(row) {
            return out.fill(0.0);
        }
        let [_, rows, columns] = self.shape;
        let index = self.row_index(row);
        let across = |d: usize| {
            let (stride, count) = ([rows, 1][d], self.shape[d]);
            let before = if index[d] == 0 { row + (count - 1) * stride } else { row - stride };
            let after =
                if index[d] == count - 1 { row - (count - 1) * stride } else { row + stride };
            let links = &self.links[d];
            [
                (&links[before * columns..], &u[before * columns..]),
                (&links[row * columns..], &u[after * columns..]),
            ]
        };
        let start = row * columns;
        let this = Row {
            links: if columns > 1 { &self.links[2][start..] } else { &self.zero_row },
            sinks: self.sinks.as_ref().map_or(&self.zero_row, |sinks| &sinks[start..]),
            b: b.map_or(&self.zero_row, |b| &b[start..]),
            u: &u[start..],
        };
        match [self.shape[0] > 1, rows > 1] {
            [false, false] => this.residual([], out),
            [true, false] => this.residual(across(0), out),
            [false, true] => this.residual(across(1), out),
            [true, true] => {
                let ([below, above], [south, north]) = (across(0), across(1));
                this.residual([below, above, south, north], out);
            }
        }
        let free = self.free(2);
        out[..free.start].fill(0.0);
        out[free.end..].fill(0.0);
    }

    /// Sets the free points of `values` to zero.
    pub fn clear_free(&self, values: &mut [f64]) {
        for_each_row(values, self.shape[2], |row, values| {
            if self.row_is_free(row) {
                values[self.free(2)].fill(0.0);
            }
        });
    }
}

struct Row<'a> {
    links: &'a [f64],
    sinks: &'a [f64],
    b: &'a [f64],
    u: &'a [f64],
}

impl Row<'_> {
    /// `others` are the links to, and the values on, the `K` neighbouring rows.
    #[inline(always)]
    fn residual<const K: usize>(&self, mut others: [(&[f64], &[f64]); K], out: &mut [f64]) {
        let n = out.len();
        let row = Row {
            links: &self.links[..n],
            sinks: &self.sinks[..n],
            b: &self.b[..n],
            u: &self.u[..n],
        };
        for other in &mut others {
            *other = (&other.0[..n], &other.1[..n]);
        }
        out[0] = row.at(&others, [n - 1, 0, 1 % n]);
        if n > 1 {
            for (west, out) in out[1..n - 1].iter_mut().enumerate() {
                *out = row.at(&others, [west, west + 1, west + 2]);
            }
            out[n - 1] = row.at(&others, [n - 2, n - 1, 0]);
        }
    }

    #[inline(always)]
    fn at<const K: usize>(
        &self,
        others: &[(&[f64], &[f64]); K],
        [west, i, east]: [usize; 3],
    ) -> f64 {
        let Self { links, sinks, b, u } = self;
        let mut sum =
            b[i] - sinks[i] * u[i] + links[west] * (u[west] - u[i]) + links[i] * (u[east] - u[i]);
        for (link, value) in others {
            sum += link[i] * (value[i] - u[i]);
        }
        sum
    }
}
