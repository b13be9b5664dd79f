//! The value of a setting.

use std::fmt;

/// This is the value of a setting. Text is parsed as if a user had typed it, so `"850,500"` can stand for two numbers.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A switch is on or off.
    Flag(bool),
    /// The value is one number.
    Number(f64),
    /// The value is a list of numbers, which may be empty.
    List(Vec<f64>),
    /// The value is the word of a choice, or any other text.
    Text(String),
}

/// Formats the value as TOML writes it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Flag(is_on) => write!(f, "{is_on}"),
            Self::List(ref numbers) => write!(f, "{numbers:?}"),
            Self::Text(ref text) => write!(f, "{text:?}"),
            Self::Number(number) if number == 0.0 || (1e-3..1e15).contains(&number.abs()) => {
                write!(f, "{number}")
            }
            Self::Number(number) => write!(f, "{number:e}"),
        }
    }
}

impl From<bool> for Value {
    fn from(is_on: bool) -> Self {
        Self::Flag(is_on)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<i32> for Value {
    fn from(number: i32) -> Self {
        Self::Number(number.into())
    }
}

impl From<Vec<f64>> for Value {
    fn from(numbers: Vec<f64>) -> Self {
        Self::List(numbers)
    }
}

impl<const N: usize> From<[f64; N]> for Value {
    fn from(numbers: [f64; N]) -> Self {
        Self::List(numbers.into())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}
