//! Levels as people give them and see them.

use eady_grid::{Grid, VerticalCoordinate};

use crate::rounding::rounded;

/// The SI size and the name of the unit in which people give a grid's levels.
pub(crate) fn level_unit(grid: &Grid) -> (f64, &'static str) {
    match grid.levels().map(|levels| levels.coordinate()) {
        Some(VerticalCoordinate::Pressure) => (100.0, " hPa"),
        Some(VerticalCoordinate::Height) => (1.0, " m"),
        Some(VerticalCoordinate::PotentialTemperature) => (1.0, " K"),
        Some(VerticalCoordinate::PotentialVorticity) => (1e-6, " PVU"),
        Some(VerticalCoordinate::Sigma) => (1.0, " (sigma)"),
        _ => (1.0, " (level)"),
    }
}

/// Each level in that unit, rounded for a title or a note.
pub(crate) fn level_labels(grid: &Grid) -> Vec<String> {
    let values = grid.levels().map_or(&[][..], |levels| levels.values());
    values.iter().map(|value| rounded(value / level_unit(grid).0).to_string()).collect()
}

/// Each level with all the digits that the setting `level` needs to select it.
pub(crate) fn exact_level_labels(grid: &Grid) -> Vec<String> {
    let values = grid.levels().map_or(&[][..], |levels| levels.values());
    values.iter().map(|value| ((value / level_unit(grid).0) as f32).to_string()).collect()
}

/// The pressure in Pa that each level has or is labelled with, over ground at 1000 hPa.
pub(crate) fn nominal_pressures(grid: &Grid) -> Option<Vec<f64>> {
    let levels = grid.levels()?;
    let [least, most] =
        [f64::min, f64::max].map(|pick| levels.values().iter().copied().fold(f64::NAN, pick));
    let unit = match levels.coordinate() {
        VerticalCoordinate::Pressure => 1.0,
        VerticalCoordinate::Sigma => 1e5,
        VerticalCoordinate::Unknown if least > 0.0 && most < 1.0 => 1e5,
        VerticalCoordinate::Unknown if least > 0.0 && (600.0..1030.0).contains(&most) => 100.0,
        _ => return None,
    };
    Some(levels.values().iter().map(|level| unit * level).collect())
}

/// The index of the level to draw when none was chosen: that nearest 500 hPa, or else the first.
pub(crate) fn usual_level(grid: &Grid) -> usize {
    level_near(grid, 5e4)
}

/// The index of the level nearest a pressure in Pa, or else the first.
pub(crate) fn level_near(grid: &Grid, pressure: f64) -> usize {
    let pressures = nominal_pressures(grid).unwrap_or_default();
    let distance = |index: &usize| (pressures[*index] - pressure).abs();
    (0..pressures.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}
