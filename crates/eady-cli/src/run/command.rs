//! Decides between a single run, a comparison and an ensemble, and says where its output is.

use anyhow::Result;
use eady_workflow::simulation::{Comparison, Restart};

use super::arguments::Arguments;
use super::request::Request;
use super::{comparison, ensemble, folder, plan, single};
use crate::ranks::Ranks;
use crate::terminal::print;

pub fn execute(arguments: &Arguments, ranks: &Ranks) -> Result<()> {
    let mut request = Request::new(arguments)?;
    let asked = request.changed(request.settings.clone())?;
    let name = asked.case().name();
    let compares = Comparison::is_asked(&asked);
    let has_many = arguments.members.is_some() || !arguments.sweep.is_empty();
    let suffix = if has_many {
        "-ensemble"
    } else if compares {
        "-all"
    } else {
        ""
    };
    let folder = arguments.output.clone().unwrap_or_else(|| format!("{name}{suffix}").into());
    // Runs that have a budget keep it up when they are resumed, and so do the members that have not started yet.
    request.wants_budget |= arguments.resume && folder::has_budget(&folder);
    if let Some(plan) = plan::of(arguments, &folder)? {
        return ensemble::run(&request, &plan, &folder, ranks);
    }
    if !ranks.is_first() {
        return Ok(());
    }
    let compares = compares || (arguments.resume && comparison::lies_in(&asked, &folder));
    let outcome = if compares {
        comparison::run(&request, &folder)?
    } else {
        let restart = arguments.resume.then(|| folder::open_restart(&folder)).transpose()?;
        let settings = request.resolved(restart.as_ref().map(Restart::settings))?;
        folder::check_start(&settings, &folder, restart.as_ref())?;
        single::run(&request, &settings, &folder, restart, arguments.plot.as_ref())?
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
