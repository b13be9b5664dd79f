//! Interpolation to a finer grid, on which finite differences resolve the curvature of a jet.

use std::ops::RangeInclusive;

use eady_grid::internal::coordinate_at;
use eady_grid::{Axis, Field, Grid, GridError, OwnedField, Real, Surface};
use ndarray::{Array2, ArrayView2, Ix2};

use crate::geometry::wrapped_index;

/// The target step, in m. With it, fourth-order differences miss about 1% of the curvature of a jet whose half-width is
/// 600 km.
const LONGEST_STEP: f64 = 100e3;
/// The most parts into which a step is divided. Four give the shortest wave of any grid eight points, which is enough.
const MOST_PARTS: usize = 4;
/// The number of points on each side through which the polynomial passes. Six keep 93% of a wave three steps long.
const HALF_WIDTH: i64 = 6;

/// Returns the longest steps along `[x, y]`, in m, ignoring any map factor.
pub(super) fn longest_steps(grid: &Grid) -> [f64; 2] {
    let unit = if grid.surface() == Surface::Sphere { grid.planet().radius() } else { 1.0 };
    [grid.x(), grid.y()].map(|axis| unit * axis.steps().map(f64::abs).fold(0.0, f64::max))
}

/// A grid with its steps cut into equal parts.
pub(super) struct Refinement {
    pub grid: Grid,
    /// The number of parts in each step along `[x, y]`.
    parts: [usize; 2],
}

impl Refinement {
    pub fn of(grid: &Grid) -> Result<Self, GridError> {
        let parts = longest_steps(grid)
            .map(|step| ((step / LONGEST_STEP).ceil() as usize).clamp(1, MOST_PARTS));
        if parts == [1, 1] {
            return Ok(Self { grid: grid.clone().without_levels(), parts });
        }
        let unit = if grid.surface() == Surface::Sphere { 1f64.to_degrees() } else { 1.0 };
        let [x, y] = [(grid.x(), parts[0]), (grid.y(), parts[1])].map(|(axis, parts)| {
            let point = |fine: usize| unit * coordinate_at(axis, fine as f64 / parts as f64);
            (0..refined_len(axis, parts)).map(point).collect::<Vec<f64>>()
        });
        let like = |axis: &Axis, points: &[f64]| match axis.is_periodic() {
            true => Axis::from_points(points)?.into_periodic(),
            false => Axis::from_points(points),
        };
        let fine = match (grid.projection(), grid.surface()) {
            (Some(projection), _) => Grid::projected(*projection, &x, &y)?,
            (None, Surface::Sphere) => Grid::lat_lon(&y, &x)?,
            (None, _) => Grid::try_plane(like(grid.x(), &x)?, like(grid.y(), &y)?)?,
        };
        Ok(Self { grid: fine.with_planet(*grid.planet()), parts })
    }

    /// Interpolates a field to the fine grid. A value is missing if a corner of its coarse cell is missing.
    pub fn interpolate<T: Real>(
        &self,
        field: &impl Field<T, Ix2>,
    ) -> Result<OwnedField<f64, Ix2>, GridError> {
        let coarse = field.grid();
        let values = coarse.field(field.values())?.values().mapv(T::widen);
        let along_x =
            between_rows(values.t().as_standard_layout().view(), coarse.x(), self.parts[0]);
        self.grid.field(between_rows(
            along_x.t().as_standard_layout().view(),
            coarse.y(),
            self.parts[1],
        ))
    }
}

fn refined_len(axis: &Axis, parts: usize) -> usize {
    parts * axis.steps().len() + usize::from(!axis.is_periodic())
}

/// Interpolates `parts − 1` new rows after each row of `values`, whose rows lie along `axis`.
fn between_rows(values: ArrayView2<'_, f64>, axis: &Axis, parts: usize) -> Array2<f64> {
    let mut fine = Array2::zeros([refined_len(axis, parts), values.ncols()]);
    for (index, mut row) in fine.rows_mut().into_iter().enumerate() {
        if index % parts == 0 {
            row.assign(&values.row(index / parts));
            continue;
        }
        let before = (index / parts) as i64;
        let at = index as f64 / parts as f64;
        for (other, weight) in lagrange_weights(axis, nodes(axis, before, |_| true), at) {
            row.scaled_add(weight, &values.row(other));
        }
        // Beside a gap the polynomial has fewer points, as it has beside a wall.
        for (column, value) in row.iter_mut().enumerate().filter(|(_, value)| !value.is_finite()) {
            let is_known = |other: usize| values[[other, column]].is_finite();
            if is_known(before as usize) && is_known((before as usize + 1) % axis.len()) {
                let weights = lagrange_weights(axis, nodes(axis, before, is_known), at);
                *value = weights.map(|(other, weight)| weight * values[[other, column]]).sum();
            }
        }
    }
    fine
}

/// Returns the known points around the step that follows `before`. There are equally many on each side, because a
/// lopsided polynomial of high degree oscillates. The last step before an end uses a cubic.
fn nodes(axis: &Axis, before: i64, is_known: impl Fn(usize) -> bool) -> RangeInclusive<i64> {
    let known_from = |first: i64, direction: i64| {
        let is_there = |n: &i64| wrapped_index(axis, first + direction * n).is_some_and(&is_known);
        (0..HALF_WIDTH).take_while(is_there).count() as i64
    };
    let (behind, ahead) = (known_from(before, -1), known_from(before + 1, 1));
    let half_width = if behind.min(ahead) > 1 { behind.min(ahead) } else { 3 };
    before + 1 - behind.min(half_width)..=before + ahead.min(half_width)
}

/// Returns the index and the weight of each node, for the value at the fractional index `at`.
fn lagrange_weights(
    axis: &Axis,
    nodes: RangeInclusive<i64>,
    at: f64,
) -> impl Iterator<Item = (usize, f64)> {
    let at = coordinate_at(axis, at);
    let places: Vec<f64> = nodes.clone().map(|node| coordinate_at(axis, node as f64)).collect();
    nodes.enumerate().map(move |(n, node)| {
        let others = places.iter().filter(|other| **other != places[n]);
        let weight = others.map(|other| (at - other) / (places[n] - other)).product();
        (node.rem_euclid(axis.len() as i64) as usize, weight)
    })
}
