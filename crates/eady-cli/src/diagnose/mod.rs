//! `eady diagnose`.

mod catalogue;
mod crop;
mod figure;
mod inputs;
mod options;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use eady_grid::{Grid, OwnedField};
use eady_netcdf::{Extent, Records, VariableSpec, Writer};
use ndarray::Ix3;

pub use self::catalogue::list;
use self::inputs::Job;
use self::options::Options;
use crate::data::Files;
use crate::output::{Staging, netcdf_on};
use crate::selection::Selection;
use crate::terminal::progress;

type Volume = OwnedField<f64, Ix3>;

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
    /// A figure of the first time, at the level nearest 500 hPa
    #[arg(long, value_name = "OUT.png|OUT.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    selection: Selection,
}

/// One output variable at one time.
struct Output {
    name: String,
    long_name: String,
    standard_name: &'static str,
    units: String,
    field: Volume,
}

pub fn execute(arguments: &Arguments) -> Result<()> {
    let diagnostics = catalogue::named(&arguments.names)?;
    arguments.options.check_used_by(&diagnostics)?;
    let has_levels =
        diagnostics.iter().any(|diagnostic| diagnostic.scope != catalogue::Scope::Layer);
    ensure!(
        has_levels || arguments.selection.level.is_empty(),
        "--level does not apply to a layer; use --layer BOTTOM:TOP"
    );

    let mut staging = Staging::protecting(&arguments.files.paths);
    let netcdf = arguments.output.as_deref().map(|path| staging.stage_netcdf(path)).transpose()?;
    let figure = arguments.plot.as_deref().map(|path| staging.stage_figure(path)).transpose()?;

    let data = arguments.files.open(&arguments.selection)?;
    let plan = |&diagnostic| Job::plan(diagnostic, &data, &arguments.selection, &arguments.options);
    let jobs = diagnostics
        .iter()
        .map(|diagnostic| plan(diagnostic).context(diagnostic.name))
        .collect::<Result<Vec<_>>>()?;
    let (grid, records) = inputs::common_axes(&jobs, &data)?;

    let steps = if netcdf.is_some() { records.len() } else { 1 };
    let (bar, mut writer) = (progress(steps as u64, "time steps"), None);
    for step in 0..steps {
        let (mut reader, mut outputs, mut panels) =
            (inputs::Reader::new(step), Vec::new(), Vec::new());
        for job in &jobs {
            let failed = || {
                if steps > 1 {
                    format!("{} at {}", job.diagnostic.name, records.label(step))
                } else {
                    job.diagnostic.name.to_owned()
                }
            };
            let fields = reader.read(job, &data).with_context(failed)?;
            let mut results = job.compute(&fields, &arguments.options).with_context(failed)?;
            for result in &mut results {
                result.field = crop::onto(&grid, &result.field)?;
            }
            if step == 0 && figure.is_some() {
                panels.push(
                    figure::panel(job.diagnostic, &results, &fields, &records.label(0))
                        .with_context(failed)?,
                );
            }
            outputs.extend(results);
        }
        if let Some(file) = figure.as_ref().filter(|_| step == 0) {
            file.save(&figure::arrange(panels))?;
        }
        if let Some(path) = &netcdf {
            let open = match &mut writer {
                Some(open) => open,
                None => writer.insert(create(path, &grid, &records, &outputs)?),
            };
            open.append(
                records.values()[step],
                &outputs.iter().map(|output| output.field.values().into_dyn()).collect::<Vec<_>>(),
            )?;
        }
        bar.inc(1);
    }
    writer.map(Writer::finish).transpose()?;
    staging.commit()?;
    data.report_notes();
    Ok(())
}

fn create(path: &Path, grid: &Grid, records: &Records, outputs: &[Output]) -> Result<Writer> {
    let mut builder = netcdf_on(grid).with_time_of(records);
    for output in outputs {
        let extent =
            if output.field.grid().levels().is_some() { Extent::Levels } else { Extent::Surface };
        let spec = VariableSpec::new(&output.name, &output.units, extent);
        builder = builder.with_variable(
            spec.with_attribute("long_name", &output.long_name)
                .with_attribute("standard_name", output.standard_name),
        );
    }
    Ok(builder.create(path)?)
}
