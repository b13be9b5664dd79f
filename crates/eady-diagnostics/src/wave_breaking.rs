//! The detection of Rossby wave breaking from overturning contours. See `docs/theory/features.md`.

use eady_grid::internal::{Isoline, coordinate_at, finite, index_at, isolines, positive};
use eady_grid::{Field, Grid, Real, Surface};
use ndarray::{Array2, Ix2};

use crate::geometry::wrapped_index;
use crate::{DiagnosticError, FieldResult};

type Position = [f64; 2];

/// The usual contours of `θ` on 2 PVU for [`overturnings`], in K. They span the jets of both seasons.
pub const TROPOPAUSE_ISENTROPES: [f64; 9] =
    [310.0, 315.0, 320.0, 325.0, 330.0, 335.0, 340.0, 345.0, 350.0];

/// The sense in which a Rossby wave breaks. The names hold in either hemisphere.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Breaking {
    /// Polar air is drawn eastwards, equatorward of subtropical air.
    #[doc(alias = "LC2", alias = "CWB")]
    Cyclonic,
    /// Subtropical air is drawn eastwards, poleward of polar air.
    #[doc(alias = "LC1", alias = "AWB")]
    Anticyclonic,
}

/// A stretch in which a contour runs westwards, so that meridians cross it three times.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Overturning {
    /// Whether the breaking is cyclonic or anticyclonic.
    pub kind: Breaking,
    /// The value of the contour.
    pub level: f64,
    /// The middle of `bounds`, in the grid's coordinates.
    pub centre: [f64; 2],
    /// The range of `x` that `contour` covers, and then the range of `y`.
    pub bounds: [[f64; 2]; 2],
    /// The three branches of the contour within that range of `x`, as one line that starts in the west. It continues
    /// across a seam without a jump.
    pub contour: Vec<[f64; 2]>,
}

/// Finds where the contours at `levels` overturn, running westwards for `least_width` metres or more.
///
/// The field should be one that the flow advects and that varies from equator to pole, such as potential vorticity on
/// an isentrope or potential temperature on the tropopause. Only contours that go round the globe or the channel, or
/// that cross half of the domain, are examined. Cut-offs are therefore ignored.
///
/// The breaking is anticyclonic if the contour enters the overturning poleward of where it leaves. The method follows
/// Barnes and Hartmann (2012), J. Geophys. Res. 117, D09117.
///
/// ```
/// # use eady_diagnostics::*; use eady_grid::*;
/// let grid = Grid::channel([120, 81], [12e6, 8e6])?.with_f_plane(1e-4)?;
/// // A clockwise eddy has twisted the gradient.
/// let twisted = grid.sample(|x, y| {
///     let (x, y) = (x - 6e6, y - 4e6);
///     let angle = 2.8 * (-(x.hypot(y) / 1.5e6).powi(2)).exp();
///     x * angle.sin() + y * angle.cos()
/// });
/// let found = overturnings(&twisted, &[1.0], 500e3)?;
/// assert!(found.len() == 1 && found[0].kind == Breaking::Anticyclonic && (found[0].centre[0] - 6e6).abs() < 1e3);
/// assert_eq!(breaking_mask(&grid, &found, Breaking::Anticyclonic)?[[40, 60]], 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if the grid is a map projection or a plane without rotation, if a level is not finite, or unless `least_width`
/// is positive and finite.
#[doc(alias = "RWB", alias = "Rossby wave breaking")]
pub fn overturnings<T: Real>(
    field: &impl Field<T, Ix2>,
    levels: &[f64],
    least_width: f64,
) -> Result<Vec<Overturning>, DiagnosticError> {
    let grid = field.grid();
    grid.check_unprojected("wave breaking")?;
    positive("the least width of an overturning", least_width)?;
    if grid.beta_plane() == Some([0.0; 2]) {
        return Err(DiagnosticError::NoRotation);
    }
    let values = grid.field(field.values())?.values().mapv(T::widen);
    let coriolis = grid.coriolis();
    let mut found = Vec::new();
    for &level in levels {
        for line in isolines(
            values.view(),
            finite("a contour", level)?,
            [grid.x().is_periodic(), false],
            |_| true,
        ) {
            let Some((path, own)) = eastward_path(grid, &line) else { continue };
            let turns = turning_points(grid, &path, least_width);
            for turn in turns.windows(4).step_by(2).filter(|turn| own.contains(&turn[1])) {
                let (contour, comes_from_north) =
                    branches(&path, [turn[0], turn[1], turn[2], turn[3]]);
                let bounds = [0, 1].map(|d| {
                    contour.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], at| {
                        [low.min(at[d]), high.max(at[d])]
                    })
                });
                let centre = bounds.map(|[low, high]| 0.5 * (low + high));
                let row = (index_at(grid.y(), centre[1]).round() as usize).min(grid.y().len() - 1);
                let kind = if comes_from_north == (coriolis[[row, 0]] > 0.0) {
                    Breaking::Anticyclonic
                } else {
                    Breaking::Cyclonic
                };
                found.push(Overturning { kind, level, centre, bounds, contour }.brought_into(grid));
            }
        }
    }
    Ok(found)
}

impl Overturning {
    fn brought_into(mut self, grid: &Grid) -> Self {
        let x = grid.x();
        let west = x.edges()[0].min(x.edges()[x.len()]);
        let shift = if x.is_periodic() {
            x.length() * ((self.centre[0] - west) / x.length()).floor()
        } else {
            0.0
        };
        self.contour.iter_mut().chain([&mut self.centre]).for_each(|at| at[0] -= shift);
        self.bounds[0] = self.bounds[0].map(|x| x - shift);
        self
    }
}

/// Returns the line ordered from west to east, and the range of its points to report. A closed contour is laid out
/// three times, so that the middle copy has no ends.
fn eastward_path(grid: &Grid, line: &Isoline) -> Option<(Vec<Position>, std::ops::Range<usize>)> {
    let mut path: Vec<Position> = line
        .points
        .iter()
        .map(|&[i, j]| [coordinate_at(grid.x(), i), coordinate_at(grid.y(), j)])
        .collect();
    let advance = path[path.len() - 1][0] - path[0][0];
    let lap = path.len() - 1;
    if advance.abs() < 0.5 * grid.x().length() {
        return None;
    }
    if advance < 0.0 {
        path.reverse();
    }
    if line.turns.is_none() {
        return Some((path, 0..lap));
    }
    let laps = [-1.0, 0.0, 1.0]
        .into_iter()
        .flat_map(|turn| path[..lap].iter().map(move |[x, y]| [x + turn * advance.abs(), *y]));
    Some((laps.collect(), lap..2 * lap))
}

/// Returns the index of the start, then those of the eastern and the western end of each westward stretch, and then
/// that of the end. Stretches shorter than `least_width` are ignored.
fn turning_points(grid: &Grid, path: &[Position], least_width: f64) -> Vec<usize> {
    let metres = |[a, b]: [Position; 2]| match grid.surface() {
        Surface::Sphere => {
            (a[0] - b[0]).abs() * grid.planet().radius() * (0.5 * (a[1] + b[1])).cos()
        }
        _ => (a[0] - b[0]).abs(),
    };
    let mut turns = vec![0];
    let mut extreme = 0;
    for (index, &at) in path.iter().enumerate() {
        let heading = if turns.len() % 2 == 1 { 1.0 } else { -1.0 };
        if heading * (at[0] - path[extreme][0]) > 0.0 {
            extreme = index;
        } else if metres([at, path[extreme]]) >= least_width {
            turns.push(std::mem::replace(&mut extreme, index));
        }
    }
    turns.push(path.len() - 1);
    turns
}

/// Returns the contour between the meridians of `east` and `west`, and whether it enters north of where it leaves.
fn branches(path: &[Position], [before, east, west, after]: [usize; 4]) -> (Vec<Position>, bool) {
    // This follows a branch from a turning point as far as the meridian `x`.
    let follow = |indices: &mut dyn Iterator<Item = usize>, x: f64| {
        let mut points: Vec<Position> = Vec::new();
        for at in indices.map(|index| path[index]) {
            match points.last() {
                Some(&last) if (last[0] - x) * (at[0] - x) <= 0.0 && last[0] != at[0] => {
                    points
                        .push([x, last[1] + (x - last[0]) / (at[0] - last[0]) * (at[1] - last[1])]);
                    break;
                }
                _ => points.push(at),
            }
        }
        points
    };
    let incoming = |x| follow(&mut (before..=east).rev(), x);
    let outgoing = |x| follow(&mut (west..=after), x);
    let middle = 0.5 * (path[east][0] + path[west][0]);
    let [y_in, y_out] =
        [incoming(middle), outgoing(middle)].map(|branch| branch[branch.len() - 1][1]);
    let contour = incoming(path[west][0])
        .into_iter()
        .rev()
        .chain(path[east + 1..west].iter().copied())
        .chain(outgoing(path[east][0]));
    (contour.collect(), y_in > y_out)
}

/// Makes a mask of the overturnings of one `kind`.
///
/// The mask is 1 in the cells that their contours pass through or enclose on each meridian, and 0 elsewhere.
/// Overturnings of neighbouring contours merge in the mask, and an [`EventTracker`](crate::EventTracker) can turn them
/// into events.
///
/// # Errors
///
/// Fails if an overturning leaves the grid, or if the grid is too large.
pub fn breaking_mask(
    grid: &Grid,
    overturnings: &[Overturning],
    kind: Breaking,
) -> FieldResult<f64, Ix2> {
    grid.check_size()?;
    let mut mask = Array2::zeros(grid.shape());
    for overturning in overturnings.iter().filter(|overturning| overturning.kind == kind) {
        let mut spans = std::collections::BTreeMap::new();
        for &[x, y] in &overturning.contour {
            let [column, row] =
                [index_at(grid.x(), x), index_at(grid.y(), y)].map(|index| index.round() as i64);
            let [low, high] = spans.entry(column).or_insert([row; 2]);
            (*low, *high) = (row.min(*low), row.max(*high));
        }
        for (column, [low, high]) in spans {
            let (Some(i), Some(low), Some(high)) = (
                wrapped_index(grid.x(), column),
                wrapped_index(grid.y(), low),
                wrapped_index(grid.y(), high),
            ) else {
                return Err(DiagnosticError::Inconsistent("an overturning leaves the grid"));
            };
            (low..=high).for_each(|j| mask[[j, i]] = 1.0);
        }
    }
    Ok(grid.clone().without_levels().field(mask)?)
}
