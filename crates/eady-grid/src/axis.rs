//! Points along one coordinate, and the cells around them.

use crate::GridError;
use crate::checks::{finite, positive};

/// The most points an axis may have.
const MAX_POINTS: usize = 1 << 24;

/// An axis of points whose coordinate strictly rises or strictly falls. Each point lies inside a cell.
///
/// Cells meet halfway between points. The constructors differ in where the axis ends.
///
/// ```
/// # use eady_grid::Axis;
/// assert_eq!(Axis::bounded(3, 10.0)?.edges(), [0.0, 2.5, 7.5, 10.0]);
/// assert_eq!(Axis::cells(2, 10.0)?.points(), [2.5, 7.5]);
/// assert_eq!(Axis::periodic(4, 10.0)?.points(), [0.0, 2.5, 5.0, 7.5]);
/// # Ok::<(), eady_grid::GridError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    points: Vec<f64>,
    edges: Vec<f64>,
    periodic: bool,
    spacing: Option<f64>,
}

impl Axis {
    /// Makes a periodic axis of `count` equally spaced points, starting at 0. The period is `length`, and the end point
    /// is not repeated.
    ///
    /// # Errors
    ///
    /// Fails if `count` is not between 1 and 2²⁴, or if `length` is not positive and finite.
    pub fn periodic(count: usize, length: f64) -> Result<Self, GridError> {
        let step = equal_step(count, 0, length)?;
        Ok(Self::regular(count, 0.0, step).with_full_end_cells().joined())
    }

    /// Makes an axis of `count` equally spaced points. The first lies on a wall at 0, and the last on a wall at
    /// `length`.
    ///
    /// # Errors
    ///
    /// Fails if `count` is not between 2 and 2²⁴, or if `length` is not positive and finite.
    pub fn bounded(count: usize, length: f64) -> Result<Self, GridError> {
        Ok(Self::regular(count, 0.0, equal_step(count, 1, length)?))
    }

    /// Makes an axis whose points are the centres of `count` equal cells between walls at 0 and `length`.
    ///
    /// # Errors
    ///
    /// Fails if `count` is not between 1 and 2²⁴, or if `length` is not positive and finite.
    pub fn cells(count: usize, length: f64) -> Result<Self, GridError> {
        let step = equal_step(count, 0, length)?;
        Ok(Self::regular(count, 0.5 * step, step).with_full_end_cells())
    }

    /// Makes an axis from points at any spacing. The first and the last point lie on the walls.
    ///
    /// # Errors
    ///
    /// Fails unless there are 1 to 2²⁴ finite points that strictly rise or strictly fall.
    pub fn from_points(points: &[f64]) -> Result<Self, GridError> {
        Self::named("the axis", points)
    }

    /// Makes an axis from points at any spacing between two walls, such as the centres of stretched cells. A wall may
    /// lie on the nearest point or beyond it.
    ///
    /// # Errors
    ///
    /// Fails if [`from_points`](Self::from_points) refuses the points, or if a wall is not finite or lies on the inner
    /// side of its end point.
    pub fn between(walls: [f64; 2], points: &[f64]) -> Result<Self, GridError> {
        let axis = Self::from_points(points)?;
        let mut all = [&walls[..1], points, &walls[1..]].concat();
        all.dedup();
        check_monotonic("the axis with its walls", &all)?;
        Ok(axis.with_walls(walls[0], walls[1]))
    }

    /// Moves the points and the cell edges by `offset`.
    ///
    /// # Errors
    ///
    /// Fails if `offset` is not finite, or if it is so large that rounding makes two points equal.
    pub fn shifted(mut self, offset: f64) -> Result<Self, GridError> {
        finite("the offset of an axis", offset)?;
        self.points.iter_mut().chain(&mut self.edges).for_each(|value| *value += offset);
        check_monotonic("the shifted axis", &self.points)?;
        Ok(self)
    }

    /// Makes the axis periodic, keeping its points. The last point must not repeat the first.
    ///
    /// # Errors
    ///
    /// Fails if the axis has no uniform [`spacing`](Self::spacing).
    pub fn into_periodic(self) -> Result<Self, GridError> {
        if self.spacing.is_none() {
            let reason = "needs two or more equally spaced points".to_owned();
            return Err(GridError::Coordinates { axis: "a periodic axis", reason });
        }
        Ok(self.with_full_end_cells().joined())
    }

    /// The coordinates of the points.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The coordinates of the cell edges. There is one more edge than there are points.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// The number of points, at least 1.
    #[expect(clippy::len_without_is_empty, reason = "an axis is never empty")]
    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// Whether the first point follows the last.
    pub fn is_periodic(&self) -> bool {
        self.periodic
    }

    /// The signed step between points, if all steps are equal.
    pub fn spacing(&self) -> Option<f64> {
        self.spacing
    }

    /// The distance from wall to wall, or the period.
    pub fn length(&self) -> f64 {
        (self.edges[self.len()] - self.edges[0]).abs()
    }

    /// The width of each cell, never negative.
    pub fn widths(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        self.edges.windows(2).map(|edge| (edge[1] - edge[0]).abs())
    }

    /// The signed step from each point to the next. On a periodic axis this includes the step from the last point to
    /// the first.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        (0..self.len() - usize::from(!self.periodic)).map(|from| self.step(from))
    }

    pub(crate) fn step(&self, from: usize) -> f64 {
        self.spacing.unwrap_or_else(|| self.points[from + 1] - self.points[from])
    }

    pub(crate) fn named(name: &'static str, points: &[f64]) -> Result<Self, GridError> {
        check_monotonic(name, points)?;
        let spacing = regular_step(points, 0.0);
        Ok(Self::between_walls(points.to_vec(), spacing))
    }

    pub(crate) fn regular(count: usize, first: f64, step: f64) -> Self {
        Self::between_walls((0..count).map(|i| first + step * i as f64).collect(), Some(step))
    }

    fn between_walls(points: Vec<f64>, spacing: Option<f64>) -> Self {
        let mut edges = vec![points[0]];
        edges.extend(points.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])));
        edges.push(points[points.len() - 1]);
        Self { points, edges, periodic: false, spacing }
    }

    /// Moves each wall out by half a step.
    pub(crate) fn with_full_end_cells(self) -> Self {
        let last = self.len() - 1;
        if last == 0 && self.spacing.is_none() {
            return self;
        }
        let start = self.points[0] - 0.5 * self.step(0);
        let end = self.points[last] + 0.5 * self.step(last.saturating_sub(1));
        self.with_walls(start, end)
    }

    pub(crate) fn with_walls(mut self, start: f64, end: f64) -> Self {
        let count = self.len();
        (self.edges[0], self.edges[count]) = (start, end);
        self
    }

    /// Declares the points equally spaced, though rounding has moved some.
    pub(crate) fn with_spacing(self, step: f64) -> Self {
        Self { spacing: Some(step), ..self }
    }

    pub(crate) fn joined(self) -> Self {
        Self { periodic: true, ..self }
    }

    /// How two axes differ, if by more than the rounding of single-precision coordinates.
    pub(crate) fn difference(&self, other: &Self, unit: f64) -> Option<String> {
        if self.len() != other.len() {
            return Some(format!(
                "has {} points in one and {} in the other",
                self.len(),
                other.len()
            ));
        }
        if self.periodic != other.periodic {
            return Some("is periodic in only one".to_owned());
        }
        let least_step = self.steps().map(f64::abs).reduce(f64::min).unwrap_or(0.0);
        let mut pairs = self.points.iter().zip(&other.points).enumerate();
        let (index, (a, b)) =
            pairs.find(|(_, (a, b))| (*a - *b).abs() > (1e-4 * least_step).max(2e-7 * a.abs()))?;
        let (a, b) = ((a * unit) as f32, (b * unit) as f32);
        Some(format!("is {a} in one and {b} in the other at index {index}"))
    }
}

fn equal_step(count: usize, ends: usize, length: f64) -> Result<f64, GridError> {
    check_count("the axis", count, ends + 1)?;
    positive(
        "the step of an axis",
        positive("the length of an axis", length)? / (count - ends) as f64,
    )
}

pub(crate) fn check_count(axis: &'static str, count: usize, least: usize) -> Result<(), GridError> {
    if (least..=MAX_POINTS).contains(&count) {
        return Ok(());
    }
    Err(GridError::Coordinates {
        axis,
        reason: format!("must have {least} to {MAX_POINTS} points, but has {count}"),
    })
}

pub(crate) fn check_monotonic(axis: &'static str, points: &[f64]) -> Result<(), GridError> {
    check_count(axis, points.len(), 1)?;
    if let Some(index) = points.iter().position(|point| !point.is_finite()) {
        return Err(GridError::Coordinates {
            axis,
            reason: format!("is {} at index {index}", points[index]),
        });
    }
    let turns = |pair: &[f64]| pair[0] == pair[1] || (pair[1] > pair[0]) != (points[1] > points[0]);
    match points.windows(2).position(turns) {
        None => Ok(()),
        Some(index) => {
            let (from, to) = (points[index], points[index + 1]);
            let reason = format!(
                "must rise or fall strictly, but goes from {from} to {to} at index {index}"
            );
            Err(GridError::Coordinates { axis, reason })
        }
    }
}

/// The common step of `points`, if each is within `slack`, or rounding, of an equally spaced one.
pub(crate) fn regular_step(points: &[f64], slack: f64) -> Option<f64> {
    let [first, .., last] = points else { return None };
    let step = (last - first) / (points.len() - 1) as f64;
    let slack = slack.min(0.02 * step.abs()).max(1e-10 * step.abs());
    let close = |(i, point): (usize, &f64)| (point - first - step * i as f64).abs() <= slack;
    points.iter().enumerate().all(close).then_some(step)
}
