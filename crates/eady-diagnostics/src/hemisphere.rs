//! The two halves of the globe, and the latitudes that a method needs in one.

use eady_grid::Grid;

use crate::DiagnosticError;

/// Coordinates stored in single precision may miss a latitude by this many degrees.
pub(crate) const SLACK: f64 = 1e-4;

/// The hemisphere in which a method works. The method counts its latitudes from the equator towards this pole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hemisphere {
    /// The Northern Hemisphere, where latitudes are positive.
    North,
    /// The Southern Hemisphere, where latitudes are negative.
    South,
}

impl Hemisphere {
    /// Returns 1 for the Northern Hemisphere and −1 for the Southern.
    pub fn sign(self) -> f64 {
        if self == Self::North { 1.0 } else { -1.0 }
    }

    /// Returns the Northern Hemisphere, unless the rows of the grid reach over 10° further south than north.
    pub fn of(grid: &Grid) -> Self {
        let latitudes = grid.latitudes().unwrap_or(&[0.0]);
        // The margin lets Gaussian and offset grids count as global.
        if latitudes[0] + latitudes[latitudes.len() - 1] < -10.0 {
            Self::South
        } else {
            Self::North
        }
    }

    /// Returns the latitudes of the rows, counted towards this pole. It refuses rows that do not cover `low` to `high`.
    pub(crate) fn rows(
        self,
        grid: &Grid,
        [low, high]: [f64; 2],
        operation: &'static str,
    ) -> Result<Vec<f64>, DiagnosticError> {
        let latitudes = grid.parallels(operation)?;
        let rows: Vec<f64> = latitudes.iter().map(|latitude| self.sign() * latitude).collect();
        let [first, last] = [rows[0], rows[rows.len() - 1]];
        if first.min(last) <= low + SLACK && first.max(last) >= high - SLACK {
            return Ok(rows);
        }
        let found = [first.min(last), first.max(last)].map(|row| self.sign() * row);
        Err(DiagnosticError::Latitudes {
            operation,
            needed: [low, high].map(|row| self.sign() * row),
            found,
        })
    }
}
