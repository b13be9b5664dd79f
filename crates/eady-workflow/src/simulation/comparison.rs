//! One case in all its variants.

use eady_cf::Dataset;
use eady_plot::Figure;
use serde_json::json;

use super::case::{Together, Variants};
use super::case_settings::CaseSettings;
use super::outcome::Outcome;
use crate::error::{Result, ensure, fault};

const ALL: &str = "all";

/// A comparison holds the runs that a setting such as `equations=all` asks for, and sets their results side by side.
#[derive(Debug, Clone)]
pub struct Comparison {
    settings: CaseSettings,
    variants: Variants,
}

impl Comparison {
    /// Returns whether the settings ask for all variants of their case.
    pub fn is_asked(settings: &CaseSettings) -> bool {
        settings.case().variants.is_some_and(|variants| settings.is(variants.key, ALL))
    }

    /// Returns the names of the variants of the settings' case. The list is empty if the case has none.
    pub fn names(settings: &CaseSettings) -> &'static [&'static str] {
        settings.case().variants.map_or(&[], |variants| variants.names)
    }

    /// Creates a comparison of all variants, whichever one the settings name.
    ///
    /// # Errors
    ///
    /// Fails if the case has no variants, or if it can tell in advance that one of them will not run.
    pub fn new(settings: &CaseSettings) -> Result<Self> {
        let case = settings.case();
        let variants =
            case.variants.ok_or_else(|| fault!(Setting, "{} has no variants", case.name()))?;
        let mut settings = settings.clone();
        settings.set(variants.key, ALL)?;
        (variants.check)(&settings)?;
        Ok(Self { settings, variants })
    }

    /// Returns the key in which the runs differ.
    pub fn key(&self) -> &'static str {
        self.variants.key
    }

    /// Returns the settings, in which that [key](Self::key) has the value `all`.
    pub fn settings(&self) -> &CaseSettings {
        &self.settings
    }

    /// Returns the name and the settings of each run.
    ///
    /// # Errors
    ///
    /// Fails if the case declares a variant that its key does not accept.
    pub fn runs(&self) -> Result<Vec<(&'static str, CaseSettings)>> {
        let run = |&name: &&'static str| {
            let mut settings = self.settings.clone();
            settings.set(self.key(), name).map(|()| (name, settings))
        };
        self.variants.names.iter().map(run).collect()
    }

    /// Combines the outcomes of the [runs](Self::runs), which must be in the same order.
    ///
    /// Some cases also analyse the runs together. They call `series` with the name of a variant to open its time
    /// series. `provenance` becomes the `history` attribute of the files that they create.
    ///
    /// # Errors
    ///
    /// Fails if there is not exactly one outcome for each run, or if the joint analysis fails.
    pub fn combine(
        &self,
        outcomes: Vec<Outcome>,
        series: impl Fn(&str) -> Result<Dataset>,
        provenance: &str,
    ) -> Result<Outcome> {
        let Variants { key, names, combine, .. } = self.variants;
        let count = outcomes.len();
        ensure!(count == names.len(), Unsuitable, "{count} outcomes do not fit {key}={ALL}");
        let mut summary = json!({ "case": self.settings.case().name(), key: ALL });
        let mut report = String::new();
        let mut figures = Vec::new();
        for (name, outcome) in names.iter().zip(outcomes) {
            summary[name] = outcome.summary;
            report += &outcome.report;
            figures.push(outcome.figure);
        }
        let mut outcome = Outcome::new(summary, report, Figure::side_by_side(&figures));
        combine(&Together { settings: &self.settings, series: &series, provenance }, &mut outcome)?;
        Ok(outcome)
    }
}
