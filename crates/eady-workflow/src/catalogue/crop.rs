//! Cutting a result down to the region and the levels that were asked for.

use eady_grid::Grid;
use ndarray::Array3;

use super::fields::Volume;
use crate::error::{Result, ensure, fault};

/// The index of the angle nearest to `degrees`, whole turns apart.
pub(crate) fn nearest(angles: &[f64], degrees: f64) -> usize {
    let distance = |index: &usize| {
        (angles[*index] - degrees - 360.0 * ((angles[*index] - degrees) / 360.0).round()).abs()
    };
    (0..angles.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

/// The values of `field` at the points of `target`, which are a run of its rows and of its columns.
/// A field without levels stays so.
pub(crate) fn onto(target: &Grid, field: &Volume) -> Result<Volume> {
    let source = field.grid();
    let (grid, levels) = match source.levels().zip(target.levels()) {
        Some((have, want)) => {
            let indices: Option<Vec<usize>> =
                want.values().iter().map(|&value| have.position(value)).collect();
            (target.clone(), indices.ok_or_else(|| fault!(Unsuitable, "a level is missing"))?)
        }
        None => (target.clone().without_levels(), vec![0]),
    };
    let start = |have: Option<&[f64]>, want: Option<&[f64]>| {
        have.zip(want).map_or(0, |(have, want)| nearest(have, want[0]))
    };
    let row = start(source.latitudes(), grid.latitudes());
    let column = start(source.longitudes(), grid.longitudes());
    let [rows, columns] = grid.shape();
    let ring = source.x().len();
    ensure!(
        row + rows <= source.y().len() && columns <= ring,
        Unsuitable,
        "its result does not cover the region"
    );
    let wrapped: Vec<usize> = (column..column + columns).map(|i| i % ring).collect();
    let values = field.values();
    Ok(grid.field(Array3::from_shape_fn([levels.len(), rows, columns], |(k, j, i)| {
        values[[levels[k], row + j, wrapped[i]]]
    }))?)
}
