//! `eady run` and `eady cases`.

mod case_file;
mod channel;
mod comparison;
mod driver;
mod ensemble;
mod folder;
mod keys;
mod log;
mod restart;
mod schedule;
mod settings;
mod sphere;
mod two_level;
mod zeta;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};

use self::restart::Restart;
use self::settings::{Key, Settings};
use crate::output::Staging;
use crate::ranks::Ranks;
use crate::selection::parse_assignment;
use crate::terminal::{print, suggestion};

#[derive(clap::Args)]
#[group(id = "run")]
pub struct Arguments {
    /// A case that `eady cases` lists, or a case file
    #[arg(value_name = "CASE|CASE.toml")]
    case: PathBuf,
    /// The folder to write [default: the name of the case]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The whole length of the run
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    days: Option<String>,
    /// Change one setting of the case
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_assignment)]
    set: Vec<(String, String)>,
    /// Run an ensemble whose members differ in the seed of their noise
    #[arg(long, value_name = "N")]
    members: Option<u32>,
    /// Run once with each value; several sweeps give every combination
    #[arg(long, value_name = "KEY=A,B,C", value_parser = parse_assignment)]
    sweep: Vec<(String, String)>,
    /// Also write animation.gif from the history, of this variable [default: one that shows the weather near the ground]
    #[arg(long, value_name = "V", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    animate: Option<String>,
    /// Continue the run in the folder, bit for bit, up to --days; of an ensemble, the runs that are not finished
    #[arg(long)]
    resume: bool,
    /// Write a copy of the main figure here
    #[arg(long, value_name = "OUT.png|OUT.svg")]
    plot: Option<PathBuf>,
}

pub struct Case {
    name: &'static str,
    summary: &'static str,
    keys: &'static [Key],
    run: fn(Run<'_>) -> Result<Outcome>,
}

const DAY: f64 = 86_400.0;

static CASES: [&Case; 13] = [
    &sphere::storm_track::CASE,
    &sphere::held_suarez::CASE,
    &sphere::baroclinic_wave::CASE,
    &sphere::rossby_haurwitz::CASE,
    &two_level::CASE,
    &channel::eady_wave::CASE,
    &channel::cyclone::CASE,
    &channel::mountain_wave::CASE,
    &channel::frontogenesis::CASE,
    &channel::matsuno_gill::CASE,
    &zeta::lee_cyclone::CASE,
    &zeta::ridge_modes::CASE,
    &zeta::ridge_front::CASE,
];

/// What a case is given.
struct Run<'a> {
    settings: &'a Settings,
    folder: &'a Path,
    staging: &'a mut Staging,
    restart: Option<Restart>,
}

/// What a case gives back.
struct Outcome {
    summary: serde_json::Value,
    /// The headline numbers, for people.
    report: String,
    figure: eady_plot::Figure,
    /// Each with the name of its file.
    further_figures: Vec<(&'static str, eady_plot::Figure)>,
}

fn case_named(name: &str) -> Result<&'static Case> {
    let found = CASES
        .into_iter()
        .find(|case| case.name.eq_ignore_ascii_case(&name.trim().replace('_', "-")));
    found.ok_or_else(|| {
        anyhow!("there is no case {name:?}{}", suggestion(name, CASES.iter().map(|case| case.name)))
    })
}

pub fn describe(name: Option<&str>) -> Result<()> {
    match name {
        Some(name) => print(&Settings::defaults(case_named(name)?).to_toml()),
        None => print(&CASES.map(|case| format!("{:24}{}\n", case.name, case.summary)).concat()),
    }
}

pub fn execute(arguments: &Arguments, ranks: &Ranks) -> Result<()> {
    let named = case_named(&arguments.case.to_string_lossy());
    let file = Some(&arguments.case)
        .filter(|path| named.is_err() && (path.exists() || path.extension().is_some()));
    let settings = match file {
        Some(path) => case_file::read(path).with_context(|| path.display().to_string())?,
        None => Settings::defaults(named?),
    };
    let request = Request { arguments, file, settings };
    let (asked, name) = (request.changed(request.settings.clone())?, request.settings.case().name);
    let compares = comparison::is_asked(&asked);
    let has_many = arguments.members.is_some() || !arguments.sweep.is_empty();
    let suffix = if has_many {
        "-ensemble"
    } else if compares {
        "-all"
    } else {
        ""
    };
    let folder = arguments.output.clone().unwrap_or_else(|| format!("{name}{suffix}").into());
    if let Some(plan) = ensemble::Plan::of(arguments, &folder)? {
        return ensemble::run(&request, &plan, &folder, ranks);
    }
    if !ranks.is_first() {
        return Ok(());
    }
    let compares = compares || (arguments.resume && comparison::lies_in(&asked, &folder));
    let outcome = if compares {
        comparison::run(&request, &folder)?
    } else {
        let restart = arguments.resume.then(|| open_restart(&folder)).transpose()?;
        let settings = request.resolved(restart.as_ref())?;
        check_start(&settings, &folder, restart.as_ref())?;
        request.run(&settings, &folder, restart, arguments.plot.as_ref())?
    };
    let figure = folder.join(format!("{name}.png"));
    print(&format!(
        "{}Output is in {}; see {}\n",
        outcome.report,
        folder.display(),
        figure.display()
    ))?;
    let places = if compares { comparison::places(&asked, &folder) } else { vec![folder.clone()] };
    request.animate(&places, &folder)?;
    match arguments.animate {
        Some(_) => {
            print(&format!("The animation is {}\n", folder.join(folder::ANIMATION).display()))
        }
        None => Ok(()),
    }
}

fn open_restart(folder: &Path) -> Result<Restart> {
    Restart::open(&folder::latest(folder, restart::FILE)).context("cannot resume")
}

fn check_start(settings: &Settings, folder: &Path, restart: Option<&Restart>) -> Result<()> {
    match restart {
        Some(restart) => check_resumable(&restart.settings, settings),
        None => folder::check_not_interrupted(folder, settings),
    }
}

fn check_resumable(earlier: &Settings, settings: &Settings) -> Result<()> {
    match earlier.difference(settings, &folder::CHANGEABLE) {
        Some(difference) => bail!(
            "cannot resume: {difference}; only the length of a run, its time step and restart_days can change"
        ),
        None => Ok(()),
    }
}

/// What the command line asks for.
struct Request<'a> {
    arguments: &'a Arguments,
    file: Option<&'a PathBuf>,
    /// Those of the file, or the defaults.
    settings: Settings,
}

impl Request<'_> {
    fn changed(&self, mut settings: Settings) -> Result<Settings> {
        let changes = self.arguments.set.iter().map(|(key, value)| (key.as_str(), value));
        for (key, value) in changes.chain(self.arguments.days.iter().map(|days| ("days", days))) {
            settings.set_from_text(key, value)?;
        }
        Ok(settings)
    }

    /// A run that is resumed by name keeps its settings.
    fn resolved(&self, restart: Option<&Restart>) -> Result<Settings> {
        let kept = restart.filter(|restart| {
            self.file.is_none() && restart.settings.case().name == self.settings.case().name
        });
        self.changed(kept.map_or(&self.settings, |restart| &restart.settings).clone())
    }

    fn run(
        &self,
        settings: &Settings,
        folder: &Path,
        restart: Option<Restart>,
        plot: Option<&PathBuf>,
    ) -> Result<Outcome> {
        self.record(settings, folder, plot, |staging| {
            (settings.case().run)(Run { settings, folder, staging, restart })
        })
    }

    /// Draws the runs in some `places` side by side, if that is asked for.
    fn animate(&self, places: &[PathBuf], folder: &Path) -> Result<()> {
        let Some(variable) = &self.arguments.animate else { return Ok(()) };
        let histories: Vec<PathBuf> =
            places.iter().map(|place| place.join(folder::HISTORY)).collect();
        crate::animate::runs(&histories, variable, &folder.join(folder::ANIMATION))
            .context("the run is complete, but has no animation; --resume --animate tries again")
    }

    /// Writes the settings, the summary and the figures of `work` into `folder`.
    fn record(
        &self,
        settings: &Settings,
        folder: &Path,
        plot: Option<&PathBuf>,
        work: impl FnOnce(&mut Staging) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let (resolved, text) = (folder.join(folder::CASE), settings.to_toml());
        let figure = folder.join(format!("{}.png", settings.case().name));
        let stage_results = |staging: &mut Staging| {
            staging.stage_text(&resolved, &text)?;
            let figures = [&figure].into_iter().chain(plot).map(|path| staging.stage_figure(path));
            anyhow::Ok((
                figures.collect::<Result<Vec<_>>>()?,
                staging.stage(&folder.join(folder::SUMMARY))?,
            ))
        };
        // A trial, so that a bad path does not waste a long run.
        stage_results(&mut Staging::protecting(self.file))?;

        let mut staging = Staging::protecting(self.file);
        let mut outcome = work(&mut staging)?;
        for (name, further) in &outcome.further_figures {
            staging.stage_figure(&folder.join(name))?.save(further)?;
        }
        let main_figure = format!("{}.png", settings.case().name);
        outcome.summary[folder::RESULTS] =
            [vec![main_figure], folder::results(folder, &staging)].concat().into();
        let (figures, summary) = stage_results(&mut staging)?;
        std::fs::write(summary, format!("{:#}\n", outcome.summary))?;
        figures.iter().try_for_each(|file| file.save(&outcome.figure))?;
        folder::finish(folder, staging)?;
        Ok(outcome)
    }
}
