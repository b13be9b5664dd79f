//! Why data cannot be read or written.

use std::path::{Path, PathBuf};

use eady_grid::GridError;

use crate::Role;

/// A file, or something in it, cannot be used as asked.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CfError {
    /// A file cannot be opened, read or written, or is not whole.
    #[error("{}: {reason}", path.display())]
    #[non_exhaustive]
    File {
        /// The path of the file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// No variable has this name.
    #[error("there is no variable {name:?}; the data hold {}", list(available))]
    #[non_exhaustive]
    NoVariable {
        /// The name asked for.
        name: String,
        /// The names of the variables that the data set holds.
        available: Vec<String>,
    },
    /// No variable is recognized as playing a role.
    #[error("found no {role} among {}{}", list(available), reasons(ruled_out))]
    #[non_exhaustive]
    NoCandidate {
        /// The role that was sought.
        role: Role,
        /// The names of the variables that the data set holds.
        available: Vec<String>,
        /// The variables that have a fitting name, each with the evidence against it.
        ruled_out: Vec<(String, String)>,
    },
    /// Several variables could play a role.
    #[error("the {role} could be any of {}", list(candidates))]
    #[non_exhaustive]
    Ambiguous {
        /// The role that was sought.
        role: Role,
        /// The variables that fit equally well.
        candidates: Vec<String>,
    },
    /// A variable's units are absent, unknown, or of another kind than those wanted.
    #[error("{variable} {reason}")]
    #[non_exhaustive]
    Units {
        /// The name of the variable.
        variable: String,
        /// What is wrong with its units.
        reason: String,
    },
    /// A variable cannot be read, selected from or written as asked.
    #[error("{variable} {reason}")]
    #[non_exhaustive]
    Variable {
        /// The name of the variable.
        variable: String,
        /// The reason, which completes a sentence that starts with the variable's name.
        reason: String,
    },
    /// Text is not a unit, a date or a calendar.
    #[error("{0}")]
    Syntax(String),
    /// Coordinates do not form a grid.
    #[error(transparent)]
    Grid(#[from] GridError),
}

impl CfError {
    /// An error about a whole file, or about another [`Source`](crate::Source).
    pub fn file(path: &Path, reason: impl ToString) -> Self {
        Self::File { path: path.to_owned(), reason: reason.to_string() }
    }

    /// An error about a variable. The reason completes a sentence that starts with its name.
    pub fn variable(variable: &str, reason: impl ToString) -> Self {
        Self::Variable { variable: variable.to_owned(), reason: reason.to_string() }
    }

    pub(crate) fn units(variable: &str, reason: impl ToString) -> Self {
        Self::Units { variable: variable.to_owned(), reason: reason.to_string() }
    }
}

fn reasons(ruled_out: &[(String, String)]) -> String {
    let shown: Vec<String> =
        ruled_out.iter().take(3).map(|(name, reason)| format!("{name} {reason}")).collect();
    if shown.is_empty() { String::new() } else { format!(" ({})", shown.join("; ")) }
}

/// Enough names to choose from, on one line.
fn list(names: &[String]) -> String {
    const SHOWN: usize = 20;
    match names.len() {
        0 => "no variables".to_owned(),
        1..=SHOWN => names.join(", "),
        count => format!("{} and {} more", names[..SHOWN].join(", "), count - SHOWN),
    }
}
