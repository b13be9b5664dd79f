//! From a variable's coordinates to a grid.

use eady_grid::{Axis, Grid, Levels};

use super::coordinates::{Coordinate, Meaning};
use super::layout::Layout;

/// A step this many times its neighbours is a hole in the data, not a coarser part of the grid.
const GAP: f64 = 4.0;

/// A grid, and the stored index of each of its levels, rows and columns.
#[derive(Debug, Clone)]
pub(super) struct Window {
    pub grid: Grid,
    pub indices: [Vec<usize>; 3],
    pub notes: Vec<String>,
}

impl Layout {
    pub fn window(&self) -> Result<Window, String> {
        let [y, x] = self.horizontal.clone()?.map(|placed| placed.coordinate);
        if let Some(bare) = [&y, &x].into_iter().find(|coordinate| !coordinate.has_variable) {
            return Err(format!("has no coordinate values along {}", bare.name));
        }
        let invalid = |error| format!("has unusable coordinates: {error}");
        let (mut notes, mut columns) = (Vec::new(), (0..x.values.len()).collect());
        if self.record.as_ref().is_some_and(|record| {
            record.coordinate.attributes.text("standard_name") == Some("forecast_reference_time")
        }) {
            notes.push("the times are those at which the forecasts started".to_owned());
        }
        let mut grid = if let Some((projection, assumed)) = &self.projection {
            notes.extend(assumed.iter().cloned());
            let [y, x] = [&y, &x].map(|axis| axis.converted("m").unwrap_or_else(|| axis.degrees()));
            Grid::projected(*projection, &x, &y).map_err(invalid)?
        } else if y.meaning == Some(Meaning::Latitude) {
            let longitudes;
            (columns, longitudes) = columns_of(&x, &mut notes);
            let grid = Grid::lat_lon(&y.degrees(), &longitudes).map_err(invalid)?;
            check_no_gap(&y.name, grid.latitudes().unwrap_or_default())?;
            check_no_gap(&x.name, grid.longitudes().unwrap_or_default())?;
            grid
        } else {
            if y.attributes.number("f0").is_none() {
                notes.push(format!(
                    "{} has no attribute f0, so the plane is taken not to rotate",
                    y.name
                ));
            }
            let [f0, beta] = ["f0", "beta"].map(|name| y.attributes.number(name).unwrap_or(0.0));
            Grid::plane(plane_axis(&x)?, plane_axis(&y)?)
                .with_beta_plane(f0, beta)
                .map_err(invalid)?
        };
        let mut order = vec![0];
        if let Some(level) = &self.level {
            let (coordinate, values, note) = level.coordinate.as_levels();
            order = (0..values.len()).collect();
            if !values.is_sorted_by(|a, b| a > b) {
                order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            }
            grid = grid.with_levels(
                Levels::new(coordinate, &order.iter().map(|&k| values[k]).collect::<Vec<_>>())
                    .map_err(invalid)?,
            );
            notes.extend(note);
        }
        let rows = (0..grid.y().len()).collect();
        Ok(Window { grid, indices: [order, rows, columns], notes })
    }
}

fn plane_axis(coordinate: &Coordinate) -> Result<Axis, String> {
    let name = &coordinate.name;
    let metres = coordinate.converted("m").ok_or_else(|| {
        format!("has an axis {name} whose units are neither a length nor degrees")
    })?;
    let axis = Axis::from_points(&metres);
    let axis = if coordinate.attributes.get("modulo").is_some() {
        axis.and_then(Axis::into_periodic)
    } else {
        axis
    };
    axis.map_err(|error| format!("has unusable coordinates along {name}: {error}"))
}

/// The order in which to take the stored columns, and their longitudes.
fn columns_of(x: &Coordinate, notes: &mut Vec<String>) -> (Vec<usize>, Vec<f64>) {
    let mut longitudes = x.degrees();
    if longitudes.len() > 2
        && ((longitudes[longitudes.len() - 1] - longitudes[0]).abs() - 360.0).abs() < 1e-4
    {
        longitudes.pop();
        notes.push(format!("the last {} repeats the first, and is left out", x.name));
    }
    let mut columns: Vec<usize> = (0..longitudes.len()).collect();
    // A region cut across the seam of a global file has its gap in the middle, and its ends adjoin.
    if let [first, _, .., last] = longitudes[..]
        && longitudes.is_sorted()
        && let Some(gap) =
            longitudes.windows(2).position(|pair| pair[1] - pair[0] > GAP * (first + 360.0 - last))
    {
        longitudes[gap + 1..].iter_mut().for_each(|longitude| *longitude -= 360.0);
        longitudes.rotate_left(gap + 1);
        columns.rotate_left(gap + 1);
        notes.push(format!(
            "{} is taken from {} on, to join the two ends of the region",
            x.name, longitudes[0]
        ));
    }
    (columns, longitudes)
}

fn check_no_gap(name: &str, degrees: &[f64]) -> Result<(), String> {
    let step = |index: usize| {
        degrees.get(index..index.checked_add(2)?).map(|pair| (pair[1] - pair[0]).abs())
    };
    let is_gap = |&index: &usize| {
        let beside =
            [index.wrapping_sub(1), index + 1].into_iter().filter_map(step).reduce(f64::max);
        step(index).zip(beside).is_some_and(|(own, beside)| own > GAP * beside)
    };
    (0..degrees.len()).find(is_gap).map_or(Ok(()), |index| {
        Err(format!("has a gap in {name} from {} to {}", degrees[index], degrees[index + 1]))
    })
}
