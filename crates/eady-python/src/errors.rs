//! Errors as Python exceptions, and messages in the words of Python.

use eady_workflow::WorkflowError;
use eady_workflow::dynamics::ModelError;
use pyo3::create_exception;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

create_exception!(
    eady,
    EadyError,
    PyValueError,
    "The data or the options do not suit what was asked."
);
create_exception!(
    eady,
    ModelFailure,
    EadyError,
    "A model has blown up, or its equations have lost their ellipticity."
);

pub fn add_to(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("EadyError", module.py().get_type::<EadyError>())?;
    module.add("ModelFailure", module.py().get_type::<ModelFailure>())
}

pub fn to_python(error: &WorkflowError) -> PyErr {
    let message = pythonic(&error.to_string());
    match error.root_cause() {
        WorkflowError::Model(ModelError::BlewUp { .. } | ModelError::NotElliptic { .. }) => {
            ModelFailure::new_err(message)
        }
        WorkflowError::Io(cause) => std::io::Error::new(cause.kind(), message).into(),
        _ => EadyError::new_err(message),
    }
}

/// Turns the options of the command into keywords, so that `--to-units hPa` reads `to_units` and `--map u=U` reads `map="u=U"`.
pub fn pythonic(message: &str) -> String {
    let mut words = message.split(' ').peekable();
    let mut result = Vec::new();
    while let Some(word) = words.next() {
        let opening = &word[..word.len() - word.trim_start_matches('(').len()];
        let option = word[opening.len()..].strip_prefix("--");
        let Some(option) =
            option.filter(|name| name.starts_with(|letter: char| letter.is_ascii_lowercase()))
        else {
            result.push(word.to_owned());
            continue;
        };
        let (option, attached) =
            option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
        let name = option.replace('-', "_");
        let has_no_end = name.ends_with(|letter: char| letter.is_ascii_alphanumeric());
        let is_value = |next: &&str| {
            has_no_end
                && (next.contains('=') || next.starts_with(|letter: char| letter.is_ascii_digit()))
        };
        result.push(match attached.or_else(|| words.next_if(is_value)) {
            Some(next) => {
                let value = next.trim_end_matches([',', ';', '.', ':', ')']);
                format!("{opening}{name}={value:?}{}", &next[value.len()..])
            }
            None => {
                let bare = name.trim_end_matches(|letter: char| !letter.is_ascii_alphanumeric());
                format!("{opening}`{bare}`{}", &name[bare.len()..])
            }
        });
    }
    result.join(" ")
}
