//! Which runs an ensemble or a sweep has.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::run::{Arguments, Settings, comparison};

pub const FILE: &str = "ensemble.json";
/// An empty file that is there from the start of the runs until their table is written.
pub const UNFINISHED: &str = "ensemble.unfinished";
const FORMAT_VERSION: u64 = 1;
const MAX_RUNS: usize = 10_000;

/// Every combination of the swept values, once for each member.
#[derive(PartialEq)]
pub struct Plan {
    pub members: Option<u32>,
    /// Each key with its values, as they were typed.
    pub sweeps: Vec<(String, Vec<String>)>,
}

/// One run.
pub struct Member {
    /// That of its folder.
    pub name: String,
    pub settings: Settings,
}

impl Plan {
    /// That of the command line. With `--resume` it is that of the folder, with the members and values that are given.
    pub fn of(arguments: &Arguments, folder: &Path) -> Result<Option<Self>> {
        let sweeps = arguments.sweep.iter().map(|(key, values)| (key.clone(), split(values)));
        let (given, path) =
            (Self { members: arguments.members, sweeps: sweeps.collect() }, folder.join(FILE));
        let is_given = given.keys().next().is_some();
        if !path.exists() {
            return Ok(is_given.then_some(given));
        }
        let stored =
            Self::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        if !arguments.resume {
            let shown = folder.display();
            ensure!(
                is_given,
                "{shown} holds an ensemble; add --resume, or give a single run another folder with -o"
            );
            ensure!(
                !folder.join(UNFINISHED).exists(),
                "the ensemble in {shown} was stopped: add --resume, or remove {} to start again",
                folder.join(UNFINISHED).display()
            );
            return Ok(Some(given));
        }
        stored.changed_by(given).map(Some)
    }

    fn changed_by(mut self, given: Self) -> Result<Self> {
        ensure!(
            self.members.is_some() || given.members.is_none(),
            "cannot resume with --members: these runs were started without"
        );
        self.members = given.members.or(self.members);
        for (key, values) in given.sweeps {
            let stored = self.sweeps.iter_mut().find(|(swept, _)| *swept == key);
            stored
                .with_context(|| {
                    format!("cannot resume with --sweep {key}: these runs were started without")
                })?
                .1 = values;
        }
        Ok(self)
    }

    fn read(path: &Path) -> Result<Self> {
        let mut stored: Value = serde_json::from_str(&std::fs::read_to_string(path)?)?;
        ensure!(
            stored["format_version"] == FORMAT_VERSION,
            "its format version is {}, and this eady reads {FORMAT_VERSION}",
            stored["format_version"]
        );
        Ok(Self {
            members: serde_json::from_value(stored["members"].take())?,
            sweeps: serde_json::from_value(stored["sweeps"].take())?,
        })
    }

    pub fn to_json(&self) -> String {
        format!(
            "{:#}\n",
            json!({ "format_version": FORMAT_VERSION, "members": self.members, "sweeps": self.sweeps })
        )
    }

    /// The keys in which the runs differ.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.sweeps.iter().map(|(key, _)| key.as_str()).chain(self.members.map(|_| "seed"))
    }

    /// Member `n` has the seed of the case plus `n − 1`.
    pub fn members(&self, base: &Settings) -> Result<Vec<Member>> {
        let count =
            self.sweeps.iter().fold(self.members.unwrap_or(1) as usize, |count, (_, values)| {
                count.saturating_mul(values.len())
            });
        ensure!(
            (1..=MAX_RUNS).contains(&count),
            "there would be {count} runs, and the limits are 1 and {MAX_RUNS}"
        );
        ensure!(
            self.members.is_none() || base.has("seed"),
            "{} has no noise, so its members would be alike; vary a key with --sweep",
            base.case().name
        );
        let mut runs = vec![Member { name: String::new(), settings: base.clone() }];
        for (index, key) in self.keys().enumerate() {
            ensure!(self.keys().take(index).all(|earlier| earlier != key), "{key} is varied twice");
            let values: Vec<String> = match self.sweeps.get(index) {
                Some((_, values)) => values.clone(),
                None => (0..self.members.unwrap_or(1))
                    .map(|n| (base.number("seed") + f64::from(n)).to_string())
                    .collect(),
            };
            let vary = |run: &Member, n: usize| {
                let mut settings = run.settings.clone();
                settings.set_from_text(key, &values[n])?;
                let value =
                    settings.value(key).to_string().replace(['"', '[', ']'], "").replace(", ", "+");
                let part = if index < self.sweeps.len() {
                    format!("{key}={value}")
                } else {
                    format!("member-{:03}", n + 1)
                };
                anyhow::Ok(Member {
                    name: format!("{}{}{part}", run.name, if index > 0 { "," } else { "" }),
                    settings,
                })
            };
            runs = runs
                .iter()
                .flat_map(|run| (0..values.len()).map(move |n| vary(run, n)))
                .collect::<Result<_>>()?;
            let names: std::collections::HashSet<&str> =
                runs.iter().map(|run| run.name.as_str()).collect();
            ensure!(names.len() == runs.len(), "--sweep {key} has a value twice");
        }
        ensure!(
            !runs.iter().any(|run| comparison::is_asked(&run.settings)),
            "\"all\" does not combine with an ensemble; list the variants in a --sweep"
        );
        Ok(runs)
    }
}

/// At the commas that lie in no list.
fn split(values: &str) -> Vec<String> {
    let mut is_in_list = false;
    let parts = values.split(|letter| {
        is_in_list = letter == '[' || is_in_list && letter != ']';
        letter == ',' && !is_in_list
    });
    parts.map(|value| value.trim().to_owned()).collect()
}
