//! Following one centre of vorticity or pressure through time.

use eady_grid::internal::{finite, positive, require};
use eady_grid::{Axis, Field, Real};
use ndarray::Ix2;

use crate::DiagnosticError;
use crate::geometry::{distance, nearest_image};

/// The kind of centre to follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extremum {
    /// A minimum, such as a low, or the vorticity of a cyclone in the Southern Hemisphere.
    Minimum,
    /// A maximum, such as a high, or the vorticity of a cyclone in the Northern Hemisphere.
    Maximum,
}

/// A centre at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Centre {
    /// The time, in s.
    pub time: f64,
    /// The position `[x, y]` in the grid's coordinates, which are m or radians of longitude and latitude. It continues
    /// across a periodic seam without a jump.
    pub position: [f64; 2],
    /// The value of the field at the centre, in the field's own units.
    pub value: f64,
}

/// Follows a centre through a record, one time after another.
///
/// At each time the tracker takes the strongest local extremum within reach of the previous position. A quadratic
/// fitted to the eight neighbouring points locates the extremum between grid points. A point beside an edge, a pole or
/// a missing value never counts as an extremum. The track ends at the first time that has none.
///
/// ```
/// # use eady_diagnostics::{CentreTracker, Extremum};
/// let grid = eady_grid::Grid::channel([80, 41], [8000e3, 4000e3])?;
/// let mut tracker = CentreTracker::new(Extremum::Minimum, [2000e3, 2000e3], 600e3)?;
/// for time in [0.0, 21_600.0, 43_200.0f64] {
///     let low = |x: f64, y: f64| -(1e-5 * time - ((x - 2000e3 - 12.0 * time).hypot(y - 2030e3) / 800e3).powi(2)).exp();
///     tracker.push(time, &grid.sample(low))?;
/// }
/// assert!((tracker.centres()[2].position[0] - 2518.4e3).abs() < 1e3);
/// assert!((tracker.growth_rate().unwrap() - 1e-5).abs() < 1e-8);
/// # Ok::<(), eady_diagnostics::DiagnosticError>(())
/// ```
#[doc(alias = "cyclone tracking")]
#[derive(Debug, Clone, PartialEq)]
pub struct CentreTracker {
    kind: Extremum,
    position: [f64; 2],
    reach: f64,
    centres: Vec<Centre>,
    has_ended: bool,
}

impl CentreTracker {
    /// Starts a track near `position`, which is given as in a [`Centre`]. `reach` is how far the centre may move
    /// between two times, in m.
    ///
    /// # Errors
    ///
    /// Fails unless the position is finite, and `reach` is positive and finite.
    pub fn new(kind: Extremum, position: [f64; 2], reach: f64) -> Result<Self, DiagnosticError> {
        finite("the first position", position[0] + position[1])?;
        Ok(Self {
            kind,
            position,
            reach: positive("the reach", reach)?,
            centres: Vec::new(),
            has_ended: false,
        })
    }

    /// Finds the centre in the field at a later `time`, in s. It returns `None` once the track has ended.
    ///
    /// # Errors
    ///
    /// Fails if `time` is not later than that of the last centre, or if the field does not fit its grid.
    pub fn push<T: Real>(
        &mut self,
        time: f64,
        field: &impl Field<T, Ix2>,
    ) -> Result<Option<Centre>, DiagnosticError> {
        let is_later = self.centres.last().is_none_or(|last| time > last.time);
        require(is_later, "the time", "later than the last", time)?;
        let grid = field.grid();
        let sign = if self.kind == Extremum::Maximum { 1.0 } else { -1.0 };
        let values = grid.field(field.values())?.into_values();
        let (x, y) = (grid.x(), grid.y());
        let around =
            |axis: &Axis| (0..axis.len()).map(|index| neighbours(axis, index)).collect::<Vec<_>>();
        let columns = around(x);
        let rows = around(y);
        let candidates = values.indexed_iter().filter_map(|((j, i), own)| {
            let (across, steps_x) = columns[i]?;
            let (along, steps_y) = rows[j]?;
            let patch = along.map(|j| across.map(|i| sign * values[[j, i]].widen()));
            let own = sign * own.widen();
            let all = patch.as_flattened();
            if !(all.iter().all(|value| value.is_finite() && *value <= own)
                && all.iter().any(|value| *value < own))
            {
                return None;
            }
            let ([east, north], top) = quadratic_maximum(patch, [steps_x, steps_y]);
            let position = [
                nearest_image(x, x.points()[i] + east, self.position[0]),
                nearest_image(y, y.points()[j] + north, self.position[1]),
            ];
            (distance(grid, position, self.position) <= self.reach).then_some(Centre {
                time,
                position,
                value: sign * top,
            })
        });
        let found = candidates
            .max_by(|a, b| (sign * a.value).total_cmp(&(sign * b.value)))
            .filter(|_| !self.has_ended);
        self.has_ended = found.is_none();
        self.position = found.map_or(self.position, |centre| centre.position);
        self.centres.extend(found);
        Ok(found)
    }

    /// Returns the track so far.
    pub fn centres(&self) -> &[Centre] {
        &self.centres
    }

    /// Fits the growth rate of the centre's value `A` over the whole track by least squares, in s⁻¹.
    ///
    /// ```math
    /// σ = \frac{d \ln |A|}{dt}
    /// ```
    ///
    /// The rate is positive for a centre that strengthens. The result is `None` unless there are at least two values,
    /// all of one sign. If the field is a pressure, push its perturbation. See Orlanski and Gross (1994), J. Atmos.
    /// Sci. 51, 589–611, figure 5.
    pub fn growth_rate(&self) -> Option<f64> {
        self.growth_rate_between(f64::NEG_INFINITY, f64::INFINITY)
    }

    /// Fits the [growth rate](Self::growth_rate) over the times from `first` to `last`, both included.
    pub fn growth_rate_between(&self, first: f64, last: f64) -> Option<f64> {
        let part: Vec<&Centre> =
            self.centres.iter().filter(|centre| (first..=last).contains(&centre.time)).collect();
        if part.len() < 2
            || part.iter().any(|centre| {
                centre.value.signum() != part[0].value.signum() || centre.value == 0.0
            })
        {
            return None;
        }
        let logarithm = |centre: &&Centre| [centre.time, (centre.value / part[0].value).ln()];
        Some(eady_grid::internal::slope(&part.iter().map(logarithm).collect::<Vec<_>>()))
    }
}

/// Returns `index` with its two neighbours, and the signed steps to those neighbours.
fn neighbours(axis: &Axis, index: usize) -> Option<([usize; 3], [f64; 2])> {
    let len = axis.len();
    let points = axis.points();
    if len < 3 || !(axis.is_periodic() || (1..len - 1).contains(&index)) {
        return None;
    }
    let [before, after] = [index + len - 1, index + 1].map(|other| other % len);
    let step = |other: usize| nearest_image(axis, points[other], points[index]) - points[index];
    Some(([before, index, after], [step(before), step(after)]))
}

/// Returns the offset `[x, y]` and the value of the maximum of the quadratic through a patch `[y][x]` whose middle is
/// highest.
fn quadratic_maximum(patch: [[f64; 3]; 3], steps: [[f64; 2]; 2]) -> ([f64; 2], f64) {
    let derivatives = |[before, own, after]: [f64; 3], [back, on]: [f64; 2]| {
        let [left, right] = [(before - own) / back, (after - own) / on];
        [(left * on - right * back) / (on - back), 2.0 * (right - left) / (on - back)]
    };
    let [[f_x, f_xx], [f_y, f_yy]] =
        [derivatives(patch[1], steps[0]), derivatives(patch.map(|row| row[1]), steps[1])];
    let [f_xy, _] = derivatives(patch.map(|row| derivatives(row, steps[0])[0]), steps[1]);
    let determinant = f_xx * f_yy - f_xy * f_xy;
    let mut offset =
        [(f_xy * f_y - f_yy * f_x) / determinant, (f_xy * f_x - f_xx * f_y) / determinant];
    let is_inside =
        offset.iter().zip(steps).all(|(offset, [back, on])| (offset - back) * (offset - on) <= 0.0);
    if !(determinant > 0.0 && is_inside) {
        // Along a crest, each axis is taken alone.
        offset = [(f_x, f_xx), (f_y, f_yy)]
            .map(|(slope, curvature)| if curvature < 0.0 { -slope / curvature } else { 0.0 });
    }
    (offset, patch[1][1] + 0.5 * (f_x * offset[0] + f_y * offset[1]))
}
