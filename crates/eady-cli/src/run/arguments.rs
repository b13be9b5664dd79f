//! The arguments of `eady run`.

use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "run")]
pub struct Arguments {
    /// The name of a case that `eady cases` lists, or the path of a case file
    #[arg(value_name = "CASE|CASE.toml")]
    pub case: PathBuf,
    /// The folder to write the output into [default: the name of the case]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// The total length of the run, in days; with --resume this includes the days already run
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub days: Option<String>,
    /// Change one setting of the case; `eady cases CASE` prints the settings with their units
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_assignment)]
    pub set: Vec<(String, String)>,
    /// Run an ensemble of N members, which differ in the seed of their random noise
    #[arg(long, value_name = "N")]
    pub members: Option<u32>,
    /// Run the case once with each value of a setting; several sweeps give every combination
    #[arg(long, value_name = "KEY=A,B,C", value_parser = parse_assignment)]
    pub sweep: Vec<(String, String)>,
    /// Also write animation.gif, which shows variable V of the history [default: one that shows the
    /// weather near the ground]
    #[arg(long, value_name = "V", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    pub animate: Option<String>,
    /// Also write term-budget.nc, which holds every term of the model's equations at the times of the history
    #[arg(long)]
    pub budget: bool,
    /// Continue the run in the output folder, bit for bit, up to --days; in an ensemble, continue
    /// the unfinished runs
    #[arg(long)]
    pub resume: bool,
    /// Also write a copy of the main figure to this PNG or SVG file
    #[arg(long, value_name = "OUT.png|OUT.svg")]
    pub plot: Option<PathBuf>,
    /// The width of the figures, in pixels [default: about 2000 for one column of panels, and 2400
    /// for several]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(200..=12_000))]
    pub width: Option<u32>,
}

pub fn parse_assignment(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected an equals sign")?;
    Ok((key.trim().to_owned(), value.trim().to_owned()))
}
