//! The figure of the first modes.

use eady_cf::Variable;
use eady_plot::{Chart, Colours, Figure, LineStyle};
use ndarray::{Array1, Array2, Axis};

use super::modes::{Modes, by_variable};
use crate::data::record;
use crate::error::{Result, WorkflowError};
use crate::figures::panel::Panel;

const MODES_DRAWN: usize = 3;

/// Each mode as the anomaly that goes with one standard deviation of its component.
pub(crate) fn draw(variables: &[Variable], modes: &Modes, weights: &Array1<f64>) -> Result<Figure> {
    let deviations = modes.variances.sqrt();
    let unweighted = |(_, patterns): &(&str, Array2<f64>)| {
        (patterns * &deviations.view().insert_axis(Axis(1)) / weights)
            .mapv(|value| if value.is_finite() { value } else { f64::NAN })
    };
    let anomalies: Vec<Array2<f64>> = modes.patterns.iter().take(2).map(unweighted).collect();
    let mut figure = Figure::new(variables.len() + 1);
    for mode in 0..deviations.len().min(MODES_DRAWN) {
        for (index, variable) in variables.iter().enumerate() {
            let grid = variable.grid()?;
            let units = variable.units().unwrap_or_default();
            let field = |maps: &Array2<f64>| {
                let values = by_variable(maps, variables.len())[index].row(mode).to_owned();
                Ok::<_, WorkflowError>(
                    grid.field(values.into_shape_with_order(record::step_shape(variable)?)?)?,
                )
            };
            let real = field(&anomalies[0])?;
            let heading = format!(
                "EOF {} ({:.0}%) of {}",
                mode + 1,
                100.0 * modes.fractions[mode],
                variable.name()
            );
            let mut panel = Panel::of(&real, units, &heading, "")?.with_colours(Colours::Diverging);
            if let Some(imaginary) = anomalies.get(1) {
                panel = panel.with_contours(&field(imaginary)?, "imaginary part", units)?;
            }
            figure = panel.add_to(figure);
        }
        let mut chart = Chart::new(["Time step", ""], ["Standard deviations", ""])
            .with_title(&format!("Principal component {}", mode + 1));
        for (ending, values) in
            modes.components.iter().filter(|(ending, _)| !matches!(*ending, "_imag" | "_phase"))
        {
            let points = values
                .column(mode)
                .into_iter()
                .enumerate()
                .map(|(step, value)| [step as f64, value / deviations[mode]]);
            chart = chart.with_curve(ending.trim_start_matches('_'), points, LineStyle::Solid);
        }
        figure = figure.with_chart(chart);
    }
    Ok(figure)
}
