//! `eady diagnose`.

mod catalogue;
mod crop;
mod deformation;
mod features;
mod figure;
mod gather;
mod inputs;
mod inversions;
mod isentropes;
mod lift;
mod means;
mod method;
mod options;
mod reader;
mod shapes;
mod step;
mod work;

use std::cell::RefCell;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use eady_grid::OwnedField;
use eady_netcdf::{Extent, VariableSpec};
use ndarray::{ArrayViewD, Axis, Ix2, Ix3, s};

pub use self::catalogue::list;
use self::figure::Panels;
use self::inputs::Job;
use self::options::Options;
use self::shapes::ShapeFiles;
use self::work::Work;
use crate::data::Files;
use crate::output::Staging;
use crate::ranks::Ranks;
use crate::selection::Selection;

type Volume = OwnedField<f64, Ix3>;
type Layer = OwnedField<f64, Ix2>;

#[derive(clap::Args)]
#[group(id = "diagnose")]
pub struct Arguments {
    /// The diagnostics, listed below
    #[arg(value_name = "NAME[,NAME...]")]
    names: String,
    #[command(flatten)]
    files: Files,
    /// The NetCDF file to write
    #[arg(short, long, value_name = "OUT.nc", required_unless_present = "plot")]
    output: Option<PathBuf>,
    /// A figure of the first time or of the mean, at the level nearest 500 hPa
    #[arg(long, value_name = "OUT.png|OUT.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    selection: Selection,
}

/// One output variable, at one time or over all.
#[derive(Clone)]
struct Output {
    name: String,
    long_name: String,
    standard_name: &'static str,
    units: String,
    /// A result with fewer axes, such as a zonal mean, is repeated at every point of `field`.
    extent: Extent,
    field: Volume,
}

impl Output {
    fn values(&self) -> ArrayViewD<'_, f64> {
        let values = self.field.values();
        match self.extent {
            Extent::LevelsAndRows => values.index_axis_move(Axis(2), 0).into_dyn(),
            Extent::LevelsAndColumns => values.index_axis_move(Axis(1), 0).into_dyn(),
            Extent::Columns => values.slice_move(s![0, 0, ..]).into_dyn(),
            Extent::Scalar => values.slice_move(s![0, 0, 0]).into_dyn(),
            _ => values.into_dyn(),
        }
    }

    fn spec(&self) -> VariableSpec {
        let is_flat = self.extent == Extent::Levels && self.field.grid().levels().is_none();
        VariableSpec::new(
            &self.name,
            &self.units,
            if is_flat { Extent::Surface } else { self.extent },
        )
        .with_attribute("long_name", &self.long_name)
        .with_attribute("standard_name", self.standard_name)
    }
}

pub fn execute(arguments: &Arguments, ranks: &Ranks) -> Result<()> {
    let diagnostics = catalogue::named(&arguments.names)?;
    arguments.options.check_used_by(&diagnostics)?;
    let has_levels =
        diagnostics.iter().any(|diagnostic| diagnostic.scope != catalogue::Scope::Layer);
    ensure!(
        has_levels || arguments.selection.level.is_empty(),
        "--level does not apply to a layer; use --layer BOTTOM:TOP"
    );

    let ground = arguments.options.orography.iter().flat_map(|source| {
        [&source[..], source.rsplit_once(':').map_or(&source[..], |(path, _)| path)]
    });
    let inputs: Vec<PathBuf> =
        arguments.files.paths.iter().cloned().chain(ground.map(PathBuf::from)).collect();
    let mut staging = Staging::protecting(&inputs);
    let [output, plot] = [&arguments.output, &arguments.plot]
        .map(|path| path.as_deref().filter(|_| ranks.is_first()));
    let netcdf = output.map(|path| staging.stage_netcdf(path)).transpose()?;
    let figure = plot.map(|path| staging.stage_figure(path)).transpose()?;

    let data = arguments.files.open(&arguments.selection)?;
    let plan = |&diagnostic| Job::plan(diagnostic, &data, &arguments.selection, &arguments.options);
    let jobs = diagnostics
        .iter()
        .map(|diagnostic| plan(diagnostic).context(diagnostic.name))
        .collect::<Result<Vec<_>>>()?;
    let (grid, records) = inputs::common_axes(&jobs, &data)?;
    let orography = arguments
        .options
        .orography
        .as_deref()
        .map(|source| inversions::read_orography(source, &arguments.selection, &grid));
    let orography = orography.transpose().context("--orography")?;
    let files_of = |job: &Job| {
        let Some((path, header)) = output.zip(features::header(job.diagnostic)) else {
            return Ok(None);
        };
        ShapeFiles::create(&mut staging, path, job.diagnostic.name, header, &grid, &data)
            .map(|files| Some(RefCell::new(files)))
    };
    let shapes = jobs.iter().map(files_of).collect::<Result<_>>()?;
    let work = Work {
        is_written: arguments.output.is_some(),
        ranks,
        data: &data,
        options: &arguments.options,
        jobs: &jobs,
        grid,
        records,
        orography,
        shapes,
    };

    // No rank should work for an output that the first cannot write.
    ranks.agree(|| Ok(Vec::new()))?;
    let mut panels = figure.as_ref().map(|_| Panels::default());
    let means = work.over_time(panels.as_mut())?;
    if !ranks.is_first() {
        return work.assist();
    }
    let is_zonal = |output: &Output| output.extent == Extent::LevelsAndRows;
    ensure!(
        arguments.selection.lon.is_none() || !means.iter().any(is_zonal),
        "--lon does not apply to a zonal mean"
    );
    work.each_time(netcdf.as_deref(), &means, panels.as_mut())?;
    if let Some((file, panels)) = figure.zip(panels) {
        file.save(&panels.arrange(&work.records)?)?;
    }
    work.shapes.into_iter().flatten().try_for_each(|files| files.into_inner().finish())?;
    staging.commit()?;
    data.report_notes();
    Ok(())
}
