//! Figures of a flow that does not vary along `y`.

use eady_grid::{Field, OwnedField, zonal_departure};
use eady_plot::{Colours, Coordinate, Figure, Section};
use ndarray::{Axis, Ix3};

use super::finished::Finished;
use crate::cases::common::Required;
use crate::error::Result;

/// The wind across the slice and the circulation in it, with `x` shrunk by `scale`.
pub fn sections(finished: &Finished, scale: f64) -> Result<Figure> {
    let fields = &finished.fields;
    let grid = Field::grid(&finished.fields.v);
    let places: Vec<f64> = grid.x().points().iter().map(|x| scale * x / 1e3).collect();
    let axes = [
        Coordinate::levels(grid.levels().required("the model has levels")?),
        Coordinate::new(&places, "x", "km")?,
    ];
    let waves = |field: &OwnedField<f64, Ix3>| {
        Result::<_>::Ok(zonal_departure(field)?.into_values().index_axis_move(Axis(1), 0))
    };
    let panel = |field, title: &str| {
        Result::<_>::Ok(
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
        .with_section(panel(&fields.w, "vertical velocity")?.with_contours(
            &waves(&fields.geopotential)?,
            "geopotential",
            "m2 s-2",
        )?))
}
