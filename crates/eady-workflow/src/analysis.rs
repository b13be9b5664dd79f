//! Diagnostics, statistics and figures of a data set, each with its settings.

use std::cell::RefCell;

use eady_cf::{Dataset, LevelType};

use crate::catalogue::{Catalogue, Choice, shared_keys};
use crate::data::{Data, events, keys};
use crate::error::Result;
use crate::figures::land::with_true_coasts;
use crate::figures::options;
use crate::host::{Host, InMemory};
use crate::portion::Outline;
use crate::results::Results;
use crate::settings::{Key, Settings, Value};
use crate::{description, drawing, statistics};

/// An analysis is something to compute from a data set, together with its settings.
///
/// The settings are the options of the command of the same name, with underscores for hyphens. Every analysis takes
/// `level`, `time`, `years`, `season`, `months`, `dates`, `lat`, `lon` and `index`, which select a part of the data. It
/// also takes `map`, `units` and `wind_axes`, which say what the data contain. Every analysis that can draw also takes `title`, `range`,
/// `colours`, `polar`, `log_pressure` and `width`, which change its figure.
#[derive(Debug, Clone)]
pub struct Analysis {
    operation: Operation,
    settings: Settings,
}

#[derive(Debug, Clone)]
enum Operation {
    Diagnose(Choice),
    Filter,
    Eof,
    Mca,
    Mean,
    Anomalies,
    Composite,
    Regress,
    Plot,
    Animate,
    Describe,
}

impl Analysis {
    fn new(operation: Operation, name: &str, own: impl IntoIterator<Item = Key>) -> Self {
        let draws = !matches!(operation, Operation::Describe);
        let of_figure = options::KEYS.into_iter().filter(|_| draws);
        let writes = draws && !matches!(operation, Operation::Plot | Operation::Animate);
        let keys = own
            .into_iter()
            .chain(crate::output_file::KEYS.into_iter().filter(|_| writes))
            .chain(of_figure)
            .chain(keys::KEYS);
        Self { operation, settings: Settings::new(name, keys) }
    }

    /// Creates an analysis of diagnostics from the [standard catalogue](Catalogue::standard). Commas separate their
    /// names.
    ///
    /// # Errors
    ///
    /// Fails if a name is unknown.
    pub fn diagnose(names: &str) -> Result<Self> {
        Self::diagnose_from(&Catalogue::standard(), names)
    }

    /// Creates an analysis of diagnostics from the given catalogue. Commas separate their names.
    ///
    /// # Errors
    ///
    /// Fails if a name is not in the catalogue.
    pub fn diagnose_from(catalogue: &Catalogue, names: &str) -> Result<Self> {
        let choice = Choice::new(catalogue, names)?;
        let mut keys = catalogue.options();
        for key in keys.iter_mut().filter(|key| choice.is_foreign(key.name())) {
            *key = key.not_required();
        }
        Ok(Self::new(Operation::Diagnose(choice), "diagnose", keys))
    }

    /// Creates a time filter of the variable `var`. It reads the record step by step, and holds only the steps within
    /// its window.
    #[doc(alias("bandpass", "lowpass", "highpass", "lanczos", "butterworth"))]
    pub fn filter() -> Self {
        Self::new(Operation::Filter, "filter", statistics::filter::keys())
    }

    /// Creates an analysis of the leading empirical orthogonal functions of `var`. The setting `modes` gives their
    /// number.
    #[doc(alias("pca", "principal_components"))]
    pub fn eof() -> Self {
        Self::new(Operation::Eof, "eof", statistics::eof::keys())
    }

    /// Creates a maximum covariance analysis of the two variables that `var` names. The setting `modes` gives the number of
    /// modes.
    #[doc(alias("svd", "maximum_covariance"))]
    pub fn mca() -> Self {
        Self::new(Operation::Mca, "mca", statistics::eof::mca::keys())
    }

    /// Creates a mean of `var` over the axes that `over` names, by default over time. With `by`, it gives one mean for each
    /// year or season, or a climatology.
    #[doc(alias("timmean", "fldmean", "zonmean", "climatology", "average"))]
    pub fn mean() -> Self {
        Self::new(Operation::Mean, "mean", statistics::mean::KEYS)
    }

    /// Creates the anomalies of `var` from its climatology.
    #[doc(alias("ydaysub", "ymonsub", "deseasonalize"))]
    pub fn anomalies() -> Self {
        Self::new(Operation::Anomalies, "anomalies", statistics::anomalies::KEYS)
    }

    /// Creates a composite of `var`, with its difference from the climatology and the significance of that. The events are the
    /// `dates`, or the times at which a `series` is `above` or `below` a threshold.
    pub fn composite() -> Self {
        Self::new(Operation::Composite, "composite", statistics::composite::keys())
    }

    /// Creates a regression of `var` on a `series`, with their correlation and its significance.
    #[doc(alias("correlate", "teleconnection"))]
    pub fn regress() -> Self {
        Self::new(Operation::Regress, "regress", statistics::regress::KEYS)
    }

    /// Creates a figure of `var`. Its axes decide whether that is a map, a section, a Hovmöller diagram or a curve.
    pub fn plot() -> Self {
        Self::new(Operation::Plot, "plot", drawing::KEYS)
    }

    /// Creates an animation of `var` over the selected times. The result is the attachment `animation.gif`.
    pub fn animate() -> Self {
        Self::new(Operation::Animate, "plot", drawing::KEYS)
    }

    /// Creates a description of the variables, their axes and their roles. The text is the [summary](Results::summary)
    /// of the results.
    #[doc(alias = "info")]
    pub fn describe() -> Self {
        Self::new(Operation::Describe, "info", [])
    }

    /// Sets the value of one setting.
    ///
    /// # Errors
    ///
    /// Fails if there is no such setting, or if the setting does not accept the value.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Result<Self> {
        self.settings.set(name, value)?;
        Ok(self)
    }

    /// Returns the settings, together with their keys.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Checks the settings. The check needs no data, so it cannot find every fault.
    ///
    /// # Errors
    ///
    /// Fails if a required setting is missing, if two settings conflict, or if a setting would have no effect.
    pub fn check(&self) -> Result<()> {
        self.settings.check_together()?;
        events::check(&self.settings)?;
        statistics::significance::check(&self.settings)?;
        match &self.operation {
            Operation::Diagnose(choice) => choice.check(&self.settings),
            Operation::Eof => statistics::eof::check(&self.settings),
            _ => Ok(()),
        }
    }

    /// Runs the analysis and keeps the results in memory.
    ///
    /// # Errors
    ///
    /// Fails if the settings do not pass the [check](Self::check), or if the data cannot be read or do not suit them.
    pub fn compute(&self, dataset: &Dataset) -> Result<Results> {
        self.run(dataset, &InMemory { wants_figure: false })
    }

    /// Runs the analysis in memory, and also draws a figure of the results.
    ///
    /// # Errors
    ///
    /// Fails as [`compute`](Self::compute) does, or if the results cannot be drawn.
    pub fn compute_and_draw(&self, dataset: &Dataset) -> Result<Results> {
        self.run(dataset, &InMemory { wants_figure: true })
    }

    /// Runs the analysis for a host, which decides where the results go and is told of the progress.
    ///
    /// # Errors
    ///
    /// Fails as [`compute`](Self::compute) does, if the output cannot be written, or if the host returns an error.
    pub fn run(&self, dataset: &Dataset, host: &dyn Host) -> Result<Results> {
        self.check()?;
        let only_draws = matches!(self.operation, Operation::Plot | Operation::Animate);
        // Only the first rank is asked for a figure.
        if !only_draws && !host.wants_figure() && host.team().is_none_or(|team| team.is_first()) {
            options::check_unused(&self.settings)?;
        }
        let mut results = self.results(dataset, host)?;
        if let Some(figure) = results.figure.take() {
            let figure = with_true_coasts(figure, dataset);
            results.figure = Some(match only_draws {
                true => options::apply(figure, &self.settings)?,
                false => options::apply_leniently(figure, &self.settings, &mut results.notes),
            });
        }
        Ok(results)
    }

    /// Says how the analysis can be divided by time, or returns `None` if it cannot.
    #[doc(hidden)]
    pub fn outline(&self, dataset: &Dataset) -> Result<Option<Outline>> {
        self.check()?;
        if shared_keys::is_composite(&self.settings) {
            return Ok(None);
        }
        let found = RefCell::new(None);
        let host = InMemory { wants_figure: false };
        let Results { notes, .. } = Data::work_on(dataset, &self.settings, &host, false, |data| {
            *found.borrow_mut() = match &self.operation {
                Operation::Diagnose(choice) => choice.outline(data)?,
                Operation::Filter => Some(statistics::filter::outline(data)?),
                Operation::Mean => Some(statistics::mean::outline(data)?),
                _ => None,
            };
            Ok(Results::default())
        })?;
        // A statistic on levels that follow the terrain comes with the mean of the surface pressure, which has no sums.
        let has_mean_surface = |outline: &Outline| {
            !outline.keeps_steps
                && matches!(
                    outline.variable.level_type(),
                    Some(LevelType::Sigma | LevelType::Hybrid)
                )
        };
        Ok(found
            .into_inner()
            .filter(|outline| !has_mean_surface(outline))
            .map(|outline| Outline { notes, ..outline }))
    }

    fn results(&self, dataset: &Dataset, host: &dyn Host) -> Result<Results> {
        let is_composite = match self.operation {
            Operation::Diagnose(_) => shared_keys::is_composite(&self.settings),
            ref other => matches!(other, Operation::Composite),
        };
        Data::work_on(dataset, &self.settings, host, is_composite, |data| match &self.operation {
            Operation::Diagnose(choice) => choice.run(data),
            Operation::Filter => statistics::filter::run(data),
            Operation::Eof => statistics::eof::run(data),
            Operation::Mca => statistics::eof::mca::run(data),
            Operation::Mean => statistics::mean::run(data),
            Operation::Anomalies => statistics::anomalies::run(data),
            Operation::Composite => statistics::composite::run(data),
            Operation::Regress => statistics::regress::run(data),
            Operation::Plot => drawing::plot(data),
            Operation::Animate => drawing::animate(data),
            Operation::Describe => Ok(description::describe(data)),
        })
    }
}
