//! The commands that read data: `info`, `diagnose`, `filter`, `eof` and `plot`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ArgMatches;
use eady_workflow::catalogue::Catalogue;
use eady_workflow::netcdf::Dataset;
use eady_workflow::{Analysis, Destination};

use crate::host::Console;
use crate::options::{apply, option};
use crate::output::Staging;
use crate::ranks::Ranks;
use crate::terminal::{print, report};

#[derive(clap::Args)]
pub struct Files {
    /// NetCDF files to read as one data set. They may be split by variable, time, level, region or member.
    #[arg(verbatim_doc_comment, required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub struct Diagnose {
    /// Names of the diagnostics to compute, separated by commas. They are listed below.
    #[arg(verbatim_doc_comment, value_name = "NAME[,NAME...]")]
    names: String,
    #[command(flatten)]
    files: Files,
    /// Path of the NetCDF file to write.
    #[arg(
        verbatim_doc_comment,
        short,
        long,
        value_name = "OUT.nc",
        required_unless_present = "plot"
    )]
    output: Option<PathBuf>,
    /// Draw a figure of the first time or of the time mean, on the level nearest 500 hPa.
    #[arg(verbatim_doc_comment, long, value_name = "OUT.png|OUT.svg")]
    plot: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Statistic {
    #[command(flatten)]
    files: Files,
    /// Path of the NetCDF file to write.
    #[arg(verbatim_doc_comment, short, long, value_name = "OUT.nc")]
    output: PathBuf,
    /// Also draw a figure. For a filter, it shows the response and the standard deviation of the result.
    /// For EOFs, it shows the first three modes.
    #[arg(verbatim_doc_comment, long, value_name = "OUT.png|OUT.svg")]
    plot: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Plot {
    #[command(flatten)]
    files: Files,
    /// Path of the figure to write. A GIF animates all selected times.
    #[arg(
        verbatim_doc_comment,
        short,
        long,
        visible_alias = "plot",
        value_name = "OUT.png|OUT.svg|OUT.gif"
    )]
    output: PathBuf,
}

/// Gives each of those commands the settings of its analysis as options.
pub fn with_options(eady: clap::Command) -> clap::Command {
    let catalogue = Catalogue::standard();
    let diagnose = Analysis::diagnose_from(&catalogue, "").expect("no name is unknown");
    let users = |name| catalogue.users_of(name);
    let options = diagnose.settings().keys().map(|key| option(key, &users(key.name())));
    let eady = eady.mut_subcommand("diagnose", |command| {
        command.args(options).next_line_help(true).after_help(catalogue.listing())
    });
    let others = [
        ("info", Analysis::describe()),
        ("filter", Analysis::filter()),
        ("eof", Analysis::eof()),
        ("plot", Analysis::plot()),
    ];
    others.into_iter().fold(eady, |eady, (name, analysis)| {
        eady.mut_subcommand(name, |command| {
            command
                .args(analysis.settings().keys().map(|key| option(key, &[])))
                .next_line_help(true)
        })
    })
}

pub fn info(files: &Files, options: &ArgMatches) -> Result<()> {
    let analysis = apply(Analysis::describe(), options)?;
    print(&analysis.compute(&*Dataset::open(&files.paths)?)?.summary)
}

pub fn diagnose(arguments: &Diagnose, options: &ArgMatches, ranks: &Ranks) -> Result<()> {
    let analysis = apply(Analysis::diagnose(&arguments.names)?, options)?;
    let outputs = Outputs {
        netcdf: arguments.output.as_deref(),
        figure: arguments.plot.as_deref(),
        animation: None,
    };
    run(&analysis, &arguments.files, &outputs, Some(ranks))
}

pub fn statistic(analysis: Analysis, arguments: &Statistic, options: &ArgMatches) -> Result<()> {
    let outputs = Outputs {
        netcdf: Some(&arguments.output),
        figure: arguments.plot.as_deref(),
        animation: None,
    };
    run(&apply(analysis, options)?, &arguments.files, &outputs, None)
}

pub fn plot(arguments: &Plot, options: &ArgMatches) -> Result<()> {
    let output = Some(arguments.output.as_path());
    let (analysis, outputs) = match arguments.output.extension() {
        Some(ending) if ending.eq_ignore_ascii_case("gif") => {
            (Analysis::animate(), Outputs { netcdf: None, figure: None, animation: output })
        }
        _ => (Analysis::plot(), Outputs { netcdf: None, figure: output, animation: None }),
    };
    run(&apply(analysis, options)?, &arguments.files, &outputs, None)
}

struct Outputs<'a> {
    netcdf: Option<&'a Path>,
    figure: Option<&'a Path>,
    animation: Option<&'a Path>,
}

fn run(
    analysis: &Analysis,
    files: &Files,
    outputs: &Outputs<'_>,
    ranks: Option<&Ranks>,
) -> Result<()> {
    analysis.check()?;
    let dataset = Dataset::open(&files.paths)?;
    let ground = analysis.settings().text("orography").into_iter();
    let ground = ground
        .flat_map(|source| [source, source.rsplit_once(':').map_or(source, |(path, _)| path)]);
    let inputs: Vec<PathBuf> =
        files.paths.iter().cloned().chain(ground.map(PathBuf::from)).collect();
    let mut staging = Staging::protecting(&inputs);
    if !ranks.is_none_or(Ranks::is_first) {
        // The other ranks must know whether there is an output, but never write it.
        let mut host = Console::new(staging, None);
        host.netcdf = outputs.netcdf.map(|_| Destination::Memory);
        host.ranks = ranks;
        return Ok(analysis.run(&dataset, &host).map(drop)?);
    }
    let netcdf = outputs.netcdf.map(|path| staging.stage_netcdf(path)).transpose()?;
    let figure_file = outputs.figure.map(|path| staging.stage_figure(path)).transpose()?;
    let mut host = Console::new(staging, outputs.netcdf.or(outputs.animation));
    host.netcdf = netcdf.map(Destination::File);
    host.wants_figure = figure_file.is_some();
    host.ranks = ranks;

    let results = analysis.run(&dataset, &host)?;
    let staging = host.into_staging();
    if let Some((file, figure)) = figure_file.zip(results.figure) {
        file.save(&figure)?;
    }
    staging.commit()?;
    report("used", &results.used);
    results.notes.iter().for_each(|note| report("note", note));
    print(&results.summary)
}
