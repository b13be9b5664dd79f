//! Narrowing data to some times, levels and a region.

use eady_cf::{DateTime, LevelType, Records, Variable};

use super::keys;
use super::periods::span;
use crate::error::{Context, Result, ensure, fault};
use crate::levels::level_unit;
use crate::rounding::rounded;
use crate::settings::Settings;

#[derive(Clone)]
pub(crate) struct Selection {
    /// In the unit in which people give levels.
    pub level: Vec<f64>,
    time: Option<String>,
    years: Vec<[i32; 2]>,
    /// Whether each month is chosen.
    season: Option<[bool; 12]>,
    season_name: Option<String>,
    lat: Option<[f64; 2]>,
    pub lon: Option<[f64; 2]>,
    index: Vec<(String, String)>,
}

impl Selection {
    pub fn of(settings: &Settings) -> Self {
        Self {
            level: settings.list("level").to_vec(),
            time: settings.text("time").map(str::to_owned),
            years: settings
                .text("years")
                .and_then(|text| keys::years(text).ok())
                .unwrap_or_default(),
            season: settings.text("season").and_then(|text| keys::season(text).ok()),
            season_name: settings.text("season").map(|text| text.trim().to_uppercase()),
            lat: settings.pair("lat"),
            lon: settings.pair("lon"),
            index: settings
                .text("index")
                .and_then(|text| keys::assignments(text).ok())
                .unwrap_or_default(),
        }
    }

    /// Refuses an `--index` that would choose nothing.
    pub fn check_dimensions(&self, variables: &[Variable]) -> Result<()> {
        for (dimension, _) in &self.index {
            ensure!(
                variables.iter().any(|variable| has_dimension(variable, dimension)),
                Setting,
                "--index {dimension}: no variable has such a dimension"
            );
        }
        Ok(())
    }

    /// The same of all times, unless it is that already.
    pub fn without_time(&self) -> Option<Self> {
        let is_narrowed = self.time.is_some() || !self.years.is_empty() || self.season.is_some();
        is_narrowed.then(|| Self { time: None, years: Vec::new(), season: None, ..self.clone() })
    }

    pub fn has_index(&self, dimension: &str) -> bool {
        self.index.iter().any(|(name, _)| name == dimension)
    }

    /// The chosen entries of further dimensions.
    pub fn entries_of(&self, given: &Variable) -> Result<Variable> {
        let mut variable = given.clone();
        for (dimension, index) in
            self.index.iter().filter(|(dimension, _)| has_dimension(given, dimension))
        {
            variable = variable.select_index(
                dimension,
                index
                    .parse()
                    .map_err(|_| fault!(Setting, "--index {dimension}={index}: not an index"))?,
            )?;
        }
        Ok(variable)
    }

    /// The chosen times and entries.
    pub fn steps_of(&self, given: &Variable) -> Result<Variable> {
        let mut variable = self.entries_of(given)?;
        if let Some(time) = &self.time {
            let steps = chosen_steps(time, variable.records()?)
                .with_context(|| format!("--time {time} of {}", variable.name()))?;
            variable = variable.select_steps(&steps)?;
        }
        let records = variable.records()?;
        ensure!(!records.is_empty(), Unsuitable, "{} has no time steps", variable.name());
        if self.years.is_empty() && self.season.is_none() {
            return Ok(variable);
        }
        let dates = records.dates().with_context(|| {
            format!("--years and --season need the dates of {}", variable.name())
        })?;
        let is_chosen = |date: &DateTime| {
            (self.years.is_empty()
                || self.years.iter().any(|&[first, last]| (first..=last).contains(&date.year)))
                && self.season.is_none_or(|months| months[usize::from(date.month) - 1])
        };
        let steps: Vec<usize> = (0..dates.len()).filter(|&step| is_chosen(&dates[step])).collect();
        ensure!(
            !steps.is_empty(),
            Unsuitable,
            "no step of {} is in the chosen years and season; they run from {}",
            variable.name(),
            span(records)
        );
        Ok(variable.select_steps(&steps)?)
    }

    /// What the user may not have meant.
    pub fn doubts(&self, all: &Records, chosen: &Records) -> Vec<String> {
        let spans_new_year =
            self.season.is_some_and(|months| months[0] && months[11] && months.contains(&false));
        let splits_winters = (spans_new_year && !self.years.is_empty())
            .then(|| "--years are calendar years, so each has the end of one season and the start of the next".to_owned());
        self.doubt_about_years(all, chosen).into_iter().chain(splits_winters).collect()
    }

    /// What the first and the last date of a selection do not show, such as `; season DJF`.
    pub fn describe(&self) -> String {
        let years = self.years.iter().map(|&[first, last]| {
            if first == last { first.to_string() } else { format!("{first} to {last}") }
        });
        let years = (self.years.len() > 1)
            .then(|| format!("; years {}", years.collect::<Vec<_>>().join(", ")));
        let season = self.season_name.as_ref().map(|name| format!("; season {name}"));
        let entries =
            self.index.iter().map(|(dimension, index)| format!("; index {index} of {dimension}"));
        years.into_iter().chain(season).chain(entries).collect()
    }

    /// Whether the user has left the choice of times open.
    pub fn has_any_time(&self) -> bool {
        self.time.is_none()
    }

    /// What to say if `--time` gave indices that look like years.
    fn doubt_about_years(&self, all: &Records, chosen: &Records) -> Option<String> {
        let time = self.time.as_ref()?;
        let dates = all.dates().ok()?;
        let is_like_a_year = |bound: &str| {
            let year = bound
                .trim()
                .parse()
                .ok()
                .filter(|year| bound.trim().len() == 4 && (1800..=2300).contains(year));
            year.is_some_and(|year| dates.iter().all(|date| date.year != year))
        };
        time.split("..").any(is_like_a_year).then(|| {
            format!("--time {time} is taken as indices, which are the steps from {}; choose years with --years FIRST:LAST", span(chosen))
        })
    }

    /// The pressure in Pa that `--level` means on isobaric levels, if it names just one.
    pub fn only_pressure(&self) -> Option<f64> {
        self.level.first().filter(|_| self.level.len() == 1).map(|level| 100.0 * level)
    }

    pub fn region_of(&self, variable: &Variable) -> Result<Variable> {
        let rows = self.lat.map_or_else(
            || Ok(variable.clone()),
            |[south, north]| variable.select_latitudes(south, north),
        )?;
        Ok(self
            .lon
            .map_or_else(|| Ok(rows.clone()), |[west, east]| rows.select_longitudes(west, east))?)
    }

    /// The chosen levels, in the file's order.
    pub fn levels_of(&self, variable: &Variable) -> Result<Variable> {
        if self.level.is_empty() {
            return Ok(variable.clone());
        }
        let variable = variable.at_named_level();
        let grid = variable.grid()?;
        // Depths are negative heights, and may be given as either.
        let is_depth = variable.level_type() == Some(LevelType::Height)
            && variable.level_attribute("positive") == Some("down");
        let value = |level: &f64| if is_depth { -level.abs() } else { level * level_unit(grid).0 };
        // A title shows a level with a few digits, and those choose it too.
        let exact = |given: f64| {
            let known = grid.levels().map_or(&[][..], |levels| levels.values());
            let mut alike = known.iter().filter(|level| rounded(**level) == rounded(given));
            alike.next().filter(|_| alike.next().is_none()).map_or(given, |level| *level)
        };
        let mut values: Vec<f64> = self.level.iter().map(value).map(exact).collect();
        values.sort_by_key(|&value| grid.levels().and_then(|levels| levels.position(value)));
        values.dedup();
        Ok(variable.select_levels(&values)?)
    }
}

fn has_dimension(variable: &Variable, dimension: &str) -> bool {
    variable.dimensions().iter().any(|(name, _)| name == dimension)
        || variable.further_dimensions().any(|(name, _)| name == dimension)
}

fn chosen_steps(text: &str, records: &Records) -> Result<Vec<usize>> {
    let (from, to) = text.split_once("..").unwrap_or((text, text));
    let mut steps: Vec<usize> = (0..records.len()).collect();
    for (bound, is_start) in
        [(from.trim(), true), (to.trim(), false)].into_iter().filter(|(bound, _)| !bound.is_empty())
    {
        let is_year = |dates: &[DateTime]| {
            bound.len() == 4 && dates.iter().any(|date| date.year.to_string() == bound)
        };
        let is_year = records.dates().is_ok_and(is_year);
        let is_index = bound.parse().is_ok_and(|index: usize| index < records.len());
        ensure!(
            !(is_year && is_index),
            Setting,
            "write +{bound} for the index, or {bound}-01..{bound}-12 for the year"
        );
        if let Some(index) = bound.parse::<i64>().ok().filter(|_| !is_year) {
            let count = records.len() as i64;
            let hint = if records.dates().is_ok() && (1800..=2300).contains(&index) {
                "; choose years with --years"
            } else {
                ""
            };
            ensure!(
                (-count..count).contains(&index),
                Unsuitable,
                "there are {count} step(s), counted from 0{hint}"
            );
            let index = index.rem_euclid(count) as usize;
            steps.retain(|&step| if is_start { step >= index } else { step <= index });
        } else {
            let period = DateTime::period(bound)?;
            let dates = records.dates().context("only an index will do")?;
            steps.retain(|&step| {
                if is_start { dates[step] >= *period.start() } else { dates[step] <= *period.end() }
            });
        }
    }
    // A day within a monthly mean chooses that mean.
    if let Some(period) = DateTime::period(text).ok().filter(|_| steps.is_empty()) {
        let encloses =
            |[start, end]: [DateTime; 2]| start <= *period.start() && *period.start() < end;
        steps.extend(
            (0..records.len()).filter(|&step| records.interval(step).is_some_and(encloses)),
        );
    }
    ensure!(!steps.is_empty(), Unsuitable, "no step is in it; they run from {}", span(records));
    Ok(steps)
}
