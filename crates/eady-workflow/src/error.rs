//! Why a workflow cannot go on.

use std::error::Error;
use std::fmt::Display;

/// Every function of this crate that can fail returns this type.
pub type Result<T, E = WorkflowError> = std::result::Result<T, E>;

/// The errors of this crate are classified by their cause. The text of each is one line, which names the setting that
/// would remedy it where there is one.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WorkflowError {
    /// No diagnostic, case or setting has the name that was given.
    #[error("{0}")]
    Unknown(String),
    /// A setting has a value that it cannot have, or does not go with the others.
    #[error("{0}")]
    Setting(String),
    /// The data do not suit what is asked of them.
    #[error("{0}")]
    Unsuitable(String),
    /// A stored run or plan is damaged, or does not fit.
    #[error("{0}")]
    Stored(String),
    /// The work would pass a limit of size.
    #[error("{0}")]
    TooLarge(String),
    /// The caller's own code failed, or asked to stop.
    #[error("{0}")]
    Caller(Box<dyn Error + Send + Sync>),
    /// Data cannot be read or written.
    #[error(transparent)]
    Data(#[from] eady_cf::CfError),
    /// Grids or fields do not fit.
    #[error(transparent)]
    Grid(#[from] eady_grid::GridError),
    /// An elliptic equation cannot be solved.
    #[error(transparent)]
    Solve(#[from] eady_grid::SolveError),
    /// A diagnostic refuses its fields.
    #[error(transparent)]
    Diagnostic(#[from] eady_diagnostics::DiagnosticError),
    /// A model cannot be built, or has blown up.
    #[error(transparent)]
    Model(#[from] eady_dynamics::ModelError),
    /// A statistic refuses its record.
    #[error(transparent)]
    Statistics(#[from] eady_stats::StatsError),
    /// A figure cannot be drawn.
    #[error(transparent)]
    Plot(#[from] eady_plot::PlotError),
    /// An array has the wrong shape.
    #[error(transparent)]
    Shape(#[from] ndarray::ShapeError),
    /// A file cannot be read or written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Another error occurred during a named task.
    #[error("{task}: {cause}")]
    #[non_exhaustive]
    During {
        /// This says what was being done, for example by the name of a diagnostic.
        task: String,
        /// This is the underlying error.
        cause: Box<WorkflowError>,
    },
    /// Another error occurred, and there is advice on how to avoid it.
    #[error("{cause}{advice}")]
    #[non_exhaustive]
    Advised {
        /// This is the underlying error.
        cause: Box<WorkflowError>,
        /// This text follows that of the error, and includes its leading punctuation.
        advice: String,
    },
}

impl WorkflowError {
    /// Wraps an error of the caller's own code. [`root_cause`](Self::root_cause) gives it back unchanged.
    pub fn caller(error: impl Into<Box<dyn Error + Send + Sync>>) -> Self {
        Self::Caller(error.into())
    }

    /// Returns the underlying error, without the tasks and the advice that wrap it.
    pub fn root_cause(&self) -> &Self {
        match self {
            Self::During { cause, .. } | Self::Advised { cause, .. } => cause.root_cause(),
            other => other,
        }
    }

    /// Appends a semicolon and some advice to the text of the error.
    #[must_use]
    pub fn with_advice(self, advice: impl Display) -> Self {
        Self::Advised { cause: Box::new(self), advice: format!("; {advice}") }
    }
}

/// This trait adds to an error what was being done when it occurred.
pub trait Context<T>: Sized {
    /// Puts the task before the text of an error.
    ///
    /// # Errors
    ///
    /// Returns [`WorkflowError::During`] if `self` is an error.
    fn context(self, task: impl Display) -> Result<T> {
        self.with_context(|| task)
    }

    /// Puts the task before the text of an error. The closure that describes the task is called only on failure.
    ///
    /// # Errors
    ///
    /// Returns [`WorkflowError::During`] if `self` is an error.
    fn with_context<D: Display>(self, task: impl FnOnce() -> D) -> Result<T>;
}

impl<T, E: Into<WorkflowError>> Context<T> for Result<T, E> {
    fn with_context<D: Display>(self, task: impl FnOnce() -> D) -> Result<T> {
        self.map_err(|cause| WorkflowError::During {
            task: task().to_string(),
            cause: Box::new(cause.into()),
        })
    }
}

/// An error of one of the kinds that hold a text, as in `fault!(Setting, "{key} is negative")`.
macro_rules! fault {
    ($kind:ident, $($text:tt)+) => {
        $crate::error::WorkflowError::$kind(format!($($text)+))
    };
}

/// Returns such an error.
macro_rules! bail {
    ($kind:ident, $($text:tt)+) => {
        return Err($crate::error::fault!($kind, $($text)+))
    };
}

/// Returns such an error unless a condition holds.
macro_rules! ensure {
    ($holds:expr, $kind:ident, $($text:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            $crate::error::bail!($kind, $($text)+);
        }
    };
}

pub(crate) use {bail, ensure, fault};

/// `; did you mean …?` for the nearest of `known`, or else all of them.
pub(crate) fn suggestion<'a>(given: &str, known: impl Iterator<Item = &'a str> + Clone) -> String {
    let likeness = |name: &&str| strsim::normalized_damerau_levenshtein(given, name);
    let nearest = known.clone().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest.filter(|name| likeness(name) >= 0.6) {
        Some(nearest) => format!("; did you mean {nearest}?"),
        None => format!("; there are {}", known.collect::<Vec<_>>().join(", ")),
    }
}
