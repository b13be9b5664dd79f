//! `eady eof`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::ValueEnum;
use eady_grid::{Grid, Surface};
use eady_netcdf::{Extent, Variable, VariableSpec};
use eady_plot::{Chart, Colours, Figure, LineStyle, Map};
use eady_stats::{
    EofAnalysis, Eofs, Gaps, Hilbert, Padding, Sampling, Scalar, Scaling, StatsError,
};
use ndarray::{Array1, Array2, ArrayD, Axis};

use crate::data::{Data, Files};
use crate::output::{Staging, netcdf_on};
use crate::plot::{title, usual_level};
use crate::record;
use crate::selection::Selection;
use crate::terminal::print;

const MODES_DRAWN: usize = 3;

#[derive(clap::Args)]
#[group(id = "eof")]
pub struct Arguments {
    #[command(flatten)]
    files: Files,
    /// The variable to analyse. All chosen levels count, with equal weight
    #[arg(long, value_name = "V")]
    var: String,
    /// The number of modes
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    modes: u16,
    /// Complex (Hilbert) EOFs, for travelling patterns
    #[arg(long)]
    complex: bool,
    /// Do not pad the series before the Hilbert transform
    #[arg(long, requires = "complex")]
    no_padding: bool,
    /// Do not weight by the root of the cosine of latitude
    #[arg(long)]
    unweighted: bool,
    /// What to do with a point that is missing at some times
    #[arg(long, default_value = "refuse")]
    gaps: GapRule,
    /// The NetCDF file to write
    #[arg(short, long, value_name = "OUT.nc")]
    output: PathBuf,
    /// A figure of the first three modes
    #[arg(long, value_name = "OUT.png|OUT.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    selection: Selection,
}

#[derive(Clone, Copy, ValueEnum)]
enum GapRule {
    Refuse,
    Drop,
    Fill,
}

/// Real or complex modes as real arrays, each with the ending of its variable's name.
struct Modes {
    patterns: Vec<(&'static str, Array2<f64>)>,
    components: Vec<(&'static str, Array2<f64>)>,
    eigenvalues: Array1<f64>,
    fractions: Array1<f64>,
    errors: Array1<f64>,
}

impl Modes {
    fn new<T: Scalar>(eofs: &Eofs<T>, sampling: &Sampling, complex: bool) -> Result<Self> {
        let parts = |values: Array2<T>| {
            let values = values.mapv(T::to_complex);
            match complex {
                false => vec![("", values.mapv(|z| z.re))],
                true => vec![
                    ("_real", values.mapv(|z| z.re)),
                    ("_imag", values.mapv(|z| z.im)),
                    ("_amplitude", values.mapv(|z| z.norm())),
                    ("_phase", values.mapv(|z| z.arg())),
                ],
            }
        };
        Ok(Self {
            patterns: parts(eofs.patterns(Scaling::UnitPatterns)),
            components: parts(eofs.components(Scaling::UnitPatterns)),
            eigenvalues: eofs.eigenvalues().clone(),
            fractions: eofs.variance_fractions(),
            errors: eofs.north_errors(1.0)? / eofs.effective_sample_sizes(sampling)?.sqrt(),
        })
    }
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let mut staging = Staging::protecting(&arguments.files.paths);
    let path = staging.stage_netcdf(&arguments.output)?;
    let figure = arguments.plot.as_deref().map(|path| staging.stage_figure(path)).transpose()?;
    let data = arguments.files.open(&arguments.selection)?;
    let variable = record::chosen(&data, &arguments.var, &arguments.selection)?;
    let (grid, shape) = (variable.grid()?, record::step_shape(&variable)?);
    let is_weighted = grid.surface() == Surface::Sphere && !arguments.unweighted;
    let weight = |row: usize| {
        if !is_weighted {
            1.0
        } else if grid.is_pole(row) {
            0.0
        } else {
            grid.y().points()[row].cos().sqrt()
        }
    };
    record::check_fits_memory(&variable, variable.records()?.len())?;
    let weights: Array1<f64> =
        ndarray::indices(shape).into_iter().map(|(_, row, _)| weight(row)).collect();

    let modes = analyse(arguments, &data, &variable, &weights)
        .map_err(|error| locate_gap(error, &variable, shape))?;
    write(&path, &variable, &modes)?;
    if let Some(file) = figure {
        file.save(&draw(&variable, &modes, &weights)?)?;
    }
    staging.commit()?;
    data.report_notes();
    let line = |mode: usize| {
        let share = 100.0 * modes.fractions[mode];
        format!(
            "mode {}: {share:.1}% ± {:.1}% of the variance\n",
            mode + 1,
            share * modes.errors[mode] / modes.eigenvalues[mode]
        )
    };
    print(&(0..modes.fractions.len()).map(line).collect::<String>())
}

fn analyse(
    arguments: &Arguments,
    data: &Data,
    variable: &Variable,
    weights: &Array1<f64>,
) -> Result<Modes> {
    let gaps = match arguments.gaps {
        GapRule::Refuse => Gaps::Refuse,
        GapRule::Drop => Gaps::DropPoint,
        GapRule::Fill => Gaps::FillWithMean,
    };
    let (analysis, records) = (
        EofAnalysis::new(arguments.modes.into()).with_weights(weights).with_gaps(gaps),
        variable.records()?,
    );
    // Months and years are of unequal length, but follow each other all the same.
    let in_a_row = Sampling::regular(records.len(), 1.0)?;
    let is_monthly = records.dates().is_ok_and(|dates| {
        let month =
            |date: &eady_netcdf::DateTime| 12 * i64::from(date.year) + i64::from(date.month);
        dates.windows(2).all(|pair| {
            month(&pair[1]) > month(&pair[0])
                && month(&pair[1]) - month(&pair[0]) == month(&dates[1]) - month(&dates[0])
        })
    });
    let sampling = if is_monthly { Ok(in_a_row.clone()) } else { record::sampling(records) };
    if !arguments.complex {
        return Modes::new(
            &analysis.fit_owned(record::matrix(data, variable)?)?,
            &sampling.unwrap_or(in_a_row),
            false,
        );
    }
    let (sampling, padding) =
        (sampling?, if arguments.no_padding { Padding::None } else { Padding::Exponential(0.2) });
    let hilbert = Hilbert::new(&sampling, padding)?;
    Modes::new(
        &analysis.fit_complex_owned(record::matrix(data, variable)?, &hilbert)?,
        &sampling,
        true,
    )
}

fn locate_gap(
    error: anyhow::Error,
    variable: &Variable,
    [_, rows, columns]: [usize; 3],
) -> anyhow::Error {
    let (Some(&StatsError::Gap { time, point }), Ok(grid), Ok(records)) =
        (error.downcast_ref(), variable.grid(), variable.records())
    else {
        return error;
    };
    let (row, column) = (point / columns % rows, point % columns);
    let degrees = grid
        .latitudes()
        .zip(grid.longitudes())
        .map(|(lat, lon)| format!("{}°N, {}°E", lat[row] as f32, lon[column] as f32));
    let place = degrees.unwrap_or(format!("row {row}, column {column}"));
    anyhow!(
        "{} is missing at {place} on {}, but not at all times; choose --gaps drop or fill, or a --time",
        variable.name(),
        records.label(time)
    )
}

fn write(path: &Path, variable: &Variable, modes: &Modes) -> Result<()> {
    let (units, records) = (variable.units().unwrap_or_default(), variable.records()?);
    let squared = if units.is_empty() { String::new() } else { format!("({units})^2") };
    let mut builder =
        netcdf_on(variable.grid()?).with_time_of(records).with_modes(modes.fractions.len());
    let spec = |name: &str, ending: &str, units: &str, extent, long_name: &str| {
        let units = if ending == "_phase" { "radian" } else { units };
        VariableSpec::new(&format!("{name}{ending}"), units, extent)
            .by_mode()
            .with_attribute("long_name", &(long_name.to_owned() + &ending.replace('_', ", ")))
    };
    let [levels, rows, columns] = record::step_shape(variable)?;
    for (ending, patterns) in &modes.patterns {
        let maps: ArrayD<f64> =
            patterns.to_shape(vec![patterns.nrows(), levels, rows, columns])?.into_owned();
        builder = builder.with_constant(
            spec("eof", ending, "1", Extent::Levels, "Weighted pattern of unit length"),
            maps,
        );
    }
    for (name, units, long_name, values) in [
        ("variance_fraction", "1", "Share of the total variance", &modes.fractions),
        ("eigenvalue", &squared, "Variance of the principal component", &modes.eigenvalues),
        (
            "north_error",
            &squared,
            "Sampling error of the eigenvalue, allowing for persistence",
            &modes.errors,
        ),
    ] {
        builder = builder.with_constant(
            spec(name, "", units, Extent::Scalar, long_name),
            values.clone().into_dyn(),
        );
    }
    let add = |builder: eady_netcdf::WriterBuilder, (ending, _): &(&str, _)| {
        builder.with_variable(spec("pc", ending, units, Extent::Scalar, "Principal component"))
    };
    let mut writer = modes.components.iter().fold(builder, add).create(path)?;
    for (step, &time) in records.values().iter().enumerate() {
        writer.append(
            time,
            &modes
                .components
                .iter()
                .map(|(_, values)| values.row(step).into_dyn())
                .collect::<Vec<_>>(),
        )?;
    }
    Ok(writer.finish()?)
}

/// Each mode as the anomaly that goes with one standard deviation of its component.
fn draw(variable: &Variable, modes: &Modes, weights: &Array1<f64>) -> Result<Figure> {
    let (grid, shape, units): (&Grid, _, _) =
        (variable.grid()?, record::step_shape(variable)?, variable.units().unwrap_or_default());
    let mut figure = Figure::new(2);
    for mode in 0..modes.fractions.len().min(MODES_DRAWN) {
        let deviation = modes.eigenvalues[mode].sqrt();
        let unweighted = |part: usize| {
            let values = (&modes.patterns[part].1.row(mode) * deviation / weights)
                .mapv(|value| if value.is_finite() { value } else { f64::NAN });
            anyhow::Ok(grid.field(values.into_shape_with_order(shape)?)?)
        };
        let (real, heading) = (
            unweighted(0)?,
            format!(
                "EOF {} ({:.0}%) of {}",
                mode + 1,
                100.0 * modes.fractions[mode],
                variable.name()
            ),
        );
        let layer = real.layer(usual_level(grid))?;
        let mut map = Map::new(&layer, units)?.with_colours(Colours::Diverging).with_title(&title(
            &heading,
            layer.grid(),
            "",
        ));
        if modes.patterns.len() > 1 {
            map = map.with_contours(
                &unweighted(1)?.layer(usual_level(grid))?,
                "imaginary part",
                units,
            )?;
        }
        let mut chart = Chart::new(["Time step", ""], ["Standard deviations", ""])
            .with_title(&format!("Principal component {}", mode + 1));
        for (ending, values) in
            modes.components.iter().filter(|(ending, _)| !matches!(*ending, "_imag" | "_phase"))
        {
            let points = values
                .index_axis(Axis(1), mode)
                .into_iter()
                .enumerate()
                .map(|(step, value)| [step as f64, value / deviation]);
            chart = chart.with_curve(ending.trim_start_matches('_'), points, LineStyle::Solid);
        }
        figure = figure.with_map(map).with_chart(chart);
    }
    Ok(figure)
}
