//! The figure of `--plot`: each diagnostic in colour, over the fields it came from.

use anyhow::Result;
use eady_grid::{Field, combine};
use eady_netcdf::Role;
use eady_plot::{Figure, Map};

use super::catalogue::Diagnostic;
use super::inputs::Fields;
use super::{Output, crop};
use crate::plot::{title, usual_level};

pub fn panel(
    diagnostic: &Diagnostic,
    outputs: &[Output],
    inputs: &Fields,
    when: &str,
) -> Result<Map> {
    let main = &outputs[0];
    let level = usual_level(main.field.grid());
    let shaded = main.field.layer(level)?;
    let grid = shaded.grid();
    if let [x, y] = outputs
        && x.name.ends_with("_x")
    {
        let (x, y) = (x.field.layer(level)?, y.field.layer(level)?);
        let [size] = combine([x.view(), y.view()], |_, [x, y]| [x.hypot(y)])?;
        let map = Map::new(&size, &main.units)?.with_title(&title(
            main.long_name.trim_end_matches(", eastward"),
            grid,
            when,
        ));
        return Ok(map.with_arrows(&x, &y, "the same vector", &main.units)?);
    }
    let mut map = Map::new(&shaded, &main.units)?.with_title(&title(&main.long_name, grid, when));
    if diagnostic.name == "dilatation-axis" {
        // Between 89° and −89° the axis turns by 2°, and does not pass through zero.
        map = map.without_interpolation();
    }
    // A layer's result has no one level on which to show its inputs.
    let input = |role| {
        inputs
            .get(Some(role))
            .filter(|input| input.grid().levels().is_some() == grid.levels().is_some())
    };
    let overlay = |role| input(role).map(|input| crop::onto(grid, input)).transpose();
    if let Some(height) = overlay(Role::Height)? {
        map = map.with_contours(&height.layer(0)?, "geopotential height", "m")?;
    }
    if let Some((u, v)) = overlay(Role::EastwardWind)?.zip(overlay(Role::NorthwardWind)?) {
        map = map.with_arrows(&u.layer(0)?, &v.layer(0)?, "wind", "m s-1")?;
    }
    Ok(map)
}

pub fn arrange(panels: Vec<Map>) -> Figure {
    let columns = if panels.len() > 2 { 2 } else { 1 };
    panels.into_iter().fold(Figure::new(columns), Figure::with_map)
}
