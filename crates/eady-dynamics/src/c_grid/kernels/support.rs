//! The columns in which a table is not zero. A sponge acts only on the ends of a row.

use std::ops::Range;

use crate::c_grid::block::{Block, Point};

/// For each row and level of a table, its longest run of zeros.
#[derive(Debug, Clone)]
pub(crate) struct Support {
    columns: usize,
    levels: isize,
    gaps: Vec<Range<usize>>,
}

impl Support {
    pub fn of(table: &Block) -> Self {
        let shape = table.shape;
        let gap = |p: Point| {
            let mut longest = 0..0;
            let mut start = 0;
            for run in table.at(p).split(|value| *value != 0.0) {
                if run.len() > longest.len() {
                    longest = start..start + run.len();
                }
                start += run.len() + 1;
            }
            longest
        };
        let rows = shape.rows(0).flat_map(|j| (0..shape.nz).map(move |k| Point::row(j, k)));
        Self { columns: shape.nx as usize, levels: shape.nz, gaps: rows.map(gap).collect() }
    }

    /// Returns up to two runs of columns, outside which a row is zero.
    pub fn runs(&self, p: Point) -> impl Iterator<Item = Range<usize>> {
        let gap = &self.gaps[(p.j * self.levels + p.k) as usize];
        [0..gap.start, gap.end..self.columns].into_iter().filter(|run| !run.is_empty())
    }
}
