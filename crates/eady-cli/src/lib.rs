//! The `eady` command, as a function for its own binary and for the Python package. It is not a public interface.

// Its lock must not allocate, which holds where that is a futex.
#[cfg(target_os = "linux")]
mod allocator;
mod analyse;
mod host;
mod live;
mod options;
mod output;
mod panics;
mod ranks;
mod run;
mod terminal;

use std::ffi::OsString;

use anyhow::Result;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use eady_workflow::Analysis;

use self::panics::catching_panics;
use self::ranks::Ranks;

/// Diagnose large-scale atmospheric dynamics in NetCDF data, and run idealized models
#[derive(Parser)]
#[command(name = "eady", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Number of threads to use. The default is one for each core. The results do not depend on it.
    #[arg(long, global = true, verbatim_doc_comment,  value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Describe the variables, grids and times in NetCDF files
    ///
    /// The files are read as one data set. The last line shows which variable plays which role in the diagnostics.
    Info(analyse::Files),
    /// Compute diagnostics at each time, or eddy statistics over all times
    ///
    /// The inputs are recognized by their names and attributes. The results go to a NetCDF file, a figure, or both.
    Diagnose(analyse::Diagnose),
    /// Apply a band-pass, low-pass or high-pass time filter to a variable
    ///
    /// Only the time steps within the filter's window are held in memory. The result is missing at both ends of the
    /// record.
    Filter(analyse::Statistic),
    /// Compute the empirical orthogonal functions (EOFs) of one or more variables
    ///
    /// The output holds the patterns, the principal components and the fraction of the variance that each mode
    /// explains.
    Eof(analyse::Statistic),
    /// Find the pairs of patterns in which two variables covary most
    ///
    /// This is a maximum covariance analysis. The output holds the patterns, their time series and the fraction of the
    /// squared covariance that each mode explains.
    Mca(analyse::Statistic),
    /// Average variables over time or space, for each season, or as a climatology
    ///
    /// The values are weighted by the length of their interval, the area of their cell and the thickness of their layer.
    /// Missing values are left out.
    Mean(analyse::Statistic),
    /// Subtract the climatology from variables
    Anomalies(analyse::Statistic),
    /// Average a variable over events, and compare it with the climatology
    ///
    /// The events are the dates of a list, or the times at which an index passes a threshold. The test of significance
    /// allows for persistence, and controls the false discovery rate. For the composite of a diagnostic, use diagnose
    /// with --composite.
    Composite(analyse::Statistic),
    /// Regress a variable on an index
    ///
    /// The output holds the regression, the correlation and their significance. The test allows for persistence, and
    /// controls the false discovery rate.
    Regress(analyse::Statistic),
    /// Run a model case, an ensemble or a parameter sweep
    Run(run::Arguments),
    /// Watch a model case in a browser as it runs, and steer it
    ///
    /// The page shows a map, a section and the series of the case. There you can change the settings, add heat sources and
    /// vortices, and download the state. It is served only to this computer.
    Live(live::Arguments),
    /// List the model cases, or print the settings of one as a case file
    Cases {
        /// Name of the case to print. Without a name, all cases are listed.
        #[arg(verbatim_doc_comment)]
        case: Option<String>,
    },
    /// Draw a variable as a map, a section, a Hovmöller diagram or a curve
    ///
    /// The axes that the variable has after the selection decide the kind of figure.
    Plot(analyse::Plot),
}

fn execute(arguments: Arguments, options: &ArgMatches) -> Result<()> {
    // Inside the pool, each parallel region costs a tenth of what it does from outside.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(arguments.threads.unwrap_or(0).into())
        .stack_size(8 << 20)
        .build()?;
    pool.install(|| {
        let ranks = Ranks::start()?;
        let outcome = catching_panics(|| dispatch(arguments.command, options, &ranks));
        ranks.finish(outcome)
    })
}

fn dispatch(command: Command, options: &ArgMatches, ranks: &Ranks) -> Result<()> {
    let statistic = |analysis, arguments| analyse::statistic(analysis, arguments, options, None);
    let shared =
        |analysis, arguments| analyse::statistic(analysis, arguments, options, Some(ranks));
    match &command {
        Command::Diagnose(arguments) => analyse::diagnose(arguments, options, ranks),
        Command::Run(arguments) => run::execute(arguments, ranks),
        Command::Mean(arguments) => shared(Analysis::mean(), arguments),
        Command::Anomalies(arguments) => shared(Analysis::anomalies(), arguments),
        Command::Composite(arguments) => shared(Analysis::composite(), arguments),
        Command::Regress(arguments) => shared(Analysis::regress(), arguments),
        _ if !ranks.is_first() => Ok(()),
        Command::Info(arguments) => analyse::info(arguments, options),
        Command::Filter(arguments) => statistic(Analysis::filter(), arguments),
        Command::Eof(arguments) => statistic(Analysis::eof(), arguments),
        Command::Mca(arguments) => statistic(Analysis::mca(), arguments),
        Command::Live(arguments) => live::execute(arguments),
        Command::Cases { case } => run::describe(case.as_deref()),
        Command::Plot(arguments) => analyse::plot(arguments, options),
    }
}

/// Runs the command whose name and arguments are `words`, and returns its exit code. A process may call this once.
#[doc(hidden)]
pub fn run(words: Vec<OsString>) -> u8 {
    #[cfg(target_os = "linux")]
    allocator::start_reusing();
    terminal::remember_command_line(&words);
    let matches = analyse::with_options(Arguments::command()).get_matches_from(words);
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let (_, options) = matches.subcommand().expect("a command is required");
    let outcome = execute(arguments, options);
    outcome.inspect_err(|error| terminal::report("error", &format!("{error:#}"))).is_err().into()
}
