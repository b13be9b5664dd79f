//! Figures of a flow that does not vary along `y`.

use anyhow::{Context, Result};
use eady_grid::{Field, OwnedField, zonal_departure};
use eady_plot::{Colours, Coordinate, Figure, Section};
use ndarray::{Axis, Ix3};

use super::Finished;

/// The wind across the slice and the circulation in it, with `x` shrunk by `scale`.
pub fn sections(finished: &Finished, scale: f64) -> Result<Figure> {
    let (fields, grid) = (&finished.fields, Field::grid(&finished.fields.v));
    let places: Vec<f64> = grid.x().points().iter().map(|x| scale * x / 1e3).collect();
    let axes = [
        Coordinate::levels(grid.levels().context("the model has levels")?),
        Coordinate::new(&places, "x", "km")?,
    ];
    let waves = |field: &OwnedField<f64, Ix3>| {
        anyhow::Ok(zonal_departure(field)?.into_values().index_axis_move(Axis(1), 0))
    };
    let panel = |field, title: &str| {
        anyhow::Ok(
            Section::new(&waves(field)?, axes.clone(), "m s-1")?
                .with_title(&finished.title(title))
                .with_colours(Colours::Diverging),
        )
    };
    Ok(Figure::new(2)
        .with_section(panel(&fields.v, "northward wind")?.with_contours(
            &waves(&fields.temperature)?,
            "temperature",
            "K",
        )?)
        .with_section(panel(&fields.w, "upward wind")?.with_contours(
            &waves(&fields.geopotential)?,
            "geopotential",
            "m2 s-2",
        )?))
}
