//! A data set in words: its variables, their axes and their roles.

use eady_cf::{CfError, LevelType, Records, Variable};

use crate::data::roles::ROLES;
use crate::data::{Data, Selection};
use crate::levels::{exact_level_labels, level_unit};
use crate::results::Results;

pub(crate) fn describe(data: &Data<'_>) -> Results {
    let mut lines: Vec<String> = data
        .dataset
        .sources()
        .iter()
        .map(|file| format!("{}: {}", file.path().display(), file.format()))
        .collect();
    // Variables on the same axes are listed together.
    let mut groups: Vec<(Vec<String>, Vec<String>)> = Vec::new();
    for variable in data.dataset.variables() {
        let heading = heading(&data.corrected(variable));
        let axes = axes(variable, &data.selection);
        match groups.iter_mut().find(|(_, other)| *other == axes) {
            Some((headings, _)) => headings.push(heading),
            None => groups.push((vec![heading], axes)),
        }
    }
    for (headings, axes) in groups {
        lines.push(String::new());
        lines.extend(headings.into_iter().chain(axes.iter().map(|line| format!("    {line}"))));
    }
    lines.push(String::new());
    lines.extend(ruled_out(data));
    lines.push(roles(data));
    // Text from a file must not break a line or steer a terminal.
    let summary = lines.iter().map(|line| line.replace(char::is_control, " ") + "\n").collect();
    Results { summary, ..Results::default() }
}

fn heading(variable: &Variable) -> String {
    let description = variable.attribute("long_name").or(variable.attribute("standard_name"));
    format!(
        "{} [{}]{}",
        variable.name(),
        variable.units().unwrap_or("no units"),
        description.map(|text| format!(": {text}")).unwrap_or_default()
    )
}

fn axes(variable: &Variable, selection: &Selection) -> Vec<String> {
    let dimensions: Vec<String> =
        variable.dimensions().iter().map(|(name, len)| format!("{name} {len}")).collect();
    let mut lines = vec![format!("stored  ({})", dimensions.join(", "))];
    let mut variable = variable.clone();
    for narrow in [Selection::steps_of, Selection::levels_of, Selection::region_of] {
        match narrow(selection, &variable) {
            Ok(narrowed) => variable = narrowed,
            Err(error) if variable.grid().is_ok() && variable.records().is_ok() => {
                lines.push(format!("note    {error}"))
            }
            Err(_) => {}
        }
    }
    let reason = |error: CfError| {
        if let CfError::Variable { reason, .. } = error {
            format!("it {reason}")
        } else {
            error.to_string()
        }
    };
    let lacking = match variable.horizontal_axes() {
        _ if variable.is_zonal_mean() => " (a zonal mean)",
        [true, false] => " (it has no axis along x)",
        [false, true] => " (it has no axis along y)",
        _ => "",
    };
    lines.push(format!(
        "grid    {}",
        variable.grid().map_or_else(reason, |grid| format!("{grid}{lacking}"))
    ));
    lines.extend(levels(&variable.at_one_point()));
    lines.extend(
        variable.records().map_or_else(|error| Some(format!("time    {}", reason(error))), times),
    );
    lines.extend(variable.notes().iter().map(|note| format!("note    {note}")));
    lines
}

fn levels(variable: &Variable) -> Option<String> {
    let grid = variable.grid().ok()?;
    let levels = grid.levels()?;
    let mut values = exact_level_labels(grid);
    if values.len() > 40 {
        values.splice(5..values.len() - 5, ["…".to_owned()]);
    }
    let unit = match variable.level_type()? {
        LevelType::Unknown => " (of no known coordinate)".to_owned(),
        kind @ (LevelType::Hybrid | LevelType::HybridHeight) => format!(" ({kind} levels)"),
        _ => level_unit(grid).1.to_owned(),
    };
    Some(format!("levels  {}: {}{unit}", levels.len(), values.join(", ")))
}

fn times(records: &Records) -> Option<String> {
    records.name()?;
    let span = match records.len() {
        0 => "no steps".to_owned(),
        1 => format!("1 step, {}", records.label(0)),
        count => format!("{count} steps, {} to {}", records.label(0), records.label(count - 1)),
    };
    let kind = records.time_units().map_or_else(
        |error| format!("not dates: {error}"),
        |units| format!("{} calendar", units.calendar().name()),
    );
    let bounds = if records.bounds().is_some() { ", with bounds" } else { "" };
    Some(format!("time    {span} ({kind}){bounds}"))
}

/// The variables that a name would give a role, with the evidence against them.
fn ruled_out(data: &Data<'_>) -> Vec<String> {
    let plays_one = |name: &str| {
        ROLES.iter().any(|(_, role)| data.find(*role).is_ok_and(|found| found.name() == name))
    };
    let of_role = |(_, role)| match data.find(role) {
        Err(CfError::NoCandidate { ruled_out, .. }) => {
            let (name, reason) = ruled_out.into_iter().find(|(name, _)| !plays_one(name))?;
            Some(format!("{name} is not taken as the {role}, since it {reason}"))
        }
        _ => None,
    };
    ROLES.into_iter().filter_map(of_role).collect()
}

fn roles(data: &Data<'_>) -> String {
    let describe = |(short, role)| match data.find(role) {
        Ok(variable) => Some(format!("{short} = {}", variable.name())),
        Err(CfError::Ambiguous { candidates, .. }) => {
            Some(format!("{short} = {}?", candidates.join(" or ")))
        }
        Err(_) => None,
    };
    let found: Vec<String> = ROLES.into_iter().filter_map(describe).collect();
    format!(
        "roles: {}",
        if found.is_empty() { "none recognized".to_owned() } else { found.join(", ") }
    )
}
