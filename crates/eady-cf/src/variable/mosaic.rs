//! The parts of a variable, joined in space. Parts may hold other levels or regions, or the same in another order.

use eady_grid::{Grid, Levels};

use super::part::{Fault, Piece};
use super::points::{Points, regridded, share_a_surface};
use super::timeline::Timeline;
use crate::survey::{Horizontal, Vertical, arranged_columns, check_no_gap};

/// All the levels, rows and columns of a variable.
#[derive(Debug)]
pub(super) struct Mosaic {
    pub horizontal: Horizontal,
    pub vertical: Option<Vertical>,
    /// For each part, its stored index of each level, row and column, if it has that one.
    pub tiles: Vec<[Vec<Option<usize>>; 3]>,
    pub notes: Vec<String>,
}

/// The points of a mosaic that are read, and their grid.
#[derive(Debug, Clone)]
pub(super) struct Window {
    pub grid: Grid,
    pub levels: Vec<usize>,
    /// The rows and the columns.
    pub taps: [Vec<Tap>; 2],
}

/// A place on the line through two points of an axis.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tap {
    pub ends: [usize; 2],
    /// The weight of the second point: 0 at the first point, and 1 at the second.
    pub share: f64,
}

impl Tap {
    pub fn at(index: usize) -> Self {
        Self { ends: [index; 2], share: 0.0 }
    }
}

fn invalid(error: eady_grid::GridError) -> String {
    format!("has unusable coordinates: {error}")
}

impl Mosaic {
    pub fn of(pieces: &[Piece<'_>], timeline: Option<&Timeline>) -> Result<(Self, Window), Fault> {
        let horizontals =
            pieces.iter().map(|piece| piece.layout.horizontal.as_deref().map_err(Clone::clone));
        let horizontals: Vec<&Horizontal> = horizontals.collect::<Result<_, _>>()?;
        let verticals: Vec<&Vertical> =
            pieces.iter().filter_map(|piece| piece.layout.vertical.as_ref()).collect();
        if let Some(fault) = verticals.iter().find_map(|levels| levels.fault.clone()) {
            return Err(Fault::Error(fault));
        }
        let mut notes = Vec::new();
        let of_parts = horizontals
            .iter()
            .flat_map(|part| &part.notes)
            .chain(verticals.iter().flat_map(|part| &part.notes));
        for note in of_parts {
            notes.extend((!notes.contains(note)).then(|| note.clone()));
        }
        // The parts that share a step. If their times are unusable, each stands alone.
        let groups: Vec<Vec<usize>> = match timeline.filter(|_| pieces.len() > 1) {
            Some(timeline) => timeline.groups().into_iter().map(|(_, parts)| parts).collect(),
            None => (0..pieces.len()).map(|part| vec![part]).collect(),
        };
        let points: Vec<[Points; 2]> =
            horizontals.iter().map(|part| Points::of(&part.grid)).collect();
        let horizontal = Horizontal {
            grid: joined_grid(pieces, &horizontals, &points, &groups)?,
            ..horizontals[0].clone()
        };
        let vertical = (!verticals.is_empty())
            .then(|| joined_levels(&verticals, &groups, &mut notes))
            .transpose()?;

        let all = Points::of(&horizontal.grid);
        let tile = |part: usize| {
            let levels = match vertical.as_ref().zip(verticals.get(part)) {
                Some((all, own)) => {
                    all.values.iter().map(|&level| position(&own.values, level)).collect()
                }
                None => vec![Some(0)],
            };
            let [rows, columns] = [0, 1].map(|axis| {
                let stored = |&place: &f64| {
                    Some(horizontals[part].stored[axis][points[part][axis].position(place)?])
                };
                all[axis].values.iter().map(stored).collect()
            });
            [levels, rows, columns]
        };
        let tiles = (0..pieces.len()).map(tile).collect();
        let mut grid = horizontal.grid.clone();
        if let Some(levels) = &vertical {
            grid = grid.with_levels(
                Levels::new(levels.level_type.coordinate(), &levels.values).map_err(invalid)?,
            );
        }
        let window = Window {
            levels: (0..vertical.as_ref().map_or(1, |levels| levels.values.len())).collect(),
            taps: grid.shape().map(|len| (0..len).map(Tap::at).collect()),
            grid,
        };
        Ok((Self { horizontal, vertical, tiles, notes }, window))
    }
}

/// The grid of the first part if all have its points, and otherwise one that has the points of all tiles.
fn joined_grid(
    pieces: &[Piece<'_>],
    parts: &[&Horizontal],
    points: &[[Points; 2]],
    groups: &[Vec<usize>],
) -> Result<Grid, String> {
    let first = &parts[0].grid;
    let differ = |part: usize| {
        let [a, b] = [0, part].map(|part| pieces[part].source.path().display());
        let how = first.check_same_horizontally(&parts[part].grid).err();
        format!(
            "is in {a} and {b}, whose {}",
            how.map_or("grids differ".to_owned(), |how| how.to_string())
        )
    };
    let is_foreign = |&part: &usize| {
        !share_a_surface(first, &parts[part].grid) || first.planet() != parts[part].grid.planet()
    };
    if let Some(part) = (1..parts.len()).find(is_foreign) {
        return Err(differ(part));
    }
    let is_other =
        |&part: &usize| (0..2).any(|axis| !points[0][axis].has_same_places(&points[part][axis]));
    let Some(other) = (1..parts.len()).find(is_other) else { return Ok(first.clone()) };

    let union =
        |parts: &[usize], axis: usize| Points::union(parts.iter().map(|&part| &points[part][axis]));
    let everyone: Vec<usize> = (0..parts.len()).collect();
    let [y, mut x] = [0, 1].map(|axis| union(&everyone, axis));
    let spans_all =
        |group: &Vec<usize>| union(group, 0).len() == y.len() && union(group, 1).len() == x.len();
    let size: usize = parts.iter().map(|part| part.grid.y().len() * part.grid.x().len()).sum();
    if !groups.iter().all(spans_all) || size < y.len() * x.len() {
        return Err(differ(other));
    }
    if first.longitudes().is_some() {
        x = arranged_columns("the longitude", x, &mut Vec::new()).1;
        check_no_gap("the latitudes of its files", &y)?;
        check_no_gap("the longitudes of its files", &x)?;
    }
    regridded(first, &y, &x).map_err(invalid)
}

/// The index of a level, as [`Levels::position`] finds it.
fn position(levels: &[f64], value: f64) -> Option<usize> {
    levels.iter().position(|level| (level - value).abs() <= 2e-7 * level.abs())
}

/// The levels that every step has, falling if those of the first part fall, and otherwise rising.
fn joined_levels(
    parts: &[&Vertical],
    groups: &[Vec<usize>],
    notes: &mut Vec<String>,
) -> Result<Vertical, String> {
    let first = parts[0];
    let mut values = first.values.clone();
    for level in parts[1..].iter().flat_map(|part| &part.values) {
        values.extend(position(&values, *level).is_none().then_some(level));
    }
    values.sort_by(f64::total_cmp);
    if first.values.len() > 1 && first.values.is_sorted_by(|a, b| a > b) {
        values.reverse();
    }
    let count = values.len();
    if parts.len() > 1 {
        let has = |group: &Vec<usize>, level| {
            group.iter().any(|&part| position(&parts[part].values, level).is_some())
        };
        values.retain(|&level| groups.iter().all(|group| has(group, level)));
    }
    match values.len() {
        0 if count > 0 => return Err("is in files that have no level in common".to_owned()),
        kept if kept < count => notes.push(format!(
            "only {kept} of {count} levels are in the files of all times, and those are used"
        )),
        _ => {}
    }
    let row = |&level: &f64| {
        let own = |part: &&Vertical| {
            let index = position(&part.values, level)?;
            Some(part.coefficients.as_ref().map(|rows| rows[index]).map_err(Clone::clone))
        };
        let mut rows = parts.iter().filter_map(own);
        let [a, b] = rows.next().unwrap_or(Ok([f64::NAN; 2]))?;
        let agree = rows
            .flatten()
            .all(|[other_a, other_b]| (a - other_a).abs() < 1.0 && (b - other_b).abs() < 1e-5);
        agree
            .then_some([a, b])
            .ok_or(format!("is in files whose coefficients of level {level} differ"))
    };
    let coefficients = first.coefficients.clone().and_then(|_| values.iter().map(row).collect());
    Ok(Vertical { values, coefficients, ..first.clone() })
}
